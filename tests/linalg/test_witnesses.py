from fractions import Fraction
from random import Random

import pytest

from exactfra.checker.definite import gram_rows
from exactfra.linalg import witness
from exactfra.linalg.witness import definite_witness

ORDER = 36


def nearly_singular(size):
    """size · GGᵀ + I, where G has 5 columns. So 1 is an eigenvalue."""
    random = Random(size)
    g = [[random.randint(-99, 99) for _ in range(5)] for _ in range(ORDER)]
    return [[size * sum(a * b for a, b in zip(u, v)) + (u is v) for v in g] for u in g]


def gram(rows):
    whole = [[0] * (k + 1 - len(row)) + row for k, row in enumerate(rows)]
    return [[sum(a * b for a, b in zip(u, v)) for v in whole] for u in whole]


@pytest.mark.parametrize("size", [1, 2**20, 2**32, 2**48, 2**90])
def test_a_witness_leaves_a_dominant_matrix_however_small_the_least_eigenvalue(size, monkeypatch):
    if size < 2**60:  # doubles and one correction are enough
        monkeypatch.delattr(witness, "_fixed_point_factor")
    table = nearly_singular(size)
    scale, factor = definite_witness(table)
    d = [Fraction(int(value.numerator), int(value.denominator)) for value in scale]
    for k, (line, products) in enumerate(zip(table, gram(factor))):
        rest = [d[k] * d[j] * value - product for j, (value, product) in enumerate(zip(line, products))]
        assert 2 * rest[k] > sum(map(abs, rest))


@pytest.mark.parametrize("size", [1, 2**32, 2**48])
def test_a_slightly_indefinite_matrix_has_no_witness(size):
    table = nearly_singular(size)
    table[7][7] -= 2 * ORDER
    assert definite_witness(table) is None


@pytest.mark.parametrize("bits", [0, 1, 45, 700, 4000])
def test_the_checker_multiplies_packed_rows_exactly(bits):
    """Rows of equal size and either sign reach the very ends of a slot."""
    random, size = Random(bits), 2**bits - 1
    rows = [
        [random.choice([size, -size, size // 3]) for _ in range(random.choice([0, 1, k // 2, k + 1]))]
        for k in range(70)
    ]
    rows += [[size] * 71, [-size] * 71 + [0]]
    for k, (found, line) in enumerate(zip(gram_rows(rows), gram(rows), strict=True)):
        assert [0] * (k + 1 - len(rows[k])) + found == line[: k + 1]


@pytest.mark.parametrize("denominator", [3, 10**30 + 7, 7**400], ids=["short", "long", "beyond doubles"])
@pytest.mark.parametrize("size", [1, 2**16, 2**20, 2**32])
def test_a_witness_is_for_the_matrix_over_its_denominator(size, denominator):
    table = nearly_singular(size)
    scale, factor = definite_witness(table, denominator=denominator)
    d = [Fraction(int(value.numerator), int(value.denominator)) for value in scale]
    for k, (line, products) in enumerate(zip(table, gram(factor))):
        rest = [d[k] * d[j] * value / denominator - products[j] for j, value in enumerate(line)]
        assert 2 * rest[k] > sum(map(abs, rest))
