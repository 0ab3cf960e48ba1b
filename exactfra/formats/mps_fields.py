"""The ways in which programs divide a line of an MPS file into fields."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (\s*\S*).*")
_FIXED_REMARK = re.compile(r"(?:[^\t]{14}|[^\t]{39})(?=\$)")
_FREE_REMARK = re.compile(r"\s*\S+\s+\S+\s+(?:\S+\s+)*?(?=[$*])")  # from the third field on


@dataclass(frozen=True)
class Dialect:
    """`before_remark` matches the part of a line that precedes a comment, if such comments are allowed."""

    split: Callable[[str], list[str]]
    before_remark: re.Pattern[str] | None = None


def dialects(text: str) -> Iterator[Dialect]:
    """Between blanks; in fixed columns, where names may hold blanks; and between blanks up to a remark."""
    yield Dialect(str.split)
    yield Dialect(_fixed, _FIXED_REMARK)
    if re.search(r"\s[$*]", text):
        yield Dialect(str.split, _FREE_REMARK)


def _fixed(line: str) -> list[str]:
    if "\t" in line.strip():
        return [field for field in map(str.strip, line.split("\t")) if field]
    card = _CARD.fullmatch(line.ljust(61))
    if not card or line[card.end(6) : 72].strip():  # columns 73 to 80 may number the card
        return line.split()
    return [field for field in map(str.strip, card.groups()) if field]
