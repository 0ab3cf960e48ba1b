"""Vectors as a person writes them: lists, NumPy arrays or SymPy matrices, block by block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from numbers import Integral
from typing import Any

from ..certificate import Step, Vector
from ..cones import Cone, Entries
from ..errors import InputError
from ..labels import find_label
from ..lifting.rays import rays_of, with_weights, without_weights
from ..problem import Problem
from ..scalars.complex import complex_text, public
from ..scalars.literals import exact
from ..scalars.rational import Number, Real, fast_entries
from ..scalars.symbolic import complex_parts
from ..validation import exact_vector
from ..wording.names import series

_MOST_BLOCKS_LISTED = 6


@dataclass(frozen=True)
class Proposal:
    """A vector in the space of a problem's own cones, but for the `open_blocks`, which were left as None."""

    entries: Entries
    open_blocks: frozenset[int] = frozenset()


def read_proposal(problem: Problem, given: Any, name: str = "w") -> Proposal:
    """Read a vector in any shape that `Stepper.propose` takes.

    It is a list of blocks, in which 0 stands for a zero block; or the block itself, if there is only one; or
    one flat list, if no block is a matrix; or a matrix alone, if only one block has its order; or a dict by
    (block, i, j), a `Vector` or a `Step`.
    """
    cones = problem.cones
    if isinstance(given, Step):
        given = given.w
    if isinstance(given, Vector):
        if list(map(_shape, given.cones[: len(cones)])) != list(map(_shape, cones)):
            raise InputError(f"{name} belongs to a problem with other cones")
        given = without_weights(cones, given.entries)
    if isinstance(given, Mapping):
        return Proposal(_read_sparse(cones, given, name))
    parts = _blocks(problem, _nested(given), name)
    entries: Entries = {}
    for block, part in enumerate(parts):
        for (i, j), value in read_block(cones[block], part, f"block {block + 1} of {name}").items():
            entries[block, i, j] = value
    return Proposal(entries, frozenset(block for block, part in enumerate(parts) if part is None))


def read_vector(problem: Problem, given: Any, name: str = "w") -> Entries:
    """The entries of a vector in the space of the problem's own cones. An open block counts as zero."""
    return read_proposal(problem, given, name).entries


def read_functional(problem: Problem, given: Any, name: str = "w") -> Entries:
    """As `read_vector`, for the lifted problem."""
    return with_weights(rays_of(problem.cones), read_vector(problem, given, name))


def read_multipliers(problem: Problem, given: Any) -> dict[int, Number]:
    """Multipliers y: a list with one for each row, or a dict by row number or by row label."""
    if not isinstance(given, Mapping):
        values = _entries(_nested(given), len(problem.A), "y")
        return fast_entries({i: exact(value, f"entry {i + 1} of y") for i, value in enumerate(values)})
    return fast_entries({_row(problem, key): exact(value, f"y[{key!r}]") for key, value in given.items()})


def read_block(cone: Cone, given: Any, place: str) -> dict[tuple[int, int], Number]:
    """The nonzero coordinates of one block, by (i, j)."""
    given = _nested(given)
    if given is None or (not isinstance(given, list) and exact(given, place) == 0):
        return {}
    if cone.is_matrix and cone.size > 1:
        return _read_matrix(cone, given, place)
    values = enumerate(_entries(given, cone.size, place))
    return fast_entries({(i, i): exact(value, f"entry {i + 1} of {place}") for i, value in values})


def _read_matrix(cone: Cone, given: Any, place: str) -> dict[tuple[int, int], Number]:
    shape = "Hermitian" if cone.is_complex else "symmetric"
    if not isinstance(given, list) or len(given) != cone.size:
        raise InputError(f"{place} must be a {shape} matrix with {cone.size} rows")
    table: dict[tuple[int, int], tuple[Real, Real]] = {}
    for i, row in enumerate(given):
        for j, value in enumerate(_entries(row, cone.size, f"row {i + 1} of {place}")):
            where = f"entry {j + 1} of row {i + 1} of {place}"
            table[i, j] = complex_parts(value, where) if cone.is_complex else (exact(value, where), 0)
    coordinates = {}
    for i, j in combinations_with_replacement(range(cone.size), 2):
        real, imaginary = table[i, j]
        if table[j, i] != (real, -imaginary):
            found = f"entry ({i + 1},{j + 1}) is {complex_text(real, imaginary)}"
            mirror = f"entry ({j + 1},{i + 1}) is {complex_text(*table[j, i])}"
            raise InputError(f"{place} is not {shape}: {found} and {'so not real' if i == j else mirror}")
        coordinates[j, i] = imaginary
        coordinates[i, j] = real
    return fast_entries(coordinates)


