"""A result that round-off could overturn says so, names the number and says what to do. No other does."""

import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from sympy.abc import x, y

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.roundoff import Review, centring
from exactfra.running.record import Job

PURE = np.array([np.cos(0.7), np.sin(0.7)])


def tight(root, **options):
    """For √2 the only feasible point is x = 0."""
    return ef.model([sp.Matrix([[2, root], [root, 1 - x]]), x >= 0], **options)


def touching(root, **options):
    """The line u + v = √2 touches the unit disc."""
    b = np.array([root, 1], dtype=np.asarray(root).dtype)
    return ef.model(A=[[0, 1, 1], [1, 0, 0]], b=b, cones=[ef.SecondOrder(3)], **options)


def fidelity(state):
    cp = pytest.importorskip("cvxpy")
    order = state.shape[0]
    X = cp.Variable((order, order), complex=True)
    block = cp.bmat([[state, X], [X.H, np.eye(order) / order]])
    return ef.solve(ef.model(cp.Problem(cp.Maximize(cp.real(cp.trace(X))), [block >> 0])))


def halpern(steps, g, **options):
    """The worst squared residual of Halpern's iteration on a 1/g-contraction, over Gram matrices."""
    fixed, start, *images = np.eye(steps + 3)
    weights = [(g**2 - 1) / (g ** (2 * k + 4) - 1) for k in range(steps)]
    points = [start, *(weight * start + (1 - weight) * image for weight, image in zip(weights, images))]

    def square(u):
        return np.outer(u, u)

    pairs = combinations([(fixed, fixed), *zip(points, images)], 2)
    rows = [square(start - fixed), *(square(t - s) - square(p - q) / g**2 for (p, t), (q, s) in pairs)]
    A = [[slack, row] for slack, row in zip(np.eye(len(rows)), rows)]
    cones, c = [ef.Nonnegative(len(rows)), ef.PSD(steps + 3)], [0, -square(points[-1] - images[-1])]
    return ef.model(A=A, b=np.eye(len(rows))[0], c=c, cones=cones, **options)


def test_a_caveat_names_the_result_the_entry_the_margin_and_the_remedy(tmp_path):
    certificate = ef.certify(tight(2**0.5))
    (caveat,) = certificate.caveats
    assert "that this problem is infeasible" in caveat
    assert "1.4142135623730951 (the constant term in entry (1,2) of constraint 1)" in caveat
    assert 1e-18 < float(re.search(r"margin of only about (\S+)", caveat)[1]) < 1e-14
    assert "If √2 was meant, try --snap" in caveat
    assert ef.load(certificate.save(tmp_path / "c.json")).caveats == (caveat,)


@pytest.mark.parametrize("problem", [tight(2**0.5, snap=True), tight(sp.sqrt(2))])
def test_the_remedies_give_the_answer_that_was_meant(problem):
    certificate = ef.certify(problem)
    assert (certificate.status, certificate.rank, certificate.caveats) == ("minimal", 1, ())


def test_the_culprit_is_the_number_that_matters():
    model = [sp.Matrix([[2, 2**0.5], [2**0.5, 1 - x]]), x >= 0, y >= np.e, y <= np.pi]
    (caveat,) = ef.certify(ef.model(model)).caveats
    assert "1.4142135623730951" in caveat and "--snap" in caveat


def test_a_long_number_that_was_given_exactly_is_not_suspect():
    certificate = ef.certify(tight(sp.Rational("1.4142135623730951")))
    assert (certificate.status, certificate.caveats) == ("infeasible", ())


def test_single_precision_is_advised_the_tolerance_that_restores_it():
    (caveat,) = ef.certify(touching(np.float32(2**0.5))).caveats
    tolerance = re.search(r'snap="(.*)"', caveat)[1]
    certificate = ef.certify(touching(np.float32(2**0.5), snap=tolerance))
    assert (certificate.status, certificate.rank, certificate.caveats) == ("minimal", 1, ())


@pytest.mark.parametrize("snap", [False, True])
def test_snapping_is_not_advised_if_it_would_leave_a_number_that_matters(snap):
    state = np.outer(*[[2**0.25, np.e]] * 2)  # its first entry is √2
    problem = ef.model(sp.Matrix(state) - x * sp.eye(2), inequalities=[x >= 0], snap=snap)
    (caveat,) = ef.certify(problem).caveats
    assert "snap" not in caveat and "by its factor" in caveat
    assert problem.source.snap.moved if snap else not problem.source.notices


