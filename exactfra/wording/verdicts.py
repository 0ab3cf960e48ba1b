"""A verdict and a value in a few words, and what `print` shows of a certificate."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ..scalars.notation import SHOWN_DIGITS, described
from ..scalars.rational import is_rational
from .findings import facts
from .names import readable
from .numerals import VALUE_DIGITS, Numerals, bounds, field_of, shared_digits
from .wrapping import wrapped

if TYPE_CHECKING:
    from ..certificate import Certificate, Value

ATTAINMENT = {True: "attained", False: "not attained", None: "attainment undecided"}
_MOST_FACTS, _MOST_NAMES = 6, 8


def summary(certificate: Certificate) -> str:
    """The verdict, the caveats, the value and the findings, within 80 columns."""
    source, verdict = certificate.problem.source, certificate.check()
    subject = f"{readable(source.name)}, {source.side} side"
    if not verdict:
        return _wrapped(f"{subject}: rejected by the checker: {verdict.reason}", "")
    lines = [f"caveat: {caveat}" for caveat in certificate.caveats]
    found = [readable(fact) for fact in facts(certificate, limit=_MOST_NAMES)]
    if certificate.value and certificate.status != "infeasible":
        lines.append(f"value: {value_words(certificate.value, value_name(certificate))}")
    lines += found[:_MOST_FACTS] + ["facts() has more"] * (len(found) > _MOST_FACTS)
    if certificate.singularity_degree is not None:
        lines.append(f"the singularity degree{lifted_note(certificate)} is {certificate.singularity_degree}")
    return "\n".join(
        [_wrapped(f"{subject}: {_verdict(certificate)}", ""), *(_wrapped(line, "  ") for line in lines)]
    )


def lifted_note(certificate: Certificate) -> str:
    """Ranks and chains are those of the lifted problem, which differs from a sum with rays."""
    return " of the lifted problem" * any(cone.rays for cone in certificate.problem.cones)


def value_name(certificate: Certificate) -> str:
    """A letter for a value without short radicals. It is θ unless θ can stand for something else."""
    problem, field = certificate.problem, field_of(certificate)
    is_generator = field is None or (certificate.value and field.generator == certificate.value.exact)
    words = set(re.findall(r"[^\W\d_]+", " ".join(problem.labels.rows)))
    is_free = "θ" not in words and "theta" not in words and (is_generator or not certificate.steps)
    return "θ" if is_free else next((letter for letter in "vνη" if letter not in words), "the value")


def value_words(value: Value, name: str = "θ") -> str:
    """Such as "√5 ≈ 2.2360679775, attained". Bounds are rounded outwards."""
    if value.status in ("infeasible", "unbounded"):
        return value.status
    reason = f" ({value.reason})" if value.reason else ""
    if value.exact is not None:
        if is_rational(value.exact):
            number = Numerals().number(value.exact, VALUE_DIGITS)
        else:  # the bounds are as close as the digits that were asked for
            shown = max(shared_digits(value.lower, value.upper) or 0, SHOWN_DIGITS - 1)
            number = described(value.exact, name, shown=shown)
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
    return wrapped("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text), indent, "    ")
