"""Near-optimal pairs for irrational data: those of rounded data, with the equations repaired exactly."""

from collections.abc import Iterator
from dataclasses import replace

from ...cones import Coordinate, inner
from ...errors import UndecidedError
from ...linalg.scaled import Scaled
from ...linalg.sparse import add_multiple, combine, dot
from ...problem import Problem
from ...scalars.rational import Real, is_rational, magnitude, plain, power_of_two, shifted
from ..interior.rounding import seems_interior
from ..system import System
from .approach import Allowance, Approach, Pair

# The data are first rounded to so many bits. That is doubled while the pairs do not survive the repair.
FIRST_BITS, MOST_BITS = 256, 2**18


class IrrationalApproach:
    """As `Approach`."""

    def __init__(self, problem: Problem, interior: Scaled[Coordinate]) -> None:
        self._problem, self._interior = problem, interior
        self._system = System(problem.whole_face, problem.data.rows)
        self._bits = FIRST_BITS
        self._approach = Approach(_rounded(problem, self._bits), interior)

    def pairs(self, allowance: Allowance, sure: bool = True) -> Iterator[Pair]:
        """They are always sure."""
        while True:
            try:
                yield from map(self._repaired, self._approach.pairs(allowance))
                return
            except UndecidedError:
                if not self._may_be_rounding(allowance):
                    raise
            self._bits *= 2
            self._approach = Approach(_rounded(self._problem, self._bits), self._interior)

    def _may_be_rounding(self, allowance: Allowance) -> bool:
        """Whether longer data could help: they are not yet far longer than the digits that are wanted."""
        return self._bits < min(8 * (FIRST_BITS - min(magnitude(allowance(0, 0)), 0)), MOST_BITS)

    def _repaired(self, pair: Pair) -> Pair:
        data, cone = self._problem.data, self._system.cone
        b = dict(enumerate(data.b))
        x, s = self._system.repaired(pair.x.divided(), b), dict(data.c)
        add_multiple(s, -1, combine(pair.y, data.rows))
        if not (seems_interior(cone, x) and seems_interior(cone, s)):
            raise UndecidedError("precision: the points for rounded data do not carry over to the exact ones")
        return Pair(Scaled(x), pair.y, dot(pair.y, b), inner(data.c, x))


def _rounded(problem: Problem, bits: int) -> Problem:
    def near(value: Real) -> Real:
        if is_rational(value):
            return value
        exponent = bits - magnitude(value)
        return plain(shifted(value, exponent) * power_of_two(-exponent))

    return replace(
        problem,
        A=[{key: near(value) for key, value in row.items()} for row in problem.A],
        b=[near(value) for value in problem.b],
        c={key: near(value) for key, value in problem.c.items()},
        offset=0,
    )
