"""The three comparisons with other solvers, and their tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .measures import Bench, PeerRun, head, mib, row
from .processes import Run


@dataclass(frozen=True)
class Work:
    """What exactfra does with the files that its peers read with this extension."""

    title: str
    peers: str
    extension: str
    command: str
    side: str


WORKS = (
    Work("`solve`, one side, nine digits", "CSDP", ".dat-s", "solve", "primal"),
    Work("`certify`, both sides", "CSDP", ".dat-s", "certify", "both"),
    Work("The exact value of an LP", "the faster of QSopt_ex and SoPlex", ".mps", "solve", "primal"),
)


@dataclass(frozen=True)
class Comparison:
    work: Work
    file: str
    statuses: Sequence[str]
    ours: Run
    theirs: PeerRun

    @property
    def ratio(self) -> float:
        return self.ours.seconds / self.theirs.run.seconds

    @property
    def decided(self) -> bool:
        return self.ours.code == 0


def comparisons(bench: Bench, files: Sequence[Path], least_seconds: float) -> Iterator[Comparison]:
    """On the files for which the faster peer needs so many seconds."""
    for file, copy in zip(files, bench.copies(files)):
        if copy and (theirs := bench.fastest_peer(copy)) and theirs.run.seconds >= least_seconds:
            for work in WORKS:
                if work.extension == copy.suffix:
                    ours, results = bench.exactfra(work.command, [file], work.side, bench.snap)
                    yield Comparison(work, file.name, [result["status"] for result in results], ours, theirs)


def summary(found: Sequence[Comparison]) -> Iterator[str]:
    yield from head("work", "peer", "files", "decided", "geometric mean", "worst", "peak memory MiB")
    for work in WORKS:
        if own := [comparison for comparison in found if comparison.work is work]:
            worst = max(own, key=lambda comparison: comparison.ratio)
            yield row(
                work.title,
                work.peers,
                len(own),
                sum(comparison.decided for comparison in own),
                f"**{geometric_mean(comparison.ratio for comparison in own):.2f}**",
                f"{worst.ratio:.2f} ({worst.file})",
                mib(max(comparison.ours.memory for comparison in own)),
            )


def details(found: Sequence[Comparison]) -> Iterator[str]:
    yield from head("file", "result", "exactfra s", "peer", "peer s", "ratio", "memory MiB")
    yield from map(line, found)


def line(comparison: Comparison) -> str:
    theirs = comparison.theirs.run
    stopped = theirs.code is None
    return row(
        comparison.file,
        ", ".join(comparison.statuses) or "no result",
        f"{comparison.ours.seconds:.2f}",
        comparison.theirs.peer.name,
        "> " * stopped + f"{theirs.seconds:.2f}",
        "< " * stopped + f"{comparison.ratio:.2f}",
        mib(comparison.ours.memory),
    )
