"""The plain report on one result: the verdict first, and no more than fits a screen."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby
from shutil import get_terminal_size
from textwrap import wrap

from ..certificate import Certificate, Step, Value
from ..problem import Problem
from ..scalars.rational import brief
from ..value.diagnosis import in_decimal
from ..wording import facts
from .console import printable
from .result import Result

MARGIN, LEAST_WIDTH, MOST_WIDTH = 15, 60, 120
# Beyond these counts a list is summarised.
MAX_BLOCKS, MAX_STEPS, MAX_FACTS, MAX_NAMES = 6, 3, 4, 6
# An exact value is written as a fraction if its numerator and denominator have this many bits together.
FRACTION_BITS = 130


def report(result: Result, digits: int = 9) -> list[str]:
    certificate = result.certificate
    problem, value = certificate.problem, certificate.value
    aim = f"{_objective(problem)} subject to " if value else ""
    rows = {
        "face": [_face_verdict(certificate)] if value and certificate.status != "infeasible" else [],
        "stopped": [result.reason] if result.reason else [],
        "data": _alterations(certificate),
        "problem": [f"{aim}{problem.formula}, with {size(problem)}"],
        "blocks": [_blocks(certificate)],
        "steps": _steps(certificate.steps),
        "degree": _degree(certificate),
        "facts": _facts(certificate),
    }
    verdict = _value_verdict(certificate, value, digits) if value else _face_verdict(certificate)
    lines = [f"{result.file}, {result.side}: {verdict}"]
    for label, items in rows.items():
        lines += [unwrapped("" if k else label, line) for k, line in enumerate(wrapped(items, MARGIN))]
    return [*lines, unwrapped("certificate", f"{result.path} (checked, {result.seconds:.2f} s)")]


def size(problem: Problem) -> str:
    return _counted(len(problem.A), "equation" if problem.form == "equality" else "unknown")


def wrapped(items: Sequence[str], margin: int) -> list[str]:
    """Each item on lines of its own, which fit the terminal after a margin."""
    width = min(max(get_terminal_size((MOST_WIDTH, 0)).columns, LEAST_WIDTH), MOST_WIDTH)
    return [
        line
        for item in items
        for line in wrap(printable(item), width - margin, subsequent_indent="  ", break_on_hyphens=False)
    ]


def unwrapped(label: str, text: str) -> str:
    return f"  {label}".ljust(MARGIN) + text


def _objective(problem: Problem) -> str:
    inner = "−" * (problem.sign < 0) + ("⟨c, x⟩" if problem.form == "equality" else "bᵀy")
    return f"{'minimise' if problem.minimises else 'maximise'} {inner}" + " + offset" * bool(problem.offset)


def _face_verdict(certificate: Certificate) -> str:
    ranks = f"rank {certificate.rank} of {certificate.full_rank}"
    if certificate.status == "infeasible":
        kind = certificate.infeasibility
        return f"{kind.kind}ly infeasible" if kind else "infeasible"
    if certificate.status == "partial":
        return f"partial: any feasible point lies in a face of {ranks}"
    if certificate.rank == certificate.full_rank:
        return f"strictly feasible (the minimal face is the whole cone, of rank {certificate.rank})"
    return f"feasible, but not strictly: the minimal face has {ranks}"


def _value_verdict(certificate: Certificate, value: Value, digits: int) -> str:
    if value.status == "infeasible":
        return _face_verdict(certificate)
    if value.status == "unbounded":
        return f"unbounded: the value is {'−' if certificate.problem.minimises else '+'}∞"
    # Rounded outwards, so that what is printed is proved too.
    lower = "−∞" if value.lower is None else in_decimal(value.lower, ROUND_FLOOR, digits + 3)
    upper = "+∞" if value.upper is None else in_decimal(value.upper, ROUND_CEILING, digits + 3)
    if value.status == "optimal" and (exact := value.lower) is not None:
        if exact.numerator.bit_length() + exact.denominator.bit_length() <= FRACTION_BITS:
            about = f" ≈ {float(exact):.10g}" if exact.denominator > 1 else ""
            return f"optimal: the value is exactly {exact}{about}"
        return f"optimal: the value is a fraction in [{lower}, {upper}], given exactly by --json"
    if value.lower is None and value.upper is None:
        return "partial: no bound on the value is proved"
    return f"{value.status}: the value lies in [{lower}, {upper}]"


def _alterations(certificate: Certificate) -> list[str]:
    source = certificate.problem.source
    changes = ["RELAXED: integer restrictions were dropped"] * source.relax_integers
    if snap := source.snap:
        moved = f"{_counted(snap.moved, 'number')} moved, by at most {brief(snap.largest)}"
        changes.append(f"SNAPPED: {moved}" if snap.moved else "snapping moved no number")
    elif source.notices and not changes:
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
