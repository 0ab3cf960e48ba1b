"""Conic descriptions of convex and concave functions.

Each method gives an affine function that the new constraints keep above a convex function (below a concave
one), and that can equal it. In a DCP problem that changes neither the feasible points nor the value.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from ...cones import RotatedSecondOrder, SecondOrder
from ...errors import InputError
from ...linalg.semidefinite import split_semidefinite
from ...scalars.algebraic import positive_root
from ...scalars.rational import Number, Rational, Real, fast, fast_entries, is_rational, plain, plain_entries
from ...wording import AUXILIARY
from ..affine import (
    Affine,
    combination,
    conjugate,
    constant,
    difference,
    is_constant,
    is_real,
    number,
    product,
    real_coordinates,
    times,
    times_i,
    total,
)
from ..builder import Builder
from ..completing import complete_squares
from .linear import Forms, adjoint, array, each, quotient
from .refusals import why_not_semidefinite

HALF = Fraction(1, 2)
ONE = constant(1)
# Each square that is completed lengthens the numbers of a dense matrix of floats by some 60 bits.
LONGEST_PIVOT_BITS = 400


@dataclass(frozen=True)
class Epigraphs:
    """Adds what the atom called `atom` needs, on behalf of the constraint or objective called `owner`.

    CVXPY lets a `fixed` atom, one without variables, stand anywhere. So only its exact value will do.
    """

    builder: Builder
    owner: str
    atom: str
    fixed: bool

    @property
    def label(self) -> str:
        return AUXILIARY + self.owner

    def variable(self) -> Affine:
        if self.fixed:
            raise InputError(
                f"{self.atom} of this constant is undefined, or not worked out exactly; "
                "put a number in its place"
            )
        return self.builder.variable(self.label)

    def nonnegative(self, form: Affine) -> None:
        self.builder.nonnegative(self.label, form)

    def semidefinite(self, matrix: Forms) -> None:
        self.builder.semidefinite(self.label, matrix, f"in {self.owner}, the argument of {self.atom}")

    def largest(self, forms: Sequence[Affine]) -> Affine:
        if all(map(is_constant, forms)):
            return constant(max(map(number, forms), default=0))
        bound = self.variable()
        for form in forms:
            self.nonnegative(difference(bound, form))
        return bound

    def least(self, forms: Sequence[Affine]) -> Affine:
        return times(-1, self.largest([times(-1, form) for form in forms]))

    def absolute(self, form: Affine) -> Affine:
        return self.largest([form, times(-1, form)]) if is_real(form) else self.norm([form])

    def largest_absolute(self, forms: Sequence[Affine]) -> Affine:
        if all(map(is_real, forms)):
            return self.largest([*forms, *(times(-1, form) for form in forms)])
        return self.largest([self.absolute(form) for form in forms])

    def sum_largest(self, forms: Sequence[Affine], count: Real) -> Affine:
        """The least count · t + Σ max(xᵢ − t, 0), which is taken at an entry t of that rank."""
        count = min(count, len(forms))
        if all(map(is_constant, forms)):
            level = constant(sorted(map(number, forms), reverse=True)[min(int(count), len(forms) - 1)])
        else:
            level = self.variable()
        return total([times(count, level), *(self.largest([difference(form, level), {}]) for form in forms)])

    def huber(self, form: Affine, threshold: Real) -> Affine:
        """The least u² + 2M|x − u|, which is taken at the u nearest to x with |u| ≤ M."""
        near = (
            constant(max(-threshold, min(number(form), threshold))) if is_constant(form) else self.variable()
        )
        return combination(
            [(1, self.squares([near])), (2 * threshold, self.absolute(difference(form, near)))]
        )

    def norm(self, forms: Sequence[Affine]) -> Affine:
        if all(map(is_constant, forms)):
            return self.power(self.squares(forms), HALF)
        bound = self.variable()
        self.builder.within(self.label, SecondOrder, [bound, *real_coordinates(forms)])
        return bound

    def p_norm(self, forms: Sequence[Affine], exponent: Rational) -> Affine:
        """(Σ xᵢᵖ)^(1/p) is t when the shares xᵢᵖ / tᵖ⁻¹ add up to t. Below p = 1 it is concave, for x ≥ 0."""
        top, bottom = exponent.numerator, exponent.denominator
        shares = [self.variable() for _ in forms]
        bound = total(shares)
        for form, share in zip(forms, shares):
            if exponent > 1:
                self.below_mean(self.absolute(form), [share, bound], [bottom, top - bottom])
            elif exponent > 0:
                self.below_mean(share, [form, bound], [top, bottom - top])
            else:
                self.below_mean(bound, [form, share], [-top, bottom])
        return bound

    def squares(self, forms: Sequence[Affine], divisor: Affine = ONE) -> Affine:
        """The sum of the squared moduli over the divisor."""
        forms = real_coordinates(forms)
        if all(map(is_constant, [*forms, divisor])) and number(divisor) > 0:
            return quotient(total(product(form, form) for form in forms), divisor)
        bound = self.variable()
        self.builder.within(self.label, RotatedSecondOrder, [bound, times(HALF, divisor), *forms])
        return bound

    def quadratic(self, forms: Sequence[Affine], matrix: Sequence[Sequence[Real]]) -> Affine:
        """xᵀPx for real x and P ⪰ 0, without a square root.

        Completing squares makes it Σ dₖ(lₖᵀx)². Where that takes long numbers, it is (Px)ᵀP⁻¹(Px) on a
        largest definite part of P, which has only the given ones.
        """
        rows = [{j: value for j, value in enumerate(row) if value} for row in matrix]
        upper = fast_entries(
            {(i, j): value for i, row in enumerate(rows) for j, value in row.items() if i <= j}
        )
        splitting = split_semidefinite({(0, i, j): value for (i, j), value in upper.items()})
        if splitting is None:
            raise InputError(why_not_semidefinite(matrix))

        def applied(row: Mapping[int, Real]) -> Affine:
            return combination((value, forms[j]) for j, value in row.items())

        squares = []
        for weight, line in complete_squares(upper):
            if _is_long(weight) and not self.fixed:
                kept = sorted(splitting.rows)
                definite = array((constant(matrix[i][j]) for i in kept for j in kept), [len(kept)] * 2)
                return self.matrix_fraction(array((applied(rows[i]) for i in kept), [len(kept)]), definite)
            squares.append((plain(weight), applied(plain_entries(line))))
        return combination((weight, self.squares([form])) for weight, form in squares)

    def power(self, form: Affine, exponent: Rational, everywhere: bool = False) -> Affine:
        """The base is kept nonnegative, unless the exponent is even and the power is taken `everywhere`."""
        top, bottom = exponent.numerator, exponent.denominator
        if exponent in (0, 1):
            return form if exponent else ONE
        if is_constant(form):
            base = fast(number(form))
            if base > 0:
                return _whole_power(positive_root(base, bottom), top)
            if top > 0 and (base == 0 or (bottom == 1 and (everywhere or self.fixed))):
                return constant(plain(base**top))
        bound = self.variable()
        if exponent < 0:
            self.below_mean(ONE, [bound, form], [bottom, -top])
        elif exponent < 1:
            self.below_mean(bound, [form, ONE], [top, bottom - top])
        elif top.bit_count() == 1:
            self.below_mean(form, [bound, ONE], [bottom, top - bottom])
            if not everywhere:
                self.nonnegative(form)
        else:
            # Here the weights are padded, which keeps what is below the mean nonnegative.
            self.below_mean(self.absolute(form) if everywhere else form, [bound, ONE], [bottom, top - bottom])
        return bound

    def geometric_mean(self, forms: Sequence[Affine], weights: Sequence[int]) -> Affine:
        """CVXPY takes the mean of one entry for affine, so that entry is not kept nonnegative."""
        if len(forms) == 1:
            return forms[0]
        if all(is_constant(form) and number(form) >= 0 for form in forms):
            roots = (self.power(form, Fraction(weight, sum(weights))) for form, weight in zip(forms, weights))
            return reduce(product, roots)
        bound = self.variable()
        self.below_mean(bound, forms, weights)
        return bound

    def below_mean(self, bound: Affine, forms: Sequence[Affine], weights: Sequence[int]) -> None:
        """Keep |bound| below the weighted geometric mean of two or more nonnegative functions.

        The bound pads the weights to a power of 2, and must be nonnegative if it does. Equal halves of the
        resulting tree of square roots are shared.
        """
        nodes = [*forms, bound]
        counts = Counter(dict(enumerate(weights)))
        counts[len(forms)] = (1 << (sum(weights) - 1).bit_length()) - sum(weights)
        while counts.total() > 2:
            odd = [node for node, count in counts.items() if count % 2]
            counts = Counter({node: count // 2 for node, count in counts.items()})
            for first, second in zip(odd[::2], odd[1::2]):
                counts[len(nodes)] = 1
                nodes.append(self.variable())
                self._below_root(nodes[-1], nodes[first], nodes[second])
        self._below_root(bound, *(nodes[node] for node in counts.elements()))

    def _below_root(self, bound: Affine, first: Affine, second: Affine) -> None:
        self.builder.within(self.label, RotatedSecondOrder, [first, times(HALF, second), bound])

    def largest_eigenvalue(self, matrix: Forms) -> Affine:
        bound, order = self.variable(), len(matrix)
        shifted = (difference(bound if i == j else {}, form) for (i, j), form in np.ndenumerate(matrix))
        self.semidefinite(array(shifted, (order, order)))
        return bound

    def largest_eigenvalues(self, matrix: Forms, count: Real) -> Affine:
        """The sum of so many: the least count · λ_max(X − Z) + trace Z over Z ⪰ 0."""
        excess = self._square(len(matrix), like=matrix)
        self.semidefinite(excess)
        level = self.largest_eigenvalue(each(difference, matrix, excess))
        return total([times(min(count, len(matrix)), level), *excess.diagonal()])

    def inverse_trace(self, matrix: Forms) -> Affine:
        identity = array((constant(int(i == j)) for i, j in np.ndindex(matrix.shape)), matrix.shape)
        return self.matrix_fraction(identity, matrix)

    def largest_singular_value(self, matrix: Forms) -> Affine:
        height, width = matrix.shape
        return self.largest_eigenvalue(np.block([[_zeros(height), matrix], [adjoint(matrix), _zeros(width)]]))

    def nuclear_norm(self, matrix: Forms) -> Affine:
        first, second = (self._square(order, like=matrix) for order in matrix.shape)
        self.semidefinite(np.block([[first, matrix], [adjoint(matrix), second]]))
        return times(HALF, total([*first.diagonal(), *second.diagonal()]))

    def matrix_fraction(self, columns: Forms, matrix: Forms) -> Affine:
        """The trace of X*P⁻¹X, by the Schur complement."""
        columns = columns.reshape(len(matrix), -1)
        corner = self._square(columns.shape[1], like=np.hstack([matrix, columns]))
        self.semidefinite(np.block([[matrix, columns], [adjoint(columns), corner]]))
        return total(corner.diagonal())

    def _square(self, order: int, like: Forms) -> Forms:
        """A matrix of new variables: symmetric if `like` is real, and else Hermitian."""
        matrix, real = _zeros(order), all(map(is_real, like.flat))
        for i, j in zip(*np.triu_indices(order)):
            entry = self.variable() if real or i == j else self.variable() | times_i(self.variable())
            matrix[i, j], matrix[j, i] = entry, conjugate(entry)
        return matrix


def _is_long(pivot: Number) -> bool:
    return is_rational(pivot) and max(pivot.numerator, pivot.denominator).bit_length() > LONGEST_PIVOT_BITS


def _whole_power(base: Number, exponent: int) -> Affine:
    power = constant(plain(base ** abs(exponent)))
    return power if exponent > 0 else quotient(ONE, power)


def _zeros(order: int) -> Forms:
    return array(({} for _ in range(order * order)), (order, order))
