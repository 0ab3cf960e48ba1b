"""A complex model is read as it is written, and answered in complex numbers."""

from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import sympy
from sympy import Eq, I, Matrix
from sympy.abc import a, b, t

import exactfra as ef

z, Z = cp.Variable(2, complex=True, name="z"), cp.Variable((2, 2), complex=True, name="Z")
H, R = cp.Variable((2, 2), hermitian=True, name="H"), cp.Variable((4, 4), hermitian=True, name="R")
r, w = cp.Variable(2, name="r"), cp.Variable(2, imag=True, name="w")
POSITIVE = np.array([[2, 1 - 1j], [1 + 1j, 3]])


def gaussian_integers(generator, shape):
    return generator.integers(-3, 4, shape) + 1j * generator.integers(-3, 4, shape)


def hermitian(generator, order):
    half = gaussian_integers(generator, (order, order))
    return half + half.conj().T


def read(*constraints, objective=None):
    return ef.model(cp.Problem(objective or cp.Minimize(0), list(constraints)))


def random_point(generator):
    return {
        z: gaussian_integers(generator, 2),
        Z: gaussian_integers(generator, (2, 2)),
        H: hermitian(generator, 2),
        R: hermitian(generator, 4),
        r: generator.integers(-3, 4, 2),
        w: 1j * generator.integers(1, 4, 2),
    }


C = np.array([[1 + 2j, -1j], [3, 2 - 1j]])
AFFINE = [
    *(z, w, H, Z.H, Z.T, H.T, z.H, cp.conj(Z), cp.real(Z), cp.imag(H), cp.imag(w), 1j * r, Z / (1 + 1j)),
    *(C @ z, z @ C, C @ Z @ C.conj().T, Z.H @ C, C @ r, cp.multiply(C, H), cp.trace(C @ H), cp.trace(Z)),
    *(cp.kron(C, Z), cp.kron(H, C), cp.diag(Z), cp.diag(z), cp.upper_tri(R), cp.sum(Z, axis=0)),
    *(cp.partial_trace(R, (2, 2), 0), cp.partial_trace(R, (2, 2), 1), cp.vec(Z, order="F")),
    *(cp.partial_transpose(R, (2, 2), 0), cp.partial_transpose(R, (2, 2), 1), cp.cumsum(Z, 1)),
    *(cp.bmat([[H, Z], [Z.H, C]]), cp.hstack([z, r, w]), cp.convolve(C[0], z), cp.outer(z, C[0])),
    *(cp.vdot(C, Z), cp.vdot(z, C[0]), cp.hermitian_wrap(C @ H @ C.conj().T)),
]


@pytest.mark.parametrize("expression", AFFINE, ids=range(len(AFFINE)))
def test_an_affine_expression_has_the_value_that_cvxpy_gives_it(expression):
    point, result = random_point(np.random.default_rng(0)), cp.Variable(expression.shape, complex=True)
    for variable, value in point.items():
        variable.value = value
    problem = read(result == expression, *(v == point[v] for v in expression.variables()))
    found = np.array(ef.certify(problem).values()[result], complex)
    assert np.array_equal(found, np.reshape(expression.value, expression.shape))


