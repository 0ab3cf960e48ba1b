"""Lines for a terminal, broken where no short formula is torn apart."""

import re
import textwrap

from ..labels import TIE, with_parts_tied

WIDTH = 80
# A tie, the place between two factors, and that before a long denominator.
_JOINTS = (TIE, r"(?<=\))(?=\()", r"(?<=[0-9]/)(?=[0-9]{9})")
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)|⟨[^⟩]*⟩")


def wrapped(text: str, first: str = "", rest: str | None = None) -> str:
    """The text within `WIDTH` columns. `first` starts its first line, and `rest` each other one."""
    rest = " " * len(first) if rest is None else rest
    longest = (WIDTH - len(rest)) * 2 // 3

    def tied(match: re.Match[str]) -> str:
        if len(match[0]) <= longest:
            return match[0].replace(" ", TIE)
        return match[0][0] + _BRACKETED.sub(tied, match[0][1:])

    text = re.sub(r"\S+ [=≈] \S+", tied, _BRACKETED.sub(tied, with_parts_tied(text)))
    room = WIDTH - max(len(first), len(rest))
    text = " ".join(_loosened(word, room) for word in text.split(" "))
    filled = textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
    return (filled or first.rstrip()).replace(TIE, " ")


def _loosened(word: str, room: int) -> str:
    """A word that is longer than a line would be cut within a number, so it gets spaces at its joints."""
    for joint in _JOINTS:
        if max(map(len, word.split(" "))) > room:
            word = re.sub(joint, " ", word)
    return word
