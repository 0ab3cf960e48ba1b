"""Facts and values are given in the user's names, from labels alone."""

import re
from dataclasses import replace

import pytest
from sympy import Eq, I, Matrix, Rational, eye
from sympy.abc import x, y, z

import exactfra as ef
from exactfra.problem import Labels
from exactfra.wording import facts, span, values
from exactfra.wording.wrapping import wrapped

EVERYWHERE = " at every feasible point"


def test_an_implied_equality_is_named_also_after_loading(tmp_path):
    certificate = ef.certify(ef.model([x <= 5, Eq(y, z), y >= 1, z <= 1]))
    loaded = ef.load(certificate.save(tmp_path / "proof.json"))
    tight = "constraint 3 (y >= 1) and constraint 4 (z <= 1) hold with equality"
    expected = ["y = 1 and z = 1" + EVERYWHERE, tight + EVERYWHERE]
    assert facts(certificate) == facts(loaded) == expected
    assert values(loaded) == values(certificate)
    assert values(loaded)[y] == values(loaded)["z"] == 1 and values(loaded)[x] < 5


def test_a_strictly_feasible_problem_has_no_facts():
    assert facts(ef.certify(ef.model([x >= 0]))) == []


def test_the_constraints_of_a_conflict_are_infeasible_by_themselves():
    certificate = ef.certify(ef.model([z >= 0, Matrix([[x, 1], [1, y]]), Eq(x, 0)]))
    assert facts(certificate) == [
        "the proof of infeasibility uses only constraint 3 (Eq(x, 0)) and constraint 2"
    ]
    with pytest.raises(ef.InputError, match="no feasible point"):
        values(certificate)


def test_the_dual_side_speaks_of_multipliers():
    certificate = ef.certify(ef.model([x >= 0, y >= 0], minimise=x).dual())
    assert facts(certificate) == ["the multiplier of constraint 2 (y >= 0) is 0" + EVERYWHERE]
    unbounded = ef.certify(ef.model([x >= 0], maximise=x).dual())
    assert facts(unbounded)[0] == "the proof of infeasibility uses every dual equation: x"


def test_in_equality_form_the_indices_are_variables():
    problem = ef.model(A=[[1, 1, 0], [0, 0, 2]], b=[0, 6], cones=ef.Nonnegative(3))
    assert facts(ef.certify(problem))[1:] == ["entry 1 of block 1 and entry 2 of block 1 are 0" + EVERYWHERE]
    assert values(ef.certify(problem))["block 1"] == [0, 0, 3]
    named = ef.certify(replace(problem, labels=Labels(indices=(("oil", "gas", "coal"),))))
    assert facts(named) == [
        "the only feasible point has oil = 0, gas = 0 and coal = 3",
        "oil and gas are 0" + EVERYWHERE,
    ]
    assert values(named) == {"oil": 0, "gas": 0, "coal": 3}
    with pytest.raises(KeyError):
        values(named)["wood"]


def test_a_second_order_block_ends_on_a_ray_or_at_the_apex():
    problem = ef.model(A=[[1, -1, 0, 0], [0, 0, 1, 0]], cones=[ef.SecondOrder(2)] * 2)
    assert facts(ef.certify(problem)) == [
        "block 1 lies on one boundary ray of its cone" + EVERYWHERE,
        "block 2 is at the apex of its cone" + EVERYWHERE,
    ]


def test_long_lists_are_cut_short():
    certificate = ef.certify(ef.model(A=[[1] * 30], cones=ef.Nonnegative(30)))
    assert facts(certificate, limit=1) == [
        "the only feasible point has x₁ = 0 and 29 more values",
        "entry 1 of block 1 and 29 more are 0" + EVERYWHERE,
    ]
    assert facts(certificate, limit=None)[1].count("entry") == 30


def test_a_face_that_mixes_monomials_is_spanned_by_polynomials():
    certificate = ef.sum_of_squares((2 * x - 3 * y) ** 2).certificate
    assert span(certificate.problem, certificate.face[0]) == "(2x − 3y)"


def test_the_value_of_a_sum_with_rays_includes_the_rays():
    cone = ef.Nonnegative(1, rays=({(0, 0): -1},))
    assert values(ef.certify(ef.Problem([cone], [{(0, 0, 0): 1}], [-4]))) == {"block 1[0]": -4}


def test_a_generator_with_radicals_is_defined_by_its_name():
    root = 2 ** Rational(1, 5)
    sentence, *_ = facts(ef.certify(ef.model([x >= root, x <= root, y >= root + root**2, y <= x + root**2])))
    assert "y = θ² + θ" in sentence and sentence.endswith("where θ = ⁵√2 ≈ 1.1486983550")


