"""The space of a product cone, with the user's names: how its cones, vectors and faces are written."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from heapq import nsmallest
from itertools import groupby
from typing import TypeVar

from ..cones import BlockFace, Cone, Coordinate, Face, by_block
from ..labels import sub, sup
from ..problem import Labels
from ..scalars.rational import Rational, plain
from .document import Items, Line, Matrices, Matrix, Name, Part, say
from .notation import Detail, count, equals, linear, number, some

Entry = TypeVar("Entry")

# The largest matrix that is written out: its rows, and its characters across. It fits a printed page.
_ORDER, _WIDTH = 10, 72
# Up to this order, rows of zeros are shown too.
_SMALL = 7
# The longest label beside a matrix and beside a column.
_LABEL, _COLUMN_LABEL = 14, 36

#: For each kind of cone, its symbol and what it holds; # stands for the size.
_KINDS = {
    "nonnegative": ("ℝ#₊", "the vectors of size # with no negative entry"),
    "psd": ("𝕊#₊", "the positive semidefinite matrices of order #"),
    "soc": ("𝒬#", "the vectors of size # with $x₁ ≥ ‖(x₂, …)‖$ (the second-order cone)"),
    "rotated": ("𝒬#ᵣ", "the vectors of size # with $x₁, x₂ ≥ 0$ and $2x₁x₂ ≥ ‖(x₃, …)‖²$"),
    "free": ("ℝ#", "all vectors of size #"),
    "zero": ("{0}#", "the zero vector of size #"),
}


def cone_symbol(cone: Cone) -> str:
    symbol = _KINDS[cone.kind][0].replace("#", sup(cone.size))
    rays = [f"g{sub(k + 1)}" for k in range(len(cone.rays))]
    return (
        f"({symbol} + cone({', '.join(rays if len(rays) < 4 else [rays[0], '…', rays[-1]])}))"
        if rays
        else symbol
    )


def cone_words(cone: Cone) -> str:
    words = _KINDS[cone.kind][1].replace("#", f"{cone.size:,}")
    return words + (f", plus {count(len(cone.rays), 'ray')}" if cone.rays else "")


@dataclass(frozen=True)
class Space:
    cones: Sequence[Cone]
    labels: Labels
    detail: Detail

    def product(self) -> str:
        """K as a product, in which equal neighbours make a power."""
        runs = [(symbol, len(list(run))) for symbol, run in groupby(map(cone_symbol, self.cones))]
        factors = [symbol if length == 1 else f"({symbol}){sup(length)}" for symbol, length in runs]
        limit = 2 * self.detail.blocks
        return " × ".join(factors[:limit] + ["⋯"] * (len(factors) > limit)) or "{0}"

    def within(self, block: int, named: bool = True) -> Line:
        """The block as a prefix, unless it is the only one."""
        if len(self.cones) == 1:
            return []
        name = self.labels.blocks[block] if named and block < len(self.labels.blocks) else ""
        return [f"block {block + 1} (", Name(name), "): "] if name else [f"block {block + 1}: "]

    def names(self, block: int) -> Sequence[str]:
        return self.labels.indices[block] if block < len(self.labels.indices) else ()

    def label(self, block: int, index: int, limit: int = 40) -> Name:
        names = self.names(block)
        return Name(names[index] if names and names[index] else str(index + 1), limit)

    def listed(self, block: int, indices: Collection[int]) -> Line:
        labels = ([self.label(block, i)] for i in sorted(indices))
        return some(labels, len(indices), self.detail.entries + 4)

    def rows(self, block: int, indices: Collection[int]) -> Line:
        """Some indices by their names, or else as "rows 2, 3"."""
        nouns = ("row", "rows") if self.cones[block].is_matrix else ("entry", "entries")
        return [*[f"{nouns[len(indices) > 1]} "] * (not self.names(block)), *self.listed(block, indices)]

    def symbol(self, letter: str, block: int) -> str:
        """The part of a vector in one block: a capital for a matrix, with the block as a superscript."""
        letter = letter.upper() if self.cones[block].is_matrix else letter
        return letter + (sup(f"({block + 1})") if len(self.cones) > 1 else "")

    def entry(self, letter: str, key: Coordinate) -> str:
        block, i, j = key
        cone = self.cones[block]
        index = f"{i + 1}{',' * (cone.size > 9)}{j + 1}" if cone.is_matrix else i + 1
        return self.symbol(letter, block) + sub(index)

    def vector(
        self,
        letter: str,
        entries: Mapping[Coordinate, Rational],
        before: Face | None = None,
        after: Face | None = None,
    ) -> list[Part]:
        """A vector, block by block. The rows that die between two faces are marked."""
        return self.written(letter, entries, number, equals, before, after)

    def written(
        self,
        letter: str,
        entries: Mapping[Coordinate, Entry],
        cell: Callable[[Entry], str],
        equation: Callable[[str, Entry], str],
        before: Face | None = None,
        after: Face | None = None,
    ) -> list[Part]:
        """As `vector`, for entries of any kind: matrices where they fit, and else lists of entries."""
        parts = by_block(entries)
        if not parts:
            return [say(f"${letter} = 0$.")]
        matrices, lists = [], []
        for block in sorted(parts)[: self.detail.blocks]:
            part, faces = parts[block], (before[block], after[block]) if before and after else None
            if matrix := self._matrix(letter, block, part, cell, faces):
                matrices.append(matrix)
            else:
                first = nsmallest(self.detail.entries, part)
                shown = ([f"${equation(self.entry(letter, key), part[key])}$"] for key in first)
                line = [*self.within(block), *some(shown, len(part), self.detail.entries)]
                lists.append(
                    [*line, "; the rest is 0" + " or follows by symmetry" * any(i != j for _, i, j in part)]
                )
        notes = []
        if len(parts) > self.detail.blocks:
            notes.append(f"Not shown: {count(len(parts) - self.detail.blocks, 'more nonzero block')}.")
        elif len(parts) < len(self.cones):
            notes.append("The other blocks are 0.")
        if any(len(matrix.cells) < self.cones[block].size for block, matrix in matrices):
            notes.append("Rows that are left out are 0.")
        result: list[Part] = [Matrices([matrix for _, matrix in matrices])] if matrices else []
        return result + [Items(lists)] * bool(lists) + [say(" ".join(notes))] * bool(notes)

    def _matrix(
        self,
        letter: str,
        block: int,
        part: Mapping[Coordinate, Entry],
        cell: Callable[[Entry], str],
        faces: tuple[BlockFace, BlockFace] | None,
    ) -> tuple[int, Matrix] | None:
        cone = self.cones[block]
        if len(part) > _ORDER**2:
            return None
        whole = cone.size <= _SMALL or len(part) > cone.size
        rows = range(cone.size) if whole else sorted({i for key in part for i in key[1:]})
        if len(rows) > _ORDER or (len(part) <= 2 and not whole):
            return None

        def at(i: int, j: int) -> str:
            key = (block, min(i, j), max(i, j))
            return cell(part[key]) if key in part else "0"

        cells = [[at(i, j) for j in (rows if cone.is_matrix else [i])] for i in rows]
        matrix = self._marked(self.symbol(letter, block), cells, block, rows, faces)
        return (block, matrix) if _fits(matrix) else None

    def _marked(
        self,
        symbol: str,
        cells: Sequence[Sequence[str]],
        block: int,
        rows: Sequence[int],
        faces: tuple[BlockFace, BlockFace] | None,
    ) -> Matrix:
        cone = self.cones[block]
        dying, dead = set(), set()
        if faces and has_rows(cone):
            before, after = faces
            dying = {k for k, i in enumerate(rows) if i in before.live and i not in after.live}
            dead = {k for k, i in enumerate(rows) if i not in before.live and i not in before.relations}
        labelled = dying or self.names(block) or len(rows) < cone.size
        limit = _LABEL if cone.is_matrix else _COLUMN_LABEL
        labels = [self.label(block, i, limit) for i in rows] if labelled else []
        return Matrix(symbol, cells, labels, dying, dead, cone.is_matrix)

    def face_words(self, face: BlockFace) -> Line:
        """What a face of one block holds."""
        cone, block = face.cone, face.block
        if not face.live:
            return ["the origin"]
        if len(face.live) == cone.size:
            return [f"all of ${cone_symbol(cone)}$"]
        if not has_rows(cone):
            ray = [number(row[0]) for row in face.basis()[: _ORDER + 1]]
            return [f"the ray through $({', '.join(ray[:_ORDER] + ['…'] * (len(ray) > _ORDER))})$"]
        live = self.rows(block, face.live)
        if self.names(block):
            live = [f"the {'rows' if cone.is_matrix else 'entries'} (", *live, ")"]
        if face.relations:
            return [
                f"the matrices $VUVᵀ$ with $U ⪰ 0$ of order {face.rank:,}, where $U$ is the part on ",
                *live,
            ]
        what = "semidefinite matrices" if cone.is_matrix else "nonnegative vectors"
        return [f"the {what} that are 0 outside ", *live]

    def face(self, face: Face, blocks: Sequence[int]) -> list[Part]:
        """These blocks of a face, in words, and with V where rows depend on others."""
        shown = [face[block] for block in blocks[: self.detail.blocks]]
        lines: list[Line] = [[*self.within(part.block), *self.face_words(part)] for part in shown]
        if len(blocks) > len(shown):
            lines.append([f"and {count(len(blocks) - len(shown), 'more block')}"])
        twisted = [part for part in shown if part.relations and part.cone.is_matrix]
        bases = []
        for part in twisted:
            if basis := self._basis(part):
                bases.append(basis)
            else:
                lines.append(self._relations(part))
        return [Items(lines)] * bool(lines) + [Matrices(bases)] * bool(bases)

    def pattern(self, symbol: str, face: BlockFace, after: BlockFace) -> list[Matrix]:
        """A star for each entry that may be nonzero on a face, if the block is small and has rows."""
        cone, rows = face.cone, range(face.cone.size)
        if cone.size > _SMALL or not has_rows(cone):
            return []
        used = face.live | set(face.relations)

        def at(i: int, j: int) -> str:
            return "∗" if {i, j} <= face.live else "∘" if {i, j} <= used else "0"

        cells = [[at(i, j) for j in (rows if cone.is_matrix else [i])] for i in rows]
        symbol += sup(f"({face.block + 1})") if len(self.cones) > 1 else ""
        return [self._marked(symbol, cells, face.block, rows, (face, after))]

    def _basis(self, face: BlockFace) -> Matrix | None:
        if face.cone.size > _ORDER:
            return None
        cells = [[number(value) for value in row] for row in face.basis()]
        labels = [self.label(face.block, i, _LABEL) for i in range(face.cone.size)]
        matrix = Matrix(self.symbol("v", face.block), cells, labels)
        return matrix if _fits(matrix) else None

    def _relations(self, face: BlockFace) -> Line:
        """V by its rows vᵢ: the live ones are the identity, and those that are not listed are 0."""

        def relation(q: int) -> Line:
            terms = [(plain(weight), f"v{sub(p + 1)}") for p, weight in sorted(face.relations[q].items())]
            return [f"$v{sub(q + 1)} = {linear(terms, self.detail.entries // 2)}$"]

        shown = some(
            map(relation, sorted(face.relations)), len(face.relations), self.detail.entries // 2, "; "
        )
        return [
            f"${self.symbol('v', face.block)}$ is the identity on those rows; its other nonzero rows are ",
            *shown,
        ]


def has_rows(cone: Cone) -> bool:
    """Whether the faces of a cone are told by the rows that live; those of the others are rays."""
    return cone.kind in ("psd", "nonnegative")


def _fits(matrix: Matrix) -> bool:
    margin = len(matrix.symbol) + max((len(label.text) for label in matrix.labels), default=0)
    return sum(width + 2 for width in matrix.widths) + margin <= _WIDTH
