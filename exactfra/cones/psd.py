"""The cone of positive semidefinite matrices, whose faces are {VUVᵀ : U ⪰ 0}."""

from collections.abc import Iterator
from functools import cached_property

from ..linalg.congruence import Border, Congruence
from ..linalg.semidefinite import split_semidefinite
from ..scalars.rational import Number, brief, divide
from .base import BlockFace, Cone, Coordinate, Cut, Entries


class PSD(Cone):
    """The positive semidefinite matrices of this order."""

    kind = "psd"
    title = "semidefinite"
    is_matrix = True

    @property
    def dimension(self) -> int:
        return self.size * (self.size + 1) // 2

    def coordinates(self, block: int) -> Iterator[Coordinate]:
        return self.whole(block).coordinates()

    def has_position(self, i: int, j: int) -> bool:
        return 0 <= i <= j < self.size

    def whole(self, block: int = 0) -> BlockFace:
        return PSDFace(self, block, frozenset(range(self.size)))


class PSDFace(BlockFace):
    @property
    def dimension(self) -> int:
        return len(self.live) * (len(self.live) + 1) // 2

    def coordinates(self) -> Iterator[Coordinate]:
        live = sorted(self.live)
        return ((self.block, i, j) for k, i in enumerate(live) for j in live[k:])

    def push(self, x: Entries) -> Entries:
        return x | self.border(x)

    def border(self, x: Entries) -> Entries:
        return self._border(x) if self.relations else {}

    def pull(self, w: Entries) -> Entries:
        relations = self.relations
        if relations and any(i in relations or j in relations for _, i, j in w):
            return self._pulling(w)
        return self.restrict(w)

    @cached_property
    def _border(self) -> Border:
        return Border(self.block, self.relations)

    @cached_property
    def _pulling(self) -> Congruence:
        return Congruence(self.block, {p: {p: 1} for p in self.live} | dict(self.relations))

    def cut(self, w: Entries) -> Cut | None:
        return self.cut_over(w, 1)

    def cut_over(self, w: Entries, denominator: int) -> Cut | None:
        splitting = split_semidefinite(w, denominator)
        return None if splitting is None else Cut(self.block, *splitting)

    def objection(self, w: Entries) -> str:
        for (block, i, j), value in sorted(w.items()):
            if i == j and value < 0:
                return f"on the face, entry ({i + 1},{i + 1}) is {brief(value)}, which is negative"
            if zero := [k + 1 for k in (i, j) if (block, k, k) not in w]:
                return (
                    f"on the face, entry ({i + 1},{j + 1}) is {brief(value)} although the diagonal entry "
                    f"({zero[0]},{zero[0]}) is 0"
                )
        kept = indefinite_core(self, w)
        minor = _determinant([[w.get((self.block, min(i, j), max(i, j)), 0) for j in kept] for i in kept])
        return f"on the face, the minor on rows {', '.join(str(i + 1) for i in kept)} is {brief(minor)} < 0"


def indefinite_core(face: BlockFace, w: Entries) -> list[int]:
    """Drop indices while the rest of a matrix stays indefinite. What is left has a negative determinant."""
    kept = sorted({i for _, i, _ in w})
    for i in list(kept):
        rest = set(kept) - {i}
        if face.cut({key: value for key, value in w.items() if rest.issuperset(key[1:])}) is None:
            kept.remove(i)
    return kept


def _determinant(table: list[list[Number]]) -> Number:
    """Of a nonsingular matrix, by elimination."""
    product: Number = 1
    while table:
        k = next(k for k, line in enumerate(table) if line[0])
        pivot, *rest = table.pop(k)
        product *= -pivot if k % 2 else pivot
        table = [[a - divide(line[0] * b, pivot) for a, b in zip(line[1:], rest)] for line in table]
    return product
