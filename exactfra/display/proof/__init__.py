"""Checked results as theorems with their proofs. The arguments are those of docs/certificate-format.md."""

from .duality import diagnosis_document
from .theorem import certificate_document

__all__ = ["certificate_document", "diagnosis_document"]
