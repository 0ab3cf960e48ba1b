"""The user's names as mathematical symbols, and letters for everything else that clash with none of them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import count

from ..cones import Cone
from ..labels import sub
from .document import CLOSE, OPEN

_GREEK_NAMES = (
    "αalpha βbeta γgamma δdelta εepsilon ζzeta ηeta θtheta κkappa λlambda λlamda μmu νnu ξxi πpi ρrho σsigma "
    "τtau φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
_GREEK = {entry[1:]: entry[0] for entry in _GREEK_NAMES.split()}
_LETTER = f"[A-Za-z{''.join(_GREEK.values())}]"
_NAME = re.compile(rf"(Re |Im )?({_LETTER}[0-9₀-₉]*|[A-Za-z][A-Za-z0-9_]*)(\[[0-9, ]+\])?")
_LONGEST_NAME = 24
#: The start of a symbol that is a word and no product.
WORD = f"{OPEN}|Re |Im "

#: The letters for vectors of the cone's space, which are capitals in a matrix block.
_VECTORS = "swzmdx"
_SPARE = {"vector": "qphnbcarjktye", "capital": "CHNBRTJPQAYΓΔΛΦΨΩ", "small": "ηξζαβγμνφψωjrhkabcenpq"}


def symbol_of(name: str, verbatim: bool = False) -> str | None:
    """A name as mathematics: x₁ for "x_1" and ρ[0,1] for "rho[0,1]". None if it is not fit for a formula."""
    match = _NAME.fullmatch(name)
    if match is None or len(name) > _LONGEST_NAME:
        return None
    part, base, index = match.groups("")
    numbered = re.fullmatch("([^0-9₀-₉_]+)_?([0-9₀-₉]*)", base)
    stem = _GREEK.get(numbered[1], numbered[1]) if numbered else base
    if numbered and len(stem) == 1 and not (verbatim and base.isascii() and len(base) > 1):
        return part + stem + sub(numbered[2]) + index.replace(" ", "")
    return f"{part}{OPEN}{base}{CLOSE}{index.replace(' ', '')}"


def symbols_of(names: Sequence[str]) -> list[str | None]:
    """As `symbol_of`, but different names stay different."""
    for verbatim in (False, True):
        symbols = [symbol_of(name, verbatim) for name in names]
        fit = list(filter(None, symbols))
        if len(set(fit)) == len(fit):
            return symbols
    return [None] * len(names)


def letters_in(symbols: Iterable[str]) -> set[str]:
    """The letters that stand by themselves in these formulas."""
    text = re.sub(f"{OPEN}.*?{CLOSE}|Re |Im ", "", " ".join(symbols))
    return set(re.findall(_LETTER, text))


@dataclass(frozen=True)
class Letters:
    """The letter for each role. A role is named after the letter that it has if the user leaves that free."""

    s: str = "s"  # the cone vector in inequality form
    w: str = "w"  # the vector of a step or of a bound
    z: str = "z"  # any other such vector
    m: str = "m"  # its part on a face
    d: str = "d"  # a point or a direction of the affine set
    K: str = "K"  # the cone
    F: str = "F"  # the faces of the chain
    G: str = "G"  # other faces
    L: str = "L"  # the affine set
    V: str = "V"  # the basis of a face
    U: str = "U"  # a matrix in that basis
    E: str = "E"  # the equations
    u: str = "u"  # the vectors of a sum of squares
    f: str = "f"  # the objective
    v: str = "v"  # its optimal value
    g: str = "g"  # the rays of a sum
    x: str = "x"  # the unknown in equality form
    y: str = "y"  # unknowns without a name
    t: str = "t"  # auxiliary unknowns
    k: str = "k"  # the number of a step
    weight: str = "λ"  # of a ray
    bound: str = "β"  # a number that is too long to write
    kappa: str = "κ"
    generator: str = "θ"
    unit: str = "i"
    epsilon: str = "ε"
    root: str = "ξ"  # the unknown of a minimal polynomial, where x is in use

    @staticmethod
    def avoiding(taken: Collection[str], cones: Sequence[Cone]) -> Letters:
        def shapes(role: str, letter: str) -> set[str]:
            if role not in _VECTORS:
                return {letter}
            if all(cone.is_matrix for cone in cones):
                return {letter.upper()}
            return {letter, letter.upper()} if any(cone.is_matrix for cone in cones) else {letter}

        usual = asdict(Letters())
        chosen = {role: letter for role, letter in usual.items() if shapes(role, letter).isdisjoint(taken)}
        used = {*taken, *(shape for role, letter in chosen.items() for shape in shapes(role, letter))}
        for role, letter in usual.items():
            if role not in chosen:
                chosen[role] = next(c for c in _candidates(role, letter) if used.isdisjoint(shapes(role, c)))
                used |= shapes(role, chosen[role])
        return Letters(**chosen)


def _candidates(role: str, usual: str) -> Iterator[str]:
    if role == "unit":
        yield "j"
    yield from _SPARE["vector" if role in _VECTORS else "capital" if usual.isupper() else "small"]
    yield from (usual + "′" * primes for primes in count(2))
