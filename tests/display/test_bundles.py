"""What Jupyter shows: the facts of an object, on one screen."""

import random
from fractions import Fraction

import pytest

import exactfra as ef
from exactfra import examples
from exactfra.certificate import Chain
from exactfra.display import bundle
from exactfra.reduction.fra import minimal_face


def text(shown):
    return " ".join(shown._repr_mimebundle_()["text/plain"].split())


def test_an_equation_counts_an_entry_off_the_diagonal_twice():
    assert "Minimise X₃₃ over X in Sym³₊ subject to" in text(examples.duality_gap())
    assert "(2) 2X₁₂ + X₃₃ = 1" in text(examples.duality_gap())


def test_the_inequality_form_is_shown_as_a_matrix_in_its_unknowns():
    shown = text(examples.duality_gap().dual())
    assert "Maximise y₂" in shown and "[ 0 −y₂ 0 ] [ −y₂ −y₁ 0 ] ⪰ 0 [ 0 0 1 − y₂ ]" in shown


def test_the_objective_is_shown_with_its_sign_and_offset():
    problem = ef.Problem([ef.Nonnegative(2)], [], [], {(0, 1, 1): Fraction(2, 3)}, sign=-1, offset=5)
    assert "Maximise 5 − (2/3)x₂" in text(problem)


def test_a_step_shows_its_checks_its_reason_and_the_monomials_that_die():
    step = ef.Stepper(examples.example_3_7()).propose({(0, 3, 3): 1})
    shown = text(step)
    assert all(part in shown for part in (step.reason, "Orthogonality", "Sign", "Dual membership", "6 to 5"))
    assert "[ 0 0 0 1 0 0 ] x² †" in shown and "[ ∗ ∗ ∗ 0 ∗ ∗ ] xy" in shown
    assert "(1, x, y, xy, y²)" in text(step.face)


def test_a_face_that_is_not_on_coordinates_shows_its_basis():
    # W = (1, −2)(1, −2)ᵀ leaves the multiples of vvᵀ for v = (2, 1).
    row = {(0, 0, 0): 1, (0, 0, 1): -2, (0, 1, 1): 4}
    shown = text(Chain(ef.Problem([ef.PSD(2)], [row], [0])).add({0: 1}, "").face[0])
    assert "with (1, −2) in their kernel" in shown
    assert "V = [ 2 ] [ 1 ]" in shown or "V = [ 1 ] [ 1/2 ]" in shown
    assert "the ray through (1, 3/5, 4/5)" in text(minimal_face(examples.socp_ray()))


def test_a_stepper_shows_how_far_it_has_come():
    stepper = ef.Stepper(examples.weakly_infeasible())
    stepper.propose([[1, 0], [0, 0]])
    assert "after 1 step: rank 1 of 2" in text(stepper)
    stepper.propose(y=[0, -1])
    assert "nfeasible:" in text(stepper)


def test_a_diagnosis_sets_the_two_sides_beside_each_other():
    shown = " ".join(bundle(ef.diagnose(examples.duality_gap()))["text/plain"].split())
    assert "primal Ax = b, x ∈ K minimal 2 of 3 1 dual s = c − Aᵀy ∈ K minimal 2 of 3 0" in shown


def test_a_reduced_problem_is_shown_with_what_it_saves():
    shown = " ".join(bundle(ef.reduce(minimal_face(examples.ill_posed(2))))["text/plain"].split())
    assert "the rank falls from 7 to 2" in shown and "(1)" in shown and "(2) " not in shown


def test_a_long_number_is_shortened_and_marked():
    problem = ef.Problem([ef.Nonnegative(1)], [{(0, 0, 0): 1}], [Fraction(10**5000, 3)])
    assert "x₁ ≈ 3.333·10⁴⁹⁹⁹" in text(problem)


def large_certificates():
    generator = random.Random(0)
    v = [generator.randint(1, 9) for _ in range(60)]
    square = {(0, i, j): v[i] * v[j] for i in range(60) for j in range(i, 60)}
    dense = {(0, i, j): generator.randint(1, 10**30) for i in range(500) for j in range(i, 500, 5)}
    chain = Chain(
        ef.Problem([ef.PSD(500)], [square, dense, *({(0, i, i): 1} for i in range(100, 500))], [0] * 402)
    )
    chain.add({0: 1}, "a square")
    for row in range(2, 40):
        chain.add({row: 1}, "a zero on the diagonal")
    yield chain.stop()
    cones = [ef.PSD(9), ef.SecondOrder(400), ef.Nonnegative(9)] * 100
    chain = Chain(ef.Problem(cones, [{(k, i, i): 1 for k in range(300) for i in (0, 1)}], [0]))
    chain.add({0: 1}, "a sum")
    yield chain.stop()


@pytest.mark.parametrize("certificate", list(large_certificates()), ids=["order 500", "300 blocks"])
def test_large_objects_fit_a_screen(certificate):
    problem, step = certificate.problem, certificate.steps[0]
    for shown in (certificate, problem, problem.dual(), problem.cones[0], certificate.face, step, step.w):
        pages = bundle(shown)
        assert len(pages["text/plain"].splitlines()) <= 90 and len(pages["text/html"]) < 50_000
    assert len(bundle(certificate)["text/plain"].splitlines()) <= 30


def test_any_other_object_is_shown_by_its_text():
    assert "a &lt; b" in bundle("a < b")["text/html"]
