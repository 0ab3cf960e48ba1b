"""CVXPY's affine atoms, on arrays of affine functions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from ...errors import InputError
from ...linalg.sparse import add_multiple
from ...scalars.rational import Real, divide, fast, plain
from ..affine import Affine, conjugate, imaginary_part, number, product, real_part, times, times_i, total
from ..dense import Array, Index

#: A NumPy array of `Affine`s. These may be shared between entries, and so are never changed.
Forms: TypeAlias = Any


def array(forms: Iterable[Affine], shape: Sequence[int]) -> Forms:
    return np.fromiter(forms, object, math.prod(shape)).reshape(shape)


def each(function: Callable[..., Affine], *arguments: Forms) -> Forms:
    """Apply a function entry by entry, with broadcasting."""
    together = np.broadcast(*arguments)
    return array((function(*forms) for forms in together), together.shape)


def along(function: Callable[[list[Affine]], Affine], forms: Forms, axis: Any) -> Forms:
    """Reduce some axes, or all if `axis` is None, by a function of a list."""
    axes = np.arange(forms.ndim) if axis is None else np.atleast_1d(axis)
    moved = np.moveaxis(forms, axes.tolist(), range(-len(axes), 0))
    shape = moved.shape[: forms.ndim - len(axes)]
    return array((function(list(moved[(*index, ...)].flat)) for index in np.ndindex(shape)), shape)


def stacked(arguments: Sequence[Forms]) -> Forms:
    """Broadcast arrays to one shape, and join them along a new first axis."""
    return np.stack(np.broadcast_arrays(*arguments))


def adjoint(matrix: Forms) -> Forms:
    return each(conjugate, matrix).T


def quotient(first: Affine, second: Affine) -> Affine:
    if not second:
        raise InputError("it divides by zero")
    size = number(product(second, conjugate(second)))
    return product(times(plain(divide(1, fast(size))), conjugate(second)), first)


def apply_matrix(matrix: Array, forms: Forms, transposed: bool) -> Forms:
    """The product of a constant matrix or its transpose, on the left, with a vector or a matrix."""
    columns = forms.reshape(len(forms), math.prod(forms.shape[1:]))
    height = matrix.shape[transposed]
    sums: list[list[Affine]] = [[{} for _ in range(columns.shape[1])] for _ in range(height)]

    def add_product(entries: Mapping[Index, Real], right: Forms) -> None:
        for index, weight in entries.items():
            i, k = index[::-1] if transposed else index
            for target, form in zip(sums[i], right[k]):
                add_multiple(target, weight, form)

    add_product(matrix.entries, columns)
    if matrix.imaginary:
        add_product(matrix.imaginary, each(times_i, columns))
    return array((form for row in sums for form in row), (height, *forms.shape[1:]))


def _matrix_product(_: Any, left: Forms, right: Forms) -> Forms:
    """As NumPy's matmul, also for vectors and for stacks of matrices."""
    if not left.ndim or not right.ndim:
        return each(product, left, right)
    left, right = np.atleast_2d(left), right[:, None] if right.ndim == 1 else right
    return along(total, each(product, left[..., None], right[..., None, :, :]), -2)


def _rearranged(atom: Any, *arguments: Forms) -> Forms:
    """An atom that only moves entries. CVXPY moves their serial numbers, of which 0 stands for zero."""
    pool: list[Affine] = [{}]
    serials = []
    for forms in arguments:
        serials.append(np.arange(len(pool), len(pool) + forms.size).reshape(forms.shape))
        pool += forms.flat
    moved = np.asarray(atom.numeric(serials))
    return array((pool[int(serial)] for serial in moved.flat), moved.shape)


def _kronecker(_: Any, left: Forms, right: Forms) -> Forms:
    return each(product, left[:, None, :, None], right[None, :, None, :])


def _convolution(_: Any, left: Forms, right: Forms) -> Forms:
    sums: list[Affine] = [{} for _ in range(left.size + right.size - 1)]
    for i, first in enumerate(left.flat):
        for j, second in enumerate(right.flat):
            add_multiple(sums[i + j], 1, product(first, second))
    return array(sums, [len(sums)])


def running(function: Callable[[list[Affine]], Affine], forms: Forms, axis: int | None) -> Forms:
    """Accumulate along an axis, by a function of the last result and the next entry."""
    forms, axis = (forms.ravel(), 0) if axis is None or not forms.ndim else (forms, axis)
    moved = np.moveaxis(forms, axis, -1)
    lines = (
        accumulate(moved[index], lambda a, b: function([a, b])) for index in np.ndindex(moved.shape[:-1])
    )
    return np.moveaxis(array((form for line in lines for form in line), moved.shape), -1, axis)


_MOVERS = (
    "index", "specialindex", "transpose", "reshape", "promote", "broadcastto", "hstack", "vstack",
    "concatenate", "diagvec", "diagmat", "uppertri", "psdwrap", "nsdwrap", "symmetricwrap",
    "hermitianwrap", "skewsymmetricwrap", "nonnegwrap", "nonposwrap",
)  # fmt: skip

#: Each takes the atom and its arguments, and gives the entries of the result in row-major order.
AFFINE_ATOMS: dict[str, Callable[..., Forms]] = {
    **dict.fromkeys(_MOVERS, _rearranged),
    "addexpression": lambda _, *terms: along(total, stacked(terms), 0),
    "negexpression": lambda _, forms: each(lambda form: times(-1, form), forms),
    "real": lambda _, forms: each(real_part, forms),
    "imag": lambda _, forms: each(imaginary_part, forms),
    "conj": lambda _, forms: each(conjugate, forms),
    "multiply": lambda _, left, right: each(product, left, right),
    "divexpression": lambda _, top, bottom: each(quotient, top, bottom),
    "mulexpression": _matrix_product,
    "sum": lambda atom, forms: along(total, forms, atom.axis),
    "trace": lambda _, forms: along(total, np.diagonal(forms, axis1=-2, axis2=-1), -1),
    "cumsum": lambda atom, forms: running(total, forms, atom.axis),
    "kron": _kronecker,
    "conv": _convolution,
    "convolve": _convolution,
}
