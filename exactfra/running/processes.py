"""Worker processes and their pipes. A worker is kept for the next job, and can be killed.

Nothing heavy is imported here, so that a worker can start up while its parent is still loading.
"""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import subprocess

    from .forking import Fork

#: If this is set in the environment, an unexpected exception is raised instead of being reported as a reason.
DEBUG_VARIABLE = "EXACTFRA_DEBUG"

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from exactfra.running.worker import serve; serve()"
_HEADER_BYTES = 8
# Certificates take megabytes, and each time a pipe is full both processes must wake up.
PIPE_BYTES = 1 << 20


def send(descriptor: int, message: bytes) -> None:
    for part in (len(message).to_bytes(_HEADER_BYTES), message):
        rest = memoryview(part)
        while rest:
            rest = rest[os.write(descriptor, rest) :]


def receive(descriptor: int) -> bytes | None:
    """The next message, or None if the pipe closes before it is whole."""

    def exactly(count: int) -> bytes | None:
        received = io.BytesIO()  # unlike a list of chunks, it gives its bytes without a copy
        while count and (chunk := os.read(descriptor, min(count, PIPE_BYTES))):
            count -= received.write(chunk)
        return None if count else received.getvalue()

    header = exactly(_HEADER_BYTES)
    return None if header is None else exactly(int.from_bytes(header))


class Worker:
    """A process that runs `worker.serve`. Its messages arrive in `inbox`, and None when it has ended."""

    def __init__(self, one_thread: bool, fork: Fork | None = None) -> None:
        self.inbox: SimpleQueue[bytes | None] = SimpleQueue()
        #: The `Job.origin` of its last job.
        self.origin: object = None
        self._home = _idle[os.getpid(), one_thread]
        launched: SimpleQueue[subprocess.Popen[bytes] | Fork | OSError] = SimpleQueue()
        threading.Thread(target=self._attend, args=(one_thread, fork, launched), daemon=True).start()
        if isinstance(process := launched.get(), OSError):
            raise process
        self.process = process

    @staticmethod
    def hire(one_thread: bool) -> Worker:
        """An idle worker if there is one, else a new one. With `one_thread`, its BLAS keeps to one core."""
        with suppress(IndexError):
            while (worker := _idle[os.getpid(), one_thread].pop()).process.poll() is not None:
                worker.dismiss()
            return worker
        return Worker(one_thread)

    @staticmethod
    def prepare(one_thread: bool, is_command: bool, modules: Sequence[str]) -> None:
        """Have a worker ready for the first job.

        A process that only runs the command may copy itself. The copy loads these modules while it waits.
        """
        with suppress(OSError):  # the job will meet the same error, and report it
            if is_command and _may_fork():
                from .forking import Fork

                gc.freeze()  # what is loaded stays, so neither process needs to search it for garbage
                Worker(one_thread, Fork(_environment(one_thread), modules)).release()
            else:
                Worker.hire(one_thread).release()

    def send(self, message: bytes) -> None:
        assert self.process.stdin
        with suppress(OSError):  # the inbox tells of a worker that has died
            send(self.process.stdin.fileno(), message)

    def release(self) -> None:
        """Keep this worker for a later job."""
        self._home.append(self)

    def dismiss(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()

    def _attend(
        self,
        one_thread: bool,
        fork: Fork | None,
        launched: SimpleQueue[subprocess.Popen[bytes] | Fork | OSError],
    ) -> None:
        # Linux ties a child's life to the thread that started it, so that must be this one.
        try:
            process = fork or _launch(one_thread)
        except OSError as error:
            launched.put(error)
            return
        launched.put(process)
        assert process.stdout
        try:
            while (message := receive(process.stdout.fileno())) is not None:
                self.inbox.put(message)
        finally:
            process.stdout.close()
            self.inbox.put(None)


def _may_fork() -> bool:
    """A copy has none of the other threads, and NumPy starts some. On macOS a copy is never safe.

    If a standard stream is closed, a pipe would take its number.
    """
    alone = threading.active_count() == 1 and "numpy" not in sys.modules
    return sys.platform == "linux" and alone and all((sys.stdin, sys.stdout, sys.stderr))


def _environment(one_thread: bool) -> dict[str, str]:
    environment = dict(os.environ)
    if one_thread and not any(map(environment.get, _THREAD_VARIABLES)):
        environment.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    return environment


def _launch(one_thread: bool) -> subprocess.Popen[bytes]:
    import subprocess

    if hasattr(signal, "pthread_sigmask"):  # the child inherits this, so Ctrl-C cannot hit it as it starts
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    environment = _environment(one_thread)
    package_parent = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    return subprocess.Popen(
        [sys.executable, "-c", _BOOT, *map(str, sys.path), package_parent],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if environment.get(DEBUG_VARIABLE) else subprocess.DEVNULL,
        env=environment,
    )


# By process id too: a fork must not use the workers of its parent.
_idle: defaultdict[tuple[int, bool], list[Worker]] = defaultdict(list)


@atexit.register
def _dismiss_idle() -> None:
    for one_thread in (False, True):
        while workers := _idle[os.getpid(), one_thread]:
            workers.pop().dismiss()
