"""Faces of a product of cones. Everything here only loops over the blocks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..errors import RefusedError
from ..labels import Labels
from ..linalg.sparse import add_multiple
from ..rich import Displayed
from ..scalars.rational import divide
from .base import BlockFace, Cone, Coordinate, Cut, Entries


def inner(first: Mapping[Coordinate, Any], second: Mapping[Coordinate, Any]) -> Any:
    """⟨u, v⟩, in which an entry off the diagonal counts twice."""
    if len(first) > len(second):
        first, second = second, first
    return sum(
        value * second[key] if key[1] == key[2] else 2 * value * second[key]
        for key, value in first.items()
        if key in second
    )


def doubled(vector: Mapping[Coordinate, Any]) -> Entries:
    """The coefficients of the functional ⟨vector, ·⟩."""
    return {key: value if key[1] == key[2] else 2 * value for key, value in vector.items()}


def halved(functional: Mapping[Coordinate, Any]) -> Entries:
    """The inverse of `doubled`."""
    return {key: value if key[1] == key[2] else divide(value, 2) for key, value in functional.items()}


def dimension(cone: Cone) -> int:
    """That of the space in which the cone lies, also for a zero cone."""
    return cone.size * (cone.size + 1) // 2 if cone.is_matrix else cone.size


def coordinates(cone: Cone, block: int) -> Iterator[Coordinate]:
    """Every position in that space."""
    size = cone.size
    return ((block, i, j) for i in range(size) for j in range(i, size if cone.is_matrix else i + 1))


def all_coordinates(cones: Sequence[Cone]) -> list[Coordinate]:
    return [key for block, cone in enumerate(cones) for key in coordinates(cone, block)]


def by_block(vector: Mapping[Coordinate, Any]) -> dict[int, Entries]:
    parts: dict[int, Entries] = defaultdict(dict)
    for key, value in vector.items():
        parts[key[0]][key] = value
    return dict(parts)


@dataclass(frozen=True)
class Face(Displayed):
    """A face F of a product of cones. `face[k]` is its part in block k, with `rank`, `live` and `basis()`."""

    blocks: tuple[BlockFace, ...]
    labels: Labels = field(default=Labels(), compare=False)

    @staticmethod
    def whole(cones: Sequence[Cone], labels: Labels | None = None) -> Face:
        return Face(tuple(cone.whole(block) for block, cone in enumerate(cones)), labels or Labels())

    def __getitem__(self, block: int) -> BlockFace:
        return self.blocks[block]

    def __iter__(self) -> Iterator[BlockFace]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        return f"<Face of rank {self.rank}, by block {self.ranks}>"

    @cached_property
    def rank(self) -> int:
        return sum(self.ranks)

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(block.rank for block in self.blocks)

    @property
    def dimension(self) -> int:
        return sum(block.dimension for block in self.blocks)

    def coordinates(self) -> Iterator[Coordinate]:
        return (key for block in self.blocks for key in block.coordinates())

    def standard(self) -> Face:
        """F°: the standard cone of which F is the image, on the live indices."""
        return Face(tuple(block.standard() for block in self.blocks))

    def identity(self) -> Entries:
        return {key: value for block in self.blocks for key, value in block.identity().items()}

    def restrict(self, x: Entries) -> Entries:
        """The coordinates in F° of a vector in the span of F."""
        blocks = self.blocks
        return {k: v for k, v in x.items() if k[1] in (live := blocks[k[0]].live) and k[2] in live}

    def push(self, x: Entries) -> Entries:
        """The vector in the span of F with these coordinates."""
        return self._blockwise(x, lambda block, part: block.push(part)) if self.twisted else dict(x)

    def pull(self, w: Entries) -> Entries:
        """The functional w on F°: VᵀWV in a matrix block."""
        return self._blockwise(w, lambda block, part: block.pull(part)) if self.twisted else self.restrict(w)

    def normal(self, x: Entries) -> Entries:
        """What x has beyond the span of F: x − push(restrict(x)), which vanishes on the live coordinates."""
        rest = dict(x)
        add_multiple(rest, -1, self.push(self.restrict(x)))
        return rest

    def cuts(self, w: Entries, known: Iterable[Cut] = ()) -> list[Cut] | None:
        """How w, given on F°, cuts it; None if w is not in its dual. `known` cuts are taken on trust."""
        given, cuts = {cut.block: cut for cut in known}, []
        for block, part in sorted(by_block(w).items()):
            if (cut := given.get(block) or self.blocks[block].cut(part)) is None:
                return None
            cuts.append(cut)
        return cuts

    def require_cuts(self, w: Entries, check: str, known: Iterable[Cut] = ()) -> list[Cut]:
        """As `cuts`, but a refusal is raised under the name `check`, with the offending entry."""
        if (cuts := self.cuts(w, known)) is not None:
            return cuts
        block, part = next((b, p) for b, p in sorted(by_block(w).items()) if self.blocks[b].cut(p) is None)
        raise RefusedError(check, f"block {block + 1}: {self.blocks[block].objection(part)}")

    def after(self, cuts: Iterable[Cut]) -> Face:
        blocks = list(self.blocks)
        for cut in cuts:
            blocks[cut.block] = blocks[cut.block].after(cut)
        return Face(tuple(blocks), self.labels)

    @cached_property
    def twisted(self) -> bool:
        return any(block.relations for block in self.blocks)

    def _blockwise(self, vector: Entries, action: Callable[[BlockFace, Entries], Entries]) -> Entries:
        result: Entries = {}
        for block, part in by_block(vector).items():
            result.update(action(self.blocks[block], part))
        return result
