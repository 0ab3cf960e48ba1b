"""Complex numbers with exact parts, for the bases of faces of Hermitian blocks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .rational import Number, Real, brief, fast, plain


@dataclass(frozen=True)
class Complex:
    """`real` + i·`imaginary`, two `Number`s of which the second is not 0. Make one with `from_parts`."""

    real: Number
    imaginary: Number

    def __add__(self, other: Any) -> Any:
        real, imaginary = parts(other)
        return from_parts(self.real + real, self.imaginary + imaginary)

    def __mul__(self, other: Any) -> Any:
        real, imaginary = parts(other)
        return from_parts(
            self.real * real - self.imaginary * imaginary, self.real * imaginary + self.imaginary * real
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imaginary)

    def __str__(self) -> str:
        return complex_text(self.real, self.imaginary)


def from_parts(real: Real | Number, imaginary: Real | Number) -> Complex | Number:
    return Complex(fast(real), fast(imaginary)) if imaginary else fast(real)


def parts(value: Complex | Number) -> tuple[Number, Number]:
    """The real and the imaginary part."""
    return (value.real, value.imaginary) if isinstance(value, Complex) else (value, 0)


def public(real: Real | Number, imaginary: Real | Number) -> Any:
    """A number as a user gets it: a `Real` if it is real, and else a number of SymPy."""
    if not imaginary:
        return plain(real)
    from sympy import I

    from .symbolic import to_sympy

    return to_sympy(real) + I * to_sympy(imaginary)


def complex_text(real: Real | Number, imaginary: Real | Number) -> str:
    """A number for a message.

    >>> complex_text(1, -2), complex_text(0, 1), complex_text(3, 0)
    ('1 - 2i', 'i', '3')
    """
    if not imaginary:
        return brief(real)
    size = brief(abs(imaginary))
    term = "i" if size == "1" else f"{size}i" if size.isdigit() else f"({size})i"
    if real:
        return f"{brief(real)} {'+' if imaginary > 0 else '-'} {term}"
    return term if imaginary > 0 else f"-{term}"
