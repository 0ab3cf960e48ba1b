"""The variables of a problem, and the directions in which its equations let them move. All is exact."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...arguments import kind_of
from ...certificate import Point
from ...cones import Entries, Face, all_coordinates, dimension, inner
from ...errors import InputError
from ...labels import Labels, find_label, sub
from ...linalg.elimination import Elimination
from ...linalg.sparse import combine, scaled
from ...problem import Problem
from ...scalars.rational import fast_entries
from ...wording import AUXILIARY
from ...wording.names import IMAGINARY, REAL, mirror_name, part_and_whole
from ..notation import SCREEN
from ..space import Space

# Each point of an outline costs one solve in floats, and there are up to two thousand.
_UNKNOWNS, _COORDINATES = 120, 600


@dataclass(frozen=True)
class Variable:
    """`key` is a row of A in inequality form, and a coordinate of x in equality form."""

    key: Any
    name: str


def axes_of(problem: Problem, wanted: Any = None) -> list[Variable]:
    """The variables that are asked for; else all, if they are few; else those that determine the others."""
    _require_small(problem)
    variables = _variables(problem)
    if wanted is not None:
        return _named(variables, wanted)
    if 1 <= len(variables) <= 3:
        return variables
    directions, free = directions_on(problem, problem.whole_face), list[Variable]()
    for variable in variables:
        if len(free) <= 3 and rank_along([*free, variable], directions) > len(free):
            free.append(variable)
    if not 1 <= len(free) <= 3:
        raise InputError(
            f"a feasible set is drawn in one to three variables, and the equations leave "
            f"{'more' if free else 'none'} free; name up to three with variables=[…] to see its projection, "
            "or draw the chain of a certificate with kind='staircase'"
        )
    return free


def is_projection(problem: Problem, axes: Sequence[Variable]) -> bool:
    """Whether some variable of the user's can move while these stay."""
    directions = directions_on(problem, problem.whole_face)
    return rank_along(axes, directions) < rank_along(_variables(problem), directions)


def directions_on(problem: Problem, face: Face) -> list[dict[Any, Any]]:
    """A basis of the changes of the unknowns that keep the equations, and stay in the span of the face."""
    rows = problem.data.rows
    if problem.form == "inequality":
        return Elimination([face.normal(row) for row in rows]).left_kernel()
    units = [face.push({key: 1}) for key in face.coordinates()]
    images = [fast_entries({i: inner(row, unit) for i, row in enumerate(rows)}) for unit in units]
    return [combine(weights, units) for weights in Elimination(images).left_kernel()]


def change_in_cone(problem: Problem, direction: dict[Any, Any]) -> Entries:
    """How the vector that must lie in the cone moves with the unknowns."""
    if problem.form == "equality":
        return direction
    return scaled(combine(direction, problem.data.rows), -1)


def rank_along(axes: Sequence[Variable], directions: Sequence[dict[Any, Any]]) -> int:
    """The dimension that these directions span, as seen on these axes."""
    return Elimination([{a.key: d[a.key] for a in axes if d.get(a.key)} for d in directions]).rank


def position(axes: Sequence[Variable], point: Point) -> list[Any]:
    unknowns: Any = point.s.entries if point.y is None else point.y
    return [unknowns.get(axis.key, 0) for axis in axes]


def _require_small(problem: Problem) -> None:
    size = sum(map(dimension, problem.cones))
    unknowns = size if problem.form == "equality" else len(problem.A)
    if unknowns > _UNKNOWNS or size > _COORDINATES:
        raise InputError(
            f"a feasible set is drawn for up to {_UNKNOWNS} unknowns in {_COORDINATES} dimensions, "
            f"and this has {unknowns:,} and {size:,}; draw the chain of a certificate with kind='staircase'"
        )
    if problem.form == "equality" and any(cone.rays for cone in problem.cones):
        raise InputError("the feasible set in a sum with rays is drawn in inequality form only")


def _variables(problem: Problem) -> list[Variable]:
    """Without those that the modelling layer has added."""
    labels = problem.labels
    if problem.form == "inequality":
        names = labels.rows or [f"y{sub(i + 1)}" for i in range(len(problem.A))]
        variables = [Variable(i, name) for i, name in enumerate(names)]
    else:
        space, variables = Space(problem.cones, Labels(), SCREEN), []
        for block, i, j in all_coordinates(problem.cones):
            own = labels.indices[block] if labels.indices and not problem.cones[block].is_matrix else ()
            variables.append(Variable((block, i, j), own[i] if own else space.entry("x", (block, i, j))))
    return [variable for variable in variables if not variable.name.startswith(AUXILIARY)]


def _named(variables: Sequence[Variable], wanted: Any) -> list[Variable]:
    if not isinstance(wanted, Iterable) or isinstance(wanted, str):
        raise InputError(f"variables is {kind_of(wanted)}; give a list of one to three names or symbols")
    known = {variable.name.replace(" ", ""): variable for variable in variables}
    names = [find_label(known, name) or _label(name, variables).replace(" ", "") for name in wanted]
    if not 1 <= len(set(names)) == len(names) <= 3:
        raise InputError(f"variables has {len(names)} names; give one to three different ones")
    for name in names:
        if name not in known:
            some = ", ".join(variable.name for variable in variables[:12]) + ", …" * (len(variables) > 12)
            raise InputError(f"variables has {name!r}, which the problem does not; it has {some or 'none'}")
    return [known[name] for name in names]


def _label(key: Any, variables: Sequence[Variable]) -> str:
    """The label of an entry in either triangle of a matrix, or of a part such as `cvxpy.real(z)`."""
    labels = {variable.name for variable in variables}
    part, whole = part_and_whole(key)
    # An imaginary part changes its sign across the diagonal, so the mirror entry is another axis.
    if part != IMAGINARY:
        whole = mirror_name(whole, {part_and_whole(label)[1] for label in labels}) or whole
    return whole if part == REAL and whole in labels else part + whole
