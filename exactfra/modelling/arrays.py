"""A problem from its data A, b and c, given as NumPy or SciPy arrays or as lists."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..cones import PSD, Cone, Coordinate, Hermitian
from ..errors import InputError
from ..problem import Form, Problem, Source
from ..scalars.origins import Origins
from ..scalars.rational import Real, brief
from .affine import subscript
from .dense import Array, Index, read_array, read_number
from .mirrors import Mends, hermitian_constant, real_constant


def from_arrays(
    origins: Origins, A: Any = None, b: Any = None, c: Any = None, cones: Any = None, form: Form = "equality"
) -> Problem:
    rows = _rows(A)
    if cones is None:
        rows = [_read(row, f"A[{i}]") for i, row in enumerate(rows)]
        c = None if c is None else _read(c, "c")
        cones = _one_matrix_cone(rows if c is None else [*rows, c])
    cones = _cones(cones)
    right = Array((len(rows),)) if b is None else read_array(b, "b")
    if not right.is_vector or right.size != len(rows):
        raise InputError(
            f"b has shape {right.shape}, but must be a vector of length {len(rows)}, as A is long"
        )
    layout = _Layout(cones, origins)
    if origins.digits and (real := real_constant(right)) is not None:
        right = real
        layout.mends.add("b", "real")
    if right.imaginary:
        raise InputError(
            f"b{subscript(min(right.imaginary))} is complex, but ⟨A, x⟩ is real for Hermitian matrices; "
            "give the real and the imaginary part of that equation a row each"
        )
    vectors = [layout.vector(row, f"A[{i}]") for i, row in enumerate(rows)]
    cost, entries = {} if c is None else layout.vector(c, "c"), right.flat()
    source = Source(notices=tuple(layout.mends.notices()))
    return Problem(cones, vectors, [entries.get(i, 0) for i in range(len(rows))], cost, form, source=source)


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
    rows = [Array(whole.shape[1:]) for _ in range(whole.shape[0])]
    for index, real, imaginary in whole.items():
        rows[index[0]].put(index[1:], real, imaginary)
    return rows


def _read(data: Any, place: str) -> Any:
    """An `Array`, unless this is a dict."""
    return data if isinstance(data, Array) or _is_sparse(data) else read_array(data, place)


def _one_matrix_cone(vectors: Sequence[Any]) -> Cone:
    """The cone that square matrices are taken to be about, if none is given."""
    shape: Index = vectors[0].shape if vectors and not _is_sparse(vectors[0]) else ()
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError("say what the cone is, for instance cones=[Nonnegative(2), PSD(3)]")
    is_complex = any(vector.imaginary for vector in vectors if not _is_sparse(vector))
    return Hermitian(shape[0]) if is_complex else PSD(shape[0])


def _cones(cones: Any) -> tuple[Cone, ...]:
    cones = tuple(cones) if isinstance(cones, list | tuple) else (cones,)
    for block, cone in enumerate(cones):
        if not isinstance(cone, Cone):
            raise InputError(
                f"cones[{block}] is {cone!r}; the supported cones are exactfra's "
                "Nonnegative, SecondOrder, RotatedSecondOrder, PSD, Hermitian, Free and Zero"
            )
    return cones


def _is_sparse(data: Any) -> bool:
    """Whether this is a dict by (block, i, j). SciPy's dok arrays are dicts too."""
    return isinstance(data, Mapping) and not hasattr(data, "tocoo")


