"""Data that miss being symmetric, Hermitian or real only by round-off.

Left so, the two triangles of a matrix equation would differ by an equation such as 0 = 1e-17.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...scalars.origins import is_short
from ...scalars.rational import Real, is_rational
from ..affine import Affine, absolute, combination, difference, is_real, real_part, sizes, variable_of
from ..dense import Array
from .linear import Forms, adjoint, each

# A product of a few matrices in floats misses being Hermitian by less than this part of its size.
ROUND_OFF = Fraction(1, 10**13)
HALF = Fraction(1, 2)


def _is_round_off(excess: Real, size: Real) -> bool:
    """A simple number was meant, however large the others are."""
    return absolute(excess) <= ROUND_OFF * size and is_rational(excess) and not is_short(excess)


def hermitian_constant(data: Array) -> Array | None:
    """The Hermitian part of a complex matrix, if round-off is all that sets the two apart."""
    if not data.imaginary or len(data.shape) != 2 or data.shape[0] != data.shape[1]:
        return None
    size = max(map(absolute, [*data.entries.values(), *data.imaginary.values()]))
    excesses = [excess for _, excess in data.asymmetries()]
    if not excesses or not all(_is_round_off(excess, size) for excess in excesses):
        return None
    part = Array(data.shape)
    for i, j in np.ndindex(data.shape):
        real = data.entries.get((i, j), 0) + data.entries.get((j, i), 0)
        imaginary = data.imaginary.get((i, j), 0) - data.imaginary.get((j, i), 0)
        part.put((i, j), HALF * real, HALF * imaginary)
    return part


def hermitian_equations(forms: Forms) -> Forms | None:
    """The Hermitian part of a square array of functions, if round-off is all that sets the two apart."""
    if forms.ndim != 2 or forms.shape[0] != forms.shape[1] or forms.size < 2:
        return None
    mirrored = adjoint(forms)
    if not _differ_by_round_off(forms, mirrored):
        return None
    return each(lambda form, mirror: combination([(HALF, form), (HALF, mirror)]), forms, mirrored)


def real_equation(form: Affine) -> Affine | None:
    """The real part of a function, if round-off is all that sets the two apart."""
    if is_real(form) or not _differ_by_round_off(np.array([form]), np.array([real_part(form)])):
        return None
    return real_part(form)


def _differ_by_round_off(first: Forms, second: Forms) -> bool:
    """Each coefficient is judged beside the others of its variable, since units may differ."""
    unequal = [(one, other) for one, other in zip(first.flat, second.flat) if one != other]
    largest = sizes(first.flat) if unequal else {}
    return bool(unequal) and all(
        _is_round_off(excess, largest[variable_of(key)])
        for one, other in unequal
        for key, excess in difference(one, other).items()
    )
