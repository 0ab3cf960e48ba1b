"""The inequality-form problem that constraints on affine functions make."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..cones import PSD, Cone, Coordinate, Hermitian, Nonnegative, Zero
from ..errors import InputError
from ..linalg.elimination import Elimination
from ..problem import Labels, Problem, Source
from ..scalars.rational import Real, brief, fast, fast_entries
from .affine import (
    CONSTANT,
    Affine,
    absolute,
    combination,
    conjugate,
    difference,
    entry_of,
    imaginary_part,
    is_real,
    real_part,
    sizes,
    variable_of,
)
from .mirrors import Mends, are_round_off, hermitian_equations, real_equation

# Inverting or multiplying float matrices leaves a result unsymmetric by less than this part of its size.
ROUND_OFF = Fraction(1, 10**10)


class Scalar(NamedTuple):
    """A real function that is to be zero, or nonnegative."""

    name: str
    form: Affine


class Block(NamedTuple):
    """Real functions that are to lie in a cone, by its coordinates (i, j). `indices` may name its rows."""

    name: str
    cone: Cone
    entries: dict[tuple[int, int], Affine]
    indices: tuple[str, ...] = ()


class Mismatch(NamedTuple):
    """A real function that a constraint needs to be 0 to make sense, and the words for when it is not."""

    form: Affine
    complaint: str
    advice: str


@dataclass
class Builder:
    """Collects named real variables, and constraints. Scalar constraints of one kind share a block."""

    variables: list[str] = field(default_factory=list)
    #: The user's SymPy object for each variable, if the model has such.
    symbols: tuple[Any, ...] = ()
    equalities: list[Scalar] = field(default_factory=list)
    inequalities: list[Scalar] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    mismatches: list[Mismatch] = field(default_factory=list)
    notices: dict[str, None] = field(default_factory=dict)
    mends: Mends = field(default_factory=Mends)

    def variable(self, name: str) -> Affine:
        self.variables.append(name)
        return {len(self.variables) - 1: 1}

    def notice(self, sentence: str) -> None:
        self.notices[sentence] = None

    def zero(self, name: str, form: Affine) -> None:
        """A complex equation is two real ones."""
        if is_real(form):
            self.equalities.append(Scalar(name, form))
            return
        for part, function in (("real", real_part(form)), ("imaginary", imaginary_part(form))):
            if function:
                self.equalities.append(Scalar(f"the {part} part of {name}", function))

    def rounded_zeros(self, name: str, forms: Any) -> None:
        """An array of equations from floats, whose last digits must not add equations of their own."""
        if (part := hermitian_equations(forms)) is not None:
            forms = part
            self.mends.add(name, "symmetric" if all(map(is_real, part.flat)) else "Hermitian")
        for index, form in np.ndenumerate(forms):
            place = entry_of(name, index if forms.size > 1 else ())
            if (real := real_equation(form)) is not None:
                self.mends.add(place, "real")
            self.zero(place, form if real is None else real)

    def rounded_reals(self, name: str, forms: Any) -> Any:
        """An array of functions from floats that must be real, without imaginary parts that are round-off."""
        imaginary = [value for form in forms.flat for value in imaginary_part(form).values()]
        if not are_round_off(imaginary, (value for form in forms.flat for value in form.values())):
            return forms
        self.mends.add(name, "real")
        return np.array([real_part(form) for form in forms.flat], object).reshape(forms.shape)

    def nonnegative(self, name: str, form: Affine) -> None:
        self.inequalities.append(Scalar(name, self._real(form, name)))

    def within(self, name: str, cone: type[Cone], forms: Sequence[Affine]) -> None:
        """Keep a real vector in a second-order cone, of which the half-line is the smallest."""
        if len(forms) == 1:
            self.nonnegative(name, forms[0])
        else:
            entries = {(i, i): self._real(form, name) for i, form in enumerate(forms)}
            self.blocks.append(Block(name, cone(len(forms)), entries))

    def semidefinite(self, name: str, matrix: Any, place: str) -> None:
        """Keep the Hermitian part of a square array positive semidefinite. `problem` judges the rest."""
        order, is_complex = len(matrix), not all(map(is_real, matrix.flat))
        upper = {(i, j): matrix[i, j] for i in range(order) for j in range(i, order)}
        unequal = [(i, j) for (i, j), form in upper.items() if form != conjugate(matrix[j, i])]
        noise = {key: ROUND_OFF * size for key, size in sizes(matrix.flat).items()} if unequal else {}
        for i, j in unequal:
            skew = difference(matrix[i, j], conjugate(matrix[j, i]))
            upper[i, j] = combination([(1, matrix[i, j]), (Fraction(-1, 2), skew)])
            large = {key: value for key, value in skew.items() if absolute(value) > noise[variable_of(key)]}
            self.mismatches += _asymmetries(large, place, i, j, is_complex)
            if len(large) < len(skew):
                self.mends.add(place, "Hermitian" if is_complex else "symmetric")
        if is_complex:
            entries = {(i, j): real_part(form) for (i, j), form in upper.items()}
            entries |= {(j, i): imaginary_part(form) for (i, j), form in upper.items() if i < j}
            self.blocks.append(Block(name, Hermitian(order), entries))
        elif order:
            self.blocks.append(Block(name, PSD(order), upper))

    def problem(self, objective: Affine, maximise: bool, source: Source) -> Problem:
        """The problem whose y are the variables: equalities, then inequalities, then the other blocks."""
        objective = self._real(objective, "the objective")
        if self.mismatches:
            self._require_no_mismatch()
        blocks = [
            *_shared_block("the equalities", Zero, self.equalities),
            *_shared_block("the inequalities", Nonnegative, self.inequalities),
            *self.blocks,
        ]
        rows: list[dict[Coordinate, Real]] = [{} for _ in self.variables]
        c: dict[Coordinate, Real] = {}
        for position, block in enumerate(blocks):
            for (i, j), form in block.entries.items():
                for key, value in form.items():
                    if key == CONSTANT:
                        c[position, i, j] = value
                    else:
                        rows[key][position, i, j] = -value
        sign = 1 if maximise else -1
        return Problem(
            [block.cone for block in blocks],
            rows,
            [sign * objective.get(key, 0) for key in range(len(rows))],
            c,
            "inequality",
            sign=sign,
            offset=objective.get(CONSTANT, 0),
            source=replace(source, notices=(*source.notices, *self.notices, *self.mends.notices())),
            labels=Labels(
                tuple(self.variables),
                tuple(block.name for block in blocks),
                tuple(block.indices for block in blocks),
                self.symbols,
            ),
        )

    def _real(self, form: Affine, place: str) -> Affine:
        """The real part of a function that must be real to be compared with anything."""
        if not is_real(form):
            complaint = f"{place} is not real: it has an imaginary part, of size"
            self.mismatches.append(Mismatch(imaginary_part(form), complaint, "take its real part"))
        return real_part(form)

    def _require_no_mismatch(self) -> None:
        """What is not symmetric, Hermitian or real as written must be so wherever the equalities hold."""
        equalities = [fast_entries(equality.form) for equality in self.equalities]
        forms = [fast_entries(mismatch.form) for mismatch in self.mismatches]
        rank = Elimination(equalities).rank

        def exceeds(last: int) -> bool:
            return Elimination(equalities + forms[: last + 1]).rank > rank

        if not exceeds(len(forms)):
            return
        first = self.mismatches[bisect_left(range(len(forms)), True, key=exceeds)]
        key = min(first.form)
        part = "constant term" if key == CONSTANT else f"coefficient of {self.variables[key]}"
        size = brief(abs(fast(first.form[key])))
        raise InputError(f"{first.complaint} {size} in the {part}; {first.advice}")


def _shared_block(name: str, cone: type[Cone], members: Sequence[Scalar]) -> list[Block]:
    if not members:
        return []
    entries = {(i, i): member.form for i, member in enumerate(members)}
    return [Block(name, cone(len(members)), entries, tuple(member.name for member in members))]


def _asymmetries(skew: Affine, place: str, i: int, j: int, is_complex: bool) -> list[Mismatch]:
    """The parts of `skew`, which is entry (i, j) less the conjugate of entry (j, i)."""
    if not is_complex:
        complaint = f"{place} is not symmetric: entries [{i},{j}] and [{j},{i}] differ by"
    elif i == j:
        complaint = f"{place} is not Hermitian: entry [{i},{i}] differs from its conjugate by"
    else:
        complaint = f"{place} is not Hermitian: entry [{i},{j}] and the conjugate of [{j},{i}] differ by"
    shape, mirror = ("Hermitian", "M.H") if is_complex else ("symmetric", "M.T")
    advice = f"make it {shape}, as written or by equalities, or constrain (M + {mirror}) / 2"
    return [Mismatch(part, complaint, advice) for part in (real_part(skew), imaginary_part(skew)) if part]
