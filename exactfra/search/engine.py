"""The search on a problem. One more nonnegative coordinate makes either form a subspace that meets a cone.

In equality form the feasible (x, τ) are the kernel of the rows (Aᵢ, −bᵢ), and the exposing (w, κ) their
span. In inequality form it is the other way round, with the rows (−Aᵢ, 0) and (c, 1).
"""

from collections.abc import Iterator
from dataclasses import replace

from ..certificate import Unknowns
from ..cones import Face, Nonnegative
from ..linalg.sparse import primitive, scaled
from ..problem import Problem
from ..scalars.rational import Number, divide, fast, fast_entries
from .alternative import reduce
from .findings import Exposure, Finding, Greatest, Interior
from .lp import is_linear, linear_findings
from .system import Found, Side, lift, reduction_to, restrict

# A reason names at most this many equations.
NAMED_ROWS = 4


def findings(problem: Problem, face: Face | None = None, *, stages: int | None = None) -> Iterator[Finding]:
    """Steps from this face on, up to a strict one or an interior point. May raise `UndecidedError`.

    `stages` bounds how often the precision is raised in one round.
    """
    if is_linear(problem, face):
        yield from linear_findings(problem, face)
        return
    model = _Homogeneous(problem, face)
    for found in reduce(model.system, model.feasible, stages):
        unknowns, extra = model.read(found)
        if found.side is model.feasible:
            yield Interior(scaled(unknowns, divide(1, extra)))
            return
        yield Exposure(unknowns, found.reason.format(rows=_equations(unknowns) if model.equality else ""))
        if extra > 0:
            return


def greatest(problem: Problem, face: Face | None = None, *, stages: int | None = None) -> Greatest:
    """Facial reduction of the exposing vectors themselves. May raise `UndecidedError`."""
    if is_linear(problem, face):
        found = list(linear_findings(problem, face))
        if isinstance(found[-1], Interior):  # the step before it, if any, has maximal support
            return Greatest(found[0].unknowns if len(found) > 1 else {}, [(found[-1].unknowns, 1)])
    model = _Homogeneous(problem, face)
    *directions, last = map(model.read, reduce(model.system, model.feasible.other, stages))
    return Greatest(last[0], directions)


class _Homogeneous:
    def __init__(self, problem: Problem, face: Face | None) -> None:
        lifted, face = problem.lifted(), face or problem.whole_face
        self.equality = problem.form == "equality"
        self.feasible = Side.KERNEL if self.equality else Side.SPAN
        self._extra = extra = (len(lifted.cones), 0, 0)
        self._b = [fast(value) for value in lifted.b]
        rows = [fast_entries(row) for row in lifted.A]
        if self.equality:
            for row, right in zip(rows, self._b):
                row.update({extra: -right} if right else {})
        else:
            rows.append(scaled(fast_entries(lifted.c), -1) | {extra: -1})
        cone = Face((*face, Nonnegative(1).whole(extra[0])))
        self._reductions = [reduction_to(cone, (({i: 1}, row) for i, row in enumerate(rows)), dict)]
        # The feasible side lies in the face. The exposing side vanishes on the free blocks.
        if any(len(block.live) < block.cone.size for block in face):
            self._reductions.append(restrict(self._reductions[-1].system, self.feasible, cone))
        self.system = self._reductions[-1].system
        if any(block.live and not block.rank for block in face):
            pointed = Face(tuple(b if b.rank else replace(b, live=frozenset()) for b in self.system.cone))
            self._reductions.append(restrict(self.system, self.feasible.other, pointed))
            self.system = self._reductions[-1].system

    def read(self, found: Found) -> tuple[Unknowns, Number]:
        """In the problem's own terms: the unknowns, and τ or κ."""
        element = primitive(lift(found, self._reductions).element)[0]
        if found.side is Side.KERNEL:
            return element, element.pop(self._extra, 0)
        if self.equality:
            return element, -sum(self._b[i] * weight for i, weight in element.items())
        tau = -element.pop(len(self._b), 0)
        return scaled(element, -1), tau


def _equations(y: Unknowns) -> str:
    numbers = [str(i + 1) for i in sorted(y)]
    if len(numbers) > NAMED_ROWS:
        return f"{len(numbers)} equations"
    return f"equation {numbers[0]}" if len(numbers) == 1 else f"equations {', '.join(numbers)}"
