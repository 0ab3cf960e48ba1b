"""Steps, points and directions (sections 4, 5 and 7): what every claim is made of."""

from collections.abc import Callable
from typing import Any

from .arithmetic import Number, Vector
from .face import Face
from .polyhedral import entry
from .problem import Problem, inner
from .syntax import Invalid, at, fields, require, shown
from .verdict import STEP_CHECKS

Objective = Callable[[], Number]  # computed on demand: over unrelated denominators it is very long


def present(data: dict[str, Any], name: str, wanted: bool, when: str, check: str = "status") -> None:
    require((name in data) == wanted, check, f"{name} must be present exactly if {when}")


def check_step(problem: Problem, face: Face, step: Any, log: list[tuple[str, ...]]) -> bool:
    """Cut the face by one step, and tell whether the step is strict."""
    log.append(())
    fields(step, "y maximal", w=list, y=list, cuts=list, rank=int, reason=str, maximal=list)
    present(step, "y", problem.equality, "the form is equality", "syntax")
    w = problem.vector(step["w"], "w")
    if problem.equality:
        y = problem.multipliers(step["y"])
        difference, denominator = problem.slack(w, y)
        for position, a in difference.items():
            raise Invalid("orthogonality", f"{entry(position)} of w - A'y is {shown(a, denominator)}")
        kappa = -problem.b_times(y)
    else:
        problem.check_equations(w, 0, "orthogonality")
        kappa = -inner(problem.c, w)
    log[-1] = STEP_CHECKS[:1]
    if kappa < 0:
        raise Invalid("sign", ("b'y" if problem.equality else "<c, w>") + f" is {shown(-kappa)} > 0")
    log[-1] = STEP_CHECKS[:2]

    before, greatest = face.rank, None
    if "maximal" in step:
        require(kappa == 0, "maximal", "a strict step cannot have this field")
        greatest = follow(problem, face, step["maximal"], "maximal")
    face.cut(w, step["cuts"])
    log[-1] = STEP_CHECKS[:3]
    require(face.rank == step["rank"], "next face", f"its rank is {face.rank}, not {step['rank']}")
    log[-1] = STEP_CHECKS
    drop = before - face.rank
    require(greatest in (None, drop), "maximal", f"w has rank {drop}, but the directions allow {greatest}")
    return kappa > 0


def read_point(problem: Problem, point: dict[str, Any], is_x: bool, tau: Number) -> tuple[Vector, Objective]:
    """The vector x with Ax = τb and ⟨c, x⟩, or the vector τc - Aᵀy and bᵀy."""
    if is_x:
        x = problem.vector(point.pop("x"), "x")  # so that its text is freed
        problem.check_equations(x, tau, "equations")
        return x, lambda: inner(problem.c, x)
    y = problem.multipliers(point["y"])
    return problem.slack(problem.c, y, tau), lambda: problem.b_times(y)


def point_fields(point: Any, is_x: bool, **more: type) -> None:
    fields(point, cuts=list, **{"x" if is_x else "y": list}, **more)


def check_point(problem: Problem, face: Face, point: Any, interior: bool) -> Objective:
    """Check that a point is feasible, and give its inner objective."""
    with at("point"):
        point_fields(point, problem.equality)
        s, objective = read_point(problem, point, problem.equality, 1)
        rest = face.standard()
        try:
            rest.cut(face.coordinates(s), point["cuts"])
        except Invalid as error:
            names = {"dual membership": "membership", "next face": "interior" if interior else "membership"}
            raise Invalid(names.get(error.check, error.check), error.detail) from None
        if interior and rest.rank:
            raise Invalid("interior", f"its rank is {face.rank - rest.rank}, on a face of rank {face.rank}")
    return objective


def read_direction(problem: Problem, direction: Any) -> tuple[Number, Vector, Objective]:
    """Its τ, its cone vector and its inner objective."""
    point_fields(direction, problem.equality, tau=object)
    tau = problem.field.number(direction["tau"])
    return tau, *read_point(problem, direction, problem.equality, tau)


def follow(problem: Problem, face: Face, directions: list[Any], claim: str, by_gain: bool = False) -> int:
    """Follow directions on a face (section 7). The extra coordinate must end dead; give the rank of G."""
    rest, live = face.standard(), True
    for k, direction in enumerate(directions, 1):
        with at(f"direction {k}"):
            tau, s, objective = read_direction(problem, direction)
            require(not (by_gain and tau), claim, "tau must be 0")
            rest.cut(face.coordinates(s), direction["cuts"])
            extra = (-objective() if problem.equality else objective()) if by_gain else tau
            require(extra >= 0 or not live, claim, "a negative number cuts the live extra coordinate")
            live = live and extra == 0
    require(not live, claim, "the extra coordinate is still live after the directions")
    return rest.rank
