"""What every reader returns, or raises."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..cones import Cone, Coordinate
from ..problem import Form, Labels, Problem
from ..scalars.rational import Real, plain

Vector = dict[Coordinate, Real]


class LineError(ValueError):
    """Something is wrong with the line that is being read."""


@dataclass(frozen=True)
class Parsed:
    """A file's problem without its integer restrictions, and the names of the variables that have one."""

    problem: Problem
    integers: Sequence[str] = ()
    notices: Sequence[str] = field(default=(), kw_only=True)


def assemble(
    cones: Sequence[Cone],
    A: Sequence[Vector],
    b: Sequence[Real],
    c: Vector,
    form: Form = "equality",
    *,
    sign: int = 1,
    offset: Real = 0,
    labels: Labels = Labels(),  # noqa: B008 (it is frozen)
) -> Problem:
    """A problem from entries whose positions the reader has checked, without going through them again."""
    shell = Problem(cones, (), (), {}, form, sign=sign, offset=offset)
    return shell._with(A=tuple(map(_nonzero, A)), b=tuple(map(plain, b)), c=_nonzero(c), labels=labels)


def _nonzero(vector: dict[Coordinate, Any]) -> Vector:
    return vector if all(vector.values()) else {key: value for key, value in vector.items() if value}
