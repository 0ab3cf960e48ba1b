"""An objective that is a combination of the equations is the same at every feasible point."""

import pytest

import exactfra as ef
from exactfra.value.exact import SAMPLE_STEP, constant_dual


@pytest.mark.parametrize(
    "changed", [None, 0, 1], ids=["a combination", "off in the sample", "off outside it"]
)
def test_a_long_objective_is_constant_only_if_all_of_it_is_a_combination(changed):
    places = range(5 * SAMPLE_STEP)
    rows = [{(0, j, j): 1 for j in places}, {(0, j, j): j + 1 for j in places}]
    c = {(0, j, j): 3 + 2 * (j + 1) + (j == changed) for j in places}
    problem = ef.Problem([ef.Nonnegative(len(places))], rows, [1, 2], c)
    assert constant_dual(problem) == ({0: 3, 1: 2} if changed is None else None)
