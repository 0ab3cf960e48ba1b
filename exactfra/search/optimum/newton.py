"""Mehrotra's primal-dual method in doubles, for min ⟨c, x⟩ with Ax = b and max bᵀy with s = c − Aᵀy."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..interior.batch import Array
from ..interior.dyadic import Dyadic
from ..interior.layout import Layout, Scaling
from ..interior.projection import Projector, Rows

MAX_ITERATIONS = 100
# The share of the way to the boundary that a step takes: after a short predictor, and after a whole one.
LEAST_SHARE, MOST_SHARE = 0.9, 0.97
# No step may leave an eigenvalue of x ∘ s below this share of their mean: from there the next ones jam.
CENTRALITY = 0.04
# The shares of its length at which a step is tried: with Mehrotra's second-order term, and then without.
BOLD_SHARES, SAFE_SHARES = (1, 0.85, 0.6), (1, 0.7, 0.4, 0.2, 0.05, 0.01)
# The least centring of a step without the second-order term.
SAFE_CENTRING = 0.3
# An iterate counts as feasible if meeting the equations takes it at most this share of the way out.
REPAIRABLE = 0.5
# A predictor ignores a dual residual that is worth less than this share of the way.
NEGLIGIBLE = 1e-3
# Once an iterate was feasible, so many in a row may fail to be. After more, the residuals are round-off.
MOST_RELAPSES = 2
# The most that one step aims to cut μ by.
LEAST_CENTRING = 1e-3
# A step may miss the equations by this share of the least eigenvalue that it aims at.
TOLERANCE = 0.05
# A block keeps its μ above this share of |x||s|, as far as that takes at most the second share of the gap.
LEAST_MU, FLOOR_SHARE = 2.0**-46, 0.25
# The residuals are carried from step to step, and computed exactly whenever so many more bits are lost.
CARRIED_BITS = 32


class Residuals(NamedTuple):
    """b − Ax and c − Aᵀy − s."""

    primal: Array
    dual: Array


class PrimalDual(NamedTuple):
    """y is the exact sum of its steps: in doubles, its last digit would soon outweigh what s is made of."""

    x: Array
    y: Dyadic
    s: Array


@dataclass(frozen=True)
class ScaledData:
    layout: Layout
    rows: Rows
    b: Array
    c: Array
    #: Rounded only at the end.
    exact_residuals: Callable[[PrimalDual], Residuals]


class Waypoint(NamedTuple):
    """Enough of an iterate to make it again, in a fraction of its memory."""

    position: PrimalDual
    mu: float
    feasible: bool

    def iterate(self, data: ScaledData) -> "Iterate":
        x, y, s = self.position
        return Iterate(data.rows, Scaling(data.layout, x, s), y, data.exact_residuals(self.position))


class Iterate:
    """`scaling` holds x and s. Its properties raise `numpy.linalg.LinAlgError` if doubles cannot go on."""

    def __init__(self, rows: Rows, scaling: Scaling, y: Dyadic, residuals: Residuals) -> None:
        self._rows, self.scaling, self.y, self.residuals = rows, scaling, y, residuals
        self.scaled_residual = scaling.scaled(residuals.dual)

    @cached_property
    def projector(self) -> Projector:
        """It may be deleted, to make room for the next one."""
        return self._rows.projector(self.scaling)

    @property
    def position(self) -> PrimalDual:
        return PrimalDual(self.scaling.x, self.y, self.scaling.s)

    @property
    def waypoint(self) -> Waypoint:
        return Waypoint(self.position, self.scaling.mu, self.feasible)

    @property
    def feasible(self) -> bool:
        """Whether both x and s stay interior when they are projected onto their equations."""
        return bool(self.excess.max() < REPAIRABLE)

    @cached_property
    def excess(self) -> Array:
        """How far meeting the equations would move each side, where 1 is the way to the boundary."""
        projector, dual = self.projector, self.scaled_residual
        norms = np.array([projector.distance(self.residuals.primal), np.linalg.norm(dual)])
        if not np.isfinite(norms).all():
            raise np.linalg.LinAlgError("overflow")
        if norms.max() < REPAIRABLE * self.scaling.smallest:  # this bound costs no eigenvalues
            return norms / self.scaling.smallest
        repairs = np.stack([projector.solution(self.residuals.primal), dual - projector.project(dual)])
        return -self.scaling.nearly_least(repairs)


@dataclass(frozen=True)
class Course:
    """`goal` gives the μ that is low enough, judged at an iterate. Going lower would only cost digits.

    A `patient` run holds μ until the iterate is feasible. That always ends if both sides have an interior
    point no larger than the start, however thin the interior is. Lowering μ at once takes fewer steps.
    """

    goal: Callable[[Iterate], float]
    patient: bool


def iterates(data: ScaledData, start: PrimalDual, course: Course) -> Iterator[Iterate]:
    """Until doubles give out."""
    matrix, y = data.rows.matrix, start.y
    try:
        scaling = Scaling(data.layout, start.x, start.s)
        residuals = Residuals(data.b - matrix @ start.x, data.c - y.over(0) @ matrix - start.s)
        held, relapses, exact_at = scaling.mu if course.patient else None, None, 0.0
        for _ in range(MAX_ITERATIONS):
            if (lost := lost_bits(scaling)) > exact_at + CARRIED_BITS:
                residuals, exact_at = data.exact_residuals(PrimalDual(scaling.x, y, scaling.s)), lost
            iterate = Iterate(data.rows, scaling, y, residuals)
            if iterate.feasible:
                held, relapses = None, 0
            elif relapses is not None:
                held, relapses = held or scaling.mu, relapses + 1
                if relapses > MOST_RELAPSES:
                    return
            yield iterate
            moved, dy = _Newton(data.rows, iterate, held).step(course.goal(iterate))
            del iterate.projector
            # The difference of two close doubles is exact, so this errs only in the last digit of the step.
            residuals = Residuals(
                residuals.primal - matrix @ (moved.x - scaling.x),
                residuals.dual - (dy @ matrix + (moved.s - scaling.s)),
            )
            scaling, y = moved, y + Dyadic.of(dy, 0)
    except np.linalg.LinAlgError:
        return


def lost_bits(scaling: Scaling) -> float:
    """About how far the least eigenvalue of x or s lies below the greatest, or below 1, where they began."""
    x, s = scaling.x.max(), scaling.s.max()
    return math.log2(max(x * s, x, s) / scaling.mu)


class _Newton:
    """The steps dx and ds, in the scaled space, that meet the equations and add up to a given target.

    μ is lowered, unless it is to be `held` at a value.
    """

    def __init__(self, rows: Rows, iterate: Iterate, held: float | None) -> None:
        self._rows, self._iterate, self._scaling, self._held = rows, iterate, iterate.scaling, held
        (self._primal, self._dual), self._scaled_dual = iterate.residuals, iterate.scaled_residual
        if held:  # the residuals are cut to what one step can remove
            primal, dual = np.maximum(iterate.excess, 1)
            self._primal = self._primal / primal
            self._dual, self._scaled_dual = self._dual / dual, self._scaled_dual / dual

    def step(self, goal: float) -> tuple[Scaling, Array]:
        """The next x and s, and the change of y."""
        mu, held = self._scaling.mu, self._held
        sigma, share, bold = self._mehrotra(goal)
        if moved := self._move(bold, share, BOLD_SHARES, together=False):
            return moved
        safe = self._centring(held or max(sigma, SAFE_CENTRING) * mu)
        if moved := self._move(safe, LEAST_SHARE, SAFE_SHARES, together=True):
            return moved
        raise np.linalg.LinAlgError("no step stays near the central path")

    def _mehrotra(self, goal: float) -> tuple[float, float, Array]:
        """What the predictor suggests: the factor on μ, the share of the way to go, and the target."""
        scaling, lam = self._scaling, self._scaling.lam
        dx, ds = self._predictor()
        primal, dual = _lengths(scaling, dx, ds, 1)
        # After a short predictor, centre more and trust the second-order term less.
        reached, shorter = max((lam + primal * dx) @ (lam + dual * ds) / (lam @ lam), 0), min(primal, dual)
        sigma = min(max(reached ** max(1, 3 * shorter**2), LEAST_CENTRING, goal / scaling.mu), 1)
        second_order = min(2 * shorter, 1) * scaling.quotient(scaling.product(dx, ds))
        share = LEAST_SHARE + (MOST_SHARE - LEAST_SHARE) * shorter
        return sigma, share, self._centring(self._held or sigma * scaling.mu) - second_order

    def _predictor(self) -> tuple[Array, Array]:
        scaling, projector = self._scaling, self._iterate.projector
        if not self._held and self._iterate.excess[1] < NEGLIGIBLE:
            # Gλ is x, which saves a scaling.
            minus_ds = projector.solution(self._primal + self._rows.matrix @ scaling.x)
            return minus_ds - scaling.lam, -minus_ds
        target = self._centring(self._held) if self._held else -scaling.lam
        dx = projector.nearest(target - self._scaled_dual, self._primal).point
        return dx, target - dx

    def _move(
        self, target: Array, share: float, parts: Sequence[float], together: bool
    ) -> tuple[Scaling, Array] | None:
        """The longest step that stays central. Steps of one length for both sides always have one."""
        scaling = self._scaling
        tolerance = TOLERANCE * (1 - share) * scaling.smallest
        found = self._iterate.projector.nearest(target - self._scaled_dual, self._primal, tolerance)
        if not np.isfinite(found.weights).all():
            return None
        lengths = _lengths(scaling, found.point, target - found.point, share)
        dx, ds = found.unscaled, self._dual - found.weights @ self._rows.matrix
        least = min(_centrality(scaling), CENTRALITY)
        for part in parts:
            primal, dual = part * (lengths.min().repeat(2) if together else lengths)
            try:
                moved = Scaling(scaling.layout, scaling.x + primal * dx, scaling.s + dual * ds)
            except np.linalg.LinAlgError:  # the lengths are estimates
                continue
            if _centrality(moved) >= least:
                return moved, dual * found.weights
        return None

    def _centring(self, mu: float) -> Array:
        """Towards a mean of μ. The blocks that are about to lose their last digits get more than the rest."""
        scaling, layout = self._scaling, self._scaling.layout
        floors = np.maximum(LEAST_MU * layout.greatest(scaling.x) * layout.greatest(scaling.s) - mu, 0)
        floors *= FLOOR_SHARE * mu / max(floors.mean(), FLOOR_SHARE * mu)
        return scaling.quotient(layout.diagonal(mu - floors.mean() + floors)) - scaling.lam


def _centrality(scaling: Scaling) -> float:
    """The least eigenvalue of λ², over their mean."""
    return scaling.smallest**2 / scaling.mu


def _lengths(scaling: Scaling, dx: Array, ds: Array, share: float) -> Array:
    result: Array = share / np.maximum(-scaling.nearly_least(np.stack([dx, ds])), share)
    return result
