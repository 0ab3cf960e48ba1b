"""Give a certificate about suspect numbers its caveats."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..certificate import Certificate
from ..problem import Problem
from ..scalars.rational import Real
from . import sentences
from .changes import Changes
from .doubts import Doubt, doubt_of_face, doubt_of_value
from .neighbours import candidates, has_neighbour, moves
from .suspects import DEFAULT_TOLERANCE, Suspect, unusual


def with_caveats(certificate: Certificate, digits: int, keep_steps: bool, may_search: bool) -> Certificate:
    changes = Changes(certificate.problem)
    doubt = doubt_of_face(certificate, changes)
    if doubt and may_search and (better := _better_centred(certificate, doubt)):
        steps_are_fixed = keep_steps or certificate.singularity_degree is not None
        if doubt.subject == "point" or not steps_are_fixed:
            certificate = better
        doubt = None
    doubt = doubt or doubt_of_value(certificate, changes, digits)
    caveats = (_caveat(certificate, doubt),) if doubt else ()
    return certificate if caveats == certificate.caveats else replace(certificate, caveats=caveats)


def _better_centred(certificate: Certificate, doubt: Doubt) -> Certificate | None:
    """A proof of the same result that survives."""
    from .centring import with_deeper_point, with_wider_separation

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
    if problem.source.snap or not has_neighbour(culprit.value, DEFAULT_TOLERANCE):
        return None
    ratios = candidates(unusual(problem), DEFAULT_TOLERANCE)
    found = moves(problem, ratios, len(ratios), DEFAULT_TOLERANCE)

    def new(value: Real) -> Real | None:
        return found.get(value.as_integer_ratio()) if isinstance(value, Fraction) else None

    staying = np.array([new(value) is None for value in doubt.changes.numbers()])
    return None if doubt.persists_with(staying) else new(culprit.value)
