"""The box of a model's variables that a picture shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

# Axes whose lengths are within this ratio get one scale, so that a disc looks round.
_SAME_SCALE = 4
# Doubles cannot mark off an axis that is shorter than this part of its distance from 0.
_RESOLUTION = 1e-9
_MARGIN = 1.15


@dataclass(frozen=True)
class Reach:
    """How far a set goes along each axis, and a point of it. An end that is not bounded is infinite."""

    lower: Any
    upper: Any
    inside: Any

    @property
    def marks(self) -> Any:
        """The point, and each end that is finite."""
        ends = [np.where(np.isfinite(end), end, self.inside) for end in (self.lower, self.upper)]
        return np.array([self.inside, *ends])


@dataclass(frozen=True)
class Window:
    """A model in one variable has a second axis without a name."""

    names: Sequence[str]
    lower: Any
    upper: Any
    #: Half the length at which each side is drawn.
    proportions: Any

    @staticmethod
    def around(names: Sequence[str], reaches: Sequence[Reach]) -> Window:
        """A box with every finite end in it, and some room on each side where a set goes on."""
        marks = np.vstack([reach.marks for reach in reaches] or [np.zeros(max(len(names), 2))])
        lower, upper = marks.min(axis=0), marks.max(axis=0)
        size = (upper - lower).max() or max(abs(marks).max(), 1)
        lower = lower - 1.5 * size * np.any([np.isinf(reach.lower) for reach in reaches], axis=0)
        upper = upper + 1.5 * size * np.any([np.isinf(reach.upper) for reach in reaches], axis=0)
        middle, half = (lower + upper) / 2, (upper - lower) / 2
        half = np.where(half > 0, half, half.max() or size)
        half = _MARGIN * np.maximum(half, _RESOLUTION * abs(middle))
        proportions = np.array([1.4, 1] if len(half) == 2 else [1, 1, 1])
        if len(names) == 1:
            proportions[1] = 0.25
        elif half.max() <= _SAME_SCALE * half.min():
            half = proportions * (half / proportions).max()
        return Window(names, middle - half, middle + half, proportions)

    def to_unit(self, points: Any) -> Any:
        return (2 * points - self.lower - self.upper) / (self.upper - self.lower) * self.proportions

    def holds(self, point: Any) -> bool:
        return bool(np.all((self.lower <= point) & (point <= self.upper)))

    def ticks(self, axis: int) -> list[tuple[float, str]]:
        from matplotlib.ticker import MaxNLocator

        lower, upper = self.lower[axis], self.upper[axis]
        values = MaxNLocator(6 if len(self.lower) == 2 else 4, steps=[1, 2, 5]).tick_values(lower, upper)
        values = np.where(abs(values) < _RESOLUTION * (upper - lower), 0, values)
        return [(value, f"{value:.11g}".replace("-", "−")) for value in values if lower <= value <= upper]
