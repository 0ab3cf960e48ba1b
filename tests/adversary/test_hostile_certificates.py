"""Small files that are made to cost much, and forgeries that aim at the corners of the format."""

import gzip
import json
import tracemalloc
from fractions import Fraction

import pytest
from checker.specimens import (
    PAGE,
    certificate,
    cut,
    edited,
    infeasible,
    mat,
    minimal,
    mult,
    partial,
    point,
    step,
    vec,
)

import exactfra as ef
from exactfra.checker import check_text

NO_BOUNDS = {"lower": None, "upper": None}
#: The half-plane x₂ ≥ 0, as the orthant plus a ray.
HALF_PLANE = {"type": "nonnegative", "size": 2, "rays": [vec(-1, 0)]}


def weak(*directions):
    return {"kind": "weak", "directions": list(directions)}


def unbounded(*directions):
    return {"status": "unbounded", "directions": list(directions), **NO_BOUNDS}


#: Each false claim, with the check that stops it.
FORGERIES = {
    "x = -1 is infeasible for a free x": (
        certificate(
            "equality", [("free", 1)], [vec(1)], [-1], [], [step(vec(1), 0, y=mult(1))], infeasible(0)
        ),
        "dual membership",
    ),
    "x = 1 is feasible in the zero cone": (
        certificate("equality", [("zero", 1)], [vec(1)], [1], [], [], minimal(0, x=vec(1))),
        "span",
    ),
    "an entry written as -0 cuts a coordinate": (
        certificate("inequality", [("nonnegative", 1)], [], [], [], [step(vec("-0"), 0)], partial(0)),
        "next face",
    ),
    "the opposite sheet of the rotated cone is feasible": (
        certificate("equality", [("rotated", 3)], [vec(1)], [-1], [], [], minimal(2, x=vec(-1, -1))),
        "membership",
    ),
    "the opposite ray of a second-order face is feasible": (
        certificate("inequality", [("soc", 3)], [], [], vec(-1, 1), [step(vec(1, 1), 1)], minimal(1, y=[])),
        "membership",
    ),
    "a step may ignore the rays of a sum": (
        certificate(
            "equality", [HALF_PLANE], [vec(1)], [-1], [], [step(vec(1), 2, y=mult(1))], infeasible(2)
        ),
        "orthogonality",
    ),
    "the disc cone plus the opposite of a boundary ray is closed": (
        certificate(
            "equality",
            [{"type": "soc", "size": 3, "rays": [vec(-1, 1)], "closed": {"w": vec(1, 1), "cuts": []}}],
            *([], [], [], [], partial(3)),
        ),
        "closed",
    ),
    "x = -1 is only weakly infeasible, by a negative tau": (
        certificate(
            *(
                "equality",
                [("nonnegative", 1)],
                [vec(1)],
                [-1],
                [],
                [step(vec(1), 0, y=mult(1))],
                infeasible(0),
            ),
            infeasibility=weak(point(x=vec(1), tau="-1")),
        ),
        "infeasibility",
    ),
    "a point is a ray": (
        certificate(
            *("equality", [("nonnegative", 1)], [vec(1)], [1], vec(-1), [], minimal(1, x=vec(1))),
            value=unbounded(point(x=vec(1), tau="1")),
        ),
        "directions",
    ),
    "X11 = 0 leaves X12 unbounded, by directions outside the face": (
        certificate(
            *("equality", [("psd", 2)], [mat([1])], [0], mat([0, 1])),
            [step(mat([1]), 1, cut(1), y=mult(1))],
            minimal(1, cut(2), x=mat([0, 0], [0, 1])),
            value=unbounded(point(cut(2), x=mat([0, 0], [0, 1]), tau="0"), point(x=mat([0, -1]), tau="0")),
        ),
        "span",
    ),
    "X11 = 0 leaves X12 unbounded, by never reducing": (
        certificate(
            *("equality", [("psd", 2)], [mat([1])], [0], mat([0, 1]), [], partial(2)),
            value=unbounded(point(cut(2), x=mat([0, 0], [0, 1]), tau="0"), point(x=mat([0, -1]), tau="0")),
        ),
        "status",
    ),
    "a strictly feasible problem has degree 1, by a void step": (
        certificate(
            *("equality", [("nonnegative", 1)], [], [], []),
            [step([], 1, y=[], maximal=[point(x=vec(1), tau="1")])],
            minimal(1, x=vec(1)),
            singularity_degree=1,
        ),
        "singularity_degree",
    ),
}


