"""Round-off in the data: notice it, and on request move each such number to the simple one beside it."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from ..cones import Coordinate
from ..errors import InputError
from ..problem import Problem, Snap
from ..roundoff.suspects import DEFAULT_TOLERANCE, Judge, is_exact, numbers, unusual
from ..scalars.literals import exact
from ..scalars.origins import Origins
from ..scalars.rational import Rational, Real, brief, is_rational, plain, shifted

__all__ = ["DEFAULT_TOLERANCE", "noticed", "snapped"]

#: `Snap.rule` if a number became a square root. Otherwise the moves are those of the first rule.
ROOTS_RULE = 2
# An irrational move is recorded as the next multiple of 2 to the minus this.
_MOVE_BITS = 100


def snapped(problem: Problem, tolerance: object = True, *, roots: bool = True) -> Problem:
    """The problem with its round-off removed, and a record of that in `source.snap`.

    A number v moves by at most `tolerance` × max(1, |v|). `True` stands for 1e-12. Without `roots` it moves
    only to a rational number, as a record without a rule says.
    """
    from ..roundoff.neighbours import candidates, moves

    allowed = DEFAULT_TOLERANCE if tolerance is True else exact(tolerance, "the tolerance for snapping")
    if not is_rational(allowed) or not 0 <= allowed < 1:
        raise InputError(
            f"the tolerance for snapping is {brief(allowed)}; it must be rational, at least 0 and below 1"
        )
    ratios = candidates(unusual(problem), allowed)
    found = moves(problem, ratios, len(ratios), allowed, roots)
    problem = problem._with(source=replace(problem.source, snap=_record(problem, found, allowed)))
    if not found:
        return _marked_if_exact(problem)

    def move(value: Real) -> Real:
        return found.get(value.as_integer_ratio(), value) if isinstance(value, Fraction) else value

    def vector(entries: Mapping[Coordinate, Real]) -> dict[Coordinate, Real]:
        return {key: new for key, value in entries.items() if (new := move(value))}

    A, b, c = tuple(map(vector, problem.A)), tuple(map(move, problem.b)), vector(problem.c)
    return _marked_if_exact(problem._with(A=A, b=b, c=c, offset=move(problem.offset)))


def noticed(problem: Problem) -> Problem:
    """The same problem, with a notice in `source.notices` if it has round-off that snapping would remove."""
    if not _looks_rounded(problem):
        return _known_exact(problem)
    from ..roundoff.notice import notice

    if (found := notice(problem)) is None:
        return problem
    return problem._with(source=replace(problem.source, notices=(*problem.source.notices, found)))


def _record(problem: Problem, found: Mapping[tuple[int, int], Real], tolerance: Rational) -> Snap:
    if not found:
        return Snap(tolerance, 0, 0)
    moved = sum(isinstance(v, Fraction) and v.as_integer_ratio() in found for v in numbers(problem))
    largest = max(_rational_bound(abs(Fraction(*old) - new)) for old, new in found.items())
    return Snap(
        tolerance, moved, plain(largest), None if all(map(is_rational, found.values())) else ROOTS_RULE
    )


def _rational_bound(distance: Real) -> Fraction:
    if is_rational(distance):
        return Fraction(distance)
    return Fraction(shifted(distance, _MOVE_BITS) + 1, 2**_MOVE_BITS)


def _marked_if_exact(problem: Problem) -> Problem:
    return problem if _looks_rounded(problem) else _known_exact(problem)


def _looks_rounded(problem: Problem) -> bool:
    if problem.source.origins and is_exact(problem.source):
        return False
    return any(map(Judge.of(problem).error, unusual(problem)))


def _known_exact(problem: Problem) -> Problem:
    """Then neither this problem nor one that is derived from it is searched for round-off again."""
    return problem._with(source=replace(problem.source, origins=Origins()))
