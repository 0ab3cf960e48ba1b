"""The symbols of one problem: its unknowns, its cone vector, its objective and its numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import fmpq_poly

from ..certificate import Certificate
from ..cones import Coordinate
from ..labels import sub
from ..lifting.rays import rays_of
from ..problem import Problem
from ..scalars.algebraic import common_field
from ..scalars.complex import from_parts, parts
from ..scalars.field import Field
from ..scalars.notation import polynomial_text
from ..scalars.rational import fast, is_rational
from ..wording.names import AUXILIARY, IMAGINARY, REAL, Unknown, Unknowns, part_of
from ..wording.numerals import ROUNDED, VALUE_DIGITS, Numerals, decimal, field_of, problem_numbers
from .document import Document, Line, Part, formulas, say
from .letters import WORD, Letters, letters_in, symbol_of, symbols_of
from .notation import Detail
from .space import Space

#: A linear form: coefficients with their symbols, of which the empty one stands for 1.
Terms = list[tuple[Any, str]]
# A minimal polynomial is written out up to this many characters.
_LONGEST_POLYNOMIAL = 400


class Setting:
    """`space` is that of the lifted problem, in which the steps lie, and `own_space` that of the problem."""

    def __init__(
        self,
        problem: Problem,
        detail: Detail,
        field: Field | None = None,
        *,
        in_prose: bool = False,
        taken: Iterable[str] = (),
        marked: str = "",
    ) -> None:
        """`field` holds the numbers to be shown; by default it is that of the problem's data.

        `taken` are letters to avoid, and `marked` follows those of the objective and its value.
        """
        self.problem, self.lifted = problem, problem.lifted()
        self.equality, self.rays = problem.form == "equality", rays_of(problem.cones)
        #: The symbols of those unknowns that have names which are fit for a formula.
        self.own = _own_symbols(problem)
        self.taken = letters_in([*self.own.values(), *_monomials(problem)]).union(taken)
        letters = Letters.avoiding(self.taken, self.lifted.cones)
        self.letters = letters = replace(letters, f=letters.f + marked, v=letters.v + marked)
        field = field or common_field(problem_numbers(problem))
        uses_x = "x" in self.taken or (self.equality and not all(cone.is_matrix for cone in problem.cones))
        variable = letters.root if uses_x else "x"
        self.numerals = Numerals(field, letters.generator, letters.unit, detail.bits, WORD, variable)
        self.space = Space(self.lifted.cones, problem.labels, detail, self.numerals, letters, in_prose)
        self.own_space = replace(self.space, cones=problem.cones)
        #: The letter of the lifted problem's cone vector, and the symbol of that vector as a whole.
        self.letter = letters.x if self.equality and not self.rays else letters.s
        self.vector = self.space.whole(self.letter)

    @staticmethod
    def of(certificate: Certificate, detail: Detail, in_prose: bool = False) -> Setting:
        return Setting(certificate.problem, detail, field_of(certificate), in_prose=in_prose)

    def unknown(self, key: Unknown) -> str:
        """The symbol of an unknown: an entry of the user's x, or else one of the lifted problem's y."""
        if key in self.own:
            return self.own[key]
        if self.equality:
            return part_of(self.problem.cones, key) + self.own_space.entry(self.letters.x, key)
        if key >= len(self.problem.A):
            return self.letters.weight + sub(key - len(self.problem.A) + 1)
        return (
            self.letters.t + sub(self.auxiliary[key])
            if key in self.auxiliary
            else self.letters.y + sub(key + 1)
        )

    def entry(self, key: Coordinate) -> str:
        """The symbol of a coordinate of the lifted problem's cone vector."""
        if self.equality and not self.rays:
            return self.unknown(key)
        return part_of(self.lifted.cones, key) + self.space.entry(self.letter, key)

    @cached_property
    def auxiliary(self) -> dict[int, int]:
        """The unknowns that the user did not write, with their numbers from 1."""
        rows = self.problem.labels.rows if not self.equality else ()
        found = (row for row, label in enumerate(rows) if label.startswith(AUXILIARY))
        return {row: number for number, row in enumerate(found, 1)}

    def linear(self, terms: Terms) -> str:
        """A constant in front goes to the end, unless a minus would then lead: x − 1, but 1 − x."""
        if len(terms) > 1 and not terms[0][1] and not self.numerals.linear(terms[1:2]).startswith("−"):
            terms = [*terms[1:], terms[0]]
        return self.numerals.linear(terms, self.space.detail.entries)

    def functional(self, row: Mapping[Coordinate, Any], lifted: bool) -> Terms:
        """⟨row, x⟩, or enough of its terms to show that there are more."""
        symbol = self.entry if lifted else self.unknown
        keys = sorted(row, key=lambda key: (key[0], sorted(key[1:]), key))[: self.space.detail.entries + 1]
        return [(row[key] * (1 if key[1] == key[2] else 2), symbol(key)) for key in keys]

    def objective(self, lifted: bool = False) -> Terms:
        """With its sign and offset. It has no terms if it is 0."""
        problem = self.lifted if lifted else self.problem
        if self.equality:
            terms = self.functional(problem.c, lifted)
        else:
            terms = [(value, self.unknown(row)) for row, value in enumerate(problem.b) if value]
        return [(problem.offset, "")] * bool(problem.offset) + [(problem.sign * c, s) for c, s in terms]

    def pencil(self, lifted: bool) -> dict[Coordinate, Terms]:
        """c − Aᵀy, coordinate by coordinate."""
        problem = self.lifted if lifted else self.problem
        entries: dict[Coordinate, Terms] = defaultdict(list, {key: [(v, "")] for key, v in problem.c.items()})
        for row, vector in enumerate(problem.A):
            symbol = self.unknown(row)
            for key, value in vector.items():
                entries[key].append((-value, symbol))
        return dict(entries)

    def pencil_entry(self, pencil: Mapping[Coordinate, Terms], key: Coordinate) -> str:
        """An entry of c − Aᵀy, real or complex, on either side of the diagonal."""
        block, row, column = key
        upper, lower = (
            (block, min(row, column), max(row, column)),
            (block, max(row, column), min(row, column)),
        )
        if upper == lower or not self.lifted.cones[block].is_complex:
            return self.linear(pencil.get(upper, []))
        weights: dict[str, Any] = {symbol: fast(value) for value, symbol in pencil.get(upper, [])}
        for value, symbol in pencil.get(lower, []):
            weights[symbol] = from_parts(weights.get(symbol, 0), value if row < column else -value)
        return self.linear(_in_complex_unknowns(weights))

    def with_generator(self, document: Document, position: int = 0) -> list[Part]:
        return with_generator(self.numerals, document, position)


