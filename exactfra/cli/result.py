"""The result for one file and side, and its JSON."""

from dataclasses import dataclass

from ..certificate import Certificate
from ..scalars.rational import Rational, to_text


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

    @property
    def partial(self) -> bool:
        """Whether the face, the value or the degree is missing, of those that were asked for."""
        certificate = self.certificate
        no_degree = self.degree_asked and certificate.singularity_degree is None
        return no_degree or (certificate.value or certificate).status == "partial"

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
            "notices": source.notices,
            "snap": snap
            and {"tolerance": text(snap.tolerance), "moved": snap.moved, "largest": text(snap.largest)},
            "relax_integers": source.relax_integers,
        }


def text(number: Rational | None) -> str | None:
    return None if number is None else to_text(number)
