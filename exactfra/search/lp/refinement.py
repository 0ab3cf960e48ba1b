"""Iterative refinement (Gleixner, Steffy and Wolter): magnify the errors until doubles can see them.

A round gains up to the digits of a double, for the price of a few exact products and no exact factorisation.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ...scalars.rational import magnitude, power_of_two
from .program import Estimate, Program

if TYPE_CHECKING:
    from .highs import Highs

# Rounds that beat no earlier one are allowed this often. A change of basis may cost accuracy for a while.
SETBACKS = 4
# Where a pivot leads out of sight, the magnification is lowered by this much or more.
RETREAT_BITS = 20


def refined(program: Program, estimate: Estimate, highs: Highs, bits: int) -> Estimate:
    """An estimate whose errors are below 2^−bits, or else the last before the progress ended."""
    best, setbacks, zoom, magnifier = -math.inf, 0, [0, 0], highs.with_slacks(program)
    while True:
        reached = _accuracies(program, estimate)
        if min(reached) >= bits or (setbacks := setbacks + (min(reached) <= best)) > SETBACKS:
            return estimate
        best = max(best, min(reached))
        # A side that is done keeps its magnification: its next errors come from the other's pivots.
        primal, dual = (old if new >= bits else int(new) for old, new in zip(zoom, reached))
        while (step := magnifier.correction(program, estimate, primal, dual)) is None:
            if primal < 0:
                return estimate
            primal -= max(RETREAT_BITS, primal // 4)
        zoom = [primal, dual]
        length, price = power_of_two(-primal), power_of_two(-dual)
        estimate = Estimate(
            [value + length * change if change else value for value, change in zip(estimate.x, step.x)],
            [
                value + price * change if change else value
                for value, change in zip(estimate.duals, step.duals)
            ],
            step.basis,
        )


def accuracy(program: Program, estimate: Estimate) -> float:
    """The bits to which an estimate is the optimal solution of its basis; infinite if it is exactly that."""
    return min(_accuracies(program, estimate))


def _accuracies(program: Program, estimate: Estimate) -> list[float]:
    primal, dual, basis = [], [], estimate.basis
    quantities = zip(
        program.quantities(estimate.x), program.prices(estimate.duals), program.lower, program.upper
    )
    for k, (value, price, lower, upper) in enumerate(quantities):
        if k in basis.basic or (lower is None and upper is None):
            primal += [value - lower] if lower is not None and value < lower else []
            primal += [value - upper] if upper is not None and value > upper else []
            dual.append(price)
        else:
            raised = upper is not None and (lower is None or k in basis.raised)
            primal.append(value - ((upper if raised else lower) or 0))
            dual += [price] if (price > 0) == raised and lower != upper else []
    return [
        min((-magnitude(error) for error in errors if error), default=math.inf) for errors in (primal, dual)
    ]
