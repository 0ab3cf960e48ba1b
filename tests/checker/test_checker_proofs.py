"""Each feature of the format has a certificate that passes, and each rule a forgery that fails by name."""

from fractions import Fraction

import pytest
import specimens as s
from specimens import DELETE, TINY, cut, edited, judged, mat, mult, point, step, vec

X, CUTS = "conclusion.point.x", "conclusion.point.cuts"
POINT, BLOCK = "conclusion, point", "problem, block 1"
ONLY_X3 = [point(x=vec(0, 0, 1), tau="1")]
UNBOUNDED_BY = "value.directions"

# fmt: off
FORGERIES = {
    "w is not A'y": (s.PAGE, {"steps.0.w": vec(TINY, 1)}, "step 1: orthogonality: entry (1,1) of block 1"),
    "Aw is not 0": (s.LINEAR, {"steps.0.w": vec(1, 2)}, "step 1: orthogonality: row 1"),
    "b'y is positive": (s.PAGE, {"problem.b.0": TINY}, "step 1: sign"),
    "<c, w> is positive": (s.LINEAR, {"problem.c": vec(TINY, 0, 1)}, "step 1: sign"),
    "a strict step is not last": (s.STRONG, {"steps": s.STRONG["steps"] * 2}, "step 1: sign"),
    "the first step is dropped": (
        s.CHAIN, {"steps.0": DELETE, "steps.0.maximal": DELETE}, "step 1: dual membership"),
    "the last step is dropped": (s.SLOW, {"steps.1": DELETE, "conclusion.rank": 2}, f"{POINT}: interior"),
    "a step lies about its rank": (s.PAGE, {"steps.0.rank": 0}, "step 1: next face"),
    "a face is cut too far": (s.PAGE, {"steps.0.cuts": cut(1, 2), "steps.0.rank": 0}, "step 1: next face"),
    "a face is not cut": (s.PAGE, {"steps.0.cuts": [], "steps.0.rank": 2}, "step 1: next face"),
    "a row dies twice": (s.TILTED, {"steps.1.cuts": cut(1)}, "step 2: next face"),
    "a kernel is nearly right": (
        s.exposing("psd", 2, mat([1, 1], [1, 1 - Fraction(TINY)]), 1, cut(1, kernel=[[1, 2, "-1"]])), {},
        "step 1: next face"),
    "a kernel is wrong": (s.TILTED, {"steps.0.cuts.0.kernel.0.2": "3"}, "step 1: next face"),
    "a kernel uses a dead column": (s.TILTED, {"steps.1.cuts.0.kernel.0.1": 1}, "step 2: syntax"),
    "a kernel uses a dying column": (s.TILTED, {"steps.0.cuts.0.kernel.0.1": 1}, "step 1: syntax"),
    "a row is listed twice": (s.PAGE, {"steps.0.cuts": cut(2, 2)}, "step 1: syntax"),
    "a block is cut twice": (s.PAGE, {"steps.0.cuts": cut(2) * 2}, "step 1: syntax"),
    "a linear block has a cut": (s.LINEAR, {"steps.0.cuts": cut(1)}, "step 1: syntax"),
    "y is missing": (s.PAGE, {"steps.0.y": DELETE}, "step 1: syntax"),
    "y in inequality form": (s.LINEAR, {"steps.0.y": []}, "step 1: syntax"),
    "w meets a free block": (s.FREE_AND_ZERO, {"problem.cones.1.type": "free"}, "step 1: dual membership"),

    "false rank": (s.PAGE, {"conclusion.rank": 2}, "conclusion: rank"),
    "false infeasible": (s.PAGE, {"conclusion": s.infeasible(1)}, "conclusion: status"),
    "infeasible called partial": (s.STRONG, {"conclusion": s.partial(0)}, "conclusion: status"),
    "minimal without a point": (s.PAGE, {"conclusion.point": DELETE}, "conclusion: status"),
    "minimal with a reason": (s.PAGE, {"conclusion.reason": ""}, "conclusion: status"),
    "a point misses an equation": (s.PAGE, {X: vec(2)}, f"{POINT}: equations: row 2"),
    "a point has no entry in an equation": (s.PAGE, {X: []}, f"{POINT}: equations: row 2"),
    "a point is off a psd face": (s.PAGE, {X: mat([1, TINY])}, f"{POINT}: span"),
    "a point is off a tilted face": (s.TILTED, {X: mat([4, 2, 2], [2, 1, 5], [2, 5, 1])}, f"{POINT}: span"),
    "a point is off a linear face": (s.LINEAR, {"conclusion.point.y": mult(TINY)}, f"{POINT}: span"),
    "a point is off a ray": (s.SOC, {X: vec(3, 5)}, f"{POINT}: span"),
    "a point is off a zero block": (
        s.FREE_AND_ZERO, {"steps": [], "conclusion": s.minimal(1, x=[[k, 1, 1, "-5"] for k in (1, 2, 3)])},
        f"{POINT}: span"),
    "a point is on the opposite ray": (s.SOC, {X: vec(-5, -3, -4)}, f"{POINT}: membership"),
    "a point is negative": (s.OPTIMAL, {X: vec(2, -1)}, f"{POINT}: membership"),
    "a point is indefinite": (s.UNBOUNDED, {X: mat([1, 2], [2, 1])}, f"{POINT}: membership"),
    "a vertex is called interior": (s.OPTIMAL, {X: vec(1)}, f"{POINT}: interior"),
    "the origin is called interior": (s.ROTATED, {X: []}, f"{POINT}: interior"),
    "a singular point is called definite": (s.UNBOUNDED, {X: mat([1, 1], [1, 1])}, f"{POINT}: interior"),
    "a singular point is called interior": (s.UNBOUNDED, {X: vec(1), CUTS: cut(1)}, f"{POINT}: interior"),
    "a boundary ray is called interior": (s.SOC, {"steps": [], "conclusion.rank": 2}, f"{POINT}: interior"),

    "a witness for a singular matrix": (s.WITNESS, {X: mat([1, 2], [2, 4])}, f"{POINT}: witness"),
    "a poor witness": (s.WITNESS, {f"{CUTS}.0.factor": [[], []]}, f"{POINT}: witness"),
    "a witness in another order": (s.WITNESS, {f"{CUTS}.0.rows": [1, 2]}, f"{POINT}: witness"),
    "a witness with no margin": (
        s.WITNESS, {X: mat([1, 1], [1, 1]), CUTS: cut(1, 2, scale=["1", "1"], factor=[[], []])},
        f"{POINT}: witness"),
    "a scale of zero": (s.WITNESS, {f"{CUTS}.0.scale.0": "0"}, f"{POINT}: witness"),
    "a negative scale": (s.WITNESS, {f"{CUTS}.0.scale": ["-10", "-20"]}, f"{POINT}: witness"),
    "a short scale": (s.WITNESS, {f"{CUTS}.0.scale": ["10"]}, f"{POINT}: syntax"),
    "a scale without a factor": (s.WITNESS, {f"{CUTS}.0.factor": DELETE}, f"{POINT}: syntax"),
    "a fraction in a factor": (s.WITNESS, {f"{CUTS}.0.factor.0.0": "45/2"}, f"{POINT}: syntax"),
    "a long row in a factor": (s.WITNESS, {f"{CUTS}.0.factor.0": ["0", "22"]}, f"{POINT}: syntax"),

    "closed by a boundary w": (s.RAYS, {"problem.cones.0.closed.w": vec(0, 1)}, f"{BLOCK}: closed"),
    "closed by w flat on a ray": (s.RAYS, {"problem.cones.0.closed.w": vec(2, 1)}, f"{BLOCK}: closed"),
    "closed by a negative w": (
        s.RAYS, {"problem.cones.0.closed.w": vec(-1, 1)}, f"{BLOCK}, closed: dual membership"),
    "closed without rays": (s.RAYS, {"problem.cones.0.rays": DELETE}, f"{BLOCK}: syntax"),
    "an empty list of rays": (s.RAYS, {"problem.cones.0.rays": []}, f"{BLOCK}: syntax"),
    "rays on a free block": (s.RAYS, {"problem.cones.0.type": "free"}, f"{BLOCK}: syntax"),
    "a ray in another block": (s.FREE_AND_ZERO, {"problem.cones.0.rays": [vec(1, block=2)]},
                               f"{BLOCK}: syntax"),
    "A meets the weights": (s.RAYS, {"problem.A.0": vec(1, block=2)}, "problem: syntax"),
    "w is negative on a ray": (
        s.RAYS, {"steps": [step(vec(1) + vec("-1/2", block=2), 1, y=mult(1))]}, "step 1: dual membership"),
    "w ignores a ray": (s.RAYS, {"steps": [step(vec(1), 2, y=mult(1))]}, "step 1: orthogonality"),

    "a lesser w is called maximal": (s.SLOW, {"steps.0.maximal": ONLY_X3}, "step 1: maximal"),
    "a direction is dropped": (s.CHAIN, {"steps.0.maximal.1": DELETE}, "step 1: maximal"),
    "the extra coordinate lives": (s.WEAK, {"steps.0.maximal.1": DELETE}, "step 1: maximal"),
    "a direction misses an equation": (
        s.SLOW, {"steps.0.maximal": [point(x=vec(0, 1, 1), tau="1")]}, "step 1, direction 1: equations"),
    "directions are swapped": (
        s.WEAK, {"steps.0.maximal": s.WEAK_DIRECTIONS[::-1]}, "step 1, direction 1: dual membership"),
    "a direction is off the face": (
        s.CHAIN, {"steps.1.maximal.0.x": mat([0, 1], [1, 0], [0, 0, 1])}, "step 2, direction 1: span"),
    "a negative tau": (s.SOC, {"steps.0.maximal.0.tau": "-1"}, "step 1, direction 1: maximal"),
    "a strict step is called maximal": (s.STRONG, {"steps.0.maximal": []}, "step 1: maximal"),
    "a false degree": (s.CHAIN, {"singularity_degree": 1}, "singularity_degree"),
    "a degree without maximal steps": (s.SLOW, {"singularity_degree": 2}, "singularity_degree"),
    "a degree of a partial chain": (s.CHAIN, {"conclusion": s.partial(1)}, "singularity_degree"),
    "a degree padded with an idle step": (
        s.LINEAR, {"steps": [*s.LINEAR["steps"], step([], 1, maximal=[point(y=[], tau="1")])],
                   "singularity_degree": 2}, "singularity_degree"),
    "weak is called strong": (s.WEAK, {"infeasibility": {"kind": "strong"}}, "infeasibility: infeasibility"),
    "strong is called weak": (
        s.STRONG, {"infeasibility": {"kind": "weak", "directions": [point(x=vec(-1), tau="1")]}},
        "infeasibility, direction 1: dual membership"),
    "weak without a proof": (s.WEAK, {"infeasibility.directions": []}, "infeasibility: infeasibility"),
    "feasible is called strong": (s.PAGE, {"infeasibility": {"kind": "strong"}},
                                  "infeasibility: infeasibility"),

    "the lower bound is raised": (s.BOUNDED, {"value.lower": "141/100"}, "value: bound: lower"),
    "the upper bound is lowered": (s.BOUNDED, {"value.upper": f"{15 * 10**60 - 1}/{10**61}"},
                                   "value: bound: upper"),
    "the offset is ignored": (s.OPTIMAL, {"problem.offset": TINY}, "value: bound: upper"),
    "the sign is ignored": (s.OPTIMAL, {"problem.sign": -1}, "value: bound: lower"),
    "no dual point": (s.OPTIMAL, {"value.dual": DELETE}, "value: bound: lower"),
    "no point": (s.OPTIMAL, {"value.point": DELETE}, "value: bound: upper"),
    "an infeasible dual point": (s.OPTIMAL, {"value.dual.y": mult(2)}, "value, dual: dual membership"),
    "a dual point misses an equation": (s.BOUNDED, {"value.dual.x": []}, "value, dual: equations"),
    "a point beyond the optimum": (s.BOUNDED, {"value.point.y": mult("3/2")}, "value, point: membership"),
    "optimal with a gap": (s.BOUNDED, {"value.status": "optimal"}, "value: status"),
    "optimal without bounds": (s.OPTIMAL, {"value.lower": None, "value.upper": None}, "value: status"),
    "bounded on one side": (s.BOUNDED, {"value.upper": None}, "value: status"),
    "partial without a reason": (s.BOUNDED, {"value.status": "partial"}, "value: status"),
    "a feasible value is called infeasible": (s.PAGE, {"value": s.STRONG["value"]}, "value: status"),
    "infeasible with a bound": (s.STRONG, {"value.lower": "0"}, "value: status"),
    "unbounded without a feasible point": (s.UNBOUNDED, {"conclusion": s.partial(2)}, "value: status"),
    "unbounded without gain": (s.UNBOUNDED, {f"{UNBOUNDED_BY}.1": DELETE}, "value: directions"),
    "unbounded with a loss": (s.UNBOUNDED, {"problem.c": mat([0, 1])}, "value, direction 2: directions"),
    "unbounded with a loss in y": (
        s.UNBOUNDED_INEQUALITY, {"problem.b.0": "-1"}, "value, direction 1: directions"),
    "unbounded with tau": (
        s.UNBOUNDED_INEQUALITY, {f"{UNBOUNDED_BY}.0.tau": "1"}, "value, direction 1: directions"),
}
# fmt: on


