"""SeDuMi's A (or At), b, c and K in a MATLAB file: min cᵀx with Ax = b, x ∈ K."""

import io
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

from ..cones import PSD, Cone, Coordinate, Free, Nonnegative, RotatedSecondOrder, SecondOrder
from ..errors import InputError
from ..problem import Problem, Sparse
from ..scalars.literals import Memo
from ..scalars.rational import Rational, plain, to_float
from .limits import MAX_ROWS, require_blocks, require_within
from .matfile import Array, Struct
from .matlab_extras import judged, unused
from .parsed import Parsed, Vector, assemble

_FIELDS = {"f": Free, "l": Nonnegative, "q": SecondOrder, "r": RotatedSecondOrder, "s": PSD}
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
    matrix, b, c = data.array(names[0]), data.array(b_name), data.array(c_name)
    cones, notices = _cones(data, matrix, b, c)
    width = sum(map(_width, cones))
    rows, transposed = _orientation(matrix, names[0] == "At", width, b)
    require_within(rows, MAX_ROWS, f"{matrix.name}: the number of constraints")
    missing = {name: length for name, length in ((b_name, rows), (c_name, width)) if name not in data}
    notices += judged(extras, "SeDuMi's", sure="K" in data, missing=missing)
    if b_name == "B":
        notices.append("there is no b, so B is taken as the right-hand side")
    entries = ((j, i, value) for i, j, value in matrix.entries()) if transposed else matrix.entries()
    if len(names) == 2 and data.has("At"):
        if {(j, i, value) for i, j, value in data.array("At").entries()} != set(matrix.entries()):
            raise InputError("it has both A and At, and one is not the transpose of the other; keep one")
    elif (
        not transposed
        and rows == width
        and set(matrix.entries()) != {(j, i, v) for i, j, v in matrix.entries()}
    ):
        notices.append(
            "A is square, and its rows are taken as the constraints; SeDuMi itself would take the columns, "
            "so name it At if that is meant"
        )
    objective = _vectors(((0, k, v) for k, v in _sized(c, width, "K describes", "variables")), 1, cones)[0]
    right: list[Rational] = [0] * rows
    for k, value in _sized(b, rows, f"{matrix.name} has", "constraints"):
        right[k] = value
    return Parsed(assemble(cones, _vectors(entries, rows, cones), right, objective), notices=notices)


def _width(cone: Cone) -> int:
    return cone.size**2 if cone.is_matrix else cone.size


def _cones(data: Struct, matrix: Array, b: Array, c: Array) -> tuple[list[Cone], list[str]]:
    cones: list[Cone] = []
    K = data.struct("K")
    for name in _COMPLEX_FIELDS:
        if any(K.array(name).values):
            raise InputError(f"K.{name} declares complex data; only real data are supported")
    for name, kind in _FIELDS.items():
        require_within(K.array(name).size, MAX_ROWS, f"the length of K.{name}")
        sizes = K.array(name).naturals()
        for size in filter(None, [sum(sizes)] if name in "fl" else sizes):
            if size < kind.least_size and name == "r":
                raise InputError("K.r has a cone of size 1; a rotated cone has at least 2 entries")
            cones.append(kind(size) if size >= kind.least_size else Nonnegative(1))
    notices = [
        f"K.{name} is no field of SeDuMi's and was ignored"
        for name in K
        if name.isidentifier() and name not in (*_FIELDS, *_COMPLEX_FIELDS) and K.has(name)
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
        f"{matrix.name} is {matrix.shape[0]} × {matrix.shape[1]}, but K.f, K.l, K.q, K.r and K.s describe "
        f"{width} variables (n² for each n in K.s); no other cone is supported"
    )


def _sized(vector: Array, length: int, owner: str, things: str) -> Iterable[tuple[int, Rational]]:
    """The nonzero entries of b or c. SeDuMi takes [] and 0 for a zero vector of any length."""
    if vector.size != length and (vector.size > 1 or any(vector.values)):
        raise InputError(f"{vector.name} has {vector.size} entries, but {owner} {length} {things}")
    return ((i + j * vector.shape[0], value) for i, j, value in vector.entries())


def _vectors(entries: Iterable[tuple[int, int, Rational]], count: int, cones: Sequence[Cone]) -> list[Vector]:
    """Rows from (row, variable, value). As X is symmetric, only the symmetric part of a block counts."""
    starts = [0, *accumulate(map(_width, cones))]

    def coordinate(variable: int) -> Coordinate:
        block = bisect_right(starts, variable) - 1
        index = variable - starts[block]
        i, j = divmod(index, cones[block].size) if cones[block].is_matrix else (index, index)
        return block, i, j

    coordinates = Memo(coordinate)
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


def write(problem: Problem) -> bytes:
    """An equality form without zero blocks, whose data are doubles. The blocks are sorted by kind."""
    import numpy
    from scipy.io import savemat
    from scipy.sparse import csc_matrix

    cones, kinds = problem.cones, list(_FIELDS.values())
    order = sorted(range(len(cones)), key=lambda block: kinds.index(type(cones[block])))
    *offsets, width = 0, *accumulate(_width(cones[block]) for block in order)
    require_within(width, 2**31 - 1, "the number of variables, with n² for each block of order n,")
    starts = dict(zip(order, offsets))

    def columns(vectors: Sequence[Sparse]) -> Any:
        rows, numbers, values = [], [], []
        for k, vector in enumerate(vectors):
            for (block, i, j), value in vector.items():
                size = cones[block].size if cones[block].is_matrix else 0
                for index in {i * size + j, j * size + i}:
                    rows.append(starts[block] + index)
                    numbers.append(k)
                    values.append(to_float(value))
        return csc_matrix((values, (rows, numbers)), shape=(width, len(vectors)), dtype=float)

    sizes = {name: [cone.size for cone in cones if type(cone) is kind] for name, kind in _FIELDS.items()}
    K = {name: numpy.array([[sum(each)] if name in "fl" else each], float) for name, each in sizes.items()}
    b = numpy.array(list(map(to_float, problem.b)), float).reshape(-1, 1)
    # At is what SeDuMi takes a square matrix for, and A is what most scripts load.
    matrix = columns(problem.A)
    data = {"At": matrix} if len(problem.A) == width else {"A": matrix.T}
    savemat(file := io.BytesIO(), {**data, "b": b, "c": columns([problem.c]), "K": K}, do_compression=True)
    # The header would otherwise hold the time, and equal problems should give equal files.
    return b"MATLAB 5.0 MAT-file, written by exactfra".ljust(116) + file.getvalue()[116:]
