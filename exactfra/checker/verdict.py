"""What the checker reports (section 12)."""

from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from .arithmetic import written
from .element import Root
from .syntax import shown

STEP_CHECKS: tuple[str, ...] = ("orthogonality", "sign", "dual membership", "next face")


class Verdict(NamedTuple):
    """What a certificate proves, or why it is refused. It is true exactly if the certificate is valid."""

    valid: bool
    reason: str | None = None  # the place, the failed check and the offending entry
    check: str | None = None  # the name of the failed check
    status: str | None = None  # that of the value if there is one, else that of the conclusion
    face_status: str | None = None  # that of the conclusion
    rank: int | None = None
    full_rank: int | None = None
    steps: int | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    singularity_degree: int | None = None
    infeasibility: str | None = None  # "weak" or "strong"
    log: tuple[tuple[str, ...], ...] = ()  # for each step that was reached, the checks that it passed
    exact: Fraction | Root | None = None  # the value, if it is proved exactly
    attained: bool | None = None  # whether a feasible point has that value
    caveats: tuple[str, ...] = ()  # the file's own remarks; they are not checked

    def __bool__(self) -> bool:
        return self.valid

    def as_json(self) -> dict[str, object]:
        if not self.valid:
            return {"valid": False, "reason": self.reason}
        result = {name: getattr(self, name) for name in ("valid", "status", "rank", "full_rank", "steps")}
        for name, bound in (("lower", self.lower), ("upper", self.upper)):
            result[name] = None if bound is None else written(bound)
        result |= {"exact": _exact_json(self.exact), "attained": self.attained, "caveats": list(self.caveats)}
        claims = {"singularity_degree": self.singularity_degree, "infeasibility": self.infeasibility}
        return result | {name: claim for name, claim in claims.items() if claim is not None}


def _exact_json(x: Fraction | Root | None) -> dict[str, list[str]] | None:
    if x is None:
        return None
    root = x if isinstance(x, Root) else Root((-x.numerator, x.denominator), (x, x))
    return {"polynomial": list(map(written, root.polynomial)), "interval": list(map(written, root.interval))}


def printable(text: object) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def report(path: object, verdict: Verdict) -> str:
    """The verdict as a few lines of text. Consecutive steps that passed the same checks share a line."""
    lines, done = [], 0
    for checks, group in groupby(verdict.log):
        first, done = done + 1, done + len(list(group))
        if checks:
            steps = f"step {done}" if first == done else f"steps {first}-{done}"
            lines.append(f"{steps} passed: {', '.join(checks)}")
    if not verdict:
        return "\n  ".join([f"{printable(path)}: INVALID: {verdict.reason}", *lines])
    lines.append(f"face: {verdict.face_status}, rank {verdict.rank} of {verdict.full_rank}")
    claims = {
        "singularity degree": verdict.singularity_degree,
        "infeasibility": verdict.infeasibility,
        "lower bound": None if verdict.lower is None else shown(verdict.lower),
        "upper bound": None if verdict.upper is None else shown(verdict.upper),
        "exact value": shown(verdict.exact) if isinstance(verdict.exact, Fraction) else verdict.exact,
        "attained": {True: "yes", False: "no", None: None}[verdict.attained],
    }
    lines += [f"{name}: {claim}" for name, claim in claims.items() if claim is not None]
    lines += [f"caveat (not checked): {printable(caveat)}" for caveat in verdict.caveats]
    return "\n  ".join([f"{printable(path)}: valid: {verdict.status}", *lines])