@pytest.mark.parametrize("name", s.VALID)
def test_a_true_certificate_passes_with_its_claims(name):
    data, claims = s.VALID[name]
    verdict = judged(data)
    assert verdict, verdict.reason
    assert {claim: getattr(verdict, claim) for claim in claims} == claims


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_place_and_check(name):
    original, changes, expected = FORGERIES[name]
    verdict = judged(edited(original, changes))
    assert not verdict
    assert verdict.reason.startswith(expected)
    assert verdict.check in expected.split(": ")


@pytest.mark.parametrize(
    ("kind", "w", "rank", "cuts"),
    [
        ("nonnegative", vec(1, f"-{TINY}"), 1, []),
        ("psd", vec(1, f"-{TINY}"), 2, cut(1)),
        ("psd", mat([1, 1], [1, 1 - Fraction(TINY)]), 1, cut(1, 2)),
        ("psd", mat([0, 1]), 3, []),
        ("psd", mat([0, 1]), 1, cut(1, 2)),
        ("psd", mat([2, 1, 1], [1, 1, 2], [1, 2, 1]), 0, cut(1, 2, 3)),
        ("soc", vec(5, 3, 4 + Fraction(TINY)), 1, []),
        ("soc", vec(-1), 0, []),
        ("rotated", vec(1, 2, 2 + Fraction(TINY)), 1, []),
        ("rotated", vec(-1, -1), 0, []),
        ("rotated", vec(0, -1), 1, []),
        ("free", vec(TINY), 0, []),
    ],
)
def test_w_outside_the_dual_cone_is_refused_however_close(kind, w, rank, cuts):
    assert judged(s.exposing(kind, 3, w, rank, cuts)).reason.startswith("step 1: dual membership")


