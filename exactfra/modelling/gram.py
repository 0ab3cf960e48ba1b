"""Find a rational Gram matrix, also where the minimal face of all Gram matrices is irrational.

The Gram matrices of (x³ − 2)² vanish on the vector of the monomials at ∛2, and no rational w exposes that
face. A rational Gram matrix lies in the smaller face that the rational vectors of its range span. Guessing
that face can only lead to a point, which is then checked. No refusal rests on it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpz_mat

from ..certificate import Certificate, Chain, Step, Unknowns, Value
from ..cones import Coordinate, Cut, Face, inner
from ..errors import UndecidedError
from ..linalg.semidefinite import row_space
from ..problem import Problem
from ..reduction.fra import facial_reduction
from ..scalars.rational import Real, fast_entries, is_rational, magnitude, plain_entries, shifted
from ..search.finders import findings
from ..search.findings import Interior
from .affine import absolute
from .descent import descended

# Nearly every rational face shows within this many rises of precision, so the guess comes before the rest.
QUICK_STAGES = 10
# The Gram matrices are moved into the interior by 2^−bits times the size of the data, for each of these.
PERTURBATION_BITS = (96, 384)
# Rational vectors of the range are shorter than all others by at least this many bits, in squared length.
LEAST_GAP = 8
# Only the widest few gaps are tried.
MOST_GAPS = 3
# LLL takes minutes beyond this order.
LARGEST_ORDER = 120


def gram_matrix(problem: Problem, thorough: bool = True) -> Iterator[Step | Certificate]:
    """Facial reduction of a problem with no objective. A point in a smaller field is put in `value`.

    Unless `thorough`, it gives up after the quick stages.
    """
    steps: list[Step] = []
    tried = None
    for stages in (QUICK_STAGES, None) if thorough else (QUICK_STAGES,):
        for result in facial_reduction(problem, tuple(steps), stages=stages):
            if isinstance(result, Step):
                steps.append(result)
                yield result
        assert isinstance(result, Certificate)
        if result.status != "partial":
            yield result  # it stands if the time runs out below
        face, unknowns = _last_rational_face(problem, steps), None
        if _may_hide_a_rational_point(result) and face.rank != tried:
            tried, unknowns = face.rank, _rational_point(problem, face)
        elif len(problem.cones) == 1:
            unknowns = descended(result)
        if unknowns is not None:
            chain = Chain(problem, steps)
            value = Value("optimal", 0, 0, chain.point(unknowns), chain.dual_point({}))
            yield replace(result, value=value)
            return
        if result.status != "partial":
            return
    assert isinstance(result, Certificate)
    yield result


def point_of(certificate: Certificate) -> Mapping[Coordinate, Real] | None:
    """The best feasible point that a certificate has."""
    point = (certificate.value and certificate.value.point) or certificate.point
    return None if point is None else point.s.entries


def _are_rational(vectors: Iterable[Mapping[Any, Real]]) -> bool:
    return all(is_rational(value) for vector in vectors for value in vector.values())


def _may_hide_a_rational_point(result: Certificate) -> bool:
    """Whether this is about one Gram matrix, with rational data, and has neither refuted nor given one."""
    problem = result.problem
    if len(problem.cones) > 1 or not all(map(is_rational, problem.b)) or not _are_rational(problem.A):
        return False
    return result.status == "partial" or (
        result.point is not None and not _are_rational([result.point.s.entries])
    )


def _last_rational_face(problem: Problem, steps: list[Step]) -> Face:
    irrational = (step for step in steps if not _are_rational([step.w.entries]))
    faces = [problem.whole_face, *(step.face for step in steps)]
    return next((step.before for step in irrational), faces[-1])


def _rational_point(problem: Problem, face: Face) -> Unknowns | None:
    if face.rank > LARGEST_ORDER:
        return None
    centre = plain_entries(face.push(face.identity()))
    size = max(map(absolute, problem.b))
    for bits in PERTURBATION_BITS:
        b = [
            right + size * Fraction(1, 1 << bits) * inner(row, centre)
            for row, right in zip(problem.A, problem.b)
        ]
        try:
            nearby = _interior(replace(problem, b=b), face)
        except UndecidedError:
            nearby = None
        if nearby is None:
            return None
        for smaller in _rational_faces(face, nearby):
            try:
                if (point := _interior(problem, smaller)) is not None:
                    return point
            except UndecidedError:
                return _rational_point(problem, smaller)
    return None


def _interior(problem: Problem, face: Face) -> Unknowns | None:
    """A rational feasible point in this face, or None if it has no feasible point."""
    for finding in findings(problem, face):
        if not _are_rational([finding.unknowns]):
            raise UndecidedError("the face is irrational")
        if isinstance(finding, Interior):
            return finding.unknowns
    return None


def _rational_faces(face: Face, point: Unknowns) -> Iterator[Face]:
    """Faces spanned by the integer vectors that are short in the form X⁻¹, the largest face first.

    X is of the size of the perturbation except on the range that we seek, so only vectors in that are short.
    """
    live, entries = sorted(face[0].live), fast_entries(point)
    matrix = fmpq_mat([[entries.get((0, min(i, j), max(i, j)), 0) for j in live] for i in live])
    if not live or matrix.det() == 0:
        return
    order, inverse = len(live), matrix.inv()
    # The form is rounded far below its least eigenvalue, which is at least 1 / trace X.
    scale = magnitude(sum(matrix[k, k] for k in range(order))) + 2 * order.bit_length() + LEAST_GAP
    form = fmpz_mat(order, order, [shifted(value, scale) for value in inverse.entries()])
    reduced, basis = form.lll(transform=True, rep="gram", gram="exact")
    vectors = sorted((reduced[k, k].bit_length(), vector) for k, vector in enumerate(basis.tolist()))
    gaps = sorted(((vectors[k][0] - vectors[k - 1][0], k) for k in range(1, order)), reverse=True)
    for rank in sorted((k for gap, k in gaps[:MOST_GAPS] if gap >= LEAST_GAP), reverse=True):
        pivots, table = row_space([vector for _, vector in vectors[:rank]])
        dead = [p for p in range(order) if p not in pivots]
        kernel = {live[p]: {live[q]: -line[p] for q, line in table.items() if p in line} for p in dead}
        yield face.after([Cut(0, [live[p] for p in dead], kernel)])