def test_a_pure_state_gets_a_caveat_and_its_factor_the_right_value():
    cp = pytest.importorskip("cvxpy")
    u = (PURE * [1, np.exp(0.4j)]).reshape(2, 1)
    assert "by its factor" in fidelity(u @ u.conj().T).caveats[0]
    certificate = fidelity(cp.Constant(u) @ cp.Constant(u).H)
    assert (certificate.rank, certificate.caveats) == (3, ())
    assert float(certificate.value.lower) == pytest.approx(0.5**0.5)


@pytest.mark.parametrize("snap", [False, True])
@pytest.mark.parametrize("g", [1.1, 1.5])
def test_the_worst_case_of_halperns_iteration_is_right_or_gets_a_caveat(g, snap):
    certificate = ef.solve(halpern(2, g, snap=snap), digits=6)
    truth = ((1 + 1 / g) / (1 + g + g**2)) ** 2
    assert certificate.caveats or -float(certificate.value.upper) == pytest.approx(truth, abs=1e-5)


@pytest.mark.parametrize("form", ["equality", "inequality"])
def test_a_constraint_that_is_slack_only_by_round_off_puts_the_value_in_doubt(form):
    """Maximise t ≤ 2, t ≤ u/10¹⁸, t ≤ 1 + au − 3v/10, u = v. For a = 3/10 that is 1, but a is 0.1 + 0.2."""
    rows = np.array([[1, 0, 0], [1, "-1/1000000000000000000", 0], [1, -(0.1 + 0.2), 0.3], [0, 1, -1]], object)
    right, gain = [2, 0, 1, 0], [1, 0, 0]
    if form == "equality":
        A, cones = np.hstack([rows, np.eye(4, 3)]).tolist(), [ef.Free(3), ef.Nonnegative(3)]
        problem = ef.model(A=A, b=right, c=[-1, 0, 0, 0, 0, 0], cones=cones)
    else:
        cones = [ef.Nonnegative(3), ef.Zero(1)]
        problem = ef.model(A=rows.T.tolist(), b=gain, c=right, cones=cones, form=form)
    certificate = ef.solve(problem)
    assert abs(certificate.value.exact) == 2 and "0.30000000000000004" in certificate.caveats[0]


@pytest.mark.parametrize("seed", range(3))
def test_equations_that_repeat_each_other_up_to_round_off_get_a_caveat(seed):
    """The sums of a table along each of its three axes. Exactly they are consistent, and in floats not."""
    table = np.random.default_rng(seed).uniform(size=(4, 4, 4))

    def totals(table):
        return np.concatenate([table.sum(axis=axis).ravel() for axis in range(3)])

    rows = [totals(unit.reshape(table.shape)) for unit in np.eye(table.size)]
    certificate = ef.certify(ef.model(A=rows, c=totals(table), cones=[ef.Zero(48)], form="inequality"))
    assert certificate.status == "infeasible"
    dropped = re.findall("[0-9]+", re.search("drop entries (.*) of block 1", certificate.caveats[0])[1])
    kept = [i for i in range(48) if str(i + 1) not in dropped]
    assert len(kept) == np.linalg.matrix_rank(np.array(rows)[:, kept]) == 4**3 - 3**3


@pytest.mark.parametrize("form", ["equality", "inequality"])
@pytest.mark.parametrize("seed", range(3))
def test_equations_that_repeat_each_other_do_not_hide_a_wide_separation(seed, form):
    """No state has the probability 1.5 of an outcome. Its basis adds up to I only up to round-off."""
    basis = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    effects = [np.eye(3), *(np.outer(u, u) for u in basis), np.eye(3)]
    observed = [1, 1.5, -0.7, 0.2, 0.7 + 0.2 + 0.1]
    if form == "equality":
        problem = ef.model(A=effects, b=observed)
    else:
        units = [np.outer(u, v) + np.outer(v, u) for k, u in enumerate(np.eye(3)) for v in np.eye(3)[k:]]
        rows = [[[np.vdot(effect, unit) for effect in effects], -unit] for unit in units]
        problem = ef.model(A=rows, c=[observed, 0], cones=[ef.Zero(5), ef.PSD(3)], form=form)
    certificate = ef.certify(problem)
    assert (certificate.status, certificate.caveats) == ("infeasible", ())


