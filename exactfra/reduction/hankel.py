"""Lemma 4.6 as a named rule: if s₀ = 0 and the Hankel matrix (s_{i+j}) on 0 … q is semidefinite, then
s₁ … s_{2q−1} vanish, and only the corner s_{2q} is left."""

from collections import Counter
from dataclasses import replace

from ..certificate import Step
from ..cones import Entries, doubled
from ..labels import sub
from ..linalg.elimination import Elimination
from ..problem import Problem
from ..scalars.rational import fast, fast_entries

LEMMA = "Lemma 4.6"
# Every symmetric matrix of order 2 is Hankel, so the name says something only from here on.
LEAST_ORDER = 3
# A citation is not worth an elimination on more entries than this.
MOST_ELIMINATED = 20_000


def cite(problem: Problem, step: Step) -> Step:
    """The step, with the lemma added to its reason if that accounts for the shape of w in a block."""
    for cut in step.cuts:
        before = step.before[cut.block]
        q = before.rank - 1
        corner = q > 0 and list(cut.rows) == [q] and not cut.kernel and not before.relations
        if corner and not step.strict and max(before.live) == q and _applies(problem, cut.block):
            last = sub(2 * q)
            rule = f"block {cut.block + 1} of w is Hankel with s₀ = 0, so on the face only s{last} is left"
            return step if LEMMA in step.reason else replace(step, reason=f"{step.reason}; {LEMMA}: {rule}")
    return step


def _applies(problem: Problem, block: int) -> bool:
    """Whether this block of every w that passes orthogonality with κ = 0 is Hankel, with s₀ = 0."""
    known = vars(problem).setdefault("_hankel_blocks", {})  # kept as a cached_property would be
    if block not in known:
        lifted = problem.lifted()
        test = _rows_are_hankel if problem.form == "equality" else _kernel_is_hankel
        known[block] = lifted.cones[block].size >= LEAST_ORDER and test(lifted, block)
    return bool(known[block])


def _rows_are_hankel(problem: Problem, block: int) -> bool:
    last = problem.cones[block].size - 1
    for row in problem.A:
        entries = Counter((i + j, value) for (k, i, j), value in row.items() if k == block)
        if any(count != min(total, 2 * last - total) // 2 + 1 for (total, _), count in entries.items()):
            return False
    # s₀ is a functional of y. It must follow from bᵀy = 0, and from w = 0 on the free variables.
    free = {k for k, cone in enumerate(problem.cones) if cone.kind == "free"}
    columns: dict[object, dict] = {"b": fast_entries(dict(enumerate(problem.b)))}
    for i, row in enumerate(problem.A if free else ()):
        for key, value in row.items():
            if key[0] in free:
                columns.setdefault(key, {})[i] = fast(value)
    corner = fast_entries({i: row.get((block, 0, 0), 0) for i, row in enumerate(problem.A)})
    return _follow([corner], list(columns.values()))


def _kernel_is_hankel(problem: Problem, block: int) -> bool:
    size = problem.cones[block].size
    if len(problem.A) < (size - 1) * (size - 2) // 2 or sum(map(len, problem.A)) > MOST_ELIMINATED:
        return False
    equations = [
        doubled(fast_entries({k: v for k, v in row.items() if problem.cones[k[0]].kind != "free"}))
        for row in (*problem.A, problem.c)
    ]
    shifts: list[Entries] = [
        {(block, i, j): 1, (block, i - 1, j + 1): -1} for i in range(1, size) for j in range(i, size - 1)
    ]
    return _follow([{(block, 0, 0): 1}, *shifts], equations)


def _follow(claims: list[dict], equations: list[dict]) -> bool:
    """Whether the claims are linear consequences of the equations."""
    if sum(map(len, equations)) > MOST_ELIMINATED:
        return False
    return Elimination(equations + claims).rank == Elimination(equations).rank
