"""Follow the auxiliary path, in ever higher precision, until it yields an exact answer."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...cones import Face
from ...errors import UndecidedError
from ..system import Found, Side, System
from .frame import Frame
from .guessing import guesses
from .path import follow
from .rounding import interior_point

# A projection this far inside the cone, relative to the iterate, survives rounding.
CLEAR_MARGIN = 0.02
# Faces are first guessed at these values of μ, as simple ones show early.
CHECKPOINTS = (1e-4, 1e-7)
# The precision at which the search gives up: a base, more for each bit of the data, and a ceiling.
BASE_BITS, BITS_PER_DATA_BIT, MOST_BITS = 2048, 48, 32768

DEFINITE = "the auxiliary problem gave a vector that is definite on the face"


class Hooks(NamedTuple):
    """Exact searches for an exposing vector: on a guessed face with so many stages, and once doubles fail."""

    try_face: Callable[[Face, int], Found | None]
    before_precision: Callable[[], Found | None]


def decide(system: System, target: Side, stages: int | None, hooks: Hooks) -> Found:
    """An interior point of either side, or an exposing vector that a hook finds."""
    try:
        with np.errstate(all="ignore"):
            return _decide(Frame(system), target, stages, hooks)
    except MemoryError:
        raise UndecidedError(
            f"memory: the auxiliary problem, with {len(system.rows)} rows, is too large"
        ) from None


def _decide(frame: Frame, target: Side, stages: int | None, hooks: Hooks) -> Found:
    most_bits = min(BASE_BITS + BITS_PER_DATA_BIT * int(frame.first_bits.max()), MOST_BITS)
    next_guess = 0
    while True:
        checkpoints, iterate, rounding = [] if frame.stages else list(CHECKPOINTS), None, True
        for iterate in follow(frame.layout, frame.rows):
            for side in Side:
                if rounding and iterate.margins[side.value] > CLEAR_MARGIN:
                    if (point := interior_point(frame, iterate, side)) is not None:
                        return Found(side, point, DEFINITE)
                    rounding = False
            if not rounding:
                break
            if checkpoints and iterate.scaling.mu < checkpoints[0]:
                del checkpoints[0]
                for face in guesses(frame, iterate.scaling, target.other):
                    if found := hooks.try_face(face, 0):
                        return found
        if iterate is None:
            raise UndecidedError("precision: the auxiliary problem could not be started in doubles")
        if frame.stages >= next_guess:
            next_guess = frame.stages * 5 // 4 + 1
            for face in guesses(frame, iterate.scaling, target.other):
                if found := hooks.try_face(face, frame.stages):
                    return found
        if not frame.stages and (found := hooks.before_precision()):
            return found
        spent = frame.stages >= (most_bits // 16 if stages is None else stages)
        if spent or frame.depth > most_bits:
            raise UndecidedError(
                f"no rational exposing vector or interior point was found with {53 + int(frame.depth)} "
                "bits of precision; the minimal face may be irrational"
            )
        if not frame.advance(iterate.scaling):
            raise UndecidedError("precision: doubles do not decide, and the problem is too large for more")
