"""From a `Problem` to a well-scaled `SymmetricForm`, and from its solutions back to the unknowns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ...certificate import Unknowns
from ...cones import Coordinate, Entries, Face
from ...linalg.scaled import Scaled
from ...linalg.sparse import add_multiple, dot, transposed
from ...problem import Data, Problem
from ...scalars.literals import Memo
from ...scalars.rational import Number, Real, divide, power_of_two
from .scaling import equilibrate, typical
from .symmetric import SymmetricForm, product


@dataclass(frozen=True)
class Optimum:
    """Optimal solutions of both forms. `objective` is bᵀy = ⟨c, x⟩."""

    x: Scaled[Coordinate]
    y: dict[int, Real]
    objective: Number
    equality: bool

    @property
    def point(self) -> Unknowns:
        """For `Chain.point`."""
        return self.x.divided() if self.equality else self.y

    @property
    def dual(self) -> Unknowns:
        """For `Chain.dual_point`."""
        return self.y if self.equality else self.x.divided()


class Translation:
    """`system` is the problem on the face. The exposing vectors are directions of its dual.

    Both forms are read as the pair "max bᵀy with c − Aᵀy in a cone" and its dual. A coordinate that bounds a
    single yⱼ is no row of the first: the variable is measured from that bound. In the second, likewise, a
    slack variable turns its equation into an inequality.
    """

    def __init__(self, problem: Problem, face: Face) -> None:
        self._equality = problem.form == "equality"
        self._rows, self._b, c = problem.data.rows, problem.data.b, problem.data.c
        lines = defaultdict(dict, transposed(self._rows))
        signed = _conditions(face, self._equality)
        self._bounds: dict[int, Coordinate] = {}
        self._origin: list[Number] = [0] * len(self._b)
        for key in signed:
            if signed[key] and len(lines[key]) == 1:
                ((j, value),) = lines[key].items()
                bound = divide(c.get(key, 0), value)
                if j not in self._bounds or abs(bound) < abs(self._origin[j]):
                    self._bounds[j], self._origin[j] = key, bound
        taken = set(self._bounds.values())
        self._keys = [key for key in signed if key not in taken]
        rows = [lines[key] for key in self._keys]
        right = [product(row, self._origin) - c.get(key, 0) for key, row in zip(self._keys, rows)]
        flags = [j in self._bounds for j in range(len(self._b))] + [signed[key] for key in self._keys]
        first = self._scaled(rows, right, flags)
        self.system = first.dual() if self._equality else first

    @staticmethod
    def of(problem: Problem, face: Face | None = None) -> Translation:
        """On the whole cone it is made only once, for the face and for the value."""
        if face is not None and face is not problem.whole_face:
            return Translation(problem, face)
        if problem.data not in _WHOLE:
            _WHOLE[problem.data] = Translation(problem, problem.whole_face)
        return _WHOLE[problem.data]

    def point(self, x: Sequence[Number], tau: int = 1) -> dict:
        """A solution of `system`, or with τ = 0 a direction, as the problem's unknowns."""
        return self._vector(x, tau) if self._equality else self._multipliers(x, tau)

    def optimum(self, quantities: Scaled[int], dual_quantities: Scaled[int]) -> Optimum:
        """From the quantities of optimal solutions of `system` and its dual. It needs no sum over a row."""
        first, second = (dual_quantities, quantities) if self._equality else (quantities, dual_quantities)
        n, m, variables, prices = len(self._b), len(self._keys), first.entries, second.entries
        x = {key: self._weights[i] * prices[i] for i, key in enumerate(self._keys) if i in prices}
        for j, key in self._bounds.items():
            if m + j in prices:
                rate = -self._rows[j][key] * self._units[j]  # of the slack in this bound, with the variable
                x[key] = divide(prices[m + j], rate * self._currency)
        y = Scaled(
            self._multipliers([variables.get(j, 0) for j in range(n)], first.denominator), first.denominator
        )
        objective = y.dot({j: gain for j, gain in enumerate(self._b) if gain})
        return Optimum(Scaled(x, second.denominator), y.plain(), objective, self._equality)

    def step(self, u: Sequence[Number]) -> dict:
        """A direction of the dual, for `Chain.add`."""
        return self._multipliers([-value for value in u], 0) if self._equality else self._vector(u, 0)

    def _scaled(
        self, rows: list[dict[int, Number]], right: list[Number], signed: list[bool]
    ) -> SymmetricForm:
        down, across = equilibrate(rows, right, len(self._b))
        price = typical(self._b, across)
        units = [power_of_two(exponent) for exponent in across]
        for j, key in self._bounds.items():
            if self._rows[j][key] > 0:
                units[j] = -units[j]
        self._factors = factors = [power_of_two(exponent) for exponent in down]
        self._units = units
        self._weights = [power_of_two(exponent + price) for exponent in down]
        self._currency = currency = power_of_two(-price)
        # Where the factors of a row and a column cancel, an entry stays an int, which is much faster.
        ratios = Memo[int, Number](power_of_two)
        flipped = [unit > 0 for unit in units]
        return SymmetricForm(
            [
                {j: ratios[exponent + across[j]] * (-v if flipped[j] else v) for j, v in row.items()}
                for row, exponent in zip(rows, down)
            ],
            [factor * value for factor, value in zip(factors, right)],
            [-currency * unit * value for unit, value in zip(units, self._b)],
            signed,
        )

    def _multipliers(self, x: Sequence[Number], tau: Number) -> dict[int, Number]:
        y = {j: unit * value for j, (unit, value) in enumerate(zip(self._units, x)) if value}
        add_multiple(y, tau, {j: origin for j, origin in enumerate(self._origin) if origin})
        return y

    def _weighted(self, u: Sequence[Number]) -> Entries:
        return {key: weight * value for key, weight, value in zip(self._keys, self._weights, u) if value}

    def _vector(self, u: Sequence[Number], tau: int) -> Entries:
        x = self._weighted(u)
        for j, key in self._bounds.items():
            if slack := tau * self._b[j] - dot(self._rows[j], x):
                x[key] = divide(slack, self._rows[j][key])
        return x


_WHOLE: WeakKeyDictionary[Data, Translation] = WeakKeyDictionary()


def _conditions(face: Face, equality: bool) -> dict[Coordinate, bool]:
    """The coordinates of c − Aᵀy that are not free: True for nonnegative, False for zero."""
    signed = {}
    for part in face:
        for i in range(part.cone.size):
            live = i in part.live
            if live and part.rank:
                signed[part.block, i, i] = True
            elif live == equality:
                signed[part.block, i, i] = False
    return signed
