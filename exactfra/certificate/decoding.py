"""Read a certificate back. The checker sees it first, so the code here may trust what it reads."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flint import fmpz_poly

from .. import checker
from ..arguments import kind_of, way_to_certificate
from ..checker import Verdict, check_text, syntax
from ..cones import CONES, Cone, Coordinate, Cut
from ..errors import InputError, RefusedError
from ..files import require_path
from ..linalg.witness import Witness
from ..problem import Labels, Problem, Snap, Source
from ..scalars.algebraic import Irrational
from ..scalars.complex import Complex, from_parts
from ..scalars.field import Field
from ..scalars.rational import Number, Real, divide, fast, from_text, plain
from .certificate import Certificate
from .chain import Chain
from .parts import Infeasibility, Point, Value

Json = Mapping[str, Any]


def check(certificate: Certificate | str | os.PathLike[str]) -> Verdict:
    """What the independent checker makes of a certificate or its file. The verdict is true if it is valid."""
    if isinstance(certificate, Certificate):
        return certificate.check()
    if not isinstance(certificate, str | os.PathLike):
        advice = way_to_certificate(certificate, "exactfra.certify makes one")
        raise InputError(f"check takes a certificate or its path, not {kind_of(certificate)}; {advice}")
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
    problem, reader = certified_problem(data), _Reader(data["field"])
    if "field" in data["problem"]:
        reader.adopt(_Reader(data["problem"]["field"]), data["field"]["embedding"])
    chain = Chain(problem)
    reader.extend(chain, data["steps"])
    conclusion, kind = data["conclusion"], data.get("infeasibility")
    return Certificate(
        problem,
        tuple(chain.steps),
        conclusion["status"],
        reader.point(chain, conclusion.get("point")),
        conclusion.get("reason"),
        data.get("singularity_degree"),
        kind and Infeasibility(kind["kind"], reader.directions(chain, kind.get("directions")) or ()),
        reader.value(chain, data["value"]) if "value" in data else None,
        tuple(data.get("caveats", ())),
    )


def certified_problem(data: Json) -> Problem:
    """The problem of a parsed certificate, with its source and labels."""
    item = data["problem"]
    reader = _Reader(item.get("field", "Q"))
    return Problem(
        [reader.cone(cone) for cone in item["cones"]],
        [reader.vector(row) for row in item["A"]],
        [reader.number(value) for value in item["b"]],
        reader.vector(item["c"]),
        item["form"],
        sign=item["sign"],
        offset=reader.number(item["offset"]),
        source=_source(data["source"]) if "source" in data else Source(),
        labels=_labels(data["labels"]) if data.get("labels") else Labels(),
    )


class _Reader:
    """Turns JSON values, whose numbers are written in one field, into parts."""

    def __init__(self, field: Json | str) -> None:
        self._generator = 0 if isinstance(field, str) else _generator(field)

    def adopt(self, other: _Reader, embedding: Any) -> None:
        """Tell this field where the other lies in it, which would take long to find out."""
        if isinstance(self._generator, Irrational) and isinstance(other._generator, Irrational):
            field, subfield = self._generator.field, other._generator.field
            if field is not subfield:
                field.adopt(subfield, field.written(self.number(embedding)))

    def number(self, item: str | list[str]) -> Real:
        if isinstance(item, str):
            return from_text(item)
        coefficients, generator = [fast(from_text(text)) for text in item], self._generator
        if isinstance(generator, Irrational):
            return plain(generator.field.element(coefficients))
        return plain(sum(value * generator**power for power, value in enumerate(coefficients)))

    def vector(self, entries: list[Any]) -> dict[Coordinate, Real]:
        vector = {}
        for block, i, j, real, *imaginary in entries:
            vector[block - 1, i - 1, j - 1] = self.number(real)
            if imaginary:
                vector[block - 1, j - 1, i - 1] = self.number(*imaginary)
        return vector

    def cone(self, item: Json) -> Cone:
        def within(entries: list[Any]) -> dict[tuple[int, int], Real]:
            return {(i, j): value for (_, i, j), value in self.vector(entries).items()}

        rays = tuple(map(within, item.get("rays", ())))
        closed = within(item["closed"]["w"]) if "closed" in item else None
        return CONES[item["type"]](item["size"], rays=rays, closed=closed)

    def extend(self, chain: Chain, steps: list[Json]) -> None:
        for item in steps:
            cuts = self._cuts(item)
            step = chain.propose(self._unknowns(item), item["reason"], cuts)
            chain.steps.append(replace(step, cuts=cuts, maximal=self.directions(chain, item.get("maximal"))))

    def point(self, chain: Chain, item: Json | None) -> Point | None:
        return None if item is None else self._direction(chain, item, 1)

    def directions(self, chain: Chain, items: list[Json] | None) -> tuple[Point, ...] | None:
        if items is None:
            return None
        return tuple(self._direction(chain, item, self.number(item["tau"])) for item in items)

    def value(self, chain: Chain, item: Json) -> Value:
        dual, steps = self.point(chain, item.get("dual")), None
        if dual is not None and "steps" in item:
            optimal = chain.beyond(dual)
            self.extend(optimal, item["steps"])
            steps = tuple(optimal.steps)
        return Value(
            item["status"],
            item["lower"] and from_text(item["lower"]),
            item["upper"] and from_text(item["upper"]),
            self.point(chain, item.get("point")),
            dual,
            self.directions(chain, item.get("directions")),
            item.get("reason"),
            exact=self.number(item["exact"]) if "exact" in item else None,
            attained=item.get("attained"),
            approach=self.directions(chain, item.get("approach")),
            steps=steps,
        )

    def _direction(self, chain: Chain, item: Json, tau: Real) -> Point:
        described = chain.describe(self._unknowns(item), fast(tau), multipliers="y" in item)
        return replace(described, cuts=self._cuts(item))

    def _unknowns(self, item: Json) -> dict[Any, Real]:
        if "y" in item:
            return {row - 1: self.number(value) for row, value in item["y"]}
        return self.vector(item["x"] if "x" in item else item["w"])

    def _cuts(self, holder: Json) -> tuple[Cut, ...]:
        cuts = []
        for item in holder["cuts"]:
            kernel: dict[int, dict[int, Number | Complex]] = defaultdict(dict)
            for q, p, real, *imaginary in item.get("kernel", ()):
                if weight := from_parts(self.number(real), self.number(*imaginary) if imaginary else 0):
                    kernel[q - 1][p - 1] = weight
            witness = None
            if "scale" in item:
                factor = [[int(from_text(text)) for text in row] for row in item["factor"]]
                witness = Witness([fast(from_text(text)) for text in item["scale"]], factor)
            cuts.append(Cut(item["block"] - 1, [q - 1 for q in item["rows"]], dict(kernel), witness))
        return tuple(cuts)


def _generator(field: Json) -> Number:
    """The format allows a reducible polynomial. The root is that of the one factor that changes sign."""
    low, high = (fast(from_text(end)) for end in field["interval"])
    polynomial = fmpz_poly([int(from_text(text)) for text in field["polynomial"]])
    factor = next(factor for factor, _ in polynomial.factor()[1] if factor(low) * factor(high) < 0)
    coefficients = list(map(int, factor.coeffs()))
    if factor.degree() == 1:
        return divide(-coefficients[0], coefficients[1])
    return Field.at(coefficients, low, high).generator


def _labels(item: Json) -> Labels:
    return Labels(tuple(item["rows"]), tuple(item["blocks"]), tuple(map(tuple, item["indices"])))


def _snap(item: Json) -> Snap:
    return Snap(from_text(item["tolerance"]), item["moved"], from_text(item["largest"]), item.get("rule"))


def _source(item: Json) -> Source:
    return Source(
        item["name"],
        item["side"],
        item["format"],
        item["numbers"],
        item["relax_integers"],
        item["snap"] and _snap(item["snap"]),
        tuple(item["notices"]),
    )
