"""Double the digits of the path's limit at each step, by Newton's method on x ∘ s = 0.

The solutions with x in the kernel and s in the span are not isolated. But near a strictly complementary
pair they form a linear space, to which the damped method of Levenberg and Marquardt converges
quadratically. Elsewhere it is slow, and gives up.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from ...cones import BlockFace, Coordinate, Entries, Face
from ...scalars.rational import Number, ball, magnitude

GUARD_BITS = 96
# A step that multiplies the correct bits by less than this is not converging quadratically.
LEAST_GAIN = 1.4
# A start with fewer correct bits than this is not near a limit.
LEAST_BITS = 16


class _Term(NamedTuple):
    """x[left] · s[right] is a term of the entry `entry` of x ∘ s."""

    entry: Coordinate
    left: Coordinate
    right: Coordinate


class Limit(NamedTuple):
    """The kernel's side of the limit, times 2^bits. Its entries are right to within a few units."""

    x: Entries
    bits: int


def polished(
    cone: Face, rows: Sequence[Entries], x: Entries, y: Sequence[Number], bits: int, most_bits: int
) -> Iterator[Limit]:
    """From x, and from weights y on independent rows, whose product is 0 to about so many bits."""
    newton = _Newton(cone, rows)
    with ctx.workprec(2 * bits + GUARD_BITS):
        unknowns = newton.start(x, y)
        reached = _zero_bits(newton.residual(unknowns))
    while reached >= LEAST_BITS:
        wanted = min(2 * reached, most_bits)
        unknowns = newton.step(unknowns, min(reached, wanted), wanted)
        with ctx.workprec(wanted + GUARD_BITS):
            improved = min(_zero_bits(newton.residual(unknowns)), wanted)
        last = wanted == most_bits
        if improved < LEAST_GAIN * reached and not (last and improved > reached):
            return
        yield newton.limit(unknowns, improved)
        if last:
            return
        reached = improved


class _Newton:
    """The unknowns are x and then y, as one column. The equations are x ∘ Aᵀy = 0 and then Ax = 0."""

    def __init__(self, cone: Face, rows: Sequence[Entries]) -> None:
        self._keys = list(cone.coordinates())
        self._rows = rows
        self._exponents = [-max(map(magnitude, row.values())) for row in rows]
        place = {key: k for k, key in enumerate(self._keys)}
        self._terms = [tuple(place[key] for key in term) for block in cone for term in _terms(block)]

    def start(self, x: Entries, y: Sequence[Number]) -> arb_mat:
        """With each side scaled to a largest entry of 1."""
        weights = [ball(value) / arb(2) ** exponent for value, exponent in zip(y, self._exponents)]
        s = (arb_mat([weights]) * self._matrix()).entries()
        point = [ball(x.get(key, 0)) for key in self._keys]
        x_size, s_size = (max(abs(value).mid() for value in side) for side in (point, s))
        return arb_mat([[v / x_size] for v in point] + [[v / s_size] for v in weights]).mid()

    def limit(self, unknowns: arb_mat, bits: int) -> Limit:
        with ctx.workprec(bits + GUARD_BITS):
            whole = ((value * 2**bits).mid().floor().unique_fmpz() for value in unknowns.entries())
            return Limit({key: int(value) for key, value in zip(self._keys, whole)}, bits)

    def residual(self, unknowns: arb_mat) -> arb_mat:
        matrix = self._matrix()
        x, s = self._sides(unknowns, matrix)
        product = [arb(0)] * len(x)
        for entry, left, right in self._terms:
            product[entry] += x[left] * s[right]
        doubled = arb_mat([[value * (1 + (i != j))] for value, (_, i, j) in zip(x, self._keys)])
        return arb_mat([[value] for value in product + (matrix * doubled).entries()]).mid()

    def step(self, unknowns: arb_mat, bits: int, wanted: int) -> arb_mat:
        """The damping is the size of the residual. The correction needs only the bits that it adds."""
        with ctx.workprec(wanted + GUARD_BITS):
            residual = self.residual(unknowns)
        with ctx.workprec(bits + 2 * GUARD_BITS):
            jacobian = self._jacobian((unknowns * arb(1)).mid())
            normal = (jacobian.transpose() * jacobian).mid()
            for k in range(normal.nrows()):
                normal[k, k] += arb(2) ** -bits
            change = normal.solve((jacobian.transpose() * residual).mid(), algorithm="approx")
        with ctx.workprec(wanted + GUARD_BITS):
            return (unknowns - change).mid()

    def _jacobian(self, unknowns: arb_mat) -> arb_mat:
        matrix, count = self._matrix(), len(self._keys)
        x, s = self._sides(unknowns, matrix)
        by_x, by_s = arb_mat(count, count), arb_mat(count, count)
        for entry, left, right in self._terms:
            by_x[entry, left] += s[right]
            by_s[entry, right] += x[left]
        by_y = by_s * matrix.transpose()
        lines = [first + second for first, second in zip(by_x.tolist(), by_y.tolist())]
        for row in matrix.tolist():
            lines.append(
                [v * (1 + (i != j)) for v, (_, i, j) in zip(row, self._keys)] + [0] * len(self._rows)
            )
        return arb_mat(lines).mid()

    def _sides(self, unknowns: arb_mat, matrix: arb_mat) -> tuple[list[arb], list[arb]]:
        values, count = unknowns.entries(), len(self._keys)
        return values[:count], (arb_mat([values[count:]]) * matrix).mid().entries()

    def _matrix(self) -> arb_mat:
        """The rows at the working precision, each scaled to a largest entry near 1."""
        units = (arb(2) ** exponent for exponent in self._exponents)
        return arb_mat(
            [[ball(row.get(key, 0)) * unit for key in self._keys] for row, unit in zip(self._rows, units)]
        ).mid()


def _terms(block: BlockFace) -> Iterator[_Term]:
    """Of the Jordan product, up to a factor for each entry."""

    def at(i: int, j: int) -> Coordinate:
        return block.block, min(i, j), max(i, j)

    for entry in block.coordinates():
        _, i, j = entry
        if block.cone.is_matrix:
            pairs = [(at(i, k), at(k, j)) for k in block.live]
        elif block.matrix_like:
            pairs = [(entry, entry)]
        else:
            pairs = [(at(0, 0), entry)] if i else [(key, key) for key in block.coordinates()]
        for left, right in pairs:
            yield from (_Term(entry, left, right), _Term(entry, right, left))


def _zero_bits(vector: arb_mat) -> int:
    """To how many binary places it is 0."""
    sizes = [value.man_exp() for value in vector.entries() if value != 0]
    return min((-int(mantissa.bit_length() + exponent) for mantissa, exponent in sizes), default=ctx.prec)