#: Each gives a convex function of random data.
CONVEX = {
    "abs": lambda g: cp.sum(cp.abs(z - gaussian_integers(g, 2))),
    "abs of imaginary": lambda g: cp.sum(cp.abs(w - 1j * g.integers(-3, 4, 2))),
    "norm 1": lambda g: cp.norm1(gaussian_integers(g, (3, 2)) @ z - 1),
    "norm 2": lambda g: cp.norm(gaussian_integers(g, (3, 2)) @ z - 1j),
    "norm 3": lambda g: cp.pnorm(z - gaussian_integers(g, 2), 3),
    "norm inf": lambda g: cp.norm_inf(z - gaussian_integers(g, 2)),
    "norm by columns": lambda g: cp.sum(cp.norm(Z - gaussian_integers(g, (2, 2)), 2, axis=0)),
    "matrix norm 1": lambda g: cp.norm(Z - gaussian_integers(g, (2, 2)), 1),
    "frobenius": lambda g: cp.norm(H - gaussian_integers(g, (2, 2)), "fro"),
    "nuclear": lambda g: cp.normNuc(cp.vstack([z[None, :], gaussian_integers(g, (2, 2))])),
    "sigma_max": lambda g: cp.sigma_max(Z @ gaussian_integers(g, (2, 3)) - 1j),
    "lambda_max": lambda g: cp.lambda_max(H + hermitian(g, 2)),
    "lambda_min": lambda g: -cp.lambda_min(H + hermitian(g, 2)),
    "lambda_sum_largest": lambda g: cp.lambda_sum_largest(cp.kron(np.eye(2), H) + hermitian(g, 4), 2),
    "lambda_sum_smallest": lambda g: -cp.lambda_sum_smallest(cp.kron(H, np.eye(2)) + hermitian(g, 4), 3),
    "sum_squares": lambda g: cp.sum_squares(z - gaussian_integers(g, 2)),
    "quad_over_lin": lambda g: cp.quad_over_lin(z - gaussian_integers(g, 2), r[0] + 2),
    "quad_form": lambda g: cp.real(cp.quad_form(z - gaussian_integers(g, 2), POSITIVE)),
    "quad_form of real": lambda g: cp.real(cp.quad_form(r - g.integers(-3, 4, 2), POSITIVE)),
    "matrix_frac": lambda g: cp.matrix_frac(z - gaussian_integers(g, 2), H + 2 * POSITIVE),
    "partial_trace": lambda g: cp.lambda_max(cp.partial_trace(R, (2, 2), 1) + hermitian(g, 2)),
    "partial_transpose": lambda g: cp.lambda_max(cp.partial_transpose(R, (2, 2), 0) + hermitian(g, 4)),
    "parts": lambda g: cp.max(cp.real(Z.H @ gaussian_integers(g, (2, 2))) + cp.imag(cp.conj(Z))),
}


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate", "ignore:k >= N")
@pytest.mark.parametrize("name", CONVEX)
def test_the_proved_bounds_enclose_the_value_that_a_solver_gets(name):
    generator = np.random.default_rng(list(name.encode()))
    function, balls = CONVEX[name](generator), []
    for variable in function.variables():
        function += cp.real(cp.sum(cp.multiply(gaussian_integers(generator, variable.shape), variable))) / 4
        balls.append(cp.norm(cp.vec(variable, order="F")) <= 1)
    model = cp.Problem(cp.Minimize(function), balls)
    value = ef.solve(ef.model(model), digits=6).value
    expected = model.solve(solver="CLARABEL").real
    tolerance = 1e-5 * (1 + abs(expected))
    assert expected - 2 * tolerance <= value.lower <= expected + tolerance
    assert expected - tolerance <= value.upper <= expected + 2 * tolerance


def test_the_trace_of_an_inverse_takes_a_hermitian_matrix():
    value = ef.solve(read(H == POSITIVE, objective=cp.Minimize(cp.tr_inv(H)))).value
    assert value.exact == Fraction(5, 4)


def test_a_cone_constraint_measures_both_parts():
    assert ef.solve(read(cp.SOC(r[0], z), z == [3j, 4], objective=cp.Minimize(r[0]))).value.exact == 5


def test_a_pure_state_has_complex_rank_one_and_comes_back_complex():
    pure = np.array([[1, -1j], [1j, 1]]) / 2
    certificate = ef.certify(read(H >> 0, cp.trace(H) == 1, cp.trace(pure @ H) == 1))
    assert certificate.problem.cones[-1] == ef.Hermitian(2) and certificate.face.ranks[-1] == 1
    assert Matrix(certificate.values()[H]) == Matrix([[1, -I], [I, 1]]) / 2


def test_an_optimal_point_is_complex_and_exact():
    objective = cp.Maximize(cp.real((1 - 1j) * z[0]))
    certificate = ef.solve(read(cp.norm(z) <= 1, objective=objective), exact=True)
    assert sympy.sympify(certificate.value.exact) == sympy.sqrt(2)
    assert sympy.expand(certificate.values()[z][0] - (1 + I) / sympy.sqrt(2)) == 0


def test_a_sympy_matrix_with_i_is_a_hermitian_block():
    problem = ef.model([Matrix([[1, a + I * b], [a - I * b, 1]]), Eq(b, 1)])
    certificate = ef.certify(problem)
    assert problem.cones[-1] == ef.Hermitian(2)
    assert certificate.equations() == [Eq(a, 0), Eq(b, 1)]


