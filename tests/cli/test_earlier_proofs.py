"""Certificates that are there already: what replaces them, and what `check --problem` makes of them."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from command_support import INTEGER, WEAK, command_fixture  # noqa: F401
from scripted_tasks import DIAGONAL, long_call, two_steps_then

import exactfra as ef
from exactfra.cli.keeping import proves_more
from exactfra.tasks import certify as tasks

ENERGY = "NAME T\nROWS\n N C\n E A\n E B\nCOLUMNS\n coal A 1\n wind B 1\nRHS\n R B 5\nENDATA\n"


def test_a_run_that_hits_its_time_limit_leaves_a_finished_proof_alone(command, monkeypatch):
    ef.write(DIAGONAL, "long.json")
    (first,) = command("certify long.json --side primal --json").lines
    monkeypatch.setattr(
        tasks, "face_job", lambda problem, _: tasks.Job(two_steps_then, problem, {"ending": long_call})
    )
    run = command("certify long.json --side primal --time-limit 0.01 --json")
    (second,) = run.lines
    assert (run.code, second["kept"]) == (3, first["certificate"])
    assert [ef.check(line["certificate"]).status for line in (first, second)] == ["minimal", "partial"]


def test_only_a_valid_proof_of_the_same_problem_that_claims_more_is_kept(tmp_path):
    path = str(tmp_path / "old.json")
    solved = ef.solve(ef.examples.duality_gap())
    face = replace(solved, value=None)
    step = replace(face, status="partial", point=None, reason="time")
    nothing = replace(step, steps=())
    ladder = [nothing, step, face, solved]
    for i, old in enumerate(ladder):
        old.save(path)
        assert [proves_more(path, new) for new in ladder] == [i > j for j in range(len(ladder))]
    assert not proves_more(path, replace(nothing, problem=ef.examples.weakly_infeasible()))
    for damaged in (solved.to_json().replace('"rank":2', '"rank":1'), "[]", "{}", WEAK):
        Path(path).write_text(damaged)
        assert not proves_more(path, nothing)


@pytest.mark.parametrize("side", ["primal", "dual"])
def test_names_that_are_not_those_of_the_file_make_a_certificate_invalid(command, side):
    Path("lp.mps").write_text(ENERGY)
    path = Path(command("certify lp.mps --json --side", side).lines[0]["certificate"])
    data = json.loads(path.read_text())
    data["labels"]["rows"].reverse()
    path.write_text(json.dumps(data))
    run = command(f"check {path} --problem lp.mps --json")
    assert run.code == 1 and "'wind' in the certificate, and 'coal' in the file" in run.lines[0]["reason"]
    del data["labels"]
    path.write_text(json.dumps(data))
    assert command(f"check {path} --problem lp.mps").code == 0


def test_check_gives_the_notices_of_the_reader_even_if_the_certificate_hides_them(command):
    Path("lp.mps").write_text("*SENSE:Maximize\n" + ENERGY)
    path = Path(command("certify lp.mps --json --side primal").lines[0]["certificate"])
    assert "MINIMISED" in command(f"check {path}").out
    data = json.loads(path.read_text())
    data["source"]["notices"] = []
    path.write_text(json.dumps(data))
    assert "MINIMISED" in command(f"check {path} --problem lp.mps").out
