"""A linear program with two-sided rows and bounds, and its inequality form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from ..cones import Coordinate, Nonnegative, Zero
from ..problem import Labels, Problem
from ..scalars.literals import decimal_text, is_decimal
from ..scalars.rational import Rational, brief, plain
from .parsed import Vector, assemble

Limited = tuple[str, Any, Any]  # a name, a lower limit and an upper one: numbers or ±inf


@dataclass(frozen=True)
class LinearProgram:
    """`columns` holds each variable's coefficients, by row."""

    rows: Sequence[Limited]
    variables: Sequence[Limited]
    columns: Sequence[Mapping[int, Rational]]
    costs: Sequence[Rational]
    constant: Rational
    maximise: bool

    def problem(self) -> Problem:
        """One nonnegative block for the inequalities, then one zero block; in each, rows precede bounds."""
        everything = (*self.rows, *self.variables)
        loose = any(lower != upper and (lower, upper) != (-inf, inf) for _, lower, upper in everything)
        inequalities: list[str] = []
        equations: list[str] = []
        c: Vector = {}

        def places(limited: Limited, is_row: bool) -> list[tuple[Coordinate, bool]]:
            """Where the slacks of a row or a variable go, and whether each is that of a lower limit."""
            name, lower, upper = limited
            sides = [("=", upper)] if lower == upper else [("≥", lower), ("≤", upper)]
            sides = [(relation, limit) for relation, limit in sides if type(limit) is not float]
            found = []
            for relation, limit in sides:
                names, block = (equations, int(loose)) if relation == "=" else (inequalities, 0)
                key = block, len(names), len(names)
                c[key] = plain(-limit if relation == "≥" else limit)
                found.append((key, relation == "≥"))
                if not is_row:
                    names.append(f"the bound {name} {relation} {_text(limit)}")
                elif len(sides) == 1:
                    names.append(f"row {name}")
                else:
                    names.append(f"the {'lower' if relation == '≥' else 'upper'} limit of row {name}")
            return found

        of_row = [places(row, True) for row in self.rows]
        A: list[Vector] = []
        negatives: dict[int, Rational] = {}  # by identity, so that the repeats of a number stay one object

        def negative(a: Rational) -> Rational:
            return negatives.get(id(a)) or negatives.setdefault(id(a), -a)

        for variable, column in zip(self.variables, self.columns):
            vector: Vector = {
                key: negative(a) if lower else a for row, a in column.items() for key, lower in of_row[row]
            }
            vector.update((key, -1 if lower else 1) for key, lower in places(variable, False))
            A.append(vector)
        blocks = [(kind, names) for kind, names in ((Nonnegative, inequalities), (Zero, equations)) if names]
        sign = 1 if self.maximise else -1
        return assemble(
            [kind(len(names)) for kind, names in blocks],
            A,
            [sign * cost for cost in self.costs],
            c,
            "inequality",
            sign=sign,
            offset=self.constant,
            labels=Labels(
                tuple(name for name, _, _ in self.variables), (), tuple(tuple(names) for _, names in blocks)
            ),
        )


def _text(limit: Rational) -> str:
    return (
        decimal_text(limit)
        if is_decimal(limit) and max(limit.as_integer_ratio(), key=abs).bit_length() < 60
        else brief(limit)
    )
