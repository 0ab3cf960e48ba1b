"""The outline of a feasible set has the size and the dimension that the mathematics gives."""

import math
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from scipy.spatial import ConvexHull
from sympy import Eq, Matrix, sqrt
from sympy.abc import u, x, y, z

import exactfra as ef
from exactfra.display.pictures.feasible import FeasibleSet, window_for
from exactfra.display.pictures.subjects import proved
from exactfra.display.pictures.variables import axes_of

ELLIPTOPE = Matrix([[1, x, y], [x, 1, z], [y, z, 1]])
DISC = Matrix([[1 + x, y], [y, 1 - x]])
V = cp.Variable(2, name="v")


def drawn(problem, variables=None):
    found = FeasibleSet(proved(problem), axes_of(problem, variables))
    return {shape.label: shape for shape in found.scene(window_for([found])).shapes}


def in_cvxpy(*constraints):
    return ef.model(cp.Problem(cp.Minimize(0), list(constraints)))


def correlations():
    units = [np.diag(row) for row in np.eye(3, dtype=int)]
    return ef.model(A=units, b=[1, 1, 1])


@pytest.mark.parametrize(
    ("problem", "volume"),
    [
        (lambda: ef.model(DISC), math.pi),
        (lambda: ef.model(DISC.subs(x, x * 10**6)), math.pi / 10**6),
        (lambda: ef.model(DISC.subs(x, 10**4 * (x - y))), math.pi / 10**4),
        (lambda: ef.model(DISC.subs(x, sqrt(2) * x)), math.pi / math.sqrt(2)),
        (lambda: in_cvxpy(cp.norm(V) <= 2), 4 * math.pi),
        (lambda: in_cvxpy(cp.sum_squares(V) <= 4), 4 * math.pi),
        (lambda: in_cvxpy(cp.norm1(V) <= 1), 2),
        (lambda: ef.model([DISC, y >= 0]), math.pi / 2),
        (lambda: ef.model([x >= 0, y >= 0, z >= 0, x + y + z <= 1]), 1 / 6),
        (lambda: ef.model(ELLIPTOPE), math.pi**2 / 2),
        (correlations, math.pi**2 / 2),
    ],
)
def test_the_outline_has_the_volume_of_the_set(problem, volume):
    points = np.vstack(drawn(problem())["the feasible set"].polygons)
    assert ConvexHull(points).volume == pytest.approx(volume, rel=0.01)


def test_a_rotated_cone_is_drawn_with_its_factor_of_two():
    rows = [{(0, 0, 0): -1, (0, 1, 1): 1}, {(0, 2, 2): -1}]  # 2(1 + y₁)(1 − y₁) ≥ y₂²
    problem = ef.Problem([ef.RotatedSecondOrder(3)], rows, [0, 0], {(0, 0, 0): 1, (0, 1, 1): 1}, "inequality")
    outline = drawn(problem)["the feasible set"].polygons[0]
    assert 2 * outline[:, 0] ** 2 + outline[:, 1] ** 2 == pytest.approx(2, abs=1e-5)


def test_a_perfect_correlation_leaves_an_edge_of_the_elliptope():
    shapes = drawn(ef.model([ELLIPTOPE, x >= 1], maximise=y))
    ends = sorted(shapes["the feasible set"].lines[0].round(5).tolist())
    assert ends == [[1, -1, -1], [1, 1, 1]] and shapes["constraint 1"].solid
    assert shapes["an optimal point\n(1, 1, 1)\nvalue 1"].dots[0].tolist() == [1, 1, 1]
    line = shapes["the span of the minimal face"].lines[0]
    assert line[:, 0] == pytest.approx(1) and line[:, 1] == pytest.approx(line[:, 2])


def test_the_dimension_is_that_of_the_proof_and_not_of_the_floats():
    def two_discs(distance):
        return drawn(ef.model([DISC, DISC.subs(x, x - distance)]))

    assert two_discs(2)["the feasible set"].dots[0].tolist() == [1, 0]
    assert "a strictly feasible point" in two_discs(2 - Fraction(1, 10**40))
    assert list(two_discs(2 + Fraction(1, 10**40))) == [
        "constraint 1",
        "constraint 2",
        "no point is feasible",
    ]


def test_an_unbounded_set_is_said_to_be_cut_off():
    shapes = drawn(ef.model(Matrix([[1, x], [x, y]]), maximise=y))
    outline = shapes["the feasible set, cut off"].polygons[0]
    assert min(outline[:, 1] - outline[:, 0] ** 2) > -1e-6 and "the objective is unbounded" in shapes


def test_a_set_that_holds_a_line_is_a_strip():
    outline = drawn(ef.model(DISC.subs(y, 0), variables=[x, y]))["the feasible set, cut off"].polygons[0]
    assert ConvexHull(outline).volume == pytest.approx(2 * np.ptp(outline[:, 1]))


def test_the_moments_on_an_interval_fill_the_part_of_a_parabola_below_1():
    moments = ef.lasserre(x, inequalities=[1 - x**2], form="moment")
    outline = drawn(moments, [x, x**2])["the feasible set"].polygons[0]
    assert ConvexHull(outline).volume == pytest.approx(4 / 3, rel=1e-2)


def test_variables_without_an_axis_are_projected_away():
    square = drawn(ef.model(ELLIPTOPE), [z, "x"])["the feasible set (projected)"].polygons[0]
    assert ConvexHull(square).volume == pytest.approx(4, rel=1e-3)


def test_a_variable_that_an_equation_determines_gets_no_axis():
    assert [axis.name for axis in axes_of(ef.model([ELLIPTOPE, Eq(z, u + x)]))] == ["u", "x", "y"]


def test_a_model_is_drawn_in_its_variables_and_other_problems_in_their_cone():
    disc = ef.model(DISC)
    kinds = [
        ef.plot(shown).kind for shown in (disc, ef.certify(disc), ef.Stepper(disc), ef.examples.socp_ray())
    ]
    assert kinds == ["set", "set", "cone", "cone"]


@pytest.mark.parametrize(
    ("problem", "variables", "message"),
    [
        (ef.model([ELLIPTOPE, u >= 0]), None, "leave more free; name up to three"),
        (ef.model(DISC), [z], "'z', which the problem does not; it has x, y"),
        (ef.model(DISC), [x, x], "different ones"),
        (ef.model(DISC), x, "give a list"),
        (ef.examples.long_chain(30), None, "kind='staircase'"),
        (ef.model(DISC.subs(x, x - 10**400)), None, "range of floats"),
    ],
)
def test_a_set_that_cannot_be_drawn_is_refused_with_the_reason(problem, variables, message):
    with pytest.raises(ef.InputError, match=message):
        ef.plot(problem, variables=variables)


def test_an_axis_may_be_a_part_of_an_entry_in_either_triangle():
    rho = cp.Variable((2, 2), hermitian=True, name="rho")
    axes = axes_of(in_cvxpy(rho >> 0), [cp.real(rho[1, 0]), cp.imag(rho[0, 1]), cp.real(rho[0, 0])])
    assert [axis.name for axis in axes] == ["Re rho[0,1]", "Im rho[0,1]", "rho[0,0]"]
    with pytest.raises(ef.InputError, match=r"it has .*Im rho\[0,1\]"):
        axes_of(in_cvxpy(rho >> 0), [cp.imag(rho[1, 0])])
