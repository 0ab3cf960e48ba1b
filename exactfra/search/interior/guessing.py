"""Guess faces from the scaling point, whose eigenvalues fall into groups as the path nears its limit.

The kernel's limit lies on the largest group, and the span's on the smallest.
"""

import math
from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from typing import Any

import numpy as np
from flint import fmpq_mat

from ...cones import BlockFace, Cut, Face
from ...linalg.semidefinite import row_space
from ..system import Subspace
from .batch import Spectrum
from .frame import Frame, spread
from .integers import integers
from .layout import Scaling
from .recognition import recognise

# Groups are at least this many bits apart, and only the widest few gaps are tried.
LEAST_GAP, MOST_GAPS = 7, 3

_decimals: Any = np.frompyfunc(Decimal, 1, 1)
_whole = np.frompyfunc(int, 1, 1)


def guesses(frame: Frame, scaling: Scaling, subspace: Subspace) -> Iterator[Face]:
    """Proper faces that may hold all that this subspace has in the cone, the smallest first."""
    layout, cone = frame.layout, frame.system.cone
    point = scaling.primal(layout.identity)
    context = Context(int((frame.depth + spread(scaling)) / 2) + 30, Emin=MIN_EMIN, Emax=MAX_EMAX)
    if frame.stages:
        point = _decimals(frame.lift(integers(point, 120 - math.frexp(np.abs(point).max())[1])))
    with localcontext(context):
        spectra = {
            block: batch.spectrum(part)
            for batch in layout.batches
            for block, part in zip(batch.blocks, batch.of(point))
        }
    levels = sorted(level for spectrum in spectra.values() for level in spectrum.levels)
    gaps = sorted(((high - low, high) for low, high in zip(levels, levels[1:])), reverse=True)[:MOST_GAPS]
    for threshold in sorted(
        (high for gap, high in gaps if gap >= LEAST_GAP), reverse=subspace is Subspace.KERNEL
    ):
        with localcontext(context):
            face = cone.after(_cut(block, spectra[block.block], threshold, subspace) for block in cone)
        if face.rank:
            yield face


def _cut(block: BlockFace, spectrum: Spectrum, threshold: float, subspace: Subspace) -> Cut:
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
    if (table := recognise(_whole(basis[rank:].T * 2**bits), bits)) is None:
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
    matrix = fmpq_mat([[equation.get(i, 0) for i in range(len(order))] for equation in equations])
    return Cut(block.block, *row_space(matrix))
