"""Lemma 4.6 as a named rule: if s₀ = 0 and the Hankel matrix (s_{i+j}) on 0 … q is semidefinite, then
s₁ … s_{2q−1} vanish, and only the corner s_{2q} is left."""

from collections import Counter
from dataclasses import replace
from functools import cache, partial

from ..certificate import Step
from ..cones import BlockFace, Cut, Entries, doubled
from ..labels import sub
from ..linalg.elimination import Elimination
from ..problem import Problem
from ..scalars.rational import fast, fast_entries

LEMMA = "Lemma 4.6"
# Every symmetric matrix of order 2 is Hankel, so the name says something only from here on.
LEAST_ORDER = 3
# A citation is not worth an elimination on more entries than this.
MOST_ELIMINATED = 20_000


class Citations:
    """The citations for the steps of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._applies = cache(partial(_applies, problem))

    def cite(self, step: Step) -> Step:
        """The step, with the lemma added to its reason if that accounts for the shape of w in a block."""
        for cut in () if step.strict else step.cuts:
            before = step.before[cut.block]
            if _cuts_corner(before, cut) and self._applies(cut.block):
                last = sub(2 * (before.rank - 1))
                rule = (
                    f"block {cut.block + 1} of w is Hankel with s₀ = 0, so on the face only s{last} is left"
                )
                return replace(step, reason=f"{step.reason}; {LEMMA}: {rule}")
        return step


def cite(problem: Problem, step: Step) -> Step:
    return Citations(problem).cite(step)


def _cuts_corner(face: BlockFace, cut: Cut) -> bool:
    """Whether the face is that of the rows 0 … q, and the cut takes row q alone."""
    q = face.rank - 1
    leading = q > 0 and not face.relations and max(face.live) == q
    return leading and list(cut.rows) == [q] and not cut.kernel


def _applies(problem: Problem, block: int) -> bool:
    """Whether this block of every w that passes orthogonality with κ = 0 is Hankel, with s₀ = 0."""
    lifted = problem.lifted()
    is_hankel = _rows_are_hankel if problem.form == "equality" else _kernel_is_hankel
    cone = lifted.cones[block]
    return cone.size >= LEAST_ORDER and not cone.is_complex and is_hankel(lifted, block)


def _rows_are_hankel(problem: Problem, block: int) -> bool:
    last = problem.cones[block].size - 1
    for row in problem.A:
        entries = Counter((i + j, value) for (k, i, j), value in row.items() if k == block)
        if any(count != min(total, 2 * last - total) // 2 + 1 for (total, _), count in entries.items()):
            return False
    # s₀ is a functional of y. It must follow from bᵀy = 0, and from w = 0 on the free variables.
    free = {k for k, cone in enumerate(problem.cones) if cone.is_free}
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
        doubled(fast_entries({k: v for k, v in row.items() if not problem.cones[k[0]].is_free}))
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
