"""What the certificates of the two sides say together, in plain words."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from ..certificate import Certificate, Value
from ..errors import InputError
from ..rich import Displayed
from ..scalars.rational import Rational, brief, plain, to_text

# Bounds are shown to this many digits, rounded outwards. The certificates hold them in full.
SHOWN_DIGITS = 12

_UNKNOWN = Value("partial", reason="it was not asked for")


@dataclass(frozen=True, repr=False)
class Diagnosis(Displayed):
    """The certificates that `solve` gives for a problem and for its dual."""

    primal: Certificate
    dual: Certificate

    def __post_init__(self) -> None:
        if self.primal.problem.lifted().dual() != self.dual.problem.lifted():
            raise InputError("these certificates are not about a problem and its dual; use exactfra.diagnose")

    def __repr__(self) -> str:
        return "\n".join(self.sentences())

    @property
    def gap(self) -> Rational | None:
        """The duality gap, if both values are finite and it is proved exactly."""
        least, most = self.gap_bounds
        return least if least == most else None

    @property
    def gap_bounds(self) -> tuple[Rational | None, Rational | None]:
        """Proved bounds on the minimum less the maximum; both None unless both sides are proved feasible."""
        if not self.primal.status == self.dual.status == "minimal":
            return None, None
        if _regular(self.primal) or _regular(self.dual):
            return 0, 0
        high, low = (side.value or _UNKNOWN for side in (self.primal, self.dual))
        if not self.primal.problem.minimises:
            high, low = low, high
        return max(_difference(high.lower, low.upper) or 0, 0), _difference(high.upper, low.lower)

    def sentences(self) -> list[str]:
        """Each side, the gap, and what a floating-point solver is likely to make of them."""
        sides = [*_describe(self.primal, self.dual), *_describe(self.dual, self.primal)]
        return [*sides, *self._gap_sentences(), *self._advice()]

    def _gap_sentences(self) -> list[str]:
        least, most = self.gap_bounds
        if least is None:
            for one, other in ((self.primal, self.dual), (self.dual, self.primal)):
                if one.status == "infeasible" and _finite(other):
                    return [f"The duality gap is infinite: only the {_name(other)} has a finite value."]
            return []
        if least == most:
            return [f"The duality gap is {_exactly(least)}." if least else "There is no duality gap."]
        return [f"The duality gap is {_between(least, most)}."]

    def _advice(self) -> list[str]:
        sides, advice = (self.primal, self.dual), []
        if self.gap_bounds[0]:
            advice.append(
                "A floating-point solver stops when the two values agree, which these never do: it may "
                "report either, or a number between them, as optimal."
            )
        for side in sides:
            name, kind = _name(side), side.infeasibility and side.infeasibility.kind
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
        if flat := [_name(side) for side in sides if side.status == "minimal" and not _regular(side)]:
            subject = f"the {flat[0]} has no" if len(flat) == 1 else "neither side has an"
            remedy = flat[0] if len(flat) == 1 else "problem of the side whose value you want"
            advice.append(
                f"As {subject} interior, an arbitrarily small change of the data can destroy feasibility or "
                "move the value, and a floating-point solver may stall or report a wrong value as optimal. "
                f"Give the solver the reduced {remedy}."
            )
        if all(map(_regular, sides)):
            advice.append(
                "Both optima are attained, and a floating-point solver can fail only by rounding or scaling."
            )
        return advice


def contradictory(side: Certificate) -> bool:
    """Whether the last step shows Ax = b to have no solution at all. Its w is 0, which is no hyperplane."""
    return side.status == "infeasible" and not side.steps[-1].w.entries


def _name(side: Certificate) -> str:
    return side.problem.source.side


def _regular(side: Certificate) -> bool:
    """Whether a feasible point is interior to each block that is not polyhedral: Slater's condition."""
    blocks = zip(side.face, side.problem.whole_face)
    return side.status == "minimal" and all(
        part.rank == whole.rank or whole.rank == 1 or whole.cone.kind == "nonnegative"
        for part, whole in blocks
    )


def _finite(side: Certificate) -> bool:
    return side.value is not None and side.value.lower is not None and side.value.upper is not None


def _describe(side: Certificate, other: Certificate) -> list[str]:
    subject = f"The {_name(side)} ({side.problem.formula})"
    if side.status == "infeasible":
        if side.infeasibility is None:
            return [f"{subject} is infeasible; whether weakly or strongly was not decided."]
        if contradictory(side):
            return [f"{subject} is strongly infeasible: its equations contradict each other."]
        if side.infeasibility.kind == "strong":
            return [f"{subject} is strongly infeasible: a hyperplane separates its affine set from the cone."]
        return [f"{subject} is weakly infeasible: its affine set misses the cone, but at distance 0."]
    ranks = f"rank {side.rank} of {side.full_rank}"
    if side.status == "partial":
        return [f"{subject} is undecided ({side.reason}); any feasible point lies in a face of {ranks}."]
    strict = side.rank == side.full_rank
    how = "strictly feasible" if strict else f"feasible, but not strictly: its minimal face has {ranks}"
    return [f"{subject} is {how}.", _describe_value(side, other)]


def _describe_value(side: Certificate, other: Certificate) -> str:
    value = side.value or _UNKNOWN
    if value.status == "unbounded":
        # An improving ray of one side is a separating hyperplane of the other.
        rays = {"strong": ", along a ray", "weak": ", although no improving ray exists"}
        ray = rays[other.infeasibility.kind] if other.infeasibility else ""
        return f"It is unbounded {'below' if side.problem.minimises else 'above'}{ray}."
    if value.status == "optimal" and value.lower is not None:
        return f"Its value is {_exactly(value.lower)}, and is attained."
    if value.lower is None and value.upper is None:
        return f"Its value is unknown ({value.reason})."
    reason = f" ({value.reason})" if value.reason else ""
    return f"Its value is {_between(value.lower, value.upper)}{reason}."


def _difference(first: Rational | None, second: Rational | None) -> Rational | None:
    return None if first is None or second is None else plain(first - second)


def _exactly(number: Rational) -> str:
    text = brief(number)
    return f"exactly {text}" if text == to_text(number) else f"a fraction, proved exactly, of {text}"


def _between(lower: Rational | None, upper: Rational | None) -> str:
    parts = [] if lower is None else [f"at least {in_decimal(lower, ROUND_FLOOR)}"]
    return " and ".join(parts if upper is None else [*parts, f"at most {in_decimal(upper, ROUND_CEILING)}"])


def in_decimal(number: Rational, rounding: str, digits: int = SHOWN_DIGITS) -> str:
    """A bound in decimal, rounded in the direction that keeps it true."""
    context = Context(digits, rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.divide(Decimal(number.numerator), Decimal(number.denominator)):g}"
