"""The paper's subspace B = ker A ∩ ker cᵀ, in which every w of a step that is not strict lies.

In equality form it is {Aᵀy : bᵀy = 0}.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ..certificate import Chain
from ..cones import Face, all_coordinates, doubled
from ..errors import InputError
from ..linalg.elimination import Elimination
from ..linalg.sparse import combine, primitive, transposed
from ..scalars.rational import Number

# The tools that list a basis of B serve study. Beyond this many unknowns they would take minutes.
MOST_UNKNOWNS = 5_000


class Kernel:
    """A basis of B: `vectors` are its members w, and `unknowns` the same as proposals for `Chain`."""

    def __init__(self, chain: Chain) -> None:
        require_modest(chain)
        self.unknowns: Sequence[dict[Any, Number]]
        if chain.equality:
            weights = null_combinations([{0: value} if value else {} for value in chain.b])
            images = [combine(y, chain.rows) for y in weights]
            kept = Elimination(images).independent
            self.unknowns, self.vectors = [weights[k] for k in kept], [images[k] for k in kept]
        else:
            keys = all_coordinates(chain.lifted.cones)
            columns = transposed(doubled(row) for row in (*chain.rows, chain.c))
            weights = null_combinations([columns.get(key, {}) for key in keys])
            self.unknowns = self.vectors = [{keys[k]: value for k, value in w.items()} for w in weights]

    @property
    def dimension(self) -> int:
        return len(self.vectors)

    def vanishing_on(self, face: Face) -> list[dict[int, Number]]:
        """A basis of B ∩ F⊥, as weights on `vectors`."""
        return null_combinations([face.pull(w) for w in self.vectors])


def require_modest(chain: Chain) -> None:
    count = len(chain.b) if chain.equality else sum(cone.dimension for cone in chain.lifted.cones)
    if count > MOST_UNKNOWNS:
        raise InputError(
            f"w has {count:,} unknowns, and this tool lists a basis for at most {MOST_UNKNOWNS:,}; "
            "exactfra.certify needs none"
        )


def null_combinations(vectors: Sequence[Mapping[Any, Number]]) -> list[dict[int, Number]]:
    """A basis of the weights that combine the vectors to zero, in coprime integers."""
    return [primitive(weights)[0] for weights in Elimination(vectors).left_kernel()]
