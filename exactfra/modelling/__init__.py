"""Problems from Python objects: arrays, SymPy expressions, CVXPY problems and polynomials."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..problem import Form, Problem
from ..scalars.origins import Origins, recording
from .sources import as_read

__all__ = ["model"]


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
    symbolic = _given(equalities=equalities, inequalities=inequalities, variables=variables)
    arrays = _given(A=A, b=b, c=c, cones=cones, form=form)
    with recording() as origins:
        problem = _read(constraints, symbolic, objectives, arrays, relax_integers, origins)
    return as_read(problem, str(name), origins, snap)


def _read(
    constraints: Any,
    symbolic: dict[str, Any],
    objectives: dict[str, Any],
    arrays: dict[str, Any],
    relax_integers: bool,
    origins: Origins,
) -> Problem:
    """Each dict holds the keyword arguments of one kind that were given.

    `origins` fills as the numbers are read.
    """
    if _is_from("picos", constraints):
        raise InputError(
            "this is a PICOS model, which is not read directly. State it in CVXPY or SymPy, or write it out "
            'with problem.write_to_file("model.dat-s") and use exactfra.read; that file always minimises, '
            "so a maximum changes its sign"
        )
    if _is_from("cvxpy", constraints):
        from .convex.reader import from_cvxpy

        _require_alone(symbolic | objectives | arrays, "a CVXPY problem")
        return from_cvxpy(constraints, relax_integers)
    if constraints is not None or symbolic or objectives:
        from .symbolic import from_sympy

        _require_alone(arrays, "a SymPy model")
        sense, *others = objectives or ["minimise"]
        _require_alone(others, sense)
        objective, upwards = objectives.get(sense, 0), sense.startswith("max")
        constraints = () if constraints is None else constraints
        return from_sympy(constraints, objective, upwards, origins, **symbolic)
    if arrays:
        from .arrays import from_arrays

        return from_arrays(origins, **arrays)
    raise InputError("no model was given; pass a CVXPY problem, SymPy constraints, or A=, b= and cones=")


def _given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def _is_from(package: str, value: Any) -> bool:
    return any(base.__module__.startswith(f"{package}.") for base in type(value).__mro__)


def _require_alone(others: Iterable[str], what: str) -> None:
    for other in others:
        raise InputError(f"{other}= does not go with {what}; leave one of the two out")
