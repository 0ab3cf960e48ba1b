"""The plain report on one result: the verdict first, and no more than fits a screen."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby

from ..certificate import Certificate, Step, Value
from ..problem import Problem
from ..roundoff.review import notices_beside
from ..scalars.notation import SHOWN_DIGITS, described, in_decimal
from ..scalars.rational import Rational, Real, brief
from ..wording import facts
from ..wording.verdicts import ATTAINMENT
from .console import folded
from .result import Result

MARGIN = 15
# Beyond these counts a list is summarised.
MAX_BLOCKS, MAX_STEPS, MAX_FACTS, MAX_NAMES = 6, 3, 4, 6
# An exact value is written as a fraction if its numerator and denominator have this many bits together.
FRACTION_BITS = 130
_LIFTED = "ranks, blocks, steps and the dual side are those of the lifted problem, with a weight for each ray"


def report(result: Result, digits: int = 9) -> list[str]:
    certificate = result.certificate
    problem, value = certificate.problem, certificate.value
    aim = f"{_objective(problem)} subject to " if value else ""
    rows = {
        "CAVEAT": certificate.caveats,
        "face": [_face_verdict(result)] if value and certificate.status != "infeasible" else [],
        "reason": [result.reason] if result.reason else [],
        "data": _alterations(certificate),
        "lifted": [_LIFTED] * result.lifted,
        "facts": _facts(certificate),
        "problem": [f"{aim}{problem.formula}, with {size(problem)}"],
        "blocks": [_blocks(certificate)],
        "steps": _steps(certificate.steps),
        "degree": _degree(certificate),
        "certificate": [f"{result.path} (checked, {result.seconds:.2f} s)"],
        "kept": [f"{result.kept}, from an earlier run, proves more"] if result.kept else [],
    }
    verdict = _face_verdict(result)
    if value:
        verdict = _value_verdict(result, value, digits, _name_for(value, rows["facts"]))
    return [
        *_heading(f"{result.file}, {result.side}:", verdict),
        *(line for label, items in rows.items() for line in labelled(label, items)),
    ]


def _name_for(value: Value, facts: Sequence[str]) -> str:
    """θ, unless the facts have given that name to another number."""
    said = " ".join(facts)
    return "v" if "θ" in said and value.exact is not None and described(value.exact) not in said else "θ"


def _heading(subject: str, verdict: str) -> list[str]:
    """A verdict that does not fit beside its subject begins a line of its own."""
    lines = folded(f"{subject} {verdict}")
    return [*folded(subject), *folded(verdict, "  ")] if lines[1:] else lines


def size(problem: Problem) -> str:
    return _counted(len(problem.A), "equation" if problem.form == "equality" else "unknown")


def labelled(label: str, items: Sequence[str]) -> list[str]:
    """Each item on lines of its own, beside a margin that holds the label."""
    return [
        line
        for k, item in enumerate(items)
        for line in folded(item, ("" if k else f"  {label}").ljust(MARGIN), " " * (MARGIN + 2))
    ]


def _objective(problem: Problem) -> str:
    inner = "−" * (problem.sign < 0) + ("⟨c, x⟩" if problem.form == "equality" else "bᵀy")
    return f"{'minimise' if problem.minimises else 'maximise'} {inner}" + " + offset" * bool(problem.offset)


def _face_verdict(result: Result) -> str:
    certificate, rank = result.certificate, "lifted rank" if result.lifted else "rank"
    ranks = f"{rank} {certificate.rank} of {certificate.full_rank}"
    if certificate.status == "infeasible":
        kind = certificate.infeasibility
        if kind and result.lifted:
            return f"infeasible (the lifted problem {kind.kind}ly so)"
        return f"{kind.kind}ly infeasible" if kind else "infeasible"
    if certificate.status == "partial":
        return f"partial: any feasible point lies in a face of {ranks}"
    if certificate.rank == certificate.full_rank:
        return f"strictly feasible, with the full {rank} {certificate.rank}"
    return f"feasible, not strictly: the minimal face has {ranks}"


def _value_verdict(result: Result, value: Value, digits: int, name: str) -> str:
    if value.status == "infeasible":
        return _face_verdict(result)
    if value.status == "unbounded":
        return f"unbounded: the value is {'−' if result.certificate.problem.minimises else '+'}∞"
    if value.exact is not None:
        return f"the value is {_exactly(value.exact, digits, name)}, {ATTAINMENT[value.attained]}"
    if value.lower is None and value.upper is None:
        return "partial: no bound on the value is proved"
    return f"{value.status}: the value lies in {_interval(value.lower, value.upper, digits)}"


def _exactly(number: Real, digits: int, name: str) -> str:
    if not isinstance(number, Rational):
        return described(number, name, shown=max(digits, SHOWN_DIGITS - 1))
    if number.numerator.bit_length() + number.denominator.bit_length() > FRACTION_BITS:
        return f"a fraction in {_interval(number, number, digits)} (--json gives it in full)"
    return f"exactly {number}" + (f" ≈ {float(number):.10g}" if number.denominator > 1 else "")


def _interval(lower: Rational | None, upper: Rational | None, digits: int) -> str:
    """Rounded outwards, so that what is printed is proved too."""
    left = "−∞" if lower is None else in_decimal(lower, ROUND_FLOOR, digits + 3)
    right = "+∞" if upper is None else in_decimal(upper, ROUND_CEILING, digits + 3)
    return f"[{left}, {right}]"


def _alterations(certificate: Certificate) -> list[str]:
    source = certificate.problem.source
    changes = ["RELAXED: integer restrictions were dropped"] * source.relax_integers
    if snap := source.snap:
        moved = f"{_counted(snap.moved, 'number')} moved, by at most {brief(snap.largest)}"
        changes.append(f"SNAPPED: {moved}" if snap.moved else "snapping moved no number")
    elif notices_beside(certificate.caveats, source.notices) and not changes:
        changes.append("as stored; see the notice about this file")
    return changes


def _blocks(certificate: Certificate) -> str:
    """Each block with its size, and its rank before and after."""
    parts = []
    for whole, part in zip(certificate.problem.whole_face, certificate.face):
        name = f"{whole.cone.kind} {whole.cone.size}"
        arrow = (
            f" → {part.rank}"
            if whole.rank == whole.cone.size
            else f" → {('origin', 'ray', '')[min(part.rank, 2)]}"
        )
        parts.append(name + arrow * (part.rank < whole.rank))
    runs = [(text, len(list(run))) for text, run in groupby(parts)]
    if len(runs) <= MAX_BLOCKS:
        return ", ".join(text if count == 1 else f"{count} × ({text})" for text, count in runs) or "none"
    totals: dict[str, list[int]] = {}
    for whole, part in zip(certificate.problem.whole_face, certificate.face):
        count, before, after = totals.get(whole.cone.kind, (0, 0, 0))
        totals[whole.cone.kind] = [count + 1, before + whole.rank, after + part.rank]
    return ", ".join(
        _counted(count, f"{kind} block")
        + f" of rank {before}" * bool(before)
        + f" → {after}" * (after < before)
        for kind, (count, before, after) in totals.items()
    )


def _steps(steps: Sequence[Step]) -> list[str]:
    def line(k: int) -> str:
        step = steps[k]
        effect = "contradiction" if step.strict else f"rank {step.before.rank} → {step.rank}"
        return f"{k + 1}. {effect}: {step.reason}"

    if len(steps) <= MAX_STEPS:
        return [line(k) for k in range(len(steps))]
    middle = f"… steps 2 to {len(steps) - 1}: rank {steps[0].rank} → {steps[-2].rank}"
    return [line(0), middle, line(len(steps) - 1)]


def _degree(certificate: Certificate) -> list[str]:
    degree = certificate.singularity_degree
    return [] if degree is None else [f"the singularity degree is {degree}: no shorter chain exists"]


def _facts(certificate: Certificate) -> list[str]:
    found = facts(certificate, limit=MAX_NAMES)
    if len(found) <= MAX_FACTS:
        return found
    return [*found[: MAX_FACTS - 1], f"… and {len(found) - MAX_FACTS + 1} more; see exactfra explain"]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
