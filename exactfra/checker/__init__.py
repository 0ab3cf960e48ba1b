"""The certificate checker: docs/certificate-format.md, in exact arithmetic and the standard library alone.

>>> check_text('{"format": "exactfra-certificate", "version": 3}').reason
'syntax: version must be 1 or 2, not 3'
"""

import gc
from collections.abc import Callable
from os import PathLike

from .element import Root
from .proof import verify
from .syntax import Invalid, load, read
from .verdict import Verdict, report

__all__ = ["Root", "Verdict", "check", "check_text", "report"]


def check(path: str | PathLike[str]) -> Verdict:
    """Check a certificate file. Raise ``OSError`` if it cannot be read, and nothing for what it holds."""
    with open(path, "rb") as file:
        return _judge(lambda: read(file))


def check_text(text: str | bytes) -> Verdict:
    """Check the content of a certificate file. Never raises."""
    return _judge(lambda: text)


def _judge(content: Callable[[], str | bytes]) -> Verdict:
    log: list[tuple[str, ...]] = []
    collecting = gc.isenabled()
    gc.disable()  # millions of entries and no cycles: collection would take longer than reading them
    try:
        return verify(load(content()), log)
    except Invalid as error:
        reason = ": ".join(filter(None, [", ".join(error.places), error.check, error.detail]))
        return Verdict(False, reason, error.check, log=tuple(log))
    except MemoryError:
        return Verdict(False, "memory: there is too little to check this file", "memory")
    finally:
        if collecting:
            gc.enable()
