"""A worker that is a copy of this process, so that the package is loaded only once."""

import fcntl
import os
import signal
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NoReturn

from .processes import DEBUG_VARIABLE, PIPE_BYTES
from .worker import serve


class Fork:
    """What a `Worker` needs of `subprocess.Popen`. Only a main thread without others may make one."""

    def __init__(self, environment: Mapping[str, str], modules: Sequence[str]) -> None:
        self.returncode: int | None = None
        requests, to_worker = os.pipe()
        from_worker, answers = os.pipe()
        with suppress(OSError):  # the system may allow less
            for descriptor in (requests, answers):
                fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
        self.stdin, self.stdout = os.fdopen(to_worker, "wb", 0), os.fdopen(from_worker, "rb", 0)
        # The child inherits the mask, so Ctrl-C cannot hit it as it starts.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self.pid = os.fork()
            if not self.pid:
                self._become_worker(requests, answers, environment, modules)
        finally:
            os.close(requests)
            os.close(answers)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int:
        return self._reap(0) or 0

    def kill(self) -> None:
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def _reap(self, options: int) -> int | None:
        if self.returncode is None:
            try:
                pid, status = os.waitpid(self.pid, options)
            except ChildProcessError:  # the caller of the command ignores SIGCHLD, so no status is kept
                pid, status = self.pid, 0
            if pid:
                self.returncode = os.waitstatus_to_exitcode(status)
        return self.returncode

    def _become_worker(
        self, requests: int, answers: int, environment: Mapping[str, str], modules: Sequence[str]
    ) -> NoReturn:
        try:
            self.stdin.close()
            self.stdout.close()
            os.dup2(requests, 0)
            os.dup2(answers, 1)
            if not environment.get(DEBUG_VARIABLE):
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            os.environ.update(environment)
            serve(modules)
        finally:
            os._exit(1)
