"""Split the inequalities of a system into those that can be slack and those that never are.

A point that is slack in all of the first kind and a dual direction that is positive on all of the second
exist together (Theorem 4.3). An interior-point method proposes the pair. If that cannot be made exact, a few
linear programs look for it: in doubles, then by iterative refinement, and at last exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ...scalars.rational import Number, divide, magnitude, power_of_two, to_float
from .program import Basis, Estimate, Program
from .refinement import accuracy, refined
from .repair import repaired
from .simplex import solve
from .symmetric import SymmetricForm

if TYPE_CHECKING:
    from .highs import Centre, Highs

# The slack that is first asked of each inequality. Data are near 1, so most can have it all at once.
FIRST_SLACK = power_of_two(-10)
# A tiny system can afford more rounds, for a point that is more central and easier to read.
TINY_SLACK = power_of_two(-1)
# The least slack that is ever asked, as a multiple of the noise.
AUDIBLE = 2**7
# Refinement goes well below its noise, since a basis may amplify the errors.
REFINED_BITS = 240
# From this many quantities on, a central proof of infeasibility is much quicker to find than a sparse one.
LARGE = 10_000


@dataclass(frozen=True)
class Precision:
    """What counts as zero in a primal and in a dual solution, and how many rounds are worth trying."""

    noise: Number
    dual_noise: Number
    rounds: int | None


# Doubles need two to four rounds, unless the set is too thin for them to resolve.
DOUBLE = Precision(power_of_two(-27), power_of_two(-36), 10)
REFINED = Precision(power_of_two(-180), power_of_two(-180), 20)
EXACT = Precision(0, 0, None)


@dataclass(frozen=True)
class Split:
    """`point` is in the relative interior, and `exposing` is None if no inequality is always tight.

    For an infeasible system there is no point, and `exposing` is a dual direction that improves.
    """

    point: Sequence[Number] | None
    exposing: Sequence[Number] | None


def highs_for(system: SymmetricForm, program: Program) -> Highs | None:
    """HiGHS for a program that is built on the system, unless the system is tiny."""
    if system.tiny:
        return None
    from .highs import Highs

    return Highs.of(program)


class Support:
    """The search on one system. Inequalities that are not `in_doubt` are known to be slack somewhere."""

    def __init__(self, system: SymmetricForm, in_doubt: Iterable[int] | None = None) -> None:
        self._system, self._n = system, len(system.c)
        self._program = Program.of(system)
        everything = (k for k, signed in enumerate(system.signed) if signed)
        self._signed = sorted(everything if in_doubt is None else in_doubt)
        # Raising one of these columns by t makes its quantity slack by t.
        self._slacks = [system.columns[k] if k < self._n else {k - self._n: -1} for k in self._signed]
        #: The best exact solution so far, if there is one, and the inequalities that are tight at it.
        self._known: list[Sequence[Number]] = []
        self._tight = frozenset(self._signed)

    def split(self) -> Split:
        highs = highs_for(self._system, self._program)
        if highs and (centre := highs.centre(self._program, to_float(DOUBLE.dual_noise))):
            if split := self._confirmed(*centre, DOUBLE) or self._beyond(centre):
                return split
        elif highs and len(self._system.signed) >= LARGE and (split := self._central_contradiction(highs)):
            return split
        precisions = (EXACT,) if self._system.tiny else (DOUBLE, REFINED, EXACT)
        return next(split for p in precisions if (split := self._infeasible(p) or self._feasible(p)))

    def contradiction(self) -> Sequence[Number] | None:
        """A dual direction that improves, if one is found without exact pivots."""
        split = self._infeasible(DOUBLE) or self._infeasible(REFINED)
        return split.exposing if split else None

    def _beyond(self, centre: Centre) -> Split | None:
        """In a thin set the centre takes some small slacks for none. Only those need a second look."""
        return Support(self._system, centre.tight)._widened([centre.x], set(centre.tight), DOUBLE)

    def _central_contradiction(self, failed: Highs) -> Split | None:
        """From the run that found no centre, or else from the centre of the dual's directions."""
        if (duals := failed.divergence()) and (split := self._contradiction_near(duals, DOUBLE)):
            return split
        program = Program.of(self._directions)
        highs = highs_for(self._directions, program)
        if not highs or not (centre := highs.centre(program, to_float(DOUBLE.dual_noise))):
            return None
        direction, _, tight = centre
        improves = len(self._directions.signed) - 1 not in tight
        return (
            Split(None, exact)
            if improves and (exact := repaired(self._directions, direction, tight))
            else None
        )

    def _feasible(self, precision: Precision) -> Split | None:
        return self._widened(list(self._known), set(self._tight), precision)

    def _widened(self, points: list[Sequence[Number]], tight: set[int], precision: Precision) -> Split | None:
        if (duals := self._widen(points, tight, precision)) is None:
            return None
        mean = [divide(sum(values), len(points)) for values in zip(*points)]
        return self._confirmed(mean, duals, tight, precision)

    def _confirmed(
        self, x: Sequence[Number], duals: Sequence[Number], tight: set[int], precision: Precision
    ) -> Split | None:
        """Make a proposal exact and short. A point that succeeds is kept, even if its dual fails."""
        exact = precision is EXACT
        if (point := repaired(self._system, x, tight)) is None and not exact:
            return None
        self._known, self._tight = [point or x], frozenset(tight)
        if not tight:
            return Split(point or x, None)
        exposing = self._exposing(duals, tight, precision.dual_noise)
        return Split(point or x, exposing or duals) if exposing or exact else None

    def _widen(
        self, points: list[Sequence[Number]], tight: set[int], precision: Precision
    ) -> Sequence[Number] | None:
        """Reward slack in the `tight` inequalities and drop those that get some, until none does.

        The mean of the `points`, which grow in number, is then slack in all that were dropped. The last
        dual solution, which is returned, is at least 1 on each that is left.
        """
        n, wanted, basis = self._n, TINY_SLACK if self._system.tiny else FIRST_SLACK, None
        while len(points) != precision.rounds:
            found = _optimum(self._rewarding(tight, wanted), self._highs, precision, basis)
            if found is None:
                return None
            point, slacks, basis = list(found.x[:n]), dict(zip(self._signed, found.x[n:])), found.basis
            for j in slacks.keys() & range(n):
                point[j] += slacks[j]
            room = {k: point[k] if k < n else slacks[k] for k in tight}
            gained = {k: slack for k, slack in room.items() if slack > precision.noise}
            if gained or not points:
                points.append(point)
            tight.difference_update(gained)
            if not gained or not tight:
                return found.duals
            # Ask so little that what was found could be shared among all that are left.
            share = power_of_two(magnitude(max(gained.values())) - len(tight).bit_length())
            wanted = min(wanted, max(share, AUDIBLE * precision.noise))
        return None

    def _rewarding(self, tight: set[int], wanted: Number) -> Program:
        return self._program.extended(self._slacks, [-(k in tight) for k in self._signed], wanted)

    def _exposing(self, duals: Sequence[Number], tight: set[int], noise: Number) -> list[Number] | None:
        """A short dual direction near `duals` that is positive on just the `tight` inequalities."""
        n, m = self._n, len(duals)
        partners = {k - n if k >= n else m + k for k in tight}
        vanishing = {k for k, signed in enumerate(self._directions.signed) if signed} - partners
        unused = {i for i, value in enumerate(duals) if abs(value) <= noise} - partners
        return repaired(self._directions, duals, vanishing | unused)

    def _infeasible(self, precision: Precision) -> Split | None:
        """The dual solution for the least total violation improves, unless that violation is zero."""
        if self._known or (found := _optimum(*self._elastic, precision)) is None:
            return None
        return self._contradiction_near(found.duals, precision)

    def _contradiction_near(self, duals: Sequence[Number], precision: Precision) -> Split | None:
        quantities, noise = self._directions.quantities(duals), precision.dual_noise
        if quantities[-1] <= noise:
            return None
        short = repaired(self._directions, duals, {k for k, v in enumerate(quantities) if abs(v) <= noise})
        return Split(None, short or duals) if short or precision is EXACT else None

    @cached_property
    def _highs(self) -> Highs | None:
        return highs_for(self._system, self._rewarding(set(), 0))

    @cached_property
    def _elastic(self) -> tuple[Program, Highs | None]:
        inequalities = self._system.signed[self._n :]
        gives = [{i: way} for i, signed in enumerate(inequalities) for way in ((1,) if signed else (1, -1))]
        program = self._program.extended(gives, [1] * len(gives), None)
        if (highs := highs_for(self._system, program)) and len(self._system.signed) < LARGE:
            highs.crosses_over = False  # most rows have a basis ready in the columns that let them give
        return program, highs

    @cached_property
    def _directions(self) -> SymmetricForm:
        return self._system.dual().directions()


def _optimum(
    program: Program, highs: Highs | None, precision: Precision, start: Basis | None = None
) -> Estimate | None:
    """A solution to this precision, if it can be had. The exact one needs a program that has an optimum."""
    if highs is None or precision is EXACT:
        return solve(program, highs, None if highs else start).vertex.estimate()
    if precision is DOUBLE:
        return highs.estimate(program)
    estimate = refined(program, highs.attempt(program), highs, REFINED_BITS)
    return estimate if accuracy(program, estimate) >= REFINED_BITS else None
