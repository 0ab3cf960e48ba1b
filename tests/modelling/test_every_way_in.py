"""One problem has one status and one rank, however it is given."""

import cvxpy as cp
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfra as ef
from exactfra.wording import facts, values


def planted(seed, order, feasible):
    """c − y₁A₁ − y₂A₂ ⪰ 0 with a zero diagonal entry, hidden by a change of basis.

    y = 0 gives rank order − 1. With a 1 beside the zero, whatever y is, nothing is feasible.
    """
    random = np.random.default_rng(seed)
    c, A = np.diag([0] + [1] * (order - 1)), random.integers(-2, 3, (2, order, order))
    A = A + A.transpose(0, 2, 1)
    A[:, 0, :2] = A[:, :2, 0] = 0
    c[0, 1] = c[1, 0] = not feasible
    basis = np.eye(order, dtype=int) + np.tril(random.integers(-1, 2, (order, order)), -1)
    return basis @ A @ basis.T, basis @ c @ basis.T


def outcome(problem):
    certificate = ef.certify(problem)
    return certificate.status, certificate.rank if certificate.status == "minimal" else None


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(2, 4), st.booleans())
def test_an_sdp_is_the_same_through_every_reader(tmp_path_factory, seed, order, feasible):
    A, c = planted(seed, order, feasible)
    u, v, y = *sympy.symbols("u v"), cp.Variable(2)
    arrays = ef.model(A=A / 10, c=c / 10, form="inequality")
    symbolic = ef.model(
        (sympy.Matrix(c) - u * sympy.Matrix(A[0]) - v * sympy.Matrix(A[1])) / 10, variables=[u, v]
    )
    convex = ef.model(cp.Problem(cp.Maximize(0), [0.1 * (c - y[0] * A[0] - y[1] * A[1]) >> 0]))
    assert (arrays.A, arrays.c) == (symbolic.A, symbolic.c) == (convex.A, convex.c)

    problems, folder = [arrays, symbolic, convex], tmp_path_factory.mktemp("files")
    for suffix in ("dat-s", "mat", "cbf", "json"):
        ef.write(convex, folder / f"problem.{suffix}")
        problems.append(ef.read(folder / f"problem.{suffix}"))
    assert set(map(outcome, problems)) == {("minimal", order - 1) if feasible else ("infeasible", None)}


@pytest.mark.parametrize("suffix", ["mps", "cbf", "json", "mat", "dat-s"])
def test_an_lp_is_the_same_through_every_reader(tmp_path, suffix):
    x = cp.Variable(3, name="x")
    problem = ef.model(cp.Problem(cp.Minimize(x[2]), [x >= 0, x[0] + x[1] <= 0, x[2] <= 0.5]))
    ef.write(problem, tmp_path / f"problem.{suffix}")
    read = ef.read(tmp_path / f"problem.{suffix}")
    assert outcome(problem) == outcome(read) == ("minimal", 2)


def test_an_mps_file_is_answered_in_its_own_names(tmp_path):
    path = tmp_path / "blend.mps"
    path.write_text(
        "NAME blend\nROWS\n N COST\n L CAP\n G NEED\nCOLUMNS\n OIL COST 1 CAP 1\n OIL NEED 1\n"
        "RHS\n RHS CAP 4 NEED 4\nENDATA\n"
    )
    certificate = ef.certify(ef.read(path))
    assert facts(certificate) == [
        "the only feasible point has OIL = 4",
        "row CAP and row NEED hold with equality at every feasible point",
    ]
    assert values(certificate) == {"OIL": 4}
