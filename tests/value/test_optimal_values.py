import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_optima import planted_optimum

import exactfra as ef
from exactfra import PSD, Free, Nonnegative, Problem, SecondOrder, examples
from exactfra.checker import check_text
from exactfra.search.algebraic.faces import IrrationalFaces
from exactfra.search.interior import frame, schur
from exactfra.search.optimum.approach import Approach
from exactfra.value import core, optimal
from exactfra.value.optimal import optimal_value

# max y with [[1, y], [y, 2]] ⪰ 0.
ROOT_TWO = Problem([PSD(2)], [{(0, 0, 1): -1}], [1], {(0, 0, 0): 1, (0, 1, 1): 2}, "inequality")


def theta_of_a_cycle(n):
    """Lovász's number: max ⟨J, X⟩ with trace 1 and X zero on the edges."""
    edges = [{(0, *sorted((i, (i + 1) % n))): 1} for i in range(n)]
    ones = {(0, i, j): -1 for i in range(n) for j in range(i, n)}
    return Problem([PSD(n)], [{(0, i, i): 1 for i in range(n)}, *edges], [1] + [0] * n, ones, sign=-1)


def assert_brackets_a_root(value, square, digits):
    assert value.status == "bounded"
    assert value.lower**2 < square < value.upper**2
    assert value.upper - value.lower <= Fraction(value.lower, 10**digits)


@pytest.mark.parametrize("digits", [2, 9, 50, 200])
@pytest.mark.parametrize("problem", [ROOT_TWO, ROOT_TWO.dual()])
def test_an_irrational_value_is_bracketed_to_the_digits_asked(problem, digits):
    value = ef.solve(problem, digits=digits).value
    assert_brackets_a_root(value, 2, digits)
    assert value.lower.denominator <= 10 ** (digits + 1)


def test_lovasz_number_of_the_pentagon_is_root_five():
    assert_brackets_a_root(ef.solve(theta_of_a_cycle(5)).value, 5, 9)


def test_the_schur_complement_reaches_the_same_value(monkeypatch):
    monkeypatch.setattr(frame, "DENSE_WORK", 0)
    assert_brackets_a_root(ef.solve(theta_of_a_cycle(5), digits=20).value, 5, 20)


def test_a_problem_too_large_to_rescale_keeps_the_bounds_of_doubles(monkeypatch):
    monkeypatch.setattr(frame, "EXACT_ENTRIES", 0)
    value = ef.solve(theta_of_a_cycle(5), digits=40).value
    assert value.status == "partial" and "too large" in value.reason
    assert value.lower**2 < 5 < value.upper**2 and value.upper - value.lower < Fraction(1, 10**8)


def test_lovasz_number_of_a_perfect_graph_is_exactly_its_stability_number():
    value = ef.solve(theta_of_a_cycle(8)).value
    assert (value.status, value.lower, value.upper) == ("optimal", 4, 4)


@settings(max_examples=80)
@given(st.integers(0, 10**6))
def test_a_planted_value_is_proved_exactly(seed):
    problem, planted = planted_optimum(seed)
    value = ef.solve(problem).value
    assert (value.status, value.lower, value.upper) == ("optimal", planted, planted)


def test_a_fraction_with_a_long_denominator_is_still_proved():
    """The least x₁ with x₁ ≥ ‖(3t, 4t)‖ is 5t."""
    t = Fraction(1234567, 76543211)
    problem = Problem([SecondOrder(3)], [{(0, 1, 1): 1}, {(0, 2, 2): 1}], [3 * t, 4 * t], {(0, 0, 0): 1})
    assert ef.solve(problem).value.lower == ef.solve(problem).value.upper == 5 * t


def test_a_value_next_to_a_simple_fraction_is_not_taken_for_it():
    square = 4 + Fraction(1, 10**40)
    value = ef.solve(replace(ROOT_TWO, c={(0, 0, 0): 1, (0, 1, 1): square})).value
    assert_brackets_a_root(value, square, 9)


