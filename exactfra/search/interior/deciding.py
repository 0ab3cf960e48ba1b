"""Follow the auxiliary path, in ever higher precision, until it yields an exact answer."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...cones import Face
from ...errors import UndecidedError
from ...linalg.sparse import has_irrational
from ...scalars.rational import height
from ..algebraic.faces import IrrationalFaces
from ..algebraic.rounded import rounded
from ..reasons import Rule
from ..system import Found, Subspace, System
from .barycentre import by_symmetry
from .frame import Frame
from .gradients import LargeRows
from .guessing import Spectra
from .layout import Scaling
from .path import Station, follow
from .rounding import CLEAR_MARGIN, interior_point

# At the start there is next to no round-off, and in a large problem a thinner margin saves a costly step.
STARTING_MARGIN = 1e-4
# Faces are first guessed at these values of μ, as simple ones show early.
CHECKPOINTS = (1e-4, 1e-7)
# The precision at which the search gives up: a base, more for each bit of the data, and a ceiling.
BASE_BITS, BITS_PER_DATA_BIT, MOST_BITS = 2048, 48, 32768
# Over a field: the depth for which the rows are first rounded, its ceiling, and bits for their condition.
FIRST_FIELD_DEPTH, MOST_FIELD_BITS, SPARE_ROW_BITS = 384, 8192, 256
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
            if any(map(has_irrational, system.rows)):
                return _over_a_field(system, target, stages, hooks)
            frame = Frame(system)
            if found := by_symmetry(frame, target):
                return found
            most_bits = BASE_BITS + BITS_PER_DATA_BIT * int(frame.first_bits.max())
            return _decide(frame, target, stages, hooks, min(most_bits, MOST_BITS))
    except MemoryError:
        raise UndecidedError(
            f"memory: the auxiliary problem, with {len(system.rows)} rows, is too large"
        ) from None


class _PrecisionError(UndecidedError):
    """The path has come to the depth that it was allowed."""


def _over_a_field(system: System, target: Subspace, stages: int | None, hooks: Hooks) -> Found:
    """The path runs on rounded rows. It starts again on longer ones before it could tell the difference."""
    data_bits = max(height(value) for row in system.rows for value in row.values())
    most_bits = min(BASE_BITS + BITS_PER_DATA_BIT * data_bits, MOST_FIELD_BITS)
    depth = FIRST_FIELD_DEPTH
    while True:
        reduction = rounded(system, 2 * depth + SPARE_ROW_BITS)
        frame = Frame(reduction.system)
        try:
            found = _decide(frame, target, stages, hooks, depth)
        except _PrecisionError:
            if depth >= most_bits:
                raise
            depth = min(4 * depth, most_bits)
        else:
            return reduction.lift(found) if found.reason is Rule.DEFINITE else found  # hooks need no lift


def _decide(frame: Frame, target: Subspace, stages: int | None, hooks: Hooks, most_bits: int) -> Found:
    irrational = IrrationalFaces(frame, target.other, polishing=stages is None)
    next_guess = 0
    while True:
        end = _run(frame, target, hooks)
        if isinstance(end, Found):
            return end
        if not frame.stages or frame.stages >= next_guess:  # the first frame may be run again, densely
            next_guess = frame.stages * 5 // 4 + 1  # guesses get rarer, as they get dearer
            spectra = Spectra.of_scaling(frame, end)
            faces = chain(spectra.faces(target.other), irrational.guesses(spectra, end))
            if found := _on_any(faces, frame, hooks):
                return found
        if not frame.stages and (found := hooks.before_precision()):
            return found
        if stages is not None and frame.stages >= stages:
            raise UndecidedError(_how_far(frame, irrational))
        if frame.stages >= most_bits // LEAST_STAGE_BITS or frame.depth > most_bits:
            raise _PrecisionError(_how_far(frame, irrational))
        if not frame.advance(end):
            raise UndecidedError("precision: doubles do not decide, and the problem is too large for more")


def _how_far(frame: Frame, irrational: IrrationalFaces) -> str:
    bits = max(53 + int(frame.depth), irrational.bits)
    fields = f"in fields of degree up to {irrational.degree}" if irrational.bits else "in rational numbers"
    return f"no exposing vector or interior point was found {fields}, with {bits:,} bits of precision"


def _run(frame: Frame, target: Subspace, hooks: Hooks) -> Found | Scaling:
    """Follow the path in this frame: to an answer, or to the scaling at which doubles give out."""
    checkpoints = [] if frame.stages else list(CHECKPOINTS)
    station: Station | None = None
    misled = False
    for station in follow(frame.layout, frame.rows):
        # The guess comes first: this far along the path, a margin is often only round-off.
        if checkpoints and station.scaling.mu < checkpoints[0]:
            del checkpoints[0]
            if found := _on_any(Spectra.of_scaling(frame, station.scaling).faces(target.other), frame, hooks):
                return found
        is_start = station.probe is station.scaling.lam and station.scaling.x is frame.layout.identity
        thin = is_start and isinstance(frame.rows, LargeRows)
        for subspace in () if misled else Subspace:
            if (margin := station.margins[subspace.value]) > (STARTING_MARGIN if thin else CLEAR_MARGIN):
                if (point := interior_point(frame, station, subspace)) is not None:
                    return Found(subspace, point, Rule.DEFINITE)
                if margin <= CLEAR_MARGIN:
                    continue
                if frame.rescalable:
                    return station.scaling
                misled = True  # no exact frame follows, so the guess needs the rest of this path
    if station is None:
        raise UndecidedError("precision: the auxiliary problem could not be started in doubles")
    return station.scaling


def _on_any(faces: Iterable[Face], frame: Frame, hooks: Hooks) -> Found | None:
    for face in faces:
        if found := hooks.try_face(face, frame.stages):
            return found
    return None
