"""A caveat in words: what is in doubt, which number decides it, by what margin, and what to do."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..certificate import Certificate
from ..cones import Coordinate
from ..problem import Problem
from ..scalars.origins import LONG_DIGITS
from ..scalars.rational import Rational, Real, to_float
from ..wording import AUXILIARY
from ..wording.names import gathered, series
from .suspects import DEFAULT_TOLERANCE, Suspect

SNAP = "try --snap (in Python, snap=True)"
# A caveat lists so many equations, and counts the rest.
MOST_NAMED = 20


def overturned(certificate: Certificate, subject: str, culprit: Suspect, margin: float) -> str:
    """`margin` is the change of the culprit, and the like of the other suspects, that the proof can bear."""
    if subject == "attained":
        result = "that the value is finite, or whether it is attained"
    elif _is_of_polynomials(certificate.problem) and certificate.problem.form == "equality":
        result = "this result"
    elif subject == "unbounded":
        result = "that the value is unbounded"
    elif subject == "value":
        result = "the value"
    elif certificate.status == "infeasible":
        result = "that this problem is infeasible"
    else:
        feasible = certificate.status == "minimal"
        result = "that this problem is feasible, or its rank" if feasible else "the face that was reached"
        result += ", and so the value" * (certificate.value is not None)
    room = f"a margin of only about {margin:.0e} there" if margin else "no margin that floats can measure"
    return (
        f"Round-off may have decided {result}. {_rounded(certificate.problem, culprit)}, "
        f"and the proof has {room}."
    )


def shifted_value(problem: Problem, culprit: Suspect, shift: float) -> str:
    amount = f"about {shift:.0e}" if math.isfinite(shift) else "any amount"
    return (
        f"Round-off may have moved the value by {amount}, which is more than the precision asked for. "
        f"{_rounded(problem, culprit)}, and may be off by {culprit.error:.0e}."
    )


def snapping_advice(meant: Real, tolerance: Rational) -> str:
    if tolerance == DEFAULT_TOLERANCE:
        return f"If {abs(meant)} was meant, {SNAP}."
    wider = f"1e{round(math.log10(tolerance))}"
    return f'If {abs(meant)} was meant, try --snap-tolerance {wider} (in Python, snap="{wider}").'


def redundancy_advice(problem: Problem, repeating: Sequence[Any]) -> str:
    """The `repeating` equations are named if the user wrote them, and so can drop them."""
    finding = "Some equations follow from the others up to round-off, and so contradict them"
    exactly = "give the numbers exactly; docs/numbers.md shows how."
    if not repeating or problem.source.side == "dual" or _is_of_polynomials(problem):
        return f"{finding}: leave those out, or {exactly}"
    names = [_equation(problem.lifted(), key) for key in repeating]
    shown, rest = names[:MOST_NAMED], len(names) - MOST_NAMED
    # Gathered with other entries, one part of a complex equation would pass for both.
    parts = [name for name in shown if name.startswith(("the real part of", "the imaginary part of"))]
    wholes = gathered((name for name in shown if name not in parts), None)
    listed = series([*wholes, *parts, *[f"{rest:,} more"] * (rest > 0)], None)
    verb = "repeat" if len(names) > 1 else "repeats"
    return f"{finding}: drop {listed}, which {verb} earlier ones, or {exactly}"


def _equation(problem: Problem, key: Any) -> str:
    if problem.form == "inequality":
        return _position(problem, key)
    return problem.labels.rows[key] if problem.labels.rows else f"equation {key + 1}"


def exact_advice(problem: Problem) -> str:
    how = "a Fraction or a SymPy number" if problem.source.format == "python" else "a fraction such as 1/3"
    has_matrices = any(cone.is_matrix for cone in problem.cones)
    factor = ", and a singular matrix by its factor" * has_matrices
    if _is_of_polynomials(problem):
        factor = ", and do not expand squares in floats"
    return f"Give such numbers exactly ({how}){factor}; docs/numbers.md shows how."


def place(problem: Problem, suspect: Suspect) -> str:
    """Where a number is, in the user's names if there are any."""
    lifted, row, key = problem.lifted(), suspect.row, suspect.key
    in_c, names = row == len(lifted.A), lifted.labels.rows
    if _is_of_polynomials(problem):
        if key is not None:  # a block is named after its constraint
            return f"a coefficient of {problem.labels.blocks[key[0]].partition(' of ')[2]}"
        return "the constant term" if in_c or names[row] == "1" else f"the coefficient of {names[row]}"
    if key is None and in_c:
        return "the objective's constant"
    if not names:
        if key is None:
            return f"entry {row + 1} of b"
        return f"{_position(lifted, key)} in {'c' if in_c else f'row {row + 1} of A'}"
    name = "the objective" if in_c else _plainly(names[row], "a variable")
    rows_are_variables = (problem.form == "inequality") == (problem.source.side == "primal")
    if key is None:
        return (
            f"the coefficient of {name} in the objective"
            if rows_are_variables
            else f"the right side of {name}"
        )
    if not rows_are_variables:
        return f"the coefficient of {_position(lifted, key)} in {name}"
    return f"{'the constant term' if in_c else f'the coefficient of {name}'} in {_position(lifted, key)}"


def _is_of_polynomials(problem: Problem) -> bool:
    """Whether its rows are monomials. A problem that is derived from such a one may have lost their names."""
    origins = problem.source.origins
    return bool(origins and origins.of_polynomials and problem.lifted().labels.rows)


def _rounded(problem: Problem, culprit: Suspect) -> str:
    """The sign is left out, because it depends on the side of a constraint to which a term was moved."""
    return f"The number {_digits(culprit.value)} ({place(problem, culprit)}) looks rounded"


def _digits(number: Real) -> str:
    """As a float. One that is too long for a float must not pass for the short number beside it."""
    number = number if number > 0 else -number
    text = repr(to_float(number))
    rest = to_float(number - Fraction(text))
    if not rest or len(text) >= LONG_DIGITS:
        return text
    return f"{text.removesuffix('.0')} {'+' if rest > 0 else '−'} {abs(rest):.0e}"


def _position(problem: Problem, key: Coordinate) -> str:
    block, i, j = key
    labels = problem.labels
    name = _plainly(labels.blocks[block], "a cone") if labels.blocks else f"block {block + 1}"
    if problem.cones[block].is_matrix:
        entry = f"entry ({min(i, j) + 1},{max(i, j) + 1}) of {name}"
        return f"the imaginary part of {entry}" if i > j else entry
    if labels.indices and labels.indices[block]:
        return _plainly(labels.indices[block][i], "a part")
    return f"entry {i + 1} of {name}"


def _plainly(label: str, thing: str) -> str:
    return (
        f"{thing} that stands for {label.removeprefix(AUXILIARY)}" if label.startswith(AUXILIARY) else label
    )
