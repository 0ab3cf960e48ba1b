"""SeDuMi's complex data, in real coordinates.

A column a of At, and likewise c, stands for Re(a*x) = Re a · Re x + Im a · Im x. The variables that have an
imaginary part are those in K.xcomplex and the blocks in K.scomplex. A constraint in K.ycomplex holds for the
imaginary parts too, which adds the column ia after all the others.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from ..cones import Cone, Coordinate, Free
from ..errors import InputError
from ..scalars.rational import Rational, plain
from .matfile import Struct
from .parsed import Vector

#: The number of a vector, the number of a variable, and a value.
Triple = tuple[int, int, Rational]


def listed(K: Struct, name: str, count: int) -> list[int]:
    """The indices in a field of K, from 0, each once."""
    indices = [index - 1 for index in dict.fromkeys(K.array(name).naturals()) if index]
    if indices and max(indices) >= count:
        raise InputError(f"K.{name} lists {max(indices) + 1}, but there are only {count} to choose from")
    return indices


class ImaginaryParts:
    """Where the imaginary parts of the variables go. `cones` has room for them.

    One under the norm of a second-order cone joins that cone. That of any other scalar is free.
    """

    def __init__(self, cones: Sequence[Cone], coordinate: Callable[[int], Coordinate], scalars: list[int]):
        self.cones, self._coordinate = list(cones), coordinate
        self._places: dict[int, Coordinate] = {}
        free = []
        for variable in sorted(scalars):
            block, i, _ = coordinate(variable)
            cone = self.cones[block]
            if cone.is_second_order and i >= (2 if cone.is_rotated else 1):
                self._places[variable] = block, cone.size, cone.size
                self.cones[block] = type(cone)(cone.size + 1)
            else:
                free.append(variable)
        self._places.update((variable, (len(cones), k, k)) for k, variable in enumerate(free))
        self.cones += [Free(len(free))] if free else []

    def require_complex(self, name: str, entries: Iterable[Triple]) -> None:
        """An imaginary coefficient of a real variable would have no effect, which is hardly meant."""
        for _, variable, _ in entries:
            if variable not in self._places and not self.cones[self._coordinate(variable)[0]].is_complex:
                raise InputError(
                    f"{name} is complex at variable {variable + 1}, which K does not declare complex; "
                    "list it in K.xcomplex, its block in K.scomplex, or the constraint in K.ycomplex"
                )

    def add(self, vectors: Sequence[Vector], entries: Iterable[Triple]) -> None:
        """Of a matrix, which is listed by columns, the Hermitian part counts."""
        for number, variable, value in entries:
            block, column, row = self._coordinate(variable)
            if variable in self._places:
                key, share = self._places[variable], Fraction(1)
            elif self.cones[block].is_complex and row != column:
                key, share = (
                    (block, max(row, column), min(row, column)),
                    Fraction(1 if row < column else -1, 2),
                )
            else:
                continue
            vectors[number][key] = plain(vectors[number].get(key, 0) + share * value)
