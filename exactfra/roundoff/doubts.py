"""The first thing in a certificate that a change in the last digits of the suspect numbers could overturn."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..certificate import Certificate, Point, Value
from ..scalars.rational import Rational, to_float
from .changes import Changes, in_floats, listed
from .parts import Part, direction_parts, point_part, step_part
from .survival import image, strains
from .suspects import Suspect
from .table import Array, sums

# A margin must be this many times what the errors use up: round-off builds up over "the last few digits".
DWARF = 1000
# In a well-posed problem the errors break the constraints on the two optimal points by far less than this
# share of their constants. A point that exists only through round-off is large enough to break them.
BROKEN_SHARE = 1e-6

Subject: TypeAlias = Literal["step", "point", "unbounded", "digits", "value", "attained"]
Strain: TypeAlias = Callable[[Array], Array]


@dataclass(frozen=True)
class Doubt:
    """`strain` gives, for each column of changes, a figure that should stay below `limit`. It is `excess`.

    For `digits` that is the shift of the value, and else the share of a margin. `steps` steps survive.
    """

    subject: Subject
    steps: int
    changes: Changes
    strain: Strain
    limit: float
    excess: float

    def persists_with(self, chosen: Array) -> bool:
        """Whether it arises from these suspects alone."""
        return _worst(self.strain, self.changes.random * chosen[:, None]) > self.limit

    def culprit(self) -> Suspect:
        """A suspect that matters as much as any: halve the numbers, and then the copies of the last one."""
        changes = self.changes
        copies = changes.copies == self._narrowed(changes.copies, np.ones(len(changes.copies), bool))
        return changes.suspect(self._narrowed(np.arange(len(copies)), copies))

    def _narrowed(self, groups: Array, among: Array) -> int:
        left = np.flatnonzero(np.bincount(groups[among]))
        while len(left) > 1:
            halves = np.array_split(left, 2)
            within = [among & (half[0] <= groups) & (groups <= half[-1]) for half in halves]
            chosen = np.stack(within, axis=1)
            figures = _figures(self.strain, chosen * self.changes.random[:, :1])
            left = halves[int(np.argmax(figures))]
        return int(left[0])


def doubt_of_face(certificate: Certificate, changes: Changes, start: int = 0) -> Doubt | None:
    """About the status or the rank, if the first `start` steps are known to survive."""
    problem, count = certificate.problem, len(certificate.steps)
    for index in range(start, count):
        if doubt := _of_part("step", index, changes, step_part(problem, certificate.steps[index])):
            return doubt
    if certificate.point is None:
        return None
    return _of_part("point", count, changes, point_part(problem, certificate.face, certificate.point))


def doubt_of_value(certificate: Certificate, changes: Changes, digits: int) -> Doubt | None:
    """About the value, if the face survives."""
    value, count = certificate.value, len(certificate.steps)
    if value is None:
        return None
    if value.status == "unbounded":
        parts = direction_parts(certificate, list(value.directions or ()))
        return next(filter(None, (_of_part("unbounded", count, changes, part) for part in parts)), None)
    return next(filter(None, _of_bounds(certificate, value, changes, digits)), None)


def _of_part(subject: Subject, steps: int, changes: Changes, part: Part) -> Doubt | None:
    return _tested(subject, steps, changes, strains(changes, part), 1 / DWARF)


def _tested(subject: Subject, steps: int, changes: Changes, strain: Strain, limit: float) -> Doubt | None:
    excess = _worst(strain, changes.random)
    return Doubt(subject, steps, changes, strain, limit, excess) if excess > limit else None


def _of_bounds(
    certificate: Certificate, value: Value, changes: Changes, digits: int
) -> Iterator[Doubt | None]:
    bounds = [bound for bound in (value.lower, value.upper) if bound is not None]
    if not bounds:
        return
    count = len(certificate.steps)
    if value.dual is not None:
        yield _tested("value", count, changes, _dual_strain(certificate, value.dual, changes), BROKEN_SHARE)
    yield _tested("digits", count, changes, _shift(value, changes), _width(bounds, digits))
    if value.point is not None and certificate.point is not None:
        strain = _primal_strain(value.point, certificate.point, changes)
        yield _tested("value", count, changes, strain, BROKEN_SHARE)


def _width(bounds: list[Rational], digits: int) -> float:
    """The precision that was asked for, or that the bounds have if it is less."""
    size = max(min(abs(to_float(bound)) for bound in bounds), 1)
    return max(size * 10.0**-digits, to_float(max(bounds) - min(bounds)))


def _shift(value: Value, changes: Changes) -> Strain:
    """To first order the value moves as the Lagrangian yᵀ(Ax − b) − ⟨c, x⟩ does, with both points held."""
    x, y = {changes.extra: 1.0}, {changes.objective_row: 1.0}
    for point in filter(None, (value.point, value.dual)):
        if point.y is None:
            x |= in_floats(point.s.entries)
        else:
            y |= in_floats(point.y)
    effects = changes.effects(weights=y, vector=x)[:, None]
    count = changes.copies.max() + 1
    return lambda change: abs(sums(changes.copies, change * effects, count)).sum(axis=0)


def _primal_strain(point: Point, interior: Point, changes: Changes) -> Strain:
    """How far the best point's constraints are broken, beside their constants and their terms at `interior`.

    The shift misses that if round-off has made a constraint slack, and so its multiplier 0.
    """
    table = changes.table
    if point.y is None:
        constraints, constants, others = table.rows, table.in_b & ~table.in_c, table.in_c
        typical = listed(in_floats(interior.s.entries), table.keys)[table.columns]
        groups, effects = changes.rows, changes.effects(vector=in_floats(point.s.entries))
    else:
        constraints, constants, others = table.columns, table.in_c & ~table.in_b, table.in_b
        typical = listed(in_floats(interior.y or {}), range(table.objective_row + 1))[table.rows]
        groups, effects = changes.columns, changes.effects(weights=in_floats(point.y))
    terms = np.bincount(constraints, np.where(others, 0, abs(table.values * typical)))
    sizes = np.maximum(terms, abs(table.values[constants]).max(initial=0) or math.inf)
    effects = (changes.present(True) * changes.present(False) * effects / sizes[groups])[:, None]
    return lambda change: abs(sums(groups, change * effects, len(sizes))).max(axis=0)


def _dual_strain(certificate: Certificate, dual: Point, changes: Changes) -> Strain:
    """How far the dual point's constraints are broken, beside the objective.

    The shift misses that if the feasible point is 0 just where round-off forces it to be.
    """
    lifted = changes.lifted
    objective = lifted.b if dual.y is None else lifted.c.values()
    size = max((abs(to_float(entry)) for entry in objective), default=0) or math.inf
    in_matrix = changes.present(True) & changes.present(False)
    if dual.y is None:
        effects = (in_matrix * changes.effects(vector=in_floats(dual.s.entries)) / size)[:, None]
        return lambda change: abs(sums(changes.rows, change * effects, len(lifted.A) + 1)).max(axis=0)
    effects = (in_matrix * changes.effects(weights=in_floats(dual.y)) / size)[:, None]

    def on_face(change: Array) -> Array:
        shifts = sums(changes.columns, change * effects, len(changes.keys))
        if abs(shifts).max() <= BROKEN_SHARE:
            return abs(shifts).max(axis=0)
        pulled = (image(certificate.face.pull, changes.keys, shift) for shift in shifts.T)
        return np.array([max(map(abs, shift.values()), default=0) for shift in pulled])

    return on_face


def _figures(strain: Strain, change: Array) -> Array:
    """What floats cannot work out is in doubt."""
    try:
        with np.errstate(all="ignore"):
            return np.nan_to_num(strain(change), nan=math.inf, posinf=math.inf)
    except (np.linalg.LinAlgError, ArithmeticError, MemoryError):
        return np.full(change.shape[1], math.inf)


def _worst(strain: Strain, change: Array) -> float:
    return float(_figures(strain, change).max())
