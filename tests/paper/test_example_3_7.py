"""Example 3.7: x²y² − η as a sum of squares."""

from dataclasses import replace

import pytest
import sympy
from paper_helpers import PRINTED_ORDER, fra_ce, live_names

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.examples import example_3_7
from exactfra.search.finders import greatest

PROBLEM = example_3_7()
ALL = {"1", "x", "y", "x²", "xy", "y²"}

# The paper's matrices, with y_(a,b) written ab.
GENERAL = """
     0 11 10 01 20 02
    11  0 21 12 31 13
    10 21 20 11 30 12
    01 12 11 02 21 03
    20 31 30 21 40  0
    02 13 12 03  0 04"""
FREE_IN_20 = "40 04"
FREE_IN_21 = "40 04 20 02 31 13 30 03"
FREE_IN_22 = "40 04 20 02 31 13 30 03 10 01 21 12"
FREE_AFTER_G1 = "40 04 02 13 03"


def symbol(name):
    powers = zip("xy", map(int, name))
    return sympy.Symbol("y_{" + "".join(v if e == 1 else f"{v}^{e}" for v, e in powers if e) + "}")


def pattern(free=None):
    rows = [line.split() for line in GENERAL.strip().splitlines()]
    kept = {name for row in rows for name in row} - {"0"} if free is None else free.split()
    return sympy.Matrix([[symbol(name) if name in kept else 0 for name in row] for row in rows])


def printed(block):
    return sympy.Matrix(block).extract(PRINTED_ORDER, PRINTED_ORDER)


def finer_chain():
    stepper = ef.Stepper(PROBLEM)
    for y in ({"y⁴": 1}, {"y²": 1, "x⁴": 1}, {"x²": 1}):
        stepper.propose(y=y)
    return stepper


def test_fra_ce_drops_the_squares_and_then_the_variables():
    certificate = fra_ce(PROBLEM)
    faces = [live_names(PROBLEM, step.face) for step in certificate.steps]
    assert faces == [{"1", "xy", "x", "y"}, {"1", "xy"}]
    assert certificate.status == "minimal"


def test_the_general_elements_are_20_21_and_22():
    faces = [PROBLEM.whole_face, *(step.face for step in fra_ce(PROBLEM).steps)]
    elements = [ef.general_element(PROBLEM, face) for face in faces]
    assert [printed(element[0]) for element in elements] == [
        pattern(free) for free in (FREE_IN_20, FREE_IN_21, FREE_IN_22)
    ]
    conditions = [{condition.value[0] for condition in element.conditions} for element in elements]
    assert conditions == [{symbol("40"), symbol("04")}, {symbol("20"), symbol("02")}, set()]


def test_misprint_the_matrices_are_in_another_basis_than_u2():
    linear = ef.general_element(PROBLEM).linear[0]
    assert PROBLEM.labels.indices[0] == ("1", "x", "y", "x²", "xy", "y²")
    assert sympy.Matrix(linear) != pattern() and printed(linear) == pattern()


def test_the_finer_chain_has_the_orders_6_5_3_2():
    stepper = finer_chain()
    assert [live_names(PROBLEM, step.face) for step in stepper.steps] == [
        ALL - {"y²"}, {"1", "xy", "x"}, {"1", "xy"},
    ]  # fmt: skip
    assert printed(ef.general_element(PROBLEM, stepper.steps[0].face)[0]) == pattern(FREE_AFTER_G1)
    assert len(stepper.finish().steps) == 3 and stepper.certificate().status == "minimal"


def test_misprint_the_finer_chain_starts_with_y40_zero():
    as_printed = ef.Stepper(PROBLEM).propose(y={"x⁴": 1, "y⁴": 0})
    assert live_names(PROBLEM, as_printed.face) == ALL - {"x²"}  # G₁ lacks the last row, which is y²
    assert printed(ef.general_element(PROBLEM, as_printed.face)[0]) != pattern(FREE_AFTER_G1)


