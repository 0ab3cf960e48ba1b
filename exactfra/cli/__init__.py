"""The command `exactfra`. Each subcommand has a module, which is imported only when it is run."""

import gc
import os
from collections.abc import Sequence
from importlib import import_module

from ..errors import InputError
from . import console
from .arguments import parse
from .console import BAD_INPUT, PARTIAL

# Exact data are millions of small objects without cycles: collecting often only wastes time.
_ALLOCATIONS_PER_COLLECTION = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit code."""
    console.prepare()
    try:
        return _run(arguments)
    except console.OutputError as error:
        if not isinstance(error.__cause__, BrokenPipeError):
            console.note(f"exactfra: the output cannot be written: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        console.note("exactfra: interrupted")
        return PARTIAL
    except Exception as error:
        if os.environ.get("EXACTFRA_DEBUG") and not isinstance(error, InputError):
            raise
        console.complain(error)
        return BAD_INPUT


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = parse(arguments)
    except SystemExit as request:  # help, the version, or a usage error
        console.say()
        return BAD_INPUT if request.code else 0
    options.is_command = arguments is None  # not a call from a program that goes on afterwards
    if options.is_command:
        gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    code: int = import_module(f".{options.command}", __name__).run(options)
    if options.is_command:
        gc.freeze()  # the interpreter would search everything for garbage as it ends
    return code