@pytest.mark.parametrize("scale", [10**400, Fraction(1, 10**400)], ids=["huge", "tiny"])
def test_data_beyond_the_range_of_doubles_are_solved(scale):
    problem = replace(ROOT_TWO, c={(0, 0, 0): scale, (0, 1, 1): Fraction(2, scale)})
    assert_brackets_a_root(ef.solve(problem).value, 2, 9)


@pytest.mark.parametrize("r", [1, 3, 10])
def test_the_ill_posed_relaxation_has_the_value_0_at_the_papers_solution(r):
    value = ef.solve(examples.ill_posed(r)).value
    assert (value.status, value.lower) == ("optimal", 0)
    assert value.point.x.entries == {(1, 0, 0): 1}


def test_an_unattained_value_gets_one_exact_bound_and_is_not_called_optimal():
    """inf X₁₁ with X₁₂ = 1 is 0."""
    value = ef.solve(Problem([PSD(2)], [{(0, 0, 1): 1}], [2], {(0, 0, 0): 1})).value
    assert (value.status, value.lower) == ("bounded", 0)
    assert 0 < value.upper <= Fraction(1, 10**9)


def test_a_constant_objective_is_exact_however_long():
    size = Fraction(3**200, 7**100)
    row = {(0, 0, 0): 1, (0, 0, 1): 1, (0, 1, 1): 3}
    value = ef.solve(Problem([PSD(2)], [row], [size], {key: 2 * v for key, v in row.items()})).value
    assert (value.status, value.lower) == ("optimal", 2 * size)


def test_a_problem_without_equations_has_its_optimum_at_the_apex():
    value = ef.solve(Problem([PSD(2)], [], [], {(0, 0, 0): 2, (0, 0, 1): 1, (0, 1, 1): 2}, offset=5)).value
    assert (value.status, value.lower) == ("optimal", 5)


def test_a_sum_with_a_ray_is_optimised_over():
    """With the ray (0, 1, 0) added, x₁ = 1 no longer bounds x₂ above, but still below."""
    cone = SecondOrder(3, rays=({(1, 1): 1},))
    assert ef.solve(Problem([cone], [{(0, 0, 0): 1}], [1], {(0, 1, 1): 1})).value.upper == -1
    assert ef.solve(Problem([cone], [{(0, 0, 0): 1}], [1], {(0, 1, 1): -1})).value.status == "unbounded"


@pytest.mark.parametrize("cone", [Nonnegative(2), Free(2), SecondOrder(2), PSD(2)])
def test_an_improving_ray_is_unbounded(cone):
    problem = Problem([cone], [{(0, 1, 1): 1}], [1], {(0, 0, 0): -1})
    assert ef.solve(problem).value.status == "unbounded"


def test_a_face_that_is_not_found_still_leaves_one_good_bound(monkeypatch):
    """[[1, y], [y, 2]] ⪰ 0 and [[y, 2], [2, 2y]] ⪰ 0 hold only at y = √2."""
    monkeypatch.setattr(IrrationalFaces, "guesses", lambda *_: iter(()))
    rows = [{(0, 0, 1): -1, (1, 0, 0): -1, (1, 1, 1): -2}]
    problem = Problem([PSD(2), PSD(2)], rows, [1], {(0, 0, 0): 1, (0, 1, 1): 2, (1, 0, 1): 2}, "inequality")
    for side in (problem, problem.dual()):
        value = ef.solve(side).value
        assert (value.status, value.lower) == ("partial", None)
        assert "bits of precision" in value.reason
        assert 2 < value.upper**2 < 2 + Fraction(1, 10**7)


def test_every_fallback_on_the_way_is_a_valid_certificate():
    certificates = [item for item in optimal_value(ROOT_TWO, 40) if isinstance(item, ef.Certificate)]
    assert all(certificate.check().valid for certificate in certificates)
    *early, bounded, exact = (certificate.value for certificate in certificates)
    assert len(early) > 1 and {value.status for value in early} == {"partial"}
    assert (bounded.status, bounded.exact, exact.status, exact.exact**2) == ("bounded", None, "bounded", 2)


