"""The notice, on reading a problem, of round-off that snapping would remove."""

from fractions import Fraction

from ..problem import Problem
from ..scalars.rational import Real, is_rational, to_float
from .neighbours import candidates, has_neighbour, moves
from .review import NOTICED
from .sentences import SNAP, place
from .suspects import DEFAULT_TOLERANCE, DELIBERATE, Judge, located, unusual

# A notice is only advice, so of very many numbers it looks at a sample.
_SAMPLE = 2_000


def notice(problem: Problem) -> str | None:
    """Moving only some of the rounded numbers does as much harm as good, so then there is none."""
    judge, values = Judge.of(problem), unusual(problem)
    rounded: list[Real] = []
    for value in values:
        if judge.error(value):
            if len(rounded) < _SAMPLE and not has_neighbour(value, DEFAULT_TOLERANCE):
                return None
            rounded.append(value)
    stride = 1 + len(rounded) // _SAMPLE
    sample = candidates(rounded[::stride], DEFAULT_TOLERANCE)
    found = moves(problem, sample, len(candidates(values, DEFAULT_TOLERANCE)) // stride, DEFAULT_TOLERANCE)
    if len(found) < len(sample):
        return None
    gaps = {Fraction(*old): abs(to_float(Fraction(*old) - new)) for old, new in found.items()}
    telling = [value for value, gap in gaps.items() if gap > DELIBERATE]
    if not telling:
        return None
    value = min(telling, key=lambda old: _simplicity(found[old.as_integer_ratio()]))
    new = found[value.as_integer_ratio()]
    # A minus may come from moving a term to the other side of its constraint.
    seen = f"differs {'in size ' * (new < 0)}from {abs(new)} by only {gaps[value]:.1e}"
    seen = seen if new else f"is {to_float(value):.1e}, where 0 may be meant"
    return (
        f"{NOTICED}: {place(problem, located(problem, value))} {seen}. The result is "
        f"about the numbers as they are stored; if it has a caveat, {SNAP}"
    )


def _simplicity(number: Real) -> tuple[float, float]:
    return number.denominator if is_rational(number) else float("inf"), abs(to_float(number))
