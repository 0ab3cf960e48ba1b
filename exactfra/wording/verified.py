"""Nothing is said of a certificate before the checker has accepted it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import RefusedError

if TYPE_CHECKING:
    from ..certificate import Certificate


def require_valid(certificate: Certificate) -> None:
    verdict = certificate.check()
    if not verdict:
        raise RefusedError("invalid certificate", verdict.reason or "")
