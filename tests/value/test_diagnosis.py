from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp

import exactfra as ef
from exactfra import PSD, Problem, examples
from exactfra.errors import RefusedError
from exactfra.value.diagnosis import Diagnosis

# X₂₂ = 0 forces X₁₂ = 0, so X₃₃ = 1. The dual's slack has a zero corner, which forces y₁ = 0.
GAP_ROWS = [{(0, 0, 1): 1, (0, 2, 2): 1}, {(0, 1, 1): 1}]


def said(diagnosis):
    return " ".join(diagnosis.sentences())


@pytest.mark.parametrize("sign", [1, -1])
def test_a_gap_of_exactly_one_is_reported_from_either_side(sign):
    problem = Problem([PSD(3)], GAP_ROWS, [1, 0], {(0, 2, 2): 1}, sign=sign)
    for diagnosis in map(ef.diagnose, (problem, problem.dual())):
        assert diagnosis.gap == 1
        assert "The duality gap is exactly 1." in diagnosis.sentences()
        assert "floating-point solver" in said(diagnosis)


def test_a_gap_between_irrational_values_is_bracketed():
    """A second block adds −√2 to both values."""
    rows = [*GAP_ROWS, {(1, 0, 0): 1}, {(1, 1, 1): 1}]
    problem = Problem([PSD(3), PSD(2)], rows, [1, 0, 1, 2], {(0, 2, 2): 1, (1, 0, 1): Fraction(1, 2)})
    sides = map(ef.solve, (problem, problem.dual()))
    diagnosis = Diagnosis(
        *(replace(side, value=replace(side.value, exact=None, attained=None)) for side in sides)
    )
    least, most = diagnosis.gap_bounds
    assert diagnosis.gap is None and least < 1 < most < least + Fraction(1, 10**8)
    assert "The duality gap is at least 0.99999999" in said(diagnosis)


def test_an_interior_point_rules_out_a_gap_although_the_value_is_irrational():
    diagnosis = ef.diagnose(Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 1, 1): 1}], [1, 2], {(0, 0, 1): 1}))
    assert diagnosis.gap == 0
    assert said(diagnosis).count("is strictly feasible") == 2


def test_a_weakly_infeasible_side_leaves_the_other_unbounded_without_a_ray():
    """X₁₁ = 0 and X₁₂ = 1. Its dual maximises 2y₂ on the inside of a parabola, −y₁ ≥ y₂²."""
    diagnosis = ef.diagnose(Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 0, 1): 1}], [0, 2], {(0, 1, 1): 1}))
    assert diagnosis.primal.check().valid and diagnosis.primal.infeasibility.kind == "weak"
    assert diagnosis.dual.value.status == "unbounded" and diagnosis.gap is None
    assert "It is unbounded above, although no improving ray exists." in diagnosis.sentences()


def test_a_weakly_infeasible_side_may_leave_the_other_finite():
    diagnosis = ef.diagnose(Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 0, 1): 1}], [0, 2]))
    assert "The duality gap is infinite: only the dual has a finite value." in diagnosis.sentences()


def test_a_separating_hyperplane_is_found_although_a_longer_chain_comes_first():
    """X₁₁ = 0 is a step of its own, but X₁₁ + 2X₁₂ + 2X₂₂ = −1 contradicts X ⪰ 0 at once."""
    problem = Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 0, 1): 1, (0, 1, 1): 2}], [0, -1])
    certificate = ef.solve(problem)
    assert (certificate.infeasibility.kind, len(certificate.steps)) == ("strong", 1)
    assert "It is unbounded above, along a ray." in ef.diagnose(problem).sentences()


def test_a_side_without_an_interior_is_sent_to_the_reduced_problem():
    diagnosis = ef.diagnose(examples.ill_posed(3))
    assert diagnosis.gap == 0 and "Give the solver the reduced primal." in said(diagnosis)


