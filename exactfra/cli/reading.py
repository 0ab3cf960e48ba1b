"""Read and write problems as the options say, and tell the user what was noticed."""

from argparse import Namespace

from .. import formats
from ..errors import InputError
from ..formats.names import EXTENSIONS, by_extension
from ..problem import Problem
from . import console


def read(path: str, options: Namespace) -> Problem:
    """The primal side of a file."""
    snap = options.snap if options.snap_tolerance is None else options.snap_tolerance
    problem = formats.read(path, snap=snap, relax_integers=options.relax_integers, format=options.format)
    for notice in problem.source.notices:
        console.remark(f"NOTICE: {path}: {notice}")
    return problem


def side_of(primal: Problem, side: str) -> Problem:
    """A sum with rays has no dual among our cones, but its lifted problem has."""
    return primal if side == "primal" else primal.lifted().dual()


def output_format(path: str, named: str | None) -> str:
    """The format to write, settled before the work is done."""
    if named is not None and named not in formats.WRITABLE:
        raise InputError(f"--to is {named!r}; it must be one of {', '.join(formats.WRITABLE)}")
    if (format := named or by_extension(path)) is None:
        raise InputError(f"{path}: the extension names no format; use {', '.join(EXTENSIONS)}, or --to NAME")
    return format


def write(problem: Problem, path: str, format: str) -> tuple[str, ...]:
    warnings = formats.write(problem, path, format=format)
    for warning in warnings:
        console.remark(f"WARNING: {path}: {warning}")
    return warnings
