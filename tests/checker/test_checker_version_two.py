"""Number fields, exact values and Hermitian blocks: true certificates pass, and forgeries fail by name."""

import json
import math
import subprocess
import sys
from fractions import Fraction

import pytest
import specimens as s
from specimens import DELETE, certificate, cut, edited, judged, mat, minimal, mult, partial, point, step, vec
from specimens_two import (
    EMBEDDED,
    EXACT,
    HERMITIAN,
    MINUS_THETA,
    NOT_ATTAINED,
    NOT_ATTAINED_INEQUALITY,
    OTHER_ROOT,
    ROOT_TWO,
    THETA,
    exposing_over,
    over,
)

from exactfra.checker import report

# (x² − 2)(x − 5) and (x² − 2)(x − 5)², each with θ = √2.
REDUCIBLE = {"polynomial": ["10", "-2", "-5", "1"], "interval": ["1", "2"]}
REPEATED = {"polynomial": ["-50", "20", "23", "-10", "1"], "interval": ["1", "2"]}
HIDDEN_ZERO = ["-2", "0", "1"]
NILPOTENT = ["10", "-2", "-5", "1"]  # its square has the remainder 0 by REPEATED
# (x − 1)(x − 2)(x − 3) + 1/10 has three real roots.
THREE_ROOTS = ["-59", "110", "-60", "10"]


def diagonal(*entries):
    return [[1, i, i, a] for i, a in enumerate(entries, 1)]


def complex_block(w, rank, cuts, size=2):
    return exposing_over("Q", "hermitian", size, w, rank, cuts)


# fmt: off
# Minimise X33 with X22 = 0 and X33 + 2 X12 = 1. The value is 1, and on the whole cone the dual's is 0.
GAP_PROBLEM = "equality", [("psd", 3)], [vec(0, 1), mat([0, 1], [0], [0, 0, 1])], [0, 1], vec(0, 0, 1)
GAP = over("Q", certificate(
    *GAP_PROBLEM, [step(vec(0, 1), 2, cut(2), y=mult(1))], minimal(2, cut(1, 3), x=vec(1, 0, 1)),
    value={"status": "bounded", "lower": "1", "upper": "2", "exact": "1", "attained": True,
           "point": point(cut(3), x=vec(0, 0, 1)), "dual": point(y=mult(0, 1))},
))
# Each part of this is right on the whole cone, but the value is not 0.
GAP_FORGED = over("Q", certificate(*GAP_PROBLEM, [], partial(3), value={
    "status": "partial", "reason": "", "lower": "0", "upper": None, "exact": "0",
    "dual": point(cut(3), y=[]),
    "approach": [point(cut(1), x=vec(1), tau="0"), point(x=mat([0, "1/2"]), tau="1")],
}))
COMPLEX_DEFINITE = [[1, 1, 1, "2"], [1, 1, 2, "1", "1"], [1, 2, 2, "2"]]
IRRATIONAL_SOC = over(ROOT_TWO, certificate(
    "equality", [("soc", 3)], [diagonal(THETA, "-1", "-1")], [0], [],
    [step(diagonal(THETA, "-1", "-1"), 1, y=mult(1),
          maximal=[point(x=diagonal("2", THETA, THETA), tau=["-1", "1"])])],
    minimal(1, x=diagonal(THETA, "1", "1")), singularity_degree=1,
), **{"problem.field": ROOT_TWO, "field.embedding": THETA})

