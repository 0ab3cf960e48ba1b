"""`exactfra explain`."""

import io
import os
import sys
from argparse import Namespace

from ..display import explain
from ..errors import InputError, RefusedError
from ..files import write_atomically
from . import console
from .console import DECIDED, INVALID
from .places import require_fresh

_BY_EXTENSION = {".md": "markdown", ".markdown": "markdown", ".tex": "latex", ".html": "html", ".htm": "html"}


def run(options: Namespace) -> int:
    if options.output:
        require_fresh(options.output, options.file)
    extension = os.path.splitext(options.output or "")[1].lower()
    if extension == ".pdf":
        raise InputError(f"{options.output}: explain writes no PDF; write a .tex file and run pdflatex on it")
    format = options.format or _BY_EXTENSION.get(extension, "text")
    try:
        proof = explain(options.file, format=format)
    except RefusedError as error:
        console.fail(f"exactfra: {error}")
        if ": syntax: " in error.detail:
            console.suggest_certify(options.file)
        return INVALID
    if options.output:
        write_atomically(options.output, proof.encode(errors="backslashreplace"))
    elif format == "text":
        console.say(*proof.removesuffix("\n").split("\n"))
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a document is UTF-8, whatever the terminal's encoding
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        console.emit(proof)
    return DECIDED
