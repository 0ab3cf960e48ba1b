import subprocess
import sys
from pathlib import Path

from exactfra import examples, write

CHECKOUT = Path(__file__).parents[1]


def benchmark(*arguments):
    command = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    return subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, check=False)


def test_the_results_replace_the_old_ones_and_leave_the_method(tmp_path):
    write(examples.ill_posed(2), tmp_path / "small.dat-s")
    page = tmp_path / "page.md"
    page.write_text("# Method\n\n## Results\n\nstale\n")
    assert benchmark(tmp_path, "--repeats", 1, "--into", page).returncode == 0
    text = page.read_text()
    assert text.startswith("# Method\n\n## Results\n") and "stale" not in text
    assert "| small.dat-s | minimal, minimal |" in text


def test_a_folder_without_problems_is_refused(tmp_path):
    result = benchmark(tmp_path)
    assert result.returncode == 2 and "holds no problem" in result.stderr
