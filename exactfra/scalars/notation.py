"""Exact numbers as people write them: by radicals where those are short, and else in decimal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from functools import lru_cache
from itertools import product
from typing import Any

from flint import fmpq, fmpq_poly

from ..labels import sup
from .algebraic import Irrational, positive_root
from .joining import without_powers
from .rational import brief, fast, is_rational

# Bounds are shown to this many digits, rounded outwards. The certificates hold them in full.
SHOWN_DIGITS = 12
# An expression by radicals is used up to this many characters, and a polynomial up to this many.
LONGEST_RADICALS, LONGEST_POLYNOMIAL = 40, 60
# A number whose residue has longer coefficients than this is not examined for radicals.
MOST_RADICAL_BITS = 2000

_ROOT_SIGNS = {2: "√", 3: "∛", 4: "∜"}


@dataclass(frozen=True)
class Radical:
    """factor · radicand^(1/order). The radicand is a whole number, or a sum of radicals."""

    factor: Any
    radicand: int | tuple[Radical, ...] = 1
    order: int = 2


def radicals(number: Any, latex: bool = False) -> str | None:
    """An irrational number by radicals, such as "(1 + √5)/2", if that is short."""
    terms = radical_terms(number)
    return None if terms is None else _sum_text(terms, latex)


def radical_terms(number: Any) -> tuple[Radical, ...] | None:
    """Short radicals whose sum is this irrational number."""
    if is_rational(number) or number.residue.numer().height_bits() > MOST_RADICAL_BITS:
        return None
    terms = _terms(fast(number))
    return terms if terms and len(_sum_text(terms, False)) <= LONGEST_RADICALS else None


@lru_cache(maxsize=4096)
def _terms(number: Irrational) -> tuple[Radical, ...] | None:
    """For a rational number plus one root, two cube roots, one nested square root, or plain square roots."""
    polynomial = fmpq_poly(list(number.minimal_polynomial()))
    degree = polynomial.degree()
    mean = -polynomial[degree - 1] / polynomial[degree] / degree
    centred, rest = polynomial(fmpq_poly([mean, 1])) / polynomial[degree], number - mean
    if centred.numer().height_bits() > 8 * LONGEST_RADICALS:
        return None
    sign, start = 1 if rest > 0 else -1, (Radical(mean),) if mean else ()
    if not any(centred.coeffs()[1:-1]):
        return (*start, _rational_root(sign, abs(centred[0]), degree))
    if degree == 3:
        cube_roots = _by_cardano(centred[1], centred[0])
        return (*start, *cube_roots) if cube_roots else None
    if degree != 4:
        return None
    # In a field of two square roots, the roots of the resolvent cubic are the squares of twice the terms.
    p, q, r = centred[2], centred[1], centred[0]
    squares = [root for root, _ in fmpq_poly([-q * q, p * p - 4 * r, 2 * p, 1]).roots()]
    if len(squares) == 3 and min(squares) >= 0:
        return (*start, *_signed([square / 4 for square in sorted(squares, reverse=True) if square], rest))
    inner = None if q else _terms(rest * rest)
    if inner is None:
        return None
    below = math.lcm(*(int(term.factor.q) for term in inner))
    outside = without_powers(math.gcd(*(int((term.factor * below**2).p) for term in inner)), 2)[0]
    scale = fmpq(below, outside)
    whole = tuple(Radical(term.factor * scale**2, term.radicand, term.order) for term in inner)
    return (*start, Radical(sign / scale, whole))


def _by_cardano(p: fmpq, q: fmpq) -> list[Radical]:
    """The real root of x³ + px + q as ∛u + ∛v. Empty unless u and v are rational, as they are in ℚ(∛n)."""
    cubes = [cube for cube, _ in fmpq_poly([-(p**3) / 27, q, 1]).roots()]
    terms = [_rational_root(1 if cube > 0 else -1, abs(cube), 3) for cube in cubes]
    return sorted(terms, key=lambda term: term.radicand)


def _signed(squares: list[fmpq], total: Irrational) -> list[Radical]:
    """The square roots of these numbers, with the signs that give this total."""
    roots = [positive_root(square, 2) for square in squares]
    choices = product((1, -1), repeat=len(roots))
    signs = next(signs for signs in choices if sum(s * root for s, root in zip(signs, roots)) == total)
    return [_rational_root(sign, square, 2) for sign, square in zip(signs, squares)]


def _rational_root(sign: int, radicand: fmpq, order: int) -> Radical:
    outside, inside = without_powers(int(radicand.p * radicand.q ** (order - 1)), order)
    return Radical(fmpq(sign * outside, radicand.q), inside, order)


def _sum_text(terms: Sequence[Radical], latex: bool) -> str:
    below = math.lcm(*(int(term.factor.q) for term in terms))
    if terms[0].factor < 0 < terms[-1].factor and len(terms) == 2:
        terms = terms[::-1]
    pieces = []
    for term in terms:
        size, root = abs((term.factor * below).p), _root_text(term, latex)
        raised = "·" if root and not latex and term.order not in _ROOT_SIGNS else ""
        pieces.append((term.factor < 0, root if root and size == 1 else f"{size}{raised}{root}"))
    top = _joined(pieces, latex)
    if below == 1:
        return top
    if not latex:
        return f"{top}/{below}" if len(terms) == 1 else f"({top})/{below}"
    sign = "-" if len(terms) == 1 and top.startswith("-") else ""
    return rf"{sign}\frac{{{top.removeprefix(sign)}}}{{{below}}}"


def _root_text(term: Radical, latex: bool) -> str:
    if term.radicand == 1:
        return ""
    inner = str(term.radicand) if isinstance(term.radicand, int) else _sum_text(term.radicand, latex)
    if latex:
        return rf"\sqrt{{{inner}}}" if term.order == 2 else rf"\sqrt[{term.order}]{{{inner}}}"
    sign = _ROOT_SIGNS.get(term.order, f"{sup(term.order)}√")
    return sign + (inner if isinstance(term.radicand, int) else f"({inner})")


def _joined(pieces: Sequence[tuple[bool, str]], latex: bool) -> str:
    """A sum of terms, each given by whether it is negative and by its size."""
    minus = "-" if latex else "−"
    text = "".join(f" {minus if negative else '+'} {size}" for negative, size in pieces)
    return text[3:] if text.startswith(" + ") else minus + text[3:]


def polynomial_text(coefficients: Sequence[Any], variable: str = "x", latex: bool = False) -> str:
    """From its rational coefficients, the constant term first.

    >>> polynomial_text([-1, -1, 0, 1])
    'x³ − x − 1'
    """
    pieces = []
    for power, value in reversed(list(enumerate(coefficients))):
        if value:
            exponent = "" if power == 1 else f"^{{{power}}}" if latex else sup(power)
            size = str(abs(fast(value)) * fmpq(1))
            if "/" in size and (latex or power):
                size = r"\frac{{{}}}{{{}}}".format(*size.split("/")) if latex else f"({size})"
            monomial = variable + exponent if power else ""
            pieces.append((value < 0, monomial if monomial and size == "1" else size + monomial))
    return _joined(pieces, latex) if pieces else "0"


def short(number: Irrational) -> str:
    """By radicals, or by its first digits."""
    return radicals(number) or in_decimal(number, ROUND_DOWN, SHOWN_DIGITS - 1) + "…"


def described(number: Any, name: str = "θ", variable: str = "x", shown: int = SHOWN_DIGITS - 1) -> str:
    """An exact number with its digits: "√5 ≈ 2.2360679775", or by a name and its minimal polynomial."""
    if is_rational(number):
        return brief(number)
    digits = in_decimal(number, ROUND_HALF_EVEN, shown).replace("-", "−", number < 0)
    if text := radicals(number):
        return f"{text} ≈ {digits}"
    polynomial = number.minimal_polynomial()
    text = polynomial_text(polynomial, variable)
    if len(text) > LONGEST_POLYNOMIAL:
        return f"{name} ≈ {digits}, an algebraic number of degree {len(polynomial) - 1}"
    real_roots = sum(root.imag == 0 for root, _ in fmpq_poly(list(polynomial)).complex_roots())
    return f"{name} ≈ {digits}, {'the' if real_roots == 1 else 'a'} real root of {text}"


def in_decimal(number: Any, rounding: str, digits: int = SHOWN_DIGITS) -> str:
    """A number in decimal. A bound is to be rounded in the direction that keeps it true."""
    if isinstance(number, Irrational):
        bits = 4 * digits + 16
        while len(texts := {in_decimal(end, rounding, digits) for end in number.bounds(bits)}) > 1:
            bits *= 2
        return texts.pop()
    context = Context(digits, rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.divide(Decimal(int(number.numerator)), Decimal(int(number.denominator))):g}"
