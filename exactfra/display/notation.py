"""How much of a large object is shown, and how the rest is counted."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..wording.numerals import SHORT_BITS
from .document import Line, joined


@dataclass(frozen=True)
class Detail:
    """The most of each thing that is written out."""

    blocks: int
    entries: int
    equations: int
    steps: int
    directions: int
    #: The length of a number that is given exactly.
    bits: int = SHORT_BITS


SCREEN = Detail(blocks=4, entries=8, equations=8, steps=8, directions=1)
PROOF = Detail(blocks=12, entries=40, equations=60, steps=60, directions=12, bits=2 * SHORT_BITS)

_OUR_WORDS = (
    "the ",
    "constraint ",
    "equality ",
    "inequality ",
    "entry ",
    "block ",
    "it ",
    "some ",
    "an auxiliary ",
)


def count(how_many: int, noun: str, plural: str = "") -> str:
    return f"{how_many:,} {noun if how_many == 1 else plural or noun + 's'}"


def sentence(text: str) -> str:
    """With a full stop, and with a capital if it begins with one of our words and not with a user's name."""
    if text.startswith(_OUR_WORDS):
        text = text[0].upper() + text[1:]
    return text.removesuffix(".") + "."


def some(lines: Iterable[Line], total: int, limit: int, separator: str = ", ") -> Line:
    """The first few of `total` things, and how many are left out."""
    shown = [line for _, line in zip(range(limit), lines)]
    return joined(shown + [[f"and {total - limit:,} more"]] * (total > limit), separator)


def ends(total: int, limit: int) -> list[int | None]:
    """All positions, or the first and the last few with None between them."""
    if total <= limit:
        return list(range(total))
    return [*range(limit - limit // 3), None, *range(total - limit // 3, total)]
