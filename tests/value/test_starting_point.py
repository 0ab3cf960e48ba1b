"""The run for the value starts at the interior point that facial reduction has found."""

from itertools import combinations
from random import Random

import numpy as np
import pytest
from flint import fmpq

import exactfra as ef
from exactfra.cones import Face, inner
from exactfra.search.interior.layout import Scaling
from exactfra.search.optimum import approach
from exactfra.search.optimum.staging import Stages
from exactfra.search.splitting import split
from exactfra.search.system import System

CONES = [ef.Nonnegative(2), ef.PSD(2), ef.SecondOrder(3)]
COST = {(0, 0, 0): -7, (1, 0, 1): 9, (1, 1, 1): 1, (2, 2, 2): 5}
POINT = {(0, 0, 0): 1, (0, 1, 1): 9, (1, 0, 0): 2, (1, 0, 1): 3, (1, 1, 1): 5, (2, 0, 0): 4, (2, 1, 1): 3}


def stages():
    face = Face.whole(CONES)
    return Stages(System(face, [face.identity()]), {0: 7}, COST, x_bits=2)


def test_the_start_is_feasible_and_central_and_its_slack_outweighs_the_cost():
    frame = stages()
    data, (x, _, s) = frame.data(), frame.start_from(POINT, fmpq(1, 3))
    scaling = Scaling(frame.layout, x, s)
    assert np.allclose(data.rows.matrix @ x, data.b)
    assert np.allclose(scaling.lam, scaling.smallest * frame.layout.identity)
    assert scaling.least(scaling.scaled(np.stack([s - data.c, s + data.c]))).min() > 0


@pytest.mark.parametrize("bits", [40, 2000])
def test_a_point_next_to_the_boundary_is_no_start(bits):
    assert stages().start_from(POINT | {(0, 0, 0): fmpq(1, 2**bits)}, 1) is None


def test_a_split_keeps_the_equations_of_a_point_and_its_diagonal_blocks():
    rows = [
        {(0, 0, 0): 1, (0, 0, 2): 3, (1, 0, 0): 2},
        {(0, 1, 1): 1, (0, 3, 3): -1, (1, 1, 1): 5, (1, 2, 2): 1},
    ]
    blocks = {(0, i, i): i + 5 for i in range(4)} | {(0, 0, 2): 2, (1, 0, 0): 3, (1, 1, 1): 6, (1, 2, 2): 1}
    parts = split(System(Face.whole([ef.PSD(4), ef.RotatedSecondOrder(3)]), rows))
    x = parts.project(blocks | {(0, 0, 1): 1, (0, 1, 3): 1})
    assert parts.lift_kernel(x) == blocks
    for row, origin in zip(parts.system.rows, parts.origins, strict=True):
        assert inner(row, x) == sum(weight * inner(rows[r], blocks) for r, weight in origin.items())


def test_a_thin_feasible_set_takes_one_short_run(monkeypatch):
    """The theta number with unit vectors and a hub. From the identity, its equations are slow to be met."""
    order, runs, iterates = 70, [], approach.iterates
    edges = Random(0).sample(list(combinations(range(order), 2)), 300)
    rows = [{(0, i, i): 1} for i in range(order + 1)]
    for edge in edges:
        rows.append({(0, i, j): 1 for i in (*edge, order) for j in (*edge, order) if i <= j})
    cost = {(0, i, order): -1 for i in range(order)}

    def recorded(*arguments):
        runs.append([])
        for iterate in iterates(*arguments):
            runs[-1].append(iterate.feasible)
            yield iterate

    monkeypatch.setattr(approach, "iterates", recorded)
    assert ef.solve(ef.Problem([ef.PSD(order + 1)], rows, [1] * len(rows), cost)).value.status == "bounded"
    assert len(runs) == 1 and any(runs[0][:5])


def test_a_matrix_block_that_splits_into_scalars_loses_its_other_entries():
    parts = split(System(Face.whole([ef.PSD(2)]), [{(0, 0, 0): 1, (0, 1, 1): 1}]))
    assert parts.project({(0, 0, 0): 2, (0, 0, 1): 1, (0, 1, 1): 3}) == {(0, 0, 0): 2, (0, 1, 1): 3}
