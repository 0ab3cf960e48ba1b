"""The exact linear algebra, against SymPy and against matrices built with a known answer."""

from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from exactfra.linalg import dense
from exactfra.linalg.congruence import Border, Congruence
from exactfra.linalg.elimination import Elimination
from exactfra.linalg.semidefinite import split_semidefinite
from exactfra.linalg.sparse import combine, dot
from exactfra.scalars.rational import from_text, plain, to_float, to_text

seeds = st.integers(0, 10**6)


def random_matrix(random, rows, columns, density):
    return sympy.Matrix(rows, columns, lambda *_: random.randint(-4, 4) if random.random() < density else 0)


def triangle(matrix):
    size = range(matrix.rows)
    return {(0, i, j): fmpq(matrix[i, j].p, matrix[i, j].q) for i in size for j in size[i:] if matrix[i, j]}


@given(seeds, st.sampled_from([0.15, 0.4, 1]))
def test_elimination_gives_the_rank_the_left_kernel_and_solutions(seed, density):
    random = Random(seed)
    matrix = random_matrix(random, 9, 6, density) * random_matrix(random, 6, 11, density)
    rows = [{j: int(v) for j, v in enumerate(line) if v} for line in matrix.tolist()]
    elimination = Elimination(rows)
    assert elimination.rank == matrix.to_DM().rank()
    kernel = elimination.left_kernel()
    assert Elimination(kernel).rank == 9 - elimination.rank
    assert not any(combine(weights, rows) for weights in kernel)
    right = {i: dot(row, {j: j - 3 for j in range(11)}) for i, row in enumerate(rows)}
    solution = elimination.solve(right)
    assert {i: dot(row, solution) for i, row in enumerate(rows)} == right
    assert elimination.solve(kernel[0]) is None


def test_a_determinant_that_the_first_prime_divides_does_not_lower_the_rank():
    prime = 2**59 - 55
    rows = [{j: 1 + prime * (i == j) for j in range(5)} for i in range(5)]
    assert Elimination(rows).rank == 5


@given(seeds, st.sampled_from([(4, 2), (6, 6), (16, 14), (16, 16)]))
def test_a_gram_matrix_is_split_into_its_rank_and_its_kernel(seed, shape):
    factor = random_matrix(Random(seed), *shape, 0.8)
    gram = factor * factor.T
    splitting = split_semidefinite(triangle(gram))
    assert len(splitting.rows) == factor.to_DM().rank()
    for p in set(range(gram.rows)) - set(splitting.rows):
        vector = sympy.Matrix(
            [plain(splitting.kernel.get(q, {}).get(p, int(q == p))) for q in range(gram.rows)]
        )
        assert (gram * vector).is_zero_matrix


@pytest.mark.parametrize("order", [3, 15])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_eigenvalue_of_1e_minus_60_gets_its_sign(order, sign):
    factor = random_matrix(Random(order), order, order - 1, 1)
    splitting = split_semidefinite(triangle(factor * factor.T + sign * sympy.eye(order) / 10**60))
    assert len(splitting.rows) == order if sign > 0 else splitting is None


@given(seeds, st.sampled_from([0.05, 0.2, 1]), st.sampled_from([1, 6]))
def test_congruence_is_the_matrix_product_on_both_its_paths(seed, density, denominator):
    random = Random(seed)
    half, basis = random_matrix(random, 9, 9, density), random_matrix(random, 9, 7, 0.3)
    rows = {
        i: {p: int(v) if denominator == 1 else fmpq(int(v), denominator) for p, v in enumerate(line) if v}
        for i, line in enumerate(basis.tolist())
    }
    result = Congruence(0, rows)(triangle(half + half.T))
    expected = triangle(basis.T * (half + half.T) * basis / denominator**2)
    assert result == expected


@given(seeds, st.sampled_from([0.05, 0.2, 1]), st.sampled_from([0.1, 1]))
def test_the_border_completes_a_matrix_on_both_its_paths(seed, density, fill):
    random = Random(seed)
    half, extra = random_matrix(random, 7, 7, density) / 5, random_matrix(random, 4, 7, fill) / 3
    rows = {
        7 + q: {p: fmpq(v.p, v.q) for p, v in enumerate(line) if v} for q, line in enumerate(extra.tolist())
    }
    matrix, basis = triangle(half + half.T), sympy.eye(7).col_join(extra)
    result = matrix | Border(0, rows)(matrix)
    assert result == triangle(basis * (half + half.T) * basis.T)


def test_numbers_beyond_the_range_of_python_text_and_of_doubles_survive():
    number = Fraction(10**5000 + 1, 3**9000)
    assert from_text(to_text(number)) == number
    assert to_float(Fraction(3, 2**2000), 2001) == 6
    for kind in (Fraction, fmpq):
        assert to_float(kind(10**400 + 1, 3 * 10**400)) == 1 / 3
        assert (to_float(kind(-(10**400), 3)), to_float(kind(3, 10**400))) == (float("-inf"), 0)


@pytest.mark.parametrize("size", [9, 2**36, 2**42, 2**70], ids=lambda size: f"{size.bit_length()} bits")
def test_a_large_congruence_is_exact_on_either_side_of_the_limit_of_doubles(size):
    random, order = Random(0), 45
    basis = sympy.eye(order - 1).col_join(random_matrix(random, 1, order - 1, 1) / 2)
    matrix = sympy.Matrix(order, order, lambda *_: random.randint(-size, size))
    matrix += matrix.T
    rows = {i: {p: fmpq(v.p, v.q) for p, v in enumerate(basis.row(i)) if v} for i in range(order)}
    given = {(0, i, j): int(matrix[i, j]) for i in range(order) for j in range(i, order) if matrix[i, j]}
    found = {key: fmpq(value) for key, value in Congruence(0, rows)(given).items()}
    assert found == triangle(basis.T * matrix * basis)


@pytest.mark.parametrize(("change", "rank"), [(0, 1), (1, 2), (-1, None)])
def test_a_large_square_has_rank_one_and_its_neighbours_do_not(change, rank):
    vector = sympy.Matrix(range(1, 21)) * 10
    matrix = vector * vector.T
    matrix[19, 19] += change
    splitting = split_semidefinite(triangle(matrix))
    assert (splitting and len(splitting.rows)) == rank


@given(seeds, st.sampled_from([0.3, 1]))
def test_a_spared_column_is_a_pivot_only_if_it_must_be(seed, density):
    matrix = random_matrix(Random(seed), 6, 7, density)
    rows = [{j: int(value) for j, value in enumerate(matrix.row(i)) if value} for i in range(6)]
    elimination = Elimination(rows, spared=0)
    assert elimination.rank == matrix.rank()
    assert (0 in elimination.columns) == (matrix[:, 1:].rank() < matrix.rank())


@pytest.mark.parametrize(("changed", "rank"), [([], 2), ([0], 3), ([1], 3), ([1, 2], 4), ([0, 1], 4)])
def test_a_wide_table_has_the_rank_that_a_sample_of_its_columns_misses(changed, rank, monkeypatch):
    monkeypatch.setattr(dense, "LARGE_TABLE", 0)
    rows = {i: {j: 1 + i * j for j in range(200)} for i in range(5)}
    for j in changed:
        rows[j][j] += 1
    core = dense.Core(rows, spared=0)
    assert len(core.rows) == len(core.columns) == rank
    assert (0 in core.columns) == (0 in changed)
    for i in set(rows) - set(core.rows):
        weights = {k: weight for row, k, weight in core.operations if row == i}
        assert not combine({i: 1, **weights}, rows)
