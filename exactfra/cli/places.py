"""Where output goes: never over an input, and never twice to one path."""

import os
from argparse import Namespace
from collections.abc import Iterable
from itertools import count

from ..errors import InputError
from ..files import same_file

# File systems allow 255 bytes in a name; this leaves room for what is appended.
MAX_STEM_BYTES = 200


class Places:
    """The paths of the certificates of one run: NAME.SIDE.cert.json, with NAME-2 for a second NAME."""

    def __init__(self, folder: str | None, inputs: Iterable[str], tags: Iterable[str] = ()) -> None:
        self.folder = folder or ""
        self.ending = "".join(f".{tag}" for tag in tags) + ".cert.json"
        self.taken = set(map(_identity, inputs))
        try:
            os.makedirs(self.folder or ".", exist_ok=True)
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"{folder}: cannot be the folder for certificates: {cause}") from None
        if not os.access(self.folder or ".", os.W_OK | os.X_OK):
            raise InputError(f"{folder or os.getcwd()}: cannot be written; choose a folder with --output-dir")

    def claim(self, file: str, side: str, tag: str = "") -> str:
        stem = os.fsencode(os.path.basename(file))[:MAX_STEM_BYTES].decode(errors="ignore")
        names = (f"{stem}{f'-{k}' if k > 1 else ''}.{side}{tag}{self.ending}" for k in count(1))
        paths = (os.path.join(self.folder, name) for name in names)
        path = next(path for path in paths if _identity(path) not in self.taken)
        self.taken.add(_identity(path))
        return path


def _identity(path: str) -> str:
    """Case is ignored, as some file systems ignore it."""
    return os.path.realpath(path).casefold()


def require_fresh(output: str, input: str) -> None:
    """Refuse an output path before the work is done, not after."""
    if same_file(output, input):
        raise InputError(f"{output}: this is the input, which is never overwritten; choose another name")
    if os.path.isdir(output):
        raise InputError(f"{output}: this is a folder; give the name of a file")
    if os.path.exists(output) and not os.path.isfile(output):
        raise InputError(f"{output}: this is a device or a pipe; give the name of a file")
    if not os.path.isdir(folder := os.path.dirname(output) or "."):
        raise InputError(f"{output}: there is no folder {folder}")


def tags(options: Namespace) -> list[str]:
    """A proof about snapped data does not replace one about the data as stored."""
    return ["snapped"] if options.snap or options.snap_tolerance is not None else []
