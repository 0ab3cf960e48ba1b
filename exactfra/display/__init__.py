"""Proofs to read, Jupyter's rich display, and pictures."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..arguments import kind_of
from ..certificate import Certificate, load
from ..errors import InputError
from ..value.diagnosis import Diagnosis
from ..wording.verified import require_valid
from .document import Document
from .pictures import player, plot, slider
from .proof import certificate_document, diagnosis_document
from .render import html, latex, markdown, text

if TYPE_CHECKING:
    from ..modelling.bounds import LowerBound
    from ..modelling.squares import SumOfSquares

__all__ = ["FORMATS", "bundle", "explain", "player", "plot", "slider"]

_WRITERS = {
    "text": text.page,
    "markdown": markdown.page,
    "latex": latex.page,
    "latex-fragment": latex.fragment,
    "html": html.page,
}
FORMATS = tuple(_WRITERS)


def explain(
    certificate: Certificate | Diagnosis | SumOfSquares | LowerBound | str | os.PathLike[str],
    *,
    format: str = "text",
) -> str:
    """A theorem and its proof, from a certificate or its file, a diagnosis, a sum of squares or a bound.

    The formats are "text", "markdown", "html", "latex" and "latex-fragment", which is for \\input. The
    checker sees each certificate first, and one that it rejects raises `RefusedError`.
    """
    if format not in FORMATS:
        raise InputError(f"format is {format!r}; it must be one of {', '.join(FORMATS)}")
    return _WRITERS[format](_document(certificate))


def _document(result: object) -> Document:
    if isinstance(result, str | os.PathLike):
        result = load(result)
    if isinstance(result, Certificate):
        require_valid(result)
        return certificate_document(result)
    if isinstance(result, Diagnosis):
        require_valid(result.primal)
        require_valid(result.dual)
        return diagnosis_document(result)
    from .proof.identities import identity_document  # it loads SymPy

    if document := identity_document(result):
        return document
    raise InputError(
        f"explain takes a certificate or its path, a diagnosis, a sum of squares or a lower bound, not "
        f"{kind_of(result)}; exactfra.certify makes a certificate"
    )


def bundle(shown: object) -> dict[str, str]:
    """What Jupyter shows for an object, by media type."""
    from .objects import describe

    document = describe(shown)
    return {"text/plain": text.page(document).rstrip(), "text/html": html.fragment(document)}