def test_the_refusal_to_reduce_an_infeasible_problem_has_its_caveat():
    with pytest.raises(ef.InputError, match=r"no reduced problem.* Round-off may have decided"):
        ef.reduce(ef.model(A=[[1], [1]], b=[0.3, 0.1 + 0.2], cones=[ef.Nonnegative(1)]))


def test_an_exact_face_beside_rounded_data_gets_no_caveat():
    certificate = ef.certify(ef.model(A=[np.diag([0, 0, 1]), np.eye(3)], b=[0, np.pi]))
    assert (certificate.rank, certificate.caveats) == (2, ())


@pytest.mark.parametrize("cone", [ef.PSD(2), ef.Hermitian(2), ef.SecondOrder(3)], ids=repr)
def test_a_margin_that_doubles_cannot_resolve_is_not_taken_for_a_wide_one(cone):
    """The point is 10²⁰ long and 10⁻¹⁵ from the boundary. Round-off is tiny only beside the first."""
    above, rounded = Fraction("3.141592653589794"), Fraction("3.141592653589793")
    large, small = 10**20, above - rounded
    if cone.is_matrix:
        point = {(0, 0, 0): large + small, (0, 0, 1): large, (0, 1, 1): large}
        row = {(0, 0, 0): 1, (0, 1, 1): 1, (0, 0, 1): -1, (1, 0, 0): 1}
    else:
        point = {(0, 0, 0): large + small, (0, 1, 1): large}
        row = {(0, 0, 0): 1, (0, 1, 1): -1, (1, 0, 0): 1}
    problem = ef.model(A=[row, {(1, 0, 0): 1}], b=[float(above), float(rounded)], cones=[cone, ef.Free(1)])
    certificate = Chain(problem).minimal({**point, (1, 0, 0): rounded})
    assert certificate.check().valid
    assert "its rank" in Review()(certificate, may_search=False).caveats[0]


@pytest.mark.parametrize("small_entries", [centring.SMALL_ENTRIES, 0], ids=["small", "in doubles alone"])
def test_a_badly_centred_point_is_replaced(small_entries, monkeypatch):
    monkeypatch.setattr(centring, "SMALL_ENTRIES", small_entries)
    problem = ef.model(A=[np.eye(2)], b=[np.pi])
    half, hair = problem.b[0] / 2, Fraction(1, 10**30)
    poor = Chain(problem).minimal({(0, 0, 0): half, (0, 1, 1): half, (0, 0, 1): half - hair})
    assert Review()(poor, may_search=False).caveats
    better = Review()(poor, may_search=True)
    assert better.check().valid and (better.rank, better.caveats) == (2, ())


def test_digits_beyond_those_of_the_data_get_a_caveat():
    problem = ef.model(sp.Matrix([[np.pi, x], [x, 1]]), maximize=x)
    assert ef.solve(problem).caveats == ef.solve(problem, exact=True).caveats == ()
    assert "moved the value by about" in ef.solve(problem, digits=30).caveats[0]


def test_a_value_that_round_off_made_unbounded_gets_a_caveat():
    certificate = ef.solve(ef.model([x >= 0, sp.Eq(x, y)], maximize=(0.1 + 0.2) * x - 0.3 * y))
    assert certificate.value.status == "unbounded"
    assert "that the value is unbounded" in certificate.caveats[0]


def test_a_value_that_round_off_made_attained_gets_a_caveat():
    """Before the rotation this is inf X₁₁ with X₁₂ = 1, which is 0 and not attained."""
    normal = np.array([-PURE[1], PURE[0]])
    row = np.outer(PURE, normal) + np.outer(normal, PURE)
    certificate = ef.solve(ef.model(A=[row], b=[2], c=np.outer(PURE, PURE)), digits=3, exact=True)
    assert certificate.value.attained
    assert "whether it is attained" in certificate.caveats[0]


def test_a_diagnosis_and_a_reduced_problem_carry_the_caveats():
    assert "infeasible" in ef.diagnose(touching(2**0.5)).caveats[0]
    assert "its rank" in ef.reduce(touching(2 / 2**0.5)).caveats[0]


