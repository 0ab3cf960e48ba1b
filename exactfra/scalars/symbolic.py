"""Between SymPy's numbers and ours. A complex number is the pair of its real and imaginary parts."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from ..errors import InputError
from .algebraic import Irrational, positive_root
from .field import GUARD_BITS, MAX_DEGREE, DegreeError, Field, dyadic
from .joining import root_of
from .literals import NumberError, exact, shown
from .notation import Radical, radical_terms
from .rational import Number, Real, divide, fast, magnitude, plain, simplest

# A whole exponent beyond this would only make a number that no certificate can hold.
MOST_EXPONENT = 10_000


class _Complex(NamedTuple):
    real: Number
    imaginary: Number = 0

    def times(self, other: _Complex) -> _Complex:
        return _Complex(
            self.real * other.real - self.imaginary * other.imaginary,
            self.real * other.imaginary + self.imaginary * other.real,
        )

    def norm(self) -> Number:
        return self.real * self.real + self.imaginary * self.imaginary


def complex_parts(value: Any, place: str) -> tuple[Real, Real]:
    """The real and the imaginary part of any number of Python, NumPy or SymPy, exactly.

    >>> complex_parts(0.5 - 2j, "c")
    (Fraction(1, 2), -2)
    """
    if isinstance(value, complex) or getattr(getattr(value, "dtype", None), "kind", "") == "c":
        return exact(value.real, place), exact(value.imag, place)
    if not hasattr(value, "is_commutative"):
        return exact(value, place), 0
    try:
        number = _evaluated(value)
    except (NumberError, DegreeError) as error:
        raise InputError(f"{place}: {error}") from None
    return plain(number.real), plain(number.imaginary)


def real_number(expression: Any) -> Number:
    """A real algebraic number of SymPy. Raises `NumberError` for anything else."""
    number = _evaluated(expression)
    if number.imaginary:
        raise NumberError(f"{shown(str(expression))} is complex, but a real number is needed here")
    return number.real


def _evaluated(expression: Any) -> _Complex:
    import sympy

    if not getattr(expression, "is_number", False):
        raise NumberError(f"{shown(str(expression))} is not a number")
    number = _value(expression)
    if isinstance(number.real, Irrational) and not number.imaginary and expression.has(sympy.I):
        # The imaginary parts that cancelled may have needed a far larger field.
        return _Complex(root_of(fmpq_poly(list(number.real.minimal_polynomial())), number.real.bounds))
    return number


def _value(expression: Any) -> _Complex:
    import sympy

    # Floats are read each time, so that their origin is noted.
    return (_worked_out if expression.has(sympy.Float) else _remembered)(expression)


@lru_cache(maxsize=4096)
def _remembered(expression: Any) -> _Complex:
    return _worked_out(expression)


def _worked_out(expression: Any) -> _Complex:
    """Sums, products and roots are worked out in our own fields, so that a zero in disguise is zero."""
    import sympy

    if expression.is_Rational or expression.is_Float:
        return _Complex(fast(exact(expression, "a coefficient")))
    if expression is sympy.I:
        return _Complex(0, 1)
    if expression.is_Add:
        terms = [_value(term) for term in expression.args]
        return _Complex(sum(term.real for term in terms), sum(term.imaginary for term in terms))
    if expression.is_Mul:
        product = _Complex(1)
        for factor in expression.args:
            product = product.times(_value(factor))
        return product
    if expression.is_Pow and expression.exp.is_Rational:
        return _power(expression)
    if isinstance(expression, sympy.AlgebraicNumber):
        return _value(expression.as_expr())
    if isinstance(expression, sympy.Abs):
        norm = _value(expression.args[0]).norm()
        return _Complex(norm and positive_root(norm, 2))
    return _by_parts(expression)


def _power(expression: Any) -> _Complex:
    base, top, bottom = _value(expression.base), expression.exp.p, expression.exp.q
    if abs(top) > MOST_EXPONENT:
        raise NumberError(
            f"the exponent in {shown(str(expression))} is beyond the limit of {MOST_EXPONENT:,}"
        )
    if top < 0 and not any(base):
        raise NumberError(f"{shown(str(expression))} divides by zero")
    if bottom > 1 and any(base):
        if base.real < 0 and not base.imaginary:
            return _by_parts(expression)
        base = _principal_root(base, bottom) if base.imaginary else _Complex(positive_root(base.real, bottom))
    if top < 0:
        base = _Complex(divide(base.real, base.norm()), divide(-base.imaginary, base.norm()))
    result = _Complex(1)
    for bit in f"{abs(top):b}":
        result = result.times(result).times(base) if bit == "1" else result.times(result)
    return result


def _principal_root(number: _Complex, order: int) -> _Complex:
    """Of a number that is not real, as in Cardano's formula. Its angle φ has Tₙ(cos(φ/n)) = cos φ."""
    size = positive_root(number.norm(), 2)
    radius, whole = positive_root(size, order), divide(number.real, size)
    outer = fmpq_poly(list(whole.minimal_polynomial()) if isinstance(whole, Irrational) else [-whole, 1])
    if outer.degree() * order > MAX_DEGREE:
        raise DegreeError

    def enclosure(bits: int) -> tuple[fmpq, fmpq]:
        # The arccosine needs a ball that keeps clear of ±1.
        precision = bits - min(magnitude(1 - abs(whole)), 0) + GUARD_BITS
        with ctx.workprec(precision):
            ball = whole.ball(precision) if isinstance(whole, Irrational) else arb(whole)
            ball = (ball.acos() / order).cos()
        middle, width = dyadic(ball.mid()), dyadic(ball.rad()) + fmpq(1, 2**bits)
        return middle - width, middle + width

    cosine = root_of(outer(fmpq_poly(fmpz_poly.chebyshev_t(order))), enclosure)
    sine = positive_root(1 - cosine * cosine, 2)
    return _Complex(radius * cosine, radius * sine if number.imaginary > 0 else -radius * sine)


