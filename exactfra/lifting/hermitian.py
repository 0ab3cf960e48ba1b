"""Search on real blocks of twice the order, and carry the proof back to the Hermitian ones.

The rows and c go to their real forms, and multipliers keep their meaning. A vector x of the real problem
comes back by the adjoint map, which keeps Ax and ⟨c, x⟩. That averages x with its image under multiplication
by i, so a complex face may be smaller than the real one. Every later w is still in its dual.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..certificate import Certificate, Chain, Point, Step, Unknowns, Value
from ..cones import PSD, Coordinate, Entries, Face, by_block
from ..cones.hermitian import HermitianFace, folded, real_form
from ..linalg.sparse import primitive
from ..problem import Problem
from ..scalars.rational import Number, fast_entries


@dataclass(frozen=True)
class RealForm:
    """`problem` is `original` with a real block of order 2n in the place of each Hermitian one of order n."""

    original: Problem

    @staticmethod
    def of(original: Problem) -> RealForm | None:
        """None for a problem that is real already."""
        return RealForm(original) if any(cone.is_complex for cone in original.cones) else None

    @cached_property
    def problem(self) -> Problem:
        original, labels = self.original, self.original.labels
        indices = (() if cone.is_complex else names for cone, names in zip(original.cones, labels.indices))
        return original._with(
            cones=tuple(PSD(2 * cone.size) if cone.is_complex else cone for cone in original.cones),
            A=tuple(self._mapped(real_form, row) for row in original.A),
            c=self._mapped(real_form, original.c),
            labels=replace(labels, indices=tuple(indices)),
        )

    def face(self, face: Face) -> Face:
        """The real form of a face of the original."""
        blocks = (part.real if isinstance(part, HermitianFace) else part for part in face)
        return Face(tuple(blocks), self.problem.labels)

    def folded(self, vector: Mapping[Coordinate, Number]) -> Entries:
        """A vector of the real problem, as one of the original with the same products with the data."""
        return self._mapped(folded, vector)

    def run(
        self, task: Callable[..., Iterable[Step | Certificate]], **options: object
    ) -> Iterator[Step | Certificate]:
        """What a task yields on the real problem, as it is on the original."""
        way_back = _WayBack(self)
        for item in task(self.problem, **options):
            if isinstance(item, Certificate):
                yield way_back.certificate(item)
            elif step_back := way_back.step(item):
                yield step_back

    def unknowns(self, part: Step | Point) -> Unknowns:
        """The proposal, for the original, that a step or a point of the real problem makes."""
        if part.y is not None:
            return part.y
        return self.folded(fast_entries((part.w if isinstance(part, Step) else part.s).entries))

    def _mapped(self, action: Callable[[Entries], Entries], vector: Mapping[Coordinate, Any]) -> Entries:
        cones = self.original.cones
        result: Entries = {}
        for block, part in by_block(vector).items():
            result.update(action(part) if block < len(cones) and cones[block].is_complex else part)
        return result


class _WayBack:
    """Remembers what it has carried back, since a task yields the same steps and points again and again."""

    def __init__(self, form: RealForm) -> None:
        self._form = form
        self._real: list[Step] = []
        #: For each real step, the complex one; None if that would leave its face as it is.
        self._complex: list[Step | None] = []
        self._interior: tuple[Point, Point] | None = None

    def step(self, real: Step) -> Step | None:
        earlier = list(self._real)
        while earlier and earlier[-1].face != real.before:  # a task may go on from an earlier face
            earlier.pop()
        self._follow([*earlier, real])
        return self._complex[-1]

    def certificate(self, real: Certificate) -> Certificate:
        chain, kind = self._follow(real.steps), real.infeasibility
        if kind is not None:
            kind = replace(kind, directions=self._directions(chain, kind.directions, chain.start))
        return replace(
            real,
            problem=chain.problem,
            steps=tuple(chain.steps),
            point=real.point and self._point(chain, real.point),
            infeasibility=kind,
            value=real.value and self._value(chain, real.value),
        )

    def _follow(self, steps: Sequence[Step]) -> Chain:
        shared = 0
        while shared < min(len(steps), len(self._real)) and steps[shared] is self._real[shared]:
            shared += 1
        if shared < max(len(steps), len(self._real)):
            self._interior = None
        del self._complex[shared:]
        chain = Chain(self._form.original, filter(None, self._complex))
        self._complex += [self._extend(chain, step) for step in steps[shared:]]
        self._real = list(steps)
        return chain

    def _extend(self, chain: Chain, real: Step) -> Step | None:
        unknowns = self._form.unknowns(real)
        step = chain.propose(unknowns if chain.equality else primitive(unknowns)[0], real.reason)
        if step.rank == step.before.rank and not step.strict:
            return None
        if real.maximal is not None:
            step = replace(step, maximal=self._directions(chain, real.maximal, step.before))
        chain.steps.append(step)
        return step

    def _point(self, chain: Chain, real: Point) -> Point:
        if self._interior is None or self._interior[0] is not real:
            self._interior = real, chain.point(self._form.unknowns(real))
        return self._interior[1]

    def _directions(self, chain: Chain, real: Sequence[Point], face: Face) -> tuple[Point, ...]:
        return tuple(chain.directions([(self._form.unknowns(point), point.tau) for point in real], face))

    def _value(self, chain: Chain, real: Value) -> Value:
        unknowns = self._form.unknowns
        value = replace(
            real,
            point=real.point and chain.point(unknowns(real.point)),
            dual=real.dual and chain.dual_point(unknowns(real.dual)),
            directions=real.directions and self._directions(chain, real.directions, chain.face),
            approach=real.approach and self._directions(chain, real.approach, chain.face),
        )
        if real.steps is None or value.dual is None:
            return value
        optimal = chain.beyond(value.dual)
        for step in real.steps:
            self._extend(optimal, step)
        return replace(value, steps=tuple(optimal.steps))
