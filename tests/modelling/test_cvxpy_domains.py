"""An atom has the domain and the value that it has in CVXPY's solvers, on both sides of every boundary."""

import inspect
import math
import warnings

import cvxpy as cp
import numpy as np
import pytest

import exactfra as ef
from exactfra.modelling.convex.atoms import NONLINEAR_ATOMS
from exactfra.modelling.convex.trees import kind

x = cp.Variable(2, name="x")
POINTS = [(2, 3), (-2, 3), (2, -1)]
MATRIX = cp.bmat([[x[0], 1], [1, x[1]]])
EXPONENTS = (2, 3, 4, 6, 1.5, 0.5, 0.25, -1, -2)
ATOMS = [
    *(cp.abs(x), cp.max(x), cp.min(x), cp.maximum(x, 1), cp.minimum(x, 1), cp.cummax(x), cp.huber(x)),
    *(cp.sum_largest(x, 1), cp.dotsort(x, [1, -2]), cp.norm1(x), cp.norm_inf(x)),
    *(cp.quad_over_lin(x[0], x[1]), cp.quad_form(x, np.array([[2, 1], [1, 1]])), cp.inv_prod(x)),
    *(cp.geo_mean(x), cp.geo_mean(x, [1, 2]), cp.geo_mean(x[:1]), cp.harmonic_mean(x)),
    *(cp.pnorm(x, p) for p in (2, 3, 1.5, 0.5, -1)),
    *(cp.power(x[0], p) for p in EXPONENTS),
    *(cp.power(cp.abs(x[1]) - 2, 3), cp.sqrt(cp.min(x))),
    *(cp.lambda_max(MATRIX), cp.lambda_sum_largest(MATRIX, 1), cp.sigma_max(MATRIX), cp.normNuc(MATRIX)),
    *(cp.tr_inv(MATRIX), cp.matrix_frac(np.array([1, 2]), MATRIX)),
]
HAS_POWER_CONES = "approx" in inspect.signature(cp.power).parameters
if HAS_POWER_CONES:
    ATOMS += [cp.power(x[0], p, approx=False) for p in EXPONENTS]
    ATOMS += [cp.pnorm(x, p, approx=False) for p in (3, 0.5, -1)]
    ATOMS += [cp.geo_mean(x, [1, 2], approx=False), cp.power(cp.abs(x[1]) - 2, 6, approx=False)]


def test_every_nonlinear_atom_is_among_them():
    def kinds(node):
        return {kind(node)}.union(*map(kinds, node.args))

    assert set().union(*map(kinds, ATOMS)) >= NONLINEAR_ATOMS.keys()


@pytest.mark.parametrize("atom", ATOMS, ids=range(len(ATOMS)))
def test_an_atom_agrees_with_the_solver_inside_and_outside_its_domain(atom):
    for point in POINTS:
        model = cp.Problem(cp.Minimize(cp.sum(atom if atom.is_convex() else -atom)), [x == point])
        certificate = ef.solve(ef.model(model), digits=6)
        x.value = None  # CVXPY would evaluate the atom at the last point
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model.solve(solver="CLARABEL")
        proved = math.inf if certificate.status == "infeasible" else float(certificate.value.upper)
        assert proved == pytest.approx(model.solution.opt_val, rel=1e-4, abs=1e-5), point


def test_a_power_that_bounds_its_base_says_so():
    (notice,) = ef.model(cp.Problem(cp.Minimize(x[0] ** 6))).source.notices
    assert "defined only for a base ≥ 0" in notice
    assert not ef.model(cp.Problem(cp.Minimize(x[0] ** 4))).source.notices
