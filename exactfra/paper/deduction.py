"""The entries of an unknown w as linear forms, from which each argument of the paper removes an unknown."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..certificate import Chain
from ..cones import BlockFace, Cone, Coordinate, Cut, Entries, Face, all_coordinates, doubled
from ..linalg.sparse import add_multiple, components, scaled, transposed
from ..reduction.hankel import LEAST_ORDER, LEMMA
from ..scalars.algebraic import common_field
from ..scalars.rational import Number, divide, fast_entries
from ..scalars.symbolic import to_sympy
from .kernel import require_modest

if TYPE_CHECKING:
    from sympy import Expr, ImmutableMatrix, Symbol

#: Coefficients by the number of the unknown.
LinearForm: TypeAlias = dict[int, Number]
# A label is part of a symbol's name only if it is short and means the same in LaTeX.
PLAIN_LABEL = re.compile(r"[A-Za-z0-9·⁰¹²³⁴⁵⁶⁷⁸⁹]{1,16}")
# Longer lists are summarised when shown.
SHOWN_LINES = 12


class _Entry(NamedTuple):
    """A coordinate of w itself, or of what w is on the face."""

    on_face: bool
    key: Coordinate


#: What a linear form stands for: an entry, or the left side of an equation, by its number.
_Quantity: TypeAlias = _Entry | int


class Deduction:
    """On the face, w must lie in `room`: a face of F° that shrinks as the `reasons` go on."""

    def __init__(self, chain: Chain, face: Face) -> None:
        require_modest(chain)
        self.room = face.standard()
        self.reasons: list[str] = []
        self._cones = chain.lifted.cones
        self._keys: Sequence[int | Coordinate]
        vectors: Sequence[Entries]
        if chain.equality:
            self._keys, self._symbols = range(len(chain.b)), _row_symbols(chain)
            vectors, equations = chain.rows, [fast_entries(dict(enumerate(chain.b)))]
        else:
            self._keys = keys = all_coordinates(self._cones)
            self._symbols = [_entry_symbol(self._cones, key) for key in keys]
            numbers = {key: k for k, key in enumerate(keys)}
            vectors = [{key: 1} for key in keys]
            equations = [
                {numbers[key]: v for key, v in doubled(row).items()} for row in (*chain.rows, chain.c)
            ]
        self._forms: dict[_Quantity, LinearForm] = {}
        for on_face, images in ((False, vectors), (True, map(face.pull, vectors))):
            self._forms.update((_Entry(on_face, key), form) for key, form in transposed(images).items())
        self._forms.update(enumerate(equations))
        self._field = common_field(value for form in self._forms.values() for value in form.values())
        self._users: dict[int, set[_Quantity]] = defaultdict(set)
        for quantity, form in self._forms.items():
            for unknown in form:
                self._users[unknown].add(quantity)
        self._set_to_zero(range(len(equations)))

    def conclude(self) -> None:
        """Apply the arguments until none has anything to add."""
        for block in self.room:
            if block.rank == 0:
                self._force(block.coordinates(), f"Block {block.block + 1} is free")
        while (
            any(map(self._hankel, self.room)) or any(map(self._zero_diagonal, self.room)) or self._opposite()
        ):
            pass

    def unknowns(self) -> dict[int | Coordinate, Symbol]:
        """Those that are left, by their row of A or their position in w."""
        left = sorted({unknown for form in self._forms.values() for unknown in form})
        return {self._keys[k]: self._symbols[k] for k in left}

    def blocks(self) -> tuple[ImmutableMatrix, ...]:
        return tuple(self._matrix(k, range(cone.size), on_face=False) for k, cone in enumerate(self._cones))

    def on_face(self, block: int, indices: Sequence[int]) -> ImmutableMatrix:
        return self._matrix(block, indices, on_face=True)

    def independent_groups(self, block: BlockFace) -> list[list[int]]:
        """The live indices of a block of `room`, split so that each group's membership is a matter apart."""
        if block.rank == 0:
            return []
        if block.cone.is_second_order:
            return [sorted(block.live)]
        return components(block.live, (key[1:] for key in block.coordinates() if self._form(key)))

    def _hankel(self, block: BlockFace) -> bool:
        live, k, cone = sorted(block.live), block.block, block.cone
        if not cone.is_matrix or cone.is_complex or len(live) < LEAST_ORDER:
            return False

        def form(a: int, b: int) -> LinearForm:
            return self._form((k, live[a], live[b]))

        pairs = ((a, b) for a in range(1, len(live)) for b in range(a, len(live) - 1))
        if form(0, 0) or any(form(a, b) != form(a - 1, b + 1) for a, b in pairs):
            return False
        why = f"{LEMMA}: on the face, block {k + 1} is a semidefinite Hankel matrix that starts with 0"
        self._shrink(block, Cut(k, live[:-1]), why)
        return True

    def _zero_diagonal(self, block: BlockFace) -> bool:
        for key in block.identity():
            if not self._form(key) and (cut := block.cut({key: 1})):
                i = key[1] + 1
                entry = f"the diagonal entry ({i},{i})" if block.cone.is_matrix else f"the leading entry {i}"
                self._shrink(block, cut, f"On the face, {entry} of block {block.block + 1} is 0")
                return True
        return False

    def _opposite(self) -> bool:
        """Two entries that may not be negative, and are negative multiples of each other."""
        seen: dict[frozenset[tuple[int, Number]], LinearForm] = {}
        for key in self.room.identity():
            form = self._form(key)
            direction = scaled(form, divide(1, abs(form[min(form)])))
            if other := seen.get(frozenset(scaled(direction, -1).items())):
                first, second = self._expression(other), self._expression(form)
                self._force([key], f"Both {first} and {second} must be at least 0")
                return True
            seen[frozenset(direction.items())] = form
        return False

    def _shrink(self, block: BlockFace, cut: Cut, why: str) -> None:
        self.room = self.room.after([cut])
        live = self.room[block.block].live
        self._force((key for key in block.coordinates() if not live.issuperset(key[1:])), why)

    def _force(self, keys: Iterable[Coordinate], why: str) -> None:
        if solved := self._set_to_zero(_Entry(True, key) for key in keys):
            equations = [f"{self._symbols[k]} = {self._expression(value)}" for k, value in solved.items()]
            self.reasons.append(f"{why}, so {', '.join(shortened(equations))}.")

    def _set_to_zero(self, quantities: Iterable[_Quantity]) -> dict[int, LinearForm]:
        """The unknowns that this removes, each with its value in terms of the others."""
        solved = {}
        for quantity in quantities:
            equation = dict(self._forms.get(quantity, {}))
            if not equation:
                continue
            pivot = max(equation, key=lambda k: (abs(equation[k]) == 1, k))
            equation = scaled(equation, divide(-1, equation[pivot]))
            for user in self._users.pop(pivot):
                form = self._forms[user]
                if pivot in form:
                    add_multiple(form, form[pivot], equation)
                    for unknown in form.keys() & equation.keys():
                        self._users[unknown].add(user)
            solved[pivot] = {k: value for k, value in equation.items() if k != pivot}
        return solved

    def _form(self, key: Coordinate, on_face: bool = True) -> LinearForm:
        return self._forms.get(_Entry(on_face, key), {})

    def _expression(self, form: LinearForm) -> Expr:
        from sympy import Add

        return Add(*(to_sympy(value, self._field) * self._symbols[k] for k, value in form.items()))

    def _matrix(self, block: int, indices: Sequence[int], on_face: bool) -> ImmutableMatrix:
        from sympy import I, ImmutableMatrix

        def entry(i: int, j: int) -> Expr:
            low, high = sorted((i, j))
            real = self._expression(self._form((block, low, high), on_face))
            if i == j or not self._cones[block].is_complex:
                return real
            imaginary = I * self._expression(self._form((block, high, low), on_face))
            return real + imaginary if i < j else real - imaginary

        if self._cones[block].is_matrix:
            return ImmutableMatrix([[entry(i, j) for j in indices] for i in indices])
        return ImmutableMatrix([entry(i, i) for i in indices])


def shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= SHOWN_LINES:
        return list(lines)
    return [*lines[:SHOWN_LINES], f"and {len(lines) - SHOWN_LINES} more"]


def _row_symbols(chain: Chain) -> list[Symbol]:
    labels, count = chain.problem.labels.rows, len(chain.b)
    if len(set(labels)) < count or not all(map(PLAIN_LABEL.fullmatch, labels)):
        labels = tuple(str(i + 1) for i in range(count))
    is_complex = any(cone.is_complex for cone in chain.lifted.cones)
    return [_symbol(f"y_{{{_with_carets(label)}}}", is_complex) for label in labels]


def _entry_symbol(cones: Sequence[Cone], key: Coordinate) -> Symbol:
    block, i, j = key
    place = f"{min(i, j) + 1},{max(i, j) + 1}" if cones[block].is_matrix else f"{i + 1}"
    if len(cones) > 1:
        place = f"{block + 1};{place}"
    return _symbol(f"{'w' if i <= j else 'v'}_{{{place}}}", any(cone.is_complex for cone in cones))


def _symbol(name: str, among_complex: bool) -> Symbol:
    """Only among complex numbers must SymPy be told that an unknown is real."""
    from sympy import Symbol

    return Symbol(name, real=True) if among_complex else Symbol(name)


def _with_carets(label: str) -> str:
    """x²y as x^2y. A longer exponent needs a caret and braces."""
    digits = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
    label = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^{m[0]}" if len(m[0]) == 1 else f"^{{{m[0]}}}", label)
    return label.translate(digits).replace("·", " ")
