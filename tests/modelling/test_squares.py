"""Identities expand to their polynomials, and refusals are checked."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.abc import x, y, z

import exactfra as ef

MOTZKIN = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 * z**2 + z**6
ROBINSON = sum(u**2 * (u**2 - v**2) * (u**2 - w**2) for u, v, w in [(x, y, z), (y, z, x), (z, x, y)])
# Scheiderer's quartic is a sum of squares over the reals, but not over the rationals.
SCHEIDERER = (
    x**4
    + x * y**3
    + y**4
    - 3 * x**2 * y * z
    - 4 * x * y**2 * z
    + 2 * x**2 * z**2
    + x * z**3
    + y * z**3
    + z**4
)


def assert_is_identity(result, polynomial):
    assert result.status == "sum of squares" and result
    assert all(isinstance(weight, int | Fraction) and weight > 0 for weight, _ in result.squares)
    assert sympy.expand(sum(weight * root**2 for weight, root in result.squares) - polynomial) == 0
    assert sympy.expand(result.identity().rhs - polynomial) == 0


@pytest.mark.parametrize("p", [0, 5, x**2 / 3, x**4 + 1, (x * y - 1) ** 2 + x**2, (x - y) ** 6])
def test_simple_sums_of_squares(p):
    assert_is_identity(ef.sum_of_squares(p), p)


def test_an_identity_is_found_where_every_gram_matrix_is_singular():
    p = MOTZKIN * (x**2 + y**2 + z**2)
    result = ef.sum_of_squares(p)
    assert_is_identity(result, p)
    assert len(result.squares) == result.certificate.rank == 5


@pytest.mark.parametrize(
    "p", [(x**3 - 2) ** 2, (x**3 - 2) ** 2 * (x**2 + 1), (x**2 - y) ** 2 + (x * y - 2) ** 2]
)
def test_a_rational_identity_is_found_where_the_minimal_face_is_irrational(p):
    result = ef.sum_of_squares(p)
    assert_is_identity(result, p)
    assert result.certificate.check().valid


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.integers(-2, 2), min_size=5, max_size=5), min_size=1, max_size=3))
def test_planted_squares_with_a_common_zero_are_found(rows):
    basis = [x - 1, y, (x - 1) * y, x**2 - 1, y**2]
    p = sum(sum(c * u for c, u in zip(row, basis)) ** 2 for row in rows)
    assert_is_identity(ef.sum_of_squares(p), p)
    assert ef.sum_of_squares(p - sympy.Rational(1, 10**6)).status == "not a sum of squares"


@pytest.mark.parametrize(
    "p", [MOTZKIN, MOTZKIN.subs(z, 1), ROBINSON, -1, x, x * y, x**3 + 1, x**2 * y**2 + x]
)
def test_a_refusal_has_a_checked_certificate(p):
    result = ef.sum_of_squares(p)
    assert result.status == "not a sum of squares" and not result and result.identity() is None
    assert result.certificate.status == "infeasible" and result.certificate.check().valid


def test_scheiderers_quartic_is_a_sum_of_squares_over_a_real_field():
    result = ef.sum_of_squares(SCHEIDERER)
    assert result and all(weight > 0 for weight, _ in result.squares)
    assert result.identity().rhs.has(sympy.CRootOf)
    for point in ({x: 1, y: 2, z: 3}, {x: -5, y: 7, z: 2}):
        assert abs((result.identity().rhs - SCHEIDERER).subs(point).evalf(60, maxn=80)) < 1e-40


def test_an_undecided_result_is_neither_true_nor_false():
    result = ef.sum_of_squares(SCHEIDERER, time_limit=1e-6)
    assert result.status == "undecided" and "not a sum" not in str(result)
    with pytest.raises(TypeError, match="undecided"):
        bool(result)


def test_a_gram_matrix_beyond_the_limit_is_refused():
    with pytest.raises(ef.InputError, match="the limit"):
        ef.sum_of_squares(1 + sum(v**40 for v in sympy.symbols("v:30")))


def assert_proves_bound(result):
    sigmas = [sum(weight * root**2 for weight, root in squares) for squares in result.squares]
    assert all(weight > 0 for squares in result.squares for weight, _ in squares)
    factors = (1, *result.inequalities, *result.equalities)
    total = sum(a * b for a, b in zip([*sigmas, *result.multipliers], factors, strict=True))
    assert sympy.expand(result.objective - result.bound - total) == 0
    assert sympy.expand(result.identity().lhs - result.identity().rhs) == 0


def test_the_bound_of_27_is_exactly_0():
    result = ef.lower_bound(x, inequalities=[x >= 0, x**2 >= 1], order=5)
    assert_proves_bound(result)
    assert result.bound == 0 and "the best of that order" in str(result)


def test_an_irrational_minimum_is_approached_from_below():
    result = ef.lower_bound(x + y, inequalities=[x <= 3], equalities=[sympy.Eq(x**2 + y**2, 1)], digits=12)
    assert_proves_bound(result)
    assert result.bound < 0 and 2 < result.bound**2 < 2 + Fraction(1, 10**10)


def test_motzkins_polynomial_has_no_bound_without_constraints():
    result = ef.lower_bound(MOTZKIN.subs(z, 1))
    assert (result.status, result.bound, result.identity()) == ("no bound", None, None)


def test_contradictory_constraints_are_reported_as_empty():
    assert ef.lower_bound(x, inequalities=[x**2 <= 1, x >= 2]).status == "empty"


def test_a_printed_lower_bound_is_rounded_down():
    t = sympy.Symbol("t")
    shown = repr(ef.lower_bound(t, inequalities=[2 - t**2])).split("≥ ")[1].split()[0]
    assert -sympy.sqrt(2) - sympy.Rational(1, 1000) < sympy.Rational(shown) <= -sympy.sqrt(2)


@pytest.mark.parametrize(
    ("p", "squares"),
    [
        (x**4 + y**4 - 4 * x * y + 2, {(1, x**2 - y**2), (2, x * y - 1)}),
        (100 * (y - x**2) ** 2 + (1 - x) ** 2, {(100, x**2 - y), (1, x - 1)}),
        (x**4 + 1, {(1, x**2), (1, 1)}),
    ],
)
def test_squares_are_few_and_their_numbers_small(p, squares):
    assert set(ef.sum_of_squares(sympy.expand(p)).squares) == squares


@pytest.mark.parametrize(
    "roots",
    [[x**3 - sympy.sqrt(2)], [x**2 - sympy.sqrt(2) * y + sympy.sqrt(3), x * y - 1], [x**2 - sympy.cbrt(2)]],
)
def test_an_identity_stays_in_the_field_of_the_coefficients(roots):
    result = ef.sum_of_squares(sympy.expand(sum(root**2 for root in roots)))
    assert result.certificate.check()
    assert {sympy.expand(d * q**2) for d, q in result.squares} == {sympy.expand(root**2) for root in roots}


def test_an_exact_bound_is_proved_in_powers_of_the_minimiser():
    result = ef.lower_bound(x**4 - x**2 + x, exact=True)
    assert "a real root of" not in repr(result) and "the real root of 256t³" in repr(result)
    proof = " ".join(ef.explain(result).split())
    assert "is the real root of 4ξ³ − 2ξ + 1" in proof
    assert "≥ (−2θ² + 3θ)/4 ≈ −1.0547840622. Equality holds at x = θ" in proof
    assert "= (x² − θ²)² + (2θ² − 1)(x − θ)²." in proof
    (theta,) = result.identity().atoms(sympy.CRootOf)
    difference = (result.identity().lhs - result.identity().rhs).xreplace({theta: z})
    assert sympy.rem(sympy.expand(difference), 4 * z**3 - 2 * z + 1, z) == 0
