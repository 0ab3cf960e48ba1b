"""Make an interior point exact, in as few bits as will do."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

import numpy as np

from ...cones import Entries, Face, by_block
from ...linalg.sparse import combine, has_irrational, scaled
from ...scalars.rational import Number, magnitude, power_of_two, to_float
from ..system import Element, Subspace
from .batch import Array
from .dyadic import KEPT_BITS, WORD_BITS, Dyadic
from .frame import Frame, spread
from .integers import integers, nearest, top_bits
from .layout import Scaling
from .path import Station
from .projection import Projector

# A projection this far inside the cone, relative to the iterate, survives rounding.
CLEAR_MARGIN = 0.02
# Beyond this order doubles test definiteness first, and are believed if an eigenvalue is this clear of 0.
EXACT_ORDER, CLEAR_EIGENVALUE = 12, 1e-12
# A matrix fits in doubles before it is scaled, if no row must be shifted by so many bits.
FLOAT_SHIFT = 400
# In a system up to this width, very short numbers are tried first: a reader may want to see the point.
READABLE_WIDTH = 60
# Bits beyond the estimate of what is needed, tried in turn.
SPARE_BITS = (6, 18, 48, 160)
# A correction is computed to this relative error.
CORRECTION_ERROR = 2.0**-10


class Refinement:
    """A vector of a frame, corrected against exact residuals until its products with the rows are `right`.

    The vector is 2^`unit` times the doubles in which the scaling was made.
    """

    def __init__(
        self, frame: Frame, scaling: Scaling, projector: Projector, point: Dyadic, right: Array, unit: int = 0
    ) -> None:
        self._frame, self._scaling, self._projector = frame, scaling, projector
        self.point, self._right, self._unit = point, Dyadic(right), unit
        self._size, self._accuracy = point.magnitude, -math.inf

    def refine(self, bits: int) -> bool:
        """Until the error is this many bits below the largest entry. False if that stalls.

        Beyond the first frame, only a correction that far below the least eigenvalue makes sure of it.
        """
        frame, scaling = self._frame, self._scaling
        plain = not (frame.maps or frame.mixes)
        while plain or self._accuracy < bits:
            residual = self._right - Dyadic(frame.products(self.point.whole), self.point.exponent)
            if not residual.whole.any():
                break
            lengths = top_bits(residual.whole[:, None])
            shift = int((lengths - frame.bits)[lengths > 0].max()) + residual.exponent
            if plain and shift < self._size - bits:
                break
            right = residual.over(frame.bits + shift)
            tolerance = CORRECTION_ERROR * self._projector.distance(right)
            change = self._projector.nearest(np.zeros(frame.layout.width), right, tolerance)
            reached = self._unit - shift - math.log2(np.abs(change.point).max() / math.sqrt(scaling.mu))
            if not reached > self._accuracy + 1:
                if not self._projector.sharpen():
                    return False
                self._accuracy = -math.inf
                continue
            self._accuracy = reached
            self.point += Dyadic.of(change.unscaled, shift, WORD_BITS if plain else KEPT_BITS)
        return True


def interior_point(frame: Frame, station: Station, subspace: Subspace) -> Element | None:
    """An exact point near the station's projection onto this subspace, if one is interior."""
    needed = frame.depth + spread(station.scaling) + math.log2(frame.layout.width) / 2
    needed += max(math.log2(CLEAR_MARGIN / station.margins[subspace.value]), 0)
    precisions = [math.ceil(needed * (1 + spare / 100)) + spare for spare in SPARE_BITS]
    if frame.layout.width <= READABLE_WIDTH and not frame.stages:
        precisions = [2, 4, *precisions]
    system = frame.system
    if subspace is Subspace.SPAN:
        candidates = _rounded_weights(frame, station, precisions)
        return next(
            (y for y in candidates if seems_interior(system.cone, combine(y, system.exact_rows))), None
        )
    scaling = station.scaling
    bits = WORD_BITS if needed + SPARE_BITS[1] < WORD_BITS else KEPT_BITS
    start = Dyadic.of(scaling.primal(station.probe - station.spanned), 0, bits)
    x = Refinement(frame, scaling, station.projector, start, np.zeros(len(frame.numbers), dtype=object))
    points = (point for point, _ in repaired_points(frame, x, {}, precisions))
    return next((point for point in points if seems_interior(system.cone, point)), None)


