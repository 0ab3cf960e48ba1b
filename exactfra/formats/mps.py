"""MPS, fixed or free: a linear program, read in inequality form with y as the file's variables."""

import re
from collections.abc import Callable, Iterator
from math import inf
from typing import Any

from ..errors import InputError
from ..scalars.literals import Memo, NumberError, Numbers, is_number, shown
from .limits import MAX_ENTRIES, require_within
from .linear_program import LinearProgram
from .mps_fields import Splitter, splitters
from .parsed import LineError, Parsed

INFINITE = 10**30  # a bound of this size stands for none, in every solver
DOUBTFUL = 10**20  # and from this size on, in some

_SECTIONS = {
    *("NAME", "OBJSENSE", "OBJSEN", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS"),
    "ENDATA",
}
_UNSUPPORTED = {
    *("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS"),
    *("GENCONS", "PWLOBJ", "USERCUTS"),
}
KEYWORDS = _SECTIONS | _UNSUPPORTED
# What each type sets the lower and the upper bound to: a number, the line's value (...), or nothing.
_BOUNDS: dict[str, tuple[Any, Any]] = {
    "LO": (..., None),
    "UP": (None, ...),
    "FX": (..., ...),
    "FR": (-inf, inf),
    "MI": (-inf, None),
    "PL": (None, inf),
    "BV": (0, 1),
    "LI": (..., None),
    "UI": (None, ...),
    "SC": (None, ...),
}
_SHAPES = {
    "ROWS": "a type and a name",
    "LAZYCONS": "a type and a name",
    "COLUMNS": "a column, then one or two pairs of a row and a value",
    "BOUNDS": "a type, the name of the set, a column and a value",
}
_CONSTANT = "the RHS of the objective is taken as the negative of its constant; solvers differ on that sign"


def read(text: str) -> Parsed:
    """The first way of dividing that fits all lines counts. Else the one that got furthest complains."""
    lines = text.split("\n")
    require_within(len(lines), MAX_ENTRIES, "the number of lines")
    failures = []
    for split in splitters(text):
        reader = _Reader(lines, split)
        try:
            return reader.read()
        except (LineError, NumberError) as error:
            failures.append((reader.line, str(error)))
    line, message = max(failures, key=lambda failure: failure[0])
    raise InputError(f"line {line}: {message}")


class _Reader:
    def __init__(self, lines: list[str], split: Splitter) -> None:
        self.lines, self.split, self.line, self.section = lines, split, 0, ""
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.columns: dict[str, dict[int, Any]] = {}
        self.last_column = ""
        # Each value is kept with its line.
        self.sides: dict[str, dict[int, tuple[Any, int]]] = {"RHS": {}, "RANGES": {}}
        self.bounds: tuple[dict[str, tuple[Any, int]], ...] = ({}, {})
        self.sets: dict[str, str] = {}
        self.latest_sets: dict[str, str] = {}
        self.integers: dict[str, str] = {}
        self.semicontinuous: set[str] = set()
        self.objective_name: str | None = None
        self.maximise = self.marked = False
        self.numbers = Numbers()
        self.notices: dict[str, None] = {}

    def read(self) -> Parsed:
        handlers = {
            "OBJSENSE": self._sense,
            "OBJSEN": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "COLUMNS": self._column,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
        }
        for fields in self._records():
            if self.section in _UNSUPPORTED:
                raise _unsupported(self.section)
            if self.section not in handlers:
                raise LineError(f"{shown(' '.join(fields))} is in no section; ROWS should come first")
            handlers[self.section](fields)
        return Parsed(self._program().problem(), list(self.integers.values()), notices=list(self.notices))

    def _records(self) -> Iterator[list[str]]:
        """The fields of each line of data, with `line` and `section` kept up to date."""
        split, keywords = self.split, Memo[str, bool](lambda word: word.upper() in KEYWORDS)
        for line, text in enumerate(self.lines, 1):
            self.line = line
            if not (fields := split(text)) or (fields[0][0] in "*#" and self._is_comment(text, fields)):
                continue
            if keywords[fields[0]] and self._is_header(text, fields):
                if self.section != "ENDATA":
                    self.section = fields[0].upper()
                elif fields[0].upper() in _UNSUPPORTED:  # some programs append their quadratic part
                    raise _unsupported(fields[0].upper())
                if self.section.startswith("OBJ") and len(fields) > 1:
                    yield fields[1:]
            elif self.section != "ENDATA":
                yield fields
        if self.section != "ENDATA":
            self.line = len(self.lines) - (not self.lines[-1])
            raise LineError("the file ends without ENDATA; is it cut off?")

    def _is_comment(self, text: str, fields: list[str]) -> bool:
        """Away from the first column, a star may also begin a name."""
        if text.upper().startswith("*SENSE:MAX"):
            self.notices[f"line {self.line} says to maximise, but only as a comment; add OBJSENSE MAX"] = None
        return text[0] in "*#" or len(fields) < 3 or fields[-2] not in self.rows

    def _is_header(self, text: str, fields: list[str]) -> bool:
        """A set or a column may be called RHS, and its lines need not be indented."""
        if len(fields) == 1 or not self.rows:
            return True
        return not text[0].isspace() and not (len(fields) > 2 and fields[-2] in self.rows)

    def _misshapen(self, fields: list[str]) -> LineError:
        shape = _SHAPES.get(self.section, "the name of the set, then one or two pairs of a row and a value")
        return LineError(f"a line in {self.section} has {shape}, unlike {shown(' '.join(fields))}")

    def _sense(self, fields: list[str]) -> None:
        if not (match := re.fullmatch("(MIN|MAX)(IMI[SZ]E)?", " ".join(fields).upper())):
            raise LineError(f"OBJSENSE is MIN or MAX, not {shown(' '.join(fields))}")
        self.maximise = match[1] == "MAX"

    def _objective_name(self, fields: list[str]) -> None:
        self.objective_name = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2:
            raise self._misshapen(fields)
        kind, name = fields[0].upper(), fields[1]
        if kind not in ("N", "L", "G", "E"):
            raise LineError(f"the type of a row is N, L, G or E, not {shown(fields[0])}")
        if name in self.rows:
            first = self._first_line(lambda other: other[1:] == [name])
            raise LineError(f"row {shown(name)} was already declared on line {first}; rename one")
        self.rows[name] = len(self.kinds)
        self.kinds.append(kind)

    def _column(self, fields: list[str]) -> None:
        count, name = len(fields), fields[0]
        if count != 3 and count != 5:
            if count == 2 and self._marker(fields):
                return
            if count in (2, 4) and self.last_column and self.lines[self.line - 1][:14].isspace():
                return self._column([self.last_column, *fields])  # a card may leave a repeated name blank
            raise self._misshapen(fields)
        if fields[1] not in self.rows and self._marker(fields):
            return
        self.last_column = name
        if (column := self.columns.get(name)) is None:
            column = self.columns[name] = {}
            if self.marked:
                self.integers[name] = name
        for k in (1,) if count == 3 else (1, 3):
            if (row := self.rows.get(fields[k])) is None:
                raise LineError(f"row {shown(fields[k])} is not declared in ROWS")
            if row in column:
                first = self._first_line(lambda other: other[0] == name and fields[k] in other[1::2])  # noqa: B023
                raise _twice(f"the entry of column {shown(name)} in row {shown(fields[k])}", first)
            column[row] = self.numbers[fields[k + 1]]

    def _marker(self, fields: list[str]) -> bool:
        word, kind = (field.strip("'\"`‘’").upper() for field in fields[-2:])
        if word != "MARKER":
            return False
        if kind not in ("INTORG", "INTEND"):
            raise LineError(f"the marker {shown(kind)} is not supported; only INTORG and INTEND are")
        self.marked = kind == "INTORG"
        return True

    def _first_line(self, matches: Callable[[list[str]], bool]) -> int:
        again = _Reader(self.lines, self.split)
        again.rows = self.rows
        lines = (
            again.line for fields in again._records() if again.section == self.section and matches(fields)
        )
        return next(lines, self.line)

    def _in_first_set(self, name: str) -> bool:
        """A file may hold several right-hand sides, ranges and bounds. The first of each counts.

        A line without the name of a set continues the one before.
        """
        name = self.latest_sets[self.section] = name or self.latest_sets.get(self.section, "")
        if not name or self.sets.setdefault(self.section, name) == name:
            return True
        first = shown(self.sets[self.section])
        self.notices[
            f"{self.section} holds several sets; the first, {first}, is used and the rest ignored"
        ] = None
        return False

    def _limit(self, text: str) -> Any:
        """A bound or a right-hand side, which may be infinite."""
        if text.lower().lstrip("+-") in ("inf", "infinity"):
            return -inf if text[0] == "-" else inf
        if not -INFINITE < (value := self.numbers[text]) < INFINITE:
            return inf if value > 0 else -inf
        if not -DOUBTFUL < value < DOUBTFUL:
            self.notices["bounds from 1e20 to below 1e30 are taken as finite; write 1e30 for no bound"] = None
        return value

    def _side(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self._misshapen(fields)
        named, given = len(fields) % 2, self.sides[self.section]
        counts = self._in_first_set(fields[0] if named else "")
        for name, text in zip(fields[named::2], fields[named + 1 :: 2]):
            if (row := self.rows.get(name)) is None:
                raise LineError(f"row {shown(name)} is not declared in ROWS")
            kind, value = self.kinds[row], self.numbers[text] if self.kinds[row] == "N" else self._limit(text)
            if self.section == "RHS" and value in (inf, -inf) and kind != ("L" if value > 0 else "G"):
                raise LineError(f"row {shown(name)} has an infinite right-hand side, which nothing satisfies")
            if counts and row in given:
                raise _twice(f"the {self.section} value of row {shown(name)}", given[row][1])
            if counts:
                given[row] = value, self.line

    def _bound(self, fields: list[str]) -> None:
        if (kind := fields[0].upper()) not in _BOUNDS:
            raise LineError(f"the type of a bound is one of {', '.join(_BOUNDS)}, not {shown(fields[0])}")
        rest, needs_value = fields[1:], ... in _BOUNDS[kind] and kind != "SC"
        has_value = needs_value or len(rest) == 3
        has_value |= len(rest) == 2 and rest[1] not in self.columns and is_number(rest[1])
        if not 1 <= len(rest) - has_value <= 2:
            raise self._misshapen(fields)
        value = self._limit(rest.pop()) if has_value else inf
        if (name := rest.pop()) not in self.columns:
            raise LineError(f"column {shown(name)} is not in COLUMNS, or the bound lacks its value")
        if not self._in_first_set(rest[0] if rest else ""):
            return
        if kind == "SC":
            self.semicontinuous.add(name)
            value = value or inf
        if kind in ("BV", "LI", "UI", "SC"):
            self.integers[name] = f"{name} (semicontinuous)" if kind == "SC" else name
        for side, given, new, void in zip(("lower", "upper"), self.bounds, _BOUNDS[kind], (inf, -inf)):
            if (new := value if new is ... else new) is None:
                continue
            if new == void:
                raise LineError(f"the {side} bound of {shown(name)} is {void}, which nothing satisfies")
            if name in given and given[name][0] not in (new, -void):
                raise _twice(f"the {side} bound of {shown(name)}", given[name][1])
            given[name] = new, self.line

    def _program(self) -> LinearProgram:
        free = [name for name, row in self.rows.items() if self.kinds[row] == "N"]
        if self.objective_name is not None and self.objective_name not in free:
            raise InputError(f"OBJNAME is {shown(self.objective_name)}, which is no row of type N")
        objective = self.rows[self.objective_name or free[0]] if free else -1
        if constant := -self.sides["RHS"].get(objective, (0,))[0]:
            self.notices[_CONSTANT] = None
        return LinearProgram(
            rows=[(name, *self._row_limits(name, row)) for name, row in self.rows.items()],
            variables=[(name, *self._variable_limits(name)) for name in self.columns],
            columns=list(self.columns.values()),
            costs=[column.get(objective, 0) for column in self.columns.values()],
            constant=constant,
            maximise=self.maximise,
        )

    def _row_limits(self, name: str, row: int) -> tuple[Any, Any]:
        kind, right = self.kinds[row], self.sides["RHS"].get(row, (0,))[0]
        if kind == "N":
            return -inf, inf
        width, line = self.sides["RANGES"].get(row, (0 if kind == "E" else inf, 0))
        if line and right in (inf, -inf):
            raise InputError(f"line {line}: row {shown(name)} has a range, but no finite right-hand side")
        if kind == "L" or (kind == "E" and width < 0):
            return -inf if abs(width) == inf else right - abs(width), right
        return right, inf if abs(width) == inf else right + abs(width)

    def _variable_limits(self, name: str) -> tuple[Any, Any]:
        lower, upper = (given.get(name, (None,))[0] for given in self.bounds)
        if lower is None and upper is None and name in self.integers:
            self.notices["integer columns without an entry in BOUNDS are taken to lie between 0 and 1"] = None
            return 0, 1
        if lower is None and upper is not None and upper < 0:
            self.notices[
                "columns with a negative upper bound and no lower one are taken as unbounded below"
            ] = None
            lower = -inf
        lower, upper = lower or 0, inf if upper is None else upper
        return (min(lower, 0), max(upper, 0)) if name in self.semicontinuous else (lower, upper)


def _unsupported(section: str) -> LineError:
    return LineError(f"the section {section} is not supported; write cones in a CBF file")


def _twice(what: str, first: int) -> LineError:
    return LineError(
        f"{what} was already given on line {first}; solvers disagree on what that means, so keep one"
    )