def test_complex_arrays_imply_a_hermitian_block():
    problem = ef.model(A=[np.eye(2)], b=[1], c=np.array([[0, -1j], [1j, 0]]))
    assert problem.cones == (ef.Hermitian(2),) and ef.solve(problem).value.exact == -1


@pytest.mark.parametrize(
    ("build", "entry"),
    [
        (lambda: read(Z >> 0), r"entry \[0,0\] differs from its conjugate"),
        (lambda: read(H >> np.array([[0, 1j], [1j, 0]])), r"entry \[0,1\] and the conjugate of \[1,0\]"),
        (lambda: read(cp.lambda_max(H + 1j * np.diag([0, 1])) <= 1), r"entry \[1,1\]"),
        (lambda: ef.model(Matrix([[1, I * t], [I * t, 1]])), r"entry \[0,1\] and the conjugate of \[1,0\]"),
        (lambda: ef.model(A=[[[1, 1j], [1j, 1]]], b=[1]), r"entry \[0,1\] and the conjugate of \[1,0\]"),
    ],
)
def test_a_matrix_that_is_not_hermitian_is_refused_with_the_entry(build, entry):
    with pytest.raises(ef.InputError, match=f"not Hermitian: {entry}"):
        build()


def test_a_matrix_may_be_hermitian_by_the_equalities():
    assert ef.certify(read(Z >> 0, Z == Z.H)).face.ranks[-1] == 2


def test_a_complex_objective_is_refused():
    with pytest.raises(ef.InputError, match="the objective is not real"):
        ef.model(t >= 0, minimize=I * t)


def test_round_off_in_a_hermitian_constant_makes_no_equation():
    unitary = np.linalg.qr(gaussian_integers(np.random.default_rng(0), (4, 4)))[0]
    state = unitary @ np.diag([0.1, 0.2, 0.3, 0.4]) @ unitary.conj().T
    assert not np.array_equal(state, state.conj().T)
    problem = read(R >> 0, state == R)
    assert any("Hermitian only up to round-off" in notice for notice in problem.source.notices)
    assert ef.certify(problem).status == "minimal"


def rounded_state(seed):
    """It has the eigenvalues 0.1, 0.2, 0.3 and 0.4, and its mirror entries differ in their last digit."""
    unitary = np.linalg.qr(gaussian_integers(np.random.default_rng(seed), (4, 4)))[0]
    state = unitary @ np.diag([0.1, 0.2, 0.3, 0.4]) @ unitary.conj().T
    return state + np.triu(np.full((4, 4), 1e-16))


def test_round_off_in_many_constants_gets_one_notice():
    problem = read(*(cp.real(cp.trace(rounded_state(seed) @ R)) <= 1 for seed in range(6)))
    (notice,) = problem.source.notices
    assert "a constant in constraint 3 and 3 more are Hermitian only up to round-off" in notice


def test_arrays_may_be_hermitian_and_real_up_to_round_off():
    problem = ef.model(A=[np.eye(4)], b=[1 + 1e-17j], c=rounded_state(0))
    assert [notice.partition(" only")[0] for notice in problem.source.notices] == [
        "b is real",
        "block 1 of c is Hermitian",
    ]
    assert float(ef.solve(problem).value.lower) == pytest.approx(0.1)


def test_round_off_in_an_equation_of_sympy_makes_no_equation():
    matrix = Matrix([[t, a + I * b], [a - I * b, 1 - t]])
    state = Matrix([[0.5, 0.1 + 0.2 + 0.1j], [0.3 - 0.1j, 0.5]])
    assert ef.certify(ef.model([matrix, Eq(matrix, state)])).rank == 2
    assert ef.certify(ef.model(matrix, equalities=[t - (0.3 + 1e-17j)])).rank == 2


def test_a_tiny_number_that_is_given_exactly_is_no_round_off():
    tiny = sympy.Rational(1, 10**20)
    assert ef.certify(ef.model(equalities=[t - 1 - I * tiny])).status == "infeasible"
    with pytest.raises(ef.InputError, match="not symmetric"):
        ef.model(A=[[[1, 1 + tiny], [1, 1]]], b=[1])
