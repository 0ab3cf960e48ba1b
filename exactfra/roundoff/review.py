"""The review of a finished certificate. For exact data it does nothing, and loads nothing."""

from dataclasses import dataclass

from ..certificate import Certificate
from .suspects import has_suspects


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
