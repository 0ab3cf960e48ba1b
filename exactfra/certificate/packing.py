"""A large vector as bytes. Once a certificate has its text, its points are seldom read again."""

import pickle
from array import array
from itertools import chain

from ..cones import Coordinate
from ..linalg.scaled import Scaled

LEAST_PACKED = 10_000


class Packed:
    """Takes a fraction of the memory of a vector with short entries. Calling it gives that vector back.

    >>> Packed(Scaled({(0, 1, 2): 3, (4, 5, 6): -7}, 8))()
    Scaled(entries={(0, 1, 2): 3, (4, 5, 6): -7}, denominator=8)
    """

    def __init__(self, vector: Scaled[Coordinate]) -> None:
        self._indices = array("i", chain.from_iterable(vector.entries))
        self._values = pickle.dumps(list(vector.entries.values()), pickle.HIGHEST_PROTOCOL)
        self._denominator = vector.denominator

    def __call__(self) -> Scaled[Coordinate]:
        keys = zip(self._indices[::3], self._indices[1::3], self._indices[2::3])
        return Scaled(dict(zip(keys, pickle.loads(self._values))), self._denominator)
