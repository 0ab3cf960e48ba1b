"""JSON text. Nearly all of a certificate is vectors of rational numbers, which are written directly."""

import json
from collections.abc import Callable, Mapping, Sequence
from math import gcd
from typing import Any

from flint import fmpq, fmpz

from ..cones import Coordinate
from ..linalg.scaled import LONG_BITS, Scaled
from ..linalg.sparse import mapped
from ..scalars.rational import Rational, height, to_text

# Long fractions stay as they are if a sample, of one in so many, keeps this share of its length when reduced.
SAMPLE_STEP, KEPT_SHARE = 37, 0.8


class Written:
    """A JSON value that is text already."""

    def __init__(self, text: str) -> None:
        self.text = text


def dumped(value: Any, default: Callable[[Any], Any] | None = None) -> str:
    """Without spaces. `default` turns what JSON does not know into what it does."""
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=default).encode
    pieces: list[str] = []  # joined only once, as they may be very long

    def write(item: Any) -> None:
        if type(item) is Written:
            pieces.append(item.text)
        elif type(item) is dict and item:
            for k, (name, member) in enumerate(item.items()):
                pieces.append(f'{"," if k else "{"}"{name}":')
                write(member)
            pieces.append("}")
        elif type(item) is list and (types := set(map(type, item))) == {Written}:
            pieces.append(f"[{','.join([member.text for member in item])}]")
        elif type(item) is list and types & {Written, dict}:
            for k, member in enumerate(item):
                pieces.append("," if k else "[")
                write(member)
            pieces.append("]")
        else:
            pieces.append(encode(item))

    write(value)
    return "".join(pieces)


def written_vector(vector: Scaled[Coordinate] | Mapping[Coordinate, Any]) -> Written:
    """For rational entries. They are put in lowest terms, unless that is slow and saves little."""
    is_long = isinstance(vector, Scaled) and height(vector.denominator) >= LONG_BITS
    if isinstance(vector, Scaled) and is_long and _would_shrink(vector):
        vector, is_long = vector.plain(), False
    entries, over = (vector.entries, int(vector.denominator)) if isinstance(vector, Scaled) else (vector, 1)
    keys = sorted(entries)
    texts = (_unreduced_texts if is_long else _texts)(list(map(entries.__getitem__, keys)), over)
    items = [f'[{block + 1},{i + 1},{j + 1},"{text}"]' for (block, i, j), text in zip(keys, texts)]
    return Written(f"[{','.join(items)}]")


def written_rows(rows: Sequence[Mapping[Coordinate, Rational]]) -> list[Written]:
    """The same for many vectors, which are often short and repeat their numbers."""
    lines = (
        [f'[{block + 1},{i + 1},{j + 1},"{text}"]' for (block, i, j), text in sorted(row.items())]
        for row in mapped(to_text, rows)
    )
    return [Written(f"[{','.join(items)}]") for items in lines]


def written_integers(values: list[int]) -> Written:
    return Written('["' + '","'.join(_texts(values, 1)) + '"]' if values else "[]")


def _texts(values: list[Any], denominator: int) -> list[str]:
    """Of the values over the denominator."""
    if denominator == 1:
        whole = set(map(type, values)) <= {int} and max(map(int.bit_length, values), default=0) < LONG_BITS
        return list(map(str if whole else to_text, values))
    texts, bottoms = [], {denominator: ""}
    for value in values:
        if type(value) is not int or value.bit_length() > 4 * LONG_BITS:
            texts.append(to_text(fmpq(value) / denominator))
            continue
        if (common := gcd(value, denominator)) not in bottoms:
            bottoms[common] = f"/{denominator // common}"
        texts.append(f"{value // common}{bottoms[common]}")
    return texts


def _would_shrink(vector: Scaled[Coordinate]) -> bool:
    sample = vector.part(list(vector.entries)[::SAMPLE_STEP]).divided()
    return sum(map(height, sample.values())) <= KEPT_SHARE * len(sample) * height(vector.denominator)


def _unreduced_texts(values: list[Any], denominator: int) -> list[str]:
    bottoms = {q: to_text(int(q) * denominator) for q in {value.denominator for value in values}}
    return [f"{fmpz(value.numerator)}/{bottoms[value.denominator]}" for value in values]
