"""Linear programs: HiGHS proposes, and exact repair or an exact simplex method decides."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...certificate import Unknowns
from ...cones import Face
from ...linalg.scaled import Scaled
from ...problem import Problem
from ..findings import Exposure, Finding, Interior
from ..reasons import Rule
from .program import Program
from .simplex import solve
from .support import Support, highs_for
from .translation import Optimum, Translation
from .vertex import Vertex

__all__ = ["Optimum", "Ray", "is_linear", "linear_findings", "linear_optimum"]


@dataclass(frozen=True)
class Ray:
    """A direction with τ = 0 along which the objective improves, for `Chain.directions`."""

    direction: Unknowns


def is_linear(problem: Problem, face: Face | None = None) -> bool:
    """Whether the problem, on this face, is a linear program. A PSD block with only diagonal data is one."""
    lifted = problem.lifted()
    if any(cone.is_second_order for cone in lifted.cones):
        return False
    if face is not None and any(part.relations for part in face):
        return False
    return all(i == j for row in (lifted.c, *lifted.A) for _, i, j in row)


def linear_findings(problem: Problem, face: Face | None = None) -> Iterator[Finding]:
    """One strict step, or at most one step of maximal support (Theorem 4.3) and then an interior point."""
    translation = Translation.of(problem, face)
    split = Support(translation.system).split()
    if split.exposing is not None:
        reason = Rule.FARKAS if split.point is None else Rule.ALWAYS_TIGHT
        yield Exposure(translation.step(split.exposing), reason)
    if split.point is not None:
        yield Interior(translation.point(split.point))


def linear_optimum(problem: Problem) -> Optimum | Ray:
    """The exact optimum of a linear program that is known to be feasible, or a ray if it is unbounded."""
    translation = Translation.of(problem)
    system = translation.system
    program, start = Program.of(system), None
    if highs := highs_for(system, program):
        estimate = highs.optimum(program)
        # Without an optimum HiGHS may stop anywhere, far too many exact pivots from a ray.
        if estimate is None and (direction := Support(system.dual()).contradiction()):
            return Ray(translation.point(direction, tau=0))
        start = (estimate or highs.dead_end(program)).basis
    outcome = solve(program, highs, start)
    if outcome.vertex.violations:
        raise ValueError("an infeasible linear program has no optimum")
    if outcome.ray is not None:
        return Ray(translation.point([outcome.ray.get(j, 0) for j in range(len(system.c))], tau=0))
    return translation.optimum(*_quantities(outcome.vertex))


def _quantities(vertex: Vertex) -> tuple[Scaled[int], Scaled[int]]:
    """As the symmetric form and its dual have them: rows count from their right sides, and prices rotate."""
    program, n = vertex.program, len(vertex.program.columns)
    size = len(program.lower)
    slacks = {k: slack for k in range(size) if (slack := vertex.beyond(k, program.lower[k] or 0))}
    prices = {(k - n) % size: price for k, price in vertex.prices.entries.items()}
    return Scaled(slacks, vertex.values.denominator), Scaled(prices, vertex.prices.denominator)