def with_generator(numerals: Numerals, document: Document, position: int = 0) -> list[Part]:
    """The document, with a definition of the field's generator at this position if it is used."""
    name = numerals.generator
    if numerals.field is None or not any(name in formula for formula in formulas(document)):
        return list(document)
    definition = say("Throughout, ", *root_words(name, numerals.field.generator, numerals.variable), ".")
    return [*document[:position], definition, *document[position:]]


def exact_number(number: Any, numerals: Numerals, name: str) -> Line:
    """Such as "√5 ≈ 2.2360679775". A number without short radicals gets `name` and its minimal polynomial."""
    text = numerals.number(number, VALUE_DIGITS)
    digits = f"{ROUNDED} {decimal(number, VALUE_DIGITS - 1)}"
    if is_rational(number):
        return [f"the fraction ${name} {digits}$" if text.startswith(ROUNDED) else f"${text}$"]
    if not text.startswith(ROUNDED):
        return [f"${text} {digits}$"]
    return root_words(name, number, numerals.variable, ",")


def root_words(
    name: str, number: Any, variable: str, verb: str = " is", home: str = "the certificate"
) -> Line:
    """An irrational number by its digits and its minimal polynomial, with an interval if that takes one."""
    start, polynomial = f"${name} {ROUNDED} {decimal(number, 11)}${verb}", number.minimal_polynomial()
    text = polynomial_text(polynomial, variable)
    if len(text) > _LONGEST_POLYNOMIAL:
        return [f"{start} an algebraic number of degree {len(polynomial) - 1}, given in {home}"]
    if sum(root.imag == 0 for root, _ in fmpq_poly(list(polynomial)).complex_roots()) == 1:
        return [f"{start} the real root of ${text}$"]
    low, high = (Numerals(bits=10**4).number(end) for end in number.interval())
    return [f"{start} the only root of ${text}$ between ${low}$ and ${high}$"]


def _in_complex_unknowns(weights: dict[str, Any]) -> Terms:
    """Re z + i Im z is z, and Re z − i Im z is z*."""
    terms, unit = [], from_parts(0, 1)
    for symbol in sorted(weights, key=lambda symbol: (bool(symbol), symbol.startswith(IMAGINARY))):
        if symbol not in weights:
            continue
        name, weight = symbol.removeprefix(REAL), weights[symbol]
        partner = parts(weights.get(IMAGINARY + name, 0)) if symbol.startswith(REAL) else None
        if partner in (parts(unit * weight), parts(-unit * weight)):
            del weights[IMAGINARY + name]
            symbol = name + "*" * (partner != parts(unit * weight))
        terms.append((weight, symbol))
    return terms


def _own_symbols(problem: Problem) -> dict[Unknown, str]:
    names: dict[Unknown, str] = {}
    if Unknowns(problem).named and problem.form == "inequality":
        names = dict(enumerate(problem.labels.rows))
    elif Unknowns(problem).named:
        indices = enumerate(problem.labels.indices)
        names = {(block, i, i): name for block, labels in indices for i, name in enumerate(labels)}
    return {key: symbol for key, symbol in zip(names, symbols_of(list(names.values()))) if symbol}


def _monomials(problem: Problem) -> Sequence[str]:
    """The names of the rows of matrices, or the variables in them."""
    blocks = (names for cone, names in zip(problem.cones, problem.labels.indices) if cone.is_matrix)
    return [name + (symbol_of(name) or "") for names in blocks for name in names]
