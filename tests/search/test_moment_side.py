"""Moment relaxations: interior points along a long chain of directions, and their Schur complements."""

from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import exactfra as ef
from exactfra.search import alternative, balancing
from exactfra.search.interior import complement, pairing
from exactfra.search.interior.layout import Layout, Scaling
from exactfra.search.interior.path import follow
from exactfra.search.interior.projection import DenseRows
from exactfra.search.interior.schur import SparseRows


def moment_relaxation(order, constraints):
    """The moment matrix in two variables and its localising matrices. A polynomial is a dict by exponents."""
    rows, cones = {}, []
    for block, polynomial in enumerate([{(0, 0): 1}, *constraints]):
        degree = order - (max(map(sum, polynomial)) + 1) // 2
        basis = [(p, q) for p in range(degree + 1) for q in range(degree + 1 - p)]
        cones.append(ef.PSD(len(basis)))
        for j, right in enumerate(basis):
            for i, left in enumerate(basis[: j + 1]):
                for exponents, value in polynomial.items():
                    moment = tuple(map(sum, zip(left, right, exponents)))
                    rows.setdefault(moment, {})[block, i, j] = -value
    c = {key: -value for key, value in rows.pop((0, 0)).items()}
    return ef.Problem(cones, list(rows.values()), [0] * len(rows), c, "inequality")


def longest(certificate):
    return max(
        max(Fraction(v).as_integer_ratio(), key=abs).bit_length() for v in certificate.point.y.values()
    )


HALF = Fraction(1, 2)
# x ≥ 1/2, y ≥ 1/2 and xy ≤ 1 hold strictly near (3/4, 3/4), so the moments of a disc there are interior.
UNDER_A_HYPERBOLA = [{(1, 0): 1, (0, 0): -HALF}, {(0, 1): 1, (0, 0): -HALF}, {(0, 0): 1, (1, 1): -1}]


def test_a_deep_chain_gets_a_point_with_short_numbers():
    certificate = ef.certify(moment_relaxation(7, UNDER_A_HYPERBOLA))
    assert (certificate.status, certificate.rank) == ("minimal", 36 + 3 * 28)
    assert longest(certificate) < 2000


@pytest.mark.parametrize("dual", [False, True])
def test_balanced_weights_serve_either_form_and_a_point_beyond_the_chain(monkeypatch, dual):
    """In the last block only the central path finds a point."""
    weights, balanced = [], balancing.balanced_weights
    monkeypatch.setattr(alternative, "STEPWISE_BITS", -1)
    monkeypatch.setattr(balancing, "balanced_weights", lambda *a: weights.append(balanced(*a)) or weights[-1])
    if dual:  # the Hankel matrices of order 4 whose first entry is that of a matrix with a fixed trace
        rows = [
            {(0, 0, 2): HALF, (0, 1, 1): -1},
            {(0, 0, 3): 1, (0, 1, 2): -1},
            {(0, 1, 3): HALF, (0, 2, 2): -1},
            {(0, 0, 0): 1, (1, 0, 0): -1},
            {(1, 0, 0): 1, (1, 1, 1): 1},
            {(1, 0, 1): 1, (1, 1, 1): -1},
        ]
        problem = ef.Problem([ef.PSD(4), ef.PSD(2)], rows, [0, 0, 0, 0, 1, 0])
    else:
        problem = moment_relaxation(3, [{(0, 0): 1, (2, 0): -4, (1, 0): 1}])
    certificate = ef.certify(problem)
    assert (certificate.status, certificate.steps) == ("minimal", ())
    assert weights and all(weights)


@pytest.mark.parametrize("wide_share", [0, 2], ids=["whole rows", "scattered"])
@pytest.mark.parametrize("gather_cost", [0, 1e9], ids=["short", "long"])
def test_the_schur_complement_of_moment_matrices_is_that_of_their_dense_rows(
    monkeypatch, wide_share, gather_cost
):
    monkeypatch.setattr(complement, "WIDE_SHARE", wide_share)
    monkeypatch.setattr(pairing, "GATHER_COST", gather_cost)
    monkeypatch.setattr(pairing, "BAND_ROWS", 7)
    monkeypatch.setattr(pairing, "CHUNK", 400)
    monkeypatch.setattr(complement, "PANEL_ROWS", 5)
    problem = moment_relaxation(5, UNDER_A_HYPERBOLA)
    layout, count = Layout(problem.cones), len(problem.A)
    numbers, places, values = layout.triples(problem.A)
    dense = np.zeros((count, layout.width))
    dense[numbers, places] = values
    x, s = layout.identity + np.random.default_rng(0).uniform(-0.03, 0.03, (2, count)) @ dense
    rows = SparseRows(layout, count, numbers, places, values.astype(float))
    for scaling in (Scaling(layout, x, s), Scaling(layout, layout.identity, layout.identity)):
        scaled = scaling.scaled(dense)
        assert np.allclose(np.triu(rows.complement(scaling).total), np.triu(scaled @ scaled.T))


def test_the_path_keeps_both_sides_at_mu_from_their_subspaces_though_their_steps_differ():
    problem = moment_relaxation(3, [*UNDER_A_HYPERBOLA, {(0, 0): 1, (2, 0): -1, (0, 2): -1}])
    layout, rows = Layout(problem.cones), [*problem.A, problem.c]
    numbers, places, values = layout.triples(rows)
    dense = np.zeros((len(rows), layout.width))
    dense[numbers, places] = values
    onto_span = np.linalg.pinv(dense) @ dense
    stations = list(islice(follow(layout, DenseRows(dense)), 6))
    for station in stations:
        scaling = station.scaling
        x, s = (point - scaling.mu * layout.identity for point in (scaling.x, scaling.s))
        assert np.allclose(onto_span @ x, 0) and np.allclose(onto_span @ s, s)
        assert np.allclose(station.projector.project(station.probe), station.spanned)
        parts = np.stack([station.spanned, station.probe - station.spanned])
        assert np.allclose(scaling.least(parts), station.margins)
    assert stations[-1].scaling.mu < 0.01
