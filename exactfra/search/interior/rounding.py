"""Make an interior point exact, in as few bits as will do."""

import math
from collections.abc import Iterator

import numpy as np

from ...cones import Entries, Face, by_block
from ...linalg.sparse import combine
from ...scalars.rational import magnitude, power_of_two, to_float
from ..system import Element, Side
from .algebra import Array
from .frame import Frame, spread
from .integers import doubles, integers, nearest, top_bits
from .path import Iterate

# Beyond this order doubles test definiteness first, and are believed if an eigenvalue is this clear of 0.
EXACT_ORDER, CLEAR_EIGENVALUE = 12, 1e-12
# In a system up to this width, very short numbers are tried first: a reader may want to see the point.
READABLE_WIDTH = 60
# Bits beyond the estimate of what is needed, tried in turn.
SPARE_BITS = (6, 18, 48, 160)


def interior_point(frame: Frame, iterate: Iterate, side: Side) -> Element | None:
    """An exact point near the iterate's projection onto this side, if one is interior."""
    needed = frame.depth + spread(iterate.scaling) + math.log2(frame.layout.width) / 2
    precisions = [math.ceil(needed * (1 + spare / 100)) + spare for spare in SPARE_BITS]
    if frame.layout.width <= READABLE_WIDTH and not frame.stages:
        precisions = [2, 4, *precisions]
    system = frame.system
    if side is Side.SPAN:
        candidates = _rounded_weights(frame, iterate, precisions)
        return next((y for y in candidates if seems_interior(system.cone, combine(y, system.rows))), None)
    return next((x for x in _repaired(frame, iterate, precisions) if seems_interior(system.cone, x)), None)


def _rounded_weights(frame: Frame, iterate: Iterate, precisions: list[int]) -> Iterator[Element]:
    y = iterate.projector.weights(iterate.scaling.lam)
    whole = integers(y, 100 - math.frexp(np.abs(y).max())[1]) << (frame.bits.max() - frame.bits).astype(
        object
    )
    weights = list(zip(frame.numbers, frame.lift_weights(whole).tolist(), frame.first_bits.tolist()))
    top = max(weight.bit_length() + bits for _, weight, bits in weights if weight)
    # Nearly dependent rows cancel, so the last resort is not to round at all.
    for precision in precisions:
        rounded = {r: (nearest(w << bits, top - precision), bits) for r, w, bits in weights}
        yield {r: w * power_of_two(-bits) for r, (w, bits) in rounded.items() if w}
    yield {r: weight for r, weight, _ in weights if weight}


def _repaired(frame: Frame, iterate: Iterate, precisions: list[int]) -> Iterator[Entries]:
    """Round, then repair the residual. Before that, refine until the residual is below the rounding."""
    scaling = iterate.scaling
    point = scaling.primal(scaling.lam - iterate.spanned)
    exponent = 100 - math.frexp(np.abs(point).max())[1]
    x, accuracy = integers(point, exponent), -math.inf
    magnified = 0  # bits by which the repair magnifies a residual, which a small pivot makes many
    for wanted in precisions:
        precision = wanted + magnified
        while accuracy < precision and (residual := frame.products(x)).any():
            shift = int(max(abs(r).bit_length() - bits for r, bits in zip(residual, frame.bits) if r))
            change = iterate.projector.solution(doubles(residual, frame.bits + shift))
            reached = exponent - shift - math.log2(np.abs(change).max() / math.sqrt(scaling.mu))
            if not reached > accuracy + 1:
                return
            accuracy, grown = reached, max(64 - shift, 0)
            x = (x << grown) - integers(scaling.primal(change), shift + grown)
            exponent += grown
        lifted = frame.lift(x)
        rounded = frame.layout.entries(nearest(lifted, int(top_bits(lifted)) - precision))
        yield (repaired := frame.system.repaired(rounded, {}))
        changes = (value - rounded.get(key, 0) for key, value in repaired.items())
        magnified = max(magnified, *(magnitude(change) for change in changes if change), 0)


def seems_interior(cone: Face, x: Entries) -> bool:
    """Exact for small blocks and in doubtful cases. A `Chain` decides in the end."""
    parts = by_block(x)
    for block in cone:
        part = parts.get(block.block, {})
        if block.cone.is_matrix and block.rank > EXACT_ORDER:
            least = _least_eigenvalue(part, block.rank)
            if least > CLEAR_EIGENVALUE:
                continue
            if least < -CLEAR_EIGENVALUE:
                return False
        if (cut := block.cut(part)) is None or len(cut.rows) < len(block.live):
            return False
    return True


def _least_eigenvalue(entries: Entries, order: int) -> float:
    """Of the matrix scaled to a diagonal near 1."""
    shifts = {i: -(magnitude(value) // 2) for (_, i, j), value in entries.items() if i == j and value > 0}
    if len(shifts) < order:
        return -math.inf
    _, rows, columns = zip(*entries)
    matrix: Array = np.zeros((order, order))
    matrix[columns, rows] = [to_float(value, shifts[i] + shifts[j]) for (_, i, j), value in entries.items()]
    return float(np.linalg.eigvalsh(matrix)[0]) if np.isfinite(matrix).all() else -math.inf
