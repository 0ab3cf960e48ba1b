"""The result for one file and side, and its JSON."""

from dataclasses import dataclass

from ..certificate import Certificate
from ..scalars.rational import Rational, Real, to_text


@dataclass(frozen=True)
class Result:
    """`path` holds the certificate. `stopped` says why the search fell short of its end, if it did."""

    file: str
    side: str
    certificate: Certificate
    stopped: str | None
    path: str
    seconds: float
    degree_asked: bool = False
    exact_asked: bool = False
    #: The path of an earlier certificate that proves more, and was therefore not replaced.
    kept: str | None = None
    #: Whether the file has a sum with rays, so that either side is one of the lifted problem.
    lifted: bool = False

    @property
    def partial(self) -> bool:
        """Whether something that was asked for is missing: the face, the value, attainment or the degree."""
        certificate = self.certificate
        no_degree = self.degree_asked and certificate.singularity_degree is None
        value = certificate.value
        finite = value is not None and value.status not in ("infeasible", "unbounded")
        not_exact = self.exact_asked and finite and value is not None and value.attained is None
        return no_degree or not_exact or (certificate.value or certificate).status == "partial"

    @property
    def reason(self) -> str | None:
        """Why something is missing. A search that was stopped after it had decided needs no excuse."""
        certificate, value = self.certificate, self.certificate.value
        no_kind = value and value.status == "infeasible" and certificate.infeasibility is None
        stopped = self.stopped if self.partial or no_kind else None
        return (value and value.reason) or certificate.reason or stopped

    def as_json(self) -> dict[str, object]:
        certificate, source = self.certificate, self.certificate.problem.source
        value, kind, snap = certificate.value, certificate.infeasibility, source.snap
        fields: dict[str, object] = {"file": self.file, "side": self.side}
        if value:
            fields |= {"status": value.status, "lower": text(value.lower), "upper": text(value.upper)}
            fields |= {"exact": exact_json(value.exact), "attained": value.attained}
            fields |= {"infeasibility": kind and kind.kind, "face_status": certificate.status}
        else:
            fields |= {"status": certificate.status}
        return fields | {
            "rank": certificate.rank,
            "full_rank": certificate.full_rank,
            "steps": len(certificate.steps),
            "certificate": self.path,
            "kept": self.kept,
            "seconds": round(self.seconds, 3),
            "form": certificate.problem.form,
            "reason": self.reason,
            "caveats": certificate.caveats,
            "notices": source.notices,
            "snap": snap
            and {"tolerance": text(snap.tolerance), "moved": snap.moved, "largest": text(snap.largest)},
            "relax_integers": source.relax_integers,
        }


def text(number: Real | None) -> str | None:
    return to_text(number) if isinstance(number, Rational) else None


def exact_json(number: Real | None) -> dict[str, list[str]] | None:
    """The minimal polynomial, with its constant term first, and an interval in which it has no other root."""
    if number is None:
        return None
    if isinstance(number, Rational):
        polynomial, interval = [-number.numerator, number.denominator], [number, number]
    else:
        polynomial, interval = list(number.minimal_polynomial()), list(number.interval())
    return {"polynomial": list(map(to_text, polynomial)), "interval": list(map(to_text, interval))}
