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
# Pivots that amplify a residual by more bits than this may use up what doubles have to spare.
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
    equations, may_exchange = _Equations(rows, right), len(rows) + len(x) > TINY
    for spare in SPARE_BITS:
        bits = spare - magnitude(margin)
        rounded = _rounded(x, bits)
        residual = equations.residual(rounded)
        if (correction := equations.solve(residual)) is None:
            return
        amplification = _size(correction) - _size(residual) if correction else 0
        if may_exchange and amplification > AMPLIFICATION_BITS:
            # Other pivots are costly to find, and x may be accurate enough for a grid that much finer.
            if not (own := equations.residual(x)) or _size(own) + amplification < magnitude(margin):
                finer = _rounded(x, bits + amplification)
                yield _moved(finer, equations.solve(equations.residual(finer)) or {})
            may_exchange, stable = False, _stable(rows, len(x))
            if (smaller := stable.solve(residual)) and _size(smaller) < _size(correction):
                equations.pivots, correction = stable, smaller
        yield _moved(rounded, correction)
        if rounded == x:
            return


class _Equations:
    def __init__(self, rows: Sequence[Line], right: Sequence[Number]) -> None:
        self._rows, self._right = rows, right

    @cached_property
    def pivots(self) -> Elimination[int]:
        """At first the sparsest columns. They give the shortest numbers, but may amplify errors."""
        return Elimination(self._rows)

    def residual(self, x: Sequence[Number]) -> Line:
        return {i: miss for i, row in enumerate(self._rows) if (miss := self._right[i] - product(row, x))}

    def solve(self, residual: Line) -> Line | None:
        return self.pivots.solve(residual) if residual else {}


def _rounded(x: Sequence[Number], bits: int) -> list[Number]:
    grid = power_of_two(-bits)
    return [grid * ((shifted(value, bits + 1) + 1) >> 1) if value else 0 for value in x]


def _moved(x: Sequence[Number], correction: Line) -> list[Number]:
    return [value + correction[j] if j in correction else value for j, value in enumerate(x)]


def _stable(rows: Sequence[Line], n: int) -> Elimination[int]:
    """The columns with which a random right side is met at the least total size: a linear program."""
    from .highs import Highs

    random = Random(0)
    generic = exactly([random.uniform(-1, 1) for _ in range(n)])
    right, columns = [product(row, generic) for row in rows], transposed(rows, n)
    both = [*columns, *(scaled(column, -1) for column in columns)]
    program = Program(both, [1] * 2 * n, [0] * 2 * n + right, [None] * 2 * n + right)
    chosen = {k % n for k in Highs.of(program).attempt(program).basis.basic if k < 2 * n}
    return Elimination([{j: value for j, value in row.items() if j in chosen} for row in rows])


def _size(vector: Line) -> int:
    return max(map(magnitude, vector.values()))
