"""Large problems with second-order cones and no matrix block: Clarabel proposes, exact repair decides."""

import math
from collections.abc import Iterator, Sequence

from ...cones import Face
from ...linalg.sparse import combine
from ...problem import Problem
from ...scalars.rational import Number, fast_entries
from ..findings import Exposure, Finding, Interior
from ..lp import is_linear
from ..lp.repair import mended
from ..lp.system import exactly
from .exposing import exact_weights
from .model import Model

__all__ = ["conic_findings"]

# With fewer rows than this, the general search, whose Schur complement is dense, is as quick.
LARGE = 500
# A margin below this is within Clarabel's tolerance of 0.
CLEAR = 1e-7

REASON = "a linear program over rays of the dual cone that a floating-point solution suggested"


def conic_findings(problem: Problem, face: Face) -> Iterator[Finding]:
    """Steps from this face on, and perhaps a last strict one or an interior point.

    It ends early where doubles cannot decide, and at once if the problem is small, has a matrix block, or
    is a linear program, which has a search of its own.
    """
    lifted = problem.lifted()
    if len(lifted.A) < LARGE or any(cone.is_matrix and cone.size > 1 for cone in lifted.cones):
        return
    if is_linear(problem, face):
        return
    from .margin import estimate

    while found := estimate(model := Model(lifted, face)):
        if 0 < found.margin < math.inf and (x := _interior(model, found.x, found.margin)) is not None:
            yield Interior(model.point(x))
            return
        if found.margin < -CLEAR:
            found = estimate(model, widest=False) or found
        if (weights := exact_weights(model, found.weights)) is None:
            return
        yield Exposure(unknowns := model.step(weights), REASON)
        if sum(weight * model.right[i] for i, weight in weights.items()) > 0:
            return
        if problem.form == "equality":
            unknowns = combine(unknowns, [fast_entries(row) for row in lifted.A])
        face = face.after(face.require_cuts(face.pull(unknowns), "dual membership"))


def _interior(model: Model, x: Sequence[float], margin: float) -> list[Number] | None:
    equations = slice(model.equations)
    for candidate in mended(model.rows[equations], model.right[equations], exactly(x), *exactly([margin])):
        if all(_inside(*model.quantities(candidate, block)) for block in model.blocks):
            return candidate
    return None


def _inside(head: Number, *tail: Number) -> bool:
    return bool(head > 0 and head * head > sum(value * value for value in tail))
