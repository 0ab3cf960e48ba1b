"""From a `Problem` to a well-scaled `SymmetricForm`, and from its solutions back to the unknowns."""

from collections import defaultdict
from collections.abc import Sequence

from ...cones import Coordinate, Entries, Face
from ...linalg.sparse import dot, transposed
from ...problem import Problem
from ...scalars.rational import Number, divide, fast, fast_entries, power_of_two
from .scaling import equilibrate, typical
from .symmetric import SymmetricForm, product


class Translation:
    """`system` is the problem on the face. `dual` is its dual, in which the exposing vectors are directions.

    Both forms are read as the pair "max bᵀy with c − Aᵀy in a cone" and its dual. A coordinate that bounds a
    single yⱼ is no row of the first: the variable is measured from that bound. In the second, likewise, a
    slack variable turns its equation into an inequality.
    """

    def __init__(self, problem: Problem, face: Face) -> None:
        self._equality = problem.form == "equality"
        self._rows = [fast_entries(row) for row in problem.A]
        self._b, c = [fast(value) for value in problem.b], fast_entries(problem.c)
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
        self.system, self.dual = (first.dual(), first) if self._equality else (first, first.dual())

    def point(self, x: Sequence[Number], tau: int = 1) -> dict:
        """A solution of `system`, or with τ = 0 a direction, as the problem's unknowns."""
        return self._vector(x, tau) if self._equality else self._multipliers(x, tau)

    def dual_point(self, u: Sequence[Number]) -> dict:
        """A solution of `dual`, for `Chain.dual_point`."""
        return self._multipliers(u, 1) if self._equality else self._vector(u, 1)

    def step(self, u: Sequence[Number]) -> dict:
        """A direction of `dual`, for `Chain.add`."""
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
        factors = [power_of_two(exponent) for exponent in down]
        self._units = units
        self._weights = [power_of_two(exponent + price) for exponent in down]
        currency = power_of_two(-price)
        return SymmetricForm(
            [{j: -factor * units[j] * v for j, v in row.items()} for row, factor in zip(rows, factors)],
            [factor * value for factor, value in zip(factors, right)],
            [-currency * unit * value for unit, value in zip(units, self._b)],
            signed,
        )

    def _multipliers(self, x: Sequence[Number], tau: int) -> dict[int, Number]:
        y = (tau * origin + unit * value for origin, unit, value in zip(self._origin, self._units, x))
        return {j: value for j, value in enumerate(y) if value}

    def _vector(self, u: Sequence[Number], tau: int) -> Entries:
        x = {key: weight * value for key, weight, value in zip(self._keys, self._weights, u) if value}
        for j, key in self._bounds.items():
            if slack := tau * self._b[j] - dot(self._rows[j], x):
                x[key] = divide(slack, self._rows[j][key])
        return x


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
