from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_linear import FORMS, NUDGE, around, certificate_from

from exactfra import PSD, Free, Nonnegative, Problem, RotatedSecondOrder, SecondOrder, Zero, certify
from exactfra.search.findings import Question
from exactfra.search.socp import LARGE, second_order_program

BLOCKS = 80
# Complementary pairs (s, w), by the rank of the face that they share.
PAIRS = {
    SecondOrder: {2: ((4, 1, -2), (0, 0, 0)), 1: ((5, 3, 4), (5, -3, -4)), 0: ((0, 0, 0), (9, 6, 6))},
    RotatedSecondOrder: {2: ((2, 3, 1), (0, 0, 0)), 1: ((1, 2, 2), (2, 1, -2)), 0: ((0, 0, 0), (1, 3, 2))},
}


def planted(seed, form, kappa=0, ranks=(0, 1, 2, 2, 2, 2, 2, 2)):
    """A problem and the ranks of its minimal face."""
    random = Random(seed)
    cones = [Nonnegative(2), Free(1), Zero(1)]
    s, w, expected = {(0, 1, 1): 1, (1, 0, 0): -2}, {(0, 0, 0): 1, (2, 0, 0): -1}, [1, 0, 0]
    for block in range(3, BLOCKS):
        kind, rank = random.choice(list(PAIRS)), random.choice(ranks)
        cones.append(kind(3))
        expected.append(rank)
        for vector, part in zip((s, w), PAIRS[kind][rank]):
            vector.update({(block, i, i): value for i, value in enumerate(part)})
    return around(random, form, cones, s, w, BLOCKS, kappa), tuple(expected)


def decided(problem):
    """The search as it runs on a large problem, whatever the size of this one."""
    with patch("exactfra.search.socp.LARGE", 0):
        return certificate_from(problem, second_order_program(Question(problem, problem.whole_face)))


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(FORMS))
def test_rays_origins_and_whole_cones_of_a_planted_face_are_found(seed, form):
    problem, ranks = planted(seed, form)
    certificate = decided(problem)
    assert (certificate.status, certificate.face.ranks) == ("minimal", ranks)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(FORMS))
def test_a_planted_contradiction_is_found(seed, form):
    assert decided(planted(seed, form, kappa=1)[0]).status == "infeasible"


@pytest.mark.parametrize("form", FORMS)
def test_a_problem_that_is_infeasible_by_a_nudge_is_proved_so(form):
    with patch("exactfra.search.socp.LARGE", 0):
        assert certify(planted(1, form, kappa=NUDGE)[0]).status == "infeasible"


def test_a_large_problem_gets_an_exact_interior_point():
    A = [{(k, 0, 0): 3, (k, 1, 1): 1, (k + 1, 2, 2): -7} for k in range(LARGE)]
    problem = Problem([SecondOrder(3)] * (LARGE + 1), A, [1] * LARGE)
    certificate = certificate_from(problem, second_order_program(Question(problem, problem.whole_face)))
    assert (certificate.status, certificate.rank, certificate.steps) == ("minimal", 2 * LARGE + 2, ())


@pytest.mark.parametrize(
    ("cones", "rows"), [([SecondOrder(3)], 1), ([SecondOrder(3), PSD(2)], LARGE), ([Nonnegative(3)], LARGE)]
)
def test_small_problems_matrix_blocks_and_linear_programs_are_left_to_other_searches(cones, rows):
    problem = Problem(cones, [{(0, 0, 0): 1}] * rows, [1] * rows)
    assert list(second_order_program(Question(problem, problem.whole_face))) == []


def test_equations_whose_sparsest_pivots_amplify_errors_are_mended_through_others():
    # Solving 3xₖ − 7xₖ₊₁ = bₖ from its far end would multiply an error by about 2^290.
    size = 3 * BLOCKS
    A = [{(0, k, k): 3, (0, k + 1, k + 1): -7} for k in range(1, size - 1)]
    A = [{(0, 0, 0): 1}, *A, {(0, size - 1, size - 1): 1, (0, size, size): 1}]
    problem = Problem([SecondOrder(size + 1)], A, [100] + [k % 5 for k in range(size - 1)])
    assert decided(problem).status == "minimal"
