"""Vectors of long fractions over one denominator.

A sum of two such fractions costs a greatest common divisor, which is some fifty times slower than the sum of
their numerators. So long computations carry the numerators, and divide once at the end.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, cast

from flint import fmpq, fmpz

from ..scalars.rational import FlintRational, Key, Number, divide
from .sparse import dot, has_irrational

# Fractions that are shorter than this add up as fast as they are.
LONG_BITS = 256
# A common denominator that is this many times longer than each of its own would slow a vector down.
MOST_GROWTH = 4


@dataclass(frozen=True)
class Scaled(Generic[Key]):
    """The vector `entries` / `denominator`. The entries may still be fractions.

    >>> long = fmpq(1, 3**200)
    >>> scaled = Scaled.of({"x": 2 * long, "y": 3 * long})
    >>> scaled.entries, scaled.divided() == {"x": 2 * long, "y": 3 * long}
    ({'x': 2, 'y': 3}, True)
    """

    entries: dict[Key, Number]
    denominator: Number = 1

    @staticmethod
    def of(vector: Mapping[Key, Number]) -> Scaled[Key]:
        """With whole entries, if the vector has long denominators that have much in common."""
        if has_irrational(vector):
            return Scaled(dict(vector))
        fractions = cast("Mapping[Key, FlintRational]", vector)
        denominators = {value.denominator for value in fractions.values()}
        longest = max((denominator.bit_length() for denominator in denominators), default=0)
        if longest < LONG_BITS:
            return Scaled(dict(vector))
        common = fmpz(1)
        for denominator in denominators:
            if common % denominator:
                common = common.lcm(denominator)
                if common.bit_length() > MOST_GROWTH * longest:
                    return Scaled(dict(vector))
        cofactors = {denominator: common // denominator for denominator in denominators}
        return Scaled({k: fmpq(v.numerator * cofactors[v.denominator]) for k, v in fractions.items()}, common)

    def divided(self) -> dict[Key, Number]:
        if self.denominator == 1:
            return self.entries
        return {key: divide(value, self.denominator) for key, value in self.entries.items()}

    def dot(self, other: Mapping[Key, Number]) -> Number:
        return divide(dot(self.entries, other), self.denominator)
