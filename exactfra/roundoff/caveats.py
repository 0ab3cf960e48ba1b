"""Give a certificate about suspect numbers its caveats."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..certificate import Certificate, Step
from ..problem import Problem
from ..scalars.rational import Rational, Real, to_float
from . import sentences
from .changes import Changes
from .doubts import Doubt, doubt_of_face, doubt_of_value
from .neighbours import candidates, has_neighbour, moves
from .redundancy import repeating_equations
from .suspects import DEFAULT_TOLERANCE, Suspect, unusual

# Wide enough for single precision. Beyond it nearly every number has a simple neighbour.
WIDEST_TOLERANCE = Fraction(1, 10**6)
# The dual gets this many rises of precision, which reach far beyond the last digits of a double.
DUAL_STAGES = 10


def with_caveats(certificate: Certificate, digits: int, keep_steps: bool, may_search: bool) -> Certificate:
    changes = Changes(certificate.problem)
    doubt = doubt_of_face(certificate, changes)
    if doubt and may_search and (better := _better_centred(certificate, doubt)):
        steps_are_fixed = keep_steps or certificate.singularity_degree is not None
        if doubt.subject == "point" or not steps_are_fixed:
            certificate = better
        doubt = None
    doubt = doubt or doubt_of_value(certificate, changes, digits)
    if not doubt and may_search:
        doubt = _doubt_of_attainment(certificate, changes)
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


def _doubt_of_attainment(certificate: Certificate, changes: Changes) -> Doubt | None:
    """Whether a value is finite and attained turns on the face of the dual, which its bounds do not show.

    A linear program attains any finite value, and so does a constant objective.
    """
    problem, value = certificate.problem.lifted(), certificate.value
    has_objective = any(problem.c.values() if problem.form == "equality" else problem.b)
    if value is None or value.attained is None or not has_objective:
        return None
    if all(cone.is_polyhedral for cone in problem.cones):
        return None
    from ..reduction.fra import minimal_face

    dual = minimal_face(problem.dual(), stages=DUAL_STAGES)
    doubt = doubt_of_face(dual, changes)
    return replace(doubt, subject="attained") if doubt and not _better_centred(dual, doubt) else None


def _caveat(certificate: Certificate, doubt: Doubt) -> str:
    problem, culprit = certificate.problem, doubt.culprit()
    if doubt.subject == "digits":
        finding = sentences.shifted_value(problem, culprit, doubt.excess)
    else:
        finding = sentences.overturned(certificate, doubt.subject, culprit, culprit.error / doubt.excess)
    for tolerance in _tolerances(problem, culprit):
        if (meant := _snapped_to(problem, doubt, culprit, tolerance)) is not None:
            return f"{finding} {sentences.snapping_advice(meant, tolerance)}"
    if doubt.subject == "step" and _is_about_equations_alone(certificate.steps[doubt.steps]):
        return f"{finding} {sentences.redundancy_advice(problem, repeating_equations(problem))}"
    return f"{finding} {sentences.exact_advice(problem)}"


def _is_about_equations_alone(step: Step) -> bool:
    return step.strict and step.face.rank == step.before.rank


def _tolerances(problem: Problem, culprit: Suspect) -> list[Rational]:
    """Those worth advising: the usual one, and a wider one for a number with fewer digits than a double."""
    share = culprit.error / max(1, abs(to_float(culprit.value)))
    wider = Fraction(10) ** math.ceil(math.log10(share)) if share else DEFAULT_TOLERANCE
    tolerances = [DEFAULT_TOLERANCE, *([wider] if DEFAULT_TOLERANCE < wider <= WIDEST_TOLERANCE else [])]
    tried = problem.source.snap
    return [tolerance for tolerance in tolerances if not tried or tolerance > tried.tolerance]


def _snapped_to(problem: Problem, doubt: Doubt, culprit: Suspect, tolerance: Rational) -> Real | None:
    """What snapping would make of the culprit, if it would also move all other numbers that matter."""
    if not has_neighbour(culprit.value, tolerance):
        return None
    ratios = candidates(unusual(problem), tolerance)
    found = moves(problem, ratios, len(ratios), tolerance)

    def new(value: Real) -> Real | None:
        return found.get(value.as_integer_ratio()) if isinstance(value, Fraction) else None

    staying = np.array([new(value) is None for value in doubt.changes.numbers()])
    return None if doubt.persists_with(staying) else new(culprit.value)
