"""The review of a finished certificate. For exact data it does nothing, and loads nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..certificate import Certificate
from .suspects import has_suspects

#: Starts the notice of round-off that a problem gets when it is read.
NOTICED = "some numbers look like round-off"


def notices_beside(caveats: Sequence[str], notices: Sequence[str]) -> list[str]:
    """The notices to show with these caveats. One of round-off says less than a caveat, and gives way."""
    return [notice for notice in notices if not (caveats and notice.startswith(NOTICED))]


@dataclass(frozen=True)
class Review:
    """`digits` are those that were asked of the value. With `keep_steps` no step is ever replaced."""

    digits: int = 9
    keep_steps: bool = False

    def __call__(self, certificate: Certificate, may_search: bool) -> Certificate:
        """The certificate with its caveats, or with a better proof that needs none."""
        if not has_suspects(certificate.problem):
            return certificate
        from .caveats import with_caveats

        return with_caveats(certificate, self.digits, self.keep_steps, may_search)
