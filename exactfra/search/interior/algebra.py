"""The Jordan algebra of each plain cone in doubles, for a batch of blocks of one size.

A batch is built from interior points x and s. It holds their Nesterov–Todd scaling G, for which
G⁻¹x = Gᵀs = λ. Arrays have the blocks along one axis, and any axes before that are carried along.
"""

from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, Any]


class Scalars:
    """Nonnegative coordinates."""

    def __init__(self, x: Array, s: Array) -> None:
        if not (x.min() > 0 and s.min() > 0):
            raise np.linalg.LinAlgError("not interior")
        self.factor, self.lam = np.sqrt(x / s), np.sqrt(x * s)

    def primal(self, v: Array) -> Array:
        """Gv: from the scaled space to that of x."""
        return v * self.factor

    def dual(self, v: Array) -> Array:
        """G⁻ᵀv: from the scaled space to that of s."""
        return v / self.factor

    def scaled(self, s: Array) -> Array:
        """Gᵀs: from the space of s to the scaled one."""
        return s * self.factor

    def product(self, u: Array, v: Array) -> Array:
        return u * v

    def quotient(self, v: Array) -> Array:
        """The u with λ ∘ u = v."""
        return v / self.lam

    def least(self, v: Array) -> Array:
        """For each block, the greatest t with v − tλ in the cone."""
        return v / self.lam


class Matrices(Scalars):
    """PSD blocks, as full matrices. G acts by v ↦ factor · v · factorᵀ, and λ is diagonal."""

    def __init__(self, x: Array, s: Array) -> None:
        left, right = np.linalg.cholesky(x), np.linalg.cholesky(s)
        cross = _t(right) @ left
        squares, vectors = np.linalg.eigh(_t(cross) @ cross)
        if not squares.min() > 0:
            raise np.linalg.LinAlgError("not interior")
        values = np.sqrt(squares)
        root = np.sqrt(values)[:, None, :]
        self.factor = left @ vectors / root
        self.inverse = right @ (cross @ vectors) / root**3  # the factor's inverse, transposed
        self.lam = values[:, :, None] * np.eye(x.shape[-1])
        self._means = (values[:, :, None] + values[:, None, :]) / 2
        self._roots = root * _t(root)

    def primal(self, v: Array) -> Array:
        return _symmetric(self.factor @ v @ _t(self.factor))

    def dual(self, v: Array) -> Array:
        return _symmetric(self.inverse @ v @ _t(self.inverse))

    def scaled(self, s: Array) -> Array:
        return _symmetric(_t(self.factor) @ s @ self.factor)

    def product(self, u: Array, v: Array) -> Array:
        return _symmetric(u @ v)

    def quotient(self, v: Array) -> Array:
        return v / self._means

    def least(self, v: Array) -> Array:
        return np.linalg.eigvalsh(v / self._roots)[..., 0]


class Quadratics(Scalars):
    """Second-order blocks. G = factor · (2 · axis · axisᵀ − J), where axisᵀ J axis = 1."""

    def __init__(self, x: Array, s: Array) -> None:
        x_size, s_size = _size(x), _size(s)
        x, s = x / x_size, s / s_size
        self.point = (x + reflect(s)) / np.sqrt(2 + 2 * _dot(x, s))  # GGᵀ has this axis
        self.axis, self.factor = _root(self.point), np.sqrt(x_size / s_size)
        self.lam = self.scaled(s * s_size)
        self._size = np.sqrt(x_size * s_size)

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


def reflect(v: Array) -> Array:
    """Jv, for J = diag(1, −1 … −1)."""
    result = -v
    result[..., 0] = v[..., 0]
    return result


def _t(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def _symmetric(matrices: Array) -> Array:
    return (matrices + _t(matrices)) / 2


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
