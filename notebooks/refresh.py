"""Run notebooks and store their outputs: python notebooks/refresh.py [NOTEBOOK ...].

Without arguments it runs them all, and draws the pictures of the manual too.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from sympy import Matrix
from sympy.abc import x, y, z

import exactfra as ef

FOLDER = Path(__file__).resolve().parent
IMAGES = FOLDER.parent / "docs" / "images"


def refresh(path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(cwd=FOLDER)
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, path)


def draw_the_manual():
    correlations = ef.model([Matrix([[1, x, y], [x, 1, z], [y, z, 1]]), x >= 1])
    ef.plot(ef.certify(correlations)).save(IMAGES / "correlations.png")
    ef.plot(ef.certify(ef.examples.ill_posed(5))).save(IMAGES / "staircase.png")


if __name__ == "__main__":
    for path in sys.argv[1:] or sorted(FOLDER.glob("*.ipynb")):
        refresh(path)
    if not sys.argv[1:]:
        draw_the_manual()
