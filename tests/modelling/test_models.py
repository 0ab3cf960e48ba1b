"""Arrays and SymPy models give the problem that they spell out."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp
import sympy
from sympy import Eq, Matrix
from sympy.abc import x, y, z

import exactfra as ef

CONES = [ef.Nonnegative(2), ef.PSD(2)]
THIRD, TENTH = Fraction(1, 3), Fraction(1, 10)
ROWS = [{(0, 0, 0): TENTH, (1, 0, 1): THIRD}, {(1, 1, 1): 2}]
FLAT = np.array([[0.1, 0, 0, 1 / 3, 1 / 3, 0], [0, 0, 0, 0, 0, 2]])


@pytest.mark.parametrize(
    "A",
    [
        FLAT,
        FLAT.tolist(),
        FLAT.astype(np.float32),
        FLAT.astype(object),
        Matrix(FLAT),
        list(FLAT),
        sp.csr_array(FLAT),
        sp.lil_matrix(FLAT),
        sp.dok_array(FLAT),
        [sp.csr_matrix(row) for row in FLAT],
        [[[Decimal("0.1"), 0], [[0, "1/3"], [THIRD, 0]]], [0, sp.diags_array([0.0, 2.0])]],
        [[np.array([[0.1], [0]]), Matrix([[0, 1], [1, 0]]) / 3], [[0, 0], np.diag([0, 2])]],
        [{(0, 0, 0): 0.1, (1, 0, 1): "1/3"}, {(1, 1, 1): np.int8(2)}],
    ],
    ids=lambda A: type(A).__name__,
)
def test_every_kind_of_array_gives_the_same_problem(A):
    assert ef.model(A=A, b=np.array([[1], [0]]), cones=CONES) == ef.Problem(CONES, ROWS, [1, 0])


def test_square_matrices_imply_one_psd_block():
    expected = ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 1, 1): 1}], [0], {(0, 0, 1): 1}, "inequality")
    assert ef.model(A=np.eye(2)[None], c=[[0, 1], [1, 0]], form="inequality") == expected


def test_repeated_sparse_entries_add_without_round_off():
    A = sp.coo_array(([0.1, 0.2], ([0, 0], [0, 0])))
    assert ({(0, 0, 0): Fraction(3, 10)},) == ef.model(A=A, b=1, cones=ef.Free(1)).A


def test_round_off_is_noticed_and_snapped_only_on_request():
    data = {"A": [[1, 0.1 + 0.2]], "b": [1], "cones": ef.Nonnegative(2)}
    stored, snapped = ef.model(**data), ef.model(**data, snap=True)
    assert stored.A[0][0, 1, 1] != Fraction(3, 10) and "round-off" in stored.source.notices[0]
    assert snapped.A[0][0, 1, 1] == Fraction(3, 10) and snapped.source.snap.moved == 1


def test_a_sympy_model_is_the_inequality_form_in_its_symbols():
    problem = ef.model([Matrix([[x, 0.1], [0.1, y / 3]]), x <= 2, Eq(x, y + 1)], minimise=x + 7)
    assert problem == ef.Problem(
        [ef.Zero(1), ef.Nonnegative(1), ef.PSD(2)],
        [{(0, 0, 0): -1, (1, 0, 0): 1, (2, 0, 0): -1}, {(0, 0, 0): 1, (2, 1, 1): -THIRD}],
        [-1, 0],
        {(0, 0, 0): -1, (1, 0, 0): 2, (2, 0, 1): TENTH},
        "inequality",
        sign=-1,
        offset=7,
    )
    assert problem.minimises and problem.source.side == "primal" and problem.labels.rows == ("x", "y")
    beside = ef.model(
        [[x, "1/10"], [TENTH, y / 3]], inequalities=2 - x, equalities=[x - y - 1], minimise=x + 7
    )
    assert beside == problem


def test_a_matrix_among_the_relations_counts_entry_by_entry():
    vectors = ef.model(equalities=Eq(Matrix([x, y]), Matrix([1, z])), inequalities=Matrix([x, z]), maximise=z)
    assert vectors == ef.model([Eq(x, 1), Eq(y, z), x >= 0, z >= 0], maximise=z)
    assert vectors.labels.indices[1] == ("entry [0] of inequality 1", "entry [1] of inequality 1")


def test_a_relation_that_sympy_has_decided_keeps_its_truth():
    with pytest.warns(UserWarning, match="never holds"):
        assert ef.model([Eq(x + 1, x), x >= 0]).c == {(0, 0, 0): -1}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no model"),
        (
            {"constraints": Matrix([[1, x * y], [x * y, 1]])},
            r"entry \[0,1\] of constraint 1 .* nonlinear term x\*y",
        ),
        ({"constraints": Matrix([[sympy.E * x]])}, r"\[0,0\] of constraint 1: 'E' is not an algebraic"),
        ({"constraints": Matrix([[1, x], [y, 1]])}, "constraint 1 is not symmetric"),
        ({"constraints": Matrix([x, y])}, "square"),
        ({"constraints": [[x, 1], [1]]}, "differ in length"),
        ({"constraints": sympy.MatrixSymbol("X", x, x)}, "MatrixSymbol a fixed size"),
        ({"minimise": sympy.Trace(sympy.MatrixSymbol("X", x, x))}, "fixed size"),
        ({"minimise": sympy.MatrixSymbol("X", 2, 2)[x, 0]}, "numbers as indices"),
        ({"constraints": [x + 1]}, "a SymPy matrix or a relation"),
        ({"constraints": [x >= 0, x == 1]}, "constraint 2 is False"),
        ({"constraints": [sympy.Ne(x, 1)]}, "closed"),
        ({"constraints": [x >= 0], "minimise": abs(x)}, "the objective has the nonlinear term"),
        ({"minimise": x, "maximise": x}, "does not go with"),
        ({"constraints": [x >= 0], "b": [1]}, "b= does not go with"),
        ({"A": [[[1, 2], [3, 1]]]}, r"block 1 of A\[0\] is not symmetric"),
        ({"A": [[1, 2]]}, "say what the cone is"),
        ({"A": [[1, 2]], "cones": ["exp"]}, "supported cones"),
        ({"A": [[1, 2]], "cones": ef.Free(3)}, "a vector of length 3"),
        ({"A": [[1, 2, 3]], "cones": CONES}, "a list of 2 blocks"),
        ({"A": np.ones(3), "cones": ef.Free(3)}, "must be a matrix"),
        ({"A": [[1]], "b": [1, 2], "cones": ef.Free(1)}, "b has shape"),
        ({"A": [[[1, 0], [0]]]}, "has shape"),
        ({"A": np.array([[1, np.nan]]), "cones": ef.Free(2)}, r"A\[0,1\].* finite"),
        ({"A": np.array([[1j]]), "cones": ef.Free(1)}, "complex"),
        ({"A": [[sympy.pi]], "cones": ef.Free(1)}, "not an algebraic number"),
        ({"A": [[x]], "cones": ef.Free(1)}, "not a number"),
        ({"A": [[None]], "cones": ef.Free(1)}, "'None' is not a number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ef.InputError, match=message):
        ef.model(**arguments)


def test_a_declared_sign_is_a_constraint_of_the_model():
    p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", nonpositive=True)
    problem = ef.model([p >= -1, x >= p - n], minimise=x)
    assert ef.solve(problem).value.lower == 0 and "n ≤ 0, p ≥ 0" in problem.source.notices[0]


def test_the_entries_of_a_matrix_symbol_are_variables():
    X, A = sympy.MatrixSymbol("X", 2, 2), Matrix([[-1, 0.5], [0, -2]])
    constraints = [X - sympy.eye(2), -A.T * X - X * A, Eq(X, X.T)]
    certificate = ef.solve(ef.model(constraints, minimise=sympy.trace(X), variables=X))
    assert certificate.value.lower == 2 and certificate.values()[X] == [[1, 0], [0, 1]]


def test_a_relation_that_is_always_true_is_not_reported_as_tight():
    p = sympy.Symbol("p", nonnegative=True)
    assert ef.certify(ef.model([p >= 0, x <= sympy.oo, x >= p], inequalities=[p >= -1])).facts() == []
    assert ef.lasserre(p, inequalities=[p >= 0]).cones == (ef.PSD(2), ef.PSD(1))
