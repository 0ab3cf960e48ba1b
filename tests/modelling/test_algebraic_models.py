"""Algebraic numbers go into a model exactly, and exact bounds and points come out."""

from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import sympy
from sympy import CRootOf, Eq, I, Matrix, cos, pi, sqrt
from sympy.abc import t, x, y

import exactfra as ef

PLASTIC = CRootOf(t**3 - t - 1, 0)
ROOT_TWO = ef.solve(ef.model(Matrix([[t, 1], [1, t / 2]]), minimize=t)).value.exact
NUMBERS = [sqrt(2) + sqrt(3), sympy.cbrt(2), 1 / (1 + sqrt(5)), PLASTIC, cos(2 * pi / 7), ROOT_TWO]


def is_zero(expression):
    """For a polynomial in x and y with algebraic coefficients."""
    values = (expression.subs({x: i, y: j}) for i, j in [(1, 2), (-3, 5), (7, -2)])
    return all(abs(value.evalf(50, maxn=70)) < 1e-40 for value in values)


@pytest.mark.parametrize("number", NUMBERS, ids=str)
def test_a_matrix_is_singular_at_exactly_that_number(number):
    certificate = ef.certify(ef.model([Matrix([[1, x], [x, number**2]]), x >= number]))
    assert certificate.face.ranks[-1] == 1 and not certificate.caveats
    assert is_zero(sympy.sympify(certificate.values()[x]) - number)


@pytest.mark.parametrize("number", NUMBERS, ids=str)
def test_arrays_take_that_number(number):
    rows = [[[1, 0], [0, 0]], [[0, 0], [0, 1]], np.array([[0, number], [number, 0]], object)]
    assert ef.certify(ef.model(A=rows, b=[1, 1, 2 * number])).rank == 1


@pytest.mark.parametrize("number", NUMBERS, ids=str)
def test_a_polynomial_takes_that_number(number):
    (square,) = ef.sum_of_squares(sympy.expand((x - number) ** 2)).squares
    assert square.weight == 1 and is_zero(square.root - x + number)
    assert not ef.sum_of_squares((x - number) ** 2 - sympy.Rational(1, 10**30))


def test_a_root_of_a_cvxpy_constant_is_exact():
    v = cp.Variable(name="v")
    problem = ef.model(cp.Problem(cp.Minimize(0), [v >= cp.sqrt(2), v**2 <= 2]))
    assert ef.certify(problem).values()[v] == ROOT_TWO


def test_a_root_of_unity_is_a_hermitian_entry():
    root = sympy.exp(2 * pi * I / 7)
    assert ef.solve(ef.model(Matrix([[x, root], [1 / root, x]]), minimize=x)).value.exact == 1


@pytest.mark.parametrize("number", [pi, sympy.E, sympy.log(2), cos(1), 2 ** sqrt(2)], ids=str)
@pytest.mark.parametrize(
    "read",
    [
        lambda number: ef.model(x >= number),
        lambda number: ef.model(A=[[[1]]], b=[number]),
        lambda number: ef.sum_of_squares(x**2 + number),
        lambda number: ef.lasserre(x, inequalities=[x >= number]),
    ],
)
def test_a_transcendental_number_is_refused(read, number):
    with pytest.raises(ef.InputError, match="not an algebraic number"):
        read(number)


def test_the_optimal_point_is_exact_and_in_the_users_variables():
    disc = Matrix([[1 + x, y], [y, 1 - x]])
    point = ef.solve(ef.model(disc, maximize=x + 2 * y), exact=True).values()
    assert (sympy.sympify(point[x]), sympy.sympify(point[y])) == (1 / sqrt(5), 2 / sqrt(5))
    v = cp.Variable(2)
    point = ef.solve(ef.model(cp.Problem(cp.Maximize(cp.sum(v)), [cp.sum_squares(v) <= 4])), exact=True)
    assert point.values()[v] == [ROOT_TWO, ROOT_TWO]


def test_an_exact_bound_comes_with_its_identity_and_its_minimiser():
    result = ef.lower_bound(x + y, equalities=[Eq(x**2 + y**2, 1)], exact=True)
    assert result.bound == -ROOT_TWO and result.minimiser == {x: -1 / ROOT_TWO, y: -1 / ROOT_TWO}
    assert sympy.expand(result.identity().lhs - result.identity().rhs) == 0
    assert "≥ −√2" in repr(result)


def test_a_bound_without_radicals_has_an_identity_in_one_root():
    p = x**4 - 3 * x**2 + x
    result = ef.lower_bound(p, exact=True)
    assert is_zero(sympy.sympify(result.bound) - p.subs(x, CRootOf(p.diff(x), 0)))
    (root,) = result.identity().atoms(CRootOf)
    rest = sympy.expand((result.identity().lhs - result.identity().rhs).xreplace({root: t}))
    assert sympy.rem(rest, root.poly.as_expr(t), t) == 0
    assert "≥ θ everywhere" in repr(result) and "θ ≈ −3.5139050389, a real root of" in repr(result)
    assert "CRootOf" not in result._repr_latex_()


def test_without_exact_the_bound_and_its_identity_are_rational():
    result = ef.lower_bound(x**4 - x)
    assert isinstance(result.bound, Fraction) and result.minimiser is None
    assert all(isinstance(weight, int | Fraction) for weight, _ in result.squares[0])


def test_a_best_bound_that_no_identity_reaches_is_not_claimed():
    result = ef.lower_bound(x, inequalities=[-(x**2)], exact=True)
    assert result.bound < 0 == result.certificate.value.exact
    assert "approach 0, and none reaches it" in repr(result)


def test_equality_is_not_claimed_of_a_bound_that_is_shown_rounded():
    assert "≥ -1/3 everywhere, by an identity of order 1, with equality" in repr(
        ef.lower_bound(3 * x**2 + 2 * x)
    )
    assert "before rounding" in repr(ef.lower_bound(x**2 + 2**0.5 * x))


def test_a_time_limit_is_reported_as_it_was_given():
    assert "2e-06 s" in repr(ef.lower_bound(x**8 + y**8 - x * y - x, time_limit=2e-6))


def test_a_root_is_named_by_a_letter_that_the_user_has_not_taken():
    theta = sympy.Symbol("theta")
    shown = repr(ef.sum_of_squares(sympy.expand((theta - PLASTIC) ** 2)))
    assert shown.endswith("= (theta - θ′)**2, where θ′ ≈ 1.3247179572, the real root of x³ − x − 1")


def test_squares_over_two_fields_keep_their_plain_form():
    roots = {root for _, root in ef.sum_of_squares((x - sqrt(2)) ** 2 + (y - sqrt(3)) ** 2).squares}
    assert roots == {x - sqrt(2), y - sqrt(3)}