def _read_sparse(cones: Sequence[Cone], given: Mapping[Any, Any], name: str) -> Entries:
    """As a row of a `Problem`, except that floats and text are taken too."""
    numbers = {key: public(*complex_parts(value, f"{name}[{key!r}]")) for key, value in given.items()}
    return fast_entries(exact_vector(numbers, cones, name))


def _row(problem: Problem, key: object) -> int:
    count, labels = len(problem.A), problem.labels.rows
    if isinstance(key, Integral) and 0 <= int(key) < count:
        return int(key)
    if (label := find_label(labels, key)) is None:
        raise InputError(f"y has an entry at {key!r}; use a row's label, or its number, 0 to {count - 1}")
    if labels.count(label) > 1:
        raise InputError(f"y has an entry at {key!r}, which is the label of several rows; use a row's number")
    return labels.index(label)


def _shape(cone: Cone) -> tuple[int, int]:
    return cone.size, cone.dimension


def _blocks(problem: Problem, given: Any, name: str) -> list[Any]:
    cones, count = problem.cones, len(problem.cones)
    if not isinstance(given, list):
        raise InputError(f"{name} is {given!r}; give a list with a vector or a matrix for each block")
    if count == 1:
        return given if len(given) == 1 else [given]
    if _is_square_table(given):
        fitting = [block for block, cone in enumerate(cones) if cone.is_matrix and cone.size == len(given)]
        if len(fitting) > 1:
            raise InputError(
                f"{name} is one matrix, but {len(fitting)} blocks have its order; give a list with a part "
                f"for each of the {count} blocks, and None for those that are to be found"
            )
        if fitting:
            return [given if block in fitting else None for block in range(count)]
    if len(given) == count:
        return given
    flat = _flat(given)
    if not any(cone.is_matrix for cone in cones) and len(flat) == sum(cone.size for cone in cones):
        entries = iter(flat)
        return [[next(entries) for _ in range(cone.size)] for cone in cones]
    names = problem.labels.blocks or [""] * count
    listing = [f"{cone!r} for {label}" if label else repr(cone) for cone, label in zip(cones, names)]
    raise InputError(
        f"{name} has {len(given)} part{'s' * (len(given) != 1)}, but the cone has {count} blocks; give one "
        f"for each, in the order {series(listing, _MOST_BLOCKS_LISTED)}"
    )


def _is_square_table(given: list[Any]) -> bool:
    """Whether it is a matrix of numbers, of order 2 or more."""
    is_square = all(isinstance(row, list) and len(row) == len(given) for row in given)
    return len(given) > 1 and is_square and not any(isinstance(item, list) for row in given for item in row)


def _entries(given: Any, count: int, place: str) -> list[Any]:
    entries = _flat(given) if isinstance(given, list) else [given]
    if len(entries) != count:
        raise InputError(f"{place} must have {count} entries, not {len(entries)}")
    return entries


def _flat(given: list[Any]) -> list[Any]:
    """A matrix of one row or one column as a vector."""
    if all(isinstance(row, list) and len(row) == 1 for row in given):
        return [row[0] for row in given]
    return given[0] if len(given) == 1 and isinstance(given[0], list) else given


def _nested(given: Any) -> Any:
    """Arrays and matrices of any library as nested lists."""
    if hasattr(given, "toarray"):
        given = given.toarray()
    if hasattr(given, "dtype") and getattr(given, "shape", None):
        given = list(given.__array__())  # tolist() would widen float32, and so change what it means
    elif hasattr(given, "tolist") and not hasattr(given, "dtype"):
        given = given.tolist()
    return [_nested(part) for part in given] if isinstance(given, list | tuple) else given
