"""Problems that no congruence makes real. Their faces are planted with Gaussian integers."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfra as ef

# The Pauli matrix Y is 1 on a state only if that is the pure state (1, i).
SHARP = ef.Problem([ef.Hermitian(2)], [{(0, 0, 0): 1, (0, 1, 1): 1}, {(0, 0, 1): -1j}], [1, 1])


def gaussian(random, rows, columns):
    return random.integers(-2, 3, (rows, columns)) + 1j * random.integers(-2, 3, (rows, columns))


def upper(matrix):
    return {(0, i, j): complex(matrix[i, j]) for i in range(len(matrix)) for j in range(i, len(matrix))}


def planted(seed, form, rank, nullity):
    """A problem, and a w whose kernel is the range of its minimal face."""
    random, order = np.random.default_rng(seed), rank + nullity
    tilt = gaussian(random, nullity, rank)
    basis, normals = np.vstack([np.eye(rank), tilt]), np.hstack([-tilt, np.eye(nullity)])
    point, w = basis @ basis.conj().T, normals.conj().T @ normals
    rows = [m + m.conj().T for m in (gaussian(random, order, order) for _ in range(order))]
    if form == "equality":
        rows.append(w - sum(rows))
        b = [round(np.trace(row @ point).real) for row in rows]
        return ef.Problem([ef.Hermitian(order)], list(map(upper, rows)), b), w
    for row in rows:
        row[-1, -1] -= np.trace(row @ w)  # the last diagonal entry of w is 1
    return ef.Problem(
        [ef.Hermitian(order)], list(map(upper, rows)), [0] * order, upper(point + rows[0]), form
    ), w


@pytest.mark.parametrize("form", ["equality", "inequality"])
@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 3))
def test_a_planted_complex_face_is_found(form, seed, rank, nullity):
    problem, w = planted(seed, form, rank, nullity)
    found = ef.certify(problem)
    assert (found.status, found.rank, found.full_rank) == ("minimal", rank, rank + nullity)
    exact_w = sp.Matrix(w).applyfunc(sp.nsimplify)
    assert (exact_w * sp.Matrix(found.face[0].basis())).expand().is_zero_matrix


@pytest.mark.parametrize("time_limit", [None, 60])
def test_steps_and_points_reach_the_user_in_complex_form(time_limit):
    seen = []
    found = ef.solve(SHARP, time_limit=time_limit, progress=seen.append)
    assert [step.face.ranks for step in seen] == [(1,)]
    assert sp.Matrix(seen[0].w[0]) == seen[0].w[0][0][0] * sp.Matrix([[1, sp.I], [-sp.I, 1]])
    assert sp.Matrix(found.point.x[0]) == sp.Matrix([[1, -sp.I], [sp.I, 1]]) / 2


def test_a_solvers_complex_answer_is_lifted_by_its_hermitian_part():
    # X₁₁ = 0 leaves the last two rows and columns.
    reduced = ef.reduce(ef.Problem([ef.Hermitian(3)], [{(0, 0, 0): 1}], [0]))
    assert reduced.problem.cones == (ef.Hermitian(2),)
    (lifted,) = reduced.lift([np.array([[2 + 0.5j, 1 + 1j], [-0.5j, 3]])])
    assert lifted == [[0, 0, 0], [0, 2, 0.5 + 0.75j], [0, 0.5 - 0.75j, 3]]
    entry = sp.sqrt(2) + sp.I
    (lifted,) = reduced.lift([sp.Matrix([[2, entry], [entry.conjugate(), 3]])])
    assert lifted[1:] == [[0, 2, entry], [0, entry.conjugate(), 3]]


def test_a_complex_answer_for_a_real_block_is_refused():
    with pytest.raises(ef.InputError, match="block 1 of the solution holds 1j, but its entries are real"):
        ef.reduce(ef.Problem([ef.PSD(1)], [], [])).lift([[[1j]]])


@pytest.mark.parametrize(
    "w",
    [[[1, 1j], [-1j, 1]], np.array([[0.5, 0.5j], [-0.5j, 0.5]]), {(0, 0, 0): 1, (0, 1, 1): 1, (0, 0, 1): 1j}],
)
def test_a_complex_w_is_taken_by_hand(w):
    stepper = ef.Stepper(SHARP)
    assert stepper.propose(w).rank == 1 and stepper.finish().status == "minimal"


@pytest.mark.parametrize(
    ("w", "error", "message"),
    [
        ([[1, 1j], [1j, 1]], ef.InputError, r"not Hermitian: entry \(1,2\) is i and entry \(2,1\) is i"),
        ([[1j, 0], [0, 1]], ef.InputError, r"not Hermitian: entry \(1,1\) is i and so not real"),
        ([[1, 1], [1, 1]], ef.RefusedError, r"Re w\(1,2\) is 0 in all of those, but 1 here"),
        ([[1, 2j], [-2j, 1]], ef.RefusedError, "dual membership: .* minor on rows 1, 2 is negative"),
    ],
)
def test_a_wrong_complex_w_is_refused_by_its_entry(w, error, message):
    with pytest.raises(error, match=message):
        ef.Stepper(SHARP).propose(w)


def test_the_general_element_is_a_hermitian_matrix():
    element = ef.general_element(SHARP)
    (y,) = element.unknowns.values()
    assert element[0] == y * sp.Matrix([[1, sp.I], [-sp.I, 1]])
    w = ef.general_element(ef.Problem([ef.Hermitian(2)], [{(0, 0, 1): 1}], [0], form="inequality"))[0]
    assert w == w.H and str(w[0, 1]) == "I*v_{1,2}"


def test_a_hermitian_cone_takes_no_rays():
    with pytest.raises(ef.InputError, match="takes no rays"):
        ef.cone_sum(ef.Hermitian(2), [np.eye(2)])


def test_the_matrix_of_an_only_block_is_lifted_without_a_list_around_it():
    reduced = ef.reduce(ef.Problem([ef.Hermitian(3)], [{(0, 0, 0): 1}], [0]))
    (lifted,) = reduced.lift(np.array([[1, 1j], [-1j, 1]]))
    assert lifted == [[0, 0, 0], [0, 1, 1j], [0, -1j, 1]]


def test_a_format_that_holds_complex_numbers_is_advised_in_the_place_of_mps(tmp_path):
    with pytest.raises(ef.InputError, match=r"write a \.json or \.mat file"):
        ef.write(ef.Problem([ef.Hermitian(2)], [], []), tmp_path / "state.mps")
