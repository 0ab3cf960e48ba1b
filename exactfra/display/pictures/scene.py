"""The geometry of a problem in three dimensions: its cone, its affine set, a hyperplane and a face."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
import sympy
from scipy.linalg import null_space, orth
from scipy.spatial import ConvexHull

from ...certificate import Certificate
from ...cones import BlockFace, Coordinate, Face, all_coordinates
from ...labels import sub
from ...paper.proposals import summed
from ...problem import Labels, Problem
from ...scalars.rational import Rational, fast_entries, magnitude, plain_entries, to_float
from ..notation import SCREEN
from ..problems import cone_letter
from ..space import Space

Array: TypeAlias = Any

# The rays that stand for a round cone.
_SAMPLES = 48
# Everything is scaled so that the cone's rays have length 1. Planes and lines reach this far.
_REACH = 0.95
# The feasible point, or else the affine set's nearest point, is drawn this far from the origin.
_PLACE = 0.55
# Below this, a length or a singular value of the unit-sized picture is round-off.
_TINY = 1e-9
_CONE, _BEFORE, _AFFINE, _HYPERPLANE, _FACE, _INK = (
    "#4a90d9",
    "#7b52ab",
    "#1e9e6a",
    "#d64541",
    "#f0a30a",
    "#333333",
)


@dataclass(frozen=True)
class Shape:
    """Polygons, lines and dots of one colour. `label` goes in the legend, `tag` at the end of the line."""

    colour: str
    label: str = ""
    polygons: Sequence[Array] = ()
    lines: Sequence[Array] = ()
    dots: Sequence[Array] = ()
    width: float = 1.0
    opacity: float = 0.2
    tag: str = ""


def scene(certificate: Certificate, position: int | None, affine: bool, face: Face | None) -> list[Shape]:
    """The shapes for one step of a chain, or for a face alone."""
    problem, frame = certificate.problem, Frame(certificate.problem)
    if position is not None:
        frame.face_east(certificate.steps[position].w.entries)
    shapes = [*frame.axes(), _solid(frame.rays(problem.whole_face), _CONE, "the cone K", 0.13)]
    point = frame.direction(summed(problem, certificate.point.s.entries)) if certificate.point else None
    if affine:
        shapes += _affine_set(certificate, frame)
    if position is not None:
        step, name = certificate.steps[position], sub(position + 1)
        if position and step.before.rank < problem.whole_face.rank:
            shapes.append(_solid(frame.rays(step.before), _BEFORE, f"the face F{sub(position)}", 0.3, 2))
        if (w := frame.direction(step.w.entries)).any():
            centre = 0.45 * (np.array([0, 0, 1]) - w[2] * w)  # raised, to where the cone is
            shapes.append(_flat(centre, null_space(w[None]).T, _HYPERPLANE, f"the hyperplane w{name}⊥"))
            shapes.append(
                Shape(
                    _HYPERPLANE, lines=[np.array([0 * w, 0.6 * w])], dots=[0.6 * w], width=2, tag="w" + name
                )
            )
        if not step.strict:
            shapes.append(_solid(frame.rays(step.face), _FACE, f"the face F{name}", 0.55, 3.5))
    if face is not None:
        shapes.append(_solid(frame.rays(face), _FACE, "the face", 0.55, 3.5))
    if point is not None:
        shapes.append(Shape(_INK, "a feasible point", dots=[_PLACE * point]))
    return shapes


class Frame:
    """Coordinates in which inner products are kept and the cone stands upright."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.keys = all_coordinates(problem.cones)
        self.weights = np.array([1 if i == j else math.sqrt(2) for _, i, j in self.keys])
        self.turn = np.eye(3)
        up = self.rays(problem.whole_face).sum(axis=0)
        if np.linalg.norm(up) > _TINY:
            up /= np.linalg.norm(up)
            side = null_space(np.array([up, np.eye(3)[np.argmin(np.round(abs(up), 6))]]))[:, 0]
            side *= np.sign(side[np.argmax(np.round(abs(side), 6))])
            self.turn = np.array([np.cross(side, up), side, up])

    def face_east(self, vector: Mapping[Coordinate, Rational]) -> None:
        """Turn about the vertical until the vector lies over the first axis. The first view counts on it."""
        x, y, _ = self.direction(vector)
        if (length := math.hypot(x, y)) > _TINY:
            self.turn = np.array([[x, y, 0], [-y, x, 0], [0, 0, length]]) / length @ self.turn

    def place(self, vector: Mapping[Coordinate, Rational], exponent: int) -> Array:
        """vector · 2^exponent."""
        return self.turn @ (self.weights * [to_float(vector.get(key, 0), exponent) for key in self.keys])

    def direction(self, vector: Mapping[Coordinate, Rational]) -> Array:
        """A vector of any size, scaled to length 1 unless it is 0."""
        sizes = [magnitude(vector[key]) for key in self.keys if vector.get(key)]
        placed = self.place(vector, -max(sizes, default=0))
        return placed / np.linalg.norm(placed) if sizes else placed

    def rays(self, face: Face) -> Array:
        """Unit vectors that generate a face, or nearly so if it is round."""
        exact = (plain_entries(block.push(fast_entries(ray))) for block in face for ray in _generators(block))
        return np.array([self.direction(summed(self.problem, ray)) for ray in exact]).reshape(-1, 3)

    def axes(self) -> Iterator[Shape]:
        space, letter = Space(self.problem.cones, Labels(), SCREEN), cone_letter(self.problem)
        for key, axis in zip(self.keys, self.turn.T):
            tag = "√2 " * (key[1] != key[2]) + space.entry(letter, key)
            yield Shape("#888888", lines=[np.array([0 * axis, 1.15 * axis])], width=0.7, tag=tag)


