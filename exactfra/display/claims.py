"""What a certificate claims, in a sentence each, and its summary on one screen."""

from ..certificate import Certificate, Value
from ..problem import Labels
from ..value.diagnosis import contradictory
from ..wording import facts
from .document import Items, Line, Name, Part, Strong, say
from .notation import SCREEN, VALUE_DIGITS, Detail, bounds, count, equals, number
from .problems import feasible_set, reading, title
from .space import Space
from .steps import changed, overview


def space_of(certificate: Certificate, detail: Detail) -> Space:
    """The space in which the steps lie: that of the lifted problem."""
    problem = certificate.problem
    return Space([block.cone for block in problem.whole_face], problem.labels, detail)


def claims(certificate: Certificate, detail: Detail) -> list[Line]:
    lines = [_face_claim(certificate)]
    problem = certificate.problem
    # Where the rows of a matrix have names, the face itself is written in them.
    monomials = any(cone.is_matrix and names for cone, names in zip(problem.cones, problem.labels.indices))
    if problem.labels != Labels() and not monomials:
        sentences = facts(certificate, limit=detail.entries)[: detail.blocks]
        lines += [["In the problem's own names: ", Name(sentence, 2000), "."] for sentence in sentences[:1]]
        lines += [["Also, ", Name(sentence, 2000), "."] for sentence in sentences[1:]]
    if (degree := certificate.singularity_degree) is not None:
        lines.append([Strong(f"The singularity degree is {degree}:"), " no chain of steps is shorter."])
    if certificate.value and certificate.value.status != "infeasible":
        lines.append(value_claim(certificate.value))
    return lines


def value_claim(value: Value) -> Line:
    if value.status == "infeasible":
        return [Strong("There is no optimal value:"), " the problem is infeasible."]
    if value.status == "unbounded":
        return [Strong("Unbounded:"), " feasible points make the objective as good as one likes."]
    if value.status == "optimal" and value.lower is not None:
        return [Strong("The optimal value is attained:"), f" ${equals('v', value.lower, VALUE_DIGITS)}$."]
    lower, upper = bounds(value.lower, value.upper)
    if value.status == "bounded":
        return [Strong("The optimal value is bounded:"), f" ${lower} ≤ v ≤ {upper}$."]
    reason = Name(value.reason or "", 300)
    return [Strong("The optimal value is not settled"), " (", reason, f"): ${lower} ≤ v ≤ {upper}$."]


def value_range(value: Value | None) -> str:
    """The value for a table."""
    if value is None or value.status in ("infeasible", "unbounded"):
        return "unbounded" if value and value.status == "unbounded" else "none"
    if value.status == "optimal" and value.lower is not None:
        return f"${number(value.lower, VALUE_DIGITS)}$"
    return "$[{}, {}]$".format(*bounds(value.lower, value.upper))


def _face_claim(certificate: Certificate) -> Line:
    size = f"rank {certificate.rank:,} of {certificate.full_rank:,}"
    if certificate.status == "partial":
        return [
            Strong("Partial:"),
            f" every feasible point lies in a face of {size}. No more is claimed (",
            Name(certificate.reason or "", 300),
            ").",
        ]
    if certificate.status == "minimal":
        if certificate.rank == certificate.full_rank:
            return [
                Strong("Strictly feasible:"),
                f" the minimal face is $K$ itself, of rank {certificate.rank:,}.",
            ]
        return [Strong("Feasible, but not strictly:"), f" the minimal face has {size}."]
    if certificate.infeasibility is None:
        return [Strong("Infeasible:"), " the affine set does not meet $K$."]
    if contradictory(certificate):
        return [Strong("Strongly infeasible:"), " the equations contradict each other."]
    if certificate.infeasibility.kind == "strong":
        return [Strong("Strongly infeasible:"), " a hyperplane separates the affine set from $K$."]
    return [
        Strong("Weakly infeasible:"),
        " the affine set does not meet $K$, but its distance from $K$ is 0.",
    ]


def summary(certificate: Certificate) -> list[Part]:
    problem, space = certificate.problem, space_of(certificate, SCREEN)
    opening = [Strong("Certificate"), " for ", *title(problem), f": {feasible_set(problem)}."]
    if not (verdict := certificate.check()):
        return [say(*opening), say(Strong("Rejected by the checker:"), " ", Name(verdict.reason or "", 600))]
    steps = certificate.steps
    parts: list[Part] = [say(*opening, f" {count(len(steps), 'step')}, checked exactly.")]
    parts += [Items(claims(certificate, SCREEN)), *reading(problem.source)]
    if steps:
        parts.append(overview(steps, space))
    return parts + last_face(certificate)


def last_face(certificate: Certificate) -> list[Part]:
    blocks = changed(certificate.problem.whole_face, certificate.face)
    if certificate.status == "infeasible" or not blocks:
        return []
    where = ", where it differs from $K$" * (len(blocks) < len(certificate.face.blocks))
    return [say(f"The last face{where}:"), *space_of(certificate, SCREEN).face(certificate.face, blocks)]
