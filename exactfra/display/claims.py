"""What a certificate claims, in a sentence each, and its summary on one screen."""

from collections.abc import Sequence

from ..certificate import Certificate, Value
from ..problem import Labels, Problem
from ..value.diagnosis import contradictory
from ..wording import facts
from ..wording.names import has_monomials, readable
from ..wording.numerals import VALUE_DIGITS, Numerals, bounds
from ..wording.verdicts import ATTAINMENT, lifted_note, value_name
from .document import Details, Items, Line, Name, Part, Strong, say
from .faces import changed, face_parts
from .notation import SCREEN, Detail, count, sentence
from .problems import reading, title
from .setting import Setting, exact_number
from .space import Space
from .steps import overview

_MOST_FACTS = 6


def space_of(certificate: Certificate, detail: Detail) -> Space:
    """The space in which the steps lie: that of the lifted problem."""
    return Setting.of(certificate, detail).space


def value_claim(value: Value, name: str = "θ") -> Line:
    if value.status == "infeasible":
        return [Strong("There is no optimal value:"), " the problem is infeasible."]
    if value.status == "unbounded":
        return [Strong("Unbounded:"), " feasible points make the objective as good as one likes."]
    reason: Line = [" No more is claimed (", Name(value.reason, 300), ")."] if value.reason else []
    if value.exact is not None:
        amount = exact_number(value.exact, Numerals(), name)
        return [Strong("Optimal value:"), " ", *amount, f", {ATTAINMENT[value.attained]}.", *reason]
    lower, upper = bounds(value.lower, value.upper)
    return [Strong("Optimal value:"), f" between ${lower}$ and ${upper}$.", *reason]


def value_range(value: Value | None) -> str:
    """The value for a table."""
    if value is None or value.status in ("infeasible", "unbounded"):
        return "unbounded" if value and value.status == "unbounded" else "none"
    if value.exact is not None:
        return f"${Numerals().number(value.exact, VALUE_DIGITS)}$" + ", not attained" * (
            value.attained is False
        )
    return "$[{}, {}]$".format(*bounds(value.lower, value.upper))


def caveats(sentences: Sequence[str]) -> list[Part]:
    return [say(Strong("Caveat."), " ", Name(sentence, 1200)) for sentence in sentences]


def _face_claim(certificate: Certificate) -> Line:
    size, lifted = f"rank {certificate.rank:,} of {certificate.full_rank:,}", lifted_note(certificate)
    if certificate.status == "partial":
        claim = f" every feasible point{lifted} lies in a face of {size}. No more is claimed ("
        return [Strong("Partial:"), claim, Name(certificate.reason or "", 300), ")."]
    if certificate.status == "minimal":
        if certificate.rank == certificate.full_rank:
            whole = f" the minimal face{lifted} is the whole cone, of rank {certificate.rank:,}."
            return [Strong("Strictly feasible:"), whole]
        return [Strong("Feasible, but not strictly:"), f" the minimal face{lifted} has {size}."]
    if certificate.infeasibility is None:
        return [Strong("Infeasible:"), " the affine set does not meet the cone."]
    if contradictory(certificate):
        return [Strong("Strongly infeasible:"), " the equations contradict each other."]
    if lifted:
        return [
            Strong("Infeasible:"),
            f" the lifted problem is {certificate.infeasibility.kind}ly infeasible.",
        ]
    if certificate.infeasibility.kind == "strong":
        return [Strong("Strongly infeasible:"), " a hyperplane separates the affine set from the cone."]
    return [Strong("Weakly infeasible:"), " the affine set misses the cone, but its distance from it is 0."]


def claims(certificate: Certificate, detail: Detail) -> list[Line]:
    """The value, what was learned in the user's names, the verdict, and the singularity degree."""
    found = facts(certificate, limit=detail.entries) if is_named(certificate.problem) else []
    learned: list[Line] = [[Name(sentence(readable(fact)), 2000)] for fact in found[:_MOST_FACTS]]
    learned += [["There is more in ", Name("facts()"), "."]] * (len(found) > _MOST_FACTS)
    verdict = _face_claim(certificate)
    lines = [*learned, verdict] if certificate.status == "minimal" else [verdict, *learned]
    if certificate.value and certificate.status != "infeasible":
        lines.insert(0, value_claim(certificate.value, value_name(certificate)))
    if (degree := certificate.singularity_degree) is not None:
        claim = f"The singularity degree{lifted_note(certificate)} is {degree}:"
        lines.append([Strong(claim), " no chain of steps is shorter."])
    return lines


def is_named(problem: Problem) -> bool:
    """Where the rows of a matrix are monomials, the face itself is written in them."""
    return problem.labels != Labels() and not has_monomials(problem)


def summary(certificate: Certificate) -> list[Part]:
    """The verdict and what was learned. For a model in the user's names, the chain is folded away."""
    problem, verdict, steps = certificate.problem, certificate.check(), certificate.steps
    opening = [Strong("Certificate"), " for ", *title(problem)]
    if not verdict:
        return [say(*opening), say(Strong("Rejected by the checker:"), " ", Name(verdict.reason or "", 600))]
    parts: list[Part] = [
        say(*opening, f": {count(len(steps), 'step')}, checked exactly."),
        Items(claims(certificate, SCREEN)),
        *caveats(certificate.caveats),
        *reading(problem.source, certificate.caveats),
    ]
    if not steps:
        return parts
    setting = Setting.of(certificate, SCREEN)
    chain = setting.with_generator([overview(steps, setting.space), *last_face(certificate, setting.space)])
    return [*parts, Details("The steps and the last face", chain)] if is_named(problem) else parts + chain


def last_face(certificate: Certificate, space: Space) -> list[Part]:
    blocks = changed(certificate.problem.whole_face, certificate.face)
    if certificate.status == "infeasible" or not blocks:
        return []
    where = ", where it differs from the cone" * (len(blocks) < len(certificate.face.blocks))
    opening = say(f"The last face{lifted_note(certificate)}{where}:")
    return [opening, *face_parts(space, certificate.face, blocks)]