def _generators(face: BlockFace) -> Iterator[Mapping[Coordinate, Rational]]:
    """The extreme rays of F°, or a sample of them."""
    block, live, kind = face.block, sorted(face.live), face.cone.kind
    if kind in ("nonnegative", "free") or len(live) < 2:
        signs = (1, -1) if kind == "free" else (1,)
        yield from ({(block, i, i): sign} for i in live for sign in signs)
        return
    keys = list(face.coordinates())
    # With (p, q) on a half circle, each of these runs once round the boundary of its cone.
    for k in range(0, _SAMPLES, 1 if len(keys) == 3 else _SAMPLES // 2):
        p, q = (Fraction(round(f(math.pi * k / _SAMPLES) * 2**50), 2**50) for f in (math.cos, math.sin))
        rays = {
            "psd": (p * p, p * q, q * q),
            "soc": (p * p + q * q, p * p - q * q, 2 * p * q),
            "rotated": (p * p, q * q, Fraction(math.sqrt(2)) * p * q),
        }
        yield dict(zip(keys, rays[kind]))


def _solid(rays: Array, colour: str, label: str, opacity: float, width: float = 1.0) -> Shape:
    """The cone over these rays, cut off at their tips."""
    origin, span = np.zeros(3), orth(rays.T, _TINY) if rays.any() else np.zeros((3, 0))
    points = np.vstack([origin, rays])
    if span.shape[1] == 0:
        return Shape(colour, label, dots=[origin], width=width)
    flat = points @ span
    if span.shape[1] == 1:
        return Shape(colour, label, lines=[points[[flat.argmin(), flat.argmax()]]], width=max(width, 2))
    hull = ConvexHull(flat)
    if span.shape[1] == 2:
        outline = points[[*hull.vertices, hull.vertices[0]]]
        return Shape(colour, label, [outline], [outline], width=width, opacity=opacity)
    # The facets through the origin are the cone's boundary. The whole space has none, and is a solid.
    sides = [k for k, equation in enumerate(hull.equations) if abs(equation[3]) < _TINY]
    triangles = hull.simplices[sides] if sides else hull.simplices
    edges = sorted({edge for corners in triangles for edge in combinations(sorted(corners), 2)})
    # A round cone keeps its rim, and every fourth of its rays.
    sparse = len(rays) >= _SAMPLES
    lines = [points[[i, j]] for i, j in edges if i or not sparse or j % 4 == 1]
    return Shape(colour, label, list(points[triangles]), lines, width=0.7 * width, opacity=opacity)


def _flat(centre: Array, basis: Array, colour: str, label: str) -> Shape:
    """A point, or a piece of a line or of a plane about it."""
    if len(basis) == 0:
        return Shape(colour, label, dots=[centre], width=3)
    if len(basis) == 1:
        return Shape(colour, label, lines=[centre + _REACH * np.outer([-1, 1], basis[0])], width=2)
    angles = np.linspace(0, 2 * np.pi, _SAMPLES + 1)
    rim = centre + 0.85 * _REACH * np.column_stack([np.cos(angles), np.sin(angles)]) @ basis
    return Shape(colour, label, [rim], [rim], opacity=0.14)


def _affine_set(certificate: Certificate, frame: Frame) -> list[Shape]:
    """Nothing if it is empty or the whole space. Its dimension is found exactly."""
    problem = certificate.problem
    rows = [[row.get(key, 0) for key in frame.keys] for row in problem.A]
    if problem.form == "equality":
        rows = [
            [v * (1 if i == j else 2) for v, (_, i, j) in zip(row, frame.keys)] + [b]
            for row, b in zip(rows, problem.b)
        ]
    reduced, pivots = sympy.Matrix(rows or [[0] * 4]).rref()
    if 3 in pivots:
        return []

    def vector(values: Sequence[Any]) -> dict[Coordinate, Rational]:
        return {key: Fraction(int(value.p), int(value.q)) for key, value in zip(frame.keys, values)}

    if problem.form == "equality":
        along = [vector(column) for column in reduced[:, :3].nullspace()]
        member = vector([reduced[pivots.index(k), 3] if k in pivots else sympy.S.Zero for k in range(3)])
    else:
        along, member = [vector(reduced[k, :]) for k in range(len(pivots))], dict(problem.c)
    if len(along) == 3:
        return []
    basis = np.linalg.qr(np.array([frame.direction(v) for v in along]).reshape(-1, 3).T)[0].T
    if certificate.point:
        centre = _PLACE * frame.direction(summed(problem, certificate.point.s.entries))
    else:
        centre = frame.direction(member)
        centre -= basis.T @ (basis @ centre)
        centre *= 0.6 * _PLACE / length if (length := np.linalg.norm(centre)) > _TINY else 0
    return [_flat(centre, basis, _AFFINE, "the affine set")]
