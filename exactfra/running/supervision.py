"""Run one job to a checked outcome: in this process, or in a worker that is killed when time is up."""

import math
import os
import pickle
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from queue import Empty
from threading import Event as Flag
from typing import Any, TypeAlias

from ..certificate import Step
from .processes import DEBUG_VARIABLE, Worker
from .record import Event, Job, Outcome, Record, Stopped
from .worker import SEARCHED, STARTED, Decoder

Progress: TypeAlias = Callable[[Step], object]

INTERRUPTED = "interrupted"
# The clock starts when the worker has loaded the job. Loading has this many seconds of its own.
START_UP_SECONDS = 60.0
# How soon a request to stop is noticed.
POLL_SECONDS = 0.05


def supervise(
    job: Job,
    time_limit: float | None,
    progress: Progress | None = None,
    *,
    stop: Flag | None = None,
    one_thread: bool = False,
) -> Outcome:
    """Any time limit, even an infinite one, takes a worker. Setting `stop` ends a worker as Ctrl-C does."""
    record = Record(job)
    events = job.events() if time_limit is None else _in_worker(job, time_limit, stop or Flag(), one_thread)
    try:
        outcome = None
        with closing(events):
            for event in events:
                if isinstance(event, Outcome):
                    outcome = event
                    continue
                record.add(event)
                if progress and isinstance(event, Step):
                    progress(event)
        return outcome or record.outcome()
    except KeyboardInterrupt:
        record.add(Stopped(INTERRUPTED))
        return record.outcome()


def _in_worker(
    job: Job, limit: float, stop: Flag, one_thread: bool
) -> Generator[Event | Outcome, None, None]:
    try:
        worker = Worker.hire(one_thread)
    except OSError as error:
        yield Stopped(f"no worker process could be started: {error.strerror}")
        return
    decoder, killed, finished = Decoder(job.problem), None, False
    try:
        worker.send(_request(job, worker))
        deadline = time.monotonic() + START_UP_SECONDS + limit
        while True:
            if not killed and (stop.is_set() or time.monotonic() >= deadline):
                killed = INTERRUPTED if stop.is_set() else f"the time limit of {limit:g} s was reached"
                worker.process.kill()  # what it has sent already is still read
            try:
                content = worker.inbox.get(timeout=POLL_SECONDS)
            except Empty:
                if worker.process.poll() is None:
                    continue
                content = None
            if content is None:
                worker.dismiss()
                yield Stopped(killed or _cause_of_death(worker.process.wait()))
                return
            message = decoder.decode(content)
            if isinstance(message, str):  # the limit is on the search: a proof that is found gets checked
                deadline = {STARTED: time.monotonic() + limit, SEARCHED: math.inf}[message]
            elif isinstance(message, RuntimeError) and not os.environ.get(DEBUG_VARIABLE):
                yield Stopped(f"the worker process failed ({str(message).splitlines()[-1]})")
                return
            elif isinstance(message, Exception):
                raise message
            else:
                finished = isinstance(message, Outcome)
                yield message
                if finished:
                    return
    finally:
        if finished and not killed:
            worker.release()
        else:
            worker.dismiss()


def _request(job: Job, worker: Worker) -> bytes:
    """A worker has no use for the user's symbols, and would load SymPy to read them."""
    has_other_side, worker.origin = job.origin is not None and job.origin == worker.origin, job.origin
    problem: Any = (
        None if has_other_side else job.problem._with(labels=replace(job.problem.labels, symbols=()))
    )
    return pickle.dumps(replace(job, problem=problem), pickle.HIGHEST_PROTOCOL)


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"the worker process ended with exit code {code}; set {DEBUG_VARIABLE}=1 to see why"
    hint = ", as happens when memory runs out" if code == -9 else ""
    return f"the worker process was ended by signal {-code}{hint}"
