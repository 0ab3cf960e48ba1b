"""Guess faces from the scaling point, whose eigenvalues fall into groups as the path nears its limit.

The kernel's limit lies on the largest group, and the span's on the smallest.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...cones import BlockFace, Cut, Face
from ...linalg.semidefinite import row_space
from ..system import Subspace
from .batch import Array, Spectrum
from .frame import Frame, spread
from .integers import integers
from .layout import Scaling
from .recognition import Table, recognise

# Groups are at least this many bits apart, and only the widest few gaps are tried.
LEAST_GAP, MOST_GAPS = 7, 3

_decimals: Any = np.frompyfunc(Decimal, 1, 1)
_whole = np.frompyfunc(int, 1, 1)


#: Gives the exact table near an integer one over 2^bits, if it recognises one.
Reader: TypeAlias = Callable[[Array, int], Table | None]


class Gap(NamedTuple):
    """Between two eigenvalues, in bits: its width, and the level above it."""

    width: float
    threshold: float


class Spectra:
    """The eigenvalues of a point of a frame's cone, block by block, with the spaces between them."""

    def __init__(self, frame: Frame, point: Array, digits: int) -> None:
        self._cone, self._context = frame.system.cone, Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        with localcontext(self._context):
            self._blocks = {
                block: batch.spectrum(part)
                for batch in frame.layout.batches
                for block, part in zip(batch.blocks, batch.of(point))
            }
        levels = sorted(level for spectrum in self._blocks.values() for level in spectrum.levels)
        gaps = sorted((Gap(high - low, high) for low, high in zip(levels, levels[1:])), reverse=True)
        self._gaps = [gap for gap in gaps[:MOST_GAPS] if gap.width >= LEAST_GAP]
        #: The share of the range of the levels that the widest gap takes.
        self.widest_share = self._gaps[0].width / (levels[-1] - levels[0]) if self._gaps else 0.0

    @staticmethod
    def of_scaling(frame: Frame, scaling: Scaling) -> Spectra:
        point = scaling.primal(frame.layout.identity)
        if frame.stages:
            point = _decimals(frame.lift(integers(point, 120 - math.frexp(np.abs(point).max())[1])))
        return Spectra(frame, point, int((frame.depth + spread(scaling)) / 2) + 30)

    @staticmethod
    def of_integers(frame: Frame, point: Array, bits: int) -> Spectra:
        return Spectra(frame, _decimals(point), bits // 3 + 30)

    def faces(self, subspace: Subspace, reader: Callable[[], Reader] = lambda: recognise) -> Iterator[Face]:
        """Proper faces that may hold all that this subspace has in the cone, the smallest first."""
        for threshold in sorted((gap.threshold for gap in self._gaps), reverse=subspace is Subspace.KERNEL):
            face = self._face(threshold, subspace, reader())
            if face.rank:
                yield face

    def widest_face(self, subspace: Subspace, reader: Reader) -> Face | None:
        return self._face(self._gaps[0].threshold, subspace, reader) if self._gaps else None

    def _face(self, threshold: float, subspace: Subspace, reader: Reader) -> Face:
        with localcontext(self._context):
            return self._cone.after(
                _cut(block, self._blocks[block.block], threshold, subspace, reader) for block in self._cone
            )


def _cut(block: BlockFace, spectrum: Spectrum, threshold: float, subspace: Subspace, reader: Reader) -> Cut:
    """What dies if the subspace lies above the threshold, or below. All does, if it is not recognised."""
    levels, order, everything = spectrum.levels, spectrum.order, Cut(block.block, spectrum.order)
    rank = sum(level >= threshold for level in levels)
    if rank == len(levels):
        return Cut(block.block, []) if subspace is Subspace.KERNEL else everything
    large, small = order[:rank], order[rank:]
    if spectrum.lower is None or not rank:
        return Cut(block.block, small if subspace is Subspace.KERNEL else large)
    basis = spectrum.lower[:, :rank].copy()
    for k in reversed(range(1, rank)):
        basis[k + 1 :, :k] -= basis[k + 1 :, k, None] * basis[k, :k]
    bits = int(levels[rank - 1] - levels[rank])
    if (table := reader(_whole(basis[rank:].T * 2**bits), bits)) is None:
        return everything
    if not block.matrix_like:
        if sum(value * value for value in table[0]) != 1:
            return everything
        sign = 1 if subspace is Subspace.KERNEL else -1
        return Cut(block.block, small, {p: {0: sign * value} for p, value in zip(small, table[0]) if value})
    # The equations of the face. `row_space` picks the pivots that keep its basis sparse.
    if subspace is Subspace.KERNEL:
        equations = [dict(zip(large, column)) | {p: -1} for p, column in zip(small, zip(*table))]
    else:
        equations = [dict(zip(small, row)) | {q: 1} for q, row in zip(large, table)]
    matrix = [[equation.get(i, 0) for i in range(len(order))] for equation in equations]
    return Cut(block.block, *row_space(matrix))
