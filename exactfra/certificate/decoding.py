"""Read a certificate back. The checker sees it first, so the code here may trust what it reads."""

import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import checker
from ..checker import Verdict, check_text, syntax
from ..cones import CONES, Cone, Coordinate, Cut
from ..errors import InputError, RefusedError
from ..files import require_path
from ..linalg.witness import Witness
from ..problem import Labels, Problem, Snap, Source
from ..scalars.rational import Number, Rational, fast, from_text
from .certificate import Certificate
from .chain import Chain
from .parts import Infeasibility, Point, Value

Json = Mapping[str, Any]


def check(certificate: Certificate | str | os.PathLike[str]) -> Verdict:
    """What the independent checker makes of a certificate or its file. The verdict is true if it is valid."""
    if isinstance(certificate, Certificate):
        return certificate.check()
    if not isinstance(certificate, str | os.PathLike):
        kind = type(certificate).__name__
        raise InputError(f"check takes a certificate or its path, not a {kind}; exactfra.certify makes one")
    require_path(certificate)
    try:
        return checker.check(certificate)
    except OSError as error:
        raise InputError(f"{certificate}: cannot be read: {error.strerror}") from None


def load(path: str | os.PathLike[str]) -> Certificate:
    """Open a saved certificate. One that the checker rejects raises `RefusedError`."""
    require_path(path)
    try:
        with open(path, "rb") as file:
            content = syntax.read(file)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except syntax.Invalid as error:
        raise RefusedError("invalid certificate", f"{path}: {error.detail}") from None
    if not (verdict := check_text(content)):
        raise RefusedError("invalid certificate", f"{path}: {verdict.reason}")
    return decode(content)


def decode(content: str | bytes) -> Certificate:
    """The certificate in a text that the checker has accepted."""
    data = syntax.load(content)
    chain = Chain(certified_problem(data))

    def point(item: Json | None) -> Point | None:
        return None if item is None else direction({**item, "tau": "1"})

    def direction(item: Json) -> Point:
        described = chain.describe(_unknowns(item), fast(from_text(item["tau"])), multipliers="y" in item)
        return replace(described, cuts=_cuts(item))

    def directions(items: list[Json] | None) -> tuple[Point, ...] | None:
        return None if items is None else tuple(map(direction, items))

    for item in data["steps"]:
        step = chain.propose(_unknowns(item), item["reason"], _cuts(item))
        chain.steps.append(replace(step, cuts=_cuts(item), maximal=directions(item.get("maximal"))))
    conclusion, kind, value = data["conclusion"], data.get("infeasibility"), data.get("value")
    return Certificate(
        chain.problem,
        tuple(chain.steps),
        conclusion["status"],
        point(conclusion.get("point")),
        conclusion.get("reason"),
        data.get("singularity_degree"),
        kind and Infeasibility(kind["kind"], directions(kind.get("directions")) or ()),
        value
        and Value(
            value["status"],
            value["lower"] and from_text(value["lower"]),
            value["upper"] and from_text(value["upper"]),
            point(value.get("point")),
            point(value.get("dual")),
            directions(value.get("directions")),
            value.get("reason"),
        ),
    )


def certified_problem(data: Json) -> Problem:
    """The problem of a parsed certificate, with its source and labels."""
    item, labels = data["problem"], data.get("labels")
    return Problem(
        [_cone(cone) for cone in item["cones"]],
        [_vector(row) for row in item["A"]],
        [from_text(value) for value in item["b"]],
        _vector(item["c"]),
        item["form"],
        sign=item["sign"],
        offset=from_text(item["offset"]),
        source=_source(data["source"]) if "source" in data else Source(),
        labels=Labels(tuple(labels["rows"]), tuple(labels["blocks"]), tuple(map(tuple, labels["indices"])))
        if labels
        else Labels(),
    )


def _vector(entries: list[Any]) -> dict[Coordinate, Rational]:
    return {(block - 1, i - 1, j - 1): from_text(text) for block, i, j, text in entries}


def _unknowns(item: Json) -> dict[Any, Rational]:
    if "y" in item:
        return {row - 1: from_text(text) for row, text in item["y"]}
    return _vector(item["x"] if "x" in item else item["w"])


def _cone(item: Json) -> Cone:
    def within(entries: list[Any]) -> dict[tuple[int, int], Rational]:
        return {key[1:]: value for key, value in _vector(entries).items()}

    closed = within(item["closed"]["w"]) if "closed" in item else None
    return CONES[item["type"]](item["size"], rays=tuple(map(within, item.get("rays", ()))), closed=closed)


def _cuts(holder: Json) -> tuple[Cut, ...]:
    cuts = []
    for item in holder["cuts"]:
        kernel: dict[int, dict[int, Number]] = defaultdict(dict)
        for q, p, text in item.get("kernel", ()):
            if value := fast(from_text(text)):
                kernel[q - 1][p - 1] = value
        witness = None
        if "scale" in item:
            factor = [[int(from_text(text)) for text in row] for row in item["factor"]]
            witness = Witness([fast(from_text(text)) for text in item["scale"]], factor)
        cuts.append(Cut(item["block"] - 1, [q - 1 for q in item["rows"]], dict(kernel), witness))
    return tuple(cuts)


def _source(item: Json) -> Source:
    snap = item["snap"]
    return Source(
        item["name"],
        item["side"],
        item["format"],
        item["numbers"],
        item["relax_integers"],
        snap and Snap(from_text(snap["tolerance"]), snap["moved"], from_text(snap["largest"])),
        tuple(item["notices"]),
    )
