"""The width that is asked for, bounds in few digits, and the simple number that may lie between them."""

import math
from fractions import Fraction

from ..certificate import Chain, Point, Value
from ..scalars.algebraic import Algebraic
from ..scalars.rational import Rational, Real, magnitude, plain, shifted
from ..scalars.recognition import Recogniser

# A fraction is worth trying as the exact value if an interval this short holds so simple a one by chance
# about once in a thousand.
COINCIDENCE = Fraction(1, 1000)

# Where a rational number must stand in for an irrational one, it agrees in so many bits.
NEAR_BITS = 256

UNFINISHED = "the bounds are not yet as close as was asked"


def allowed_width(first: Real, second: Real, digits: int) -> Fraction:
    """10^-digits times the size of a value between these two, or times 1 if that is more."""
    one_sign = (first > 0) == (second > 0)
    size = (
        min(abs(Fraction(_rational_below(first))), abs(Fraction(_rational_below(second)))) if one_sign else 0
    )
    return Fraction(max(size, 1), 10**digits)


def bounds(chain: Chain, point: Point | None, dual: Point | None, digits: int) -> Value:
    """What a feasible point and a dual point prove, or one of them. It is `partial` if that is too little."""
    attained, limit = (None if given is None else chain.value(given) for given in (point, dual))
    if attained == limit and not isinstance(attained, Algebraic):
        return Value("optimal", attained, attained, point, dual)
    known = [value for value in (attained, limit) if value is not None]
    width = allowed_width(known[0], known[-1], digits)
    # The greatest power of ten that is at most a tenth of the width.
    grid = Fraction(10) ** math.floor(math.log10(width.numerator) - math.log10(width.denominator) - 1 + 1e-9)
    least, most = (limit, attained) if chain.problem.minimises else (attained, limit)
    lower = None if least is None else _outwards(least, grid)
    upper = None if most is None else -_outwards(-most, grid)
    if attained == limit:
        return Value("bounded", lower, upper, point, dual, exact=attained, attained=True)
    if lower is not None and upper is not None and upper - lower <= allowed_width(lower, upper, digits):
        return Value("bounded", lower, upper, point, dual)
    return Value("partial", lower, upper, point, dual, reason=UNFINISHED)


def guess(first: Real, second: Real) -> Rational | None:
    """The simplest fraction between two numbers, if it is too simple to be there by chance.

    >>> guess(Fraction("0.333333"), Fraction("0.333334")), guess(Fraction("1.414213"), Fraction("1.414214"))
    (Fraction(1, 3), None)
    """
    first, second = map(_rational_below, (first, second))
    width = abs(Fraction(second - first))
    if width > COINCIDENCE:
        return None
    middle = Fraction(first + second, 2)
    candidate = middle.limit_denominator(math.isqrt(COINCIDENCE // width)) if width else middle
    return plain(candidate) if 2 * abs(candidate - middle) <= width else None


def seems_algebraic(first: Real, second: Real) -> bool:
    """Whether a number of low degree lies between two close ones, and is too simple to do so by chance."""
    bits = -magnitude(second - first) - 1
    return bits > 0 and Recogniser()(shifted(first, bits), bits) is not None


def _rational_below(number: Real) -> Rational:
    return number.enclosure(NEAR_BITS)[0] if isinstance(number, Algebraic) else number


def _outwards(lower: Real, grid: Fraction) -> Rational:
    """Round a lower bound down to the grid, unless it is as short already."""
    if not isinstance(lower, Algebraic) and lower.denominator <= grid.denominator:
        return lower
    return plain(lower // grid * grid)
