"""What a search can come back with. `Chain` verifies each of these before it counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..certificate import Unknowns
from ..scalars.rational import Number


@dataclass(frozen=True)
class Exposure:
    """A step, for `Chain.add`: multipliers y in equality form, the vector w in inequality form."""

    unknowns: Unknowns
    reason: str


@dataclass(frozen=True)
class Interior:
    """A point in the relative interior of the face, for `Chain.minimal`."""

    unknowns: Unknowns


Finding: TypeAlias = Exposure | Interior


@dataclass(frozen=True)
class Greatest:
    """A vector in the relative interior of all exposing vectors of a face, and the proof of that.

    `unknowns` is for `Chain.add`. It cuts nothing if the face is minimal, and it is strict if any is.
    `directions` is for `Chain.directions`: each proposal with its τ.
    """

    unknowns: Unknowns
    directions: Sequence[tuple[Unknowns, Number]]
