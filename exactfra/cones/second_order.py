"""The second-order cone, plain and rotated. Its faces are itself, its boundary rays and the origin."""

from ..scalars.rational import Number, brief, divide
from .base import BlockFace, Cone, Cut, Entries
from .nonnegative import NonnegativeFace


class SecondOrder(Cone):
    """The x with x₁ ≥ ‖(x₂ … xₙ)‖."""

    kind = "soc"
    title = "second-order"
    is_second_order = True
    least_size = 2

    def whole(self, block: int = 0) -> BlockFace:
        return SecondOrderFace(self, block, frozenset(range(self.size)))


class RotatedSecondOrder(Cone):
    """The x with x₁, x₂ ≥ 0 and 2x₁x₂ ≥ ‖(x₃ … xₙ)‖²."""

    kind = "rotated"
    title = "rotated second-order"
    is_second_order = is_rotated = True
    least_size = 2

    def whole(self, block: int = 0) -> BlockFace:
        return RotatedFace(self, block, frozenset(range(self.size)))


class SecondOrderFace(BlockFace):
    #: The indices whose entries must be nonnegative.
    heads: tuple[int, ...] = (0,)

    @property
    def rank(self) -> int:
        return min(len(self.live), 2)

    @property
    def matrix_like(self) -> bool:
        return self.rank < 2

    def reflect(self, w: Entries) -> dict[int, Number]:
        """Jw, for the quadratic form q(w) = wᵀJw. It is the ray that a boundary vector w exposes."""
        heads = self.heads
        return {heads[-1 - i] if i in heads else i: v if i in heads else -v for (_, i, _), v in w.items()}

    def quadratic(self, w: Entries) -> Number:
        return sum(value * w.get((self.block, i, i), 0) for i, value in self.reflect(w).items())

    def standard(self) -> BlockFace:
        return self if self.rank == 2 else NonnegativeFace(self.cone, self.block, self.live)

    def identity(self) -> Entries:
        return {(self.block, i, i): 1 for i in self.heads if i in self.live}

    def cut(self, w: Entries) -> Cut | None:
        if self.rank < 2 or not w:
            return NonnegativeFace(self.cone, self.block, self.live).cut(w)
        form = self.quadratic(w)
        if form < 0 or any(w.get((self.block, i, i), 0) < 0 for i in self.heads):
            return None
        if form > 0:
            return Cut(self.block, sorted(self.live))
        ray = self.reflect(w)
        pivot = max(self.heads, key=lambda i: ray.get(i, 0))
        kernel = {i: {pivot: divide(value, ray[pivot])} for i, value in ray.items() if i != pivot}
        return Cut(self.block, sorted(self.live - {pivot}), kernel)

    def objection(self, w: Entries) -> str:
        if self.rank < 2:
            return f"its product with the ray is {brief(sum(w.values()))}, which is negative"
        for i in self.heads:
            if (value := w.get((self.block, i, i), 0)) < 0:
                return f"entry {i + 1} is {brief(value)}, which is negative"
        head = "w₁²" if len(self.heads) == 1 else "2w₁w₂"
        return f"{head} minus the other squares is {brief(self.quadratic(w))}, which is negative"


class RotatedFace(SecondOrderFace):
    heads = (0, 1)
