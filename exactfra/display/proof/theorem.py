"""One certificate as a problem, a theorem and a proof."""

from ...certificate import Certificate
from ...labels import sub
from ...value.diagnosis import contradictory
from ...wording.findings import hidden_equations, tight_facts
from ...wording.hull import span_conditions
from ...wording.names import readable
from ...wording.numerals import ROUNDED
from ..claims import caveats, is_named
from ..document import (
    Document,
    Heading,
    Line,
    Name,
    Part,
    Proof,
    Statement,
    Strong,
    flow,
    formulas,
    led,
    say,
    series,
)
from ..faces import described, face_words
from ..notation import PROOF, count
from ..problems import blockwise, glossary, lifted_constraints, reading, statement, title
from ..setting import Setting
from . import directions, value
from .chain import face_name, interior, steps_argued
from .evidence import product_rules

# The linear conditions of a face are written out up to this many, and this many characters in all.
_MOST_CONDITIONS, _LONGEST_CONDITIONS = 16, 320


def certificate_document(certificate: Certificate) -> list[Part]:
    setting = Setting.of(certificate, PROOF, in_prose=True)
    body = problem_and_theorem(setting, certificate)
    return [Heading(1, title(certificate.problem)), *body, remark(body)]


def problem_and_theorem(setting: Setting, certificate: Certificate) -> list[Part]:
    notes = reading(certificate.problem.source, certificate.caveats)
    problem = led([Strong("Problem.")], statement(setting)) + notes
    body = [
        *_lifting(setting),
        *_notation(setting, certificate),
        Statement("Theorem", _claims(setting, certificate)),
        *caveats(certificate.caveats),
        Proof(_proof(setting, certificate)),
    ]
    uses_generator = any(setting.letters.generator in formula for formula in formulas(problem))
    return setting.with_generator(problem + body, 0 if uses_generator else len(problem))


def remark(body: Document) -> Part:
    """What stands behind the text."""
    shortened = (
        f" Where only the first digits of a number are given (${ROUNDED}$), the certificate holds all of it."
    )
    return say(
        Strong("Remark."),
        " This proof was written by exactfra from a certificate that its checker has verified in exact "
        "arithmetic. The method is facial reduction, due to Borwein and Wolkowicz, in the form of Waki and "
        "Muramatsu, Facial Reduction Algorithms for Conic Optimization Problems (2009).",
        shortened * any(ROUNDED in formula for formula in formulas(body)),
    )


def _lifting(setting: Setting) -> list[Part]:
    if not setting.rays:
        return []
    letters, space, has_objective = setting.letters, setting.space, bool(setting.objective())
    weights = [f"{letters.weight}{sub(k + 1)}" for k in range(len(setting.rays))]
    listed = ", ".join(weights if len(weights) < 5 else [weights[0], "…", weights[-1]])
    opening = (
        " A vector lies in a sum with rays exactly if it lies in the first summand once a nonnegative "
        "multiple of each ray is taken away."
    )
    if setting.equality:
        opening += (
            f" So ${setting.own_space.whole(letters.x)}$ gives way to ${blockwise(space, setting.letter)}$: "
            "what is left of its blocks, and then the weights of the rays in blocks of their own."
        )
    else:
        opening += f" So we take the weight of each ray (${listed}$) as a further unknown."
    if setting.equality and has_objective:
        opening += f" The objective becomes ${letters.f} = {setting.linear(setting.objective(lifted=True))}$."
    constraints = lifted_constraints(setting)
    opening += " The constraints become" * bool(constraints)
    ending = "This lifted problem is feasible exactly if the given one is"
    ending += ", and its objective takes the same values." if has_objective else "."
    if not all(cone.closed for cone in setting.problem.cones if cone.rays):
        ending += " The claims are about the sum as written, not about its closure."
    return [say(Strong("The lifted problem."), opening), *constraints, say(ending)]


