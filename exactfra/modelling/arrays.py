"""A problem from its data A, b and c, given as NumPy or SciPy arrays or as lists."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from ..cones import PSD, Cone, Coordinate
from ..errors import InputError
from ..problem import Form, Problem
from ..scalars.literals import exact, long_doubles
from ..scalars.rational import Rational, brief
from .affine import subscript

Index = tuple[int, ...]


@dataclass(frozen=True)
class Array:
    """The nonzero entries of an array, exactly."""

    shape: tuple[int, ...]
    entries: dict[tuple[int, ...], Rational]

    @property
    def is_vector(self) -> bool:
        """Whether it is a scalar, a list, a single row or a single column."""
        return sum(length != 1 for length in self.shape) <= 1

    @property
    def size(self) -> int:
        return int(np.prod(self.shape))

    def flat(self) -> dict[int, Rational]:
        """The entries of a vector."""
        return {sum(index): value for index, value in self.entries.items()}


def read_array(data: Any, place: str) -> Array:
    """Any nesting of lists, NumPy arrays, SciPy sparse arrays and SymPy matrices."""
    if hasattr(data, "tocoo"):
        # Repeated positions add up, as SciPy says, but here without round-off.
        sparse, sums = data.tocoo(), dict[tuple[int, ...], Rational]()
        axes = sparse.coords if hasattr(sparse, "coords") else (sparse.row, sparse.col)
        for index, value in _entries(zip(*(axis.tolist() for axis in axes)), sparse.data, place):
            sums[index] = sums[index] + value if index in sums else value
        return Array(tuple(sparse.shape), {index: value for index, value in sums.items() if value})
    if getattr(data, "is_Matrix", False):
        data = data.tolist()
    elif hasattr(data, "__array__"):
        if np.ma.is_masked(data):
            raise InputError(f"{place} has masked entries; fill them in")
        data = np.asarray(data)
        if data.dtype.kind in "biufc":
            indices = map(tuple, np.argwhere(data).tolist())
            return Array(data.shape, dict(_entries(indices, data[data != 0], place)))
        data = data.tolist()
    if not isinstance(data, list | tuple | range):
        return Array((), {(): value} if (value := _number(data, place, ())) else {})
    parts = [read_array(part, f"{place}[{i}]") for i, part in enumerate(data)]
    for i, part in enumerate(parts):
        if part.shape != parts[0].shape:
            raise InputError(
                f"{place}[{i}] has shape {part.shape}, but {place}[0] has shape {parts[0].shape}"
            )
    entries = {(i, *index): value for i, part in enumerate(parts) for index, value in part.entries.items()}
    return Array((len(parts), *(parts[0].shape if parts else ())), entries)


def _entries(indices: Iterable[Index], vector: Any, place: str) -> Iterator[tuple[Index, Rational]]:
    """The exact values of a NumPy vector, each with its index."""
    # A float of another width keeps its type, which decides the short decimal that it stands for.
    narrow = vector.dtype.kind == "f" and vector.dtype != np.float64
    known = long_doubles(vector) if vector.dtype == np.float64 else {}
    for index, value in zip(indices, vector if narrow else vector.tolist()):
        if (number := known.get(value)) is None:
            number = known[value] = _number(value, place, index)
        yield index, number


def _number(value: Any, place: str, index: tuple[int, ...]) -> Rational:
    if isinstance(value, int):
        return int(value)
    if type(value).__module__.startswith("sympy."):
        from .expressions import expression, terms

        found = terms(expression(value, place + subscript(index)), place + subscript(index))
        if any(found):
            raise InputError(f"{place}{subscript(index)} is {value}, not a number")
        return found.get((), 0)
    return exact(value, place + subscript(index))


def from_arrays(A: Any, b: Any, c: Any, cones: Any, form: Form) -> Problem:
    rows = _rows(A)
    cones = _cones(cones, [*rows, *([] if c is None else [c])])
    right = Array((len(rows),), {}) if b is None else read_array(b, "b")
    if not right.is_vector or right.size != len(rows):
        raise InputError(
            f"b has shape {right.shape}, but must be a vector of length {len(rows)}, as A is long"
        )
    layout, entries = _Layout(cones), right.flat()
    return Problem(
        cones,
        [layout.vector(row, f"A[{i}]") for i, row in enumerate(rows)],
        [entries.get(i, 0) for i in range(len(rows))],
        {} if c is None else layout.vector(c, "c"),
        form,
    )


def _rows(A: Any) -> list[Any]:
    if A is None or isinstance(A, list | tuple):
        return list(A or ())
    if isinstance(A, np.ndarray) and A.dtype == object and A.ndim:
        return list(A)
    whole = read_array(A, "A")
    if len(whole.shape) < 2:
        raise InputError(
            f"A has shape {whole.shape}; it must be a matrix, or a list with an item for each row"
        )
    rows = [Array(whole.shape[1:], {}) for _ in range(whole.shape[0])]
    for index, value in whole.entries.items():
        rows[index[0]].entries[index[1:]] = value
    return rows


def _read(data: Any, place: str) -> Array:
    return data if isinstance(data, Array) else read_array(data, place)


def _cones(cones: Any, vectors: Sequence[Any]) -> tuple[Cone, ...]:
    """The cones as given, or one PSD block if the data are square matrices."""
    if cones is None:
        shape = _read(vectors[0], "the first row").shape if vectors and not _is_sparse(vectors[0]) else ()
        if len(shape) != 2 or shape[0] != shape[1]:
            raise InputError("say what the cone is, for instance cones=[Nonnegative(2), PSD(3)]")
        return (PSD(shape[0]),)
    cones = tuple(cones) if isinstance(cones, list | tuple) else (cones,)
    for block, cone in enumerate(cones):
        if not isinstance(cone, Cone):
            raise InputError(
                f"cones[{block}] is {cone!r}; the supported cones are exactfra's "
                "Nonnegative, SecondOrder, RotatedSecondOrder, PSD, Free and Zero"
            )
    return cones


def _is_sparse(data: Any) -> bool:
    """Whether this is a dict by (block, i, j). SciPy's dok arrays are dicts too."""
    return isinstance(data, Mapping) and not hasattr(data, "tocoo")


