"""Sums of squares and bounds on polynomials. An identity is its own proof; its absence needs a chain."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from ...labels import sub, sup
from ...modelling.bounds import LowerBound
from ...modelling.expressions import Polynomial, polynomial, unknowns
from ...modelling.identities import Square
from ...modelling.squares import SumOfSquares
from ...scalars.algebraic import common_field
from ...scalars.rational import Real, is_rational
from ...wording.numerals import ROUNDED, VALUE_DIGITS, Numerals, decimal, field_of
from ...wording.verified import require_valid
from ..claims import caveats
from ..document import Display, Heading, Line, Name, Part, Proof, Statement, Strong, say, series
from ..letters import WORD, Letters, letters_in, symbols_of
from ..notation import PROOF
from ..problems import reading
from ..setting import Setting, root_words, with_generator
from .theorem import problem_and_theorem, remark

# An identity is verified by expanding it, so none of its numbers is shortened.
_ALL_BITS = 10**6
# An irrational number of more characters would hide the formula that it stands in, and gets a letter.
_LONGEST_IN_PLACE = 100
# What such letters stand for is written out up to this many characters in all, which is about a page.
_LONGEST_LEGEND = 4000


@dataclasses.dataclass(frozen=True)
class _Abbreviating(Numerals):
    """Writes a letter for the size of each long irrational number."""

    letter: str = "β"
    #: The letters so far, each with its number, by the exact text of that number.
    named: dict[str, tuple[str, Real]] = dataclasses.field(default_factory=dict)

    def number(self, value: Any, digits: int = 4) -> str:
        if is_rational(value) or len(exact := super().number(abs(value), digits)) <= _LONGEST_IN_PLACE:
            return super().number(value, digits)
        name, _ = self.named.setdefault(exact, (self.letter + sub(len(self.named) + 1), abs(value)))
        return "−" * (value < 0) + name


class _Polynomials:
    """Writes the polynomials of one result, in the user's variables."""

    def __init__(self, expressions: Sequence[Any], numbers: Sequence[Any] = ()) -> None:
        self.variables = unknowns(expressions)
        fit = symbols_of([str(variable) for variable in self.variables])
        self.taken = letters_in(filter(None, fit))
        self.letters = Letters.avoiding(self.taken, [])
        self.symbols = [symbol or self.letters.y + sub(k + 1) for k, symbol in enumerate(fit)]
        self.unfit = [k for k, symbol in enumerate(fit) if symbol is None]
        coefficients = [value for item in expressions for value in self._read(item).values()]
        # The identity chose the generator of `numbers` to keep itself short.
        field, own = common_field([*coefficients, *numbers]), common_field(numbers[:1])
        field = own if own and field and own.degree == field.degree else field
        self.numerals = _Abbreviating(
            field,
            self.letters.generator,
            bits=_ALL_BITS,
            word=WORD,
            variable=self.letters.root,
            letter=self.letters.bound,
        )

    def __call__(self, expression: Any) -> str:
        terms = sorted(self._read(expression).items(), key=lambda term: (sum(term[0]), term[0]), reverse=True)
        if terms and terms[0][1] < 0 < terms[-1][1] and not any(terms[-1][0]):
            terms.insert(0, terms.pop())  # 1 − x², and not −x² + 1
        return self.numerals.linear([(value, self._monomial(powers)) for powers, value in terms])

    def squares(self, squares: Sequence[Square]) -> str:
        def squared(root: str) -> str:
            return "" if root == "1" else f"{root}²" if root in self.symbols else f"({root})²"

        return self.numerals.linear([(square.weight, squared(self(square.root))) for square in squares])

    def number(self, value: Real) -> str:
        """Exactly, and then by its first digits if it is irrational."""
        digits = "" if is_rational(value) else f" {ROUNDED} {decimal(value, VALUE_DIGITS - 1)}"
        return self.numerals.number(value) + digits

    def point(self, values: Mapping[Any, Real]) -> Line:
        pairs = zip(self.symbols, self.variables)
        return series([[f"${symbol} = {self.number(values[variable])}$"] for symbol, variable in pairs])

    def definitions(self) -> list[Part]:
        """The letters so far, each as the root of a polynomial. That is enough for a statement."""
        variable, named = self.numerals.variable, self.numerals.named.values()
        roots = [root_words(name, value, variable, home="the result in Python") for name, value in named]
        return [say("Here ", *series(roots), ".")] if roots else []

    def legend(self) -> list[Part]:
        """The letters so far, each by the generator, as it takes to expand an identity."""
        named, field = self.numerals.named, self.numerals.field
        if not named or field is None:
            return []
        if sum(map(len, named)) <= _LONGEST_LEGEND:
            return [say("In it"), Display([f"{name} = {exact}" for exact, (name, _) in named.items()])]
        digits = [
            [f"${name} {ROUNDED} {decimal(value, VALUE_DIGITS - 1)}$"] for name, value in named.values()
        ]
        where = (
            f". These numbers lie in a field of degree {field.degree}, and are too long to print exactly; "
            "the method identity() of the result has them."
        )
        return [say("In it ", *series(digits), where)]

    def everywhere(self) -> Line:
        """Such as "all real x, y"."""
        names: list[Line] = [[f"${self.symbols[k]}$ for ", Name(str(self.variables[k]))] for k in self.unfit]
        legend = [" (we write ", *series(names), ")"] if self.unfit else []
        return [f"real ${', '.join(self.symbols)}$" if self.symbols else "real points", *legend]

    def _read(self, expression: Any) -> Polynomial:
        return polynomial(expression, self.variables, "a polynomial")

    def _monomial(self, powers: Sequence[int]) -> str:
        factors = [symbol + sup(power) * (power > 1) for symbol, power in zip(self.symbols, powers) if power]
        return ("" if all(len(symbol.rstrip("₀₁₂₃₄₅₆₇₈₉")) == 1 for symbol in self.symbols) else "·").join(
            factors
        )


