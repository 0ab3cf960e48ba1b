"""The equations that hold at every feasible point, in the user's unknowns.

A feasible point has its cone vector in the span of the last face, which is a linear condition. If one such
point is interior to the face, so are its neighbours under that condition, and there is no further equation.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..cones import Entries, Face, coordinates, dimension, doubled
from ..errors import InputError
from ..lifting.rays import rays_of
from ..linalg.sparse import add_multiple, primitive, scaled, transposed
from ..problem import Problem
from ..scalars.algebraic import common_field
from ..scalars.notation import radicals
from ..scalars.rational import Number, divide, fast, fast_entries, is_rational, plain
from ..scalars.symbolic import to_sympy
from .names import IMAGINARY, Unknown, Unknowns, complex_name
from .numerals import Numerals
from .verified import require_valid

if TYPE_CHECKING:
    from ..certificate import Certificate

#: An affine function: its coefficients by unknown, and its constant term under `ONE`.
Form = dict[Unknown, Number]
ONE = "1"
# Hidden equations are worked out unasked for problems with this many entries, in this many operations.
MOST_ENTRIES, MOST_OPERATIONS = 20_000, 100_000


@dataclass(frozen=True)
class Equation:
    """unknown = Σ others[u] · u + constant."""

    unknown: Unknown
    others: Mapping[Unknown, Number]
    constant: Number

    def text(self, name: Callable[[Unknown], str], numerals: Numerals, limit: int | None = None) -> str:
        """With whole coefficients, where that takes a small factor."""
        factor: Number = 1
        if self.others and all(map(is_rational, self.others.values())):
            whole, _ = primitive({self.unknown: 1, **self.others})
            factor = whole[self.unknown] if whole[self.unknown] < 1000 else 1
        right = [(factor * value, name(other)) for other, value in self.others.items()]
        constant = (factor * self.constant, "")
        right = [constant, *right] if right and right[0][0] < 0 < self.constant else [*right, constant]
        left = numerals.linear([(factor, name(self.unknown))])
        return (
            f"{left} = {numerals.linear(right, limit)}"
            if self.others
            else numerals.equals(left, self.constant)
        )


@dataclass(frozen=True)
class Hull:
    """Equations in reduced echelon form. The `hidden` ones, with those that were stated, imply them all."""

    equations: list[Equation]
    hidden: list[Equation]
    is_empty: bool
    is_point: bool


class _TooLong(Exception):
    """The elimination has used up its operations."""


def hull(certificate: Certificate, operations: float = math.inf) -> Hull:
    problem, unknowns = certificate.problem, Unknowns(certificate.problem)
    echelon = _Echelon(unknowns.labels, operations)
    echelon.extend(_stated(problem))
    stated = {equation.unknown: equation for equation in echelon.equations()}
    echelon.extend(_within_span(problem, certificate.face))
    found = echelon.equations()
    hidden = [
        equation
        for equation in found
        if equation.unknown not in stated or (stated[equation.unknown].others and not equation.others)
    ]
    return Hull(found, hidden, ONE in echelon.rows, len(found) == len(unknowns.labels))


def quick_hull(certificate: Certificate) -> Hull | None:
    """The hull, if some cone was cut and it takes only a moment."""
    problem, face = certificate.problem, certificate.face
    if certificate.status == "infeasible" or face.rank == certificate.full_rank:
        return None
    size = sum(map(len, problem.A)) + len(problem.A)
    count = sum(map(dimension, problem.cones)) if problem.form == "equality" else len(problem.A)
    borders = sum(part.rank * sum(map(len, part.relations.values())) for part in face)
    if size + count > MOST_ENTRIES or count * borders > 10 * MOST_OPERATIONS:
        return None
    try:
        found = hull(certificate, MOST_OPERATIONS)
    except _TooLong:
        return None
    return None if found.is_empty else found


def span_conditions(certificate: Certificate, most: int) -> list[Equation] | None:
    """What it takes to lie in the span of the last face, unsolved; None if it is over `most` equations."""
    found: list[Equation] = []
    for form in _within_span(certificate.problem, certificate.face):
        if unknowns := sorted(unknown for unknown in form if unknown != ONE and form[unknown]):
            first, *others = unknowns
            solved = scaled(form, divide(-1, form[first]))
            equation = Equation(first, {other: solved[other] for other in others}, solved.get(ONE, 0))
            found += [equation] * (equation not in found)
        if len(found) > most:
            return None
    return found


def _stated(problem: Problem) -> Iterator[Form]:
    if problem.form == "equality":
        for row, right in zip(problem.A, problem.b):
            yield fast_entries({**doubled(row), ONE: -right})
    yield from _within_span(problem, problem.whole_face)


def _within_span(problem: Problem, face: Face) -> Iterable[Form]:
    """The functions that vanish exactly where the cone vector lies in the span of a face."""
    cut = {part.block for part in face if len(part.live) < part.cone.size}
    unknowns, normals = [], []
    for unknown, vector in _cone_vector(problem, cut):
        unknowns.append(unknown)
        normals.append(face.normal({key: value for key, value in vector.items() if key[0] in cut}))
    return ({unknowns[k]: value for k, value in column.items()} for column in transposed(normals).values())


def _cone_vector(problem: Problem, blocks: set[int]) -> Iterator[tuple[Unknown, Entries]]:
    """What each unknown adds to the cone vector of the lifted problem, at least in these blocks."""
    if problem.form == "inequality":
        lifted = problem.lifted()
        yield ONE, fast_entries(lifted.c)
        for row, vector in enumerate(lifted.A):
            yield row, scaled(fast_entries(vector), -1)
        return
    for block, cone in enumerate(problem.cones):
        if block in blocks:
            for key in coordinates(cone, block):
                yield key, {key: 1}
    # The unknowns are the user's x, which holds the rays, and their weights.
    for ray in rays_of(problem.cones):
        yield ray.weight, {ray.weight: 1, **scaled(fast_entries(ray.vector), -1)}


class _Echelon:
    """Gauss–Jordan elimination. Auxiliary unknowns go first, so that the other rows are free of them."""

    def __init__(self, own: Iterable[Unknown], operations: float) -> None:
        self.rows: dict[Unknown, Form] = {}
        self._places: dict[Unknown, float] = {unknown: k for k, unknown in enumerate(own)}
        self._places[ONE] = math.inf
        self._users: dict[Unknown, set[Unknown]] = {}
        self._operations = operations

    def extend(self, forms: Iterable[Form]) -> None:
        for form in sorted(forms, key=len):
            for pivot in [unknown for unknown in form if unknown in self.rows]:
                self._eliminate(form, pivot)
            if form:
                self._insert(form)

    def equations(self) -> list[Equation]:
        found = []
        for pivot in sorted(self.rows.keys() & self._places.keys() - {ONE}, key=self._place):
            row = self.rows[pivot]
            others = {other: -row[other] for other in sorted(row.keys() - {pivot, ONE}, key=self._place)}
            found.append(Equation(pivot, others, -row.get(ONE, 0)))
        return found

    def _place(self, unknown: Unknown) -> float:
        return self._places.get(unknown, -1)

    def _insert(self, form: Form) -> None:
        pivot = min(form, key=self._place)
        self.rows[pivot] = scaled(form, divide(1, form[pivot]))
        changed = {user for user in self._users.pop(pivot, ()) if pivot in self.rows[user]}
        for user in changed:
            self._eliminate(self.rows[user], pivot)
        for unknown in form.keys() - {pivot}:
            self._users.setdefault(unknown, set()).update(changed, [pivot])

    def _eliminate(self, form: Form, pivot: Unknown) -> None:
        self._operations -= len(self.rows[pivot])
        if self._operations < 0:
            raise _TooLong
        add_multiple(form, -form[pivot], self.rows[pivot])


def equations(certificate: Certificate, variables: Iterable[Any] = ()) -> list[Any]:
    """SymPy equations that hold at every feasible point. For `minimal` they give the affine hull.

    A symbol among `variables` stands for the unknown of its name. An infeasible problem gives 0 = 1.
    """
    import sympy

    require_valid(certificate)
    symbols = _symbols(Unknowns(certificate.problem), variables)
    found = None if certificate.status == "infeasible" else hull(certificate)
    if found is None or found.is_empty:
        return [sympy.Eq(0, 1, evaluate=False)]
    numbers = [number for row in found.equations for number in (row.constant, *row.others.values())]
    # SymPy cancels between radicals, or between powers of one root, but not between different roots.
    field = common_field(numbers)
    if all(is_rational(number) or radicals(plain(number)) for number in numbers):
        field = None

    def right(equation: Equation) -> Any:
        terms = (to_sympy(fast(value), field) * symbols[other] for other, value in equation.others.items())
        return sympy.Add(*terms, to_sympy(equation.constant, field))

    return [sympy.Eq(symbols[row.unknown], right(row), evaluate=False) for row in found.equations]


def _symbols(unknowns: Unknowns, variables: Iterable[Any]) -> dict[Unknown, Any]:
    import sympy

    given = list(variables) if isinstance(variables, Iterable) else [variables]
    if not all(isinstance(symbol, sympy.Expr) for symbol in given):
        raise InputError("variables must be SymPy symbols, which then stand for the unknowns of their names")
    names = unknowns.names
    by_name, all_names = {str(symbol): symbol for symbol in given}, set(names.values())
    own = unknowns.problem.labels.symbols if unknowns.named and not unknowns.equality else ()

    def symbol(key: Unknown, name: str) -> Any:
        if whole := complex_name(name, all_names):
            part = sympy.im if name.startswith(IMAGINARY) else sympy.re
            return part(by_name.get(whole, sympy.Symbol(whole)))
        return by_name.get(name, own[key] if own else sympy.Symbol(name))

    return {key: symbol(key, name) for key, name in names.items()}
