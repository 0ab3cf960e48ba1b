"""Facial reduction of a system, and its one round: an interior point, or else an exposing vector."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..cones import Entries, Face, inner
from ..errors import UndecidedError
from ..linalg.sparse import add_multiple, combine, primitive, scaled
from .combining import OvergrownError, covering_weights, weight_limit
from .pattern import structural_chain
from .reasons import Rule
from .splitting import diagonal_part, split
from .system import Found, Reduction, Subspace, System, lift, restrict

# With more entries than this for each coordinate, exact elimination waits until doubles have failed.
SPARSE_ENTRIES = 3
# Once weights that are chosen step by step are this long, it pays to choose them all together.
STEPWISE_BITS = 4096

DIAGONAL = {Subspace.SPAN: Rule.DIAGONAL_SUM, Subspace.KERNEL: Rule.ORTHOGONAL_DIAGONAL}


def rounds(reductions: Sequence[Reduction], target: Subspace, stages: int | None = None) -> Iterator[Found]:
    """Exposing vectors, from the other subspace, until the target has a point interior to the face.

    The search is on the system of the last reduction. What it finds is lifted through all of them.
    """
    reductions = list(reductions)
    while True:
        system = reductions[-1].system
        face = system.cone
        for found in structural_chain(system, target):
            element, factor = primitive(lift(found, reductions).element)
            # A witness holds for one multiple of w only.
            cuts = [cut for cut in found.cuts if factor == 1 or not cut.witness]
            yield replace(found, element=element, cuts=cuts)
            face = face.after(found.cuts)
        if face is system.cone:
            found = alternative(system, target, stages)
            if found.subspace is target:
                # It is not made whole: the few entries that were repaired may have long denominators.
                yield Found(target, lift(found, reductions).element)
                return
            element, factor = primitive(lift(found, reductions).element)
            cuts = face.require_cuts(scaled(system.vector(found), factor), "dual membership")
            yield replace(found, element=element, cuts=cuts)
            face = face.after(cuts)
            if found.partner and _is_interior(face, system.vector(found.partner)):
                yield Found(target, lift(found.partner, reductions).element)
                return
        reductions.append(restrict(system, target, face))


def _is_interior(face: Face, x: Entries) -> bool:
    cone = face.standard()
    cuts = None if face.normal(x) else cone.cuts(face.restrict(x))
    return cuts is not None and not cone.after(cuts).rank


@dataclass(frozen=True)
class _Detour:
    """Points of the target on the boundary, which confine the exposing vectors to a smaller face."""

    system: System
    directions: list[Found]
    faces: list[Face]
    reduction: Reduction

    @staticmethod
    def of(system: System, target: Subspace) -> "_Detour | None":
        directions, faces = list(structural_chain(system, target.other)), [system.cone]
        if not directions:
            return None
        for direction in directions:
            faces.append(faces[-1].after(direction.cuts))
        return _Detour(system, directions, faces, restrict(system, target.other, faces[-1]))

    def back(self, found: Found, target: Subspace) -> Found:
        found = self.reduction.lift(found)
        if found.subspace is not target:
            return found
        vectors = [self.system.vector(direction) for direction in self.directions]
        point = self.system.vector(found)
        try:
            weights = covering_weights(self.faces, vectors, point, STEPWISE_BITS)
        except OvergrownError:
            if balanced := self._balanced(found, weight_limit(vectors)):
                return balanced
            weights = covering_weights(self.faces, vectors, point)
        total = dict(found.element)
        for weight, direction in zip(weights, self.directions):
            add_multiple(total, weight, direction.element)
        return Found(target, total)

    def _balanced(self, point: Found, most_bits: int) -> Found | None:
        from .balancing import Term, balanced_weights

        parts = [
            (part, face) for direction, face in zip(self.directions, self.faces) for part in _parts(direction)
        ]
        parts.append((point, self.faces[-1]))
        terms = [Term(self.system.vector(part), face) for part, face in parts]
        if (weights := balanced_weights(self.system.cone, terms, most_bits)) is None:
            return None
        return Found(point.subspace, combine(dict(enumerate(weights)), [part.element for part, _ in parts]))


def _parts(direction: Found) -> list[Found]:
    """Each row of a direction that the pattern gave is a direction too, and may have a weight of its own."""
    if direction.subspace is Subspace.KERNEL:
        return [direction]
    return [Found(Subspace.SPAN, {row: sign}) for row, sign in direction.element.items()]


def alternative(system: System, target: Subspace, stages: int | None) -> Found:
    """A point of the target that is interior to the cone, or a nonzero one of the other subspace in it.

    The caller has already tried the pattern of this system.
    """
    original, detours = system, []
    found = _centre(system, target)
    while not found:
        if detour := _Detour.of(system, target):
            detours.append(detour)
            system = detour.reduction.system
            found = _obvious(system, target)
        else:
            found = _after_splitting(system, target, stages)
    try:
        for detour in reversed(detours):
            found = detour.back(found, target)
    except OvergrownError:
        from .interior.frame import fits_exact_rescaling

        if not fits_exact_rescaling(original):
            raise
        return _after_splitting(original, target, stages)  # the central path finds a far better centred point
    return found


def _after_splitting(system: System, target: Subspace, stages: int | None) -> Found:
    reduction = split(system)
    return reduction.lift(_numerically(reduction.system, target, stages))


def _obvious(system: System, target: Subspace) -> Found | None:
    return _centre(system, target) or next(structural_chain(system, target), None)


def _centre(system: System, target: Subspace) -> Found | None:
    if not system.cone.rank:
        return Found(target, {})
    centre = system.cone.identity()
    if not any(inner(row, centre) for row in system.rows):
        return Found(Subspace.KERNEL, centre, Rule.IDENTITY)
    return None


def _diagonal_exposure(system: System, target: Subspace) -> Found | None:
    """Elimination finds the diagonal matrices of the other subspace, and a linear program one in the cone."""
    if all(block.cone.is_polyhedral for block in system.cone):
        return None
    reduction = diagonal_part(system, spanned=target is Subspace.KERNEL)
    if not reduction.system.dimension(target.other):
        return None
    try:
        found = _obvious(reduction.system, target) or alternative(reduction.system, target, stages=0)
    except UndecidedError:
        return None
    if found.subspace is target:
        return None
    return replace(reduction.lift(found), reason=DIAGONAL[found.subspace])


def _numerically(system: System, target: Subspace, stages: int | None) -> Found:
    from .interior.deciding import Hooks, decide

    sparse = sum(map(len, system.rows)) <= SPARSE_ENTRIES * system.cone.dimension
    if sparse and (found := _diagonal_exposure(system, target)):
        return found
    tried: list[tuple[Face, float]] = []

    def try_face(face: Face, effort: int) -> Found | None:
        """Look for the exposing vector on a guessed face, exactly. A wrong guess only costs time."""
        if any(face == old and effort <= spent for old, spent in tried):
            return None
        try:
            found = _exposure_on(system, target.other, face, effort)
        except UndecidedError:
            tried.append((face, 2 * effort))
            return None
        tried.append((face, math.inf))
        return found

    def before_precision() -> Found | None:
        return None if sparse else _diagonal_exposure(system, target)

    return decide(system, target, stages, Hooks(try_face, before_precision))


def _exposure_on(system: System, subspace: Subspace, face: Face, stages: int) -> Found | None:
    """A vector of the greatest rank that this subspace has in the face, unless that is 0."""
    reduction = restrict(system, subspace, face)
    if not reduction.system.dimension(subspace):
        return None
    *_, found = rounds([reduction], subspace, stages)
    if not system.vector(found):
        return None
    return Found(subspace, primitive(found.element)[0], Rule.GUESSED_FACE)
