"""Search in the other form, where that has far fewer rows, and carry the proof back.

A matrix variable of order n gives n(n + 1)/2 rows in inequality form, and the auxiliary problem grows with
their cube. If most variables are entries of the cone vector, the same vectors solve a few equations instead.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..certificate import Certificate, Chain, Point, Step, Unknowns, Vector
from ..cones import Entries, Free, all_coordinates, dimension, halved
from ..labels import Labels
from ..linalg.sparse import combine, dot, scaled, transposed
from ..problem import Problem
from ..scalars.rational import Number, divide, fast, fast_entries, plain, plain_entries
from ..search.lp import is_linear

# With fewer rows than this, either form is quick.
LEAST_ROWS = 300

_NAMED_EQUATIONS = re.compile(r"equations? \d+(, \d+)*|\d+ equations")


@dataclass(frozen=True)
class Exchange:
    """`problem` has the cone vectors of `original`, then a linear block for the variables that are no entry.

    Each multiplier of the original is its constant plus its coefficients times the entries of a vector.
    """

    original: Problem
    problem: Problem
    constants: dict[int, Number]
    coefficients: list[Entries]

    @staticmethod
    def of(original: Problem) -> Exchange | None:
        """None unless the exchange at least halves the rows."""
        if len(original.A) < LEAST_ROWS:
            return None
        lifted = original.lifted() if original.form == "inequality" else original.lifted().dual()
        cones = lifted.cones
        size = sum(map(dimension, cones))
        if 2 * size > 3 * len(lifted.A) or is_linear(lifted):
            return None
        rows, c = [fast_entries(row) for row in lifted.A], fast_entries(lifted.c)
        columns = defaultdict(dict, transposed(rows))
        constants, coefficients, defining, spare = {}, [], set(), 0
        for i, row in enumerate(rows):
            private = (key for key in row if len(columns[key]) == 1 and cones[key[0]].kind != "zero")
            if key := next(private, None):
                defining.add(key)
                constants[i] = divide(c.get(key, 0), row[key])
                coefficients.append({key: divide(-1, row[key])})
            else:
                coefficients.append({(len(cones), spare, spare): 1})
                spare += 1
        if 2 * (size - len(defining)) > len(rows):
            return None
        # Each other entry gives an equation of s + Aᵀy = c.
        others = [key for key in all_coordinates(cones) if key not in defining]
        b = fast_entries(dict(enumerate(lifted.b)))
        problem = lifted._with(
            cones=(*cones, *([Free(spare)] if spare else [])),
            A=tuple(plain_entries(halved({key: 1} | combine(columns[key], coefficients))) for key in others),
            b=tuple(plain(c.get(key, 0) - dot(columns[key], constants)) for key in others),
            c=plain_entries(halved(scaled(combine(b, coefficients), -1))),
            form="equality",
            sign=-lifted.sign,
            offset=plain(lifted.offset + lifted.sign * plain(dot(b, constants))),
            labels=Labels(),
        )
        return Exchange(
            original, problem if original.form == "inequality" else problem.dual(), constants, coefficients
        )

    def back(self, items: Iterable[Step | Certificate]) -> Iterator[Step | Certificate]:
        """What a task yields on `problem`, as it is on the original. Faces and cuts stay the same."""
        chain = Chain(self.original)
        seen: list[Step] = []
        for item in items:
            steps = [*seen, item] if isinstance(item, Step) else list(item.steps)
            shared = next(
                (k for k, pair in enumerate(zip(seen, steps)) if pair[0] is not pair[1]), len(steps)
            )
            del chain.steps[shared:]
            for step in steps[len(chain.steps) :]:
                unknowns = (
                    scaled(self._multipliers(step.w, 0), -1) if chain.equality else self._vector(step.w)
                )
                chain.add(unknowns, _NAMED_EQUATIONS.sub("some constraints", step.reason), step.cuts)
            seen = steps
            yield chain.steps[-1] if isinstance(item, Step) else self._certificate(chain, item)

    def _certificate(self, chain: Chain, found: Certificate) -> Certificate:
        def point(old: Point) -> Point:
            tau, multipliers = fast(old.tau), old.y is None
            unknowns = self._multipliers(old.s, tau) if multipliers else self._vector(old.s)
            return replace(chain.describe(unknowns, tau, multipliers), cuts=old.cuts)

        def points(old: Sequence[Point]) -> list[Point]:
            return [point(direction) for direction in old]

        kind, value = found.infeasibility, found.value
        return replace(
            found,
            problem=self.original,
            steps=tuple(chain.steps),
            point=found.point and point(found.point),
            infeasibility=kind and replace(kind, directions=points(kind.directions)),
            value=value
            and replace(
                value,
                point=value.point and point(value.point),
                dual=value.dual and point(value.dual),
                directions=value.directions and points(value.directions),
            ),
        )

    def _multipliers(self, vector: Vector, tau: Number) -> dict[int, Number]:
        x = fast_entries(vector.entries)
        return {i: tau * self.constants.get(i, 0) + dot(row, x) for i, row in enumerate(self.coefficients)}

    def _vector(self, vector: Vector) -> Unknowns:
        blocks = len(self.original.whole_face.blocks)
        return {key: value for key, value in vector.entries.items() if key[0] < blocks}
