"""Lines for a terminal, broken where no short formula is torn apart."""

import re
import textwrap

from ..labels import TIE, with_parts_tied

WIDTH = 80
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
    # Brackets that touch can tie more than a line together, which would then be cut within a number.
    room = WIDTH - max(len(first), len(rest))
    text = " ".join(word.replace(TIE, " ") if len(word) > room else word for word in text.split(" "))
    filled = textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
    return (filled or first.rstrip()).replace(TIE, " ")
