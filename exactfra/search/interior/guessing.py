"""Guess faces from the scaling point, whose eigenvalues fall into groups as the path nears its limit.

The kernel's limit lies on the largest group, and the span's on the smallest.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from typing import Any

import numpy as np
from flint import fmpq_mat

from ...cones import BlockFace, Cut, Face
from ...linalg.semidefinite import row_space
from ..system import Side
from .algebra import Array
from .frame import Frame, spread
from .integers import integers
from .layout import Scaling
from .recognition import recognise

# Groups are at least this many bits apart, and only the widest few gaps are tried.
LEAST_GAP, MOST_GAPS = 7, 3

_decimals: Any = np.frompyfunc(Decimal, 1, 1)
_whole = np.frompyfunc(int, 1, 1)


@dataclass(frozen=True)
class _Spectrum:
    """A block as L · diag(2^levels) · Lᵀ, with the rows of L in this order."""

    levels: list[float]
    order: list[int]
    lower: Array | None = None


def guesses(frame: Frame, scaling: Scaling, side: Side) -> Iterator[Face]:
    """Proper faces that may hold all that this side has in the cone, the smallest first."""
    layout, cone = frame.layout, frame.system.cone
    point = scaling.primal(layout.identity)
    context = Context(int((frame.depth + spread(scaling)) / 2) + 30, Emin=MIN_EMIN, Emax=MAX_EMAX)
    if frame.stages:
        point = _decimals(frame.lift(integers(point, 120 - math.frexp(np.abs(point).max())[1])))
    with localcontext(context):
        spectra = {
            block: _SPECTRA[batch.kind](part)
            for batch in layout.batches
            for block, part in zip(batch.blocks, batch.of(point))
        }
    levels = sorted(level for spectrum in spectra.values() for level in spectrum.levels)
    gaps = sorted(((high - low, high) for low, high in zip(levels, levels[1:])), reverse=True)[:MOST_GAPS]
    for threshold in sorted((high for gap, high in gaps if gap >= LEAST_GAP), reverse=side is Side.KERNEL):
        with localcontext(context):
            face = cone.after(_cut(block, spectra[block.block], threshold, side) for block in cone)
        if face.rank:
            yield face


def _cut(block: BlockFace, spectrum: _Spectrum, threshold: float, side: Side) -> Cut:
    """What dies if the side lies above the threshold, or below. All does, if the space is not recognised."""
    levels, order, everything = spectrum.levels, spectrum.order, Cut(block.block, spectrum.order)
    rank = sum(level >= threshold for level in levels)
    if rank == len(levels):
        return Cut(block.block, []) if side is Side.KERNEL else everything
    large, small = order[:rank], order[rank:]
    if spectrum.lower is None or not rank:
        return Cut(block.block, small if side is Side.KERNEL else large)
    basis = spectrum.lower[:, :rank].copy()
    for k in reversed(range(1, rank)):
        basis[k + 1 :, :k] -= basis[k + 1 :, k, None] * basis[k, :k]
    bits = int(levels[rank - 1] - levels[rank])
    if (table := recognise(_whole(basis[rank:].T * 2**bits), bits)) is None:
        return everything
    if not block.matrix_like:
        if sum(value * value for value in table[0]) != 1:
            return everything
        sign = 1 if side is Side.KERNEL else -1
        return Cut(block.block, small, {p: {0: sign * value} for p, value in zip(small, table[0]) if value})
    # The equations of the face. `row_space` picks the pivots that keep its basis sparse.
    if side is Side.KERNEL:
        equations = [dict(zip(large, column)) | {p: -1} for p, column in zip(small, zip(*table))]
    else:
        equations = [dict(zip(small, row)) | {q: 1} for q, row in zip(large, table)]
    matrix = fmpq_mat([[equation.get(i, 0) for i in range(len(order))] for equation in equations])
    return Cut(block.block, *row_space(matrix))


def _level(value: float | Decimal) -> float:
    if isinstance(value, Decimal):
        return math.log2(value.scaleb(-value.adjusted())) + value.adjusted() * math.log2(10)
    return math.log2(value)


def _scalars(point: Array) -> _Spectrum:
    levels = [_level(value) for value in point]
    order = sorted(range(len(levels)), key=lambda i: -levels[i])
    return _Spectrum([levels[i] for i in order], order)


def _quadratic(point: Array) -> _Spectrum:
    ray = point / point[0]
    form = 1 - (ray[1:] * ray[1:]).sum()
    top = _level(point[0])
    return _Spectrum([top, top + (_level(form) if form > 0 else -53)], list(range(len(point))), ray[:, None])


def _matrix(point: Array) -> _Spectrum:
    """Cholesky's method, always on the largest diagonal entry."""
    size = len(point)
    lower, pivots, order = np.zeros_like(point), point.diagonal().copy(), []
    weighted, rest = np.zeros_like(point), list(range(size))
    levels: list[float] = []
    for k in range(size):
        i = rest.pop(int(np.argmax(pivots[rest])))
        order.append(i)
        lower[i, k] = 1
        if not pivots[i] > 0:  # lost to round-off
            levels.append(levels[-1])
            continue
        levels.append(_level(pivots[i]))
        column = point[rest, i] - lower[rest, :k] @ weighted[i, :k] if k else point[rest, i]
        weighted[rest, k], lower[rest, k] = column, column / pivots[i]
        pivots[rest] -= column * lower[rest, k]
    return _Spectrum(levels, order, lower[order])


_SPECTRA = {"nonnegative": _scalars, "soc": _quadratic, "psd": _matrix}
