"""Plain text, for a terminal."""

from collections.abc import Sequence

from ...labels import TIE
from ...wording.wrapping import WIDTH, wrapped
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

# A formula up to this length is not broken across lines.
_SHORT = 36
# Few terminal fonts have these letters, and plain ones could be taken for a variable.
_PLAIN = str.maketrans({"𝕊": "Sym", "ℍ": "Herm", "𝒬": "SOC", OPEN: None, CLOSE: None})


def page(document: Document) -> str:
    return "\n\n".join(filter(None, map(_part, unfolded(document)))).replace(TIE, " ") + "\n"


def line(content: Line) -> str:
    return _line(content).replace(TIE, " ")


def _line(content: Line) -> str:
    def formula(text: str) -> str:
        return text.translate(_PLAIN).replace(" ", TIE if len(text) < _SHORT else " ")

    return "".join(formula(text) if kind == "math" else text for kind, text in spans(content))


def _tagged(shown: str, tag: str) -> str:
    if not tag:
        return shown
    lines = shown.splitlines()
    middle = (len(lines) - 1) // 2
    if len(beside := f"{lines[middle]}    ({tag})") > WIDTH:
        return f"{shown}\n    ({tag})"
    return "\n".join([*lines[:middle], beside, *lines[middle + 1 :]])


def _part(part: Part) -> str:
    match part:
        case Heading(level, content):
            title = wrapped(line(content))
            return f"{title}\n{'=-.'[level - 1] * max(map(len, title.splitlines()))}"
        case Paragraph(content):
            return wrapped(_line(content))
        case Items(lines):
            return "\n".join(wrapped(_line(content), "  - ") for content in lines)
        case Table(header, rows):
            return _table([header, *([_line(cell) for cell in row] for row in rows)])
        case Display(items, tag):
            shown = (wrapped(_line([f"${i}$"]), "    ") if isinstance(i, str) else _matrix(i) for i in items)
            return _tagged("\n\n".join(shown), tag)
    return ""


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)][:-1]
    starts = ("  " + "".join(cell.ljust(width + 3) for cell, width in zip(row, widths)) for row in rows)
    return "\n".join(wrapped(row[-1], start) for row, start in zip(rows, starts))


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
