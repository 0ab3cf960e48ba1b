"""Find a Gram matrix over the field of the data, where the minimal face needs a larger one.

The Gram matrices of (x³ − √2)² vanish on the vector of the monomials at ⁶√2. Write that vector in a basis of
ℚ(⁶√2) over ℚ(√2). A matrix with entries in ℚ(√2) then vanishes on each of its components too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq_mat

from ..certificate import Certificate, Unknowns
from ..cones import Entries
from ..labels import Labels
from ..linalg.sparse import add_multiple
from ..reduction.fra import minimal_face
from ..scalars.algebraic import common_field
from ..scalars.field import Field
from ..scalars.rational import Number, fast_entries, plain_entries
from ..wording.bases import kernel_vector

Line = dict[int, Number]


def descended(certificate: Certificate) -> Unknowns | None:
    """A point in the irrational field of the data, if there is one and the certificate's own is not.

    The problem is that of one Gram matrix.
    """
    small, found = common_field(certificate.problem.b), certificate
    while small is not None and found.point is not None:
        large = common_field([small.generator, *found.point.s.entries.values()])
        assert large is not None
        if large.degree == small.degree:
            return None if found is certificate else fast_entries(found.point.s.entries)
        face, problem = found.face[0], found.problem
        kernel = [fast_entries(kernel_vector(face, row)) for row in face.relations]
        exposing: Entries = {}
        for line in _components(kernel, small, large):
            add_multiple(exposing, 1, {(0, i, j): line[i] * line[j] for i in line for j in line if i <= j})
        narrower = replace(
            problem, A=[*problem.A, plain_entries(exposing)], b=[*problem.b, 0], labels=Labels()
        )
        rank, found = found.rank, minimal_face(narrower)
        if found.rank == rank:
            break
    return None


def _components(lines: Sequence[Line], small: Field, large: Field) -> Iterator[Line]:
    """For each line the uⱼ over the small field with line = Σ θʲuⱼ, where θ generates the large one."""

    def coordinates(number: Number) -> list[Number]:
        residue = large.written(number)
        return [residue[k] for k in range(large.degree)]

    powers = range(large.degree // small.degree)
    basis = [large.generator**j * small.generator**i for j in powers for i in range(small.degree)]
    inverse = fmpq_mat([coordinates(member) for member in basis]).inv()
    for line in lines:
        weights = {k: (fmpq_mat([coordinates(value)]) * inverse).entries() for k, value in line.items()}
        for start in range(0, large.degree, small.degree):
            parts = {k: small.element(own[start : start + small.degree]) for k, own in weights.items()}
            yield {k: part for k, part in parts.items() if part}
