"""What every cone, and every face of one, can do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeAlias

from ..errors import InputError
from ..linalg.witness import Witness
from ..rich import Displayed
from ..scalars.complex import parts, public
from ..scalars.rational import Number, Real, divide

#: (block, i, j), counted from 0, with i ≤ j in a matrix block and i = j in any other. A Hermitian block
#: keeps the imaginary part of entry (i, j) at (block, j, i).
Coordinate: TypeAlias = tuple[int, int, int]
Entries: TypeAlias = dict[Coordinate, Number]
#: Weights by two indices. They are `Number`s, and in a Hermitian block may be `Complex`.
Relations: TypeAlias = Mapping[int, Mapping[int, Any]]
#: A vector within one block, by (i, j).
BlockVector: TypeAlias = Mapping[tuple[int, int], Real]


@dataclass(frozen=True)
class Cone(Displayed):
    """A standard cone, or its sum with the rays through some vectors.

    `closed`, if given, is interior to the standard cone and positive on each ray: it shows the sum closed.
    """

    size: int
    rays: tuple[BlockVector, ...] = field(default=(), kw_only=True, hash=False)
    closed: BlockVector | None = field(default=None, kw_only=True, hash=False)

    #: The name in files. To learn what a cone is like, ask for the properties below.
    kind: ClassVar[str]
    #: The name in a sentence, as in "a second-order cone".
    title: ClassVar[str]
    least_size: ClassVar[int] = 1
    #: The semidefinite matrices of order `size`, real or complex.
    is_matrix: ClassVar[bool] = False
    is_complex: ClassVar[bool] = False
    #: Each coordinate is constrained by itself: to be nonnegative, to be zero, or not at all.
    is_polyhedral: ClassVar[bool] = False
    is_nonnegative: ClassVar[bool] = False
    #: A linear space: everything (`is_free`) or the origin (`is_zero`).
    is_subspace: ClassVar[bool] = False
    is_free: ClassVar[bool] = False
    is_zero: ClassVar[bool] = False
    #: Cut out by one quadratic form, which has two heads if `is_rotated`.
    is_second_order: ClassVar[bool] = False
    is_rotated: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if type(self.size) is not int or self.size < self.least_size:
            name = type(self).__name__
            raise InputError(
                f"{name}({self.size!r}): the size must be an integer, at least {self.least_size}"
            )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.size}{f', rays={self.rays}' if self.rays else ''})"

    @property
    def dimension(self) -> int:
        """That of the real space in which the cone lies, also for a zero cone."""
        return self.size

    def coordinates(self, block: int) -> Iterator[Coordinate]:
        """Every position in that space."""
        return ((block, i, i) for i in range(self.size))

    def has_position(self, i: int, j: int) -> bool:
        return 0 <= i == j < self.size

    def whole(self, block: int = 0) -> BlockFace:
        """The standard cone as a face of itself, placed at this block of a product."""
        raise NotImplementedError

    def dual(self) -> Cone:
        if self.rays:
            raise InputError("the dual of a sum with rays is an intersection; take problem.lifted().dual()")
        return self


@dataclass(frozen=True)
class Cut:
    """How a dual vector cuts one block: `rows` die, and follow the others by x_q = Σ_p kernel[q][p] x_p."""

    block: int
    rows: Sequence[int]
    kernel: Relations = field(default_factory=dict)
    witness: Witness | None = None


@dataclass(frozen=True)
class BlockFace(Displayed):
    """A face F of one block: the image of a standard cone F° on the `live` indices under a matrix V.

    V is the identity on the live rows. Its other nonzero rows are `relations`. The methods take and give
    sparse vectors of `Number`s whose entries all lie in this block.
    """

    cone: Cone
    block: int
    live: frozenset[int]
    relations: Relations = field(default_factory=dict)

    def __getstate__(self) -> dict[str, object]:
        """Without what is cached, which is large or cannot be pickled."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def rank(self) -> int:
        return len(self.live)

    @property
    def dimension(self) -> int:
        return len(self.live)

    @property
    def matrix_like(self) -> bool:
        """Whether F° is a cone of semidefinite matrices, perhaps diagonal ones, entry by entry."""
        return True

    def coordinates(self) -> Iterator[Coordinate]:
        """The coordinates of F°."""
        return ((self.block, i, i) for i in sorted(self.live))

    def basis(self) -> list[list[Any]]:
        """The rows of V, which has a column for each live index, in order."""
        live = sorted(self.live)
        rows = ({i: 1} if i in self.live else self.relations.get(i, {}) for i in range(self.cone.size))
        return [[public(*parts(row.get(p, 0))) for p in live] for row in rows]

    def standard(self) -> BlockFace:
        """F°, whose indices keep their numbers."""
        return replace(self, relations={}) if self.relations else self

    def identity(self) -> Entries:
        """The centre of F°."""
        return {(self.block, i, i): 1 for i in sorted(self.live)}

    def restrict(self, x: Entries) -> Entries:
        """The coordinates in F° of a vector in the span of F."""
        live = self.live
        return {key: value for key, value in x.items() if key[1] in live and key[2] in live}

    def push(self, x: Entries) -> Entries:
        """The vector in the span of F with these coordinates."""
        whole, block = dict(x), self.block
        for q, row in self.relations.items():
            if value := sum(weight * x.get((block, p, p), 0) for p, weight in row.items()):
                whole[block, q, q] = value
        return whole

    def border(self, x: Entries) -> Entries:
        """What `push` adds to x."""
        return {key: value for key, value in self.push(x).items() if key not in x}

    def pull(self, w: Entries) -> Entries:
        """The adjoint of `push`: what the functional w is on F°."""
        pulled, block = self.restrict(w), self.block
        if not self.relations:
            return pulled
        for (_, q, _), value in w.items():
            for p, weight in self.relations.get(q, {}).items():
                pulled[block, p, p] = pulled.get((block, p, p), 0) + weight * value
        return {key: value for key, value in pulled.items() if value}

    def cut(self, w: Entries) -> Cut | None:
        """How w, given on F°, cuts it; None if w is not in its dual."""
        raise NotImplementedError

    def cut_over(self, w: Entries, denominator: int) -> Cut | None:
        """The cut of w over a positive denominator. Only a witness depends on that."""
        if denominator == 1 or not self.cone.is_matrix:
            return self.cut(w)
        return self.cut({key: divide(value, denominator) for key, value in w.items()})

    def objection(self, w: Entries) -> str:
        """Why `cut` refuses w, with indices counted from 1."""
        raise NotImplementedError

    def after(self, cut: Cut) -> Self:
        """The face that a cut of F° leaves."""
        dead = frozenset(cut.rows)
        relations = {q: row for q, row in cut.kernel.items() if row}
        for i, row in self.relations.items():
            if not dead.isdisjoint(row):
                merged = {p: weight for p, weight in row.items() if p not in dead}
                for q in dead.intersection(row):
                    for p, weight in cut.kernel.get(q, {}).items():
                        merged[p] = merged.get(p, 0) + row[q] * weight
                row = {p: weight for p, weight in merged.items() if weight}
            if row:
                relations[i] = row
        return replace(self, live=self.live - dead, relations=relations)
