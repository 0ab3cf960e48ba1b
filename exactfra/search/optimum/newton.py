"""Mehrotra's primal-dual method in doubles, for min ⟨c, x⟩ with Ax = b and max bᵀy with s = c − Aᵀy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..interior.batch import Array
from ..interior.layout import Layout, Scaling
from ..interior.projection import Projector

MAX_ITERATIONS = 100
# The share of the way to the boundary that a step takes. Central iterates are the ones that round well.
STEP_SHARE = 0.9
# No step may leave an eigenvalue of x ∘ s below this share of their mean: from there the next ones jam.
CENTRALITY = 0.04
# The shares of its length at which a step is tried: with Mehrotra's second-order term, and then without.
BOLD_SHARES, SAFE_SHARES = (1, 0.85, 0.6), (1, 0.7, 0.4, 0.2, 0.05, 0.01)
# The least centring of a step without the second-order term.
SAFE_CENTRING = 0.3
# An iterate counts as feasible if meeting the equations takes it at most this share of the way out.
REPAIRABLE = 0.5
# The most that one step aims to cut μ by.
LEAST_CENTRING = 1e-3


@dataclass(frozen=True)
class Data:
    """`rows` has a `matrix` and gives a `Projector` for each scaling."""

    layout: Layout
    rows: Any
    b: Array
    c: Array


@dataclass(frozen=True)
class Iterate:
    """`scaling` holds x and s. `feasible`: both stay interior when projected onto their equations."""

    scaling: Scaling
    y: Array
    feasible: bool


def iterates(data: Data, x: Array, y: Array, s: Array) -> Iterator[Iterate]:
    """Until doubles give out.

    μ is held until the iterate is feasible. That always ends if both sides have an interior point no
    larger than the start, however thin the interior is.
    """
    was_feasible = False
    try:
        scaling = Scaling(data.layout, x, s)
        held = scaling.mu
        for _ in range(MAX_ITERATIONS):
            newton = _Newton(data, scaling, y)
            feasible = newton.excess.max() < REPAIRABLE
            if was_feasible and not feasible:
                return
            yield Iterate(scaling, y, was_feasible := feasible)
            scaling, y = newton.step(None if feasible else held)
    except np.linalg.LinAlgError:
        return


def lost_bits(scaling: Scaling) -> float:
    """About how far the least eigenvalue of x or s lies below the greatest, or below 1, where they began."""
    identity = scaling.layout.identity
    up, down = (np.abs(v).max() for v in (scaling.primal(identity), scaling.dual(identity)))
    return math.log2(max(up * down, max(up, down) / math.sqrt(scaling.mu)))


def dual_residual(data: Data, scaling: Scaling, y: Array) -> Array:
    """c − Aᵀy − s, scaled."""
    return scaling.scaled(data.c - y @ data.rows.matrix - scaling.s)


class _Newton:
    """The steps dx and ds, in the scaled space, that meet the equations and add up to a given target."""

    def __init__(self, data: Data, scaling: Scaling, y: Array) -> None:
        self.scaling, self.y = scaling, y
        self.projector: Projector = data.rows.projector(scaling)
        self.primal = self.projector.solution(data.b - data.rows.matrix @ scaling.x)
        self.dual = dual_residual(data, scaling, y)
        repairs = np.stack([self.primal, self.dual - self.projector.project(self.dual)])
        if not np.isfinite(repairs).all():
            raise np.linalg.LinAlgError("overflow")
        #: How far meeting the equations would move each side, where 1 is the way to the boundary.
        self.excess = -scaling.least(repairs)

    def step(self, held: float | None) -> tuple[Scaling, Array]:
        """The next x and s, and y. μ is lowered, unless it is to be `held` at a value."""
        scaling, lam = self.scaling, self.scaling.lam
        if held:
            # The residuals are cut to what one step can remove.
            self.primal, self.dual = (v / max(e, 1) for v, e in zip((self.primal, self.dual), self.excess))
        dx, ds = self._direction(self._centring(held or 0))
        primal, dual = _lengths(scaling, dx, ds, 1)
        # After a short predictor, centre more and trust the second-order term less.
        reached, shorter = max((lam + primal * dx) @ (lam + dual * ds) / (lam @ lam), 0), min(primal, dual)
        sigma = min(max(reached ** max(1, 3 * shorter**2), LEAST_CENTRING), 1)
        second_order = min(2 * shorter, 1) * scaling.quotient(scaling.product(dx, ds))
        bold = self._centring(held or sigma * scaling.mu) - second_order
        safe = self._centring(held or max(sigma, SAFE_CENTRING) * scaling.mu)
        if moved := self._move(bold, BOLD_SHARES, False) or self._move(safe, SAFE_SHARES, True):
            return moved
        raise np.linalg.LinAlgError("no step stays near the central path")

    def _move(self, target: Array, shares: Sequence[float], together: bool) -> tuple[Scaling, Array] | None:
        """The longest step that stays central. Steps of one length for both sides always have one."""
        scaling = self.scaling
        dx, ds = self._direction(target)
        lengths = _lengths(scaling, dx, ds, STEP_SHARE)
        dx, ds, least = scaling.primal(dx), scaling.dual(ds), min(_centrality(scaling), CENTRALITY)
        for share in shares:
            primal, dual = share * (lengths.min().repeat(2) if together else lengths)
            moved = Scaling(scaling.layout, scaling.x + primal * dx, scaling.s + dual * ds)
            if _centrality(moved) >= least:
                return moved, self.y + dual * self.projector.weights(self.primal + self.dual - target)
        return None

    def _direction(self, target: Array) -> tuple[Array, Array]:
        ds = self.dual - self.projector.project(self.primal + self.dual - target)
        return target - ds, ds

    def _centring(self, mu: float) -> Array:
        return self.scaling.quotient(mu * self.scaling.layout.identity) - self.scaling.lam


def _centrality(scaling: Scaling) -> float:
    """The least eigenvalue of λ², over their mean."""
    return float(scaling.least(-scaling.layout.identity) ** -2 / scaling.mu)


def _lengths(scaling: Scaling, dx: Array, ds: Array, share: float) -> Array:
    result: Array = share / np.maximum(-scaling.least(np.stack([dx, ds])), share)
    return result
