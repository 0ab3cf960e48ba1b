"""Relations between SymPy matrices are read as they were meant, or the slip is pointed out."""

import cvxpy as cp
import pytest
from sympy import Eq, Matrix, eye, zeros
from sympy.abc import x, y, z

import exactfra as ef

P, A = Matrix([[x, y], [y, z]]), Matrix([[0, 1], [-1, -1]])
LYAPUNOV = A.T * P + P * A + 2 * eye(2)


@pytest.mark.parametrize("slip", [Eq(LYAPUNOV, 0), Eq(P[:, 0], Matrix([[3, 1]])), Eq(P[:1, :1], 3)])
def test_an_equation_that_sympy_has_made_false_is_pointed_out(slip):
    with pytest.warns(UserWarning, match="SymPy has made it False") as warned:
        problems = ef.model([P, slip]), ef.model(P, equalities=slip)
        bound = ef.lower_bound(x, equalities=[slip])
        ef.lasserre(x, inequalities=[slip])
    assert [warning.filename for warning in warned] == [__file__] * 4
    for certificate in map(ef.certify, problems):
        assert certificate.status == "infeasible"
        for said in (str(certificate), ef.explain(certificate)):
            assert "SymPy has made it False, as it does with Eq(M, 0)" in " ".join(said.split())
    assert "SymPy has made it False" in repr(bound)


def test_a_matrix_of_zeros_gives_the_lyapunov_equation():
    for problem in (ef.model([P, Eq(LYAPUNOV, zeros(*LYAPUNOV.shape))]), ef.model(P, equalities=LYAPUNOV)):
        assert ef.certify(problem).values() == {"x": 3, "y": 1, "z": 2}


def test_an_equation_between_matrices_constrains_a_polynomial():
    result = ef.lower_bound(x + y, equalities=Eq(Matrix([x**2, y]), Matrix([1, 3])))
    assert result.bound == 2


def test_a_symmetric_matrix_that_counts_by_entries_is_pointed_out():
    result = ef.lower_bound(x, inequalities=Matrix([[1, x], [x, 1]]))
    assert result.bound == 0 and "not as semidefinite" in repr(result)
    assert "not as semidefinite" in " ".join(ef.explain(result).split())
    assert "note" not in repr(ef.lower_bound(x, inequalities=Matrix([x, 1 - x])))


def test_a_list_of_cvxpy_constraints_is_told_from_sympy():
    with pytest.raises(ef.InputError, match=r"constraint 1 is from CVXPY; pass the whole cvxpy\.Problem"):
        ef.model([cp.Variable((2, 2), symmetric=True) >> 0])
