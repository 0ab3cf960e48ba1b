"""Write SeDuMi's A (or At), b, c and K."""

import io
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from ..cones import PSD, Cone
from ..problem import Problem, Sparse
from ..scalars.rational import to_float
from .limits import require_within
from .sedumi import FIELDS, width_of


def write(problem: Problem) -> bytes:
    """An equality form without zero blocks, whose data are doubles. The blocks are sorted by kind."""
    import numpy
    from scipy.io import savemat
    from scipy.sparse import csc_matrix

    cones = problem.cones
    order = sorted(range(len(cones)), key=lambda block: list(FIELDS).index(_field(cones[block])))
    *offsets, width = 0, *accumulate(width_of(cones[block]) for block in order)
    require_within(width, 2**31 - 1, "the number of variables, with n² for each block of order n,")
    starts = dict(zip(order, offsets))

    def columns(vectors: Sequence[Sparse]) -> Any:
        rows, numbers, values = [], [], []
        for k, vector in enumerate(vectors):
            for (block, i, j), value in vector.items():
                size = cones[block].size if cones[block].is_matrix else 0
                upper = 1j * to_float(value) if i > j else to_float(value)
                first, second = sorted((i, j))
                places = {first * size + second: upper.conjugate(), second * size + first: upper}
                for index, entry in (places if size else {i: upper}).items():
                    rows.append(starts[block] + index)
                    numbers.append(k)
                    values.append(entry)
        return csc_matrix((numpy.array(values), (rows, numbers)), shape=(width, len(vectors)))

    sizes = {name: [cone.size for cone in cones if _field(cone) == name] for name in FIELDS}
    matrices = [cone for cone in cones if cone.is_matrix]
    if hermitian := [k for k, cone in enumerate(matrices, 1) if cone.is_complex]:
        sizes["scomplex"] = hermitian
    K = {name: numpy.array([[sum(each)] if name in "fl" else each], float) for name, each in sizes.items()}
    b = numpy.array(list(map(to_float, problem.b)), float).reshape(-1, 1)
    # At is what SeDuMi takes a square matrix for, and A is what most scripts load.
    matrix = columns(problem.A)
    data = {"At": matrix} if len(problem.A) == width else {"A": matrix.conj().T}
    savemat(file := io.BytesIO(), {**data, "b": b, "c": columns([problem.c]), "K": K}, do_compression=True)
    # The header would otherwise hold the time, and equal problems should give equal files.
    return b"MATLAB 5.0 MAT-file, written by exactfra".ljust(116) + file.getvalue()[116:]


def _field(cone: Cone) -> str:
    kind = PSD if cone.is_matrix else type(cone)
    return next(name for name, other in FIELDS.items() if other is kind)
