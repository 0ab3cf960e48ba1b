"""Faces of Hermitian blocks, against SymPy's complex linear algebra."""

import pickle
import random

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfra as ef
from exactfra.certificate import Vector
from exactfra.cones import inner
from exactfra.cones.hermitian import folded, real_form
from exactfra.scalars.rational import fast_entries, plain_entries


def sparse(matrix):
    upper = {(0, i, j): sp.expand(matrix[i, j]) for i in range(matrix.rows) for j in range(i, matrix.rows)}
    return fast_entries(ef.Problem([ef.Hermitian(matrix.rows)], [], [], upper).c)


def dense(entries, order):
    return sp.Matrix(Vector([ef.Hermitian(order)], plain_entries(entries))[0])


def gaussian(rng, rows, columns):
    """Entries of very different sizes make the real elimination exchange its pivots."""
    return sp.Matrix(rows, columns, lambda *_: sum(rng.choice([0, 1, -2, 3, 200]) * u for u in (1, sp.I)))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(1, 3))
def test_a_cut_leaves_the_complex_kernel(seed, order, rank):
    rng = random.Random(seed)
    factor = gaussian(rng, order, rank)
    w, whole = (factor * factor.H).expand(), ef.Hermitian(order).whole()
    face = pickle.loads(pickle.dumps(whole.after(whole.cut(sparse(w)))))
    basis = sp.Matrix(face.basis())
    assert face.rank == order - factor.to_DM().rank()
    assert (w * basis).expand().is_zero_matrix
    other = gaussian(rng, order, order)
    u = other + other.H
    live = sorted(face.live)
    assert dense(face.pull(sparse(u)), order).extract(live, live) == (basis.H * u * basis).expand()
    pushed = face.push(face.restrict(sparse(u)))
    assert dense(pushed, order) == (basis * u.extract(live, live) * basis.H).expand()


def test_the_inner_product_is_the_trace_and_folding_is_adjoint_to_the_real_form():
    rng = random.Random(1)
    u, v = (m + m.H for m in (gaussian(rng, 3, 3), gaussian(rng, 3, 3)))
    assert inner(sparse(u), sparse(v)) == (u * v).trace().expand()
    real = {(0, i, j): rng.randint(1, 9) for i in range(6) for j in range(i, 6)}
    assert inner(real_form(sparse(u)), real) == inner(sparse(u), folded(real))


def test_a_matrix_whose_real_part_is_definite_may_be_refused():
    w, whole = sparse(sp.Matrix([[1, 2 * sp.I], [-2 * sp.I, 1]])), ef.Hermitian(2).whole()
    assert whole.cut(w) is None
    assert whole.objection(w) == "on the face, the minor on rows 1, 2 is negative"


@pytest.mark.parametrize(
    "cone, row, message",
    [
        (ef.Hermitian(2), {(0, 0, 0): sp.I}, "not real"),
        (ef.Hermitian(2), {(0, 1, 0): sp.I}, "not real"),
        (ef.Hermitian(2), {(0, 0, 1): sp.I, (0, 1, 0): 1}, "only the upper triangle"),
        (ef.Hermitian(2), {(0, 0, 1): 0.1j}, "exactfra.model"),
        (ef.PSD(2), {(0, 0, 1): 1j}, "not real"),
        (ef.Hermitian(2, rays=({(0, 0): 1},)), {}, "takes no rays"),
    ],
)
def test_data_that_are_not_hermitian_are_refused(cone, row, message):
    with pytest.raises(ef.InputError, match=message):
        ef.Problem([cone], [row], [0])
