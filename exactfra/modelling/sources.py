"""What a problem records of the way that its numbers were read, and snapping where that is asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_DOWN
from fractions import Fraction
from typing import TypeVar

from ..cones import Free
from ..formats.snapping import noticed, snapped
from ..problem import Problem, Source
from ..scalars.notation import in_decimal
from ..scalars.origins import DOUBLE_DIGITS, Origins, is_short
from ..scalars.rational import Real

Key = TypeVar("Key")

_NUMBERS = "Python values; each binary float as the short fraction or decimal that rounds to it"


def as_read(problem: Problem, name: str, origins: Origins, snap: object) -> Problem:
    """The problem with its `origins`: snapped, or else with a notice of what looks like round-off."""
    problem = problem._with(source=replace(problem.source, name=name, numbers=_NUMBERS, origins=origins))
    return snapped(problem, snap) if _is_wanted(snap) else noticed(problem)


def coefficients_as_read(
    polynomials: Sequence[Mapping[Key, Real]], origins: Origins, snap: object
) -> tuple[list[dict[Key, Real]], Source]:
    """The polynomials, snapped if that is asked for, and the source of a problem that is built from them.

    They are snapped before that problem is built, so that its identities are about the moved coefficients.
    """
    values = [value for polynomial in polynomials for value in polynomial.values()]
    source = Source(numbers=_NUMBERS, origins=replace(origins, of_polynomials=True))
    if _is_wanted(snap):
        holder = snapped(Problem([Free(1)], [{}] * len(values), values)._with(source=source), snap)
        values, source = list(holder.b), holder.source
    moved = iter(values)
    return [{key: new for key in polynomial if (new := next(moved))} for polynomial in polynomials], source


def with_source(problem: Problem, source: Source, name: str) -> Problem:
    """For a problem that is built from `coefficients_as_read`."""
    problem = problem._with(source=replace(source, name=name))
    return problem if source.snap else noticed(problem)


def long_decimal(number: Real) -> str | None:
    """The digits of the float that a long fraction stands for, which read better in a name."""
    if not isinstance(number, Fraction) or number.denominator == 1 or is_short(number):
        return None
    decimal = in_decimal(number, ROUND_DOWN, DOUBLE_DIGITS + 1)
    return decimal if Fraction(decimal) == number else None


def _is_wanted(snap: object) -> bool:
    return snap is not False and snap is not None
