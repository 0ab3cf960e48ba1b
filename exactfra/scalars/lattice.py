"""Integer relations among real numbers, by lattice reduction. What comes out is a proposal."""

import math
from collections.abc import Sequence

from flint import arb, arb_poly, fmpq_poly, fmpz_mat

from .field import GUARD_BITS, Field

# A relation is believed if one as short would be there by chance once in 2 to this power.
EVIDENCE_BITS = 12


def relation(numbers: Sequence[int], bits: int) -> list[int] | None:
    """Small integer weights that all but cancel these numbers, unless they could do so by chance."""
    count = len(numbers)
    lattice = fmpz_mat([[int(i == j) for j in range(count)] + [number] for i, number in enumerate(numbers)])
    shortest = [int(entry) for entry in lattice.lll(delta=0.75).tolist()[0]]
    # A ball of radius r holds about its volume, over 2^bits, of vectors of such a lattice.
    radius_bits = math.log2(sum(entry * entry for entry in shortest)) / 2
    unit_ball_bits = (count / 2 * math.log(math.pi) - math.lgamma(count / 2 + 1)) / math.log(2)
    chance_bits = count * radius_bits + max(unit_ball_bits, 0) - bits
    return shortest[:-1] if chance_bits < -EVIDENCE_BITS - bits / 50 else None


def member_relation(field: Field, value: arb, bits: int) -> list[int] | None:
    """Weights that cancel value · f′(θ), 1, θ, θ² …, for a value with so many correct binary places.

    So the value is sought as g(θ) / f′(θ), in which g has far shorter coefficients than the value itself.
    """
    theta = field.generator.ball(bits + GUARD_BITS)
    slope = arb_poly(field.modulus.derivative().coeffs())(theta)
    terms = [value * slope, *(theta**k for k in range(field.degree))]
    # The error of the value is magnified by f′(θ), and is all that limits the scale.
    magnified = whole(slope, 0).bit_length()
    weights = relation([whole(term, bits - magnified) for term in terms], bits)
    return weights if weights and weights[0] else None


def member(field: Field, weights: Sequence[int]) -> fmpq_poly:
    """The value that `member_relation` has found, as a polynomial in θ."""
    return fmpq_poly(list(weights[1:])) * field.inverse_slope % field.modulus / -weights[0]


def whole(value: arb, exponent: int) -> int:
    """About value · 2^exponent."""
    mantissa, scale = map(int, value.mid().man_exp())
    shift = scale + exponent
    return mantissa << shift if shift >= 0 else mantissa >> -shift
