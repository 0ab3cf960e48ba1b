"""The outline of a feasible set, in floats.

On its minimal face the set has an interior point, so a floating-point solver can be trusted with it. The
outline is the hull of the points that maximise linear functions: each facet's normal is tried, until none
gains. So corners are sharp, and variables without an axis are projected away.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import clarabel
import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull, QhullError

from ...certificate import Certificate
from ...cones import BlockFace, Entries
from ...errors import InputError
from ...scalars.rational import divide, fast_entries, magnitude, to_float
from .shapes import Array
from .variables import Variable, change_in_cone, directions_on, position, rank_along
from .window import Reach, Window

# A facet is final once the set passes it by less than this part of its width: about a pixel in the plane.
_GAIN = {2: 5e-4, 3: 1.2e-3}
_ROUNDS = 12
# The set holds the unit ball of the solver's coordinates. Beyond this radius it counts as unbounded.
_FAR = 1e5
# A singular value this far below the greatest belongs to a line in the set.
_LINE = 1e-11


class Body:
    """The set of the `centre + image @ z` for which each I + Σ zᵢ Bᵢ is semidefinite."""

    def __init__(self, certificate: Certificate, axes: Sequence[Variable], *, hull: bool = False) -> None:
        """The feasible set of a `minimal` certificate, or its affine `hull`."""
        assert certificate.point is not None
        problem, face = certificate.problem, certificate.face
        directions = directions_on(problem, face)
        #: As proved, and not as the floats have it.
        self.dimension = rank_along(axes, directions)
        self.centre = place(position(axes, certificate.point))
        vectors = [fast_entries(certificate.point.s.entries)]
        vectors += [change_in_cone(problem, direction) for direction in directions]
        pencils = [] if hull else [pencil for block in face for pencil in _pencils(block, vectors)]
        self._orders = [len(pencil[0]) for pencil in pencils]
        rows = np.vstack([np.zeros((0, len(directions))), *map(_about_identity, pencils)])
        image = [place([direction.get(axis.key, 0) for axis in axes]) for direction in directions]
        if not all(np.isfinite(part).all() for part in (self.centre, rows, image)):
            raise InputError("the feasible set lies beyond the range of floats, and cannot be drawn")
        scaling = _rounding(rows)
        self._rows = rows @ scaling
        self._image = np.array(image).reshape(-1, len(self.centre)).T @ scaling

    @cached_property
    def reach(self) -> Reach:
        farthest = self._solver(None)

        def end(axis: int, sign: int) -> float:
            along = self._image[axis]
            if not along.any():
                return 0
            z = farthest(sign * along)
            return sign * math.inf if z is None or np.linalg.norm(z) > _FAR else along @ z

        lower, upper = ([end(axis, sign) for axis in range(len(self.centre))] for sign in (-1, 1))
        return Reach(self.centre + lower, self.centre + upper, self.centre)

    def outline(self, window: Window) -> Array:
        """The part in the window: a point, two ends, the corners of a polygon in order, or triangles."""
        if self.dimension == 0:
            return np.array([self.centre] * window.holds(self.centre))
        seen = self._image / np.maximum(abs(self._image).max(axis=1, keepdims=True), 1e-300)
        basis = np.linalg.svd(seen)[2][: self.dimension]
        solver = self._solver(window)

        def farthest(normals: Array) -> Array:
            found = [solver(normal @ basis) for normal in normals]
            return np.array([np.full(self.dimension, np.nan) if z is None else basis @ z for z in found])

        try:
            points = _outline(farthest, self.dimension)
        except QhullError:  # the window only grazes the set
            return np.array([])
        return self.centre + points @ (self._image @ basis.T).T

    def _solver(self, window: Window | None) -> Callable[[Array], Array | None]:
        """The z that goes farthest in a direction, or None if there is none."""
        rows, right = [-self._rows], [_triangle(np.eye(order)) for order in self._orders]
        cones = [clarabel.PSDTriangleConeT(order) for order in self._orders]
        if window:
            width = window.upper - window.lower
            rows += [self._image / width[:, None], -self._image / width[:, None]]
            right += [(window.upper - self.centre) / width, (self.centre - window.lower) / width]
            cones.append(clarabel.NonnegativeConeT(2 * len(width)))
        if not cones:
            return lambda _: None
        A, b = sparse.csc_matrix(np.vstack(rows)), np.concatenate(right)
        linear, settings = sparse.csc_matrix((A.shape[1],) * 2), clarabel.DefaultSettings()
        settings.verbose = False

        def farthest(direction: Array) -> Array | None:
            cost = -direction / abs(direction).max()
            solution = clarabel.DefaultSolver(linear, cost, A, b, cones, settings).solve()
            return np.array(solution.x) if str(solution.status) in ("Solved", "AlmostSolved") else None

        return farthest


def place(numbers: Sequence[Any]) -> Array:
    """Exact coordinates in floats. A point on a line is drawn in the plane."""
    return np.array([*map(to_float, numbers), 0][: max(len(numbers), 2)], float)


def _outline(farthest: Callable[[Array], Array], dimension: int) -> Array:
    signs = np.array(list(np.ndindex((2,) * dimension))) * 2 - 1
    points = farthest(signs if dimension == 1 else np.vstack([signs, np.eye(dimension), -np.eye(dimension)]))
    points = points[np.isfinite(points).all(axis=1)]
    if dimension == 1 or not len(points):
        return points
    tried: set[tuple[float, ...]] = set()
    for _ in range(_ROUNDS):
        facets = {tuple(np.round(equation[:-1], 5)) for equation in ConvexHull(points).equations} - tried
        if not facets:
            break
        tried |= facets
        normals = np.array(sorted(facets))
        found, heights = farthest(normals), normals @ points.T
        gains = (normals * found).sum(axis=1) - heights.max(axis=1)
        points = np.vstack([points, found[gains > _GAIN[dimension] * np.ptp(heights, axis=1)]])
    hull = ConvexHull(points)
    return points[hull.vertices if dimension == 2 else hull.simplices]


def _pencils(face: BlockFace, vectors: Sequence[Entries]) -> Iterator[Array]:
    """For each vector, real matrices that are semidefinite exactly if it lies in this block's face."""
    cone, live = face.cone, sorted(face.live)

    def entries(i: int, j: int) -> Array:
        return np.array([vector.get((face.block, i, j), 0) for vector in vectors], object)

    def stacked(entry: Callable[[int, int], Array]) -> Array:
        return np.array([[entry(i, j) for j in live] for i in live], object).transpose(2, 0, 1)

    def arrow(i: int, j: int) -> Array:
        if i == j:
            return entries(0, 0) if not cone.is_rotated else entries(1, 1) if i else 2 * entries(0, 0)
        in_border = min(i, j) == 0 and not (cone.is_rotated and max(i, j) == 1)
        return entries(max(i, j), max(i, j)) * int(in_border)

    if not face.rank:
        return
    if cone.is_polyhedral or face.rank == 1:
        yield from (entries(i, i).reshape(-1, 1, 1) for i in live)
    elif cone.is_second_order:
        yield stacked(arrow)
    elif cone.is_matrix:
        real = stacked(lambda i, j: entries(min(i, j), max(i, j)))
        imaginary = stacked(lambda i, j: entries(max(i, j), min(i, j)) * ((i < j) - (i > j)))
        yield np.block([[real, -imaginary], [imaginary, real]]) if cone.is_complex else real
    else:
        raise NotImplementedError(f"a {cone.title} cone cannot be drawn")


