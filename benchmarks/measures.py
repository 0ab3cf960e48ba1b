"""Run exactfra and its peers; and the measurements of a batch, of growth and of start-up."""

import json
import sys
import sysconfig
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .peers import PEERS, Peer
from .processes import RESULTS_FOLDER, Run, Runner

INSIDE = Path(__file__).with_name("inside.py")
EXACTFRA = Path(sysconfig.get_path("scripts"), "exactfra")
# A start takes milliseconds, so it needs more repeats than a search.
START_REPEATS = 20
PREPARATION_SECONDS = 3600
# The second peer gets this many times what the first took, which allows for a busy machine.
PATIENCE = 4


@dataclass(frozen=True)
class PeerRun:
    peer: Peer
    run: Run


@dataclass(frozen=True)
class Bench:
    """`time_limit` is exactfra's, for each side. `rival_limit` is a peer's, for each file."""

    runner: Runner
    time_limit: float
    rival_limit: float
    snap: bool

    def batch(self, files: Sequence[Path]) -> Iterator[str]:
        """All the files in one call, against a peer on one after the other."""
        runs = [found.run for copy in self.copies(files) if copy and (found := self.fastest_peer(copy))]
        total = sum(run.seconds for run in runs)
        yield from head(
            "sides", "results", "exactfra s", f"peer on {len(runs)} files s", "ratio", "memory MiB"
        )
        for side in ("primal", "both"):
            ours, results = self.exactfra("certify", files, side, snap=True)
            tally = Counter(result["status"] for result in results)
            outcome = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
            ratio = f"{ours.seconds / total:.2f}" if len(runs) == len(files) else ""
            yield row(side, outcome, f"{ours.seconds:.2f}", f"{total:.2f}", ratio, mib(ours.memory))

    def growth(self, order: int) -> Iterator[str]:
        """The ill-posed problem (28) at this order and at twice it, which has four times the entries."""
        yield from head("r", "primal", "steps", "exactfra s", "memory MiB", "certificate kB")
        runs = []
        for r in (order, 2 * order):
            run, results = self.exactfra("certify", [self._ill_posed(r)], "primal", snap=False)
            runs.append(run)
            first = results[0] if results else {"status": "no result"}
            yield row(
                r,
                first["status"],
                first.get("steps", ""),
                f"{run.seconds:.2f}",
                mib(run.memory),
                self._kb(results),
            )
        small, large = runs
        yield row(
            "ratio", "", "", f"{large.seconds / small.seconds:.2f}", f"{large.memory / small.memory:.2f}", ""
        )

    def startup(self) -> Iterator[str]:
        """Commands that do next to nothing, against an interpreter that does nothing."""
        _, (result,) = self.exactfra("certify", [self._ill_posed(2)], "primal", snap=False)
        certificate = (self.runner.folder / result["certificate"]).rename(self.runner.folder / "small.json")
        commands: dict[str, list[object]] = {
            "python -c pass": [sys.executable, "-c", "pass"],
            "exactfra --help": [EXACTFRA, "--help"],
            "exactfra check": [EXACTFRA, "check", certificate],
        }
        times = {
            name: self.runner.best(c, self.time_limit, START_REPEATS).seconds for name, c in commands.items()
        }
        yield from head("command", "ms", "ratio")
        for name, seconds in times.items():
            yield row(f"`{name}`", f"{1000 * seconds:.0f}", f"{seconds / times['python -c pass']:.1f}")

    def exactfra(
        self, command: str, files: Sequence[Path], side: str, snap: bool
    ) -> tuple[Run, list[dict[str, Any]]]:
        options = ["--side", side, "--time-limit", self.time_limit, "--output-dir", RESULTS_FOLDER, "--json"]
        words = [EXACTFRA, command, *files, *options, *["--snap"] * snap]
        run = self.runner.best(words, (4 * len(files) + 2) * self.time_limit)
        return run, [json.loads(line) for line in run.output.splitlines() if line.endswith("}")]

    def copies(self, files: Sequence[Path]) -> list[Path | None]:
        """In a format of the peers, where there is one."""
        return [
            Path(name) if name else None for name in self._inside("copies", *files) or [None] * len(files)
        ]

    def fastest_peer(self, copy: Path) -> PeerRun | None:
        """None if no peer is installed that can read the file. The second is stopped if it falls behind."""
        best = None
        for peer in PEERS[copy.suffix]:
            if peer.installed:
                limit = min(self.rival_limit, PATIENCE * best.run.seconds + 1) if best else self.rival_limit
                run = self.runner.best([peer.program, *peer.options, copy], limit)
                if peer.took_the_file(run) and (best is None or run.seconds < best.run.seconds):
                    best = PeerRun(peer, run)
        return best

    def _ill_posed(self, order: int) -> Path:
        return Path(self._inside("ill_posed", order, f"ill-posed-{order}.dat-s"))

    def _inside(self, *arguments: object) -> Any:
        run = self.runner.once([sys.executable, INSIDE, *arguments], PREPARATION_SECONDS)
        return json.loads(run.output) if run.code == 0 else None

    def _kb(self, results: Sequence[dict[str, Any]]) -> str:
        paths = [self.runner.folder / result["certificate"] for result in results if "certificate" in result]
        return f"{sum(path.stat().st_size for path in paths) / 1000:,.0f}"


def mib(memory: int) -> str:
    return f"{memory / 2**20:,.0f}"


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def head(*names: str) -> list[str]:
    return [row(*names), row("---", *["---:"] * (len(names) - 1))]
