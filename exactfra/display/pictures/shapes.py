"""What a picture is made of, whether matplotlib or the reader's browser draws it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from .window import Window

Array: TypeAlias = Any

# Each of these can be seen on white and on black.
BLUE, VIOLET, GREEN, RED, GOLD, GREY = "#4a90d9", "#9068c8", "#1e9e6a", "#e0524d", "#f0a30a", "#888888"
#: The colour of the text around the picture.
INK = "currentColor"
#: The opacity of what is only the background of a set.
FAINT = 0.1
#: The first view of a scene in space, in degrees.
ELEVATION, AZIMUTH = 14, -122


@dataclass(frozen=True)
class Tag:
    """A text, centred on a place."""

    place: Array
    text: str


@dataclass(frozen=True)
class Shape:
    """Polygons, lines and dots of one colour. `label` goes in the legend.

    The polygons of a `solid` are triangles that run anticlockwise when they are seen from outside.
    """

    colour: str
    label: str = ""
    polygons: Sequence[Array] = ()
    lines: Sequence[Array] = ()
    dots: Sequence[Array] = ()
    tags: Sequence[Tag] = ()
    width: float = 1.0
    opacity: float = 0.2
    solid: bool = False

    @property
    def points(self) -> list[Array]:
        corners = [point for part in (*self.polygons, *self.lines) for point in part]
        return [*corners, *self.dots, *(tag.place for tag in self.tags)]

    @property
    def key(self) -> str:
        """What stands for it in the legend. A shape with no parts is a remark."""
        if len(self.polygons):
            return "□" if self.opacity <= FAINT else "■"
        if len(self.lines):
            return "■" if self.width > 2 else "—"
        return "●" if len(self.dots) else ""

    def moved(self, move: Callable[[Array], Array]) -> Shape:
        return replace(
            self,
            polygons=[move(polygon) for polygon in self.polygons],
            lines=[move(line) for line in self.lines],
            dots=[move(dot) for dot in self.dots],
            tags=[Tag(move(tag.place), tag.text) for tag in self.tags],
        )


@dataclass(frozen=True)
class Scene:
    """Shapes in the plane or in space, from back to front. With a `window`, their coordinates have names."""

    shapes: Sequence[Shape]
    title: str = ""
    window: Window | None = None

    @property
    def is_flat(self) -> bool:
        if self.window:
            return len(self.window.lower) == 2
        return len(self.shapes[0].points[0]) == 2

    def drawn(self) -> list[Shape]:
        """The shapes at a size of about 1, behind them the axes of the window."""
        if self.window is None:
            return list(self.shapes)
        return [_axes(self.window), *(shape.moved(self.window.to_unit) for shape in self.shapes)]


def _axes(window: Window) -> Shape:
    """A rectangle, or the floor and one upright of a box, with numbers and names along the edges."""
    half, flat = window.proportions, len(window.lower) == 2
    floor = np.array([[-1, -1, -1], [1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, -1, -1]])[:, : len(half)]
    lines, tags = [floor * half], []
    # For each axis: a corner of the edge that carries it, and the way out of the box from there.
    corners = [[-1, -1], [-1, -1]] if flat else [[-1, -1, -1], [-1, -1, -1], [-1, 1, -1]]
    outwards = [[0, -0.7], [-1.3, 0]] if flat else [[0, -1.5, -0.7], [-1.5, 0, -0.7], [-1.6, 1, 0]]
    for axis, name in enumerate(window.names):
        unit, out = np.eye(len(half))[axis], np.array(outwards[axis])
        middle = corners[axis] * half * (1 - unit)
        lines.append(np.array([middle - half * unit, middle + half * unit]))
        upright = axis == len(half) - 1  # its name stands above it, where a long one has room
        tags.append(Tag(middle + 1.12 * half * unit if upright else middle + 0.27 * out, name))
        for value, text in window.ticks(axis):
            place = middle + window.to_unit(np.full(len(half), value)) * unit
            lines.append(np.array([place, place + 0.03 * out]))
            tags.append(Tag(place + 0.12 * out, text))
    return Shape(GREY, lines=lines, tags=tags, width=0.7)


def towards_viewer() -> Array:
    """The rows are the directions right, up and near of the first view."""
    e, a = np.radians([ELEVATION, AZIMUTH])
    right = np.array([-np.sin(a), np.cos(a), 0])
    near = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
    return np.array([right, np.cross(near, right), near])


def extent(shapes: Sequence[Shape]) -> tuple[Array, Array]:
    """The middle of some shapes, and half their width and height in the first view."""
    points = np.array([point for shape in shapes for point in shape.points])
    view = np.eye(2) if points.shape[1] == 2 else towards_viewer()
    seen = points @ view.T
    lower, upper = seen.min(axis=0), seen.max(axis=0)
    return (lower + upper) / 2 @ view, np.maximum((upper - lower)[:2] / 2, 0.5)
