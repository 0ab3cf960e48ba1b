"""Problems and certificates as Python values."""

import gzip
import re
from pathlib import Path

import pytest

import exactfra as ef


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([ef.PSD(2)], [{(0, 1, 0): 1}], [0]), "A[0] has an entry at (0, 1, 0)"),
        (([ef.Nonnegative(2)], [{(0, 0, 1): 1}], [0]), "A[0] has an entry at (0, 0, 1)"),
        (([ef.PSD(2)], [{(0, 0, 0): 0.5}], [0]), "exactfra.model"),
        (([ef.PSD(2)], [{}], []), "A has 1 rows but b has 0"),
        (([2], [], []), "cones[0] is 2"),
        (([ef.PSD(10**9)], [], []), "the limit is 100,000"),
    ],
)
def test_a_malformed_problem_is_refused_with_the_place(arguments, message):
    with pytest.raises(ef.InputError, match=re.escape(message)):
        ef.Problem(*arguments)


def test_the_dual_of_the_dual_is_the_problem():
    problem = ef.Problem([ef.Free(1), ef.PSD(2)], [{(0, 0, 0): 1, (1, 0, 1): 2}], [3])
    assert problem.dual().cones == (ef.Zero(1), ef.PSD(2))
    assert problem.dual().dual() == problem


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_saved_certificate_loads_to_the_same_text(tmp_path, pack):
    certificate = ef.solve(ef.examples.duality_gap())
    (tmp_path / "proof").write_bytes(pack(certificate.to_json().encode()))
    assert ef.load(tmp_path / "proof").to_json() == certificate.to_json()


@pytest.mark.parametrize(
    ("name", "claims"),
    [
        ("duality-gap", {"status": "optimal", "rank": 2, "lower": 1, "upper": 1}),
        ("example-2-11", {"status": "minimal", "rank": 1, "singularity_degree": 2}),
        ("ill-posed-3", {"status": "minimal", "rank": 2, "singularity_degree": 5}),
        ("weakly-infeasible", {"status": "infeasible", "singularity_degree": 2}),
    ],
)
def test_a_certificate_of_version_1_opens_whole(name, claims):
    # These files stand for those that users have kept, so they are never regenerated.
    verdict = ef.load(Path(__file__).parent / "version_1" / f"{name}.json").check()
    assert {key: getattr(verdict, key) for key in claims} == claims


def test_a_forged_certificate_does_not_load(tmp_path):
    text = ef.certify(ef.examples.duality_gap()).to_json()
    (tmp_path / "proof").write_text(
        text.replace('"status":"minimal","rank":2', '"status":"minimal","rank":1')
    )
    with pytest.raises(ef.RefusedError, match="rank"):
        ef.load(tmp_path / "proof")


def test_the_same_problem_gives_the_same_certificate():
    first, second = (ef.certify(ef.examples.example_3_7()).to_json() for _ in range(2))
    assert first == second
