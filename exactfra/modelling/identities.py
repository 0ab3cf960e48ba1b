"""Turn Gram matrices into explicit squares, and verify the identity that they make by expanding it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import sympy
from flint import fmpq_mpoly_ctx

from ..cones import Coordinate, by_block
from ..linalg.sparse import scaled
from ..scalars.algebraic import common_field
from ..scalars.field import Field
from ..scalars.joining import embed
from ..scalars.notation import radicals
from ..scalars.rational import Number, Real, fast, fast_entries, is_rational, plain
from ..scalars.symbolic import to_sympy
from .completing import TERM_COST, Summand, cost, length, simple_squares
from .expressions import Monomial, Polynomial, spelt
from .monomials import Term

# Another generator is tried up to this degree, and so many of them: each takes a factorisation.
HIGHEST_REWRITTEN_DEGREE, MOST_CANDIDATES = 12, 4


class Square(NamedTuple):
    """weight · root², with a positive weight and a SymPy polynomial.

    In a rational identity the coefficients of the root are integers.
    """

    weight: Real
    root: Any


class Identity(NamedTuple):
    """The squares of each term that has them, and the multiplier of each other term."""

    squares: tuple[tuple[Square, ...], ...]
    multipliers: tuple[Any, ...]
    #: All their irrational numbers are written by the generator of this field.
    field: Field | None


@dataclass(frozen=True)
class Decomposition:
    """An identity in the bases of its terms: the squares or else the multiplier of each, by its number."""

    squares: dict[int, list[Summand]]
    multipliers: dict[int, dict[int, Number]]

    @staticmethod
    def of(point: Mapping[Coordinate, Any], terms: Sequence[Term]) -> Decomposition:
        """From semidefinite Gram matrices and free coefficients."""
        blocks, result = by_block(fast_entries(point)), Decomposition({}, {})
        for block, term in enumerate(terms):
            entries = {(i, j): value for (_, i, j), value in blocks.get(block, {}).items()}
            if term.squared:
                result.squares[block] = simple_squares(entries)
            else:
                result.multipliers[block] = {i: value for (i, _), value in entries.items()}
        return result

    def numbers(self) -> Iterator[Number]:
        for group in self.squares.values():
            for square in group:
                yield from (square.weight, *square.line.values())
        for multiplier in self.multipliers.values():
            yield from multiplier.values()

    def cost(self) -> tuple[bool, int]:
        """How hard it is to read. Any rational identity comes before any other."""
        coefficients = [value for multiplier in self.multipliers.values() for value in multiplier.values()]
        bits = sum(map(cost, self.squares.values())) + sum(TERM_COST + length(a) for a in coefficients)
        return not all(map(is_rational, self.numbers())), bits


def identity(
    target: Polynomial,
    terms: Sequence[Term],
    parts: Decomposition,
    symbols: Sequence[Any],
    landmarks: Iterable[Real] = (),
) -> Identity:
    """The identity target = Σ terms in SymPy, once it has been verified.

    `landmarks` are numbers such as a minimiser, in whose powers it may be shorter.
    """
    field = _simplest_field([*parts.numbers(), *target.values()], [*landmarks, *target.values()])
    if not _holds(target, terms, parts, len(symbols)):
        raise AssertionError("a checked Gram matrix does not expand to its polynomial")

    def on_basis(line: Mapping[int, Number], basis: Sequence[Monomial]) -> Any:
        return spelt({basis[i]: plain(value) for i, value in line.items()}, symbols, field)

    def root(line: Mapping[int, Number], basis: Sequence[Monomial]) -> Any:
        """With a positive sign at the term that SymPy prints first."""
        sign = 1 if line[max(line, key=basis.__getitem__)] > 0 else -1
        return on_basis(scaled(line, sign), basis)

    squares = tuple(
        tuple(
            Square(plain(within(square.weight, field)), root(square.line, terms[block].basis))
            for square in group
        )
        for block, group in sorted(parts.squares.items())
    )
    multipliers = tuple(
        on_basis(line, terms[block].basis) for block, line in sorted(parts.multipliers.items())
    )
    return Identity(squares, multipliers, field)


def _simplest_field(numbers: Sequence[Any], candidates: Iterable[Any]) -> Field | None:
    """The field of these numbers, by its own generator or by the candidate in which they are shortest."""
    field = common_field(numbers)
    if field is None or field.degree > HIGHEST_REWRITTEN_DEGREE or radicals(field.generator):
        return field
    irrational = dict.fromkeys(number for number in candidates if not is_rational(number))
    others = (number.own_field() for number in islice(irrational, MOST_CANDIDATES))
    same = [other for other in others if other.degree == field.degree and embed(field, other)]
    return min([field, *same], key=lambda own: sum(length(within(value, own)) for value in numbers))


def _number(value: Real | Number, field: Field | None) -> Any:
    return to_sympy(plain(value), field)


def within(value: Number, field: Field | None) -> Number:
    """A number in the field of all the numbers, so that SymPy writes it by the same generator."""
    return field.element(field.coefficients(value)) if field else value


def _holds(target: Polynomial, terms: Sequence[Term], parts: Decomposition, count: int) -> bool:
    """Expand, with the generator of the field as a further variable that is reduced at the end."""
    given = [
        value for polynomial in (target, *(term.factor for term in terms)) for value in polynomial.values()
    ]
    field = common_field([*given, *parts.numbers()])
    ring, one = fmpq_mpoly_ctx.get(("x", count + 1), "lex"), (0,) * count

    def lifted(polynomial: Mapping[Monomial, Real | Number]) -> Any:
        return ring.from_dict(
            {
                (power, *monomial): fast(coefficient)
                for monomial, value in polynomial.items()
                for power, coefficient in enumerate(field.coefficients(value) if field else [value])
                if coefficient
            }
        )

    def on_basis(line: Mapping[int, Number], block: int) -> Any:
        return lifted({terms[block].basis[i]: value for i, value in line.items()})

    rest = lifted(target)
    for block, group in parts.squares.items():
        if any(square.weight <= 0 for square in group):
            return False
        summands = (lifted({one: square.weight}) * on_basis(square.line, block) ** 2 for square in group)
        rest -= sum(summands, lifted({})) * lifted(terms[block].factor)
    for block, line in parts.multipliers.items():
        rest -= on_basis(line, block) * lifted(terms[block].factor)
    if field:
        rest %= ring.from_dict(
            {(power, *one): value for power, value in enumerate(field.polynomial) if value}
        )
    return bool(rest == 0)


def written(squares: Sequence[Square]) -> Any:
    """Σ weight · root² in SymPy, kept as it stands."""
    powers = ((_number(weight, getattr(weight, "field", None)), root**2) for weight, root in squares)
    return unevaluated_sum([unevaluated_product(weight, power) for weight, power in powers])


def unevaluated_product(first: Any, second: Any) -> Any:
    return first * second if {first, second} & {0, 1} else sympy.Mul(first, second, evaluate=False)


def unevaluated_sum(parts: Sequence[Any]) -> Any:
    return sympy.Add(*(part for part in parts if part != 0), evaluate=False)
