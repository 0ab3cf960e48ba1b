"""The width that is asked for, bounds in few digits, and the simple number that may lie between them."""

import math
from fractions import Fraction

from ..certificate import Chain, Point, Value
from ..scalars.rational import Rational, plain

# A fraction is worth trying as the exact value if an interval this short holds so simple a one by chance
# about once in a thousand.
COINCIDENCE = Fraction(1, 1000)

UNFINISHED = "the bounds are not yet as close as was asked"


def allowed_width(first: Rational, second: Rational, digits: int) -> Fraction:
    """10^-digits times the size of a value between these two, or times 1 if that is more."""
    size = min(abs(Fraction(first)), abs(Fraction(second))) if first * second > 0 else 0
    return Fraction(max(size, 1), 10**digits)


def bounds(chain: Chain, point: Point | None, dual: Point | None, digits: int) -> Value:
    """What a feasible point and a dual point prove, or one of them. It is `partial` if that is too little."""
    attained, limit = (None if given is None else chain.value(given) for given in (point, dual))
    if attained == limit:
        return Value("optimal", attained, attained, point, dual)
    known = [value for value in (attained, limit) if value is not None]
    width = allowed_width(known[0], known[-1], digits)
    # The greatest power of ten that is at most a tenth of the width.
    grid = Fraction(10) ** math.floor(math.log10(width.numerator) - math.log10(width.denominator) - 1 + 1e-9)
    lower, upper = (limit, attained) if chain.problem.minimises else (attained, limit)
    if lower is not None:
        lower = _outwards(lower, grid)
    if upper is not None:
        upper = -_outwards(-upper, grid)
    if lower is not None and upper is not None and upper - lower <= allowed_width(lower, upper, digits):
        return Value("bounded", lower, upper, point, dual)
    return Value("partial", lower, upper, point, dual, reason=UNFINISHED)


def guess(first: Rational, second: Rational) -> Rational | None:
    """The simplest fraction between two numbers, if it is too simple to be there by chance.

    >>> guess(Fraction("0.333333"), Fraction("0.333334")), guess(Fraction("1.414213"), Fraction("1.414214"))
    (Fraction(1, 3), None)
    """
    width = abs(Fraction(second - first))
    if width > COINCIDENCE:
        return None
    middle = Fraction(first + second, 2)
    candidate = middle.limit_denominator(math.isqrt(COINCIDENCE // width)) if width else middle
    return plain(candidate) if 2 * abs(candidate - middle) <= width else None


def _outwards(lower: Rational, grid: Fraction) -> Rational:
    """Round a lower bound down to the grid, unless it is as short already."""
    return lower if lower.denominator <= grid.denominator else plain(lower // grid * grid)
