"""Rewrite a system over plain cones that are as small as its pattern allows."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from ..cones import PSD, Cone, Coordinate, Entries, Face, Nonnegative, SecondOrder
from ..linalg.sparse import combine, components
from .system import Reduction, System, reduction_to, section

_HALF = fmpq(1, 2)


@dataclass(frozen=True)
class Split(Reduction):
    """`project` gives the diagonal blocks of a vector, in the new coordinates. `lift_kernel` undoes it."""

    project: Callable[[Entries], Entries]


def split(system: System) -> Split:
    """Keep the finest diagonal blocks that no row straddles, and the rows within them.

    Zeroing the other entries maps the cone, its interior and both sides into themselves, so nothing is
    lost. The result has one nonnegative block, then whole PSD and plain second-order blocks.
    """
    inside, groups = _closure(system)
    scalars = [(block, group[0]) for block, group in groups if len(group) == 1]
    cones: list[Cone] = [Nonnegative(len(scalars))] if scalars else []
    place = {index: (0, k) for k, index in enumerate(scalars)}
    # A rotated block becomes a plain one in the coordinates x₁ ± x₂/2. This matrix is the way back.
    back: dict[Coordinate, Entries] = {}
    for block, group in groups:
        if len(group) > 1:
            new, cone = len(cones), system.cone[block].cone
            place |= {(block, i): (new, k) for k, i in enumerate(group)}
            cones.append(PSD(len(group)) if cone.is_matrix else SecondOrder(len(group)))
            if cone.is_rotated:
                first, second = (new, 0, 0), (new, 1, 1)
                back |= {first: {first: _HALF, second: 1}, second: {first: _HALF, second: -1}}
    home = {new: old for old, new in place.items()}
    in_place = cones == [face.cone for face in system.cone]

    def moved(row: Entries) -> Entries:
        if in_place:
            return row
        result = {(*place[b, i], place[b, j][1]): value for (b, i, j), value in row.items()}
        if heads := {key: result.pop(key) for key in back.keys() & result.keys()}:
            for key in {(b, i, i) for b, _, _ in heads for i in (0, 1)}:
                if value := sum(weight * heads.get(old, 0) for old, weight in back[key].items()):
                    result[key] = value
        return result

    def lift_kernel(x: Entries) -> Entries:
        if in_place:
            return x
        if heads := {key: x[key] for key in back.keys() & x.keys()}:
            x = {key: value for key, value in x.items() if key not in back} | combine(heads, back)  # type: ignore
        return {(*home[b, i], home[b, j][1]): value for (b, i, j), value in x.items()}

    def project(x: Entries) -> Entries:
        if in_place:
            return x
        result = {}
        for (block, i, j), value in x.items():
            (new, row), (other, column) = place[block, i], place[block, j]
            if new == other and (i == j or cones[new].is_matrix):
                result[new, row, column] = value
        for new in {new for new, _, _ in back}:
            first, second = result.get((new, 0, 0), 0), result.get((new, 1, 1), 0) * _HALF
            result[new, 0, 0], result[new, 1, 1] = first + second, first - second
        return {key: value for key, value in result.items() if value}

    rows = (({r: 1}, moved(system.rows[r])) for r in inside)
    reduction = reduction_to(Face.whole(cones), rows, lift_kernel)
    return Split(reduction.system, reduction.origins, lift_kernel, project)


def _closure(system: System) -> tuple[list[int], list[tuple[int, list[int]]]]:
    """The rows that touch the diagonal blocks, and the blocks, which grow until they hold those rows."""
    rows = system.rows
    inside = {r for r, row in enumerate(rows) if any(i == j for _, i, j in row)}
    fresh, edges = set(inside), defaultdict(set)
    while True:
        for r in fresh:
            for block, i, j in rows[r]:
                if i != j:
                    edges[block].add((i, j))
        groups = [
            (face.block, group)
            for face in system.cone
            if face.rank
            for group in (
                components(face.live, edges[face.block]) if face.matrix_like else [sorted(face.live)]
            )
        ]
        number = {(block, i): k for k, (block, group) in enumerate(groups) for i in group}
        fresh = {
            r
            for r, row in enumerate(rows)
            if r not in inside and any(number[b, i] == number[b, j] for b, i, j in row)
        }
        if not fresh:
            return sorted(inside), groups
        inside |= fresh


def diagonal_part(system: System, spanned: bool) -> Reduction:
    """The linear program of the diagonal matrices in the span, or in the kernel, of a split system."""
    centre = system.cone.identity()
    cone = Face.whole([Nonnegative(len(centre))])
    keys = list(centre)
    place = {key: (0, k, k) for k, key in enumerate(keys)}
    inside = [{place[key]: value for key, value in row.items() if key in place} for row in system.rows]
    if spanned:
        outside = [{key: value for key, value in row.items() if key not in place} for row in system.rows]
        return section(cone, inside, outside, lambda _: {})
    rows = (({r: 1}, row) for r, row in enumerate(inside))
    return reduction_to(cone, rows, lambda x: {keys[k]: value for (_, k, _), value in x.items()})
