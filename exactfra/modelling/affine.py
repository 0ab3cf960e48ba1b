"""Affine functions of a model's real variables. Their values may be complex."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ..errors import InputError
from ..linalg.sparse import add_multiple
from ..scalars.rational import Real

#: Nonzero coefficients by the number of the variable, and the constant term under `CONSTANT`. The imaginary
#: part of each stands under the `twin` of its key, so sums and real multiples need not know of it.
Affine: TypeAlias = dict[int, Real]
CONSTANT = -1


def twin(key: int) -> int:
    """The key of the other part of the same coefficient. Those of imaginary parts lie below `CONSTANT`."""
    return -3 - key


IMAGINARY_CONSTANT = twin(CONSTANT)


def variable_of(key: int) -> int:
    """The variable, or `CONSTANT`, to which either part of a coefficient belongs."""
    return max(key, twin(key))


def constant(real: Real, imaginary: Real = 0) -> Affine:
    form = {CONSTANT: real} if real else {}
    if imaginary:
        form[IMAGINARY_CONSTANT] = imaginary
    return form


def is_constant(form: Affine) -> bool:
    return len(form) == (CONSTANT in form) + (IMAGINARY_CONSTANT in form)


def is_real(form: Affine) -> bool:
    return min(form, default=CONSTANT) >= CONSTANT


def real_part(form: Affine) -> Affine:
    return form if is_real(form) else {key: value for key, value in form.items() if key >= CONSTANT}


def imaginary_part(form: Affine) -> Affine:
    return {twin(key): value for key, value in form.items() if key < CONSTANT}


def conjugate(form: Affine) -> Affine:
    if is_real(form):
        return form
    return {key: value if key >= CONSTANT else -value for key, value in form.items()}


def times_i(form: Affine) -> Affine:
    return {twin(key): value if key >= CONSTANT else -value for key, value in form.items()}


def real_coordinates(forms: Iterable[Affine]) -> list[Affine]:
    """A real vector of the same Euclidean length: the real parts, then the imaginary parts that are not 0."""
    entries = list(forms)
    return [*map(real_part, entries), *filter(None, map(imaginary_part, entries))]


def combination(terms: Iterable[tuple[Real, Affine]]) -> Affine:
    result: Affine = {}
    for weight, form in terms:
        add_multiple(result, weight, form)
    return result


def total(forms: Iterable[Affine]) -> Affine:
    return combination((1, form) for form in forms)


def difference(first: Affine, second: Affine) -> Affine:
    return combination([(1, first), (-1, second)])


def times(weight: Real, form: Affine) -> Affine:
    return combination([(weight, form)])


def product(first: Affine, second: Affine) -> Affine:
    """The product of two functions, of which one is constant."""
    factor, form = (first, second) if is_constant(first) else (second, first)
    if not is_constant(factor):
        raise InputError("a variable stands where only a constant can")
    result = times(factor[CONSTANT], form) if CONSTANT in factor else {}
    if IMAGINARY_CONSTANT in factor:
        add_multiple(result, factor[IMAGINARY_CONSTANT], times_i(form))
    return result


def number(form: Affine) -> Real:
    """The value of a real constant."""
    if not is_constant(form):
        raise InputError("a variable stands where only a constant can")
    if IMAGINARY_CONSTANT in form:
        raise InputError("a complex number stands where only a real one can")
    return form.get(CONSTANT, 0)


def absolute(value: Real) -> Real:
    """`abs`, whose type mypy loses on a union."""
    return -value if value < 0 else value


def sizes(forms: Iterable[Affine]) -> dict[int, Real]:
    """The largest part of any coefficient of each variable, and of any constant term."""
    largest: dict[int, Real] = {}
    for form in forms:
        for key, value in form.items():
            largest[variable_of(key)] = max(absolute(value), largest.get(variable_of(key), 0))
    return largest


def subscript(index: Sequence[int]) -> str:
    """The position in an array as Python writes it, and nothing for a scalar."""
    return f"[{','.join(map(str, index))}]" if index else ""


def entry_of(name: str, index: Sequence[int]) -> str:
    return f"entry {subscript(index)} of {name}" if index else name