@pytest.mark.parametrize("claim", FORGERIES)
def test_a_false_claim_is_refused(claim):
    data, check = FORGERIES[claim]
    verdict = check_text(json.dumps(data))
    assert not verdict and verdict.check == check, verdict.reason


def test_gzip_cannot_hide_millions_of_lists_in_a_small_file():
    content = gzip.compress(b"[" + b"[]," * 3_000_000 + b"[]]")
    tracemalloc.start()
    try:
        verdict = check_text(content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert "unpack it" in verdict.reason and peak < 8 << 20


def test_a_large_and_repetitive_certificate_may_still_be_gzipped():
    ones = vec(*[1] * 60_000)
    data = certificate("equality", [("nonnegative", 60_000)], [], [], ones, [], minimal(60_000, x=ones))
    assert check_text(gzip.compress(json.dumps(data).encode()))


def over_field(polynomial, interval, number):
    """A true claim: the least of the constant `number` is that number."""
    field = {"polynomial": list(map(str, polynomial)), "interval": list(map(str, interval))}
    value = {"status": "partial", "reason": "", **NO_BOUNDS, "point": point(x=[]), "dual": point(y=[])}
    data = certificate("equality", [], [], [], [], [], minimal(0, x=[]), value=value | {"exact": number})
    data["problem"] |= {"field": field, "offset": number}
    return data | {"version": 2, "field": field | {"embedding": ["0", "1"]}}


HIGH_ROOT_OF_TWO = [-2, *[0] * 127, 1]
LONG = ["0", str(2**3000 + 1), "1"]
#: Short files that ask for much work, each with the start of its refusal.
COSTLY = {
    "an interval of 39,000 decimal orders": (
        over_field([-2, 0, 1], [0, "1" + "0" * 39_000], ["0", "1"]),
        "problem, field: precision: narrowing",
    ),
    "that interval, which only the library would have to narrow": (
        PAGE
        | {"version": 2, "field": {"polynomial": ["-2", "0", "1"], "interval": ["0", "1" + "0" * 39_000]}},
        "field: precision: narrowing",
    ),
    "a value whose polynomial is enormous": (
        over_field(HIGH_ROOT_OF_TWO, [1, 2], LONG),
        "value: precision: power",
    ),
    "an embedding whose powers are enormous": (
        edited(over_field(HIGH_ROOT_OF_TWO, [1, 2], "0"), {"field.embedding": LONG}),
        "field: precision: power",
    ),
    "a value next to its conjugate": (
        over_field([-2, 0, 1], [1, 2], ["1" + "0" * 50_000, "1"]),
        "value: precision: isolating",
    ),
}


@pytest.mark.parametrize("name", COSTLY)
def test_the_work_on_a_field_is_limited(name):
    data, refusal = COSTLY[name]
    assert check_text(json.dumps(data)).reason.startswith(refusal)


def test_a_field_of_the_greatest_degree_is_within_those_limits():
    verdict = check_text(json.dumps(over_field(HIGH_ROOT_OF_TWO, [1, 2], ["0", "0", "1"])))
    assert verdict.exact.polynomial == (-2, *[0] * 63, 1)


@pytest.mark.parametrize("inside", ["0", "1/2", f"{10**100 - 1}/{10**100}"])
def test_no_number_in_the_duality_gap_passes_for_the_value(inside):
    """The value is 1. On the whole cone the directions stop at 0, and on the minimal face the bound holds."""
    true = json.loads(ef.solve(ef.examples.duality_gap()).to_json()) | {"version": 2}
    x = vec(0, 0, inside) + mat([0, (1 - Fraction(inside)) / 2])
    cuts = cut(3) if Fraction(inside) else []
    approach = [point(cut(1), x=vec(1), tau="0"), point(cuts, x=x, tau="1")]
    dual = point(cut(3), y=mult(0, inside))
    value = {
        "status": "partial",
        "reason": "",
        **NO_BOUNDS,
        "exact": inside,
        "approach": approach,
        "dual": dual,
    }
    whole_cone = true | {"steps": [], "conclusion": partial(3), "value": value}
    called_minimal = whole_cone | {"conclusion": minimal(3, cut(1, 3), x=vec(1, 0, 1))}
    forgeries = whole_cone, called_minimal, true | {"value": value}
    assert [check_text(json.dumps(data)).check for data in forgeries] == ["status", "interior", "span"]
