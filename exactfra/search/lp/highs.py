"""HiGHS as a source of proposals: approximate solutions, and bases for exact arithmetic to try."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from ...scalars.rational import Number, to_float
from .binding import core
from .program import Basis, Estimate, Program
from .symmetric import Line, exactly
from .vertex import Vertex

# Data are near 1 after scaling. Beyond this a number would drown the others, so it is cut down to it.
HUGE = 1e12
# In a magnified problem, a bound this far away is dropped and a cost this high is cut down.
REMOTE = 1e7
# Tighter than the default 1e-7, so that thin feasible sets are seen; HiGHS allows down to 1e-10.
TOLERANCE = 1e-9
# A correction need not be so precise, as the next one goes on from it.
MAGNIFIED_TOLERANCE = 1e-7
# The simplex method seldom needs more than 3 pivots for each quantity; far beyond that it is cycling.
PIVOTS_PER_QUANTITY = 30
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
# Presolve and crossover would both move to the boundary. The method usually ends within 30 iterations.
CENTRAL: Mapping[str, str | float] = {
    "solver": "ipm",
    "presolve": "off",
    "run_crossover": "off",
    "ipm_optimality_tolerance": 1e-8,
    "ipm_iteration_limit": 100,
}
# From so many entries on, the interior-point method with crossover tends to reach a basis first. Our own
# objectives take few pivots; for the user's, the second number holds.
MANY_ENTRIES, MANY_FOR_OPTIMUM = 20_000, 7000
CROSSOVER: Mapping[str, str | float] = {
    "solver": "ipm",
    "ipm_iteration_limit": 200,
    "ipm_optimality_tolerance": 1e-6,
    "start_crossover_tolerance": 1e-6,
}

_Status, _Model = core.HighsBasisStatus, core.HighsModelStatus


class Centre(NamedTuple):
    """The end of the central path, its dual solution, and the lower bounds with more price than slack."""

    x: list[Number]
    duals: list[Number]
    tight: set[int]


class Highs:
    """A program in doubles. Each run starts from the basis that the last one ended with."""

    def __init__(self, columns: Sequence[Line], height: int, tolerance: float) -> None:
        self._width, self._entries = len(columns), sum(map(len, columns))
        #: Whether a search without a basis begins with the interior-point method.
        self.crosses_over = self._entries >= MANY_ENTRIES
        self._solver = solver = core._Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("primal_feasibility_tolerance", tolerance)
        solver.setOptionValue("dual_feasibility_tolerance", tolerance)
        solver.setOptionValue("small_matrix_value", 1e-12)  # the least that it accepts
        limit = min(PIVOTS_PER_QUANTITY * (len(columns) + height + 10), 2**31 - 1)
        solver.setOptionValue("simplex_iteration_limit", limit)
        # Costs go in one by one, here and in `_load`: a whole vector of them would import NumPy.
        for _ in columns:
            solver.addVar(0.0, 0.0)
        self._model = model = solver.getLp()
        model.num_row_ = height
        model.a_matrix_.start_ = [0, *accumulate(map(len, columns))]
        model.a_matrix_.index_ = [i for column in columns for i in column]
        model.a_matrix_.value_ = list(map(float, chain.from_iterable(column.values() for column in columns)))

    @staticmethod
    def of(program: Program) -> Highs:
        return Highs(program.columns, len(program.lower) - len(program.columns), TOLERANCE)

    def estimate(self, program: Program) -> Estimate | None:
        """Solve a program with these columns. None if it seems to have no optimum."""
        warm = self._load([_clipped(value, HUGE) for value in program.cost], *_bounds(program))
        # After a change of the objective the old basis is still feasible, or nearly so.
        if warm and self._run(PRIMAL_SIMPLEX):
            return self._ending()
        self._solver.clearSolver()
        if self.crosses_over and self._run_with(CROSSOVER) and (estimate := self._ending()):
            return estimate
        return self._ending() if self._run(DUAL_SIMPLEX) else None

    def optimum(self, program: Program) -> Estimate | None:
        """As `estimate`, for the user's objective."""
        self.crosses_over = self._entries >= MANY_FOR_OPTIMUM
        return self.estimate(program)

    def centre(self, program: Program, noise: float) -> Centre | None:
        """Where the interior-point method ends without an objective. A slack below `noise` is none."""
        lower, upper = _bounds(program)
        self._load([0.0] * self._width, lower, upper)
        solved = self._run_with(CENTRAL)
        solution = self._solver.getSolution()
        x, duals = solution.col_value, solution.row_dual
        if not (solved and solution.value_valid and math.isfinite(sum(x) + sum(duals))):
            return None
        quantities = zip(x + solution.row_value, solution.col_dual + duals, lower, upper)
        tight = {
            k
            for k, (value, price, least, most) in enumerate(quantities)
            if least < most and value - least < max(price, noise)
        }
        return Centre(exactly(x), exactly(duals), tight)

    def divergence(self) -> list[Number] | None:
        """If `centre` has found the program infeasible: the direction in which the dual solution ran off."""
        duals = self._solver.getSolution().row_dual
        size = max(map(abs, duals), default=0)
        if self._solver.getModelStatus() != _Model.kInfeasible or not size or not math.isfinite(sum(duals)):
            return None
        return exactly([value / size for value in duals])

    def attempt(self, program: Program) -> Estimate:
        """Where the search for an optimum ends, whether it finds one or not."""
        return self.estimate(program) or self.dead_end(program)

    def dead_end(self, program: Program) -> Estimate:
        """Where the search ends for a program that `estimate` has failed on."""
        # Presolve leaves no basis then, and the primal method stops where the exact one would.
        self._solver.setOptionValue("presolve", "off")
        self._run(PRIMAL_SIMPLEX)
        return self._ending() or Vertex.of(program, Basis.of_rows(program)).estimate()

    def correction(self, program: Program, start: Estimate, primal: int, dual: int) -> Estimate | None:
        """Solve the program magnified around an estimate, by 2^primal in x and by 2^dual in the costs.

        The rows get costs, so here every quantity must be a column, as `with_slacks` arranges. None if
        the solution runs off to a bound that is out of sight at this magnification.
        """
        values, size, height = program.quantities(start.x), self._width, len(start.duals)
        lower = [_distance(b, value, primal, -math.inf) for b, value in zip(program.lower, values)]
        upper = [_distance(b, value, primal, math.inf) for b, value in zip(program.upper, values)]
        cost = [_clipped(price, REMOTE, dual) for price in program.prices(start.duals)]
        self._load(cost, lower + [0.0] * height, upper + [0.0] * height)
        basis = core.HighsBasis()
        basis.col_status = [_status(start.basis, k, lower[k], upper[k]) for k in range(size)]
        basis.row_status = [_Status.kLower] * height
        self._solver.setBasis(basis)
        self._run(DUAL_SIMPLEX)
        if self._solver.getModelStatus() not in (_Model.kOptimal, _Model.kUnbounded):
            # The basis may be too ill-conditioned to pivot out of.
            self._solver.clearSolver()
            self._run(DUAL_SIMPLEX)
        if self._solver.getModelStatus() == _Model.kUnbounded or (found := self._ending()) is None:
            return None
        # A row in the basis stands for its slack, which is the same column.
        basic = frozenset(k if k < size else k - height for k in found.basis.basic)
        raised = frozenset(k for k in found.basis.raised if k < size)
        return Estimate(found.x[: size - height], found.duals, Basis(basic, raised))

    @staticmethod
    def with_slacks(program: Program) -> Highs:
        height = len(program.lower) - len(program.columns)
        return Highs([*program.columns, *({i: -1} for i in range(height))], height, MAGNIFIED_TOLERANCE)

    def _load(self, cost: list[float], lower: list[float], upper: list[float]) -> bool:
        """Set the data, and say whether there is a basis to start from."""
        model, n, previous = self._model, self._width, self._solver.getBasis()
        model.col_lower_, model.col_upper_ = lower[:n], upper[:n]
        model.row_lower_, model.row_upper_ = lower[n:], upper[n:]
        self._solver.passModel(model)
        for j, value in enumerate(cost):
            if value:
                self._solver.changeColCost(j, value)
        if previous.valid:
            self._solver.setBasis(previous)
        return bool(previous.valid)

    def _run(self, strategy: int) -> bool:
        return self._run_with({"solver": "simplex", "simplex_strategy": strategy})

    def _run_with(self, options: Mapping[str, str | float]) -> bool:
        for option, value in options.items():
            self._solver.setOptionValue(option, value)
        if options["solver"] == "ipm":
            # HiGHS may have a second such method, which is slower here. Older versions ignore this name.
            self._solver.setOptionValue("solver", "ipx")
        self._solver.run()
        # "Unknown" is an optimum that misses the tolerance once HiGHS undoes its scaling: still a proposal.
        return self._solver.getModelStatus() in (_Model.kOptimal, _Model.kUnknown)

    def _ending(self) -> Estimate | None:
        found, solution = self._solver.getBasis(), self._solver.getSolution()
        x, duals = solution.col_value, solution.row_dual
        if not (found.valid and solution.value_valid and math.isfinite(sum(x) + sum(duals))):
            return None
        statuses = [status.value for status in (*found.col_status, *found.row_status)]
        basic, raised = (
            frozenset(k for k, status in enumerate(statuses) if status == wanted)
            for wanted in (int(_Status.kBasic), int(_Status.kUpper))
        )
        return Estimate(exactly(x), exactly(duals), Basis(basic, raised))


def _bounds(program: Program) -> tuple[list[float], list[float]]:
    return (
        [-math.inf if bound is None else _clipped(bound, HUGE) for bound in program.lower],
        [math.inf if bound is None else _clipped(bound, HUGE) for bound in program.upper],
    )


def _clipped(value: Number, limit: float, exponent: int = 0) -> float:
    if not value:
        return 0.0
    near = to_float(value, exponent)
    return near if -limit < near < limit else math.copysign(limit, near)


def _distance(bound: Number | None, value: Number, exponent: int, absent: float) -> float:
    distance = absent if bound is None else to_float(bound - value, exponent)
    return absent if abs(distance) > REMOTE else distance


def _status(basis: Basis, k: int, lower: float, upper: float) -> core.HighsBasisStatus:
    if k in basis.basic:
        return _Status.kBasic
    if upper < math.inf and (k in basis.raised or lower == -math.inf):
        return _Status.kUpper
    return _Status.kLower if lower > -math.inf else _Status.kZero