VALID = {
    "exact": (EXACT, {"status": "bounded", "attained": True}),
    "attainment left open": (edited(EXACT, {"value.attained": DELETE}), {"attained": None}),
    "not attained": (NOT_ATTAINED, {"exact": 0, "attained": False}),
    "not attained, inequality form": (NOT_ATTAINED_INEQUALITY, {"exact": 0, "attained": False}),
    "sign and offset": (
        edited(NOT_ATTAINED, {"problem.sign": -1, "problem.offset": "3", "value.exact": "3",
                              "value.lower": "2", "value.upper": "3"}), {"exact": 3}),
    "optimal in version 1": (s.OPTIMAL, {"exact": 1, "attained": True}),
    "a rational value as a list": (over(ROOT_TWO, GAP, **{"value.exact": ["2/2", "0"]}), {"exact": 1}),
    "a duality gap": (GAP, {"exact": 1}),
    "embedded": (EMBEDDED, {"rank": 2}),
    "an irrational ray": (IRRATIONAL_SOC, {"rank": 1, "singularity_degree": 1}),
    "a reducible polynomial that does no harm": (
        exposing_over(REDUCIBLE, "nonnegative", 1, diagonal(THETA), 0), {"rank": 0}),
    "hermitian": (HERMITIAN, {"rank": 1, "full_rank": 2}),
    "a complex matrix by elimination": (complex_block(COMPLEX_DEFINITE, 0, cut(1, 2)), {"rank": 0}),
    "a complex witness": (
        complex_block([[1, 1, 1, "2"], [1, 1, 2, "1", "-1"], [1, 2, 2, "2"]], 0, cut(1, 2, scale=["10"] * 4,
            factor=[["13"], ["13"], ["7", "-7", "9"], ["7", "7", "0", "9"]])), {"rank": 0}),
    "bounds with a reason": (over("Q", s.BOUNDED, **{"value.reason": "time"}), {"status": "bounded"}),
    "remarks": (over("Q", s.LABELLED, caveats=["a"], **{"source.snap.rule": 2}), {"caveats": ("a",)}),
}