class _Layout:
    """Reads a vector of the cone's space: a list of blocks, one flat array, or a dict by (block, i, j)."""

    def __init__(self, cones: Sequence[Cone], origins: Origins) -> None:
        self.cones, self.origins, self.mends = cones, origins, Mends()
        self.starts = [0, *accumulate(cone.size ** (1 + cone.is_matrix) for cone in cones)]

    def vector(self, data: Any, place: str) -> dict[Coordinate, Real]:
        if _is_sparse(data):
            return self._by_keys(data, place)
        if isinstance(data, list | tuple) and len(data) == len(self.cones):
            parts = [read_array(part, f"{place}[{k}]") for k, part in enumerate(data)]
        else:
            parts = self._split(_read(data, place), place)
        return {
            (block, i, j): value
            for block, part in enumerate(parts)
            for (i, j), value in self._block(part, block, f"block {block + 1} of {place}").items()
        }

    def _by_keys(self, data: Mapping[Any, Any], place: str) -> dict[Coordinate, Real]:
        """`Problem` judges the keys. Those below a diagonal are ours to fill, with imaginary parts."""
        entries: dict[Any, Real] = {}
        for key, value in data.items():
            entries[key], imaginary = read_number(value, f"{place}[{key}]")
            match key:
                case (int(block), int(i), int(j)) if block in range(len(self.cones)):
                    if i > j:
                        raise InputError(f"{place} has an entry at {key!r}; give the upper triangle, i ≤ j")
                    if imaginary and not (self.cones[block].is_complex and i < j):
                        raise InputError(
                            f"{place}[{key}] is complex; only a Hermitian block takes that, off its diagonal"
                        )
                    if imaginary:
                        entries[block, j, i] = imaginary
        return entries

    def _split(self, whole: Array, place: str) -> list[Array]:
        if len(self.cones) == 1:
            return [whole]
        if not whole.is_vector or whole.size != self.starts[-1]:
            raise InputError(
                f"{place} has shape {whole.shape}; it must be a list of {len(self.cones)} blocks, or a "
                f"vector of length {self.starts[-1]} in which a matrix block of order n takes n² places"
            )
        parts = [Array((end - start,)) for start, end in pairwise(self.starts)]
        for index, real, imaginary in whole.items():
            block = bisect_right(self.starts, sum(index)) - 1
            parts[block].put((sum(index) - self.starts[block],), real, imaginary)
        return parts

    def _block(self, part: Array, block: int, place: str) -> dict[Index, Real]:
        cone, length = self.cones[block], self.starts[block + 1] - self.starts[block]
        if part.shape == () and not part.entries and not part.imaginary:
            return {}
        if part.is_vector and part.size == length:
            matrix = Array((cone.size, cone.size))
            for index, real, imaginary in part.items():
                k = sum(index)
                matrix.put(divmod(k, cone.size) if cone.is_matrix else (k, k), real, imaginary)
        elif cone.is_matrix and part.shape == (cone.size, cone.size):
            matrix = part
        else:
            wanted = f"a {cone.size} × {cone.size} matrix, or " if cone.is_matrix else ""
            raise InputError(
                f"{place} has shape {part.shape}, but {cone} takes {wanted}a vector of length {length}"
            )
        if matrix.imaginary and not cone.is_complex:
            raise InputError(
                f"entry {subscript(min(part.imaginary))} of {place} is complex, but {cone} is real; "
                "complex matrices go with the cone Hermitian(n)"
            )
        if self.origins.digits and (mended := hermitian_constant(matrix)) is not None:
            matrix = mended
            self.mends.add(place, "Hermitian" if cone.is_complex else "symmetric")
        _require_hermitian(matrix, place, cone.is_complex)
        upper = {(i, j): value for (i, j), value in matrix.entries.items() if i <= j}
        return upper | {(j, i): value for (i, j), value in matrix.imaginary.items() if i < j}


def _require_hermitian(matrix: Array, place: str, is_complex: bool) -> None:
    for (i, j), excess in matrix.asymmetries():
        if not is_complex:
            fault = f"symmetric: entries [{i},{j}] and [{j},{i}] differ"
        elif i == j:
            fault = f"Hermitian: entry [{i},{i}] differs from its conjugate"
        else:
            fault = f"Hermitian: entry [{i},{j}] and the conjugate of [{j},{i}] differ"
        mirror = "M.conj().T" if is_complex else "M.T"
        raise InputError(
            f"{place} is not {fault} by {brief(excess)}; give both triangles, or pass (M + {mirror}) / 2"
        )
