"""Lists of monomials, their names, and the matrices that compare coefficients on them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..cones import PSD, Cone, Coordinate, Free
from ..errors import InputError
from ..labels import sup
from ..scalars.rational import Real
from .expressions import Monomial, Polynomial

# Each entry takes some 200 bytes, so this keeps a relaxation within 2 GiB.
MAX_ENTRIES = 10_000_000


def degree(polynomial: Polynomial) -> int:
    return max(map(sum, polynomial), default=0)


def up_to(count: int, highest: int) -> list[Monomial]:
    """The monomials in `count` variables up to a degree, in the order 1, x, y, x², xy, y² …"""
    return [monomial for total in range(highest + 1) for monomial in of_degree(total, [highest] * count)]


def of_degree(total: int, limits: Sequence[int]) -> Iterator[Monomial]:
    """The monomials of one degree whose exponents stay within `limits`."""
    pending: list[tuple[Monomial, int, int]] = [((), total, sum(limits))]
    while pending:
        start, left, room = pending.pop()
        if left == 0:
            yield start + (0,) * (len(limits) - len(start))
        elif left <= room:
            limit = limits[len(start)]
            exponents = range(max(0, left - room + limit), min(left, limit) + 1)
            pending += [((*start, exponent), left - exponent, room - limit) for exponent in exponents]


def graded(monomial: Monomial) -> tuple[int, list[int]]:
    """The key that sorts as `up_to` does."""
    return sum(monomial), [-exponent for exponent in monomial]


def names(monomials: Sequence[Monomial], symbols: Sequence[Any]) -> tuple[str, ...]:
    """Such as 1, xy and x²y. A dot separates variables whose names are longer than a letter."""
    letters = [str(symbol) for symbol in symbols]
    joint = "" if all(len(letter) == 1 for letter in letters) else "·"

    def power(letter: str, exponent: int) -> str:
        return letter if exponent == 1 else letter + sup(exponent)

    return tuple(joint.join(power(v, e) for v, e in zip(letters, m) if e) or "1" for m in monomials)


@dataclass(frozen=True)
class Term:
    """One summand of an identity: `factor` times uᵀXu with X ⪰ 0, or times zᵀu with z free. u is `basis`."""

    factor: Polynomial
    basis: Sequence[Monomial]
    squared: bool = True

    @property
    def cone(self) -> Cone:
        return (PSD if self.squared else Free)(len(self.basis))


def require_modest(entries: int, advice: str) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(f"the problem would have more than {MAX_ENTRIES:,} entries, the limit; {advice}")


def coefficient_rows(terms: Sequence[Term]) -> dict[Monomial, dict[Coordinate, Real]]:
    """For each monomial that occurs, the functional that gives its coefficient in the sum of the terms."""
    monomials = [monomial for term in terms for monomial in (*term.basis, *term.factor)]
    # Exponents are packed as the digits of an integer, so that a product of monomials is one addition.
    base = 3 * max(map(sum, monomials), default=0) + 1
    weights = [base**k for k in range(len(monomials[0]))] if monomials else []

    def packed(monomial: Monomial) -> int:
        return sum(weight * exponent for weight, exponent in zip(weights, monomial))

    rows: dict[int, dict[Coordinate, Real]] = defaultdict(dict)
    for block, term in enumerate(terms):
        basis = [packed(monomial) for monomial in term.basis]
        for monomial, coefficient in term.factor.items():
            shift = packed(monomial)
            for i, first in enumerate(basis):
                if term.squared:
                    for j in range(i, len(basis)):
                        rows[shift + first + basis[j]][block, i, j] = coefficient
                else:
                    rows[shift + first][block, i, i] = coefficient
    return {tuple(key // weight % base for weight in weights): row for key, row in rows.items()}
