"""Identities and bounds as they are printed, in the terminal and in Jupyter."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_FLOOR
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import sympy

from ..scalars import origins
from ..scalars.notation import SHOWN_DIGITS, described, in_decimal, radicals
from ..scalars.rational import Real, brief, is_rational
from ..scalars.symbolic import real_number, to_sympy
from .identities import Square

# An identity with more terms, or with longer numbers, is summarised and not printed.
MOST_TERMS_SHOWN = 60
LONGEST_NUMBER_BITS = 200
# A root is defined by its polynomial, which takes a line of its own beyond this degree.
HIGHEST_DEGREE_SHOWN = 6
# A bound is printed with more digits than were asked for, so that rounding it down costs none of those.
SPARE_DIGITS = 3


class Named(NamedTuple):
    """An expression with a letter in the place of each `CRootOf`, and the root that each letter is."""

    expression: Any
    roots: dict[Any, Any]

    def definitions(self) -> str:
        """What follows the expression in a sentence."""
        variable = root_variable(self.expression)
        parts = [described(real_number(root), str(letter), variable) for letter, root in self.roots.items()]
        return f", where {', and '.join(parts)}" if parts else ""


def letters(expression: Any) -> Iterator[str]:
    """Names for numbers, of which none is a symbol of the expression."""
    taken = {str(symbol) for symbol in expression.free_symbols}
    names = ("θ" + "′" * primes for primes in count())
    return (name for name in names if name not in taken and name.replace("θ", "theta") not in taken)


def root_variable(expression: Any) -> str:
    """The unknown of a minimal polynomial, which must not be taken for a symbol of the expression."""
    taken = {str(symbol) for symbol in expression.free_symbols}
    return next(name for name in ("x", "t", *("ξ" + "′" * k for k in range(len(taken)))) if name not in taken)


def named(expression: Any) -> Named:
    roots = sorted((root for root in expression.atoms(sympy.CRootOf) if root.is_real), key=str)
    names = dict(zip(roots, map(sympy.Symbol, letters(expression))))
    with sympy.evaluate(False):
        return Named(expression.xreplace(names), {letter: root for root, letter in names.items()})


def is_short(squares: Sequence[Sequence[Square]], multipliers: Sequence[Any] = ()) -> bool:
    """Whether an identity is fit to print."""
    flat = [square for group in squares for square in group]
    parts = [*multipliers, *(square.root for square in flat), *(to_sympy(square.weight) for square in flat)]
    if sum(len(sympy.Add.make_args(part)) for part in parts) > MOST_TERMS_SHOWN:
        return False
    if any(root.poly.degree() > HIGHEST_DEGREE_SHOWN for part in parts for root in part.atoms(sympy.CRootOf)):
        return False
    numbers = (number for part in parts for number in part.atoms(sympy.Rational))
    return all((number.p * number.q).bit_length() <= LONGEST_NUMBER_BITS for number in numbers)


class ShownBound(NamedTuple):
    """A lower bound for a sentence, and what must follow that sentence."""

    text: str
    afterword: str = ""
    is_rounded: bool = False


def shown_bound(bound: Real, letter: str, variable: str, digits: int) -> ShownBound:
    """Exact if that is short, and else rounded down. `letter` stands for a root without short radicals.

    `digits` are those that were asked for.
    """
    shown = max(SHOWN_DIGITS, digits + SPARE_DIGITS)
    if not is_rational(bound):
        words = described(bound, letter, variable, shown - 1)
        return ShownBound(words) if radicals(bound) else ShownBound(letter, f"; here {words}")
    decimal = in_decimal(bound, ROUND_FLOOR, shown)
    if Fraction(decimal) == bound:
        return ShownBound(decimal)
    return ShownBound(brief(bound)) if origins.is_short(bound) else ShownBound(decimal, is_rounded=True)


def shown_point(point: Mapping[Any, Real]) -> str:
    return ", ".join(f"{symbol} = {brief(value)}".replace("= about", "≈") for symbol, value in point.items())


def with_caveats(verdict: str, caveats: Sequence[str]) -> str:
    return "\n".join([verdict, *(f"caveat: {caveat}" for caveat in caveats)])


def latex(equation: Any, caveats: Sequence[str]) -> str | None:
    """For Jupyter, which falls back on the text if there is none. Only the text has the caveats."""
    if equation is None or caveats:
        return None
    equation, roots = named(equation)
    parts = [sympy.latex(equation)]
    for letter, root in roots.items():
        polynomial = sympy.latex(root.poly.as_expr(letter))
        parts.append(rf"{polynomial} = 0,\ {sympy.latex(letter)} \approx {root.evalf(11)}")
    formula = r",\qquad ".join(parts).replace("θ", r"\theta ").replace("′", "'")
    return f"$\\displaystyle {formula}$"
