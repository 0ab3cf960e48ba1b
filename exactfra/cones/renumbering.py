"""The standard cone F° of a face as a product of cones of its own, with indices counted afresh."""

from collections.abc import Iterable, Mapping
from typing import Any

from .base import BlockFace, Cone, Coordinate, Entries
from .nonnegative import Nonnegative


class Renumbering:
    """`cones[k]` stands for `blocks[k]`, and its index i for `indices[k][i]`. Empty blocks are left out."""

    def __init__(self, blocks: Iterable[BlockFace]) -> None:
        self.blocks = [part for part in blocks if part.live]
        self.indices = [sorted(part.live) for part in self.blocks]
        self.cones = [_standard_cone(part) for part in self.blocks]
        self._places = {
            part.block: (k, {i: place for place, i in enumerate(indices)})
            for k, (part, indices) in enumerate(zip(self.blocks, self.indices))
        }

    def forward(self, vector: Mapping[Coordinate, Any]) -> Entries:
        """A vector on F°, as one of `cones`. Its entries in other blocks are dropped."""
        renumbered: Entries = {}
        for (block, i, j), value in vector.items():
            if block in self._places:
                k, places = self._places[block]
                renumbered[k, places[i], places[j]] = value
        return renumbered

    def back(self, vector: Mapping[Coordinate, Any]) -> Entries:
        blocks, indices = self.blocks, self.indices
        return {(blocks[k].block, indices[k][i], indices[k][j]): v for (k, i, j), v in vector.items() if v}


def _standard_cone(face: BlockFace) -> Cone:
    """A ray of a second-order cone is a half-line."""
    size = len(face.live)
    return type(face.cone)(size) if size >= face.cone.least_size else Nonnegative(size)