def test_brackets_that_touch_are_not_cut_within_a_number():
    text = "(1234567890123 + 1234567890123 + 1234567890123)" * 3
    assert wrapped(text).split() == text.split()
    number = "1234567890" * 5
    assert wrapped(f"({number}/{number})({number}x + 1)²").count(number) == 3


def test_the_entries_of_one_constraint_in_a_conflict_are_named_together():
    symbols = Matrix([x, y, z])
    certificate = ef.certify(ef.model([Eq(symbols, Matrix([1, 1, 1])), x + y + z <= 0]))
    start = "the proof of infeasibility uses every constraint:"
    end = "of constraint 1 and constraint 2 (x + y + z <= 0)"
    assert facts(certificate) == [f"{start} entries [0], [1] and [2] {end}"]
    assert facts(certificate, limit=2) == [f"{start} 3 entries {end}"]


def test_an_only_point_is_given_in_complex_numbers_and_by_its_nonzero_entries():
    state = Matrix([0, 0, 0, 1, I]) * Matrix([0, 0, 0, 1, I]).H
    certificate = ef.certify(ef.model(A=[eye(5), state], b=[2, 4]))
    assert facts(certificate)[0] == (
        "the only feasible point has X₄₄ = 1, X₄₅ = −i and X₅₅ = 1, and is 0 otherwise"
    )
    assert facts(certificate, limit=2)[0].endswith("X₄₅ = −i and 1 more nonzero value, and is 0 otherwise")


def test_a_kernel_vector_of_floats_keeps_entries_of_ordinary_size():
    factor = Matrix([1, Rational(0.3)])
    certificate = ef.certify(ef.model(x * factor * factor.T))
    assert facts(certificate)[-1].endswith("with (1, ≈−3.333) in its kernel")


def test_an_imaginary_coefficient_has_one_pair_of_brackets():
    assert "x + (1/2)iy" in str(ef.model(Matrix([[1, x + I * y / 2], [x - I * y / 2, 1]])))


def test_no_line_ends_within_the_name_of_a_complex_part():
    for start in range(60, 80):
        assert not re.search(r"(Re|Im)\n", wrapped("x" * start + " + Re X₁₂ + Im X₁₂"))


def test_a_complex_unknown_is_named_whole_only_where_both_of_its_parts_are_fixed():
    cp = pytest.importorskip("cvxpy")
    v = cp.Variable(2, complex=True, name="v")
    rules = [cp.abs(v[0] - 1j) <= 0, cp.abs(cp.imag(v[1])) <= 0]
    certificate = ef.certify(ef.model(cp.Problem(cp.Minimize(0), rules)))
    assert facts(certificate)[0] == "v[0] = i and Im v[1] = 0" + EVERYWHERE


def test_a_proof_that_uses_every_constraint_does_not_say_only():
    start = "the proof of infeasibility uses"
    assert facts(ef.certify(ef.model([x >= 1, x <= 0]))) == [
        f"{start} every constraint: constraint 1 (x >= 1) and constraint 2 (x <= 0)"
    ]
    assert facts(ef.certify(ef.model([Matrix([[x - 1]]), Matrix([[-x]])]))) == [f"{start} every constraint"]
    assert facts(ef.certify(ef.model(Matrix([[-1, x], [x, 1]])))) == [f"{start} constraint 1"]
    negative = ef.model(A=[[1, 0], [-1, 1]], b=[-2, 1], cones=[ef.Nonnegative(2)])
    assert facts(ef.certify(negative))[0].startswith(f"{start} only these equations")
    apart = ef.model(A=[[2, -1], [-1, 2]], b=[-1, -1], cones=[ef.Nonnegative(2)])
    assert facts(ef.certify(apart))[0] == f"{start} every equation: 1 and 2"


def test_either_triangle_and_either_part_of_a_matrix_has_a_value():
    cp = pytest.importorskip("cvxpy")
    rho, S = cp.Variable((2, 2), hermitian=True, name="rho"), cp.Variable((2, 2), symmetric=True, name="S")
    wide = cp.Variable((1, 2), name="wide")
    point = values(ef.certify(ef.model(cp.Problem(cp.Minimize(cp.sum(wide)), [rho[0, 1] == 1 + 2j, S == 3]))))
    assert point["rho[1,0]"] == point[rho[1, 0]] == 1 - 2 * I and point["S[1,0]"] == point[S[0, 1]] == 3
    assert (point[cp.real(rho[0, 1])], point["Im rho[0,1]"], point[cp.imag(rho)[1, 0]]) == (1, 2, -2)
    for absent in ("S[2,0]", "wide[1,0]"):
        with pytest.raises(KeyError):
            point[absent]
