"""Solve a program exactly: a basis from HiGHS, refined if need be, then exact pivots to the end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ...linalg.scaled import Scaled
from ...scalars.rational import Number
from .program import Basis, Program
from .refinement import accuracy, refined
from .vertex import Vertex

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
    """The exact outcome, from `start` or else the basis of HiGHS. Without `highs` no float is used."""
    if highs is None:
        return pivot(Vertex.of(program, start or Basis.of_rows(program)))
    return pivot(_refined(Vertex.of(program, start or highs.attempt(program).basis), highs))


def pivot(vertex: Vertex) -> Outcome:
    """The primal simplex method. While bounds are violated, the objective is the sum of the violations."""
    stalled = 0
    while True:
        rates = vertex.reduced(vertex.violations) if vertex.violations else vertex.prices
        if not (candidates := vertex.improving(rates)):
            return Outcome(vertex)
        steepest = max(candidates, key=lambda k: abs(rates.entries[k]))
        entering = min(candidates) if stalled > PATIENCE else steepest
        edge = vertex.edge(entering, 1 if rates.entries[entering] < 0 else -1)
        if (stop := _first_stop(vertex, edge)) is None:
            return Outcome(vertex, edge.divided())
        stalled = 0 if stop.room else stalled + 1
        vertex = vertex.pivoted(entering, edge, stop.quantity, stop.raised)


class _Stop(NamedTuple):
    """A quantity that meets a bound, the upper if `raised`, after a length in proportion to room / speed."""

    quantity: int
    raised: bool
    room: Number
    speed: Number


def _first_stop(vertex: Vertex, edge: Scaled[int]) -> _Stop | None:
    """Of several at once, the one with the least number, as Bland's rule asks."""
    first = None
    for k, speed in sorted(edge.entries.items()):
        violation = vertex.violations.get(k, 0)
        if violation and (violation > 0) == (speed > 0):
            continue
        raised = (violation or speed) > 0
        if (bound := (vertex.program.upper if raised else vertex.program.lower)[k]) is not None:
            stop = _Stop(k, raised, abs(vertex.beyond(k, bound)), abs(speed))
            if first is None or stop.room * first.speed < first.room * stop.speed:
                first = stop
    return first


def _refined(vertex: Vertex, highs: Highs) -> Vertex:
    """Go from vertex to vertex by iterative refinement, for as long as that gives new bases."""
    program, seen = vertex.program, {vertex.basis}
    while len(seen) <= REFINEMENTS and (vertex.violations or vertex.improving(vertex.prices)):
        estimate = vertex.estimate()
        bits = int(accuracy(program, estimate)) + FURTHER_BITS
        if (basis := refined(program, estimate, highs, bits).basis) in seen:
            break
        seen.add(basis)
        vertex = Vertex.of(program, basis)
    return vertex