def identity_document(result: object) -> list[Part] | None:
    """None for an object that is no result about a polynomial."""
    if not isinstance(result, SumOfSquares | LowerBound):
        return None
    require_valid(result.certificate)
    return _squares_document(result) if isinstance(result, SumOfSquares) else _bound_document(result)


def _squares_document(result: SumOfSquares) -> list[Part]:
    roots, weights = [square.root for square in result.squares], [square.weight for square in result.squares]
    written = _Polynomials([result.polynomial, *roots], weights)
    p, heading = written(result.polynomial), Heading(1, ["Sums of squares"])
    if result.status == "sum of squares":
        claim = say(
            "This polynomial is a sum of squares, and so is nonnegative for all ", *written.everywhere(), ":"
        )
        statement = [claim, Display([f"{p}."]), *written.definitions()]
        proof: list[Part] = [
            say("Expanding the right side verifies the identity"),
            Display([f"{p} = {written.squares(result.squares)}."]),
            *written.legend(),
        ]
        proof.append(say("Each weight is positive, and no square of a real number is negative."))
        return [heading, *_proved(written, result, statement, proof)]
    gram = _setting(result, written)
    u, X = gram.letters.u, gram.vector
    reduction: list[Part] = [
        say("Consider this polynomial in ", *written.everywhere(), ":"),
        Display([f"{p}."]),
        say(
            "The highest terms of real squares cannot cancel, nor can their lowest. So in a sum of squares "
            "each root has at most half the highest degree of the sum and at least half its lowest, in "
            f"each variable and in all together. All such monomials are in the vector ${u}$ that has the "
            "entries ",
            *gram.space.listed(0, range(gram.space.cones[0].size)),
            f". Then the polynomial is a sum of squares exactly if it is ${u}ᵀ{X}{u}$ for a semidefinite "
            f"${X}$, its Gram matrix. Comparing coefficients gives the problem below.",
        ),
    ]
    corollaries = {
        "not a sum of squares": _corollary(
            "The polynomial is not a sum of squares.", "By the theorem it has no Gram matrix."
        )
    }
    return [heading, *_reduced(written, gram, result, reduction, corollaries.get(result.status, []))]


