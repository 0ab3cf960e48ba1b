"""SDPA dense format: the header of the sparse one, then every entry of F₀ … F_m, block by block."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ..cones import Cone
from ..errors import InputError
from ..problem import Problem
from ..scalars.literals import NumberError, Numbers
from ..scalars.rational import Rational, brief
from .limits import MAX_ENTRIES, require_within
from .parsed import Parsed, Vector
from .scaling import decimal
from .sdpa import Layout, header, matrices_of, read_layout


def read(text: str) -> Parsed:
    return read_matrices(read_layout(text))


def count_needed(layout: Layout) -> int:
    return _count(layout.cones, len(layout.b))


def _count(cones: Sequence[Cone], rows: int) -> int:
    return (rows + 1) * sum(cone.size**2 if cone.is_matrix else cone.size for cone in cones)


def count_given(layout: Layout) -> int:
    return sum(len(fields) for _, fields in layout.body())


def read_guessing(layout: Layout) -> Parsed:
    """For a file that nobody has declared dense. A sparse one may happen to have as many numbers."""
    parsed = read_matrices(layout)
    like_entries = [layout.entry_at(fields) is not None for _, fields in layout.body() if fields]
    if 2 * sum(like_entries) < max(len(like_entries), 1):
        return parsed
    notice = (
        "it is read as DENSE matrices, though its lines look like sparse entries; "
        "name the format (--format sdpa or --format sdpa-dense) to settle that"
    )
    return replace(parsed, notices=[*parsed.notices, notice])


def read_matrices(layout: Layout) -> Parsed:
    if (given := count_given(layout)) != (needed := count_needed(layout)):
        advice = "is the file cut off?" if given < needed else "if it has decimal commas, write points"
        raise InputError(
            f"line {layout.start + 1}: the header calls for {needed:,} numbers in dense matrices, "
            f"but there are {given:,}; {advice}"
        )
    numbers, line = Numbers(), 0

    def stream() -> Iterator[Rational]:
        nonlocal line
        for line, fields in layout.body():  # noqa: B007 (the messages below use it)
            yield from map(numbers.__getitem__, fields)

    values = stream()
    matrices: list[Vector] = [{} for _ in range(len(layout.b) + 1)]
    try:
        for k, matrix in enumerate(matrices):
            for block, cone in enumerate(layout.cones):
                if not cone.is_matrix:
                    matrix.update({(block, i, i): v for i, v in enumerate(islice(values, cone.size)) if v})
                    continue
                rows = [list(islice(values, cone.size)) for _ in range(cone.size)]
                _require_symmetric(rows, f"line {line}: block {block + 1} of matrix {k}, which ends here,")
                for i, row in enumerate(rows):
                    matrix.update({(block, i, j): v for j, v in enumerate(row[i:], i) if v})
    except NumberError as error:
        raise InputError(f"line {line}: {error}") from None
    return layout.parsed(matrices)


def _require_symmetric(rows: list[list[Rational]], place: str) -> None:
    """SDPA reads the upper triangle alone, so zeros may stand for the lower one."""
    if rows == list(map(list, zip(*rows))) or not any(any(row[:i]) for i, row in enumerate(rows)):
        return
    i, j = next((i, j) for j, row in enumerate(rows) for i in range(j) if row[i] != rows[i][j])
    raise InputError(
        f"{place} is not symmetric: entry ({i + 1},{j + 1}) is {brief(rows[i][j])} "
        f"and entry ({j + 1},{i + 1}) is {brief(rows[j][i])}; make them equal"
    )


def write(problem: Problem) -> str:
    """An equality form over semidefinite and nonnegative blocks, with decimal data."""
    count = _count(problem.cones, len(problem.A))
    require_within(count, MAX_ENTRIES, "a sparse .dat-s file would do, but the number of dense entries")
    lines = header(problem)
    for matrix in matrices_of(problem):
        texts = {key: decimal(value) for key, value in matrix.items()}
        lines.append("{")
        for block, cone in enumerate(problem.cones):
            indices = range(cone.size)
            if cone.is_matrix:
                rows = ([texts.get((block, min(i, j), max(i, j)), "0") for j in indices] for i in indices)
                lines.append("{ " + ",\n  ".join(map(_braced, rows)) + " }")
            else:
                lines.append(_braced([texts.get((block, i, i), "0") for i in indices]))
        lines.append("}")
    return "\n".join([*lines, ""])


def _braced(texts: list[str]) -> str:
    return "{" + ", ".join(texts) + "}"
