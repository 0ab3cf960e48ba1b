"""The general element of ker A ∩ ker cᵀ ∩ F*, worked out as the paper does in (20) to (22)."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..arguments import require_face, require_problem
from ..certificate import Chain
from ..cones import BlockFace, Cone, Coordinate, Cut, Entries, Face, Nonnegative, all_coordinates, doubled
from ..errors import InputError
from ..linalg.sparse import add_multiple, components, primitive, transposed
from ..problem import Problem
from ..reduction.hankel import LEAST_ORDER, LEMMA
from ..scalars.rational import Number, divide
from .kernel import require_modest

#: A linear form: coefficients by the number of the unknown.
Form = dict[int, Number]
# A label is part of a symbol's name only if it is short and means the same in LaTeX.
PLAIN_LABEL = re.compile(r"[A-Za-z0-9·⁰¹²³⁴⁵⁶⁷⁸⁹]{1,16}")
SYMBOL = re.compile(r"\b[wy]_\{(?:[^{}]|\{\d+\})*\}(?: = 0(?=[,.]))?")
# SymPy needs about a second for this many entries.
MOST_ENTRIES = 100_000
# Larger blocks, and longer lists, are summarised when shown.
SHOWN_ORDER = 12
SHOWN_LINES = 12


@dataclass(frozen=True, repr=False)
class Condition:
    """What is still asked of the unknowns: the SymPy matrix `value` must lie in `cone`."""

    value: Any
    cone: Cone

    def __repr__(self) -> str:
        if self.value.rows == 1:
            return f"{self.value[0]} ≥ 0"
        if self.value.rows > SHOWN_ORDER:
            return f"a part of w in {self.cone}"
        return f"{self.value.tolist()} ⪰ 0" if self.cone.is_matrix else f"{list(self.value)} in {self.cone}"


@dataclass(frozen=True, repr=False)
class GeneralElement:
    """The set is exactly the `blocks`, for all values of the `unknowns` that meet the `conditions`.

    `element[k]` is block k as a SymPy matrix. `linear` has the blocks for ker A ∩ ker cᵀ alone, and `reasons`
    leads from those to these. `unknowns` maps a row of A (equality form) or a position to its symbol.
    """

    blocks: Sequence[Any]
    unknowns: Mapping[Any, Any]
    conditions: Sequence[Condition]
    reasons: Sequence[str]
    linear: Sequence[Any]

    def __getitem__(self, block: int) -> Any:
        return self.blocks[block]

    def __repr__(self) -> str:
        from sympy import sstr

        printed = [
            f"block {k} = {sstr(block if block.is_square else list(block))}"
            if block.rows <= SHOWN_ORDER
            else f"block {k} has size {block.rows}"
            for k, block in enumerate(self.blocks, 1)
        ]
        where = [f"where {condition}" for condition in self.conditions]
        why = [f"{k}. {reason}" for k, reason in enumerate(self.reasons, 1)]
        return "\n".join(line for part in (printed, where, why) for line in _shortened(part))

    def _repr_markdown_(self) -> str:
        from sympy import latex

        def typeset(matrix: Any) -> str:
            if matrix.rows > SHOWN_ORDER:
                return rf"\text{{(size {matrix.rows})}}"
            return str(latex(matrix if matrix.is_square else matrix.T, mat_delim="(", mat_str="matrix"))

        def stated(condition: Condition) -> str:
            if condition.value.rows == 1:
                return rf"${latex(condition.value[0])} \ge 0$"
            cone = condition.cone
            return (
                rf"${typeset(condition.value)} \succeq 0$"
                if cone.is_matrix
                else f"${typeset(condition.value)}$ in {cone}"
            )

        blocks = [f"$$W_{{{k}}} = {typeset(block)}$$" for k, block in enumerate(self.blocks, 1)]
        where = ", ".join(_shortened([stated(condition) for condition in self.conditions]))
        why = [re.sub(SYMBOL, r"$\g<0>$", r).replace("*", "·") for r in _shortened(self.reasons)]
        numbered = "\n".join(f"{k}. {reason}" for k, reason in enumerate(why, 1))
        return "\n\n".join(filter(None, [*_shortened(blocks), where and f"where {where}.", numbered]))


def general_element(problem: Problem, face: Face | None = None) -> GeneralElement:
    """Every w in ker A ∩ ker cᵀ ∩ F*, for a face F of the problem's cone (by default the whole cone).

    In equality form w = Aᵀy with bᵀy = 0, and the unknowns are the y, named after the rows. In inequality
    form they are entries of w. What the zero-diagonal and Hankel arguments force is put in; the rest of
    w ∈ F* remains as conditions.

    >>> from exactfra.examples import ill_posed
    >>> element = general_element(ill_posed(2))
    >>> element[0].tolist(), element.conditions
    ([[0, 0, 0], [0, 0, 0], [0, 0, y_{x^4}]], (y_{x^4} ≥ 0,))
    """
    whole = require_problem(problem).whole_face
    face = whole if face is None else require_face(face, problem)
    if (count := sum(cone.size ** (1 + cone.is_matrix) for cone in problem.cones)) > MOST_ENTRIES:
        raise InputError(f"w has {count:,} entries; a general element is written out for {MOST_ENTRIES:,}")
    argument = _Argument(Chain(problem), face)
    linear = argument.blocks()
    argument.conclude()
    unknowns = {argument.keys[k]: argument.symbols[k] for k in argument.remaining()}
    return GeneralElement(argument.blocks(), unknowns, argument.conditions(), tuple(argument.reasons), linear)


class _Argument:
    """The entries of w as linear forms, from which each equation removes an unknown.

    `entries` has w itself under (False, position) and w on the face under (True, position). The latter must
    lie in `room`, a face of F° that shrinks as the argument goes on.
    """

    def __init__(self, chain: Chain, face: Face) -> None:
        require_modest(chain)
        self.cones, self.room = chain.lifted.cones, face.standard()
        self.reasons: list[str] = []
        self.keys: Sequence[Any] = range(len(chain.b)) if chain.equality else all_coordinates(self.cones)
        self.symbols = _symbols(chain, self.keys)
        vectors: Sequence[Entries] = (
            chain.rows if chain.equality else [{key: 1} for key in all_coordinates(self.cones)]
        )
        self.entries: dict[Any, Form] = {(False, key): form for key, form in transposed(vectors).items()}
        self.entries |= {(True, key): form for key, form in transposed(map(face.pull, vectors)).items()}
        self.users: dict[int, set[Any]] = defaultdict(set)
        number = {key: k for k, key in enumerate(self.keys)}
        equations: list[dict[Any, Number]] = (
            [dict(enumerate(chain.b))] if chain.equality else [doubled(row) for row in (*chain.rows, chain.c)]
        )
        named = {k: {number[key]: v for key, v in row.items() if v} for k, row in enumerate(equations)}
        self.entries |= named
        for name, form in self.entries.items():
            for unknown in form:
                self.users[unknown].add(name)
        self.impose(named)

    def form(self, key: Coordinate) -> Form:
        return self.entries.get((True, key), {})

    def remaining(self) -> list[int]:
        return sorted({unknown for form in self.entries.values() for unknown in form})

    def impose(self, names: Iterable[Any]) -> list[str]:
        """Set these entries to zero, and return the equations that were news."""
        news = []
        for name in names:
            if equation := dict(self.entries.get(name, {})):
                pivot = max(equation, key=lambda k: (abs(equation[k]) == 1, k))
                for user in self.users.pop(pivot):
                    if weight := self.entries[user].get(pivot):
                        add_multiple(self.entries[user], divide(-weight, equation[pivot]), equation)
                        for unknown in self.entries[user].keys() & equation.keys():
                            self.users[unknown].add(user)
                value = {k: divide(-v, equation[pivot]) for k, v in equation.items() if k != pivot}
                news.append(f"{self.symbols[pivot]} = {self.expression(value)}")
        return news

    def force(self, keys: Iterable[Coordinate], why: str) -> None:
        if news := self.impose((True, key) for key in keys):
            self.reasons.append(f"{why}, so {', '.join(_shortened(news))}.")

    def conclude(self) -> None:
        for block in self.room:
            if block.rank == 0:
                self.force(block.coordinates(), f"Block {block.block + 1} is free")
        while any(map(self.hankel, self.room)) or any(map(self.zero_diagonal, self.room)) or self.opposite():
            pass

    def shrink(self, block: BlockFace, cut: Cut, why: str) -> bool:
        before = list(block.coordinates())
        self.room = self.room.after([cut])
        live = self.room[block.block].live
        self.force((key for key in before if not live.issuperset(key[1:])), why)
        return True

    def hankel(self, block: BlockFace) -> bool:
        live, k = sorted(block.live), block.block
        if not block.cone.is_matrix or len(live) < LEAST_ORDER or self.form((k, live[0], live[0])):
            return False
        pairs = ((a, b) for a in range(1, len(live)) for b in range(a, len(live) - 1))
        if any(
            self.form((k, live[a], live[b])) != self.form((k, live[a - 1], live[b + 1])) for a, b in pairs
        ):
            return False
        why = f"{LEMMA}: on the face, block {k + 1} is a semidefinite Hankel matrix that starts with 0"
        return self.shrink(block, Cut(k, live[:-1]), why)

    def zero_diagonal(self, block: BlockFace) -> bool:
        for key in block.identity():
            if not self.form(key) and (cut := block.cut({key: 1})):
                k, i = key[0] + 1, key[1] + 1
                entry = f"the diagonal entry ({i},{i})" if block.cone.is_matrix else f"the leading entry {i}"
                return self.shrink(block, cut, f"On the face, {entry} of block {k} is 0")
        return False

    def opposite(self) -> bool:
        """Two entries that may not be negative, and are negative multiples of each other."""
        seen: dict[frozenset[Any], Coordinate] = {}
        for key in self.room.identity():
            direction = primitive(self.form(key))[0]
            if other := seen.get(frozenset((k, -v) for k, v in direction.items())):
                first, second = self.expression(self.form(other)), self.expression(self.form(key))
                self.force([key], f"Both {first} and {second} must be at least 0")
                return True
            seen[frozenset(direction.items())] = key
        return False

    def expression(self, form: Form) -> Any:
        from sympy import Add, Rational

        return Add(
            *(Rational(int(v.numerator), int(v.denominator)) * self.symbols[k] for k, v in form.items())
        )

    def matrix(self, on_face: bool, block: int, indices: Sequence[int]) -> Any:
        from sympy import ImmutableMatrix

        def entry(i: int, j: int) -> Any:
            return self.expression(self.entries.get((on_face, (block, min(i, j), max(i, j))), {}))

        square = self.cones[block].is_matrix
        return ImmutableMatrix([[entry(i, j) for j in (indices if square else [i])] for i in indices])

    def blocks(self) -> tuple[Any, ...]:
        return tuple(self.matrix(False, k, range(cone.size)) for k, cone in enumerate(self.cones))

    def conditions(self) -> tuple[Condition, ...]:
        """Membership of `room`, split into its independent parts."""
        found = []
        for block in self.room:
            groups = [sorted(block.live)]
            if block.rank == len(block.live) and (block.cone.is_matrix or block.cone.is_nonnegative):
                edges = (key[1:] for key in block.coordinates() if self.form(key))
                groups = components(block.live, edges)
            for group in groups if block.rank else ():
                cone = type(block.cone)(len(group)) if len(group) > 1 else Nonnegative(1)
                found.append(Condition(self.matrix(True, block.block, group), cone))
        return tuple(dict.fromkeys(found))


def _symbols(chain: Chain, keys: Sequence[Any]) -> list[Any]:
    from sympy import Symbol

    if not chain.equality:
        several = len(chain.lifted.cones) > 1
        places = (
            (f"{k + 1};" * several, f"{i + 1}", f",{j + 1}" * chain.lifted.cones[k].is_matrix)
            for k, i, j in keys
        )
        return [Symbol(f"w_{{{''.join(place)}}}") for place in places]
    labels = chain.problem.labels.rows
    if len(set(labels)) < len(keys) or not all(map(PLAIN_LABEL.fullmatch, labels)):
        labels = tuple(str(i + 1) for i in keys)
    return [Symbol(f"y_{{{_with_carets(label)}}}") for label in labels]


def _with_carets(label: str) -> str:
    """x²y as x^2y. A longer exponent needs a caret and braces."""
    digits = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
    label = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^{m[0]}" if len(m[0]) == 1 else f"^{{{m[0]}}}", label)
    return label.translate(digits).replace("·", " ")


def _shortened(lines: Sequence[str]) -> list[str]:
    return [*lines[:SHOWN_LINES], *[f"and {len(lines) - SHOWN_LINES} more"] * (len(lines) > SHOWN_LINES)]
