"""The numbers of a problem that look rounded, and by how much each may be off."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ..cones import Coordinate
from ..problem import Problem, Source
from ..scalars.algebraic import Algebraic
from ..scalars.origins import DOUBLE_DIGITS, LONG_DIGITS, Origins, long_digits, short_limit
from ..scalars.rational import Real, to_float

#: How far snapping may move a number, unless the user says otherwise.
DEFAULT_TOLERANCE = Fraction(1, 10**12)
#: No floating-point format in use errs by as little as this, so such a number was meant.
DELIBERATE = 1e-40
# A number of at most this share of the others may stand for 0.
_SPECK = 1e-12
# Up to here a double holds every integer.
_WHOLE = 2**53
# A number with few bits is taken to be off by its last one, but by no more than single precision is.
_COARSEST = 1e-7


class Suspect(NamedTuple):
    """A number in the matrix [[A, b], [c, offset]]: its last row is c's, and its last column has no key."""

    row: int
    key: Coordinate | None
    value: Real
    error: float


def numbers(problem: Problem) -> Iterator[Real]:
    rows = (row.values() for row in (*problem.A, problem.c))
    return chain(chain.from_iterable(rows), problem.b, [problem.offset])


def unusual(problem: Problem) -> list[Real]:
    """The numbers that are not small integers, with few repeats."""
    found = {id(v): v for v in numbers(problem) if type(v) is not int or not -_WHOLE <= v <= _WHOLE}
    return list(found.values())


def is_exact(source: Source) -> bool:
    """Whether it is known, without a look at the numbers, that none is suspect."""
    return source.numbers == Source().numbers if source.origins is None else source.origins.digits is None


def has_suspects(problem: Problem) -> bool:
    return not is_exact(problem.source) and any(map(Judge.of(problem).error, unusual(problem)))


def located(problem: Problem, value: Real) -> Suspect:
    """The first place of a number of the problem."""
    error = Judge.of(problem).error(value)
    for row, entries in enumerate((*problem.A, problem.c)):
        for key, entry in entries.items():
            if entry is value or entry == value:
                return Suspect(len(problem.lifted().A) if entries is problem.c else row, key, value, error)
    row = problem.b.index(value) if value in problem.b else len(problem.lifted().A)
    return Suspect(row, None, value, error)


class Judge:
    """Judges the numbers of one problem, in which one of size `speck` or less may stand for 0."""

    def __init__(self, origins: Origins | None, speck: float) -> None:
        precision = (origins and origins.digits) or DOUBLE_DIGITS
        self._in_model, self._speck = origins is not None, speck
        self._typed = {value.as_integer_ratio() for value in origins.typed} if origins else set()
        self._unit, self._short = 10.0 ** (1 - precision), short_limit(precision)
        self._long = 10 ** (long_digits(precision) - 1)

    @staticmethod
    def of(problem: Problem) -> "Judge":
        largest = 0.0
        # A number of size 1 ends the scan, and c and b are the likeliest to have one.
        for value in filter(None, chain(problem.c.values(), problem.b, numbers(problem))):
            largest = max(largest, abs(to_float(value)))
            if largest >= 1:
                break
        # Data that are small throughout are not all noise.
        return Judge(problem.source.origins, _SPECK * min(largest, 1))

    def error(self, value: Real) -> float:
        """How far a number may be from the one that was meant; 0 if it is not suspect."""
        return self.estimate(value)[1]

    def estimate(self, value: Real) -> tuple[float, float]:
        """The number as a float, and its error."""
        if isinstance(value, Algebraic):
            near = to_float(value)
            rounded = any(_has_long_decimal_part(part.denominator) for part in value.coefficients())
            return near, self._with_specks(abs(near), abs(near) * self._unit) if rounded else 0
        top, bottom = value.as_integer_ratio()
        try:
            near = top / bottom
        except OverflowError:
            return to_float(value), 0
        top, size = abs(top), abs(near)
        if top * bottom < self._short or not near or (self._typed and (top, bottom) in self._typed):
            return near, 0
        if (error := self._rounding(top, bottom, size)) is None:
            return near, 0
        return near, error if size > self._speck else self._with_specks(size, error)

    def _with_specks(self, size: float, error: float) -> float:
        return size if DELIBERATE < size <= self._speck else error

    def _rounding(self, top: int, bottom: int, size: float) -> float | None:
        """The error that its length suggests: 0 for a short decimal, and None if it is surely exact."""
        usual = size * self._unit
        if bottom == 1:
            return usual if top > _WHOLE and _is_printed_double(top) else None
        if (decimal := _as_decimal(bottom)) is None:
            # Arithmetic in a model can make any fraction of a float. In a file it only adds.
            return usual if self._in_model or _has_long_decimal_part(bottom) else None
        factor, half_place, is_binary = decimal
        if top * factor < self._long:
            return 0
        if is_binary:  # cancellation leaves few bits, and so does single precision
            return max(usual, min(1 / bottom, size * _COARSEST))
        return usual if usual > half_place else half_place


@lru_cache(maxsize=4096)
def _as_decimal(denominator: int) -> tuple[int, float, bool] | None:
    """The factor that makes it a power of ten, half the last place, and whether it is a power of two."""
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    if 5**fives != denominator >> twos:
        return None
    places = max(twos, fives)
    return 10**places // denominator, 10.0**-places / 2, not fives


def _has_long_decimal_part(denominator: int) -> bool:
    return math.gcd(denominator, 10 ** (2 * LONG_DIGITS)) >= 10 ** (LONG_DIGITS - 1)


def _is_printed_double(whole: int) -> bool:
    """Whether a large integer has the digits of a double, and then zeros."""
    return LONG_DIGITS <= len(str(whole).rstrip("0")) <= DOUBLE_DIGITS + 1
