"""Each part of a proof in one shape: unknowns that must keep some equations, and stay inside a cone.

One more nonnegative coordinate, for τ, κ or the gain, makes the equations homogeneous. The rows of the data
are then (Aᵢ, −bᵢ), or else (Aᵢ, 0) and (−c, −1). A part is a vector that is orthogonal to those rows, or
weights that combine them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from ..certificate import Certificate, Point, Step, numerators
from ..cones import BlockFace, Coordinate, Entries, Face, Nonnegative, inner
from ..linalg.sparse import scaled
from ..problem import Problem
from ..scalars.rational import Number, fast, fast_entries

Linear: TypeAlias = Callable[[Entries], Entries]


@dataclass(frozen=True)
class Margin:
    """On these `rows` of a block, a part is positive definite, or whatever that is in the block's cone."""

    face: BlockFace
    rows: frozenset[int]


@dataclass(frozen=True)
class Part:
    """`unknowns` is a vector if `is_vector`, and else weights by row. `uses_b` tells which rows are meant.

    A vector must be orthogonal to `equations(row)` for each row, and the weights must combine those to 0.
    `inside` maps the vector, or the combination of the rows, to where the margins are. That gives `centre`.
    If `only_selects`, both maps do nothing but drop coordinates.
    """

    unknowns: Mapping[Any, Number]
    is_vector: bool
    uses_b: bool
    equations: Linear
    inside: Linear
    centre: Entries
    margins: tuple[Margin, ...]
    only_selects: bool


def extra_coordinate(problem: Problem) -> Coordinate:
    return len(problem.whole_face.blocks), 0, 0


def step_part(problem: Problem, step: Step) -> Part:
    """w must vanish on the next face and be positive on the rest. So that face may turn with the data."""
    before, after = _extended(step.before, True), _extended(step.face, not step.strict)
    w = _with_extra(problem, step.w.entries, step.kappa)
    centre, margins = before.pull(w), _margins(before, after)
    selects = not (before.twisted or after.twisted)
    if step.y is None:
        return Part(w, True, False, after.normal, before.pull, centre, margins, selects)
    return Part(fast_entries(step.y), False, True, after.pull, before.pull, centre, margins, selects)


def point_part(problem: Problem, face: Face, point: Point) -> Part:
    """The point must stay in the relative interior of the face."""
    face = _extended(face, True)
    s = numerators(point.s)  # any multiple of the point will do
    tau = int(s.denominator)
    centre = face.restrict(s.entries | {extra_coordinate(problem): tau})
    margins = tuple(Margin(block, block.live) for block in face if block.rank)
    if point.y is None:
        return Part(centre, True, True, face.pull, dict, centre, margins, not face.twisted)
    weights = scaled(fast_entries(point.y), -tau) | {len(problem.lifted().A): -tau}
    return Part(weights, False, False, face.normal, face.restrict, centre, margins, not face.twisted)


def direction_parts(certificate: Certificate, directions: list[Point]) -> Iterator[Part]:
    """The directions that prove a value unbounded. They are steps of the dual, within the last face."""
    problem, lifted = certificate.problem, certificate.problem.lifted()
    face = _extended(certificate.face, True)
    rest = Face(tuple(b if b.rank else replace(b, live=frozenset()) for b in face.standard()))
    for direction in directions:
        if direction.y is None:
            gain = -inner(lifted.c, direction.s.entries)
        else:
            gain = sum(lifted.b[row] * weight for row, weight in direction.y.items())
        vector = face.restrict(_with_extra(problem, direction.s.entries, gain))
        after = rest.after(rest.require_cuts(rest.pull(vector), "membership", direction.cuts))
        yield _direction_part(direction, vector, face, rest, after)
        rest = after


def _direction_part(direction: Point, vector: Entries, face: Face, before: Face, after: Face) -> Part:
    centre, margins = before.pull(vector), _margins(before, after)
    selects = not (face.twisted or before.twisted or after.twisted)
    if direction.y is None:
        return Part(
            vector,
            True,
            False,
            lambda row: after.normal(face.pull(row)),
            before.pull,
            centre,
            margins,
            selects,
        )

    def equations(row: Entries) -> Entries:
        return face.normal(row) | after.pull(face.restrict(row))

    weights = scaled(fast_entries(direction.y), -1)
    return Part(
        weights, False, True, equations, lambda s: before.pull(face.restrict(s)), centre, margins, selects
    )


def _extended(face: Face, live: bool) -> Face:
    extra = Nonnegative(1).whole(len(face.blocks))
    return Face((*face, extra if live else replace(extra, live=frozenset())))


def _with_extra(problem: Problem, entries: Mapping[Coordinate, Any], value: Any) -> Entries:
    return fast_entries(entries) | ({extra_coordinate(problem): fast(value)} if value else {})


def _margins(before: Face, after: Face) -> tuple[Margin, ...]:
    pairs = zip(before, after)
    return tuple(Margin(old, old.live - new.live) for old, new in pairs if len(new.live) < len(old.live))