def _notation(setting: Setting, certificate: Certificate) -> list[Part]:
    space, letters, s = setting.space, setting.letters, setting.vector
    K, L = letters.K, letters.L
    own = [cone for cone in setting.problem.cones if setting.equality or cone.is_second_order or cone.rays]
    known = {(cone.title, cone.size) for cone in own}
    new = [cone for cone in space.cones if (cone.title, cone.size) not in known]
    line: list[str | Name | Strong] = [Strong("Notation."), f" Let ${K} = {space.product()}$"]
    line += [", where ", *glossary(new, space.detail.blocks), ". "] if new else [". "]
    vector = blockwise(space, setting.letter)
    if setting.equality:
        line.append(f"Let ${L}$ be the affine set of the ${vector}$ that solve the equations. ")
    else:
        slacks = ", slacks included," * any(cone.is_polyhedral for cone in space.cones)
        line.append(f"Let ${L}$ be the affine set of the ${vector}${slacks} that the unknowns give. ")
    line.append(f"We call ${s}$ feasible if it lies in ${K} ∩ {L}$. ")
    if any(cone.is_complex for cone in space.cones):
        line.append(
            f"We write ${letters.unit}$ for the imaginary unit and a star for the conjugate transpose. "
        )
        line.append(
            "The inner product $⟨·, ·⟩$ is the sum of the products of all entries, one side conjugated."
        )
    else:
        line.append("The inner product $⟨·, ·⟩$ is the sum of the products of all entries.")
    if certificate.status != "infeasible" and certificate.rank < certificate.full_rank:
        line.append(f" The minimal face is the smallest face of ${K}$ that contains every feasible ${s}$.")
    if certificate.rank < certificate.full_rank and (
        certificate.status != "infeasible" or _argued(certificate)
    ):
        line.append(_ranks(setting))
    parts: list[Part] = [say(*line)]
    if certificate.singularity_degree is not None or _argued(certificate):
        z, goal = space.whole(letters.z), "ends in the minimal face"
        if certificate.status == "infeasible":
            goal = f"ends with a step that has ${letters.kappa} > 0$"
        degree = (
            f" A chain starts from ${K}$, and takes each step from the face that the one before has left. "
            f"The singularity degree is the least length of a chain that {goal}."
        )
        parts.append(
            say(
                f"A step from a face is a ${z}$ whose product with each member of that face is "
                f"nonnegative, and whose product with each member of ${L}$ is one constant "
                f"$−{letters.kappa} ≤ 0$. It leaves the part of the face that is orthogonal to ${z}$.",
                degree * (certificate.singularity_degree is not None),
            )
        )
    return parts


def _ranks(setting: Setting) -> str:
    cones = setting.space.cones
    meanings = {
        "the greatest rank of its matrices": any(cone.is_matrix for cone in cones),
        "the number of entries that can be positive": any(cone.is_nonnegative for cone in cones),
        "2 for a second-order cone, 1 for a ray of it and 0 for its apex": any(
            c.is_second_order for c in cones
        ),
        "0 for a subspace": any(cone.is_subspace for cone in cones),
    }
    listed = "; ".join(meaning for meaning, occurs in meanings.items() if occurs)
    return f" The rank of a face is {'a sum over its blocks: ' * (len(cones) > 1)}{listed}."


def _argued(certificate: Certificate) -> list[int]:
    """The steps that are shown to do the most that a step can."""
    steps = certificate.steps[:-1] if certificate.singularity_degree is not None else certificate.steps
    return [k for k, step in enumerate(steps) if step.maximal is not None]


def _claims(setting: Setting, certificate: Certificate) -> list[Part]:
    claims: list[list[Part]] = []
    if certificate.value and value.has_value(setting, certificate):
        claims.append([say(*value.claim(setting, certificate.value))])
    if equations := _equations(setting, certificate):
        claims.append([say(*equations)])
    claims.append(_face_claim(setting, certificate))
    if certificate.status != "infeasible" and is_named(certificate.problem):
        tight = tight_facts(certificate, PROOF.entries)
        claims[-1] += [
            say("In particular, ", *series([[Name(readable(t), 2000)] for t in tight]), ".")
        ] * bool(tight)
    if setting.rays and certificate.status == "minimal" and certificate.steps:
        claims.append([say(*_sum_claim(setting, certificate))])
    of_lifted = " of the lifted problem" * bool(setting.rays)
    if (degree := certificate.singularity_degree) is not None:
        claims.append([say(f"The singularity degree{of_lifted} is {degree}.")])
    elif greatest := _argued(certificate)[: PROOF.steps]:
        numbers = series([[str(k + 1)] for k in greatest])
        claims.append(
            [
                say(
                    "In the proof, no other step from the same face leaves less than "
                    f"step{'s' * (len(greatest) > 1)} ",
                    *numbers,
                    ".",
                )
            ]
        )
    if len(claims) == 1:
        return claims[0]
    labelled = (led([f"({chr(ord('a') + k)})"], claim) for k, claim in enumerate(claims))
    return [say("The following hold."), *(part for claim in labelled for part in claim)]


def _equations(setting: Setting, certificate: Certificate) -> Line:
    """The hidden equations."""
    found = hidden_equations(certificate)
    if found is None:
        return []
    listed, limit = found.equations if found.is_point else found.hidden, PROOF.entries
    lines = [[f"${equation.text(setting.unknown, setting.numerals, limit)}$"] for equation in listed[:limit]]
    lines += [[count(len(listed) - limit, "more equation")]] * (len(listed) > limit)
    return [
        "The only feasible point has " if found.is_point else "Every feasible point has ",
        *series(lines),
        ".",
    ]


def _face_claim(setting: Setting, certificate: Certificate) -> list[Part]:
    letters, subject = setting.letters, "The lifted problem" if setting.rays else "The problem"
    if certificate.status == "infeasible":
        return [say(_infeasibility_claim(setting, certificate))]
    name, whole = face_name(setting, len(certificate.steps)), certificate.problem.whole_face
    size = f"has rank {certificate.rank:,}, where ${letters.K}$ has {certificate.full_rank:,}"
    if certificate.status == "partial":
        stopped: Line = [
            "The search stopped (",
            Name(certificate.reason or "", 300),
            "), and no more is claimed",
        ]
        if certificate.rank == certificate.full_rank:
            return [say(*stopped, f" of the faces of ${letters.K}$ that contain the feasible points.")]
        opening = say(
            *stopped, f" than that every feasible ${setting.vector}$ lies in a face ${name}$ that {size}."
        )
    elif certificate.rank == certificate.full_rank:
        inside = f"a feasible ${setting.vector}$ lies in the relative interior of ${letters.K}$"
        return [say(f"{subject} is strictly feasible: {inside}.")]
    else:
        opening = say(f"{subject} is feasible, but not strictly. Its minimal face ${name}$ {size}.")
    return flow([opening, *described(setting.space, ["That face"], whole, certificate.face, letters.K)])


