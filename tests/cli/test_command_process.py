"""The command as a process: terminals, pipes, signals and what it imports."""

import json
import os
import pty
import signal
from pathlib import Path

import pytest
from command_support import command_fixture, launch  # noqa: F401
from scripted_tasks import DIAGONAL

import exactfra as ef


@pytest.mark.parametrize("line", ["--help", "check thin.dat-s.primal.cert.json"])
def test_help_and_check_need_only_the_standard_library(command, line):
    command("certify thin.dat-s --side primal")
    process = launch("-S", "-m", "exactfra", *line.split())
    out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (0, b"") and b"valid" in out


def test_an_ascii_terminal_gets_the_formulas_in_ascii(command):
    Path("thin.dat-s").rename("é.dat-s")
    process = launch("-m", "exactfra", "certify", "é.dat-s", variables={"PYTHONIOENCODING": "ascii"})
    out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (0, b"")
    assert b"c - A'y in K" in out and b"psd 2 -> 1" in out and b"\\xe9.dat-s" in out


@pytest.mark.parametrize("line", ["--help", "check thin.dat-s", "certify thin.dat-s weak.dat-s"])
def test_a_closed_pipe_ends_the_command_in_silence(command, line):
    reading, writing = os.pipe()
    os.close(reading)
    process = launch("-m", "exactfra", *line.split(), stdout=writing, variables={"PYTHONUNBUFFERED": ""})
    os.close(writing)
    assert process.communicate(timeout=60)[1] == b""
    assert process.returncode == 2


STUCK = """
import sys
import scripted_tasks as script
from exactfra.cli import main
from exactfra.tasks import certify as tasks

options = {"ending": script.long_call}
tasks.face_job = lambda problem, _: tasks.Job(script.two_steps_then, problem, options)
sys.exit(main(["certify", "diagonal.json", "thin.dat-s", "--json"]))
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_inside_a_long_call_saves_the_steps_that_the_terminal_showed(command, number):
    ef.write(DIAGONAL, "diagonal.json")
    screen, terminal = pty.openpty()
    process = launch("-c", STUCK, stderr=terminal)
    os.close(terminal)
    try:
        shown = b""
        while b"diagonal.json, primal: 2 steps, rank 2" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(number)
        (line,) = map(json.loads, process.communicate(timeout=60)[0].splitlines())
    finally:
        process.kill()
        os.close(screen)
    assert (process.returncode, line["status"], line["reason"]) == (3, "partial", "interrupted")
    assert ef.check(line["certificate"]).rank == 2


def test_an_ascii_terminal_gets_a_whole_proof_without_escapes(command):
    ef.certify(ef.examples.ill_posed(6), singularity_degree=True).save("proof.json")
    process = launch("-m", "exactfra", "explain", "proof.json", variables={"PYTHONIOENCODING": "ascii"})
    out, _ = process.communicate(timeout=60)
    assert b"the face F_10 of F_9" in out and b"X^(1)_11" in out and b"\\" not in out


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_certificate_is_about_its_own_file_and_side_though_a_worker_keeps_the_problem(command, jobs):
    files = ["thin.dat-s", "gap.dat-s", "thin.dat-s", "weak.dat-s"]
    process = launch("-m", "exactfra", "certify", *files, "--json", "--jobs", jobs)
    results = list(map(json.loads, process.communicate(timeout=60)[0].splitlines()))
    assert len(results) == 8
    for result in results:
        primal, certificate = ef.read(result["file"]), ef.load(result["certificate"])
        assert certificate.problem == (primal if result["side"] == "primal" else primal.dual())
        assert certificate.problem.source.side == result["side"]


def test_the_parts_of_numpy_that_a_worker_defers_still_work():
    script = (
        "from exactfra.running.loading import defer_unused_parts; defer_unused_parts();"
        "import scipy.sparse.linalg, numpy; from numpy.ma import masked_less;"
        "print(masked_less([1, 2, 3], 2).sum(), numpy.polynomial.Polynomial([1, 2])(3))"
    )
    assert launch("-c", script).communicate(timeout=60) == (b"5 7.0\n", b"")
