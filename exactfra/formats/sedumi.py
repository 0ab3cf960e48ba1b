"""SeDuMi's A (or At), b, c and K in a MATLAB file: min cᵀx with Ax = b, x ∈ K."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ..cones import PSD, Cone, Coordinate, Free, Hermitian, Nonnegative, RotatedSecondOrder, SecondOrder
from ..errors import InputError
from ..problem import Problem
from ..scalars.literals import Memo
from ..scalars.rational import Rational, plain
from .limits import MAX_ROWS, require_blocks, require_within
from .matfile import Array, Struct
from .matlab_extras import judged, unused
from .parsed import Parsed, Vector, assemble
from .sedumi_complex import ImaginaryParts, Triple, listed

FIELDS = {"f": Free, "l": Nonnegative, "q": SecondOrder, "r": RotatedSecondOrder, "s": PSD}
# Later versions of SeDuMi also take the orders of further, Hermitian blocks in K.z.
_READ_FIELDS = FIELDS | {"z": Hermitian}
_COMPLEX_FIELDS = ("scomplex", "xcomplex", "ycomplex")


def holds_problem(data: Struct) -> bool:
    return "A" in data or "At" in data or "K" in data


def read(data: Struct, around: Struct | None) -> Parsed:
    names = [name for name in ("A", "At") if data.has(name)] or [name for name in ("A", "At") if name in data]
    if not names:
        raise InputError("it has no variable A or At; SeDuMi's data are A (or At), b, c and K")
    if "blk" in data and "K" not in data:
        raise InputError(
            "blk and At are SDPT3's format, which is not read; save it as SDPA or in SeDuMi's form"
        )
    b_name, c_name = (
        name.upper() if name.upper() in data and name not in data else name for name in ("b", "c")
    )
    extras = unused(data, (*names, b_name, c_name, "K"), around)
    judged(extras, "SeDuMi's", sure="K" in data, missing={})  # before another format's shapes can confuse
    matrix, b, c = (data.array(name, may_be_complex=True) for name in (names[0], b_name, c_name))
    cones, notices = _cones(data, matrix, c)
    width = sum(map(width_of, cones))
    rows, transposed = _orientation(matrix, names[0] == "At", width, b)
    require_within(rows, MAX_ROWS, f"{matrix.name}: the number of constraints")
    missing = {name: length for name, length in ((b_name, rows), (c_name, width)) if name not in data}
    notices += judged(extras, "SeDuMi's", sure="K" in data, missing=missing)
    if b_name == "B":
        notices.append("there is no b, so B is taken as the right-hand side")
    if len(names) == 2 and data.has("At"):
        if not _are_adjoint(matrix, data.array("At", may_be_complex=True)):
            raise InputError("it has both A and At, and one is not the transpose of the other; keep one")
    elif not transposed and rows == width and not _are_adjoint(matrix, matrix):
        notices.append(
            "A is square, and its rows are taken as the constraints; SeDuMi itself would take the columns, "
            "so name it At if that is meant"
        )
    _require_length(c, width, "K describes", "variables")
    _require_length(b, rows, f"{matrix.name} has", "constraints")
    right: list[Rational] = [0] * rows
    for _, k, value in _as_row(b):
        right[k] = value
    coordinates = _coordinates(cones)
    A = _vectors(_constraints(matrix, transposed), rows, cones, coordinates)
    (objective,) = _vectors(_as_row(c), 1, cones, coordinates)
    K = data.struct("K")
    if not any(part.imaginary for part in (matrix, b, c)) and not any(map(K.has, _COMPLEX_FIELDS)):
        return Parsed(assemble(cones, A, right, objective), notices=notices)
    data_parts = _Parts(matrix, transposed, b, c, coordinates)
    return Parsed(_complex_problem(K, cones, data_parts, A, right, objective, notices), notices=notices)


class _Parts(NamedTuple):
    """The arrays of a file, and the coordinate of each of its variables."""

    matrix: Array
    transposed: bool
    b: Array
    c: Array
    coordinates: Memo[int, Coordinate]


def _complex_problem(
    K: Struct,
    cones: Sequence[Cone],
    parts: _Parts,
    A: list[Vector],
    right: list[Rational],
    objective: Vector,
    notices: list[str],
) -> Problem:
    """Add the imaginary parts to the real ones, which are given."""
    matrix, transposed, b, c, coordinates = parts
    scalars = sum(cone.size for cone in cones if not cone.is_matrix)
    places = ImaginaryParts(cones, coordinates.__getitem__, listed(K, "xcomplex", scalars))
    imaginary_b = {k: value for _, k, value in _as_row(b.imaginary)}
    declared = listed(K, "ycomplex", len(A))
    if undeclared := sorted(imaginary_b.keys() - set(declared)):
        notices.append(
            f"b({undeclared[0] + 1}) is complex, so that constraint holds for the imaginary parts too, as "
            "SeDuMi's manual says; its code drops them unless the constraint is listed in K.ycomplex"
        )
    notices += [
        f"{vector.name} is a complex row and is taken as it stands; older versions of SeDuMi conjugate it, "
        "so store it as a column"
        for vector in (b, c)
        if vector.imaginary and vector.shape[1] > 1
    ]
    # For each constraint that holds in full, the number of its second equation among the new ones.
    second = {row: k for k, row in enumerate([*declared, *undeclared])}
    conjugation = 1 if transposed else -1  # At is the conjugate transpose of A
    imaginary = [(i, k, conjugation * value) for i, k, value in _constraints(matrix.imaginary, transposed)]
    places.require_complex(matrix.name, (entry for entry in imaginary if entry[0] not in second))
    places.require_complex(c.name, _as_row(c.imaginary))
    places.add(A, imaginary)
    places.add([objective], _as_row(c.imaginary))
    turned = ((second[i], k, -value) for i, k, value in imaginary if i in second)
    more = _vectors(turned, len(second), cones, coordinates)
    places.add(
        more, ((second[i], k, value) for i, k, value in _constraints(matrix, transposed) if i in second)
    )
    return assemble(places.cones, [*A, *more], [*right, *(imaginary_b.get(i, 0) for i in second)], objective)


def _constraints(matrix: Array | None, transposed: bool) -> Iterable[Triple]:
    if matrix is None:
        return ()
    return ((j, i, value) for i, j, value in matrix.entries()) if transposed else matrix.entries()


def _as_row(vector: Array | None) -> Iterable[Triple]:
    return ((0, i + j * vector.shape[0], value) for i, j, value in vector.entries()) if vector else ()


def _are_adjoint(first: Array, second: Array) -> bool:
    conjugate = {(i, j, -value) for i, j, value in _constraints(second.imaginary, True)}
    if set(_constraints(first.imaginary, False)) != conjugate:
        return False
    return set(first.entries()) == set(_constraints(second, True))


def width_of(cone: Cone) -> int:
    return cone.size**2 if cone.is_matrix else cone.size


def _cones(data: Struct, matrix: Array, c: Array) -> tuple[list[Cone], list[str]]:
    cones: list[Cone] = []
    K = data.struct("K")
    hermitian = set(listed(K, "scomplex", K.array("s").size))
    for name, kind in _READ_FIELDS.items():
        require_within(K.array(name).size, MAX_ROWS, f"the length of K.{name}")
        sizes = K.array(name).naturals()
        for k, size in enumerate([sum(sizes)] if name in "fl" else sizes):
            if 0 < size < kind.least_size and name == "r":
                raise InputError("K.r has a cone of size 1; a rotated cone has at least 2 entries")
            if size and name == "s" and k in hermitian:
                cones.append(Hermitian(size))
            elif size:
                cones.append(kind(size) if size >= kind.least_size else Nonnegative(1))
    notices = [
        f"K.{name} is no field of SeDuMi's and was ignored"
        for name in K
        if name.isidentifier() and name not in (*_READ_FIELDS, *_COMPLEX_FIELDS) and K.has(name)
        if not isinstance(value := K[name], Array) or any(value.values)
    ]
    if "K" not in data:  # SeDuMi then solves a linear program
        across = matrix.shape[0] if matrix.name.endswith("At") else matrix.shape[1]
        width = c.size if c.size > 1 else across
        cones = [Nonnegative(width)] if width else []
        notices.append("there is no K, so every variable is taken as nonnegative, as SeDuMi does")
    require_blocks(cones, "K")
    return cones, notices


def _orientation(matrix: Array, named_transposed: bool, width: int, b: Array) -> tuple[int, bool]:
    """The number of constraints, and whether they are the columns. The shape decides, and then the name."""
    for transposed in (named_transposed, not named_transposed):
        if matrix.shape[not transposed] == width:
            return matrix.shape[transposed], transposed
    if matrix.shape == (0, 0):
        return b.size, False
    raise InputError(
        f"{matrix.name} is {matrix.shape[0]} × {matrix.shape[1]}, but K.f, K.l, K.q, K.r, K.s and K.z "
        f"describe {width} variables (n² for each order n); no other cone is supported"
    )


def _require_length(vector: Array, length: int, owner: str, things: str) -> None:
    """For b or c. SeDuMi takes [] and 0 for a zero vector of any length."""
    if vector.size != length and (vector.size > 1 or any(vector.values) or vector.imaginary):
        raise InputError(f"{vector.name} has {vector.size} entries, but {owner} {length} {things}")


def _coordinates(cones: Sequence[Cone]) -> Memo[int, Coordinate]:
    """The block of each variable, with its column and its row there."""
    starts = [0, *accumulate(map(width_of, cones))]

    def coordinate(variable: int) -> Coordinate:
        block = bisect_right(starts, variable) - 1
        index = variable - starts[block]
        i, j = divmod(index, cones[block].size) if cones[block].is_matrix else (index, index)
        return block, i, j

    return Memo(coordinate)


def _vectors(
    entries: Iterable[Triple], count: int, cones: Sequence[Cone], coordinates: Memo[int, Coordinate]
) -> list[Vector]:
    """As X is symmetric, only the symmetric part of a block counts."""
    vectors: list[Vector] = [{} for _ in range(count)]
    for row, variable, value in entries:
        vector, key = vectors[row], coordinates[variable]
        vector[key] = plain(vector[key] + value) if key in vector else value
    return list(map(_symmetric_part, vectors)) if any(cone.is_matrix for cone in cones) else vectors


def _symmetric_part(full: Vector) -> Vector:
    upper = {}
    for key, value in full.items():
        block, i, j = key
        if i == j:
            upper[key] = value
        elif (mirror := full.get((block, j, i), 0)) is not value and mirror != value:
            upper[block, min(i, j), max(i, j)] = plain(Fraction(value + mirror, 2))
        elif i < j:
            upper[key] = value
    return upper
