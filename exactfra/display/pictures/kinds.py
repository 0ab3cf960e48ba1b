"""The four pictures of `plot`, and the choice between them."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...certificate import Certificate
from ...cones import Cone, Face
from ...errors import InputError
from ...paper.stepping import Stepper
from ...problem import Problem
from .charts import orders, staircase
from .cone import Frame, cone_scene, face_scene
from .feasible import FeasibleSet, window_for
from .live import Slide, live
from .picture import Picture
from .shapes import Scene
from .still import still
from .subjects import as_certificate, default_kind, is_model, proved, require_faces, space_dimension
from .variables import axes_of

KINDS = ("set", "staircase", "orders", "cone")


def picture(shown: Any, kind: str | None, step: int | None, variables: Any) -> Picture:
    certificate = as_certificate(shown, "plot")
    steps = certificate.steps
    if kind is None:
        kind = "set" if variables is not None else "cone" if step is not None else _kind(shown, certificate)
    if kind not in KINDS:
        raise InputError(f"kind is {kind!r}; it must be one of {', '.join(KINDS)}")
    if step is not None and kind != "cone":
        raise InputError(f"the {kind} picture shows all steps; `step` goes with kind='cone'")
    if step is not None and (type(step) is not int or not -len(steps) <= step < len(steps)):
        raise InputError(f"step is {step!r}, but there are {len(steps)} steps, counted from 0")
    if variables is not None and kind != "set":
        raise InputError(f"the {kind} picture has no variables on its axes; `variables` goes with kind='set'")
    if kind in ("staircase", "orders"):
        return Picture(
            kind, partial(staircase if kind == "staircase" else orders, require_faces(certificate))
        )
    scene = _set(shown, certificate, variables) if kind == "set" else _cone(shown, certificate, step)
    return Picture(kind, partial(still, scene), partial(live, [Slide(scene)], 0))


def _kind(shown: Any, certificate: Certificate) -> str:
    problem = certificate.problem
    if isinstance(shown, Cone | Face):
        return "cone"
    if isinstance(shown, Problem):
        return "cone" if default_kind(problem) == "cone" else "set"
    if is_model(problem) and certificate.status == "minimal" and not isinstance(shown, Stepper):
        return default_kind(problem)
    return "cone" if space_dimension(problem) == 3 else "staircase"


def _set(shown: Any, certificate: Certificate, variables: Any) -> Scene:
    axes = axes_of(certificate.problem, variables)
    if isinstance(shown, Face):
        raise InputError("a face has no feasible set; pass its problem or its certificate")
    drawn = FeasibleSet(
        proved(certificate.problem) if isinstance(shown, Problem | Cone) else certificate, axes
    )
    return drawn.scene(window_for([drawn]))


def _cone(shown: Any, certificate: Certificate, step: int | None) -> Scene:
    problem, steps = certificate.problem, certificate.steps
    if space_dimension(problem) != 3:
        raise InputError(
            f"a cone can be drawn in three dimensions, and this one has {space_dimension(problem):,}; "
            "a certificate of any size can be drawn with kind='staircase', or stepped through with player"
        )
    if isinstance(shown, Cone | Face):
        return face_scene(Frame(problem), shown if isinstance(shown, Face) else None)
    if not steps:
        return cone_scene(Frame(problem), certificate, None)
    position = range(len(steps))[-1 if step is None else step]
    return cone_scene(Frame(problem, steps[position]), certificate, position)
