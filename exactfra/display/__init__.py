"""Proofs to read, Jupyter's rich display, and pictures."""

import os

from ..arguments import kind_of
from ..certificate import Certificate, load
from ..errors import InputError, RefusedError
from .pictures import player, plot, slider
from .proof import proof
from .render import html, latex, markdown, text

__all__ = ["FORMATS", "bundle", "explain", "player", "plot", "slider"]

_WRITERS = {"text": text.page, "markdown": markdown.page, "latex": latex.page, "html": html.page}
FORMATS = tuple(_WRITERS)


def explain(certificate: Certificate | str | os.PathLike[str], *, format: str = "text") -> str:
    """A certificate, or its file, as a readable proof: "text", "markdown", "latex" or "html".

    The checker sees it first, and one that it rejects raises `RefusedError`.
    """
    if format not in FORMATS:
        raise InputError(f"format is {format!r}; it must be one of {', '.join(FORMATS)}")
    if isinstance(certificate, str | os.PathLike):
        certificate = load(certificate)
    elif not isinstance(certificate, Certificate):
        kind = kind_of(certificate)
        raise InputError(f"explain takes a certificate or its path, not {kind}; exactfra.certify makes one")
    elif not (verdict := certificate.check()):
        raise RefusedError("invalid certificate", verdict.reason or "")
    return _WRITERS[format](proof(certificate))


def bundle(shown: object) -> dict[str, str]:
    """What Jupyter shows for an object, by media type."""
    from .objects import describe

    document = describe(shown)
    return {"text/plain": text.page(document).rstrip(), "text/html": html.fragment(document)}
