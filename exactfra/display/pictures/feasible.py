"""The feasible set of a model in its own variables, with its constraints, minimal face and optimum."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import cycle

import numpy as np

from ...certificate import Certificate
from ...cones import Cone
from ...problem import Problem, Sparse
from ...tasks.certify import certify
from ...wording import AUXILIARY
from ..document import Name
from .body import Body, place
from .captions import optimal_value, short, verdict
from .shapes import BLUE, FAINT, GOLD, GREEN, GREY, INK, RED, VIOLET, Array, Scene, Shape
from .variables import Variable, is_projection, position
from .window import Reach, Window

# With more constraints than this, their own outlines hide the set.
_CONSTRAINTS = 6
_COLOURS = (GREEN, VIOLET, "#c77c48", "#2aa8b8", "#d066a8", GREY)
# A constraint that is this many times wider than the feasible set does not widen the window.
_WIDER = 8
# A set that spans less than this part of the window is marked by a dot.
_SPECK = 0.01


class FeasibleSet:
    """What is drawn for one certificate. A family of them can share a window."""

    def __init__(self, certificate: Certificate, axes: Sequence[Variable]) -> None:
        self.certificate, self.axes = certificate, axes
        self.body = Body(certificate, axes) if certificate.status == "minimal" else None

    @cached_property
    def constraints(self) -> list[tuple[str, Body]]:
        """The set that each constraint allows by itself."""
        alone = [(name, certify(part)) for name, part in _constraints(self.certificate.problem, self.axes)]
        return [(name, Body(found, self.axes)) for name, found in alone if found.status == "minimal"]

    def reaches(self) -> list[Reach]:
        """What the window has to show."""
        others = [body.reach for _, body in self.constraints]
        bounded = [reach for reach in others if np.isfinite([reach.lower, reach.upper]).all()]
        if self.body is None:
            return _apart(bounded, others)
        own = self.body.reach
        size = np.ptp(own.marks, axis=0).max() or np.inf
        reaches = [own, *(reach for reach in bounded if (reach.upper - reach.lower).max() < _WIDER * size)]
        value = self.certificate.value
        if value and value.point and value.attained:
            best = place(position(self.axes, value.point))
            reaches.append(Reach(best, best, best))
        return reaches

    def scene(self, window: Window) -> Scene:
        shapes = [
            _shape(body, window, colour, Name(name, 32).text, faint=True)
            for (name, body), colour in zip(self.constraints, cycle(_COLOURS))
        ]
        shapes = [shape for shape in shapes if shape.points]
        if self.certificate.status == "infeasible":
            shapes.append(Shape(INK, "no point is feasible"))
        if self.body:
            shapes += [*self._set(self.body, window), *self._points(self.body, window)]
        return Scene(shapes, verdict(self.certificate), window)

    def _set(self, body: Body, window: Window) -> Iterator[Shape]:
        certificate = self.certificate
        strict = certificate.rank == certificate.full_rank
        if not strict and 0 < body.dimension < len(self.axes):
            hull = Body(certificate, self.axes, hull=True)
            yield _shape(hull, window, GOLD, "the span of the minimal face", faint=True)
        label = "the feasible set" + " (projected)" * is_projection(certificate.problem, self.axes)
        reach = body.reach
        if np.any(reach.lower < window.lower) or np.any(reach.upper > window.upper):
            label += ", cut off"
        shape = _shape(body, window, BLUE if strict else GOLD, label, faint=False)
        if np.all(reach.upper - reach.lower < _SPECK * (window.upper - window.lower)):
            shape = Shape(shape.colour, label, dots=[body.centre], width=5)
        yield shape

    def _points(self, body: Body, window: Window) -> Iterator[Shape]:
        certificate, value = self.certificate, self.certificate.value
        if body.dimension:
            strict = certificate.rank == certificate.full_rank
            label = "a strictly feasible point" if strict else "a point inside the minimal face"
            yield Shape(INK, label, dots=[body.centre])
        if value is None:
            return
        best = position(self.axes, value.point) if value.point and value.status != "unbounded" else None
        if best and value.attained is not False and window.holds(place(best)):
            name = "an optimal point" if value.attained else "the best point found"
            label = f"{name}\n({', '.join(map(short, best))})\n{optimal_value(value)}"
            yield Shape(RED, label, dots=[place(best)], width=2.5)
        else:
            yield Shape(RED, optimal_value(value))


def window_for(sets: Sequence[FeasibleSet]) -> Window:
    names = [Name(axis.name, 16).text for axis in sets[0].axes]
    return Window.around(names, [reach for drawn in sets for reach in drawn.reaches()])


def _apart(bounded: Sequence[Reach], constraints: Sequence[Reach]) -> list[Reach]:
    """Without a feasible set, the window holds the bounded constraints and a point of each other one."""
    if not bounded:
        return list(constraints)
    return [*bounded, *(Reach(reach.inside, reach.inside, reach.inside) for reach in constraints)]


def _shape(body: Body, window: Window, colour: str, label: str, faint: bool) -> Shape:
    points = body.outline(window)
    shape = Shape(colour, label, width=1 if faint else 2, opacity=FAINT if faint else 0.5)
    if not len(points):
        return shape
    if body.dimension == 0:
        return replace(shape, dots=list(points), width=3)
    if body.dimension == 1:
        return replace(shape, lines=[points], width=1.2 if faint else 5)
    if body.dimension == 2:
        return replace(shape, polygons=[points], lines=[np.vstack([points, points[:1]])])
    return replace(shape, polygons=list(_facing_out(points)), solid=True, opacity=0.5 if faint else 1)


def _facing_out(triangles: Array) -> Array:
    first, second, third = triangles.transpose(1, 0, 2)
    normals = np.cross(second - first, third - first)
    inwards = (normals * (first - triangles.mean(axis=(0, 1)))).sum(axis=1) < 0
    return np.where(inwards[:, None, None], triangles[:, ::-1], triangles)


def _constraints(problem: Problem, axes: Sequence[Variable]) -> list[tuple[str, Problem]]:
    """Each constraint as a problem of its own, if there are a few and each is one block or one entry."""
    labels = problem.labels
    if problem.form == "equality" or any(name.startswith(AUXILIARY) for name in labels.rows):
        return []
    # Equations that tie other variables to the axes go with every constraint.
    shared = [k for k, cone in enumerate(problem.cones) if cone.is_zero and len(problem.A) > len(axes)]
    parts: list[tuple[str, int, int | None]] = []
    for block, cone in enumerate(problem.cones):
        name = labels.blocks[block] if labels.blocks else f"block {block + 1}"
        if cone.is_polyhedral and not cone.rays:
            own = labels.indices[block] if labels.indices else ()
            entries = range(0 if block in shared or cone.is_free else cone.size)
            parts += [(own[i] if own else f"entry {i + 1} of {name}", block, i) for i in entries]
        else:
            parts.append((name, block, None))
    if not 2 <= len(parts) <= _CONSTRAINTS:
        return []
    if len(axes) == 3:  # a half-space would fill the box
        parts = [(name, block, i) for name, block, i in parts if not problem.cones[block].is_nonnegative]
    return [(name, _alone(problem, shared, block, entry)) for name, block, entry in parts]


def _alone(problem: Problem, shared: Sequence[int], block: int, entry: int | None) -> Problem:
    """The problem with only the shared blocks and one other, or one entry of it."""
    cones: list[Cone] = [problem.cones[k] for k in shared]
    cones.append(problem.cones[block] if entry is None else replace(problem.cones[block], size=1))

    def kept(vector: Sparse) -> Sparse:
        part = {(shared.index(k), i, j): value for (k, i, j), value in vector.items() if k in shared}
        if entry is not None:
            return part | {(len(shared), 0, 0): vector.get((block, entry, entry), 0)}
        return part | {(len(shared), i, j): value for (k, i, j), value in vector.items() if k == block}

    return Problem(cones, list(map(kept, problem.A)), [0] * len(problem.A), kept(problem.c), "inequality")
