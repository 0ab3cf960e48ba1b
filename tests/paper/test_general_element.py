"""The general element beyond the paper's two examples."""

import pytest
import sympy
from paper_helpers import fra_ce

import exactfra as ef
from exactfra import examples
from exactfra.problem import Labels


def test_an_open_matrix_condition_is_given_as_it_stands():
    problem = ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 1, 1): 2}, {(0, 0, 1): 1}], [0, 0])
    element = ef.general_element(problem)
    a, b = element.unknowns.values()
    (condition,) = element.conditions
    assert (condition.value, condition.cone) == (sympy.Matrix([[a, b], [b, 2 * a]]), ef.PSD(2))
    assert element.reasons == ()


def test_in_inequality_form_the_unknowns_are_entries_and_the_cone_condition_remains():
    element = ef.general_element(examples.socp_origin())
    first, second, _ = element[0]
    assert first == -2 * second and len(element.unknowns) == 2
    assert [(c.value, c.cone) for c in element.conditions] == [(element[0], ef.SecondOrder(3))]


def test_a_zero_head_forces_the_tail_of_a_second_order_cone():
    assert ef.general_element(examples.socp_whole())[0] == sympy.zeros(3, 1)
    problem = ef.Problem([ef.RotatedSecondOrder(3)], [{(0, 1, 1): 1}, {(0, 2, 2): 1}], [0, 0])
    element = ef.general_element(problem)
    assert list(element[0]) == [0, element.unknowns[0], 0]
    assert [condition.value[0] for condition in element.conditions] == [element.unknowns[0]]


def test_free_variables_and_opposite_signs_force_zeros():
    rows = [{(0, 0, 0): 1, (0, 1, 1): -2}, {(0, 2, 2): 1, (1, 0, 0): 1}, {(0, 2, 2): 1, (2, 0, 0): -5}]
    element = ef.general_element(ef.Problem([ef.Nonnegative(3), ef.Free(1), ef.Zero(1)], rows, [0, 0, 0]))
    y = element.unknowns[2]
    assert [list(block) for block in element.blocks] == [[0, 0, y], [0], [-5 * y]]
    assert len(element.reasons) == 2 and [condition.value[0] for condition in element.conditions] == [y]


def test_on_a_tilted_face_the_condition_is_on_the_compressed_matrix():
    rows = [dict.fromkeys([(0, 0, 0), (0, 0, 1), (0, 1, 1)], 1), {(0, 0, 1): 1}]
    stepper = ef.Stepper(ef.Problem([ef.PSD(2)], rows, [0, 0]))
    element = ef.general_element(stepper.problem, stepper.propose(y=[1, 0]).face)
    assert [condition.value[0] for condition in element.conditions] == [-2 * element.unknowns[1]]


@pytest.mark.parametrize("name", ["example_2_11", "degenerate_lp", "long_chain", "socp_chain", "socp_ray"])
def test_each_w_of_a_chain_is_an_instance_of_the_general_element_of_its_face(name):
    problem = getattr(examples, name)()
    for step in fra_ce(problem).steps:
        element = ef.general_element(problem, step.before)
        differences = [e for block, part in zip(element.blocks, step.w) for e in block - sympy.Matrix(part)]
        assert sympy.linsolve(differences, list(element.unknowns.values())) != sympy.EmptySet


def test_names_that_latex_would_interpret_stay_out_of_the_symbols():
    problem = ef.Problem([ef.PSD(1)], [{(0, 0, 0): 1}], [0], labels=Labels(rows=("<script>$_{",)))
    shown = ef.general_element(problem)._repr_markdown_()
    assert "script" not in shown and r"y_{1} \ge 0" in shown


def test_large_problems_are_summarised_or_refused():
    assert len(repr(ef.general_element(examples.ill_posed(20)))) < 2000
    with pytest.raises(ef.InputError, match="entries"):
        ef.general_element(ef.Problem([ef.PSD(1000)], [], []))
    with pytest.raises(ef.InputError, match="unknowns"):
        ef.algorithm_2_2(ef.Problem([ef.PSD(1000)], [], [], form="inequality"))
    with pytest.raises(ef.InputError, match="not a face"):
        ef.general_element(examples.socp_ray(), examples.duality_gap().whole_face)


def test_opposite_entries_are_seen_through_an_irrational_factor():
    # w = (y, −√2·y) has two nonnegative entries only if y = 0.
    row = {(0, 0, 0): 1, (0, 1, 1): -sympy.sqrt(2)}
    element = ef.general_element(ef.Problem([ef.Nonnegative(2)], [row], [0]))
    assert element.linear[0][1] / element.linear[0][0] == -sympy.sqrt(2)
    assert element[0].is_zero_matrix and not element.unknowns
