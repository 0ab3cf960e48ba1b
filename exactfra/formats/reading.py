"""From a path to a problem: find out the format, parse, and record how the numbers were read."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from ..errors import InputError
from ..files import require_path
from ..problem import Problem, Source
from ..scalars.literals import FLOAT_RULE, TEXT_RULE
from ..scalars.rational import Rational
from . import content
from .names import FORMATS, by_extension, require_format
from .parsed import Parsed
from .snapping import noticed, snapped

_FIRST_LINE = re.compile(r'^[^\S\n]*([^\s"*#%“”].*)', re.MULTILINE)
_SIGNATURES = {
    "json": re.compile(r'\{\s*("|$)'),
    "cbf": re.compile(r"VER\b"),
    "mps": re.compile(r"(NAME|ROWS|OBJSEN(SE)?|OBJNAME)\b", re.IGNORECASE),
}


def read(
    path: str | os.PathLike[str],
    *,
    snap: bool | Rational | float | str = False,
    relax_integers: bool = False,
    format: str | None = None,
) -> Problem:
    """The problem in a file, exactly: its primal side, of which `.dual()` is the other.

    `format` is one of `FORMATS`; without it the content decides, and then the extension. Gzip is undone.
    `snap` removes round-off: `True` for the tolerance 1e-12, or a tolerance. `relax_integers` drops integer
    restrictions, which are otherwise refused. What the user should know is in the result's `source.notices`.
    """
    with _no_collection():
        problem = as_stored(path, relax_integers, format)
        return noticed(problem) if snap is False or snap is None else snapped(problem, snap)


def as_stored(path: str | os.PathLike[str], relax_integers: bool, format: str | None) -> Problem:
    """The problem in a file, before anything is said or done about round-off."""
    require_path(path)
    if format is not None:
        require_format(format)
    with _no_collection():
        try:
            format, parsed = _parse(content.load(path), format, by_extension(path))
            notices = (*parsed.notices, *_relaxation(parsed, relax_integers))
        except InputError as error:
            raise InputError(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None
        numbers = FLOAT_RULE if format in ("sedumi", "mosek") else TEXT_RULE
        source = Source(
            os.path.basename(path), "primal", format, numbers, bool(parsed.integers), None, notices
        )
        return parsed.problem._with(source=source)


@contextmanager
def _no_collection() -> Iterator[None]:
    """Millions of new entries and no cycles: looking for garbage among them would double the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _parse(data: bytes, format: str | None, hint: str | None) -> tuple[str, Parsed]:
    if not data or data.isspace():
        raise InputError("the file is empty")
    binary = content.is_matfile(data) or data.startswith((b"MATLAB ", b"\x89HDF", b"# Created by Octave"))
    if format in ("sedumi", "mosek") or (not format and (binary or (hint == "sedumi" and b"\0" in data))):
        return _parse_matlab(data, format)
    text = content.decode(data)
    if not format:
        first = match[1].strip() if (match := _FIRST_LINE.search(text)) else ""
        format = next((name for name, signature in _SIGNATURES.items() if signature.match(first)), None)
        if not format and (hint in ("sdpa", "sdpa-dense") or re.match(r"[\s({\[]*\+?\d", first)):
            return _parse_sdpa(text, hint)
        format = format or hint
    if format is None or format == "sedumi":
        raise InputError(f"its content is in none of the formats that are read: {', '.join(FORMATS)}")
    module = "jsonfile" if format == "json" else format.replace("-", "_")
    return format, import_module(f".{module}", __package__).read(text)


def _parse_sdpa(text: str, hint: str | None) -> tuple[str, Parsed]:
    """The two formats share their header. Only where the rest fits both does the extension decide."""
    from . import sdpa, sdpa_dense

    layout = sdpa.read_layout(text)

    def fits_dense() -> bool:
        return sdpa_dense.count_given(layout) == sdpa_dense.count_needed(layout)

    if hint == "sdpa-dense" and fits_dense():
        try:
            return "sdpa-dense", sdpa_dense.read_guessing(layout)
        except InputError as error:
            try:
                return "sdpa", sdpa.read_entries(layout)
            except InputError:
                raise error from None
    try:
        return "sdpa", sdpa.read_entries(layout)
    except InputError:
        widths = [len(fields) for _, fields in layout.body() if fields]
        # A sparse file with a mistake must not pass for a dense one because the count happens to fit.
        if 2 * sum(width in (5, 6) for width in widths) >= len(widths) and hint != "sdpa-dense":
            raise
        if not fits_dense() and (hint == "sdpa" or widths[0] == 5):
            raise
    return "sdpa-dense", sdpa_dense.read_guessing(layout)


def _parse_matlab(stored: bytes, format: str | None) -> tuple[str, Parsed]:
    """The data are the file's variables, or the fields of one of them."""
    from . import matfile, mosek, sedumi

    variables = matfile.variables(stored)
    readers = {
        name: module for name, module in (("mosek", mosek), ("sedumi", sedumi)) if format in (None, name)
    }
    for name, module in readers.items():
        if module.holds_problem(variables):
            return name, module.read(variables, None)
    structs = [variables.struct(name) for name in variables if variables.is_struct(name)]
    found = [
        (name, data) for data in structs for name, module in readers.items() if module.holds_problem(data)
    ]
    if len(found) > 1:
        raise InputError(
            f"both {found[0][1].prefix[:-1]} and {found[1][1].prefix[:-1]} hold a problem; keep one"
        )
    if not found:
        names = ", ".join(name for name in list(variables)[:12] if name.isidentifier()) or "none"
        raise InputError(
            f"its variables ({names}) are neither SeDuMi's A (or At), b, c and K nor MOSEK's prob structure"
        )
    name, data = found[0]
    return name, readers[name].read(data, variables)


def _relaxation(parsed: Parsed, allowed: bool) -> list[str]:
    if not (count := len(parsed.integers)):
        return []
    names = ", ".join(parsed.integers[:5]) + (f" and {count - 5:,} more" if count > 5 else "")
    if not allowed:
        raise InputError(
            f"integer variables ({names}) have no place in a conic program; "
            "pass --relax-integers (in Python, relax_integers=True) to work on the continuous relaxation"
        )
    return [
        f"the integer restrictions on {names} were dropped: the result is about the continuous relaxation"
    ]
