"""The former name of `symmetric`."""

from .symmetric import exactly, product

__all__ = ["exactly", "product"]
