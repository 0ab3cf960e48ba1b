"""Sums of a standard cone and finitely many rays: making one, and reading results back in its own space.

Certificates speak of the lifted problem, which has a weight for each ray (`Problem.lifted`).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..arguments import require_problem
from ..certificate import Point, Step, Vector
from ..cones import Cone, Face, all_coordinates, inner
from ..errors import InputError, UndecidedError
from ..lifting.rays import rays_of, summed, without_weights
from ..linalg.elimination import Elimination
from ..linalg.sparse import primitive
from ..problem import Problem, Sparse
from ..reduction.fra import minimal_face
from ..scalars.rational import fast_entries, plain_entries
from .proposals import read_block, read_vector
from .stepping import checked


def cone_sum(cone: Cone, rays: Iterable[Any]) -> Cone:
    """The sum of a standard cone and the rays through some vectors, given as lists, arrays or matrices.

    The search looks for a functional that is positive on all the summands, which proves the sum closed. If
    the sum holds a line there is none: `closed` is None, and claims are about the sum, not its closure.

    >>> from exactfra import SecondOrder
    >>> cone_sum(SecondOrder(3), [(0, 1, 0)]).closed is None, cone_sum(SecondOrder(3), [(-1, 1, 0)]).closed
    (False, None)
    """
    if not isinstance(cone, Cone) or cone.is_subspace or cone.is_complex:
        raise InputError(f"{cone!r} takes no rays; use a PSD, Nonnegative or second-order cone")
    if not isinstance(rays, Iterable):
        raise InputError(f"rays is {rays!r}; it must be a list of vectors")
    given = [plain_entries(read_block(cone, ray, f"ray {k}")) for k, ray in enumerate(rays, 1)]
    total = replace(cone, rays=(*cone.rays, *filter(None, given)), closed=None)
    if not total.rays:
        return total
    # The functionals that are nonnegative on the summands are the points of this problem.
    functionals = checked(minimal_face(Problem([total], [], [], {}, "inequality").lifted().dual()))
    if functionals.point is None or functionals.rank < functionals.full_rank:
        return total
    w = {key[1:]: value for key, value in functionals.point.s.entries.items() if key[0] == 0}
    return replace(total, closed=plain_entries(primitive(fast_entries(w))[0]))


@dataclass(frozen=True, repr=False)
class SumFace:
    """A face of a cone with rays: the sum of a face of the standard cone and the `rays` that are left.

    `x in face` is decided by a checked certificate, and raises `UndecidedError` if none is found.
    """

    problem: Problem
    lifted: Face

    @property
    def rays(self) -> tuple[Vector, ...]:
        cones = self.problem.cones
        return tuple(Vector(cones, ray.vector) for ray in rays_of(cones) if ray.is_in(self.lifted))

    @property
    def dimension(self) -> int:
        basis = (plain_entries(self.lifted.push({key: 1})) for key in self.lifted.coordinates())
        return Elimination([fast_entries(summed(self.problem.cones, vector)) for vector in basis]).rank

    def __contains__(self, x: Any) -> bool:
        # A face of the lifted cone that a chain reaches holds all the ways to write x as a sum, or none.
        cones, target = self.problem.cones, plain_entries(read_vector(self.problem, x, "x"))
        rows: list[Sparse] = [{key: 1} for key in all_coordinates(cones)]
        ways = checked(minimal_face(Problem(cones, rows, [inner(row, target) for row in rows])))
        if ways.status == "partial":
            raise UndecidedError(f"membership of the sum was not decided: {ways.reason}")
        return ways.point is not None and not self.lifted.normal(fast_entries(ways.point.s.entries))

    def __repr__(self) -> str:
        ranks, count = self.lifted.ranks[: len(self.problem.cones)], len(self.rays)
        rays = f"{count} ray{'s' * (count != 1)}"
        return f"<Face of dimension {self.dimension}: ranks {ranks} by block, plus {rays}>"


def unlift(problem: Problem, part: Point | Step | Face) -> Any:
    """A part of a certificate in the space of the problem's own cones, without the weights of the rays.

    A point gives its vector in the sum, a step its w, and a face a `SumFace`.

    >>> from exactfra import Stepper, examples
    >>> stepper = Stepper(examples.example_2_11())
    >>> face = unlift(stepper.problem, stepper.propose([1, 0, -1]).face)
    >>> face.dimension, (1, 5, 1) in face, (1, -1, 1) in face
    (2, True, False)
    """
    cones, own = require_problem(problem).lifted().cones, problem.cones
    if isinstance(part, Face) and tuple(block.cone for block in part) == cones:
        return SumFace(problem, part)
    if isinstance(part, Step) and tuple(part.w.cones) == cones:
        return Vector(own, without_weights(own, part.w.entries))
    if isinstance(part, Point) and tuple(part.s.cones) == cones:
        return Vector(own, summed(own, part.s.entries))
    raise InputError("give a point, a step or a face from a certificate of this problem")
