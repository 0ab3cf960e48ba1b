"""Exact arithmetic, order and notation of real algebraic numbers."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import cbrt, cos, pi, sqrt
from sympy.abc import x

from exactfra.errors import InputError
from exactfra.scalars.algebraic import Algebraic, common_field
from exactfra.scalars.literals import exact
from exactfra.scalars.notation import described, radicals
from exactfra.scalars.symbolic import complex_parts, to_sympy

GENERATORS = [sqrt(2), sqrt(3), cbrt(2), cos(2 * pi / 7), sp.CRootOf(x**5 - 4 * x + 2, 1), sqrt(2 + sqrt(2))]
elements = st.builds(
    lambda theta, weights: sum(sp.Rational(w) * theta**k for k, w in enumerate(weights)),
    st.sampled_from(GENERATORS),
    st.lists(st.fractions(-9, 9, max_denominator=9), min_size=2, max_size=4),
)


def number(expression):
    return exact(expression, "the number")


def agrees(ours, theirs):
    return abs(math.floor(ours * 10**60) - sp.N(theirs, 90) * 10**60) < 2


@given(elements, elements)
def test_arithmetic_and_order_agree_with_sympy(first, second):
    a, b = number(first), number(second)
    assert agrees(a + b, first + second) and agrees(a - b, first - second) and agrees(a * b, first * second)
    assert not b or agrees(Fraction(1) * a / b, first / second)
    assert (a < b) == bool(sp.N(second - first, 60) > 1e-40)


@given(elements)
def test_a_number_survives_sympy_and_pickle(expression):
    ours = number(expression)
    assert number(sp.sympify(ours)) == ours == pickle.loads(pickle.dumps(ours))


@pytest.mark.parametrize(
    "disguised, value",
    [
        (sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2), 0),
        (cos(2 * pi / 7) + cos(4 * pi / 7) + cos(6 * pi / 7), Fraction(-1, 2)),
        (cbrt(2 + sqrt(5)) - cbrt(sqrt(5) - 2), 1),
        (sp.GoldenRatio - sqrt(5) / 2, Fraction(1, 2)),
    ],
)
def test_a_rational_number_in_disguise_is_rational(disguised, value):
    assert number(disguised) == value and type(number(disguised)) is type(value)


def test_one_number_is_equal_and_hashes_alike_in_every_field():
    alone, larger = number(sqrt(2)), number(sqrt(2) + sqrt(3)) - number(sqrt(3))
    assert alone.field is not larger.field
    assert len({alone, larger, -alone}) == 2


def test_a_sign_is_right_at_a_distance_of_ten_to_the_minus_200():
    below = Fraction(math.isqrt(2 * 10**400), 10**200)
    assert below < number(sqrt(2)) < below + Fraction(1, 10**200)


def test_the_common_field_is_no_larger_than_it_must_be():
    assert common_field([number(sqrt(k)) for k in (2, 3, 6, 8)]).degree == 4
    assert common_field([1, Fraction(1, 2)]) is None


def test_a_number_cannot_be_changed():
    with pytest.raises(AttributeError):
        Algebraic(sqrt(2)).field = None


@pytest.mark.parametrize(
    "expression, text",
    [
        ((1 + sqrt(5)) / 2, "(1 + √5)/2"),
        (sqrt(8) - 3, "2√2 − 3"),
        (-3 / (4 * cbrt(4)), "−3∛2/8"),
        (sqrt(2) - sqrt(3) + sqrt(6), "√6 − √3 + √2"),
        (cos(pi / 8), "√(2 + √2)/2"),
        (cos(2 * pi / 7), None),
    ],
)
def test_short_radicals_are_found(expression, text):
    assert radicals(number(expression)) == text
    assert agrees(number(expression), to_sympy(number(expression)))


def test_a_number_without_radicals_is_named_by_its_polynomial():
    assert described(number(sp.CRootOf(x**3 - x - 1, 0))) == "θ ≈ 1.3247179572, the real root of x³ − x − 1"
    assert f"{number(sqrt(2)):.20f}" == "1.41421356237309504880"


@pytest.mark.parametrize("expression", [pi, sp.E, cos(1), sp.log(2), 2 ** sqrt(2), sqrt(pi), sp.oo, x, sp.I])
def test_what_is_not_real_and_algebraic_is_refused(expression):
    with pytest.raises(InputError, match="the number: "):
        number(expression)


@pytest.mark.parametrize("expression", [sp.root(2, 1000), cos(pi / 10007)])
def test_too_high_a_degree_is_refused(expression):
    with pytest.raises(InputError, match="degree"):
        number(expression)


@pytest.mark.parametrize(
    "expression", [sp.exp(2 * pi * sp.I / 5), 1 / (1 + sqrt(2) * sp.I), sqrt(sp.I), sp.root(-8, 3), sqrt(-3)]
)
def test_the_parts_of_a_complex_number_are_exact(expression):
    real, imaginary = complex_parts(expression, "z")
    assert agrees(real, sp.re(sp.N(expression, 90))) and agrees(imaginary, sp.im(sp.N(expression, 90)))


@pytest.mark.parametrize(("polynomial", "index"), [(x**3 - x - 1, 1), (x**3 - x - 1, 2), (x**4 + 2, 0)])
def test_the_parts_of_a_complex_root_are_exact(polynomial, index):
    root = sp.CRootOf(polynomial, index)
    real, imaginary = complex_parts(root, "z")
    assert complex(float(real), float(imaginary)) == pytest.approx(complex(root.eval_approx(17)), rel=1e-14)


@given(st.integers(-9, 9), st.integers(-9, 9), st.integers(1, 9), st.sampled_from([2, 3, 12]))
def test_every_number_of_a_pure_cubic_field_has_radicals(a, b, c, n):
    expression = (a + b * cbrt(n) + c * cbrt(n**2)) / 3
    assert "∛" in radicals(number(expression))
    assert number(to_sympy(number(expression))) == number(expression)


def test_eigenvalues_by_cardanos_formula_are_real_and_cubic():
    matrix = sp.Matrix([[1, 2, 0], [2, 0, 1], [0, 1, 3]])
    found = sorted(map(Algebraic, matrix.eigenvals()))
    assert found == [Algebraic(root) for root in matrix.charpoly(x).real_roots()]
    assert {root.field.degree for root in found} == {3}


@pytest.mark.parametrize(
    "base", [1 + 2 * sp.I, -3 - 4 * sp.I, sp.I * sqrt(2), -(10**12) + 1 + 2 * 10**6 * sp.I]
)
@pytest.mark.parametrize("exponent", [sp.Rational(1, 2), sp.Rational(-2, 3)])
def test_a_root_of_a_complex_number_is_the_principal_one(base, exponent):
    power = sp.Pow(base, exponent, evaluate=False)
    real, imaginary = complex_parts(power, "z")
    assert complex(float(real), float(imaginary)) == pytest.approx(complex(sp.N(power, 40)), rel=1e-14, abs=0)


def test_a_format_without_a_precision_is_that_of_a_float():
    root = Algebraic(sqrt(2))
    assert [format(root, code) for code in ("f", "g", ">12f", "%")] == [
        format(2**0.5, code) for code in ("f", "g", ">12f", "%")
    ]
    assert sp.latex(root) == r"\sqrt{2}"
