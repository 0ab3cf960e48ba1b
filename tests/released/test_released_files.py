"""These files stand for those that users have kept, so they are never regenerated."""

import json
from pathlib import Path

import pytest
import sympy as sp

import exactfra as ef

PROBLEMS = Path(__file__).parent / "problems"
VERSION_2 = Path(__file__).parents[1] / "certificate" / "version_2"


@pytest.mark.parametrize("name", ["example_2_11", "socp_chain", "degenerate_lp"])
def test_a_problem_file_of_version_1_opens(name):
    assert ef.read(PROBLEMS / f"{name}.json") == getattr(ef.examples, name)()


def test_a_problem_file_of_version_2_opens():
    rows = [{(0, 0, 0): 1, (0, 1, 1): 1}, {(0, 0, 0): 1, (0, 0, 1): sp.sqrt(2) * sp.I, (0, 1, 1): 2}]
    assert ef.read(PROBLEMS / "hermitian.json") == ef.Problem([ef.Hermitian(2)], rows, [1, 0])


@pytest.mark.parametrize(
    ("name", "claims"),
    [
        ("pendulum", {"status": "infeasible", "steps": 1}),
        ("pentagon", {"status": "bounded", "attained": True}),
        ("not-attained", {"status": "bounded", "exact": 0, "attained": False}),
        ("larger-field", {"status": "bounded", "attained": True}),
        ("hermitian", {"status": "minimal", "rank": 1, "full_rank": 2, "singularity_degree": 1}),
        ("caveat", {"status": "infeasible"}),
    ],
)
def test_a_certificate_of_version_2_opens_whole(name, claims):
    path = VERSION_2 / f"{name}.json"
    certificate = ef.load(path)
    assert {key: getattr(certificate.check(), key) for key in claims} == claims
    assert json.loads(certificate.to_json()) == json.loads(path.read_text(encoding="utf-8"))


def test_what_version_2_added_comes_back():
    names = ("pentagon", "larger-field", "caveat")
    pentagon, larger, caveat = (ef.load(VERSION_2 / f"{name}.json") for name in names)
    assert pentagon.value.exact == ef.Algebraic(sp.sqrt(5))
    assert larger.value.exact == ef.Algebraic((sp.sqrt(2) - sp.sqrt(6)) / 2)
    assert "1.4142135623730951" in caveat.caveats[0]
