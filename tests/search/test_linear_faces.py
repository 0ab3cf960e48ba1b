from dataclasses import replace
from fractions import Fraction
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted_linear import FORMS, NUDGE, Partition, certificate_from

from exactfra import PSD, Free, Nonnegative, Problem, SecondOrder, Zero
from exactfra.certificate import Chain
from exactfra.search.lp import is_linear, linear_findings

# The small sizes are solved by exact pivots alone, the others through HiGHS.
partitions = st.builds(
    Partition, st.integers(0, 10**6), st.sampled_from([2, 5, 12, 60]), st.sampled_from(FORMS)
)


def decided(problem):
    return certificate_from(problem, linear_findings(problem))


def chain_of_bounds(size, last):
    """0 ≤ y₁ ≤ y₂ ≤ … ≤ y_size ≤ last."""
    A = [{(0, j, j): -1, (0, j + 1, j + 1): 1} for j in range(size)]
    return Problem([Nonnegative(size + 1)], A, [0] * size, {(0, size, size): last}, "inequality")


@given(partitions)
def test_one_step_reaches_the_planted_face(planted):
    certificate = decided(planted.problem())
    assert (certificate.status, len(certificate.steps)) == ("minimal", 1)
    assert certificate.face[0].live == planted.live


@given(partitions, st.sampled_from([1, NUDGE]))
def test_an_infeasible_program_takes_one_strict_step_however_near_it_is_to_feasible(planted, kappa):
    certificate = decided(planted.problem(kappa))
    assert (certificate.status, len(certificate.steps)) == ("infeasible", 1)


@given(partitions)
def test_the_central_search_for_large_programs_finds_a_planted_contradiction(planted):
    with patch("exactfra.search.lp.support.LARGE", 0):
        assert decided(planted.problem(kappa=1)).status == "infeasible"


@given(partitions)
def test_scaling_beyond_the_range_of_doubles_keeps_the_face(planted):
    problem, random = planted.problem(), Random(planted.seed)
    keys = [(block, i, i) for block, cone in enumerate(problem.cones) for i in range(cone.size)]
    unit = {key: Fraction(10) ** random.randint(-400, 400) for key in keys}
    factors = [Fraction(10) ** random.randint(-400, 400) for _ in problem.A]
    scaled = replace(
        problem,
        A=[{key: f * unit[key] * value for key, value in row.items()} for f, row in zip(factors, problem.A)],
        b=[f * value for f, value in zip(factors, problem.b)],
        c={key: unit[key] * value for key, value in problem.c.items()},
    )
    assert decided(scaled).face[0].live == planted.live


@given(partitions)
def test_loosening_every_inequality_by_a_nudge_gives_an_interior(planted):
    problem = planted.problem()
    loose = {(0, i, i): NUDGE for i in range(planted.size)}
    if planted.form == "equality":
        b = [
            right + NUDGE * sum(row.get(key, 0) for key in loose) for row, right in zip(problem.A, problem.b)
        ]
        problem = replace(problem, b=b)
    else:
        problem = replace(problem, c={**problem.c, **{key: problem.c.get(key, 0) + NUDGE for key in loose}})
    certificate = decided(problem)
    assert (certificate.status, certificate.rank, certificate.steps) == ("minimal", planted.size, ())


@pytest.mark.parametrize("size", [3, 50])
@pytest.mark.parametrize("last", [Fraction(1, 10**400), 0, Fraction(-1, 10**400), 10**400])
def test_a_chain_of_bounds_follows_the_sign_of_its_last(size, last):
    certificate = decided(chain_of_bounds(size, last))
    assert certificate.status == ("infeasible" if last < 0 else "minimal")
    assert last < 0 or certificate.rank == (size + 1 if last else 0)


@pytest.mark.parametrize("pairs", [1, 30])
@pytest.mark.parametrize(("right", "rank"), [(0, 1), (Fraction(1, 2), 2), (1, 1), (2, None)])
def test_equations_that_are_parallel_as_doubles_are_told_apart(pairs, right, rank):
    # x₁ + x₂ = 1 and x₁ + (1 + ε)x₂ = 1 + ε·right, so that x₂ = right.
    epsilon = Fraction(1, 10**50)
    A = [{(k, 0, 0): 1, (k, 1, 1): 1 + e} for k in range(pairs) for e in (0, epsilon)]
    certificate = decided(Problem([Nonnegative(2)] * pairs, A, [1, 1 + epsilon * right] * pairs))
    assert certificate.status == ("minimal" if rank else "infeasible")
    assert not rank or certificate.face.ranks == (rank,) * pairs


@pytest.mark.parametrize("size", [1, 50])
@pytest.mark.parametrize(
    ("cone", "rows", "b", "c", "form", "status"),
    [
        (Nonnegative, [], [], {}, "equality", "minimal"),
        (Nonnegative, [], [], {}, "inequality", "minimal"),
        (Nonnegative, [{}], [1], {}, "equality", "infeasible"),
        (Nonnegative, [{}], [1], {(0, 0, 0): -1}, "inequality", "infeasible"),
        (Free, [{(0, 0, 0): 1}] * 2, [1, 2], {}, "equality", "infeasible"),
        (Free, [{(0, 0, 0): 1}], [1], {}, "inequality", "minimal"),
        (Zero, [{(0, 0, 0): 1}], [1], {}, "equality", "infeasible"),
        (Zero, [{(0, 0, 0): 2}], [1], {(0, 0, 0): 1}, "inequality", "minimal"),
    ],
)
def test_programs_with_empty_parts_are_decided(size, cone, rows, b, c, form, status):
    assert decided(Problem([cone(size)], rows, b, c, form)).status == status


def test_the_search_goes_on_from_a_face():
    problem = Problem([Nonnegative(3)], [{(0, 0, 0): 1}, {(0, 0, 0): -1, (0, 1, 1): 1}], [0, 0])
    first = Chain(problem).add({0: 1}, "x₁ = 0")
    certificate = certificate_from(problem, linear_findings(problem, first.face), [first])
    assert [step.rank for step in certificate.steps] == [2, 1]


def test_a_matrix_block_is_linear_only_if_its_data_are_diagonal():
    diagonal = Problem([PSD(3)], [{(0, 0, 0): 1, (0, 2, 2): 2}], [0])
    assert is_linear(diagonal) and decided(diagonal).rank == 1
    assert not is_linear(replace(diagonal, c={(0, 0, 1): 1}))
    assert not is_linear(Problem([SecondOrder(3)], [], []))


def test_the_point_has_short_numbers_though_the_vertices_do_not():
    random, size = Random(1), 40
    A = [{(0, i, i): random.randint(-99, 99) for i in range(2 * size)} for _ in range(size)]
    c = {(0, i, i): sum(row[0, i, i] for row in A) + 1 for i in range(2 * size)}
    point = decided(Problem([Nonnegative(2 * size)], A, [0] * size, c, "inequality")).point
    assert max(value.denominator for value in point.y.values()) < 2**40