class _Layout:
    """Reads a vector of the cone's space: a list of blocks, one flat array, or a dict by (block, i, j)."""

    def __init__(self, cones: Sequence[Cone]) -> None:
        self.cones = cones
        self.starts = [0, *accumulate(cone.size ** (1 + cone.is_matrix) for cone in cones)]

    def vector(self, data: Any, place: str) -> dict[Coordinate, Rational]:
        if _is_sparse(data):
            return {key: _number(value, f"{place}[{key}]", ()) for key, value in data.items()}
        if isinstance(data, list | tuple) and len(data) == len(self.cones):
            parts = [read_array(part, f"{place}[{k}]") for k, part in enumerate(data)]
        else:
            parts = self._split(_read(data, place), place)
        return {
            (block, i, j): value
            for block, part in enumerate(parts)
            for (i, j), value in self._block(part, block, f"block {block + 1} of {place}").items()
        }

    def _split(self, whole: Array, place: str) -> list[Array]:
        if len(self.cones) == 1:
            return [whole]
        if not whole.is_vector or whole.size != self.starts[-1]:
            raise InputError(
                f"{place} has shape {whole.shape}; it must be a list of {len(self.cones)} blocks, or a "
                f"vector of length {self.starts[-1]} in which a PSD block of order n takes n² places"
            )
        parts = [Array((end - start,), {}) for start, end in zip(self.starts, self.starts[1:])]
        for position, value in whole.flat().items():
            block = bisect_right(self.starts, position) - 1
            parts[block].entries[(position - self.starts[block],)] = value
        return parts

    def _block(self, part: Array, block: int, place: str) -> dict[tuple[int, int], Rational]:
        cone, length = self.cones[block], self.starts[block + 1] - self.starts[block]
        if part.shape == () and not part.entries:
            return {}
        if part.is_vector and part.size == length:
            entries = {divmod(k, cone.size) if cone.is_matrix else (k, k): v for k, v in part.flat().items()}
        elif cone.is_matrix and part.shape == (cone.size, cone.size):
            entries = {(i, j): value for (i, j), value in part.entries.items()}
        else:
            wanted = (
                f"a {cone.size} × {cone.size} matrix, or " * cone.is_matrix + f"a vector of length {length}"
            )
            raise InputError(f"{place} has shape {part.shape}, but {cone} takes {wanted}")
        for (i, j), value in entries.items():
            if excess := value - entries.get((j, i), 0):
                raise InputError(
                    f"{place} is not symmetric: entries [{i},{j}] and [{j},{i}] differ by "
                    f"{brief(abs(excess))}; give both triangles, or pass (M + M.T) / 2"
                )
        return {(i, j): value for (i, j), value in entries.items() if i <= j}
