import subprocess
import sys
from fractions import Fraction
from math import prod
from random import Random

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st
from planted_linear import NUDGE, inner, moved, sparse_rows

from exactfra import Free, Nonnegative, Problem
from exactfra.certificate import Chain
from exactfra.linalg.scaled import Scaled
from exactfra.search.lp import Ray, linear_optimum
from exactfra.search.lp.program import Basis, Program
from exactfra.search.lp.simplex import pivot
from exactfra.search.lp.vertex import Vertex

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
    assert pivot(Vertex.of(program, Basis.of_rows(program))).vertex.estimate().x == [1, 0, 1, 0]


def test_a_singular_basis_is_mended():
    program = Program([{0: 1, 1: 2}, {0: 1, 1: 2}], [1, 2], [0, 0, 1, 4], [None] * 4)
    assert pivot(Vertex.of(program, Basis(frozenset({0, 1})))).vertex.values.divided() == {0: 2, 2: 2, 3: 4}


def boxed_program(random, size, scale):
    """Bounded and feasible, but not at the first basis."""
    columns = [{i: random.randint(-scale, scale) or 1 for i in range(size)} for _ in range(2 * size)]
    inside = Program(columns, [], [0] * 3 * size, []).quantities([1] * 2 * size)[2 * size :]
    cost = [random.randint(-9, 9) for _ in columns]
    return Program(columns, cost, [0] * 2 * size + inside, [2] * 2 * size + [row + 1 for row in inside])


@pytest.mark.parametrize("scale", [9, 2**70], ids=["short", "long"])
@pytest.mark.parametrize("seed", range(4))
def test_updated_vertices_are_those_of_their_bases_and_share_factorisations(monkeypatch, seed, scale):
    program, visited, pivoted = boxed_program(Random(seed), 8, scale), [], Vertex.pivoted
    monkeypatch.setattr(Vertex, "pivoted", lambda *a: visited.append(pivoted(*a)) or visited[-1])
    last = pivot(Vertex.of(program, Basis.of_rows(program))).vertex
    assert not last.violations and not last.improving(last.prices)
    for vertex in visited:
        fresh = Vertex.of(program, vertex.basis)
        assert vertex.values.divided() == fresh.values.divided()
        assert vertex.prices.divided() == fresh.prices.divided()
    assert 4 * len({id(vertex.factorisation) for vertex in visited}) < len(visited)


@pytest.mark.parametrize("form", ["equality", "inequality"])
def test_a_large_unbounded_program_gets_its_ray_without_exact_pivots(monkeypatch, form):
    monkeypatch.delattr(Vertex, "pivoted")
    monkeypatch.delattr(Vertex, "of")
    test_an_unbounded_program_has_an_improving_ray_however_flat(50, 1, form)


@given(seeds)
def test_long_numerators_reach_lowest_terms_in_groups(seed):
    random = Random(seed)
    factors = [2, 2, 3, 7, 3**200, random.getrandbits(400) + 1]
    entries = {
        k: fmpq(random.randint(1, 10**90) * prod(random.sample(factors, random.randint(0, 6))), k % 6 + 1)
        * random.choice([1, -1])
        for k in range(60)
    }
    found = Scaled(entries, fmpz(prod(factors))).plain()
    for k, value in entries.items():
        expected = Fraction(int(value.p), int(value.q) * prod(factors))
        assert found[k].as_integer_ratio() == expected.as_integer_ratio()
        assert (type(found[k]) is int) == (expected.denominator == 1)


def test_a_linear_program_loads_no_numpy_and_leaves_highspy_usable():
    script = """
import sys, exactfra as ef
rows = [{(0, i, i): 1, (0, i + 1, i + 1): 1} for i in range(50)]
value = ef.solve(ef.Problem([ef.Nonnegative(51)], rows, [1] * 50, {(0, i, i): 1 for i in range(51)})).value
assert value.exact == 25 and "numpy" not in sys.modules and "exactfra.search.lp.highs" in sys.modules
import highspy
solver = highspy.Highs()
solver.minimize(solver.addVariable(3, 4))
assert solver.getObjectiveValue() == 3
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, timeout=120)
