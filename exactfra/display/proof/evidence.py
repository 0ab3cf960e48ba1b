"""Why a vector is nonnegative on a face, in a form that a reader can verify by hand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...certificate import Point
from ...cones import BlockFace, Coordinate, Entries, Face, by_block
from ...labels import sub
from ...scalars.complex import parts
from ...scalars.rational import Number, divide, fast_entries
from ...wording.bases import tidy_factor
from ...wording.numerals import ROUNDED
from ..document import Items, Line, Part, joined, say, series
from ..faces import basis_symbol, ray, rows_in_words, transposed
from ..notation import count
from ..space import ORDER, Space, adjoint, entry_of

# A sum of squares is written out up to this many characters; beyond them, only its pivots are.
_LONGEST_SQUARES = 260


@dataclass(frozen=True)
class _Square:
    """pivot · vector · vector*, where the vector is 1 at its first nonzero entry."""

    pivot: Number
    vector: list[Any]


def nonnegative_on(
    space: Space, letter: str, vector: Mapping[Coordinate, Any], before: Face, after: Face, name: str
) -> list[Line]:
    """A reason for each block in which the vector is not 0. It cuts `before`, called `name`, to `after`."""
    blocks = by_block(fast_entries(vector))
    shown = sorted(blocks)[: space.detail.blocks]
    reasons = [_reason(space, letter, blocks[k], before[k], after[k], name) for k in shown]
    rest = count(len(blocks) - len(shown), "more block")
    return reasons + [[f"the same holds in {rest}"]] * (len(blocks) > len(shown))


def cut_by(face: Face, rest: Face, point: Point) -> tuple[Entries, Face]:
    """The entries that fix a point within the span of `face`, and what they leave of `rest`, a face of F°."""
    entries = face.restrict(fast_entries(point.s.entries))
    inside = {key: value for key, value in entries.items() if face[key[0]].rank}
    return inside, rest.after(rest.require_cuts(rest.pull(inside), "membership", point.cuts))


def because(claim: Line, reasons: list[Line]) -> list[Part]:
    """A sentence with its reasons, which make a list if there are many."""
    if len(reasons) <= 2:
        return [say(*claim, *[", because "] * bool(reasons), *joined(reasons, "; and "), ".")]
    marks = [";"] * (len(reasons) - 1) + ["."]
    return [say(*claim, ", because"), Items([[*reason, mark] for reason, mark in zip(reasons, marks)])]


def _reason(space: Space, letter: str, part: Entries, face: BlockFace, after: BlockFace, name: str) -> Line:
    cone, symbol = face.cone, space.symbol(letter, face.block)
    if not face.live:
        return [
            f"${name}$ is 0 in block {face.block + 1}"
            if len(space.cones) > 1
            else f"${name}$ contains only 0"
        ]
    if cone.is_matrix:
        return _semidefinite(space, symbol, part, face, face.rank - after.rank, name)
    if cone.is_nonnegative:
        sign = "positive" if not after.live else "0" if after.rank == face.rank else "nonnegative"
        if face.rank == cone.size:
            return [f"${symbol}$ is {sign}"]
        return [f"${symbol}$ is {sign} in ", *rows_in_words(space, face.block, face.live)]
    if face.rank == 1 and not face.relations:
        (entry,) = face.live
        value = space.numerals.number(part.get((face.block, entry, entry), 0))
        return [f"entry {entry + 1} of ${symbol}$ is ${value}$"]
    if face.rank == 1:
        product = space.numerals.equals(f"⟨{symbol}, {ray(space, face)}⟩", sum(face.pull(part).values()))
        return [f"${product}$"]
    where = "on the boundary" if after.rank else "in the interior"
    return [f"${symbol}$ lies {where} of the {cone.title} cone"]


def _semidefinite(space: Space, symbol: str, part: Entries, face: BlockFace, rank: int, name: str) -> Line:
    subject: Line = [f"${symbol}$"]
    if face.relations:
        basis = basis_symbol(space, face.block)
        subject = [f"with the ${basis}$ of ${name}$, ${transposed(basis, face)}{symbol}{basis}$"]
    elif face.rank < face.cone.size:
        subject = [f"the part of ${symbol}$ on ", *rows_in_words(space, face.block, face.live)]
    if not rank:
        return [*subject, " is 0"]
    kind = "positive definite" if rank == face.rank else f"positive semidefinite of rank {rank:,}"
    pulled, live = face.pull(part), sorted(face.live)
    is_diagonal = all(i == j for _, i, j in pulled)
    if is_diagonal and face.rank > 1 and (face.rank == face.cone.size or face.rank > ORDER):
        signs = "positive entries" if rank == face.rank else "no negative entry"
        return [*subject, f" is diagonal with {signs}"]
    if face.rank > ORDER:
        return [*subject, f" is {kind}"]
    table = [[entry_of(pulled, face.cone, (face.block, i, j)) for j in live] for i in live]
    numerals = space.numerals
    if face.rank == 1:
        return [*subject, f" is ${numerals.number(table[0][0])} > 0$"]
    if is_diagonal:
        diagonal = numerals.vector(row[i] for i, row in enumerate(table))
        return [*subject, f" is $diag{diagonal} {'≻' if rank == face.rank else '⪰'} 0$"]
    squares = _squares(table)
    if rank < face.rank and (written := _sum_of_squares(space, squares, adjoint(face.cone))):
        return [*subject, " is ", *written]
    pivots = series([[f"${numerals.number(square.pivot)}$"] for square in squares])
    rest = " and leaves 0" * (rank < face.rank)
    return [
        *subject,
        f" is {kind} (Gaussian elimination has the pivot{'s' * (rank > 1)} ",
        *pivots,
        f"{rest})",
    ]


def _squares(table: list[list[Any]]) -> list[_Square]:
    """The decomposition LDL* of a semidefinite matrix, without its zero pivots."""
    squares = []
    for k in range(len(table)):
        pivot, _ = parts(table[k][k])
        if pivot:
            vector = [row[k] * divide(1, pivot) for row in table]
            table = [[a + -(u * b) for a, b in zip(row, table[k])] for row, u in zip(table, vector)]
            squares.append(_Square(pivot, vector))
    return squares


def _sum_of_squares(space: Space, squares: list[_Square], star: str) -> Line | None:
    """None if it would be long, or not exact."""
    terms, vectors = [], []
    for k, square in enumerate(squares, 1):
        u = space.letters.u + sub(k) * (len(squares) > 1)
        factor = tidy_factor(dict(enumerate(square.vector)))
        terms.append((divide(square.pivot, factor * factor), f"{u}{u}{star}"))
        vectors.append(f"${u} = {space.numerals.vector(entry * factor for entry in square.vector)}$")
    total = space.numerals.linear(terms)
    text = total + "".join(vectors)
    if len(text) > _LONGEST_SQUARES or ROUNDED in text:
        return None
    return [f"${total} ⪰ 0$ for ", *series([[vector] for vector in vectors])]


def product_rules(space: Space, with_bases: bool) -> list[Part]:
    """What a reader needs to know of the inner products within each kind of cone that occurs."""
    letters, cones, rules = space.letters, space.cones, []
    if any(cone.is_matrix for cone in cones):
        rules.append(
            "Two semidefinite matrices have a nonnegative inner product, which is 0 exactly if the range of "
            "one lies in the kernel of the other."
        )
    if with_bases:
        W, V, U = letters.w.upper(), letters.V, letters.U
        star = "*" if any(cone.is_complex for cone in cones) else "ᵀ"
        rules.append(f"For matrices that fit, $⟨{W}, {V}{U}{V}{star}⟩ = ⟨{V}{star}{W}{V}, {U}⟩$.")
    mirrors = {
        False: "negating all its entries but the first",
        True: "swapping its first two entries and negating the others",
    }
    for cone in {cone.title: cone for cone in cones if cone.is_second_order}.values():
        rules.append(
            f"Two vectors of a {cone.title} cone have a nonnegative inner product. Within the cone, an "
            "interior vector is orthogonal only to 0, and a nonzero boundary vector only to the ray that is "
            f"got by {mirrors[cone.is_rotated]}."
        )
    return [say(" ".join(rules))] if rules else []
