"""The exact value, and whether it is attained.

Where both sides have an interior point, both optima are attained. The optimal pairs are then the feasible
set of a problem with the same data, and facial reduction finds a point of it, over whatever field it needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..certificate import Chain, Point, Value
from ..cones import Coordinate, Entries, Free, all_coordinates, halved
from ..errors import UndecidedError
from ..linalg.scaled import Scaled
from ..linalg.sparse import dot, transposed
from ..problem import Problem
from ..scalars.rational import Number, fast_entries, plain_entries
from ..search.finders import findings
from ..search.findings import Interior
from ..search.optimum.approach import Pair
from ..search.reasons import worded
from .bounds import bounds
from .core import Core


def exact_values(chain: Chain, core: Core, near: Point, digits: int, stages: int | None) -> Iterator[Value]:
    """The exact value, then its attainment, or an `UndecidedError`. `near` is a good feasible point."""
    pair = optimal_pair(core.problem, stages)
    dual = chain.dual_point(core.dual_point(pair))
    if not core.directions:
        yield bounds(chain, chain.point(core.point(pair)), dual, digits)
        return
    # The pair's other point lies only in the dual of the dual's minimal face, and need not be feasible.
    proposals = [*((direction, 0) for direction in core.directions), (core.limit_point(pair), 1)]
    approach = tuple(chain.directions(proposals, chain.face))
    value = replace(bounds(chain, near, dual, digits), exact=chain.value(dual), approach=approach)
    yield value
    optimal = chain.beyond(dual)
    for finding in findings(chain.problem, optimal.face, stages=stages):
        if isinstance(finding, Interior):
            yield bounds(chain, chain.point(finding.unknowns), dual, digits)
            return
        step = optimal.propose(finding.unknowns, "", finding.cuts)
        optimal.steps.append(replace(step, reason=worded(finding.reason, step.y)))
    yield replace(value, attained=False, steps=tuple(optimal.steps))


def optimal_pair(problem: Problem, stages: int | None) -> Pair:
    """For a problem over self-dual cones, with c interior, whose equality form has an interior point."""
    if not any(problem.b):
        return Pair(Scaled({}), {}, 0, 0)
    *_, last = findings(_pairs(problem), stages=stages)
    if not isinstance(last, Interior):
        raise UndecidedError("the search found no optimal pair")
    blocks, unknowns = len(problem.cones), fast_entries(last.unknowns)
    x = {key: value for key, value in unknowns.items() if key[0] < blocks}
    y = {i: value for (block, i, _), value in unknowns.items() if block == 2 * blocks}
    objective = dot(y, dict(enumerate(problem.data.b)))
    return Pair(Scaled(x), y, objective, objective)


def _pairs(problem: Problem) -> Problem:
    """The (x, s, y) with Ax = b, s + Aᵀy = c and ⟨c, x⟩ = bᵀy, where x and s lie in the cone."""
    data, blocks = problem.data, len(problem.cones)
    columns = transposed(data.rows)

    def on_y(weights: dict[int, Number]) -> Entries:
        return {(2 * blocks, i, i): weight for i, weight in weights.items()}

    def slack_row(key: Coordinate) -> Entries:
        block, i, j = key
        return halved({(blocks + block, i, j): 1}) | on_y(columns.get(key, {}))

    keys = all_coordinates(problem.cones)
    no_gap = data.c | on_y({i: -value for i, value in enumerate(data.b)})
    return Problem(
        [*problem.cones, *problem.cones, Free(len(problem.A))],
        [*problem.A, *(plain_entries(slack_row(key)) for key in keys), plain_entries(no_gap)],
        [*problem.b, *(problem.c.get(key, 0) for key in keys), 0],
    )
