"""The optimal value, between a feasible point and a dual point on the minimal face (Theorem 3.6)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..certificate import Certificate, Chain, Infeasibility, Point, Step, Unknowns, Value
from ..errors import UndecidedError
from ..lifting.hermitian import RealForm
from ..problem import Problem
from ..reduction.exchange import Exchange
from ..reduction.fra import facial_reduction, minimal_face
from ..reduction.restriction import Restriction
from ..search.finders import greatest
from ..search.lp import Ray, is_linear, linear_optimum
from .bounds import bounds
from .linear import vertex_value

SEPARATES = "a hyperplane separates the affine set from the cone"


def optimal_value(
    problem: Problem, digits: int = 9, exact: bool | None = False
) -> Iterator[Step | Certificate]:
    """The steps to the minimal face, then certificates that say ever more about the value."""
    if exchange := Exchange.of(problem):
        yield from exchange.back(optimal_value(exchange.problem, digits, exact))
        return
    if real := RealForm.of(problem):
        yield from real.run(optimal_value, digits=digits, exact=exact)
        return
    for item in facial_reduction(problem):
        if isinstance(item, Step):
            yield item
    certificate = item
    assert isinstance(certificate, Certificate)
    if certificate.status == "infeasible":
        yield from _classified(replace(certificate, value=Value("infeasible")))
    elif certificate.point is None:
        yield replace(certificate, value=Value("partial", reason=certificate.reason))
        if value := _dual_bound(certificate, digits):
            yield replace(certificate, value=value)
    else:
        for value in _values(certificate, certificate.point, digits, exact):
            yield replace(certificate, value=value)


def _classified(certificate: Certificate) -> Iterator[Certificate]:
    """Add whether the infeasibility is strong or weak, if that can be proved."""
    problem, strong = certificate.problem, Infeasibility("strong")
    if len(certificate.steps) == 1:
        yield replace(certificate, infeasibility=strong)
        return
    yield certificate
    try:
        found = greatest(problem)
    except UndecidedError:
        return
    chain = Chain(problem)
    if (step := chain.propose(found.unknowns, SEPARATES)).strict:
        yield replace(certificate, steps=(step,), infeasibility=strong)
    else:
        directions = chain.directions(found.directions, chain.face)
        yield replace(certificate, infeasibility=Infeasibility("weak", directions))


def _dual_bound(certificate: Certificate, digits: int) -> Value | None:
    """For a problem that is undecided. A dual point bounds the value on any face of the chain."""
    from .capped import capped_optimum

    chain = Chain(certificate.problem, certificate.steps)
    outer = Restriction(chain)
    dual = minimal_face(outer.problem.dual())
    if dual.point is None or (best := capped_optimum(dual, digits)) is None:
        return None
    value = bounds(chain, None, chain.dual_point(outer.dual_point(best)), digits)
    return replace(value, reason=certificate.reason)


def _values(certificate: Certificate, point: Point, digits: int, exact: bool | None) -> Iterator[Value]:
    """For a problem with this point in the relative interior of the certificate's face."""
    chain = Chain(certificate.problem, certificate.steps)
    yield (best := bounds(chain, point, None, digits))
    if is_linear(chain.problem):
        yield _linear(chain, None, digits)
        return
    # A linear program does not wait for the interior-point method to load.
    from .capped import capped_optimum
    from .core import Core, direction
    from .exact import constant_dual
    from .narrowing import Narrowing, Wanted

    outer = Restriction(chain, point)
    if (constant := constant_dual(outer.problem)) is not None:
        yield bounds(chain, point, chain.dual_point(outer.dual_point(constant)), digits)
    elif is_linear(outer.problem):
        yield _linear(chain, outer, digits)
    elif core := Core.direct(outer, point, digits):
        yield from Narrowing(chain, core, best, Wanted(digits, exact)).values()
    elif (dual := minimal_face(outer.problem.dual())).status == "infeasible":
        yield _unbounded(chain, [outer.point(direction(step), 0) for step in dual.steps])
    elif dual.status == "partial":
        if (better := capped_optimum(certificate, digits)) is not None:
            best = bounds(chain, chain.point(better), None, digits)
        yield replace(best, reason=f"the dual of the reduced problem is undecided: {dual.reason}")
    else:
        yield from Narrowing(chain, Core(outer, point, dual), best, Wanted(digits, exact)).values()


def _linear(chain: Chain, outer: Restriction | None, digits: int) -> Value:
    """For a linear program, or a problem whose restriction is one."""
    result = linear_optimum(outer.problem if outer else chain.problem)
    if isinstance(result, Ray):
        return _unbounded(chain, [outer.point(result.direction, 0) if outer else result.direction])
    return vertex_value(chain, outer, result, digits)


def _unbounded(chain: Chain, directions: list[Unknowns]) -> Value:
    return Value("unbounded", directions=chain.directions([(d, 0) for d in directions], chain.face))
