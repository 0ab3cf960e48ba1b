"""How large an input may be. Each limit is tested before anything of that size is built."""

from collections.abc import Sequence

from ..cones import Cone
from ..errors import InputError
from ..problem import MAX_ORDER, MAX_TOTAL_SIZE

MAX_BYTES = 512 << 20  # of a file, after decompression: the checker's limit too
MAX_ENTRIES = 20_000_000  # at several hundred bytes each, they fill a laptop's memory
MAX_ROWS = 2_000_000  # constraints or variables that a file may declare without listing them
MAX_DEPTH = 16  # of structures and cells in a .mat file


def require_within(count: int, limit: int, what: str) -> None:
    """`what` names the place and the quantity, as in "line 3: the number of rows"."""
    if count > limit:
        raise InputError(f"{what} is {count:,}; the limit is {limit:,}")


def require_blocks(cones: Sequence[Cone], place: str) -> None:
    for cone in cones:
        if cone.is_matrix:
            require_within(cone.size, MAX_ORDER, f"{place}: the order of a semidefinite block")
    require_within(sum(cone.size for cone in cones), MAX_TOTAL_SIZE, f"{place}: the sum of the block sizes")
