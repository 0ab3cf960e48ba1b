"""The value (section 8): bounds, the exact value, and whether it is attained."""

from fractions import Fraction
from typing import Any

from .arithmetic import Number
from .element import Element, simplest
from .face import Face
from .problem import Problem
from .steps import check_point, check_step, follow, point_fields, present, read_direction, read_point
from .syntax import Invalid, at, fields, number, require, shown
from .verdict import Verdict

Bound = Fraction | None


def check_value(problem: Problem, face: Face, value: Any, verdict: Verdict) -> Verdict:
    """Add the claims of ``value`` to the verdict. The dual point uses up the face."""
    later = {"exact": object, "approach": list, "attained": bool, "steps": list}
    fields(
        value,
        "point dual directions reason exact approach attained steps",
        lower=object,
        upper=object,
        point=dict,
        dual=dict,
        reason=str,
        status=("optimal", "bounded", "unbounded", "infeasible", "partial"),
        directions=list,
        **(later if problem.version > 1 else {}),
    )
    lower, upper = (None if value[name] is None else number(value[name]) for name in ("lower", "upper"))
    check_status(value, lower, upper, verdict.face_status)
    if not (problem.version > 1 and value["status"] == "bounded"):
        present(value, "reason", value["status"] == "partial", "the status is partial")
    if "directions" in value:
        follow(problem, face, value["directions"], "directions", by_gain=True)

    reached = approached = limit = None
    if "point" in value:
        reached = problem.outer(check_point(problem, face, value["point"], interior=False)())
    if "approach" in value:
        with at("approach"):
            approached = problem.outer(follow_approach(problem, face, value["approach"]))
    if "dual" in value:
        with at("dual"):
            point_fields(value["dual"], not problem.equality)
            w, bound = read_point(problem, value["dual"], not problem.equality, 1)
            face.cut(w, value["dual"]["cuts"])
            limit = problem.outer(bound())
    minimises = problem.equality == (problem.sign == 1)
    check_bound("lower", lower, limit if minimises else reached, outwards=-1)
    check_bound("upper", upper, reached if minimises else limit, outwards=1)

    verdict = verdict._replace(status=value["status"], lower=lower, upper=upper)
    if "exact" in value:
        exact = simplest(problem.field.number(value["exact"]))
        require_exact(exact, limit, "the dual point", "exact")
        if approached is not None:
            require_exact(exact, approached, "the last direction of approach", "exact")
        if approached is None or value.get("attained"):
            require_exact(exact, reached, "the point", "exact" if approached is None else "attained")
        if "steps" in value:
            check_not_attained(problem, face, value["steps"])
        identified = exact.identify() if isinstance(exact, Element) else Fraction(exact)
        verdict = verdict._replace(exact=identified, attained=value.get("attained"))
    return verdict._replace(exact=lower, attained=True) if value["status"] == "optimal" else verdict


def check_status(value: dict[str, Any], lower: Bound, upper: Bound, face_status: str | None) -> None:
    """Check which fields go together."""
    status = value["status"]
    present(value, "directions", status == "unbounded", "the status is unbounded")
    present(value, "steps", value.get("attained") is False, "attained is false")
    if "infeasible" in (status, face_status):
        require(status == face_status, "status", f"it is {status}, but the conclusion is {face_status}")
    if status in ("infeasible", "unbounded"):
        bare = lower is None and upper is None and not value.keys() & {"point", "dual", "exact"}
        require(bare, "status", f"{status} allows no point, dual point or bound")
    if status in ("optimal", "bounded"):
        require(lower is not None and upper is not None, "status", f"{status} needs both bounds")
        require(status == "bounded" or lower == upper, "status", "optimal needs equal bounds")
    for name in ("approach", "attained"):
        require(name not in value or "exact" in value, "status", f"{name} needs exact")
    if status == "unbounded" or "approach" in value:  # both rest on strong duality, Theorem 3.6
        claim = "approach" if "approach" in value else status
        require(face_status == "minimal", "status", f"{claim} needs the conclusion minimal")


def check_bound(name: str, claimed: Bound, proved: Number | None, outwards: int) -> None:
    if claimed is not None:
        if proved is None:
            raise Invalid("bound", f"{name} has no proof")
        if outwards * (claimed - proved) < 0:
            raise Invalid("bound", f"{name} is {shown(claimed)}, but only {shown(proved)} is proved")


def require_exact(exact: Number, proved: Number | None, proof: str, check: str) -> None:
    if proved is None:
        raise Invalid(check, f"{proof} is missing")
    if proved != exact:
        raise Invalid(check, f"{proof} misses the exact value by {shown(proved - exact)}")


def follow_approach(problem: Problem, face: Face, directions: list[Any]) -> Number:
    """Give an inner objective that the bound of no dual point can pass."""
    require(directions, "approach", "there is no direction")
    rest = face.standard()
    for k, direction in enumerate(directions, 1):
        with at(f"direction {k}"):
            last = k == len(directions)
            tau, s, objective = read_direction(problem, direction)
            require(tau == int(last), "approach", f"tau must be {int(last)}")
            require(last or not objective(), "approach", "the objective must be 0")
            rest.cut(face.coordinates(s), direction["cuts"])
    return objective()


def check_not_attained(problem: Problem, face: Face, steps: list[Any]) -> None:
    """Check that no feasible point lies in the face that the dual point has left."""
    require(steps, "attained", "there is no step")
    for k, step in enumerate(steps, 1):
        with at(f"step {k}"):
            strict = check_step(problem, face, step, log=[])
            require("maximal" not in step, "syntax", 'unknown field "maximal"')
            require(strict == (k == len(steps)), "attained", "the last step must be strict, and no other")
