"""Find a rational Gram matrix, also where the minimal face of all Gram matrices is irrational.

The Gram matrices of (x³ − 2)² vanish on the vector of the monomials at ∛2, and no rational w exposes that
face. A rational Gram matrix lies in the smaller face that the rational vectors of its range span. Guessing
that face can only lead to a point, which is then checked. No refusal rests on it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_mat, fmpz_mat

from ..certificate import Certificate, Chain, Step, Unknowns, Value
from ..cones import Cut, Face, inner
from ..errors import UndecidedError
from ..linalg.semidefinite import row_space
from ..problem import Problem
from ..reduction.fra import facial_reduction
from ..scalars.rational import fast_entries, magnitude, plain_entries, shifted
from ..search.engine import findings
from ..search.findings import Interior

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


def gram_matrix(problem: Problem) -> Iterator[Step | Certificate]:
    """Facial reduction of one PSD block with no objective. A point found after it gives up is in `value`."""
    steps: list[Step] = []
    for stages in (QUICK_STAGES, None):
        known = len(steps)
        for result in facial_reduction(problem, tuple(steps), stages=stages):
            if isinstance(result, Step):
                steps.append(result)
                yield result
        assert isinstance(result, Certificate)
        untried = result.status == "partial" and (stages is not None or len(steps) > known)
        if untried and (unknowns := _rational_point(problem, result.face)) is not None:
            chain = Chain(problem, steps)
            result = replace(
                result, value=Value("optimal", 0, 0, chain.point(unknowns), chain.dual_point({}))
            )
        if result.status != "partial" or result.value or stages is None:
            yield result
            return


def _rational_point(problem: Problem, face: Face) -> Unknowns | None:
    if face.rank > LARGEST_ORDER:
        return None
    centre = plain_entries(face.push(face.identity()))
    size = max(abs(Fraction(right)) for right in problem.b)
    for bits in PERTURBATION_BITS:
        b = [
            right + Fraction(size, 1 << bits) * inner(row, centre) for row, right in zip(problem.A, problem.b)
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
    """A feasible point in this face, or None if it has none."""
    *_, last = findings(problem, face)
    return last.unknowns if isinstance(last, Interior) else None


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
        pivots, table = row_space(fmpq_mat([vector for _, vector in vectors[:rank]]))
        dead = [p for p in range(order) if p not in pivots]
        kernel = {live[p]: {live[q]: -line[p] for q, line in table.items() if p in line} for p in dead}
        yield face.after([Cut(0, [live[p] for p in dead], kernel)])
