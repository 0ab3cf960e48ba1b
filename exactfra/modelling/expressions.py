"""Read SymPy expressions and relations as polynomials with exact coefficients."""

from __future__ import annotations

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import sympy
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.polys.rings import PolyElement

from ..errors import InputError
from ..scalars.field import Field
from ..scalars.literals import is_number
from ..scalars.origins import note, recording
from ..scalars.rational import Real, plain
from ..scalars.symbolic import complex_parts, to_sympy
from .mirrors import Mends, are_round_off
from .sources import long_decimal

Monomial: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Monomial, Real]
#: A product of symbols, each with its exponent.
Powers: TypeAlias = tuple[tuple[Any, int], ...]

# Longer expressions are cut short in names and messages.
LONGEST_TEXT = 60
#: Said of a relation that arrives as False. What it was cannot be told any more.
MADE_FALSE = "SymPy has made it False, as it does with Eq(M, 0) and other sides of unlike shape"
NEVER_HOLDS = f"one constraint never holds: {MADE_FALSE}"
_PARTS = (sympy.conjugate, sympy.adjoint, sympy.re, sympy.im)


class Coefficient(NamedTuple):
    real: Real
    imaginary: Real = 0


def expression(value: Any, place: str) -> Any:
    """A scalar as a SymPy expression with no float in it. Floats go before any expansion can round them."""
    if isinstance(value, sympy.Poly | PolyElement):
        value = value.as_expr()
    if isinstance(value, sympy.MatrixBase | sympy.MatrixExpr) and value.shape == (1, 1):
        value = explicit(value, place)[0]
    if isinstance(value, str) and not is_number(value.strip()):
        raise InputError(
            f"{place} is the text {text(value)!r}; pass a SymPy expression, or use sympy.sympify"
        )
    if hasattr(value, "is_dcp"):
        raise InputError(f"{place} is from CVXPY; pass the whole cvxpy.Problem to exactfra.model")
    if type(value).__module__.startswith("picos."):
        raise InputError(f"{place} is from PICOS; write its problem as .dat-s, and use exactfra.read")
    if not isinstance(value, sympy.Basic | sympy.MatrixBase):
        real, imaginary = complex_parts(value, place)
        return to_sympy(real) + sympy.I * to_sympy(imaginary) if imaginary else to_sympy(real)
    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise InputError(f"{place} is {text(value)}, but must be a scalar expression")
    parts = value.atoms(sympy.Rational, sympy.Float, MatrixElement, sympy.Trace)
    for part in parts:
        if part.is_Rational:
            note(part, plain(part))
    if special := {part: _plain_part(part, place) for part in parts if not part.is_Rational}:
        value = value.xreplace(special)
    _require_commuting(value, place)
    return value


def _require_commuting(value: Any, place: str) -> None:
    """Coefficients are collected as if AB were BA, which would prove false things about operators."""
    # A function such as Abs(A) commutes, whatever A does.
    if any(part.is_commutative is False for part in (value, *value.free_symbols)):
        parts = [part for part in sympy.postorder_traversal(value) if part.is_commutative is False]
        raise InputError(
            f"{place} has {text(parts[0])}, which does not commute; symbols stand for real numbers here. "
            "For operators, write their moment matrix with an ordinary symbol for each moment"
        )


def _plain_part(part: Any, place: str) -> Any:
    """A float as a rational, a trace as a sum, and an entry of a MatrixSymbol as a symbol."""
    if isinstance(part, sympy.Float):
        return to_sympy(complex_parts(part, place)[0])
    if isinstance(part, sympy.Trace):
        return expression(explicit(part.arg, place).trace(), place)
    if not (isinstance(part.parent, sympy.MatrixSymbol) and part.i.is_Integer and part.j.is_Integer):
        raise InputError(f"{place} has {text(part)}; use numbers as indices, and the matrix as_explicit()")
    return entry_symbol(part)


