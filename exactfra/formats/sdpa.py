"""SDPA sparse format: max ⟨F₀, X⟩ with ⟨Fᵢ, X⟩ = aᵢ and X ⪰ 0, as CSDP reads it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

from ..cones import PSD, Cone, Nonnegative
from ..errors import InputError
from ..problem import Problem, Sparse
from ..scalars.literals import (
    Memo,
    NumberError,
    Numbers,
    is_number,
    parse,
    parse_integer,
    shown,
)
from ..scalars.rational import Rational
from .limits import MAX_ENTRIES, MAX_ROWS, require_blocks, require_within
from .parsed import Parsed, Vector, assemble
from .scaling import decimal
from .sdpa_marks import integer_variables

# A mark that clings to a number belongs to it: C libraries write 1.#INF, Mathematica 1.5*^-7, Fortran 3*1.0.
_COMMENT = re.compile(r'["*#%“”](?<![\d.][*#%]).*')
_PUNCTUATION = ",(){}[];"
_WORDS = re.compile(r"[=:].*")
_COMMAS = "if it has decimal commas, write points"


@dataclass(frozen=True)
class Layout:
    """A file's header, and its lines without comments and punctuation.

    The right-hand side begins at the index `b_start` of these, and the matrices at `start`.
    """

    cones: Sequence[Cone]
    b: list[Rational]
    lines: list[str]
    b_start: int
    start: int
    integers: list[str]
    notices: list[str]

    def body(self) -> Iterator[tuple[int, list[str]]]:
        """The fields of each line after the header, with its number."""
        return enumerate(map(str.split, islice(self.lines, self.start, None)), self.start + 1)

    def entry_at(self, fields: list[str]) -> tuple[int, ...] | None:
        """The matrix, block, row and column, if these fields make a sparse entry that fits the header."""
        if len(fields) != 5 or not all(field.isdecimal() and len(field) < 10 for field in fields[:4]):
            return None
        matrix, block, i, j = position = _position(fields)
        if matrix > len(self.b) or not 1 <= block <= len(self.cones):
            return None
        cone = self.cones[block - 1]
        return position if i >= 1 and j <= cone.size and (i == j or cone.is_matrix) else None

    def parsed(self, matrices: list[Vector], notices: Sequence[str] = ()) -> Parsed:
        c = {key: -value for key, value in matrices[0].items()}
        problem = assemble(self.cones, matrices[1:], self.b, c, sign=-1)
        return Parsed(problem, self.integers, notices=[*self.notices, *notices])


def read_layout(text: str) -> Layout:
    integers, notices = integer_variables(text) if "*" in text else ([], [])
    text = _COMMENT.sub("", text)
    for mark in _PUNCTUATION:
        text = text.replace(mark, " ")
    lines, position = text.split("\n"), 0
    require_within(len(lines), 2 * MAX_ENTRIES, "the number of lines")

    def take(count: int, what: str, convert: Callable[[str], Any]) -> list[Any]:
        """So many numbers, from as many lines as they fill. Words may follow the last."""
        nonlocal position
        values: list[Any] = []
        while len(values) < count:
            if position == len(lines):
                raise InputError(f"the file ends before {what}; is it cut off?")
            fields, wanted = _WORDS.sub("", lines[position]).split(), count - len(values)
            position += 1
            try:
                values += map(convert, fields[:wanted])
            except NumberError as error:
                raise InputError(f"line {position}: in {what}, {error}") from None
            if len(fields) > wanted and is_number(fields[wanted]):
                raise InputError(
                    f"line {position}: {what} should be {count} number{'s' * (count > 1)}, "
                    f"but there are more; check the counts above, and {_COMMAS}"
                )
        return values

    def take_count(what: str) -> int:
        (count,) = take(1, what, parse_integer)
        if count < 0:
            raise InputError(f"line {position}: {what} is negative")
        require_within(count, MAX_ROWS, f"line {position}: {what}")
        return count

    rows = take_count("the number of constraints")
    sizes = take(take_count("the number of blocks"), "the block sizes", parse_integer)
    if 0 in sizes:
        raise InputError(f"line {position}: block {sizes.index(0) + 1} has size 0; leave it out")
    cones = [PSD(size) if size > 0 else Nonnegative(-size) for size in sizes]
    require_blocks(cones, f"line {position}")
    b_start = position
    b = take(rows, "the right-hand side", Numbers().__getitem__)
    return Layout(cones, b, lines, b_start, position, integers, notices)


def read(text: str) -> Parsed:
    return read_entries(read_layout(text))


def read_entries(layout: Layout) -> Parsed:
    require_within(len(layout.lines) - layout.start, MAX_ENTRIES, "the number of entries")
    matrices: list[Vector] = [{} for _ in range(len(layout.b) + 1)]
    sizes = [cone.size for cone in layout.cones]
    square = [cone.is_matrix for cone in layout.cones]

    def from_zero(text: str, first: int = 1) -> int:
        if (index := parse_integer(text) - first) < 0:
            raise IndexError
        return index

    matrix_at = Memo[str, Vector](lambda text: matrices[from_zero(text, 0)])
    indices, numbers = Memo(from_zero), Numbers()
    for line, fields in layout.body():
        if not fields:
            continue
        try:
            k, b, r, s, value = fields
            matrix, block, i, j = matrix_at[k], indices[b], indices[r], indices[s]
            if i > j:
                i, j = j, i
            key = block, i, j
            if j < sizes[block] and (i == j or square[block]) and key not in matrix:
                matrix[key] = numbers[value]
                continue
        except (ValueError, IndexError):
            pass
        raise InputError(f"line {line}: {_objection(layout, fields)}")
    notices = _swallowed_entries(layout, matrices)
    if layout.b and layout.b[-1] and not matrices[-1]:
        notices.append(f"the last matrix, {len(layout.b)}, has no entries; is the file cut off?")
    return layout.parsed(matrices, notices)


def _swallowed_entries(layout: Layout, matrices: list[Vector]) -> list[str]:
    """The right-hand side may span lines, so one that is 5, 10 … numbers short takes in the first entries."""

    def is_missing_entry(fields: list[str]) -> bool:
        if (position := layout.entry_at(fields)) is None:
            return False
        matrix, block, i, j = position
        return (block - 1, i - 1, j - 1) not in matrices[matrix]

    numbered = enumerate(map(str.split, layout.lines[layout.b_start : layout.start]), layout.b_start + 1)
    lines = {line: fields for line, fields in numbered if fields}
    suspects = list(takewhile(lambda line: is_missing_entry(lines[line]), reversed(lines)))
    if not suspects:
        return []
    first = suspects[-1]
    widths = [len(fields) for line, fields in lines.items() if line < first]
    doubt = f"is taken as part of the right-hand side, which needs {len(layout.b)} numbers"
    evenly_wrapped = len(set(widths)) == 1 and (widths[0] == 5 or (widths[0] > 5 and len(widths) > 1))
    if widths and not evenly_wrapped:
        raise InputError(
            f"line {first}: this looks like an entry of a matrix, but the right-hand side has only "
            f"{sum(widths)} of its {len(layout.b)} numbers before it; give them all, on one line"
        )
    following = next((layout.entry_at(fields) for _, fields in layout.body() if fields), None)
    if following and following[0] < int(lines[first][0]):  # entries come in the order of their matrices
        return []
    return [f"line {first} looks like an entry of a matrix, but {doubt}"]


def _objection(layout: Layout, fields: list[str]) -> str:
    """What is wrong with the first entry that could not be taken."""
    if len(fields) != 5:
        advice = _COMMAS if len(fields) > 5 else "is the file cut off?"
        return (
            f"an entry has 5 fields (matrix, block, row, column, value), "
            f"but {shown(' '.join(fields))} has {len(fields)}; {advice}"
        )
    try:
        matrix, block, i, j = position = _position(fields)
        parse(fields[4])
    except NumberError as error:
        return str(error)
    if not 0 <= matrix <= len(layout.b):
        return f"there is no matrix {matrix}; the header declares 0 to {len(layout.b)}"
    if not 1 <= block <= len(layout.cones):
        return f"there is no block {block}; the header declares 1 to {len(layout.cones)}"
    cone = layout.cones[block - 1]
    if i < 1 or j > cone.size:
        return f"entry ({i},{j}) lies outside block {block}, whose indices run from 1 to {cone.size}"
    if i != j and not cone.is_matrix:
        return (
            f"entry ({i},{j}) lies off the diagonal of block {block}, which its negative size makes diagonal"
        )
    first = next(line for line, other in layout.body() if other and _position(other) == position)
    return (
        f"entry ({i},{j}) of matrix {matrix}, block {block}, was already given on line {first}; "
        "solvers disagree on what that means, so merge the two"
    )


def _position(fields: list[str]) -> tuple[int, ...]:
    matrix, block, i, j = map(parse_integer, fields[:4])
    return matrix, block, min(i, j), max(i, j)


def header(problem: Problem) -> list[str]:
    sizes = (cone.size if cone.is_matrix else -cone.size for cone in problem.cones)
    counts = [str(len(problem.A)), str(len(problem.cones))]
    return [*counts, " ".join(map(str, sizes)), " ".join(map(decimal, problem.b))]


def matrices_of(problem: Problem) -> list[Sparse]:
    """F₀ … F_m."""
    return [{key: -value for key, value in problem.c.items()}, *problem.A]


def write(problem: Problem) -> str:
    """An equality form over semidefinite and nonnegative blocks, with decimal data."""
    lines = header(problem)
    for k, matrix in enumerate(matrices_of(problem)):
        lines += [
            f"{k} {block + 1} {i + 1} {j + 1} {decimal(value)}"
            for (block, i, j), value in sorted(matrix.items())
        ]
    return "\n".join([*lines, ""])