def _by_parts(expression: Any) -> _Complex:
    import sympy

    if expression.is_finite is False or expression is sympy.nan:
        raise NumberError(f"{expression} is not a finite number")
    if isinstance(expression, sympy.CRootOf) and expression.is_real:
        return _Complex(_isolated_root(expression))
    if isinstance(expression, sympy.CRootOf):
        return _complex_root(expression)
    real, imaginary = expression.as_real_imag()
    if expression in sympy.Tuple(real, imaginary).atoms(type(expression)) or real == expression:
        return _Complex(_by_minimal_polynomial(real), _by_minimal_polynomial(imaginary))
    return _Complex(_value(real).real, _value(imaginary).real)


def _isolated_root(root: Any) -> Number:
    """SymPy counts the real roots of the irreducible polynomial from the left."""
    polynomial = _flint_polynomial(root.poly)
    if polynomial.degree() > MAX_DEGREE:
        raise DegreeError

    def enclosure(bits: int) -> tuple[fmpq, fmpq]:
        with ctx.workprec(bits):
            balls = [ball.real for ball, _ in polynomial.complex_roots() if ball.imag == 0]
        ball = sorted(balls, key=lambda ball: dyadic(ball.mid()))[root.index]
        middle, radius = dyadic(ball.mid()), dyadic(ball.rad())
        return middle - radius, middle + radius

    return root_of(polynomial, enclosure)


def _complex_root(root: Any) -> _Complex:
    """Its parts are the x and y with f(x + iy) = 0, so each is a root of a resultant."""
    import sympy

    if root.poly.degree() ** 2 > MAX_DEGREE:
        raise DegreeError
    x, y = sympy.symbols("x y", real=True)
    first, second = root.poly.as_expr(x + sympy.I * y).expand().as_real_imag()
    near = complex(root.eval_approx(17))

    def part(symbol: Any, other: Any, of_ball: Any) -> Number:
        def enclosure(bits: int) -> tuple[fmpq, fmpq]:
            with ctx.workprec(bits):
                balls = [ball for ball, _ in _flint_polynomial(root.poly).complex_roots()]
            ball = of_ball(min(balls, key=lambda ball: abs(complex(ball) - near)))
            middle, radius = dyadic(ball.mid()), dyadic(ball.rad()) + fmpq(1, 2**bits)
            return middle - radius, middle + radius

        resultant = sympy.Poly(sympy.resultant(first, second, other), symbol)
        return simplest(root_of(_flint_polynomial(resultant), enclosure))

    return _Complex(part(x, y, lambda ball: ball.real), part(y, x, lambda ball: ball.imag))


