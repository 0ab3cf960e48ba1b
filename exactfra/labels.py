"""What the user calls the parts of a problem, and the raised and lowered digits of such names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

#: A space at which no line is broken.
TIE = "\0"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾")


@dataclass(frozen=True)
class Labels:
    """The user's names for the rows of A, the blocks, and the indices in each block. Each may be empty."""

    rows: tuple[str, ...] = ()
    blocks: tuple[str, ...] = ()
    indices: tuple[tuple[str, ...], ...] = ()
    #: The user's own SymPy objects, one for each row. Unlike names they have assumptions. Not saved.
    symbols: tuple[Any, ...] = field(default=(), compare=False, repr=False)


def find_label(names: Collection[str], key: Any) -> str | None:
    """The name that `key` stands for: itself, or the label of a SymPy monomial, as "x²y" is of y * x**2."""
    if str(key) in names:
        return str(key)
    if not hasattr(key, "as_powers_dict"):
        return None
    powers = key.as_powers_dict().items()
    factors = sorted(f"{base}{'' if power == 1 else sup(power)}" for base, power in powers)
    for name in names:
        # Variables of one letter stand side by side, and longer ones have a dot between them.
        if factors in (sorted(name.split("·")), sorted(re.findall(".[⁰¹²³⁴⁵⁶⁷⁸⁹]*", name))):
            return name
    return None


def sub(index: object) -> str:
    return str(index).translate(_SUBSCRIPTS)


def sup(index: object) -> str:
    return str(index).translate(_SUPERSCRIPTS)


def with_parts_tied(text: str) -> str:
    """So that no line ends in the "Re" or "Im" of a complex unknown."""
    return re.sub(r"(?<=\bRe|\bIm) ", TIE, text)
