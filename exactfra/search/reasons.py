"""Why a step was taken. The search passes a `Rule` along, and it is put into words once, here."""

from collections.abc import Collection
from enum import StrEnum

# A reason names at most this many equations.
NAMED_ROWS = 4


class Rule(StrEnum):
    """How an exposing vector was found. `{rows}` stands for the equations that it combines."""

    DIAGONAL_ROWS = "on the face, only diagonal entries of one sign are left in {rows}"
    SEMIDEFINITE_ROWS = "on the face, the left side of {rows} keeps one sign"
    ZERO_DIAGONAL = (
        "a diagonal entry is zero at every solution of the equations, which forces its row to zero"
    )
    IDENTITY = "the identity of the face, or of a part of it, is orthogonal to all the data"
    DIAGONAL_SUM = "on the face, the entries off the diagonal cancel in a sum of multiples of {rows}"
    ORTHOGONAL_DIAGONAL = "on the face, a positive sum of diagonal entries is orthogonal to all the data"
    DEFINITE = "the auxiliary problem gave a vector that is definite on the face, or on a part of it"
    GUESSED_FACE = "the auxiliary problem showed where w lies, and there it was solved for exactly"
    RAYS = "a linear program over rays of the dual cone that a floating-point solution suggested"
    FARKAS = "a combination of the linear constraints is contradictory (Farkas' lemma)"
    ALWAYS_TIGHT = "a linear program finds every inequality that is always tight (Theorem 4.3)"
    CONTRADICTION = "w vanishes on the face, so there the linear constraints alone contradict each other"
    GREATEST_RANK = "w has the greatest rank among the exposing vectors of the face (FRA-CE)"
    FIRST_STRICT = "w proves infeasibility, which no w on an earlier face does (FRA-CE)"


def worded(rule: str, rows: Collection[int] | None = None) -> str:
    """The sentence for a step that combines these rows. None stands for rows that the user never wrote."""
    return rule.format(rows=_equations(rows)) if isinstance(rule, Rule) else rule


def _equations(rows: Collection[int] | None) -> str:
    if rows is None:
        return "some constraints"
    numbers = [str(i + 1) for i in sorted(rows)]
    if len(numbers) > NAMED_ROWS:
        return f"{len(numbers)} equations"
    return f"equation {numbers[0]}" if len(numbers) == 1 else f"equations {', '.join(numbers)}"
