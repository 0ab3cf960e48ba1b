"""Close in on a value: bounds of the width asked for, then a simple fraction, then any exact number."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..certificate import Chain, Unknowns, Value
from ..errors import RefusedError, UndecidedError
from ..scalars.field import DegreeError
from ..scalars.rational import Real, fast_entries
from ..search.optimum.approach import Pair
from .bounds import bounds, guess, seems_algebraic
from .core import Core
from .exact import point_on, point_with_value
from .optimum import exact_values

# Up to this many rows times coordinates, the value is computed to more digits in search of a simple one.
SMALL_ENTRIES, GUESSING_DIGITS = 20_000, 36
# Unasked, an exact value is sought on a face of at most this dimension, with this many stages of precision.
CHEAP_DIMENSION, CHEAP_STAGES = 150, 14

SEARCHING = "the search for the exact value did not end"


@dataclass(frozen=True)
class Wanted:
    """The width of the bounds, and the effort on an exact value: all, a cheap try, or (None) only ℚ."""

    digits: int = 9
    exact: bool | None = False


class Narrowing:
    """For a chain that ends in the minimal face. `best` is what is known of the value so far."""

    def __init__(self, chain: Chain, core: Core, best: Value, wanted: Wanted) -> None:
        self._chain, self._core, self._wanted = chain, core, wanted
        self.best = best
        self._pair: Pair | None = None  # the closest so far

    def values(self) -> Iterator[Value]:
        """Each says more than the one before."""
        for stage in (self._bounded, self._rational, self._exact):
            for self.best in stage():
                pending = self._wanted.exact and self.best.attained is None
                yield replace(self.best, reason=self.best.reason or SEARCHING) if pending else self.best
            if self.best.attained is not None:
                return

    def _bounded(self) -> Iterator[Value]:
        try:
            try:
                yield from self._proved_pairs(sure=False)
            except RefusedError:
                yield from self._proved_pairs(sure=True)
        except (UndecidedError, MemoryError) as error:
            if self.best.status == "partial":
                yield replace(self.best, reason=str(error) or "memory: the problem is too large to optimise")

    def _proved_pairs(self, sure: bool) -> Iterator[Value]:
        chain, core, digits = self._chain, self._core, self._wanted.digits
        for pair in core.pairs(digits, sure):
            point, dual = chain.repaired_point(core.point(pair)), chain.dual_point(core.dual_point(pair))
            self._pair = pair
            yield bounds(chain, point, dual, digits)

    def _rational(self) -> Iterator[Value]:
        """A fraction that is guessed from the bounds, proved by rational points."""
        for value in self._guesses():
            if (found := point_with_value(self._core.problem, value)) is not None:
                yield from self._attained(self._core.inner.point(found))
                return

    def _guesses(self) -> Iterator[Real]:
        core = self._core
        if self._pair is None:
            return
        if not any(core.problem.b):
            yield core.value(0)
            return
        if (first := guess(*self._interval())) is not None:
            yield first
        small = len(core.problem.A) * core.problem.whole_face.dimension <= SMALL_ENTRIES
        if small and self._wanted.digits < GUESSING_DIGITS:
            with suppress(UndecidedError):
                *_, self._pair = core.pairs(GUESSING_DIGITS)
            if (second := guess(*self._interval())) is not None and second != first:
                yield second

    def _interval(self) -> tuple[Real, Real]:
        assert self._pair is not None
        return self._core.value(self._pair.low), self._core.value(self._pair.high)

    def _attained(self, optimal: Unknowns) -> Iterator[Value]:
        """Given an optimal dual point of the reduced problem, seek a point in the face that it exposes."""
        chain, outer, digits = self._chain, self._core.outer, self._wanted.digits
        dual = chain.dual_point(outer.dual_point(optimal))
        yield bounds(chain, self.best.point, dual, digits)
        whole, w = outer.problem.whole_face, outer.functional(fast_entries(dual.s.entries))
        face = whole.after(whole.require_cuts(w, "dual membership"))
        if (found := point_on(outer.problem, face)) is not None:
            yield bounds(chain, chain.point(outer.point(found)), dual, digits)

    def _exact(self) -> Iterator[Value]:
        asked = self._wanted.exact
        if not asked and (asked is None or not self._promising()):
            return
        assert self.best.point is not None  # the search began with an interior point
        stages = None if asked else CHEAP_STAGES
        try:
            yield from exact_values(self._chain, self._core, self.best.point, self._wanted.digits, stages)
        except (UndecidedError, DegreeError) as error:
            if asked and self.best.status != "partial":
                yield replace(self.best, reason=str(error))

    def _promising(self) -> bool:
        """Whether the problem is small, and its digits or its data suggest a value of low degree."""
        problem = self._core.problem
        if self._pair is None or problem.whole_face.dimension > CHEAP_DIMENSION:
            return False
        return problem.number_field is not None or not any(problem.b) or seems_algebraic(*self._interval())
