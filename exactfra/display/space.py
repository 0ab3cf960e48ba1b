"""The space of a product cone, with the user's names: how its cones, vectors and faces are written."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nsmallest
from itertools import groupby
from typing import Any

from ..cones import BlockFace, Cone, Coordinate, Face, by_block
from ..cones.hermitian import entry as parts_of_entry
from ..labels import sup
from ..problem import Labels
from ..scalars.complex import from_parts
from ..wording.names import block_symbol, entry_symbol, readable
from ..wording.numerals import ROUNDED, Numerals
from .document import Display, Items, Line, Matrix, Name, Part, say
from .letters import Letters
from .notation import Detail, count, some

# The largest matrix that is written out: its rows, and its characters across. It fits a printed page.
ORDER, WIDTH = 11, 70
# Up to this order, rows of zeros are shown too.
SMALL = 8
# The longest label beside a matrix and beside a column.
_LABEL, _COLUMN_LABEL = 14, 36

LEFT_OUT = "The rows and columns that are left out are 0."

#: For each kind of cone, its symbol and what it holds; # stands for the size.
_KINDS = {
    "nonnegative": ("ℝ#₊", "the vectors of size # with no negative entry"),
    "psd": ("𝕊#₊", "the symmetric positive semidefinite matrices of order #"),
    "hermitian": ("ℍ#₊", "the complex Hermitian positive semidefinite matrices of order #"),
    "soc": ("𝒬#", "the vectors of size # whose first entry is at least the Euclidean norm of the others"),
    "rotated": (
        "𝒬#ᵣ",
        "the vectors of size # whose first two entries are nonnegative, with twice their product at least "
        "the sum of the squares of the others",
    ),
    "free": ("ℝ#", "all vectors of size #"),
    "zero": ("{0}#", "the zero vector of size #"),
}

#: The text of the entry at (block, i, j), on either side of the diagonal.
Cell = Callable[[Coordinate], str]


def cone_symbol(cone: Cone) -> str:
    """That of the standard cone, without any rays."""
    return _KINDS[cone.kind][0].replace("#", sup(cone.size))


def cone_words(cone: Cone) -> str:
    return _KINDS[cone.kind][1].replace("#", f"{cone.size:,}")


def has_rows(cone: Cone) -> bool:
    """Whether the faces of a cone are told by the rows that live; those of the others are rays."""
    return cone.is_matrix or cone.is_nonnegative


def adjoint(cone: Cone) -> str:
    return "*" if cone.is_complex else "ᵀ"


def entry_of(entries: Mapping[Coordinate, Any], cone: Cone, key: Coordinate) -> Any:
    """An entry of a vector, real or complex, on either side of the diagonal."""
    block, row, column = key
    if cone.is_complex:
        return from_parts(*parts_of_entry(entries, block, row, column))
    return entries.get((block, min(row, column), max(row, column)), 0)


@dataclass(frozen=True)
class Space:
    cones: Sequence[Cone]
    labels: Labels
    detail: Detail
    numerals: Numerals = Numerals()
    letters: Letters = Letters()
    #: Whether displays are parts of sentences, with short vectors on one line.
    in_prose: bool = False

    def product(self, symbols: Sequence[str] = ()) -> str:
        """K as a product, in which equal neighbours make a power."""
        runs = [(symbol, len(list(run))) for symbol, run in groupby(symbols or map(cone_symbol, self.cones))]
        factors = [symbol if length == 1 else f"({symbol}){sup(length)}" for symbol, length in runs]
        limit = 2 * self.detail.blocks
        return " × ".join(factors[:limit] + ["⋯"] * (len(factors) > limit)) or "{0}"

    def block_name(self, block: int) -> str:
        return readable(self.labels.blocks[block]) if block < len(self.labels.blocks) else ""

    def within(self, block: int, named: bool = True) -> Line:
        """The block as a prefix, unless it is the only one."""
        if len(self.cones) == 1:
            return []
        name = self.block_name(block) if named else ""
        return [f"block {block + 1} (", Name(name), "): "] if name else [f"block {block + 1}: "]

    def names(self, block: int) -> Sequence[str]:
        return self.labels.indices[block] if block < len(self.labels.indices) else ()

    def label(self, block: int, index: int, limit: int = 40) -> Name:
        names = self.names(block)
        name = readable(names[index]) if names and names[index] else str(index + 1)
        return Name(name, limit, may_be_monomial=bool(names) and self.cones[block].is_matrix)

    def listed(self, block: int, indices: Collection[int]) -> Line:
        labels = ([self.label(block, i)] for i in sorted(indices))
        return some(labels, len(indices), self.detail.entries + 4)

    def rows(self, block: int, indices: Collection[int]) -> Line:
        """Some indices by their names, or else as "rows 2, 3"."""
        nouns = ("row", "rows") if self.cones[block].is_matrix else ("entry", "entries")
        return [*[f"{nouns[len(indices) > 1]} "] * (not self.names(block)), *self.listed(block, indices)]

    def whole(self, letter: str) -> str:
        """A vector with all its blocks: a capital if each is a matrix."""
        return letter.upper() if all(cone.is_matrix for cone in self.cones) else letter

    def symbol(self, letter: str, block: int) -> str:
        return block_symbol(letter, self.cones, block)

    def entry(self, letter: str, key: Coordinate) -> str:
        return entry_symbol(letter, self.cones, key)

    def vector(
        self, letter: str, entries: Mapping[Coordinate, Any], faces: tuple[Face, Face] | None = None
    ) -> list[Part]:
        """A vector, block by block. The rows that die between two faces are marked."""
        parts, cell = by_block(entries), self.cell(entries)
        if not parts:
            return [Display([f"{self.whole(letter)} = 0."])]
        shown, lists = {}, []
        for block in sorted(parts)[: self.detail.blocks]:
            symbol = self.symbol(letter, block)
            item = self._diagonal(symbol, block, parts[block]) or self.item(
                symbol, block, parts[block], cell, faces
            )
            if item is None:
                lists.append(self.entries(letter, block, parts[block], cell))
            else:
                shown[block] = item
        notes = []
        if len(parts) > self.detail.blocks:
            notes.append(f"Not shown: {count(len(parts) - self.detail.blocks, 'more nonzero block')}.")
        elif len(parts) < len(self.cones):
            notes.append(
                "The other blocks are 0." if len(self.cones) > len(parts) + 1 else "The other block is 0."
            )
        if any(isinstance(m, Matrix) and len(m.cells) < self.cones[block].size for block, m in shown.items()):
            notes.append(LEFT_OUT)
        result: list[Part] = [self.display(list(shown.values()))] if shown else []
        return result + [Items(lists)] * bool(lists) + [say(" ".join(notes))] * bool(notes)

    def _diagonal(self, symbol: str, block: int, entries: Mapping[Coordinate, Any]) -> str | None:
        """In prose, a diagonal matrix takes one line."""
        cone = self.cones[block]
        if not (self.in_prose and cone.is_matrix) or cone.size > ORDER or any(i != j for _, i, j in entries):
            return None
        return (
            f"{symbol} = diag{self.numerals.vector(entries.get((block, i, i), 0) for i in range(cone.size))}"
        )

    def cell(self, entries: Mapping[Coordinate, Any]) -> Cell:
        return lambda key: self.numerals.number(entry_of(entries, self.cones[key[0]], key))

    def display(self, items: Sequence[Matrix | str]) -> Display:
        """In prose, with commas between the items and a full stop."""
        if not self.in_prose:
            return Display(items)
        marks = [","] * (len(items) - 1) + ["."]
        return Display(
            [
                item + mark
                if isinstance(item, str)
                else replace(item, suffix=item.suffix + mark * (not item.labels))
                for item, mark in zip(items, marks)
            ]
        )

    def item(
        self,
        symbol: str,
        block: int,
        nonzero: Collection[Coordinate],
        cell: Cell,
        faces: tuple[Face, Face] | None = None,
    ) -> Matrix | str | None:
        """One block written out, if it fits."""
        cone = self.cones[block]
        if len(nonzero) > ORDER**2:
            return None
        if self.in_prose and not cone.is_matrix and cone.size <= ORDER:
            entries = ", ".join(cell((block, i, i)) for i in range(cone.size))
            return f"{symbol} = " * bool(symbol) + f"({entries})"
        whole = cone.size <= SMALL or len(nonzero) > cone.size
        rows = range(cone.size) if whole else sorted({i for _, *indices in nonzero for i in indices})
        if len(rows) > ORDER or (len(nonzero) <= 2 and not whole):
            return None
        cells = [[cell((block, i, j)) for j in (rows if cone.is_matrix else [i])] for i in rows]
        matrix = self.marked(symbol, cells, block, rows, faces and (faces[0][block], faces[1][block]))
        return matrix if matrix.breadth <= WIDTH else None

    def entries(self, letter: str, block: int, nonzero: Collection[Coordinate], cell: Cell) -> Line:
        """One block as a list of its entries."""
        upper = {(block, min(i, j), max(i, j)) for _, i, j in nonzero}

        def equation(key: Coordinate) -> Line:
            return [f"${self.entry(letter, key)} = {cell(key)}$".replace(f"= {ROUNDED}", f"{ROUNDED} ")]

        shown = some(map(equation, nsmallest(self.detail.entries, upper)), len(upper), self.detail.entries)
        mirror = " or follows by symmetry" * any(i != j for _, i, j in upper)
        return [*self.within(block), *shown, f"; the rest is 0{mirror}"]

    def marked(
        self,
        symbol: str,
        cells: Sequence[Sequence[str]],
        block: int,
        rows: Sequence[int],
        faces: tuple[BlockFace, BlockFace] | None = None,
    ) -> Matrix:
        """A matrix on these rows of a block, with labels where they tell something."""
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
