"""The geometry of a problem in three dimensions: its cone, its affine set, a hyperplane and a face."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np
from scipy.linalg import null_space, orth
from scipy.spatial import ConvexHull

from ...certificate import Certificate, Step
from ...cones import BlockFace, Coordinate, Face, all_coordinates, doubled
from ...labels import Labels, sub
from ...lifting.rays import summed
from ...linalg.elimination import Elimination
from ...problem import Problem
from ...scalars.rational import fast_entries, magnitude, plain_entries, to_float
from ..notation import SCREEN
from ..problems import cone_letter
from ..space import Space
from .shapes import BLUE, GOLD, GREEN, GREY, INK, RED, VIOLET, Array, Scene, Shape, Tag
from .variables import change_in_cone, directions_on

# The rays that stand for a round cone.
_SAMPLES = 48
# Everything is scaled so that the cone's rays have length 1. Planes and lines reach this far.
_REACH = 0.95
# The feasible point, or else the affine set's nearest point, is drawn this far from the origin.
_PLACE = 0.55
# A separating hyperplane is turned further, nearly edge-on, so that the gap between the sets shows.
_EDGE_ON = math.radians(22)
# Below this, a length or a singular value of the unit-sized picture is round-off.
_TINY = 1e-9


def cone_scene(frame: Frame, certificate: Certificate, position: int | None, *, point: bool = True) -> Scene:
    """The cone and the affine set, with one step of the chain and perhaps its feasible point."""
    whole = certificate.problem.whole_face
    shapes = [*face_scene(frame, None).shapes, *_affine_set(certificate, frame)]
    if position is not None:
        step, name = certificate.steps[position], sub(position + 1)
        if position and step.before.rank < whole.rank:
            shapes.append(_solid(frame.rays(step.before), VIOLET, f"the face F{sub(position)}", 0.3, 2))
        w = frame.direction(step.w.entries)
        if w.any():
            centre = 0.45 * (np.array([0, 0, 1]) - w[2] * w)  # raised, to where the cone is
            shapes.append(_flat(centre, null_space(w[None]).T, RED, f"the hyperplane w{name}⊥"))
            arrow = np.array([0 * w, 0.6 * w])
            shapes.append(
                Shape(RED, lines=[arrow], dots=[0.6 * w], tags=[Tag(0.72 * w, "w" + name)], width=2)
            )
        if not step.strict:
            shapes.append(_solid(frame.rays(step.face), GOLD, f"the face F{name}", 0.55, 3.5))
    if point and certificate.point:
        shapes.append(Shape(INK, "a feasible point", dots=[_feasible_point(certificate, frame)]))
    return Scene(shapes)


def face_scene(frame: Frame, face: Face | None) -> Scene:
    """The cone alone, or with one of its faces."""
    shapes = [*frame.axes(), _solid(frame.rays(frame.problem.whole_face), BLUE, "the cone K", 0.16)]
    return Scene(shapes if face is None else [*shapes, _solid(frame.rays(face), GOLD, "the face", 0.55, 3.5)])


class Frame:
    """Coordinates in which inner products are kept and the cone stands upright."""

    def __init__(self, problem: Problem, step: Step | None = None) -> None:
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
        if step:
            self._turn_to(step)

    def _turn_to(self, step: Step) -> None:
        """Turn about the vertical until w lies over the first axis. The first view counts on it."""
        x, y, _ = self.direction(step.w.entries)
        if math.hypot(x, y) > _TINY:
            angle = math.atan2(y, x) + (_EDGE_ON if step.strict else 0)
            cos, sin = math.cos(angle), math.sin(angle)
            self.turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ self.turn

    def place(self, vector: Mapping[Coordinate, Any], exponent: int) -> Array:
        """vector · 2^exponent."""
        return self.turn @ (self.weights * [to_float(vector.get(key, 0), exponent) for key in self.keys])

    def direction(self, vector: Mapping[Coordinate, Any]) -> Array:
        """A vector of any size, scaled to length 1 unless it is 0."""
        sizes = [magnitude(vector[key]) for key in self.keys if vector.get(key)]
        placed = self.place(vector, -max(sizes, default=0))
        return placed / np.linalg.norm(placed) if sizes else placed

    def rays(self, face: Face) -> Array:
        """Unit vectors that generate a face, or nearly so if it is round."""
        exact = (plain_entries(block.push(fast_entries(ray))) for block in face for ray in _generators(block))
        return np.array([self.direction(summed(self.problem.cones, ray)) for ray in exact]).reshape(-1, 3)

    def axes(self) -> Iterator[Shape]:
        space, letter = Space(self.problem.cones, Labels(), SCREEN), cone_letter(self.problem)
        for key, axis in zip(self.keys, self.turn.T):
            tag = "√2 " * (key[1] != key[2]) + space.entry(letter, key)
            yield Shape(
                GREY, lines=[np.array([0 * axis, 1.1 * axis])], tags=[Tag(1.2 * axis, tag)], width=0.7
            )


def _generators(face: BlockFace) -> Iterator[Mapping[Coordinate, Any]]:
    """The extreme rays of F°, or a sample of them."""
    block, live, cone = face.block, sorted(face.live), face.cone
    if cone.is_polyhedral or len(live) < 2:
        signs = (1, -1) if cone.is_free else (1,)
        yield from ({(block, i, i): sign} for i in live for sign in signs)
        return
    keys = list(face.coordinates())
    # With (p, q) on a half circle, each of these runs once round the boundary of its cone.
    for k in range(0, _SAMPLES, 1 if len(keys) == 3 else _SAMPLES // 2):
        p, q = (Fraction(round(f(math.pi * k / _SAMPLES) * 2**50), 2**50) for f in (math.cos, math.sin))
        if cone.is_matrix:
            ray = (p * p, p * q, q * q)
        elif cone.is_rotated:
            ray = (p * p, q * q, Fraction(math.sqrt(2)) * p * q)
        else:
            assert cone.is_second_order
            ray = (p * p + q * q, p * p - q * q, 2 * p * q)
        yield dict(zip(keys, ray))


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


def _feasible_point(certificate: Certificate, frame: Frame) -> Array:
    assert certificate.point is not None
    return _PLACE * frame.direction(summed(certificate.problem.cones, certificate.point.s.entries))


def _affine_set(certificate: Certificate, frame: Frame) -> list[Shape]:
    """Nothing if it is empty or the whole space. Its dimension is found exactly."""
    problem = certificate.problem
    everywhere = Face.whole(
        [cone.dual() if cone.is_zero else type(cone)(cone.size) for cone in problem.cones]
    )
    plain = Problem([block.cone for block in everywhere], problem.A, problem.b, problem.c, problem.form)
    member: Any = plain.c
    if plain.form == "equality":
        equations = Elimination([doubled(fast_entries(row)) for row in plain.A])
        member = equations.solve(fast_entries(dict(enumerate(plain.b))))
    changes = [change_in_cone(plain, direction) for direction in directions_on(plain, everywhere)]
    along = [changes[k] for k in Elimination(changes).independent]
    if member is None or len(along) == 3:
        return []
    basis = np.linalg.qr(np.array([frame.direction(v) for v in along]).reshape(-1, 3).T)[0].T
    if certificate.point:
        centre = _feasible_point(certificate, frame)
    else:
        centre = frame.direction(member)
        centre -= basis.T @ (basis @ centre)
        length = np.linalg.norm(centre)
        centre *= 0.6 * _PLACE / length if length > _TINY else 0
    return [_flat(centre, basis, GREEN, "the affine set")]
