"""Whether one part of a proof survives a change of the data: repair its equations, then see its margins."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import compress

import numpy as np
from flint import fmpq

from ..cones import Coordinate, Entries, by_block
from ..linalg.elimination import Elimination
from ..linalg.sparse import transposed
from .changes import Changes, in_floats, listed, multiplicities, top_exponent
from .margins import Room, room
from .parts import Linear, Part
from .repair import Repair
from .table import Array, Matrix, sums

# If a crude bound on the share of a margin is below this, it is given in the place of the share.
NEGLIGIBLE = 1e-5


def strains(changes: Changes, part: Part) -> "_Strain":
    """The function from changes to the share of the part's margin that each uses up."""
    return (_VectorStrain if part.is_vector else _WeightStrain)(changes, part)


class _Strain:
    def __init__(self, changes: Changes, part: Part) -> None:
        self.changes, self.part = changes, part
        self._exponent = top_exponent(part.unknowns.values())
        self.unknowns = in_floats(part.unknowns, self._exponent)
        vector, weights = (self.unknowns, None) if part.is_vector else (None, self.unknowns)
        self._effects = changes.effects(vector=vector, weights=weights) * changes.present(part.uses_b)

    def __call__(self, change: Array) -> Array:
        terms = change * self._effects[:, None]
        return self.of_terms(terms) if terms.any() else np.zeros(change.shape[1])

    def of_terms(self, terms: Array) -> Array:
        """`terms` holds what each suspect adds to a product with its row, or to the combination of rows."""
        raise NotImplementedError

    @cached_property
    def exact_equations(self) -> list[Entries]:
        return list(map(self.part.equations, self.changes.data(self.part.uses_b)))

    @cached_property
    def equations(self) -> tuple[list[Coordinate], Matrix]:
        """The same in floats, with the coordinate of each column."""
        if not self.part.only_selects:
            return Matrix.of(self.exact_equations)
        keys, data = self.changes.keys, self.changes.table.matrix(self.part.uses_b)
        chosen = _selected(self.part.equations, keys) & (np.bincount(data.columns, minlength=len(keys)) > 0)
        kept, shape = chosen[data.columns], (data.shape[0], int(chosen.sum()))
        columns = (np.cumsum(chosen) - 1)[data.columns[kept]]
        return list(compress(keys, chosen)), Matrix(data.rows[kept], columns, data.entries[kept], shape)

    def images(
        self, linear: Linear, keys: list[Coordinate], vectors: Array
    ) -> tuple[list[Coordinate], Array]:
        """Apply one of the part's maps to each column."""
        if self.part.only_selects:
            chosen = _selected(linear, keys)
            return list(compress(keys, chosen)), vectors[chosen]
        results = [image(linear, keys, vector) for vector in vectors.T]
        found = list({key: None for result in results for key in result})
        return found, np.stack([listed(result, found) for result in results], axis=1)

    @cached_property
    def rooms(self) -> dict[int, Room]:
        centres = by_block(self.part.centre)
        return {
            m.face.block: room(m, centres.get(m.face.block, {}), self._exponent) for m in self.part.margins
        }

    def sizes(self, keys: list[Coordinate]) -> Array:
        """About how far each coordinate may move; without limit if no margin depends on it."""
        rooms = self.rooms
        return np.array([rooms[key[0]].size(key) if key[0] in rooms else math.inf for key in keys])

    def used(self, keys: list[Coordinate], moves: Array) -> Array:
        """For each column, which is a move of the vector or of the combination of rows."""
        keys, moves = self.images(self.part.inside, keys, moves)
        sizes = self.sizes(keys)
        matter = moves.any(axis=1) & (sizes < math.inf)
        keys, moves, sizes, rooms = list(compress(keys, matter)), moves[matter], sizes[matter], self.rooms
        if not keys:
            return np.zeros(moves.shape[1])
        leverage = max(rooms[block].leverage for block in {key[0] for key in keys})
        bounds = leverage * abs(moves / sizes[:, None]).max(axis=0)
        if bounds.max() < NEGLIGIBLE:
            return bounds
        trials = (by_block(dict(zip(keys, move))) for move in moves.T.tolist())
        return np.array([np.max([rooms[block].used(move) for block, move in t.items()]) for t in trials])


class _VectorStrain(_Strain):
    def of_terms(self, terms: Array) -> Array:
        keys, matrix = self.equations
        residuals = sums(self.changes.rows, terms, self.changes.objective_row + 1)
        moves, sizes = self._repair.moves(residuals[: matrix.shape[0]])
        return np.maximum(sizes, self.used(keys, moves))

    @cached_property
    def _repair(self) -> Repair:
        keys, matrix = self.equations
        return Repair(
            matrix._replace(entries=matrix.entries * multiplicities(keys)[matrix.columns]),
            listed(self.unknowns, keys),
            self.sizes(keys),
            lambda: Elimination(self.exact_equations).independent,
        )


class _WeightStrain(_Strain):
    def of_terms(self, terms: Array) -> Array:
        keys = self.changes.keys
        shifts = sums(self.changes.columns, terms, len(keys))
        broken_keys, broken = self.images(self.part.equations, keys, shifts)
        if not broken.any() or not self.equations[0]:
            return self.used(keys, shifts)
        by_key, zero = dict(zip(broken_keys, broken)), np.zeros(terms.shape[1])
        moves, sizes = self._repair.moves(np.array([by_key.get(key, zero) for key in self.equations[0]]))
        combined = self.changes.table.matrix(self.part.uses_b).transposed().times(moves)
        return np.maximum(sizes, self.used(keys, shifts + combined))

    @cached_property
    def _repair(self) -> Repair:
        keys, matrix = self.equations

        def independent() -> list[int]:
            columns = transposed(self.exact_equations)
            return Elimination([columns[key] for key in keys]).independent

        count = matrix.shape[0]
        weights = listed(self.unknowns, range(count))
        return Repair(matrix.transposed(), weights, np.full(count, math.inf), independent)


def _selected(linear: Linear, keys: list[Coordinate]) -> Array:
    """Which coordinates a map keeps, if it does nothing but drop the others."""
    kept = linear(dict.fromkeys(keys, 1))
    return np.array([key in kept for key in keys], bool)


def image(linear: Linear, keys: Iterable[Coordinate], values: Array) -> dict[Coordinate, float]:
    """Apply an exact map to a vector of floats."""
    if not np.isfinite(values).all():
        raise OverflowError
    vector = {key: fmpq(*value.as_integer_ratio()) for key, value in zip(keys, values.tolist()) if value}
    return in_floats(linear(vector))
