"""A problem without matrix blocks, on a face: equations and second-order constraints on free unknowns."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from ...cones import BlockFace, Coordinate, Entries, Face
from ...linalg.sparse import combine, dot, scaled, transposed
from ...problem import Problem
from ...scalars.rational import Number, fast, fast_entries, power_of_two
from ..lp.scaling import equilibrate
from ..lp.symmetric import product


class Model:
    """The quantities rows · x − right: the first `equations` of them vanish, and the rest form `blocks`.

    The first quantity of a block is at least the norm of its others, so a block of one is an inequality.
    Rows and unknowns are scaled by powers of two.
    """

    def __init__(self, problem: Problem, face: Face) -> None:
        self._face, self._equality = face, problem.form == "equality"
        groups = [group for part in face for group in _constraints(part)]
        inside = [functional for group in groups for functional in group]
        rows, right = (self._on_vector if self._equality else self._on_multipliers)(problem, inside)
        self.width, self.equations = len(self._names), len(rows) - len(inside)
        self.blocks, start = [], self.equations
        for group in groups:
            self.blocks.append(range(start, start + len(group)))
            start += len(group)
        self._scale(rows, right)

    def quantities(self, x: Sequence[Number], block: range) -> list[Number]:
        return [product(self.rows[i], x) - self.right[i] for i in block]

    def point(self, x: Sequence[Number]) -> dict[Any, Number]:
        """The problem's unknowns at x."""
        unknowns = {name: unit * value for name, unit, value in zip(self._names, self._units, x) if value}
        return self._face.push(unknowns) if self._equality else unknowns

    def step(self, weights: Mapping[int, Number]) -> dict[Any, Number]:
        """The step, for `Chain.add`, of weights that combine the quantities to a constant."""
        return combine({i: self._factors[i] * weight for i, weight in weights.items()}, self._sources)

    def _on_vector(self, problem: Problem, inside: list[Entries]) -> tuple[list[Any], list[Number]]:
        self._names: list[Any] = list(self._face.coordinates())
        self._sources: list[Any] = [{i: -1} for i in range(len(problem.A))] + [{}] * len(inside)
        place = {key: j for j, key in enumerate(self._names)}
        functionals = [self._face.pull(fast_entries(row)) for row in problem.A] + inside
        rows = [{place[key]: value for key, value in functional.items()} for functional in functionals]
        return rows, [*map(fast, problem.b), *[0] * len(inside)]

    def _on_multipliers(self, problem: Problem, inside: list[Entries]) -> tuple[list[Any], list[Number]]:
        self._names = list(range(len(problem.A)))
        self._sources = [functional for part in self._face for functional in _normals(part)] + inside
        lines: Any = defaultdict(dict, transposed(scaled(fast_entries(row), -1) for row in problem.A))
        c = fast_entries(problem.c)
        functionals: list[Any] = self._sources
        return [combine(w, lines) for w in functionals], [-dot(w, c) for w in functionals]

    def _scale(self, rows: list[dict[int, Number]], right: list[Number]) -> None:
        """The rows of a block must share their factor, so each block counts as one row here."""
        groups = [range(i, i + 1) for i in range(self.equations)] + self.blocks
        merged = [rows[group[0]] if len(group) == 1 else _envelope(rows, group) for group in groups]
        down, across = equilibrate(merged, [max(abs(right[i]) for i in g) for g in groups], self.width)
        self._units = units = [power_of_two(exponent) for exponent in across]
        self._factors = [power_of_two(exponent) for group, exponent in zip(groups, down) for _ in group]
        self.rows = [
            {j: factor * units[j] * value for j, value in row.items()}
            for row, factor in zip(rows, self._factors)
        ]
        self.right = [factor * value for factor, value in zip(self._factors, right)]


def _constraints(part: BlockFace) -> list[list[Entries]]:
    """The blocks of functionals that say a vector of the span is in this face."""
    units: list[Entries] = [{key: 1} for key in part.coordinates()]
    if not part.rank:
        return []
    if part.rank < 2 or part.cone.is_polyhedral:
        return [[unit] for unit in units]
    if part.cone.is_rotated:
        # 2x₁x₂ = (x₁/2 + x₂)² − (x₁/2 − x₂)²
        half = scaled(units[0], fmpq(1, 2))
        units[:2] = half | units[1], half | scaled(units[1], -1)
    return [units]


def _normals(part: BlockFace) -> list[dict[Coordinate, Number]]:
    """The functionals that vanish on the span of this face."""
    block = part.block
    return [
        {(block, q, q): 1} | {(block, p, p): -weight for p, weight in part.relations.get(q, {}).items()}
        for q in range(part.cone.size)
        if q not in part.live
    ]


def _envelope(rows: list[dict[int, Number]], group: range) -> dict[int, Number]:
    largest: dict[int, Number] = {}
    for i in group:
        for j, value in rows[i].items():
            largest[j] = max(abs(value), largest.get(j, 0))
    return largest
