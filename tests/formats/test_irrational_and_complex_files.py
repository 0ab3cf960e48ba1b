import json
import random
from fractions import Fraction as F

import numpy as np
import pytest
import sympy as sp
from format_samples import JSON, edited, matlab, read, written

import exactfra as ef

VERSION_2 = edited(JSON, '"version": 1', '"version": 2')
# X₁₁ = 1, X₂₂ = 1/3 and 2 Im X₁₂ = 1/2, minimising 2 Re X₁₂ + 2 Im X₁₂
COMPLEX = ef.Problem(
    [ef.Hermitian(2)],
    [{(0, 0, 0): 2}, {(0, 1, 1): 3}, {(0, 0, 1): sp.I}],
    [2, 1, F(1, 2)],
    {(0, 0, 1): 1 + sp.I},
)
IRRATIONAL = ef.Problem(
    [ef.Nonnegative(2)], [{(0, 0, 0): F(1, 3), (0, 1, 1): 1}], [sp.sqrt(2)], {(0, 0, 0): 1}
)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("sqrt(2)", sp.sqrt(2)),
        ("(1 + √5)/2", (1 + sp.sqrt(5)) / 2),
        ("-2^(1/3) - 0.25", -sp.cbrt(2) - sp.Rational(1, 4)),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", 1),
        ("1/2*sqrt(3)**-1", 1 / sp.sqrt(12)),
        ("1e-3", sp.Rational(1, 1000)),
    ],
)
def test_a_number_in_a_json_file_may_be_written_with_roots(text, number):
    problem = read(edited(edited(VERSION_2, '"3/2"', f'"{text}"'), '"offset": "0"', '"offset": "√7"'))
    assert abs(sp.N(sp.sympify(problem.b[0]) - number, 60)) < 1e-50 and problem.offset**2 == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pi", "'pi' is not a number"),
        ("sqrt(-1)", "negative"),
        ("1/(sqrt(4) - 2)", "divides by zero"),
        ("2 sqrt(2)", "out of place"),
        ("(1", "not closed"),
        ("", "ends too soon"),
        ("9^9^9", "too large"),
        ("2^sqrt(2)", "rational"),
        ("(" * 500, "too long"),
    ],
)
def test_a_faulty_expression_is_refused_with_its_cause(text, message):
    with pytest.raises(ef.InputError, match=message):
        read(edited(VERSION_2, '"3/2"', f'"{text}"'))


def test_a_root_in_version_1_gets_the_way_out():
    with pytest.raises(ef.InputError, match='"version": 2'):
        read(edited(JSON, '"3/2"', '"sqrt(2)"'))


@pytest.mark.parametrize(("problem", "version"), [(COMPLEX, 2), (IRRATIONAL, 2), (read(VERSION_2), 1)])
def test_json_holds_every_problem_in_the_first_version_that_can(problem, version, tmp_path):
    assert ef.write(problem, path := tmp_path / "a.json") == ()
    assert ef.read(path) == problem and json.loads(path.read_text())["version"] == version


@pytest.mark.parametrize("name", ["a.dat-s", "a.dat", "a.cbf", "a.mps", "a.mat"])
def test_an_irrational_number_is_rounded_and_named(name):
    problem, warnings = written(IRRATIONAL, name)
    assert any("not exact" in warning and "√2) had to be rounded" in warning for warning in warnings)
    numbers = [*problem.b, *problem.c.values()]
    square = 2 if name == "a.mat" else 18  # a double can stand for 1/3; in decimals the equation is tripled
    assert any(abs(number**2 - square) < 1e-14 for number in numbers)


@pytest.mark.parametrize("name", ["a.dat-s", "a.cbf"])
def test_a_real_format_gets_the_embedding_with_the_same_value(name):
    """|X₁₂|² ≤ 1/3 and Im X₁₂ = 1/4, so the least of 2 Re X₁₂ + 2 Im X₁₂ is 1/2 − √(13/12)."""
    problem, warnings = written(COMPLEX, name)
    assert problem.cones == (ef.PSD(4),) and "embedded" in warnings[0]
    assert abs(problem.sign * ef.solve(problem).value.lower - (0.5 - (13 / 12) ** 0.5)) < 1e-8


