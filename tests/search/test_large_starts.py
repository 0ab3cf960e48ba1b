"""Large problems that the start of the path decides, and the exact repair of their points."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

import exactfra as ef
from exactfra.search.interior import deciding, frame, schur
from exactfra.search.interior.gradients import LargeRows
from exactfra.search.interior.layout import Layout, Scaling
from exactfra.search.interior.projection import DenseRows


def test_a_graph_partition_needs_no_schur_complement(monkeypatch):
    """X = (nI − J)/(n − 1) is feasible, and (Σ xᵢ)² = 0 costs one dimension."""
    monkeypatch.setattr(frame, "DENSE_WORK", 0)
    monkeypatch.delattr(schur, "SparseRows")
    order = 80
    ones = {(0, i, j): 1 for i in range(order) for j in range(i, order)}
    rows = [ones, *({(0, i, i): 1} for i in range(order))]
    certificate = ef.certify(ef.Problem([ef.PSD(order)], rows, [0] + [1] * order))
    assert (certificate.status, certificate.rank) == ("minimal", order - 1)


def assignment_relaxation(n):
    """The matrices (1, x)(1, x)ᵀ of the n × n permutation matrices x span a face of rank (n − 1)² + 1."""
    cells = list(product(range(n), repeat=2))
    place = {cell: 1 + k for k, cell in enumerate(cells)}
    rows = [{(0, 0, 0): 1}, *({(0, 0, p): 1, (0, p, p): -2} for p in place.values())]
    rows += [{(0, place[a], place[b]): 1} for a, b in combinations(cells, 2) if a[0] == b[0] or a[1] == b[1]]
    b = [1] + [0] * (len(rows) - 1)
    for side, k in product(range(2), range(n)):
        rows.append({(0, p, p): 1 for cell, p in place.items() if cell[side] == k})
        b.append(1)
    total = {(0, p, q): 1 for p, q in product(place.values(), repeat=2) if p <= q}
    return ef.Problem([ef.PSD(n * n + 1)], [*rows, total], [*b, n * n])


@pytest.mark.parametrize("n", [4, 6])
def test_the_mean_of_the_permutations_gives_both_the_face_and_its_point(n, monkeypatch):
    monkeypatch.setattr(frame, "DENSE_WORK", 0)
    monkeypatch.delattr(deciding, "_decide")
    certificate = ef.certify(assignment_relaxation(n))
    assert (certificate.status, certificate.rank, len(certificate.steps)) == ("minimal", (n - 1) ** 2 + 1, 1)
    assert set(certificate.point.x.entries.values()) == {1, Fraction(1, n), Fraction(1, n * (n - 1))}


@pytest.mark.parametrize(("total", "rank"), [(1, 6), (3, 3), (-3, 3), (4, None)])
def test_a_symmetric_system_is_decided_wherever_its_start_lies(total, rank, monkeypatch):
    """A unit diagonal, and a sum of X₁₂, X₃₄ and X₅₆ that the cone allows up to 3."""
    monkeypatch.setattr(frame, "DENSE_WORK", 0)
    rows = [*({(0, i, i): 1} for i in range(6)), {(0, i, i + 1): Fraction(1, 2) for i in (0, 2, 4)}]
    certificate = ef.certify(ef.Problem([ef.PSD(6)], rows, [1] * 6 + [total]))
    assert certificate.status == ("infeasible" if rank is None else "minimal")
    assert rank is None or certificate.rank == rank


def test_more_rows_than_a_schur_complement_may_have_are_no_obstacle_at_the_start():
    order = 130
    pairs = list(combinations(range(order), 2))
    rows = [{(0, i, i): 1 for i in range(order)}, *({(0, i, j): 1} for i, j in pairs)]
    assert len(rows) > schur.MOST_DENSE_ROWS
    certificate = ef.certify(ef.Problem([ef.PSD(order)], rows, [order] + [Fraction(1, order)] * len(pairs)))
    assert (certificate.status, certificate.rank) == ("minimal", order)


@pytest.mark.parametrize(("count", "by_gradients"), [(3, True), (40, False)])
def test_gradients_project_as_a_factorisation_does_and_give_way_if_they_are_slow(count, by_gradients):
    random, layout = np.random.default_rng(0), Layout([ef.Nonnegative(50)])
    matrix, v = random.normal(size=(count, 50)), random.normal(size=50)
    rows = LargeRows(layout, count, *matrix.nonzero(), matrix.ravel())
    scaling = Scaling(layout, layout.identity, layout.identity)
    found, expected = rows.projector(scaling), DenseRows(matrix).projector(scaling)
    assert isinstance(found, schur.SchurProjector) != by_gradients
    right = np.arange(count, dtype=float)
    assert np.allclose(found.project(v), expected.project(v))
    assert np.allclose(found.nearest(v, right).point, expected.nearest(v, right).point)
    assert np.isclose(found.distance(right), expected.distance(right))


def test_only_the_repaired_entries_of_a_point_are_long():
    random, order, count = Random(0), 12, 6
    keys = [(0, i, j) for i in range(order) for j in range(i, order)]
    rows = [{key: random.randrange(-(10**12), 10**12) for key in keys} for _ in range(count)]
    b = [sum(row[0, i, i] * (2 + i % 2) for i in range(order)) for row in rows]
    point = ef.certify(ef.Problem([ef.PSD(order)], rows, b)).point
    assert sum(value.denominator > 2**60 for value in point.x.entries.values()) == count


def test_a_large_optimum_is_rounded_to_few_bits():
    """An odd cycle of n nodes has the max-cut bound n(1 + cos(π/n))/2."""
    order = 151
    c = {(0, *sorted((i, (i + 1) % order))): Fraction(1, 4) for i in range(order)}
    rows = [{(0, i, i): 1} for i in range(order)]
    value = ef.solve(
        ef.Problem([ef.PSD(order)], rows, [1] * order, c, sign=-1, offset=Fraction(order, 2))
    ).value
    assert value.status == "bounded"
    assert value.lower <= order * (1 + np.cos(np.pi / order)) / 2 <= value.upper
    assert max(entry.denominator for entry in value.point.x.entries.values()) <= 2**46
