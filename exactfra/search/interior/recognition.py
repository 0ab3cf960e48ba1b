"""Recognise a rational subspace from an approximation: by continued fractions, or else by LLL."""

from flint import fmpq_mat, fmpz_mat

from ...scalars.rational import Number, divide, simplest
from .batch import Array
from .integers import nearest

# Where two groups of eigenvalues are g bits apart, the space between them is known to g/2 to g bits.
ACCURACIES = (0.9, 0.7, 0.45)
# A match must be this many times better than chance, in its error or in the lengths of lattice vectors.
EVIDENCE = 4
# LLL takes seconds beyond this dimension.
LATTICE_DIMENSION = 160

Table = list[list[Number]]


def recognise(table: Array, bits: int) -> Table | None:
    """The rational T near table / 2^bits, where the subspace is spanned by the rows of [I | T]."""
    scales = [scale for accuracy in ACCURACIES if (scale := int(bits * accuracy)) > 2]
    for scale in reversed(scales):
        if (exact := _entry_by_entry(table, bits, scale)) is not None:
            return exact
    if sum(table.shape) <= LATTICE_DIMENSION:
        for scale in scales:
            if (exact := _by_lattice(nearest(table, bits - scale), scale)) is not None:
                return exact
    return None


def _entry_by_entry(table: Array, bits: int, scale: int) -> Table | None:
    whole = nearest(table, bits)
    result: Table = whole.tolist()
    for i, j in zip(*(abs(table - (whole << bits)) >> (bits - scale) > 0).nonzero()):
        if (fraction := _convergent(table[i, j], bits, scale)) is None:
            return None
        result[i][j] = fraction
    return result


def _convergent(value: int, bits: int, scale: int) -> Number | None:
    """The first convergent of value / 2^bits within 2^−scale of it, unless that could be chance."""
    top, bottom, (p, p_before), (q, q_before) = value, 1 << bits, (1, 0), (0, 1)
    while bottom:
        quotient, rest = divmod(top, bottom)
        top, bottom = bottom, rest
        p, p_before, q, q_before = quotient * p + p_before, p, quotient * q + q_before, q
        if (EVIDENCE * q) ** 2 >> scale:
            return None
        if abs(value * q - (p << bits)) << scale <= q << bits:
            break
    return divide(p, q)


def _by_lattice(table: Array, scale: int) -> Table | None:
    """The integer vectors orthogonal to the subspace come first in a reduced basis, with a jump after."""
    rank, nullity = table.shape
    size = rank + nullity
    images = [[(i == j) << scale for j in range(rank)] for i in range(rank)] + table.T.tolist()
    lattice = fmpz_mat([[int(i == j) for j in range(size)] + image for i, image in enumerate(images)])
    basis = lattice.lll().tolist()
    lengths = [sum(value * value for value in vector) for vector in basis]
    if max(lengths[:nullity]) * EVIDENCE**2 > min(lengths[nullity:]):
        return None
    left = fmpq_mat([vector[rank:size] for vector in basis[:nullity]])
    try:
        exact = (-left.solve(fmpq_mat([v[:rank] for v in basis[:nullity]]))).transpose().tolist()
    except ZeroDivisionError:
        return None
    return [[simplest(value) for value in row] for row in exact]
