"""MPS, fixed or free: a linear program, read in inequality form with y as the file's variables."""

import re
from collections.abc import Callable
from math import inf
from typing import Any

from ..errors import InputError
from ..scalars.literals import NumberError, Numbers, is_number, shown
from .limits import MAX_ENTRIES, require_within
from .linear_program import LinearProgram
from .mps_fields import Dialect, dialects
from .mps_lines import UNSUPPORTED, Lines, unsupported
from .parsed import LineError, Parsed

INFINITE = 10**30  # a bound of this size stands for none, in every solver
DOUBTFUL = 10**20  # and from this size on, in some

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
    "SI": (None, ...),
}
_SEMI = {"SC": "semicontinuous", "SI": "semi-integer"}  # such a variable is 0 or within its bounds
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
    for dialect in dialects(text):
        reader = _Reader(lines, dialect)
        try:
            return reader.read()
        except (LineError, NumberError) as error:
            failures.append((reader.lines.number, str(error)))
    line, message = max(failures, key=lambda failure: failure[0])
    raise InputError(f"line {line}: {message}")


class _Reader:
    def __init__(self, texts: list[str], dialect: Dialect) -> None:
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.columns: dict[str, dict[int, Any]] = {}
        self.lines = Lines(texts, dialect, self.rows, self.columns)
        self.last_column = ""
        # Each value is kept with its line.
        self.sides: dict[str, dict[int, tuple[Any, int]]] = {"RHS": {}, "RANGES": {}}
        self.bounds: tuple[dict[str, tuple[Any, int]], ...] = ({}, {})
        self.sets: dict[str, str] = {}
        self.latest_sets: dict[str, str] = {}
        # By section, the line of a set that is used only once, and whose name is a number or a row's.
        self.doubtful_sets: dict[str, int] = {}
        self.integers: dict[str, str] = {}
        self.semicontinuous: set[str] = set()
        self.objective_name: str | None = None
        self.maximise: bool | None = None
        self.marked = False
        self.only_bounded: list[str] = []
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
        lines = self.lines
        for fields in lines:
            if lines.section in UNSUPPORTED:
                raise unsupported(lines.section)
            if lines.section not in handlers:
                raise LineError(f"{shown(' '.join(fields))} is in no section; ROWS should come first")
            handlers[lines.section](fields)
        problem = self._program().problem()
        return Parsed(problem, list(self.integers.values()), notices=[*self.notices, *self._doubts()])

    def _doubts(self) -> list[str]:
        doubts = [f"line {number} {what}" for what, number in self.lines.doubts.items()]
        doubts += [
            f"line {number} begins with a number or a row that is taken to name a set; is a field missing?"
            for number in self.doubtful_sets.values()
        ]
        if self.lines.sense_comment and not self.maximise:
            doubts.append(
                f"the objective is MINIMISED: line {self.lines.sense_comment} says to maximise, but only as "
                "a comment; add OBJSENSE MAX (in PuLP, write the file with with_objsense=True)"
            )
        if self.only_bounded:
            more = f" and {len(self.only_bounded) - 1:,} more" if self.only_bounded[1:] else ""
            doubts.append(
                f"column {shown(self.only_bounded[0])}{more}: in BOUNDS but not in COLUMNS, "
                "so taken as a variable that is in no row"
            )
        return doubts

    def _misshapen(self, fields: list[str]) -> LineError:
        shape = _SHAPES.get(
            self.lines.section, "the name of the set, then one or two pairs of a row and a value"
        )
        return LineError(f"a line in {self.lines.section} has {shape}, unlike {shown(' '.join(fields))}")

    def _sense(self, fields: list[str]) -> None:
        if not (match := re.fullmatch("(MIN|MAX)(IMI[SZ]E)?", " ".join(fields).upper())):
            raise LineError(f"OBJSENSE is MIN or MAX, not {shown(' '.join(fields))}")
        if self.maximise not in (None, match[1] == "MAX"):
            raise LineError("OBJSENSE is given as both MIN and MAX; keep one")
        self.maximise = match[1] == "MAX"

    def _objective_name(self, fields: list[str]) -> None:
        if self.objective_name is not None:
            raise LineError(f"OBJNAME is {shown(self.objective_name)} already; is a header missing here?")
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
            if (
                count in (2, 4)
                and self.last_column
                and self.lines.texts[self.lines.number - 1][:14].isspace()
            ):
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
        again = Lines(self.lines.texts, self.lines.dialect, self.rows, self.columns)
        lines = (again.number for fields in again if again.section == self.lines.section and matches(fields))
        return next(lines, self.lines.number)

    def _in_first_set(self, name: str) -> bool:
        """A file may hold several right-hand sides, ranges and bounds. The first of each counts.

        A line without the name of a set continues the one before.
        """
        name = self.latest_sets[self.lines.section] = name or self.latest_sets.get(self.lines.section, "")
        if not name or self.sets.setdefault(self.lines.section, name) == name:
            return True
        first = shown(self.sets[self.lines.section])
        self.notices[
            f"{self.lines.section} holds several sets; the first, {first}, is used and the rest ignored"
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
        named, given = len(fields) % 2, self.sides[self.lines.section]
        if named and fields[0] == self.sets.get(self.lines.section):
            self.doubtful_sets.pop(self.lines.section, None)
        elif len(fields) == 3 and fields[0] != fields[1] and (fields[0] in self.rows or is_number(fields[0])):
            self.doubtful_sets[self.lines.section] = self.lines.number
        counts = self._in_first_set(fields[0] if named else "")
        for name, text in zip(fields[named::2], fields[named + 1 :: 2]):
            if (row := self.rows.get(name)) is None:
                raise LineError(f"row {shown(name)} is not declared in ROWS")
            kind, value = self.kinds[row], self.numbers[text] if self.kinds[row] == "N" else self._limit(text)
            if self.lines.section == "RHS" and value in (inf, -inf) and kind != ("L" if value > 0 else "G"):
                raise LineError(f"row {shown(name)} has an infinite right-hand side, which nothing satisfies")
            if self.lines.section == "RANGES" and kind == "N":
                self.notices[f"row {shown(name)} is of type N, so its range has no effect"] = None
            if counts and row in given:
                raise _twice(f"the {self.lines.section} value of row {shown(name)}", given[row][1])
            if counts:
                given[row] = value, self.lines.number

    def _bound(self, fields: list[str]) -> None:
        if (kind := fields[0].upper()) not in _BOUNDS:
            raise LineError(f"the type of a bound is one of {', '.join(_BOUNDS)}, not {shown(fields[0])}")
        rest, needs_value = fields[1:], ... in _BOUNDS[kind] and kind not in _SEMI
        has_value = needs_value or len(rest) == 3
        has_value |= len(rest) == 2 and rest[1] not in self.columns and is_number(rest[1])
        if not 1 <= len(rest) - has_value <= 2:
            raise self._misshapen(fields)
        value = self._limit(rest.pop()) if has_value else inf
        name = rest.pop()
        if name not in self.columns and not rest and self.latest_sets.get("BOUNDS"):
            raise LineError(f"column {shown(name)} is not in COLUMNS, or the line lacks a field")
        if not self._in_first_set(rest[0] if rest else ""):
            return
        if name not in self.columns:  # as OR-Tools writes a variable that is not used
            self.columns[name] = {}
            self.only_bounded.append(name)
        if kind in _SEMI:
            self.semicontinuous.add(name)
            self.integers[name] = f"{name} ({_SEMI[kind]})"
            value = value or inf
        elif kind in ("BV", "LI", "UI"):
            self.integers[name] = name
        for side, given, new, void in zip(("lower", "upper"), self.bounds, _BOUNDS[kind], (inf, -inf)):
            if (new := value if new is ... else new) is None:
                continue
            if new == void:
                raise LineError(f"the {side} bound of {shown(name)} is {void}, which nothing satisfies")
            if name in given and given[name][0] not in (new, -void):
                raise _twice(f"the {side} bound of {shown(name)}", given[name][1])
            given[name] = new, self.lines.number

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
            maximise=bool(self.maximise),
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


def _twice(what: str, first: int) -> LineError:
    return LineError(
        f"{what} was already given on line {first}; solvers disagree on what that means, so keep one"
    )
