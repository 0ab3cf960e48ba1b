"""What would be misread is refused, with the cause and the way out."""

import cvxpy as cp
import pytest
import sympy
from sympy import Eq, Matrix
from sympy.abc import x
from sympy.physics.paulialgebra import Pauli
from sympy.physics.quantum import HermitianOperator

import exactfra as ef

A, B = sympy.symbols("A B", commutative=False)
OPERATORS = [A * B * B * A, sympy.Abs(A), Pauli(1), HermitianOperator("H") ** 2]
WAYS = [
    ef.sum_of_squares,
    ef.lower_bound,
    ef.lasserre,
    lambda value: ef.lower_bound(x, inequalities=[value]),
    lambda value: ef.lasserre(x, equalities=[Eq(value, 1, evaluate=False)]),
    lambda value: ef.model(Matrix([[1, value], [value, 1]])),
    lambda value: ef.model(x >= 0, minimize=value),
    lambda value: ef.model(equalities=[value]),
    lambda value: ef.model(A=[[[value]]], b=[1]),
]


@pytest.mark.parametrize("way", WAYS, ids=range(len(WAYS)))
@pytest.mark.parametrize("operator", OPERATORS, ids=str)
def test_a_symbol_that_does_not_commute_is_refused(way, operator):
    with pytest.raises(ef.InputError, match="does not commute"):
        way(operator)


def test_it_is_refused_also_as_an_unused_variable():
    with pytest.raises(ef.InputError, match="does not commute"):
        ef.sum_of_squares(x**2, variables=[x, A])


v, p = cp.Variable(2), cp.Variable(2, pos=True)


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        (cp.exp(v[0]), "the atom exp .* exponential cone.* leave it out of the objective"),
        (-cp.log(v[0]), "the atom log .* same maximisers as geo_mean"),
        (-cp.log_det(cp.diag(v)), r"the atom log_det .* geo_mean\(diag\(L\)\)"),
        (cp.log_sum_exp(v), "exponential cone"),
        (p[0] * p[1] + p[0] / p[1], "geometric program"),
        (cp.ceil(v[0]), "only quasiconvex"),
        (v[0] * cp.exp(1), "put a number in its place"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_model_beyond_our_cones_is_told_why(objective, message):
    with pytest.raises(ef.InputError, match=f"^the objective: .*{message}"):
        ef.model(cp.Problem(cp.Minimize(objective)))


def test_a_picos_problem_is_sent_to_a_file():
    problem = type("Problem", (), {"__module__": "picos.modeling.problem"})()
    with pytest.raises(ef.InputError, match=r"PICOS.*\.dat-s"):
        ef.model(problem)
    with pytest.raises(ef.InputError, match="not a PICOS object"):
        ef.certify(problem)


def test_an_objective_has_either_spelling_but_only_one():
    assert ef.model(x <= 2, maximize=x) == ef.model(x <= 2, maximise=x) != ef.model(x <= 2, minimize=x)
    assert ef.model(x <= 2, minimize=x) == ef.model(x <= 2, minimise=x)
    with pytest.raises(ef.InputError, match="leave one of the two out"):
        ef.model(x <= 2, minimize=x, maximize=x)
