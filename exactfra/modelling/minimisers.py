"""Find a point at which a polynomial meets its lower bound."""

from __future__ import annotations

from math import prod
from typing import Any

from ..certificate import Certificate
from ..scalars.rational import Number, Real, divide, fast, plain
from .expressions import Polynomial
from .lasserre import Relaxation


def minimiser(relaxation: Relaxation, certificate: Certificate, bound: Real) -> dict[Any, Real] | None:
    """The first moments of the dual point, if they are feasible and the objective is `bound` there.

    They are, as a rule, if the relaxation is tight and the minimiser unique. Several minimisers are averaged.
    """
    value = certificate.value
    if value is None or value.dual is None or value.dual.y is None or value.exact != bound:
        return None
    # The rows begin with the monomials of degree 1, and y holds the moments with the sign reversed.
    y, tau = value.dual.y, fast(value.dual.tau)
    point = [divide(-fast(y.get(row, 0)), tau) for row in range(len(relaxation.symbols))]
    if _at(relaxation.objective, point) != fast(bound):
        return None
    for term in relaxation.terms:
        slack = _at(term.factor, point)
        if slack < 0 or (slack > 0 and not term.squared):
            return None
    return dict(zip(relaxation.symbols, map(plain, point)))


def _at(polynomial: Polynomial, point: list[Number]) -> Number:
    return sum(
        fast(coefficient) * prod(x**exponent for x, exponent in zip(point, monomial) if exponent)
        for monomial, coefficient in polynomial.items()
    )
