"""CVXPY variables, with the constraints that their attributes stand for."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...errors import InputError
from ...scalars.literals import exact
from ..affine import Affine, Builder, constant, difference, entry_of, subscript, times
from .linear import Forms, array, each, number
from .trees import Evaluator, is_data, kind


def is_integral(variable: Any) -> bool:
    return any(variable.attributes[name] is not False for name in ("boolean", "integer"))


def declare(variable: Any, name: str, evaluate: Evaluator) -> None:
    """Add a variable. A symmetric matrix has unknowns in its upper triangle only."""
    builder, attributes = evaluate.builder, variable.attributes
    if variable.is_complex():
        raise InputError("it is complex; write it with real variables for its real and imaginary parts")
    symmetric = any(attributes[key] for key in ("symmetric", "PSD", "NSD", "hermitian"))
    own: dict[tuple[int, ...], Affine] = {}
    forms = array(({} for _ in range(variable.size)), variable.shape)
    for index in np.ndindex(variable.shape):
        if symmetric and index[-2] > index[-1]:
            forms[index] = own[(*index[:-2], index[-1], index[-2])]
        elif not attributes["diag"] or index[-2] == index[-1]:
            forms[index] = own[index] = builder.variable(name + subscript(index))
    evaluate.variables[variable.id] = forms

    if getattr(variable, "sparse_idx", None) is not None:
        pattern = _mask(variable, variable.sparse_idx)
        for index in [index for index in own if not pattern[index]]:
            builder.zero(f"the sparsity of {name}{subscript(index)}", own.pop(index))
    boolean = _mask(variable, variable.boolean_idx)
    signs = (attributes["nonneg"] or attributes["pos"], attributes["nonpos"] or attributes["neg"])
    for sign, signed, bound, end in zip((1, -1), signs, attributes.get("bounds") or (None, None), (0, 1)):
        limits = read_limits(bound, sign, variable.shape, evaluate)
        for index, form in own.items():
            # A symmetric matrix must respect the bounds of both its triangles.
            mirrors = [index, (*index[:-2], index[-1], index[-2])] if symmetric else [index]
            found = [limits[at] for at in mirrors if limits[at] is not None]
            found += [0] * bool(signed) + [end] * any(boolean[at] for at in mirrors)
            if found:
                limit = max(found) if sign > 0 else min(found)
                label = f"the bound {name}{subscript(index)} {'≥' if sign > 0 else '≤'} {limit}"
                builder.nonnegative(label, times(sign, difference(form, constant(limit))))
    if attributes["PSD"]:
        semidefinite(builder, name, forms)
    if attributes["NSD"]:
        semidefinite(builder, f"−{name}", each(lambda form: times(-1, form), forms))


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
