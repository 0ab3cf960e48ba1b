"""A verdict and a value in a few words, and what `print` shows of a certificate."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from ..scalars.notation import described
from ..scalars.rational import is_rational
from .findings import facts
from .names import readable
from .numerals import VALUE_DIGITS, Numerals, bounds

if TYPE_CHECKING:
    from ..certificate import Certificate, Value

ATTAINMENT = {True: "attained", False: "not attained", None: "attainment undecided"}
_WIDTH = 80
_MOST_FACTS, _MOST_NAMES = 6, 8


def summary(certificate: Certificate) -> str:
    """The verdict, the caveats, the value and the findings, within 80 columns."""
    source, verdict = certificate.problem.source, certificate.check()
    subject = f"{readable(source.name)}, {source.side} side"
    if not verdict:
        return _wrapped(f"{subject}: rejected by the checker: {verdict.reason}", "")
    lines = [f"caveat: {caveat}" for caveat in certificate.caveats]
    if certificate.value and certificate.status != "infeasible":
        lines.append(f"value: {value_words(certificate.value)}")
    found = facts(certificate, limit=_MOST_NAMES)
    lines += found[:_MOST_FACTS] + ["facts() has more"] * (len(found) > _MOST_FACTS)
    if certificate.singularity_degree is not None:
        lines.append(f"the singularity degree{lifted_note(certificate)} is {certificate.singularity_degree}")
    return "\n".join(
        [_wrapped(f"{subject}: {_verdict(certificate)}", ""), *(_wrapped(line, "  ") for line in lines)]
    )


def lifted_note(certificate: Certificate) -> str:
    """Ranks and chains are those of the lifted problem, which differs from a sum with rays."""
    return " of the lifted problem" * any(cone.rays for cone in certificate.problem.cones)


def value_words(value: Value) -> str:
    """Such as "√5 ≈ 2.2360679775, attained". Bounds are rounded outwards."""
    if value.status in ("infeasible", "unbounded"):
        return value.status
    reason = f" ({value.reason})" if value.reason else ""
    if value.exact is not None:
        exact = value.exact
        number = Numerals().number(exact, VALUE_DIGITS) if is_rational(exact) else described(exact)
        return f"{number}, {ATTAINMENT[value.attained]}{reason}"
    lower, upper = bounds(value.lower, value.upper)
    if value.lower is None:
        words = "unknown" if value.upper is None else f"at most {upper}"
    else:
        words = f"at least {lower}" if value.upper is None else f"between {lower} and {upper}"
    return words + reason


def _verdict(certificate: Certificate) -> str:
    if certificate.status == "infeasible":
        if certificate.infeasibility is None:
            return "infeasible"
        kind = f"{certificate.infeasibility.kind}ly"
        return (
            f"infeasible (the lifted problem {kind} so)" if lifted_note(certificate) else f"{kind} infeasible"
        )
    ranks = f"rank {certificate.rank:,} of {certificate.full_rank:,}"
    if certificate.status == "partial":
        face = f"a face of {ranks}{lifted_note(certificate)}"
        return f"undecided ({certificate.reason}); any feasible point lies in {face}"
    if certificate.rank == certificate.full_rank:
        return "strictly feasible"
    return f"feasible, but not strictly; the minimal face{lifted_note(certificate)} has {ranks}"


def _wrapped(text: str, indent: str) -> str:
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return textwrap.fill(
        printable, _WIDTH, initial_indent=indent, subsequent_indent="    ", break_on_hyphens=False
    )
