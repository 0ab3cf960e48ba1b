"""Guess faces over number fields: from the path, and from its limit once Newton's method has polished it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...cones import BlockFace, Cut, Face
from ...linalg.semidefinite import row_space
from ...linalg.sparse import has_irrational
from ...scalars.algebraic import common_field
from ...scalars.field import Field
from ...scalars.rational import Number
from ...scalars.recognition import Recogniser, reachable_degree
from ..interior.batch import Array
from ..interior.frame import Frame
from ..interior.guessing import Spectra
from ..interior.integers import integers, nearest
from ..interior.layout import Scaling
from ..interior.recognition import Table, recognise
from ..interior.rounding import spanned_weights
from ..system import Subspace
from .polishing import Limit, polished

# Rational rows get this many stages in which only rational faces are tried.
RATIONAL_STAGES = 4
# On the path, a space is known to these shares of the gap in the eigenvalues; once polished, to nearly all.
PATH_ACCURACIES, POLISHED_ACCURACIES = (0.9, 0.45), (0.95,)
# Up to this precision a space that is not recognised entry by entry may still be rational as a whole.
FEW_BITS = 1000
# The limit is strictly complementary if one gap takes this share of the range of the eigenvalues.
COMPLEMENTARY_SHARE = 0.6
# Newton's method is for this many unknowns and bits at most. Its work is unknowns³ · (bits / 1024)^1.5.
MOST_UNKNOWNS, MOST_BITS, MOST_WORK = 250, 2**16, 4e8


class IrrationalFaces:
    """The guesses of one round, over `field` or larger ones. `bits` is the greatest precision tried."""

    def __init__(self, frame: Frame, subspace: Subspace, polishing: bool) -> None:
        self._frame, self._subspace = frame, subspace
        rows = frame.system.exact_rows
        self.field = common_field(value for row in rows if has_irrational(row) for value in row.values())
        small = frame.system.cone.dimension + len(frame.numbers) <= MOST_UNKNOWNS
        self._next_polish = RATIONAL_STAGES if polishing and small else math.inf
        self._polished: list[Face] = []
        self.bits = 0

    @property
    def degree(self) -> int:
        """The greatest that was tried."""
        return max(reachable_degree(self.bits), self.field.degree if self.field else 0)

    def guesses(self, spectra: Spectra, scaling: Scaling) -> Iterator[Face]:
        """After a stage of the path has ended at this scaling."""
        if self.field is None and self._frame.stages < RATIONAL_STAGES:
            return
        for face in self._over_fields(spectra, scaling):
            if self.field is None and (part := rational_part(face)).rank:
                yield part
            yield face

    def _over_fields(self, spectra: Spectra, scaling: Scaling) -> Iterator[Face]:
        yield from self._polished  # each stage allows more effort on a face
        yield from spectra.faces(self._subspace, lambda: _Reader(self, PATH_ACCURACIES))
        due = self._frame.stages >= self._next_polish and not self._polished
        if due and spectra.widest_share >= COMPLEMENTARY_SHARE:
            self._next_polish = 2 * self._frame.stages
            for limit in self._limits(scaling):
                reader = _Reader(self, POLISHED_ACCURACIES)
                face = self._spectra_at(limit).widest_face(self._subspace, reader)
                if face is not None and not reader.failed:
                    self._polished.append(face)
                    yield face
                    return

    def _limits(self, scaling: Scaling) -> Iterator[Limit]:
        frame = self._frame
        x = frame.lift(integers(scaling.x, 120 - math.frexp(np.abs(scaling.x).max())[1]))
        y = spanned_weights(frame, frame.rows.projector(scaling), scaling.lam)
        rows = [frame.system.exact_rows[r] for r in frame.numbers]
        unknowns = frame.system.cone.dimension + len(rows)
        most_bits = min(int(1024 * (MOST_WORK / unknowns**3) ** (2 / 3)), MOST_BITS)
        start_bits = int(frame.depth) + 53
        for limit in polished(frame.system.cone, rows, frame.layout.entries(x), y, start_bits, most_bits):
            if limit.bits * 2 > most_bits:  # no later start could get further
                self._next_polish = math.inf
            if limit.bits > start_bits:
                yield limit

    def _spectra_at(self, limit: Limit) -> Spectra:
        """A small multiple of the identity covers the errors, and stands for the eigenvalues that are 0."""
        layout = self._frame.layout
        point = layout.identity.astype(int).astype(object) << (limit.bits // 20 + 32)
        _, places, values = layout.triples([limit.x])
        point[places] += values
        return Spectra.of_integers(self._frame, point, limit.bits)


class _Reader:
    """Recognises the spaces of one face, all in one field. After a failure it tries only rational ones."""

    def __init__(self, faces: IrrationalFaces, accuracies: tuple[float, ...]) -> None:
        self._faces, self._accuracies = faces, accuracies
        self._recogniser = Recogniser(faces.field)
        self.failed = False

    def __call__(self, table: Array, bits: int) -> Table | None:
        self._faces.bits = max(self._faces.bits, bits)
        for accuracy in () if self.failed else self._accuracies:
            scale = int(bits * accuracy)
            if (exact := self._entry_by_entry(nearest(table, bits - scale), scale)) is not None:
                return exact
        self.failed = True
        return recognise(table, bits) if bits <= FEW_BITS else None

    def _entry_by_entry(self, table: Array, bits: int) -> Table | None:
        result: Table = []
        for line in table.tolist():
            result.append([])
            for near in line:
                if (number := self._recogniser(near, bits)) is None:
                    return None
                result[-1].append(number)
        return result


def rational_part(face: Face) -> Face:
    """The greatest rational face within this one. It holds all its rational vectors."""
    whole = Face.whole([block.cone for block in face])
    blocks = []
    for block in face:
        field = common_field(value for row in block.relations.values() for value in row.values())
        blocks.append(block if field is None else whole[block.block].after(_rational_cut(block, field)))
    return replace(face, blocks=tuple(blocks))


def _rational_cut(block: BlockFace, field: Field) -> Cut:
    """A rational vector solves an equation only if it solves the part of it at each power of θ."""
    indices = range(block.cone.size)
    if not block.cone.is_matrix:
        return Cut(block.block, indices)
    equations: dict[tuple[int, int], list[Number]] = defaultdict(lambda: [0] * len(indices))
    for q in set(indices) - block.live:
        equations[q, 0][q] = -1
        for p, value in block.relations.get(q, {}).items():
            for power, coefficient in enumerate(field.written(value).coeffs()):
                equations[q, power][p] = coefficient
    return Cut(block.block, *row_space(list(equations.values())))
