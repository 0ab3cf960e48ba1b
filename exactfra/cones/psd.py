"""The cone of positive semidefinite matrices, whose faces are {VUVᵀ : U ⪰ 0}."""

from collections.abc import Iterator
from functools import cached_property

from flint import fmpq_mat

from ..linalg.congruence import Border, Congruence
from ..linalg.semidefinite import split_semidefinite
from ..scalars.rational import brief
from .base import BlockFace, Cone, Coordinate, Cut, Entries


class PSD(Cone):
    """The positive semidefinite matrices of this order."""

    kind = "psd"
    title = "semidefinite"
    is_matrix = True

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
        return x | self._border(x) if self.relations else dict(x)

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

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def cut(self, w: Entries) -> Cut | None:
        splitting = split_semidefinite({key[1:]: value for key, value in w.items()})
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
        # Drop indices while the rest stays indefinite: what is left has a negative determinant.
        kept = sorted({key[1] for key in w})
        for i in list(kept):
            rest = set(kept) - {i}
            if self.cut({key: value for key, value in w.items() if rest.issuperset(key[1:])}) is None:
                kept.remove(i)
        minor = fmpq_mat([[w.get((self.block, min(i, j), max(i, j)), 0) for j in kept] for i in kept]).det()
        return f"on the face, the minor on rows {', '.join(str(i + 1) for i in kept)} is {brief(minor)} < 0"
