"""Read an array of real or complex numbers exactly, from NumPy, SciPy, SymPy or nested lists."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError
from ..scalars.literals import exact, long_doubles
from ..scalars.rational import Real
from ..scalars.symbolic import complex_parts
from .affine import absolute, subscript

Index: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Array:
    """The nonzero real parts of the entries of an array, and their nonzero imaginary parts."""

    shape: tuple[int, ...]
    entries: dict[Index, Real] = field(default_factory=dict)
    imaginary: dict[Index, Real] = field(default_factory=dict)

    @property
    def is_vector(self) -> bool:
        """Whether it is a scalar, a list, a single row or a single column."""
        return sum(length != 1 for length in self.shape) <= 1

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def flat(self) -> dict[int, Real]:
        """The entries of a real vector."""
        return {sum(index): value for index, value in self.entries.items()}

    def items(self) -> Iterator[tuple[Index, Real, Real]]:
        """The index of each nonzero entry, with its real and its imaginary part."""
        for index in self.entries | self.imaginary:
            yield index, self.entries.get(index, 0), self.imaginary.get(index, 0)

    def put(self, index: Index, real: Real, imaginary: Real) -> None:
        if real:
            self.entries[index] = real
        if imaginary:
            self.imaginary[index] = imaginary

    def asymmetries(self) -> Iterator[tuple[Index, Real]]:
        """Where a part of an entry of a square matrix differs from that of its adjoint, and by how much."""
        for part, sign in ((self.entries, 1), (self.imaginary, -1)):
            for index, value in part.items():
                if excess := value - sign * part.get(index[::-1], 0):
                    yield index, absolute(excess)


def read_array(data: Any, place: str) -> Array:
    """Any nesting of lists, NumPy arrays, SciPy sparse arrays and SymPy matrices."""
    if hasattr(data, "tocoo"):
        sparse = data.tocoo()
        axes = sparse.coords if hasattr(sparse, "coords") else (sparse.row, sparse.col)
        return _gathered(
            tuple(sparse.shape), list(zip(*(axis.tolist() for axis in axes))), sparse.data, place
        )
    if getattr(data, "is_Matrix", False):
        data = data.tolist()
    elif hasattr(data, "__array__"):
        if np.ma.is_masked(data):
            raise InputError(f"{place} has masked entries; fill them in")
        data = np.asarray(data)
        if data.dtype.kind in "biufc":
            return _gathered(data.shape, list(map(tuple, np.argwhere(data).tolist())), data[data != 0], place)
        data = data.tolist()
    if not isinstance(data, list | tuple | range):
        scalar = Array(())
        scalar.put((), *read_number(data, place))
        return scalar
    parts = [read_array(part, f"{place}[{i}]") for i, part in enumerate(data)]
    whole = Array((len(parts), *(parts[0].shape if parts else ())))
    for i, part in enumerate(parts):
        if part.shape != parts[0].shape:
            raise InputError(
                f"{place}[{i}] has shape {part.shape}, but {place}[0] has shape {parts[0].shape}"
            )
        for index, real, imaginary in part.items():
            whole.put((i, *index), real, imaginary)
    return whole


def _gathered(shape: tuple[int, ...], indices: list[Index], vector: Any, place: str) -> Array:
    if vector.dtype.kind == "c":
        return Array(shape, _sums(indices, vector.real, place), _sums(indices, vector.imag, place))
    return Array(shape, _sums(indices, vector, place))


def _sums(indices: Iterable[Index], vector: Any, place: str) -> dict[Index, Real]:
    """The exact values of a real NumPy vector. Those with one index add up, as SciPy has it."""
    # A float of another width keeps its type, which decides the short decimal that it stands for.
    narrow = vector.dtype.kind == "f" and vector.dtype != np.float64
    known: dict[Any, Real] = {**long_doubles(vector)} if vector.dtype == np.float64 else {}
    sums: dict[Index, Real] = {}
    for index, value in zip(indices, vector if narrow else vector.tolist()):
        number = known.get(value)
        if number is None:
            number = int(value) if isinstance(value, int) else exact(value, place + subscript(index))
            known[value] = number
        sums[index] = sums[index] + number if index in sums else number
    return {index: value for index, value in sums.items() if value}


def read_number(value: Any, place: str) -> tuple[Real, Real]:
    """The real and the imaginary part of a number."""
    if isinstance(value, int):
        return int(value), 0
    if not type(value).__module__.startswith("sympy."):
        return complex_parts(value, place)
    from .expressions import expression, terms

    found = terms(expression(value, place), place)
    if any(found):
        raise InputError(f"{place} is {value}, not a number")
    return found.get((), (0, 0))
