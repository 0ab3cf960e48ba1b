"""Exact sums of squares."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice
from math import isqrt
from typing import Any, Literal

import sympy

from ..certificate import Certificate
from ..problem import Labels, Problem
from ..roundoff import Review
from ..running.jobs import run
from ..scalars.origins import recording
from .bounds import lower_bound
from .expressions import (
    Monomial,
    Polynomial,
    expression,
    polynomial,
    spelt,
    text,
    unknowns,
    without_imaginary_round_off,
)
from .gram import gram_matrix, point_of
from .identities import Decomposition, Square, identity, written
from .mirrors import Mends
from .monomials import MAX_ENTRIES, Term, coefficient_rows, graded, names, of_degree, require_modest
from .showing import is_short, latex, named, with_caveats
from .sources import coefficients_as_read, with_source
from .tidying import simple_decompositions

__all__ = ["SumOfSquares", "lower_bound", "sum_of_squares"]


@dataclass(frozen=True, repr=False)
class SumOfSquares:
    """Whether `polynomial` is a sum of real squares. `certificate` is about its Gram matrices."""

    status: Literal["sum of squares", "not a sum of squares", "undecided"]
    polynomial: Any
    squares: tuple[Square, ...]
    certificate: Certificate

    @property
    def caveats(self) -> tuple[str, ...]:
        """Warnings that round-off in the coefficients could overturn this result."""
        return self.certificate.caveats

    def identity(self) -> Any:
        """The SymPy equation polynomial = Σ weight · root², or None if there is none to give."""
        if self.status != "sum of squares":
            return None
        return sympy.Eq(self.polynomial, written(self.squares), evaluate=False)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise TypeError("it is undecided whether this is a sum of squares; look at .status")
        return self.status == "sum of squares"

    def __repr__(self) -> str:
        return with_caveats(self._verdict(), self.caveats)

    def _verdict(self) -> str:
        subject, count = text(self.polynomial), len(self.squares)
        if self.status == "undecided":
            return f"it is undecided whether {subject} is a sum of squares: {self.certificate.reason}"
        if self.status == "not a sum of squares":
            return f"{subject} is not a sum of squares: the certificate shows that it has no Gram matrix"
        if is_short([self.squares]):
            shown = named(self.identity())
            return f"{text(shown.expression.lhs)} = {shown.expression.rhs}{shown.definitions()}"
        return f"{subject} is a sum of {count} square{'s' * (count != 1)}; see .identity()"

    def _repr_latex_(self) -> str | None:
        return latex(self.identity(), self.caveats) if is_short([self.squares]) else None


def sum_of_squares(
    p: Any, *, variables: Any = None, snap: Any = False, time_limit: float | None = None
) -> SumOfSquares:
    """An identity p = Σ dᵢqᵢ² with dᵢ > 0, or a checked proof that there is none.

    The identity is rational if we find such a one, and else over a real number field. Few squares and small
    numbers are preferred. `snap` is as in `model`; `polynomial` then has the moved coefficients.

    >>> from sympy.abc import x, y
    >>> sum_of_squares(2 * x**2 - 4 * x * y + 2 * y**2).squares
    (Square(weight=2, root=x - y),)
    """
    with recording() as origins:
        p = expression(p, "the polynomial")
    symbols = unknowns([p], variables)
    mends = Mends()
    if origins.digits:
        p = without_imaginary_round_off(p, "the polynomial", mends)
    stored = polynomial(p, symbols, "the polynomial")
    (target,), source = coefficients_as_read([stored], origins, snap)
    p = p if target == stored else spelt(target, symbols)
    term = Term({(0,) * len(symbols): 1}, _half_degrees(target, len(symbols)))
    rows = coefficient_rows([term])
    monomials = sorted(rows.keys() | target.keys(), key=graded)
    problem = Problem(
        [term.cone],
        [rows.get(monomial, {}) for monomial in monomials],
        [target.get(monomial, 0) for monomial in monomials],
        labels=Labels(names(monomials, symbols), ("the Gram matrix",), (names(term.basis, symbols),)),
    )
    source = replace(source, notices=(*source.notices, *mends.notices()))
    problem = with_source(problem, source, f"Gram matrices of {text(p)}")
    certificate = run(gram_matrix, problem, time_limit=time_limit, review=Review())
    point = point_of(certificate)
    if point is None:
        refuted = certificate.status == "infeasible"
        return SumOfSquares("not a sum of squares" if refuted else "undecided", p, (), certificate)
    choices = [Decomposition.of(point, [term]), *simple_decompositions(target, [term], certificate.face)]
    found = identity(target, [term], min(choices, key=Decomposition.cost), symbols)
    return SumOfSquares("sum of squares", p, found.squares[0], certificate)


def _half_degrees(target: Polynomial, count: int) -> list[Monomial]:
    """The monomials that a square in the polynomial can have, judged by degrees alone.

    The leading parts of real squares cannot cancel. So each root has at most half the highest degree of the
    sum and at least half its lowest, in all variables together and in each one. Every finer argument, such
    as the Newton polytope, is left to facial reduction, which puts it in the certificate.
    """
    least = [(min(column) + 1) // 2 for column in zip(*target)]
    room = [max(column) // 2 - low for column, low in zip(zip(*target), least)]
    basis = []
    if target and min(room, default=0) >= 0:
        totals = range(max((min(map(sum, target)) + 1) // 2, sum(least)), max(map(sum, target)) // 2 + 1)
        above = (monomial for total in totals for monomial in of_degree(total - sum(least), room))
        basis = [tuple(map(sum, zip(least, rest))) for rest in islice(above, isqrt(2 * MAX_ENTRIES) + 1)]
    require_modest(len(basis) * (len(basis) + 1) // 2, "the degree is too high for this many variables")
    # A cone needs a row, and a monomial too many does no harm.
    return basis or [(0,) * count]
