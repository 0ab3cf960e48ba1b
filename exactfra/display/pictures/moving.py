"""Pictures with a slider: along the steps of a chain, or over a family of problems.

Every position is worked out beforehand, so a saved page moves as the notebook does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from inspect import signature
from itertools import islice
from typing import Any

from ...arguments import kind_of, require_problem
from ...certificate import Certificate
from ...errors import InputError
from ...problem import Problem
from ..claims import claims, space_of
from ..document import Items, Line, Name, Part, Table
from ..notation import SCREEN
from ..render.html import fragment
from ..steps import overview, step_parts
from .captions import verdict
from .cone import Frame, cone_scene
from .feasible import FeasibleSet, window_for
from .grid import grid_scene
from .live import Slide, live
from .picture import Picture
from .shapes import Scene
from .still import still
from .subjects import default_kind, proved, require_faces, space_dimension
from .variables import axes_of

# All positions are stored in the page.
MOST_SLIDES = 200


def step_player(certificate: Certificate) -> Picture:
    steps, space = certificate.steps, space_of(certificate, SCREEN)
    if len(steps) > MOST_SLIDES:
        raise InputError(f"the player holds {MOST_SLIDES} steps, not {len(steps):,}; plot draws any chain")
    frame = None
    if space_dimension(certificate.problem) == 3:
        frame = Frame(certificate.problem, steps[0] if steps else None)
    else:
        require_faces(certificate)

    def slide(taken: int) -> Slide:
        position, last = taken - 1 if taken else None, taken == len(steps)
        scene = (
            cone_scene(frame, certificate, position, point=last)
            if frame
            else grid_scene(certificate, position)
        )
        parts: list[Part] = []
        title = f"The whole cone, of rank {certificate.full_rank:,}"
        if position is not None:
            parts = step_parts(steps[position], space, position)
            title = f"Rank {steps[position].before.rank:,} → {steps[position].rank:,}"
        if last:
            title = verdict(certificate)
        return Slide(replace(scene, title=title), f"step {taken} of {len(steps)}", fragment(parts))

    slides = [slide(taken) for taken in range(len(steps) + 1)]
    return _picture("player", slides, min(len(steps), 1), [overview(steps, space)] if steps else [])


def family_slider(family: Callable[[Any], Problem], values: Iterable[Any], variables: Any) -> Picture:
    if not callable(family):
        raise InputError(f"family is {kind_of(family)}; give a function from a parameter to a problem")
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise InputError(f"values is {kind_of(values)}; give a list of values of the parameter")
    given = list(islice(values, MOST_SLIDES + 1))
    if not 1 <= len(given) <= MOST_SLIDES:
        raise InputError(f"values has {'too many' if given else 'no'} items; give 1 to {MOST_SLIDES}")
    labels = [f"{_parameter(family)} = {Name(str(value), 40).text}" for value in given]
    certificates = [_member(family, value, label) for value, label in zip(given, labels)]
    slides = [
        Slide(scene, label, fragment([Items(claims(certificate, SCREEN))]))
        for scene, label, certificate in zip(_scenes(certificates, variables), labels, certificates)
    ]
    rows: list[list[Line]] = [[[Name(slide.label)], [slide.scene.title]] for slide in slides]
    return _picture("slider", slides, 0, [Table(["parameter", "verdict"], rows)])


def _parameter(family: Callable[[Any], Problem]) -> str:
    try:
        return next(iter(signature(family).parameters), "t")
    except ValueError:  # some built-in functions have no signature
        return "t"


def _member(family: Callable[[Any], Problem], value: Any, label: str) -> Certificate:
    try:
        return proved(require_problem(family(value)))
    except InputError as error:
        raise InputError(f"at {label}: {error}") from error


def _scenes(certificates: Sequence[Certificate], variables: Any) -> list[Scene]:
    """One kind of picture for all, in one window."""
    problems = [certificate.problem for certificate in certificates]
    if variables is not None or all(default_kind(problem) == "set" for problem in problems):
        sets = [FeasibleSet(found, axes_of(found.problem, variables)) for found in certificates]
        if len({tuple(axis.name for axis in drawn.axes) for drawn in sets}) == 1:
            window = window_for(sets)
            return [drawn.scene(window) for drawn in sets]
    in_space, scenes = all(space_dimension(problem) == 3 for problem in problems), []
    for certificate in certificates:
        last = len(certificate.steps) - 1 if certificate.steps else None
        if in_space:
            scene = cone_scene(Frame(certificate.problem), certificate, last)
        else:
            scene = grid_scene(require_faces(certificate), last)
        scenes.append(replace(scene, title=verdict(certificate)))
    return scenes


def _picture(kind: str, slides: Sequence[Slide], shown: int, summary: Sequence[Part]) -> Picture:
    """Without its script, the picture is one slide over a summary of all."""
    scene = replace(slides[shown].scene, title=f"{slides[shown].label}. {slides[shown].scene.title}")
    return Picture(kind, partial(still, scene), lambda image: live(slides, shown, image + fragment(summary)))
