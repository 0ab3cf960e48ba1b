"""If the last iterate cannot be made exact, an earlier one gives the bounds."""

from flint import fmpq

import exactfra as ef
from exactfra.linalg.scaled import Scaled
from exactfra.search.optimum.approach import Approach
from exactfra.search.optimum.staging import Stages


def test_earlier_iterates_are_made_again_and_tried_from_the_latest_on(monkeypatch):
    """The least eigenvalue of [[2, 1], [1, 2]] is 1."""
    problem = ef.Problem(
        [ef.PSD(2)], [{(0, 0, 0): 1, (0, 1, 1): 1}], [1], {(0, 0, 0): 2, (0, 0, 1): 1, (0, 1, 1): 2}
    )
    tried, exact = [], Stages.exact

    def failing_twice(stages, iterate, sure):
        tried.append(iterate.scaling.mu)
        return exact(stages, iterate, sure) if len(tried) > 2 else None

    monkeypatch.setattr(Stages, "exact", failing_twice)
    pair = next(
        Approach(problem, Scaled({(0, 0, 0): 1, (0, 1, 1): 1}, 2)).pairs(lambda low, high: fmpq(1, 10**9))
    )
    assert len(tried) == 3 and tried[0] < tried[1] < tried[2]
    assert pair.low < 1 < pair.high < pair.low + fmpq(1, 1000)
