"""Arrays of exact numbers whose denominator is one power of two."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .batch import Array
from .integers import doubles, integers, nearest, top_bits

# Doubles are read to this many bits below the largest, so that the small ones keep their digits too.
KEPT_BITS = 120
# So many bits fit in a machine word, and are read several times faster. Python keeps them in two digits.
WORD_BITS = 60


@dataclass(frozen=True)
class Dyadic:
    """whole · 2^exponent."""

    whole: Array
    exponent: int = 0

    @staticmethod
    def of(array: Array, exponent: int, bits: int = KEPT_BITS) -> Dyadic:
        """array · 2^exponent, to so many bits below its largest entry."""
        shift = bits - math.frexp(np.abs(array).max())[1]
        return Dyadic(integers(array, shift), exponent - shift)

    def times(self, exponents: Array) -> Dyadic:
        """This array · 2^exponents."""
        least = int(exponents.min())
        return Dyadic(self.whole << (exponents - least).astype(object), self.exponent + least)

    def __getitem__(self, places: Array) -> Dyadic:
        return Dyadic(self.whole[places], self.exponent)

    def __add__(self, other: Dyadic) -> Dyadic:
        least = min(self.exponent, other.exponent)
        return Dyadic(self.rounded(least).whole + other.rounded(least).whole, least)

    def __sub__(self, other: Dyadic) -> Dyadic:
        return self + Dyadic(-other.whole, other.exponent)

    @property
    def magnitude(self) -> int:
        """The binary logarithm of the largest entry, rounded up."""
        return int(max(self.whole.max(), -self.whole.min())).bit_length() + self.exponent

    def rounded(self, exponent: int) -> Dyadic:
        """To multiples of 2^exponent."""
        dropped = exponent - self.exponent
        if not dropped:
            return self
        return Dyadic(nearest(self.whole, dropped) if dropped > 0 else self.whole << -dropped, exponent)

    def over(self, exponents: int | Array) -> Array:
        """This array / 2^exponents, in doubles."""
        lengths = top_bits(self.whole[:, None])
        return np.ldexp(doubles(self.whole, lengths), lengths + self.exponent - exponents)
