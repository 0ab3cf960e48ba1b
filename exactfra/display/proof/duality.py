"""A diagnosis: a theorem for each side, and a corollary on the gap between them."""

from ...value.diagnosis import Diagnosis
from ...wording.names import readable
from ...wording.numerals import Numerals, bounds, field_of
from ..document import Heading, Line, Name, Part, Proof, Statement, say
from ..notation import PROOF
from ..setting import Setting, exact_number
from .theorem import problem_and_theorem, remark
from .value import has_value

_SUBTRACT = "The two theorems give both values."


def diagnosis_document(diagnosis: Diagnosis) -> list[Part]:
    first, second = diagnosis.primal, diagnosis.dual
    primal = Setting.of(first, PROOF, in_prose=True)
    shared = primal.taken | ({primal.letters.generator} if primal.numerals.field else set())
    dual = Setting(second.problem, PROOF, field_of(second), in_prose=True, taken=shared, marked="′")
    unknowns = "a multiplier for each equation" if primal.equality else "an equation for each unknown"
    lifted = "lifted " * bool(primal.rays)
    body = [
        Heading(2, [f"The {first.problem.source.side}"]),
        *problem_and_theorem(primal, first),
        Heading(2, [f"The {second.problem.source.side}"]),
        say(f"The conic dual of the {lifted}problem above has {unknowns}. Its notation starts afresh."),
        *problem_and_theorem(dual, second),
        *_gap(diagnosis, primal, dual),
    ]
    return [Heading(1, [Name(readable(first.problem.source.name)), ", both sides"]), *body, remark(body)]


def _gap(diagnosis: Diagnosis, primal: Setting, dual: Setting) -> list[Part]:
    sides = [(primal, diagnosis.primal), (dual, diagnosis.dual)]
    claim, proof = _finite_gap(diagnosis, primal, dual)
    for (_, one), (_, other) in (sides, sides[::-1]):
        if one.status == "infeasible" and other.value and None not in (other.value.lower, other.value.upper):
            claim = ["The duality gap is infinite."]
            proof = f"The {one.problem.source.side} is infeasible, and the other side has a finite value."
    if not claim:
        return []
    return [Heading(2, ["The duality gap"]), Statement("Corollary", [say(*claim)]), Proof([say(proof)])]


def _finite_gap(diagnosis: Diagnosis, primal: Setting, dual: Setting) -> tuple[Line, str]:
    """The claim and its proof; the claim is empty unless both sides are feasible."""
    least, most = diagnosis.gap_bounds
    if least is None:
        return [], ""
    sides = [(primal, diagnosis.primal), (dual, diagnosis.dual)]
    names = [setting.letters.v if has_value(setting, side) else "0" for setting, side in sides]
    high, low = names if diagnosis.primal.problem.minimises else names[::-1]
    difference, gap = f"{high} − {low}", diagnosis.gap
    without = " A side without an objective has the value 0." * ("0" in names)
    if gap is None:
        lower, upper = bounds(least, most)
        claim = f"The duality gap satisfies ${lower} ≤ {difference} ≤ {upper}$."
        return [
            claim
        ], f"Subtract the bounds of the two theorems. By weak duality the gap is nonnegative.{without}"
    if gap:
        amount = exact_number(gap, Numerals(variable=primal.letters.root), primal.letters.bound)
        return [f"The duality gap ${difference}$ is ", *amount, "."], _SUBTRACT + without
    if all(side.value and side.value.exact is not None for _, side in sides):
        return [f"There is no duality gap: ${high} = {low}$."], _SUBTRACT + without
    return ["There is no duality gap."], (
        "Both sides are feasible. One of them has a feasible point that is interior to each block that is "
        "not polyhedral. That is Slater's condition, under which the two values are equal."
    )
