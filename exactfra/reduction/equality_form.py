"""The inequality form c − Aᵀy ∈ K as the equations s + Aᵀy = c, with s ∈ K."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from ..cones import Coordinate, Entries, Free, all_coordinates, halved
from ..labels import Labels
from ..linalg.sparse import combine, dot, scaled, transposed
from ..problem import Problem
from ..scalars.rational import Number, divide, fast_entries, plain, plain_entries


@dataclass(frozen=True)
class Substitution:
    """Each yᵢ as its constant plus its coefficients times the entries of a vector.

    That vector is s, and then a free block of `spare` variables. The entries `solved` have lost their
    equations, each to one yᵢ.
    """

    constants: dict[int, Number]
    coefficients: list[Entries]
    solved: set[Coordinate]
    spare: int

    @staticmethod
    def of(problem: Problem, eliminate: bool) -> Substitution:
        """With `eliminate`, a yᵢ that has an entry of s to itself is solved for. Any other is spare."""
        rows, c = [fast_entries(row) for row in problem.A], fast_entries(problem.c)
        columns = transposed(rows) if eliminate else {}
        private = {
            key for key, users in columns.items() if len(users) == 1 and not problem.cones[key[0]].is_zero
        }
        constants, coefficients, solved, spare = {}, [], set(), 0
        for i, row in enumerate(rows):
            if key := next((key for key in row if key in private), None):
                solved.add(key)
                constants[i] = divide(c.get(key, 0), row[key])
                coefficients.append({key: divide(-1, row[key])})
            else:
                coefficients.append({(len(problem.cones), spare, spare): 1})
                spare += 1
        return Substitution(constants, coefficients, solved, spare)


def in_equality_form(problem: Problem, substitution: Substitution | None = None) -> Problem:
    """For a lifted problem. Each side keeps its status, rank and value. By default every yᵢ stays."""
    substitution = substitution or Substitution.of(problem, eliminate=False)
    constants, coefficients = substitution.constants, substitution.coefficients
    columns = defaultdict(dict, transposed(map(fast_entries, problem.A)))
    b, c = fast_entries(dict(enumerate(problem.b))), fast_entries(problem.c)
    keys = [key for key in all_coordinates(problem.cones) if key not in substitution.solved]
    return problem._with(
        cones=(*problem.cones, *([Free(substitution.spare)] if substitution.spare else [])),
        A=tuple(plain_entries(halved({key: 1} | combine(columns[key], coefficients))) for key in keys),
        b=tuple(plain(c.get(key, 0) - dot(columns[key], constants)) for key in keys),
        c=plain_entries(halved(scaled(combine(b, coefficients), -1))),
        form="equality",
        sign=-problem.sign,
        offset=plain(problem.offset + problem.sign * plain(dot(b, constants))),
        labels=Labels(),
    )
