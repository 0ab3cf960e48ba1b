"""Write a linear program as free MPS, in the columns of fixed MPS wherever names and numbers fit them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..cones import Coordinate, all_coordinates
from ..problem import Labels, Problem
from ..scalars.rational import Real, plain
from .mps import DOUBTFUL
from .mps_lines import KEYWORDS
from .scaling import DECIMALS, decimal, multiplier, quotient, rounded, times, without_offset

_NAME = re.compile(r"[A-Za-z0-9_.][!-~]*")


@dataclass(frozen=True)
class _Constraint:
    """Σ coefficients[j] · variable j ≤ right, or = right."""

    name: str
    is_equation: bool
    coefficients: dict[int, Real]
    right: Real


def write(problem: Problem, warnings: list[str]) -> str:
    """A problem whose blocks are polyhedral."""
    if not DECIMALS.holds(problem.offset) and any(problem.b):
        problem = without_offset(problem, DECIMALS, warnings, of_x=problem.form == "equality")
    labels = problem.labels if problem.source.side == "primal" else Labels()
    names, costs, constraints = (_of_equalities if problem.form == "equality" else _of_inequalities)(
        problem, labels
    )
    if (t := multiplier(costs.values(), DECIMALS)) != 1:
        warnings.append(f"to keep the objective exact, the file's variables are the problem's divided by {t}")
    constraints = [_fitted(replace(each, right=quotient(each.right, t))) for each in constraints]
    bounds = _take_bounds(constraints)
    vectors: list[dict[Any, Real]] = [{**each.coefficients, None: each.right} for each in constraints]
    objective, *rows = rounded([{**times(costs, t), None: -problem.offset}, *vectors], DECIMALS, warnings)

    names = _usable(names, "X")
    row_names = _usable(["OBJ", *(each.name.removeprefix("row ") for each in constraints)], "R")
    entries: dict[Any, list[tuple[str, Real]]] = {j: [] for j in (*range(len(names)), None)}
    for name, row in zip(row_names, (objective, *rows)):
        for j, value in row.items():
            entries[j] += [(name, value)] if value else []
    lines = ["NAME", *([] if problem.minimises else ["OBJSENSE", "    MAX"]), "ROWS", f" N  {row_names[0]}"]
    lines += [
        f" {'E' if each.is_equation else 'L'}  {name}" for each, name in zip(constraints, row_names[1:])
    ]
    lines.append("COLUMNS")
    for j, name in enumerate(names):
        lines += [_card("", name, *entry) for entry in entries[j] or [(row_names[0], 0)]]
    lines += ["RHS", *(_card("", "RHS", *entry) for entry in entries[None]), "BOUNDS"]
    for j, name in enumerate(names):
        lines += _bound_cards(name, bounds.get(j, {}))
    return "\n".join([*lines, "ENDATA", ""])


def _index_name(labels: Labels, key: Coordinate) -> str:
    return labels.indices[key[0]][key[1]] if labels.indices and labels.indices[key[0]] else ""


def _of_equalities(problem: Problem, labels: Labels) -> tuple[list[str], dict[int, Real], list[_Constraint]]:
    """The names of the variables, their costs, and the constraints."""
    column = {key: j for j, key in enumerate(all_coordinates(problem.cones))}
    constraints = [
        _Constraint(name, True, {column[key]: value for key, value in row.items()}, right)
        for name, row, right in zip(labels.rows or [""] * len(problem.A), problem.A, problem.b)
    ]
    for key, j in column.items():
        if (kind := problem.cones[key[0]].kind) != "free":
            constraints.append(_Constraint("", kind == "zero", {j: 1 if kind == "zero" else -1}, 0))
    costs = {column[key]: problem.sign * value for key, value in problem.c.items()}
    return [_index_name(labels, key) for key in column], costs, constraints


def _of_inequalities(
    problem: Problem, labels: Labels
) -> tuple[list[str], dict[int, Real], list[_Constraint]]:
    constraints = {
        key: _Constraint(
            _index_name(labels, key), problem.cones[key[0]].kind == "zero", {}, problem.c.get(key, 0)
        )
        for key in all_coordinates(problem.cones)
    }
    for j, vector in enumerate(problem.A):
        for key, value in vector.items():
            constraints[key].coefficients[j] = value
    costs = {j: problem.sign * value for j, value in enumerate(problem.b)}
    binding = [each for key, each in constraints.items() if problem.cones[key[0]].kind != "free"]
    return list(labels.rows or [""] * len(problem.A)), costs, binding


def _fitted(constraint: _Constraint) -> _Constraint:
    """A multiple of the constraint in decimals, whose right side no reader takes for infinite."""
    factor = multiplier([*constraint.coefficients.values(), constraint.right], DECIMALS)
    while not -DOUBTFUL < factor * constraint.right < DOUBTFUL:
        factor = Fraction(factor) / DOUBTFUL
    return replace(
        constraint,
        coefficients=times(constraint.coefficients, factor),
        right=plain(factor * constraint.right),
    )


def _take_bounds(constraints: list[_Constraint]) -> dict[int, dict[str, Real]]:
    """Remove the last inequalities and the last equations, as far as they read back as bounds in order."""
    bounds: dict[int, dict[str, Real]] = {}
    taken = set()
    for is_equation in (True, False):
        last = None
        for k, each in reversed(
            [pair for pair in enumerate(constraints) if pair[1].is_equation == is_equation]
        ):
            if len(each.coefficients) != 1 or each.name.startswith("row ") or not DECIMALS.holds(each.right):
                break
            ((j, sign),) = each.coefficients.items()
            given = bounds.get(j, {})
            if sign not in ((1,) if is_equation else (1, -1)) or (last and (j, sign) >= last):
                break
            if "FX" in given or sign * each.right in given.values():
                break
            bounds[j] = {**given, "FX" if is_equation else "UP" if sign == 1 else "LO": sign * each.right}
            last = j, sign
            taken.add(k)
    constraints[:] = [each for k, each in enumerate(constraints) if k not in taken]
    return bounds


def _bound_cards(name: str, bounds: dict[str, Real]) -> list[str]:
    if not bounds:
        return [f" FR BND       {name}"]
    cards = [_card(kind, "BND", name, value) for kind, value in sorted(bounds.items())]
    if bounds.keys() == {"UP"}:
        return [f" MI BND       {name}", *cards]
    return [] if bounds == {"LO": 0} else cards


def _card(kind: str, first: str, second: str, value: Real) -> str:
    return f" {kind:2} {first:8}  {second:8}  {decimal(value):>12}"


def _usable(names: Sequence[str], prefix: str) -> list[str]:
    """Distinct names without blanks: the user's where they can be, and otherwise numbered ones."""
    wished = [name.replace(" ", "_") for name in names]
    reserved, used, result = set(wished), set(), []
    for k, name in enumerate(wished, prefix == "X"):
        if name in used or name.upper() in KEYWORDS or not _NAME.fullmatch(name):
            name = f"{prefix}{k}"
            while name in reserved:
                name += "_"
        used.add(name)
        result.append(name)
    return result
