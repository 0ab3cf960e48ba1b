"""The variables of a MATLAB file that its reader has no use for. Many programs call a matrix A."""

import re
from collections.abc import Collection, Mapping

from ..errors import InputError
from .matfile import Struct

# What linprog, quadprog, Gurobi, CPLEX, ECOS, SCS and collections of LPs call their data, in lower case.
_FOREIGN = {
    *("aeq", "beq", "aineq", "bineq", "lb", "ub", "lbounds", "ubounds", "lo", "hi", "xl", "xu", "rl", "ru"),
    *("lhs", "rhs", "sense", "modelsense", "objsense", "vtype", "ctype", "vartype", "intcon", "quadcon"),
    *("sos", "objcon", "dims", "cone", "cones", "blk"),
}
# These are data too, unless the file is plainly in a format that we read.
_FOREIGN_IF_UNSURE = {"f", "g", "h", "p", "q", "l", "u", "obj", "aux", "z0", "c0", "bl", "bu", "cl", "cu"}
# The results and the settings of SeDuMi and MOSEK, and names.
_NO_DATA = {"x", "y", "z", "s", "info", "pars", "sol", "res", "param", "names", "name"}
_MAXIMISE = re.compile(r"max(imi[sz]e|imum)?", re.IGNORECASE)
_MOST_NAMES = 8


def unused(data: Struct, used: Collection[str], around: Struct | None) -> dict[str, Struct]:
    """Each other variable that is not empty, with what holds it. `around` is the file, if `data` is in it."""
    found = {data.prefix + name: data for name in data if name not in used and _is_given(data, name)}
    for name in around or ():
        if around and f"{name}." != data.prefix and _is_given(around, name):
            found[name] = around
    return found


def _is_given(holder: Struct, name: str) -> bool:
    return name.isidentifier() and holder.has(name)


def judged(extras: Mapping[str, Struct], format: str, sure: bool, missing: Mapping[str, int]) -> list[str]:
    """Refuse what is evidently problem data, and give a notice of whatever else could be.

    `missing` has the length of each vector that the file lacks. An extra of that length may be meant for it.
    """
    foreign, doubtful = [], []
    for path, holder in extras.items():
        name = path.removeprefix(holder.prefix)
        if name.lower() in _FOREIGN or (not sure and name.lower() in _FOREIGN_IF_UNSURE):
            foreign.append(path)
        elif name not in _NO_DATA and _could_be_data(holder, name):
            doubtful.append(path)
    if foreign:
        raise InputError(
            f"{_listed(foreign)}: {format} format has no such data, and without them this would be another "
            "problem; write the model as an MPS or CBF file, or delete them if they are no part of it"
        )
    for path in doubtful:
        size = extras[path].size_of(path.removeprefix(extras[path].prefix))
        for wanted in (name for name, length in missing.items() if length == size):
            raise InputError(
                f"it has no {wanted}, but {path} has the length of one; rename it, or add {wanted} = 0"
            )
    return [f"{_listed(doubtful)}: not read, as {format} format has no such data"] if doubtful else []


def _could_be_data(holder: Struct, name: str) -> bool:
    """Of texts, only the sense of the objective could."""
    return not holder.is_text(name) or bool(_MAXIMISE.fullmatch(holder[name].strip()))


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + f" and {more} more" * (more > 0)
