"""What can be drawn, and which picture suits it."""

from __future__ import annotations

import os

from ...arguments import kind_of, way_to_certificate
from ...certificate import Certificate, Chain, load
from ...cones import Cone, Face, dimension
from ...errors import InputError, RefusedError
from ...paper.stepping import Stepper
from ...problem import Problem
from ...tasks.certify import certify, solve
from .variables import axes_of


def as_certificate(shown: object, caller: str) -> Certificate:
    """Whatever has no steps yet is a chain of length 0."""
    match shown:
        case str() | os.PathLike():
            return load(shown)
        case Stepper():
            return shown.certificate()
        case Certificate():
            if not (verdict := shown.check()):
                raise RefusedError("invalid certificate", verdict.reason or "")
            return shown
        case Problem():
            return Chain(shown).stop()
        case Cone() | Face():
            cones = [shown] if isinstance(shown, Cone) else [block.cone for block in shown]
            return Chain(Problem(cones, [], [])).stop()
    raise InputError(
        f"{caller} takes a certificate, a Stepper, a problem, a cone or a face, not {kind_of(shown)}; "
        + way_to_certificate(shown, "exactfra.model(...) makes a problem from CVXPY, SymPy or arrays")
    )


def proved(problem: Problem) -> Certificate:
    """The minimal face, and the optimum if there is an objective."""
    has_objective = problem.c if problem.form == "equality" else any(problem.b)
    return solve(problem) if has_objective else certify(problem)


def default_kind(problem: Problem) -> str:
    """The feasible set of a model with named variables comes before its cone, and else after it."""
    if space_dimension(problem) == 3 and not is_model(problem):
        return "cone"
    try:
        axes_of(problem)
    except InputError:
        return "cone" if space_dimension(problem) == 3 else "staircase"
    return "set"


def is_model(problem: Problem) -> bool:
    return problem.form == "inequality" and problem.source.side == "primal" and bool(problem.labels.rows)


def space_dimension(problem: Problem) -> int:
    return sum(map(dimension, problem.cones))


def require_faces(certificate: Certificate) -> Certificate:
    if not certificate.full_rank:
        raise InputError("the cone is a linear space, which has no faces to draw")
    return certificate
