"""Example 2.11, and sums with rays in general."""

import pytest
from paper_helpers import fra_ce, is_multiple

import exactfra as ef
from exactfra.examples import example_2_11
from exactfra.paper.sums import cone_sum, unlift
from exactfra.reduction.fra import minimal_face


def test_the_faces_are_a_quadrant_and_then_the_ray_through_1_0_1():
    problem = example_2_11()
    certificate = fra_ce(problem)
    assert (certificate.status, certificate.singularity_degree) == ("minimal", 2)
    first, second = (unlift(problem, step.face) for step in certificate.steps)
    assert is_multiple(unlift(problem, certificate.steps[0])[0], (1, 0, -1))
    for x in [(1, 0, 1), (0, 1, 0), (2, 7, 2), (0, 0, 0), (1, -1, 1), (-1, 0, -1), (2, 0, 1), (1, 1, 0)]:
        assert (x in first) == (x[0] == x[2] >= 0 and x[1] >= 0)
        assert (x in second) == (x[0] == x[2] >= 0 and x[1] == 0)
    assert (first.dimension, second.dimension) == (2, 1)
    assert [ray[0] for ray in first.rays] == [[0, 1, 0]] and second.rays == ()
    assert is_multiple(unlift(problem, certificate.point)[0], (1, 0, 1))


def test_the_papers_second_vector_is_accepted_but_only_after_the_first():
    stepper = ef.Stepper(example_2_11())
    with pytest.raises(ef.RefusedError, match="dual membership"):
        stepper.propose([0, 1, 0])
    stepper.propose([1, 0, -1])
    with pytest.raises(ef.RefusedError, match="dual membership: block 1: its product with ray 1 is -1"):
        stepper.propose([0, -1, 0])
    stepper.propose([0, 1, 0])
    certificate = stepper.finish()
    assert (certificate.status, len(certificate.steps), certificate.rank) == ("minimal", 2, 1)


def test_algorithm_2_2_stops_after_as_many_vectors_as_the_kernel_has_dimensions():
    run = ef.algorithm_2_2(example_2_11())
    assert (run.dimension, run.valid, run.void) == (2, 2, 0)


def test_the_expanded_cones_are_the_printed_duals():
    cones = ef.conic_expansion(example_2_11())
    grid = [(a, b, c) for a in range(-2, 3) for b in range(-2, 3) for c in range(-2, 3)]
    for a, b, c in grid:
        assert ((a, b, c) in cones[0]) == (a >= 0 and b >= 0 and a * a >= b * b + c * c)
        assert ((a, b, c) in cones[1]) == (a + c >= 0 and b >= 0)
        assert ((a, b, c) in cones[2]) == (a + c >= 0)
    assert len(cones) == 3


@pytest.mark.parametrize(
    ("cone", "rays"),
    [
        (ef.SecondOrder(3), [(0, 1, 0)]),
        (ef.RotatedSecondOrder(3), [(0, 0, 1), (-1, 5, 0)]),
        (ef.Nonnegative(2), [(-3, 1)]),
        (ef.PSD(2), [[[0, 1], [1, 0]], [[-1, 0], [0, 1]]]),
    ],
)
def test_the_checker_accepts_the_functional_that_proves_a_sum_closed(cone, rays):
    summed = cone_sum(cone, rays)
    certificate = minimal_face(ef.Problem([summed], [], []))
    assert len(summed.rays) == len(rays) and '"closed"' in certificate.to_json()
    assert certificate.check().valid


def test_a_sum_that_is_not_closed_gets_no_functional_and_misses_its_limit_point():
    # (t, 1, t) + t(−1, 0, −1) is (0, 1, 0), but (t, 1, t) only approaches the cone.
    summed = cone_sum(ef.SecondOrder(3), [(-1, 0, -1)])
    problem = ef.Problem([summed], [], [])
    whole = unlift(problem, problem.whole_face)
    assert summed.closed is None
    assert (0, 1, 0) not in whole and ("1/1000", 1, 0) in whole


def test_a_point_outside_the_standard_cone_is_read_back_with_its_ray():
    summed = cone_sum(ef.PSD(2), [[[0, 1], [1, 0]]])
    problem = ef.Problem([summed], [{(0, 0, 0): 1}, {(0, 0, 1): 1}, {(0, 1, 1): 1}], [0, 6, 1])
    certificate = fra_ce(problem)
    assert unlift(problem, certificate.point)[0] == [[0, 3], [3, 1]]
    assert unlift(problem, certificate.face).dimension == 2


def test_what_cannot_be_summed_or_read_back_is_refused():
    with pytest.raises(ef.InputError, match="takes no rays"):
        cone_sum(ef.Free(2), [(1, 0)])
    with pytest.raises(ef.InputError, match="ray 2 must have 3 entries, not 2"):
        cone_sum(ef.SecondOrder(3), [(0, 1, 0), (1, 0)])
    with pytest.raises(ef.InputError, match="of this problem"):
        unlift(example_2_11(), ef.examples.socp_ray().whole_face)
