"""The time and the peak memory of a whole command."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")
# Emptied before each run: exactfra would take the time to compare its result with an old one.
RESULTS_FOLDER = "certificates"
POLL_SECONDS = 0.02
# A run that takes longer than this varies little, and is not repeated.
STEADY_SECONDS = 3
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    """`code` is the exit code, or None if the command was stopped at its limit. `memory` is in bytes."""

    seconds: float
    memory: int
    code: int | None
    output: str


@dataclass(frozen=True)
class Runner:
    """Runs commands in one folder, each with the same number of threads.

    With `cpu`, a time is that of the processor, workers included. Otherwise it is that of the clock.
    """

    folder: Path
    threads: int
    repeats: int
    cpu: bool = False

    def best(self, command: Sequence[object], limit: float, repeats: int | None = None) -> Run:
        runs = [self.once(command, limit)]
        if runs[0].code is not None and runs[0].seconds < STEADY_SECONDS:
            runs += [self.once(command, limit) for _ in range((repeats or self.repeats) - 1)]
        return min(runs, key=lambda run: run.seconds)

    def once(self, command: Sequence[object], limit: float) -> Run:
        environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(self.threads))
        shutil.rmtree(self.folder / RESULTS_FOLDER, ignore_errors=True)
        with tempfile.TemporaryFile("w+", errors="replace") as output:
            started = time.perf_counter()
            process = subprocess.Popen(
                [str(word) for word in command],
                cwd=self.folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            watch = _Watch(process.pid, started + limit)
            watch.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
                seconds = usage.ru_utime + usage.ru_stime if self.cpu else time.perf_counter() - started
                process.returncode = os.waitstatus_to_exitcode(status)
            finally:
                watch.finished.set()
                watch.join()
                if process.returncode is None:
                    watch.kill()
            output.seek(0)
            memory = max(watch.memory, usage.ru_maxrss * RSS_UNIT)
            return Run(seconds, memory, None if watch.expired else process.returncode, output.read())


class _Watch(threading.Thread):
    """Adds up the peaks of a process and its workers, and ends them all at the deadline."""

    def __init__(self, pid: int, deadline: float) -> None:
        super().__init__()
        self.pid, self.deadline = pid, deadline
        self.finished, self.expired, self.memory = threading.Event(), False, 0

    def run(self) -> None:
        while not self.finished.wait(POLL_SECONDS):
            self.memory = max(self.memory, _peak(self.pid))
            if time.perf_counter() > self.deadline:
                self.expired = True
                self.kill()
                return

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)


def _peak(pid: int) -> int:
    """The peak resident sizes of a process and its descendants, added up; 0 without Linux's /proc."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except OSError:
        return 0
    own = sum(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))
    return own + sum(_peak(int(child)) for child in " ".join(lists).split())
