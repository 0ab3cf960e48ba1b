"""Our own exact problem file: the `problem` and `labels` of a certificate, without a proof."""

import re
from collections.abc import Iterator
from typing import Any

from ..certificate.decoding import certified_problem
from ..certificate.encoding import FORMAT as CERTIFICATE
from ..certificate.encoding import labels_json, problem_json, problem_version
from ..certificate.text import dumped
from ..checker import problem as strict
from ..checker import syntax
from ..errors import InputError
from ..problem import Problem
from ..scalars.algebraic import common_field
from ..scalars.literals import NumberError
from ..scalars.rational import Rational, to_text
from .expressions import evaluated
from .parsed import Parsed

FORMAT, VERSIONS = "exactfra-problem", (1, 2)
_FRACTION = re.compile(r"-?\d+(/\d+)?", re.ASCII)


def read(text: str) -> Parsed:
    """The problem of a problem file or of a certificate, held to the checker's rules of syntax."""
    notices = []
    try:
        data = syntax.typed(syntax.load(text), dict, "the file")
        if data.get("format") == CERTIFICATE:
            source = data.get("source")
            keys = ["format", "version", "problem", "labels"]
            if isinstance(source, dict) and source.get("side") == "dual":
                keys.remove("labels")  # they are worded for the other side
                notices.append("this certificate is about a dual side; its problem is the primal one here")
            data = {key: data[key] for key in keys if key in data}
        syntax.fields(
            data, "labels", format=(FORMAT, CERTIFICATE), version=VERSIONS, problem=dict, labels=dict
        )
        with syntax.at("problem"):
            if data["format"] == FORMAT:
                _evaluate_expressions(data["problem"], data["version"])
            strict.Problem(data["problem"], data["version"])
        if "labels" in data:
            with syntax.at("labels"):
                strict.check_labels(data["labels"], data["problem"])
    except syntax.Invalid as error:
        raise InputError(": ".join([*error.places, error.detail])) from None
    return Parsed(certified_problem(data), notices=notices)


def _evaluate_expressions(problem: dict[str, Any], version: int) -> None:
    """Rewrite numbers such as "sqrt(2)" as the certificate format has them, in one field."""
    found = []
    for holder, key in _number_places(problem):
        text = holder[key]
        if not isinstance(text, str) or _FRACTION.fullmatch(text):
            continue
        try:
            found.append((holder, key, evaluated(text)))
        except NumberError as error:
            raise InputError(f"problem: {error}") from None
        if version == 1:
            raise InputError(f'problem: "{text}" is no integer or fraction; such numbers need "version": 2')
    field = common_field(value for _, _, value in found)
    if field is not None and "field" in problem:
        raise InputError('problem: it has both a "field" and roots written out; use one or the other')
    if field is not None:
        if any(isinstance(holder[key], list) for holder, key in _number_places(problem)):
            raise InputError('problem: a number is given as a list, which needs a "field"')
        problem["field"] = {
            "polynomial": list(map(to_text, field.polynomial)),
            "interval": list(map(to_text, field.interval)),
        }
    for holder, key, value in found:
        if isinstance(value, Rational):
            holder[key] = to_text(value)
        elif field is not None:
            holder[key] = list(map(to_text, field.coefficients(value)))


def _number_places(problem: dict[str, Any]) -> Iterator[tuple[Any, Any]]:
    """Each list or object that holds a number, with its key. What is misshapen is left to the checker."""

    def members(item: Any) -> list[Any]:
        return item if isinstance(item, list) else []

    vectors = [*members(problem.get("A")), problem.get("c")]
    for cone in members(problem.get("cones")):
        if isinstance(cone, dict):
            vectors += members(cone.get("rays"))
            vectors += [cone["closed"].get("w")] if isinstance(cone.get("closed"), dict) else []
    for vector in vectors:
        for entry in members(vector):
            yield from ((entry, k) for k in range(3, len(members(entry))))
    yield from ((problem["b"], k) for k in range(len(members(problem.get("b")))))
    if "offset" in problem:
        yield problem, "offset"


def write(problem: Problem, warnings: list[str]) -> str:
    """One line for each field and each row of A."""
    fields = [
        f'"{name}":' + ("[" + ",\n".join(map(dumped, value)) + "]" if name == "A" else dumped(value))
        for name, value in problem_json(problem).items()
    ]
    labels = labels_json(problem.labels) if problem.source.side == "primal" else None
    parts = [
        f'"format":"{FORMAT}","version":{problem_version(problem)}',
        '"problem":{\n' + ",\n".join(fields) + "}",
    ]
    return "{" + ",\n".join(parts + [f'"labels":{dumped(labels)}'] * bool(labels)) + "}\n"
