"""Search in the other form, where that has far fewer rows, and carry the proof back.

A matrix variable of order n gives n(n + 1)/2 rows in inequality form, and the auxiliary problem grows with
their cube. If most variables are entries of the cone vector, the same vectors solve a few equations instead.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..certificate import Certificate, Chain, Point, Step, Unknowns, Value, Vector
from ..cones import dimension
from ..linalg.sparse import dot, scaled
from ..problem import Problem
from ..scalars.rational import Number, fast, fast_entries
from ..search.lp import is_linear
from .equality_form import Substitution, in_equality_form

# With fewer rows than this, either form is quick.
LEAST_ROWS = 300
# The format of the source of an exchanged problem.
EXCHANGED = "exchanged"


def is_exchanged(problem: Problem) -> bool:
    """Whether its equations are ours, so that their numbers mean nothing to the user."""
    return problem.source.format == EXCHANGED


@dataclass(frozen=True)
class Exchange:
    """`problem` has the cone vectors of `original`, then a linear block for the other variables."""

    original: Problem
    problem: Problem
    substitution: Substitution

    @staticmethod
    def of(original: Problem) -> Exchange | None:
        """None unless the exchange at least halves the rows."""
        if len(original.A) < LEAST_ROWS:
            return None
        lifted = original.lifted() if original.form == "inequality" else original.lifted().dual()
        size = sum(map(dimension, lifted.cones))
        if 2 * size > 3 * len(lifted.A) or is_linear(lifted):
            return None
        substitution = Substitution.of(lifted, eliminate=True)
        if 2 * (size - len(substitution.solved)) > len(lifted.A):
            return None
        problem = in_equality_form(lifted, substitution)._with(
            source=replace(lifted.source, format=EXCHANGED)
        )
        return Exchange(original, problem if original.form == "inequality" else problem.dual(), substitution)

    def back(self, items: Iterable[Step | Certificate]) -> Iterator[Step | Certificate]:
        """What a task yields on `problem`, as it is on the original. Faces and cuts stay the same."""
        chain = Chain(self.original)
        seen: list[Step] = []
        for item in items:
            steps = [*seen, item] if isinstance(item, Step) else list(item.steps)
            # A task may abandon its chain and go on from an earlier face.
            differing = (k for k, (old, new) in enumerate(zip(seen, steps)) if old is not new)
            del chain.steps[next(differing, len(steps)) :]
            for step in steps[len(chain.steps) :]:
                self._take(chain, step)
            seen = steps
            yield chain.steps[-1] if isinstance(item, Step) else self._certificate(chain, item)

    def _take(self, chain: Chain, step: Step) -> Step:
        unknowns = scaled(self._multipliers(step.w, 0), -1) if chain.equality else self._vector(step.w)
        return chain.add(unknowns, step.reason, step.cuts)

    def _certificate(self, chain: Chain, found: Certificate) -> Certificate:
        kind = found.infeasibility
        return replace(
            found,
            problem=self.original,
            steps=tuple(chain.steps),
            point=found.point and self._point(chain, found.point),
            infeasibility=kind and replace(kind, directions=self._points(chain, kind.directions)),
            value=found.value and self._value(chain, found.value),
        )

    def _value(self, chain: Chain, value: Value) -> Value:
        dual, steps = value.dual and self._point(chain, value.dual), None
        if dual and value.steps:
            optimal = chain.beyond(dual)
            steps = tuple(self._take(optimal, step) for step in value.steps)
        return replace(
            value,
            point=value.point and self._point(chain, value.point),
            dual=dual,
            directions=value.directions and self._points(chain, value.directions),
            approach=value.approach and self._points(chain, value.approach),
            steps=steps,
        )

    def _points(self, chain: Chain, old: Sequence[Point]) -> list[Point]:
        return [self._point(chain, direction) for direction in old]

    def _point(self, chain: Chain, old: Point) -> Point:
        tau, multipliers = fast(old.tau), old.y is None
        unknowns = self._multipliers(old.s, tau) if multipliers else self._vector(old.s)
        return replace(chain.describe(unknowns, tau, multipliers), cuts=old.cuts)

    def _multipliers(self, vector: Vector, tau: Number) -> dict[int, Number]:
        x = fast_entries(vector.entries)
        constants, coefficients = self.substitution.constants, self.substitution.coefficients
        return {i: tau * constants.get(i, 0) + dot(row, x) for i, row in enumerate(coefficients)}

    def _vector(self, vector: Vector) -> Unknowns:
        blocks = len(self.original.whole_face.blocks)
        return {key: value for key, value in vector.entries.items() if key[0] < blocks}
