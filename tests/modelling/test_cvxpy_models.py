"""A CVXPY problem is read as CVXPY means it, and exactly."""

from contextlib import suppress
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

import exactfra as ef
from exactfra.reduction.fra import minimal_face
from exactfra.wording import facts, values

x, M, t = cp.Variable(3, name="x"), cp.Variable((2, 3), name="M"), cp.Variable(name="t")
S, T = cp.Variable((3, 3), symmetric=True, name="S"), cp.Variable((2, 2, 3), name="T")
POINT = {
    x: np.array([3, -1, 2]),
    M: np.array([[1, -4, 2], [5, 0, -3]]),
    t: np.array(2),
    S: np.array([[4, 1, -1], [1, 3, 2], [-1, 2, 5]]),
    T: np.arange(12).reshape(2, 2, 3) ** 2,
}
for variable, value in POINT.items():
    variable.value = value
B = np.array([[2, 0, -1], [1, 3, 0]])


def read(*constraints, objective=None, **options):
    return ef.model(cp.Problem(objective or cp.Minimize(0), list(constraints)), **options)


AFFINE = [
    *(x[::-1], M[1, 1:], M[[0, 1], [2, 0]], M[B > 0], M.T, M + x, t - M, M / 4, x[:, None]),
    *(B @ x, x @ B.T, B.T @ M, M @ B.T, sp.csr_array(B) @ S, M @ sp.csc_array(B.T), B[0] @ x, M @ B[1]),
    *(B[:, 0] @ M, (2 * cp.Constant(B)) @ S, T @ B.T, B.T @ T, cp.multiply(sp.csr_array(B), M)),
    *(cp.sum(M), cp.sum(M, axis=0), cp.sum(M, axis=1, keepdims=True), cp.sum(T, axis=(0, 2)), cp.sum(t)),
    *(cp.reshape(M, (3, 2), order="F"), cp.reshape(M, (3, 2), order="C"), cp.vec(M, order="F")),
    *(cp.hstack([x, t, 7]), cp.vstack([M, B]), cp.bmat([[S, M.T], [M, np.eye(2)]])),
    *(cp.diag(x), cp.diag(x, 1), cp.diag(S), cp.diag(S, -1), cp.upper_tri(S), cp.trace(S), cp.trace(B.T @ M)),
    *(cp.kron(B, M), cp.kron(M, B), cp.convolve([1, 2], x), cp.cumsum(M, 1), cp.cumsum(M), cp.diff(x)),
    *(cp.mean(M, axis=0), cp.outer(x, [1, 2]), cp.transpose(T, (2, 0, 1)), x**1, cp.real(x)),
    *(cp.norm(np.array([3, 4])) * x, cp.max(B) * t, cp.sum_largest(B, 2) + t, cp.huber(B, 2) + M),
    *(cp.sqrt(2.25) * t, cp.inv_pos(4) * t, cp.abs(B) - M),
]
with suppress(ValueError):  # the oldest CVXPY that we allow cannot state these
    AFFINE += [cp.vstack([M, x]), cp.sum_largest(B, 2.5) + t]


@pytest.mark.parametrize("expression", AFFINE, ids=range(len(AFFINE)))
def test_an_affine_expression_has_the_value_that_cvxpy_gives_it(expression):
    problem = read(expression >= 0)
    point = {
        variable.name() + (f"[{','.join(map(str, index))}]" if index else ""): int(value)
        for variable, array in POINT.items()
        for index, value in np.ndenumerate(array)
    }
    slacks = [
        problem.c.get((0, i, i), 0)
        - sum(row.get((0, i, i), 0) * point[name] for row, name in zip(problem.A, problem.labels.rows))
        for i in range(expression.size)
    ]
    expected = expression.value.toarray() if sp.issparse(expression.value) else expression.value
    assert slacks == np.ravel(expected).tolist()


