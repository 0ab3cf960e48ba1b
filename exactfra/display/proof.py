"""A checked certificate as a proof to read. The arguments are those of docs/certificate-format.md."""

from ..certificate import Certificate, Chain, Value
from ..labels import sub
from ..problem import Problem
from ..value.diagnosis import contradictory
from .claims import claims, space_of, value_claim
from .document import Heading, Items, Part, Strong, say
from .notation import PROOF, ROUNDED, VALUE_DIGITS, count, ends, equals
from .problems import cone_letter, statement, title
from .space import Space
from .steps import changed, direction_parts, overview, point_parts, step_parts


def proof(certificate: Certificate) -> list[Part]:
    problem, space = certificate.problem, space_of(certificate, PROOF)
    return [
        Heading(1, ["Facial reduction of ", *title(problem)]),
        Items(claims(certificate, PROOF)),
        say(
            "The checker has verified the certificate behind this text in exact arithmetic. Theorem numbers "
            "are those of Waki and Muramatsu, Facial Reduction Algorithms for Conic Optimization Problems "
            f"(2009). A number marked ${ROUNDED}$ is shortened here, and entries that are not given are 0 "
            "unless a list says that there are more. The certificate holds everything in full. Names, and "
            "the remarks on how a step was found, are no part of the proof and are not checked."
        ),
        Heading(2, ["The problem"]),
        *statement(problem, PROOF),
        *_lifting(problem),
        *_chain(certificate, space),
        Heading(2, ["Conclusion"]),
        *_conclusion(certificate, space),
        *_maximality(certificate, space),
        *_kind_of_infeasibility(certificate, space),
        *(_value(problem, certificate.value, space) if certificate.value else []),
    ]


def _lifting(problem: Problem) -> list[Part]:
    sums = [cone for cone in problem.cones if cone.rays]
    if not sums:
        return []
    closed = (
        "A functional that is positive on every summand shows that the sum is closed."
        if all(cone.closed for cone in sums)
        else "The claims are about the sum as written, not its closure."
    )
    rows = " and $y$ gets the weights as further unknowns" if problem.form == "inequality" else ""
    return [
        say(
            "A sum with rays is the linear image of a product, in which one more nonnegative block holds the "
            f"weights of the rays. From here on $K$ is that product{rows}; its faces and ranks are the ones "
            f"reported. {closed}"
        )
    ]


def _chain(certificate: Certificate, space: Space) -> list[Part]:
    steps, s = certificate.steps, cone_letter(certificate.problem)
    if not steps:
        return []
    test, product = ("w = Aᵀy", "bᵀy") if s == "x" else ("Aw = 0", "⟨c, w⟩")
    parts: list[Part] = [
        Heading(2, ["The chain of faces"]),
        say(
            f"Start with $F₀ = K$, and let $F$ be a face that holds every feasible ${s}$. A step gives a "
            f"vector $w$ that passes three checks. By orthogonality, ${test}$, every feasible ${s}$ has $⟨w, "
            f"{s}⟩ = {product}$. By the sign, ${product} ≤ 0$. By dual membership, $w ∈ F*$, the same "
            f"product is at least 0. So either ${product} < 0$ and nothing is feasible, or every feasible "
            f"${s}$ lies in the face $F ∩ w⊥$."
        ),
        overview(steps, space),
    ]
    shown = ends(len(steps), space.detail.steps)
    for k in shown:
        if k is None:
            skipped = count(len(steps) - len(shown) + 1, "step")
            parts += [
                Heading(3, ["Further steps"]),
                say(f"The certificate holds {skipped} that are left out here."),
            ]
        else:
            parts += [Heading(3, [f"Step {k + 1}"]), *step_parts(steps[k], space, k)]
    return parts


def _conclusion(certificate: Certificate, space: Space) -> list[Part]:
    last = f"F{sub(len(certificate.steps))}" if certificate.steps else "K"
    if certificate.status == "infeasible":
        return [say(f"Step {len(certificate.steps)} has a strict sign, so the problem is infeasible. $∎$")]
    parts: list[Part] = []
    if blocks := changed(certificate.problem.whole_face, certificate.face):
        where = ", where it differs from $K$" * (len(blocks) < len(space.cones))
        parts = [say(f"The last face ${last}$ is{where}:"), *space.face(certificate.face, blocks)]
    if certificate.point is None:
        return [
            *parts,
            say(f"Every feasible point lies in ${last}$. There may be none, or a smaller such face."),
        ]
    return [
        *parts,
        say(f"This point is feasible, and lies in the relative interior of ${last}$:"),
        *point_parts(certificate.point, space),
        say(f"No smaller face holds that point, so ${last}$ is the minimal face (Lemma 2.5). $∎$"),
    ]


