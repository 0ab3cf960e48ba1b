"""The names of a problem's constraints and unknowns."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from ..cones import Cone, Coordinate, all_coordinates
from ..labels import sub, sup
from ..problem import Problem

#: Starts the label of a variable or a cone that the user did not write. The rest names what it serves.
AUXILIARY = "auxiliary: "
#: Start the labels of the two real unknowns that make a complex one.
REAL, IMAGINARY = "Re ", "Im "

_PIECE = re.compile(
    r"(?:the (?:real|imaginary) part of )?(?:entry (?P<entry>\[[0-9,]+\]|[0-9]+) of )?(?P<whole>.*)",
    re.DOTALL,
)
_ENTRY = re.compile(r"(?P<array>.+)\[(?P<stack>(?:[0-9]+,)*)(?P<row>[0-9]+),(?P<column>[0-9]+)\]")
_PART_FUNCTION = re.compile(r"(?P<function>real|imag|re|im)\((?P<argument>.+)\)(?P<index>\[[0-9,]+\])?")

#: An unknown of the lifted problem: the number of a row in inequality form, else a `Coordinate`.
Unknown: TypeAlias = Any


def block_name(problem: Problem, block: int) -> str:
    return problem.labels.blocks[block] if problem.labels.blocks else f"block {block + 1}"


def index_labels(problem: Problem, block: int) -> Sequence[str]:
    return problem.labels.indices[block] if block < len(problem.labels.indices) else ()


def index_name(problem: Problem, block: int, i: int) -> str:
    labels = index_labels(problem, block)
    return labels[i] if labels else f"entry {i + 1} of {block_name(problem, block)}"


def has_monomials(problem: Problem) -> bool:
    """Whether the rows of some matrix have names, as those of a Gram matrix or a moment matrix do."""
    return any(cone.is_matrix and names for cone, names in zip(problem.cones, problem.labels.indices))


def owners(names: Iterable[str]) -> list[str]:
    """The distinct names, with what it serves in the place of each auxiliary."""
    return list(dict.fromkeys(name.removeprefix(AUXILIARY) for name in names))


def gathered(names: Iterable[str], limit: int | None) -> list[str]:
    """The names, with the entries and the complex parts of one constraint named together.

    >>> gathered(["entry [0] of A", "B", "the real part of entry [2] of A"], None)
    ['entries [0] and [2] of A', 'B']
    """
    groups: dict[str, list[re.Match[str]]] = {}
    for match in filter(None, map(_PIECE.fullmatch, names)):
        groups.setdefault(match["whole"], []).append(match)
    return [_together(whole, pieces, limit) for whole, pieces in groups.items()]


def _together(whole: str, pieces: Sequence[re.Match[str]], limit: int | None) -> str:
    entries = list(dict.fromkeys(piece["entry"] for piece in pieces))
    if len(pieces) == 1:
        return pieces[0][0]
    if None in entries:
        return whole
    if limit is not None and len(entries) > limit:
        return f"{len(entries):,} entries of {whole}"
    return f"{'entries' if len(entries) > 1 else 'entry'} {series(entries, None)} of {whole}"


def series(names: Sequence[str], limit: int | None) -> str:
    if limit is not None and len(names) > limit:
        names = [*names[:limit], f"{len(names) - limit:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def readable(name: str) -> str:
    """A name, in which a polynomial or a relation from SymPy is written as on paper.

    >>> readable("the multiplier of 2*x**2*y - 1 ≥ 0")
    'the multiplier of 2x²y − 1 ≥ 0'
    >>> readable("constraint 2 (Eq(x, 1)) and constraint 3 (y <= 2)")
    'constraint 2 (x = 1) and constraint 3 (y ≤ 2)'
    >>> readable("2*sqrt(2)*x**3 - y >= sqrt(5)/4")
    '2√2 x³ − y ≥ √5/4'
    """
    name = re.sub(r"\(Eq\(([^(),]+), ([^(),]+)\)\)", r"(\1 = \2)", name)
    name = name.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ")
    name = re.sub(r"\bsqrt\(([0-9]+)\)(\*(?=[\w(]))?", lambda root: f"√{root[1]}{' ' * bool(root[2])}", name)
    if not re.search(r"[\w)]\*\*?[\w(√]", name):
        return name
    name = re.sub(r"\*\*([0-9]+)", lambda power: sup(power[1]), name).replace(" - ", " − ")
    single_letters = not re.search(r"[^\W\d]{2}\*|\*[^\W\d]{2}|/[0-9]+\*", re.sub("[⁰¹²³⁴-⁹]", "", name))
    return re.sub(r"(?<=[\w)])\*(?=[\w(√])", "" if single_letters else "·", name)


def block_symbol(letter: str, cones: Sequence[Cone], block: int) -> str:
    """The part of a vector in one block: a capital for a matrix, with the block as a superscript."""
    letter = letter.upper() if cones[block].is_matrix else letter
    return letter + (sup(f"({block + 1})") if len(cones) > 1 else "")


def entry_symbol(letter: str, cones: Sequence[Cone], key: Coordinate) -> str:
    """An entry of a vector, counted from 1."""
    block, row, column = key
    first, second = sorted((row + 1, column + 1))
    index = f"{first}{',' * (cones[block].size > 9)}{second}" if cones[block].is_matrix else first
    return block_symbol(letter, cones, block) + sub(index)


def part_of(cones: Sequence[Cone], key: Coordinate) -> str:
    """Which part of a complex entry a coordinate holds; nothing if the entry is real."""
    block, row, column = key
    if not cones[block].is_complex or row == column:
        return ""
    return REAL if row < column else IMAGINARY


class Unknowns:
    """The unknowns of a problem, and three ways to name them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.equality = problem.form == "equality"
        #: Whether labels name the user's variables. They may also name constraints or monomials.
        self.named = problem.source.side == "primal" and not has_monomials(problem)

    @cached_property
    def labels(self) -> dict[Unknown, str]:
        """The user's unknowns in order, each with its key in `values()`."""
        problem = self.problem
        keys = all_coordinates(problem.cones) if self.equality else range(len(problem.A))
        labels = _distinct({key: self._given(key) or self._by_position(key) for key in keys})
        return {key: label for key, label in labels.items() if not label.startswith(AUXILIARY)}

    @cached_property
    def names(self) -> dict[Unknown, str]:
        """The same unknowns, each with the name of its symbol in `equations()`."""
        return _distinct({key: self._name(key) for key in self.labels})

    def is_named(self, key: Unknown) -> bool:
        """Whether this unknown is a variable to which the user gave a name."""
        return self.named and bool(self._given(key))

    def _name(self, key: Unknown) -> str:
        """For Python. An unknown without a name of its own is x[0], X[0,1] or y[0], counted from 0."""
        if self.is_named(key):
            return self.labels[key]
        if not self.equality:
            return f"y[{self.labels[key] if has_monomials(self.problem) and self._given(key) else key}]"
        cones, (block, _, _) = self.problem.cones, key
        letter = "X" if cones[block].is_matrix else "x"
        return self._entry(letter + (str(block + 1) if len(cones) > 1 else ""), key)

    def written(self, key: Unknown) -> str:
        """For a sentence. An unknown without a name of its own is x₁, X₁₂ or y₁, as in a proof."""
        if self.is_named(key):
            return self.labels[key]
        cones = self.problem.cones
        return part_of(cones, key) + entry_symbol("x", cones, key) if self.equality else f"y{sub(key + 1)}"

    def _given(self, key: Unknown) -> str:
        problem = self.problem
        if not self.equality:
            return problem.labels.rows[key] if problem.labels.rows else ""
        block, index, _ = key
        if index_labels(problem, block) and not problem.cones[block].is_matrix:
            return index_name(problem, block, index)
        return self._entry(block_name(problem, block), key) if problem.labels.blocks else ""

    def _by_position(self, key: Unknown) -> str:
        return self._entry(block_name(self.problem, key[0]), key) if self.equality else f"y[{key}]"

    def _entry(self, array: str, key: Coordinate) -> str:
        cones, (block, row, column) = self.problem.cones, key
        index = f"{min(row, column)},{max(row, column)}" if cones[block].is_matrix else row
        return f"{part_of(cones, key)}{array}[{index}]"


