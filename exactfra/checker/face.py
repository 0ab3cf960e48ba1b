"""A face of the whole cone K (section 3): a face of each block, built when the block is first used."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from .arithmetic import Scaled, Vector
from .field import Rationals
from .hermitian import Hermitian
from .polyhedral import BlockFace, Free, Nonnegative, Zero
from .quadratic import Quadratic
from .semidefinite import Semidefinite
from .syntax import Invalid, fields, typed

# For each type of block: its least size, and the whole cone, given its number, size and field.
CONES: dict[str, tuple[int, Callable[[int, int, Rationals], BlockFace]]] = {
    "nonnegative": (1, lambda block, size, field: Nonnegative(size)),
    "psd": (1, Semidefinite),
    "hermitian": (1, Hermitian),
    "soc": (2, lambda block, size, field: Quadratic(block, rotated=False)),
    "rotated": (2, lambda block, size, field: Quadratic(block, rotated=True)),
    "free": (1, lambda block, size, field: Free()),
    "zero": (1, lambda block, size, field: Zero()),
}


def by_block(v: Vector) -> dict[int, Vector]:
    if len(blocks := {position[0] for position in v.entries}) == 1:
        return {blocks.pop(): v}
    parts: dict[int, Any] = defaultdict(dict)
    for position, a in v.entries.items():
        parts[position[0]][position] = a
    return {block: Scaled(part, v.denominator) for block, part in parts.items()}


class Face:
    def __init__(self, build: Callable[[int], BlockFace], rank: int, matrices: set[int]) -> None:
        self.build, self.rank, self.matrices = build, rank, matrices
        self.blocks: dict[int, BlockFace] = {}

    def __getitem__(self, block: int) -> BlockFace:
        if block not in self.blocks:
            self.blocks[block] = self.build(block)
        return self.blocks[block]

    def cut(self, w: Vector, cuts: Any) -> None:
        """Check that w is in the dual of this face, and become the part of it that is orthogonal to w."""
        proofs = {}
        for proof in typed(cuts, list, "cuts"):
            fields(proof, "kernel scale factor", block=int, rows=list, kernel=list, scale=list, factor=list)
            if proof["block"] not in self.matrices or proof["block"] in proofs:
                raise Invalid("syntax", f"block {proof['block']} is cut twice or is not a matrix block here")
            proofs[proof["block"]] = proof
        parts = by_block(w)
        for block in sorted(parts.keys() | proofs.keys()):
            face = self[block]
            self.rank -= face.rank
            face.cut(parts.get(block, Scaled({}, 1)), proofs.get(block))
            self.rank += face.rank

    def coordinates(self, s: Vector) -> Vector:
        entries = {}
        for block, part in by_block(s).items():
            entries.update(self[block].coordinates(part))
        return Scaled(entries, s.denominator)

    def standard(self) -> "Face":
        """A fresh F°, to be used before this face is cut again."""
        return Face(lambda block: self[block].standard(), self.rank, self.matrices)
