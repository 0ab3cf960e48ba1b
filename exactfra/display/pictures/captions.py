"""The few words of a picture. Unlike its shapes, they are what the certificate proves."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN

from ...certificate import Certificate, Value
from ...scalars.notation import in_decimal, radicals
from ...scalars.rational import Real, brief, is_rational
from ..notation import count

_DIGITS = 6
# The most characters of a number in a legend.
_LENGTH = 13


def verdict(certificate: Certificate) -> str:
    size = f"rank {certificate.rank:,} of {certificate.full_rank:,}"
    if any(cone.rays for cone in certificate.problem.cones):
        size = "lifted " + size
    if certificate.status == "infeasible":
        words = f"Infeasible, proved in {count(len(certificate.steps), 'step')}"
    elif certificate.status == "partial":
        words = f"Undecided: every feasible point lies in a face of {size}"
    elif certificate.rank == certificate.full_rank:
        words = "Strictly feasible: the minimal face is the whole cone"
    else:
        words = f"Feasible, but not strictly: the minimal face has {size}"
    return words + " (round-off may matter)" * bool(certificate.caveats)


def short(value: Real) -> str:
    """A number exactly if that is short, and else in a few digits."""
    text = brief(value) if is_rational(value) else radicals(value)
    if not text or len(text) > _LENGTH or text.startswith("about"):
        text = "≈" + in_decimal(value, ROUND_HALF_EVEN, _DIGITS)
    return text.replace("-", "−")


def optimal_value(value: Value) -> str:
    if value.status == "unbounded":
        return "the objective is unbounded"
    if value.exact is not None:
        return f"value {short(value.exact)}" + ", not attained" * (value.attained is False)
    lower = "−∞" if value.lower is None else in_decimal(value.lower, ROUND_FLOOR, _DIGITS)
    upper = "∞" if value.upper is None else in_decimal(value.upper, ROUND_CEILING, _DIGITS)
    return f"value in [{lower}, {upper}]".replace("-", "−")
