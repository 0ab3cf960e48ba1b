"""Evaluate CVXPY expression trees to arrays of affine functions."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..affine import constant
from ..builder import Builder
from ..dense import Array, read_array
from ..mirrors import hermitian_constant
from .atoms import NONLINEAR_ATOMS
from .epigraphs import Epigraphs
from .linear import AFFINE_ATOMS, Forms, apply_matrix, array
from .refusals import CONSTANT_ADVICE, advice


def name_of(node: Any) -> str:
    """The name of a node's class, without the mark of the variant that CVXPY would approximate."""
    return type(node).__name__.removesuffix("Approx")


def kind(node: Any) -> str:
    """The class of a node, in a spelling that is the same in all versions of CVXPY."""
    return name_of(node).lower().replace("_", "")


def is_data(node: Any) -> bool:
    return kind(node) in ("constant", "parameter", "callbackparam")


class _Known(NamedTuple):
    """A node is kept beside its value, so that its `id` is not used again."""

    node: Any
    value: Any


class Evaluator:
    """`variables` holds the functions of each CVXPY variable, by its id."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.variables: dict[int, Forms] = {}
        self._owner = ""
        self._data: dict[int, _Known] = {}
        self._affine: dict[int, _Known] = {}
        self._owned: dict[int, _Known] = {}

    def begin(self, owner: str) -> None:
        """Start on a constraint or the objective. Each has auxiliary variables of its own."""
        self._owner, self._owned = owner, {}

    def __call__(self, root: Any) -> Forms:
        """Evaluate from the leaves up, each shared node once."""
        pending = [root]
        while pending:
            node = pending[-1]
            if self._known(node) is not None:
                pending.pop()
            elif missing := [child for child in self._operands(node) if self._known(child) is None]:
                pending += missing
            else:
                owned = kind(node) in NONLINEAR_ATOMS or any(id(child) in self._owned for child in node.args)
                table = self._owned if owned else self._affine
                table[id(node)] = _Known(node, self._value(node).reshape(node.shape))
        return self._known(root)

    def _known(self, node: Any) -> Forms:
        known = self._affine.get(id(node)) or self._owned.get(id(node))
        return None if known is None else known.value

    def _operands(self, node: Any) -> list[Any]:
        """The children to evaluate first. A constant matrix in a product stays sparse."""
        if kind(node) not in AFFINE_ATOMS and kind(node) not in NONLINEAR_ATOMS:
            return []  # a leaf, or an atom to refuse, whose arguments need not be expressions
        side = _matrix_side(node)
        return list(node.args) if side is None else [node.args[1 - side]]

    def _value(self, node: Any) -> Forms:
        name, arguments = kind(node), [self._known(child) for child in self._operands(node)]
        if name == "variable":
            return self.variables[node.id]
        if is_data(node):
            data = self._read(node)
            indices = np.ndindex(node.shape)
            entries = (constant(data.entries.get(at, 0), data.imaginary.get(at, 0)) for at in indices)
            return array(entries, node.shape)
        if (side := _matrix_side(node)) is not None:
            matrix = self._read(node.args[side])
            if side == 0:
                return apply_matrix(matrix, arguments[0], transposed=False)
            return apply_matrix(matrix, arguments[0].T, transposed=True).T
        if name in AFFINE_ATOMS:
            return AFFINE_ATOMS[name](node, *arguments)
        if name in NONLINEAR_ATOMS:
            cones = Epigraphs(self.builder, self._owner, name_of(node), node.is_constant())
            return NONLINEAR_ATOMS[name](cones, node, *arguments)
        way_out = advice(name) if node.variables() else CONSTANT_ADVICE
        raise InputError(f"the atom {name_of(node)} is not supported: {way_out}")

    def _read(self, leaf: Any) -> Array:
        if id(leaf) not in self._data:
            place = "a constant" if kind(leaf) == "constant" else f"the parameter {leaf.name()}"
            value = leaf.value if getattr(leaf, "sparse_idx", None) is None else leaf.value_sparse
            if value is None:
                raise InputError(f"{place} has no value; set one")
            data = read_array(value, place)
            # CVXPY checks a declared sign only within a tolerance, and then builds curvature on it.
            low, high = min(data.entries.values(), default=0), max(data.entries.values(), default=0)
            if (low < 0 and leaf.is_nonneg()) or (high > 0 and leaf.is_nonpos()):
                raise InputError(f"{place} has an entry against its declared sign; correct the value")
            if data.imaginary and (part := hermitian_constant(data)) is not None:
                data = part
                self.builder.mends.add(f"{place} in {self._owner}", "Hermitian")
            self._data[id(leaf)] = _Known(leaf, data)
        return self._data[id(leaf)].value


def _matrix_side(node: Any) -> int | None:
    """Which factor of a plain matrix product is a constant matrix, if one is."""
    if kind(node) != "mulexpression" or not all(child.ndim in (1, 2) for child in node.args):
        return None
    return next((side for side, child in enumerate(node.args) if is_data(child) and child.ndim == 2), None)
