"""Plain text, for a terminal."""

import textwrap
from collections.abc import Sequence

from ..document import (
    CLOSE,
    DIES,
    OPEN,
    Display,
    Document,
    Heading,
    Items,
    Line,
    Matrix,
    Paragraph,
    Part,
    Table,
    spans,
    unfolded,
)

_WIDTH = 80
# Holds a short formula together while a paragraph is wrapped.
_TIE, _SHORT = "\0", 30
# Few terminal fonts have these letters, and plain ones could be taken for a variable.
_PLAIN = str.maketrans({"𝕊": "Sym", "ℍ": "Herm", "𝒬": "SOC", OPEN: None, CLOSE: None})


def page(document: Document) -> str:
    return "\n\n".join(filter(None, map(_part, unfolded(document)))).replace(_TIE, " ") + "\n"


def line(content: Line) -> str:
    return _line(content).replace(_TIE, " ")


def _line(content: Line) -> str:
    def formula(text: str) -> str:
        return text.translate(_PLAIN).replace(" ", _TIE if len(text) < _SHORT else " ")

    return "".join(formula(text) if kind == "math" else text for kind, text in spans(content))


def _wrapped(text: str, first: str = "") -> str:
    rest = " " * len(first)
    filled = textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
    return filled or first.rstrip()


def _part(part: Part) -> str:
    match part:
        case Heading(level, content):
            title = _wrapped(line(content))
            return f"{title}\n{'=-.'[level - 1] * max(map(len, title.splitlines()))}"
        case Paragraph(content):
            return _wrapped(_line(content))
        case Items(lines):
            return "\n".join(_wrapped(_line(content), "  - ") for content in lines)
        case Table(header, rows):
            return _table([header, *([_line(cell) for cell in row] for row in rows)])
        case Display(items):
            shown = (_wrapped(_line([f"${i}$"]), "    ") if isinstance(i, str) else _matrix(i) for i in items)
            return "\n\n".join(shown)
    return ""


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)][:-1]
    starts = ("  " + "".join(cell.ljust(width + 3) for cell, width in zip(row, widths)) for row in rows)
    return "\n".join(_wrapped(row[-1], start) for row, start in zip(rows, starts))


def _matrix(matrix: Matrix) -> str:
    lines, widths = [], matrix.widths
    left = f"{matrix.symbol.translate(_PLAIN)} = " * bool(matrix.symbol)
    right = matrix.suffix.translate(_PLAIN)
    for i, row in enumerate(matrix.cells):
        is_middle = i == (len(matrix.cells) - 1) // 2
        before, after = (side if is_middle else " " * len(side) for side in (left, right))
        label = matrix.labels[i].text if matrix.labels else ""
        cells = "  ".join(cell.translate(_PLAIN).rjust(width) for cell, width in zip(row, widths))
        lines.append(f"    {before}[ {cells} ]{after}  {label}{f' {DIES}' * (i in matrix.dying)}".rstrip())
    return "\n".join(lines)
