"""Save a certificate without losing a better proof of the same problem."""

import os
from fractions import Fraction
from typing import Any

from ..certificate import Certificate
from ..checker import check_text, syntax
from ..scalars.rational import from_text

Json = dict[str, Any]

# Two runs that ask for the same digits end with slightly different bounds. Neither is the better proof.
_CLEARLY_NARROWER = 10


def proves_more(path: str, certificate: Certificate) -> bool:
    """Whether the file holds a valid certificate of the same problem, with a claim that this one lacks."""
    if not os.path.isfile(path):
        return False
    new = syntax.load(certificate.to_json())
    try:
        with open(path, "rb") as file:
            content = syntax.read(file)
        old = syntax.load(content)
        is_better = old["problem"] == new["problem"] and _claims_more(old, new)
    except (OSError, syntax.Invalid, LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        return False  # it is no certificate
    return is_better and bool(check_text(content))


def _claims_more(old: Json, new: Json) -> bool:
    if _claims(old) - _claims(new):
        return True
    if _claims(new) - _claims(old):
        return False
    if "face" not in _claims(new):
        return _rank(old) < _rank(new)
    if {"lower", "upper"} <= _claims(old):
        return _CLEARLY_NARROWER * _width(old["value"]) < _width(new["value"])
    return False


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
    return data["steps"][-1]["rank"] if data["steps"] else float("inf")


def _width(value: Json) -> Fraction:
    if value["lower"] is None or value["upper"] is None:
        return Fraction(0)
    return Fraction(from_text(value["upper"]) - from_text(value["lower"]))
