"""Every notebook runs, its exercises can be solved, and what is stored is fit for a code host."""

import copy
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


def test_the_course_page_links_each_notebook():
    page = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert NOTEBOOKS and all(f"({path.name})" in page for path in NOTEBOOKS)


@each_notebook
def test_a_notebook_runs_and_only_the_right_answers_pass(path):
    notebook, cells, exercises = nbformat.read(path, as_version=4), [], []
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None]):
        cells.append(cell)
        if "exercise" in cell.metadata.get("tags", ()):
            solved = copy.deepcopy(cell)
            answer = re.search("```python\n(.*)\n```", following.source)[1]
            solved.source, solved.id = answer + "\n" + cell.source.split("\n", 1)[1], cell.id + "-solved"
            cells.append(solved)
            exercises.append((cell, solved))
    notebook.cells = cells
    NotebookClient(notebook, timeout=300).execute(cwd=FOLDER)
    assert exercises
    for given, solved in exercises:
        assert printed(given).startswith("Not yet.") and printed(solved).startswith("Right."), solved.source


@each_notebook
def test_each_link_of_a_notebook_leads_to_a_file(path):
    prose = [cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "markdown"]
    names = re.findall(r"\]\(([\w./-]+)\)", "\n".join(prose))
    assert names and all((FOLDER / name).exists() for name in names)


@each_notebook
def test_a_stored_notebook_is_run_small_and_free_of_warnings_and_paths(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [
        output for output in outputs if output.output_type == "error" or output.get("name") == "stderr"
    ]
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    assert not re.search(r"(?<!\S)/\w+/|[A-Z]:\\|0x[0-9a-f]{6}", "\n".join(texts))
    assert path.stat().st_size < 250_000
