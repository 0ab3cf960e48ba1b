"""Faces over random number fields, with the data in the field and with rational data."""

import json
from fractions import Fraction
from random import Random

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_problems import FORMS

import exactfra as ef

FEW = settings(max_examples=3)
SEEDS = st.integers(0, 10**6)

in_both_forms = pytest.mark.parametrize("form", FORMS)
of_each_degree = pytest.mark.parametrize("degree", range(2, 7))


def random_root(random, degree):
    """A real root of a random monic irreducible polynomial."""
    while True:
        polynomial = sp.Poly([1, *(random.randint(-4, 4) for _ in range(degree))], sp.Symbol("x"))
        if polynomial.is_irreducible and (roots := polynomial.real_roots(radicals=False)):
            return ef.Algebraic(random.choice(roots))


def dot(u, v):
    return sum(a * b for a, b in zip(u, v))


def outer(u, v):
    """uvᵀ + vuᵀ, in block 0."""
    return {(0, i, j): u[i] * v[j] + u[j] * v[i] for j in range(len(u)) for i in range(j + 1)}


def columns(face):
    return list(zip(*face.basis()))


@in_both_forms
@of_each_degree
@FEW
@given(SEEDS)
def test_a_kernel_in_the_field_of_the_data_is_found(form, degree, seed):
    random = Random(seed)
    theta = random_root(random, degree)
    a, b = (random.randint(-2, 2) + random.choice((-1, 1)) * theta**k for k in (1, degree - 1))
    kernel, u, v = (a, b, -1), (1, 0, a), (0, 1, b)
    if form == "equality":
        # The trace is 1, and so is the trace plus kᵀXk.
        trace = {(0, i, i): 1 for i in range(3)}
        hidden = {key: value + trace.get(key, 0) for key, value in outer(kernel, kernel).items()}
        problem = ef.Problem([ef.PSD(3)], [trace, hidden], [1, 1])
    else:
        rows = [outer(u, u), outer(v, v), outer(u, kernel), outer(v, kernel)]
        problem = ef.Problem([ef.PSD(3)], rows, [0] * 4, outer(u, v), "inequality")
    found = ef.certify(problem)
    assert (found.status, found.rank) == ("minimal", 2)
    assert [dot(kernel, column) for column in columns(found.face[0])] == [0, 0]


def moments_at(theta, form):
    """Rational data that only the moments of the point θ satisfy.

    They follow the recurrence of θ's polynomial, and (x − low)(high − x) ≥ 0 rules out its other roots.
    """
    *lower, _ = theta.minimal_polynomial()
    degree, (low, high) = len(lower), theta.interval()
    moments = [[int(i == k) for i in range(degree)] for k in range(degree)]  # in the first `degree` of them
    while len(moments) < 2 * degree + 1:
        moments.append([-dot(lower, column) for column in zip(*moments[-degree:])])
    places = [(i, j) for j in range(degree) for i in range(j + 1)]

    def matrices(k):
        y = [moment[k] for moment in moments]
        window = {(1, i, j): dot((-low * high, low + high, -1), y[i + j :]) for i, j in places}
        return {(0, i, j): y[i + j] for i, j in places} | window

    cones, start, directions = [ef.PSD(degree)] * 2, matrices(0), [matrices(k) for k in range(1, degree)]
    if form == "inequality":
        return ef.Problem(cones, directions, [0] * (degree - 1), start, "inequality")
    # The first row of the moment matrix determines every other entry.
    rows, b = [{(0, 0, 0): 1}], [1]
    for key in [key for key in start if key[:2] != (0, 0)]:
        rest = {(0, 0, k): Fraction(-direction[key], 2) for k, direction in enumerate(directions, 1)}
        rows.append({key: 1 if key[1] == key[2] else Fraction(1, 2)} | rest)
        b.append(start[key])
    return ef.Problem(cones, rows, b)


@in_both_forms
@of_each_degree
@FEW
@given(SEEDS)
def test_the_field_of_a_problem_with_rational_data_is_found(form, degree, seed):
    theta = random_root(Random(seed), degree)
    found = ef.certify(moments_at(theta, form))
    assert (found.status, found.face.ranks) == ("minimal", (1, 1))
    assert found.point.s[0][0] == [theta**k for k in range(degree)]
    assert json.loads(found.to_json())["version"] == 2


@in_both_forms
@of_each_degree
@FEW
@given(SEEDS)
def test_a_ray_of_a_second_order_cone_is_found(form, degree, seed):
    t = random_root(Random(seed), degree)
    ray = (1 + t * t, 1 - t * t, 2 * t)
    normal, across = (ray[0], -ray[1], -ray[2]), (0, ray[2], -ray[1])

    def entries(vector):
        return {(0, i, i): value for i, value in enumerate(vector)}

    if form == "equality":
        rows = [entries((1, 0, 0)), entries((normal[0] + 1, *normal[1:]))]
        problem = ef.Problem([ef.SecondOrder(3)], rows, [ray[0], ray[0]])
    else:
        problem = ef.Problem([ef.SecondOrder(3)], [entries(across)], [0], entries(ray), "inequality")
    found = ef.certify(problem)
    assert (found.status, found.rank) == ("minimal", 1)
    assert tuple(found.point.s[0]) == ray


@in_both_forms
@pytest.mark.parametrize("radicand", [2, 7])
def test_second_order_cones_with_rational_data_touch_at_an_irrational_point(form, radicand):
    # (d + 1, d − 1, 2x) is in its cone if x² ≤ d, and (x, 1, …, 1) with d ones if x ≥ √d.
    cones = [ef.SecondOrder(3), ef.SecondOrder(radicand + 1)]
    ones = {(1, k, k): 1 for k in range(1, radicand + 1)}
    fixed = {(0, 0, 0): radicand + 1, (0, 1, 1): radicand - 1} | ones
    if form == "inequality":
        problem = ef.Problem(cones, [{(0, 2, 2): -2, (1, 0, 0): -1}], [0], fixed, "inequality")
    else:
        rows = [{key: 1} for key in fixed] + [{(0, 2, 2): 1, (1, 0, 0): -2}]
        problem = ef.Problem(cones, rows, [*fixed.values(), 0])
    found = ef.certify(problem)
    assert (found.status, found.face.ranks) == ("minimal", (1, 1))
    assert found.point.s[1][0] == ef.Algebraic(sp.sqrt(radicand))
