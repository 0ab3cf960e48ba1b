"""The exceptions that a caller may want to catch."""


class InputError(ValueError):
    """A file, a model or an argument cannot be used. The message gives the place and the cause."""


class RefusedError(ValueError):
    """A proposed vector fails a check of the certificate format. `check` is the name of that check."""

    def __init__(self, check: str, detail: str) -> None:
        super().__init__(check, detail)
        self.check, self.detail = check, detail

    def __str__(self) -> str:
        return f"{self.check}: {self.detail}"


class UndecidedError(Exception):
    """The search gave up. The message is the reason that a partial certificate gives."""
