"""Decide a large, symmetric system at the start of its path, where the numbers are simple fractions.

The projection of the identity onto the kernel has all the symmetries of the rows. In a combinatorial
relaxation it is often the mean of the discrete solutions, and so in the relative interior of the minimal
face. The projector onto its null space is then a natural guess for the exposing vector.
"""

import math
from fractions import Fraction

import numpy as np

from ...linalg.sparse import combine
from ..reasons import Rule
from ..system import Element, Found, Subspace
from .batch import Array
from .frame import Frame
from .gradients import LargeRows
from .layout import Scaling

# A vector is simple if it has so few distinct entries, each this near a fraction of the greatest.
MOST_VALUES, MOST_DENOMINATOR, NOISE = 40, 10**5, 2e-11
# A projector that is this near the span may lie in it.
NEAR_SPAN = 1e-9
# So many squarings tell an eigenvalue of 0 from one that is 1e-4 of the norm.
SQUARINGS = 19


def by_symmetry(frame: Frame, target: Subspace) -> Found | None:
    """An interior point of the kernel; or, if that is the target, an exposing vector with a `partner`."""
    rows, system = frame.rows, frame.system
    if not isinstance(rows, LargeRows) or rows.centre is None:
        return None
    whole = _simple(rows.centre)
    if whole is None or frame.products(whole).any():
        return None
    point = Found(Subspace.KERNEL, frame.layout.entries(whole), Rule.DEFINITE)
    scaling = Scaling(frame.layout, frame.layout.identity, frame.layout.identity)
    # The exact point is within this of the one in doubles, and so are its eigenvalues.
    error = 4 * NOISE * np.abs(rows.centre).max() * math.sqrt(frame.layout.width)
    if (least := scaling.least(rows.centre)) > error:
        return point
    if least < -error or target is not Subspace.KERNEL:
        return None
    weights = _spanning(frame, rows, _null_projector(scaling, rows.centre))
    if weights is None or not system.cone.cuts(combine(weights, system.rows)):
        return None
    return Found(Subspace.SPAN, weights, Rule.GUESSED_FACE, partner=point)


def _null_projector(scaling: Scaling, x: Array) -> Array:
    """The limit of the powers of e − x/‖x‖."""
    power = scaling.layout.identity - x / np.linalg.norm(x)
    for _ in range(SQUARINGS):
        power = scaling.product(power, power)
    for _ in range(2):  # 3p² − 2p³ takes the eigenvalues that round-off has moved back to 1
        square = scaling.product(power, power)
        power = 3 * square - 2 * scaling.product(square, power)
    return power


def _spanning(frame: Frame, rows: LargeRows, w: Array) -> Element | None:
    """Weights on the rows of the system that seem to give a positive multiple of w."""
    y, solved = rows.solve(rows.products(w))
    if not solved or not np.abs(rows.combination(y) - w).max() < NEAR_SPAN:
        return None
    if (whole := _simple(np.ldexp(y, frame.bits.min() - frame.bits))) is None:
        return None
    return {r: weight for r, weight in zip(frame.numbers, whole.tolist()) if weight}


def _simple(v: Array) -> Array | None:
    """Integers that seem to be a positive multiple of v, if v is simple."""
    places = np.flatnonzero(v)
    if not len(places):
        return None
    shares = v[places] / np.abs(v).max()
    ordered = np.sort(shares)
    starts = ordered[np.diff(ordered, prepend=-math.inf) > NOISE]
    if len(starts) > MOST_VALUES:
        return None
    fractions = [Fraction(start).limit_denominator(MOST_DENOMINATOR) for start in starts.tolist()]
    if np.abs(np.array(fractions, dtype=float) - starts).max() > NOISE:
        return None
    common = math.lcm(*(fraction.denominator for fraction in fractions))
    values = np.array([int(fraction * common) for fraction in fractions], dtype=object)
    whole = np.zeros(len(v), dtype=object)
    whole[places] = values[np.searchsorted(starts, shares, side="right") - 1]
    return whole
