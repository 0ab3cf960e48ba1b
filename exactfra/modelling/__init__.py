"""Problems from Python objects: arrays, SymPy expressions, CVXPY problems and polynomials."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..formats.snapping import noticed, snapped
from ..problem import Form, Problem

__all__ = ["model"]

_NUMBERS = "Python values; each binary float as the short fraction or decimal that rounds to it"


def model(
    constraints: Any = None,
    *,
    equalities: Any = None,
    inequalities: Any = None,
    minimise: Any = None,
    maximise: Any = None,
    minimize: Any = None,
    maximize: Any = None,
    variables: Any = None,
    A: Any = None,
    b: Any = None,
    c: Any = None,
    cones: Any = None,
    form: Form | None = None,
    relax_integers: bool = False,
    snap: Any = False,
    name: str = "model",
) -> Problem:
    """The exact problem whose primal side is this model, given in one of three ways.

    - `constraints` is a `cvxpy.Problem`.
    - In SymPy: `constraints` is a matrix that is to be semidefinite, or a list of such matrices and
      relations. `equalities`, `inequalities`, `variables` and `minimise` or `maximise` go with it.
      `minimize` and `maximize` are the same as those two.
    - As arrays: `A`, `b`, `c` and `cones`, with the `form` "equality" (the default) or "inequality".

    `snap` is True or a tolerance, to move numbers that look like round-off to the simple ones beside them.

    >>> from sympy import Matrix, symbols
    >>> x, y = symbols("x y")
    >>> model(Matrix([[x, y], [y, 0]]), inequalities=[x <= 1]).cones
    (Nonnegative(1), PSD(2))
    >>> model(A=[[[1, "1/3"], ["1/3", 0]]], b=[0.1]).b
    (Fraction(1, 10),)
    """
    objectives = _given(minimise=minimise, minimize=minimize, maximise=maximise, maximize=maximize)
    symbolic = _given(equalities=equalities, inequalities=inequalities, variables=variables) | objectives
    arrays = _given(A=A, b=b, c=c, cones=cones, form=form)
    if _is_from("picos", constraints):
        raise InputError(
            "this is a PICOS model, which is not read directly; write it out with "
            'problem.write_to_file("model.cbf") and use exactfra.read, or state it in CVXPY or SymPy'
        )
    if _is_from("cvxpy", constraints):
        from .convex.reader import from_cvxpy

        _require_alone(symbolic | arrays, "a CVXPY problem")
        problem = from_cvxpy(constraints, relax_integers)
    elif constraints is not None or symbolic:
        from .symbolic import from_sympy

        _require_alone(arrays, "a SymPy model")
        sense, *others = objectives or ["minimise"]
        _require_alone(others, sense)
        constraints, equalities, inequalities = (
            () if group is None else group for group in (constraints, equalities, inequalities)
        )
        objective, upwards = objectives.get(sense, 0), sense.startswith("max")
        problem = from_sympy(constraints, equalities, inequalities, objective, upwards, variables)
    elif arrays:
        from .arrays import from_arrays

        problem = from_arrays(A, b, c, cones, form or "equality")
    else:
        raise InputError("no model was given; pass a CVXPY problem, SymPy constraints, or A=, b= and cones=")
    problem = problem._with(source=replace(problem.source, name=str(name), numbers=_NUMBERS))
    return noticed(problem) if snap is False or snap is None else snapped(problem, snap)


def _given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def _is_from(package: str, value: Any) -> bool:
    return any(base.__module__.startswith(f"{package}.") for base in type(value).__mro__)


def _require_alone(others: Iterable[str], what: str) -> None:
    for other in others:
        raise InputError(f"{other}= does not go with {what}; leave one of the two out")
