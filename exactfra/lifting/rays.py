"""Where the weights of rays go. Each sum with rays gets a nonnegative block, after all the problem's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..cones import Cone, Coordinate, Entries, Face, Nonnegative, inner
from ..linalg.sparse import add_multiple
from ..scalars.rational import Real, fast_entries, plain_entries


@dataclass(frozen=True)
class WeightedRay:
    """Ray `number` of the sum in `block`. It goes through `vector`, and its weight is in `weight_block`."""

    block: int
    number: int
    weight_block: int
    vector: Mapping[Coordinate, Real]

    @property
    def weight(self) -> Coordinate:
        return self.weight_block, self.number, self.number

    def is_in(self, face: Face) -> bool:
        """Whether this face of the lifted cone lets its weight be positive."""
        return self.number in face[self.weight_block].live


def rays_of(cones: Sequence[Cone]) -> list[WeightedRay]:
    sums = [block for block, cone in enumerate(cones) if cone.rays]
    return [
        WeightedRay(block, number, weight_block, {(block, i, j): v for (i, j), v in ray.items() if v})
        for weight_block, block in enumerate(sums, len(cones))
        for number, ray in enumerate(cones[block].rays)
    ]


def lifted_cones(cones: Sequence[Cone]) -> list[Cone]:
    weights = [Nonnegative(len(cone.rays)) for cone in cones if cone.rays]
    return [*(type(cone)(cone.size) for cone in cones), *weights]


def with_weights(rays: Sequence[WeightedRay], w: Entries) -> Entries:
    """A functional, as one on the lifted cone: the weight of a ray g gets the entry ⟨w, g⟩."""
    return w | fast_entries({ray.weight: inner(w, fast_entries(ray.vector)) for ray in rays})


def without_weights(cones: Sequence[Cone], lifted: Mapping[Coordinate, Any]) -> dict[Coordinate, Any]:
    return {key: value for key, value in lifted.items() if key[0] < len(cones)}


def summed(cones: Sequence[Cone], lifted: Mapping[Coordinate, Real]) -> dict[Coordinate, Real]:
    """A vector of the lifted cone, with each ray added to its block by its weight."""
    total = without_weights(cones, lifted)
    for ray in rays_of(cones):
        add_multiple(total, lifted.get(ray.weight, 0), ray.vector)
    return plain_entries(total)
