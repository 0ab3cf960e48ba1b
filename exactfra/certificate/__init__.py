"""Certificates as Python values: their parts, how a chain of them is built, and their JSON."""

from .certificate import Certificate
from .chain import Chain, Proposal, Unknowns, divided, unknowns_of
from .decoding import load
from .parts import Infeasibility, Point, Step, Value, Vector, numerators

__all__ = [
    "Certificate",
    "Chain",
    "Infeasibility",
    "Point",
    "Proposal",
    "Step",
    "Unknowns",
    "Value",
    "Vector",
    "divided",
    "load",
    "numerators",
    "unknowns_of",
]