def _infeasibility_claim(setting: Setting, certificate: Certificate) -> str:
    K, L, kind = setting.letters.K, setting.letters.L, certificate.infeasibility
    if contradictory(certificate):
        return "The problem is infeasible: its equations contradict each other."
    if kind is None:
        return "The problem is infeasible."
    subject = "The problem is infeasible, and the lifted problem" if setting.rays else "The problem"
    if kind.kind == "strong":
        return f"{subject} is strongly infeasible: ${K}$ and ${L}$ are a positive distance apart."
    return f"{subject} is weakly infeasible: ${K}$ and ${L}$ do not meet, but their distance is 0."


def _sum_claim(setting: Setting, certificate: Certificate) -> Line:
    """The minimal face of each sum, which is the image of that of the lifted problem."""
    face, lines = certificate.face, []
    for block in sorted({ray.block for ray in setting.rays})[: PROOF.blocks]:
        rays = enumerate(setting.rays, 1)
        live = [
            setting.letters.g + sub(k)
            for k, g in rays
            if g.block == block and g.number in face[g.weight_block].live
        ]
        added = f" plus $cone({', '.join(live)})$" * bool(live)
        lines.append(
            [*setting.own_space.within(block, named=False), *face_words(setting.space, face[block]), added]
        )
    return ["In the problem as given, the minimal face of the sum is ", *series(lines), "."]


def _proof(setting: Setting, certificate: Certificate) -> list[Part]:
    space, steps, has_value = setting.space, certificate.steps, value.has_value(setting, certificate)
    parts = steps_argued(setting, steps)
    if _equations(setting, certificate):
        parts.append(_solving(setting, certificate))
    if certificate.point is not None:
        parts += interior(setting, certificate)
        parts += [_image(setting, certificate)] * bool(setting.rays and steps)
    if (kind := certificate.infeasibility) and not contradictory(certificate):
        parts += (
            directions.weakness(setting, kind.directions) if kind.kind == "weak" else [_distance(setting)]
        )
    if certificate.singularity_degree is not None:
        parts += directions.singularity_degree(setting, certificate)
    else:
        for k in _argued(certificate)[: PROOF.steps]:
            parts += directions.greatest_step(setting, steps[k], k)
    if certificate.value and has_value:
        parts += value.argument(setting, certificate, certificate.value)
    if not parts:
        return [say("There is nothing to prove.")]
    if contradictory(certificate) and len(steps) == 1 or not (steps or has_value):
        return parts
    with_bases = any(space.letters.V in formula for formula in formulas(parts))
    return product_rules(space, with_bases) + parts


def _solving(setting: Setting, certificate: Certificate) -> Part:
    name = face_name(setting, len(certificate.steps))
    conditions = None if setting.equality and setting.rays else span_conditions(certificate, _MOST_CONDITIONS)
    meaning: Line = ["Entry by entry, that gives linear equations in the unknowns."]
    texts = [equation.text(setting.unknown, setting.numerals, PROOF.entries) for equation in conditions or ()]
    if 0 < sum(map(len, texts)) <= _LONGEST_CONDITIONS:
        meaning = ["Entry by entry, that says that ", *series([[f"${text}$"] for text in texts]), "."]
    stated = " and from those of the problem" * setting.equality
    return say(
        Strong("The hidden equations."),
        f" A feasible ${setting.vector}$ lies in the span of ${name}$. ",
        *meaning,
        f" The equations of the theorem follow from these{stated}.",
    )


def _image(setting: Setting, certificate: Certificate) -> Part:
    name, s = face_name(setting, len(certificate.steps)), setting.vector
    return say(
        Strong("Back to the sum."),
        f" Adding the weighted rays maps ${setting.letters.K}$ linearly onto the cone as given. The points "
        f"that it takes to feasible ones are the feasible ${s}$. So the preimage of the minimal face of the "
        f"given cone is a face that contains ${name}$. That minimal face has a feasible point in its "
        "relative interior, and a linear map takes relative interiors onto relative interiors. So a "
        f"feasible ${s}$ lies in the relative interior of the preimage. Hence the preimage is ${name}$, and "
        f"the minimal face of the given cone is the image of ${name}$.",
    )


def _distance(setting: Setting) -> Part:
    letters, w = setting.letters, setting.space.whole(setting.letters.w)
    return say(
        Strong("The distance is positive."),
        f" The product with ${w}$ is nonnegative on ${letters.K}$ and a negative constant on ${letters.L}$. "
        f"So the two are at least the size of that constant over $‖{w}‖$ apart.",
    )
