"""`certify` and `solve`: run a search, within a time limit if there is one, and check what it finds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import TYPE_CHECKING

from ..arguments import kind_of, require_problem, seconds
from ..certificate import Certificate, Step
from ..errors import InputError
from ..problem import Problem
from ..roundoff import Review
from ..running.jobs import in_turn, run_job, spread
from ..running.record import Job
from ..running.supervision import Progress

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Far more than anyone reads, and well inside the 200,000 digits that a certificate allows a number.
MAX_DIGITS = 10_000


def certify(
    problem: Problem,
    *,
    time_limit: float | None = None,
    singularity_degree: bool = False,
    progress: Progress | None = None,
) -> Certificate:
    """The minimal face of a problem, or its infeasibility, with a proof that the checker has accepted.

    After `time_limit` seconds of search, or on Ctrl-C, the result is a `partial` certificate of the steps
    so far. `singularity_degree` asks for the shortest chain, proved to be so. `progress` is called with
    each step as it is found.

    >>> from exactfra import PSD, Problem
    >>> certify(Problem([PSD(2)], A=[{(0, 1, 1): 1}], b=[0]))
    <Certificate for 'problem': minimal, rank 1 of 2, 1 step>
    """
    return run_job(face_job(problem, singularity_degree), time_limit, progress)


def solve(
    problem: Problem,
    *,
    digits: int = 9,
    exact: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Certificate:
    """As `certify`, with proved bounds on the optimal value in `value`, of relative width 10^-digits.

    A small problem gets one cheap try at `value.exact` and `value.attained`. With `exact`, the search for
    them goes on until the time limit, or until its precision is spent.

    >>> from exactfra import Nonnegative, Problem
    >>> value = solve(Problem([Nonnegative(1)], A=[{(0, 0, 0): 3}], b=[1], c={(0, 0, 0): 1})).value
    >>> value.status, value.lower
    ('optimal', Fraction(1, 3))
    """
    if not isinstance(exact, bool):
        raise InputError(f"exact is {exact!r}; it must be True or False")
    return run_job(value_job(problem, digits, exact), time_limit, progress)


def certify_all(
    problems: Iterable[Problem],
    *,
    executor: Executor | None = None,
    time_limit: float | None = None,
    singularity_degree: bool = False,
) -> list[Certificate]:
    """`certify` for each problem, in order, spread over a `concurrent.futures.Executor` if one is given.

    The time limit is for each problem. Ctrl-C keeps what is finished and makes the rest `partial`.
    """
    if not isinstance(problems, Iterable) or isinstance(problems, str):
        raise InputError(f"certify_all takes several problems, not {kind_of(problems)}; use certify")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor is {kind_of(executor)}; give one such as ProcessPoolExecutor(4), or None")
    jobs, limit = [face_job(problem, singularity_degree) for problem in problems], seconds(time_limit)
    outcomes = in_turn(jobs, limit) if executor is None else spread(jobs, limit, executor)
    return [outcome.certificate for outcome in outcomes]


def face_job(problem: Problem, singularity_degree: bool) -> Job:
    task = _shortest_chain if singularity_degree else _chain
    return Job(task, require_problem(problem), review=Review(keep_steps=singularity_degree))


def value_job(problem: Problem, digits: int, exact: bool | None = False) -> Job:
    """If `exact` is None, not even the cheap try is made, so the points stay in the field of the face."""
    if isinstance(digits, bool) or not isinstance(digits, Integral) or not 1 <= int(digits) <= MAX_DIGITS:
        raise InputError(f"digits is {digits!r}; it must be an integer from 1 to {MAX_DIGITS:,}")
    options: dict[str, object] = {"digits": int(digits), "exact": exact}
    return Job(_bounds, require_problem(problem), options, valued=True, review=Review(int(digits)))


# These three load the search only in the process that runs it.


def _chain(problem: Problem) -> Iterator[Step | Certificate]:
    from ..reduction.fra import facial_reduction

    return facial_reduction(problem)


def _shortest_chain(problem: Problem) -> Iterator[Step | Certificate]:
    from ..reduction.fra_ce import singularity_degree

    return singularity_degree(problem)


def _bounds(problem: Problem, digits: int, exact: bool | None) -> Iterator[Step | Certificate]:
    from ..value.optimal import optimal_value

    return optimal_value(problem, digits, exact)