@pytest.mark.parametrize(("second", "rank"), [(vec(0, 1), 0), (vec(0, 0, 1), 1), (vec(0, -1), None)])
def test_the_dual_of_a_ray_is_a_half_space(second, rank):
    steps = [step(vec(1, -1), 1), step(second, rank or 0)]
    verdict = judged(s.certificate("inequality", [("soc", 3)], [], [], [], steps, s.partial(rank or 0)))
    assert (verdict.rank, verdict.check) == (rank, "dual membership" if rank is None else None)


def test_a_negative_sign_swaps_the_bounds():
    changes = {"problem.sign": -1, "problem.offset": "10", "value.lower": "17/2", "value.upper": "43/5"}
    verdict = judged(edited(s.BOUNDED, changes))
    assert (verdict.lower, verdict.upper) == (Fraction(17, 2), Fraction(43, 5))
    assert judged(edited(s.BOUNDED, changes | {"value.lower": "43/5"})).check == "bound"


def test_bounds_may_be_rounded_outwards():
    assert judged(edited(s.BOUNDED, {"value.lower": "1", "value.upper": "2"}))


def test_a_long_chain_passes_and_fails_at_the_step_after_a_gap():
    n = 400
    rows = [[[1, k, k, "1"]] + [[1, k - 1, k + 1, "1"]] * (k > 1) for k in range(1, n)]
    steps = [step(w, n - k, cut(k), y=[[k, "1"]]) for k, w in enumerate(rows, 1)]
    conclusion = s.minimal(1, cut(n), x=[[1, n, n, "1"]])
    chain = s.certificate("equality", [("psd", n)], rows, [0] * (n - 1), [], steps, conclusion)
    assert judged(chain).steps == n - 1
    assert judged(edited(chain, {"steps.200": DELETE})).reason.startswith("step 201: dual membership")