def problem_19(sign):
    """sup sign · (C•E₀ − Σ λᵢ E₀•Qᵢ) subject to C − Σ λᵢQᵢ ⪰ 0, for a basis Q of the subspace L."""
    keys = [(0, i, j) for i in range(6) for j in range(i, 6)]
    matrix = sympy.Matrix([[row.get(k, 0) * (1 if k[1] == k[2] else 2) for k in keys] for row in PROBLEM.A])
    basis = [{k: int(2 * value) for k, value in zip(keys, q)} for q in matrix.nullspace()]
    b = [-sign * q[0, 0, 0] for q in basis]
    return ef.Problem([ef.PSD(6)], basis, b, {(0, 4, 4): 1}, "inequality")


def test_misprint_the_objective_of_19_has_its_sign_reversed():
    assert ef.solve(problem_19(1)).value.status == "unbounded"
    for problem in (problem_19(-1), PROBLEM):
        value = ef.solve(problem).value
        assert (value.lower, value.upper) == (0, 0)


@pytest.mark.parametrize("problem", [PROBLEM, problem_19(-1)], ids=["(18)", "(19)"])
def test_algorithm_2_2_takes_12_vectors_unless_it_has_lemma_2_6(problem):
    run = ef.algorithm_2_2(problem)
    assert (run.dimension, len(run.steps), run.certificate.rank) == (13, 12, 2)
    assert run.void > run.valid and run.certificate.check().valid
    flat = sympy.Matrix([sum(step.w[0], []) for step in run.steps])
    assert flat.rank() == 12
    short = ef.algorithm_2_2(problem, lemma_2_6=True)
    assert (short.void, short.certificate.status, short.certificate.rank) == (0, "minimal", 2)


def test_with_the_papers_own_two_vectors_ten_iterations_are_void():
    run = ef.algorithm_2_2(PROBLEM, vectors=fra_ce(PROBLEM).steps)
    assert (run.valid, run.void) == (2, 10)


def test_a_vector_in_the_span_of_the_earlier_ones_is_refused():
    first, second = sympy.diag(0, 0, 0, 1, 0, 0), sympy.diag(0, 0, 0, 0, 0, 1)
    with pytest.raises(ef.RefusedError, match="span: vector 3"):
        ef.algorithm_2_2(PROBLEM, vectors=[first, second, 2 * first - 3 * second])


def test_theorems_3_2_and_3_4_give_equality_for_fra_ce_and_inclusion_for_the_finer_chain():
    cones = ef.conic_expansion(PROBLEM)
    assert cones.theorem_3_2(fra_ce(PROBLEM)) == cones.theorem_3_4(fra_ce(PROBLEM)) == ("=", "=")
    # The paper takes the second w of the finer chain in the relative interior, but not the first.
    assert cones.theorem_3_2(finer_chain()) == ("⊂", "=", "=")
    assert cones.theorem_3_4(finer_chain()) == ("⊂", "⊂", "=")
    assert [len(cones[k].span) for k in (1, 2)] == [2, 8] and len(cones[2].expansion.span) == 12
    assert all(cone.proof.check().valid for cone in cones.cones[1:])


def test_a_matrix_of_pattern_21_enters_at_the_first_expansion():
    cones, w = ef.conic_expansion(PROBLEM), finer_chain().steps[1].w
    assert [w in cones[k] for k in range(4)] == [False, True, True, True]
    assert [-sympy.eye(6) in cones[k] for k in range(4)] == [False] * 4
    assert [sympy.diag(1, -1, 0, 0, 0, 0) in cones[k] for k in range(4)] == [False, False, True, True]


def test_a_valid_w_of_too_small_a_rank_cannot_be_passed_off_as_fra_ce():
    certificate = finer_chain().finish()
    assert certificate.check().valid
    assert replace(certificate, singularity_degree=3).check().check == "singularity_degree"

    chain = Chain(PROBLEM)
    proofs = [chain.directions(greatest(PROBLEM, s.before).directions, s.before) for s in certificate.steps]
    steps = [replace(step, maximal=proof) for step, proof in zip(certificate.steps, proofs)]
    verdict = replace(certificate, steps=steps, singularity_degree=3).check()
    assert verdict.reason == "step 1: maximal: w has rank 1, but the directions allow 2"
