"""A good feasible point of a problem whose dual is undecided. A cap on the trace gives that an interior."""

from dataclasses import replace

from ..certificate import Certificate, Chain, Unknowns, divided
from ..cones import Nonnegative, inner
from ..errors import UndecidedError
from ..problem import Labels, Problem
from ..reduction.fra import minimal_face
from ..reduction.restriction import Restriction
from ..scalars.rational import plain_entries
from .core import Core


def capped_optimum(certificate: Certificate, digits: int) -> Unknowns | None:
    """Nearly the best point whose trace is at most 10^digits times that of the certificate's point."""
    assert certificate.point is not None
    problem, trace = certificate.problem.lifted(), plain_entries(certificate.face.identity())
    slack = (len(problem.cones), 0, 0)
    cap = 10**digits * (int(inner(trace, certificate.point.s.entries)) + 1)
    capped = replace(problem, cones=[*problem.cones, Nonnegative(1)], labels=Labels())
    if problem.form == "equality":
        capped = replace(capped, A=[*problem.A, {**trace, slack: 1}], b=[*problem.b, cap])
    else:
        rows = [{**row, slack: -inner(trace, row)} for row in problem.A]
        capped = replace(capped, A=rows, c={**problem.c, slack: cap - inner(trace, problem.c)})
    best = _near_optimum(capped, digits)
    return None if best is None else {key: value for key, value in best.items() if key != slack}


def _near_optimum(problem: Problem, digits: int) -> Unknowns | None:
    if (primal := minimal_face(problem)).point is None:
        return None
    outer = Restriction(Chain(problem, primal.steps), primal.point)
    if (dual := minimal_face(outer.problem.dual())).point is None:
        return None
    core = Core(outer, primal.point, dual)
    try:
        *_, pair = core.pairs(digits)
    except UndecidedError:
        return None
    return divided(core.point(pair))
