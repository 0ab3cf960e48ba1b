"""HTML that needs no script, font or network.

Matrices are tables and styles are inline, as that is what notebook viewers keep. Colours are the reader's
own or translucent, so they suit a light and a dark theme, and no meaning rests on colour alone.
"""

import re
from html import escape

from ..document import (
    DIES,
    Details,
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
from . import text as plain
from .scripts import levels

_MATH = "font-family:'STIX Two Text',Cambria,'Times New Roman',serif;font-size:1.12em"
# Notebooks stripe and pad their tables, which a matrix must undo.
_BARE = "background:none;border:0"
_CELL = "padding:0 .5em;text-align:center"
# Keeps cells apart where a viewer strips the styles, and with them the padding.
_GAP = '<span style="display:none">&ensp;</span>'
_DYING, _DEAD = "background:rgba(230,110,30,.28)", "opacity:.45"
# A formula up to this length is not broken across lines.
_SHORT = 30
_BOTH = re.compile("(?P<base><i>[^<]*</i>|)<sup>(?P<sup>[^<]*)</sup><sub>(?P<sub>[^<]*|<i>.</i>)</sub>")

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<style>
body {{ max-width: 50em; margin: 2em auto; padding: 0 1em; font: 17px/1.5 Georgia, 'Times New Roman', serif }}
h1 {{ font-size: 1.6em }}
h2 {{ font-size: 1.25em; margin-top: 1.6em; border-bottom: 1px solid rgba(128,128,128,.5) }}
h3 {{ font-size: 1.05em }}
sub, sup {{ line-height: 0 }}
</style>
</head>
<body>
{body}
</body>
</html>
"""


def page(document: Document) -> str:
    title = next(plain.line(part.line) for part in document if isinstance(part, Heading))
    return _PAGE.format(title=escape(title), body=fragment(document))


def fragment(document: Document) -> str:
    body = "\n".join(map(_part, unfolded(document)))
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-wrap:anywhere">\n{body}\n</div>'


def _escaped(text: str) -> str:
    """A notebook's MathJax does not look across tags, so a delimiter in a tag of its own stays text."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(text))


def _symbols(text: str) -> str:
    def italic(run: str) -> str:
        pieces = re.split(r"\b(cone|diag|Re|Im)\b|([A-Za-zα-ω]+)", run)
        return "".join(f"<i>{p}</i>" if k % 3 == 2 else escape(p) for k, p in enumerate(pieces) if p)

    shapes = {"": "%s", "_": "<sub>%s</sub>", "^": "<sup>%s</sup>"}
    written = "".join(shapes[level] % italic(run) for level, run in levels(bare(text), math=True))
    return _BOTH.sub(_stacked, written)


def _stacked(pair: re.Match[str]) -> str:
    """A superscript above a subscript. Where styles are stripped, they stand side by side."""
    each = ' style="display:block;position:static;line-height:1;font-size:.7em"'
    scripts = "".join(f"<{tag}{each}>{pair[tag]}</{tag}>" for tag in ("sup", "sub"))
    stack = f'<span style="display:inline-block;vertical-align:-.3em;text-align:left">{scripts}</span>'
    return f'<span style="white-space:nowrap">{pair["base"]}{stack}</span>'


def _line(content: Line) -> str:
    def span(kind: str, text: str) -> str:
        if kind == "math":
            return (
                f'<span style="{_MATH}{";white-space:nowrap" * (len(text) < _SHORT)}">{_symbols(text)}</span>'
            )
        return f"<b>{_escaped(text)}</b>" if kind == "strong" else _escaped(text)

    return "".join(span(kind, text) for kind, text in spans(content))


def _part(part: Part) -> str:
    match part:
        case Heading(level, content):
            return f"<h{level}>{_line(content)}</h{level}>"
        case Paragraph(content):
            return f'<p style="margin:.5em 0">{_line(content)}</p>'
        case Items(lines):
            return (
                '<ul style="margin:.5em 0">' + "".join(f"<li>{_line(item)}</li>" for item in lines) + "</ul>"
            )
        case Table():
            return _table(part)
        case Display(items, tag):
            shown = [_formula(item) if isinstance(item, str) else _matrix(item) for item in items]
            shown += [f"({_escaped(tag)})"] * bool(tag)
            return '<div style="overflow-x:auto;margin-left:1.5em">' + "\n".join(shown) + "</div>"
        case Details(title, parts):
            body = "\n".join(map(_part, parts))
            return f'<details><summary style="cursor:pointer">{title}</summary>\n{body}\n</details>'
    return ""


def _formula(text: str) -> str:
    return f'<span style="display:inline-block;margin:.4em 1em .4em 0;{_MATH}">{_symbols(text)}</span>'


def _table(table: Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        left = "padding:.2em .6em;text-align:left"
        styles = [f"{left};white-space:nowrap"] * (len(cells) - 1) + [left]
        return (
            "<tr>"
            + "".join(f'<{tag} style="{s}">{cell}{_GAP}</{tag}>' for s, cell in zip(styles, cells))
            + "</tr>"
        )

    head = row("th", [_escaped(cell) for cell in table.header])
    body = "\n".join(row("td", [_line(cell) for cell in cells]) for cells in table.rows)
    style = "margin:.5em 1em;border-collapse:collapse;table-layout:auto;font-size:1em;color:inherit"
    head = f'<thead style="border-bottom:1px solid">{head}</thead>'
    return f'<table style="{style}">{head}<tbody>{body}</tbody></table>'


def _bracket(side: str, row: int, height: int) -> str:
    """A bracket is drawn by borders. Its piece in Unicode shows only where a viewer strips the styles."""
    alone, top, middle, bottom = "[⎡⎢⎣" if side == "left" else "]⎤⎥⎦"
    piece = alone if height == 1 else top if row == 0 else bottom if row == height - 1 else middle
    ends = ";border-top:1px solid" * (row == 0) + ";border-bottom:1px solid" * (row == height - 1)
    hidden = f'<span style="display:none">{piece}</span>'
    return f'<td style="padding:0 2px;border-{side}:1px solid{ends}">{hidden}</td>'


def _matrix(matrix: Matrix) -> str:
    height, rows = len(matrix.cells), []

    def beside(formula: str, row: int) -> list[str]:
        cell = f'<td rowspan="{height}" style="padding:0 .4em;vertical-align:middle">{_symbols(formula)}</td>'
        return [cell] if formula and row == 0 else []

    for i, entries in enumerate(matrix.cells):
        cells = [*beside(matrix.symbol and f"{matrix.symbol} =", i), _bracket("left", i, height)]
        for j, entry in enumerate(entries):
            indices = (i, j) if matrix.symmetric else (i,)
            dead, dying = (any(k in marked for k in indices) for marked in (matrix.dead, matrix.dying))
            mark = f";{_DEAD}" if dead else f";{_DYING}" if dying else ""
            cells.append(f'<td align="center" style="{_CELL}{mark}">{_GAP}{_symbols(entry)}{_GAP}</td>')
        cells += [_bracket("right", i, height), *beside(matrix.suffix, i)]
        if matrix.labels:
            label = _escaped(matrix.labels[i].text) + f" <b>{DIES}</b>" * (i in matrix.dying)
            cells.append(f'<td style="padding:0 .5em;text-align:left;font-size:.85em">{label}</td>')
        rows.append(f'<tr style="{_BARE}">{"".join(cells)}</tr>')
    style = "display:inline-table;vertical-align:middle;margin:.4em 1em .4em 0;border-collapse:collapse"
    style += f";table-layout:auto;white-space:nowrap;line-height:1.35;color:inherit;{_MATH}"
    return f'<table style="{style}">{"".join(rows)}</table>'
