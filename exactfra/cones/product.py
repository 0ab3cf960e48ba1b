"""Faces of a product of cones. Everything here only loops over the blocks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any

from ..errors import RefusedError
from ..labels import Labels
from ..linalg.scaled import Scaled
from ..linalg.sparse import add_multiple
from ..rich import Displayed
from ..scalars.rational import Entry, divide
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
    return cone.dimension


def coordinates(cone: Cone, block: int) -> Iterator[Coordinate]:
    return cone.coordinates(block)


def all_coordinates(cones: Sequence[Cone]) -> list[Coordinate]:
    return [key for block, cone in enumerate(cones) for key in cone.coordinates(block)]


def by_block(vector: Mapping[Coordinate, Entry]) -> dict[int, dict[Coordinate, Entry]]:
    """The parts must not be changed: that of a vector within one block may be the vector itself."""
    if len(blocks := set(map(itemgetter(0), vector))) == 1:
        return {blocks.pop(): vector if isinstance(vector, dict) else dict(vector)}
    parts: dict[int, dict[Coordinate, Entry]] = defaultdict(dict)
    for key, value in vector.items():
        parts[key[0]][key] = value
    return dict(parts)


@dataclass
class _NotInDual(Exception):
    block: int
    part: Entries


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
        if self.is_all_live:
            return dict(x)
        live = self._live
        return {key: value for key, value in x.items() if key[1] in live[key[0]] and key[2] in live[key[0]]}

    def push(self, x: Entries) -> Entries:
        """The vector in the span of F with these coordinates."""
        return self._blockwise(x, lambda block, part: block.push(part)) if self.twisted else dict(x)

    def pull(self, w: Entries) -> Entries:
        """The functional w on F°: VᵀWV in a matrix block."""
        return self._blockwise(w, lambda block, part: block.pull(part)) if self.twisted else self.restrict(w)

    def normal(self, x: Entries) -> Entries:
        """What x has beyond the span of F: x − push(restrict(x)), which vanishes on the live coordinates."""
        live = self._live
        rest = {
            key: value for key, value in x.items() if key[1] not in live[key[0]] or key[2] not in live[key[0]]
        }
        if self.twisted:
            add_multiple(rest, -1, self._blockwise(self.restrict(x), lambda block, part: block.border(part)))
        return rest

    def cuts(self, w: Entries, known: Iterable[Cut] = ()) -> list[Cut] | None:
        """How w, given on F°, cuts it; None if w is not in its dual. `known` cuts are taken on trust."""
        try:
            return self._cuts(w, known)
        except _NotInDual:
            return None

    def require_cuts(self, w: Entries, check: str, known: Iterable[Cut] = (), over: int = 1) -> list[Cut]:
        """As `cuts`, for w / `over`. A refusal is raised under the name `check`, with the offending entry."""
        try:
            return self._cuts(w, known, over)
        except _NotInDual as failure:
            objection = self.blocks[failure.block].objection(Scaled(failure.part, over).divided())
            raise RefusedError(check, f"block {failure.block + 1}: {objection}") from None

    def _cuts(self, w: Entries, known: Iterable[Cut], denominator: int = 1) -> list[Cut]:
        given, cuts = {cut.block: cut for cut in known}, []
        for block, part in sorted(by_block(w).items()):
            cut = given.get(block) or self.blocks[block].cut_over(part, denominator)
            if cut is None:
                raise _NotInDual(block, part)
            cuts.append(cut)
        return cuts

    def after(self, cuts: Iterable[Cut]) -> Face:
        blocks = list(self.blocks)
        for cut in cuts:
            blocks[cut.block] = blocks[cut.block].after(cut)
        return Face(tuple(blocks), self.labels)

    @cached_property
    def twisted(self) -> bool:
        return any(block.relations for block in self.blocks)

    @cached_property
    def _live(self) -> list[frozenset[int]]:
        return [block.live for block in self.blocks]

    @cached_property
    def is_all_live(self) -> bool:
        return all(len(block.live) == block.cone.size for block in self.blocks)

    def _blockwise(self, vector: Entries, action: Callable[[BlockFace, Entries], Entries]) -> Entries:
        result: Entries = {}
        for block, part in by_block(vector).items():
            result.update(action(self.blocks[block], part))
        return result