def _distinct(names: dict[Unknown, str]) -> dict[Unknown, str]:
    """A name that is taken gets its position, until it is free."""
    distinct, taken = {}, set()
    for position, (key, name) in enumerate(names.items(), 1):
        while name in taken:
            name += f" #{position}"
        distinct[key] = name
        taken.add(name)
    return distinct


def complex_name(name: str, names: Iterable[str]) -> str | None:
    """The complex unknown of which this is a part, if it is one. `names` are those of all unknowns."""
    whole = name.removeprefix(REAL) if name.startswith(REAL) else name.removeprefix(IMAGINARY)
    return whole if whole != name and IMAGINARY + whole in names and whole not in names else None


def part_and_whole(key: object) -> tuple[str, str]:
    """`REAL`, `IMAGINARY` or nothing, and the label of the unknown, from a name or a user's expression.

    >>> part_and_whole("real(rho[0, 1])"), part_and_whole("Im z"), part_and_whole("X[1, 0]")
    (('Re ', 'rho[0,1]'), ('Im ', 'z'), ('', 'X[1,0]'))
    """
    name = re.sub(r"(?<=[0-9],) (?=[0-9])", "", str(key))
    if call := _PART_FUNCTION.fullmatch(name):
        part = REAL if call["function"].startswith("re") else IMAGINARY
        return part, call["argument"] + (call["index"] or "")
    part = next((part for part in (REAL, IMAGINARY) if name.startswith(part)), "")
    return part, name.removeprefix(part)


def mirror_name(name: str, names: Collection[str]) -> str | None:
    """The entry across the diagonal, if `names` hold just the upper triangle of this entry's matrix.

    >>> mirror_name("X[1,0]", ["X[0,0]", "X[0,1]", "X[1,1]"]), mirror_name("X[1,0]", ["X[0,0]", "X[0,1]"])
    ('X[0,1]', None)
    """
    entry = _ENTRY.fullmatch(name)
    if entry is None:
        return None
    start, row, column = f"{entry['array']}[{entry['stack']}", int(entry["row"]), int(entry["column"])
    others = filter(None, map(_ENTRY.fullmatch, names))
    held = {(int(e["row"]), int(e["column"])) for e in others if f"{e['array']}[{e['stack']}" == start}
    order = 1 + max((j for _, j in held), default=0)
    is_triangle = len(held) == order * (order + 1) // 2 and all(i <= j for i, j in held)
    return f"{start}{column},{row}]" if is_triangle and column < row < order else None
