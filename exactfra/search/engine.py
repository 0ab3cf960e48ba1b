"""Moved to `finders`."""

from .finders import findings, greatest

__all__ = ["findings", "greatest"]
