"""Faces of ``soc`` and ``rotated`` blocks (section 3)."""

from typing import Any

from .arithmetic import Number, Position, Vector, combine, dot
from .polyhedral import BlockFace, Nonnegative, Zero, entry
from .syntax import Invalid


class Quadratic(BlockFace):
    """The whole cone (rank 2), the ray through ``u`` (rank 1) or the origin."""

    def __init__(self, block: int, rotated: bool) -> None:
        self.block, self.rotated, self.rank = block, rotated, 2
        self.head = [(block, 1, 1), (block, 2, 2)] if rotated else [(block, 1, 1)]
        self.u: dict[Position, Number] = {}

    def cut(self, w: Vector, proof: Any) -> None:
        if self.rank == 2 and w.entries:
            self.u = {position: -a for position, a in w.entries.items()}
            for position, mirror in zip(self.head, reversed(self.head)):
                self.u[mirror] = w.entries.get(position, 0)
                if self.u[mirror] < 0:
                    raise Invalid("dual membership", f"{entry(position)} is negative")
            self._lower_rank(dot(w.entries, self.u), "lies outside the cone: q < 0")  # q(w) = ⟨w, u⟩
        elif self.rank == 1:
            self._lower_rank(dot(w.entries, self.u), "is negative on the ray that is its face")

    def _lower_rank(self, product: Number, complaint: str) -> None:
        if product < 0:
            raise Invalid("dual membership", f"block {self.block} {complaint}")
        self.rank = 0 if product else 1

    def coordinates(self, s: Vector) -> dict[Position, Number]:
        if self.rank != 1:
            return s.entries if self.rank else Zero().coordinates(s)
        t = dot(s.entries, self.u)  # a positive multiple of the coordinate; only its sign is ever used
        for position in combine([(dot(self.u, self.u), s.entries), (-t, self.u)]):
            raise Invalid("span", f"{entry(position)} is off the ray that is the face of its block")
        return {self.head[0]: t} if t else {}

    def standard(self) -> BlockFace:
        return Quadratic(self.block, self.rotated) if self.rank == 2 else Nonnegative(self.rank)
