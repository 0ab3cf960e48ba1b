"""Irrational, complex and rounded numbers on the command line."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp
from command_support import FILES, command_fixture  # noqa: F401

import exactfra as ef
from exactfra.cli.report import report
from exactfra.cli.result import Result
from exactfra.tasks import certify as tasks

# X₁₁ = 1, X₂₂ = 2 and X₁₂ = √2 allow one matrix, of rank 1. The double is above √2, and allows none.
TIGHT = "3\n1\n2\n1 2 1.4142135623730951\n1 1 1 1 1\n2 1 2 2 1\n3 1 1 2 0.5\n"
# Maximise −X₁₁ with X₁₂ = 1. That comes as near to 0 as one likes.
UNATTAINED = "1\n1\n2\n2\n0 1 1 1 -1\n1 1 1 2 1\n"
# The dual side is [[2, y], [y, 1]] ⪰ 0 and [[y, 1], [1, y/2]] ⪰ 0, so y ≤ √2 ≤ y.
PINCHED = "1\n2\n2 2\n0\n0 1 1 1 -2\n0 1 2 2 -1\n0 2 1 2 -1\n1 1 1 2 1\n1 2 1 1 1\n1 2 2 2 0.5\n"


def words(text):
    return " ".join(text.split())


def test_an_exact_value_is_shown_to_the_digits_asked_for(command):
    assert "√2 ≈ 1.4142135623730950488," in command("solve root.dat-s --side primal --digits 20").out


def test_an_irrational_value_leads_the_report_and_is_the_same_in_json_and_in_check(command):
    run = command("solve root.dat-s --side primal --exact")
    assert run.out.startswith("root.dat-s, primal: the value is √2 ≈ 1.4142135624, attained\n")
    (line,) = command("solve root.dat-s --side primal --exact --json").lines
    for claim in (line, *command("check --json", line["certificate"]).lines):
        assert (claim["status"], claim["attained"], claim["caveats"]) == ("bounded", True, [])
        lower, upper = map(sp.Rational, claim["exact"]["interval"])
        assert claim["exact"]["polynomial"] == ["-2", "0", "1"] and -sp.sqrt(2) < lower < sp.sqrt(2) < upper


def test_a_value_that_no_point_reaches_is_called_so(command):
    Path("near.dat-s").write_text(UNATTAINED)
    run = command("solve near.dat-s --exact --json")
    claims = [(line["exact"]["polynomial"], line["attained"]) for line in run.lines]
    assert (run.code, claims) == (0, [(["0", "1"], False), (["0", "1"], True)])


@pytest.mark.parametrize(("option", "code"), [("", 0), ("--exact", 3)])
def test_bounds_alone_are_a_partial_answer_only_to_the_option_exact(command, monkeypatch, option, code):
    asked, value_job = [], tasks.value_job

    def bounds_only(problem, digits, exact):
        asked.append(exact)
        return value_job(problem, digits, None)

    monkeypatch.setattr(tasks, "value_job", bounds_only)
    run = command(f"solve root.dat-s --side primal --json {option}")
    assert (asked, run.code, run.lines[0]["exact"]) == ([bool(option)], code, None)


def test_bounds_come_with_the_reason_why_the_exact_value_is_missing(command):
    solved = ef.solve(ef.read("root.dat-s"))
    value = replace(solved.value, exact=None, attained=None, reason="the degree is beyond reach")
    result = Result("f", "primal", replace(solved, value=value), None, "f.json", 1.0)
    assert "bounded: the value lies in" in report(result)[0]
    assert f"reason {value.reason}" in map(words, report(result))
    assert result.as_json()["reason"] == value.reason


def test_an_irrational_face_is_reported_by_its_roots_and_reduced_exactly_to_json(command):
    Path("pinched.dat-s").write_text(PINCHED)
    run = command("reduce pinched.dat-s --side dual -o small.json")
    assert run.code == 0 and "rank 2 of 4" in run.out and "y₁ = −√2" in run.out and not run.err
    assert command("check pinched.dat-s.dual.cert.json --problem pinched.dat-s").code == 0
    (line,) = command("certify small.json --side primal --json").lines
    assert (line["status"], line["rank"], line["full_rank"]) == ("minimal", 2, 2)


def test_a_complex_problem_has_complex_ranks_and_is_told_from_its_conjugate(command):
    """X₁₁ = X₂₂ = 1 and X₁₂ = ±i."""
    for name, unit in (("state.json", sp.I), ("conjugate.json", -sp.I)):
        rows = [{(0, 0, 0): 1}, {(0, 1, 1): 1}, {(0, 0, 1): unit}]
        ef.write(ef.Problem([ef.Hermitian(2)], rows, [1, 1, 2]), name)
    assert "rank 1 of 2" in command("certify state.json --side primal").out
    assert command("check state.json.primal.cert.json --problem state.json").code == 0
    run = command("check state.json.primal.cert.json --problem conjugate.json")
    assert run.code == 1 and "the imaginary part of entry (1,2)" in words(run.out)
    assert "embedded" in command("convert state.json state.dat-s").err


def test_a_caveat_stands_beside_the_verdict_wherever_that_is_given(command):
    Path("tight.dat-s").write_text(TIGHT)
    (line,) = command("certify tight.dat-s --side primal --json").lines
    (caveat,) = line["caveats"]
    assert line["status"] == "infeasible" and "--snap" in caveat
    assert command("check --json", line["certificate"]).lines[0]["caveats"] == [caveat]
    for run in (command("certify tight.dat-s --side primal"), command("check", line["certificate"])):
        assert run.out.split("\n")[1].startswith("  CAVEAT") and caveat in words(run.out)
    assert "diagnosis (mind the CAVEAT above)" in command("solve tight.dat-s").out


def test_a_snap_to_a_root_is_checked_by_the_rule_that_it_records(command):
    Path("tight.dat-s").write_text(TIGHT)
    (line,) = command("certify tight.dat-s --side primal --snap --json").lines
    assert (line["status"], line["rank"], line["caveats"]) == ("minimal", 1, [])
    path = Path(line["certificate"])
    assert command(f"check {path} --problem tight.dat-s").code == 0
    data = json.loads(path.read_text())
    record = data["source"]["snap"]
    without_rule = {key: value for key, value in record.items() if key != "rule"}
    for forged in (record | {"rule": 3}, record | {"moved": 0}, without_rule):
        data["source"]["snap"] = forged
        path.write_text(json.dumps(data))
        assert [command(f"check {path} {more}").code for more in ("", "--problem tight.dat-s")] == [0, 1]


def test_a_snap_that_records_no_rule_left_the_roots_alone(command):
    """So it was in every certificate of format 1."""
    Path("tight.dat-s").write_text(TIGHT)
    path = Path(command("certify tight.dat-s --side primal --json").lines[0]["certificate"])
    data = json.loads(path.read_text())
    data.pop("caveats")
    data["version"], data["source"]["snap"] = 1, {"tolerance": "1/1000000000000", "moved": 0, "largest": "0"}
    path.write_text(json.dumps(data))
    assert command(f"check {path} --problem tight.dat-s").code == 0


def test_all_output_fits_80_columns(command):
    Path("tight.dat-s").write_text(TIGHT)
    Path("pinched.dat-s").write_text(PINCHED)
    files = " ".join([*FILES, "tight.dat-s", "pinched.dat-s"])
    verbs = ("certify", "solve", "check", "reduce", "convert", "explain")
    runs = [command(f"solve {files} --relax-integers --output-dir out"), command("convert gap.dat-s a.mat")]
    certificates = sorted(map(str, Path("out").iterdir()))
    runs += [command("check", *certificates), *(command("explain", path) for path in certificates)]
    runs += [command(""), *(command(f"{verb} --help") for verb in verbs)]
    assert [line for run in runs for line in (run.out + run.err).split("\n") if len(line) > 80] == []


def test_the_bare_command_lists_the_commands(command):
    run = command("")
    assert run.code == 2 and all(verb in run.err for verb in ("certify", "solve", "check", "explain"))


@pytest.mark.parametrize(("factor", "name"), [(1, "θ"), (2, "v")])
def test_one_name_stands_for_one_number(command, factor, name):
    root = sp.CRootOf(sp.Symbol("x") ** 3 - sp.Symbol("x") - 1, 0)
    rows = [{(0, 0, 1): 1, (0, 2, 2): 1}, {(0, 1, 1): 1}]
    ef.write(ef.Problem([ef.PSD(3)], rows, [root, 0], {(0, 2, 2): factor}), "cubic.json")
    said = words(command("solve cubic.json --side primal").out)
    assert f"the value is {name} ≈" in said and "where θ ≈ 1.3247" in said
