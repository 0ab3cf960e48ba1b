"""Complex and algebraic problems get the answers of the plain problems that they disguise."""

import pickle

import pytest
from disguises import UNITS, Disguise
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_problems import FORMS, KINDS, Planted

import exactfra as ef
from exactfra import examples

FEW = settings(max_examples=6)
SEEDS = st.integers(0, 10**6)
OTHER_CONES = st.lists(st.sampled_from(KINDS), max_size=2)
# Inf X₁₁ with X₁₂ = 1 is 0, and no X has it.
NOT_ATTAINED = ef.Problem([ef.PSD(2)], [{(0, 0, 1): 1}], [2], {(0, 0, 0): 1})
# The least eigenvalue of [[1, 1], [1, 0]].
EIGENVALUE = ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 1, 1): 1}], [1], {(0, 0, 0): 1, (0, 0, 1): 1})
# X₁₁ + (u₁ − u₃) = 0 and X₂₂ + u₁ = 2, with u in the cone of Example 2.11.
WITH_RAYS = ef.Problem(
    [ef.PSD(2), ef.SecondOrder(3, rays=({(1, 1): 1},))],
    [{(0, 0, 0): 1, (1, 0, 0): 1, (1, 2, 2): -1}, {(0, 1, 1): 1, (1, 0, 0): 1}],
    [0, 2],
    {(0, 1, 1): 1, (1, 1, 1): 1},
)

in_both_forms = pytest.mark.parametrize("form", FORMS)


@pytest.fixture(params=UNITS)
def units(request):
    return UNITS[request.param]


@in_both_forms
@pytest.mark.parametrize("name", UNITS)
@FEW
@given(SEEDS, OTHER_CONES, st.integers(1, 3))
def test_the_planted_chain_is_the_shortest(name, form, seed, others, depth):
    plain = Planted(seed, ("psd", *others), form, depth, feasible=True, padding=1).problem()
    disguise = Disguise(plain, UNITS[name], seed)
    found = ef.certify(disguise.problem, singularity_degree=True)
    assert (found.status, found.singularity_degree) == ("minimal", depth)
    for step, expected in zip(found.steps, ef.certify(plain, singularity_degree=True).steps):
        assert disguise.has_face(step.face, expected.face)


@in_both_forms
@pytest.mark.parametrize("name", UNITS)
@FEW
@given(SEEDS, OTHER_CONES, st.integers(1, 2))
def test_planted_infeasibility_is_weak_unless_one_step_shows_it(name, form, seed, others, depth):
    plain = Planted(seed, ("psd", *others), form, depth, feasible=False, padding=1).problem()
    found = ef.solve(Disguise(plain, UNITS[name], seed).problem)
    assert (found.status, found.infeasibility.kind) == ("infeasible", "weak" if depth > 1 else "strong")


def test_an_infimum_is_exact_and_not_attained(units, tmp_path):
    found = ef.solve(Disguise(NOT_ATTAINED, units).problem, exact=True, time_limit=60)
    assert (found.value.exact, found.value.attained) == (0, False)
    for copy in (ef.load(found.save(tmp_path / "proof.json")), pickle.loads(pickle.dumps(found))):
        assert copy.problem == found.problem and copy.to_json() == found.to_json()


@in_both_forms
def test_the_value_may_lie_outside_the_field_of_the_data(units, form):
    problem = Disguise(EIGENVALUE if form == "equality" else EIGENVALUE.dual(), units).problem
    value = ef.solve(problem, exact=True).value
    assert value.exact**2 == value.exact + 1 and value.exact < 0 and value.attained


def test_a_duality_gap_is_diagnosed(units):
    assert ef.diagnose(Disguise(examples.duality_gap(), units).problem).gap == 1


def test_a_block_beside_a_sum_with_rays(units):
    problem = Disguise(WITH_RAYS, units).problem
    found, reduced = ef.solve(problem), ef.reduce(problem)
    assert (found.face.ranks, found.value.exact) == ((1, 1, 1), 0)
    best = ef.solve(reduced.problem).value.point
    in_the_sum = ef.unlift(problem, reduced.lift(best))
    assert reduced.lift([best.x[k] for k in range(len(best.x))]) == [in_the_sum[0], in_the_sum[1]]


@in_both_forms
def test_the_reduced_problem_has_an_interior_and_the_value(units, form):
    plain = examples.duality_gap() if form == "equality" else examples.duality_gap().dual()
    reduced = ef.reduce(Disguise(plain, units).problem)
    solved = ef.solve(reduced.problem)
    assert (solved.rank, solved.full_rank, solved.value.exact) == (2, 2, ef.solve(plain).value.exact)
    assert reduced.lift(solved.point).s.cones == reduced.certificate.problem.cones


@in_both_forms
def test_the_tools_of_the_paper_reach_the_planted_face(units, form):
    plain = Planted(1, ("psd",), form, 2, feasible=True, padding=0).problem()
    disguise, minimal = Disguise(plain, units), ef.certify(plain).face
    stepper = ef.Stepper(disguise.problem)
    while (hint := stepper.hint()).step:
        stepper.propose([hint.step.w[0]])
    expansion, run = ef.conic_expansion(disguise.problem), ef.algorithm_2_2(disguise.problem)
    for face in (stepper.finish().face, expansion[-1].face, run.certificate.face):
        assert disguise.has_face(face, minimal)
    assert expansion.theorem_3_4(stepper) == ("=", "=") and run.valid == 2
