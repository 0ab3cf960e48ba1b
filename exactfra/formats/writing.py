"""From a problem to a file. Each format's `write` gets the problem that is to be the file's primal side."""

import gzip
import os
from collections.abc import Callable
from importlib import import_module

from ..cones import PSD, dimension
from ..errors import InputError
from ..files import require_path, write_atomically
from ..lifting.hermitian import RealForm
from ..problem import Problem, Side
from ..reduction.equality_form import in_equality_form
from . import sdpa, sdpa_dense, sedumi_writer
from .limits import MAX_ROWS, require_within
from .names import EXTENSIONS, WRITABLE, by_extension
from .rewriting import with_arrows, without_blocks, without_free
from .scaling import DECIMALS, DOUBLES, fitted, without_offset

# In equality form a matrix inequality has an equation for each entry. More than this slow solvers down.
_MOST_MATRIX_EQUATIONS = 2000
_STANDARD: dict[str, Callable[[Problem], str | bytes]] = {
    "sdpa": sdpa.write,
    "sdpa-dense": sdpa_dense.write,
    "sedumi": sedumi_writer.write,
}
_MODELS = {"cbf": "cbf_writer", "mps": "mps_writer", "json": "jsonfile"}


def write(
    problem: Problem, path: str | os.PathLike[str], *, format: str | None = None, side: Side | None = None
) -> tuple[str, ...]:
    """Save a problem, and return warnings about whatever the format made it change.

    `format` is one of `WRITABLE`; without it the extension decides. A name that ends in .gz is compressed.
    `side` is the side of the file that the problem becomes. By default that is the primal one, except that
    a dual side in inequality form stays the dual side of an SDPA or SeDuMi file.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"write takes a Problem and then a path, not a {type(problem).__name__}")
    require_path(path)
    if side not in (None, "primal", "dual"):
        raise InputError(f"side is {side!r}; it must be 'primal' or 'dual'")
    if (format := format or by_extension(path)) is None:
        raise InputError(f"{path}: the extension names no format; use one of {', '.join(EXTENSIONS)}")
    if format not in WRITABLE:
        raise InputError(f"the format {format!r} cannot be written; use one of {', '.join(WRITABLE)}")
    warnings: list[str] = []
    if (format != "json" or side == "dual") and (lifted := problem.lifted()) is not problem:
        warnings.append("the weights of the rays became nonnegative variables of their own")
        problem = lifted
    try:
        if format == "mps":  # before the blocks are rewritten, so that the message names the user's own
            _require_linear(problem)
        if format not in ("json", "sedumi"):
            problem = _in_real_numbers(problem, warnings)
        if format in _STANDARD:
            content = _STANDARD[format](_standard(problem, format == "sedumi", side, warnings))
        else:
            module = import_module(f".{_MODELS[format]}", __package__)
            content = module.write(problem.dual() if side == "dual" else problem, warnings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if os.fspath(path).lower().endswith(".gz"):
        content = gzip.compress(content.encode() if isinstance(content, str) else content, 6, mtime=0)
    write_atomically(path, content)
    return tuple(warnings)


def _require_linear(problem: Problem) -> None:
    for block, cone in enumerate(problem.cones, 1):
        if not cone.is_polyhedral and cone.size > 1:
            fitting = ".json or .mat" if any(other.is_complex for other in problem.cones) else ".cbf"
            raise InputError(
                f"MPS holds linear programs only, and block {block} is {cone!r}; write a {fitting} file"
            )


def _in_real_numbers(problem: Problem, warnings: list[str]) -> Problem:
    """A Hermitian matrix of order 1 is real already."""
    cones = (PSD(1) if cone.is_complex and cone.size == 1 else cone for cone in problem.cones)
    problem = problem._with(cones=tuple(cones))
    if (real := RealForm.of(problem)) is None:
        return problem
    warnings.append(
        "the format has no complex numbers: each Hermitian block is embedded in a real one of twice the "
        "order, which keeps feasibility and the value, but doubles its rank"
    )
    return real.problem


def _standard(problem: Problem, is_sedumi: bool, side: Side | None, warnings: list[str]) -> Problem:
    """The equality form, within the cones and numbers of SeDuMi or of SDPA."""
    side = side or _natural_side(problem, warnings)
    of_x = side == "primal"
    problem = problem if of_x else problem.dual()
    if problem.form == "inequality":
        count = sum(map(dimension, problem.cones))
        require_within(count, MAX_ROWS, "the number of equations in equality form")
        problem = in_equality_form(problem)
        warnings.append("the problem is rewritten in equality form, with the slacks as its variables")
    problem = without_blocks(problem, "zero")
    if not is_sedumi:
        problem = with_arrows(without_free(problem, warnings), warnings)
    medium = DOUBLES if is_sedumi else DECIMALS
    if problem.sign != (1 if is_sedumi else -1) and (problem.c or any(problem.b) or problem.offset):
        warnings.append(
            f"the primal side of this format {'minimises' if is_sedumi else 'maximises'}, "
            "so the file's value is the negative of the problem's"
        )
    return fitted(without_offset(problem, medium, warnings, of_x=of_x), medium, warnings, of_x=of_x)


def _natural_side(problem: Problem, warnings: list[str]) -> Side:
    if problem.form == "equality":
        return "primal"
    if problem.source.side == "dual":
        return "dual"
    if (count := sum(dimension(cone) for cone in problem.cones if cone.is_matrix)) <= _MOST_MATRIX_EQUATIONS:
        return "primal"
    warnings.append(
        f"the problem is the file's DUAL side: as the primal one, its matrices would take {count:,} equations"
    )
    return "dual"
