"""`equations()` cuts out the affine hull of the feasible set, in the user's variables."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Matrix
from sympy.abc import x, y, z

import exactfra as ef
from exactfra import examples
from exactfra.wording import equations, summary

CORRELATIONS = [Matrix([[1, x, y], [x, 1, z], [y, z, 1]]), Eq(x, 1)]
COUNT = 4


@dataclass(frozen=True)
class Planted:
    """In the coordinates u = mixing · (v − centre), the feasible set spans u₀ = … = u_(hidden − 1) = 0."""

    mixing: Matrix
    centre: Matrix
    hidden: int
    congruence: Matrix
    stated: bool

    def matrix(self, u):
        """[[1, u₀], [u₀, 0]] forces u₀ = 0, and each further row forces its coordinate in the same way."""
        first = [1, *(u[k] for k in range(self.hidden))]
        return [first] + [[entry] + [0] * self.hidden for entry in first[1:]]

    def is_hull(self, found, unknowns):
        fixed = [*range(self.hidden), *[COUNT - 1] * self.stated]
        planted = (self.mixing * (Matrix(unknowns) - self.centre))[fixed, :]
        return sympy.linsolve(found, unknowns) == sympy.linsolve(list(planted), unknowns)


def unimodular(draw, order):
    lower, upper = (
        Matrix(order, order, lambda i, j: draw(st.integers(-2, 2)) if i > j else int(i == j))
        for _ in range(2)
    )
    return lower * upper.T


@st.composite
def planted(draw):
    hidden = draw(st.integers(1, COUNT - 1))
    centre = Matrix([draw(st.integers(-3, 3)) for _ in range(COUNT)])
    return Planted(unimodular(draw, COUNT), centre, hidden, unimodular(draw, hidden + 1), draw(st.booleans()))


@settings(max_examples=15)
@given(planted())
def test_a_sympy_model_gives_the_planted_hull(case):
    unknowns = sympy.symbols(f"v:{COUNT}")
    u = case.mixing * (Matrix(unknowns) - case.centre)
    matrix = (case.congruence.T * Matrix(case.matrix(u)) * case.congruence).expand()
    model = ef.model([matrix, u[-1] <= 1, *[Eq(u[-1], 0)] * case.stated], variables=unknowns)
    assert case.is_hull(equations(ef.certify(model)), unknowns)


@settings(max_examples=15)
@given(planted())
def test_a_cvxpy_model_gives_the_planted_hull_without_its_auxiliary_variables(case):
    cp = pytest.importorskip("cvxpy")
    v = cp.Variable(COUNT, name="v")
    u = np.array(case.mixing, float) @ (v - np.array(case.centre, float).ravel())
    congruence = np.array(case.congruence, float)
    rules = [congruence.T @ cp.bmat(case.matrix(u)) @ congruence >> 0, cp.norm1(u) <= 1]
    rules += [cp.abs(u[-1]) <= 0] * case.stated
    found = equations(ef.certify(ef.model(cp.Problem(cp.Minimize(0), rules))))
    assert case.is_hull(found, [sympy.Symbol(f"v[{k}]") for k in range(COUNT)])


def test_the_hidden_equation_leads_also_after_loading(tmp_path):
    certificate = ef.certify(ef.model(CORRELATIONS))
    for proof in (certificate, ef.load(certificate.save(tmp_path / "proof.json"))):
        assert equations(proof) == [Eq(x, 1), Eq(y, z)]
        assert proof.facts() == [
            "y = z at every feasible point",
            "constraint 1 has rank at most 2, of 3, at every feasible point, with (1, −1, 0) in its kernel",
        ]
    assert "y = z" in summary(certificate)


def test_given_symbols_stand_for_the_unknowns_of_their_names(tmp_path):
    t = sympy.Symbol("t", real=True)
    loaded = ef.load(ef.certify(ef.model([t >= 1, t <= 1])).save(tmp_path / "proof.json"))
    assert equations(loaded, [t]) == [Eq(t, 1)]
    with pytest.raises(ef.InputError, match="SymPy symbols"):
        equations(loaded, ["t"])


def test_arrays_get_their_equations_by_position():
    certificate = ef.certify(examples.duality_gap())
    found = {str(equation.lhs): equation.rhs for equation in equations(certificate)}
    assert found == {"X[0,1]": 0, "X[1,1]": 0, "X[1,2]": 0, "X[2,2]": 1}
    assert certificate.values()["X[2,2]"] == 1
    assert certificate.facts()[0] == "X₃₃ = 1 at every feasible point"


def test_the_hull_of_a_sum_with_rays_is_that_of_the_sum():
    """x₁ = 0 leaves the second-order cone nothing, and the ray still moves x₂."""
    cone = ef.SecondOrder(3, rays=({(1, 1): 1},))
    found = equations(ef.certify(ef.Problem([cone], [{(0, 0, 0): 1}], [0])))
    assert [str(equation) for equation in found] == ["Eq(x[0], 0)", "Eq(x[2], 0)"]


def test_no_point_satisfies_the_equations_of_an_infeasible_problem():
    (equation,) = equations(ef.certify(examples.weakly_infeasible()))
    assert equation.doit() is sympy.false


def test_nothing_is_said_of_a_certificate_that_the_checker_rejects():
    forged = replace(ef.certify(ef.model(CORRELATIONS)), problem=ef.model([CORRELATIONS[0], Eq(x, 0)]))
    for ask in (forged.facts, forged.values, lambda: equations(forged)):
        with pytest.raises(ef.RefusedError, match="invalid certificate"):
            ask()
    assert "rejected by the checker" in summary(forged) and "y = z" not in summary(forged)
