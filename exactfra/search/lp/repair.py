"""Turn an approximate solution into an exact one with short numbers: round, then mend the equations."""

from collections.abc import Iterator, Sequence, Set
from functools import cached_property
from random import Random

from ...linalg.elimination import Elimination
from ...linalg.sparse import scaled
from ...scalars.rational import Number, magnitude, power_of_two, shifted
from .program import Program
from .symmetric import TINY, Line, SymmetricForm, exactly, product, transposed

# The first grid is this many bits finer than the least margin. Each next one has twice as many spare bits.
SPARE_BITS = (4, 12, 28, 60, 124, 252)
# Pivots that amplify a residual by more bits than this would use up what doubles have to spare.
AMPLIFICATION_BITS = 18


def repaired(system: SymmetricForm, x: Sequence[Number], vanishing: Set[int]) -> list[Number] | None:
    """A solution near x whose `vanishing` quantities are 0, and whose other signed ones are positive."""
    n = len(x)
    positive = [k for k, signed in enumerate(system.signed) if signed and k not in vanishing]
    x = [0 if j in vanishing else value for j, value in enumerate(x)]
    if (margin := min((system.quantity(k, x) for k in positive), default=1)) <= 0:
        return None
    tight = [i for i in range(len(system.b)) if n + i in vanishing or not system.signed[n + i]]
    rows = [{j: value for j, value in system.rows[i].items() if j not in vanishing} for i in tight]
    for candidate in mended(rows, [system.b[i] for i in tight], x, margin):
        if all(system.quantity(k, candidate) > 0 for k in positive):
            return candidate
    return None


def mended(
    rows: Sequence[Line], right: Sequence[Number], x: Sequence[Number], margin: Number
) -> Iterator[list[Number]]:
    """Exact solutions of the equations, ever closer to x, beginning at about a distance of `margin`."""
    pivots = _Pivots(rows, len(x))
    for spare in SPARE_BITS:
        bits = spare - magnitude(margin)
        grid = power_of_two(-bits)
        rounded = [grid * ((shifted(value, bits + 1) + 1) >> 1) if value else 0 for value in x]
        residual = {i: miss for i, row in enumerate(rows) if (miss := right[i] - product(row, rounded))}
        if (correction := pivots.solve(residual) if residual else {}) is None:
            return
        yield [value + correction.get(j, 0) for j, value in enumerate(rounded)]
        if rounded == x:
            return


class _Pivots:
    """Columns to mend equations with. The sparsest give the shortest numbers, but may amplify errors."""

    def __init__(self, rows: Sequence[Line], width: int) -> None:
        self._rows, self._width, self._exchanged = rows, width, len(rows) + width <= TINY

    def solve(self, residual: Line) -> Line | None:
        correction = self._matrix.solve(residual)
        if correction and not self._exchanged and _size(correction) > _size(residual) + AMPLIFICATION_BITS:
            self._exchanged, stable = True, self._stable()
            if (smaller := stable.solve(residual)) and _size(smaller) < _size(correction):
                self._matrix, correction = stable, smaller
        return correction

    @cached_property
    def _matrix(self) -> Elimination[int]:
        return Elimination(self._rows)

    def _stable(self) -> Elimination[int]:
        """The columns with which a random right side is met at the least total size: a linear program."""
        from .highs import Highs

        random, n = Random(0), self._width
        generic = exactly([random.uniform(-1, 1) for _ in range(n)])
        right, columns = [product(row, generic) for row in self._rows], transposed(self._rows, n)
        both = [*columns, *(scaled(column, -1) for column in columns)]
        program = Program(both, [1] * 2 * n, [0] * 2 * n + right, [None] * 2 * n + right)
        chosen = {k % n for k in Highs.of(program).attempt(program).basis.basic if k < 2 * n}
        return Elimination([{j: value for j, value in row.items() if j in chosen} for row in self._rows])


def _size(vector: Line) -> int:
    return max(map(magnitude, vector.values()))
