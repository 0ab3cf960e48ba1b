"""The options of the command."""

import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, HelpFormatter, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import inf
from typing import NoReturn

from .. import __version__
from .console import BAD_INPUT, fail, width

_EPILOG = """\
example:
  exactfra certify problem.dat-s
  exactfra check problem.dat-s.primal.cert.json --problem problem.dat-s

exit codes:
  0 decided, or valid           2 bad input or usage
  1 a certificate is invalid    3 something stayed partial"""

_SIDES = (
    "for SDPA and SeDuMi files, primal is Ax = b, x in K and dual is c - A'y in K; "
    "for other files, primal is the model as written (default: %(default)s)"
)
# Those of exactfra.display, which is too slow to load for every command.
EXPLAIN_FORMATS = ("text", "markdown", "latex", "latex-fragment", "html")
_NUMBER = re.compile(r"[\d./]+(e-?\d+)?", re.IGNORECASE)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        fail(f"{self.prog}: error: {message}")
        self.exit(BAD_INPUT)


def parse(arguments: Sequence[str] | None) -> Namespace:
    parser = _Parser(
        prog="exactfra",
        description="Find the minimal face of a conic program (LP, SOCP, SDP), with an exact proof.",
        epilog=_EPILOG,
        formatter_class=partial(RawDescriptionHelpFormatter, width=width()),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"exactfra {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands", required=True)
    for name, summary, declare in (
        ("certify", "prove the minimal face of a problem, or its infeasibility", _certify),
        ("solve", "prove the optimal value or bounds on it, and diagnose", _solve),
        ("check", "verify certificates in exact arithmetic", _check),
        ("reduce", "write the equivalent problem on the minimal face", _reduce),
        ("convert", "write a problem in another format", _convert),
        ("explain", "turn a certificate into a readable proof", _explain),
    ):
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        command.formatter_class = partial(HelpFormatter, width=width())
        declare(command)

    if not (sys.argv[1:] if arguments is None else arguments):
        parser.exit(BAD_INPUT, parser.format_help())
    for option, word in pairwise(sys.argv if arguments is None else arguments):
        if option == "--snap" and _NUMBER.fullmatch(word) and not os.path.exists(word):
            parser.error(f"--snap takes no value; use --snap-tolerance {word}")
    # argparse takes a list of files only in one piece; those that follow an option are left over.
    options, rest = parser.parse_known_args(arguments)
    if rest and (not hasattr(options, "files") or any(word.startswith("-") for word in rest)):
        commands.choices[options.command].error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.files += rest
    return options


def _certify(parser: ArgumentParser) -> None:
    _batch(parser)
    parser.add_argument(
        "--singularity-degree", action="store_true", help="find the shortest chain, and prove it so"
    )


def _solve(parser: ArgumentParser) -> None:
    _batch(parser)
    parser.add_argument(
        "--digits", type=_count, default=9, metavar="N", help="bounds of relative width 1e-N (default: 9)"
    )
    parser.add_argument(
        "--exact",
        action="store_true",
        help="go on, until the time limit, for the exact value and whether it is attained",
    )


def _batch(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="SDPA, .mat, CBF, MPS or JSON; may be gzipped"
    )
    parser.add_argument("--side", choices=("primal", "dual", "both"), default="both", help=_SIDES)
    parser.add_argument(
        "--jobs", type=_count, default=1, metavar="N", help="work on N files or sides at once (default: 1)"
    )
    _searching(parser, "the current folder")
    _reading(parser)


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="CERTIFICATE")
    parser.add_argument("--problem", metavar="FILE", help="also confirm that each is about this file")
    parser.add_argument("--format", metavar="NAME", help="the format of FILE (default: detected)")
    parser.add_argument(
        "--snap-tolerance",
        metavar="T",
        help="accept a certificate about FILE snapped by up to T (default: 1e-12)",
    )
    _json(parser)


def _reduce(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help="where the reduced problem goes")
    _writing(parser)
    _searching(parser, "beside OUT")
    _reading(parser)


def _convert(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="IN")
    parser.add_argument("target", metavar="OUT", nargs="?")
    parser.add_argument("-o", "--output", metavar="OUT", help="another way to give OUT")
    _writing(parser)
    _reading(parser)


def _explain(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERTIFICATE")
    parser.add_argument(
        "--format",
        choices=EXPLAIN_FORMATS,
        metavar="NAME",
        help=f"one of {', '.join(EXPLAIN_FORMATS)} (default: by the extension of OUT, else text)",
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="write to this file, not to standard output")


def _searching(parser: ArgumentParser, folder: str) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=inf,
        metavar="SECONDS",
        help="for each problem and side; the steps so far are then saved as partial (default: none)",
    )
    parser.add_argument("--output-dir", metavar="DIR", help=f"where certificates go (default: {folder})")
    _json(parser)


def _json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def _reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the problem is read")
    group.add_argument("--format", metavar="NAME", help="the format of the input (default: detected)")
    group.add_argument(
        "--snap", action="store_true", help="move values that look like round-off to the number beside them"
    )
    group.add_argument(
        "--snap-tolerance", metavar="T", help="the tolerance of --snap, which it implies (default: 1e-12)"
    )
    group.add_argument("--relax-integers", action="store_true", help="treat integer variables as continuous")


def _writing(parser: ArgumentParser) -> None:
    parser.add_argument("--side", choices=("primal", "dual"), default="primal", help=_SIDES)
    parser.add_argument("--to", metavar="NAME", help="the format of OUT (default: by its extension)")


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) > 0:
            return seconds
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text)):
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)
