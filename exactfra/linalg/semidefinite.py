"""Decide exactly whether a symmetric matrix is semidefinite, and find its kernel."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq_mat

from ..scalars.rational import Number, simplest
from .dense import leading_columns
from .fields import reduced_rows
from .sparse import components, has_irrational
from .witness import Witness, definite_witness, dominant, is_rational_table

# Up to this order, elimination is cheaper than a witness, for us and for a checker.
SMALL_ORDER = 12
# Pivots are exchanged until no kernel entry is larger, which keeps the basis of a face well conditioned.
# A lower bound would often destroy its sparsity.
LARGEST_KERNEL_ENTRY = 32

Table = list[list[Number]]
#: The nonzero entries of an upper triangle, by (block, i, j). They all have the same block.
Triangle = Mapping[tuple[int, int, int], Number]


class Splitting(NamedTuple):
    """M[rows, rows] is definite, and the vectors e_p + Σ_q kernel[q][p] e_q, p not in rows, span ker M."""

    rows: list[int]
    kernel: dict[int, dict[int, Number]]
    witness: Witness | None = None


def split_semidefinite(entries: Triangle, denominator: int = 1) -> Splitting | None:
    """Split the matrix with this sparse upper triangle over a denominator; None if it is not semidefinite."""
    diagonal = {i: value for (_, i, j), value in entries.items() if i == j}
    edges = [key for key in entries if key[1] != key[2]]
    if any(value < 0 for value in diagonal.values()):
        return None
    if not all(i in diagonal and j in diagonal for _, i, j in edges):
        return None
    slack = dict(diagonal)
    for block, i, j in edges:
        size = abs(entries[block, i, j])
        slack[i] -= size
        slack[j] -= size
        if slack[i] <= 0:
            break
    if all(value > 0 for value in slack.values()):
        return Splitting(sorted(diagonal), {})

    parts, groups = [], components(diagonal, ((i, j) for _, i, j in edges))
    for group, table in zip(groups, _tables(entries, groups)):
        if (part := _split_dense(table, denominator)) is None:
            return None
        parts.append((group, table, part))
    rows = [group[q] for group, _, part in parts for q in part.rows]
    kernel = {
        group[q]: {group[p]: value for p, value in line.items()}
        for group, _, part in parts
        for q, line in part.kernel.items()
    }
    # Over a field a checker cannot divide, so its elimination would be slow.
    if not any(part.witness for _, _, part in parts) and not (len(rows) > 2 and has_irrational(entries)):
        return Splitting(rows, kernel)
    whole = Witness([], [])
    for _, table, part in parts:
        witness = part.witness or definite_witness(_principal(table, part.rows), False, denominator)
        assert witness is not None  # this part was shown definite above
        whole.scale.extend(witness.scale)
        whole.factor.extend(witness.factor)
    return Splitting(rows, kernel, whole)


def _tables(entries: Triangle, groups: list[list[int]]) -> list[Table]:
    """The diagonal blocks on these groups of indices, outside which there is no entry."""
    tables: list[Table] = [[[0] * len(group) for _ in group] for group in groups]
    lines = {i: line for group, table in zip(groups, tables) for i, line in zip(group, table)}
    place = {i: k for group in groups for k, i in enumerate(group)}
    for (_, i, j), value in entries.items():
        lines[i][place[j]] = lines[j][place[i]] = value
    return tables


def _split_dense(table: Table, denominator: int) -> Splitting | None:
    order = len(table)
    everything = list(range(order))
    if dominant(table):
        return Splitting(everything, {})
    rational = is_rational_table(table)
    if order > SMALL_ORDER and _has_rank_one(table):
        return Splitting(*row_space(table[:1]))
    if (order > SMALL_ORDER or not rational) and (witness := definite_witness(table, True, denominator)):
        return Splitting(everything, {}, witness)
    rows, kernel = row_space(table)
    core = _principal(table, rows)
    if len(rows) <= SMALL_ORDER and rational:
        return Splitting(rows, kernel) if _leading_minors_positive(core) else None
    witness = definite_witness(core, False, denominator)
    return Splitting(rows, kernel, witness if len(rows) > 1 else None) if witness else None


def _has_rank_one(table: Table) -> bool:
    """For a positive diagonal. Such a row is a square, as in (Σ xᵢ)² = 0, and is then semidefinite."""
    first = table[0]
    return all([first[0] * a for a in line] == [line[0] * a for a in first] for line in table)


def row_space(table: Table) -> tuple[list[int], dict[int, dict[int, Number]]]:
    """Pivot columns Q and a small T such that the vectors e_q − Σ_p T[q][p] e_p span the rows."""
    if not is_rational_table(table):
        basis = reduced_rows(table)
        relations = {q: {p: -value for p, value in line.items() if p != q} for q, line in basis.items()}
        return sorted(basis), {q: line for q, line in relations.items() if line}
    matrix = fmpq_mat(table)
    echelon, rank = matrix.rref()
    pivots, width = leading_columns(echelon, rank), matrix.ncols()
    if rank == width:
        return pivots, {}
    lines = echelon.tolist()[:rank]
    if _filled(lines) > 2 * width:
        # A sparse T keeps the data sparse on the face. Pivoting from the other end often gives one.
        mirrored = fmpq_mat([line[::-1] for line in lines]).rref()[0]
        if _filled(other := [line[::-1] for line in mirrored.tolist()]) < _filled(lines):
            lines, pivots = other, [width - 1 - j for j in leading_columns(mirrored, rank)]
    while lines:
        others = sorted(set(range(width)).difference(pivots))
        size, k, j = max((abs(line[j]), k, j) for k, line in enumerate(lines) for j in others)
        if size <= LARGEST_KERNEL_ENTRY:
            break
        pivots[k] = j
        lead = [value / lines[k][j] for value in lines[k]]
        lines = [[a - line[j] * b for a, b in zip(line, lead)] if line[j] else line for line in lines]
        lines[k] = lead
    kernel = {
        q: {p: -simplest(value) for p, value in enumerate(line) if value and p != q}
        for q, line in zip(pivots, lines)
    }
    return sorted(pivots), {q: line for q, line in kernel.items() if line}


def _filled(table: Table) -> int:
    return sum(sum(map(bool, line)) for line in table)


def _principal(table: Table, rows: Sequence[int]) -> Table:
    return table if len(rows) == len(table) else [[table[i][j] for j in rows] for i in rows]


def _leading_minors_positive(table: Table) -> bool:
    """Sylvester's criterion. Fraction-free elimination leaves the leading minors on the diagonal."""
    order = len(table)
    permutation, _, _, upper = fmpq_mat(table).numer_denom()[0].fflu()
    return bool(permutation.is_one()) and all(upper[k, k] > 0 for k in range(order))
