"""Lasserre's relaxation of a polynomial optimisation problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import comb
from numbers import Integral
from typing import Any, Literal

import sympy

from ..errors import InputError
from ..problem import Labels, Problem, Source
from ..scalars.origins import recording
from .expressions import (
    NEVER_HOLDS,
    Polynomial,
    declared_signs,
    explicit,
    expression,
    flattened,
    is_void,
    listed,
    polynomial,
    slack,
    spelt,
    text,
    unknowns,
    warn_of_false,
    without_imaginary_round_off,
)
from .mirrors import Mends
from .monomials import Term, coefficient_rows, degree, names, require_modest, up_to
from .sources import coefficients_as_read, with_source

_BY_ENTRIES = "a matrix among the inequalities is taken as nonnegative in each entry, and not as semidefinite"
#: The notices of a constraint that was probably meant otherwise.
SLIPS = (_BY_ENTRIES, NEVER_HOLDS)


def lasserre(
    objective: Any,
    *,
    inequalities: Any = (),
    equalities: Any = (),
    order: int | None = None,
    form: Literal["sos", "moment"] = "sos",
    variables: Any = None,
    snap: Any = False,
) -> Problem:
    """The relaxation of inf f subject to gᵢ ≥ 0 and hⱼ = 0, whose value is a lower bound on that infimum.

    Form "sos" is sup η with f − η = σ₀ + Σ σᵢgᵢ + Σ λⱼhⱼ, where the σᵢ are sums of squares and no summand
    has a degree above 2 · order. Form "moment" is its dual; its y are the moments. The order defaults to the
    least possible. A constraint is a SymPy relation, or the polynomial gᵢ or hⱼ itself. `snap` is as
    in `model`.

    >>> from sympy.abc import x
    >>> problem = lasserre(x, inequalities=[x >= 0, x**2 >= 1], order=2)
    >>> problem.cones, problem.labels.indices[0]
    ((PSD(3), PSD(2), PSD(2)), ('1', 'x', 'x²'))
    """
    if form not in ("sos", "moment"):
        raise InputError(f"form is {form!r}; it must be 'sos' or 'moment'")
    relaxation = relax(objective, inequalities, equalities, order, variables, snap)
    return relaxation.sos() if form == "sos" else relaxation.moment()


@dataclass(frozen=True)
class Relaxation:
    """The identity objective − η = Σ terms. The first term is σ₀, and each other has its constraint."""

    symbols: Sequence[Any]
    objective: Polynomial
    #: The objective and the constraints in SymPy: as given, unless snapping moved them.
    function: Any
    constraints: Sequence[Any]
    terms: Sequence[Term]
    order: int
    source: Source

    def sos(self) -> Problem:
        return with_source(self._sos(), self.source, f"sum-of-squares relaxation of order {self.order}")

    def _sos(self) -> Problem:
        """The constant coefficient gives η, and each other coefficient an equation."""
        monomials = up_to(len(self.symbols), 2 * self.order)
        rows = coefficient_rows(self.terms)
        return Problem(
            [term.cone for term in self.terms],
            [rows[monomial] for monomial in monomials[1:]],
            [self.objective.get(monomial, 0) for monomial in monomials[1:]],
            rows[monomials[0]],
            sign=-1,
            offset=self.objective.get(monomials[0], 0),
            labels=Labels(
                names(monomials[1:], self.symbols),
                self._block_names("the Gram matrix", "the multiplier of", "the multiplier of"),
                tuple(names(term.basis, self.symbols) for term in self.terms),
            ),
        )

    def moment(self) -> Problem:
        """The dual of `sos`, with y negated to make it the moments."""
        sos = self._sos()
        blocks = self._block_names("the moment matrix", "the localising matrix of", "the moments of")
        indices = list(sos.labels.indices)
        for block, constraint in enumerate(self.constraints, 1):
            if not self.terms[block].squared:
                indices[block] = tuple(f"the moment of {u}·({text(constraint)})" for u in indices[block])
        problem = Problem(
            [cone.dual() for cone in sos.cones],
            [{key: -value for key, value in row.items()} for row in sos.A],
            [-value for value in sos.b],
            sos.c,
            "inequality",
            sign=-1,
            offset=sos.offset,
            labels=Labels(sos.labels.rows, blocks, tuple(indices)),
        )
        return with_source(problem, self.source, f"moment relaxation of order {self.order}")

    def _block_names(self, first: str, inequality: str, equality: str) -> tuple[str, ...]:
        return first, *(
            f"{inequality} {text(constraint)} ≥ 0" if term.squared else f"{equality} {text(constraint)} = 0"
            for term, constraint in zip(self.terms[1:], self.constraints)
        )


def relax(
    objective: Any, inequalities: Any, equalities: Any, order: int | None, variables: Any, snap: Any
) -> Relaxation:
    """Read the arguments of `lasserre`."""
    inequalities, equalities = listed(inequalities), listed(equalities)
    with recording() as origins:
        given = {"the objective": expression(objective, "the objective")}
        for kind, relations in (("inequality", inequalities), ("equality", equalities)):
            for k, relation in enumerate(flattened(relations, f"an {kind}"), 1):
                if not is_void(relation):
                    given[f"{kind} {k}"] = slack(relation, f"{kind} {k}", equality=kind == "equality")
    symbols = unknowns(given.values(), variables)
    signs, notices = declared_signs(symbols)
    if any(map(_looks_semidefinite, inequalities)):
        notices += (_BY_ENTRIES,)
    if any(item is sympy.false for item in (*inequalities, *equalities)):
        notices += (NEVER_HOLDS,)
    warn_of_false(inequalities, equalities, stacklevel=3)
    if origins.digits:
        mends = Mends()
        given = {place: without_imaginary_round_off(value, place, mends) for place, value in given.items()}
        notices += tuple(mends.notices())
    given |= {f"the sign of {symbol}": sign * symbol for symbol, sign in signs.items()}
    given = dict(sorted(given.items(), key=lambda item: item[0].startswith("equality")))
    stored = [polynomial(value, symbols, place) for place, value in given.items()]
    read, source = coefficients_as_read(stored, origins, snap)
    function, *constraints = (
        value if new == old else spelt(new, symbols) for value, old, new in zip(given.values(), stored, read)
    )
    polynomials = dict(zip(given, read))
    order = _order(order, polynomials)

    count, target = len(symbols), polynomials.pop("the objective")
    factors: dict[str, Polynomial] = {"σ₀": {(0,) * count: 1}, **polynomials}
    shapes, entries = [], 0
    for place, factor in factors.items():
        squared, room = not place.startswith("equality"), 2 * order - degree(factor)
        highest = room // 2 if squared else room
        size = comb(count + highest, count)
        entries += max(len(factor), 1) * (comb(size + 1, 2) if squared else size)
        shapes.append((factor, highest, squared))
    require_modest(entries, f"take an order below {order}, or fewer than {count} variables")
    terms = [Term(factor, up_to(count, highest), squared) for factor, highest, squared in shapes]
    return Relaxation(
        symbols,
        target,
        function,
        constraints,
        terms,
        order,
        replace(source, notices=(*source.notices, *notices)),
    )


def _looks_semidefinite(item: Any) -> bool:
    """Whether it is a symmetric matrix, which `model` would take as a matrix inequality."""
    if not getattr(item, "is_Matrix", False):
        return False
    matrix = explicit(item, "an inequality")
    return bool(matrix.rows > 1 and matrix == matrix.T)


def _order(order: Any, polynomials: dict[str, Polynomial]) -> int:
    place = max(polynomials, key=lambda name: degree(polynomials[name]))
    least = (degree(polynomials[place]) + 1) // 2
    if order is None:
        return least
    if not isinstance(order, Integral) or isinstance(order, bool):
        raise InputError(f"order is {order!r}; it must be an integer")
    if int(order) < least:
        raise InputError(
            f"order is {order}, but {place} has degree {degree(polynomials[place])}; take {least} or more"
        )
    return int(order)
