"""Prove a guessed value. An optimal set is a feasible set, so facial reduction finds a point in it."""

from collections.abc import Sequence
from dataclasses import replace

from ..certificate import Unknowns
from ..cones import Entries, Face, Zero
from ..errors import UndecidedError
from ..linalg.elimination import Elimination
from ..linalg.sparse import scaled
from ..problem import Labels, Problem
from ..scalars.rational import Real, divide
from ..search.finders import findings
from ..search.findings import Interior

# An optimal set is often irrational even if the value is not, so the precision is raised only this often.
STAGES = 3
# A sample of a vector has one in so many of its entries.
SAMPLE_STEP = 23


def constant_dual(problem: Problem) -> Unknowns | None:
    """The dual point with w = 0 of a problem with independent rows, if the objective is constant."""
    if problem.form == "inequality":
        return None if any(problem.b) else {}
    if not problem.c:
        return {}
    rows, c = problem.data.rows, problem.data.c
    if not set().union(*rows).issuperset(c) or _sample_is_independent(rows, c):
        return None
    for weights in Elimination([*rows, c]).left_kernel():
        factor = divide(-1, weights.pop(len(problem.A)))
        return scaled(weights, factor)
    return None


def _sample_is_independent(rows: Sequence[Entries], c: Entries) -> bool:
    """Whether a few coordinates of a long c already show that it is no combination of the rows."""
    if len(c) < SAMPLE_STEP * len(rows):
        return False
    sample = set(list(c)[::SAMPLE_STEP])
    *parts, wanted = ({key: row[key] for key in sample.intersection(row)} for row in (*rows, c))
    return Elimination([*parts, wanted]).rank > Elimination(parts).rank


def point_with_value(problem: Problem, value: Real) -> Unknowns | None:
    """A rational feasible point with this objective value, if a bounded search finds one."""
    level = problem.sign * (value - problem.offset)
    if problem.form == "equality":
        return point_on(replace(problem, A=[*problem.A, problem.c], b=[*problem.b, level], labels=Labels()))
    key = (len(problem.cones), 0, 0)
    rows = [{**row, key: right} for row, right in zip(problem.A, problem.b)]
    cones = [*problem.cones, Zero(1)]
    return point_on(replace(problem, cones=cones, A=rows, c={**problem.c, key: level}, labels=Labels()))


def point_on(problem: Problem, face: Face | None = None) -> Unknowns | None:
    """A rational feasible point in this face, if a bounded search finds one."""
    try:
        *_, last = findings(problem, face, stages=STAGES)
    except UndecidedError:
        return None
    return last.unknowns if isinstance(last, Interior) else None
