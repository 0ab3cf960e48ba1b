"""What the certificates of the two sides say together, in plain words."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from textwrap import TextWrapper

from ..certificate import Certificate, Value
from ..errors import InputError
from ..rich import Displayed
from ..scalars.field import DegreeError
from ..scalars.notation import described, in_decimal
from ..scalars.rational import Rational, Real, brief, is_rational, plain, to_text
from ..wording.wrapping import WIDTH

_UNKNOWN = Value("partial", reason="it was not asked for")
_LIFTED = (
    "The cone is a sum with rays, so this is about the lifted problem, which has a weight for each ray. "
    "Its feasibility and its values are those of the problem as given; ranks, improving rays and distances "
    "need not be."
)


@dataclass(frozen=True, repr=False)
class Diagnosis(Displayed):
    """The certificates that `solve` gives for a problem and for its dual."""

    primal: Certificate
    dual: Certificate

    def __post_init__(self) -> None:
        if self.primal.problem.lifted().dual() != self.dual.problem.lifted():
            raise InputError("these certificates are not about a problem and its dual; use exactfra.diagnose")
        for side in (self.primal, self.dual):
            side._proved()

    def __repr__(self) -> str:
        folder = TextWrapper(WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        return "\n".join(map(folder.fill, self.sentences()))

    @property
    def gap(self) -> Real | None:
        """The duality gap, if both values are finite and it is proved exactly."""
        if not self.primal.status == self.dual.status == "minimal":
            return None
        if _regular(self.primal) or _regular(self.dual):
            return 0
        high, low = self._values()
        if high.exact is not None and low.exact is not None:
            with suppress(DegreeError):  # no field within the limit holds both values
                return plain(high.exact - low.exact)
        least, most = self._bounds_of_difference()
        return least if least == most else None

    @property
    def gap_bounds(self) -> tuple[Rational | None, Rational | None]:
        """Proved bounds on the minimum less the maximum; both None unless both sides are proved feasible."""
        if not self.primal.status == self.dual.status == "minimal":
            return None, None
        gap = self.gap
        return (gap, gap) if isinstance(gap, Rational) else self._bounds_of_difference()

    @property
    def caveats(self) -> tuple[str, ...]:
        """Where round-off in the data could overturn what is said of either side."""
        return tuple(dict.fromkeys((*self.primal.caveats, *self.dual.caveats)))

    def _values(self) -> tuple[Value, Value]:
        """That of the side which minimises, and that of the side which maximises."""
        primal, dual = self.primal.value or _UNKNOWN, self.dual.value or _UNKNOWN
        return (primal, dual) if self.primal.problem.minimises else (dual, primal)

    def _bounds_of_difference(self) -> tuple[Rational, Rational | None]:
        high, low = self._values()
        return max(_difference(high.lower, low.upper) or 0, 0), _difference(high.upper, low.lower)

    @property
    def _is_lifted(self) -> bool:
        return any(cone.rays for side in (self.primal, self.dual) for cone in side.problem.cones)

    def _name(self, side: Certificate) -> str:
        return "lifted " * self._is_lifted + side.problem.source.side

    def sentences(self, *, caveats: bool = True) -> list[str]:
        """Each side, the gap, the caveats, and what a floating-point solver is likely to make of them."""
        return [
            *[_LIFTED] * self._is_lifted,
            *self._describe(self.primal, self.dual),
            *self._describe(self.dual, self.primal),
            *self._gap_sentences(),
            *(self._caveat_sentences() if caveats else ()),
            *self._advice(),
        ]

    def _caveat_sentences(self) -> list[str]:
        sides = (self.primal, self.dual)
        return [f"Caveat on the {self._name(side)}: {caveat}" for side in sides for caveat in side.caveats]

    def _describe(self, side: Certificate, other: Certificate) -> list[str]:
        subject = f"The {self._name(side)} ({side.problem.formula})"
        if side.status == "infeasible":
            return [f"{subject} is {_how_infeasible(side)}."]
        ranks = f"rank {side.rank} of {side.full_rank}"
        if side.status == "partial":
            return [f"{subject} is undecided ({side.reason}); any feasible point lies in a face of {ranks}."]
        strict = side.rank == side.full_rank
        how = "strictly feasible" if strict else f"feasible, but not strictly: its minimal face has {ranks}"
        return [f"{subject} is {how}.", self._describe_value(side, other)]

    def _describe_value(self, side: Certificate, other: Certificate) -> str:
        value = side.value or _UNKNOWN
        if value.status == "unbounded":
            # An improving ray of one side is a separating hyperplane of the other.
            where = " in the lifted problem" * self._is_lifted
            rays = {"strong": ", along a ray", "weak": f", although no improving ray exists{where}"}
            ray = rays[other.infeasibility.kind] if other.infeasibility else ""
            return f"It is unbounded {'below' if side.problem.minimises else 'above'}{ray}."
        reason = f" ({value.reason})" if value.reason else ""
        if value.exact is not None:
            amount = self._exact_value(side, value.exact)
        elif self.gap == 0 and (other.value or _UNKNOWN).exact is not None:
            amount = f"exactly that of the {self._name(other)}"
        elif value.lower is None and value.upper is None:
            return f"Its value is unknown{reason}."
        else:
            amount, reason = _between(value.lower, value.upper) + reason, ""
        if value.attained is not None:
            return f"Its value is {amount}, and is {'attained' if value.attained else 'not attained'}."
        if _regular(other):
            because = f"as the {self._name(other)} satisfies Slater's condition"
            return f"Its value is {amount}, and is attained, {because}."
        return f"Its value is {amount}; whether it is attained was not decided{reason}."

    def _exact_value(self, side: Certificate, number: Real) -> str:
        """A number without short radicals gets a name, and no name stands for two numbers."""
        if side is self.primal:
            return _exactly(number, "θ")
        if not is_rational(number) and number == (self.primal.value or _UNKNOWN).exact:
            return "exactly the same"
        return _exactly(number, "η")

    def _gap_sentences(self) -> list[str]:
        if (gap := self.gap) is not None:
            return [f"The duality gap is {_exactly(gap, 'γ')}." if gap else "There is no duality gap."]
        least, most = self.gap_bounds
        if least is not None:
            return [f"The duality gap is {_between(least, most)}."]
        for one, other in ((self.primal, self.dual), (self.dual, self.primal)):
            if one.status == "infeasible" and _finite(other):
                return [f"The duality gap is infinite: only the {self._name(other)} has a finite value."]
        return []

    def _advice(self) -> list[str]:
        sides, advice = (self.primal, self.dual), []
        if self.gap or self.gap_bounds[0]:
            advice.append(
                "A floating-point solver stops when the two values agree, which these never do: it may "
                "report either, or a number between them, as optimal."
            )
        for side in sides:
            name, kind = self._name(side), side.infeasibility and side.infeasibility.kind
            if kind == "weak":
                advice.append(
                    f"The {name} is feasible within every tolerance and has no Farkas certificate, so a "
                    "floating-point solver may call it solved."
                )
            elif kind == "strong":
                advice.append(
                    f"A floating-point solver can detect that the {name} is infeasible, if it is so by more "
                    "than its tolerance."
                )
        if flat := [self._name(side) for side in sides if side.status == "minimal" and not _regular(side)]:
            subject = f"the {flat[0]} has no" if len(flat) == 1 else "neither side has an"
            remedy = flat[0] if len(flat) == 1 else "problem of the side whose value you want"
            advice.append(
                f"As {subject} interior, an arbitrarily small change of the data can destroy feasibility or "
                "move the value, and a floating-point solver may stall or report a wrong value as optimal. "
                f"Give the solver the reduced {remedy}."
            )
        if all(map(_regular, sides)):
            advice.append("A floating-point solver can fail only by rounding or scaling.")
        return advice


def contradictory(side: Certificate) -> bool:
    """Whether the last step shows Ax = b to have no solution at all. Its w is 0, which is no hyperplane."""
    return side.status == "infeasible" and not side.steps[-1].w.entries


def _regular(side: Certificate) -> bool:
    """Whether a feasible point is interior to each block that is not polyhedral: Slater's condition."""
    blocks = zip(side.face, side.problem.whole_face)
    return side.status == "minimal" and all(
        part.rank == whole.rank or whole.rank == 1 or whole.cone.is_polyhedral for part, whole in blocks
    )


def _finite(side: Certificate) -> bool:
    return side.value is not None and side.value.lower is not None and side.value.upper is not None


def _how_infeasible(side: Certificate) -> str:
    if side.infeasibility is None:
        return "infeasible; whether weakly or strongly was not decided"
    if contradictory(side):
        return "strongly infeasible: its equations contradict each other"
    if side.infeasibility.kind == "strong":
        return "strongly infeasible: a hyperplane separates its affine set from the cone"
    return "weakly infeasible: its affine set misses the cone, but at distance 0"


def _difference(first: Rational | None, second: Rational | None) -> Rational | None:
    return None if first is None or second is None else plain(first - second)


def _exactly(number: Real, name: str) -> str:
    if not isinstance(number, Rational):
        return f"exactly {described(number, name)}"
    text = brief(number)
    return f"exactly {text}" if text == to_text(number) else f"a fraction, proved exactly, of {text}"


def _between(lower: Rational | None, upper: Rational | None) -> str:
    parts = [] if lower is None else [f"at least {in_decimal(lower, ROUND_FLOOR)}"]
    return " and ".join(parts if upper is None else [*parts, f"at most {in_decimal(upper, ROUND_CEILING)}"])
