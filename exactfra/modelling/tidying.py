"""Look for an identity with few squares and small numbers, as a person would write it.

An interior Gram matrix has the most squares that there can be. Simple ones lie on the boundary, and two
searches in floats propose them: a fit of low rank, and a linear program over squares with small integers.
What they propose is kept only if it is exactly right. The work is bounded by counts, not by a clock, so the
result does not depend on the machine's speed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product
from math import gcd
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array

from ..cones import Coordinate, Face, by_block, inner
from ..linalg.elimination import Elimination
from ..linalg.semidefinite import split_semidefinite
from ..linalg.sparse import add_multiple, has_irrational, primitive, transposed
from ..scalars.rational import Number, divide, fast, fast_entries, to_float
from .completing import LARGEST_ORDER, Summand, length
from .expressions import Polynomial
from .identities import Decomposition
from .monomials import Term, coefficient_rows

Floats: TypeAlias = Any

# With longer coefficients, or more of them, there is no simple identity that a second's work would find.
LONGEST_COEFFICIENT_BITS = 40
MOST_EQUATIONS = 500
# The fit: the highest rank, the starts for each rank, the steps from each, and a bound on all its arithmetic.
HIGHEST_RANK, STARTS, STEPS = 6, 4, 60
MOST_OPERATIONS = 2e9
# A fit is rounded to fractions with denominators up to each of these, once its error is below FITTED.
DENOMINATORS = (1, 2, 4, 12, 64)
FITTED = 1e-6
# The linear program: its columns, and how often it is solved from each of some prices.
MOST_LINES = 3000
PRICINGS, REWEIGHTINGS = 3, 3
# A float is taken for 0 below this, on data of size 1.
NEGLIGIBLE = 1e-8


def simple_decompositions(target: Polynomial, terms: Sequence[Term], face: Face) -> Iterator[Decomposition]:
    """Some rational identities target = Σ terms, perhaps none. `face` holds the Gram matrices of all."""
    vectors = [fast_entries(polynomial) for polynomial in (target, *(term.factor for term in terms))]
    if not target or any(map(has_irrational, vectors)):
        return
    if any(length(value) > LONGEST_COEFFICIENT_BITS for vector in vectors for value in vector.values()):
        return
    if sum(len(term.basis) for term in terms if term.squared) > 2 * LARGEST_ORDER:
        return
    equations = _Equations(target, terms, face)
    if len(equations.rows) > MOST_EQUATIONS or max(len(span.T) for span in equations.spans) > LARGEST_ORDER:
        return
    yield from _of_low_rank(equations)
    yield from _of_small_lines(equations)


class _Equations:
    """The comparison of coefficients, exactly and in floats. The floats are for target / `size`."""

    def __init__(self, target: Polynomial, terms: Sequence[Term], face: Face) -> None:
        rows = coefficient_rows(terms)
        monomials = sorted(rows.keys() | target.keys())
        self.terms, self.face = terms, face
        self.rows = [fast_entries(rows.get(monomial, {})) for monomial in monomials]
        self.columns = transposed(self.rows)
        self.right = {k: fast(target[m]) for k, m in enumerate(monomials) if target.get(m)}
        self.size = to_float(max(map(abs, self.right.values())))
        self.floats = np.array([to_float(self.right.get(k, 0)) for k in range(len(monomials))]) / self.size
        self.squared = [block for block, term in enumerate(terms) if term.squared]
        self.free = [key for key in sorted(self.columns) if not terms[key[0]].squared]
        #: An orthonormal basis of the range that each Gram matrix can have.
        self.spans = [_orthonormal(face[block].basis()) for block in self.squared]

    def column(self, block: int, line: dict[int, Number]) -> dict[int, Number]:
        """The coefficients of the square of a line, times the factor of its term."""
        result: dict[int, Number] = {}
        for i, j in product(line, repeat=2):
            add_multiple(result, line[i] * line[j], self.columns.get((block, min(i, j), max(i, j)), {}))
        return result

    def tensor(self, block: int, span: Floats) -> Floats:
        """The matrix of each equation on the span."""
        whole = np.zeros((len(self.rows), len(span), len(span)))
        for (at, i, j), column in self.columns.items():
            for k, value in column.items() if at == block else ():
                whole[k, i, j] = whole[k, j, i] = to_float(value)
        return span.T @ whole @ span

    def completed(self, grams: dict[Coordinate, Number]) -> dict[Coordinate, Number] | None:
        """These Gram matrices with multipliers that make the identity true, if there are any."""
        rest = {k: self.right.get(k, 0) - inner(row, grams) for k, row in enumerate(self.rows)}
        free = set(self.free)
        solution = Elimination([{key: row[key] for key in row.keys() & free} for row in self.rows]).solve(
            rest
        )
        return None if solution is None else grams | solution


def _orthonormal(basis: list[list[Any]]) -> Floats:
    return np.linalg.qr(np.array([[to_float(value) for value in row] for row in basis]))[0]


def _sparse(columns: Sequence[dict[int, Number]], height: int) -> Any:
    values = [to_float(value) for column in columns for value in column.values()]
    starts = np.cumsum([0, *map(len, columns)])
    return csc_array((values, [k for column in columns for k in column], starts), (height, len(columns)))


def _of_low_rank(equations: _Equations) -> Iterator[Decomposition]:
    """Fit X = UUᵀ with ever more columns. A solution of the least rank is often isolated, and simple."""
    tensors = [equations.tensor(block, span) for block, span in zip(equations.squared, equations.spans)]
    right, height = equations.floats, len(equations.rows)
    if equations.free:
        # The multipliers can cancel any error in the span of their columns.
        free = _sparse([equations.columns[key] for key in equations.free], height).toarray()
        away = np.eye(height) - free @ np.linalg.pinv(free)
        tensors, right = [np.tensordot(away, tensor, 1) for tensor in tensors], away @ right
    random, operations = np.random.default_rng(0), 0
    for rank in range(1, min(HIGHEST_RANK, max(len(span.T) for span in equations.spans)) + 1):
        shapes = [(len(span.T), min(rank, len(span.T))) for span in equations.spans]
        operations += STARTS * STEPS * height * sum(rows * columns for rows, columns in shapes) ** 2
        if operations > MOST_OPERATIONS:
            return
        fits = [_fitted(tensors, right, [random.normal(size=s) for s in shapes]) for _ in range(STARTS)]
        points = [_rounded(equations, factors) for factors in fits if factors is not None]
        yield from (Decomposition.of(point, equations.terms) for point in points if point is not None)
        if any(point is not None for point in points):
            return


def _fitted(tensors: list[Floats], right: Floats, factors: list[Floats]) -> list[Floats] | None:
    """The method of Levenberg and Marquardt for Σ ⟨tensor[k], UUᵀ⟩ = right[k]."""
    ends = np.cumsum([factor.size for factor in factors])[:-1]

    def split(x: Floats) -> list[Floats]:
        return [part.reshape(factor.shape) for part, factor in zip(np.split(x, ends), factors)]

    def half_jacobian(x: Floats) -> Floats:
        return np.hstack([(tensor @ U).reshape(len(right), -1) for tensor, U in zip(tensors, split(x))])

    x, damping = np.concatenate([factor.ravel() for factor in factors]), 1.0
    half = half_jacobian(x)
    error = half @ x - right
    for _ in range(STEPS):
        if np.linalg.norm(error) < NEGLIGIBLE * FITTED:
            break
        trial = x - np.linalg.solve(2 * half.T @ half + damping * np.eye(len(x)), half.T @ error)
        trial_half = half_jacobian(trial)
        trial_error = trial_half @ trial - right
        if np.linalg.norm(trial_error) < np.linalg.norm(error):
            x, half, error, damping = trial, trial_half, trial_error, max(damping / 4, NEGLIGIBLE)
        else:
            damping *= 4
    return split(x) if np.linalg.norm(error) < FITTED else None


def _rounded(equations: _Equations, factors: list[Floats]) -> dict[Coordinate, Number] | None:
    """A feasible point near a fit, with simple fractions of the unit of the target's coefficients."""
    _, scale = primitive(equations.right)
    floats: dict[Coordinate, float] = {}
    for block, span, factor in zip(equations.squared, equations.spans, factors):
        gram = span @ factor @ factor.T @ span.T * equations.size * to_float(scale)
        floats |= {(block, i, j): gram[i, j] for i in range(len(gram)) for j in range(i, len(gram))}
    for limit in DENOMINATORS:
        near = {key: fast(Fraction(value).limit_denominator(limit)) for key, value in floats.items()}
        grams = {key: divide(value, scale) for key, value in near.items() if value}
        point = equations.completed(grams)
        if point is not None and all(map(_is_semidefinite, by_block(grams).values())):
            return point
    return None


