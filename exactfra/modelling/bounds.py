"""Certified lower bounds on polynomials."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR
from typing import Any, Literal

import sympy

from ..arguments import seconds
from ..certificate import Certificate, Value
from ..cones import inner
from ..errors import InputError
from ..labels import Labels
from ..running.jobs import run
from ..scalars.notation import described, in_decimal
from ..scalars.rational import Real, is_rational, plain
from ..scalars.symbolic import to_sympy
from ..tasks.certify import solve
from ..value.bounds import guess
from .expressions import Polynomial, expression, text
from .gram import gram_matrix, point_of
from .identities import (
    Decomposition,
    Square,
    identity,
    is_short,
    latex,
    unevaluated_product,
    unevaluated_sum,
    with_caveats,
    written,
)
from .lasserre import Relaxation, relax
from .tidying import simple_decompositions

# A simple number between the bounds is tried as the sharp one only if the relaxation is this small.
LARGEST_SHARPENED_RANK = 40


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
    bound: Real | None = None
    squares: tuple[tuple[Square, ...], ...] = ()
    multipliers: tuple[Any, ...] = ()

    @property
    def caveats(self) -> tuple[str, ...]:
        """Warnings that round-off in the coefficients could overturn this result."""
        return self.certificate.caveats

    def identity(self) -> Any:
        """The SymPy equation that proves the bound, or None if there is no bound."""
        if self.bound is None:
            return None
        factors = (sympy.S.One, *self.inequalities, *self.equalities)
        weights = [*map(written, self.squares), *self.multipliers]
        right = unevaluated_sum([unevaluated_product(*pair) for pair in zip(weights, factors)])
        return sympy.Eq(self.objective - to_sympy(self.bound), right, evaluate=False)

    def __repr__(self) -> str:
        return with_caveats(self._verdict(), self.caveats)

    def _verdict(self) -> str:
        subject, value = text(self.objective), self.certificate.value
        if self.bound is not None:
            where = "on the feasible set" if self.inequalities or self.equalities else "everywhere"
            bound = in_decimal(self.bound, ROUND_FLOOR) if is_rational(self.bound) else described(self.bound)
            claim = f"{subject} ≥ {bound} {where}, by an identity of order {self.order}"
            if value and self.bound in (value.upper, value.exact):
                return f"{claim}, the best of that order"
            if value and value.attained is False:
                return f"{claim}; such bounds approach {described(value.exact)}, and none reaches it"
            return claim
        if self.status == "no bound":
            return f"no identity of order {self.order} bounds {subject} from below"
        if self.status == "empty":
            return f"no real point meets the constraints, by the relaxation of order {self.order}"
        reason = (value and value.reason) or self.certificate.reason
        return f"it is undecided whether an identity of order {self.order} bounds {subject}: {reason}"

    def _repr_latex_(self) -> str | None:
        return latex(self.identity(), self.caveats) if is_short(self.squares, self.multipliers) else None


def lower_bound(
    objective: Any,
    *,
    inequalities: Any = (),
    equalities: Any = (),
    order: int | None = None,
    variables: Any = None,
    digits: int = 9,
    exact: bool = False,
    time_limit: float | None = None,
) -> LowerBound:
    """A lower bound on a polynomial where gᵢ ≥ 0 and hⱼ = 0, with the identity that proves it.

    The arguments are those of `lasserre`. The bound is rational, and is sought within `digits` digits of the
    best that this order allows; `certificate.value.upper`, where it is proved, limits that best one. With
    `exact` the best one itself is sought, which may be irrational.

    >>> from sympy.abc import x
    >>> lower_bound(x**2 - 2 * x).identity()
    Eq(x**2 - 2*x + 1, (x - 1)**2)
    """
    if not isinstance(exact, bool):
        raise InputError(f"exact is {exact!r}; it must be True or False")
    relaxation = relax(objective, inequalities, equalities, order, variables)
    limit = seconds(time_limit)
    deadline = None if limit is None else time.monotonic() + limit
    certificate = solve(relaxation.sos(), digits=digits, time_limit=limit)
    split = sum(term.squared for term in relaxation.terms[1:])
    result = LowerBound(
        "undecided",
        expression(objective, "the objective"),
        tuple(relaxation.constraints[:split]),
        tuple(relaxation.constraints[split:]),
        relaxation.order,
        certificate,
    )
    if certificate.value and certificate.value.status == "unbounded":
        return replace(result, status="empty")
    if certificate.status == "infeasible":
        return replace(result, status="no bound")
    if point_of(certificate) is None:
        return result
    bound, parts = _sharpened(relaxation, certificate, deadline) or _certified(relaxation, certificate, exact)
    found = identity(_less(relaxation, bound), relaxation.terms, parts, relaxation.symbols)
    return replace(
        result, status="bounded", bound=bound, squares=found.squares, multipliers=found.multipliers
    )


def _less(relaxation: Relaxation, bound: Real) -> Polynomial:
    """The objective less a bound."""
    one = (0,) * len(relaxation.symbols)
    target = {**relaxation.objective, one: relaxation.objective.get(one, 0) - bound}
    return {monomial: value for monomial, value in target.items() if value}


def _certified(relaxation: Relaxation, certificate: Certificate, exact: bool) -> tuple[Real, Decomposition]:
    """The bound that the certificate proves, by its own point or by a simpler one."""
    problem, value = certificate.problem, certificate.value or Value("partial")
    entries = dict(point_of(certificate) or {})
    reached = plain(problem.offset - inner(problem.c, entries))
    if exact and reached == value.exact:
        bound = reached
    elif value.lower is not None:
        bound = value.lower
    else:
        bound = reached if is_rational(reached) else reached.enclosure()[0]
    # The certificate may round its bound down. The difference is a constant square.
    entries[0, 0, 0] = entries.get((0, 0, 0), 0) + reached - bound
    others = simple_decompositions(_less(relaxation, bound), relaxation.terms, certificate.face)
    return bound, min([Decomposition.of(entries, relaxation.terms), *others], key=Decomposition.cost)


def _sharpened(
    relaxation: Relaxation, certificate: Certificate, deadline: float | None
) -> tuple[Real, Decomposition] | None:
    """A simple fraction above the certified bound, with its identity.

    The search for the value misses one whose Gram matrices have an irrational face, as at an irrational
    minimiser.
    """
    value = certificate.value
    if value is None or value.lower is None or value.upper is None or value.exact is not None:
        return None
    bound = guess(value.lower, value.upper)
    if bound is None or bound <= value.lower or certificate.rank > LARGEST_SHARPENED_RANK:
        return None
    target = _less(relaxation, bound)
    found = list(simple_decompositions(target, relaxation.terms, certificate.face))
    left = None if deadline is None else deadline - time.monotonic()
    if not found and (left is None or left > 0):
        problem = certificate.problem
        pinned = replace(
            problem, A=[*problem.A, problem.c], b=[*problem.b, problem.offset - bound], c={}, offset=0,
            labels=Labels(),
        )  # fmt: skip
        point = point_of(run(gram_matrix, pinned, time_limit=left, thorough=False))
        found = [] if point is None else [Decomposition.of(point, relaxation.terms)]
    return (bound, min(found, key=Decomposition.cost)) if found else None
