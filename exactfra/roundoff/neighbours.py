"""The simple number beside a rounded one: a fraction, a short decimal or (p + q√d)/r."""

import math
from collections.abc import Callable, Collection, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpz, fmpz_mat

from ..problem import Problem
from ..scalars.algebraic import positive_root
from ..scalars.rational import Rational, Real, plain, to_float
from .suspects import numbers

# A decimal is simple only if its last place is this many times the tolerance: some longer one is always near.
_DECIMAL_MARGIN = 1000
# About so many times abc quadratics ax² + bx + c are as simple as a given one.
_QUADRATICS = 100
# A double is this much closer to its root than the tolerance demands, which shows longer coefficients.
_CLOSER = 1000
# Each independent square root doubles the degree of the field, and all the work in it grows with that.
_MOST_ROOTS = 4

#: A numerator and a denominator, which hash far faster than their Fraction.
Ratio: TypeAlias = tuple[int, int]


class Match(NamedTuple):
    """`new` = `whole` + `multiple`·√`radicand`. So simple and so close a match has this `chance`."""

    chance: float
    whole: Rational
    multiple: Rational = 0
    radicand: int = 1

    @property
    def new(self) -> Real:
        if not self.multiple:
            return self.whole
        value: Real = self.whole + self.multiple * plain(positive_root(self.radicand, 2))
        return value


def candidates(values: Iterable[Real], tolerance: Rational) -> list[Ratio]:
    """The distinct numbers that could move. One with a small denominator is never close enough to another."""
    least = int(1 / _allowed_chance(tolerance))
    ratios = (value.as_integer_ratio() for value in values if isinstance(value, Fraction))
    return [ratio for ratio in dict.fromkeys(ratios) if ratio[1] >= least]


def moves(
    problem: Problem, ratios: Collection[Ratio], count: int, tolerance: Rational, roots: bool = True
) -> dict[Ratio, Real]:
    """Where each of these numbers goes, if it moves. `count` numbers had the chance of a match."""
    found = _accepted(problem, ratios, count, tolerance, _rational_match)
    if roots:
        rest = [ratio for ratio in ratios if ratio not in found]
        irrational = _accepted(problem, rest, count, tolerance, _root_match)
        if _independent_count({match.radicand for match in irrational.values()}) <= _MOST_ROOTS:
            found |= irrational
    return {ratio: match.new for ratio, match in found.items()}


def has_neighbour(value: Real, tolerance: Rational) -> bool:
    """Whether this number would move if it were the only one."""
    finders = (_rational_match, _root_match)
    return any(find(*ratio, tolerance) for ratio in candidates([value], tolerance) for find in finders)


def _allowed_chance(tolerance: Rational) -> float:
    """The share of the moves that may be due to chance. Whoever widens the tolerance accepts more."""
    return min(max(1e-5, 1000 * to_float(tolerance)), 1e-2)


def _accepted(
    problem: Problem,
    ratios: Iterable[Ratio],
    count: int,
    tolerance: Rational,
    find: Callable[[int, int, Rational], Match | None],
) -> dict[Ratio, Match]:
    """By the rule of Benjamini and Hochberg: many matches vouch for each other, and a lone one among many
    numbers must be very close.
    """
    matches = sorted((match, ratio) for ratio in ratios if (match := find(*ratio, tolerance)))
    if matches and all(-1 < value < 1 for value in numbers(problem)):
        # Data that are small throughout are not all noise.
        reach = tolerance * max(max(numbers(problem)), -min(numbers(problem)))
        matches = [(match, ratio) for match, ratio in matches if abs(Fraction(*ratio) - match.new) <= reach]
    allowed = _allowed_chance(tolerance)
    significant = (k for k, (match, _) in enumerate(matches, 1) if match.chance * count <= allowed * k)
    return {ratio: match for match, ratio in matches[: max(significant, default=0)]}


def _rational_match(top: int, bottom: int, tolerance: Rational) -> Match | None:
    """The simplest fraction or decimal within reach."""
    near, far = tolerance.as_integer_ratio()
    reach, found = near * max(bottom, abs(top)), []
    # Fractions with denominators up to q are about 1/q² apart. The nearest ones are the convergents.
    p, q, last_p, last_q, rest, divisor = 1, 0, 0, 1, top, bottom
    while divisor:
        whole, rest, divisor = rest // divisor, divisor, rest % divisor
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        if divisor * far <= reach * q:  # divisor = |top·q − p·bottom|
            found += [(divisor * q, p, q)] if divisor else []
            break
    # Decimals with d places are 10^−d apart. One that the tolerance always reaches is not simple.
    q = 1
    while q * near * _DECIMAL_MARGIN <= far and q < min(bottom, 10**15):
        p = (2 * top * q + bottom) // (2 * bottom)
        if (gap := abs(top * q - p * bottom)) * far <= reach * q:
            found += [(gap, p, q)] if gap else []
            break
        q *= 10
    if not found:
        return None
    gap, p, q = min(found)
    chance = to_float(Fraction(gap, bottom))
    return Match(chance, plain(Fraction(p, q))) if chance <= _allowed_chance(tolerance) else None


def _root_match(top: int, bottom: int, tolerance: Rational) -> Match | None:
    """An irrational root within reach, of the quadratic with the smallest coefficients (by LLL)."""
    if not tolerance:
        return None
    powers = (top * top, top * bottom, bottom * bottom)
    for closer in (1, _CLOSER):
        weight = closer * tolerance.denominator // tolerance.numerator
        lattice = [[i == 0, i == 1, i == 2, power * weight // max(powers)] for i, power in enumerate(powers)]
        a, b, c, _ = map(int, fmpz_mat([list(map(int, row)) for row in lattice]).lll().tolist()[0])
        height, slope = a * powers[0] + b * powers[1] + c * powers[2], 2 * a * top + b * bottom
        discriminant = b * b - 4 * a * c
        if not slope or discriminant <= 0 or math.isqrt(discriminant) ** 2 == discriminant:
            continue
        # Newton's step, height / (slope·bottom), is the distance to the root.
        chance = to_float(Fraction(abs(_QUADRATICS * a * (abs(b) + 1) * c * height), abs(slope * top)))
        if chance > _allowed_chance(tolerance):
            continue
        radicand = math.prod(int(prime) for prime, power in fmpz(discriminant).factor() if power % 2)
        multiple = Fraction(math.isqrt(discriminant // radicand), 2 * a if slope > 0 else -2 * a)
        match, value = Match(chance, Fraction(-b, 2 * a), multiple, radicand), Fraction(top, bottom)
        if abs(value - match.new) <= tolerance * max(Fraction(1), abs(value)):
            return match
    return None


def _independent_count(radicands: Iterable[int]) -> int:
    """How many square roots generate those of these square-free numbers; more than the limit if too many."""
    products = {1}
    for radicand in radicands:
        if len(products) <= 2**_MOST_ROOTS:
            products |= {radicand * other // math.gcd(radicand, other) ** 2 for other in products}
    return len(products).bit_length() - 1