def _is_semidefinite(gram: dict[Coordinate, Number]) -> bool:
    return split_semidefinite(gram) is not None


class _Line(NamedTuple):
    block: int
    entries: dict[int, Number]


def _of_small_lines(equations: _Equations) -> Iterator[Decomposition]:
    """Weigh the squares of a stock of lines. Raising the price of small weights leaves few of them."""
    lines = [
        _Line(block, entries)
        for block, span in zip(equations.squared, equations.spans)
        for entries in islice(_stock(equations.face[block].basis(), span), MOST_LINES // len(equations.spans))
    ]
    if not lines:
        return
    columns = [equations.column(*line) for line in lines] + [equations.columns[key] for key in equations.free]
    matrix = _sparse(columns, len(equations.rows))
    limits = [(0, None)] * len(lines) + [(None, None)] * len(equations.free)
    costs = np.array([Summand(1, line.entries).cost() for line in lines], float)
    norms = np.array([sum(to_float(value) ** 2 for value in line.entries.values()) for line in lines])
    random, seen = np.random.default_rng(0), set()
    for pricing in range(PRICINGS):
        prices = costs * norms * random.uniform(1, 1 + pricing, len(lines))
        for _ in range(REWEIGHTINGS):
            objective = np.append(prices, np.zeros(len(equations.free)))
            result = linprog(objective, A_eq=matrix, b_eq=equations.floats, bounds=limits, method="highs-ds")
            if not result.success:
                return
            support = tuple(np.flatnonzero(abs(result.x) > NEGLIGIBLE).tolist())
            if support in seen:
                break
            seen.add(support)
            yield from _on_support(equations, lines, {k: columns[k] for k in support})
            shares = result.x[: len(lines)] * norms
            prices = costs * norms / (shares + shares.max(initial=NEGLIGIBLE) / 10)


def _stock(basis: list[list[Any]], span: Floats) -> Iterator[dict[int, Number]]:
    """Lines with small integers that lie in the span, the simplest first."""
    outside = np.eye(len(span)) - span @ span.T
    live = [i for i in range(len(span)) if outside[i, i] < 1 - NEGLIGIBLE]

    def within(values: Sequence[int], count: int) -> Iterator[dict[int, Number]]:
        places = np.array(list(combinations(live, count)), int).reshape(-1, count)
        minors = outside[places[:, :, None], places[:, None, :]]
        for pattern in product(values, repeat=count):
            if pattern[0] > 0 and gcd(*pattern) == 1 and max(map(abs, pattern)) == max(values):
                distances = minors @ pattern @ pattern
                for place in places[distances < NEGLIGIBLE].tolist():
                    yield dict(zip(place, pattern))

    columns = [fast_entries(dict(enumerate(column))) for column in zip(*basis)]
    columns = [primitive(column)[0] for column in columns if not has_irrational(column)]
    yield from columns
    yield from within((1, -1), 1)
    yield from within((1, -1), 2)
    if len(span.T) < len(live):
        for (first, second), sign in product(combinations(columns, 2), (1, -1)):
            line = dict(first)
            add_multiple(line, sign, second)
            yield primitive(line)[0]
    yield from within((1, -1, 2, -2), 2)
    yield from within((1, -1), 3)
    yield from within((1, -1, 2, -2, 3, -3), 2)
    yield from within((1, -1, 2, -2), 3)


def _on_support(
    equations: _Equations, lines: list[_Line], columns: dict[int, dict[int, Number]]
) -> Iterator[Decomposition]:
    """The exact identity on these columns: by its own squares, and by those of its Gram matrices."""
    rows = [
        {k: column[i] for k, column in columns.items() if i in column} for i in range(len(equations.rows))
    ]
    weights = Elimination(rows).solve(equations.right)
    if weights is None or any(weight < 0 for k, weight in weights.items() if k < len(lines)):
        return
    point = {equations.free[k - len(lines)]: weight for k, weight in weights.items() if k >= len(lines)}
    own = Decomposition.of(point, equations.terms)
    for k, weight in sorted(weights.items()):
        if k < len(lines) and weight:
            block, line = lines[k]
            own.squares[block].append(Summand(weight, line))
            square = {(block, i, j): line[i] * line[j] for i in line for j in line if i <= j}
            add_multiple(point, weight, square)
    yield own
    yield Decomposition.of(point, equations.terms)
