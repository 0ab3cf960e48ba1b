"""Time exactfra beside CSDP, QSopt_ex and SoPlex, and print the tables as Markdown."""

import os
import platform
import re
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from exactfra import __version__

from .comparison import WORKS, comparisons, details, line, summary
from .measures import EXACTFRA, Bench
from .peers import PEERS, csdp_blas
from .processes import Runner

EXTENSIONS = (".dat-s", ".mat", ".mps", ".cbf")
RESULTS = "## Results"


def main() -> None:
    options = _options()
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(Path(folder), options.threads, options.repeats, options.cpu)
        bench = Bench(runner, options.time_limit, options.rival_limit, options.snap)
        report = "\n".join(_report(bench, options))
    print(report)
    if options.into:
        page = with_results(options.into.read_text(encoding="utf-8"), report)
        draft = options.into.with_name(options.into.name + ".new")
        draft.write_text(page, encoding="utf-8")
        draft.replace(options.into)


def with_results(page: str, report: str) -> str:
    """The page with this as its section of results, which comes last if there is none yet."""
    section = f"{RESULTS}\n\n{report}\n"
    if old := re.search(rf"^{RESULTS}[ \t]*$.*?(?=^## |\Z)", page, re.MULTILINE | re.DOTALL):
        later = page[old.end() :]
        return page[: old.start()] + section + "\n" * bool(later) + later
    return f"{page.rstrip()}\n\n{section}"


def _options() -> Namespace:
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="a folder of problems, or one problem")
    add("--batch", type=Path, metavar="DIR", help="certify this folder in one call, with --snap")
    add("--growth", type=int, metavar="R", help="compare the paper's (28) at the orders R and 2R")
    add("--startup", action="store_true", help="compare --help and a small check with a bare Python")
    add(
        "--least",
        type=float,
        default=0.5,
        metavar="SECONDS",
        help="leave out a file if the peer needs less (default: 0.5)",
    )
    add("--cpu", action="store_true", help="take the processor's time, not the clock's: for a busy machine")
    add("--snap", action="store_true", help="read each PATH with --snap")
    add("--threads", type=int, default=1, metavar="N", help="for every program (default: 1)")
    add("--repeats", type=int, default=3, metavar="N", help="take the best of N short runs (default: 3)")
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="for each side (default: 60)")
    add(
        "--rival-limit",
        type=float,
        default=120,
        metavar="SECONDS",
        help="for each peer (default: 120)",
    )
    add("--into", type=Path, metavar="PAGE", help="replace the Results section of this Markdown page")
    options = parser.parse_intermixed_args()
    if not (options.paths or options.batch or options.growth or options.startup):
        parser.error("nothing to measure: give a PATH, --batch, --growth or --startup")
    for path in filter(None, [*options.paths, options.batch]):
        if not _problems(path):
            parser.error(f"{path} holds no problem ({', '.join(EXTENSIONS)}, each also gzipped)")
    if options.into and not options.into.is_file():
        parser.error(f"{options.into} is not a file")
    if not EXACTFRA.exists():
        parser.error("exactfra is not installed for this Python: run pip install . first")
    if options.into and "openblas" not in (blas := csdp_blas() or "openblas").lower():
        parser.error(f"CSDP loads {blas}, but a page compares with OpenBLAS; put that on LD_LIBRARY_PATH")
    return options


def _report(bench: Bench, options: Namespace) -> Iterator[str]:
    yield from _setting(options)
    found = []
    for comparison in comparisons(
        bench, [f for path in options.paths for f in _problems(path)], options.least
    ):
        print(comparison.work.command, line(comparison), file=sys.stderr, flush=True)
        found.append(comparison)
    tables = [("Ratios of times", summary(found))] if options.paths else []
    for work in WORKS:
        if own := [comparison for comparison in found if comparison.work is work]:
            tables.append((work.title, details(own)))
    if options.batch:
        tables.append((f"{options.batch.resolve().name} in one call", bench.batch(_problems(options.batch))))
    if options.growth:
        tables.append(("Growth on the ill-posed problem (28)", bench.growth(options.growth)))
    if options.startup:
        tables.append(("Start-up", bench.startup()))
    for title, table in tables:
        yield from ("", f"### {title}", "")
        yield from table


def _problems(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path.resolve()] if path.exists() else []
    return sorted(
        file for file in path.resolve().iterdir() if file.name.removesuffix(".gz").endswith(EXTENSIONS)
    )


def _setting(options: Namespace) -> Iterator[str]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    packages = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "numpy", "scipy", "highspy"))
    processor = model[1] if model else platform.machine()
    yield f"- Machine: {processor}, {os.cpu_count()} cores, {platform.system()}."
    yield f"- Software: Python {platform.python_version()}, exactfra {__version__}, {packages}."
    yield (
        f"- Options: `--threads {options.threads} --repeats {options.repeats} --least {options.least:g} "
        f"--time-limit {options.time_limit:g} --rival-limit {options.rival_limit:g}"
        f"{' --snap' * options.snap}{' --cpu' * options.cpu}`."
    )
    for peer in (peer for peers in PEERS.values() for peer in peers if not peer.installed):
        yield f"- {peer.name} (`{peer.program}`) is not installed, and is left out."
    if blas := csdp_blas():
        yield f"- CSDP's BLAS: `{blas}`{'' if 'openblas' in blas.lower() else ', which is not OpenBLAS'}."
    else:
        yield "- CSDP's BLAS was not found."


if __name__ == "__main__":
    main()
