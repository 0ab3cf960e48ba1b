"""Carry an optimisation problem through the exact rescalings of a `Frame`, and its iterates back."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...cones import Entries
from ...linalg.sparse import add_multiple, combine
from ...scalars.rational import Number, magnitude, power_of_two, to_float
from ..interior.batch import Array
from ..interior.dyadic import WORD_BITS, Dyadic
from ..interior.frame import Frame
from ..interior.layout import Scaling
from ..interior.rounding import Refinement, repaired_points, seems_interior
from ..system import System
from .newton import Iterate, PrimalDual, Residuals, ScaledData

# Bits beyond the estimate of what rounding must keep, tried in turn: the repair may magnify the error.
SPARE_BITS = (8, 40, 160)
# The last resort, for a repair through pivots as small as the data allow: bits for each bit of the data.
SPARE_BITS_PER_DATA_BIT = 8
# From this width on, each bit of a point costs noticeable time. Doubles show if so few bits are too few.
THRIFTY_WIDTH, MOST_THRIFTY_BITS = 20_000, 46
# A known point is no good start if its condition number is above about this.
START_CONDITION = 2.0**28


class Points(NamedTuple):
    """`x` times `unit`, and the multipliers of s."""

    x: Entries
    unit: Number
    y: dict[int, Number]


class Stages(Frame):
    """Integer data: the rows of a system, the right side b and the cost c, which is interior to the cone.

    In the current frame, x is 2^`x_bits` times its doubles and s is 2^`s_bits` times its doubles. The
    multipliers found in earlier frames are in `y`, and have been taken off the cost.
    """

    def __init__(self, system: System, b: dict[int, int], c: Entries, x_bits: int) -> None:
        super().__init__(system)
        self.b, self.c = b, c
        self.right = np.array([b.get(r, 0) for r in self.numbers], dtype=object)
        self._mixed = 0
        self._mix_right()
        _, places, values = self.layout.triples([c])
        self.cost = Dyadic(np.zeros(self.layout.width, dtype=object))
        self.cost.whole[places] = values
        self.y = Dyadic(np.zeros(len(self.numbers), dtype=object))
        #: bᵀy, for that y.
        self.earlier_objective: Number = 0
        self.x_bits, self.s_bits = x_bits, self.cost.magnitude + 1

    def data(self) -> ScaledData:
        b, c = Dyadic(self.right).over(self.bits + self.x_bits), np.zeros(self.layout.width)
        places = np.flatnonzero(self.cost.whole)
        c[places] = self.cost[places].over(self.s_bits)
        return ScaledData(self.layout, self.rows, b, c, self._residuals)

    def start(self, point: Array) -> PrimalDual:
        """With this as both x and s."""
        return PrimalDual(point, Dyadic(np.zeros(len(self.numbers), dtype=object)), point)

    def start_from(self, point: Entries, unit: Number) -> PrimalDual | None:
        """With `point` times `unit` as x, and as s a multiple of its inverse that outweighs the cost.

        None if that x is too near the boundary for doubles.
        """
        layout, size = self.layout, magnitude(max(map(abs, point.values())))
        x, (upper, lower) = np.zeros(layout.width), layout.places(point)
        x[upper] = x[lower] = [to_float(value, -size) for value in point.values()]
        x *= to_float(unit, size - self.x_bits)
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            root = Scaling(layout, x, layout.identity)  # for matrices, GGᵀv is √x · v · √x
            inverse = root.dual(root.quotient(layout.identity))
            if 0 < x.max() * inverse.max() < START_CONDITION:
                mu = np.linalg.norm(root.primal(root.scaled(self.data().c)))
                return self.start(x)._replace(s=mu * inverse) if mu > 0 else None
        return None

    def _residuals(self, position: PrimalDual) -> Residuals:
        """Exact numbers are made only where they are needed, which in a sparse problem is seldom."""
        places = np.arange(self.layout.width) if self.maps else self.support
        part, x = Dyadic.of(position.x[places], self.x_bits), np.zeros(self.layout.width, dtype=object)
        x[places] = part.whole
        primal = Dyadic(self.right) - Dyadic(self.products(x), part.exponent)
        y, dual = self._weights(position.y), -position.s
        spanned = Dyadic(self.combination(y.whole), y.exponent)
        places = np.union1d(places, np.flatnonzero(self.cost.whole))
        rest = self.cost[places] - spanned[places] - Dyadic.of(position.s[places], self.s_bits)
        dual[places] = rest.over(self.s_bits)
        return Residuals(primal.over(self.bits + self.x_bits), dual)

    def _weights(self, y: Dyadic) -> Dyadic:
        """Multipliers of the rows in doubles, as those of the exact rows of this frame."""
        return y.times(self.s_bits - self.bits)

    def restart(self, iterate: Iterate) -> PrimalDual | None:
        """Move on to a more accurate frame, if there is one, and give the iterate in it."""
        scaling, identity = iterate.scaling, self.layout.identity
        if not self.rescalable:
            return iterate.position if self.advance(scaling) else None
        change = self._weights(iterate.y)
        self.y += Dyadic(self.lift_weights(change.whole), change.exponent)
        whole = sum(self.b.get(r, 0) * weight for r, weight in zip(self.numbers, self.y.whole))
        self.earlier_objective = whole * power_of_two(self.y.exponent)
        cost = self.cost - Dyadic(self.combination(change.whole), change.exponent)
        self.advance(scaling)
        self._mix_right()
        automorphism = self.maps[-1]
        self.cost = Dyadic(automorphism.apply(cost.whole[None], adjoint=True)[0], cost.exponent)
        # The automorphism is the scaling times a power of two.
        image = automorphism.apply(identity.astype(int).astype(object)[None]).max()
        gain = round(math.log2(image) - math.log2(scaling.primal(identity).max()))
        size = round(math.log2(scaling.mu) / 2)
        self.x_bits += size - gain
        self.s_bits += size + gain
        return self.start(np.ldexp(scaling.lam, -size))

    def exact(self, iterate: Iterate, sure: bool) -> Points | None:
        """Exact interior points x and y of the system near a feasible iterate, if rounding finds them."""
        scaling, projector, cone = iterate.scaling, iterate.projector, self.system.cone
        thrifty = self._thrifty_precisions(scaling)
        if thrifty:  # doubles bring x near enough to its equations, and spare an exact correction
            correction = scaling.primal(projector.solution(iterate.residuals.primal))
            x = Dyadic.of(scaling.x + correction, self.x_bits, WORD_BITS)
        else:
            x = Dyadic.of(scaling.x, self.x_bits)
        # On the central path the least eigenvalue of either side is μ over the greatest of the other.
        noise = self.x_bits + self.s_bits + int(math.log2(scaling.mu / self.layout.width))
        x_size = Dyadic(self.lift(x.whole), x.exponent).magnitude
        change = self._weights(iterate.y + Dyadic.of(projector.weights(iterate.scaled_residual), 0))
        total = self.y + Dyadic(self.lift_weights(change.whole), change.exponent)
        y = self._rounded_rows(total, noise - x_size - SPARE_BITS[0] - len(self.numbers).bit_length())
        s = dict(self.c)
        add_multiple(s, -1, combine(y, self.system.rows))
        if not seems_interior(cone, s, sure):
            return None
        needed = x_size + max(map(magnitude, s.values())) - noise
        last_resort = SPARE_BITS[-1] + SPARE_BITS_PER_DATA_BIT * int(self.first_bits.max())
        precisions = [*thrifty, *(needed + spare for spare in (*SPARE_BITS, last_resort))]
        refinement = Refinement(self, scaling, projector, x, self.right, self.x_bits)
        for point, unit in repaired_points(self, refinement, self.b, precisions):
            if seems_interior(cone, point, sure):
                return Points(point, unit, y)
        return None

    def _thrifty_precisions(self, scaling: Scaling) -> list[int]:
        """For a large x, a sharper estimate of the bits that it needs, if doubles can test the result."""
        if self.maps or self.mixes or self.layout.width < THRIFTY_WIDTH:
            return []
        least = scaling.smallest**2 / np.linalg.norm(scaling.s)  # a bound on the eigenvalues of x
        bits = math.ceil(math.log2(np.abs(scaling.x).max() * math.sqrt(self.layout.degree) / least)) + 1
        return [bits] if bits <= MOST_THRIFTY_BITS else []

    def _mix_right(self) -> None:
        for mix in self.mixes[self._mixed :]:
            self.right = mix @ self.right
        self._mixed = len(self.mixes)

    def _rounded_rows(self, y: Dyadic, exponent: int) -> dict[int, Number]:
        """Round each multiplier so that its row moves by about 2^exponent."""
        rounded = Dyadic(y.whole << self.first_bits.astype(object), y.exponent).rounded(exponent)
        rows = zip(self.numbers, rounded.whole.tolist(), self.first_bits.tolist())
        return {r: weight * power_of_two(exponent - bits) for r, weight, bits in rows if weight}
