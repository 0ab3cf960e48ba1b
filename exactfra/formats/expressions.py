"""Numbers as people type them into a problem file: "0.25", "sqrt(2)", "(1 + √5)/2", "2^(1/3)"."""

import re
from collections import deque

from ..scalars.algebraic import positive_root
from ..scalars.field import MAX_DEGREE
from ..scalars.literals import NumberError, parse, shown
from ..scalars.rational import Number, Real, divide, fast, is_rational, plain

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z]+|\*\*|\S", re.ASCII)
_ROOTS = {"sqrt": 2, "√": 2, "cbrt": 3, "∛": 3, "∜": 4}
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "×": "*"}
# These bound the nesting, and the size of what a short text can stand for.
_MOST_TOKENS, _MOST_BITS = 200, 100_000


def evaluated(text: str) -> Real:
    """The exact value of an expression in decimals, + − * / ^, brackets and real roots.

    >>> evaluated("sqrt(8) / 2^(1/2) - 0.5")
    Fraction(3, 2)
    """
    tokens = deque(_SPELLINGS.get(token, token) for token in _TOKEN.findall(text))
    try:
        if len(tokens) > _MOST_TOKENS:
            raise NumberError("it is too long")
        value = _sum(tokens)
        if tokens:
            raise NumberError(f"{shown(tokens[0])} is out of place")
    except NumberError as error:
        raise NumberError(f"{shown(text)} is no number such as 1/3 or (1 + sqrt(5))/2: {error}") from None
    result: Real = plain(value)
    return result


def _sum(tokens: deque[str]) -> Number:
    total = _product(tokens)
    while tokens and tokens[0] in ("+", "-"):
        total = total + _product(tokens)  # which takes the sign
    return total


def _product(tokens: deque[str]) -> Number:
    product = _factor(tokens)
    while tokens and tokens[0] in ("*", "/"):
        is_division = tokens.popleft() == "/"
        factor = _factor(tokens)
        product = product * (_inverse(factor) if is_division else factor)
    return product


def _factor(tokens: deque[str]) -> Number:
    if tokens and tokens[0] in ("+", "-"):
        sign = -1 if tokens.popleft() == "-" else 1
        return sign * _factor(tokens)
    base = _atom(tokens)
    if not tokens or tokens[0] != "^":
        return base
    tokens.popleft()
    exponent = plain(_factor(tokens))
    if not is_rational(exponent):
        raise NumberError("an exponent must be rational")
    return _power(base, exponent.numerator, exponent.denominator)


def _atom(tokens: deque[str]) -> Number:
    if not tokens:
        raise NumberError("it ends too soon")
    token = tokens.popleft()
    if token in _ROOTS:
        return _power(_atom(tokens), 1, _ROOTS[token])
    if token != "(":
        return fast(parse(token))
    inner = _sum(tokens)
    if not tokens or tokens.popleft() != ")":
        raise NumberError("a bracket is not closed")
    return inner


def _power(base: Number, top: int, bottom: int) -> Number:
    if bottom > 1 and base < 0:
        raise NumberError("it takes a root of a negative number")
    if bottom > MAX_DEGREE or abs(top) * _bits(base) > _MOST_BITS:
        raise NumberError("an exponent is too large")
    if bottom > 1 and base:
        base = positive_root(base, bottom)
    return (_inverse(base) if top < 0 else base) ** abs(top)


def _bits(number: Number) -> int:
    value = plain(number)
    parts = [value] if is_rational(value) else [*value.coefficients(), *value.field.polynomial]
    return max(int(part.numerator.bit_length() + part.denominator.bit_length()) for part in parts)


def _inverse(number: Number) -> Number:
    if not number:
        raise NumberError("it divides by zero")
    return divide(1, number)
