"""The hook by which an object is shown. It knows no display: the package registers one."""

# The checker's start loads this file, so it imports nothing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_display: "Callable[[object], dict[str, str]]"


def register(display: "Callable[[object], dict[str, str]]") -> None:
    """`display` gives the views of an object, by media type."""
    global _display
    _display = display


class Displayed:
    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return _display(self)
