"""The general element of ker A ∩ ker cᵀ ∩ F*, worked out as the paper does in (20) to (22)."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..arguments import require_face, require_problem
from ..certificate import Chain
from ..cones import Cone, Face, Nonnegative
from ..errors import InputError
from ..problem import Problem
from .deduction import Deduction, shortened

SYMBOL = re.compile(r"\b[vwy]_\{(?:[^{}]|\{\d+\})*\}(?: = 0(?=[,.]))?")
# SymPy needs about a second for this many entries.
MOST_ENTRIES = 100_000
# Larger blocks are summarised when shown.
SHOWN_ORDER = 12


@dataclass(frozen=True, repr=False)
class Condition:
    """What is still asked of the unknowns: the SymPy matrix `value` must lie in `cone`."""

    value: Any
    cone: Cone

    def __repr__(self) -> str:
        if self.value.rows == 1:
            return f"{self.value[0]} ≥ 0"
        if self.value.rows > SHOWN_ORDER:
            return f"a part of w in {self.cone}"
        return f"{self.value.tolist()} ⪰ 0" if self.cone.is_matrix else f"{list(self.value)} in {self.cone}"


@dataclass(frozen=True, repr=False)
class GeneralElement:
    """The set is exactly the `blocks`, for all values of the `unknowns` that meet the `conditions`.

    `element[k]` is block k as a SymPy matrix. `linear` has the blocks for ker A ∩ ker cᵀ alone, and `reasons`
    leads from those to these. `unknowns` maps a row of A (equality form) or a position to its symbol.
    """

    blocks: Sequence[Any]
    unknowns: Mapping[Any, Any]
    conditions: Sequence[Condition]
    reasons: Sequence[str]
    linear: Sequence[Any]

    def __getitem__(self, block: int) -> Any:
        return self.blocks[block]

    def __repr__(self) -> str:
        from sympy import sstr

        printed = [
            f"block {k} = {sstr(block if block.is_square else list(block))}"
            if block.rows <= SHOWN_ORDER
            else f"block {k} has size {block.rows}"
            for k, block in enumerate(self.blocks, 1)
        ]
        where = [f"where {condition}" for condition in self.conditions]
        why = [f"{k}. {reason}" for k, reason in enumerate(self.reasons, 1)]
        return "\n".join(line for part in (printed, where, why) for line in shortened(part))

    def _repr_markdown_(self) -> str:
        from sympy import latex

        def typeset(matrix: Any) -> str:
            if matrix.rows > SHOWN_ORDER:
                return rf"\text{{(size {matrix.rows})}}"
            return str(latex(matrix if matrix.is_square else matrix.T, mat_delim="(", mat_str="matrix"))

        def stated(condition: Condition) -> str:
            if condition.value.rows == 1:
                return rf"${latex(condition.value[0])} \ge 0$"
            cone = condition.cone
            return (
                rf"${typeset(condition.value)} \succeq 0$"
                if cone.is_matrix
                else f"${typeset(condition.value)}$ in {cone}"
            )

        blocks = [f"$$W_{{{k}}} = {typeset(block)}$$" for k, block in enumerate(self.blocks, 1)]
        where = ", ".join(shortened([stated(condition) for condition in self.conditions]))
        why = [re.sub(SYMBOL, r"$\g<0>$", r).replace("*", "·") for r in shortened(self.reasons)]
        numbered = "\n".join(f"{k}. {reason}" for k, reason in enumerate(why, 1))
        return "\n\n".join(filter(None, [*shortened(blocks), where and f"where {where}.", numbered]))


def general_element(problem: Problem, face: Face | None = None) -> GeneralElement:
    """Every w in ker A ∩ ker cᵀ ∩ F*, for a face F of the problem's cone (by default the whole cone).

    In equality form w = Aᵀy with bᵀy = 0, and the unknowns are the y, named after the rows. In inequality
    form they are entries of w, and v_{i,j} is the imaginary part of one. What the zero-diagonal and Hankel
    arguments force is put in; the rest of w ∈ F* remains as conditions.

    >>> from exactfra.examples import ill_posed
    >>> element = general_element(ill_posed(2))
    >>> element[0].tolist(), element.conditions
    ([[0, 0, 0], [0, 0, 0], [0, 0, y_{x^4}]], (y_{x^4} ≥ 0,))
    """
    whole = require_problem(problem).whole_face
    face = whole if face is None else require_face(face, problem)
    count = sum(cone.size**2 if cone.is_matrix else cone.size for cone in problem.cones)
    if count > MOST_ENTRIES:
        raise InputError(f"w has {count:,} entries; a general element is written out for {MOST_ENTRIES:,}")
    deduction = Deduction(Chain(problem), face)
    linear = deduction.blocks()
    deduction.conclude()
    conditions = (
        Condition(deduction.on_face(block.block, group), _cone_like(block.cone, len(group)))
        for block in deduction.room
        for group in deduction.independent_groups(block)
    )
    return GeneralElement(
        deduction.blocks(),
        deduction.unknowns(),
        tuple(dict.fromkeys(conditions)),
        tuple(deduction.reasons),
        linear,
    )


def _cone_like(cone: Cone, size: int) -> Cone:
    return type(cone)(size) if size > 1 else Nonnegative(1)
