"""`exactfra certify` and `exactfra check`, as a user and a script see them."""

import gzip
import json
import shutil
from pathlib import Path

import pytest
from command_support import THIN, WEAK, command_fixture  # noqa: F401
from scripted_tasks import DIAGONAL, long_call, two_steps_then

import exactfra as ef
from exactfra.cli import main
from exactfra.tasks import certify as tasks

PRIMAL = "thin.dat-s.primal.cert.json"


def test_both_sides_are_certified_and_the_checker_agrees(command):
    run = command("certify thin.dat-s --json")
    claims = [
        (line["side"], line["status"], line["rank"], line["full_rank"], line["steps"]) for line in run.lines
    ]
    assert claims == [("primal", "minimal", 1, 2, 1), ("dual", "minimal", 2, 2, 0)]
    assert (run.code, run.err) == (0, "")
    checked = command("check --json --problem thin.dat-s", *(line["certificate"] for line in run.lines))
    assert [(line["valid"], line["side"], line["rank"]) for line in checked.lines] == [
        (True, "primal", 1),
        (True, "dual", 2),
    ]
    assert checked.code == 0


def test_the_report_of_a_long_chain_leads_with_the_verdict_and_fits_a_screen(command):
    ef.write(ef.examples.ill_posed(6), "long.dat-s")
    lines = command("certify long.dat-s").out.splitlines()
    assert lines[0] == "long.dat-s, primal: feasible, not strictly: the minimal face has rank 2 of 19"
    for part in (
        "Ax = b, x ∈ K",
        "c − Aᵀy ∈ K",
        "psd 7 → 1, psd 6 → 1, psd 6 → 0",
        "long.dat-s.dual.cert.json",
    ):
        assert any(part in line for line in lines)
    assert sum(max(len(line) - 1, 0) // 80 + 1 for line in lines) <= 24


def test_many_blocks_are_added_up_by_kind(command):
    cones = [ef.PSD(k) for k in range(1, 21)]
    ef.write(ef.Problem(cones, A=[{(19, 0, 0): 1}], b=[0]), "blocks.json")
    assert "20 psd blocks of rank 210 → 209" in command("certify blocks.json --side primal").out


def test_a_bad_file_does_not_stop_the_others(command):
    Path("cut.dat-s").write_text(THIN[:-5])
    run = command("certify cut.dat-s missing.mat . --side primal --json weak.dat-s")
    assert [line["status"] for line in run.lines] == ["error", "error", "error", "infeasible"]
    assert run.code == 2 and "cut.dat-s, line 7" in run.err and "missing.mat" in run.err


def test_jobs_keep_the_order_of_the_files(command):
    run = command("certify thin.dat-s weak.dat-s gap.dat-s --jobs 2 --side primal --json")
    assert [(line["file"], line["status"]) for line in run.lines] == [
        ("thin.dat-s", "minimal"),
        ("weak.dat-s", "infeasible"),
        ("gap.dat-s", "minimal"),
    ]


def test_certificates_of_one_run_have_paths_of_their_own_and_spare_the_inputs(command):
    Path("other").mkdir()
    Path("other/thin.dat-s").write_text(WEAK)
    Path(PRIMAL).write_text(THIN)
    run = command(f"certify thin.dat-s other/thin.dat-s {PRIMAL} --json")
    assert len({PRIMAL, *(line["certificate"] for line in run.lines)}) == 7
    assert Path(PRIMAL).read_text() == THIN
    assert all(ef.check(line["certificate"]).status == line["status"] for line in run.lines)


def test_a_name_of_the_greatest_length_has_a_certificate(command):
    shutil.copy("thin.dat-s", name := "é" * 124 + ".dat-s")
    assert command("certify --output-dir made/here", name).code == 0
    assert len(list(Path("made/here").iterdir())) == 2


def test_a_name_cannot_write_a_line_of_the_report(command):
    shutil.copy("weak.dat-s", name := "a\nb: strictly feasible\x1b[2J")
    out = command("certify --side primal", name).out
    assert "\x1b" not in out and out.splitlines()[0].endswith("primal: infeasible")


def test_a_time_limit_leaves_a_valid_partial_certificate(command, monkeypatch):
    def endless(problem, _):
        return tasks.Job(two_steps_then, problem, {"ending": long_call})

    monkeypatch.setattr(tasks, "face_job", endless)
    ef.write(DIAGONAL, "long.json")
    run = command("certify long.json --side primal --time-limit 0.5 --json")
    (line,) = run.lines
    assert (run.code, line["status"]) == (3, "partial") and "time limit" in line["reason"]
    assert ef.check(line["certificate"]).rank == line["rank"] == 2


def test_the_singularity_degree_of_the_ill_posed_problem_is_2r_minus_1(command):
    ef.write(ef.examples.ill_posed(3), "three.dat-s")
    run = command("certify three.dat-s --singularity-degree --json")
    assert [line["singularity_degree"] for line in run.lines] == [5, 0]


def test_round_off_is_noticed_and_changed_only_when_asked(command):
    stored = command("certify noisy.dat-s --side primal --json")
    assert stored.lines[0]["status"] == "minimal"
    assert "--snap" in stored.err and "--snap" in stored.lines[0]["notices"][0]
    (snapped,) = command("certify noisy.dat-s --side primal --json --snap").lines
    assert (snapped["status"], snapped["snap"]["moved"]) == ("infeasible", 1)
    (strict,) = command(
        "certify noisy.dat-s --side primal --json --snap-tolerance 1e-20 --output-dir strict"
    ).lines
    assert (strict["status"], strict["snap"]["moved"]) == ("minimal", 0)
    for options in ("", "--problem noisy.dat-s"):
        checked = command(f"check {snapped['certificate']} {options}")
        assert checked.code == 0 and "SNAPPED" in checked.out and "SNAPPED" in checked.err
        assert command(f"check {stored.lines[0]['certificate']} {options}").err == ""


def test_integers_are_refused_until_relaxed_and_the_report_uses_the_names_of_the_file(command):
    refused = command("certify integer.mps")
    assert refused.code == 2 and "--relax-integers" in refused.err
    run = command("certify integer.mps --relax-integers --side primal")
    assert "RELAXED" in run.out and "CAP" in run.out and "NEED" in run.out
    checked = command("check integer.mps.primal.cert.json --problem integer.mps")
    assert checked.code == 0 and "RELAXATION" in checked.out


def test_a_certificate_of_another_problem_is_invalid_however_slight_the_difference(command):
    command("certify thin.dat-s --side primal")
    Path("thin.dat-s").write_text(THIN.replace("2 1 1 1 1", "2 1 1 1 1." + "0" * 59 + "1"))
    run = command(f"check {PRIMAL} --problem thin.dat-s --json")
    assert (run.code, run.lines[0]["valid"]) == (1, False)
    assert "entry (1,1) of block 1 of row 2 of A" in run.lines[0]["reason"]


@pytest.mark.parametrize(("field", "claim"), [("snap", None), ("side", "dual")])
def test_a_false_source_is_found_out_by_the_file(command, field, claim):
    command("certify noisy.dat-s --side primal --snap")
    data = json.loads(Path("noisy.dat-s.primal.snapped.cert.json").read_text())
    data["source"][field] = claim
    Path("forged.json").write_text(json.dumps(data))
    assert command("check forged.json").code == 0
    assert command("check forged.json --problem noisy.dat-s").code == 1


def test_a_gzipped_certificate_without_a_source_is_matched_to_its_side(command):
    command("certify thin.dat-s --side dual")
    data = json.loads(Path("thin.dat-s.dual.cert.json").read_text())
    del data["source"]
    Path("bare.gz").write_bytes(gzip.compress(json.dumps(data).encode()))
    assert command("check bare.gz --problem thin.dat-s --json").lines[0]["side"] == "dual"


def test_check_tells_invalid_from_unreadable(command):
    command("certify thin.dat-s --side primal")
    Path("cut.json").write_text(Path(PRIMAL).read_text()[:-9])
    assert command(f"check cut.json {PRIMAL}").code == 1
    run = command(f"check missing.json cut.json {PRIMAL} --json")
    assert (run.code, [line["valid"] for line in run.lines]) == (2, [False, False, True])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("prove thin.dat-s", "invalid choice"),
        ("certify", "FILE"),
        ("certify thin.dat-s --time-limit nan", "positive number"),
        ("certify thin.dat-s --time-limit -1", "positive number"),
        ("certify thin.dat-s --jobs 0", "positive whole number"),
        ("certify thin.dat-s --digits 3", "unrecognized"),
        ("certify thin.dat-s --format xls", "sdpa"),
        ("certify thin.dat-s --snap-tolerance much", "much"),
        ("certify thin.dat-s --output-dir weak.dat-s", "it is a file"),
        ("solve thin.dat-s --digits 99999999", "digits"),
        ("check thin.dat-s --format mps", "--problem"),
        ("certify thin.dat-s --snap 1e-9", "use --snap-tolerance 1e-9"),
        ("explain proof.json -o proof.pdf", "pdflatex"),
    ],
)
def test_bad_usage_is_explained_with_exit_code_2(command, line, message):
    run = command(line)
    assert (run.code, run.out) == (2, "") and message in run.err


def test_the_version_is_that_of_the_package(command):
    run = command("--version")
    assert (run.code, run.out) == (0, f"exactfra {ef.__version__}\n")


def test_a_certificate_cannot_choose_how_far_it_is_from_the_file(tmp_path, capsys):
    near, certificate = tmp_path / "near.dat-s", tmp_path / "near.json"
    near.write_text("2\n1\n2\n-0.0000001 1\n1 1 2 2 1\n2 1 1 1 1\n")  # X₂₂ < 0: infeasible as stored
    snapped = ef.certify(ef.read(near, snap="1e-5"))
    assert snapped.status == "minimal"
    command = ["check", str(snapped.save(certificate)), "--problem", str(near)]
    assert main(command) == 1
    assert "--snap-tolerance" in capsys.readouterr().out
    assert main([*command, "--snap-tolerance", "1e-5"]) == 0
    certificate.write_text(snapped.to_json().replace('"moved":1', '"moved":0'))
    assert main([*command, "--snap-tolerance", "1e-5"]) == 1