def numerical_value(problem):
    """Solve an inequality form in floating point, from its definition."""
    y, constraints = cp.Variable(len(problem.A)), []
    for block, cone in enumerate(problem.cones):
        data = np.zeros((len(problem.A) + 1, cone.size, cone.size))
        for k, row in enumerate([problem.c, *problem.A]):
            for (_, i, j), value in (item for item in row.items() if item[0][0] == block):
                data[k, i, j] = data[k, j, i] = value
        data = data.reshape(len(data), -1) if cone.is_matrix else np.diagonal(data, axis1=1, axis2=2)
        s = data[0] - data[1:].T @ y
        if cone.kind == "psd":
            constraints.append(cp.reshape(s, (cone.size, cone.size), order="C") >> 0)
        elif cone.kind == "rotated":
            constraints.append(cp.SOC(s[0] + s[1], cp.hstack([s[0] - s[1], np.sqrt(2) * s[2:]])))
        else:
            constraints.append(
                cp.SOC(s[0], s[1:]) if cone.kind == "soc" else s == 0 if cone.kind == "zero" else s >= 0
            )
    inner = cp.Problem(cp.Maximize(np.array(problem.b, float) @ y), constraints).solve(solver="CLARABEL")
    return problem.sign * inner + problem.offset


P = np.array([[2, -1, 1], [-1, 1, 0], [1, 0, 1]])
NONLINEAR = [
    *(cp.abs(M), cp.pos(x), cp.neg(x), cp.max(M, axis=0), cp.min(M, axis=1), cp.maximum(M, x, 1)),
    *(
        cp.minimum(x, t),
        cp.sum_largest(M, 2),
        cp.sum_smallest(x, 2),
        cp.huber(x, 1.5),
    ),
    *(
        cp.norm(x),
        cp.norm(M, 2, axis=0),
        cp.norm(M, "fro"),
        cp.norm(M, 1),
        cp.norm(M, "inf"),
        cp.norm(x, "inf"),
    ),
    *(cp.norm(M, 2), cp.norm(M, "nuc"), cp.lambda_max(S), cp.lambda_min(S), cp.matrix_frac(M.T, S), cp.tv(x)),
    *(
        cp.sum_squares(M),
        cp.quad_over_lin(x, t),
        cp.quad_form(x, P),
        cp.quad_form(x, -P),
        cp.square(cp.abs(x) + 1),
    ),
    *(x**2, x**4, t**3, t**1.5, t ** (4 / 3), cp.sqrt(t), t**0.3, cp.inv_pos(t), t**-2.5),
    *(cp.pnorm(x, 3), cp.pnorm(x, 1.5), cp.pnorm(M, 4), cp.pnorm(x + 2, 0.4), cp.pnorm(x + 2, -2)),
    *(cp.harmonic_mean(x + 2), cp.cummax(M, 1), cp.cummax(M), cp.dotsort(x, [2, -1]), cp.dotsort(M, B)),
    *(cp.lambda_sum_largest(S, 2), cp.lambda_sum_smallest(S, 2), cp.tr_inv(S)),
    *(cp.geo_mean(x + 2), cp.geo_mean(x + 2, [1, 5, 2])),
]
with suppress(ValueError):  # nor this
    NONLINEAR.append(cp.sum_largest(x, 1.5))


@pytest.mark.parametrize("atom", NONLINEAR, ids=range(len(NONLINEAR)))
def test_the_cones_of_an_atom_give_its_value(atom):
    weighted = cp.sum(cp.multiply(np.arange(1, atom.size + 1).reshape(atom.shape), atom))
    sense = cp.Minimize if atom.is_convex() else cp.Maximize
    problem = read(*(v == POINT[v] for v in atom.variables()), objective=sense(weighted))
    assert numerical_value(problem) == pytest.approx(weighted.value, rel=1e-5)


@pytest.mark.parametrize(
    ("exponent", "feasible"), [(2, True), (4, True), (3, False), (4 / 3, False), (-1, False)]
)
def test_only_a_power_of_two_takes_a_negative_base(exponent, feasible):
    assert minimal_face(read(t**exponent <= 9, t == -1)).status == ("minimal" if feasible else "infeasible")


def test_no_round_off_and_no_scaling_reach_the_data():
    X = cp.Variable((2, 2), PSD=True)
    problem = read(0.1 * (3 * X[0, 1]) + 0.2 * X[1, 0] / 3 + 0.1 + 0.2 == 0)
    assert problem.A[1] == {(0, 0, 0): -Fraction(11, 30), (1, 0, 1): -1}
    assert problem.c == {(0, 0, 0): Fraction(3, 10)}


