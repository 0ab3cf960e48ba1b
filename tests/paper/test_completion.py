"""Blocks of w that are left for the stepper to find."""

import pytest
import sympy as sp
from sympy.abc import x, y, z

import exactfra as ef
from exactfra import examples

CORRELATIONS = sp.Matrix([[1, x, y], [x, 1, z], [y, z, 1]])
KERNEL = [[1, -1, 0], [-1, 1, 0], [0, 0, 0]]
# X₁₁ + u₁ − u₂ = 1 and u₂ + X₂₂ + 1 = 0, with u ≥ 0. The second is impossible.
EQUATIONS = ef.Problem(
    [ef.PSD(2), ef.Nonnegative(2)],
    [{(0, 0, 0): 1, (1, 0, 0): 1, (1, 1, 1): -1}, {(0, 1, 1): 1, (1, 1, 1): 1}],
    [1, -1],
)


@pytest.mark.parametrize("w", [[None, KERNEL], KERNEL, sp.Matrix(KERNEL)], ids=["None", "alone", "SymPy"])
def test_the_multiplier_of_an_equation_is_found(w):
    # ⟨W, M⟩ = 2 − 2x, and that is a multiple of the equation.
    step = ef.Stepper(ef.model([CORRELATIONS, sp.Eq(x, 1)])).propose(w)
    assert (abs(step.w[0][0]), step.w[1], step.rank, step.strict) == (2, KERNEL, 2, False)


def test_the_multiplier_of_an_inequality_is_found_and_cuts_too():
    problem = ef.model([CORRELATIONS, x >= 1])
    assert ef.Stepper(problem).propose(KERNEL).rank == 2 and problem.whole_face.rank == 4


def test_in_equality_form_the_open_block_is_the_rest_of_a_combination():
    step = ef.Stepper(EQUATIONS).propose([[0, 0], [0, 3]])
    assert (step.y, step.w[1], step.kappa) == ({1: 3}, [0, 3], 3)


def test_a_matrix_block_is_found():
    step = ef.Stepper(EQUATIONS).propose([None, [1, 1]])
    assert step.w[0] == [[1, 0], [0, 2]] and step.strict


def test_zero_is_kept_where_it_makes_a_step():
    problem = ef.Problem([ef.Nonnegative(1)] * 2, [{(0, 0, 0): 1}, {(1, 0, 0): 1}], [0, 0])
    assert ef.Stepper(problem).propose([[1], None]).face.ranks == (0, 1)
    assert ef.Stepper(problem).propose([None, None]).face.ranks == (0, 0)


def test_a_sum_with_rays_is_found_with_its_weights():
    # Every w of Example 2.11 on the whole cone is a multiple of (1, 0, −1).
    first, second, third = ef.Stepper(examples.example_2_11()).propose([None]).w[0]
    assert first > 0 and (second, third) == (0, -first)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (
            [[1, 0, -1], [0, 0, 0], [-1, 0, 1]],
            "orthogonality: no value of block 1 makes w a step; with 0 there",
        ),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 0]], "no value of block 1 makes w a step"),
        ([[0, 1, 0], [1, 0, 0], [0, 0, 0]], r"dual membership: block 2: .*entry \(1,2\) is 1"),
    ],
)
def test_a_matrix_that_no_multiplier_helps_is_refused(matrix, message):
    stepper = ef.Stepper(ef.model([CORRELATIONS, sp.Eq(x, 1)]))
    with pytest.raises(ef.RefusedError, match=message):
        stepper.propose([None, matrix])
    assert stepper.steps == ()


def test_a_matrix_alone_must_fit_one_block():
    with pytest.raises(ef.InputError, match="2 blocks have its order"):
        ef.Stepper(examples.pendulum()).propose([[1, 0], [0, 1]])


def test_the_other_half_of_an_irrational_proof_is_found():
    problem = examples.pendulum()
    known = ef.certify(problem).steps[0].w
    stepper = ef.Stepper(problem)
    assert stepper.propose([None, sp.Matrix(known[1])]).w[0] == known[0]
    assert stepper.certificate().check().status == "infeasible"


def test_a_refusal_speaks_in_the_names_of_the_model():
    stepper = ef.Stepper(ef.model([CORRELATIONS, sp.Matrix([[x]]), sp.Eq(x, 1)]))
    with pytest.raises(ef.InputError, match=r"Zero\(1\).*, PSD\(3\) for constraint 1 and PSD\(1\) for"):
        stepper.propose([None, KERNEL])
    with pytest.raises(ef.RefusedError, match="so y does not cancel"):
        stepper.propose([0, [[1, 0, 1], [0, 0, 0], [1, 0, 1]], 0])
