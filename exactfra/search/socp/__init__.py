"""Large problems with second-order cones and no matrix block: Clarabel proposes, exact repair decides."""

import math
from collections.abc import Iterator, Sequence

from ...linalg.scaled import Scaled
from ...scalars.rational import Number
from ..findings import Exposure, Finding, Interior, Question
from ..lp import is_linear
from ..lp.repair import mended
from ..lp.symmetric import exactly
from ..reasons import Rule
from .exposing import exact_weights
from .model import Model

__all__ = ["second_order_program"]

# With fewer rows than this, the general search, whose Schur complement is dense, is as quick.
LARGE = 500
# A margin below this is within Clarabel's tolerance of 0.
CLEAR = 1e-7


def second_order_program(question: Question) -> Iterator[Finding]:
    """A finder that ends early where doubles cannot decide.

    It leaves alone a problem that is small, has a matrix block, or is a linear program.
    """
    problem, face = question.problem.lifted(), question.face
    has_matrix = any(cone.is_matrix and cone.size > 1 for cone in problem.cones)
    if len(problem.A) < LARGE or has_matrix or is_linear(problem, face):
        return
    while finding := _finding(Model(problem, face)):
        yield finding
        if isinstance(finding, Interior) or finding.is_strict(problem):
            return
        face = finding.exposed(problem, face)


def _finding(model: Model) -> Finding | None:
    from .margin import estimate

    found = estimate(model)
    if found is None:
        return None
    if 0 < found.margin < math.inf and (x := _interior(model, found.x, found.margin)) is not None:
        return Interior(Scaled(dict(model.point(x))))
    if found.margin < -CLEAR:
        found = estimate(model, widest=False) or found
    weights = exact_weights(model, found.weights)
    return None if weights is None else Exposure(model.step(weights), Rule.RAYS)


def _interior(model: Model, x: Sequence[float], margin: float) -> list[Number] | None:
    equations = slice(model.equations)
    for candidate in mended(model.rows[equations], model.right[equations], exactly(x), *exactly([margin])):
        if all(_inside(*model.quantities(candidate, block)) for block in model.blocks):
            return candidate
    return None


def _inside(head: Number, *tail: Number) -> bool:
    return bool(head > 0 and head * head > sum(value * value for value in tail))
