"""Moment relaxations: interior points along a long chain of directions, and their Schur complements."""

from fractions import Fraction

import numpy as np
import pytest

import exactfra as ef
from exactfra.search import alternative, balancing
from exactfra.search.interior import complement, pairing
from exactfra.search.interior.layout import Layout, Scaling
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
    problem = moment_relaxation(5, UNDER_A_HYPERBOLA)
    layout, count = Layout(problem.cones), len(problem.A)
    numbers, places, values = layout.triples(problem.A)
    dense = np.zeros((count, layout.width))
    dense[numbers, places] = values
    x, s = layout.identity + np.random.default_rng(0).uniform(-0.03, 0.03, (2, count)) @ dense
    scaling = Scaling(layout, x, s)
    found = SparseRows(layout, count, numbers, places, values.astype(float)).complement(scaling)
    scaled = scaling.scaled(dense)
    assert np.allclose(np.triu(found.total), np.triu(scaled @ scaled.T))
