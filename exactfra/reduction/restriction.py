"""A problem written on a face of its cone, with the exact maps between the two sets of unknowns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..certificate import Chain, Point, Unknowns
from ..cones import Coordinate, Entries, doubled
from ..cones.renumbering import Renumbering
from ..errors import InputError
from ..linalg.elimination import Elimination
from ..linalg.sparse import add_multiple, combine, dot, scaled, transposed
from ..problem import Labels
from ..scalars.rational import Number, fast_entries, magnitude, plain, plain_entries, power_of_two

# A row is left as the user wrote it unless its largest entry is further than 2^10 from 1.
SCALING_SLACK = 10


class Restriction:
    """`problem` is the chain's problem on the standard cone F° of its last face, with the same value.

    Row k of `problem` is the combination `weights[k]` of the original rows. In inequality form the
    original unknowns are y = `origin` + Σ z_k weights[k]: the solutions of "c − Aᵀy lies in the span of F".
    If a feasible `point` is given, it is the origin. Rows that are known to be `independent` are not tested.
    """

    def __init__(self, chain: Chain, point: Point | None = None, independent: bool = False) -> None:
        self.chain, self.face = chain, chain.face
        # A free block of a slack constrains nothing.
        self._standard = Renumbering(part for part in self.face if chain.equality or part.rank)
        self.blocks = self._standard.blocks
        self.origin: dict[int, Number] = {}
        #: Whether `problem` has the same cones, and so the same cone vectors.
        self.is_whole = tuple(self._standard.cones) == tuple(chain.lifted.cones)
        weights: list[dict[int, Number]] = [{i: 1} for i in range(len(chain.rows))]
        if self.is_whole:
            self.origin = fast_entries(point.y or {}) if point else {}
            rows, c = chain.rows, self._slack() if self.origin else chain.c
        elif chain.equality:
            rows, c = [self.functional(row) for row in chain.rows], self.functional(chain.c)
        else:
            normals = [doubled(self.face.normal(row)) for row in chain.rows]
            self.origin = fast_entries(point.y or {}) if point else self._particular_solution(normals)
            self._normals = Elimination(normals)
            weights = self._normals.left_kernel()
            rows = [self.coordinates(combine(weight, chain.rows)) for weight in weights]
            c = self.coordinates(self._slack())
        b = dict(enumerate(chain.b))
        kept = range(len(rows)) if independent else _independent(rows, [dot(weight, b) for weight in weights])
        factors = {k: _balancing_factor(rows[k]) for k in kept}
        self.weights = [scaled(weights[k], factor) for k, factor in factors.items()]
        original = chain.lifted
        self.problem = original._with_rows(
            [rows[k] if factor == 1 else scaled(rows[k], factor) for k, factor in factors.items()],
            cones=tuple(self._standard.cones),
            b=tuple(plain(dot(weight, b)) for weight in self.weights),
            c=original.c if c is chain.c else plain_entries(c),
            offset=plain(original.offset + original.sign * plain(dot(self.origin, b))),
            source=replace(original.source, name=f"{original.source.name} (reduced)"),
            labels=self._labels(original.labels),
        )

    def point(self, unknowns: Unknowns, tau: Number = 1) -> Unknowns:
        """The original unknowns of a point of `problem`, or of a direction if τ is 0."""
        if self.chain.equality:
            return dict(unknowns) if self.is_whole else self.face.push(self._standard.back(unknowns))
        y = combine(unknowns, self.weights)
        add_multiple(y, tau, self.origin)
        return y

    def dual_point(self, unknowns: Unknowns) -> Unknowns:
        """The original unknowns of a dual point of `problem`. Its cone vector lies in F*."""
        if self.chain.equality:
            return combine(unknowns, self.weights)
        if self.is_whole:
            return dict(unknowns)
        # Meet the equations that were eliminated by adding a functional that vanishes on the face.
        x = self._standard.back(unknowns)
        residual = dict(enumerate(self.chain.b))
        add_multiple(residual, -1, self.chain.products(x))
        normal = self._normals.solve(residual)
        assert normal is not None  # the residual is orthogonal to every row of `weights`
        add_multiple(x, 1, normal)
        add_multiple(x, -1, self.face.pull(normal))
        return x

    def coordinates(self, s: Entries) -> Entries:
        """A cone vector in the span of the face, as a cone vector of `problem`."""
        return self._standard.forward(self.face.restrict(s))

    def functional(self, w: Entries) -> Entries:
        """A dual cone vector, as one of `problem`."""
        return self._standard.forward(self.face.pull(w))

    def _slack(self) -> Entries:
        slack = dict(self.chain.c)
        add_multiple(slack, -1, combine(self.origin, self.chain.rows))
        return slack

    def _particular_solution(self, normals: Sequence[Entries]) -> dict[int, Number]:
        target = doubled(self.face.normal(self.chain.c))
        equations: dict[Coordinate, dict[int, Number]] = {key: {} for key in target} | transposed(normals)
        right = {k: target.get(key, 0) for k, key in enumerate(equations)}
        origin = Elimination(list(equations.values())).solve(right) if target else {}
        if origin is None:
            raise InputError(f"{self.chain.problem.source.name} is infeasible, so it has no reduced problem")
        return origin

    def _labels(self, labels: Labels) -> Labels:
        """Each row that is left keeps the name of the original row that only it uses."""
        rows, blocks, indices = [], [], []
        if labels.rows:
            users = Counter(i for weight in self.weights for i in weight)
            rows = [labels.rows[min(weight, key=users.__getitem__)] for weight in self.weights]
        for part, live in zip(self.blocks, self._standard.indices):
            if labels.blocks:
                blocks.append(labels.blocks[part.block])
            if labels.indices:
                names = labels.indices[part.block]
                indices.append(tuple(names[i] for i in live) if names else ())
        return Labels(tuple(rows), tuple(blocks), tuple(indices))


def _independent(rows: Sequence[Entries], b: Sequence[Number]) -> list[int]:
    """A basis of the rows, which goes on to a basis of [A | b] if Ax = b has no solution."""
    elimination = Elimination(rows)
    if elimination.rank == len(rows) or elimination.solve(dict(enumerate(b))) is not None:
        return elimination.independent
    augmented: list[Mapping[Any, Number]] = [{**row, "b": v} if v else row for row, v in zip(rows, b)]
    return Elimination(augmented).independent


def _balancing_factor(row: Entries) -> Number:
    size = max(map(magnitude, row.values()), default=0)
    return power_of_two(-size) if abs(size) > SCALING_SLACK else 1
