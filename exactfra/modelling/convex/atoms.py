"""CVXPY's nonlinear atoms that linear, second-order and semidefinite cones describe exactly."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import compress, pairwise, repeat
from typing import Any

import numpy as np

from ...errors import InputError
from ...linalg.sparse import primitive
from ...scalars.rational import Rational, Real, fast_entries
from ..affine import Affine, combination, conjugate, imaginary_part, is_real, number, real_part, times, total
from ..dense import read_array
from .epigraphs import Epigraphs
from .linear import Forms, along, array, each, running, stacked

# CVXPY's own limit on the denominator of an exponent. Beyond it a float was hardly meant as a fraction.
LARGEST_WEIGHT = 1024


def _setting(value: Any, name: str) -> Real:
    """A number that an atom holds beside its arguments."""
    if value is None:
        raise InputError(f"{name} is a parameter without a value")
    return read_array(value, name).flat().get(0, 0)


def _exponent(value: Any) -> Rational:
    exponent = _setting(value, "the exponent")
    if (
        not isinstance(exponent, int | Fraction)
        or max(abs(exponent.numerator), exponent.denominator) > LARGEST_WEIGHT
    ):
        raise InputError(f"the exponent {value} is no fraction of integers up to {LARGEST_WEIGHT}")
    return exponent


def _pnorm(cones: Epigraphs, atom: Any, forms: Forms) -> Forms:
    exponent = _exponent(atom.original_p)
    return along(cones.norm if exponent == 2 else lambda line: cones.p_norm(line, exponent), forms, atom.axis)


def _power(cones: Epigraphs, atom: Any, forms: Forms) -> Forms:
    """CVXPY's solvers take a negative base for a power of 2, and with approx=False for any even exponent."""
    exponent, base = _exponent(atom.p.value), atom.args[0]
    is_even = exponent > 0 and exponent % 2 == 0
    # Versions without the option have one class, `power`, which approximates.
    approximates = type(atom).__name__ != "Power"
    everywhere = is_even and (not approximates or int(exponent).bit_count() == 1)
    if exponent > 1 and not (cones.fixed or base.is_nonneg()):
        start = f"in {cones.owner}, as in CVXPY, the power with exponent {exponent}"
        if not base.is_affine() and base.is_convex():
            # CVXPY takes this power for increasing, so that only a bound above the base enters it.
            cones.builder.notice(f"{start} is taken of the positive part of its base")
        elif not everywhere:
            cones.builder.notice(f"{start} is defined only for a base ≥ 0, which becomes a constraint")
    return each(lambda form: cones.power(form, exponent, everywhere), forms)


def _sorted_product(cones: Epigraphs, _: Any, forms: Forms, weights: Forms) -> Forms:
    """Summing by parts, each fall in the sorted weights multiplies a sum of the largest entries."""
    line = list(forms.flat)
    levels = sorted([*map(number, weights.flat), *[0] * (forms.size - weights.size)], reverse=True)
    falls = [(high - low, k) for k, (high, low) in enumerate(pairwise(levels), 1) if high > low]
    terms = [(levels[-1], total(line)), *((fall, cones.sum_largest(line, k)) for fall, k in falls)]
    return array([combination(terms)], ())


def _geometric_mean(cones: Epigraphs, atom: Any, forms: Forms) -> Forms:
    """The weights go with the entries in column-major order. An entry of weight 0 is not constrained."""
    axis = getattr(atom, "axis", None)
    axes = np.arange(forms.ndim) if axis is None else np.atleast_1d(axis)
    # CVXPY drops the weights that are 0. Versions without this mask drop their entries too.
    kept = getattr(atom, "_keep", repeat(True))
    given = read_array(atom.p, "the weights of geo_mean").flat()
    weights, _ = primitive(fast_entries(given))

    def mean(line: list[Affine]) -> Affine:
        entries = list(compress(line, kept))
        if len(entries) != len(atom.p) or len(weights) != len(atom.p):
            raise InputError("geo_mean needs a positive weight for each entry")
        return cones.geometric_mean(entries, [int(weights[k]) for k in range(len(entries))])

    return along(mean, forms, axes[::-1])


