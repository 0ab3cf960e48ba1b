"""The cones, one file each. A cone knows its faces, their duals, and how a dual vector cuts them."""

from .base import BlockFace, Cone, Coordinate, Cut, Entries
from .hermitian import Hermitian
from .linear import Free, Zero
from .nonnegative import Nonnegative
from .product import Face, all_coordinates, by_block, coordinates, dimension, doubled, halved, inner
from .psd import PSD
from .second_order import RotatedSecondOrder, SecondOrder

#: The cones by their names in the certificate format.
CONES: dict[str, type[Cone]] = {
    cone.kind: cone for cone in (Nonnegative, PSD, Hermitian, SecondOrder, RotatedSecondOrder, Free, Zero)
}

__all__ = [
    "CONES", "PSD", "BlockFace", "Cone", "Coordinate", "Cut", "Entries", "Face", "Free", "Hermitian",
    "Nonnegative", "RotatedSecondOrder", "SecondOrder", "Zero", "all_coordinates", "by_block", "coordinates",
    "dimension", "doubled", "halved", "inner",
]  # fmt: skip
