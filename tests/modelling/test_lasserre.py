"""Lasserre's relaxation has the data of its definition."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.abc import x, y

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.reduction.fra import minimal_face
from exactfra.wording import facts


def hankel(block, order, k, weight=1):
    return {(block, i, k - i): weight for i in range(order) if i <= k - i < order}


@pytest.mark.parametrize("r", [1, 2, 5, 40])
def test_the_relaxation_of_26_is_28(r):
    problem = ef.lasserre(x, inequalities=[x >= 0, x**2 - 1], order=r)
    rows = [
        hankel(0, r + 1, k) | hankel(1, r, k - 1) | hankel(2, r, k - 2) | hankel(2, r, k, -1)
        for k in range(2 * r + 1)
    ]
    cones = [ef.PSD(r + 1), ef.PSD(r), ef.PSD(r)]
    assert problem == ef.Problem(cones, rows[1:], [1] + [0] * (2 * r - 1), rows[0], sign=-1)


def test_17_reduces_to_the_face_on_1_and_xy():
    problem = ef.lasserre(x**2 * y**2)
    assert problem.labels.indices == (("1", "x", "y", "x²", "xy", "y²"),)
    assert [name for name, value in zip(problem.labels.rows, problem.b) if value] == ["x²y²"]
    assert facts(minimal_face(problem)) == [
        "the Gram matrix lies in the face on (1, xy) at every feasible point"
    ]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.fractions(-1, 1, max_denominator=9), st.integers(2, 3))
def test_the_moments_of_a_feasible_point_are_feasible_and_give_its_value(t, order):
    u, v = (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2)
    problem = ef.lasserre(
        x**3 - 2 * x * y + 5,
        inequalities=x >= 0,
        equalities=sympy.Eq(x**2, 1 - y**2),
        order=order,
        form="moment",
    )
    moments = [u ** (total - k) * v**k for total in range(1, 2 * order + 1) for k in range(total + 1)]
    chain = Chain(problem)
    assert problem.minimises
    assert chain.value(chain.point(dict(enumerate(moments)))) == u**3 - 2 * u * v + 5


def test_an_equality_has_a_free_multiplier_of_the_degree_that_is_left():
    problem = ef.lasserre(x, equalities=[x**3 - y], inequalities=[y**3], order=2)
    assert problem.cones == (ef.PSD(6), ef.PSD(1), ef.Free(3))


def test_variables_are_ordered_naturally_or_as_given():
    a, b = sympy.symbols("x2 x10")
    assert ef.lasserre(a * b).labels.rows == ("x2", "x10", "x2²", "x2·x10", "x10²")
    assert ef.lasserre(x * y, variables=[y, x]).labels.indices == (("1", "y", "x"),)
    v = sympy.IndexedBase("v")
    assert ef.lasserre(v[0] * v[1]).labels.indices == (("1", "v[0]", "v[1]"),)


def test_floats_are_read_before_they_are_multiplied():
    assert ef.lasserre((0.1 * x + 0.7) ** 2).b == (Fraction(7, 50), Fraction(1, 100))


def test_irrational_factors_may_cancel():
    assert ef.lasserre((x - sympy.sqrt(2)) * (x + sympy.sqrt(2))).offset == -2


@pytest.mark.parametrize(
    ("objective", "options", "message"),
    [
        (x**4, {"order": 1}, "the objective has degree 4; take 2 or more"),
        (x, {"order": 1.5}, "must be an integer"),
        (x, {"order": 10**6}, "the limit"),
        (x, {"form": "dual"}, "'sos' or 'moment'"),
        (sympy.pi * x, {}, "'pi' is not an algebraic number"),
        (sympy.I * x, {}, "complex coefficient at x"),
        (sympy.oo * x, {}, "not a finite number"),
        (1 / x, {}, "no polynomial"),
        (x, {"inequalities": [sympy.sin(x)]}, r"inequality 1 .* sin\(x\)"),
        (x, {"inequalities": [x > 0]}, "must be closed"),
        (x, {"inequalities": [sympy.Eq(x, 1)]}, "among the equalities"),
        (x, {"equalities": [x == 1]}, "use sympy.Eq"),
        (x * y, {"variables": [x]}, "y is not among the variables"),
        (sympy.Symbol("p", integer=True), {}, "declared integer"),
        (x + sympy.Symbol("x", real=True), {}, "two variables are named x"),
        (sympy.Matrix([x, y]), {}, "scalar"),
        ("x**2", {}, "the objective"),
    ],
)
def test_bad_input_is_named(objective, options, message):
    with pytest.raises(ef.InputError, match=message):
        ef.lasserre(objective, **options)


def test_a_declared_sign_is_a_constraint():
    p = sympy.Symbol("p", positive=True)
    result = ef.lower_bound(p + x, equalities=[x - 1], inequalities=[p >= -1])
    assert (result.bound, result.inequalities[-1], result.equalities) == (1, p, (x - 1,))
    assert "p ≥ 0" in result.certificate.problem.source.notices[0]
    assert ef.sum_of_squares(p**2 + 1) and not ef.sum_of_squares(p**2 + p)


def test_vectors_conjunctions_and_one_by_one_matrices_are_unpacked():
    v, expected = sympy.Matrix([x, y]), ef.lasserre(x**2 + y**2, inequalities=[x, y])
    assert ef.lasserre(v.T * v, inequalities=v) == expected
    assert ef.lasserre(v.T * v, inequalities=(x >= 0) & (y >= 0)) == expected
    assert ef.lasserre(sympy.ring("x, y", sympy.QQ)[0](x**2 + y**2), inequalities=[v]) == expected


def test_a_monomial_stands_for_its_label():
    moments = ef.solve(ef.lasserre(x**2 + y**2 + x * y - x, form="moment")).values()
    assert moments[y * x] == moments["xy"] == Fraction(-2, 9)
    by_label, by_monomial = (ef.Stepper(ef.lasserre(x**2 * y**2)) for _ in range(2))
    by_label.propose(y={"x⁴": 1})
    by_monomial.propose(y={x**4: 1})
    assert by_monomial.face == by_label.face != by_label.problem.whole_face


@pytest.mark.parametrize("exact", [False, True])
def test_a_bound_is_printed_to_the_digits_that_were_asked_for(exact):
    least = str((3 * sympy.cbrt(2) / 8).evalf(40))
    assert least[:30] in repr(ef.lower_bound(x**4 - x, digits=30, exact=exact))
