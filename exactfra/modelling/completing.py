"""A semidefinite quadratic form as a weighted sum of squares."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq_mat, fmpz_mat

from ..linalg.sparse import add_multiple, combine, dot, has_irrational, primitive, scaled
from ..scalars.rational import Number, divide, fast, is_rational

Upper: TypeAlias = Mapping[tuple[int, int], Number]

# Beyond this order, or with longer numbers, no choice of squares reads well, and choosing takes time.
LARGEST_ORDER = 40
LARGEST_IRRATIONAL_ORDER = 10
LONGEST_NUMBER_BITS = 64
# What a reader pays for a square, for a term and for an irrational number, in bits of a number.
SQUARE_COST, TERM_COST, IRRATIONAL_COST = 6, 2, 1000


class Summand(NamedTuple):
    """weight · (Σ line[i] uᵢ)², for the basis u of the form."""

    weight: Number
    line: dict[int, Number]

    def cost(self) -> int:
        return SQUARE_COST + length(self.weight) + sum(TERM_COST + length(a) for a in self.line.values())

    def whole(self) -> "Summand":
        """The same square, with coprime integers as the rational entries of its line."""
        _, factor = primitive({i: value for i, value in self.line.items() if is_rational(value)})
        return Summand(divide(self.weight, factor * factor), scaled(self.line, factor))

    def simplest(self) -> "Summand":
        """As `whole`. An irrational line is first divided by the entry that leaves it simplest."""
        if not has_irrational(self.line):
            return self.whole()
        forms = (
            Summand(self.weight * unit * unit, scaled(self.line, divide(1, unit))).whole()
            for unit in self.line.values()
        )
        return min(forms, key=Summand.cost)


def length(number: Number) -> int:
    """About how many bits it takes to write a number."""
    return _bits(number) + (0 if is_rational(number) else IRRATIONAL_COST)


def _bits(number: Number) -> int:
    if not is_rational(number):
        return sum(_bits(fast(part)) for part in number.coefficients())
    return int((abs(number.numerator) * number.denominator).bit_length())


def complete_squares(upper: Upper) -> Iterator[Summand]:
    """The terms of X = Σ d·llᵀ, from the upper triangle of X ⪰ 0. Each l begins with 1."""
    rows: dict[int, dict[int, Number]] = {}
    for (i, j), value in upper.items():
        rows.setdefault(i, {})[j] = value
    for k in sorted(rows):
        if row := rows[k]:  # a zero pivot has a zero row
            line = scaled(row, divide(1, row[k]))
            yield Summand(row[k], line)
            for i in row.keys() - {k}:
                add_multiple(rows[i], -line[i], {j: value for j, value in row.items() if j >= i})


def simple_squares(upper: Upper) -> list[Summand]:
    """As many squares as the rank of X ⪰ 0, with small integers in their lines if we can find such."""
    choices = [[square.whole() for square in complete_squares(upper)]]
    order = len({i for i, _ in upper})
    if has_irrational(upper):
        choices.append(_from_the_top(upper))
        if order <= LARGEST_IRRATIONAL_ORDER and _are_short(upper):
            choices.append(list(_peeled(upper, reduce=False)))
    elif order <= LARGEST_ORDER and _are_short(upper):
        choices += [list(_peeled(upper, reduce)) for reduce in (False, True)]
    return min(choices, key=cost)


def _from_the_top(upper: Upper) -> list[Summand]:
    """Complete the squares from the highest monomial down. An irrational bound then comes in last."""
    squares = complete_squares({(-j, -i): value for (i, j), value in upper.items()})
    return [Summand(weight, {-i: value for i, value in line.items()}).whole() for weight, line in squares]


def _are_short(upper: Upper) -> bool:
    return all(_bits(value) <= LONGEST_NUMBER_BITS for value in upper.values())


def cost(squares: Sequence[Summand]) -> int:
    return sum(square.cost() for square in squares)


def _peeled(upper: Upper, reduce: bool) -> Iterator[Summand]:
    """Taking (Xv)(Xv)ᵀ / vᵀXv from X leaves it semidefinite, of one rank less. Take the simplest each time.

    Unit vectors v complete squares. If X = QᵀQ for a few integer rows Q, the v that are short in the form X
    give those rows back.
    """
    rows: list[dict[int, Number]] = [{} for _ in range(max((j + 1 for _, j in upper), default=0))]
    for (i, j), value in upper.items():
        rows[i][j] = rows[j][i] = value
    while any(rows):
        vectors = _short_vectors(rows) if reduce else [{i: 1} for i, row in enumerate(rows) if row]
        images = [(vector, combine(vector, rows)) for vector in vectors]
        squares = [
            Summand(divide(1, dot(vector, image)), image).simplest() for vector, image in images if image
        ]
        square = min(squares, key=_preference)
        yield square
        for i, value in square.line.items():
            add_multiple(rows[i], -square.weight * value, square.line)


def _preference(square: Summand) -> tuple[float, int]:
    """A whole weight tends to leave whole numbers behind."""
    return int(square.weight.denominator) if is_rational(square.weight) else math.inf, square.cost()


def _short_vectors(rows: Sequence[Mapping[int, Number]]) -> list[dict[int, Number]]:
    """A basis of the integer vectors that is reduced in the semidefinite form with these rows."""
    live = [i for i, row in enumerate(rows) if row]
    form, _ = fmpq_mat([[rows[i].get(j, 0) for j in live] for i in live]).numer_denom()
    # LLL needs a definite form. Beside so large a multiple, the identity only breaks ties.
    identity = fmpz_mat([[int(i == j) for j in live] for i in live])
    _, basis = (form * 2**20 + identity).lll(transform=True, rep="gram", gram="exact")
    return [{i: int(value) for i, value in zip(live, vector) if value} for vector in basis.tolist()]
