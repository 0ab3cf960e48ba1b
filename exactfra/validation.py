"""What a `Problem` may be made of. Each function gives its part in the form that a problem keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from .cones import Cone, Coordinate
from .errors import InputError
from .labels import Labels
from .scalars.algebraic import Irrational
from .scalars.rational import Real, plain

# The limits of the certificate format: nothing larger could be checked.
MAX_ORDER = 100_000
MAX_TOTAL_SIZE = 10_000_000


def exact_number(value: Any, place: str) -> Real:
    if isinstance(value, int | Fraction | Irrational):
        return plain(value)
    real, imaginary = _exact_parts(value, place)
    if imaginary:
        raise InputError(
            f"{place} is {value}, which is not real; only an entry above the diagonal of a Hermitian block "
            "may be complex"
        )
    return real


def _exact_parts(value: Any, place: str) -> tuple[Real, Real]:
    """A float could mean several numbers, so it is refused. 2j can mean only one."""
    if isinstance(value, int | Fraction | Irrational):
        return plain(value), 0
    if isinstance(value, complex):
        is_exact = value.real.is_integer() and value.imag.is_integer()
    else:
        is_exact = getattr(value, "is_number", False) and not any(atom.is_Float for atom in value.atoms())
    if not is_exact:
        raise InputError(
            f"{place} is {value!r}; Problem takes ints and Fractions, or exact numbers of SymPy, "
            "and exactfra.model others"
        )
    from .scalars.symbolic import complex_parts

    return complex_parts(value, place)


def exact_vector(vector: Mapping[Any, Any], cones: Sequence[Cone], place: str) -> dict[Coordinate, Real]:
    """The nonzero entries, with each complex one split into its two parts."""
    if not isinstance(vector, Mapping):
        raise InputError(
            f"{place} must be a dict from (block, i, j) to numbers; for arrays use exactfra.model"
        )
    require_positions(vector, cones, place)
    entries: dict[Coordinate, Real] = {}
    for key, value in vector.items():
        if type(value) is not int:
            block, i, j = key
            if i < j and cones[block].is_complex:
                value, imaginary = _exact_parts(value, f"{place}[{key}]")
                if imaginary and (block, j, i) in vector:
                    raise InputError(
                        f"{place} has a complex entry at {key}, and another at {block, j, i}, which is the "
                        "place of its imaginary part; give only the upper triangle"
                    )
                if imaginary:
                    entries[block, j, i] = imaginary
            elif value != 0:
                value = exact_number(value, f"{place}[{key}]")
        if value:
            entries[key] = value
    return entries


def require_positions(vector: Mapping[Any, Any], cones: Sequence[Cone], place: str) -> None:
    for key in vector:
        try:
            block, i, j = key
            valid = (
                type(block) is type(i) is type(j) is int and block >= 0 and cones[block].has_position(i, j)
            )
        except (TypeError, ValueError, IndexError):
            valid = False
        if not valid:
            raise InputError(
                f"{place} has an entry at {key!r}, which is no (block, i, j) of the cones; "
                "count from 0, with i ≤ j in a PSD block and i = j in any other"
            )


def exact_cones(cones: Sequence[Cone]) -> tuple[Cone, ...]:
    for block, cone in enumerate(cones):
        if not isinstance(cone, Cone):
            raise InputError(f"cones[{block}] is {cone!r}, not a cone such as PSD(3)")
        if cone.is_matrix and cone.size > MAX_ORDER:
            raise InputError(f"block {block + 1} has order {cone.size:,}; the limit is {MAX_ORDER:,}")
    total = sum(cone.size for cone in cones)
    if total > MAX_TOTAL_SIZE:
        raise InputError(f"the block sizes add up to {total:,}; the limit is {MAX_TOTAL_SIZE:,}")
    return tuple(_exact_sum(cones, k) if cone.rays or cone.closed else cone for k, cone in enumerate(cones))


def _exact_sum(cones: Sequence[Cone], block: int) -> Cone:
    cone, place = cones[block], f"a ray of cones[{block}]"
    if cone.rays and (cone.is_subspace or cone.is_complex):
        raise InputError(f"cones[{block}]: a {cone.title} cone takes no rays")

    def exact_ray(ray: Any) -> dict[tuple[int, int], Real]:
        if not isinstance(ray, Mapping) or not all(isinstance(key, tuple) for key in ray):
            raise InputError(f"{place} is no dict by (i, j); cone_sum takes lists")
        entries = exact_vector({(block, *key): value for key, value in ray.items()}, cones, place)
        return {(i, j): value for (_, i, j), value in entries.items()}

    return replace(cone, rays=tuple(map(exact_ray, cone.rays)), closed=cone.closed and exact_ray(cone.closed))


def require_labels(labels: Labels, cones: Sequence[Cone], rows: int) -> None:
    counts = [("rows", labels.rows, rows), ("blocks", labels.blocks, len(cones))]
    counts += [
        (f"indices[{k}]", names, cone.size) for k, (names, cone) in enumerate(zip(labels.indices, cones))
    ]
    for name, names, count in [*counts, ("indices", labels.indices, len(cones))]:
        if names and len(names) != count:
            raise InputError(f"labels.{name} has {len(names)} names for {count} things")
