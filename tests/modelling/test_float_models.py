"""Every way in remembers which numbers were floats, so that a result that rests on round-off says so."""

from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse
from sympy import Eq, I, Matrix
from sympy.abc import x

import exactfra as ef

ROOT = 2**0.5
v = cp.Variable(name="v")
DIAGONAL = [[[1, 0], [0, 0]], [[0, 0], [0, 1]]]


def convex(*constraints, **options):
    return ef.model(cp.Problem(cp.Minimize(0), list(constraints)), **options)


def sparse_rows(root):
    return scipy.sparse.csr_array([[1, 0, 0, 0], [0, 0, 0, 1], [0, root / 4, root / 4, 0]])


#: Each is feasible, and on a proper face, if it is given √2.
WAYS = {
    "SymPy": lambda root, **options: ef.model([Matrix([[1, x], [x, 2]]), Eq(x, root)], **options),
    "complex SymPy": lambda root, **options: ef.model(
        [Matrix([[1, root * I], [-root * I, x]]), x <= 2], **options
    ),
    "arrays": lambda root, **options: ef.model(
        A=[*DIAGONAL, [[0, 0.5], [0.5, 0]]], b=[1, 2, root], **options
    ),
    "complex arrays": lambda root, **options: ef.model(
        A=[*DIAGONAL, np.array([[0, 1j], [-1j, 0]]) * root], b=[1, 2, 4], **options
    ),
    "sparse": lambda root, **options: ef.model(A=sparse_rows(root), b=[1, 2, 1], cones=ef.PSD(2), **options),
    "CVXPY": lambda root, **options: convex(v >= root, v**2 <= 2, **options),
    "complex CVXPY": lambda root, **options: convex(
        v * np.diag([0, 1]) + np.array([[1, 1j * root], [-1j * root, 0]]) >> 0, v <= 2, **options
    ),
    "parameter": lambda root, **options: convex(v >= cp.Parameter(value=root), v**2 <= 2, **options),
    "bound": lambda root, **options: convex(cp.Variable(bounds=[root, None]) ** 2 <= 2, **options),
    "moments": lambda root, **options: ef.lasserre(
        0, inequalities=[x >= root, x**2 <= 2], form="moment", **options
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_rounded_root_gets_a_caveat_and_snapping_mends_it(way):
    assert ef.certify(WAYS[way](ROOT)).caveats
    snapped = ef.certify(WAYS[way](ROOT, snap=True))
    assert snapped.status == "minimal" and snapped.steps and not snapped.caveats


@pytest.mark.parametrize("way", ["SymPy", "arrays", "moments"])
def test_the_same_digits_given_as_a_fraction_get_none(way):
    certificate = ef.certify(WAYS[way](Fraction(repr(ROOT))))
    assert certificate.status == "infeasible" and not certificate.caveats


def test_single_precision_is_suspect_at_its_own_last_digits():
    assert ef.certify(WAYS["arrays"](np.float32(ROOT))).caveats


def test_a_polynomial_result_carries_its_caveat():
    p = x**2 - 2 * ROOT * x + 2
    assert repr(ef.sum_of_squares(p)).startswith("x**2 - 2.8284271247461903*x + 2 is not a sum of squares")
    assert "caveat" in repr(ef.sum_of_squares(p))
    assert repr(ef.sum_of_squares(p, snap=True)).endswith("= (x - sqrt(2))**2")
    assert ef.lower_bound(x, inequalities=[x >= ROOT, x**2 <= 2]).caveats


def test_a_polynomial_that_is_well_inside_the_cone_has_none():
    result = ef.sum_of_squares(x**2 - ROOT * x + 2)
    assert result and not result.caveats


SAMPLES = np.random.default_rng(0).normal(size=(3, 6))
COVARIANCE = np.cov(SAMPLES.T)


@pytest.mark.parametrize("assume", [False, True])
@pytest.mark.parametrize(
    "matrix", [COVARIANCE, 1e9 * COVARIANCE, COVARIANCE.astype(np.float32), COVARIANCE.round(4)]
)
def test_a_singular_covariance_is_refused_with_the_way_out(matrix, assume):
    with pytest.raises(ef.InputError, match=r"singular up to round-off.*sum_squares\(F @ x\)"):
        convex(cp.quad_form(cp.Variable(6), matrix, assume_PSD=assume) <= 1)


def test_that_way_out_gives_the_same_form():
    w, point = cp.Variable(6), np.arange(6)
    variance = cp.sum_squares((SAMPLES - SAMPLES.mean(axis=0)) @ w) / (len(SAMPLES) - 1)
    value = ef.solve(ef.model(cp.Problem(cp.Minimize(variance), [w == point]))).value
    assert float(value.upper) == pytest.approx(point @ COVARIANCE @ point)


def test_a_plainly_indefinite_form_is_not_blamed_on_round_off():
    with pytest.raises(ef.InputError, match=r"both signs, so the form is not convex$"):
        convex(cp.quad_form(cp.Variable(2), np.diag([1, -1])) <= 1)


@pytest.mark.parametrize(
    "build",
    [
        lambda f: ef.model([x >= 0], minimize=f),
        lambda f: ef.model([f >= 0]),
        lambda f: ef.model(inequalities=[Matrix([x, f - x])]),
        lambda f: ef.lasserre(x**2, inequalities=[f]),
        lambda f: ef.sum_of_squares(f * x).certificate.problem,
    ],
)
def test_an_imaginary_part_that_is_round_off_is_left_out_with_a_notice(build):
    for speck in (1e-17j * x, 1e-17j):
        mended = build(x + speck)
        assert mended == build(x) and "is real only up to round-off" in mended.source.notices[0]
    for meant in (1e-6j, I / 10**17):
        with pytest.raises(ef.InputError, match=r"is not real|must be real"):
            build(x + meant * x)
