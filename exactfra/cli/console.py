"""What the command prints and returns. Results go to standard output, all else to standard error."""

import codecs
import io
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import groupby
from unicodedata import decomposition, name, normalize

from ..errors import InputError
from ..labels import TIE, with_parts_tied

DECIDED, INVALID, BAD_INPUT, PARTIAL = 0, 1, 2, 3

# Output is this wide, or as narrow as the terminal, down to a limit.
MOST_WIDTH, LEAST_WIDTH = 80, 50

_IN_ASCII = {
    "∈": "in", "ᵀ": "'", "−": "-", "×": "x", "→": "->", "≥": ">=", "≤": "<=", "≠": "!=", "…": "...", "⟨": "<",
    "⟩": ">", "∞": "inf", "·": "*", "≈": "~", "⪰": ">=", "–": "-", "‖": "||", "⊥": "^perp",
    "∩": "cap", "≻": ">", "′": "'", "∅": "empty", "∎": "QED", "†": "!", "⋯": "...", "⋮": ":",
    "√": "sqrt", "∛": "cbrt", "λ": "lambda",
}  # fmt: skip
_LEVELS = {"<sub>": "_", "<super>": "^"}


class OutputError(Exception):
    """Standard output is closed or full."""


def prepare() -> None:
    """Let a terminal that lacks a character show a stand-in for it."""
    codecs.register_error("exactfra", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="exactfra")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    runs = groupby(error.object[error.start : error.end], _level)
    return "".join(level + "".join(map(_in_ascii, run)) for level, run in runs), error.end


def _level(character: str) -> str:
    """The mark that goes before a run of lowered or raised characters."""
    return "" if character in _IN_ASCII else _LEVELS.get(decomposition(character).partition(" ")[0], "")


def _in_ascii(character: str) -> str:
    plain = normalize("NFKC", character)
    greek = name(character, "").partition("GREEK SMALL LETTER ")[2].lower()
    return _IN_ASCII.get(character) or _IN_ASCII.get(plain) or greek or ascii(plain)[1:-1]


def printable(line: str) -> str:
    """Names come from files, and must not move the cursor or begin a line of their own."""
    return line if line.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)


def width() -> int:
    return min(max(shutil.get_terminal_size((MOST_WIDTH, 0)).columns, LEAST_WIDTH), MOST_WIDTH)


def folded(text: str, first: str = "", later: str = "  ") -> list[str]:
    """Lines that fit the terminal, the first after `first` and the rest after `later`. Paths stay whole."""
    from textwrap import wrap

    lines = wrap(
        with_parts_tied(printable(text)),
        width(),
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [line.replace(TIE, " ") for line in lines] or [first]


def say(*lines: str) -> None:
    emit("".join(printable(line) + "\n" for line in lines))


def say_json(fields: Mapping[str, object]) -> None:
    import json

    say(json.dumps(fields))


def emit(text: str) -> None:
    """Write to standard output, at once."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        _discard(sys.stdout.fileno())
        raise OutputError(error.strerror) from error


def note(line: str, end: str = "\n") -> None:
    """Write to standard error. Work goes on if nobody is listening."""
    try:
        if sys.stderr:
            print(printable(line), end=end, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr.fileno())


def remark(text: str) -> None:
    """A notice or a warning, on standard error."""
    for line in folded(text):
        note(line)


def fail(text: str) -> None:
    """An error, on standard error. In a log it stays on one line, where a search can find it."""
    if sys.stderr and sys.stderr.isatty():
        remark(text)
    else:
        note(text)


def _discard(descriptor: int) -> None:
    """Python flushes the stream again as it exits, and would fail again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)


def complain(error: Exception, path: str | None = None) -> str:
    """Report an error and return the message."""
    place = f"{path}: " if path else ""
    if isinstance(error, InputError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = f"{place}out of memory"
    elif isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}"
    elif os.environ.get("EXACTFRA_DEBUG"):
        raise error
    else:
        message = (
            f"{place}internal error ({type(error).__name__}: {error}); set EXACTFRA_DEBUG=1 to see where"
        )
    fail(f"exactfra: error: {message}")
    return message


def suggest_certify(path: str) -> None:
    """For a file that is no certificate: the usual cause is that it is the problem."""
    if ".json" not in os.path.basename(path).lower():
        fail(f"exactfra: if {path} is a problem, `exactfra certify` writes the certificates to pass here")


def worst(codes: Iterable[int]) -> int:
    """The exit code of a run with several results: bad input outweighs the others."""
    return max(codes, key=(DECIDED, PARTIAL, INVALID, BAD_INPUT).index, default=DECIDED)
