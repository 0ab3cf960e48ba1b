"""A scene on a matplotlib figure: for files, and wherever scripts are not run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .shapes import AZIMUTH, ELEVATION, INK, Array, Scene, Shape, extent, towards_viewer

#: The width of every figure, in inches.
WIDTH = 9.6
_HEIGHT = 5.2
# The part of the width that is left of the legend.
_SHARE = 0.66
#: From where a solid is lit: right, up and near.
LIGHT = (-0.36, 0.48, 0.8)
_MARKERS: dict[str, dict[str, Any]] = {
    "■": {"marker": "s"},
    "□": {"marker": "s", "mfc": "none"},
    "—": {"marker": "_", "mew": 2},
    "●": {"marker": "o"},
    "": {},
}


def still(scene: Scene, figure: Any) -> None:
    from matplotlib.lines import Line2D

    height = _HEIGHT
    if scene.is_flat and not scene.window:
        half = extent(scene.shapes)[1]
        height = min(height, 1 + _SHARE * WIDTH * half[1] / half[0])
    figure.set_size_inches(WIDTH, height)
    figure.set_layout_engine("none")
    (_in_the_plane if scene.is_flat else _in_space)(scene, figure)
    if scene.title:
        figure.suptitle(scene.title, y=0.985)
    keys = [
        Line2D([], [], color=_colour(shape), label=shape.label, ls="", ms=9, **_MARKERS[shape.key])
        for shape in scene.shapes
        if shape.label
    ]
    figure.legend(
        handles=keys, loc="center left", bbox_to_anchor=(_SHARE, 0.5), frameon=False, handletextpad=0
    )


def _colour(shape: Shape) -> str:
    from matplotlib import rcParams

    return str(rcParams["text.color"]) if shape.colour == INK else shape.colour


def _in_the_plane(scene: Scene, figure: Any) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    window = scene.window
    axes = figure.add_axes((0.09, 0.11, _SHARE - 0.1, 0.8) if window else (0.01, 0.01, _SHARE, 0.9))
    for layer, shape in enumerate(scene.shapes):
        colour = _colour(shape)
        axes.add_collection(PolyCollection(shape.polygons, fc=colour, alpha=shape.opacity, zorder=layer))
        axes.add_collection(LineCollection(shape.lines, color=colour, lw=shape.width, zorder=layer))
    _dots_and_tags(scene.shapes, axes)
    if window:
        axes.set(xlim=(window.lower[0], window.upper[0]), ylim=(window.lower[1], window.upper[1]))
        axes.set_box_aspect(window.proportions[1] / window.proportions[0])
        axes.set_xlabel(window.names[0])
        if len(window.names) == 2:
            axes.set_ylabel(window.names[1])
        else:
            axes.set_yticks([])
    else:
        axes.update_datalim([point for shape in scene.shapes for point in shape.points])
        axes.autoscale_view()
        axes.set_aspect("equal")
        axes.set_axis_off()


def _in_space(scene: Scene, figure: Any) -> None:
    from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

    shapes, box = scene.drawn(), (0, 0, _SHARE, 0.94 if scene.title else 1)
    axes = figure.add_axes(box, projection="3d", proj_type="ortho", computed_zorder=False)
    for layer, shape in enumerate(shapes):
        style = {"zorder": layer, "clip_on": False}
        if shape.solid:
            # Opaque triangles are outlined in their own colour, which closes the seams between them.
            colours, seam = _lit(shape), 0.4 * (shape.opacity == 1)
            axes.add_collection(Poly3DCollection(shape.polygons, fc=colours, ec=colours, lw=seam, **style))
        elif len(shape.polygons):
            axes.add_collection(
                Poly3DCollection(shape.polygons, fc=_colour(shape), alpha=shape.opacity, lw=0, **style)
            )
        if len(shape.lines):
            axes.add_collection(Line3DCollection(shape.lines, color=_colour(shape), lw=shape.width, **style))
    _dots_and_tags(shapes, axes)
    middle, half = extent(shapes)
    radius = max(half[1], half[0] * _HEIGHT / (_SHARE * WIDTH))
    axes.set(**{f"{name}lim": (at - radius, at + radius) for name, at in zip("xyz", middle)})
    axes.set_box_aspect((1, 1, 1), zoom=1.6)
    axes.view_init(ELEVATION, AZIMUTH)
    axes.set_axis_off()


def _lit(shape: Shape) -> Array:
    """The colour of each triangle of a solid."""
    from matplotlib.colors import to_rgb

    first, second, third = np.array(shape.polygons).transpose(1, 0, 2)
    normals = np.cross(second - first, third - first) @ towards_viewer().T
    light = np.maximum(normals @ LIGHT, 0) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    # The far side would wash out a translucent solid's shading. A trace stays, as a window can be turned.
    opacity = np.where((normals[:, 2] > 0) | (shape.opacity == 1), shape.opacity, shape.opacity / 8)
    return np.column_stack([np.minimum(np.outer(0.6 + 0.65 * light, to_rgb(shape.colour)), 1), opacity])


def _dots_and_tags(shapes: Sequence[Shape], axes: Any) -> None:
    style = {"zorder": len(shapes), "clip_on": False}
    for shape in shapes:
        if len(shape.dots):
            # The rim sets a dot off from a solid of the same brightness.
            dot = {"color": _colour(shape), "mec": "white", "ms": 5 + 2 * shape.width}
            axes.plot(*np.array(shape.dots).T, "o", **dot, **style)
        for tag in shape.tags:
            axes.text(*tag.place, tag.text, ha="center", va="center", **style)