def _what_directions_are(problem: Problem) -> str:
    equality = problem.form == "equality"
    direction = "a pair $(x, τ)$ with $Ax = τb$" if equality else "a pair $(y, τ)$, with $s = τc − Aᵀy$"
    return (
        f"A direction is {direction}. Any $w$ that passes orthogonality has $⟨w, {cone_letter(problem)}⟩ + "
        f"κτ = 0$, where $κ = {'−bᵀy' if equality else '−⟨c, w⟩'}$ is the slack in its sign. So directions "
        "reduce the cone of all valid pairs $(w, κ)$, just as steps reduce $K$."
    )


def _maximality(certificate: Certificate, space: Space) -> list[Part]:
    maximal = [(k, step) for k, step in enumerate(certificate.steps) if step.maximal is not None]
    degree = certificate.singularity_degree
    if not maximal and degree is None:
        return []
    parts: list[Part] = [
        Heading(2, ["Steps of greatest rank" if degree is None else "The singularity degree"])
    ]
    if maximal:
        parts.append(say(_what_directions_are(certificate.problem)))
    for k, step in maximal[: space.detail.steps]:
        directions = step.maximal or ()
        parts.append(
            say(
                Strong(f"Step {k + 1}."),
                f" With {count(len(directions), 'direction')}, every valid pair on $F{sub(k)}$ has $κ = 0$ "
                f"and rank at most {step.before.rank - step.rank:,}, which the step attains.",
            )
        )
        parts += direction_parts(directions, space)
    if len(maximal) > space.detail.steps:
        parts.append(
            say(f"The certificate does the same for {count(len(maximal) - space.detail.steps, 'more step')}.")
        )
    if maximal:
        parts.append(
            say("Such a $w$ lies in the relative interior of all valid ones, as Algorithm 3.3 (FRA-CE) asks.")
        )
    if degree == 0:
        parts.append(say("$K$ is itself the minimal face, so no step is needed. $∎$"))
    elif degree is not None:
        goal = "a strict step" if certificate.status == "infeasible" else "the minimal face"
        parts.append(
            say(
                "By induction, each face of this chain lies within the face that any other chain has after "
                f"as many steps. So no chain reaches {goal} in fewer than {count(degree, 'step')}. $∎$"
            )
        )
    return parts


def _kind_of_infeasibility(certificate: Certificate, space: Space) -> list[Part]:
    if (claim := certificate.infeasibility) is None:
        return []
    heading = Heading(2, [f"The infeasibility is {claim.kind}"])
    if contradictory(certificate):
        return [
            heading,
            say("As $w = 0$, the equations $Ax = b$ have no solution, in $K$ or outside it. $∎$"),
        ]
    if claim.kind == "strong":
        separation = "The one $w$ is nonnegative on all of $K$, and is a negative constant on the affine set."
        return [heading, say(f"{separation} So the two are a positive distance apart. $∎$")]
    return [
        heading,
        say(_what_directions_are(certificate.problem)),
        *direction_parts(claim.directions, space),
        say(
            "Followed on $K$, they force $κ = 0$. So no hyperplane separates the affine set strictly from "
            "$K$, and the distance between the two is 0. $∎$"
        ),
    ]


def _value(problem: Problem, value: Value, space: Space) -> list[Part]:
    if value.status == "infeasible":
        return []
    equality = problem.form == "equality"
    parts: list[Part] = [Heading(2, ["The optimal value"])]
    if value.status == "unbounded":
        return [
            *parts,
            say(
                "The problem has a point in the relative interior of the last face $F$, so a finite value "
                "would give a dual point $w ∈ F*$ (Theorem 3.6). Each direction below satisfies "
                f"$⟨w, {'x⟩ − ⟨c, x⟩' if equality else 's⟩ + bᵀy'} = 0$ for every such $w$."
            ),
            *direction_parts(value.directions or (), space),
            say("Followed in order, they leave no such $w$. So the problem is unbounded. $∎$"),
        ]
    chain = Chain(problem)
    attained, limit = ("≤", "≥") if problem.minimises else ("≥", "≤")
    if value.point:
        objective = equals("p", chain.value(value.point), VALUE_DIGITS)
        parts.append(
            say(
                f"This point is feasible with the objective ${objective}$, so the value has $v {attained} p$:"
            )
        )
        parts += point_parts(value.point, space)
    if value.dual:
        identity = "⟨c, x⟩ − bᵀy = ⟨w, x⟩" if equality else "⟨c, x⟩ − bᵀy = ⟨x, s⟩"
        parts.append(
            say(
                f"This dual point has {'$w = c − Aᵀy$' if equality else '$Ax = b$, with $x$'} in the dual of "
                f"the last face. Every feasible point lies in that face, so ${identity} ≥ 0$ (Theorem 3.6). "
                f"In terms of the objective, that is $v {limit} d$ with "
                f"${equals('d', chain.value(value.dual), VALUE_DIGITS)}$:"
            )
        )
        parts += point_parts(value.dual, space, "w")
    return [*parts, say(*value_claim(value), " $∎$" * (value.status != "partial"))]