FORGERIES = {
    "the conjugate root": (EXACT, {"field.interval": OTHER_ROOT}, "value, dual: dual membership"),
    "an interval with no root": (EXACT, {"field.interval": ["2", "3"]}, "field: field"),
    "an interval with two roots": (EXACT, {"field.interval": ["-2", "2"]}, "field: field"),
    "an interval with three roots": (
        EXACT, {"field": {"polynomial": THREE_ROOTS, "interval": ["0", "4"]}}, "field: field"),
    "an interval backwards": (EXACT, {"field.interval": ["2", "1"]}, "field: field"),
    "a root at an end": (EXACT, {"field": REDUCIBLE | {"interval": ["1", "5"]}}, "field: field"),
    "a double root": (EXACT, {"field.polynomial": ["4", "0", "-4", "0", "1"]}, "field: field"),
    "a leading zero": (EXACT, {"field.polynomial": ["-2", "0", "1", "0"]}, "field: syntax"),
    "a fraction in the polynomial": (EXACT, {"field.polynomial.0": "-5/2"}, "field: syntax"),
    "degree 129": (EXACT, {"field.polynomial": ["-2", *["0"] * 128, "1"]}, "field: syntax: the degree"),
    "a long interval": (EXACT, {"field.interval.1": "9" * 50_000}, "field: syntax: interval is beyond"),
    "too many coefficients": (EXACT, {"value.exact": ["0", "1", "0"]}, "value: syntax"),
    "a nested number": (EXACT, {"value.exact": ["0", ["1"]]}, "value: syntax"),
    "an irrational bound": (EXACT, {"value.lower": THETA}, "value: syntax"),
    "irrational data without their field": (EXACT, {"problem.b.0": ["1"]}, "problem, b: syntax"),
    "a hidden zero kills a coordinate": (
        exposing_over(REDUCIBLE, "nonnegative", 1, diagonal(HIDDEN_ZERO), 0), {}, "step 1, w: precision"),
    "a hidden zero is a pivot": (
        exposing_over(REDUCIBLE, "psd", 2, [*diagonal("1", "2"), [1, 1, 2, THETA]], 0, cut(1, 2)), {},
        "step 1: precision"),
    "a hidden zero is on the boundary": (
        exposing_over(REPEATED, "soc", 2, diagonal("0", NILPOTENT), 1), {}, "step 1, w: precision"),
    "w is semidefinite only at the other root": (
        exposing_over(ROOT_TWO, "psd", 2, [*diagonal("1", ["2", "-1"]), [1, 1, 2, "1"]], 0, cut(1, 2)), {},
        "step 1: dual membership"),
    "a false embedding": (EMBEDDED, {"field.embedding": THETA}, "field: embedding: it is not a root"),
    "an embedding of the conjugate": (
        EMBEDDED, {"field.embedding": ["0", "0", "-1"]}, "field: embedding: it is outside"),
    "no embedding": (EMBEDDED, {"field.embedding": DELETE}, "field: syntax"),
    "an embedding of nothing": (EXACT, {"field.embedding": THETA}, "field: syntax"),
    "irrational data in a rational proof": (EMBEDDED, {"field": "Q"}, "field: syntax"),

    "a conjugate of the value": (EXACT, {"value.exact": MINUS_THETA}, "value: exact"),
    "a value off by 1e-100": (EXACT, {"value.exact.0": f"1/{10**100}"}, "value: exact"),
    "a bound beyond an irrational value": (EXACT, {"value.lower": "14143/10000"}, "value: bound"),
    "exact with a worse point": (EXACT, {"value.point": s.BOUNDED["value"]["point"]}, "value: exact"),
    "exact with a worse dual point": (EXACT, {"value.dual": s.BOUNDED["value"]["dual"]}, "value: exact"),
    "exact without a dual point": (EXACT, {"value.dual": DELETE, "value.upper": None, "value.reason": "",
                                           "value.status": "partial"}, "value: exact"),
    "bounds with a reason, in version 1": (s.BOUNDED, {"value.reason": "time"}, "value: status"),
    "attained without exact": (EXACT, {"value.exact": DELETE}, "value: status"),
    "not attained, with no proof": (EXACT, {"value.attained": False}, "value: status"),
    "not attained, with no step": (EXACT, {"value.attained": False, "value.steps": []}, "value: attained"),
    "not attained, by a void step": (
        EXACT, {"value.attained": False, "value.steps": [step([], 1)]}, "value, step 1: attained"),
    "not attained, by a false step": (
        EXACT, {"value.attained": False, "value.steps": [step(vec(-1), 1)]},
        "value, step 1: dual membership"),
    "attained, though it is not": (
        NOT_ATTAINED, {"value.attained": True, "value.steps": DELETE}, "value: attained"),
    "exact without an approach": (NOT_ATTAINED, {"value.approach": DELETE}, "value: exact"),
    "an empty approach": (NOT_ATTAINED, {"value.approach": []}, "value, approach: approach"),
    "an approach from outside the cone": (
        NOT_ATTAINED, {"value.approach.0": DELETE}, "value, approach, direction 1: dual membership"),
    "an approach that ends in a ray": (
        NOT_ATTAINED, {"value.approach.1": DELETE}, "value, approach, direction 1: approach"),
    "an approach whose ray has a cost": (
        NOT_ATTAINED, {"value.approach.0": point(cut(1, 2), x=vec(1, 1), tau="0")},
        "value, approach, direction 1: approach"),
    "an approach to another value": (
        NOT_ATTAINED, {"value.approach.1": point(cut(1), x=mat([1, 1]), tau="1")}, "value: exact"),
    "a value in the gap, on the whole cone": (GAP_FORGED, {}, "value: status: approach needs"),
    "the whole cone is called minimal": (
        GAP_FORGED, {"conclusion": minimal(3, cut(1, 3), x=vec(1, 0, 1))}, "conclusion, point: interior"),
    "a value in the gap, on the minimal face": (
        GAP, {"value": GAP_FORGED["value"]}, "value, approach, direction 2: span"),

    "only the real part is semidefinite": (
        complex_block([*diagonal("1", "1"), [1, 1, 2, "0", "2"]], 0, cut(1, 2)), {},
        "step 1: dual membership"),
    "a witness for the real part": (
        complex_block([*diagonal("1", "1"), [1, 1, 2, "0", "2"]], 0,
                      cut(1, 2, scale=["1"] * 4, factor=[[]] * 4)), {}, "step 1: witness"),
    "a witness of the complex order": (
        complex_block(COMPLEX_DEFINITE, 0, cut(1, 2, scale=["1"] * 2, factor=[[]] * 2)),
        {}, "step 1: syntax"),
    "the rank of the real part": (
        HERMITIAN, {"steps.0.cuts": cut(1, 2), "steps.0.rank": 0}, "step 1: next face"),
    "the rank of the real form": (HERMITIAN, {"steps.0.rank": 2}, "step 1: next face"),
    "a conjugate kernel": (HERMITIAN, {"steps.0.cuts.0.kernel.0.3": "1"}, "step 1: next face"),
    "a conjugate point": (HERMITIAN, {"conclusion.point.x.1.4": "1"}, "conclusion, point: equations"),
    "an imaginary diagonal": (HERMITIAN, {"problem.c": [[1, 1, 1, "0", "1"]]}, "problem: syntax"),
    "an entry in both shapes": (
        HERMITIAN, {"problem.c": [[1, 1, 2, "0", "1"], [1, 1, 2, "1"]]}, "problem: syntax"),
    "a complex entry in a real block": (HERMITIAN, {"problem.cones.0.type": "psd"}, "problem: syntax"),
    "a complex kernel in a real block": (
        over("Q", s.TILTED), {"steps.0.cuts.0.kernel.0": [1, 2, "2", "0"]}, "step 1: syntax"),
    "rays on a complex block": (HERMITIAN, {"problem.cones.0.rays": [vec(1)]}, "problem, block 1: syntax"),
    "a caveat that is no string": (HERMITIAN, {"caveats": [1]}, "syntax"),
}
# fmt: on


