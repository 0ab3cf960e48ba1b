"""Turn Gram matrices into explicit squares, and verify the identity that they make by expanding it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sympy
from flint import fmpq_mpoly_ctx

from ..cones import Coordinate, by_block
from ..linalg.sparse import primitive
from ..scalars.rational import Number, Rational, fast_entries, plain
from ..scalars.symbolic import to_sympy
from .completing import complete_squares
from .expressions import Polynomial
from .monomials import Term


class Square(NamedTuple):
    """weight · root², with a positive rational weight and a SymPy polynomial with integer coefficients."""

    weight: Rational
    root: Any


class Identity(NamedTuple):
    """The squares of each term that has them, and the multiplier of each other term."""

    squares: tuple[tuple[Square, ...], ...]
    multipliers: tuple[Any, ...]


def identity(
    target: Polynomial, terms: Sequence[Term], point: Mapping[Coordinate, Rational], symbols: Sequence[Any]
) -> Identity:
    """The identity target = Σ terms that a feasible point stands for."""
    ring = fmpq_mpoly_ctx.get(("x", len(symbols)), "lex")
    blocks, squares, multipliers = by_block(fast_entries(point)), [], []
    rest = ring.from_dict(fast_entries(target))
    for block, term in enumerate(terms):
        entries = blocks.get(block, {})
        if term.squared:
            roots = [
                (weight, ring.from_dict({term.basis[i]: value for i, value in line.items()}))
                for weight, line in _integer_squares(entries)
            ]
            multiplier = sum((root * root * weight for weight, root in roots), ring.from_dict({}))
            squares.append(tuple(Square(plain(weight), _expression(root, symbols)) for weight, root in roots))
        else:
            multiplier = ring.from_dict({term.basis[i]: value for (_, i, _), value in entries.items()})
            multipliers.append(_expression(multiplier, symbols))
        rest -= multiplier * ring.from_dict(fast_entries(term.factor))
    if rest or any(square.weight <= 0 for group in squares for square in group):
        raise AssertionError("a checked Gram matrix does not expand to its polynomial")
    return Identity(tuple(squares), tuple(multipliers))


def _integer_squares(entries: Mapping[Coordinate, Number]) -> Iterator[tuple[Number, dict[int, int]]]:
    """X = Σ d·llᵀ for a semidefinite X, with integer vectors l."""
    for weight, line in complete_squares({(i, j): value for (_, i, j), value in entries.items()}):
        integers, factor = primitive(line)
        yield weight / factor**2, integers


def _expression(polynomial: Any, symbols: Sequence[Any]) -> Any:
    return sympy.Add(
        *(
            sympy.Mul(to_sympy(value), *(symbol ** int(power) for symbol, power in zip(symbols, monomial)))
            for monomial, value in polynomial.terms()
        )
    )


def written(squares: Sequence[Square]) -> Any:
    """Σ weight · root² in SymPy, kept as it stands."""
    powers = ((to_sympy(weight), root**2) for weight, root in squares)
    return unevaluated_sum([unevaluated_product(weight, power) for weight, power in powers])


def unevaluated_product(first: Any, second: Any) -> Any:
    return first * second if {first, second} & {0, 1} else sympy.Mul(first, second, evaluate=False)


def unevaluated_sum(parts: Sequence[Any]) -> Any:
    return sympy.Add(*(part for part in parts if part != 0), evaluate=False)
