"""A model in SymPy: matrices that are affine in their symbols, with equalities and inequalities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InputError
from ..problem import Problem, Source
from ..scalars.origins import Origins
from .affine import CONSTANT, Affine, entry_of, twin
from .builder import Builder
from .expressions import (
    MADE_FALSE,
    declared_signs,
    entry_symbol,
    explicit,
    expression,
    is_void,
    listed,
    product_of,
    slack,
    taken_as_real,
    terms,
    text,
    unknowns,
    warn_of_false,
)


@dataclass(frozen=True)
class _Constraint:
    """`entries` is an array of expressions. `name` is for results, and `place` for errors."""

    demand: Literal["zero", "nonnegative", "semidefinite"]
    name: str
    place: str
    entries: Any


def from_sympy(
    constraints: Any,
    objective: Any,
    maximise: bool,
    origins: Origins,
    equalities: Any = (),
    inequalities: Any = (),
    variables: Any = None,
) -> Problem:
    constraints = [constraints] if _is_matrix(constraints) else listed(constraints)
    equalities, inequalities = listed(equalities), listed(inequalities)
    written = [constraints, equalities, inequalities, objective]
    given = list(_constraints(constraints, equalities, inequalities))
    objective = expression(objective, "the objective")
    expressions = [objective, *(entry for item in given for entry in item.entries.flat)]
    symbols = unknowns(expressions, variables)
    builder = Builder(variables=[str(symbol) for symbol in symbols], symbols=_as_given(symbols, written))
    numbers = {symbol: k for k, symbol in enumerate(symbols)}
    signs, notices = declared_signs(symbols)
    for symbol, sign in signs.items():
        builder.nonnegative(f"the bound {symbol} {'≥' if sign > 0 else '≤'} 0", {numbers[symbol]: sign})
    for item in given:
        forms = np.empty(item.entries.shape, object)
        for index, entry in np.ndenumerate(item.entries):
            forms[index] = _affine(entry, numbers, entry_of(item.place, index))
        if item.demand == "nonnegative" and origins.digits:
            forms = builder.rounded_reals(item.name, forms)
        if item.demand == "semidefinite":
            builder.semidefinite(item.name, forms, item.place)
        elif item.demand == "zero" and origins.digits:
            builder.rounded_zeros(item.name, forms)
        else:
            add = builder.zero if item.demand == "zero" else builder.nonnegative
            for index, form in np.ndenumerate(forms):
                add(entry_of(item.name, index), form)
    goal = _affine(objective, numbers, "the objective")
    if origins.digits:
        goal = builder.rounded_reals("the objective", np.array(goal, object)).item()
    warn_of_false(constraints, equalities, inequalities, stacklevel=4)
    return builder.problem(goal, maximise, Source(notices=notices + taken_as_real(expressions)))


def _as_given(symbols: tuple[Any, ...], written: Any) -> tuple[Any, ...]:
    """The unknowns, with the entries of each MatrixSymbol in the place of their stand-ins."""
    if not any(str(symbol).endswith("]") for symbol in symbols):
        return symbols
    own = {entry_symbol(entry): entry for entry in _matrix_entries(written)}
    return tuple(own.get(symbol, symbol) for symbol in symbols)


def _matrix_entries(item: Any) -> Iterator[Any]:
    if isinstance(item, sympy.Basic | sympy.MatrixBase):
        yield from item.atoms(MatrixElement)
        if isinstance(item, sympy.Basic):
            for matrix in item.atoms(sympy.MatrixSymbol):
                yield from matrix.as_explicit() if sympy.Mul(*matrix.shape).is_Integer else ()
    elif isinstance(item, list | tuple | np.ndarray):
        for part in item.flat if isinstance(item, np.ndarray) else item:
            yield from _matrix_entries(part)


def _constraints(
    constraints: list[Any], equalities: list[Any], inequalities: list[Any]
) -> Iterator[_Constraint]:
    for k, item in enumerate(constraints, 1):
        place = f"constraint {k}"
        if is_void(item):
            continue
        if hasattr(item, "is_dcp"):
            raise InputError(f"{place} is from CVXPY; pass the whole cvxpy.Problem to exactfra.model")
        if _is_matrix(item):
            entries = _matrix(item, place)
            if entries.shape[0] != entries.shape[1]:
                raise InputError(
                    f"{place} has shape {entries.shape}, but a semidefinite matrix is square; "
                    "to constrain each entry, pass it among the inequalities or equalities"
                )
            yield _Constraint("semidefinite", place, place, entries)
        elif isinstance(item, bool | sympy.Rel | sympy.logic.boolalg.BooleanAtom):
            yield _relation(item, place, equality=isinstance(item, sympy.Eq))
        else:
            raise InputError(
                f"{place} is {text(item)}; a constraint is a SymPy matrix or a relation such as x >= 0. "
                "For CVXPY pass the whole Problem, and for arrays use A=, b= and cones="
            )
    for word, items in (("equality", equalities), ("inequality", inequalities)):
        for k, item in enumerate(items, 1):
            if not is_void(item):
                yield _relation(item, f"{word} {k}", equality=word == "equality")


def _relation(item: Any, place: str, equality: bool) -> _Constraint:
    demand: Literal["zero", "nonnegative"] = "zero" if equality else "nonnegative"
    if equality and isinstance(item, sympy.Eq) and _is_matrix(item.lhs) and _is_matrix(item.rhs):
        entries = _matrix(item.lhs, place) - _matrix(item.rhs, place)
    elif _is_matrix(item):
        entries = _matrix(item, place)
    else:
        return _Constraint(demand, _name(item, place), place, np.array(slack(item, place, equality), object))
    return _Constraint(demand, place, place, entries.ravel() if 1 in entries.shape else entries)


def _name(item: Any, place: str) -> str:
    """A proof of infeasibility lists these names, so that of a False relation carries the warning."""
    if item is sympy.false:
        return f"{place} ({MADE_FALSE})"
    return f"{place} ({text(item)})" if isinstance(item, sympy.Rel) else place


def _is_matrix(item: Any) -> bool:
    if isinstance(item, list | tuple):
        return bool(item) and all(isinstance(row, list | tuple) and not _is_matrix(row) for row in item)
    return isinstance(item, sympy.MatrixBase | sympy.MatrixExpr) or getattr(item, "ndim", 0) == 2


def _matrix(item: Any, place: str) -> Any:
    if isinstance(item, sympy.MatrixBase | sympy.MatrixExpr):
        item = explicit(item, place).tolist()
    elif not isinstance(item, list | tuple | np.ndarray):
        raise InputError(f"{place} is of type {type(item).__name__}; give a SymPy matrix or a list of rows")
    rows = np.asarray(item) if isinstance(item, np.ndarray) else item
    if len({len(row) for row in rows}) > 1:
        raise InputError(f"the rows of {place} differ in length")
    entries = np.empty((len(rows), len(rows[0]) if len(rows) else 0), object)
    for i, j in np.ndindex(entries.shape):
        entries[i, j] = expression(rows[i][j], entry_of(place, (i, j)))
    return entries


def _affine(value: Any, numbers: Mapping[Any, int], place: str) -> Affine:
    form = {}
    for powers, coefficient in terms(value, place).items():
        if sum(exponent for _, exponent in powers) > 1:
            raise InputError(
                f"{place} has the nonlinear term {text(product_of(powers))}; a model must be affine in its "
                "symbols (exactfra.lasserre relaxes a polynomial problem)"
            )
        key = numbers[product_of(powers)] if powers else CONSTANT
        form[key], form[twin(key)] = coefficient
    return {key: value for key, value in form.items() if value}
