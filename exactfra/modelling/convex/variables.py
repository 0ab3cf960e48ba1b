"""CVXPY variables, with the constraints that their attributes stand for."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...errors import InputError
from ...scalars.literals import exact
from ..affine import Affine, conjugate, constant, difference, entry_of, number, subscript, times, times_i
from ..builder import Builder
from ..dense import Index
from ..sources import long_decimal
from .linear import Forms, array, each
from .trees import Evaluator, is_data, kind


def is_integral(variable: Any) -> bool:
    return any(variable.attributes[name] is not False for name in ("boolean", "integer"))


def declare(variable: Any, name: str, evaluate: Evaluator) -> None:
    """Add a variable. A symmetric or Hermitian matrix has unknowns in its upper triangle only."""
    builder, attributes = evaluate.builder, variable.attributes
    if variable.is_complex():
        _require_no_real_attribute(variable)
    own: dict[Index, Affine] = {}
    forms = array(({} for _ in range(variable.size)), variable.shape)
    for index in np.ndindex(variable.shape):
        if _is_mirrored(variable) and index[-2] > index[-1]:
            forms[index] = conjugate(forms[_mirror(index)])
        elif not attributes["diag"] or index[-2] == index[-1]:
            forms[index] = own[index] = _unknown(variable, name + subscript(index), index, builder)
    evaluate.variables[variable.id] = forms

    if getattr(variable, "sparse_idx", None) is not None:
        pattern = _mask(variable, variable.sparse_idx)
        for index in [index for index in own if not pattern[index]]:
            builder.zero(f"the sparsity of {name}{subscript(index)}", own.pop(index))
    _bound(variable, name, own, evaluate)
    if attributes["PSD"]:
        semidefinite(builder, name, forms)
    if attributes["NSD"]:
        semidefinite(builder, f"−{name}", each(lambda form: times(-1, form), forms))


def _is_mirrored(variable: Any) -> bool:
    return any(variable.attributes[key] for key in ("symmetric", "PSD", "NSD", "hermitian"))


def _mirror(index: Index) -> Index:
    return (*index[:-2], index[-1], index[-2])


def _require_no_real_attribute(variable: Any) -> None:
    """CVXPY accepts some of these on a complex variable, and then drops them."""
    attributes = variable.attributes
    clashes = [key for key in ("symmetric", "nonneg", "nonpos", "pos", "neg", "bounds") if attributes[key]]
    if is_integral(variable):
        clashes.append("integer")
    if attributes["imag"] and _is_mirrored(variable):
        clashes.append("imag")
    if clashes:
        raise InputError(f"the attribute {clashes[0]} does not go with its others; state it as a constraint")


def _unknown(variable: Any, name: str, index: Index, builder: Builder) -> Affine:
    """One entry: a real unknown, or one for each of its parts."""
    if not variable.is_complex() or (_is_mirrored(variable) and index == _mirror(index)):
        return builder.variable(name)
    real = {} if variable.is_imag() else builder.variable(f"Re {name}")
    return real | times_i(builder.variable(f"Im {name}"))


def _bound(variable: Any, name: str, own: dict[Index, Affine], evaluate: Evaluator) -> None:
    """Keep each entry within the tightest of the limits that its sign, its bounds and `boolean` set."""
    attributes, boolean = variable.attributes, _mask(variable, variable.boolean_idx)
    lower, upper = attributes.get("bounds") or (None, None)
    for sign, signed, bound, end in (
        (1, attributes["nonneg"] or attributes["pos"], lower, 0),
        (-1, attributes["nonpos"] or attributes["neg"], upper, 1),
    ):
        limits = read_limits(bound, sign, variable.shape, evaluate)
        for index, form in own.items():
            # A symmetric matrix must respect the bounds of both its triangles.
            mirrors = [index, _mirror(index)] if _is_mirrored(variable) else [index]
            found = [limits[at] for at in mirrors if limits[at] is not None]
            if signed:
                found.append(0)
            if any(boolean[at] for at in mirrors):
                found.append(end)
            if found:
                limit = max(found) if sign > 0 else min(found)
                relation = "≥" if sign > 0 else "≤"
                label = f"the bound {name}{subscript(index)} {relation} {long_decimal(limit) or limit}"
                evaluate.builder.nonnegative(label, times(sign, difference(form, constant(limit))))


def semidefinite(builder: Builder, name: str, forms: Forms) -> None:
    """Keep a matrix positive semidefinite, or each matrix of a stack."""
    for index in np.ndindex(forms.shape[:-2]):
        builder.semidefinite(entry_of(name, index), forms[index], entry_of(f"the matrix of {name}", index))


def _mask(variable: Any, indices: Any) -> Any:
    """The entries that CVXPY's index arrays, one for each axis, pick out."""
    mask = np.zeros(variable.shape or (1,), bool)
    if len(indices):
        mask.flat[np.ravel_multi_index(indices, mask.shape)] = True
    return mask.reshape(variable.shape)


def is_infinite(node: Any) -> bool:
    """Whether this is a dense constant or parameter, perhaps broadcast, with an infinite entry."""
    while kind(node) in ("promote", "broadcastto"):
        node = node.args[0]
    return is_data(node) and isinstance(node.value, np.ndarray | float) and bool(np.isinf(node.value).any())


def read_limits(bound: Any, sign: int, shape: tuple[int, ...], evaluate: Evaluator) -> Any:
    """A lower bound (sign 1) or an upper bound on each entry: a number, or None where there is none."""
    if hasattr(bound, "is_dcp") and not is_infinite(bound):
        numbers = np.vectorize(number, [object])(evaluate(bound))
    else:
        bound = getattr(bound, "value", bound)
        given = np.asarray(bound.toarray() if hasattr(bound, "toarray") else bound)
        numbers = np.empty(given.shape, object)
        for index, value in np.ndenumerate(given):
            numbers[index] = None if value is None or value == -sign * np.inf else exact(value, "a bound")
    return np.broadcast_to(numbers, shape)
