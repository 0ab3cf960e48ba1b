"""Markdown: Unicode within a line, and matrices as LaTeX between double dollars."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..document import (
    Display,
    Document,
    Heading,
    Items,
    Line,
    Matrix,
    Paragraph,
    Part,
    Table,
    bare,
    spans,
    unfolded,
)
from . import latex

# A longer formula is set as text, which a browser can break into lines.
_LONGEST_FORMULA = 90
# Items stand side by side up to this many characters in all.
_WIDEST_ROW = 64
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def page(document: Document) -> str:
    return "\n\n".join(filter(None, map(_part, unfolded(document)))) + "\n"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|~#$<>&]", lambda match: _ENTITIES.get(match[0], "\\" + match[0]), bare(text))


def _line(content: Line) -> str:
    return "".join(f"**{text}**" if kind == "strong" else _escaped(text) for kind, text in spans(content))


def _part(part: Part) -> str:
    match part:
        case Heading(level, content):
            return f"{'#' * level} {_line(content)}"
        case Paragraph(content):
            return _line(content)
        case Items(lines):
            return "\n".join(f"- {_line(content)}" for content in lines)
        case Table(header, rows):
            cells = [header, ["---"] * len(header), *([_line(cell) for cell in row] for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case Display(items, tag):
            return _display(items, tag)
    return ""


def _display(items: Sequence[Matrix | str], tag: str = "") -> str:
    def width(item: Matrix | str) -> int:
        return len(item) if isinstance(item, str) else item.breadth

    if sum(map(width, items)) > _WIDEST_ROW and len(items) > 1:
        return "\n\n".join(_display([item]) for item in items)
    if isinstance(items[0], str) and width(items[0]) > _LONGEST_FORMULA:
        return _escaped(items[0]) + f" ({tag})" * bool(tag)
    shown = [latex.formula(item) if isinstance(item, str) else _matrix(item) for item in items]
    shown += [f"\\text{{({tag})}}"] * bool(tag)
    # Markdown would take a star, or an underscore without spaces, for emphasis, and would unescape a comma.
    formula = r" \qquad ".join(shown).replace("*", r"\ast").replace(r"\,", r"\thinspace ")
    formula = re.sub(r" *(?<!\\)_", " _ ", formula)
    notes = [
        f"Its rows are {', '.join(_escaped(label.text) for label in item.labels)}."
        for item in items
        if isinstance(item, Matrix) and not _has_plain_labels(item)
    ]
    return "\n\n".join([f"$$\n{formula}\n$$", *notes])


def _has_plain_labels(shown: Matrix) -> bool:
    """Only numbers and monomials may enter a formula. Math renderers disagree on how to escape others."""
    return all(label.is_formula or label.text.isdecimal() for label in shown.labels)


def _matrix(shown: Matrix) -> str:
    if not _has_plain_labels(shown):
        shown = replace(shown, labels=())
    # \cr ends a row as \\ does, and survives Markdown's own escapes.
    return latex.matrix(shown, r"\cr").replace("\n", " ")
