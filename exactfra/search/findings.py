"""What a finder is asked, and what it can come back with. `Chain` verifies each finding before it counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..certificate import Proposal, Unknowns, divided
from ..cones import Cut, Face, inner
from ..linalg.sparse import combine
from ..problem import Problem
from ..scalars.rational import Number, fast, fast_entries


@dataclass(frozen=True)
class Question:
    """Where the feasible points of a problem lie in this face.

    `stages` bounds how often the precision is raised in one round. With `greatest`, only an exposing vector
    of the greatest rank is of use.
    """

    problem: Problem
    face: Face
    stages: int | None = None
    greatest: bool = False


@dataclass(frozen=True)
class Exposure:
    """A step, for `Chain.add`: multipliers y in equality form, the vector w in inequality form.

    `reason` is a `Rule`, or a finished sentence. `cuts` are those of w that the finder has worked out.
    """

    unknowns: Unknowns
    reason: str
    cuts: Sequence[Cut] = ()

    def is_strict(self, problem: Problem) -> bool:
        """Whether it proves the problem infeasible."""
        lifted, given = problem.lifted(), fast_entries(self.unknowns)
        if problem.form == "equality":
            return bool(sum(fast(lifted.b[i]) * weight for i, weight in given.items()) < 0)
        return bool(inner(fast_entries(lifted.c), given) < 0)

    def exposed(self, problem: Problem, face: Face) -> Face:
        """What it leaves of this face."""
        w = fast_entries(self.unknowns)
        if problem.form == "equality":
            w = combine(w, problem.data.rows)
        return face.after(face.require_cuts(face.pull(w), "dual membership", self.cuts))


@dataclass(frozen=True)
class Interior:
    """A point in the relative interior of the face, for `Chain.minimal`."""

    point: Proposal

    @property
    def unknowns(self) -> Unknowns:
        return divided(self.point)


Finding: TypeAlias = Exposure | Interior


@dataclass(frozen=True)
class Greatest:
    """A vector in the relative interior of all exposing vectors of a face, and the proof of that.

    `unknowns` is for `Chain.add`. It cuts nothing if the face is minimal, and it is strict if any is.
    `directions` is for `Chain.directions`: each proposal with its τ.
    """

    unknowns: Unknowns
    directions: Sequence[tuple[Unknowns, Number]]
