"""The numerics of semidefinite blocks, which are stored as full matrices."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .batch import Algebra, Array, Batch, SchurTerm, Spectrum, level
from .integers import integers, product
from .lanczos import least_eigenvalue

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from .complement import Complement

# Up to this order, the Schur complement takes all blocks at once, through their Kronecker products.
BATCHED_ORDER = 6
# From this order on, estimating one eigenvalue is quicker than computing all.
LANCZOS_ORDER = 100
# From this order on, a matrix with less than this share of nonzero entries is multiplied as a sparse one.
SPARSE_ORDER, SPARSE_SHARE = 250, 0.03


class Matrices(Algebra):
    """G acts by v ↦ factor · v · factorᵀ, and λ is diagonal."""

    def __init__(self, x: Array, s: Array) -> None:
        left, right = np.linalg.cholesky(x), np.linalg.cholesky(s)
        cross = _t(right) @ left
        squares, vectors = np.linalg.eigh(_t(cross) @ cross)
        if not squares.min() > 0:
            raise np.linalg.LinAlgError("not interior")
        values = np.sqrt(squares)
        root = np.sqrt(values)[:, None, :]
        self.factor = left @ (vectors / root)
        self._values, self._right, self._cross, self._vectors = values, right, cross, vectors
        self.smallest = float(values.min())
        self.lam = values[:, :, None] * np.eye(x.shape[-1])
        self._root = root

    @cached_property
    def inverse(self) -> Array:
        """The factor's inverse, transposed."""
        result: Array = self._right @ (self._cross @ self._vectors) / self._values[:, None, :] ** 1.5
        return result

    def primal(self, v: Array) -> Array:
        return _symmetric(self.factor @ v @ _t(self.factor))

    def dual(self, v: Array) -> Array:
        return _symmetric(self.inverse @ v @ _t(self.inverse))

    def scaled(self, s: Array) -> Array:
        return _symmetric(_t(self.factor) @ _times(s, self.factor))

    def product(self, u: Array, v: Array) -> Array:
        return _symmetric(u @ v)

    def quotient(self, v: Array) -> Array:
        halves = self._values / 2
        return v / (halves[:, :, None] + halves[:, None, :])

    def least(self, v: Array) -> Array:
        return np.linalg.eigvalsh(self._relative(v))[..., 0]

    def nearly_least(self, v: Array) -> Array:
        order = v.shape[-1]
        if order < LANCZOS_ORDER:
            return self.least(v)
        matrices = self._relative(v).reshape(-1, order, order)
        return np.reshape([least_eigenvalue(matrix) for matrix in matrices], v.shape[:-2])

    def rounded(self, bits: int) -> Array:
        return integers(self.factor, bits)

    def metric(self) -> Array:
        """The matrices W with GGᵀv = WvW."""
        return self.factor @ _t(self.factor)

    def _relative(self, v: Array) -> Array:
        """λ^-½ v λ^-½."""
        return v / (self._root * _t(self._root))


class PSDBatch(Batch):
    def block_shape(self) -> tuple[int, ...]:
        return (self.size, self.size)

    def algebra(self, x: Array, s: Array) -> Algebra:
        return Matrices(x, s)

    def act(self, factor: Array, v: Array, adjoint: bool) -> Array:
        result, order = np.zeros_like(v), self.size
        for block, matrix in enumerate(factor):
            touching = np.flatnonzero(v[:, block].any(axis=(1, 2)))
            if not len(touching):
                continue
            part = v[touching, block]
            for _ in ("right", "left"):
                flat = product(part.reshape(-1, order), matrix if adjoint else matrix.T)
                part = _t(flat.reshape(-1, order, order))
            result[touching, block] = part
        return result

    def spectrum(self, point: Array) -> Spectrum:
        """Cholesky's method, always on the largest diagonal entry."""
        size = self.size
        lower, pivots, order = np.zeros_like(point), point.diagonal().copy(), []
        weighted, rest = np.zeros_like(point), list(range(size))
        levels: list[float] = []
        for k in range(size):
            i = rest.pop(int(np.argmax(pivots[rest])))
            order.append(i)
            lower[i, k] = 1
            if not pivots[i] > 0:  # lost to round-off
                levels.append(levels[-1])
                continue
            levels.append(level(pivots[i]))
            column = point[rest, i] - lower[rest, :k] @ weighted[i, :k] if k else point[rest, i]
            weighted[rest, k], lower[rest, k] = column, column / pivots[i]
            pivots[rest] -= column * lower[rest, k]
        return Spectrum(levels, order, lower[order])

    def schur_term(self, rows: csc_array) -> SchurTerm:
        from scipy import sparse

        from .pairing import BlockRows

        count, width = len(self.blocks), self.size**2

        def add_all(total: Complement, scaling: Matrices) -> None:
            metric = scaling.metric()
            kronecker = np.einsum("bik,bjl->bijkl", metric, metric).reshape(count, width, width)
            middle = sparse.bsr_array((kronecker, np.arange(count), np.arange(count + 1))).tocsr()
            total.add_product(rows @ middle, rows)

        def add_each(total: Complement, scaling: Matrices) -> None:
            for block, metric in zip(blocks, scaling.metric()):
                block.add_to(total, metric)

        if self.size <= BATCHED_ORDER:
            return add_all
        blocks = [BlockRows(rows[:, k * width : (k + 1) * width].tocsr(), self.size) for k in range(count)]
        return add_each


def _times(left: Array, right: Array) -> Array:
    """Their product, using the zeros of the first if it is one large matrix, as a dual vector often is."""
    order = left.shape[-1]
    if order < SPARSE_ORDER or left.size > order**2 or np.count_nonzero(left) > SPARSE_SHARE * left.size:
        result: Array = left @ right
        return result
    from scipy.sparse import csr_array

    places = np.flatnonzero(left != 0)
    matrix = csr_array((left.ravel()[places], np.divmod(places, order)), (order, order))
    return np.reshape(matrix @ right[0], left.shape)


def _t(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def _symmetric(matrices: Array) -> Array:
    total: Array = matrices + _t(matrices)
    total *= 0.5
    return total
