"""Find a root among those of a polynomial, and the least field that holds two others."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import count, islice
from typing import Any

from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from .field import GUARD_BITS, DegreeError, Field, sign_variations
from .lattice import member, member_relation

#: Gives rational bounds on a number, which close in on it as the argument grows.
Enclosure = Callable[[int], tuple[fmpq, fmpq]]

# Joining factors a polynomial whose degree is the product of the two. Beyond this it takes minutes.
MOST_JOINT_DEGREE = 512
# Above this product, one field is first sought within the other: if so many primes allow it, and with the
# precision doubled so many times.
CHEAP_JOINT_DEGREE, TESTED_PRIMES, EMBEDDING_ROUNDS = 36, 16, 5
# Square factors of a radicand are sought among the primes of so many bits.
SMOOTH_BITS = 15


def root_of(polynomial: Any, enclosure: Enclosure) -> Any:
    """The real root of a FLINT polynomial that these bounds enclose, ready for computation."""
    factor, low, high = _isolated(polynomial, enclosure)
    if factor.degree() == 1:
        return fmpq(-factor[0], factor[1])
    if factor.degree() == 2:
        constant, linear, leading = factor.coeffs()
        is_greater_root = (factor(low) < 0) == (leading > 0)
        half_width = square_root(int(linear**2 - 4 * leading * constant)) / abs(2 * leading)
        return fmpq(-linear, 2 * leading) + (half_width if is_greater_root else -half_width)
    return Field.at(factor.coeffs(), low, high).generator


def square_root(whole: int) -> Any:
    """Of a positive integer, as a multiple of the root of a squarefree one where that is cheap to find."""
    outside, inside = without_powers(whole, 2)
    below = math.isqrt(inside)
    return outside if inside == 1 else outside * Field.at([-inside, 0, 1], below, below + 1).generator


def without_powers(whole: int, exponent: int) -> tuple[int, int]:
    """(a, b) with whole = a^exponent · b, where b is small."""
    outside = 1
    for base, power in fmpz(whole).factor_smooth(SMOOTH_BITS, proved=0):
        root = base.root(exponent)
        outside *= int(root**power if root**exponent == base else base ** (power // exponent))
    return outside, whole // outside**exponent


def _isolated(polynomial: Any, enclosure: Enclosure) -> tuple[fmpz_poly, fmpq, fmpq]:
    """The irreducible factor that has the root, and bounds within which it has no other."""
    factors = [factor for factor, _ in fmpq_poly(polynomial).numer().factor()[1]]
    bits = 32
    while factors:
        low, high = enclosure(bits)
        counts = [sign_variations(f, low, high) + (f(low) == 0) + (f(high) == 0) for f in factors]
        factors = [factor for factor, roots in zip(factors, counts) if roots]
        if sum(counts) == 1:
            return factors[0], low, high
        bits *= 2
    raise ValueError("the polynomial has no root within the bounds")


def join(first: Field, second: Field) -> Field:
    """The least field that holds both. It is one of them, if that will do."""
    if first is second or second in first.subfields:
        return first
    if first in second.subfields:
        return second
    return _compositum(*sorted((first, second), key=_preference))


def embed(subfield: Field, field: Field) -> bool:
    """Record one field as a subfield of another, if it is one."""
    whole = join(subfield, field)
    if whole.degree > field.degree:
        return False
    if whole is not field:
        field.adopt(whole, _in_powers_of(whole, whole.subfields[field]))
    return True


def _preference(field: Field) -> tuple[Any, ...]:
    """The larger field first; of two equal ones, that with the simpler generator."""
    return -field.degree, max(map(abs, field.polynomial)), field.polynomial, field.interval


@lru_cache(maxsize=256)
def _compositum(first: Field, second: Field) -> Field:
    if first.degree * second.degree > CHEAP_JOINT_DEGREE and (image := _found_in(first, second)) is not None:
        first.adopt(second, image)
        return first
    return _by_primitive_element(first, second)


def _found_in(field: Field, subfield: Field) -> fmpq_poly | None:
    """The generator of what may be a subfield, proposed by lattice reduction and then verified."""
    if field.degree % subfield.degree or not _may_hold_root(field, subfield):
        return None
    data_bits = max(map(abs, field.polynomial + subfield.polynomial)).bit_length()
    for bits in (field.degree * (data_bits + GUARD_BITS) << k for k in range(EMBEDDING_ROUNDS)):
        with ctx.workprec(bits + GUARD_BITS):
            weights = member_relation(field, subfield.generator.ball(bits + GUARD_BITS), bits)
        if weights:
            image = member(field, weights)
            low, high = subfield.interval
            is_root = field.substituted(subfield.modulus, image).is_zero()
            if is_root and low < field.element(image.coeffs()) < high:
                return image
    return None


def _may_hold_root(field: Field, other: Field) -> bool:
    """If so, then modulo a large prime the other's polynomial has a root whenever the field's has one."""
    primes = (p for p in count(2**40 + 1, 2) if fmpz(p).is_prime())
    telling = (p for p in primes if nmod_poly(list(field.polynomial), p).roots())  # one in `degree` at least
    return all(nmod_poly(list(other.polynomial), p).roots() for p in islice(telling, TESTED_PRIMES))


def _by_primitive_element(first: Field, second: Field) -> Field:
    """It is γ = θ + kφ, where θ and φ generate the two."""
    if first.degree * second.degree > MOST_JOINT_DEGREE:
        raise DegreeError
    for k in count(1):
        polynomial, numerator = _sum_of_roots(first, second, k)
        if polynomial.gcd(polynomial.derivative()).degree() == 0:
            break

    def enclosure(bits: int) -> tuple[fmpq, fmpq]:
        theta, phi = first.generator.bounds(bits), second.generator.bounds(bits)
        return theta[0] + k * phi[0], theta[1] + k * phi[1]

    factor, low, high = _isolated(polynomial, enclosure)
    whole = Field.at(factor.coeffs(), low, high)
    phi = numerator * whole.inverse(polynomial.derivative() % whole.modulus) % whole.modulus
    theta = fmpq_poly([0, 1]) - k * phi
    if whole.degree == first.degree:
        first.adopt(second, first.substituted(phi, _in_powers_of(whole, theta)))
        return first
    whole.adopt(first, theta)
    whole.adopt(second, phi)
    return whole


def _sum_of_roots(first: Field, second: Field, k: int) -> tuple[fmpq_poly, fmpq_poly]:
    """R, whose roots are the γ = θ + kφ for all conjugates θ and φ, and g with φ = g(γ) / R′(γ)."""
    degree = first.degree * second.degree
    thetas, phis = power_sums(first, degree + 1), power_sums(second, degree + 2)
    factorials = [math.factorial(n) for n in range(degree + 1)]
    series = fmpq_poly([total / factorial for total, factorial in zip(thetas, factorials)])

    def traces(weighted: list[fmpq]) -> list[fmpq]:
        """Σ weight · γⁿ for each n, by the binomial theorem, from Σ weight · φⁿ."""
        product = series * fmpq_poly([weighted[n] * k**n / factorials[n] for n in range(degree + 1)])
        return [product[n] * factorials[n] for n in range(degree + 1)]

    sums, descending = traces(phis), [fmpq(1)]
    for n in range(1, degree + 1):  # Newton's identities
        descending.append(-sum(sums[n - i] * descending[i] for i in range(n)) / n)
    product = fmpq_poly(descending) * fmpq_poly(traces(phis[1:]))
    return fmpq_poly(descending[::-1]), fmpq_poly([product[n] for n in reversed(range(degree))])


def power_sums(field: Field, length: int) -> list[fmpq]:
    """The sums of the powers 0, 1, 2 … of all conjugates of the generator, by Newton's identities."""
    degree = field.degree
    descending = [fmpq(value, field.polynomial[-1]) for value in reversed(field.polynomial)]
    sums = [fmpq(degree)]
    for n in range(1, length):
        earlier = sum((descending[i] * sums[n - i] for i in range(1, min(n, degree + 1))), fmpq(0))
        sums.append(-earlier - (n * descending[n] if n <= degree else 0))
    return sums


def _in_powers_of(field: Field, primitive: fmpq_poly) -> fmpq_poly:
    """The generator of a field, as a polynomial in another member that generates it."""
    powers = [fmpq_poly([1])]
    while len(powers) < field.degree:
        powers.append(powers[-1] * primitive % field.modulus)
    matrix = fmpq_mat([[power[i] for power in powers] for i in range(field.degree)])
    return fmpq_poly(matrix.solve(fmpq_mat([[int(i == 1)] for i in range(field.degree)])).entries())
