"""Stepping by hand."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy

import exactfra as ef
from exactfra import examples

# (X₁₁ + 2X₁₂ + X₂₂)/3 = 0 and X₁₁ = 1.
THIRDS = ef.Problem(
    [ef.PSD(2)], [dict.fromkeys([(0, 0, 0), (0, 0, 1), (0, 1, 1)], Fraction(1, 3)), {(0, 0, 0): 1}], [0, 1]
)


@pytest.mark.parametrize(
    "w",
    [
        [[Fraction(1, 3)] * 2] * 2, [[["1/3"] * 2] * 2], np.full((2, 2), 1 / 3), [np.full((2, 2), 1 / 3)],
        sympy.ones(2) / 3, [sympy.ones(2) / 3], scipy.sparse.csr_matrix(np.full((2, 2), 1 / 3)),
        dict(THIRDS.A[0]),
    ],
    ids=lambda w: type(w).__name__,
)  # fmt: skip
def test_each_way_to_write_w_gives_the_same_step_and_finds_y(w):
    step = ef.Stepper(THIRDS).propose(w)
    assert step.y == {0: 1} and step.face[0].basis() in ([[1], [-1]], [[-1], [1]])


@pytest.mark.parametrize("y", [[3, 0], np.array([3, 0]), sympy.Matrix([3, 0]), {0: "3"}], ids=repr)
def test_multipliers_give_w(y):
    assert ef.Stepper(THIRDS).propose(y=y).w[0] == [[1, 1], [1, 1]]


def test_vector_blocks_may_come_one_by_one_or_in_one_flat_list():
    for w in (
        [[1, -1, 0], None],
        [np.array([1, -1, 0]), 0],
        [1, -1, 0, 0, 0, 0],
        sympy.Matrix([1, -1, 0, 0, 0, 0]),
    ):
        assert ef.Stepper(examples.socp_chain(2)).propose(w).face.ranks == (1, 2)


@pytest.mark.parametrize(
    ("name", "proposal", "message"),
    [
        ("duality_gap", {"w": sympy.diag(1, 0, 0)}, r"orthogonality: .*w\(1,1\) is 0 in all of those, but 1"),
        ("duality_gap", {"w": sympy.diag(0, 0, 2)}, r"orthogonality: .*w\(1,2\) − w\(3,3\) is 0 .* but -2"),
        ("duality_gap", {"y": [0, 1]}, "sign: bᵀy is 1"),
        ("duality_gap", {"y": [-1, 0]}, r"dual membership: block 1: .*entry \(2,2\) is -1"),
        ("weakly_infeasible", {"y": [1, -1]}, r"dual membership: .*\(1,2\) is -1 although .*\(2,2\) is 0"),
        ("degenerate_lp", {"w": [1, 1, 0, 0, 0]}, "orthogonality: row 1 of Aw is 1"),
        ("degenerate_lp", {"w": [0, 0, 0, 1, 1]}, "sign: ⟨c, w⟩ is 1"),
        ("degenerate_lp", {"w": [-1, -1, -1, 0, 0]}, "dual membership: block 1: entry 1 is -1"),
        ("socp_origin", {"w": [2, -1, 2]}, "dual membership: block 1: w₁² minus the other squares is -1"),
        ("socp_origin", {"w": [0, 0, 0]}, "nonzero: w is 0"),
    ],
)
def test_a_refusal_names_the_condition_and_the_entry_and_changes_nothing(name, proposal, message):
    stepper = ef.Stepper(getattr(examples, name)())
    with pytest.raises(ef.RefusedError, match=message):
        stepper.propose(**proposal)
    assert stepper.steps == ()


@pytest.mark.parametrize(
    ("proposal", "message"),
    [
        ({"w": [[1, 2], [3, 4]]}, r"not symmetric: entry \(1,2\) is 2 and entry \(2,1\) is 3"),
        ({"w": np.eye(3)}, "symmetric matrix with 2 rows"),
        ({"w": [[1, 0], [0]]}, "row 2 of block 1 of w must have 2 entries"),
        ({"w": [[sympy.pi, 0], [0, 1]]}, "entry 1 of row 1 of block 1 of w"),
        ({"w": [[float("nan"), 0], [0, 1]]}, "entry 1 of row 1 of block 1 of w"),
        ({"w": "identity"}, "give a list"),
        ({"w": {(0, 1, 0): 1}}, r"w has an entry at \(0, 1, 0\)"),
        ({"y": [1]}, "y must have 2 entries"),
        ({"y": {"x": 1}}, "y has an entry at 'x'"),
        ({}, "either w or y"),
        ({"w": np.eye(2), "y": [1, 0]}, "either w or y"),
    ],
)
def test_a_proposal_of_the_wrong_shape_is_an_input_error(proposal, message):
    with pytest.raises(ef.InputError, match=message):
        ef.Stepper(THIRDS).propose(**proposal)


def test_hints_lead_to_the_minimal_face_and_take_no_step_themselves():
    stepper = ef.Stepper(examples.long_chain(4))
    for rank in (3, 2, 1):
        hint = stepper.hint()
        assert stepper.face.rank == rank + 1 and f"from {rank + 1} to {rank}" in hint.text
        assert stepper.propose(hint).rank == rank
    assert stepper.hint().step is None and "relative interior" in stepper.hint().text


def test_undo_takes_back_a_step_and_the_conclusion():
    stepper = ef.Stepper(examples.long_chain(3))
    with pytest.raises(ef.InputError, match="no step to undo"):
        stepper.undo()
    mine = stepper.propose(y=[0, 7, 0])
    assert stepper.finish().status == "minimal" and stepper.steps[0].w == mine.w
    assert stepper.undo().rank == 1
    assert (stepper.certificate().status, stepper.face.rank) == ("partial", 2)


def test_the_saved_file_is_an_ordinary_certificate_at_every_stage(tmp_path):
    stepper = ef.Stepper(examples.weakly_infeasible())
    stepper.propose(y=[1, 0])
    assert ef.check(stepper.save(tmp_path / "half.json")).status == "partial"
    stepper.propose(y=[0, -1])
    assert ef.check(stepper.save(tmp_path / "whole.json")).status == "infeasible"
    with pytest.raises(ef.RefusedError, match="no step can follow"):
        stepper.propose(y=[1, 0])


def test_contradictory_equations_are_a_strict_step_with_w_zero():
    stepper = ef.Stepper(ef.Problem([ef.Nonnegative(1)], [{(0, 0, 0): 1}] * 2, [1, 2]))
    assert stepper.propose([1]).y == {0: 2, 1: -1}  # the one y with this w and bᵀy = 0
    step = stepper.propose(y=[1, -1])
    assert step.strict and ef.Stepper(stepper.problem).propose(step).strict


def test_finishing_under_a_time_limit_keeps_the_steps_taken_by_hand():
    stepper = ef.Stepper(examples.long_chain(4))
    stepper.propose(y=[0, 7, 0, 0])
    certificate = stepper.finish(time_limit=600)
    assert (certificate.status, certificate.rank, certificate.steps[0].y) == ("minimal", 1, {1: 7})


def test_a_w_may_come_from_another_field_than_the_data(tmp_path):
    # ⟨vvᵀ, X⟩ = 0 for v = (1, √2).
    root = sympy.sqrt(2)
    stepper = ef.Stepper(ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): root, (0, 1, 1): 2}], [0]))
    step = stepper.propose(sympy.cbrt(3) * sympy.Matrix([[1, root], [root, 2]]))
    assert step.y[0] ** 3 == 3 and step.rank == 1
    assert stepper.finish().status == ef.load(stepper.save(tmp_path / "proof.json")).status == "minimal"


def test_a_w_with_the_conjugate_root_is_refused():
    root = sympy.sqrt(2)
    problem = ef.Problem([ef.Nonnegative(2)], [{(0, 0, 0): 1, (0, 1, 1): root}], [0])
    with pytest.raises(ef.RefusedError, match=r"\(√2\)·w\(1,1\) − w\(2,2\) is 0 in all of those, but 2√2"):
        ef.Stepper(problem).propose([1, -root])


def test_a_multiplier_may_be_named_by_its_monomial():
    y = sympy.Symbol("y")
    assert ef.Stepper(examples.example_3_7()).propose(y={y**4: 1}).rank == 5
