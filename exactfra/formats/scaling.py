"""Make a problem's numbers fit a format that holds only decimals or only doubles, exactly if possible."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..problem import Problem
from ..scalars.literals import decimal_text, from_double, is_decimal
from ..scalars.rational import Rational, Real, brief, divide, fast, magnitude, plain, to_float, to_text

_MODEST = 1000  # a larger multiplier would unbalance the rows, so it is divided by a power of ten if possible
_LONGEST_BITS = 1000  # of a multiplier: every entry of its row grows by as much
_DECIMAL_BITS = 9000  # a longer decimal might be beyond the limit of the readers
_ROUNDED_DIGITS = 40


@dataclass(frozen=True)
class Medium:
    """The numbers that a format can store."""

    name: str
    holds: Callable[[Real], bool]
    nearest: Callable[[Real], Rational]


def _decimal_holds(value: Real) -> bool:
    return (
        isinstance(value, Rational)
        and is_decimal(value)
        and max(value.numerator.bit_length(), value.denominator.bit_length()) < _DECIMAL_BITS
    )


def _nearest_decimal(value: Real) -> Rational:
    if abs(magnitude(value)) > _DECIMAL_BITS:
        raise InputError(f"{brief(value)} is out of this format's range; write a .json file, which is exact")
    unit = Fraction(10) ** (math.floor(magnitude(value) * math.log10(2)) - _ROUNDED_DIGITS)
    return plain(round(value / unit) * unit)


def _double_holds(value: Real) -> bool:
    if type(value) is int and abs(value) <= 2**53:
        return True
    double = to_float(value)
    return isinstance(value, Rational) and math.isfinite(double) and from_double(double) == value


def _nearest_double(value: Real) -> Rational:
    if not (double := to_float(value)) or not math.isfinite(double):
        raise InputError(f"{brief(value)} is out of the range of doubles; write a text format instead")
    return from_double(double)


DECIMALS = Medium(f"{_ROUNDED_DIGITS} digits", _decimal_holds, _nearest_decimal)
DOUBLES = Medium("double precision", _double_holds, _nearest_double)


def decimal(value: Real) -> str:
    """A number that has been made to fit `DECIMALS`."""
    assert isinstance(value, Rational)
    return decimal_text(value)


def quotient(top: Real, bottom: Real) -> Real:
    result: Real = plain(divide(fast(top), fast(bottom)))
    return result


def multiplier(values: Collection[Real], medium: Medium) -> Rational:
    """A positive number that makes all the rational ones fit; 1 if they do, or if there is none."""
    distinct = {id(value): value for value in values if isinstance(value, Rational)}.values()
    if all(map(medium.holds, distinct)):
        return 1
    common = 1
    for value in distinct:
        if (common := math.lcm(common, value.denominator)).bit_length() > _LONGEST_BITS + _DECIMAL_BITS:
            return 1
    odd = common // math.gcd(common, 10 ** common.bit_length())
    if odd.bit_length() > _LONGEST_BITS:
        return 1
    primitive = Fraction(common, math.gcd(*(value.numerator for value in distinct)))
    for factor in (odd if odd < _MODEST else Fraction(odd, 10 ** (len(str(odd)) - 1)), odd, primitive):
        if all(medium.holds(plain(factor * value)) for value in distinct):
            return plain(factor)
    return 1


def times(vector: Any, factor: Rational) -> Any:
    return vector if factor == 1 else {key: plain(factor * value) for key, value in vector.items()}


def fitted(problem: Problem, medium: Medium, warnings: list[str], *, of_x: bool) -> Problem:
    """The problem with the same value, whose A, b and c the medium holds.

    c is multiplied by some t and b divided by it, which divides x by t; then each equation is multiplied by a
    number of its own. A warning is due if that changes the user's unknown: x if `of_x`, and otherwise y.
    """
    t = multiplier(problem.c.values(), medium)
    b = [quotient(value, t) for value in problem.b] if t != 1 else problem.b
    factors = [multiplier([*row.values(), value], medium) for row, value in zip(problem.A, b)]
    if of_x and t != 1:
        warnings.append(f"to keep the objective exact, the file's variables are the problem's divided by {t}")
    if not of_x and (changed := [(k, factor) for k, factor in enumerate(factors, 1) if factor != t]):
        warnings.append(
            f"to keep the data exact, {len(changed):,} of the variables y are rescaled: the problem's "
            f"y{changed[0][0]} is the file's times {plain(Fraction(changed[0][1]) / t)}"
        )
    vectors = [*map(times, problem.A, factors), times(problem.c, t)]
    vectors.append({k: plain(factor * value) for k, (factor, value) in enumerate(zip(factors, b))})
    *A, c, right = rounded(vectors, medium, warnings)
    return problem._with(A=tuple(A), b=tuple(right.values()), c=c)


def rounded(vectors: Sequence[Any], medium: Medium, warnings: list[str]) -> Sequence[Any]:
    """The last resort, for what no scaling has made fit."""
    values: Iterable[Real] = {id(value): value for vector in vectors for value in vector.values()}.values()
    nearest = {id(value): medium.nearest(value) for value in values if not medium.holds(value)}
    if not nearest:
        return vectors
    moved = [value for vector in vectors for value in vector.values() if id(value) in nearest]
    irrational = [value for value in moved if not isinstance(value, Rational)]
    among = ""
    if irrational:
        share = f"{len(irrational):,} of them irrational, " * (len(irrational) < len(moved))
        among = f" ({share}{'such as ' * (len(moved) > 1)}{brief(irrational[0])})"
    warnings.append(
        f"the file is not exact: {len(moved):,} of its numbers{among} had to be rounded to {medium.name}, "
        "which can change the face and the value; a .json file is exact"
    )
    return [{key: nearest.get(id(value), value) for key, value in vector.items()} for vector in vectors]


def _text(value: Real) -> str:
    return to_text(value) if isinstance(value, Rational) else brief(value)


def without_offset(problem: Problem, medium: Medium, warnings: list[str], *, of_x: bool) -> Problem:
    """Move the objective's constant into c, as a multiple of an equation whose right side is not 0."""
    if not problem.offset:
        return problem
    shifts = {k: quotient(problem.sign * problem.offset, value) for k, value in enumerate(problem.b) if value}
    if not shifts:
        warnings.append(f"the objective's constant is left out: add {_text(problem.offset)} to the value")
        return problem._with(offset=0)
    k = min(shifts, key=lambda k: (not medium.holds(shifts[k]), len(problem.A[k])))
    c = dict(problem.c)
    c.update((key, plain(c.get(key, 0) + shifts[k] * value)) for key, value in problem.A[k].items())
    if not of_x:
        warnings.append(
            f"to hold the objective's constant, {_text(shifts[k])} is added to the variable y{k + 1}"
        )
    return problem._with(c={key: value for key, value in c.items() if value}, offset=0)
