"""The numerics of plain second-order blocks."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .batch import Algebra, Array, Batch, SchurTerm, Spectrum, level
from .integers import integers

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from .complement import Complement


class Quadratics(Algebra):
    """G = factor · (2 · axis · axisᵀ − J), where axisᵀ J axis = 1."""

    def __init__(self, x: Array, s: Array) -> None:
        x_size, s_size = _size(x), _size(s)
        x, s = x / x_size, s / s_size
        self.point = (x + reflect(s)) / np.sqrt(2 + 2 * _dot(x, s))  # GGᵀ has this axis
        self.axis, self.factor = _root(self.point), np.sqrt(x_size / s_size)
        self.lam = self.scaled(s * s_size)
        self._size = np.sqrt(x_size * s_size)
        greatest = self.lam[..., :1] + np.linalg.norm(self.lam[..., 1:], axis=-1, keepdims=True)
        self.smallest = float((self._size**2 / greatest).min())

    def primal(self, v: Array) -> Array:
        return _boost(self.axis, v) * self.factor

    def dual(self, v: Array) -> Array:
        return _boost(reflect(self.axis), v) / self.factor

    def scaled(self, s: Array) -> Array:
        return self.primal(s)

    def product(self, u: Array, v: Array) -> Array:
        result = u[..., :1] * v + v[..., :1] * u
        result[..., :1] = _dot(u, v)
        return result

    def quotient(self, v: Array) -> Array:
        head = _dot(reflect(self.lam), v) / self._size**2
        result = (v - head * self.lam) / self.lam[..., :1]
        result[..., :1] = head
        return result

    def least(self, v: Array) -> Array:
        z = _boost(_root(reflect(self.lam) / self._size), v) / self._size
        return z[..., 0] - np.linalg.norm(z[..., 1:], axis=-1)

    def rounded(self, bits: int) -> Array:
        return integers(self.axis * np.sqrt(self.factor), bits)


class SecondOrderBatch(Batch):
    def algebra(self, x: Array, s: Array) -> Algebra:
        return Quadratics(x, s)

    def act(self, factor: Array, v: Array, adjoint: bool) -> Array:
        return 2 * _dot(v, factor) * factor - _dot(factor, reflect(factor)) * reflect(v)

    def spectrum(self, point: Array) -> Spectrum:
        ray = point / point[0]
        form = 1 - (ray[1:] * ray[1:]).sum()
        top = level(point[0])
        bottom = top + (level(form) if form > 0 else -53)  # or else lost to round-off
        return Spectrum([top, bottom], list(range(self.size)), ray[:, None])

    def schur_term(self, rows: csc_array) -> SchurTerm:
        from scipy import sparse

        count, size = self.shape
        by_block = np.arange(count * size), np.arange(count + 1) * size

        def add(total: Complement, scaling: Quadratics) -> None:
            axes = rows @ sparse.csc_array(((scaling.point * scaling.factor).ravel(), *by_block))
            total.add_square(2**0.5 * axes)
            middle = sparse.diags_array(-reflect(scaling.factor**2 * np.ones(size)).ravel())
            total.add_product(rows @ middle, rows)

        return add

    def schur_entries(self, rows: csc_array) -> float:
        """The axis of a block that many rows meet becomes a border. What is left is diagonal."""
        from .complement import BORDER_ENTRIES

        counts = self.rows_by_block(rows)
        long = counts > BORDER_ENTRIES
        columns = np.diff(rows.indptr).reshape(self.shape)[long].astype(float)
        return float((counts[~long] ** 2).sum() + 2 * rows.shape[0] * long.sum() + (columns**2).sum())


def reflect(v: Array) -> Array:
    """Jv, for J = diag(1, −1 … −1)."""
    result = -v
    result[..., 0] = v[..., 0]
    return result


def _dot(u: Array, v: Array) -> Array:
    return (u * v).sum(axis=-1, keepdims=True)


def _size(v: Array) -> Array:
    head, tail = v[..., :1], np.linalg.norm(v[..., 1:], axis=-1, keepdims=True)
    if not (head > tail).all():
        raise np.linalg.LinAlgError("not interior")
    return np.sqrt((head - tail) * (head + tail))


def _root(v: Array) -> Array:
    """The square root of a vector with vᵀJv = 1."""
    result = v.copy()
    result[..., 0] += 1
    return result / np.sqrt(2 * result[..., :1])


def _boost(axis: Array, v: Array) -> Array:
    return 2 * _dot(axis, v) * axis - reflect(v)