def test_a_polynomial_is_told_of_its_coefficient():
    square = sp.expand((x - 2**0.5) ** 2)
    (caveat,) = ef.sum_of_squares(square).caveats
    assert re.search(r"\((the coefficient of x|the constant term)\)", caveat) and "--snap" in caveat
    restored = ef.sum_of_squares(square, snap=True)
    assert (len(restored.squares), restored.caveats) == (1, ())
    assert ef.sum_of_squares(x**2 + np.pi * x + np.e).caveats == ()


def test_a_bound_is_told_of_its_constraint():
    (caveat,) = ef.lower_bound(x, inequalities=[1 - x**2 - y**2, x + y - 2**0.5]).caveats
    assert "a coefficient of x + y - 1.414" in caveat
    assert ef.lower_bound(x**2 - np.pi * x).caveats == ()


def test_a_number_too_long_for_a_float_is_not_shown_as_its_short_neighbour(tmp_path):
    (tmp_path / "p.dat-s").write_text(f"2\n1\n-1\n2 2.{'0' * 24}1\n1 1 1 1 1\n2 1 1 1 1\n")
    assert "The number 2 + 1e-25 (entry 2 of b)" in ef.certify(ef.read(tmp_path / "p.dat-s")).caveats[0]


def test_a_large_sparse_problem_is_judged_by_its_margin_too():
    def path(total):
        """x₀ = √2 and xₖ₊₁ = xₖ, and the last is at most the total."""
        rows = [{(0, k, k): 1, (0, k + 1, k + 1): -1} for k in range(250)]
        rows += [{(0, 0, 0): 1}, {(0, 250, 250): 1, (0, 251, 251): 1}]
        return ef.certify(ef.model(A=rows, b=[0] * 250 + [2 / 2**0.5, total], cones=[ef.Nonnegative(252)]))

    assert path(np.pi).caveats == ()
    assert "its rank" in path(2**0.5).caveats[0]


def test_a_review_that_fails_keeps_the_proof_and_says_so(monkeypatch):
    def fail(certificate, may_search):
        raise MemoryError

    monkeypatch.delenv("EXACTFRA_DEBUG")
    certificate = ef.certify(tight(2**0.5))
    reviewed = Job(print, certificate.problem, review=fail).reviewed(certificate, may_search=True)
    assert reviewed == replace(certificate, caveats=("The effect of round-off is unknown: out of memory.",))


def test_exact_data_load_nothing_but_the_scan_for_suspects(tmp_path):
    (tmp_path / "p.dat-s").write_text("2\n1\n2\n0.25 0\n1 1 1 1 1/3\n2 1 2 2 1\n")
    program = (
        "import sys, exactfra as ef; ef.solve(ef.read('p.dat-s')); "
        "print(*sorted(name.split('.')[2] for name in sys.modules if name.startswith('exactfra.roundoff.')))"
    )
    setup = f"import sys; sys.path[:] = {sys.path!r}; "
    run = subprocess.run(
        [sys.executable, "-c", setup + program], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.stdout.split() == ["review", "suspects"], run.stderr


def test_the_caveat_names_the_equation_that_repeats_the_others():
    """Both marginals of a state fix its trace, so the last diagonal entry of the second says nothing new."""
    cp = pytest.importorskip("cvxpy")
    state = cp.Variable((4, 4), hermitian=True)
    first, second = (np.array([[p, 0.1j], [-0.1j, 1 - p]]) for p in np.cos([0.7, 1.1]))
    second[0, 0] += 1e-15
    left, right = (cp.partial_trace(state, [2, 2], axis) for axis in (1, 0))

    def certified(*rules):
        return ef.certify(ef.model(cp.Problem(cp.Minimize(0), [state >> 0, left == first, *rules])))

    (caveat,) = certified(right == second).caveats
    assert "drop entry [1,1] of constraint 3, which repeats earlier ones" in caveat
    mended = certified(right[0] == second[0], right[1, 0] == second[1, 0])
    assert (mended.status, mended.rank, mended.caveats) == ("minimal", 4, ())


def test_every_repeating_equation_is_named():
    u, v = PURE
    rows = [[1, 0], [0, 1], [1, 1], [1, 0], [1, 3]]
    problem = ef.model(A=rows, b=[u, v, u + v + 1e-15, u, u + 3 * v + 1e-15], cones=[ef.Nonnegative(2)])
    assert "drop equation 3 and equation 5, which repeat earlier ones" in ef.certify(problem).caveats[0]