def _quadratic_form(cones: Epigraphs, atom: Any, forms: Forms, matrix: Forms) -> Forms:
    """CVXPY has judged the curvature within a tolerance, and we hold the matrix to it exactly."""
    if atom.is_atom_convex() and atom.is_atom_concave() and any(matrix.flat):
        raise InputError("the matrix of quad_form is so small that CVXPY takes it for zero; scale it up")
    if forms.size != len(matrix):
        raise InputError("quad_form is supported for a vector, not for a matrix")
    sign = 1 if atom.is_atom_convex() else -1
    doubled = each(lambda entry, mirror: times(sign, total([entry, conjugate(mirror)])), matrix, matrix.T)
    vector, table = list(forms.flat), each(real_part, doubled)
    if not all(map(is_real, vector)):
        vector = [*map(real_part, vector), *map(imaginary_part, vector)]
        skew = each(imaginary_part, doubled)
        table = np.block([[table, skew.T], [skew, table]])
    bound = cones.quadratic(vector, [[number(entry) for entry in row] for row in table])
    return array([times(Fraction(sign, 2), bound)], ())


def _of_matrix(method: Callable[..., Affine]) -> Callable[..., Forms]:
    """A function whose last argument is a matrix, applied to each matrix of a stack."""

    def evaluate(cones: Epigraphs, _: Any, *arguments: Forms) -> Forms:
        *others, matrices = arguments
        if matrices.ndim < 2:
            raise InputError(f"{cones.atom} takes a matrix, but its argument has shape {matrices.shape}")
        stack = matrices.shape[:-2]
        return array((method(cones, *others, matrices[index]) for index in np.ndindex(stack)), stack)

    return evaluate


#: Each takes the `Epigraphs`, the atom and its arguments.
NONLINEAR_ATOMS: dict[str, Callable[..., Forms]] = {
    "abs": lambda cones, _, forms: each(cones.absolute, forms),
    "max": lambda cones, atom, forms: along(cones.largest, forms, atom.axis),
    "min": lambda cones, atom, forms: along(cones.least, forms, atom.axis),
    "maximum": lambda cones, _, *arguments: along(cones.largest, stacked(arguments), 0),
    "minimum": lambda cones, _, *arguments: along(cones.least, stacked(arguments), 0),
    "sumlargest": lambda cones, atom, forms: along(
        lambda line: cones.sum_largest(line, _setting(atom.k, "k")), forms, getattr(atom, "axis", None)
    ),
    "cummax": lambda cones, atom, forms: running(cones.largest, forms, atom.axis),
    "dotsort": _sorted_product,
    "norm1": lambda cones, atom, forms: along(total, each(cones.absolute, forms), atom.axis),
    "norminf": lambda cones, atom, forms: along(cones.largest_absolute, forms, atom.axis),
    "pnorm": _pnorm,
    "quadoverlin": lambda cones, atom, forms, divisor: along(
        lambda line: cones.squares(line, divisor.item()), forms, getattr(atom, "axis", None)
    ),
    "quadform": _quadratic_form,
    "power": _power,
    "huber": lambda cones, atom, forms: each(
        lambda form: cones.huber(form, _setting(atom.M.value, "M")), forms
    ),
    "geomean": _geometric_mean,
    "lambdamax": _of_matrix(Epigraphs.largest_eigenvalue),
    "lambdasumlargest": lambda cones, atom, matrix: _of_matrix(
        partial(Epigraphs.largest_eigenvalues, count=_setting(atom.k, "k"))
    )(cones, atom, matrix),
    "trinv": _of_matrix(Epigraphs.inverse_trace),
    "sigmamax": _of_matrix(Epigraphs.largest_singular_value),
    "normnuc": _of_matrix(Epigraphs.nuclear_norm),
    "matrixfrac": _of_matrix(Epigraphs.matrix_fraction),
}
