"""Write a certificate as JSON, in the format of docs/certificate-format.md."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, cast

from ..cones import Cone, Coordinate, Cut
from ..cones.hermitian import entry
from ..linalg.scaled import Scaled
from ..problem import Labels, Problem, Source
from ..scalars.algebraic import Algebraic, FieldElement, Irrational, common_field
from ..scalars.complex import parts
from ..scalars.field import Field
from ..scalars.rational import Number, Real, fast_entries, plain, to_text
from .certificate import Certificate
from .parts import Infeasibility, Point, Step, Value, Vector, stored
from .text import Written, dumped, written_integers, written_rows, written_vector

FORMAT = "exactfra-certificate"


def encode(certificate: Certificate) -> str:
    """One line for each top-level field and each step, so that two certificates can be compared."""
    problem = certificate.problem
    writer = _Writer(problem.cones)
    proof = writer.proof(certificate)
    own = problem.number_field
    field = common_field([own and own.generator, *writer.irrationals])
    fields = _present(
        format=FORMAT,
        version=2 if field or _needs_version_2(certificate) else 1,
        field="Q" if field is None else _field(field) | _present(embedding=_embedding(own, field)),
        source=_source(problem.source),
        labels=labels_json(problem.labels),
        problem=problem_json(problem),
        **proof,
        caveats=list(certificate.caveats) or None,
    )
    dump = partial(dumped, default=lambda number: _in_field(number, field))
    pieces: list[str] = []  # joined only once, as they may be very long
    for name, value in fields.items():
        text = "[" + ",\n".join(map(dump, value)) + "]" if name == "steps" else dump(value)
        pieces += [",\n" if pieces else "{", f'"{name}":', text]
    return "".join([*pieces, "}\n"])


def problem_version(problem: Problem) -> int:
    """The first version of the format that can state a problem."""
    return 2 if problem.number_field or any(cone.is_complex for cone in problem.cones) else 1


def _needs_version_2(certificate: Certificate) -> bool:
    value, snap = certificate.value, certificate.problem.source.snap
    return (
        problem_version(certificate.problem) == 2
        or bool(certificate.caveats)
        or (snap is not None and snap.rule is not None)
        or (value is not None and value.exact is not None and value.status != "optimal")
        or (value is not None and value.reason is not None and value.status != "partial")
    )


def problem_json(problem: Problem) -> dict[str, Any]:
    """Its fields, for `dumped`."""
    field = problem.number_field
    writer, is_plain = _Writer(problem.cones, field), problem_version(problem) == 1
    return _present(
        field=field and _field(field),
        form=problem.form,
        cones=[writer.cone(block) for block in range(len(problem.cones))],
        A=written_rows(cast(Any, problem.A)) if is_plain else list(map(writer.vector, problem.A)),
        b=[writer.number(value) for value in problem.b],
        c=writer.vector(problem.c),
        sign=problem.sign,
        offset=writer.number(problem.offset),
    )


def labels_json(labels: Labels) -> dict[str, Any] | None:
    if labels == Labels():
        return None
    return {"rows": labels.rows, "blocks": labels.blocks, "indices": labels.indices}


class _Writer:
    """Turns parts into JSON values. Without a field, it leaves irrational numbers in and lists them."""

    def __init__(self, cones: Sequence[Cone], field: Field | None = None) -> None:
        self._cones, self._field = cones, field
        self._complex = {block for block, cone in enumerate(cones) if cone.is_complex}
        self.irrationals: list[Irrational] = []

    def number(self, value: Real | Number) -> Any:
        if not isinstance(value, Irrational):
            return to_text(value)
        if self._field is not None:
            return _in_field(value, self._field)
        self.irrationals.append(value)
        return value

    def vector(self, vector: Vector | Mapping[Coordinate, Real]) -> Written | list[tuple[Any, ...]]:
        given = stored(vector) if isinstance(vector, Vector) else vector
        types = set(map(type, (given.entries if isinstance(given, Scaled) else given).values()))
        if not self._complex and types.isdisjoint((Algebraic, FieldElement)):
            return written_vector(given)
        entries = vector.entries if isinstance(vector, Vector) else vector
        if self._complex:
            upper = sorted({(block, min(i, j), max(i, j)) for block, i, j in entries})
            return [
                (block + 1, i + 1, j + 1, *self._parts(*entry(entries, block, i, j))) for block, i, j in upper
            ]
        return [(k + 1, i + 1, j + 1, self.number(v)) for (k, i, j), v in sorted(entries.items())]

    def cone(self, block: int) -> dict[str, Any]:
        def placed(vector: Mapping[tuple[int, int], Real]) -> dict[Coordinate, Real]:
            return {(block, i, j): value for (i, j), value in vector.items() if value}

        cone = self._cones[block]
        rays = [self.vector(placed(ray)) for ray in cone.rays]
        fields = _present(type=cone.kind, size=cone.size, rays=rays or None)
        if cone.rays and cone.closed:
            cut = cone.whole(block).cut(fast_entries(placed(cone.closed))) if cone.is_matrix else None
            fields["closed"] = {
                "w": self.vector(placed(cone.closed)),
                "cuts": self._cuts([cut] if cut else []),
            }
        return fields

    def proof(self, certificate: Certificate) -> dict[str, Any]:
        conclusion = _present(
            status=certificate.status,
            rank=certificate.rank,
            point=certificate.point and self._point(certificate.point),
            reason=certificate.reason,
        )
        return _present(
            steps=[self._step(step) for step in certificate.steps],
            conclusion=conclusion,
            singularity_degree=certificate.singularity_degree,
            infeasibility=certificate.infeasibility and self._infeasibility(certificate.infeasibility),
            value=certificate.value and self._value(certificate.value),
        )

    def _parts(self, real: Number, imaginary: Number) -> list[Any]:
        return [self.number(real), self.number(imaginary)] if imaginary else [self.number(real)]

    def _multipliers(self, y: Mapping[int, Real] | None) -> list[tuple[int, Any]] | None:
        return None if y is None else [(row + 1, self.number(value)) for row, value in sorted(y.items())]

    def _cuts(self, cuts: Iterable[Cut]) -> list[dict[str, Any]]:
        return [
            _present(
                block=cut.block + 1,
                rows=[q + 1 for q in cut.rows],
                kernel=self._kernel(cut) or None,
                scale=cut.witness and [to_text(plain(d)) for d in cut.witness.scale],
                factor=cut.witness and list(map(written_integers, cut.witness.factor)),
            )
            for cut in cuts
        ]

    def _kernel(self, cut: Cut) -> list[tuple[Any, ...]]:
        return [
            (q + 1, p + 1, *self._parts(*parts(weight)))
            for q, row in sorted(cut.kernel.items())
            for p, weight in sorted(row.items())
        ]

    def _point(self, point: Point) -> dict[str, Any]:
        x = None if point.x is None else self.vector(point.x)
        return _present(x=x, y=self._multipliers(point.y), cuts=self._cuts(point.cuts))

    def _directions(self, points: Sequence[Point] | None) -> list[dict[str, Any]] | None:
        if points is None:
            return None
        return [{**self._point(point), "tau": self.number(point.tau)} for point in points]

    def _step(self, step: Step) -> dict[str, Any]:
        return _present(
            w=self.vector(step.w),
            y=self._multipliers(step.y),
            cuts=self._cuts(step.cuts),
            rank=step.rank,
            reason=step.reason,
            maximal=self._directions(step.maximal),
        )

    def _infeasibility(self, claim: Infeasibility) -> dict[str, Any]:
        directions = self._directions(claim.directions) if claim.kind == "weak" else None
        return _present(kind=claim.kind, directions=directions)

    def _value(self, value: Value) -> dict[str, Any]:
        lower, upper = (None if bound is None else to_text(bound) for bound in (value.lower, value.upper))
        fields = {"status": value.status, "lower": lower, "upper": upper} | _present(
            point=value.point and self._point(value.point),
            dual=value.dual and self._point(value.dual),
            directions=self._directions(value.directions),
            reason=value.reason,
        )
        if value.status == "optimal" or value.exact is None:  # the status says it all, also in version 1
            return fields
        return fields | _present(
            exact=self.number(value.exact),
            approach=self._directions(value.approach or None),
            attained=value.attained,
            steps=[self._step(step) for step in value.steps] if value.steps else None,
        )


def _present(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _field(field: Field) -> dict[str, Any]:
    return {
        "polynomial": list(map(to_text, field.polynomial)),
        "interval": list(map(to_text, field.interval)),
    }


def _embedding(subfield: Field | None, field: Field) -> list[str] | None:
    return None if subfield is None else _in_field(subfield.generator, field)


def _in_field(number: Irrational, field: Field | None) -> list[str]:
    assert field is not None  # it was made to hold every irrational number that is written
    return list(map(to_text, field.coefficients(number)))


def _source(source: Source) -> dict[str, Any]:
    snap = source.snap
    return {
        "name": source.name,
        "side": source.side,
        "format": source.format,
        "numbers": source.numbers,
        "relax_integers": source.relax_integers,
        "snap": snap
        and _present(
            tolerance=to_text(snap.tolerance), moved=snap.moved, largest=to_text(snap.largest), rule=snap.rule
        ),
        "notices": source.notices,
    }
