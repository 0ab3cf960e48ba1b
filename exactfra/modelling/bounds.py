"""Certified lower bounds on polynomials."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import sympy

from ..arguments import seconds
from ..certificate import Certificate, Value
from ..cones import inner
from ..errors import InputError
from ..labels import Labels
from ..running.jobs import run, run_job
from ..scalars.notation import described, radicals
from ..scalars.rational import Real, fast, is_rational, plain
from ..scalars.symbolic import to_sympy
from ..tasks.certify import value_job
from ..value.bounds import guess
from .expressions import Polynomial, text
from .gram import gram_matrix, point_of
from .identities import Decomposition, Square, identity, unevaluated_product, unevaluated_sum, within, written
from .lasserre import SLIPS, Relaxation, relax
from .minimisers import minimiser
from .showing import is_short, latex, letters, root_variable, shown_bound, shown_point, with_caveats
from .tidying import simple_decompositions

# A simple number between the bounds is tried as the sharp one only if the relaxation is this small.
LARGEST_SHARPENED_RANK = 40
# A time limit must be positive. With this one, in seconds, a search gives up at once.
LAST_MOMENT = 1e-6


@dataclass(frozen=True, repr=False)
class LowerBound:
    """What the relaxation of one order proves about inf `objective`. `certificate` is about that relaxation.

    `bounded`: objective − bound = σ₀ + Σ σᵢ·inequalities[i − 1] + Σ multipliers[j]·equalities[j], where σᵢ
    is the sum of `squares[i]`. `no bound`: no number has such an identity at this order. `empty`: all
    numbers have, so no real point meets the constraints. `undecided`: none of these was proved.

    `minimiser`, where one is found, is a feasible point at which the objective equals the bound.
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
    minimiser: dict[Any, Real] | None = None
    _digits: int = field(default=9, compare=False)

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
        # A root is written by the same generator as the squares, so that one polynomial verifies it all.
        field = None if radicals(self.bound) else getattr(self.bound, "field", None)
        return sympy.Eq(self.objective - to_sympy(self.bound, field), right, evaluate=False)

    def __repr__(self) -> str:
        notes = [f"note: {notice}" for notice in self.certificate.problem.source.notices if notice in SLIPS]
        return with_caveats("\n".join([self._verdict(), *notes]), self.caveats)

    def _verdict(self) -> str:
        subject, value = text(self.objective), self.certificate.value
        if self.bound is not None:
            where = "on the feasible set" if self.inequalities or self.equalities else "everywhere"
            given = sympy.Tuple(self.objective, *self.inequalities, *self.equalities)
            names, variable = letters(given), root_variable(given)
            bound = shown_bound(self.bound, next(names), variable, self._digits)
            claim = f"{subject} ≥ {bound.text} {where}, by an identity of order {self.order}"
            return claim + self._sharpness(bound.is_rounded, next(names), variable) + bound.afterword
        if self.status == "no bound":
            return f"no identity of order {self.order} bounds {subject} from below"
        if self.status == "empty":
            return f"no real point meets the constraints, by the relaxation of order {self.order}"
        reason = (value and value.reason) or self.certificate.reason
        return f"it is undecided whether an identity of order {self.order} bounds {subject}: {reason}"

    def _sharpness(self, is_rounded: bool, letter: str, variable: str) -> str:
        """What is proved of better bounds. A bound that is shown rounded is not itself the best."""
        value = self.certificate.value or Value("partial")
        if self.minimiser:
            lead = "; before rounding, the bound is met" if is_rounded else ", with equality"
            return f"{lead} at {shown_point(self.minimiser)}"
        if self.bound in (value.upper, value.exact):
            return ", the best of that order" + " before rounding" * is_rounded
        if value.attained is False:
            return f"; such bounds approach {described(value.exact, letter, variable)}, and none reaches it"
        return f"; a better one may exist: {value.reason}" if value.reason else ""

    def _repr_latex_(self) -> str | None:
        return latex(self.identity(), self.caveats) if is_short(self.squares, self.multipliers) else None


def lower_bound(
    objective: Any,
    *,
    inequalities: Any = (),
    equalities: Any = (),
    order: int | None = None,
    variables: Any = None,
    snap: Any = False,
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
    relaxation = relax(objective, inequalities, equalities, order, variables, snap)
    limit = seconds(time_limit)
    deadline = None if limit is None else time.monotonic() + limit
    certificate = run_job(value_job(relaxation.sos(), digits, exact), limit, None)
    if not exact:
        certificate = _in_the_field_of_the_data(certificate, digits, deadline)
    split = sum(term.squared for term in relaxation.terms[1:])
    result = LowerBound(
        "undecided",
        relaxation.function,
        tuple(relaxation.constraints[:split]),
        tuple(relaxation.constraints[split:]),
        relaxation.order,
        certificate,
        _digits=int(digits),
    )
    if certificate.value and certificate.value.status == "unbounded":
        return replace(result, status="empty")
    if certificate.status == "infeasible":
        return replace(result, status="no bound")
    if point_of(certificate) is None:
        return result
    bound, parts = _sharpened(relaxation, certificate, deadline) or _certified(relaxation, certificate, exact)
    point = minimiser(relaxation, certificate, bound)
    landmarks = [*(point or {}).values(), bound]
    found = identity(_less(relaxation, bound), relaxation.terms, parts, relaxation.symbols, landmarks)
    return replace(
        result,
        status="bounded",
        bound=plain(within(fast(bound), found.field)),
        squares=found.squares,
        multipliers=found.multipliers,
        minimiser=point,
    )


def _in_the_field_of_the_data(certificate: Certificate, digits: int, deadline: float | None) -> Certificate:
    """A rounded bound needs no larger field, which the proof of an irrational value brings."""
    value = certificate.value
    if value is None or value.exact is None or is_rational(value.exact):
        return certificate
    rounded = run_job(value_job(certificate.problem, digits, None), _left(deadline), None)
    is_finished = rounded.value and rounded.value.status == "bounded" and not rounded.value.reason
    return rounded if is_finished else certificate


def _left(deadline: float | None) -> float | None:
    return None if deadline is None else max(deadline - time.monotonic(), LAST_MOMENT)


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
    """A simple fraction that is the best bound or may be, with a rational identity if there is one.

    Where the Gram matrices of that bound have an irrational face, as at an irrational minimiser, the search
    for the value misses it or proves it over a number field.
    """
    bound = _simple_bound(certificate)
    if bound is None or certificate.rank > LARGEST_SHARPENED_RANK:
        return None
    target = _less(relaxation, bound)
    found = list(simple_decompositions(target, relaxation.terms, certificate.face))
    if not found:
        problem = certificate.problem
        pinned = replace(
            problem, A=[*problem.A, problem.c], b=[*problem.b, problem.offset - bound], c={}, offset=0,
            labels=Labels(),
        )  # fmt: skip
        point = point_of(run(gram_matrix, pinned, time_limit=_left(deadline), thorough=False))
        found = [] if point is None else [Decomposition.of(point, relaxation.terms)]
    return (bound, min(found, key=Decomposition.cost)) if found else None


def _simple_bound(certificate: Certificate) -> Real | None:
    """A rational bound that is worth an identity other than the certificate's own."""
    value = certificate.value
    if value is None or value.lower is None or value.upper is None:
        return None
    if value.exact is None:
        bound = guess(value.lower, value.upper)
        return bound if bound is not None and bound > value.lower else None
    is_irrational = not all(map(is_rational, (point_of(certificate) or {}).values()))
    return value.exact if value.attained and is_rational(value.exact) and is_irrational else None
