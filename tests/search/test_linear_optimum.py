from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted_linear import NUDGE, inner, moved, sparse_rows

from exactfra import Free, Nonnegative, Problem
from exactfra.certificate import Chain
from exactfra.search.lp import Ray, linear_optimum
from exactfra.search.lp.program import Basis, Program, Vertex
from exactfra.search.lp.simplex import pivot

seeds, sizes = st.integers(0, 10**6), st.sampled_from([3, 10, 50])


def proved_value(problem):
    optimum, chain = linear_optimum(problem), Chain(problem)
    value = chain.value(chain.point(optimum.point))
    assert chain.value(chain.dual_point(optimum.dual)) == value
    return value


@given(seeds, sizes, st.sampled_from([1, NUDGE]))
def test_both_sides_reach_the_value_of_a_planted_complementary_pair(seed, size, small):
    random = Random(seed)
    keys = [(0, i, i) for i in range(size)]
    x = {key: random.choice([0, small, 1, 7]) for key in keys[::2]} | {(1, 0, 0): -3}
    c = {key: random.choice([0, small, 1, 5]) for key in keys[1::2]}
    A = sparse_rows(random, [*keys, (1, 0, 0)], size // 2 + 1)
    for row in A:
        c = moved(c, row, Fraction(random.randint(-9, 9), 7))
    problem = Problem([Nonnegative(size), Free(1)], A, [inner(row, x) for row in A], c)
    assert proved_value(problem) == proved_value(problem.dual()) == inner(c, x)


@pytest.mark.parametrize("size", [3, 50])
@pytest.mark.parametrize("gain", [1, NUDGE])
@pytest.mark.parametrize("form", ["equality", "inequality"])
def test_an_unbounded_program_has_an_improving_ray_however_flat(size, gain, form):
    # Along x = (1 … 1), or y = (1 … 1), the objective improves by `gain`.
    if form == "equality":
        A = [{(0, i, i): 1, (0, i + 1, i + 1): -1} for i in range(size - 1)]
        problem = Problem([Nonnegative(size)], A, [1] * (size - 1), {(0, 0, 0): 1, (0, 1, 1): -1 - gain})
    else:
        A = [{(0, j, j): 1, (0, (j + 1) % size, (j + 1) % size): -1} for j in range(size)]
        problem = Problem([Nonnegative(size)], A, [1 + gain, -1] + [0] * (size - 2), {(0, 0, 0): 1}, form)
    ray, chain = linear_optimum(problem), Chain(problem)
    assert isinstance(ray, Ray)
    (direction,) = chain.directions([(ray.direction, 0)], chain.face)
    assert (chain.value(direction) < 0) == problem.minimises and chain.value(direction) != 0


def test_an_infeasible_program_has_no_optimum():
    with pytest.raises(ValueError, match="infeasible"):
        linear_optimum(Problem([Nonnegative(1)], [{(0, 0, 0): 1}], [-1]))


def test_pivoting_does_not_cycle_on_a_degenerate_vertex():
    # Beale's example, scaled to integers. The optimum is at (1, 0, 1, 0).
    columns = [{0: 1, 1: 1}, {0: -32, 1: -24}, {0: -4, 1: -1, 2: 1}, {0: 36, 1: 6}]
    program = Program(columns, [-3, 80, -2, 24], [0] * 4 + [None] * 3, [None] * 4 + [0, 0, 1])
    assert pivot(Vertex(program, Basis.of_rows(program))).vertex.values[:4] == [1, 0, 1, 0]


def test_a_singular_basis_is_mended():
    program = Program([{0: 1, 1: 2}, {0: 1, 1: 2}], [1, 2], [0, 0, 1, 4], [None] * 4)
    assert pivot(Vertex(program, Basis(frozenset({0, 1})))).vertex.values == [2, 0, 2, 4]