@pytest.mark.parametrize(
    ("forge", "check"),
    [
        (lambda v: v.update(lower=v["upper"]), "bound"),
        (lambda v: v.update(upper=v["lower"]), "bound"),
        (lambda v: v.pop("dual"), "bound"),
        (lambda v: v.update(status="optimal"), "status"),
        (lambda v: v["point"].update(y=[[1, "3/2"]]), "membership"),
        (lambda v: v["dual"].update(x=[[1, 1, 2, "-1/2"]]), "dual membership"),
        (lambda v: v["dual"].update(x=[[1, 1, 1, "1"], [1, 2, 2, "1"]]), "equations"),
    ],
)
def test_a_forged_bound_is_rejected(forge, check):
    document = json.loads(ef.solve(ROOT_TWO).to_json())
    forge(document["value"])
    verdict = check_text(json.dumps(document))
    assert not verdict.valid and f"{check}:" in verdict.reason


def without_a_second_reduction(monkeypatch):
    """Any size counts as large. The list gets each dual that is reduced all the same."""
    reduced, reduce = [], optimal.minimal_face
    monkeypatch.setattr(core, "LEAST_DIRECT_DIMENSION", 0)
    monkeypatch.setattr(optimal, "minimal_face", lambda problem: reduced.append(problem) or reduce(problem))
    return reduced


def test_the_run_for_the_value_shows_that_the_dual_has_an_interior_point(monkeypatch):
    reduced = without_a_second_reduction(monkeypatch)
    assert_brackets_a_root(ef.solve(theta_of_a_cycle(5), digits=30).value, 5, 30)
    assert not reduced


def test_data_off_the_diagonal_are_kept_by_that_run(monkeypatch):
    """min 2x₁₃ with x₁₂ = 1/2 is unbounded, and with a trace of 1 it is 0: only one point is feasible."""
    without_a_second_reduction(monkeypatch)
    row, cost, trace = {(0, 0, 1): 1}, {(0, 0, 2): 1}, {(0, i, i): 1 for i in range(3)}
    assert ef.solve(Problem([PSD(3)], [row], [1], cost)).value.status == "unbounded"
    assert ef.solve(Problem([PSD(3)], [row, trace], [1, 1], cost)).value.exact == 0


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_value_is_found_whether_or_not_that_run_succeeds(seed, monkeypatch):
    without_a_second_reduction(monkeypatch)
    problem, planted = planted_optimum(seed)
    value = ef.solve(problem).value
    assert value.status in ("optimal", "bounded") and value.lower <= planted <= value.upper


def test_a_point_that_only_seemed_interior_is_replaced(monkeypatch):
    honest = Approach._rounded

    def hopeful(self, run, sure):
        pair = honest(self, run, sure)
        return pair if sure else replace(pair, y={row: 2 * value for row, value in pair.y.items()})

    monkeypatch.setattr(Approach, "_rounded", hopeful)
    assert_brackets_a_root(ef.solve(theta_of_a_cycle(5)).value, 5, 9)


def test_exact_residuals_give_twelve_digits_without_any_rescaling(monkeypatch):
    for limit in ("DENSE_WORK", "DENSE_ENTRIES", "EXACT_ENTRIES"):
        monkeypatch.setattr(frame, limit, 0)
    assert_brackets_a_root(ef.solve(theta_of_a_cycle(5), digits=12).value, 5, 12)


def test_a_long_second_order_block_borders_a_sparse_complement(monkeypatch):
    """The distance from 0 to the point (1, …, 1) of ℝ²⁵⁰ is √250."""
    monkeypatch.setattr(frame, "DENSE_WORK", 0)
    monkeypatch.setattr(schur, "LEAST_SPARSE_ROWS", 0)
    monkeypatch.setattr(schur, "DenseComplement", None)
    rows = [{(0, i, i): 1} for i in range(1, 251)]
    assert_brackets_a_root(
        ef.solve(Problem([SecondOrder(251)], rows, [1] * 250, {(0, 0, 0): 1})).value, 250, 9
    )
