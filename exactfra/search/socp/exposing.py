"""Exact exposing vectors from approximate ones, through a polyhedral part of the dual cone.

Each block contributes a few rational rays of its cone, chosen so that they span the approximate weights if
those can be made exact at all. Which sums of the rays expose a face is then a linear program.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from ...cones import Nonnegative, Zero
from ...linalg.sparse import combine
from ...problem import Problem
from ...scalars.rational import Number, fast, plain, power_of_two
from ..findings import Exposure
from ..lp import linear_findings
from .model import Model

# Weights this far below the largest are taken for the remains of the interior-point method.
NEGLIGIBLE = 1e-6
# Weights on the boundary have about half the digits of a double, which identify denominators to about this.
DENOMINATORS = (10, 100, 1000)
# Weights that are nearer to the boundary than this, relative to their size, are taken to be on it.
BOUNDARY = 1e-7


def exact_weights(model: Model, weights: Sequence[float]) -> dict[int, Number] | None:
    """Weights on the quantities that expose a face or a contradiction, if some like these exist."""
    least = NEGLIGIBLE * max(map(abs, weights), default=0)
    weighted = [i for i in range(model.equations) if abs(weights[i]) > least * NEGLIGIBLE]
    equations: list[dict[int, Number]] = [{i: 1} for i in weighted]
    rays = [ray for block in model.blocks if weights[block[0]] > least for ray in _rays(block, weights)]
    groups = [(cone(len(lines)), lines) for cone, lines in ((Zero, equations), (Nonnegative, rays)) if lines]
    combinations = {(b, k, k): line for b, (_, lines) in enumerate(groups) for k, line in enumerate(lines)}
    columns: list[dict] = [{} for _ in range(model.width)]
    constants = {}
    for key, line in combinations.items():
        for j, value in combine(line, model.rows).items():
            columns[j][key] = -plain(value)
        constants[key] = -plain(sum(weight * model.right[i] for i, weight in line.items()))
    used = [column for column in columns if column]
    cones = [cone for cone, _ in groups]
    finding = next(linear_findings(Problem(cones, used, [0] * len(used), constants, "inequality")))
    if not isinstance(finding, Exposure):
        return None
    return combine(dict(enumerate(finding.unknowns.values())), [combinations[k] for k in finding.unknowns])


def _rays(block: range, weights: Sequence[float]) -> list[dict[int, Number]]:
    """Rays of the cone of a block: the corners of its cross-polytope, and some in the given direction."""
    head, *tail = block
    rays: list[dict[int, Number]] = [{head: 1, i: way} for i in tail for way in (1, -1)] or [{head: 1}]
    direction = {i: weights[i] / weights[head] for i in tail}
    depth = 1 - math.hypot(*direction.values())
    if tail and depth > BOUNDARY:
        # A ray halfway to the boundary. With the corners it spans a neighbourhood of the direction.
        bits = len(tail).bit_length() + 3 - math.frexp(depth)[1]
        stretch, grid = 2.0**bits / (1 - depth / 2), power_of_two(-bits)
        rays.append({head: 1} | {i: grid * round(value * stretch) for i, value in direction.items()})
    for limit in DENOMINATORS if tail else ():
        guess = {i: fast(Fraction(value).limit_denominator(limit)) for i, value in direction.items()}
        if sum(value * value for value in guess.values()) == 1:
            return [*rays, {head: 1} | guess]
    return rays
