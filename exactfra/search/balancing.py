"""Weigh the vectors of a deep chain all at once, so that their sum is interior and its numbers stay short.

Weights that are chosen one step at a time can double in length at each step. But a matrix is definite if each
entry is small beside the geometric mean of its two diagonal entries, and in the logarithms of the weights
those conditions are linear. The greatest solution of that linear program has the least spread.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..cones import Entries, Face, by_block
from ..linalg.sparse import combine
from ..linalg.witness import definite_witness
from ..scalars.rational import Number, magnitude, power_of_two, shifted
from .lp.highs import Highs
from .lp.program import Program
from .lp.symmetric import transposed

Index: TypeAlias = tuple[int, int]  # (block, i)

# By how many bits an entry is below the mean of its diagonal entries. The spread grows in proportion, so the
# least comes first. Rounding the exponents takes one bit, and an ill-conditioned point may need the most.
MARGINS = (2, 4, 8, 16, 32)
# How often the terms that lead the diagonal are chosen anew. Each choice is at least as good as the last.
MOST_ROUNDS = 20


class Term(NamedTuple):
    """A vector whose part on the `face` is semidefinite, and definite on the rows that it touches."""

    vector: Entries
    face: Face


class _Lead(NamedTuple):
    """A positive diagonal entry: the number of its term, and its magnitude."""

    term: int
    size: int


def balanced_weights(cone: Face, terms: Sequence[Term], most_bits: int) -> list[Number] | None:
    """Weights that make the sum interior to the cone. None if none are found within 2^most_bits.

    The faces of the terms shrink from the cone on, and each index is live in the face of a term that has it
    on its diagonal.
    """
    if not all(block.matrix_like for block in cone if block.rank):
        return None
    program = _Logarithms(terms)
    for margin in MARGINS:
        exponents = program.greatest(margin)
        if exponents is None or -min(exponents) > most_bits:
            return None
        least = min(exponents)
        weights = [power_of_two(exponent - least) for exponent in exponents]
        if _is_clearly_interior(cone, combine(dict(enumerate(weights)), [term.vector for term in terms])):
            return weights
    return None


class _Logarithms:
    """Conditions on the exponents of the weights, given which term leads each diagonal entry."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._count = len(terms)
        self._candidates: dict[Index, list[_Lead]] = defaultdict(list)
        self._leads: dict[Index, _Lead] = {}
        self._covered: list[tuple[int, int, Index, Index]] = []  # a term, a magnitude, a row and a column
        for k, (vector, face) in enumerate(terms):
            for (block, i, j), value in vector.items():
                live = face[block].live
                if i == j and value > 0:
                    self._candidates[block, i].append(lead := _Lead(k, magnitude(value)))
                    if i in live:
                        self._leads.setdefault((block, i), lead)
                elif i not in live or j not in live:
                    self._covered.append((k, magnitude(value), (block, i), (block, j)))

    def greatest(self, margin: int) -> list[int] | None:
        """The greatest exponents up to 0. The leads of the chain admit some, unless doubles overflow."""
        exponents = None
        for _ in range(MOST_ROUNDS):
            if (better := self._solved(margin)) is None:
                break
            exponents = better
            if not self._choose_leads(exponents):
                break
        return exponents

    def _solved(self, margin: int) -> list[int] | None:
        gaps: dict[tuple[int, int, int], int] = {}
        for k, size, row, column in self._covered:
            first, second = sorted((self._leads[row], self._leads[column]))
            key, gap = (k, first.term, second.term), 2 * (size + margin) - first.size - second.size
            gaps[key] = max(gap, gaps.get(key, gap))
        rows = [combine({0: -2, 1: 1, 2: 1}, [{k: 1} for k in key]) for key in gaps]
        count = self._count
        program = Program(
            transposed(rows, count),
            [-1] * count,
            [None] * count + list(gaps.values()),
            [0] * count + [None] * len(rows),
        )
        found = Highs.of(program).estimate(program)
        return None if found is None else [(shifted(value, 1) + 1) >> 1 for value in found.x]

    def _choose_leads(self, exponents: Sequence[int]) -> bool:
        """Let the largest entry lead at each place of the diagonal, and say whether that changes any."""

        def weighted(lead: _Lead) -> int:
            return exponents[lead.term] + lead.size

        largest = {index: max(leads, key=weighted) for index, leads in self._candidates.items()}
        better = {i: lead for i, lead in largest.items() if weighted(lead) > weighted(self._leads[i]) + 1}
        self._leads |= better
        return bool(better)


def _is_clearly_interior(cone: Face, vector: Entries) -> bool:
    parts = by_block(vector)
    for face in cone:
        part, live, block = parts.get(face.block, {}), sorted(face.live), face.block
        if not face.rank:
            continue
        if any(part.get((block, i, i), 0) <= 0 for i in live):
            return False
        if face.cone.is_matrix:
            table = [[part.get((block, min(i, j), max(i, j)), 0) for j in live] for i in live]
            if definite_witness(table, quick=True) is None:
                return False
    return True
