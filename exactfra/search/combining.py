"""Turn a point that is interior on the last face of a chain into one that is interior on the first.

The chain's vectors are added backwards, each with a weight large enough to cover what it cut away.
"""

from collections.abc import Sequence

from flint import arb, arb_mat, ctx

from ..cones import BlockFace, Cut, Entries, Face, by_block
from ..errors import UndecidedError
from ..linalg.sparse import add_multiple
from ..scalars.rational import Number, ball, divide, magnitude, power_of_two

# Along a deep chain the weights can grow very fast. These bound the bits of one, and of the whole point.
MOST_BITS, MOST_TOTAL_BITS = 500_000, 2**30
# Beyond these orders, doubles are tried before ball arithmetic: for a diagonal vector, and for any.
BALL_ORDER, DENSE_BALL_ORDER = 24, 100


class OvergrownError(UndecidedError):
    """The weights have passed their bound."""


def weight_limit(vectors: Sequence[Entries]) -> int:
    """The most bits of a weight on these vectors."""
    return min(MOST_TOTAL_BITS // sum(map(len, vectors)), MOST_BITS)


def covering_weights(
    faces: Sequence[Face], vectors: Sequence[Entries], point: Entries, most_bits: int = MOST_BITS
) -> list[Number]:
    """Weights α for which point + Σ αₖ vectors[k] is interior to the dual of faces[0].

    vectors[k] lies in the dual of faces[k] and cuts it to faces[k + 1]. The point is interior to the dual
    of the last face.
    """
    total, weights = by_block(dict(point)), []
    smallest = min(map(magnitude, _diagonal(faces[-1].pull(point))), default=0)
    most_bits = min(weight_limit(vectors), most_bits)
    for k in reversed(range(len(vectors))):
        parts, exponents = by_block(vectors[k]), []
        for block, part in parts.items():
            face = faces[k][block]
            if d := face.pull(part):
                # No smaller than this, or the sum would be needlessly ill-conditioned.
                floor = smallest - max(map(magnitude, d.values()))
                cover = _matrix_cover if face.cone.is_matrix else _searched_cover
                exponents.append(cover(face, face.pull(total.get(block, {})), d, floor))
        if max(exponents, default=0) > most_bits:
            raise OvergrownError(
                f"size: the interior point that was found would need numbers of over {most_bits:,} bits"
            )
        weights.append(power_of_two(max(exponents, default=0)))
        for block, part in parts.items():
            add_multiple(total.setdefault(block, {}), weights[-1], part)
    return weights[::-1]


def _diagonal(vector: Entries) -> list[Number]:
    return [value for (_, i, j), value in vector.items() if i == j and value > 0]


def _searched_cover(face: BlockFace, p: Entries, d: Entries, floor: int) -> int:
    """An exponent e from `floor` on for which p + 2^(e−1) d is already in the cone, and p + 2^e d inside."""
    standard = face.standard()

    def covers(exponent: int) -> bool:
        total = dict(p)
        add_multiple(total, power_of_two(exponent), d)
        return standard.cut(total) is not None

    low, high = floor - 2, floor - 1
    while not covers(high):
        low, high = high, high + 2 * (high - low)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if covers(middle) else (middle, high)
    return high + 1


def _matrix_cover(face: BlockFace, p: Entries, d: Entries, floor: int) -> int:
    """By a bound on the spectral radius of D⁻¹Z, where −Z is the Schur complement of p on what d cuts."""
    standard = face.standard()
    diagonal = all(i == j for _, i, j in d)
    if not diagonal and face.rank > DENSE_BALL_ORDER:
        from .interior.covering import tried_cover

        if (estimate := tried_cover(face.live, p, d, floor)) is not None:
            return estimate
    cut = Cut(face.block, [i for _, i, _ in d]) if diagonal else standard.cut(d)
    assert cut is not None  # d is in the dual of the face
    dead = set(cut.rows)
    if diagonal and all((i in dead) == (j in dead) for _, i, j in p):
        sums: dict[int, Number] = dict.fromkeys(dead, 0)
        for (_, i, j), value in p.items():
            if i in dead:
                sums[i] += abs(value)
                sums[j] += abs(value) if i != j else 0
        bound = max(divide(sums[i], value) for (_, i, _), value in d.items())
        return max(floor, magnitude(bound) + 2) if bound else floor
    if diagonal and face.rank > BALL_ORDER:
        from .interior.covering import diagonal_cover

        if (estimate := diagonal_cover(face.live, p, d)) is not None:
            return max(floor, estimate)
    precision, rest = 128, standard.after(cut)
    while True:
        with ctx.workprec(precision):
            exponent = _schur_exponent(rest, list(cut.rows), p, d, floor)
        if exponent is not None:
            return exponent
        precision *= 2


def _schur_exponent(rest: BlockFace, dead: list[int], p: Entries, d: Entries, floor: int) -> int | None:
    """None if the working precision is too low."""
    live = sorted(rest.live)

    def part(matrix: Entries, rows: list[int], columns: list[int]) -> arb_mat:
        get, block = matrix.get, rest.block
        return arb_mat([[ball(get((block, min(i, j), max(i, j)), 0)) for j in columns] for i in rows])

    needed = -part(p, dead, dead)
    try:
        if live:
            kernel = arb_mat([[ball(rest.relations.get(q, {}).get(i, 0)) for i in live] for q in dead])
            cross = part(p, dead, live) - needed * kernel
            needed += cross * part(rest.pull(p), live, live).solve(cross.transpose())
        rows = part(d, dead, dead).solve(needed).tolist()
    except ZeroDivisionError:
        return None
    sums = [sum(map(abs, row), arb(0)) for row in rows]
    least = arb(2) ** (floor - 1)
    bound = max(least, *(total.upper() for total in sums))
    if not bound.is_finite() or any(total.rad() * 4 > bound for total in sums):
        return None
    mantissa, exponent = bound.mid().man_exp()
    return max(floor, int((mantissa - 1).bit_length() + exponent) + 1)