def test_what_holds_only_after_lifting_is_said_of_the_lifted_problem():
    """The points (1, 0, −t) are feasible and improve along a ray, whose direction is in the closure alone."""
    cone = ef.cone_sum(ef.SecondOrder(3), [(-1, 1, 0)])
    diagnosis = ef.diagnose(Problem([cone], [{(0, 0, 0): 1, (0, 1, 1): 1}], [1], {(0, 2, 2): 1}))
    claims = [text for text in diagnosis.sentences() if any(w in text for w in ("ray", "weakly", "rank"))]
    assert len(claims) >= 3 and all("lifted" in text for text in claims)


def test_unrelated_certificates_make_no_diagnosis():
    with pytest.raises(ef.InputError, match="not about a problem and its dual"):
        Diagnosis(ef.solve(examples.duality_gap()), ef.solve(examples.weakly_infeasible()))


def test_contradictory_equations_are_not_called_a_separating_hyperplane():
    diagnosis = ef.diagnose(Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 0, 0): 1}], [1, 2]))
    for text in (said(diagnosis), ef.explain(diagnosis.primal)):
        assert "equations contradict each other" in text
        assert "hyperplane" not in text and "distance" not in text


def test_the_advice_leaves_the_side_open_if_neither_has_an_interior():
    assert said(ef.diagnose(ef.examples.duality_gap())).endswith("the side whose value you want.")


@pytest.mark.parametrize(("cone", "unit"), [(PSD, 1), (ef.Hermitian, sp.I)])
def test_an_irrational_gap_is_exact(cone, unit):
    rows = [{(0, 0, 1): unit, (0, 2, 2): 1}, {(0, 1, 1): 1}]
    diagnosis = ef.diagnose(Problem([cone(3)], rows, [sp.sqrt(2), 0], {(0, 2, 2): 1}), exact=True)
    assert diagnosis.gap > 0 and diagnosis.gap**2 == 2
    assert "The duality gap is exactly √2 ≈ 1.4142135624." in diagnosis.sentences()
    assert said(diagnosis).count("rank 2 of 3") == 2


@pytest.mark.parametrize(("cone", "unit"), [(PSD, 1), (ef.Hermitian, sp.I)])
def test_each_side_is_said_to_attain_its_value_or_not(cone, unit):
    """|X₁₂| ≥ 1 lets X₁₁ come near 0 and no further. The dual has the one point y = 0."""
    diagnosis = ef.diagnose(Problem([cone(2)], [{(0, 0, 1): unit}], [2], {(0, 0, 0): 1}), exact=True)
    assert [text for text in diagnosis.sentences() if text.startswith("Its value")] == [
        "Its value is exactly 0, and is not attained.",
        "Its value is exactly 0, and is attained.",
    ]


def test_without_a_gap_one_exact_value_serves_both_sides():
    problem = Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 1, 1): 1}], [1, 2], {(0, 0, 1): 1})
    primal, dual = (ef.solve(side, exact=True) for side in (problem, problem.dual()))
    bounded = replace(primal, value=replace(primal.value, exact=None, attained=None))
    assert "Its value is exactly that of the dual, and is attained" in said(Diagnosis(bounded, dual))


def test_a_rejected_certificate_makes_no_diagnosis():
    diagnosis = ef.diagnose(examples.duality_gap())
    with pytest.raises(RefusedError, match="proves nothing"):
        Diagnosis(replace(diagnosis.primal, steps=()), diagnosis.dual)


def test_a_caveat_names_its_side():
    text = said(
        ef.diagnose(ef.model([sp.Matrix([[1, 2**0.5], [2**0.5, sp.Symbol("x")]]), sp.Symbol("x") <= 2]))
    )
    assert "Caveat on the primal: " in text


def test_a_printed_diagnosis_is_its_sentences_within_80_columns():
    diagnosis = ef.diagnose(examples.duality_gap())
    assert str(diagnosis).split() == said(diagnosis).split()
    assert max(map(len, str(diagnosis).split("\n"))) <= 80
