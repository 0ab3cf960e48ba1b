"""Data that miss being symmetric, Hermitian or real only by round-off.

Left so, the two triangles of a matrix equation would differ by an equation such as 0 = 1e-17.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from ..scalars.origins import is_short
from ..scalars.rational import Real, is_rational
from ..wording.names import series
from .affine import (
    Affine,
    absolute,
    combination,
    conjugate,
    difference,
    is_real,
    real_part,
    sizes,
    variable_of,
)
from .dense import Array

# A product of a few matrices in floats misses being Hermitian by less than this part of its size.
ROUND_OFF = Fraction(1, 10**13)
HALF = Fraction(1, 2)
_MOST_PLACES = 3


@dataclass
class Mends:
    """The places that were mended, by what each has been made: "symmetric", "Hermitian" or "real"."""

    places: dict[str, dict[str, None]] = field(default_factory=dict)

    def add(self, place: str, shape: str) -> None:
        self.places.setdefault(shape, {})[place] = None

    def notices(self) -> Iterator[str]:
        """One for each shape, since a model in floats can need the same mend in every constraint."""
        for shape, places in self.places.items():
            names = series(list(places), _MOST_PLACES)
            if len(places) == 1:
                yield f"{names} is {shape} only up to round-off; its {shape} part is taken"
            else:
                yield f"{names} are {shape} only up to round-off; the {shape} part of each is taken"


def _is_round_off(excess: Real, size: Real) -> bool:
    """A simple number was meant, however large the others are."""
    return absolute(excess) <= ROUND_OFF * size and is_rational(excess) and not is_short(excess)


def hermitian_constant(data: Array) -> Array | None:
    """The Hermitian part of a matrix, if round-off is all that sets the two apart."""
    if len(data.shape) != 2 or data.shape[0] != data.shape[1]:
        return None
    if not _are_round_off([excess for _, excess in data.asymmetries()], data):
        return None
    part = Array(data.shape)
    for i, j in sorted({at for index, _, _ in data.items() for at in (index, index[::-1])}):
        real = data.entries.get((i, j), 0) + data.entries.get((j, i), 0)
        imaginary = data.imaginary.get((i, j), 0) - data.imaginary.get((j, i), 0)
        part.put((i, j), HALF * real, HALF * imaginary)
    return part


def real_constant(data: Array) -> Array | None:
    """The real part of an array, if round-off is all that sets the two apart."""
    return Array(data.shape, data.entries) if _are_round_off(list(data.imaginary.values()), data) else None


def _are_round_off(excesses: list[Real], data: Array) -> bool:
    return are_round_off(excesses, chain(data.entries.values(), data.imaginary.values()))


def are_round_off(excesses: list[Real], beside: Iterable[Real]) -> bool:
    """Whether there are any, and all are round-off beside the largest of these numbers."""
    if not excesses:
        return False
    size = max(map(absolute, beside), default=0)
    return all(_is_round_off(excess, size) for excess in excesses)


def hermitian_equations(forms: Any) -> Any | None:
    """The Hermitian part of a square array of functions, if round-off is all that sets the two apart."""
    if forms.ndim != 2 or forms.shape[0] != forms.shape[1] or forms.size < 2:
        return None
    pairs = [(form, conjugate(mirror)) for form, mirror in zip(forms.flat, forms.T.flat)]
    if not _differ_by_round_off(pairs):
        return None
    means = [combination([(HALF, form), (HALF, mirror)]) for form, mirror in pairs]
    return np.array(means, object).reshape(forms.shape)


def real_equation(form: Affine) -> Affine | None:
    """The real part of a function, if round-off is all that sets the two apart."""
    if is_real(form) or not _differ_by_round_off([(form, real_part(form))]):
        return None
    return real_part(form)


def _differ_by_round_off(pairs: list[tuple[Affine, Affine]]) -> bool:
    """Each coefficient is judged beside the others of its variable, since units may differ."""
    unequal = [(one, other) for one, other in pairs if one != other]
    largest = sizes(one for one, _ in pairs) if unequal else {}
    return bool(unequal) and all(
        _is_round_off(excess, largest[variable_of(key)])
        for one, other in unequal
        for key, excess in difference(one, other).items()
    )
