"""Snapping restores square roots, leaves other numbers alone, and its record can be checked."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import exactfra as ef
from exactfra.cli import main
from exactfra.formats.snapping import snapped

ROOT_AND_THIRD = "2\n1\n2\n2.8284271247461903 0.33333333333333\n1 1 1 1 1\n2 1 2 2 1\n"


def snapped_values(*values):
    return ef.model(A=[[1]] * len(values), b=values, cones=[ef.Free(1)], snap=True).b


@pytest.mark.parametrize(
    "meant", [sp.sqrt(2), -sp.sqrt(3) / 4, (1 + sp.sqrt(5)) / 2, 3 - 2 * sp.sqrt(2), 10 * sp.sqrt(7) / 3]
)
def test_a_rounded_root_is_restored(meant):
    assert sp.expand(sp.sympify(snapped_values(float(meant))[0]) - meant) == 0


def test_numbers_that_are_no_simple_roots_stay():
    values = [math.pi, math.e, 2 ** (1 / 3), *np.random.default_rng(0).normal(size=300)]
    assert list(map(float, snapped_values(*values))) == values


def test_roots_that_need_too_large_a_field_stay():
    values = [math.sqrt(prime) for prime in (2, 3, 5, 7, 11)]
    assert all(isinstance(value, Fraction) for value in snapped_values(*values))
    assert all(isinstance(value, ef.Algebraic) for value in snapped_values(*values[:3]))


def test_the_trine_states_stay_pure():
    """Each outcome of a measurement rules out one state, which leaves it rank 1."""
    states = [np.outer(v, v) for v in ([1, 0], [-0.5, np.sqrt(3) / 2], [-0.5, -np.sqrt(3) / 2])]
    excluded = [[state if k == j else 0 for j in range(3)] for k, state in enumerate(states)]
    complete = [[unit] * 3 for unit in ([[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]])]
    data = {"A": excluded + complete, "b": [0, 0, 0, 1, 0, 1], "cones": [ef.PSD(2)] * 3}
    assert "--snap" in ef.certify(ef.model(**data)).caveats[0]
    certificate = ef.certify(ef.model(**data, snap=True))
    assert (certificate.status, certificate.rank, certificate.caveats) == ("minimal", 3, ())


@pytest.mark.parametrize(("roots", "moved"), [(True, 2), (False, 1)], ids=["with roots", "as first released"])
def test_the_record_of_a_snap_is_checked_against_the_file(roots, moved, tmp_path):
    file, saved = tmp_path / "p.dat-s", tmp_path / "c.json"
    file.write_text(ROOT_AND_THIRD)
    ef.certify(snapped(ef.read(file), roots=roots)).save(saved)
    data = json.loads(saved.read_text())
    assert (data["source"]["snap"]["moved"], "rule" in data["source"]["snap"]) == (moved, roots)
    assert main(["check", str(saved), "--problem", str(file)]) == 0
    file.write_text(ROOT_AND_THIRD.replace("2.8284271247", "2.8284271248"))
    assert main(["check", str(saved), "--problem", str(file)]) != 0
