"""Sparse vectors: dictionaries of nonzero `Number`s."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..scalars.algebraic import FieldElement
from ..scalars.rational import Entry, Exact, Key, Number, divide, simplest


def add_multiple(target: dict[Key, Exact], factor: Exact, source: Mapping[Key, Exact]) -> None:
    """target += factor · source."""
    get = target.get
    for key, value in source.items():
        if total := get(key, 0) + factor * value:
            target[key] = total
        elif key in target:
            del target[key]


def combine(
    weights: Mapping[Any, Number], rows: Sequence[Mapping[Key, Number]] | Mapping[Any, Mapping[Key, Number]]
) -> dict[Key, Number]:
    """Σ weights[i] · rows[i]."""
    total: dict[Key, Number] = {}
    get = total.get
    for index, weight in weights.items():
        for key, value in rows[index].items():
            total[key] = get(key, 0) + weight * value
    return {key: value for key, value in total.items() if value}


def scaled(vector: Mapping[Key, Number], factor: Number) -> dict[Key, Number]:
    return {key: factor * value for key, value in vector.items()} if factor else {}


def dot(first: Mapping[Key, Number], second: Mapping[Key, Number]) -> Number:
    if len(first) > len(second):
        first, second = second, first
    return sum([value * second[key] for key, value in first.items() if key in second])


def transposed(rows: Iterable[Mapping[Key, Number]]) -> dict[Key, dict[int, Number]]:
    """The nonzero columns, each by the number of the row."""
    columns: dict[Key, dict[int, Number]] = defaultdict(dict)
    for i, row in enumerate(rows):
        for key, value in row.items():
            columns[key][i] = value
    return dict(columns)


def mapped(function: Callable[[Any], Entry], rows: Sequence[Mapping[Key, Any]]) -> list[dict[Key, Entry]]:
    """Apply a function to each entry. A reader makes one object of the repeats of a number: one call does."""
    values = [value for row in rows for value in row.values()]
    table = {number: function(value) for number, value in dict(zip(map(id, values), values)).items()}
    results = map(table.__getitem__, map(id, values))
    return [dict(zip(row, results)) for row in rows]


def has_irrational(vector: Mapping[Key, Number]) -> bool:
    return FieldElement in map(type, vector.values())


def primitive(vector: Mapping[Key, Number]) -> tuple[dict[Key, Number], Number]:
    """The positive multiple of a vector whose entries are coprime integers, and the factor that gives it.

    Of irrational entries it is the coefficients that are made so.
    """
    values: Iterable[Any] = vector.values()  # they become integers
    common, types = 1, set(map(type, values))
    if FieldElement in types:
        factor = primitive(dict(enumerate(map(_content, values))))[1]
        return {key: simplest(value * factor) for key, value in vector.items()}, factor
    if types - {int}:
        common = math.lcm(*{int(value.denominator) for value in values if type(value) is not int})
        values = [
            value * common if type(value) is int else int((value * common).numerator) for value in values
        ]
    divisor = math.gcd(*values) or 1
    if divisor == 1 and types <= {int}:
        return dict(vector), 1
    if divisor > 1:
        values = [value // divisor for value in values]
    return dict(zip(vector, values)), divide(common, divisor)


def _content(value: Number) -> Number:
    if type(value) is FieldElement:
        return divide(int(value.residue.numer().content()), int(value.residue.denom()))
    return value


def components(nodes: Iterable[int], edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected components of a graph, each sorted, in the order of their least nodes."""
    group = {node: [node] for node in nodes}
    for i, j in edges:
        large, small = group[i], group[j]
        if large is not small:
            if len(large) < len(small):
                large, small = small, large
            large += small
            for node in small:
                group[node] = large
    return sorted(sorted(members) for members in {id(g): g for g in group.values()}.values())