def test_sedumi_holds_hermitian_blocks_as_they_are():
    assert written(COMPLEX, "a.mat") == (COMPLEX, ())


@pytest.mark.parametrize("transposed", [False, True])
def test_complex_sedumi_data_mean_what_they_do_in_complex_arithmetic(transposed):
    """x has a free entry, a cone of size 3, a real matrix and a Hermitian one; A x is worked out by NumPy."""
    rng = random.Random(0)

    def gaussian(*shape):
        size = int(np.prod(shape))
        return np.reshape([complex(rng.randint(-9, 9), rng.randint(-9, 9)) for _ in range(size)], shape)

    scalars, S, H = gaussian(4), gaussian(2, 2).real, gaussian(2, 2)
    scalars[2], S, H = scalars[2].real, S + S.T, H + H.conj().T
    x = np.concatenate([scalars, S.flatten("F"), H.flatten("F")])
    A, c = gaussian(2, 12), gaussian(12)
    for vector in (A[0], c):
        vector[[2, 4, 5, 6, 7]] = vector[[2, 4, 5, 6, 7]].real
    b = A @ x
    b[0] = b[0].real
    K = {"f": 1, "q": 3, "s": [2, 2], "scomplex": 2, "xcomplex": [1, 2, 4], "ycomplex": 2}
    problem = read(
        matlab({"At": A.conj().T} if transposed else {"A": A})
        + matlab({"b": b, "c": c, "K": K}, oned_as="column")[128:]
    )
    assert problem.cones == (ef.Free(1), ef.SecondOrder(4), ef.PSD(2), ef.Hermitian(2), ef.Free(2))
    blocks = [scalars[:1].real, [*scalars[1:].real, scalars[3].imag], S, H, scalars[:2].imag]

    def at_x(vector):
        total = 0
        for (block, i, j), value in vector.items():
            entry = blocks[block][min(i, j)][max(i, j)] if block in (2, 3) else blocks[block][i]
            total += value * (entry.imag if i > j else entry.real) * (1 if i == j else 2)
        return total

    assert list(map(at_x, problem.A)) == list(problem.b) == [b[0].real, b[1].real, b[1].imag]
    assert at_x(problem.c) == np.vdot(c, x).real and not problem.source.notices


def test_a_complex_right_side_makes_its_constraint_complex_with_a_notice():
    problem = read(matlab({"A": [[1, 1j]], "b": 2 + 3j, "K": {"l": 2}}))
    assert (problem.A, problem.b) == (({(0, 0, 0): 1}, {(0, 1, 1): 1}), (2, 3))
    assert "K.ycomplex" in problem.source.notices[0]


def test_the_blocks_of_the_field_z_are_hermitian_and_come_last():
    data = {"A": [[1, 0, 1j, -1j, 0]], "b": 1}
    problem = read(matlab({**data, "K": {"s": 1, "z": 2}}))
    assert problem.cones == (ef.PSD(1), ef.Hermitian(2))
    assert problem == read(matlab({**data, "K": {"s": [1, 2], "scomplex": 2}}))


def test_a_complex_objective_in_a_row_gets_a_notice():
    data = {"A": [[1, 0, 0, 1]], "b": 1, "c": np.array([0, 1j, -1j, 0]), "K": {"z": 2}}
    row, column = (read(matlab(data, oned_as=shape)) for shape in ("row", "column"))
    assert row == column and "conjugate" in row.source.notices[0] and not column.source.notices


def test_mps_refuses_a_hermitian_block_by_its_own_name():
    with pytest.raises(ef.InputError, match=r"block 1 is Hermitian\(2\)"):
        written(COMPLEX, "a.mps")
