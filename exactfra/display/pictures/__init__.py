"""Pictures of feasible sets and of chains of faces. Floats appear here only to be drawn.

The modules below need NumPy, SciPy and matplotlib, and are loaded when something is drawn.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib.util import find_spec
from typing import Any

from ...problem import Problem
from ...tasks.certify import certify
from .picture import Picture


def plot(shown: Any, *, kind: str | None = None, step: int | None = None, variables: Any = None) -> Picture:
    """A picture of a problem, a certificate or its file, a `Stepper`, a cone or a face.

    "set" is the feasible set in up to three variables, with its minimal face and its optimum; `variables`
    names the axes, and projects the others away. "cone" needs three dimensions: it shows K, the affine set,
    and w⊥ and the face of `step` (counted from 0; the last by default). "staircase" lays the chain of faces
    over each block, and "orders" charts their ranks. By default the first of these that suits is taken.
    """
    _require_matplotlib()
    from .kinds import picture

    return picture(shown, kind, step, variables)


def player(shown: Any) -> Picture:
    """Go forwards and back along the chain of a certificate or a `Stepper`. A problem is certified first.

    Each step shows w and the face, with the three checks; in three dimensions the hyperplane too.
    """
    _require_matplotlib()
    from .moving import step_player
    from .subjects import as_certificate

    return step_player(certify(shown) if isinstance(shown, Problem) else as_certificate(shown, "player"))


def slider(family: Callable[[Any], Problem], values: Iterable[Any], *, variables: Any = None) -> Picture:
    """Slide over the problems `family(value)`, and see the picture and the proved verdict of each.

    The values reach `family` as they are, so give exact ones: integers, fractions or SymPy numbers.
    """
    _require_matplotlib()
    from .moving import family_slider

    return family_slider(family, values, variables)


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise ImportError("pictures need matplotlib: python -m pip install matplotlib")
