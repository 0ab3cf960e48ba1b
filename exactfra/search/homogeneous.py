"""The finder for any problem. One more nonnegative coordinate makes either form a subspace that meets a cone.

In equality form the feasible (x, τ) are the kernel of the rows (Aᵢ, −bᵢ), and the exposing (w, κ) their
span. In inequality form it is the other way round, with the rows (−Aᵢ, 0) and (c, 1).
"""

from collections.abc import Iterator
from dataclasses import replace

from ..certificate import Proposal, Unknowns
from ..cones import Face, Nonnegative
from ..linalg.scaled import Scaled
from ..linalg.sparse import primitive, scaled
from ..problem import Problem
from ..scalars.rational import Number, divide, simplest
from .alternative import rounds
from .findings import Exposure, Finding, Greatest, Interior, Question
from .system import Found, Subspace, reduction_to, restrict


def subspace_search(question: Question) -> Iterator[Finding | Greatest]:
    """Decides, or raises `UndecidedError`."""
    model = _Homogeneous(question.problem, question.face)
    if question.greatest:
        # Facial reduction of the exposing vectors themselves ends in their relative interior.
        *directions, last = model.rounds(model.feasible.other, question.stages)
        unknowns, _ = model.read(replace(last, element=primitive(last.element)[0]))
        yield Greatest(unknowns, [model.read(direction) for direction in directions])
        return
    for found in model.rounds(model.feasible, question.stages):
        unknowns, tau = model.read(found)
        if found.subspace is model.feasible:
            yield Interior(_over(unknowns, tau))
        else:
            yield Exposure(unknowns, found.reason, [cut for cut in found.cuts if cut.block < model.blocks])


def _over(unknowns: Unknowns, tau: Number) -> Proposal:
    tau = simplest(tau)
    return Scaled(dict(unknowns), tau) if type(tau) is int else scaled(unknowns, divide(1, tau))


class _Homogeneous:
    def __init__(self, problem: Problem, face: Face) -> None:
        lifted = problem.lifted()
        self.equality = problem.form == "equality"
        self.feasible = Subspace.KERNEL if self.equality else Subspace.SPAN
        self.blocks = len(lifted.cones)
        self._extra = extra = (self.blocks, 0, 0)
        self._b = problem.data.b
        rows = [({i: row.denominator}, dict(row.entries)) for i, row in enumerate(problem.data.whole_rows)]
        if self.equality:
            for i, (origin, row) in enumerate(rows):
                if self._b[i]:
                    row[extra] = simplest(-self._b[i] * origin[i])
        else:
            rows.append(({len(rows): 1}, scaled(problem.data.c, -1) | {extra: -1}))
        cone = Face((*face, Nonnegative(1).whole(self.blocks)))
        self._reductions = [reduction_to(cone, rows, dict)]
        # The feasible points lie in the face. The exposing vectors vanish on the free blocks.
        if any(len(block.live) < block.cone.size for block in face):
            self._restrict(self.feasible, cone)
        if any(block.live and not block.rank for block in face):
            blocks = self._reductions[-1].system.cone
            pointed = Face(tuple(b if b.rank else replace(b, live=frozenset()) for b in blocks))
            self._restrict(self.feasible.other, pointed)

    def rounds(self, target: Subspace, stages: int | None) -> Iterator[Found]:
        return rounds(self._reductions, target, stages)

    def read(self, found: Found) -> tuple[Unknowns, Number]:
        """In the problem's own terms: the unknowns, and τ or κ."""
        element = dict(found.element)
        if found.subspace is Subspace.KERNEL:
            return element, element.pop(self._extra, 0)
        if self.equality:
            return element, -sum(self._b[i] * weight for i, weight in element.items())
        tau = -element.pop(len(self._b), 0)
        return scaled(element, -1), tau

    def _restrict(self, subspace: Subspace, face: Face) -> None:
        self._reductions.append(restrict(self._reductions[-1].system, subspace, face))
