"""The parts of the benchmark that import exactfra. Each runs as a process of its own and prints JSON."""

import gzip
import json
import sys
from pathlib import Path

import exactfra as ef


def copies(*paths: str) -> list[str | None]:
    """For each file, a copy that the other solvers can read: MPS as it is, all else as SDPA."""
    return [_copy(Path(path), f"copy-{number}") for number, path in enumerate(paths)]


def ill_posed(order: str, path: str) -> str:
    ef.write(ef.examples.ill_posed(int(order)), path)
    return path


def _copy(path: Path, stem: str) -> str | None:
    name = path.name.removesuffix(".gz")
    for extension in (".mps", ".dat-s"):
        if name.endswith(extension):
            content = path.read_bytes()
            Path(stem + extension).write_bytes(content if name == path.name else gzip.decompress(content))
            return stem + extension
    try:
        problem = ef.read(path)
        if any(cone.kind in ("soc", "rotated") for cone in problem.cones):
            return None
        ef.write(problem, f"{stem}.dat-s")
    except ef.InputError:
        return None
    return f"{stem}.dat-s"


if __name__ == "__main__":
    task = {"copies": copies, "ill_posed": ill_posed}[sys.argv[1]]
    print(json.dumps(task(*sys.argv[2:])))
