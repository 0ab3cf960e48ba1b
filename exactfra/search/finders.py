"""The route of the search, as one list. `certify`, `Stepper.hint` and FRA-CE all follow it.

A finder takes a `Question` and yields steps, each on the face that the one before leaves, and perhaps an
interior point. It may stop at any time, or yield nothing. The next finder goes on from where it stopped.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from ..cones import Face
from ..errors import UndecidedError
from ..lifting.hermitian import RealForm
from ..problem import Problem
from .findings import Exposure, Finding, Greatest, Interior, Question
from .hermitian import folded_findings, folded_greatest
from .homogeneous import subspace_search
from .lp import is_linear, linear_findings
from .socp import second_order_program

Finder: TypeAlias = Callable[[Question], Iterator[Finding | Greatest]]


def hermitian_blocks(question: Question) -> Iterator[Finding | Greatest]:
    """The other finders know only real cones."""
    if (form := RealForm.of(question.problem)) is None:
        return
    face, stages = form.face(question.face), question.stages
    if question.greatest:
        yield folded_greatest(form, greatest(form.problem, face, stages=stages))
    else:
        yield from folded_findings(form, question.face, findings(form.problem, face, stages=stages))


def linear_program(question: Question) -> Iterator[Finding]:
    if is_linear(question.problem, question.face):
        yield from linear_findings(question.problem, question.face)


#: The special ones first. The last takes any problem.
FINDERS: list[Finder] = [hermitian_blocks, linear_program, second_order_program, subspace_search]


def findings(problem: Problem, face: Face | None = None, *, stages: int | None = None) -> Iterator[Finding]:
    """Steps from this face on, up to a strict one or an interior point. May raise `UndecidedError`."""
    face = face or problem.whole_face
    for finder in FINDERS:
        taken = []
        for finding in finder(Question(problem, face, stages)):
            assert not isinstance(finding, Greatest)  # it was not asked for
            yield finding
            if isinstance(finding, Interior) or finding.is_strict(problem):
                return
            taken.append(finding)
        for exposure in taken:
            face = exposure.exposed(problem, face)
    raise UndecidedError("no finder gave a step or an interior point")


def greatest(problem: Problem, face: Face | None = None, *, stages: int | None = None) -> Greatest:
    """An exposing vector of the greatest rank, with its proof. May raise `UndecidedError`."""
    question = Question(problem, face or problem.whole_face, stages, greatest=True)
    for finder in FINDERS:
        match list(finder(question)):
            case [Greatest() as found]:
                return found
            # No w cuts away more than one that leaves an interior point.
            case [Interior(unknowns=point)]:
                return Greatest({}, [(point, 1)])
            case [Exposure(unknowns), Interior(unknowns=point)]:
                return Greatest(unknowns, [(point, 1)])
    raise UndecidedError("no finder gave an exposing vector of the greatest rank")