@pytest.mark.parametrize("name", VALID)
def test_a_true_certificate_passes_with_its_claims(name):
    data, claims = VALID[name]
    verdict = judged(data)
    assert verdict, verdict.reason
    assert {claim: getattr(verdict, claim) for claim in claims} == claims


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_place_and_check(name):
    original, changes, expected = FORGERIES[name]
    verdict = judged(edited(original, changes))
    assert not verdict
    assert verdict.reason.startswith(expected)


@pytest.mark.parametrize("digits", [200, 3000])
def test_a_sign_is_right_however_small_the_number(digits):
    below = Fraction(math.isqrt(2 * 100**digits), 10**digits)
    above = below + Fraction(1, 10**digits)
    checks = [
        judged(exposing_over(ROOT_TWO, "nonnegative", 1, diagonal([str(-near), "1"]), 0)).check
        for near in (below, above)
    ]
    assert checks == [None, "dual membership"]


@pytest.mark.parametrize(
    "data",
    [
        *(VALID[name][0] for name in ("exact", "not attained", "a duality gap", "embedded", "hermitian")),
        s.PAGE | {"caveats": []},
        edited(s.LABELLED, {"source.snap.rule": 2}),
        edited(s.PAGE, {"problem.b.1": ["1"]}),
        edited(s.PAGE, {"problem.field": ROOT_TWO}),
    ],
)
def test_version_one_may_use_nothing_of_version_two(data):
    assert judged(data | {"version": 1}).check == "syntax"


@pytest.mark.parametrize("name", s.VALID)
def test_a_rational_proof_holds_over_a_field_with_every_number_as_a_list(name):
    def listed(node):
        if isinstance(node, dict):
            kept = ("problem", "source", "labels", "lower", "upper", "scale", "factor")
            return {key: item if key in kept else listed(item) for key, item in node.items()}
        if isinstance(node, list):
            return [[item] if isinstance(item, str) else listed(item) for item in node]
        return node

    data = s.VALID[name][0]
    assert judged(over(ROOT_TWO, listed(data))) == judged(data)


def test_the_report_gives_the_value_without_its_field():
    verdict = judged(EXACT | {"caveats": ["two\nlines"]})
    shown = verdict.as_json()
    low, high = map(Fraction, shown["exact"]["interval"])
    assert shown["exact"]["polynomial"] == ["-2", "0", "1"] and low > 0 and low**2 < 2 < high**2
    assert (shown["attained"], shown["caveats"]) == (True, ["two\nlines"])
    assert "exact value: about 1.41421356237" in report("file", verdict)
    assert "caveat (not checked): two\\nlines" in report("file", verdict)
    assert judged(GAP).as_json()["exact"] == {"polynomial": ["-1", "1"], "interval": ["1", "1"]}


def test_version_two_is_checked_without_site_packages(tmp_path):
    (tmp_path / "proof.json").write_text(json.dumps(EXACT), "utf-8")
    command = [sys.executable, "-S", "-m", "exactfra.checker", tmp_path / "proof.json"]
    result = subprocess.run(command, cwd=s.ROOT, capture_output=True, text=True, check=True)
    assert "attained: yes" in result.stdout
