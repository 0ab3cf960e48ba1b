"""An approximate solution of linear equations is made exact, even through pivots that amplify errors."""

from unittest.mock import patch

import pytest
from flint import fmpq

from exactfra.search.lp import repair
from exactfra.search.lp.symmetric import SymmetricForm, exactly, product


@pytest.mark.parametrize(("length", "exchanges"), [(24, 0), (80, 1)])
def test_other_pivots_are_sought_only_if_the_point_cannot_bear_the_amplification(length, exchanges):
    """Solving 7xₖ − 3xₖ₊₁ = bₖ for xₖ₊₁ multiplies an error by 7/3 at each step."""
    planted = [1 + fmpq(k % 5, 11) for k in range(length + 1)]
    rows = [{k: 7, k + 1: -3} for k in range(length - 1)] + [{length - 1: 1, length: 1}]
    right = [product(row, planted) for row in rows]
    system = SymmetricForm(rows, right, [0] * len(planted), [True] * len(planted) + [False] * length)
    with patch.object(repair, "_stable", wraps=repair._stable) as search:
        x = repair.repaired(system, exactly([float(value) for value in planted]), set())
    assert [product(row, x) for row in rows] == right and min(x) > 0
    assert search.call_count == exchanges
