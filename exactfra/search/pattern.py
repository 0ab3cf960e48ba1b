"""Exposing vectors that the pattern of the rows gives away. A whole chain of them costs one pass."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from ..cones import Coordinate, Cut, Entries, Face
from ..linalg.sparse import combine, scaled
from ..scalars.rational import divide
from .reasons import Rule
from .system import Found, Subspace, System

Index: TypeAlias = tuple[int, int]  # (block, i)


def structural_chain(system: System, target: Subspace) -> Iterator[Found]:
    """Exposing vectors for the target, each with its cuts, on the face that those before it leave."""
    anything = False
    for found in _diagonal_rows(system) if target is Subspace.KERNEL else _zero_diagonals(system):
        anything = True
        yield found
    if not anything and target is Subspace.KERNEL and (rows := list(_semidefinite_rows(system))):
        weights = {r: sign for found in rows for r, sign in found.element.items()}
        known = rows[0].cuts if len(rows) == 1 else ()
        cuts = system.cone.require_cuts(combine(weights, system.rows), "dual membership", known)
        yield Found(Subspace.SPAN, weights, Rule.SEMIDEFINITE_ROWS, cuts)


def _cuts(dead: set[Index]) -> list[Cut]:
    rows = defaultdict(list)
    for block, i in sorted(dead):
        rows[block].append(i)
    return [Cut(block, indices) for block, indices in rows.items()]


def _quadratic_blocks(cone: Face) -> set[int]:
    return {block.block for block in cone if not block.matrix_like}


def _diagonal_signs(row: Entries, quadratic: set[int]) -> list[bool]:
    """Whether each diagonal entry outside the quadratic blocks is positive."""
    return [value > 0 for (block, i, j), value in row.items() if i == j and block not in quadratic]


def _diagonal_rows(system: System) -> Iterator[Found]:
    """Rows whose live entries are diagonal and of one sign, by a work list."""
    rows, quadratic = system.rows, _quadratic_blocks(system.cone)
    # For each row, how many live entries it has off the diagonal, and how many of each sign on it.
    signs = [_diagonal_signs(row, quadratic) for row in rows]
    off = [len(row) - len(found) for row, found in zip(rows, signs)]
    positive, negative = [found.count(True) for found in signs], [found.count(False) for found in signs]

    def ready(candidates: Iterable[int]) -> list[int]:
        return [r for r in candidates if not off[r] and bool(positive[r]) != bool(negative[r])]

    batch = ready(range(len(rows)))
    if not batch:
        return
    crossing: dict[Index, list[tuple[int, int]]] = defaultdict(list)  # row, and the entry's other index
    for r, row in enumerate(rows):
        for block, i, j in row:
            crossing[block, i].append((r, j))
            if i != j:
                crossing[block, j].append((r, i))
    gone: dict[int, set[int]] = defaultdict(set)
    while batch:
        dead = {(b, i) for r in batch for b, i, j in rows[r] if i == j and i not in gone[b]}
        yield Found(
            Subspace.SPAN, {r: 1 if positive[r] else -1 for r in batch}, Rule.DIAGONAL_ROWS, _cuts(dead)
        )
        touched = set()
        for block, i in dead:
            before = gone[block]
            for r, j in crossing.pop((block, i)):
                if j not in before:
                    count = off if i != j else positive if rows[r][block, i, i] > 0 else negative
                    count[r] -= 1
                    touched.add(r)
            before.add(i)
        batch = ready(sorted(touched))


def _semidefinite_rows(system: System) -> Iterator[Found]:
    quadratic = _quadratic_blocks(system.cone)
    for r, row in enumerate(system.rows):
        signs = set(_diagonal_signs(row, quadratic))
        if len(signs) < 2 and all((b, i, i) in row and (b, j, j) in row for b, i, j in row):
            for sign in [1 if positive else -1 for positive in signs] or (1, -1):
                if (cuts := system.cone.cuts(row if sign > 0 else scaled(row, -1))) is not None:
                    yield Found(Subspace.SPAN, {r: sign}, Rule.SEMIDEFINITE_ROWS, cuts)
                    break


def _zero_diagonals(system: System) -> Iterator[Found]:
    """Diagonal entries that no row touches. A row that alone touches a dead entry drops out in turn."""
    rows, cone = system.rows, system.cone
    quadratic = _quadratic_blocks(cone)
    users = Counter(key for row in rows for key in row if key[1] == key[2])
    centre = cone.identity()
    # In a second-order block, the heads stand for the diagonal, and all must vanish together.
    heads = {block: list(cone[block].identity()) for block in quadratic}

    def ready(candidates: Iterable[Coordinate]) -> list[Coordinate]:
        free = {key for key in candidates if key in centre and not users[key]}
        groups = (heads.get(key[0], [key]) for key in free)
        return sorted({key for group in groups if not any(users[k] for k in group) for key in group})

    batch = ready(centre)
    if not batch:
        return
    columns: dict[Coordinate, list[int]] = defaultdict(list)
    for r, row in enumerate(rows):
        for key in row:
            columns[key].append(r)
    crossing: dict[Index, list[Coordinate]] = defaultdict(list)
    for key, column in columns.items():
        users[key] = len(column)
        for i in {key[1], key[2]}:
            crossing[key[0], i].append(key)
    pivots: dict[int, tuple[int, Coordinate]] = {}  # for a row that dropped out: when, and by which entry
    gone: set[Index] = set()
    while batch:
        dead = {(b, j) for b, i, _ in batch for j in (cone[b].live if b in quadratic else [i])}
        w = _completed(dict.fromkeys(batch, 1), system, columns, pivots)
        yield Found(Subspace.KERNEL, w, Rule.ZERO_DIAGONAL, _cuts(dead))
        gone |= dead
        waiting, freed = [key for index in sorted(dead) for key in crossing[index]], []
        while waiting:
            if users[pivot := waiting.pop()] == 1:
                r = next(r for r in columns[pivot] if r not in pivots)
                pivots[r] = len(pivots), pivot
                for key in rows[r]:
                    block, i, j = key
                    users[key] -= 1
                    if (block, i) in gone or (block, j) in gone:
                        waiting.append(key)
                    elif i == j:
                        freed.append(key)
        batch = ready(freed)


def _completed(
    w: Entries,
    system: System,
    columns: dict[Coordinate, list[int]],
    pivots: dict[int, tuple[int, Coordinate]],
) -> Entries:
    """Give w entries at the pivots, latest first, so that it is orthogonal to the rows that dropped out."""
    products: dict[int, Entries] = {}
    queue: list[tuple[int, int]] = []

    def enter(key: Coordinate, skipped: int = -1) -> None:
        for r in columns.get(key, ()):
            if r != skipped:
                if r not in products:
                    heapq.heappush(queue, (-pivots[r][0], r))
                products.setdefault(r, {})[key] = w[key] * system.rows[r][key] * (1 + (key[1] != key[2]))

    for key in w:
        enter(key)
    while queue:
        r = heapq.heappop(queue)[1]
        if product := sum(products.pop(r).values()):
            key = pivots[r][1]
            w[key] = divide(-product, system.rows[r][key] * (1 + (key[1] != key[2])))
            enter(key, r)
    return w
