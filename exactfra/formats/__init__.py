"""Problems in files. Each format has a module of its own; docs/formats.md says how each is understood."""

from typing import TYPE_CHECKING, Any

from .names import FORMATS, WRITABLE
from .reading import read

if TYPE_CHECKING:
    from .writing import write

__all__ = ["FORMATS", "WRITABLE", "read", "write"]


def __getattr__(name: str) -> Any:
    """Most runs only read, and do not wait for the writers to load."""
    if name != "write":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .writing import write

    return write
