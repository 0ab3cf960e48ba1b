"""Dense linear algebra over a number field, for which FLINT has no matrices."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from flint import fmpq_mat, fmpq_poly, fmpz, nmod_mat, nmod_poly

from ..scalars.algebraic import common_field
from ..scalars.field import Field
from ..scalars.rational import Number, divide, is_rational, magnitude, simplest

Table = Sequence[Sequence[Number]]

# A rational pivot is preferred unless another entry is this many bits larger.
RATIONAL_PIVOT_BITS = 4


def solved(square: Table, right: Table) -> list[list[Number]]:
    """The X with square · X = right, for a nonsingular square."""
    field = common_field(chain(*square, *right))
    if field is None:
        return [list(map(simplest, line)) for line in fmpq_mat(square).solve(fmpq_mat(right)).tolist()]
    degree = field.degree
    if all(map(is_rational, chain(*square))):  # each power of θ is a right side of its own
        wide = [[c for value in line for c in _coefficients(field, field.written(value))] for line in right]
        lines = fmpq_mat(square).solve(fmpq_mat(wide)).tolist()
        return [[field.element(line[k : k + degree]) for k in range(0, len(line), degree)] for line in lines]
    return _unstacked(field, _acting(field, square).solve(_stacked(field, right)))


def product(left: Table, right: Table) -> list[list[Number]]:
    field = common_field(chain(*left, *right))
    if field is None:
        return [list(map(simplest, line)) for line in (fmpq_mat(left) * fmpq_mat(right)).tolist()]
    return _unstacked(field, _acting(field, left) * _stacked(field, right))


def _coefficients(field: Field, member: fmpq_poly) -> list[Any]:
    values = member.coeffs()
    return values + [0] * (field.degree - len(values))


def _stacked(field: Field, table: Table) -> fmpq_mat:
    """With each entry as the column of its coefficients."""
    columns = ([_coefficients(field, field.written(value)) for value in line] for line in table)
    return fmpq_mat([list(row) for line in columns for row in zip(*line)])


def _unstacked(field: Field, matrix: fmpq_mat) -> list[list[Number]]:
    rows, degree = matrix.tolist(), field.degree
    return [list(map(field.element, zip(*rows[k : k + degree]))) for k in range(0, len(rows), degree)]


def _acting(field: Field, table: Table) -> fmpq_mat:
    """With each entry as the matrix that multiplies a column of coefficients by it."""
    theta = fmpq_poly([0, 1])
    rows: list[list[Any]] = []
    for line in table:
        columns = []
        for value in line:
            member = field.written(value)
            for _ in range(field.degree):
                columns.append(_coefficients(field, member))
                member = member * theta % field.modulus
        rows += map(list, zip(*columns))
    return fmpq_mat(rows)


def modular_images(field: Field, table: Table) -> Iterator[nmod_mat]:
    """A table whose coefficients are whole, modulo one prime after another. No image has a greater rank."""
    members = [[field.written(value).numer() for value in line] for line in table]
    for prime in primes():
        for root, _ in nmod_poly(list(field.polynomial), prime).roots()[:1]:
            yield nmod_mat([[member(int(root)) % prime for member in line] for line in members], prime)


def primes() -> Iterator[int]:
    candidate = 2**59 - 55
    while True:
        yield candidate
        candidate -= 2
        while not fmpz(candidate).is_prime():
            candidate -= 2


def reduced_rows(table: Table) -> Mapping[int, Mapping[int, Number]]:
    """A basis of the row space, by pivot column: each row is 1 there, and 0 at the other pivots."""
    waiting = [{j: value for j, value in enumerate(line) if value} for line in table]
    basis: dict[int, dict[int, Number]] = {}
    while waiting := [line for line in waiting if line]:
        line = waiting.pop(0)
        pivot = max(line, key=lambda j: magnitude(line[j]) + RATIONAL_PIVOT_BITS * is_rational(line[j]))
        inverse = divide(1, line.pop(pivot))
        line = {j: value * inverse for j, value in line.items()}
        for other in chain(waiting, basis.values()):
            if factor := other.pop(pivot, 0):
                for j, value in line.items():
                    if total := other.pop(j, 0) - factor * value:
                        other[j] = total
        basis[pivot] = line
    return {pivot: {pivot: 1} | line for pivot, line in basis.items()}
