"""Start a worker early, so that it loads the search while this process reads the first file."""

import os
from argparse import Namespace
from contextlib import suppress

from ..running.processes import Worker

# A file of this many bytes takes longer to read than NumPy takes to load, and will nearly always need it.
LARGE_FILE = 100_000


def start_worker(options: Namespace, task: str) -> None:
    """`task` is the module that the job will begin with."""
    modules = [task, "certificate.encoding", *_solvers(options.files[0])]
    Worker.prepare(options.jobs > 1, options.is_command, [f"exactfra.{name}" for name in modules])


def _solvers(file: str) -> list[str]:
    """A guess at what the search will need. A wrong one only costs time."""
    if file.lower().removesuffix(".gz").endswith(".mps"):
        return ["search.lp.highs"]
    with suppress(OSError, ValueError):
        if os.path.getsize(file) >= LARGE_FILE:
            return ["search.interior.deciding"]
    return []
