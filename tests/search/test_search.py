"""Each way in which the search can go, on a problem whose answer follows from the mathematics."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactfra as ef
from exactfra.reduction import exchange
from exactfra.reduction.fra import minimal_face
from exactfra.scalars.recognition import Recogniser
from exactfra.search import combining
from exactfra.search.interior import complement, frame, pairing, schur
from exactfra.search.interior.layout import Layout, Scaling
from exactfra.search.interior.projection import DenseRows
from exactfra.search.interior.recognition import recognise


def decided(problem):
    certificate = minimal_face(problem)
    verdict = certificate.check()
    assert verdict, verdict.reason
    return verdict.status, verdict.rank


@pytest.mark.parametrize(("corner", "status"), [(1, "minimal"), (-1, "infeasible")])
def test_precision_rises_until_1e_minus_400_is_seen(corner, status):
    rows = [{(0, 0, 0): 1}, {(0, 0, 1): 1}, {(0, 1, 1): 1}]
    found, rank = decided(ef.Problem([ef.PSD(2)], rows, [1, 2, 1 + Fraction(corner, 10**400)]))
    assert found == status
    assert rank == 2 or status == "infeasible"


def test_a_tiny_pivot_does_not_spoil_the_repair_of_a_point():
    rows = [
        {(1, 0, 0): 1, (1, 2, 2): -2},
        {(0, 0, 0): -1, (1, 2, 2): 3},
        {(1, 1, 1): -4, (0, 1, 1): 2, (0, 0, 0): -1, (1, 2, 2): 3},
    ]
    problem = ef.Problem([ef.Nonnegative(2), ef.RotatedSecondOrder(3)], rows, [Fraction(1, 10**60), 9, 5])
    assert decided(problem) == ("minimal", 4)


def test_a_search_that_gives_up_says_how_far_it_went(monkeypatch):
    monkeypatch.setattr(Recogniser, "__call__", lambda *_: None)
    # y² ≤ 2 and 2y² ≥ 4 with y ≥ 0 leave y = √2 alone.
    row = {(0, 0, 1): -1, (1, 0, 0): -2, (1, 1, 1): -1}
    problem = ef.Problem(
        [ef.PSD(2)] * 2, [row], [0], {(0, 0, 0): 1, (0, 1, 1): 2, (1, 0, 1): 2}, "inequality"
    )
    certificate = minimal_face(problem, stages=4)
    assert (certificate.status, certificate.rank) == ("partial", 4)
    assert "degree up to" in certificate.reason and "bits of precision" in certificate.reason


def test_a_chain_hidden_by_adding_equations_is_found_by_elimination():
    problem = ef.examples.ill_posed(6)
    rows, b = [dict(row) for row in problem.A], list(problem.b)
    for i in range(1, len(rows)):
        rows[i] = {k: rows[i].get(k, 0) + rows[i - 1].get(k, 0) for k in rows[i].keys() | rows[i - 1].keys()}
        b[i] += b[i - 1]
    assert minimal_face(ef.Problem(problem.cones, rows, b), stages=0).face.ranks == (1, 1, 0)


def assignments(n):
    """The relaxation of assigning n things, whose minimal face has rank (n − 1)² + 1."""
    cells = {cell: k for k, cell in enumerate(product(range(n), repeat=2), 1)}
    rows, b = [{(0, 0, 0): 1}], [1]
    for k in cells.values():
        rows, b = [*rows, {(0, k, k): 2, (0, 0, k): -1}], [*b, 0]
    for axis, line in product((0, 1), range(n)):
        members = [k for cell, k in cells.items() if cell[axis] == line]
        rows += [{(0, k, k): 1 for k in members}, *({(0, *pair): 1} for pair in combinations(members, 2))]
        b += [1] + [0] * (len(rows) - len(b) - 1)
    return ef.Problem([ef.PSD(n * n + 1)], rows, b)


@pytest.mark.parametrize("dense_work", [0, 1e12], ids=["schur", "dense"])
def test_the_assignment_relaxation_is_reduced_in_one_step(monkeypatch, dense_work):
    monkeypatch.setattr(frame, "DENSE_WORK", dense_work)
    certificate = minimal_face(assignments(4))
    assert certificate.check()
    assert (certificate.status, certificate.rank, len(certificate.steps)) == ("minimal", 10, 1)


@pytest.mark.parametrize("gather_cost", [0, 3000, 1e9], ids=["short", "mixed", "long"])
@pytest.mark.parametrize("share", [0, 100], ids=["dense", "sparse"])
def test_the_schur_complement_projects_as_the_dense_factorisation_does(monkeypatch, gather_cost, share):
    monkeypatch.setattr(schur, "LEAST_SPARSE_ROWS", 0)
    monkeypatch.setattr(schur, "SPARSE_SHARE", share)
    monkeypatch.setattr(complement, "BORDER_ENTRIES", 4)
    monkeypatch.setattr(pairing, "GATHER_COST", gather_cost)
    cones = [ef.Nonnegative(3), ef.PSD(9), ef.PSD(3), ef.PSD(3), ef.SecondOrder(4), ef.SecondOrder(4)]
    layout, random = Layout(cones), Random(1)
    keys = list(ef.Face.whole(cones).coordinates())
    rows = [{key: random.uniform(-1, 1) for key in random.sample(keys, size)} for size in range(3, 43, 2)]

    def dense(vectors):
        numbers, places, values = layout.triples(vectors)
        matrix = np.zeros((len(vectors), layout.width))
        matrix[numbers, places] = values
        return matrix

    x, s, v = dense([{key: random.uniform(-0.1, 0.1) for key in keys} for _ in range(3)]) + layout.identity
    scaling, (numbers, places, values) = Scaling(layout, x, s), layout.triples(rows)
    sparse = schur.SparseRows(layout, len(rows), numbers, places, values.astype(float))
    scaled = scaling.scaled(dense(rows))
    assert np.allclose(sparse.complement(scaling).solver(0)(scaled @ scaled.T @ v[:20]), v[:20])
    assert np.allclose(
        sparse.projector(scaling).project(v), DenseRows(dense(rows)).projector(scaling).project(v)
    )
    assert np.allclose(scaling.primal(scaling.lam), x)
    assert np.allclose(scaling.dual(scaling.lam), s)


def test_a_subspace_whose_fractions_are_too_long_to_see_singly_is_recognised_by_its_lattice():
    direction = [1009, 613, -271, 887, 43, -929]
    table = np.array([[(value << 24) // 1009 for value in direction[1:]]], dtype=object)
    assert [value * 1009 for value in recognise(table, 24)[0]] == direction[1:]


def test_an_irrational_subspace_is_not_recognised():
    assert recognise(np.array([[round(2**0.5 * 2**50)]], dtype=object), 50) is None


@pytest.mark.parametrize("order", [4, 27])
def test_the_moment_side_of_a_deep_chain_gets_an_interior_point(order):
    assert decided(ef.examples.ill_posed(order).dual()) == ("minimal", 3 * order + 1)


def test_the_central_path_takes_over_where_the_weights_of_a_chain_outgrow_their_bound(monkeypatch):
    monkeypatch.setattr(combining, "MOST_BITS", 8)
    assert decided(ef.examples.ill_posed(5).dual()) == ("minimal", 16)


def matrix_variable(seed):
    """An inequality form whose variables are the entries of a matrix, with a few constraints on them."""
    random = Random(seed)
    keys = list(ef.Face.whole([ef.PSD(4)]).coordinates())
    rows = [{key: random.choice([-2, -1, 3])} for key in keys] + [{} for _ in range(random.randint(0, 1))]
    c = {key: random.randint(-1, 1) for key in keys[:3]}
    for key in [(1, 0, 0), (1, 1, 1), (2, 0, 0)]:
        for row in [*random.sample(rows, random.randint(1, 2)), c]:
            row[key] = random.randint(-2, 2)
    b = [-row.get(key, 0) * -(key[1] == key[2]) * random.randint(0, 2) for row, key in zip(rows, keys)]
    b += [1] * (len(rows) - len(b))
    cones = [ef.PSD(4), ef.Zero(2), ef.Nonnegative(1)]
    return ef.Problem(cones, rows, b, c, "inequality", sign=random.choice([1, -1]), offset=Fraction(1, 3))


@given(st.integers(0, 10**6), st.booleans())
def test_exchanging_the_form_changes_no_answer(seed, dual):
    problem = matrix_variable(seed).dual() if dual else matrix_variable(seed)
    plain = ef.solve(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exchange, "LEAST_ROWS", 0)
        assert exchange.Exchange.of(problem).problem.form != problem.form
        exchanged = ef.solve(problem)
    assert (exchanged.status, exchanged.value.status) == (plain.status, plain.value.status)
    assert exchanged.status == "infeasible" or exchanged.face.ranks == plain.face.ranks
    assert exchanged.check().infeasibility == plain.check().infeasibility
    if plain.value.lower is not None:
        assert max(plain.value.lower, exchanged.value.lower) <= min(plain.value.upper, exchanged.value.upper)
