"""The inside of a worker process, and the messages that it sends.

A `Job` comes pickled; without its problem, if that is the dual of the last one.
For each, the worker sends STARTED, the job's events, SEARCHED, and last the checked `Outcome`.
An exception may take the place of any of these, and then is the last.
"""

import copy
import copyreg
import gc
import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from itertools import takewhile
from queue import SimpleQueue
from typing import Any

from ..errors import InputError
from ..problem import Problem
from ..scalars.rational import coprime
from .loading import defer_unused_parts
from .processes import receive, send
from .record import Job, Outcome, Record

STARTED, SEARCHED = "started", "searched"

_PR_SET_PDEATHSIG, _M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = 1, -1, -3
# So much freed memory is kept for the next matrix or text. Fresh pages cost up to a tenth of the time.
_KEPT_BYTES = 128 << 20
# A larger piece is always given back. Its pages cost little beside the work that is done on it.
_LARGEST_KEPT_BYTES = 16 << 20
# Exact data are millions of small objects without cycles: collecting often only wastes time.
_ALLOCATIONS_PER_COLLECTION = 200_000


def _problem_of_the_job() -> Problem:
    """Stands in a message for the problem, which the receiver has already."""
    raise NotImplementedError


def _in_lowest_terms(value: Fraction) -> Any:
    """By itself a `Fraction` is reduced again when it is read, which for a long one is slow."""
    return coprime, value.as_integer_ratio()


class Encoder(pickle.Pickler):
    """Pickles the messages about one job. What an earlier message held is not sent again, nor the problem."""

    def __init__(self, problem: Problem) -> None:
        def reduced(met: Problem) -> Any:
            return (_problem_of_the_job, ()) if met is problem else met.__reduce_ex__(pickle.HIGHEST_PROTOCOL)

        self._buffer = io.BytesIO()
        self.dispatch_table = copyreg.dispatch_table | {Problem: reduced, Fraction: _in_lowest_terms}
        super().__init__(self._buffer, pickle.HIGHEST_PROTOCOL)

    def encode(self, message: object) -> bytes:
        if isinstance(message, Outcome):
            # The certificate was sent before it was checked. A copy is sent anew, with its text and verdict.
            message = Outcome(copy.copy(message.certificate), message.stopped)
        self._buffer.seek(0)
        self._buffer.truncate()
        self.dump(message)
        return self._buffer.getvalue()


class Decoder(pickle.Unpickler):
    """The inverse of an `Encoder`, for the same messages in the same order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._buffer = io.BytesIO()
        super().__init__(self._buffer)

    def find_class(self, module: str, name: str) -> Any:
        # The result stays in the memo. If it held this object, the messages would outlive the job.
        found, problem = super().find_class(module, name), self._problem
        return (lambda: problem) if found is _problem_of_the_job else found

    def decode(self, content: bytes) -> Any:
        io.BytesIO.__init__(self._buffer, content)  # unlike `write`, this makes no copy
        return self.load()


def serve(modules: Sequence[str] = ()) -> None:
    """Answer jobs from standard input until it closes. Until the first arrives, load these modules."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel = os.dup(1)
    os.dup2(2, 1)  # what a library prints must not reach the pipe
    if sys.platform == "linux":
        _set_up_linux()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    defer_unused_parts()
    with suppress(Exception):  # the job will meet the same error, and report it
        for name in takewhile(lambda _: requests.empty(), modules):
            import_module(name)
    last: Problem | None = None
    while True:
        job = pickle.loads(requests.get())
        if job.problem is None:
            assert last is not None  # the sender knows that this worker has the other side
            job = replace(job, problem=last.dual())
        last = None if job.origin is None else job.problem
        _answer(job, channel)
        _return_freed_memory()


def _set_up_linux() -> None:
    import ctypes

    library = ctypes.CDLL(None)
    # End with the parent, even inside a call that holds the interpreter.
    library.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
    if hasattr(library, "mallopt"):
        library.mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        library.mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT_BYTES)


def _return_freed_memory() -> None:
    """Python's objects cannot reuse what the matrices of a search have left in the heap of C."""
    if sys.platform == "linux" and "numpy" in sys.modules:
        import ctypes

        if hasattr(library := ctypes.CDLL(None), "malloc_trim"):
            library.malloc_trim(0)


def _listen(requests: SimpleQueue[bytes]) -> None:
    while (request := receive(0)) is not None:
        requests.put(request)
    os._exit(0)


def _answer(job: Job, channel: int) -> None:
    encoder, record = Encoder(job.problem), Record(job)

    def tell(message: object) -> None:
        send(channel, encoder.encode(message))

    try:
        for event in job.events(started=lambda: tell(STARTED)):
            record.add(event)
            tell(event)
        tell(SEARCHED)
        _return_freed_memory()
        outcome = record.outcome()
    except InputError as error:
        tell(InputError(str(error)))
    except Exception:
        import traceback

        tell(RuntimeError(f"in the worker process:\n{traceback.format_exc()}"))
    else:
        tell(outcome)
