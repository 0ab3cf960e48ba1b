"""A small document model. Everything that is shown is built from it, and `render` writes it in each format.

A `str` in a line is our own prose, with Unicode mathematics between dollar signs. Whatever comes from the
user or from a file is a `Name`, which no format ever interprets, or has passed `letters.symbol_of`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

#: Within mathematics these enclose a symbol of several letters, which is not a product. They take no room.
OPEN, CLOSE = "\ue000", "\ue001"
_MONOMIAL = re.compile("(?:[A-Za-z0-9][₀-₉]*[⁰¹²³⁴-⁹]*·?)+")


@dataclass(frozen=True)
class Name:
    """Foreign text, shown as it is: up to `limit` characters, with control characters spelt out."""

    raw: str
    limit: int = 60
    #: Whether it is set as mathematics if it has the shape of a monomial.
    may_be_monomial: bool = False

    @property
    def is_formula(self) -> bool:
        return self.may_be_monomial and bool(_MONOMIAL.fullmatch(self.text))

    @property
    def text(self) -> str:
        kept = self.raw if len(self.raw) <= self.limit else self.raw[: self.limit - 1] + "…"
        return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in kept)


@dataclass(frozen=True)
class Strong:
    """Our own words, in bold."""

    text: str


Line: TypeAlias = Sequence[str | Name | Strong]


@dataclass(frozen=True)
class Heading:
    level: int
    line: Line


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Items:
    lines: Sequence[Line]


@dataclass(frozen=True)
class Table:
    """The last column may hold sentences; the others are short."""

    header: Sequence[str]
    rows: Sequence[Sequence[Line]]


@dataclass(frozen=True)
class Matrix:
    """`symbol` = `cells` `suffix`, all mathematics, with a label for each row. The symbol may be empty.

    The rows `dying` are marked and the rows `dead` are faint; so are the columns, if it is `symmetric`.
    """

    symbol: str
    cells: Sequence[Sequence[str]]
    labels: Sequence[Name] = ()
    dying: Collection[int] = ()
    dead: Collection[int] = ()
    symmetric: bool = False
    suffix: str = ""

    @property
    def widths(self) -> list[int]:
        return [max(len(bare(cell)) for cell in column) for column in zip(*self.cells)]

    @property
    def breadth(self) -> int:
        """About how many characters it takes across."""
        margin = len(self.symbol + self.suffix) + max((len(label.text) for label in self.labels), default=0)
        return sum(width + 2 for width in self.widths) + margin + 4


@dataclass(frozen=True)
class Display:
    """Matrices and formulas on a line of their own, side by side as far as the page allows."""

    items: Sequence[Matrix | str]
    #: A name to stand beside it, of ASCII letters, digits and spaces.
    tag: str = ""


@dataclass(frozen=True)
class Statement:
    """Its first part is a paragraph."""

    title: Literal["Theorem", "Corollary"]
    parts: Sequence[Part]


@dataclass(frozen=True)
class Proof:
    """Its first part is a paragraph."""

    parts: Sequence[Part]


@dataclass(frozen=True)
class Details:
    """Parts that open on a click. A format that cannot fold leaves them out."""

    title: str
    parts: Sequence[Part]


Part: TypeAlias = Heading | Paragraph | Items | Table | Display | Statement | Proof | Details
Document: TypeAlias = Sequence[Part]

#: What stands beside a row that dies.
DIES = "†"


def say(*line: str | Name | Strong) -> Paragraph:
    return Paragraph(line)


def joined(lines: Iterable[Line], separator: str = ", ") -> Line:
    return [span for line in lines for span in (separator, *line)][1:]


def series(lines: Sequence[Line]) -> Line:
    """As "a, b and c"."""
    return [*joined(lines[:-1]), " and ", *lines[-1]] if len(lines) > 1 else joined(lines)


def bare(formula: str) -> str:
    return formula.replace(OPEN, "").replace(CLOSE, "")


def led(start: Line, parts: Sequence[Part]) -> list[Part]:
    """These parts, with some words before the first."""
    if parts and isinstance(parts[0], Paragraph):
        return [say(*start, " ", *parts[0].line), *parts[1:]]
    return [say(*start), *parts]


def flow(parts: Iterable[Part]) -> list[Part]:
    """These parts, with neighbouring paragraphs run into one."""
    result: list[Part] = []
    for part in parts:
        if result and isinstance(last := result[-1], Paragraph) and isinstance(part, Paragraph):
            result[-1] = say(*last.line, " ", *part.line)
        else:
            result.append(part)
    return result


def unfolded(document: Document) -> Iterator[Part]:
    """The parts, for a format with no environments: a theorem or a proof begins with its title in bold."""
    for part in document:
        match part:
            case Statement(title, parts):
                yield from led([Strong(f"{title}.")], parts)
            case Proof([*parts, Paragraph(last)]):
                yield from led([Strong("Proof.")], [*parts, say(*last, " $∎$")])
            case Proof(parts):
                yield from led([Strong("Proof.")], [*parts, say("$∎$")])
            case _:
                yield part


def formulas(document: Document) -> Iterator[str]:
    """All the mathematics of a document."""
    for part in unfolded(document):
        lines: Iterable[Line] = []
        match part:
            case Heading(_, line) | Paragraph(line):
                lines = [line]
            case Items():
                lines = part.lines
            case Table():
                lines = (cell for row in part.rows for cell in row)
            case Details():
                yield from formulas(part.parts)
            case Display():
                for item in part.items:
                    yield from [item] if isinstance(item, str) else (c for row in item.cells for c in row)
        yield from (text for line in lines for kind, text in spans(line) if kind == "math")


def spans(line: Line) -> Iterator[tuple[Literal["prose", "math", "name", "strong"], str]]:
    """A line, cut into the four kinds of text that a format must tell apart."""
    for span in line:
        match span:
            case Name():
                yield "math" if span.is_formula else "name", span.text
            case Strong():
                yield "strong", span.text
            case _:
                for k, piece in enumerate(span.split("$")):
                    if piece:
                        yield "math" if k % 2 else "prose", piece
