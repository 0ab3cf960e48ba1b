"""Reduce the dual of the reduced problem too. Then both sides have interior points, and no gap."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from ..certificate import Certificate, Chain, Point, Proposal, Step, Unknowns, numerators
from ..cones import Coordinate, Entries, inner
from ..errors import UndecidedError
from ..linalg.scaled import Scaled
from ..linalg.sparse import add_multiple, combine, scaled
from ..reduction.restriction import Restriction
from ..scalars.rational import Number, Real, divide, fast, fast_entries, magnitude, plain, power_of_two
from ..search.combining import covering_weights
from ..search.optimum.approach import Allowance, Approach, Pair
from ..search.optimum.irrational import IrrationalApproach
from .bounds import allowed_width

# Below this dimension, reducing the dual costs too little to be worth a run that may be in vain.
LEAST_DIRECT_DIMENSION = 2000


class Core:
    """`outer` restricts the problem to its minimal face, and `inner` the dual of that to its own.

    `point` is interior to the first, and `dual` is the certificate of the second. `problem`, the result,
    has the other form than the original. Its c is interior to the cone, unless it comes from `direct`.
    """

    def __init__(self, outer: Restriction, point: Point, dual: Certificate | None) -> None:
        self.outer, self._steps = outer, dual.steps if dual else ()
        chain = Chain(dual.problem if dual else outer.problem.dual(), self._steps)
        self.inner = Restriction(chain, dual.point if dual else None, independent=not self._steps)
        self.problem = self.inner.problem
        if outer.chain.equality:
            self._given = point
        else:
            assert dual is not None and dual.point is not None
            self._given = dual.point

    @staticmethod
    def direct(outer: Restriction, point: Point, digits: int) -> Core | None:
        """Without reducing the dual, if the run for the value shows that it has an interior point."""
        problem = outer.problem
        pointed = not any(cone.is_subspace for cone in problem.cones)
        large = problem.whole_face.dimension >= LEAST_DIRECT_DIMENSION
        if not (outer.chain.equality and pointed and large and any(problem.b)) or problem.number_field:
            return None
        core = Core(outer, point, None)
        with suppress(MemoryError, UndecidedError):
            if isinstance(core._approach, Approach) and core._approach.meets_interior(
                core._allowance(digits)
            ):
                return core
        return None

    def _allowance(self, digits: int) -> Allowance:
        """Three quarters of the width, which leaves room to round the bounds."""
        return lambda low, high: fast(allowed_width(self.value(low), self.value(high), digits) * 3 / 4)

    def pairs(self, digits: int, sure: bool = True) -> Iterator[Pair]:
        """Ever better interior points of `problem` and its dual, until they agree to so many digits.

        Unless they are to be `sure`, the caller must test them: one may be outside by less than doubles see.
        """
        allowance = self._allowance(digits)
        if any(self.problem.b):
            yield from self._approach.pairs(allowance, sure or bool(self._steps))
            return
        # The cone's apex is optimal, and so is every y.
        interior = self._interior().divided()
        cost = inner(self.problem.data.c, interior)
        share = power_of_two(magnitude(divide(allowance(0, 0), cost)) - 1) if cost else 1
        yield Pair(Scaled(scaled(interior, share)), {}, 0, share * cost)

    def value(self, objective: Number) -> Real:
        """An inner objective of `problem`, in the terms of the original."""
        return plain(self.problem.sign * plain(objective) + self.problem.offset)

    def point(self, pair: Pair) -> Proposal:
        """A feasible point of the original with the value of the pair's point on that side.

        It lies in the dual of the dual's last face. Large multiples of that chain's vectors, which keep
        the equations and the objective, bring it into the cone.
        """
        chain, equality = self.inner.chain, self.outer.chain.equality
        if equality and self.inner.is_whole and not self._steps:  # then the way back is linear
            return _carried_back(pair.x, self.outer)
        unknowns = dict(self.inner.dual_point(pair.x.divided() if equality else pair.y))
        if self._steps:
            s: Entries = dict(unknowns if equality else chain.c)
            add_multiple(s, -1, {} if equality else combine(unknowns, chain.rows))
            faces = [self._steps[0].before, *(step.face for step in self._steps)]
            vectors = [fast_entries(step.w.entries) for step in self._steps]
            for weight, step in zip(covering_weights(faces, vectors, s), self._steps):
                add_multiple(unknowns, weight, direction(step))
        return self.outer.point(unknowns)

    def limit_point(self, pair: Pair) -> Unknowns:
        """As `point`, without those multiples: it has the equations and the value, but may leave the cone."""
        return self.outer.point(
            self.inner.dual_point(pair.x.divided() if self.outer.chain.equality else pair.y)
        )

    @property
    def directions(self) -> list[Unknowns]:
        """The dual's chain, as directions of the original along which the objective is constant."""
        return [self.outer.point(direction(step), 0) for step in self._steps]

    def dual_point(self, pair: Pair) -> Proposal:
        if self.outer.chain.equality:
            return self.outer.dual_point(self.inner.point(pair.y))
        if self.outer.is_whole:  # then the way back is linear
            return _carried_back(pair.x, self.inner)
        return self.outer.dual_point(self.inner.point(pair.x.divided()))

    def _interior(self) -> Scaled[Coordinate]:
        """An interior x of `problem` or of its dual. It may be dense, and is not kept."""
        given = numerators(self._given.s)
        if not self.outer.chain.equality:
            return Scaled(self.inner.coordinates(given.entries), given.denominator)
        interior = self.outer.coordinates(given.entries)
        return Scaled(interior if self.inner.is_whole else self.inner.functional(interior), given.denominator)

    @cached_property
    def _approach(self) -> Approach | IrrationalApproach:
        kind = IrrationalApproach if self.problem.number_field else Approach
        return kind(self.problem, self._interior())


def _carried_back(x: Scaled[Coordinate], restriction: Restriction) -> Scaled[Coordinate]:
    """A point of a restricted problem in equality form, as one of the original."""
    return x if restriction.is_whole else Scaled(dict(restriction.point(x.entries)), x.denominator)


def direction(step: Step) -> Unknowns:
    """A step of one side, as the direction of the other side whose cone vector is w."""
    return fast_entries(step.w.entries) if step.y is None else scaled(fast_entries(step.y), -1)