def test_a_norm_bound_is_the_cone_as_written():
    assert read(cp.norm(x) <= t).cones == read(cp.SOC(t, x)).cones == (ef.SecondOrder(4),)


def test_soc_takes_a_cone_for_each_column_or_row():
    assert read(cp.SOC(x, M)).cones == (ef.SecondOrder(3),) * 3
    assert read(cp.SOC(x[:2], M, axis=1)).cones == (ef.SecondOrder(4),) * 2


@pytest.mark.parametrize(
    ("attributes", "sense", "expected"),
    [
        ({"nonneg": True}, cp.Minimize, 0),
        ({"nonpos": True}, cp.Maximize, 0),
        ({"bounds": [np.array([[1, -np.inf], [2, 3]]), None]}, cp.Minimize, 1 - 5 + 2 + 3),
        ({"bounds": [None, 0.5]}, cp.Maximize, 2),
        ({"bounds": [cp.Parameter(value=2), 4]}, cp.Minimize, 8),
        ({"symmetric": True, "bounds": [np.array([[0, 1], [2, 0]]), 9]}, cp.Minimize, 4),
        ({"diag": True}, cp.Maximize, 10),
        ({"sparsity": ([0], [1])}, cp.Maximize, 5),
        ({"PSD": True}, cp.Minimize, 0),
        ({"NSD": True}, cp.Maximize, 0),
        ({"boolean": True}, cp.Maximize, 4),
        ({"boolean": ([0, 0], [0, 1])}, cp.Maximize, 12),
        ({"integer": True}, cp.Maximize, 20),
    ],
)
def test_attributes_are_constraints(attributes, sense, expected):
    try:
        X = cp.Variable((2, 2), **attributes)
    except ValueError:
        pytest.skip(f"CVXPY {cp.__version__} cannot state this")
    problem = read(X >= -5, X <= 5, objective=sense(cp.sum(X)), relax_integers=True)
    assert numerical_value(problem) == pytest.approx(expected, abs=1e-6)
    assert problem.source.relax_integers == bool({"boolean", "integer"} & attributes.keys())


def test_a_parameter_is_read_at_its_present_value():
    p = cp.Parameter(value=0.1)
    assert ({(0, 0, 0): -Fraction(1, 100)},) == read(p * p * t >= 1).A
    p.value = 3
    assert read(p * p * t >= 1).A == ({(0, 0, 0): -9},)


def test_a_node_that_is_used_twice_is_evaluated_once():
    magnitude = cp.abs(t)
    assert len(read(magnitude + 2 * magnitude <= 1).A) == 2


def test_results_name_the_constraints_and_variables():
    certificate = minimal_face(read(x >= 0, t <= 4, x[0] + x[2] <= 0, S >> 0, S[1, 1] == 0))
    assert facts(certificate)[1:] == [
        "entry [0] of constraint 1, entry [2] of constraint 1 and constraint 3 hold with equality "
        "at every feasible point",
        "constraint 4 has rank at most 2, of 3, at every feasible point, and is 0 in row 2",
    ]
    point = values(certificate)
    assert point["x[0]"] == point[x][2] == 0 < point["x"][1] and point[t] < 4
    assert point[S][1] == [0, 0, 0] and point[S][2][0] == point["S[0,2]"]


def test_an_infeasibility_proof_names_the_owner_of_an_auxiliary_cone():
    certificate = minimal_face(read(t >= 0, cp.sum_squares(x) <= 1, x[0] >= 2))
    assert facts(certificate) == ["the proof of infeasibility uses only constraint 2 and constraint 3"]