def entry_symbol(entry: Any) -> Any:
    """The symbol that stands in for an entry of a MatrixSymbol."""
    return sympy.Symbol(f"{entry.parent}[{entry.i},{entry.j}]")


def explicit(matrix: Any, place: str) -> Any:
    """A SymPy matrix with its entries written out."""
    if isinstance(matrix, sympy.MatrixBase):
        return matrix
    parts = [matrix, *matrix.atoms(sympy.MatrixSymbol)]
    if not all(sympy.sympify(size).is_Integer for part in parts for size in part.shape):
        raise InputError(f"{place} has {text(matrix)}; give each MatrixSymbol a fixed size")
    return matrix.as_explicit().doit()


def is_void(relation: Any) -> bool:
    """Whether SymPy has found a relation true, or it has an infinite bound. As 0 ≥ 0 it would be tight."""
    return relation is sympy.true or (
        isinstance(relation, sympy.Ge | sympy.Le) and (relation.gts is sympy.oo or relation.lts is -sympy.oo)
    )


def slack(relation: Any, place: str, equality: bool) -> Any:
    """The expression that a constraint sets to zero, or keeps nonnegative. A bare one stands for itself."""
    if isinstance(relation, bool):
        raise InputError(f"{place} is {relation}: Python has already compared the sides; use sympy.Eq or Ge")
    if relation is sympy.false:
        return sympy.Integer(-1)
    if not isinstance(relation, sympy.Rel):
        return expression(relation, place)
    if relation.rel_op not in ("==", ">=", "<="):
        raise InputError(f"{place} is {text(relation)}; a constraint must be closed, so use >=, <= or Eq")
    if (relation.rel_op == "==") != equality:
        home = "inequalities" if equality else "equalities"
        raise InputError(f"{place} is {text(relation)}, which belongs among the {home}")
    difference = expression(relation.lhs, place) - expression(relation.rhs, place)
    return -difference if relation.rel_op == "<=" else difference


def warn_of_false(*groups: Iterable[Any], stacklevel: int) -> None:
    """A relation that arrives as False is mostly a slip, and a script may read no more than the status.

    `stacklevel` counts from the caller, as that of `warnings.warn` does.
    """
    if any(item is sympy.false for group in groups for item in group):
        advice = "for a matrix equation write Eq(M, zeros(*M.shape))"
        warnings.warn(f"{NEVER_HOLDS}; {advice}", stacklevel=stacklevel + 1)


def listed(items: Any) -> list[Any]:
    """A collection as a list; a single thing as a list of one. A conjunction counts as its parts."""
    single = isinstance(items, str | sympy.MatrixBase | sympy.MatrixExpr) or not isinstance(items, Iterable)
    groups = (item.args if isinstance(item, sympy.And) else [item] for item in ([items] if single else items))
    return [part for group in groups for part in group]


def flattened(items: Any, place: str) -> Iterator[Any]:
    """As `listed`, with the entries of each matrix, or of an equation between matrices, in its place."""
    for item in listed(items):
        if isinstance(item, sympy.Eq) and _are_matrices_alike(item.lhs, item.rhs):
            sides = zip(explicit(item.lhs, place), explicit(item.rhs, place))
            yield from (sympy.Eq(left, right, evaluate=False) for left, right in sides)
        elif isinstance(item, sympy.MatrixBase | sympy.MatrixExpr):
            yield from explicit(item, place)
        else:
            yield item


def _are_matrices_alike(left: Any, right: Any) -> bool:
    return bool(left.is_Matrix and right.is_Matrix and left.shape == right.shape)


