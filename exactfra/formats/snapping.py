"""Round-off in the data: notice it, and on request move each such number to the simple one beside it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from ..cones import Coordinate
from ..errors import InputError
from ..problem import Problem, Snap
from ..scalars.literals import exact
from ..scalars.rational import Rational, brief, plain, to_float

DEFAULT_TOLERANCE = Fraction(1, 10**12)
# A decimal is simple only if its last place is this many times the tolerance: some longer one is always near.
_DECIMAL_MARGIN = 1000
# No floating-point format in use errs by as little as this, so such a difference was meant.
_DELIBERATE = Fraction(1, 10**40)
# A notice is only advice, so of very many numbers it looks at a sample, and at those beside an integer.
_SAMPLE = 2_000

Ratio = tuple[int, int]  # a numerator and a denominator, which hash far faster than their Fraction


def snapped(problem: Problem, tolerance: object = True) -> Problem:
    """The problem with its round-off removed, and a record of that in `source.snap`.

    A number v moves by at most `tolerance` × max(1, |v|). `True` stands for 1e-12.
    """
    allowed = DEFAULT_TOLERANCE if tolerance is True else exact(tolerance, "the tolerance for snapping")
    if not 0 <= allowed < 1:
        raise InputError(f"the tolerance for snapping is {brief(allowed)}; it must be at least 0 and below 1")
    candidates = _candidates(problem, allowed)
    moves = _moves(problem, candidates, len(candidates), allowed)
    moved = sum(value.as_integer_ratio() in moves for value in _values(problem)) if moves else 0
    largest = max((abs(Fraction(*old) - new) for old, new in moves.items()), default=0)
    source = replace(problem.source, snap=Snap(allowed, moved, plain(largest)))
    if not moves:
        return problem._with(source=source)

    def move(value: Rational) -> Rational:
        return moves.get(value.as_integer_ratio(), value)

    def vector(entries: Mapping[Coordinate, Rational]) -> dict[Coordinate, Rational]:
        return {key: new for key, value in entries.items() if (new := move(value))}

    A, b, c = tuple(map(vector, problem.A)), tuple(map(move, problem.b)), vector(problem.c)
    return problem._with(A=A, b=b, c=c, offset=move(problem.offset), source=source)


def noticed(problem: Problem) -> Problem:
    """The same problem, with a notice in `source.notices` if some of its numbers look like round-off."""
    candidates = _candidates(problem, DEFAULT_TOLERANCE)
    count = len(candidates)
    if count > _SAMPLE:
        near = 10**9  # cheaper than the test of the tolerance, which follows
        beside_integers = [(p, q) for p, q in candidates if not q < p % q * near < q * (near - 1)]
        candidates = list({*candidates[:: count // _SAMPLE], *beside_integers[:_SAMPLE]})
    moves = _moves(problem, candidates, count, DEFAULT_TOLERANCE)
    if not (moves := {old: new for old, new in moves.items() if abs(Fraction(*old) - new) > _DELIBERATE}):
        return problem
    old = min(moves, key=lambda ratio: (moves[ratio].denominator, abs(moves[ratio]), ratio))
    value, new = Fraction(*old), moves[old]
    gap = f"{to_float(abs(value - new)):.1e}"
    seen = f"differs from {new} by only {gap}" if new else f"is {to_float(value):.1e}, where 0 may be meant"
    notice = (
        f"some numbers look like round-off: {_place(problem, value)} {seen}. The result is about the numbers "
        "as they are stored, and may differ for those that were meant; try --snap (in Python, snap=True)"
    )
    return problem._with(source=replace(problem.source, notices=(*problem.source.notices, notice)))


def _chance(tolerance: Rational) -> float:
    """The share of the moves that may be due to chance. Whoever widens the tolerance accepts more."""
    return min(max(1e-5, 1000 * to_float(tolerance)), 1e-2)


def _values(problem: Problem) -> Iterator[Rational]:
    rows = (row.values() for row in (*problem.A, problem.c))
    return chain(chain.from_iterable(rows), problem.b, [problem.offset])


def _candidates(problem: Problem, tolerance: Rational) -> list[Ratio]:
    """The distinct numbers that could move. One with a small denominator is never close enough to another."""
    fractions = {id(value): value for value in _values(problem) if type(value) is not int}
    least = int(1 / _chance(tolerance))
    ratios = map(Fraction.as_integer_ratio, fractions.values())  # type: ignore[arg-type]
    return [ratio for ratio in dict.fromkeys(ratios) if ratio[1] >= least]


def _moves(
    problem: Problem, candidates: Collection[Ratio], count: int, tolerance: Rational
) -> dict[Ratio, Rational]:
    """Where each number goes. `count` numbers had the chance of a match.

    The matches are accepted by the rule of Benjamini and Hochberg: many vouch for each other, and a lone
    one among many numbers must be very close.
    """
    matches = sorted(
        (*match, ratio) for ratio in candidates if (match := _simple_neighbour(*ratio, tolerance))
    )
    if matches and all(-1 < value < 1 for value in _values(problem)):
        # Data that are small throughout are not all noise.
        zero = tolerance * max(max(_values(problem)), -min(_values(problem)))
        matches = [match for match in matches if abs(Fraction(*match[2]) - match[1]) <= zero]
    accepted = max(
        (k for k, match in enumerate(matches, 1) if match[0] * count <= _chance(tolerance) * k), default=0
    )
    return {ratio: new for _, new, ratio in matches[:accepted]}


def _simple_neighbour(top: int, bottom: int, tolerance: Rational) -> tuple[float, Rational] | None:
    """The chance of a match so simple and so close, and the simplest fraction or decimal within reach."""
    near, far = tolerance.as_integer_ratio()
    reach, found = near * max(bottom, abs(top)), []
    # Fractions with denominators up to q are about 1/q² apart. The nearest ones are the convergents.
    p, q, last_p, last_q, rest, divisor = 1, 0, 0, 1, top, bottom
    while divisor:
        whole, rest, divisor = rest // divisor, divisor, rest % divisor
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        if divisor * far <= reach * q:  # divisor = |top·q − p·bottom|
            found += [(divisor * q, p, q)] if divisor else []
            break
    # Decimals with d places are 10^−d apart. One that the tolerance always reaches is not simple.
    q = 1
    while q * near * _DECIMAL_MARGIN <= far and q < min(bottom, 10**15):
        p = (2 * top * q + bottom) // (2 * bottom)
        if (gap := abs(top * q - p * bottom)) * far <= reach * q:
            found += [(gap, p, q)] if gap else []
            break
        q *= 10
    if not found:
        return None
    gap, p, q = min(found)
    chance = to_float(Fraction(gap, bottom))
    return (chance, plain(Fraction(p, q))) if chance <= _chance(tolerance) else None


def _place(problem: Problem, value: Rational) -> str:
    for row, entries in enumerate((*problem.A, problem.c), 1):
        for (block, i, j), entry in entries.items():
            if entry == value:
                vector = f"row {row} of A" if row <= len(problem.A) else "c"
                position = f"({i + 1},{j + 1})" if problem.cones[block].is_matrix else i + 1
                return f"entry {position} of block {block + 1} in {vector}"
    return f"entry {problem.b.index(value) + 1} of b" if value in problem.b else "the objective's constant"
