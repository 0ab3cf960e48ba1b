"""Faces of ``nonnegative``, ``free`` and ``zero`` blocks (section 3), and what all faces can do."""

from typing import Any

from .arithmetic import Number, Position, Scaled, Vector
from .syntax import Invalid, shown


def entry(position: Position) -> str:
    block, i, j = position
    return f"entry ({i},{j}) of block {block}" if i <= j else f"the imaginary part of {entry((block, j, i))}"


class BlockFace:
    """A face of one block. The vectors that it is given have all their entries in that block."""

    rank = 0

    def cut(self, w: Vector, proof: Any) -> None:
        """Check that w is in the dual face, and become the next face."""

    def coordinates(self, s: Vector) -> dict[Position, Number]:
        """Check that s is in the span, and give its coordinates, over the same denominator."""
        return {}

    def standard(self) -> "BlockFace":
        """A fresh F°."""
        return self


class Free(BlockFace):
    def cut(self, w: Vector, proof: Any) -> None:
        for position, a in w.entries.items():
            detail = f"{entry(position)} is {shown(a, w.denominator)}, but the block is free"
            raise Invalid("dual membership", detail)


class Zero(BlockFace):
    def coordinates(self, s: Vector) -> dict[Position, Number]:
        for position, a in s.entries.items():
            raise Invalid("span", f"{entry(position)} is {shown(a, s.denominator)}, but 0 on the face")
        return {}


class Nonnegative(BlockFace):
    def __init__(self, size: int) -> None:
        self.rank = size
        self.dead: set[Position] = set()

    def cut(self, w: Vector, proof: Any) -> None:
        for position, a in w.entries.items():
            if position not in self.dead:
                if a < 0:
                    raise Invalid("dual membership", f"{entry(position)} is {shown(a, w.denominator)} < 0")
                self.dead.add(position)
                self.rank -= 1

    def coordinates(self, s: Vector) -> dict[Position, Number]:
        Zero().coordinates(Scaled({p: a for p, a in s.entries.items() if p in self.dead}, s.denominator))
        return s.entries

    def standard(self) -> BlockFace:
        return Nonnegative(self.rank)  # coordinates have no entry at a dead index
