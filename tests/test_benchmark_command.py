import os
import subprocess
import sys
from pathlib import Path

import pytest

from exactfra import Nonnegative, Problem, examples, write

CHECKOUT = Path(__file__).parents[1]

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need wait4")


@pytest.fixture
def benchmark(tmp_path):
    """The command, with peers that end at once. SoPlex cannot read its file."""
    peers = tmp_path / "bin"
    peers.mkdir()
    for name, code in (("csdp", 0), ("esolver", 0), ("soplex", 1)):
        (peers / name).write_text(f"#!/bin/sh\nexit {code}\n")
        (peers / name).chmod(0o755)

    def run(*arguments):
        command = [sys.executable, "-m", "benchmarks", "--repeats", "1", *map(str, arguments)]
        environment = os.environ | {"PATH": str(peers)}
        return subprocess.run(
            command, cwd=CHECKOUT, env=environment, capture_output=True, text=True, check=False
        )

    return run


def test_the_three_comparisons_replace_the_old_results_and_nothing_else(tmp_path, benchmark):
    write(examples.ill_posed(2), tmp_path / "small.dat-s")
    write(Problem([Nonnegative(1)], A=[{(0, 0, 0): 3}], b=[1], c={(0, 0, 0): 1}), tmp_path / "line.mps")
    before, after = "# Method\n\n| replaces ## Results\n| in a cell |\n\n## Results\n", "\n## Later\n\nkept\n"
    page = tmp_path / "page.md"
    page.write_text(f"{before}\n### Old\n\nstale\n{after}")
    assert benchmark(tmp_path, "--least", 0, "--into", page).returncode == 0
    text = page.read_text()
    assert text.startswith(before) and text.endswith(after) and "stale" not in text
    assert "| small.dat-s | minimal, minimal |" in text and "| small.dat-s | optimal |" in text
    assert "| line.mps | optimal |" in text and "| QSopt_ex |" in text


def test_a_file_that_the_peer_solves_quickly_is_left_out(tmp_path, benchmark):
    write(examples.ill_posed(2), tmp_path / "small.dat-s")
    result = benchmark(tmp_path, "--least", 1000)
    assert result.returncode == 0 and "small.dat-s" not in result.stdout


def test_a_folder_without_problems_is_refused(tmp_path, benchmark):
    result = benchmark(tmp_path)
    assert result.returncode == 2 and "holds no problem" in result.stderr
