"""Run a search on each file and side, several at once if asked, and report in the order given.

The main thread reads and prints. Each search has a thread that drives a worker process and saves the result.
"""

import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeAlias

from ..problem import Problem
from ..running.record import Job
from ..running.supervision import supervise
from . import console
from .console import BAD_INPUT, PARTIAL
from .interruption import Interruption
from .keeping import proves_more
from .places import Places
from .progress import Meter, Status
from .reading import read, side_of
from .result import Result

#: Prints the results of one file, and gives their exit code.
Reporter: TypeAlias = Callable[[Sequence[Result]], int]

REDRAW_SECONDS = 0.2
# Results that wait for a slower, earlier file are kept in memory: at most this many for each job.
BACKLOG = 50

# Workers outlive a batch, so no two files of a process get the same number.
_origins = count()


@dataclass(frozen=True)
class _Group:
    """The sides of one file that are reported together. A file that cannot be read has an error instead."""

    file: str
    searches: dict[str, Future[Result]]
    error: str | None = None


class Batch:
    """With `together`, the sides of a file are reported in one call; else each as soon as it is ready."""

    def __init__(
        self,
        options: Namespace,
        places: Places,
        job: Callable[[Problem], Job],
        report: Reporter,
        together: bool = False,
    ) -> None:
        self.options, self.places, self.job, self.report, self.together = (
            options,
            places,
            job,
            report,
            together,
        )
        self.sides = ("primal", "dual") if options.side == "both" else (options.side,)
        self.meter = Meter(len(options.files) * len(self.sides))
        self.interruption = Interruption()
        self.running: dict[Future[Result], Status] = {}
        self.waiting: deque[_Group] = deque()
        self.codes: list[int] = []
        self.started = 0

    def run(self) -> int:
        stop = self.interruption.stop
        with self.interruption, ThreadPoolExecutor(self.options.jobs) as pool:
            try:
                with suppress(KeyboardInterrupt):
                    for file in self.options.files:
                        self._start(file, pool)
                self._wait_until(lambda: not self.running)
                if stop.is_set():
                    left = self.meter.total - self.started
                    console.note("exactfra: interrupted" + f"; {left} more not started" * bool(left))
                    self.codes.append(PARTIAL)
            finally:
                stop.set()
        return console.worst(self.codes)

    def _start(self, file: str, pool: ThreadPoolExecutor) -> None:
        self._make_room()
        try:
            with self.interruption.abandoning():
                primal = read(file, self.options)
        except Exception as error:
            self.waiting.append(_Group(file, {}, console.complain(error, file)))
            self.started += len(self.sides)
            return
        searches: dict[str, Future[Result]] = {}
        lifted = any(cone.rays for cone in primal.cones)
        origin = None if lifted else next(_origins)
        try:
            for side in self.sides:
                self._make_room()
                job = replace(self.job(side_of(primal, side)), origin=origin)
                status = Status(f"{file}, {side}", job.problem.whole_face.rank)
                path = self.places.claim(file, side)
                future = pool.submit(self._search, file, side, job, path, status, lifted)
                self.running[future] = status
                self.started += 1
                if self.together:
                    searches[side] = future
                else:
                    self.waiting.append(_Group(file, {side: future}))
        finally:
            if searches:
                self.waiting.append(_Group(file, searches))

    def _search(self, file: str, side: str, job: Job, path: str, status: Status, lifted: bool) -> Result:
        outcome = supervise(
            job,
            self.options.time_limit,
            status.advance,
            stop=self.interruption.stop,
            one_thread=self.options.jobs > 1,
        )
        kept = path if proves_more(path, outcome.certificate) else None
        if kept:
            path = self.places.claim(file, side, ".weaker")
        outcome.certificate.save(path)
        return Result(
            file,
            side,
            outcome.certificate,
            outcome.stopped,
            path,
            time.monotonic() - status.started,
            degree_asked=getattr(self.options, "singularity_degree", False),
            exact_asked=getattr(self.options, "exact", False),
            kept=kept,
            lifted=lifted,
        )

    def _make_room(self) -> None:
        jobs = self.options.jobs
        self._wait_until(
            lambda: not self.running or (len(self.running) < jobs and len(self.waiting) < BACKLOG * jobs)
        )
        if self.interruption.stop.is_set():
            raise KeyboardInterrupt

    def _wait_until(self, condition: Callable[[], bool]) -> None:
        while True:
            self.running = {future: status for future, status in self.running.items() if not future.done()}
            while self.waiting and self.running.keys().isdisjoint(self.waiting[0].searches.values()):
                self._finish(self.waiting.popleft())
            if condition():
                self.meter.clear()
                return
            self.meter.show(list(self.running.values()), self.started - len(self.running))
            wait(self.running, REDRAW_SECONDS, FIRST_COMPLETED)

    def _finish(self, group: _Group) -> None:
        self.meter.clear()
        results, errors = [], dict.fromkeys(self.sides, group.error) if group.error else {}
        for side, future in group.searches.items():
            try:
                results.append(future.result())
            except Exception as error:
                errors[side] = console.complain(error, group.file)
        if results:
            self.codes.append(self.report(results))
        for side, message in errors.items():
            self.codes.append(BAD_INPUT)
            if self.options.json:
                console.say_json({"file": group.file, "side": side, "status": "error", "error": message})
