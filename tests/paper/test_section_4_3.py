"""The ill-posed SDP (28), Lemma 4.6 and Theorem 4.7."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from paper_helpers import antidiagonal, as_matrices, fra_ce, unit

import exactfra as ef
from exactfra.examples import ill_posed, long_chain
from exactfra.reduction.fra import minimal_face
from exactfra.reduction.hankel import cite


def printed_row(r, k):
    """The coefficient of x^k in (27), on X, Y and Z."""
    return [antidiagonal(r + 1, k), antidiagonal(r, k - 1), antidiagonal(r, k - 2) - antidiagonal(r, k)]


@pytest.mark.parametrize("r", [1, 2, 5])
def test_the_builder_gives_the_equations_of_28(r):
    problem = ill_posed(r)
    assert [as_matrices(problem, row) for row in problem.A] == [printed_row(r, k + 1) for k in range(2 * r)]
    assert problem.b == (1,) + (0,) * (2 * r - 1)


@pytest.mark.parametrize("r", range(1, 13))
def test_theorem_4_7_holds_face_by_face(r):
    orders = [sizes for i in range(r) for sizes in [(r - i, r - i, r - i - 1), (r - i, r - i - 1, r - i - 1)]]
    certificate = fra_ce(ill_posed(r))
    assert certificate.singularity_degree == 2 * r - 1 and certificate.face.ranks == (1, 1, 0)
    for step, sizes in zip(certificate.steps, orders[:-1], strict=True):
        assert [(block.live, block.relations) for block in step.face] == [(set(range(n)), {}) for n in sizes]


def hankel_problem(q, size):
    """The problem whose w are the Hankel matrices of this size with s₀ = 0, and its face on 0 … q."""
    rows = [{(0, i, k - i): 1 for i in range(size) if i <= k - i < size} for k in range(1, 2 * size - 1)]
    stepper = ef.Stepper(ef.Problem([ef.PSD(size)], rows, [0] * len(rows)))
    for last in range(size - 1, q, -1):
        stepper.propose(antidiagonal(size, 2 * last))
    return stepper.problem, stepper.face


@pytest.mark.parametrize(("q", "size"), [(1, 3), (2, 3), (3, 6), (5, 6)])
def test_lemma_4_6_forces_all_before_the_corner_and_leaves_the_corner_free(q, size):
    problem, face = hankel_problem(q, size)
    element, s = ef.general_element(problem, face), [sympy.Symbol(f"y_{{{k}}}") for k in range(2 * size)]
    assert element[0] == sympy.Matrix(size, size, lambda i, j: s[i + j] if i + j >= 2 * q else 0)
    assert [condition.value[0] for condition in element.conditions] == [s[2 * q]]
    assert element.reasons[0].startswith("Lemma 4.6") == (q > 1)
    # The same without the rule: the span of all such matrices, from a certified search.
    span = ef.conic_expansion(problem).dual_of(face).expansion.span
    assert len(span) == 2 * size - 1 - 2 * q
    assert all(i + j >= 2 * q for w in span for _, i, j in w.entries)


def test_each_step_on_28_cites_lemma_4_6():
    for certificate in (minimal_face(ill_posed(4)), fra_ce(ill_posed(4))):
        assert [step.reason.count("Lemma 4.6") for step in certificate.steps] == [1] * 7


def test_lemma_4_6_is_cited_in_inequality_form_and_only_where_it_applies():
    shift = {(0, 1, 1): 2, (0, 0, 2): -1}
    for c, cited in [({(0, 0, 0): 1}, True), ({}, False)]:
        problem = ef.Problem([ef.PSD(3)], [shift], [0], c, "inequality")
        step = ef.Stepper(problem).propose(unit(3, 2, 2))
        assert ("Lemma 4.6" in cite(problem, step).reason) == cited
    for rows, b in [([{(0, 2, 2): 1}, {(0, 1, 1): 1}], [0, 1]), ([{(0, 2, 2): 1}, {(0, 0, 0): 1}], [0, 0])]:
        problem = ef.Problem([ef.PSD(3)], rows, b)  # not Hankel; Hankel, but s₀ may be positive
        step = ef.Stepper(problem).propose(unit(3, 2, 2))
        assert cite(problem, step) == step
    assert not any("Lemma 4.6" in step.reason for step in minimal_face(long_chain(4)).steps)


def test_28_reduces_to_29_whose_value_is_0_at_the_printed_solution():
    r = 10
    reduced = ef.reduce(ill_posed(r)).problem
    assert [cone.size for cone in reduced.cones] in ([1, 1], [2])
    x, y = reduced.whole_face.coordinates()
    assert (reduced.A, reduced.b, reduced.c, reduced.sign) == (({y: 1},), (1,), {x: 1}, -1)
    value = ef.solve(ill_posed(r)).value
    assert (value.status, value.lower, value.upper) == ("optimal", 0, 0)
    solution = [sympy.Matrix(block) for block in value.point.x]
    assert solution == [sympy.zeros(r + 1), antidiagonal(r, 0), sympy.zeros(r)]


def test_clarabel_reports_the_value_1_for_28():
    cvxpy = pytest.importorskip("cvxpy")
    problem = ill_posed(10)
    unknowns = [cvxpy.Variable((cone.size, cone.size), PSD=True) for cone in problem.cones]

    def product(entries):
        blocks = as_matrices(problem, entries)
        return sum(cvxpy.sum(cvxpy.multiply(np.array(m, dtype=float), x)) for m, x in zip(blocks, unknowns))

    equations = [product(row) == right for row, right in zip(problem.A, problem.b)]
    model = cvxpy.Problem(cvxpy.Maximize(-product(problem.c)), equations)
    assert model.solve(solver="CLARABEL") == pytest.approx(1, abs=1e-3)
    assert model.status.startswith("optimal")


def test_misprint_the_objective_of_28_needs_a_plus():
    x, r = sympy.Symbol("x"), 2
    gram = [sympy.Matrix(n, n, lambda i, j, v=v: sympy.Symbol(f"{v}{min(i, j)}{max(i, j)}"))
            for v, n in zip("XYZ", (r + 1, r, r))]  # fmt: skip
    squares = [sum(g[i, j] * x ** (i + j) for i in range(g.rows) for j in range(g.rows)) for g in gram]
    p = -(squares[0] + x * squares[1] + (x**2 - 1) * squares[2]).subs(x, 0)
    assert p == -gram[0][0, 0] + gram[2][0, 0]
    problem = ill_posed(r)
    assert (problem.sign, problem.c) == (-1, {(0, 0, 0): 1, (2, 0, 0): -1})
    # Z vanishes on the minimal face, so the printed sign has the same exact value.
    value = ef.solve(replace(problem, c={(0, 0, 0): 1, (2, 0, 0): 1})).value
    assert (value.lower, value.upper) == (0, 0)


def test_misprint_the_second_w_of_section_4_3_is_not_in_the_kernel():
    r = 4
    stepper = ef.Stepper(ill_posed(r))
    first = stepper.propose([unit(r + 1, r, r), None, unit(r, r - 1, r - 1)])
    with pytest.raises(ef.RefusedError, match="orthogonality"):
        stepper.propose([0, unit(r, r - 1, r - 1), 0])
    second = stepper.propose([unit(r + 1, r - 1, r), unit(r, r - 1, r - 1), unit(r, r - 2, r - 1)])
    assert second.face.ranks == (r, r - 1, r - 1)

    forged = replace(second, w=replace(second.w, entries={(1, r - 1, r - 1): 1}))
    verdict = replace(stepper.certificate(), steps=(first, forged)).check()
    assert verdict.check == "orthogonality" and verdict.reason.startswith("step 2")


def test_misprint_the_zero_blocks_of_section_4_3_have_other_orders():
    r, problem = 4, ill_posed(4)
    element = ef.general_element(problem, fra_ce(problem).steps[0].face)
    odd, even = element.unknowns[2 * r - 2], element.unknowns[2 * r - 1]
    corner = sympy.Matrix([[0, odd], [odd, even]])
    expected = [(r - 1, corner), (r - 1, odd), (r - 2, corner)]  # printed: O_r, O_{r−1} (later O_r), O_r
    assert list(element.blocks) == [sympy.diag(sympy.zeros(n), last) for n, last in expected]


def test_misprint_the_last_row_of_the_hankel_block_w2_starts_with_y_r():
    r = 5
    element = ef.general_element(ill_posed(r))
    y = [None, *(sympy.Symbol(f"y_{{x^{k}}}") for k in range(1, 10))]
    assert element.linear[1][r - 1, :2].tolist() == [[y[r], y[r + 1]]]  # printed: y_{r−1}, y_r


def test_misprint_the_first_equation_of_28_is_alone_with_the_last_at_r_1():
    # At r = 1 the third printed equation has the left side of the first, and the right side 0.
    problem = ill_posed(1)
    printed = replace(problem, A=[*problem.A, problem.A[0]], b=[*problem.b, 0], labels=type(problem.labels)())
    assert minimal_face(printed).status == "infeasible" and minimal_face(problem).status == "minimal"
