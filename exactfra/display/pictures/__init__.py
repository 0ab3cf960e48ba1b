"""Pictures of chains of faces. Floats appear here only to be drawn."""

from __future__ import annotations

import os
from functools import partial
from importlib.util import find_spec
from typing import Any

from ...arguments import kind_of
from ...certificate import Certificate, Chain, load
from ...cones import Cone, Face, dimension
from ...errors import InputError, RefusedError
from ...paper.stepping import Stepper
from ...problem import Problem
from .charts import orders, staircase
from .picture import Picture

KINDS = ("staircase", "orders", "cone")


def plot(shown: Any, *, kind: str | None = None, step: int | None = None) -> Picture:
    """A picture of a certificate or its file, a `Stepper`, a problem, a cone or a face.

    "staircase" lays the chain of faces over each block, and "orders" charts their ranks. "cone" needs three
    dimensions, and is the default there: it shows K, the affine set, and w⊥ and the face of `step` (counted
    from 0; the last by default).
    """
    if find_spec("matplotlib") is None:
        raise ImportError("pictures need matplotlib: python -m pip install matplotlib")
    from .scene import scene
    from .turning import still, turnable

    certificate = _as_certificate(shown)
    problem, steps = certificate.problem, certificate.steps
    size = sum(map(dimension, problem.cones))
    if kind is None:
        kind = (
            "cone"
            if size == 3 or not isinstance(shown, Certificate | Stepper | str | os.PathLike)
            else "staircase"
        )
    if kind not in KINDS:
        raise InputError(f"kind is {kind!r}; it must be one of {', '.join(KINDS)}")
    if step is not None and kind != "cone":
        raise InputError(f"the {kind} picture shows all steps; `step` goes with kind='cone'")
    if step is not None and (type(step) is not int or not -len(steps) <= step < len(steps)):
        raise InputError(f"step is {step!r}, but there are {len(steps)} steps, counted from 0")
    if kind != "cone":
        if not certificate.full_rank:
            raise InputError("the cone is a linear space, which has no faces to draw")
        return Picture(kind, partial(staircase if kind == "staircase" else orders, certificate))
    if size != 3:
        raise InputError(
            f"a cone can be drawn in three dimensions, and this one has {size:,}; "
            "a certificate of any size can be drawn with kind='staircase'"
        )
    position = range(len(steps))[-1 if step is None else step] if steps else None
    shapes = scene(certificate, position, affine=not isinstance(shown, Cone | Face), face=_face(shown))
    return Picture(kind, partial(still, shapes), partial(turnable, shapes))


def _face(shown: object) -> Face | None:
    return shown if isinstance(shown, Face) else None


def _as_certificate(shown: object) -> Certificate:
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
        f"plot takes a certificate, a Stepper, a problem, a cone or a face, not {kind_of(shown)}"
    )
