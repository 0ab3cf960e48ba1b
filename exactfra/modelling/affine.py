"""Affine functions of a model's variables, and the inequality-form problem that constraints on them make."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

from ..cones import PSD, Cone, Coordinate, Nonnegative, Zero
from ..errors import InputError
from ..linalg.elimination import Elimination
from ..linalg.sparse import add_multiple
from ..problem import Labels, Problem, Source
from ..scalars.rational import Rational, brief, fast_entries

#: Nonzero coefficients by the number of the variable, and the constant term under `CONSTANT`.
Affine: TypeAlias = dict[int, Rational]
CONSTANT = -1
#: A name, a cone, and the functions that are to lie in it, by (i, j).
Block: TypeAlias = tuple[str, Cone, dict[tuple[int, int], Affine]]
# Inverting or multiplying float matrices leaves a result unsymmetric by less than this part of its size.
ROUND_OFF = Fraction(1, 10**10)


def constant(value: Rational) -> Affine:
    return {CONSTANT: value} if value else {}


def is_constant(form: Affine) -> bool:
    return len(form) == (CONSTANT in form)


def combination(terms: Iterable[tuple[Rational, Affine]]) -> Affine:
    result: Affine = {}
    for weight, form in terms:
        add_multiple(result, weight, form)
    return result


def total(forms: Iterable[Affine]) -> Affine:
    return combination((1, form) for form in forms)


def difference(first: Affine, second: Affine) -> Affine:
    return combination([(1, first), (-1, second)])


def times(weight: Rational, form: Affine) -> Affine:
    return combination([(weight, form)])


def subscript(index: Sequence[int]) -> str:
    """The position in an array as Python writes it, and nothing for a scalar."""
    return f"[{','.join(map(str, index))}]" if index else ""


def entry_of(name: str, index: Sequence[int]) -> str:
    return f"entry {subscript(index)} of {name}" if index else name


@dataclass
class Builder:
    """Collects named variables and constraints. Scalar constraints of one kind share a block.

    `skews` holds the differences between mirror entries of matrices, with their places.
    """

    variables: list[str] = field(default_factory=list)
    equalities: list[tuple[str, Affine]] = field(default_factory=list)
    inequalities: list[tuple[str, Affine]] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    skews: list[tuple[str, int, int, Affine]] = field(default_factory=list)
    notices: dict[str, None] = field(default_factory=dict)

    def variable(self, name: str) -> Affine:
        self.variables.append(name)
        return {len(self.variables) - 1: 1}

    def zero(self, name: str, form: Affine) -> None:
        self.equalities.append((name, form))

    def nonnegative(self, name: str, form: Affine) -> None:
        self.inequalities.append((name, form))

    def within(self, name: str, cone: type[Cone], forms: Sequence[Affine]) -> None:
        """Keep a vector in a second-order cone, of which the half-line is the smallest."""
        if len(forms) == 1:
            self.nonnegative(name, forms[0])
        else:
            self.blocks.append((name, cone(len(forms)), {(i, i): form for i, form in enumerate(forms)}))

    def semidefinite(self, name: str, matrix: Any, place: str) -> None:
        """Keep the symmetric part of a square array positive semidefinite. `problem` judges the rest."""
        order = len(matrix)
        entries = {(i, j): matrix[i, j] for i in range(order) for j in range(i, order)}
        noise: Affine = {}
        if unequal := [(i, j) for (i, j), form in entries.items() if form != matrix[j, i]]:
            for form in matrix.flat:
                noise |= {key: max(value, -value, noise.get(key, 0)) for key, value in form.items()}
            noise = times(ROUND_OFF, noise)
        for i, j in unequal:
            skew = difference(matrix[i, j], matrix[j, i])
            entries[i, j] = combination([(1, matrix[j, i]), (Fraction(1, 2), skew)])
            if large := {key: value for key, value in skew.items() if max(value, -value) > noise[key]}:
                self.skews.append((place, i, j, large))
            if len(large) < len(skew):
                self.notices[f"{place} is symmetric only up to round-off; its symmetric part is taken"] = None
        if order:
            self.blocks.append((name, PSD(order), entries))

    def _require_symmetric(self) -> None:
        """A matrix that is not symmetric as written must be so wherever the equalities hold."""
        equalities = [fast_entries(form) for _, form in self.equalities]
        skews = [fast_entries(skew) for *_, skew in self.skews]
        rank = _rank(equalities)
        if _rank(equalities + skews) == rank:
            return
        first = bisect_left(range(len(skews)), True, key=lambda k: _rank(equalities + skews[: k + 1]) > rank)
        place, i, j, skew = self.skews[first]
        key, excess = min(skew.items())
        part = "constant term" if key == CONSTANT else f"coefficient of {self.variables[key]}"
        raise InputError(
            f"{place} is not symmetric: entries [{i},{j}] and [{j},{i}] differ by {brief(abs(excess))} in "
            f"the {part}; make it symmetric, as written or by equalities, or constrain (M + M.T) / 2"
        )

    def problem(self, objective: Affine, maximise: bool, source: Source) -> Problem:
        """The problem whose y are the variables: equalities, then inequalities, then the other blocks."""
        if self.skews:
            self._require_symmetric()
        blocks: list[Block] = []
        indices = []
        for name, kind, members in (
            ("the equalities", Zero, self.equalities),
            ("the inequalities", Nonnegative, self.inequalities),
        ):
            if members:
                blocks.append(
                    (name, kind(len(members)), {(i, i): form for i, (_, form) in enumerate(members)})
                )
                indices.append(tuple(label for label, _ in members))
        blocks += self.blocks
        indices += [()] * len(self.blocks)

        rows: list[dict[Coordinate, Rational]] = [{} for _ in self.variables]
        c: dict[Coordinate, Rational] = {}
        for block, (_, _, entries) in enumerate(blocks):
            for (i, j), form in entries.items():
                for key, value in form.items():
                    if key == CONSTANT:
                        c[block, i, j] = value
                    else:
                        rows[key][block, i, j] = -value
        sign = 1 if maximise else -1
        return Problem(
            [cone for _, cone, _ in blocks],
            rows,
            [sign * objective.get(key, 0) for key in range(len(rows))],
            c,
            "inequality",
            sign=sign,
            offset=objective.get(CONSTANT, 0),
            source=replace(source, notices=(*source.notices, *self.notices)),
            labels=Labels(tuple(self.variables), tuple(name for name, _, _ in blocks), tuple(indices)),
        )


def _rank(rows: Sequence[Affine]) -> int:
    return Elimination(rows).rank
