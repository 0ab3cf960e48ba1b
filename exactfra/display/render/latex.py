"""LaTeX in pure ASCII, which needs only the AMS packages, so that any part can be pasted."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Sequence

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
    Name,
    Paragraph,
    Part,
    Proof,
    Statement,
    Strong,
    Table,
    spans,
)
from .scripts import levels

_NEEDS = r"""\usepackage{amsmath,amssymb,amsthm}
\newtheorem{theorem}{Theorem}
\newtheorem{corollary}[theorem]{Corollary}
"""
_LAYOUT = r"""\addtolength{\textwidth}{3cm}\addtolength{\hoffset}{-1.5cm}
\addtolength{\textheight}{3cm}\addtolength{\voffset}{-1.5cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\sloppy
"""
# So many characters of a display fit the line of a journal.
_WIDTH = 72
# A longer number, or side of a quotient, is set so that a line can end within it.
_LONGEST_UNBROKEN = 40
_DIGITS_BETWEEN_BREAKS = 5
# TeX takes this only where no sign is near: a break after one costs 700.
_RELUCTANT_BREAK = r"\penalty9000\relax "

# While a formula is translated, these stand before, between and after the two parts of a fraction.
_ABOVE, _BELOW, _END = "\ue002", "\ue003", "\ue004"
_GROUP = r"\((?:[^(),/]|\([^(),/]*\))*\)"
_ROOT, _POWER = f"[0-9]*·?[⁵-⁹]?[√∛∜](?:[0-9]+|{_GROUP})", "[0-9]*[α-ω][⁰¹²³⁴-⁹]*"
_QUOTIENT = re.compile(f"({_GROUP}|{_ROOT}|{_POWER}|[0-9]+)/([0-9]+)")
_FRACTION = str.maketrans({_ABOVE: r"\tfrac{", _BELOW: "}{", _END: "}"})

_COMMANDS = (
    "≤le ≥ge ≠ne ≈approx ∈in ∉notin ∩cap ∪cup ⊆subseteq ⊂subset ⊇supseteq ⪰succeq ≻succ ⪯preceq ⊥perp "
    "⟨langle ⟩rangle ×times ·cdot •bullet …ldots ⋯cdots ⋮vdots →to ←leftarrow ⇒Rightarrow ∞infty ∅emptyset "
    "∎blacksquare ∗ast ∘circ ‖Vert ±pm √surd ⊕oplus ∑Sigma ∝propto †dagger {lbrace }rbrace αalpha βbeta "
    "γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau "
    "υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
_SYMBOLS = {entry[0]: f"\\{entry[1:]} " for entry in _COMMANDS.split()} | {
    "−": "-", "′": "'", "°": r"^\circ ", "ℝ": r"\mathbb{R}", "ℚ": r"\mathbb{Q}", "𝕊": r"\mathbb{S}",
    "𝒬": r"\mathcal{Q}", "ℍ": r"\mathbb{H}",
}  # fmt: skip
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvc"))
# The default text font has other glyphs at these places, and the typewriter font has the right ones.
_TYPED = {c: f"\\texttt{{\\char{ord(c)}}}" for c in '\\{}_^~"`$'}
_TEXT = {
    **_TYPED, **{c: "\\" + c for c in "%&#"}, **{c: f"\\ensuremath{{{c}}}" for c in "<>|"},
    "[": "{[}", "]": "{]}", "*": "{*}", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}",
}  # fmt: skip


def page(document: Document) -> str:
    body = _joined(document)
    return (
        f"\\documentclass{{article}}\n{_NEEDS}{_LAYOUT}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"
    )


def fragment(document: Document) -> str:
    """For \\input. The sections are left to the paper, and a comment says what its preamble needs."""
    needs = "".join(f"%   {line}\n" for line in _NEEDS.splitlines())
    body = _joined([part for part in document if not isinstance(part, Heading)])
    return f"% The preamble needs these lines, or their like:\n{needs}\n{body}\n"


def formula(text: str) -> str:
    """Our Unicode mathematics, for math mode."""
    text = _with_fractions(text)
    if root := re.search("([∛∜]|[⁵-⁹]?√)([0-9]+|\\()", text):
        return _with_root(text, root)
    if word := re.search(f"( ?){OPEN}(.*?){CLOSE}", text):
        before, letters = text[: word.start()], word[2].replace("_", r"\_")
        gap = r"\," if word[1] and before[-1:].isalnum() else word[1]
        return f"{formula(before)}{gap}\\mathit{{{letters}}}{formula(text[word.end() :])}"

    def symbols(run: str) -> str:
        run = "".join(_SYMBOLS.get(c, c) for c in run).translate(_FRACTION)
        return re.sub(r"\b(cone|diag|Re|Im)\b", r"\\mathop{\\mathrm{\1}}", run)

    runs = levels(text, math=True)
    return "".join(f"{level}{{{symbols(run)}}}" if level else symbols(run) for level, run in runs)


def _with_fractions(text: str) -> str:
    """Marks each short quotient, and drops the brackets that its slash needed."""

    def marked(quotient: re.Match[str]) -> str:
        if max(map(len, quotient.groups())) > _LONGEST_UNBROKEN:
            return quotient[0]
        top = quotient[1][1:-1] if quotient[1].startswith("(") else quotient[1]
        return f"{_ABOVE}{top}{_BELOW}{quotient[2]}{_END}"

    coefficient = f"(?<![A-Za-z])\\(({_ABOVE}[^{_END}]*{_END})\\)(?= ?[^\\W\\d]| ?{OPEN}|[(·])(?![⁰¹²³⁴-⁹ᵀ])"
    return re.sub(coefficient, r"\1", _QUOTIENT.sub(marked, text))


def _with_root(text: str, root: re.Match[str]) -> str:
    """A formula, from the first root in it. A radicand is a whole number, or stands in brackets."""
    sign, radicand, end = root[1], root[2], root.end()
    if radicand == "(":
        while text.count("(", root.start(), end) > text.count(")", root.start(), end):
            end += 1
        radicand = text[root.end() : end - 1]
    order = {"√": "", "∛": "[3]", "∜": "[4]"}.get(sign, f"[{unicodedata.normalize('NFKC', sign[0])}]")
    gap = r"\," if re.match(r" [^\W\d]", text[end:]) else ""
    return f"{formula(text[: root.start()])}\\sqrt{order}{{{formula(radicand)}}}{gap}{formula(text[end:])}"


def escaped(text: str) -> str:
    """Any text, for text mode. A character that LaTeX does not have is given by its code point."""

    def character(c: str) -> str:
        if c in _TEXT or c.isascii():
            return _TEXT.get(c, c)
        if c in _SYMBOLS:
            return f"\\ensuremath{{{_SYMBOLS[c].strip()}}}"
        base, *marks = tuple(unicodedata.normalize("NFD", c))
        if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
        return f"{{[}}U+{ord(c):04X}{{]}}"

    shapes = {"": "%s", "_": r"\textsubscript{%s}", "^": r"\textsuperscript{%s}"}
    runs = (shapes[level] % "".join(map(character, run)) for level, run in levels(text))
    return "".join(runs)


def matrix(shown: Matrix, newline: str = "") -> str:
    """A matrix, with its labels in a column of their own beside it."""
    has_fractions = any("/" in cell for row in shown.cells for cell in row)
    newline = newline or r"\\" + "[3pt]" * has_fractions

    def array(columns: str, rows: list[str]) -> str:
        return f"\\begin{{array}}{{{columns}}}\n" + f" {newline}\n".join(rows) + "\n\\end{array}"

    def label(name: Name) -> str:
        return (
            formula(name.text)
            if name.is_formula or name.text.isdecimal()
            else f"\\text{{{escaped(name.text)}}}"
        )

    body = array("c" * len(shown.widths), [" & ".join(map(formula, row)) for row in shown.cells])
    marks = [label(name) + f"\\ {formula(DIES)}" * (i in shown.dying) for i, name in enumerate(shown.labels)]
    left = f"{formula(shown.symbol)} = " * bool(shown.symbol)
    return f"{left}\\left({body}\\right){array('l', marks) if marks else ''}{formula(shown.suffix)}"


def _inline(text: str) -> str:
    """LaTeX breaks no line at a comma or in a number unless it is told that it may."""

    def breakable(number: re.Match[str]) -> str:
        return _RELUCTANT_BREAK.join(textwrap.wrap(number[0], _DIGITS_BETWEEN_BREAKS))

    written = re.sub(f"[0-9]{{{_LONGEST_UNBROKEN + 1},}}", breakable, formula(text))
    written = written.replace("/", r"/\allowbreak ") if len(text) > _WIDTH else written
    return "$" + (written.replace(", ", r",\allowbreak ") if len(text) > 30 else written) + "$"


def _line(content: Line) -> str:
    shapes: dict[str, Callable[[str], str]] = {
        "math": _inline,
        "strong": lambda text: f"\\textbf{{{escaped(text)}}}",
        "name": lambda text: escaped(text).replace("--", "-{}-") if "--" in text else escaped(text),
    }
    return "".join(shapes.get(kind, escaped)(text) for kind, text in spans(content))


def _joined(parts: Document) -> str:
    """A display belongs to the paragraph around it."""
    text, was_display = "", False
    for part in parts:
        is_display = isinstance(part, Display)
        begins_afresh = isinstance(part, Paragraph) and isinstance(part.line[0], Strong)
        is_tight = is_display or (was_display and isinstance(part, Paragraph) and not begins_afresh)
        text += ("\n" if is_tight else "\n\n") + _part(part)
        was_display = is_display
    return text.strip()


def _part(part: Part) -> str:
    match part:
        case Heading(level, content):
            return f"\\{'sub' * (level - 1)}section*{{{_line(content)}}}"
        case Paragraph(content):
            return _line(content)
        case Items(lines):
            items = "".join(f"\\item {_line(content)}\n" for content in lines)
            return f"\\begin{{itemize}}\\setlength{{\\itemsep}}{{0pt}}\n{items}\\end{{itemize}}"
        case Table(header, rows):
            columns = "l" * (len(header) - 1) + r"p{0.45\textwidth}"
            head = " & ".join(map(escaped, header))
            body = "".join(" & ".join(map(_line, row)) + " \\\\\n" for row in rows)
            return _centred(f"\\begin{{tabular}}{{{columns}}}\n{head} \\\\ \\hline\n{body}\\end{{tabular}}")
        case Display(items, tag):
            return _display(items, tag)
        case Statement(title, parts):
            return f"\\begin{{{title.lower()}}}\n{_joined(parts)}\n\\end{{{title.lower()}}}"
        case Proof(parts):
            return f"\\begin{{proof}}\n{_joined(parts)}\n\\end{{proof}}"
    return ""


def _display(items: Sequence[Matrix | str], tag: str) -> str:
    """As many items on each line as fit. A formula that is too long for one is broken like text."""
    lines: list[list[str]] = []
    room = 0
    for item in items:
        if isinstance(item, str) and len(item) > _WIDTH:
            each = (_inline(i) if isinstance(i, str) else f"${matrix(i)}$" for i in items)
            return _centred("\n\n".join(each) + f" ({tag})" * bool(tag))
        width = len(item) if isinstance(item, str) else item.breadth
        if width > room:
            lines.append([])
            room = _WIDTH
        lines[-1].append(formula(item) if isinstance(item, str) else matrix(item))
        room -= width + 4
    body = " \\\\\n".join(" \\qquad\n".join(line) for line in lines) + f"\n\\tag{{{tag}}}" * bool(tag)
    return f"\\[\n{body}\n\\]" if len(lines) == 1 else f"\\begin{{gather*}}\n{body}\n\\end{{gather*}}"


def _centred(content: str) -> str:
    return f"\\begin{{center}}\n{content}\n\\end{{center}}"
