"""Follow the central path in ever more accurate frames, and hand out exact pairs on the way."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...cones import Coordinate, Entries, inner
from ...errors import UndecidedError
from ...linalg.scaled import Scaled
from ...linalg.sparse import combine, dot, primitive, scaled
from ...problem import Problem
from ...scalars.rational import Number, divide, magnitude, power_of_two, to_float
from ..interior.batch import Array
from ..splitting import split
from ..system import System
from .newton import MOST_RELAPSES, Course, Iterate, PrimalDual, ScaledData, Waypoint, iterates, lost_bits
from .staging import Stages

#: The gap that will do, given that the inner optimum lies between two numbers.
Allowance = Callable[[Number, Number], Number]

# A frame is left when this many of the 53 bits of a double are lost, unless the goal is within the second
# number. That is above 53, as entries that differ widely in size do not share their round-off.
MOST_LOST_BITS, REACH_BITS = 40, 60
# A hasty run is given up if, before any iterate is feasible, so many bits are lost, or the equations are so
# many times further away than the boundary. The second means that the start was too small.
HASTY_BITS, JAMMED = 32, 20
# Then one more hasty run starts so many times further out.
LARGER_START = 2**10
# This many frames in a row that neither move the iterate nor shrink the gap mean that none will.
MOST_IDLE_FRAMES = 3
# So many earlier iterates are kept in case rounding fails. Large ones are fewer, down to the second number,
# which still spans the longest relapse: together they get so many doubles.
MOST_KEPT, LEAST_KEPT, KEPT_DOUBLES = 4, MOST_RELAPSES, 1 << 24
# At nine digits, a dense point of more entries would not fit in the 512 MiB of a certificate.
MOST_ENTRIES = 10_000_000
# Shares of the gap that will do: the last step aims at the first, and rounding may add to the second.
AIM, NEAR = 0.7, 0.95


@dataclass(frozen=True)
class Pair:
    """Interior points of both sides, with `low` = bᵀy and `high` = ⟨c, x⟩."""

    x: Scaled[Coordinate]
    y: dict[int, Number]
    low: Number
    high: Number


class Stretch(NamedTuple):
    """The first and last few iterates of a frame, the very last in full, and if it seems near enough."""

    waypoints: list[Waypoint]
    last: Iterate | None
    near: bool


class Approach:
    """For a problem over self-dual cones, with independent rows, b ≠ 0 and c ≠ 0.

    `interior` is an interior point with Ax = b, or nearly so. The other side must have an interior point
    too: c, or one that `meets_interior` has shown.
    """

    def __init__(self, problem: Problem, interior: Scaled[Coordinate]) -> None:
        self._b, self._c = dict(enumerate(problem.data.b)), problem.data.c
        rows = problem.data.rows
        # Splitting may drop a row only if its right side is 0, so one more row holds the others together.
        pattern: Entries = dict.fromkeys(
            [*self._c, *(key for i, row in enumerate(rows) if self._b[i] for key in row)], 1
        )
        pattern |= problem.whole_face[0].identity()  # and a row with a diagonal entry is always kept
        self._split = split(System(problem.whole_face, [*rows, self._c, pattern]))
        if (entries := self._split.system.cone.dimension) > MOST_ENTRIES:
            raise UndecidedError(
                f"size: close bounds need a point with {entries:,} entries, and the limit is {MOST_ENTRIES:,}"
            )
        *kept, cost, _ = self._split.system.rows
        *self._origins, cost_origin, _ = self._split.origins
        right, self._x_factor = primitive({r: dot(origin, self._b) for r, origin in enumerate(self._origins)})
        self._y_factor = cost_origin[len(rows)]
        size = magnitude(divide(max(map(abs, interior.entries.values())), interior.denominator))
        x_bits = size + magnitude(self._x_factor) + 2
        whole_right = {r: int(value) for r, value in right.items()}
        self._stages = Stages(System(self._split.system.cone, kept), whole_right, cost, x_bits)
        self._start = self._stages.start(self._stages.layout.identity)
        unit = divide(self._x_factor, interior.denominator)
        #: Where the hasty run starts. None once that is over, and runs are patient.
        self._hasty_start: PrimalDual | None = (
            self._stages.start_from(self._split.project(interior.entries), unit) or self._start
        )
        self._ahead: Stretch | None = None

    def meets_interior(self, allowance: Allowance) -> bool:
        """Whether a first, hasty run comes to interior points of both sides. If so, `pairs` takes it up."""
        assert self._hasty_start is not None
        with np.errstate(all="ignore"):
            if self._jams(allowance, self._hasty_start):
                self._jams(allowance, self._stages.start(LARGER_START * self._stages.layout.identity))
        self._hasty_start = None
        return self._ahead is not None

    @property
    def _patient(self) -> bool:
        return self._hasty_start is None

    def _jams(self, allowance: Allowance, start: PrimalDual) -> bool:
        """Make a hasty run, and keep it if it becomes feasible."""
        run = self._follow(allowance, 1, start)
        if any(waypoint.feasible for waypoint in run.waypoints):
            self._ahead = run
            return False
        return run.last is not None and run.last.excess.max() > JAMMED

    def pairs(self, allowance: Allowance, sure: bool = True) -> Iterator[Pair]:
        """Ever better pairs. The last has an allowed gap, unless `UndecidedError` is raised.

        Another call goes on from there. For `sure`, see `seems_interior`.
        """
        stages, caution, idle, report = self._stages, 1, 0, 0
        while idle < MOST_IDLE_FRAMES:
            with np.errstate(all="ignore"):
                run, last, near = self._run(allowance, caution)
                if last is None:
                    break
                # Pairs on the way are only a fallback, so they get rarer.
                wanted = near or stages.stages >= report or not stages.rescalable
                pair = self._rounded(self._feasible(last, run[:-1]), sure) if wanted else None
            self._start = last.position
            if pair:
                report = 2 * stages.stages + 1
                yield pair
                if pair.high - pair.low <= allowance(pair.low, pair.high):
                    return
            if near:
                caution *= 8
            moved = lost_bits(last.scaling) > MOST_LOST_BITS / 4 or last.scaling.mu < run[0].mu / 4
            idle = 0 if moved and (pair or not near) else idle + 1
            with np.errstate(all="ignore"):
                start = stages.restart(last)
            if start is None:
                raise UndecidedError(
                    "precision: doubles reach no further, and the problem is too large for more"
                )
            self._start = start
            del run, last  # its Schur complement may be large
        raise UndecidedError("precision: the interior-point method stalled")

    def _run(self, allowance: Allowance, caution: int) -> Stretch:
        if not self._patient:
            self.meets_interior(allowance)
        ahead, self._ahead = self._ahead, None
        return ahead or self._follow(allowance, caution, self._start)

    def _follow(self, allowance: Allowance, caution: int, start: PrimalDual) -> Stretch:
        stages, data = self._stages, self._stages.data()
        run: list[Waypoint] = []
        iterate = None
        kept = min(max(KEPT_DOUBLES // (2 * stages.layout.width), LEAST_KEPT), MOST_KEPT)

        def surplus(iterate: Iterate) -> float:
            """The gap over the one that will do."""
            low, gap = self._estimate(data, iterate)
            return to_float(divide(gap * caution, allowance(low, low + gap)))

        def goal(iterate: Iterate) -> float:
            return AIM * iterate.scaling.mu / max(surplus(iterate), NEAR)

        for iterate in iterates(data, start, Course(goal, self._patient)):
            run = [*run[:1], *run[1:][-kept:], iterate.waypoint]
            if iterate.feasible and surplus(iterate) <= NEAR:
                return Stretch(run, iterate, near=True)
            lost = lost_bits(iterate.scaling)
            hopeless = lost > HASTY_BITS or iterate.excess.max() > JAMMED
            if hopeless and not (self._patient or any(earlier.feasible for earlier in run)):
                break
            in_reach = lost <= MOST_LOST_BITS or lost + math.log2(max(surplus(iterate), 1)) <= REACH_BITS
            if stages.rescalable and not in_reach:
                break
        return Stretch(run, iterate, near=False)

    def _estimate(self, data: ScaledData, iterate: Iterate) -> tuple[Number, Number]:
        """About bᵀy and the gap."""
        stages, scaling = self._stages, iterate.scaling
        unit = power_of_two(stages.x_bits + stages.s_bits)
        low = stages.earlier_objective + _exact(data.b @ iterate.y.over(0)) * unit
        factor = self._x_factor * self._y_factor
        return divide(low, factor), divide(_exact(scaling.lam @ scaling.lam) * unit, factor)

    def _feasible(self, last: Iterate, earlier: list[Waypoint]) -> Iterator[Iterate]:
        """The latest first."""
        with suppress(np.linalg.LinAlgError):
            if last.feasible and last.projector:  # it may have to be made again
                yield last
        for waypoint in reversed(earlier):
            with suppress(np.linalg.LinAlgError):
                if waypoint.feasible and (iterate := waypoint.iterate(self._stages.data())).feasible:
                    yield iterate

    def _rounded(self, candidates: Iterator[Iterate], sure: bool) -> Pair | None:
        for iterate in candidates:
            if points := self._stages.exact(iterate, sure):
                x, unit = self._split.lift_kernel(points.x), fmpq(divide(points.unit, self._x_factor))
                x = x if unit.p == 1 else scaled(x, int(unit.p))
                y = scaled(combine(points.y, self._origins), divide(1, self._y_factor))
                return Pair(Scaled(x, int(unit.q)), y, dot(y, self._b), divide(inner(self._c, x), unit.q))
        return None


def _exact(value: Array) -> Number:
    return fmpq(*float(value).as_integer_ratio())
