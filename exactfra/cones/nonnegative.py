"""The nonnegative orthant, whose faces are sets of coordinates."""

from ..scalars.rational import brief
from .base import BlockFace, Cone, Cut, Entries


class Nonnegative(Cone):
    """The vectors of this size with no negative entry."""

    kind = title = "nonnegative"
    is_polyhedral = is_nonnegative = True

    def whole(self, block: int = 0) -> BlockFace:
        return NonnegativeFace(self, block, frozenset(range(self.size)))


class NonnegativeFace(BlockFace):
    def cut(self, w: Entries) -> Cut | None:
        if any(value < 0 for value in w.values()):
            return None
        return Cut(self.block, sorted(i for _, i, _ in w))

    def objection(self, w: Entries) -> str:
        (_, i, _), value = min(item for item in w.items() if item[1] < 0)
        return f"entry {i + 1} is {brief(value)}, which is negative"
