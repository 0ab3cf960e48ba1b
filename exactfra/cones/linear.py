"""The two cones that are linear spaces. Each is its only face, and the dual of the other."""

from ..scalars.rational import brief
from .base import BlockFace, Cone, Cut, Entries


class Free(Cone):
    """All vectors of this size."""

    kind = title = "free"
    is_polyhedral = is_subspace = is_free = True

    def whole(self, block: int = 0) -> BlockFace:
        return LinearFace(self, block, frozenset(range(self.size)))

    def dual(self) -> Cone:
        return Zero(self.size)


class Zero(Cone):
    """The origin, in a space of this size."""

    kind = title = "zero"
    is_polyhedral = is_subspace = is_zero = True

    def whole(self, block: int = 0) -> BlockFace:
        return LinearFace(self, block, frozenset())

    def dual(self) -> Cone:
        return Free(self.size)


class LinearFace(BlockFace):
    @property
    def rank(self) -> int:
        return 0

    def identity(self) -> Entries:
        return {}

    def cut(self, w: Entries) -> Cut | None:
        return None if w else Cut(self.block, [])

    def objection(self, w: Entries) -> str:
        (_, i, _), value = min(w.items())
        return f"entry {i + 1} is {brief(value)}, but must be 0 on a free variable"
