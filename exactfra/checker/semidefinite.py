"""Faces of ``psd`` blocks (section 3). The work of a cut depends on its nonzeros, not on the block's size."""

from collections import defaultdict
from math import lcm
from typing import Any

from .arithmetic import Matrix, Number, Position, Row, Scaled, Vector, combine, lowest_terms, nonzero
from .definite import bad_pivot, undominated_row
from .field import Rationals
from .polyhedral import BlockFace, entry
from .syntax import Invalid, sparse, typed


def times(row: Row, rows: Matrix, denominator: int) -> Row:
    """The product of a row and a matrix that has the given rows, and elsewhere denominator × identity."""
    product = {j: a * denominator for j, a in row.items() if j not in rows}
    for j, a in row.items():
        if j in rows:
            for p, v in rows[j].items():
                product[p] = product.get(p, 0) + a * v
    return nonzero(product)


class Semidefinite(BlockFace):
    """V is kept as relations: a dead row is a combination of rows that are live or died in a later cut.

    A cut only adds its rows of T, and a relation is reduced to live rows when a w meets it. So a long
    chain does not rewrite all of V at each step.
    """

    width = 1  # how many real rows stand for one index of the block

    def __init__(self, block: int, size: int, field: Rationals) -> None:
        self.block, self.size, self.rank, self.field = block, size, size, field
        self.dead: dict[int, Scaled[int]] = {}  # the relation of each row outside P
        self.rank_at_death: dict[int, int] = {}
        self.users: dict[int, set[int]] = defaultdict(set)  # for a row, the relations that may use it

    def cut(self, w: Vector, proof: Any) -> None:
        proof = proof or {"rows": []}
        kernel, unit = self._read_kernel(proof["rows"], proof.get("kernel", []))
        m, denominator = self._compress(w)
        for r, row in m.items():
            if row and row.get(r, 0) <= 0:
                raise Invalid("dual membership", f"{self._entry(r, r)} shows M not to be semidefinite")
        for r, row in m.items():
            for p in times(row, kernel, unit):
                raise Invalid("next face", f"the kernel equation fails at {self._entry(r, p)}")
        minor = {q: {j: a for j, a in m.pop(q, {}).items() if j in kernel} for q in kernel}
        if "scale" in proof or "factor" in proof:
            if q := undominated_row(minor, denominator, proof):
                raise Invalid("witness", f"the residual is not diagonally dominant at {self._entry(q, q)}")
        elif pivot := bad_pivot(minor):
            check = "dual membership" if pivot.negative else "next face"
            raise Invalid(check, f"the pivot at {self._entry(pivot.row, pivot.row)} is not positive")

        self.rank -= len(proof["rows"])
        for q, row in kernel.items():
            self.rank_at_death[q] = self.rank
            self._relate(q, row, unit)

    def _matrix(self, w: Vector) -> Matrix:
        matrix: Matrix = defaultdict(dict)
        for (_, i, j), a in w.entries.items():
            matrix[i][j] = matrix[j][i] = a
        return dict(matrix)

    def _entry(self, *rows: int) -> str:
        i, j = sorted((row + self.width - 1) // self.width for row in rows)
        return entry((self.block, i, j))

    def _relate(self, i: int, row: Row, denominator: int) -> None:
        self.dead[i] = lowest_terms(row, denominator)
        for p in row:
            self.users[p].add(i)

    def _reduce(self, indices: list[int]) -> None:
        """Make the relations of these dead indices use live rows only: they are then rows of V."""
        reached, waiting = set(indices), list(indices)
        while waiting:
            new = {p for p in self.dead[waiting.pop()].entries if p in self.dead and p not in reached}
            reached |= new
            waiting += new
        for i in sorted(reached, key=self.rank_at_death.__getitem__):  # the last to die comes first
            row, below = self.dead[i]
            if used := [p for p in row if p in self.dead]:
                v, unit = self._rows(used)
                self._relate(i, times(row, v, unit), below * unit)

    def _rows(self, indices: list[int]) -> tuple[Matrix, int]:
        """The relations of these dead indices, over one denominator."""
        unit = lcm(*(self.dead[i].denominator for i in indices))
        return {i: combine([(unit // self.dead[i].denominator, self.dead[i].entries)]) for i in indices}, unit

    def _read_kernel(self, rows: list[Any], items: list[Any]) -> tuple[Matrix, int]:
        """T, with a row for each index in Q, and its denominator."""
        kernel: Matrix = {}
        for q in rows:
            if not 1 <= typed(q, int, "an index in rows") <= self.size or q in kernel:
                raise Invalid("syntax", f"row {q} of block {self.block} is repeated or out of range")
            if q * self.width in self.dead:
                raise Invalid("next face", f"row {q} of block {self.block} is not live")
            kernel[q] = {}
        texts = sparse(items, 2, "kernel")
        for q, p in texts:
            if q not in kernel or p in kernel or p * self.width in self.dead or not 1 <= p <= self.size:
                raise Invalid("syntax", f"the kernel of block {self.block} must pair dying with live indices")
        entries, denominator = self.field.numbers(texts)
        for (q, p), a in entries.items():
            kernel[q][p] = a
        return kernel, denominator

    def _compress(self, w: Vector) -> tuple[Matrix, int]:
        """M = (WV)ᵀV, and its denominator."""
        matrix = self._matrix(w)
        used = [i for i in matrix if i in self.dead]
        if not used:
            return matrix, w.denominator
        self._reduce(used)
        v, unit = self._rows(used)
        half: Matrix = defaultdict(dict)
        for i, row in matrix.items():
            for p, a in times(row, v, unit).items():
                half[p][i] = a
        return {p: times(row, v, unit) for p, row in half.items()}, w.denominator * unit**2

    def coordinates(self, s: Vector) -> dict[Position, Number]:
        if not self.dead:
            return s.entries
        # S is symmetric, so S = V S[P, P] Vᵀ exactly if S = V S[P, :], that is, if its rows obey the
        # relations. Those that are skipped meet only zero rows.
        matrix = self._matrix(s)
        for i in {i for i in matrix if i in self.dead}.union(*(self.users.get(p, ()) for p in matrix)):
            row, below = self.dead[i]
            terms = [(a, matrix[p]) for p, a in row.items() if p in matrix]
            for j in combine([(-below, matrix.get(i, {})), *terms]):
                raise Invalid("span", f"{self._entry(i, j)} is not what the live entries make it")
        live = {row // self.width for row in matrix if row not in self.dead and row % self.width == 0}
        return {(block, i, j): a for (block, i, j), a in s.entries.items() if i in live and j in live}

    def standard(self) -> BlockFace:
        face = type(self)(self.block, self.size, self.field)
        face.rank, face.dead = self.rank, dict.fromkeys(self.dead, Scaled({}, 1))
        face.rank_at_death = dict(self.rank_at_death)
        return face
