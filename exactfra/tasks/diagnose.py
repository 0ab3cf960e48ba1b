"""`diagnose`: solve both sides."""

from ..problem import Problem
from ..value.diagnosis import Diagnosis
from .certify import solve


def diagnose(
    problem: Problem, *, digits: int = 9, exact: bool = False, time_limit: float | None = None
) -> Diagnosis:
    """Solve a problem and its dual, each within the time limit, and compare them.

    >>> from exactfra import PSD, Problem
    >>> rows = [{(0, 0, 1): 1, (0, 2, 2): 1}, {(0, 1, 1): 1}]
    >>> diagnose(Problem([PSD(3)], A=rows, b=[1, 0], c={(0, 2, 2): 1})).gap
    1
    """
    primal = solve(problem, digits=digits, exact=exact, time_limit=time_limit)
    return Diagnosis(
        primal, solve(problem.lifted().dual(), digits=digits, exact=exact, time_limit=time_limit)
    )
