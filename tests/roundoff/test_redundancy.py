"""Equations that follow from the others up to round-off."""

from fractions import Fraction

import pytest

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.roundoff import redundancy


@pytest.mark.parametrize("small_entries", [0, 10**6])
@pytest.mark.parametrize(("miss", "count"), [(Fraction(1, 10**15), 1), (Fraction(1, 10**6), 0)])
def test_one_of_three_nearly_dependent_equations_is_redundant(miss, count, small_entries, monkeypatch):
    monkeypatch.setattr(redundancy, "SMALL_ENTRIES", small_entries)
    x, y, z = ((0, i, i) for i in range(3))
    rows = [{x: 1}, {z: 1}, {y: 1}, {x: 1, y: 1}]
    found = redundancy.redundant_equations(Chain(ef.Problem([ef.Nonnegative(3)], rows, [1, 5, 2, 3 + miss])))
    assert len(found) == count and 1 not in found
