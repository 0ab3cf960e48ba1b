from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from value.planted_optima import planted_optimum

import exactfra as ef
from exactfra import PSD, Nonnegative, Problem, SecondOrder, Zero, examples
from exactfra.certificate import Chain

# ⟨J, X⟩ = 0 and X₁₁ = X₂₂ = 1 force X₁₂ = −1.
BISECTION = Problem(
    [PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): 1, (0, 1, 1): 1}, {(0, 0, 0): 1}, {(0, 1, 1): 1}], [0, 1, 1]
)


@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_reduced_problem_is_strictly_feasible_and_its_optimum_lifts_to_the_planted_value(seed):
    problem, planted = planted_optimum(seed)
    reduced = ef.reduce(problem)
    solved = ef.solve(reduced.problem)
    assert solved.status == "minimal" and solved.rank == solved.full_rank == reduced.certificate.rank
    assert solved.value.lower == planted
    assert Chain(problem).value(reduced.lift(solved.value.point)) == planted


def test_the_papers_28_reduces_to_its_29():
    reduced = ef.reduce(examples.ill_posed(10))
    assert reduced.problem.cones == (PSD(1), PSD(1))
    assert (reduced.problem.A, reduced.problem.b) == (({(1, 0, 0): 1},), (1,))
    assert reduced.problem.labels.rows == ("x",)
    x, y, z = reduced.lift([[[0]], [[1]]])
    assert not np.any(x) and not np.any(z) and y[0][0] == 1 == np.count_nonzero(y)


def test_equations_that_the_face_makes_redundant_are_removed():
    reduced = ef.reduce(BISECTION)
    assert (reduced.problem.cones, len(reduced.problem.A)) == ((PSD(1),), 1)
    assert reduced.lift([[[1]]]) == [[[1, -1], [-1, 1]]]


def test_a_solvers_floats_lift_to_floats():
    (block,) = ef.reduce(BISECTION).lift([np.array([[0.75]])])
    assert block == [[0.75, -0.75], [-0.75, 0.75]] and type(block[0][0]) is float


def test_a_second_order_cone_on_a_ray_becomes_a_half_line():
    problem = Problem([SecondOrder(3)], [{(0, 0, 0): 1, (0, 2, 2): -1}], [0])
    reduced = ef.reduce(problem)
    assert (reduced.problem.cones, reduced.problem.A) == ((Nonnegative(1),), ())
    assert reduced.lift([[Fraction(1, 3)]]) == [[Fraction(1, 3), 0, Fraction(1, 3)]]


def test_equations_on_the_variables_of_an_inequality_form_are_solved():
    """max y₁ + 2y₂ with y ≥ 0 and y₁ + y₂ = 3."""
    rows = [{(0, 0, 0): -1, (1, 0, 0): 1}, {(0, 1, 1): -1, (1, 0, 0): 1}]
    reduced = ef.reduce(Problem([Nonnegative(2), Zero(1)], rows, [1, 2], {(1, 0, 0): 3}, "inequality"))
    assert (reduced.problem.cones, len(reduced.problem.A)) == ((Nonnegative(2),), 1)
    assert sum(reduced.lift([Fraction(1, 7)])) == 3
    assert ef.solve(reduced.problem).value.upper == 6


def test_a_variable_that_only_the_objective_sees_is_kept():
    problem = Problem([Nonnegative(1)], [{(0, 0, 0): 1}, {}], [1, 1], {(0, 0, 0): 1}, "inequality")
    assert ef.solve(ef.reduce(problem).problem).value.status == "unbounded"


def test_rows_of_extreme_size_are_scaled():
    rows = [{(0, 0, 0): 10**30, (0, 1, 1): 10**30}]
    (row,) = ef.reduce(Problem([Nonnegative(2)], rows, [10**30])).problem.A
    assert Fraction(1, 2) <= row[0, 0, 0] <= 2


def test_a_partial_certificate_reduces_as_far_as_it_goes():
    full = ef.certify(examples.ill_posed(3))
    partial = replace(full, steps=full.steps[:1], status="partial", point=None, reason="stopped")
    reduced = ef.reduce(partial).problem
    assert full.rank < reduced.whole_face.rank == partial.rank
    assert ef.solve(reduced).value.upper == 0


def test_an_infeasible_problem_has_no_reduced_problem():
    with pytest.raises(ef.InputError, match="infeasible"):
        ef.reduce(examples.weakly_infeasible())


def test_a_false_certificate_is_not_used():
    with pytest.raises(ef.InputError, match="not valid"):
        ef.reduce(replace(ef.certify(BISECTION), steps=()))


@pytest.mark.parametrize(
    "solution", [None, [], [[1]], [[[1, 2]]], [[["1"]]], [[[float("nan")]]], np.array(1)]
)
def test_a_solution_of_the_wrong_shape_is_explained(solution):
    with pytest.raises(ef.InputError, match="length 1|finite number"):
        ef.reduce(BISECTION).lift(solution)


def test_a_point_of_another_problem_is_not_lifted():
    reduced = ef.reduce(BISECTION)
    with pytest.raises(ef.InputError, match="not a point of the reduced problem"):
        reduced.lift(reduced.certificate.point)


def test_a_solution_over_a_cone_with_rays_comes_back_in_the_original_variables():
    """(−2, 0) lies in the orthant plus the ray (−1, 0), and only through that ray."""
    cone = ef.cone_sum(ef.Nonnegative(2), [(-1, 0)])
    reduced = ef.reduce(ef.Problem([cone], [{(0, 0, 0): 1}, {(0, 1, 1): 1}], [-2, 0]))
    assert reduced.lift(list(ef.certify(reduced.problem).point.x)) == [[-2, 0]]
    # The slack is (−2, y), and y = 3 is the greatest that a second block allows.
    rows, c = [{(0, 1, 1): -1, (1, 0, 0): 1}], {(0, 0, 0): -2, (1, 0, 0): 3}
    reduced = ef.reduce(ef.Problem([cone, ef.Nonnegative(1)], rows, [1], c, "inequality"))
    y = ef.solve(reduced.problem).value.point.y
    assert reduced.lift([y.get(i, 0) for i in range(len(reduced.problem.A))]) == [3]