def _by_minimal_polynomial(expression: Any) -> Number:
    """For a real number such as cos(2π/7). Its digits only choose among the roots."""
    import sympy

    if expression.is_Rational:
        return fast(exact(expression, "a coefficient"))
    angles = (angle / sympy.pi for function in expression.atoms(sympy.Function) for angle in function.args)
    if any(angle.is_Rational and sympy.totient(angle.q) > 2 * MAX_DEGREE for angle in angles):
        raise DegreeError
    try:
        polynomial = sympy.minimal_polynomial(expression, polys=True)
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError, ValueError, TypeError):
        known = "is not" if expression.is_algebraic is False else "is not known to be"
        raise NumberError(
            f"{shown(str(expression))} {known} an algebraic number, so no exact proof can use it; "
            "give a fraction beside it"
        ) from None

    def enclosure(bits: int) -> tuple[fmpq, fmpq]:
        near = sympy.Rational(sympy.re(expression.evalf(bits // 3 + 20, maxn=10 * bits + 1000)))
        middle = fmpq(int(near.p), int(near.q))
        radius = (abs(middle) + 1) / 2**bits
        return middle - radius, middle + radius

    return simplest(root_of(_flint_polynomial(polynomial), enclosure))


def _flint_polynomial(polynomial: Any) -> fmpq_poly:
    return fmpq_poly([fmpq(int(value.p), int(value.q)) for value in reversed(polynomial.all_coeffs())])


def to_sympy(number: Any, field: Field | None = None) -> Any:
    """Any exact number, by radicals where it has short ones and else as a `CRootOf`.

    With `field`, it is a polynomial in that field's generator, so that SymPy can cancel between numbers.
    """
    import sympy

    if not isinstance(number, Irrational):
        return sympy.Rational(int(number.numerator), int(number.denominator))
    if field is None:
        if terms := radical_terms(number):
            return _sum_of_radicals(terms)
        field = number.field if radical_terms(number.field.generator) else number.own_field()
        if field is not number.field:
            return _generator(field)
    generator, powers = _generator(field), enumerate(field.coefficients(number))
    total = sympy.Add(*(to_sympy(value) * generator**k for k, value in powers))
    # Powers of a CRootOf have nothing to expand, and SymPy would factor its polynomial anew for each.
    return total if isinstance(generator, sympy.CRootOf) else sympy.expand(total)


@lru_cache(maxsize=256)
def _generator(field: Field) -> Any:
    import sympy

    if terms := radical_terms(field.generator):
        return _sum_of_radicals(terms)
    polynomial = sympy.Poly(field.polynomial[::-1], sympy.Symbol("x"))
    return sympy.CRootOf(polynomial, _roots_below(field))


def _roots_below(field: Field) -> int:
    bits = 64
    while True:
        with ctx.workprec(bits):
            roots = [ball.real for ball, _ in field.modulus.complex_roots() if ball.imag == 0]
        own = field.generator.ball(bits)
        if sum(root.overlaps(own) for root in roots) == 1:
            return sum(root < own for root in roots)
        bits *= 2


def _sum_of_radicals(terms: tuple[Radical, ...]) -> Any:
    import sympy

    def radicand(term: Radical) -> Any:
        return term.radicand if isinstance(term.radicand, int) else _sum_of_radicals(term.radicand)

    return sympy.Add(*(to_sympy(term.factor) * sympy.root(radicand(term), term.order) for term in terms))
