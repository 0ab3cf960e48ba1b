"""Whether one part of a proof survives a change of the data: repair its equations, then see its margins."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
from flint import fmpq

from ..cones import Coordinate, by_block, doubled
from ..linalg.sparse import transposed
from ..scalars.rational import to_float
from .changes import Array, Changes, in_floats, sums, top_exponent
from .margins import Room, room
from .parts import Linear, Part
from .repair import Repair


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
    def rooms(self) -> dict[int, Room]:
        centres = by_block(in_floats(self.part.centre, self._exponent))
        return {m.face.block: room(m, centres.get(m.face.block, {})) for m in self.part.margins}

    def used(self, keys: list[Coordinate], moves: Array) -> Array:
        """For each column, which is a move of the vector or of the combination of rows."""
        inside = (by_block(image(self.part.inside, keys, move)) for move in moves.T)
        rooms = self.rooms
        return np.array(
            [max((rooms[k].used(move[k]) for k in move if k in rooms), default=0) for move in inside]
        )


class _VectorStrain(_Strain):
    def of_terms(self, terms: Array) -> Array:
        residuals = sums(self.changes.rows, terms, self.changes.objective_row + 1)
        moves, sizes = self._repair.moves(residuals[: len(self.changes.data(self.part.uses_b))])
        return np.maximum(sizes, self.used(self._repair.unknowns, moves))

    @cached_property
    def _repair(self) -> Repair:
        rows = [doubled(self.part.equations(row)) for row in self.changes.data(self.part.uses_b)]
        sizes = {key: self.rooms[key[0]].size(key) for key in set().union(*rows) if key[0] in self.rooms}
        return Repair(rows, self.unknowns, {key: size for key, size in sizes.items() if size is not None})


class _WeightStrain(_Strain):
    def of_terms(self, terms: Array) -> Array:
        keys = self.changes.keys
        shifts = sums(self.changes.columns, terms, len(keys))
        broken = [image(self.part.equations, keys, shift) for shift in shifts.T]
        if not any(broken) or not self._equations:
            return self.used(keys, shifts)
        residuals = np.array([[trial.get(key, 0.0) for trial in broken] for key in self._equations])
        moves, sizes = self._repair.moves(residuals)
        return np.maximum(sizes, self.used(*self._combination.added(moves, shifts)))

    @cached_property
    def _equations(self) -> Mapping[Coordinate, Mapping[int, object]]:
        return transposed(map(self.part.equations, self.changes.data(self.part.uses_b)))

    @cached_property
    def _repair(self) -> Repair:
        return Repair(list(self._equations.values()), self.unknowns, {})

    @cached_property
    def _combination(self) -> "_Combination":
        rows = self.changes.data(self.part.uses_b)
        return _Combination([rows[i] for i in self._repair.unknowns], self.changes.keys)


class _Combination:
    """Some rows in floats, with the coordinates `first` before any others."""

    def __init__(self, rows: list[dict[Coordinate, object]], first: Iterable[Coordinate]) -> None:
        positions = {key: k for k, key in enumerate(first)}
        self._columns = np.array([positions.setdefault(key, len(positions)) for row in rows for key in row])
        self._rows = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self._entries = np.array([to_float(value) for row in rows for value in row.values()])
        self._keys = list(positions)

    def added(self, weights: Array, start: Array) -> tuple[list[Coordinate], Array]:
        total = sums(self._columns, self._entries[:, None] * weights[self._rows], len(self._keys))
        total[: len(start)] += start
        return self._keys, total


def image(linear: Linear, keys: Iterable[Coordinate], values: Array) -> dict[Coordinate, float]:
    """Apply an exact map to a vector of floats."""
    if not np.isfinite(values).all():
        raise OverflowError
    vector = {key: fmpq(*value.as_integer_ratio()) for key, value in zip(keys, values.tolist()) if value}
    return in_floats(linear(vector))
