"""`exactfra solve`, `reduce`, `convert` and `explain`."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from command_support import THIN, command_fixture  # noqa: F401

import exactfra as ef
from exactfra import display
from exactfra.cli.report import report
from exactfra.cli.result import Result


def test_a_duality_gap_is_given_exactly_and_in_words(command):
    run = command("solve gap.dat-s --json")
    claims = [(line["status"], line["lower"], line["upper"], line["gap"]) for line in run.lines]
    assert (run.code, claims) == (0, [("optimal", "-1", "-1", "1"), ("optimal", "0", "0", "1")])
    checked = command("check --json", *(line["certificate"] for line in run.lines))
    assert [(line["status"], line["lower"]) for line in checked.lines] == [
        ("optimal", "-1"),
        ("optimal", "0"),
    ]
    out = command("solve gap.dat-s").out
    assert out.startswith("gap.dat-s, primal: the value is exactly -1, attained\n")
    assert "gap" in out.partition(": diagnosis")[2]


def test_weak_infeasibility_is_named(command):
    (line,) = command("solve weak.dat-s --side primal --json").lines
    assert (line["status"], line["infeasibility"], line["lower"]) == ("infeasible", "weak", None)


def test_digits_narrow_the_bounds_and_the_printed_ones_still_hold(command):
    (line,) = command("solve root.dat-s --side primal --digits 20 --json").lines
    lower, upper = Fraction(line["lower"]), Fraction(line["upper"])
    assert line["status"] == "bounded" and lower**2 < 2 < upper**2 and upper - lower < Fraction(2, 10**20)
    certificate = ef.load(line["certificate"])
    bounded = replace(certificate, value=replace(certificate.value, exact=None, attained=None))
    text = " ".join(report(Result("f", "primal", bounded, None, "f.json", 1.0)))
    lower, upper = map(Fraction, text.partition("[")[2].partition("]")[0].split(","))
    assert lower**2 < 2 < upper**2


def test_solve_keeps_the_certificate_of_certify(command):
    for verb in ("certify", "solve"):
        command(f"{verb} thin.dat-s --side primal --output-dir out")
    assert sorted(ef.check(path).status for path in Path("out").iterdir()) == ["minimal", "optimal"]


@pytest.mark.parametrize(("side", "value"), [("primal", "-1"), ("dual", "0")])
def test_the_reduced_file_is_strictly_feasible_and_has_the_same_value(command, side, value):
    run = command("reduce gap.dat-s -o small.dat-s --json --side", side)
    assert run.code == 0 and ef.check(run.lines[0]["certificate"]).rank == 2
    (line,) = command("solve small.dat-s --json --side", side).lines
    assert (line["rank"], line["full_rank"], line["lower"], line["upper"]) == (2, 2, value, value)


def test_an_infeasible_problem_has_no_reduced_file(command):
    run = command("reduce weak.dat-s -o small.dat-s")
    assert run.code == 2 and "infeasible" in run.err and not Path("small.dat-s").exists()


def test_a_certificate_is_about_the_converted_file_too(command):
    assert (
        command("convert thin.dat-s thin.json").code == command("convert thin.json -o back.dat-s").code == 0
    )
    command("certify thin.dat-s --side dual")
    assert command("check thin.dat-s.dual.cert.json --problem back.dat-s").code == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert thin.dat-s ./thin.dat-s", "never overwritten"),
        ("convert thin.dat-s link.dat-s", "never overwritten"),
        ("reduce thin.dat-s -o thin.dat-s", "never overwritten"),
        ("explain thin.dat-s -o thin.dat-s", "never overwritten"),
        ("convert thin.dat-s", "output file"),
        ("convert thin.dat-s a.cbf -o b.cbf", "output file"),
        ("convert thin.dat-s .", "folder"),
        ("convert thin.dat-s nowhere/a.cbf", "no folder"),
        ("reduce thin.dat-s -o small.xyz", "--to"),
        ("reduce thin.dat-s -o small.mat --to mosek", "sedumi"),
    ],
)
def test_an_unusable_output_is_refused_before_anything_is_written(command, line, message):
    Path("link.dat-s").symlink_to("thin.dat-s")
    before = set(Path().iterdir())
    run = command(line)
    assert run.code == 2 and message in run.err
    assert Path("thin.dat-s").read_text() == THIN and set(Path().iterdir()) == before


def test_explain_writes_the_proof_of_a_valid_certificate_only(command):
    path = command("certify thin.dat-s --side primal --json").lines[0]["certificate"]
    assert command("explain", path).out == ef.explain(path)
    assert command("explain --format latex", path).out == ef.explain(path, format="latex")
    assert command("explain -o proof.html", path).code == 0
    assert Path("proof.html").read_text(encoding="utf-8") == ef.explain(path, format="html")
    Path(path).write_text(Path(path).read_text().replace('"rank":1', '"rank":0'))
    refused = command("explain -o forged.html", path)
    assert refused.code == 1 and "next face" in refused.err and not Path("forged.html").exists()


@pytest.mark.parametrize("verb", ["check", "explain"])
def test_a_problem_in_the_place_of_its_certificate_gets_the_way_out(command, verb):
    run = command(f"{verb} thin.dat-s")
    assert run.code == 1 and "`exactfra certify`" in run.err


def test_a_result_decided_at_the_deadline_has_a_reason_only_if_something_is_missing():
    def reason(certificate, degree_asked=False):
        return Result("f", "primal", certificate, "time", "f.json", 1.0, degree_asked).as_json()["reason"]

    problem = ef.examples.long_chain(2)
    assert reason(ef.certify(problem)) is None and reason(ef.solve(problem)) is None
    assert reason(ef.certify(problem), degree_asked=True) == "time"


@pytest.mark.parametrize("format", display.FORMATS)
def test_explain_offers_each_format_of_the_library(command, format):
    path = command("certify gap.dat-s --side primal --json").lines[0]["certificate"]
    run = command(f"explain {path} --format {format}")
    assert run.code == 0 and run.out.strip() == ef.explain(path, format=format).strip()
