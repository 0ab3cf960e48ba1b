"""Elimination and semidefiniteness over number fields, on matrices whose rank is planted."""

import random

import pytest
import sympy as sp

from exactfra.linalg import elimination
from exactfra.linalg.semidefinite import split_semidefinite
from exactfra.linalg.sparse import combine, dot
from exactfra.scalars.literals import exact
from exactfra.scalars.rational import fast

ROOT_2, ROOT_3, CUBIC = (fast(exact(value, "θ")) for value in (sp.sqrt(2), sp.sqrt(3), sp.cbrt(2) / 3))


def table(rng, theta, rows, columns):
    return [[rng.randint(-5, 5) + rng.randint(-5, 5) * theta for _ in range(columns)] for _ in range(rows)]


def times_transpose(left, right):
    return [[sum(a * b for a, b in zip(u, v)) for v in right] for u in left]


@pytest.mark.parametrize("theta", [1, ROOT_2, CUBIC], ids=str)
@pytest.mark.parametrize("rows_per_degree", [0, 100], ids=["dense", "sparse"])
def test_rank_kernel_and_solution(theta, rows_per_degree, monkeypatch):
    monkeypatch.setattr(elimination, "FIELD_ROWS_PER_DEGREE", rows_per_degree)
    rng = random.Random(1)
    planted = times_transpose(table(rng, theta, 7, 4), table(rng, theta, 6, 4))
    rows = [{j: value for j, value in enumerate(line) if value} for line in planted]
    matrix = elimination.Elimination(rows)
    assert matrix.rank == 4 and [combine(weights, rows) for weights in matrix.left_kernel()] == [{}] * 3
    right = [dot(row, {0: ROOT_3, 5: 1}) for row in rows]
    solution = matrix.solve(dict(enumerate(right)))
    assert [dot(row, solution) for row in rows] == right


@pytest.mark.parametrize("theta", [ROOT_2, CUBIC], ids=str)
def test_a_gram_matrix_is_semidefinite_and_a_hair_less_is_not(theta):
    vectors = table(random.Random(2), theta, 5, 3)
    gram = times_transpose(vectors, vectors)
    entries = {(0, i, j): gram[i][j] for i in range(5) for j in range(i, 5)}
    splitting = split_semidefinite(entries)
    assert len(splitting.rows) == 3 and splitting.witness
    for p in set(range(5)).difference(splitting.rows):
        assert not any(
            line[p] + sum(line[q] * t.get(p, 0) for q, t in splitting.kernel.items()) for line in gram
        )
    assert split_semidefinite(entries | {(0, 0, 0): gram[0][0] - theta / 10**100}) is None
