"""Write the Conic Benchmark Format, which has every cone, both forms and both senses."""

from collections.abc import Iterator, Mapping
from itertools import accumulate

from ..cones import Coordinate
from ..problem import Problem
from ..scalars.rational import Real
from .cbf import last_section
from .scaling import DECIMALS, decimal, fitted, rounded, without_offset

_DOMAINS = {"free": "F", "nonnegative": "L+", "zero": "L=", "soc": "Q", "rotated": "QR"}


def write(problem: Problem, warnings: list[str]) -> str:
    equality = problem.form == "equality"
    if not DECIMALS.holds(problem.offset) and any(problem.b):
        problem = without_offset(problem, DECIMALS, warnings, of_x=equality)
    problem = fitted(problem, DECIMALS, warnings, of_x=equality)
    offset = rounded([{0: problem.offset}], DECIMALS, warnings)[0][0]
    cones, count, sign = problem.cones, len(problem.A), problem.sign
    # For each block: the index of its first scalar, or else its number among the matrices.
    scalars = [0, *accumulate(0 if cone.is_matrix else cone.size for cone in cones)]
    matrices = [0, *accumulate(int(cone.is_matrix) for cone in cones)]

    def entries(vector: Mapping[Coordinate, Real], factor: int, matrix: bool) -> Iterator[tuple[int, str]]:
        """The index of each entry's scalar or matrix, and the end of its line. CBF lists lower triangles."""
        for (block, i, j), value in sorted(vector.items()):
            if cones[block].is_matrix == matrix:
                text = decimal(value if factor == 1 else -value)
                yield (matrices[block], f"{j} {i} {text}") if matrix else (scalars[block] + i, text)

    def single(vector: Mapping[Coordinate, Real], factor: int, matrix: bool) -> list[str]:
        return [f"{index} {end}" for index, end in entries(vector, factor, matrix)]

    def of_rows(matrix: bool) -> list[str]:
        return [
            f"{k} {index} {end}" if equality else f"{index} {k} {end}"
            for k, row in enumerate(problem.A)
            for index, end in entries(row, 1 if equality else -1, matrix)
        ]

    def of_b(factor: int) -> list[str]:
        return [f"{k} {decimal(factor * value)}" for k, value in enumerate(problem.b) if value]

    orders = _counted([str(cone.size) for cone in cones if cone.is_matrix])
    domains = [f"{_DOMAINS[cone.kind]} {cone.size}" for cone in cones if not cone.is_matrix]
    domains = domains and [f"{scalars[-1]} {len(domains)}", *domains]
    rows = [f"{count} 1", f"{'L=' if equality else 'F'} {count}"] if count else []
    blocks = {"VAR": domains, "PSDVAR": orders} if equality else {"CON": domains, "PSDCON": orders}
    if cones and cones[0].is_matrix:  # the blocks are read back in this order
        blocks = dict(reversed(blocks.items()))
    sections = {
        "VER": ["1"],
        "OBJSENSE": ["MIN" if problem.minimises else "MAX"],
        **({**blocks, "CON": rows} if equality else {"VAR": rows, **blocks}),
        "OBJFCOORD": _counted(single(problem.c, sign, True)) if equality else [],
        "OBJACOORD": _counted(single(problem.c, sign, False) if equality else of_b(sign)),
        "OBJBCOORD": [decimal(offset)] if offset else [],
        "FCOORD": _counted(of_rows(True)) if equality else [],
        "ACOORD": _counted(of_rows(False)),
        "BCOORD": _counted(of_b(-1) if equality else single(problem.c, 1, False)),
        "HCOORD": [] if equality else _counted(of_rows(True)),
        "DCOORD": [] if equality else _counted(single(problem.c, 1, True)),
    }
    if last := last_section([keyword for keyword, lines in sections.items() if lines]):
        sections[last] = sections[last] or ["0"]  # so that a reader can tell that nothing was cut off
    return "\n".join("\n".join([keyword, *lines, ""]) for keyword, lines in sections.items() if lines)


def _counted(lines: list[str]) -> list[str]:
    return lines and [str(len(lines)), *lines]
