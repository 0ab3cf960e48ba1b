"""Vectors of long fractions over one denominator.

A sum of two such fractions costs a greatest common divisor, which is some fifty times slower than the sum of
their numerators. So long computations carry the numerators, and divide once at the end.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, cast

from flint import fmpq, fmpz

from ..scalars.rational import (
    FlintRational,
    Key,
    Number,
    Real,
    coprime,
    divide,
    fast_entries,
    is_rational,
    plain_entries,
)
from .sparse import add_multiple, combine, dot, has_irrational

# Fractions that are shorter than this add up as fast as they are.
LONG_BITS = 256
# A common denominator that is this many times longer than each of its own would slow a vector down.
MOST_GROWTH = 4
# So many numerators share one greatest common divisor with a long denominator.
GROUP = 24


@dataclass(frozen=True)
class Scaled(Generic[Key]):
    """The vector `entries` / `denominator`. The denominator is a positive integer; entries may be fractions.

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

    @staticmethod
    def whole(vector: Mapping[Key, Any]) -> Scaled[Key]:
        """In Python's integers, unless some entries are irrational, or the denominators share too little.

        The vector has nonzero numbers of either kind. If they are integers already, it is not copied.
        """
        types = set(map(type, vector.values()))
        if types <= {int}:
            return Scaled(cast("dict[Key, Number]", vector))
        if types <= {int, Fraction}:
            ratios = [value.as_integer_ratio() for value in vector.values()]
        elif types <= {int, fmpq}:
            ratios = [(v, 1) if type(v) is int else (int(v.p), int(v.q)) for v in vector.values()]
        else:
            return Scaled(fast_entries(vector))
        denominators = {bottom for _, bottom in ratios}
        common, most_bits = 1, LONG_BITS + MOST_GROWTH * max(denominators).bit_length()
        for denominator in denominators:
            if (common := math.lcm(common, denominator)).bit_length() > most_bits:
                return Scaled(fast_entries(vector))
        cofactors = {denominator: common // denominator for denominator in denominators}
        return Scaled(dict(zip(vector, [top * cofactors[bottom] for top, bottom in ratios])), common)

    def divided(self) -> dict[Key, Number]:
        if self.denominator == 1:
            return self.entries
        return {key: divide(value, self.denominator) for key, value in self.entries.items()}

    def plain(self) -> dict[Key, Real]:
        """The same as `divided`, in public numbers.

        Most long numerators share little with the denominator. One divisor of their product bounds it for a
        whole group of them.
        """
        unit = fmpz(self.denominator)
        if unit.bit_length() < LONG_BITS or has_irrational(self.entries):
            return plain_entries(self.divided())
        result: dict[Key, Real] = {}
        keys = list(self.entries)
        for start in range(0, len(keys), GROUP):
            group = [(key, fmpq(self.entries[key])) for key in keys[start : start + GROUP]]
            product = fmpz(1)
            for _, value in group:
                product = product * value.p % unit
            shared = unit.gcd(product)
            for key, value in group:
                common = shared.gcd(value.p)
                top, bottom = int(value.p // common), int(unit // common * value.q)
                result[key] = top if bottom == 1 else coprime(top, bottom)
        return result

    def part(self, keys: Iterable[Key]) -> Scaled[Key]:
        return Scaled({key: self.entries[key] for key in keys if key in self.entries}, self.denominator)

    def moved(self, direction: Scaled[Key], key: Key, target: Number) -> Scaled[Key]:
        """This vector plus the multiple of a direction that brings one entry to a target."""
        if not (miss := target * self.denominator - self.entries.get(key, 0)):
            return self
        step = divide(miss, direction.entries[key])
        if not is_rational(step) or has_irrational(self.entries) or has_irrational(direction.entries):
            return Scaled(combine({0: 1, 1: step}, [self.entries, direction.entries]), self.denominator)
        if self.denominator == direction.denominator == 1:
            entries = dict(self.entries)
            add_multiple(entries, step, direction.entries)
            return Scaled(entries)
        entries = combine({0: step.denominator, 1: step.numerator}, [self.entries, direction.entries])
        common = unit = fmpz(self.denominator * step.denominator)
        for value in cast("Iterable[FlintRational]", entries.values()):
            if value.numerator % common:
                common = common.gcd(value.numerator)
        return Scaled({k: divide(value, common) for k, value in entries.items()}, unit // common)

    def dot(self, other: Mapping[Key, Number]) -> Number:
        return divide(dot(self.entries, other), self.denominator)
