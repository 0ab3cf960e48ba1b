"""Exact sums of squares, and certified lower bounds on polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR
from itertools import islice
from math import isqrt
from typing import Any, Literal

import sympy

from ..certificate import Certificate
from ..cones import inner
from ..problem import Labels, Problem, Source
from ..running.jobs import run
from ..scalars.rational import Rational, plain
from ..scalars.symbolic import to_sympy
from ..tasks.certify import solve
from ..value.diagnosis import in_decimal
from .expressions import Monomial, Polynomial, expression, polynomial, text, unknowns
from .gram import gram_matrix
from .identities import Square, identity, unevaluated_product, unevaluated_sum, written
from .lasserre import relax
from .monomials import MAX_ENTRIES, Term, coefficient_rows, graded, names, of_degree, require_modest

# An identity with more terms, or with longer numbers, is summarised and not printed.
MOST_TERMS_SHOWN = 60
LONGEST_NUMBER_BITS = 200


@dataclass(frozen=True, repr=False)
class SumOfSquares:
    """Whether `polynomial` is a sum of real squares. `certificate` is about its Gram matrices."""

    status: Literal["sum of squares", "not a sum of squares", "undecided"]
    polynomial: Any
    squares: tuple[Square, ...]
    certificate: Certificate

    def identity(self) -> Any:
        """The SymPy equation polynomial = Σ weight · root², or None if there is none to give."""
        if self.status != "sum of squares":
            return None
        return sympy.Eq(self.polynomial, written(self.squares), evaluate=False)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise TypeError("it is undecided whether this is a sum of squares; look at .status")
        return self.status == "sum of squares"

    def __repr__(self) -> str:
        subject, count = text(self.polynomial), len(self.squares)
        if self.status == "undecided":
            return f"it is undecided whether {subject} is a sum of squares: {self.certificate.reason}"
        if self.status == "not a sum of squares":
            return f"{subject} is not a sum of squares: the certificate shows that it has no Gram matrix"
        if _is_short([self.squares]):
            return f"{subject} = {written(self.squares)}"
        return f"{subject} is a sum of {count} square{'s' * (count != 1)}; see .identity()"

    def _repr_latex_(self) -> str | None:
        return _latex(self.identity()) if _is_short([self.squares]) else None


def sum_of_squares(p: Any, *, variables: Any = None, time_limit: float | None = None) -> SumOfSquares:
    """An identity p = Σ dᵢqᵢ² with rational dᵢ > 0, or a checked proof that not even a real one exists.

    The answer is undecided if neither is found. That must happen if p is a sum of squares only with
    irrational coefficients.

    >>> from sympy.abc import x, y
    >>> sum_of_squares(2 * x**2 - 4 * x * y + 2 * y**2).squares
    (Square(weight=2, root=x - y),)
    """
    p = expression(p, "the polynomial")
    symbols = unknowns([p], variables)
    target = polynomial(p, symbols, "the polynomial")
    term = Term({(0,) * len(symbols): 1}, _half_degrees(target, len(symbols)))
    rows = coefficient_rows([term])
    monomials = sorted(rows.keys() | target.keys(), key=graded)
    problem = Problem(
        [term.cone],
        [rows.get(monomial, {}) for monomial in monomials],
        [target.get(monomial, 0) for monomial in monomials],
        source=Source(name=f"Gram matrices of {text(p)}"),
        labels=Labels(names(monomials, symbols), ("the Gram matrix",), (names(term.basis, symbols),)),
    )
    certificate = run(gram_matrix, problem, time_limit=time_limit)
    if (point := certificate.value.point if certificate.value else certificate.point) is None:
        refuted = certificate.status == "infeasible"
        return SumOfSquares("not a sum of squares" if refuted else "undecided", p, (), certificate)
    found = identity(target, [term], point.s.entries, symbols)
    return SumOfSquares("sum of squares", p, found.squares[0], certificate)


def _half_degrees(target: Polynomial, count: int) -> list[Monomial]:
    """The monomials that a square in the polynomial can have, judged by degrees alone.

    The leading parts of real squares cannot cancel. So each root has at most half the highest degree of the
    sum and at least half its lowest, in all variables together and in each one. Every finer argument, such
    as the Newton polytope, is left to facial reduction, which puts it in the certificate.
    """
    least = [(min(column) + 1) // 2 for column in zip(*target)]
    room = [max(column) // 2 - low for column, low in zip(zip(*target), least)]
    basis = []
    if target and min(room, default=0) >= 0:
        totals = range(max((min(map(sum, target)) + 1) // 2, sum(least)), max(map(sum, target)) // 2 + 1)
        above = (monomial for total in totals for monomial in of_degree(total - sum(least), room))
        basis = [tuple(map(sum, zip(least, rest))) for rest in islice(above, isqrt(2 * MAX_ENTRIES) + 1)]
    require_modest(len(basis) * (len(basis) + 1) // 2, "the degree is too high for this many variables")
    # A cone needs a row, and a monomial too many does no harm.
    return basis or [(0,) * count]


@dataclass(frozen=True, repr=False)
class LowerBound:
    """What the relaxation of one order proves about inf `objective`. `certificate` is about that relaxation.

    `bounded`: objective − bound = σ₀ + Σ σᵢ·inequalities[i − 1] + Σ multipliers[j]·equalities[j], where σᵢ
    is the sum of `squares[i]`. `no bound`: no number has such an identity at this order. `empty`: all
    numbers have, so no real point meets the constraints. `undecided`: none of these was proved.
    """

    status: Literal["bounded", "no bound", "empty", "undecided"]
    objective: Any
    inequalities: tuple[Any, ...]
    equalities: tuple[Any, ...]
    order: int
    certificate: Certificate
    bound: Rational | None = None
    squares: tuple[tuple[Square, ...], ...] = ()
    multipliers: tuple[Any, ...] = ()

    def identity(self) -> Any:
        """The SymPy equation that proves the bound, or None if there is no bound."""
        if self.bound is None:
            return None
        factors = (sympy.S.One, *self.inequalities, *self.equalities)
        weights = [*map(written, self.squares), *self.multipliers]
        right = unevaluated_sum([unevaluated_product(*pair) for pair in zip(weights, factors)])
        return sympy.Eq(self.objective - to_sympy(self.bound), right, evaluate=False)

    def __repr__(self) -> str:
        subject, value = text(self.objective), self.certificate.value
        if self.bound is not None:
            where = "on the feasible set" if self.inequalities or self.equalities else "everywhere"
            best = ", the best of that order" if value and value.upper == self.bound else ""
            bound = in_decimal(self.bound, ROUND_FLOOR)
            return f"{subject} ≥ {bound} {where}, by an identity of order {self.order}{best}"
        if self.status == "no bound":
            return f"no identity of order {self.order} bounds {subject} from below"
        if self.status == "empty":
            return f"no real point meets the constraints, by the relaxation of order {self.order}"
        reason = (value and value.reason) or self.certificate.reason
        return f"it is undecided whether an identity of order {self.order} bounds {subject}: {reason}"

    def _repr_latex_(self) -> str | None:
        return _latex(self.identity()) if _is_short(self.squares, self.multipliers) else None


def lower_bound(
    objective: Any,
    *,
    inequalities: Any = (),
    equalities: Any = (),
    order: int | None = None,
    variables: Any = None,
    digits: int = 9,
    time_limit: float | None = None,
) -> LowerBound:
    """A rational lower bound on a polynomial where gᵢ ≥ 0 and hⱼ = 0, with the identity that proves it.

    The arguments are those of `lasserre`. The bound is sought within `digits` digits of the best that this
    order allows; `certificate.value.upper`, where it is proved, limits that best one.

    >>> from sympy.abc import x
    >>> lower_bound(x**2 - 2 * x).identity()
    Eq(x**2 - 2*x + 1, (1 - x)**2)
    """
    relaxation = relax(objective, inequalities, equalities, order, variables)
    problem, terms = relaxation.sos(), relaxation.terms
    certificate = solve(problem, digits=digits, time_limit=time_limit)
    split = sum(term.squared for term in terms[1:])
    constraints = tuple(relaxation.constraints)
    asked = (
        expression(objective, "the objective"),
        constraints[:split],
        constraints[split:],
        relaxation.order,
    )
    value = certificate.value
    point = (value and value.point) or certificate.point
    if value and value.status == "unbounded":
        return LowerBound("empty", *asked, certificate)
    if point is None:
        return LowerBound(
            "no bound" if certificate.status == "infeasible" else "undecided", *asked, certificate
        )

    entries = dict(point.s.entries)
    reached = plain(problem.offset - inner(problem.c, entries))
    bound = reached if value is None or value.lower is None else value.lower
    # The certificate may round its bound down. The difference is a constant square.
    entries[0, 0, 0] = entries.get((0, 0, 0), 0) + reached - bound
    one = (0,) * len(relaxation.symbols)
    target = {**relaxation.objective, one: problem.offset - bound}
    return LowerBound(
        "bounded", *asked, certificate, bound, *identity(target, terms, entries, relaxation.symbols)
    )


def _is_short(squares: Sequence[Sequence[Square]], multipliers: Sequence[Any] = ()) -> bool:
    parts = [*multipliers, *(part for group in squares for w, root in group for part in (to_sympy(w), root))]
    if sum(len(sympy.Add.make_args(part)) for part in parts) > MOST_TERMS_SHOWN:
        return False
    numbers = (number for part in parts for number in part.atoms(sympy.Rational))
    return all((number.p * number.q).bit_length() <= LONGEST_NUMBER_BITS for number in numbers)


def _latex(equation: Any) -> str | None:
    return None if equation is None else f"$\\displaystyle {sympy.latex(equation)}$"