def test_variables_with_one_name_keep_their_own_values():
    first, second = cp.Variable(name="v"), cp.Variable(name="v")
    point = values(minimal_face(read(first == 1, second == 2, cp.abs(first) <= 3)))
    assert (point[first], point[second], len(point)) == (1, 2, 2)


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (cp.exp(t) <= 1, "constraint 1: the atom exp is not supported"),
        (cp.log_det(S) >= 0, "log_det"),
        (cp.ExpCone(t, t, t), "the cone ExpCone is not supported"),
        (cp.norm(x, np.pi) <= 1, "exponent"),
        (t * t <= 1, "DCP"),
        (cp.norm(x) == 1, "DCP"),
        (M[:, :2] >> 0, r"not symmetric: entries \[0,1\] and \[1,0\] .* M\[0,1\]"),
        (cp.lambda_max(M[:, :2]) <= 1, "lambda_max is not symmetric"),
        (cp.Variable(integer=True, name="n") >= 0, "variables: n; pass relax_integers=True"),
        (cp.Parameter(name="p") * t >= 0, "parameter p has no value"),
        (cp.Parameter(name="p", nonneg=True, value=-1e-12) * cp.abs(t) <= 1, "declared sign"),
        (cp.sqrt(-2) * t >= 1, "undefined"),
        (t / cp.Constant(0) >= 1, "divides by zero"),
        (t >= np.inf, "finite"),
        (t**1.00001 <= 1, "exponent"),
        (cp.quad_form(x[:2], np.array([[1, 1], [1, 1 - 1e-13]])) <= 1, "not exactly semidefinite"),
        (cp.quad_form(x, 1e-13 * np.eye(3)) == 1, "takes it for zero"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_what_cannot_be_read_exactly_is_refused_by_name(constraint, message):
    with pytest.raises(ef.InputError, match=message):
        read(constraint)


def test_a_constraint_is_not_a_problem():
    for given in (t >= 0, [t >= 0]):
        with pytest.raises(ef.InputError, match="the whole"):
            ef.model(given)
    with pytest.raises(ef.InputError, match="the whole"):
        ef.model(minimise=t)


def test_a_matrix_may_owe_its_symmetry_to_the_equalities():
    X, A = cp.Variable((2, 2), name="X"), np.array([[-0.5, 0.3], [0, -1]])
    lyapunov = [X >> np.eye(2), A.T @ X + X @ A << 0]
    problem = read(*lyapunov, X == X.T, objective=cp.Minimize(cp.trace(X) + cp.lambda_max(X)))
    assert numerical_value(problem) == pytest.approx(3) and not problem.source.notices
    with pytest.raises(ef.InputError, match=r"constraint 3 is not symmetric.* M\[0,1\]"):
        read(*lyapunov, M[:, :2] >> 0, X == X.T)
    with pytest.raises(ef.InputError, match="constraint 1 is not symmetric"):
        read(X >> 0, X[0, 1] == X[1, 0] + 1)


def test_round_off_between_the_triangles_is_averaged_with_a_notice():
    problem = read(t * np.eye(2) >> np.array([[1, 0.1 + 0.2], [0.3, 1]]))
    assert problem.c[0, 0, 1] == -Fraction("0.30000000000000002")
    assert "constraint 1 is symmetric only up to round-off" in problem.source.notices[0]
    with pytest.raises(ef.InputError, match="not symmetric"):
        read(t * np.eye(2) >> np.array([[0, 1e-20], [0, 0]]))


def test_an_infinite_bound_constrains_nothing():
    problem = read(x <= np.array([1, np.inf, 0.1]), x >= -np.inf, t <= np.inf, cp.norm(x) <= np.inf)
    assert problem.labels.indices[0] == ("entry [0] of constraint 1", "entry [2] of constraint 1")
    assert problem.c == {(0, 0, 0): 1, (0, 1, 1): Fraction(1, 10)}


@pytest.mark.parametrize("rank", [14, 15])
def test_a_dense_quadratic_form_keeps_its_numbers_short(rank):
    factor = np.random.default_rng(0).integers(-(10**6), 10**6, (rank, 15))
    w, point = cp.Variable(15), np.arange(15) % 3
    matrix = cp.psd_wrap(cp.Constant(factor.T @ factor) / 2**40)
    problem = read(w == point, objective=cp.Minimize(cp.quad_form(w, matrix)))
    assert max(value.denominator for row in problem.A for value in row.values()) <= 2**40
    assert numerical_value(problem) == pytest.approx(point @ matrix.value @ point, rel=1e-5)
