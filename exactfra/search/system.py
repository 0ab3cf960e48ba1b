"""The one question that the search answers: where a subspace meets a self-dual cone.

A `System` has two subspaces, the span of its rows and their kernel. Either one holds an interior point
of the cone, or the other holds a nonzero point of the cone, which exposes a face for the first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, TypeAlias

from ..cones import Coordinate, Cut, Entries, Face, doubled, halved, inner
from ..linalg.elimination import Elimination
from ..linalg.sparse import add_multiple, combine, dot, primitive, scaled
from ..scalars.rational import Number

#: A member of a subspace: weights by row for the span, a vector for the kernel.
Element: TypeAlias = dict[Any, Number]


class Subspace(Enum):
    SPAN = 0
    KERNEL = 1

    @property
    def other(self) -> Subspace:
        return Subspace.SPAN if self is Subspace.KERNEL else Subspace.KERNEL


@dataclass(frozen=True)
class Found:
    """An element of one subspace that lies in the cone, how it was found, and how it cuts the cone.

    A `partner` is an element of the other subspace, which may be interior to the face that is left.
    """

    subspace: Subspace
    element: Element
    reason: str = ""
    cuts: Sequence[Cut] = ()
    partner: Found | None = None


@dataclass(frozen=True)
class System:
    """A standard cone, and rows on its coordinates whose entries, or their coefficients, are integers."""

    cone: Face
    rows: Sequence[Entries]

    @cached_property
    def elimination(self) -> Elimination[Coordinate]:
        """In a split system the last scalar is τ. A repair there would make every entry of x / τ long."""
        last = (
            max(self.cone[0].live, default=0) if self.cone.blocks and self.cone[0].cone.is_nonnegative else -1
        )
        return Elimination([doubled(row) for row in self.rows], spared=(0, last, last))

    @property
    def exact_rows(self) -> Sequence[Entries]:
        """The same as `rows`, unless those are rounded."""
        return self.rows

    def dimension(self, subspace: Subspace) -> int:
        rank = self.elimination.rank
        return rank if subspace is Subspace.SPAN else self.cone.dimension - rank

    def vector(self, found: Found) -> Entries:
        return combine(found.element, self.exact_rows) if found.subspace is Subspace.SPAN else found.element

    def repaired(self, x: Entries, right: Mapping[int, Number]) -> Entries:
        """x, moved along the pivot coordinates until its products with the rows are these, or else 0."""
        misses = {i: right.get(i, 0) - inner(row, x) for i, row in enumerate(self.rows)}
        change = self.elimination.solve(misses)
        assert change is not None  # callers ask only for products that some vector has
        result = dict(x)
        add_multiple(result, 1, change)
        return result


@dataclass(frozen=True)
class Reduction:
    """A smaller system, with the way back: each row as weights on the old ones, and a map of the kernel."""

    system: System
    origins: Sequence[Mapping[int, Number]]
    lift_kernel: Callable[[Entries], Entries]

    def lift(self, found: Found) -> Found:
        if found.partner:
            found = replace(found, partner=self.lift(found.partner))
        if found.subspace is Subspace.SPAN:
            return replace(found, element=combine(found.element, self.origins))
        return replace(found, element=self.lift_kernel(found.element))


def lift(found: Found, reductions: Sequence[Reduction]) -> Found:
    for reduction in reversed(reductions):
        found = reduction.lift(found)
    return found


def reduction_to(
    cone: Face,
    rows: Iterable[tuple[Mapping[int, Number], Entries]],
    lift_kernel: Callable[[Entries], Entries],
) -> Reduction:
    """The reduction with these rows, each given after its origin. Zero rows are dropped."""
    kept, origins = [], []
    for origin, row in rows:
        if row:
            whole, factor = primitive(row)
            kept.append(whole)
            origins.append(origin if factor == 1 else scaled(origin, factor))
    return Reduction(System(cone, kept), origins, lift_kernel)


def restrict(system: System, subspace: Subspace, face: Face) -> Reduction:
    """Intersect one subspace with the span of a face. The other subspace is projected onto that span."""
    if subspace is Subspace.KERNEL:
        pulled = (({i: 1}, face.pull(row)) for i, row in enumerate(system.rows))
        return reduction_to(face.standard(), pulled, face.push)
    inside = [face.restrict(row) for row in system.rows]
    outside = [
        face.normal(row) if face.twisted or len(part) < len(row) else {}
        for part, row in zip(inside, system.rows)
    ]
    return section(face.standard(), inside, outside, face.pull)


def section(
    cone: Face, inside: Sequence[Entries], outside: Sequence[Entries], pull: Callable[[Entries], Entries]
) -> Reduction:
    """Keep the combinations of rows whose `outside` parts cancel."""
    elimination = Elimination(outside)

    def lift_kernel(w: Entries) -> Entries:
        functional = doubled(w)
        normal = elimination.solve({i: -dot(row, functional) for i, row in enumerate(inside)})
        assert normal is not None  # w is orthogonal to each combination that cancels
        normal = halved(normal)
        whole = w | normal
        add_multiple(whole, -1, pull(normal))
        return whole

    weights = [primitive(line)[0] for line in elimination.left_kernel()]
    return reduction_to(cone, ((line, combine(line, inside)) for line in weights), lift_kernel)
