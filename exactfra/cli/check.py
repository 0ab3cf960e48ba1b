"""`exactfra check`. Without --problem it needs the checker and the standard library alone."""

import re
from argparse import Namespace
from typing import Any, NamedTuple

from ..checker import Verdict, check_text, report, syntax
from ..errors import InputError
from . import console
from .console import BAD_INPUT, DECIDED, INVALID

_UNALTERED = b'"relax_integers":false,"snap":null,"notices":[]'
_ESCAPED_LETTER = re.compile(rb"\\u00[67]")
_LIFTED = "ranks and the kind of infeasibility are those of the lifted problem, with a weight for each ray"


class _Finding(NamedTuple):
    """`side` is that of the problem file, once the two have been found to agree."""

    verdict: Verdict
    alterations: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    side: str | None = None


def run(options: Namespace) -> int:
    if options.format and options.problem is None:
        raise InputError("--format says how to read the file after --problem, and none is given")
    if options.snap_tolerance and options.problem is None:
        raise InputError("--snap-tolerance applies to the file after --problem, and none is given")
    return console.worst([_check(path, options) for path in options.files])


def _check(path: str, options: Namespace) -> int:
    try:
        verdict, alterations, notices, side = _examine(path, options)
    except Exception as error:
        message = console.complain(error, path)
        if options.json:
            console.say_json({"certificate": path, "valid": False, "reason": message})
        return BAD_INPUT
    for alteration in alterations:
        console.remark(f"NOTICE: {path}: {alteration}")
    notices = (*alterations, *notices)
    if options.json:
        about = {"problem": options.problem, "side": side} if side else {}
        console.say_json({"certificate": path, **verdict.as_json(), **about, "notices": notices})
    else:
        heading, *claims = (line.strip() for line in report(path, verdict._replace(caveats=())).split("\n"))
        details = [*(f"CAVEAT (advice, not checked): {caveat}" for caveat in verdict.caveats), *claims]
        details += [f"data: {notice}" for notice in notices]
        details += [f"problem: the {side} side of {options.problem}"] if side else []
        lines = (line for detail in details for line in console.folded(detail, "  ", "    "))
        console.say(*console.folded(heading), *lines)
    if verdict.check == "syntax":
        console.suggest_certify(path)
    return DECIDED if verdict else INVALID


def _examine(path: str, options: Namespace) -> _Finding:
    try:
        with open(path, "rb") as file:
            content = syntax.read(file)  # once, so that what is compared is what was checked
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except syntax.Invalid as error:
        return _Finding(Verdict(False, f"{error.check}: {error.detail}", error.check))
    verdict = check_text(content)
    if not verdict or (options.problem is None and _needs_no_notice(content)):
        return _Finding(verdict)
    data = syntax.load(content)
    source = data.get("source")
    lifted = (_LIFTED,) * any(cone.get("rays", []) != [] for cone in data["problem"]["cones"])
    if options.problem is None:
        return _Finding(verdict, _alterations(source), (*(source["notices"] if source else ()), *lifted))
    from .comparison import compare

    side, difference, notices = compare(data, options.problem, options.format, options.snap_tolerance)
    if difference:
        reason = f"problem: the proof is correct, but it is not about {options.problem}: {difference}"
        return _Finding(Verdict(False, reason, "problem"))
    return _Finding(verdict, _alterations(source), (*notices, *lifted), side)


def _needs_no_notice(content: bytes) -> bool:
    """Whether a valid certificate plainly has unaltered data and no rays, which saves a second parse.

    Its bytes tell only if they are its text: not in gzip or UTF-16, nor with letters that are escaped.
    """
    is_plain = content.startswith(b'{"') and not _ESCAPED_LETTER.search(content)
    return is_plain and _UNALTERED in content and b'"rays"' not in content


def _alterations(source: dict[str, Any] | None) -> tuple[str, ...]:
    """How the certified problem differs from its file, by the certificate's own account."""
    changes = []
    if source and source["snap"]:
        tolerance = syntax.shown(syntax.number(source["snap"]["tolerance"]))
        changes.append(f"this is about SNAPPED data (tolerance {tolerance}), not the numbers as stored")
    if source and source["relax_integers"]:
        changes.append("this is about the continuous RELAXATION: integer restrictions were dropped")
    return tuple(changes)
