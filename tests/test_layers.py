"""Imports point one way, and the public names are what the manual lists."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import exactfra as ef

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "exactfra").rglob("*.py"))
#: From the bottom. A module may import from its own group and from those before it.
LAYERS = [
    {"checker"},
    {"errors", "files", "labels", "rich"},
    {"scalars"},
    {"linalg"},
    {"cones"},
    {"problem", "validation", "lifting", "certificate", "wording", "arguments"},
    {"running"},
    {"search"},
    {"reduction"},
    {"roundoff"},
    {"paper", "value"},
    {"tasks"},
    {"formats", "modelling"},
    {"cli", "display", "examples", "__main__", "__init__"},
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def level(name):
    """Whatever is not a listed module comes from the top-level package, which may load anything."""
    return LEVELS.get(name.partition(".")[2].partition(".")[0], LEVELS["__init__"])


def test_a_name_of_the_top_level_package_is_on_the_top_level():
    assert level("exactfra") == level("exactfra.certify") == level("exactfra.cli.main") == len(LAYERS) - 1


def test_no_module_imports_from_a_layer_above_it():
    upward = [
        (str(path.relative_to(ROOT)), name)
        for path in SOURCES
        for name in imports(path)
        if name.partition(".")[0] == "exactfra"
        and level(name) > LEVELS[Path(path.relative_to(ROOT).parts[1]).stem]
    ]
    assert upward == []


def test_the_checker_imports_the_standard_library_and_itself_alone():
    names = {name for path in SOURCES if "checker" in path.relative_to(ROOT).parts for name in imports(path)}
    outside = {name.split(".")[0] for name in names if not name.startswith("exactfra.checker")}
    assert outside <= sys.stdlib_module_names


def test_a_problem_that_its_pattern_decides_loads_no_heavy_library():
    script = (
        "import sys, exactfra as ef; ef.certify(ef.read('proofs/ill-posed.dat-s'));"
        "print([name for name in ('numpy', 'scipy', 'sympy', 'matplotlib') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "[]"


@pytest.mark.parametrize("name", ef.__all__)
def test_each_public_name_exists_and_is_in_the_manual(name):
    assert getattr(ef, name).__doc__
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
