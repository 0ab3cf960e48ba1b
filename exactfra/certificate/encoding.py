"""Write a certificate as JSON, in the format of docs/certificate-format.md."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..cones import Cone, Coordinate, Cut
from ..problem import Labels, Problem, Source
from ..scalars.rational import Rational, fast_entries, to_text
from .certificate import Certificate
from .parts import Point, Step, Value

FORMAT, VERSION = "exactfra-certificate", 1


def encode(certificate: Certificate) -> str:
    """One line for each top-level field and each step, so that two certificates can be compared."""
    problem = certificate.problem
    conclusion = _present(
        status=certificate.status,
        rank=certificate.rank,
        point=certificate.point and _point(certificate.point),
        reason=certificate.reason,
    )
    kind = certificate.infeasibility
    fields = _present(
        format=FORMAT,
        version=VERSION,
        field="Q",
        source=_source(problem.source),
        labels=labels_json(problem.labels),
        problem=problem_json(problem),
        steps=[_step(step) for step in certificate.steps],
        conclusion=conclusion,
        singularity_degree=certificate.singularity_degree,
        infeasibility=kind
        and _present(
            kind=kind.kind, directions=_directions(kind.directions if kind.kind == "weak" else None)
        ),
        value=certificate.value and _value(certificate.value),
    )
    dump = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    lines = [
        f'"{name}":' + ("[" + ",\n".join(map(dump, value)) + "]" if name == "steps" else dump(value))
        for name, value in fields.items()
    ]
    return "{" + ",\n".join(lines) + "}\n"


def problem_json(problem: Problem) -> dict[str, Any]:
    return {
        "form": problem.form,
        "cones": [_cone(cone, block) for block, cone in enumerate(problem.cones)],
        "A": [_vector(row) for row in problem.A],
        "b": [to_text(value) for value in problem.b],
        "c": _vector(problem.c),
        "sign": problem.sign,
        "offset": to_text(problem.offset),
    }


def labels_json(labels: Labels) -> dict[str, Any] | None:
    return (
        None
        if labels == Labels()
        else {"rows": labels.rows, "blocks": labels.blocks, "indices": labels.indices}
    )


def _present(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _vector(entries: Mapping[Coordinate, Rational]) -> list[tuple[int, int, int, str]]:
    ordered = sorted(entries.items())
    try:
        return [(block + 1, i + 1, j + 1, str(value)) for (block, i, j), value in ordered]
    except ValueError:  # more digits than Python converts
        return [(block + 1, i + 1, j + 1, to_text(value)) for (block, i, j), value in ordered]


def _multipliers(y: Mapping[int, Rational] | None) -> list[tuple[int, str]] | None:
    return None if y is None else [(row + 1, to_text(value)) for row, value in sorted(y.items())]


def _cone(cone: Cone, block: int) -> dict[str, Any]:
    def placed(vector: Mapping[tuple[int, int], Rational]) -> dict[Coordinate, Rational]:
        return {(block, i, j): value for (i, j), value in vector.items() if value}

    fields = _present(type=cone.kind, size=cone.size, rays=[_vector(placed(g)) for g in cone.rays] or None)
    if cone.rays and cone.closed:
        cut = cone.whole(block).cut(fast_entries(placed(cone.closed))) if cone.is_matrix else None
        fields["closed"] = {"w": _vector(placed(cone.closed)), "cuts": _cuts([cut] if cut else [])}
    return fields


def _cuts(cuts: Iterable[Cut]) -> list[dict[str, Any]]:
    return [
        _present(
            block=cut.block + 1,
            rows=[q + 1 for q in cut.rows],
            kernel=sorted((q + 1, p + 1, to_text(t)) for q, row in cut.kernel.items() for p, t in row.items())
            or None,
            scale=cut.witness and list(map(to_text, cut.witness.scale)),
            factor=cut.witness and [list(map(to_text, row)) for row in cut.witness.factor],
        )
        for cut in cuts
    ]


def _point(point: Point) -> dict[str, Any]:
    x = None if point.x is None else _vector(point.x.entries)
    return _present(x=x, y=_multipliers(point.y), cuts=_cuts(point.cuts))


def _directions(points: Sequence[Point] | None) -> list[dict[str, Any]] | None:
    return None if points is None else [{**_point(point), "tau": to_text(point.tau)} for point in points]


def _step(step: Step) -> dict[str, Any]:
    return _present(
        w=_vector(step.w.entries),
        y=_multipliers(step.y),
        cuts=_cuts(step.cuts),
        rank=step.rank,
        reason=step.reason,
        maximal=_directions(step.maximal),
    )


def _value(value: Value) -> dict[str, Any]:
    lower, upper = (None if bound is None else to_text(bound) for bound in (value.lower, value.upper))
    return {"status": value.status, "lower": lower, "upper": upper} | _present(
        point=value.point and _point(value.point),
        dual=value.dual and _point(value.dual),
        directions=_directions(value.directions),
        reason=value.reason,
    )


def _source(source: Source) -> dict[str, Any]:
    snap = source.snap
    return {
        "name": source.name,
        "side": source.side,
        "format": source.format,
        "numbers": source.numbers,
        "relax_integers": source.relax_integers,
        "snap": snap
        and {"tolerance": to_text(snap.tolerance), "moved": snap.moved, "largest": to_text(snap.largest)},
        "notices": source.notices,
    }
