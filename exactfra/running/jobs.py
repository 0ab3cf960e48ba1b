"""Run one job, or a batch of them, to checked certificates."""

from __future__ import annotations

import math
from threading import Event as Flag
from typing import TYPE_CHECKING

from ..arguments import kind_of, require_problem, seconds
from ..certificate import Certificate
from ..errors import InputError
from ..problem import Problem
from .record import Job, Outcome, Record, Reviewer, Stopped, Task
from .supervision import INTERRUPTED, Progress, supervise

if TYPE_CHECKING:
    from concurrent.futures import Executor


def run(
    task: Task,
    problem: Problem,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    review: Reviewer | None = None,
    **options: object,
) -> Certificate:
    """The checked result of `task(problem, **options)`, a generator of steps and certificates.

    With a time limit the task runs in another process, which must be able to import it by name.
    """
    return run_job(Job(task, require_problem(problem), options, review=review), time_limit, progress)


def run_job(job: Job, time_limit: float | None, progress: Progress | None) -> Certificate:
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {kind_of(progress)}; give a function of one step, such as print")
    return supervise(job, seconds(time_limit), progress).certificate


def in_turn(jobs: list[Job], limit: float | None) -> list[Outcome]:
    outcomes: list[Outcome] = []
    for job in jobs:
        interrupted = outcomes and outcomes[-1].stopped == INTERRUPTED
        outcomes.append(_abandoned(job, INTERRUPTED) if interrupted else supervise(job, limit))
    return outcomes


def spread(jobs: list[Job], limit: float | None, executor: Executor) -> list[Outcome]:
    from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait

    # Threads would share the interpreter and FLINT's working precision, so each drives a worker.
    stop = Flag() if isinstance(executor, ThreadPoolExecutor) else None
    limit = math.inf if stop and limit is None else limit
    futures = [executor.submit(supervise, job, limit, stop=stop, one_thread=True) for job in jobs]
    try:
        wait(futures)
    except KeyboardInterrupt:
        for future in reversed(futures):
            future.cancel()
        if stop:  # processes may not have seen the signal, so only threads are waited for
            stop.set()
            wait([future for future in futures if not future.cancelled()])

    def outcome(job: Job, future: Future[Outcome]) -> Outcome:
        if not future.done() or future.cancelled() or isinstance(future.exception(), KeyboardInterrupt):
            return _abandoned(job, INTERRUPTED)
        if isinstance(future.exception(), BrokenExecutor):
            return _abandoned(job, "a process of the executor ended abruptly")
        return future.result()

    return list(map(outcome, jobs, futures))


def _abandoned(job: Job, reason: str) -> Outcome:
    record = Record(job)
    record.add(Stopped(reason))
    return record.outcome()
