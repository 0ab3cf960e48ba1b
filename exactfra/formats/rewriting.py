"""Equivalent problems, for the formats that lack a form or a cone."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from ..cones import PSD, Cone, Coordinate, Nonnegative, coordinates
from ..linalg.sparse import add_multiple
from ..problem import Labels, Problem
from ..scalars.rational import Real, divide, fast, fast_entries, plain, plain_entries
from .parsed import Vector, assemble

# Elimination may add this many times the entries of A, and this many more. Then variables are split.
_FILL_FACTOR, _FILL_ALLOWANCE = 10, 200_000


def without_blocks(problem: Problem, kind: str) -> Problem:
    kept = [block for block, cone in enumerate(problem.cones) if cone.kind != kind]
    if len(kept) == len(problem.cones):
        return problem
    new = {block: k for k, block in enumerate(kept)}

    def vector(entries: Mapping[Coordinate, Real]) -> Vector:
        return {(new[block], i, j): value for (block, i, j), value in entries.items() if block in new}

    cones = tuple(problem.cones[block] for block in kept)
    return problem._with(cones=cones, A=tuple(map(vector, problem.A)), c=vector(problem.c), labels=Labels())


def without_free(problem: Problem, warnings: list[str]) -> Problem:
    """An equality form in which each free variable is solved for and substituted, which changes no rank."""
    free = [
        key for k, cone in enumerate(problem.cones) if cone.kind == "free" for key in coordinates(cone, k)
    ]
    if not free:
        return problem
    # The objective is one more row, and None the column of the right sides.
    rows: dict[int, dict[Any, Any]] = dict(enumerate(map(fast_entries, (*problem.A, problem.c))))
    for k, value in enumerate(problem.b):
        rows[k].update({None: fast(value)} if value else {})
    stubborn = _eliminate(rows, free, objective=len(problem.A))
    warnings.append(
        f"the format has no free variables: {len(free) - len(stubborn):,} were eliminated, exactly"
    )
    cones, block = list(problem.cones), len(problem.cones)
    if stubborn:
        warnings[-1] += (
            f", and {len(stubborn):,} became differences of nonnegative ones, which raises the primal rank "
            "and leaves the dual side without an interior"
        )
        cones.append(Nonnegative(2 * len(stubborn)))
        index = {key: 2 * k for k, key in enumerate(stubborn)}
        for row in rows.values():
            for key in index.keys() & row.keys():
                i = index[key]
                row[block, i, i], row[block, i + 1, i + 1] = row[key], -row[key]
    *b, constant = (plain(row.pop(None, 0)) for row in rows.values())
    *A, c = map(plain_entries, rows.values())
    offset = problem.offset - problem.sign * constant
    return without_blocks(assemble(cones, A, b, c, sign=problem.sign, offset=offset), "free")


def _eliminate(rows: dict[int, dict[Any, Any]], free: list[Coordinate], objective: int) -> list[Coordinate]:
    """Pivot on each free variable in its shortest row. Return those that are left."""
    users: dict[Any, set[int]] = {key: set() for key in free}
    for k, row in rows.items():
        for key in users.keys() & row.keys():
            users[key].add(k)
    room = _FILL_FACTOR * sum(map(len, rows.values())) + _FILL_ALLOWANCE
    left = []
    for key in sorted(free, key=lambda key: len(users[key])):
        holders = {k for k in users[key] if key in rows.get(k, ())}
        pivot = min(holders - {objective}, key=lambda k: (len(rows[k]), k), default=None)
        if pivot is None or (fill := (len(holders) - 1) * (len(rows[pivot]) - 2)) > room:
            left.append(key)
            continue
        room -= fill
        row = rows.pop(pivot)
        for k in holders - {pivot}:
            add_multiple(rows[k], -divide(rows[k][key], row[key]), row)
        for other in users.keys() & row.keys():
            users[other] |= holders
    used = set(chain.from_iterable(rows.values()))
    return sorted(key for key in left if key in used)


def with_arrows(problem: Problem, warnings: list[str]) -> Problem:
    """Each second-order block as the matrix that is semidefinite exactly when its vector lies in the cone.

    That map of the data serves both forms: its adjoint takes the semidefinite matrices onto the cone.
    """
    quadratic = {k: cone for k, cone in enumerate(problem.cones) if cone.kind in ("soc", "rotated")}
    if not quadratic:
        return problem
    warnings.append(
        f"the format has no second-order cones: {len(quadratic):,} became semidefinite blocks, "
        "which keeps feasibility and the value, but not the rank"
    )

    def vector(entries: Mapping[Coordinate, Real]) -> Vector:
        result: Vector = {}
        for key, value in entries.items():
            block, index, _ = key
            for i, j, weight in _arrow(quadratic[block], index) if block in quadratic else [(*key[1:], 1)]:
                result[block, i, j] = plain(weight * value)
        return result

    cones = [PSD(_arrow_order(cone)) if k in quadratic else cone for k, cone in enumerate(problem.cones)]
    A, c = list(map(vector, problem.A)), vector(problem.c)
    return assemble(cones, A, problem.b, c, problem.form, sign=problem.sign, offset=problem.offset)


def _arrow_order(cone: Cone) -> int:
    return cone.size if cone.kind == "soc" else max(cone.size - 1, 2)


def _arrow(cone: Cone, index: int) -> list[tuple[int, int, int]]:
    """Where an entry goes in [[x₁, rᵀ], [r, x₁I]], or for the rotated cone in [[2x₁, rᵀ], [r, x₂I]]."""
    if cone.kind == "soc":
        return [(0, index, 1)] if index else [(i, i, 1) for i in range(cone.size)]
    if index == 1:
        return [(i, i, 1) for i in range(1, _arrow_order(cone))]
    return [(0, index - 1, 1)] if index else [(0, 0, 2)]