def _about_identity(pencil: Array) -> Array:
    """The other matrices as columns, after the congruence that makes the first one I.

    The elimination is exact, as the first matrix may be definite by far less than a double can hold.
    """
    order = len(pencil[0])
    for p in range(order):
        for q in range(p + 1, order):
            if pencil[0, p, q]:
                factor = divide(pencil[0, p, q], pencil[0, p, p])
                pencil[:, q, :] -= pencil[:, p, :] * factor
                pencil[:, :, q] -= pencil[:, :, p] * factor
    shifts = [-(magnitude(pencil[0, p, p]) // 2) for p in range(order)]
    floats = np.zeros(pencil.shape)
    for (k, i, j), value in np.ndenumerate(pencil):
        floats[k, i, j] = to_float(value, shifts[i] + shifts[j])
    roots = np.sqrt(np.diag(floats[0]))
    return np.array([_triangle(matrix / np.outer(roots, roots)) for matrix in floats]).T[:, 1:]


def _triangle(matrix: Array) -> Array:
    """Clarabel's vector for a symmetric matrix."""
    i, j = np.tril_indices(len(matrix))
    return matrix[i, j] * np.where(i == j, 1, math.sqrt(2))


def _rounding(rows: Array) -> Array:
    """The change of coordinates after which the columns are orthonormal, so that the set is well rounded."""
    if not rows.any():
        return np.eye(rows.shape[1])
    lengths = np.where(rows.any(axis=0), abs(rows).max(axis=0), 1)
    _, values, turn = np.linalg.svd(rows / lengths)
    values = np.pad(values, (0, len(turn) - len(values)))
    return turn.T / np.where(values > _LINE * values[0], values, 1) / lengths[:, None]
