"""Turn proposed vectors into the steps and points of a certificate, in exact arithmetic.

A proposal is `Unknowns`: multipliers by row, or a vector by coordinate, with numbers of either kind.

|                    | equality form | inequality form |
| ------------------ | ------------- | --------------- |
| step, dual point   | multipliers   | vector          |
| point, direction   | vector        | multipliers     |
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from ..cones import Coordinate, Cut, Entries, Face, doubled, inner
from ..errors import RefusedError
from ..linalg.scaled import Scaled
from ..linalg.sparse import combine, dot, scaled
from ..problem import Problem
from ..scalars.rational import Number, Real, brief, divide, fast, fast_entries, plain, plain_entries
from .certificate import Certificate
from .parts import Point, Step, Vector, numerators

Unknowns: TypeAlias = Mapping[Any, Any]
#: A point may also come over a denominator, which spares a dense one most of its fractions.
Proposal: TypeAlias = Unknowns | Scaled[Any]


def unknowns_of(point: Point) -> Unknowns:
    """The proposal that gives this point."""
    return point.s.entries if point.y is None else point.y


def divided(proposal: Proposal) -> Unknowns:
    return proposal.divided() if isinstance(proposal, Scaled) else proposal


class Chain:
    """A chain of faces under construction. A proposal that fails a check raises `RefusedError`.

    It begins at `start`, which is the whole cone unless another face is given.
    """

    def __init__(self, problem: Problem, steps: Iterable[Step] = (), start: Face | None = None) -> None:
        self.problem = problem
        self.steps = list(steps)
        self.start = problem.whole_face if start is None else start
        self.lifted = problem.lifted()
        self.equality = problem.form == "equality"
        self.b, self.c = problem.data.b, problem.data.c

    @property
    def rows(self) -> Sequence[Entries]:
        return self.problem.data.rows

    @property
    def face(self) -> Face:
        return self.steps[-1].face if self.steps else self.start

    def beyond(self, dual: Point) -> Chain:
        """A new chain from F ∩ w⊥, for a dual point with vector w. That holds each point with its value."""
        w = self.face.pull(fast_entries(dual.s.entries))
        cuts = self.face.require_cuts(w, "dual membership", dual.cuts)
        return Chain(self.problem, start=self.face.after(cuts))

    def propose(self, unknowns: Unknowns, reason: str, known: Iterable[Cut] = ()) -> Step:
        """The step that this proposal makes from the current face. The chain is left as it is."""
        given = fast_entries(unknowns)
        w = combine(given, self.rows) if self.equality else given
        if not self.equality and (products := self.products(w)):
            row = min(products)
            names = self.problem.labels.rows
            unknown = f", so {names[row]} does not cancel" if row < len(names) else ""
            raise RefusedError(
                "orthogonality", f"row {row + 1} of Aw is {brief(products[row])}, not 0{unknown}"
            )
        kappa = -self._objective(given, multipliers=self.equality)
        if kappa < 0:
            product = "bᵀy" if self.equality else "⟨c, w⟩"
            raise RefusedError("sign", f"{product} is {brief(-kappa)}, which is positive")
        face = self.face
        cuts = face.require_cuts(face.pull(w), "dual membership", known)
        y = plain_entries(given) if self.equality else None
        return Step(self._vector(w), y, plain(kappa), face, face.after(cuts), reason, self._stored(cuts))

    def add(self, unknowns: Unknowns, reason: str, known: Iterable[Cut] = ()) -> Step:
        """Take the step that this proposal makes."""
        self.steps.append(self.propose(unknowns, reason, known))
        return self.steps[-1]

    def point(self, unknowns: Proposal, interior: bool = False) -> Point:
        """A feasible point in the current face, in its relative interior if that is asked."""
        return self._required(*self._follow(unknowns, 1, self.face, self.face.standard()), interior)

    def repaired_point(self, unknowns: Proposal, interior: bool = False) -> Point:
        """As `point`, for one that exact repair has put on its equations and in the span of the face.

        Only the checker tests that again. Here the cuts are worked out, which polyhedral cones do not have.
        """
        point = self.describe(unknowns, 1, multipliers=not self.equality)
        if all(cone.is_polyhedral for cone in self.lifted.cones):
            return point
        return self._required(*self._with_cuts(point, self.face, self.face.standard()), interior)

    def directions(self, proposals: Iterable[tuple[Unknowns, Real | Number]], face: Face) -> list[Point]:
        """Follow directions, each given with its τ, on a face of the chain (section 7 of the format)."""
        points, rest = [], face.standard()
        for unknowns, tau in proposals:
            point, rest = self._follow(unknowns, fast(tau), face, rest)
            points.append(point)
        return points

    def dual_point(self, unknowns: Proposal) -> Point:
        """A point of the dual problem over the dual of the current face (Theorem 3.6)."""
        point = self.describe(unknowns, 1, multipliers=self.equality)
        w = numerators(point.s)
        if not self.equality:
            self._require_equations(w, 1)
        pulled = w.entries if self.face.is_all_live else self.face.pull(w.entries)
        cuts = self.face.require_cuts(pulled, "dual membership", over=int(w.denominator))
        return replace(point, cuts=self._stored(cuts))

    def value(self, point: Point) -> Real:
        """The objective value of a point or a dual point, with the problem's sign and offset."""
        given = numerators(point.s) if point.y is None else Scaled(fast_entries(point.y))
        objective = divide(self._objective(given.entries, multipliers=point.y is not None), given.denominator)
        return plain(self.problem.sign * plain(objective) + self.problem.offset)

    def minimal(self, unknowns: Proposal) -> Certificate:
        """Conclude with a point in the relative interior of the current face (Lemma 2.5)."""
        return Certificate(self.problem, tuple(self.steps), "minimal", self.point(unknowns, interior=True))

    def stop(self, reason: str = "stopped") -> Certificate:
        """Conclude without a point: infeasible after a strict step, else partial for this reason."""
        if self.steps and self.steps[-1].strict:
            return Certificate(self.problem, tuple(self.steps), "infeasible")
        return Certificate(self.problem, tuple(self.steps), "partial", reason=reason)

    def describe(self, unknowns: Proposal, tau: Number, multipliers: bool) -> Point:
        """The `Point` with these unknowns, unchecked."""
        if not multipliers:
            x = self._vector(unknowns)
            return Point(x, None, x, tau=plain(tau))
        y = unknowns.plain() if isinstance(unknowns, Scaled) else plain_entries(unknowns)
        s = Vector(self.lifted.cones, partial(_slack, self.problem, y, plain(tau)), self.problem.labels)
        return Point(None, y, s, tau=plain(tau))

    def products(self, x: Entries) -> dict[int, Number]:
        """The nonzero entries of Ax."""
        if not self.steps:  # only a chain repays the index of the columns
            functional = doubled(x)
            return {i: value for i, row in enumerate(self.rows) if (value := dot(row, functional))}
        columns: Any = self.problem.data.columns
        weights: Any = {key: value for key, value in x.items() if key in columns}
        return combine(weights, columns)

    def _follow(self, unknowns: Proposal, tau: Number, face: Face, rest: Face) -> tuple[Point, Face]:
        point = self.describe(unknowns, tau, multipliers=not self.equality)
        s = numerators(point.s)
        if self.equality:
            self._require_equations(s, tau)
        whole = face is self.problem.whole_face and not any(cone.is_zero for cone in self.lifted.cones)
        if not whole and (outside := face.normal(s.entries)):
            block, i, j = min(outside)
            raise RefusedError("span", f"entry ({i + 1},{j + 1}) of block {block + 1} leaves the face")
        return self._with_cuts(point, face, rest)

    def _with_cuts(self, point: Point, face: Face, rest: Face) -> tuple[Point, Face]:
        """Also what the point leaves of `rest`, which is a face of F°."""
        s = numerators(point.s)
        inside = s.entries if face.is_all_live else face.restrict(s.entries)  # a dense point is not copied
        if free := {block.block for block in face if block.live and not block.rank}:
            inside = {key: value for key, value in inside.items() if key[0] not in free}
        pulled = inside if rest.is_all_live else rest.pull(inside)
        cuts = rest.require_cuts(pulled, "membership", over=int(s.denominator))
        return replace(point, cuts=self._stored(cuts)), rest.after(cuts)

    def _required(self, point: Point, rest: Face, interior: bool) -> Point:
        if interior and rest.rank:
            raise RefusedError(
                "interior", f"the point has rank {self.face.rank - rest.rank} < {self.face.rank}"
            )
        return point

    def _require_equations(self, x: Scaled[Coordinate], tau: Number) -> None:
        rows, entries = self.problem.data.whole_rows, x.entries
        if len(entries) > sum(len(row.entries) for row in rows):
            entries = {key: entries[key] for row in rows for key in row.entries if key in entries}
        whole = Scaled.whole(doubled(entries))  # sums of fractions with long denominators are slow
        for i, (row, right) in enumerate(zip(rows, self.b)):
            left = divide(
                dot(row.entries, whole.entries), whole.denominator * x.denominator * row.denominator
            )
            if left != tau * right:
                raise RefusedError(
                    "equations", f"row {i + 1} of Ax is {brief(left)}, not {brief(tau * right)}"
                )

    def _objective(self, given: Unknowns, multipliers: bool) -> Number:
        return sum(self.b[i] * value for i, value in given.items()) if multipliers else inner(self.c, given)

    def _vector(self, entries: Proposal) -> Vector:
        given = entries if isinstance(entries, Scaled) else plain_entries(entries)
        return Vector(self.lifted.cones, given, self.problem.labels)

    def _stored(self, cuts: Sequence[Cut]) -> tuple[Cut, ...]:
        """A checker works out the other cuts itself."""
        return tuple(cut for cut in cuts if self.lifted.cones[cut.block].is_matrix)


def _slack(problem: Problem, y: Mapping[int, Real], tau: Real) -> Scaled[Coordinate]:
    """τc − Aᵀy."""
    rows = [*problem.data.whole_rows, Scaled.whole(problem.data.c)]
    weights = scaled(fast_entries(y), -1) | fast_entries({len(rows) - 1: tau})
    whole = Scaled.whole({i: divide(weight, rows[i].denominator) for i, weight in weights.items()})
    return Scaled(combine(whole.entries, [row.entries for row in rows]), whole.denominator)
