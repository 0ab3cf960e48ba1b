"""The cone of complex Hermitian semidefinite matrices, whose faces are {VUV* : U ⪰ 0}.

Sparse vectors hold real numbers: (block, i, j) with i ≤ j is the real part of entry (i, j), and (block, j, i)
is its imaginary part. The work is done on the *real form* of a matrix, in which an entry a + ib becomes
[[a, −b], [b, a]] in place. That respects sums, products, adjoints and semidefiniteness.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from ..linalg.sparse import add_multiple, scaled
from ..linalg.witness import definite_witness
from ..scalars.complex import complex_text, from_parts, parts
from ..scalars.rational import Number, brief, divide
from .base import BlockFace, Cone, Coordinate, Cut, Entries, Relations
from .psd import PSD, PSDFace, indefinite_core


class Hermitian(Cone):
    """The complex Hermitian positive semidefinite matrices of this order. Ranks are complex ranks."""

    kind = "hermitian"
    title = "Hermitian semidefinite"
    is_matrix = is_complex = True

    @property
    def dimension(self) -> int:
        return self.size**2

    def coordinates(self, block: int) -> Iterator[Coordinate]:
        return self.whole(block).coordinates()

    def has_position(self, i: int, j: int) -> bool:
        return 0 <= i < self.size and 0 <= j < self.size

    def whole(self, block: int = 0) -> BlockFace:
        return HermitianFace(self, block, frozenset(range(self.size)))


class HermitianFace(BlockFace):
    """Its `relations`, and the kernels of its cuts, may hold `Complex` numbers."""

    @property
    def dimension(self) -> int:
        return len(self.live) ** 2

    def coordinates(self) -> Iterator[Coordinate]:
        live = sorted(self.live)
        for k, i in enumerate(live):
            yield self.block, i, i
            for j in live[k + 1 :]:
                yield self.block, i, j
                yield self.block, j, i

    def push(self, x: Entries) -> Entries:
        return _complex_form(self.real.push(real_form(x))) if self.relations else dict(x)

    def pull(self, w: Entries) -> Entries:
        return _complex_form(self.real.pull(real_form(w))) if self.relations else self.restrict(w)

    @cached_property
    def real(self) -> PSDFace:
        """The face whose basis is the real form of V."""
        relations: dict[int, Any] = defaultdict(dict)
        for q, row in self.relations.items():
            for p, weight in row.items():
                for i, j, value in _square(q, p, *parts(weight)):
                    relations[i][j] = value
        live = frozenset(2 * i + half for i in self.live for half in (0, 1))
        return PSDFace(PSD(2 * self.cone.size), self.block, live, dict(relations))

    def cut(self, w: Entries) -> Cut | None:
        matrix = real_form(w)
        real = self.real.cut(matrix)
        if real is None:
            return None
        solved = _in_pairs({q: dict(real.kernel.get(q, {})) for q in real.rows})
        rows, witness = sorted(solved), real.witness
        if witness and rows != list(real.rows):
            minor = [[matrix.get((self.block, min(i, j), max(i, j)), 0) for j in rows] for i in rows]
            witness = definite_witness(minor)
        return Cut(self.block, [q // 2 for q in rows[::2]], _complex_relations(solved), witness)

    def objection(self, w: Entries) -> str:
        for (block, i, j), value in sorted(w.items()):
            if i == j and value < 0:
                return f"on the face, entry ({i + 1},{i + 1}) is {brief(value)}, which is negative"
            if zero := [k + 1 for k in (i, j) if (block, k, k) not in w]:
                return (
                    f"on the face, entry ({i + 1},{j + 1}) is {complex_text(*entry(w, block, i, j))} "
                    f"although the diagonal entry ({zero[0]},{zero[0]}) is 0"
                )
        rows = ", ".join(str(i + 1) for i in indefinite_core(self, w))
        return f"on the face, the minor on rows {rows} is negative"


def entry(vector: Mapping[Coordinate, Any], block: int, i: int, j: int) -> tuple[Any, Any]:
    """The real and the imaginary part of any entry of a Hermitian block."""
    if i == j:
        return vector.get((block, i, i), 0), 0
    upper, lower = (block, min(i, j), max(i, j)), (block, max(i, j), min(i, j))
    imaginary = vector.get(lower, 0)
    return vector.get(upper, 0), imaginary if i < j else -imaginary


def real_form(matrix: Mapping[Coordinate, Any]) -> Entries:
    """The upper triangle of the real form of a Hermitian matrix."""
    real = {}
    for (block, i, j), value in matrix.items():
        if i <= j:
            real[block, 2 * i, 2 * j] = real[block, 2 * i + 1, 2 * j + 1] = value
        else:
            real[block, 2 * j, 2 * i + 1], real[block, 2 * j + 1, 2 * i] = -value, value
    return real


def folded(matrix: Mapping[Coordinate, Any]) -> Entries:
    """The adjoint of `real_form`. It maps semidefinite matrices to semidefinite ones."""
    total: Entries = defaultdict(int)
    for (block, i, j), value in matrix.items():
        if i % 2 == j % 2:
            total[block, i // 2, j // 2] += value
        elif i // 2 != j // 2:
            total[block, j // 2, i // 2] += value if i % 2 else -value
    return {key: value for key, value in total.items() if value}


def _complex_form(real: Entries) -> Entries:
    """The inverse of `real_form`, read off the first column of each square."""
    return {
        (block, j // 2, i // 2) if i % 2 else (block, i // 2, j // 2): value
        for (block, i, j), value in real.items()
        if j % 2 == 0
    }


def _square(i: int, j: int, real: Number, imaginary: Number) -> Iterator[tuple[int, int, Number]]:
    """The nonzero entries that entry (i, j) of a complex matrix gives its real form."""
    if real:
        yield 2 * i, 2 * j, real
        yield 2 * i + 1, 2 * j + 1, real
    if imaginary:
        yield 2 * i, 2 * j + 1, -imaginary
        yield 2 * i + 1, 2 * j, imaginary


def _complex_relations(real: Relations) -> Relations:
    """The inverse of `_square`, for a whole matrix."""
    relations = {}
    for q in sorted(real)[::2]:
        first, second = real[q], real[q + 1]
        columns = sorted({p // 2 for p in first})
        if columns:
            relations[q // 2] = {p: from_parts(first.get(2 * p, 0), second.get(2 * p, 0)) for p in columns}
    return relations


def _in_pairs(solved: dict[int, dict[int, Number]]) -> dict[int, dict[int, Number]]:
    """The equations x_q = Σ_p solved[q][p] x_p, solved for both halves of each complex index or for neither.

    Their solutions form a complex space. So the other half of a single index cannot depend on that one and
    the pairs alone, and it can take the place of another single one.
    """
    while singles := sorted(q for q in solved if q ^ 1 not in solved):
        entering = singles[0] ^ 1
        leaving = max(singles[1:], key=lambda q: abs(solved[q].get(entering, 0)))
        equation = solved.pop(leaving) | {leaving: -1}
        factor = divide(-1, equation.pop(entering))
        solution = scaled(equation, factor)
        for row in solved.values():
            if entering in row:
                add_multiple(row, row.pop(entering), solution)
        solved[entering] = solution
    return solved