def spanned_weights(frame: Frame, projector: Projector, probe: Array) -> list[int]:
    """Weights on the independent rows that give a multiple of the projection of a scaled vector."""
    y = projector.weights(probe)
    whole = integers(y, 100 - math.frexp(np.abs(y).max())[1])
    whole <<= (frame.bits.max() - frame.bits).astype(object)
    return list(frame.lift_weights(whole).tolist())


def _rounded_weights(frame: Frame, station: Station, precisions: list[int]) -> Iterator[Element]:
    lifted = spanned_weights(frame, station.projector, station.probe)
    weights = list(zip(frame.numbers, lifted, frame.first_bits.tolist()))
    top = max(weight.bit_length() + bits for _, weight, bits in weights if weight)
    # Nearly dependent rows cancel, so the last resort is not to round at all.
    for precision in precisions:
        rounded = {r: (nearest(w << bits, top - precision), bits) for r, w, bits in weights}
        yield {r: int(w) * power_of_two(-bits) for r, (w, bits) in rounded.items() if w}
    yield {r: weight for r, weight, _ in weights if weight}


def repaired_points(
    frame: Frame, x: Refinement, right: Mapping[int, int], precisions: Iterable[int]
) -> Iterator[tuple[Entries, Number]]:
    """Vectors of the system near x whose products with the rows are exactly `right`, each with its unit.

    For each precision, x is refined until its error is below the rounding. Then it is rounded, and what is
    left of the residual is repaired through the pivot columns.
    """
    magnified = 0  # bits by which the repair magnifies a residual, which a small pivot makes many
    for wanted in precisions:
        precision = wanted + magnified
        reached = x.refine(precision)
        lifted = Dyadic(frame.lift(x.point.whole), x.point.exponent)
        grid = lifted.rounded(lifted.magnitude - precision)
        rounded = frame.layout.entries(grid.whole)
        repaired = frame.system.repaired(rounded, scaled(right, power_of_two(-grid.exponent)))
        yield repaired, power_of_two(grid.exponent)
        if not reached:
            return
        changes = (value - rounded.get(key, 0) for key, value in repaired.items())
        magnified = max(magnified, *(magnitude(change) for change in changes if change), 0)


def seems_interior(cone: Face, x: Entries, sure: bool = True) -> bool:
    """Exact for small blocks, and in doubtful cases if it is to be `sure`. A `Chain` decides in the end."""
    parts = by_block(x)
    for block in cone:
        part = parts.get(block.block, {})
        if block.cone.is_matrix and block.rank > EXACT_ORDER:
            least = _least_eigenvalue(part, block.block, block.rank)
            if least < -CLEAR_EIGENVALUE:
                return False
            if least > CLEAR_EIGENVALUE or not sure:
                continue
        if (cut := block.cut(part)) is None or len(cut.rows) < len(block.live):
            return False
    return True


def _least_eigenvalue(entries: Entries, block: int, order: int) -> float:
    """Of the matrix scaled to a diagonal near 1."""
    diagonal = (entries.get((block, i, i), 0) for i in range(order))
    shifts = {i: -(magnitude(value) // 2) for i, value in enumerate(diagonal) if value > 0}
    if len(shifts) < order:
        return -math.inf
    _, rows, columns = np.fromiter(chain.from_iterable(entries), np.int64).reshape(-1, 3).T
    matrix: Array = np.zeros((order, order))
    if max(map(abs, shifts.values())) < FLOAT_SHIFT and not has_irrational(entries):
        try:
            matrix[columns, rows] = np.fromiter(map(float, entries.values()), float)
        except OverflowError:  # far beyond the diagonal
            return -math.inf
        exponents = np.array([shifts[i] for i in range(order)])
        np.ldexp(matrix, exponents + exponents[:, None], out=matrix)
    else:
        matrix[columns, rows] = [to_float(v, shifts[i] + shifts[j]) for (_, i, j), v in entries.items()]
    return float(np.linalg.eigvalsh(matrix)[0]) if np.isfinite(matrix).all() else -math.inf
