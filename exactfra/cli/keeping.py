"""Save a certificate without losing a better proof of the same problem."""

import os
from fractions import Fraction
from typing import Any, NamedTuple

from ..certificate import Certificate
from ..checker import check_text, syntax
from ..scalars.rational import from_text

Json = dict[str, Any]

# Two runs that ask for the same digits end with slightly different bounds. Neither is the better proof.
_CLEARLY_NARROWER = 10


class _Summary(NamedTuple):
    """What is compared. A whole certificate may take so much memory that two would not fit."""

    problem: Json
    claims: set[str]
    rank: float
    width: Fraction


def proves_more(path: str, certificate: Certificate) -> bool:
    """Whether the file holds a valid certificate of the same problem, with a claim that this one lacks."""
    if not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            content = syntax.read(file)
        if content == certificate.to_json().encode():
            return False
        old = _summary(content)
    except (OSError, syntax.Invalid, LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        return False  # it is no certificate
    new = _summary(certificate.to_json())
    return old.problem == new.problem and _claims_more(old, new) and bool(check_text(content))


def _summary(content: str | bytes) -> _Summary:
    data = syntax.load(content)
    return _Summary(data["problem"], _claims(data), _rank(data), _width(data.get("value", {})))


def _claims_more(old: _Summary, new: _Summary) -> bool:
    if old.claims != new.claims:
        return bool(old.claims - new.claims)
    if "face" not in new.claims:
        return old.rank < new.rank
    return {"lower", "upper"} <= old.claims and _CLEARLY_NARROWER * old.width < new.width


def _claims(data: Json) -> set[str]:
    value = data.get("value", {})
    claims: set[str] = {name for name in ("singularity_degree", "infeasibility") if name in data}
    claims |= {name for name in ("lower", "upper", "exact", "attained") if value.get(name) is not None}
    if data["conclusion"]["status"] != "partial":
        claims.add("face")
    if value.get("status") == "optimal":
        claims |= {"exact", "attained"}
    if value.get("status") in ("unbounded", "infeasible"):  # nothing more can be said of the value
        claims |= {"lower", "upper", "exact", "attained"}
    return claims


def _rank(data: Json) -> float:
    return float(data["steps"][-1]["rank"]) if data["steps"] else float("inf")


def _width(value: Json) -> Fraction:
    if value.get("lower") is None or value.get("upper") is None:
        return Fraction(0)
    return Fraction(from_text(value["upper"]) - from_text(value["lower"]))
