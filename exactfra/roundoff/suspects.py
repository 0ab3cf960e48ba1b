"""The numbers of a problem that look rounded, and by how much each may be off."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ..cones import Coordinate
from ..problem import Problem, Source
from ..scalars.origins import DOUBLE_DIGITS, LONG_DIGITS, Origins, is_short, long_digits
from ..scalars.rational import Number, Real, is_rational, to_float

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


def suspects(problem: Problem) -> list[Suspect]:
    """Every suspect entry of the lifted problem."""
    problem = problem.lifted()
    judge = Judge.of(problem)
    errors = {id(value): error for value in unusual(problem) if (error := judge.error(value))}
    if not errors:
        return []
    found = [
        Suspect(row, key, value, errors[id(value)])
        for row, entries in enumerate((*problem.A, problem.c))
        for key, value in entries.items()
        if id(value) in errors
    ]
    last_column = enumerate((*problem.b, problem.offset))
    return found + [Suspect(row, None, v, errors[id(v)]) for row, v in last_column if id(v) in errors]


@dataclass(frozen=True)
class Judge:
    """Judges the numbers of one problem, in which one of size `speck` or less may stand for 0."""

    origins: Origins | None
    speck: float

    @staticmethod
    def of(problem: Problem) -> "Judge":
        largest = 0.0
        for value in numbers(problem):
            largest = max(largest, abs(to_float(value)))
            if largest >= 1:
                break
        # Data that are small throughout are not all noise.
        return Judge(problem.source.origins, _SPECK * min(largest, 1))

    def error(self, value: Real) -> float:
        """How far a number may be from the one that was meant; 0 if it is not suspect."""
        precision = (self.origins and self.origins.digits) or DOUBLE_DIGITS
        size = abs(to_float(value))
        if not 0 < size < math.inf:
            return 0
        error = self._rounding(value, size, precision)
        if error is None or (self.origins and self.origins.typed and abs(value) in self.origins.typed):
            return 0
        return size if DELIBERATE < size <= self.speck else error

    def _rounding(self, value: Number, size: float, precision: int) -> float | None:
        """The error that its length suggests: 0 for a short decimal, and None if it is surely exact."""
        usual = size * 10.0 ** (1 - precision)
        if not is_rational(value):
            rounded = any(_has_long_decimal_part(part.denominator) for part in value.coefficients())
            return usual if rounded else None
        if is_short(value, precision):
            return None
        top, bottom = abs(value.numerator), value.denominator
        if bottom == 1:
            return usual if top > _WHOLE and _is_printed_double(top) else None
        twos = (bottom & -bottom).bit_length() - 1
        fives = round(math.log(bottom >> twos, 5))
        if 5**fives != bottom >> twos:
            # Arithmetic in a model can make any fraction of a float. In a file it only adds.
            return usual if self.origins or _has_long_decimal_part(bottom) else None
        places = max(twos, fives)
        if math.log10(size) + places < long_digits(precision) - 1:
            return 0
        if not fives:  # cancellation leaves few bits, and so does single precision
            return max(usual, min(2.0**-twos, size * _COARSEST))
        return max(usual, 10.0**-places / 2)


def _has_long_decimal_part(denominator: int) -> bool:
    return math.gcd(denominator, 10 ** (2 * LONG_DIGITS)) >= 10 ** (LONG_DIGITS - 1)


def _is_printed_double(whole: int) -> bool:
    """Whether a large integer has the digits of a double, and then zeros."""
    return LONG_DIGITS <= len(str(whole).rstrip("0")) <= DOUBLE_DIGITS + 1
