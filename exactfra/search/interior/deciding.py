"""Follow the auxiliary path, in ever higher precision, until it yields an exact answer."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...cones import Face
from ...errors import UndecidedError
from ..reasons import Rule
from ..system import Found, Subspace, System
from .frame import Frame
from .guessing import guesses
from .layout import Scaling
from .path import Station, follow
from .rounding import interior_point

# A projection this far inside the cone, relative to the iterate, survives rounding.
CLEAR_MARGIN = 0.02
# Faces are first guessed at these values of μ, as simple ones show early.
CHECKPOINTS = (1e-4, 1e-7)
# The precision at which the search gives up: a base, more for each bit of the data, and a ceiling.
BASE_BITS, BITS_PER_DATA_BIT, MOST_BITS = 2048, 48, 32768
# A stage that gains fewer bits than this counts as if it had.
LEAST_STAGE_BITS = 16


class Hooks(NamedTuple):
    """Exact searches for an exposing vector: on a guessed face with so many stages, and once doubles fail."""

    try_face: Callable[[Face, int], Found | None]
    before_precision: Callable[[], Found | None]


def decide(system: System, target: Subspace, stages: int | None, hooks: Hooks) -> Found:
    """An interior point of either subspace, or an exposing vector that a hook finds."""
    try:
        with np.errstate(all="ignore"):
            return _decide(Frame(system), target, stages, hooks)
    except MemoryError:
        raise UndecidedError(
            f"memory: the auxiliary problem, with {len(system.rows)} rows, is too large"
        ) from None


def _decide(frame: Frame, target: Subspace, stages: int | None, hooks: Hooks) -> Found:
    most_bits = min(BASE_BITS + BITS_PER_DATA_BIT * int(frame.first_bits.max()), MOST_BITS)
    most_stages = most_bits // LEAST_STAGE_BITS if stages is None else stages
    next_guess = 0
    while True:
        end = _run(frame, target, hooks)
        if isinstance(end, Found):
            return end
        if frame.stages >= next_guess:
            next_guess = frame.stages * 5 // 4 + 1  # guesses get rarer, as they get dearer
            if found := _guessed(frame, end, target, hooks):
                return found
        if not frame.stages and (found := hooks.before_precision()):
            return found
        if frame.stages >= most_stages or frame.depth > most_bits:
            raise UndecidedError(
                f"no rational exposing vector or interior point was found with {53 + int(frame.depth)} "
                "bits of precision; the minimal face may be irrational"
            )
        if not frame.advance(end):
            raise UndecidedError("precision: doubles do not decide, and the problem is too large for more")


def _run(frame: Frame, target: Subspace, hooks: Hooks) -> Found | Scaling:
    """Follow the path in this frame: to an answer, or to the scaling at which doubles give out."""
    checkpoints = [] if frame.stages else list(CHECKPOINTS)
    station: Station | None = None
    for station in follow(frame.layout, frame.rows):
        for subspace in Subspace:
            if station.margins[subspace.value] > CLEAR_MARGIN:
                point = interior_point(frame, station, subspace)
                return station.scaling if point is None else Found(subspace, point, Rule.DEFINITE)
        if checkpoints and station.scaling.mu < checkpoints[0]:
            del checkpoints[0]
            if found := _guessed(frame, station.scaling, target, hooks):
                return found
    if station is None:
        raise UndecidedError("precision: the auxiliary problem could not be started in doubles")
    return station.scaling


def _guessed(frame: Frame, scaling: Scaling, target: Subspace, hooks: Hooks) -> Found | None:
    for face in guesses(frame, scaling, target.other):
        if found := hooks.try_face(face, frame.stages):
            return found
    return None