def unknowns(expressions: Iterable[Any], variables: Any = None) -> tuple[Any, ...]:
    """The symbols of these expressions: as `variables` lists them, or else in the order of their names."""
    used = _symbols_of(expressions)
    if variables is None:
        symbols = sorted(used, key=lambda symbol: _natural(str(symbol)))
    else:
        symbols = [
            _plain_part(symbol, "variables") if isinstance(symbol, MatrixElement) else symbol
            for symbol in flattened(variables, "variables")
        ]
    names: set[str] = set()
    for symbol in symbols:
        if not isinstance(symbol, sympy.Symbol | sympy.Indexed):
            raise InputError(f"{text(symbol)} cannot be a variable; use sympy.symbols")
        _require_commuting(symbol, "variables")
        _require_real(symbol)
        if str(symbol) in names:
            raise InputError(f"two variables are named {symbol}; give each its own name")
        names.add(str(symbol))
    if missing := sorted(map(str, used.difference(symbols))):
        raise InputError(f"{missing[0]} is not among the variables; list it, or substitute a number for it")
    return tuple(symbols)


def _symbols_of(expressions: Iterable[Any]) -> set[Any]:
    used = set().union(*(item.free_symbols for item in expressions))
    # An entry such as x[0] is the unknown, and not the x that it is taken from.
    return used - {part.base.label for part in used if isinstance(part, sympy.Indexed)}


def _require_real(symbol: Any) -> None:
    declared = symbol.assumptions0
    if declared.get("real") is False or (declared.get("complex") and not declared.get("real")):
        what = "imaginary" if declared.get("imaginary") else "complex"
        raise InputError(
            f"the symbol {symbol} is declared {what}, but symbols stand for real numbers here; "
            "write a complex unknown as a + I*b"
        )


def declared_signs(symbols: Iterable[Any]) -> tuple[dict[Any, int], tuple[str, ...]]:
    """The symbols that are declared to have a sign, with 1 or −1, and a notice about them.

    SymPy simplifies `x >= 0` to True for such a symbol, so the sign has to become a constraint.
    """
    signs = {}
    for symbol in symbols:
        if symbol.is_nonnegative or symbol.is_nonpositive:
            signs[symbol] = 1 if symbol.is_nonnegative else -1
        for assumption in ("zero", "integer", "rational", *["nonzero"] * (symbol not in signs)):
            if symbol.assumptions0.get(assumption):
                raise InputError(
                    f"the symbol {symbol} is declared {assumption}, which is no convex constraint or leaves "
                    "nothing to vary; declare it real, or with a sign"
                )
    if not signs:
        return {}, ()
    bounds = text(", ".join(f"{symbol} {'≥' if sign > 0 else '≤'} 0" for symbol, sign in signs.items()))
    return signs, (f"the declared signs of symbols are taken as the constraints {bounds}, which allow 0",)


