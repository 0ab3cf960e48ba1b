"""Vectors as a person writes them: lists, NumPy arrays or SymPy matrices, block by block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..certificate import Step, Vector
from ..cones import Cone, Entries, inner
from ..errors import InputError
from ..linalg.sparse import add_multiple
from ..problem import Problem, Sparse
from ..scalars.literals import exact
from ..scalars.rational import Number, Rational, brief, fast_entries, plain_entries


def read_vector(problem: Problem, given: Any, name: str = "w") -> Entries:
    """The entries of a vector in the space of the problem's own cones.

    It is a list of blocks, in which None or 0 stands for a zero block; or the block itself, if there is only
    one; or one flat list, if no block is a matrix; or a dict by (block, i, j), a `Vector` or a `Step`.
    """
    cones = problem.cones
    if isinstance(given, Step):
        given = given.w
    if isinstance(given, Vector):
        if [cone.size for cone in given.cones[: len(cones)]] != [cone.size for cone in cones]:
            raise InputError(f"{name} belongs to a problem with other cones")
        given = {key: value for key, value in given.entries.items() if key[0] < len(cones)}
    if isinstance(given, Mapping):
        entries = {key: exact(value, f"{name}[{key!r}]") for key, value in given.items()}
        try:
            return fast_entries(replace(problem, c=entries).c)
        except InputError as error:
            raise InputError(name + str(error).removeprefix("c")) from None
    result: Entries = {}
    for block, part in enumerate(_blocks(cones, _nested(given), name)):
        place = f"block {block + 1} of {name}"
        result.update({(block, i, j): v for (i, j), v in read_block(cones[block], part, place).items()})
    return result


def read_functional(problem: Problem, given: Any, name: str = "w") -> Entries:
    """As `read_vector`, for the lifted problem: the weight of a ray g gets the entry ⟨w, g⟩."""
    w = read_vector(problem, given, name)
    products = {(block, k, k): inner(w, fast_entries(ray)) for (block, k), ray in rays_of(problem)}
    return w | fast_entries(products)


def rays_of(problem: Problem) -> Iterator[tuple[tuple[int, int], Sparse]]:
    """Each ray, after the block and the index of its weight."""
    sums = [(block, cone) for block, cone in enumerate(problem.cones) if cone.rays]
    for weights, (block, cone) in enumerate(sums, len(problem.cones)):
        for k, ray in enumerate(cone.rays):
            yield (weights, k), {(block, i, j): value for (i, j), value in ray.items()}


def summed(problem: Problem, lifted: Sparse) -> dict[Any, Rational]:
    """A vector of the lifted problem, with each ray added to its block by its weight."""
    total = {key: value for key, value in lifted.items() if key[0] < len(problem.cones)}
    for (block, k), ray in rays_of(problem):
        add_multiple(total, lifted.get((block, k, k), 0), ray)
    return plain_entries(total)


def read_multipliers(problem: Problem, given: Any) -> dict[int, Number]:
    """Multipliers y: a list with one for each row, or a dict by row number or by row label."""
    count = len(problem.A)
    if not isinstance(given, Mapping):
        return fast_entries(dict(enumerate(_numbers(_nested(given), count, "y"))))
    rows: dict[Any, int] = {label: i for i, label in enumerate(problem.labels.rows)}
    rows.update({i: i for i in range(count)})
    for key in given:
        if key not in rows:
            raise InputError(f"y has an entry at {key!r}; use a row's label, or its number, 0 to {count - 1}")
    return fast_entries({rows[key]: exact(value, f"y[{key!r}]") for key, value in given.items()})


def read_block(cone: Cone, given: Any, place: str) -> dict[tuple[int, int], Number]:
    """The nonzero entries of a vector, or of the upper triangle of a symmetric matrix, by (i, j)."""
    given, size = _nested(given), cone.size
    if given is None or (not isinstance(given, list) and exact(given, place) == 0):
        return {}
    if not cone.is_matrix or size == 1:
        return fast_entries({(i, i): value for i, value in enumerate(_numbers(given, size, place))})
    if not isinstance(given, list) or len(given) != size:
        raise InputError(f"{place} must be a symmetric matrix with {size} rows")
    table = [_numbers(row, size, f"row {i + 1} of {place}") for i, row in enumerate(given)]
    upper = {(i, j): table[i][j] for i in range(size) for j in range(i, size)}
    for (i, j), value in upper.items():
        if value != table[j][i]:
            raise InputError(
                f"{place} is not symmetric: entry ({i + 1},{j + 1}) is {brief(value)} "
                f"and entry ({j + 1},{i + 1}) is {brief(table[j][i])}"
            )
    return fast_entries(upper)


def _blocks(cones: Sequence[Cone], given: Any, name: str) -> list[Any]:
    count = len(cones)
    if not isinstance(given, list):
        raise InputError(f"{name} is {given!r}; give a list with a vector or a matrix for each block")
    if count == 1:
        return given if len(given) == 1 else [given]
    if len(given) == count:
        return given
    if not any(cone.is_matrix for cone in cones) and len(flat := _flat(given)) == sum(c.size for c in cones):
        entries = iter(flat)
        return [[next(entries) for _ in range(cone.size)] for cone in cones]
    raise InputError(f"{name} has {len(given)} parts, but the cone has {count} blocks; give one for each")


def _numbers(given: Any, count: int, place: str) -> list[Any]:
    entries = _flat(given) if isinstance(given, list) else [given]
    if len(entries) != count:
        raise InputError(f"{place} must have {count} entries, not {len(entries)}")
    return [exact(value, f"entry {i + 1} of {place}") for i, value in enumerate(entries)]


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
