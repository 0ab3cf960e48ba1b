"""The exact solution that belongs to a basis, and the way to its neighbours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...linalg.scaled import Scaled
from ...scalars.rational import Number, height
from .factorisation import Factorisation, Update
from .program import Basis, Estimate, Program

# Every solution passes through all updates. A new factorisation is cheaper than more than so many of them,
# where one with long numbers counts once more for each so many bits.
MOST_UPDATES, BITS_PER_UPDATE = 32, 512


@dataclass(frozen=True)
class Vertex:
    """`values` are all the quantities, and `prices` their reduced costs: for the rows, the dual solution.

    The basis is that of the factorisation after the updates.
    """

    program: Program
    basis: Basis
    values: Scaled[int]
    prices: Scaled[int]
    factorisation: Factorisation
    updates: tuple[Update, ...] = ()

    @staticmethod
    def of(program: Program, basis: Basis) -> Vertex:
        """A basis that is singular is mended first."""
        factorisation = Factorisation(program, basis.basic)
        resting = {
            k: upper if upper is not None and (lower is None or k in basis.raised) else lower or 0
            for k, (lower, upper) in enumerate(zip(program.lower, program.upper))
        }
        values, prices = factorisation.response(resting), factorisation.reduced(dict(enumerate(program.cost)))
        return Vertex(program, Basis(factorisation.basic, basis.raised), values, prices, factorisation)

    def estimate(self) -> Estimate:
        n, size = len(self.program.columns), len(self.program.lower)
        x, duals = self.values.part(range(n)).divided(), self.prices.part(range(n, size)).divided()
        return Estimate(
            [x.get(j, 0) for j in range(n)], [duals.get(k, 0) for k in range(n, size)], self.basis
        )

    def edge(self, entering: int, direction: int) -> Scaled[int]:
        """How all quantities move with one that is not basic, if the other such ones rest."""
        moves = {entering: direction}
        edge = self.factorisation.response(moves)
        for update in self.updates:
            edge = edge.moved(update.edge, update.leaving, moves.get(update.leaving, 0))
        return edge

    def reduced(self, cost: Mapping[int, Number]) -> Scaled[int]:
        """The rate at which this objective on the quantities changes with each one that is not basic."""
        rates = self.factorisation.reduced(cost)
        for update in self.updates:
            rates = rates.moved(update.row, update.entering, 0)
        return rates

    def pivoted(self, entering: int, edge: Scaled[int], leaving: int, raised: bool) -> Vertex:
        """Follow the edge until `leaving` meets a bound. It may be the entering quantity itself."""
        program, basic = self.program, (self.basis.basic | {entering}) - {leaving}
        basis = Basis(basic, self.basis.raised | {leaving} if raised else self.basis.raised - {leaving})
        values = self.values.moved(edge, leaving, (program.upper if raised else program.lower)[leaving] or 0)
        if leaving == entering:
            return Vertex(program, basis, values, self.prices, self.factorisation, self.updates)
        rates = self.reduced({leaving: 1})
        row = Scaled(rates.entries | {leaving: -rates.denominator}, rates.denominator)
        prices, updates = (
            self.prices.moved(row, entering, 0),
            (*self.updates, Update(entering, leaving, edge, row)),
        )
        if sum(1 + height(u.edge.entries[u.leaving]) // BITS_PER_UPDATE for u in updates) > MOST_UPDATES:
            return Vertex(program, basis, values, prices, Factorisation(program, basic))
        return Vertex(program, basis, values, prices, self.factorisation, updates)

    def beyond(self, k: int, bound: Number) -> Number:
        """By how much a quantity is above a bound, times the denominator of the values."""
        value = self.values.entries.get(k, 0)
        return value - bound * self.values.denominator if bound else value

    @cached_property
    def violations(self) -> dict[int, int]:
        """1 for each basic quantity that is above its upper bound, and −1 for each below its lower."""
        sides = {}
        for k in self.basis.basic:
            lower, upper = self.program.lower[k], self.program.upper[k]
            if lower is not None and self.beyond(k, lower) < 0:
                sides[k] = -1
            elif upper is not None and self.beyond(k, upper) > 0:
                sides[k] = 1
        return sides

    def improving(self, rates: Scaled[int]) -> list[int]:
        """The quantities that are free to move the way that lowers an objective with these reduced costs."""
        lower, upper = self.program.lower, self.program.upper
        limits = ((k, (lower if rate > 0 else upper)[k]) for k, rate in rates.entries.items())
        return [k for k, limit in limits if limit is None or self.beyond(k, limit)]
