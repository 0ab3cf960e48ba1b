"""Solve a program exactly: a basis from HiGHS, refined if need be, then exact pivots to the end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...scalars.rational import Number, divide
from .program import Basis, Program, Vertex
from .refinement import accuracy, refined

if TYPE_CHECKING:
    from .highs import Highs

# A vertex that is not optimal is refined to this many bits beyond its errors, and at most this often.
FURTHER_BITS = 100
REFINEMENTS = 8
# After this many pivots that move nothing, Bland's rule takes over. It is slow, but it cannot cycle.
PATIENCE = 30


@dataclass(frozen=True)
class Outcome:
    """Where the simplex method stopped. The vertex is optimal unless it has violations or a `ray`."""

    vertex: Vertex
    ray: Mapping[int, Number] | None = None


def solve(program: Program, highs: Highs | None, start: Basis | None = None) -> Outcome:
    """The exact outcome. Without `highs` no float is used, and the method begins at `start`."""
    if highs is None:
        return pivot(Vertex(program, start or Basis.of_rows(program)))
    return pivot(_refined(Vertex(program, highs.attempt(program).basis), highs))


def pivot(vertex: Vertex) -> Outcome:
    """The primal simplex method. While bounds are violated, the objective is the sum of the violations."""
    stalled = 0
    while True:
        excess = {k: 1 if amount > 0 else -1 for k, amount in vertex.violations.items()}
        rates = vertex.reduced(excess) if excess else vertex.prices
        if not (candidates := vertex.improving(rates)):
            return Outcome(vertex)
        entering = candidates[0] if stalled > PATIENCE else max(candidates, key=lambda k: abs(rates[k]))
        edge: dict[int, Number] = {entering: 1 if rates[entering] < 0 else -1}
        edge |= vertex.response(edge)
        if not (stops := _stops(vertex, edge)):
            return Outcome(vertex, edge)
        length, leaving, raised = min(stops)
        stalled = 0 if length else stalled + 1
        basis = vertex.basis
        above = basis.raised | {leaving} if raised else basis.raised - {leaving}
        vertex = Vertex(vertex.program, Basis((basis.basic | {entering}) - {leaving}, above))


def _stops(vertex: Vertex, edge: Mapping[int, Number]) -> Sequence[tuple[Number, int, bool]]:
    """For each quantity that meets a bound along the edge: how far on, which one, and if it is the upper."""
    stops = []
    for k, speed in edge.items():
        excess = vertex.violations.get(k, 0)
        if excess and (excess > 0) == (speed > 0):
            continue
        raised = (excess or speed) > 0
        if (bound := (vertex.program.upper if raised else vertex.program.lower)[k]) is not None:
            stops.append((divide(bound - vertex.values[k], speed), k, raised))
    return stops


def _refined(vertex: Vertex, highs: Highs) -> Vertex:
    """Go from vertex to vertex by iterative refinement, for as long as that gives new bases."""
    program, seen = vertex.program, {vertex.basis}
    while len(seen) <= REFINEMENTS and (vertex.violations or vertex.improving(vertex.prices)):
        bits = int(accuracy(program, vertex.estimate())) + FURTHER_BITS
        if (basis := refined(program, vertex.estimate(), highs, bits).basis) in seen:
            break
        seen.add(basis)
        vertex = Vertex(program, basis)
    return vertex
