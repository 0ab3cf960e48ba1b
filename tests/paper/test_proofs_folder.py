"""The stored proofs are valid, are about their problem files, and read as their certificates say."""

import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

import exactfra as ef
from exactfra import examples

FOLDER = Path(__file__).parents[2] / "proofs"
SCRIPT = runpy.run_path(str(FOLDER / "regenerate.py"))


@pytest.mark.parametrize("proof", SCRIPT["PROOFS"], ids=lambda proof: proof.stem)
def test_each_certificate_is_valid_decided_and_about_its_problem_file(proof):
    path = FOLDER / f"{proof.stem}.cert.json"
    verdict = ef.check(path)
    assert verdict.valid, verdict.reason
    assert verdict.status in ("minimal", "infeasible", "optimal") or ef.load(path).value.exact is not None
    problem, stored = ef.read(FOLDER / proof.problem), ef.load(path).problem
    assert stored == (problem if stored.source.side == problem.source.side else problem.dual())


def test_the_readable_proofs_and_the_index_match_the_certificates():
    stale = [name for name, text in SCRIPT["texts"]().items() if (FOLDER / name).read_text("utf-8") != text]
    assert not stale, "run: python proofs/regenerate.py --text-only"


def test_the_folder_holds_nothing_that_the_index_leaves_out():
    listed = {proof.stem + ending for proof in SCRIPT["PROOFS"] for ending in (".cert.json", ".md")}
    listed |= {proof.problem for proof in SCRIPT["PROOFS"]} | {"README.md", "regenerate.py"}
    assert {path.name for path in FOLDER.glob("[!._]*")} == listed


def test_every_example_is_stored_as_it_is_built():
    stored = [ef.read(FOLDER / name) for name in SCRIPT["PROBLEMS"]]
    for name in examples.names():
        assert getattr(examples, name)() in stored, name


def test_the_stored_28_and_29_have_the_value_0_at_the_printed_solution():
    whole, reduced = (ef.load(FOLDER / f"{stem}.cert.json") for stem in ("ill-posed", "ill-posed-reduced"))
    assert whole.problem == examples.ill_posed(10) and whole.face.ranks == (1, 1, 0)
    assert whole.value.point.x.entries == {(1, 0, 0): 1}
    assert (reduced.full_rank, len(reduced.problem.A), len(reduced.steps)) == (2, 1, 0)
    for certificate in (whole, reduced):
        assert (certificate.check().lower, certificate.check().upper) == (0, 0)


@pytest.mark.skipif(not shutil.which("csdp"), reason="CSDP is not installed")
@pytest.mark.parametrize(("name", "value"), [("ill-posed.dat-s", 1), ("ill-posed-reduced.dat-s", 0)])
def test_csdp_reports_success_with_1_on_28_and_with_0_on_29(name, value, tmp_path):
    output = subprocess.run(["csdp", FOLDER / name], capture_output=True, text=True, cwd=tmp_path).stdout
    assert "Success" in output
    assert float(output.split("Primal objective value:")[1].split()[0]) == pytest.approx(value, abs=1e-3)
