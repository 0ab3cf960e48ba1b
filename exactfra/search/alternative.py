"""Facial reduction of a system, and its one round: an interior point, or else an exposing vector."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..cones import Face, inner
from ..errors import UndecidedError
from ..linalg.sparse import add_multiple, primitive
from .combining import OvergrownError, covering_weights
from .pattern import structural_chain
from .splitting import diagonal_part, split
from .system import Found, Reduction, Side, System, lift, restrict

# With more entries than this for each coordinate, exact elimination waits until doubles have failed.
SPARSE_ENTRIES = 3

ON_A_FACE = "the auxiliary problem showed where w lies, and there it was solved for exactly"
DIAGONAL = {
    Side.SPAN: "on the face, the entries off the diagonal cancel in a sum of multiples of {rows}",
    Side.KERNEL: "on the face, a positive sum of diagonal entries is orthogonal to all the data",
}


def reduce(system: System, target: Side, stages: int | None = None) -> Iterator[Found]:
    """Exposing vectors, from the other side, until the target side has a point interior to the face."""
    reductions: list[Reduction] = []
    while True:
        face = system.cone
        for found, cuts in structural_chain(system, target):
            yield lift(found, reductions)
            face = face.after(cuts)
        if face is system.cone:
            found = alternative(system, target, stages)
            yield lift(found, reductions)
            if found.side is target:
                return
            face = face.after(face.require_cuts(system.vector(found), "dual membership"))
        reductions.append(restrict(system, target, face))
        system = reductions[-1].system


@dataclass(frozen=True)
class _Detour:
    """Points of the target side on the boundary, which confine the exposing vectors to a smaller face."""

    system: System
    directions: list[Found]
    faces: list[Face]
    reduction: Reduction

    def back(self, found: Found, target: Side) -> Found:
        found = self.reduction.lift(found)
        if found.side is not target:
            return found
        vectors = [self.system.vector(direction) for direction in self.directions]
        weights, total = covering_weights(self.faces, vectors, self.system.vector(found)), dict(found.element)
        for weight, direction in zip(weights, self.directions):
            add_multiple(total, weight, direction.element)
        return Found(target, total)


def alternative(system: System, target: Side, stages: int | None) -> Found:
    """A point of the target side that is interior to the cone, or a nonzero one of the other side in it.

    The caller has already tried the pattern of this system.
    """
    detours: list[_Detour] = []
    found = _centre(system, target)
    while not found:
        directions, faces = [], [system.cone]
        for direction, cuts in structural_chain(system, target.other):
            directions.append(direction)
            faces.append(faces[-1].after(cuts))
        if not directions:
            found = _after_splitting(system, target, stages)
            break
        detours.append(_Detour(system, directions, faces, restrict(system, target.other, faces[-1])))
        system = detours[-1].reduction.system
        found = _obvious(system, target)
    try:
        for detour in reversed(detours):
            found = detour.back(found, target)
    except OvergrownError:
        # The central path finds a far better centred point, where the size allows high precision.
        from .interior.frame import EXACT_ENTRIES

        if 2 * len(detours[0].system.rows) * detours[0].system.cone.dimension > EXACT_ENTRIES:
            raise
        return _after_splitting(detours[0].system, target, stages)
    return found


def _after_splitting(system: System, target: Side, stages: int | None) -> Found:
    reduction = split(system)
    return reduction.lift(_numerically(reduction.system, target, stages))


def _obvious(system: System, target: Side) -> Found | None:
    return _centre(system, target) or next((found for found, _ in structural_chain(system, target)), None)


def _centre(system: System, target: Side) -> Found | None:
    if not system.cone.rank:
        return Found(target, {})
    centre = system.cone.identity()
    if not any(inner(row, centre) for row in system.rows):
        return Found(Side.KERNEL, centre, "the identity of the face is orthogonal to all the data")
    return None


def _diagonal_exposure(system: System, target: Side) -> Found | None:
    """Elimination finds the diagonal matrices of the other side, and a linear program one in the cone."""
    if all(block.cone.kind == "nonnegative" for block in system.cone):
        return None
    reduction = diagonal_part(system, spanned=target is Side.KERNEL)
    if not reduction.system.dimension(target.other):
        return None
    try:
        found = _obvious(reduction.system, target) or alternative(reduction.system, target, stages=0)
    except UndecidedError:
        return None
    return None if found.side is target else replace(reduction.lift(found), reason=DIAGONAL[found.side])


def _numerically(system: System, target: Side, stages: int | None) -> Found:
    from .interior.deciding import Hooks, decide

    sparse = sum(map(len, system.rows)) <= SPARSE_ENTRIES * system.cone.dimension
    if sparse and (found := _diagonal_exposure(system, target)):
        return found
    tried: list[tuple[Face, float]] = []

    def try_face(face: Face, effort: int) -> Found | None:
        """Look for the exposing vector on a guessed face, exactly. A wrong guess only costs time."""
        if any(face == old and effort <= spent for old, spent in tried):
            return None
        reduction = restrict(system, target.other, face)
        try:
            if reduction.system.dimension(target.other):
                *_, found = reduce(reduction.system, target.other, effort)  # of the greatest rank
                if found.element and reduction.system.vector(found):
                    return Found(found.side, primitive(reduction.lift(found).element)[0], ON_A_FACE)
            tried.append((face, float("inf")))
        except UndecidedError:
            tried.append((face, 2 * effort))
        return None

    def before_precision() -> Found | None:
        return None if sparse else _diagonal_exposure(system, target)

    return decide(system, target, stages, Hooks(try_face, before_precision))
