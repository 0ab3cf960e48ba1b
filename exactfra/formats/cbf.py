"""The Conic Benchmark Format: its linear, second-order and semidefinite parts."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import partial
from typing import Any

from ..cones import PSD, Cone, Coordinate, Free, Nonnegative, RotatedSecondOrder, SecondOrder, Zero
from ..errors import InputError
from ..scalars.literals import Memo, NumberError, Numbers, parse, parse_integer, shown
from ..scalars.rational import Rational
from .conic_program import Block, ConicProgram
from .limits import MAX_ENTRIES, MAX_ROWS, require_blocks, require_within
from .parsed import LineError, Parsed

DOMAINS: dict[str, type[Cone]] = {
    "F": Free,
    "L+": Nonnegative,
    "L-": Nonnegative,
    "L=": Zero,
    "Q": SecondOrder,
    "QR": RotatedSecondOrder,
}
_LATEST_VERSION = 4
_COMMENT = re.compile(r"#(?<![\d.]#).*")  # some C libraries write infinity as 1.#INF
_POWER_CONES = ("POWCONES", "POW*CONES")
_STRUCTURE = ("VER", "OBJSENSE", "PSDVAR", "VAR", "INT", "PSDCON", "CON", "OBJBCOORD", *_POWER_CONES)
# What the indices of an entry refer to: a constraint (or else the objective), and a variable (or else 1).
_COORDINATES = {
    "OBJFCOORD": (None, "PSDVAR"),
    "OBJACOORD": (None, "VAR"),
    "FCOORD": ("CON", "PSDVAR"),
    "ACOORD": ("CON", "VAR"),
    "BCOORD": ("CON", None),
    "HCOORD": ("PSDCON", "VAR"),
    "DCOORD": ("PSDCON", None),
}
_LAST = {"PSDCON": "DCOORD", "CON": "BCOORD", "VAR": "OBJACOORD", "PSDVAR": "OBJFCOORD"}
_SUPPORTED = f"only {', '.join(DOMAINS)}, PSDVAR and PSDCON are"


def last_section(declared: Container[str]) -> str | None:
    """The section of coefficients that comes last, given which of VAR, CON, PSDVAR and PSDCON are used."""
    return next((section for kind, section in _LAST.items() if kind in declared), None)


def read(text: str) -> Parsed:
    lines = _COMMENT.sub("", text).split("\n")
    require_within(len(lines), MAX_ENTRIES, "the number of lines")
    reader = _Reader(lines)
    try:
        return reader.read()
    except (LineError, NumberError) as error:
        raise InputError(f"line {reader.line}: {error}") from None


class _Reader:
    def __init__(self, lines: list[str]) -> None:
        self.lines, self.line, self.keyword = lines, 0, ""
        self.records = self._records(0)
        self.seen: dict[str, int] = {}
        self.variables: list[Block] = []
        self.constraints: list[Block] = []
        #: The coordinate of each scalar, and the block of each matrix, by its index in the file.
        self.declared: dict[str, list[Any]] = {"VAR": [], "CON": [], "PSDVAR": [], "PSDCON": []}
        self.coefficients: dict[Any, dict[Any, Rational]] = defaultdict(dict)  # None: the objective, and 1
        self.integers: list[str] = []
        self.maximise = False

    def _records(self, start: int) -> Iterator[list[str]]:
        for index in range(start, len(self.lines)):
            if fields := self.lines[index].split():
                self.line = index + 1
                yield fields

    def read(self) -> Parsed:
        notices = []
        for keyword, *rest in self.records:
            self.keyword = keyword = keyword.upper()
            if keyword == "CHANGE":
                notices.append(f"line {self.line} begins further instances (CHANGE); only the first is read")
                break
            self._require_keyword()
            self.seen[keyword] = self.line
            if rest and len(rest) != self._header_width():
                raise LineError(
                    f"{keyword} is followed by {shown(' '.join(rest))}; give it a line of its own"
                )
            self._section(rest or self._take(self._header_width()))
        if "OBJSENSE" not in self.seen:
            raise InputError("OBJSENSE is missing; is the file cut off?")
        notices += self._signs_of_a_cut()
        objective = self.coefficients.pop(None, {})
        program = ConicProgram(self.variables, self.constraints, self.coefficients, objective, self.maximise)
        return Parsed(program.problem(), self.integers, notices=notices)

    def _signs_of_a_cut(self) -> list[str]:
        """CBF has no end mark, and a section that is left out is zero."""
        last = last_section([kind for kind, members in self.declared.items() if members])
        if last is None:
            return ["it declares no variables and no constraints; is the file cut off?"]
        if last in self.seen:
            return []
        return [
            f"it ends after {list(self.seen)[-1]} with no {last}, and all that is missing is taken as 0; "
            "is the file cut off?"
        ]

    def _require_keyword(self) -> None:
        keyword = self.keyword
        if keyword not in _STRUCTURE and keyword not in _COORDINATES:
            advice = f"; does {list(self.seen)[-1]} have more lines than it declares?" if self.seen else ""
            raise LineError(f"{shown(keyword)} is no keyword of CBF{advice}")
        if keyword in self.seen:
            raise LineError(f"{keyword} was already given on line {self.seen[keyword]}; merge the two")
        if not self.seen and keyword != "VER":
            raise LineError("a CBF file begins with VER")

    def _header_width(self) -> int:
        return 2 if self.keyword in ("VAR", "CON", *_POWER_CONES) else 1

    def _take(self, width: int) -> list[str]:
        if (fields := next(self.records, None)) is None:
            raise LineError(f"the file ends within {self.keyword}; is it cut off?")
        if len(fields) != width:
            raise LineError(
                f"{self.keyword} needs a line of {width} field{'s' * (width > 1)} here, not "
                f"{shown(' '.join(fields))}; check that line, and the count after {self.keyword}"
            )
        return fields

    def _count(self, text: str, limit: int, least: int = 0) -> int:
        if (count := parse_integer(text)) < least:
            raise LineError(f"this size or count in {self.keyword} is {count}; it must be at least {least}")
        require_within(count, limit, f"line {self.line}: this size or count in {self.keyword}")
        return count

    def _section(self, header: list[str]) -> None:
        keyword, first = self.keyword, header[0]
        if keyword == "VER":
            if not 1 <= parse_integer(first) <= _LATEST_VERSION:
                raise LineError(f"version {first} is unknown; versions 1 to {_LATEST_VERSION} are read")
        elif keyword == "OBJSENSE":
            if first.upper() not in ("MIN", "MAX"):
                raise LineError(f"OBJSENSE is MIN or MAX, not {shown(first)}")
            self.maximise = first.upper() == "MAX"
        elif keyword == "OBJBCOORD":
            self.coefficients[None][None] = parse(first)
        elif keyword in ("VAR", "CON"):
            self._scalars(self._count(first, MAX_ROWS), self._count(header[1], MAX_ROWS))
        elif keyword in ("PSDVAR", "PSDCON"):
            self._matrices(self._count(first, MAX_ROWS))
        elif keyword in _POWER_CONES:
            if parse_integer(first):
                raise LineError(f"power cones are not supported; {_SUPPORTED}")
        elif keyword == "INT":
            for _ in range(self._count(first, MAX_ROWS)):
                self._lookup("VAR", index := self._take(1)[0])
                self.integers.append(f"x[{parse_integer(index)}]")
        else:
            self._entries(self._count(first, MAX_ENTRIES))

    def _scalars(self, total: int, count: int) -> None:
        blocks, declared = self._blocks(), self.declared[self.keyword]
        for _ in range(count):
            name, text = self._take(2)
            if (kind := DOMAINS.get(name.upper())) is None:
                raise LineError(f"the cone {shown(name)} is not supported; {_SUPPORTED}")
            if not parse_integer(text):
                continue
            size = self._count(text, MAX_ROWS, 2 if kind is RotatedSecondOrder else 1)
            if len(declared) + size > total:
                raise LineError(f"the cones of {self.keyword} have more than the {total} entries it declares")
            cone = kind(size) if size >= kind.least_size else Nonnegative(size)
            block = len(blocks)
            blocks.append(Block(cone, len(declared), negated=name.upper() == "L-"))
            declared += ((block, i, i) for i in range(size))
        if len(declared) < total:
            raise LineError(
                f"the cones of {self.keyword} have {len(declared)} entries, but it declares {total}"
            )

    def _matrices(self, count: int) -> None:
        blocks = self._blocks()
        for index in range(count):
            cone = PSD(self._count(self._take(1)[0], 10**18, 1))
            require_blocks([cone], f"line {self.line}")
            self.declared[self.keyword].append((len(blocks), cone.size))
            blocks.append(Block(cone, index))

    def _blocks(self) -> list[Block]:
        return self.variables if self.keyword.endswith("VAR") else self.constraints

    def _lookup(self, kind: str, text: str) -> Any:
        index, declared = parse_integer(text), self.declared[kind]
        if not 0 <= index < len(declared):
            known = f"0 to {len(declared) - 1}" if declared else "none before this line"
            raise LineError(f"{self.keyword} refers to index {index} of {kind}, which declares {known}")
        return declared[index]

    def _entries(self, count: int) -> None:
        """A line has the constraint, the variable, the position in whichever is a matrix, and the value."""
        constraint, variable = kinds = _COORDINATES[self.keyword]
        rows, columns = (Memo(partial(self._lookup, kind or "")) for kind in kinds)
        indices, numbers, coefficients = Memo(parse_integer), Numbers(), self.coefficients
        second, in_row, in_column = int(bool(constraint)), constraint == "PSDCON", variable == "PSDVAR"
        width, start = second + bool(variable) + 2 * (in_row or in_column) + 1, self.line

        def within(matrix: Any, fields: Sequence[str]) -> Coordinate:
            (block, order), i, j = matrix, indices[fields[-3]], indices[fields[-2]]
            if not (0 <= i < order and 0 <= j < order):
                raise LineError(
                    f"entry ({i},{j}) lies outside its matrix, whose indices are 0 to {order - 1}"
                )
            return (block, i, j) if i < j else (block, j, i)

        def position(fields: Sequence[str]) -> tuple[Any, Any]:
            row = rows[fields[0]] if constraint else None
            column = columns[fields[second]] if variable else None
            return within(row, fields) if in_row else row, within(column, fields) if in_column else column

        for _ in range(count):
            row, column = place = position(fields := self._take(width))
            if column in (entries := coefficients[row]):
                line = self.line
                first = next(self.line for other in self._records(start) if position(other) == place)
                raise InputError(
                    f"line {line}: this entry of {self.keyword} was already given on line {first}; "
                    "merge the two, and give one triangle of a matrix only"
                )
            entries[column] = numbers[fields[-1]]
