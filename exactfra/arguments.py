"""Checks of what a caller passes to the public functions. Each refusal says what would have been right."""

import math
import os
import sys
from numbers import Real

from .cones import Face
from .errors import InputError
from .problem import Problem


def kind_of(given: object) -> str:
    """What was passed, for a message: "None", "a list", "an int"."""
    name = type(given).__name__
    return "None" if given is None else f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"


def way_to_certificate(given: object, otherwise: str) -> str:
    """Advice for a result that was passed in the place of the certificate that it holds."""
    if hasattr(given, "primal") and hasattr(given, "dual"):
        return "pass its .primal or its .dual"
    if hasattr(given, "certificate"):
        return "pass its .certificate" + "()" * callable(given.certificate)
    return otherwise


def require_problem(given: object, wanted: str = "a Problem") -> Problem:
    if isinstance(given, Problem):
        return given
    if isinstance(given, str | os.PathLike):
        advice = "exactfra.read(path) makes one from a file"
    elif isinstance(getattr(given, "problem", None), Problem):
        advice = "pass its .problem"
    elif callable(given):
        advice = "call it first"
    else:
        advice = "exactfra.model(...) makes one from CVXPY, SymPy or arrays"
    # The classes of these libraries have the same name as ours.
    library = type(given).__module__.partition(".")[0]
    kind = f"a {library.upper()} object" if library in ("cvxpy", "picos") else kind_of(given)
    raise InputError(f"{wanted} is needed, not {kind}; {advice}")


def require_face(given: object, problem: Problem) -> Face:
    if not isinstance(given, Face) or [b.cone for b in given] != [b.cone for b in problem.whole_face]:
        raise InputError("this is not a face of the problem's cone; take step.face or certificate.face")
    return given


def seconds(time_limit: object) -> float | None:
    if time_limit is None:
        return None
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit > 0:  # type: ignore[operator]
        raise InputError(f"time_limit is {time_limit!r}; it must be a positive number of seconds, or None")
    return float(time_limit) if time_limit <= sys.float_info.max else math.inf
