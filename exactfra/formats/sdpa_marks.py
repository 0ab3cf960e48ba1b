"""SCIP-SDP's lists of integer variables and of blocks of rank one, which SDPA takes for comments."""

import re

from ..errors import InputError

_STARRED = re.compile(r"^[ \t]*\*(.*)", re.MULTILINE)
# SCIP-SDP looks only at how the line begins. People also write the word alone, in other ways.
_HEADING = re.compile(r"(INTEGER|RANK1)\S*(.*)|(?i:[\s*]*(integer|rank[ -]?1)s?[\s*:]*$)")
_MEMBER = re.compile(r"\s*(\d+)(?:\s|\*|$)")


def integer_variables(text: str) -> tuple[list[str], list[str]]:
    """The names of the integer variables, and notices. Rank constraints are refused."""
    lists: dict[str, list[str]] = {}
    starts: dict[str, int] = {}
    heading = ""
    for starred in _STARRED.finditer(text):
        if title := _HEADING.match(starred[1]):
            heading = "INTEGER" if (title[1] or title[3]).upper() == "INTEGER" else "RANK1"
            starts.setdefault(heading, starred.start())
            lists.setdefault(heading, []).extend(filter(str.isdecimal, (title[2] or "").split()))
        elif heading and (member := _MEMBER.match(starred[1])):
            lists[heading].append(member[1])
        elif starred[1].rstrip().isdecimal() or (heading and len(starred[1].split()) == 1):
            starts.setdefault("stray", starred.start())

    def line(name: str) -> int:
        return text.count("\n", 0, starts[name]) + 1

    if lists.get("RANK1"):
        raise InputError(f"line {line('RANK1')}: rank constraints are not convex; delete *RANK1 to drop them")
    notices = [
        f"line {line(name)} begins SCIP-SDP's list *{name}, but no line such as *1 follows"
        for name, members in lists.items()
        if not members
    ]
    if "stray" in starts:
        notices.append(
            f"line {line('stray')} is taken as a comment, though it looks like part of SCIP-SDP's "
            "*INTEGER or *RANK1 list"
        )
    return [f"y{index}" for index in lists.get("INTEGER", ())], notices