def _bound_document(result: LowerBound) -> list[Part]:
    squares = [square for group in result.squares for square in group]
    given = [result.objective, *result.inequalities, *result.equalities]
    point = result.minimiser or {}
    numbers = [result.bound, *(square.weight for square in squares), *point.values()]
    written = _Polynomials([*given, *result.multipliers, *(square.root for square in squares)], numbers)
    conditions = [[f"${written(g)} ≥ 0$"] for g in result.inequalities]
    conditions += [[f"${written(h)} = 0$"] for h in result.equalities]
    points: Line = [*written.everywhere(), *[" with "] * bool(conditions), *series(conditions)]
    heading, objective = Heading(1, ["A bound on a polynomial"]), written(result.objective)
    if result.bound is not None:
        claim: list[Part] = [
            say("For all ", *points, ","),
            Display([f"{objective} ≥ {written.number(result.bound)}."]),
        ]
        if point:
            claim.append(say("Equality holds at ", *written.point(point), ", so this is the minimum."))
        claim += written.definitions()
        proof = _identity(written, result)
        if point:
            meets = "it meets the constraints, and that " * bool(conditions)
            proof.append(say(f"Substituting the point shows that {meets}the two sides are equal there."))
        return [heading, *_proved(written, result, claim, proof)]
    gram = _setting(result, written)
    f, u, X = gram.letters.f, gram.letters.u, gram.letters.x.upper()
    reduction: list[Part] = [
        say("We seek a lower bound, over all ", *points, ", on"),
        Display([f"{objective}."]),
        say(
            f"An identity of order {result.order} for a number ${f}$ writes the polynomial less ${f}$ as a "
            "sum of squares",
            ", plus a sum of squares times each inequality" * bool(result.inequalities),
            ", plus a polynomial times each equation" * bool(result.equalities),
            f", with no summand of a degree above {2 * result.order}. A sum of squares is ${u}ᵀ{X}{u}$ for "
            f"a semidefinite ${X}$ and a vector ${u}$ of monomials. The constant coefficient of the "
            f"identity gives ${f}$, and each other gives an equation of the problem below.",
        ),
    ]
    corollaries = {
        "no bound": _corollary(
            f"No identity of order {result.order} bounds the polynomial from below.",
            "Any would give a feasible point of the problem.",
        ),
        "empty": _corollary(
            "No real point meets the constraints.",
            "At such a point, an identity shows that the polynomial is at least its number. By the theorem "
            "those numbers have no upper bound.",
        ),
    }
    return [heading, *_reduced(written, gram, result, reduction, corollaries.get(result.status, []))]


def _identity(written: _Polynomials, result: LowerBound) -> list[Part]:
    assert result.bound is not None
    first, *others = result.squares
    weights = [*map(written.squares, others), *map(written, result.multipliers)]
    factors = map(written, (*result.inequalities, *result.equalities))
    summands = [written.squares(first)] * bool(first)
    summands += [f"({weight})·({factor})" for weight, factor in zip(weights, factors) if weight != "0"]
    left = written.numerals.linear([(1, written(result.objective)), (-result.bound, "")])
    reasons = ["each square has a positive weight"]
    reasons += ["the factor from each inequality is nonnegative"] * bool(result.inequalities)
    reasons += ["the factor from each equation is 0"] * bool(result.equalities)
    return [
        say("Expanding the right side verifies the identity"),
        Display([f"{left} = {' + '.join(summands) or 0}."]),
        *written.legend(),
        say(
            "At the points in question the right side is nonnegative, as ",
            *series([[r] for r in reasons]),
            ".",
        ),
    ]


def _proved(
    written: _Polynomials, result: SumOfSquares | LowerBound, claim: Sequence[Part], proof: Sequence[Part]
) -> list[Part]:
    notes = [*caveats(result.caveats), *reading(result.certificate.problem.source, result.caveats)]
    origin = " The identity was found by exactfra, which verified it by expanding it in exact arithmetic."
    body = [Statement("Theorem", claim), *notes, Proof(proof), say(Strong("Remark."), origin)]
    return with_generator(written.numerals, body)


def _setting(result: SumOfSquares | LowerBound, written: _Polynomials) -> Setting:
    certificate, taken = result.certificate, written.taken | letters_in(written.symbols)
    taken |= {written.letters.generator} if written.numerals.field else set()
    taken |= {written.letters.bound} if written.numerals.named else set()
    return Setting(certificate.problem, PROOF, field_of(certificate), in_prose=True, taken=taken)


def _reduced(
    written: _Polynomials,
    gram: Setting,
    result: SumOfSquares | LowerBound,
    reduction: list[Part],
    corollary: list[Part],
) -> list[Part]:
    body = [
        *with_generator(written.numerals, [*reduction, *written.definitions()]),
        *problem_and_theorem(gram, result.certificate),
        *corollary,
    ]
    return [*body, remark(body)]


def _corollary(claim: str, proof: str) -> list[Part]:
    return [Statement("Corollary", [say(claim)]), Proof([say(proof)])]
