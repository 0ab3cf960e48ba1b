"""Exact values and attainment, against answers that are known in closed form."""

import json
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfra as ef
from exactfra import PSD, Problem, SecondOrder, examples

ROOT_TWO = ef.Algebraic(sp.sqrt(2))


def least_eigenvalue(rows):
    """min ⟨M, X⟩ with trace X = 1."""
    indices = range(len(rows))
    matrix = {(0, i, j): rows[i][j] for j in indices for i in range(j + 1)}
    return Problem([PSD(len(rows))], [{(0, i, i): 1 for i in indices}], [1], matrix)


def infimum(level):
    """min t + y with [[t, 1], [1, x]] ⪰ 0 and y ≥ √level, as a maximum of −t − y."""
    rows = [{(0, 0, 0): -1}, {(0, 1, 1): -1}, {(1, 0, 0): -1, (1, 1, 1): -level}]
    c = {(0, 0, 1): 1, (1, 0, 1): level}
    return Problem([PSD(2), PSD(2)], rows, [-1, 0, -1], c, "inequality", sign=-1)


def test_the_number_of_the_pentagon_is_root_five_unasked():
    value = ef.solve(examples.pentagon()).value
    assert (value.status, value.exact, value.attained) == ("bounded", ef.Algebraic(sp.sqrt(5)), True)
    assert value.lower < value.exact < value.upper


@settings(max_examples=12)
@given(st.lists(st.integers(-3, 3), min_size=10, max_size=10), st.sampled_from([2, 3, 4]), st.booleans())
def test_a_least_eigenvalue_is_the_least_root_of_the_characteristic_polynomial(entries, order, dual):
    matrix = sp.Matrix(order, order, lambda i, j: entries[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)])
    problem, least = least_eigenvalue(matrix.tolist()), matrix.charpoly().real_roots(radicals=False)[0]
    value = ef.solve(problem.dual() if dual else problem, exact=True).value
    assert value.attained and value.exact == (int(least) if least.is_rational else ef.Algebraic(least))


@pytest.mark.parametrize(("level", "expected"), [(1, 1), (4, 2), (2, ROOT_TWO)])
def test_an_infimum_that_no_point_reaches_is_proved_to_be_one(level, expected, tmp_path):
    verdict = ef.check(ef.solve(infimum(level)).save(tmp_path / "proof.json"))
    value = ef.load(tmp_path / "proof.json").value
    assert (value.exact, value.attained, verdict.attained) == (expected, False, False)
    assert value.status == "bounded" and value.lower <= expected < value.upper


def test_the_dual_of_an_infimum_attains_its_value():
    value = ef.solve(infimum(2).dual(), exact=True).value
    assert (value.exact, value.attained) == (ROOT_TWO, True)


def test_a_rational_value_may_need_an_irrational_point():
    # max 0 · y where only y = √2 is feasible.
    rows = [{(0, 0, 1): -1, (1, 0, 0): -1, (1, 1, 1): -2}]
    problem = Problem([PSD(2), PSD(2)], rows, [0], {(0, 0, 0): 1, (0, 1, 1): 2, (1, 0, 1): 2}, "inequality")
    value = ef.solve(problem).value
    assert (value.status, value.exact, value.point.y) == ("optimal", 0, {0: ROOT_TWO})


def test_the_distance_to_a_plane_is_exact_in_a_second_order_cone():
    problem = Problem([SecondOrder(4)], [{(0, 1, 1): 1, (0, 2, 2): 2, (0, 3, 3): 3}], [7], {(0, 0, 0): 1})
    value = ef.solve(problem).value
    assert value.exact**2 == Fraction(49, 14) and value.point.x[0][1:] == [Fraction(1, 2), 1, Fraction(3, 2)]


@pytest.mark.parametrize("dual", [False, True])
def test_irrational_data_are_bounded_to_any_width(dual):
    problem = least_eigenvalue([[ROOT_TWO, 1], [1, 0]])
    value = ef.solve(problem.dual() if dual else problem, digits=120).value
    assert value.exact == ef.Algebraic((sp.sqrt(2) - sp.sqrt(6)) / 2)
    assert 0 < value.upper - value.lower <= Fraction(1, 10**120)


@pytest.mark.parametrize("diagonal", [(0, 1, 3), (2, -3, 1)])
def test_a_value_of_degree_three_is_found_when_asked_for(diagonal):
    a, b, c = diagonal
    rows = [[a, 1, 0], [1, b, 1], [0, 1, c]]
    value = ef.solve(least_eigenvalue(rows), exact=True).value
    assert value.exact == ef.Algebraic(sp.Matrix(rows).charpoly().real_roots(radicals=False)[0])


def test_a_rational_answer_to_rational_data_stays_in_version_1():
    assert json.loads(ef.solve(examples.duality_gap(), exact=True).to_json())["version"] == 1


def test_the_option_must_be_true_or_false():
    with pytest.raises(ef.InputError, match="exact is 'yes'"):
        ef.solve(examples.pentagon(), exact="yes")