def _natural(name: str) -> list[Any]:
    """A key that puts x2 before x10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", name))]


def polynomial(value: Any, symbols: Sequence[Any], place: str) -> Polynomial:
    """The coefficients of an `expression`, by the exponents of `symbols`."""
    position = {symbol: k for k, symbol in enumerate(symbols)}
    result: Polynomial = {}
    for powers, coefficient in terms(value, place).items():
        if coefficient.imaginary:
            raise InputError(
                f"{place} has a complex coefficient at {text(product_of(powers))}; a polynomial must be real"
            )
        exponents = [0] * len(symbols)
        for symbol, exponent in powers:
            exponents[position[symbol]] = exponent
        result[tuple(exponents)] = coefficient.real
    return result


def without_imaginary_round_off(value: Any, place: str, mends: Mends) -> Any:
    """The real part of an `expression` from floats, if round-off is all that sets the two apart."""
    coefficients = terms(value, place) if value.has(sympy.I) else {}
    imaginary = [number.imaginary for number in coefficients.values() if number.imaginary]
    if not are_round_off(imaginary, (number.real for number in coefficients.values())):
        return value
    mends.add(place, "real")
    return sympy.Add(*(to_sympy(number.real) * product_of(powers) for powers, number in coefficients.items()))


def spelt(coefficients: Mapping[Monomial, Real], symbols: Sequence[Any], field: Field | None = None) -> Any:
    """The inverse of `polynomial`. With `field`, all numbers are written by its generator."""
    return sympy.Add(
        *(to_sympy(value, field) * product_of(zip(symbols, m)) for m, value in coefficients.items())
    )


def product_of(powers: Iterable[tuple[Any, int]]) -> Any:
    return sympy.Mul(*(symbol**exponent for symbol, exponent in powers))


def terms(value: Any, place: str) -> dict[Powers, Coefficient]:
    """The nonzero coefficients of an `expression`, by the symbols of each term with their exponents."""
    summands = value.as_coefficients_dict()
    if all((key.is_Symbol or key == 1) and factor.is_Rational for key, factor in summands.items()):
        # Expanding a sum that is already affine would take most of the time for a large matrix.
        return {
            ((key, 1),) if key.is_Symbol else (): Coefficient(plain(factor))
            for key, factor in summands.items()
            if factor
        }
    constants = defaultdict(list)
    for term in sympy.Add.make_args(_expanded(_with_real_symbols(value))):
        factors = sympy.Mul.make_args(term)
        product = sympy.Mul(*(factor for factor in factors if not factor.is_number))
        constants[product].append(sympy.Mul(*(factor for factor in factors if factor.is_number)))
    found = {}
    for product, parts in constants.items():
        # `expression` has noted the origins. Here what came from floats would pass for typed.
        with recording():
            coefficient = Coefficient(*complex_parts(sympy.Add(*parts), place))
        if any(coefficient):
            found[_powers(product, place)] = coefficient
    return found


def _expanded(value: Any) -> Any:
    """Each `CRootOf` is hidden meanwhile, since SymPy would factor its polynomial at every occurrence."""
    hidden = {root: sympy.Dummy() for root in value.atoms(sympy.CRootOf)}
    return sympy.expand(value.xreplace(hidden)).xreplace({dummy: root for root, dummy in hidden.items()})


def _powers(product: Any, place: str) -> Powers:
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(product) if factor != 1]
    for base, power in powers:
        if not (isinstance(base, sympy.Symbol | sympy.Indexed) and power.is_Integer and power > 0):
            raise InputError(f"{place} has the nonlinear term {text(product)}, which is no polynomial")
    return tuple((base, int(power)) for base, power in powers)


def _with_real_symbols(value: Any) -> Any:
    """Work out conjugates, and real and imaginary parts. SymPy leaves those of an undeclared symbol."""
    if not value.has(*_PARTS):
        return value
    real = {symbol: sympy.Dummy(real=True) for symbol in _symbols_of([value])}
    return value.xreplace(real).xreplace({dummy: symbol for symbol, dummy in real.items()})


def taken_as_real(expressions: Iterable[Any]) -> tuple[str, ...]:
    """A notice if a symbol is conjugated or split, as its author may then have meant it to be complex."""
    parts = [part for value in expressions for part in value.atoms(*_PARTS)]
    if names := sorted(map(str, _symbols_of(parts))):
        return (f"symbols are real, so {names[0]} is its own conjugate; write a complex unknown as a + I*b",)
    return ()


def text(value: Any) -> str:
    """An expression, cut short for a name or a message."""
    try:
        whole = str(_with_decimals(value) if isinstance(value, sympy.Basic) else value)
    except ValueError:  # Python prints no integer of more than 4,300 digits
        return "an expression with very long numbers"
    return whole if len(whole) <= LONGEST_TEXT else whole[: LONGEST_TEXT - 1] + "…"


def _with_decimals(value: Any) -> Any:
    """The long fraction that a float became is written as that float's decimal again."""
    digits = {number: long_decimal(plain(number)) for number in value.atoms(sympy.Rational)}
    decimals = {number: sympy.Float(decimal) for number, decimal in digits.items() if decimal}
    if not decimals:
        return value
    with sympy.evaluate(False):
        return value.xreplace(decimals)
