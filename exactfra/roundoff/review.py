"""Give a finished certificate its caveats."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..certificate import Certificate
from . import sentences
from .neighbours import DEFAULT_TOLERANCE, candidates, has_neighbour, moves
from .suspects import Suspect, is_exact, suspects, unusual

if TYPE_CHECKING:
    from ..problem import Problem
    from ..scalars.rational import Real
    from .doubts import Doubt


@dataclass(frozen=True)
class Review:
    """`digits` are those that were asked of the value. With `keep_steps` no step is ever replaced."""

    digits: int = 9
    keep_steps: bool = False

    def __call__(self, certificate: Certificate, may_search: bool) -> Certificate:
        """The certificate with its caveats, or with a better proof that needs none."""
        found = [] if is_exact(certificate.problem.source) else suspects(certificate.problem)
        if not found:
            return certificate
        # Only now is NumPy needed.
        from .changes import Changes
        from .doubts import doubt_of_face, doubt_of_value

        changes = Changes(certificate.problem, found)
        doubt = doubt_of_face(certificate, changes)
        if doubt and may_search and (better := _better_centred(certificate, doubt)):
            steps_are_fixed = self.keep_steps or certificate.singularity_degree is not None
            if doubt.subject == "point" or not steps_are_fixed:
                certificate = better
            doubt = None
        doubt = doubt or doubt_of_value(certificate, changes, self.digits)
        caveats = (_caveat(certificate, doubt),) if doubt else ()
        return certificate if caveats == certificate.caveats else replace(certificate, caveats=caveats)


def _better_centred(certificate: Certificate, doubt: Doubt) -> Certificate | None:
    """A proof of the same result that survives."""
    from .centring import with_deeper_point, with_wider_separation
    from .doubts import doubt_of_face

    better = None
    if doubt.subject == "point":
        better = with_deeper_point(certificate)
    elif certificate.status == "infeasible":
        better = with_wider_separation(certificate, certificate.steps[: doubt.steps])
    return better if better and not doubt_of_face(better, doubt.changes, doubt.steps) else None


def _caveat(certificate: Certificate, doubt: Doubt) -> str:
    problem, culprit = certificate.problem, doubt.culprit()
    if doubt.subject == "digits":
        finding = sentences.shifted_value(problem, culprit, doubt.excess)
    else:
        finding = sentences.overturned(certificate, doubt.subject, culprit, culprit.error / doubt.excess)
    return f"{finding} {sentences.advice(problem, _snapped_to(problem, doubt, culprit))}"


def _snapped_to(problem: Problem, doubt: Doubt, culprit: Suspect) -> Real | None:
    """What snapping would make of the culprit, if it would also move all other numbers that matter."""
    import numpy

    if problem.source.snap or not has_neighbour(culprit.value, DEFAULT_TOLERANCE):
        return None
    ratios = candidates(unusual(problem), DEFAULT_TOLERANCE)
    found = moves(problem, ratios, len(ratios), DEFAULT_TOLERANCE)

    def new(value: Real) -> Real | None:
        return found.get(value.as_integer_ratio()) if isinstance(value, Fraction) else None

    staying = numpy.array([new(suspect.value) is None for suspect in doubt.changes.suspects])
    return None if doubt.persists_with(staying) else new(culprit.value)
