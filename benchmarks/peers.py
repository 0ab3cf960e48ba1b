"""The solvers that exactfra is timed against."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .processes import Run


@dataclass(frozen=True)
class Peer:
    """Exit codes up to `last_outcome` say how a run ended. Higher ones say that it could not start."""

    name: str
    program: str
    options: tuple[str, ...] = ()
    last_outcome: int = 0

    @property
    def installed(self) -> bool:
        return shutil.which(self.program) is not None

    def took_the_file(self, run: Run) -> bool:
        return 0 <= (run.code or 0) <= self.last_outcome


CSDP = Peer("CSDP", "csdp", last_outcome=10)
QSOPT_EX = Peer("QSopt_ex", "esolver")
# It reads, solves and checks in rational numbers, with no tolerance.
SOPLEX = Peer(
    "SoPlex",
    "soplex",
    ("--readmode=1", "--solvemode=2", "-f0", "-o0", "--int:syncmode=1", "--int:checkmode=2"),
)
#: By the extension of the copy that they read.
PEERS = {".dat-s": (CSDP,), ".mps": (SOPLEX, QSOPT_EX)}


def csdp_blas() -> str | None:
    """The folder and the file of the BLAS that CSDP loads; None if `ldd` cannot tell."""
    if not ((csdp := shutil.which(CSDP.program)) and shutil.which("ldd")):
        return None
    libraries = subprocess.run(["ldd", csdp], capture_output=True, text=True, check=False).stdout
    found = re.search(r"lib(?:open)?blas\S* => (/\S+)", libraries)
    if found is None:
        return None
    library = Path(found[1]).resolve()
    if "openblas" in str(library) and (versioned := re.search(r"libopenblas\S* => (/\S+)", libraries)):
        library = Path(versioned[1]).resolve()
    return str(Path(*library.parts[-2:]))
