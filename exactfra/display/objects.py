"""Each object of the library as a document that fits one screen."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import singledispatch

from ..certificate import Certificate, Point, Step, Value, Vector
from ..cones import BlockFace, Cone, Face
from ..paper.stepping import Stepper
from ..problem import Labels, Problem
from ..scalars.algebraic import common_field
from ..scalars.complex import parts
from ..tasks.reduce import Reduced
from ..value.diagnosis import Diagnosis
from ..wording.numerals import Numerals
from ..wording.verdicts import lifted_note
from .claims import caveats, last_face, summary, value_claim, value_range
from .document import Display, Items, Line, Name, Part, Strong, Table, say
from .faces import face_parts, pattern
from .notation import SCREEN, count
from .problems import cones, feasible_set, internal_form, reading, statement, title
from .setting import Setting, with_generator
from .space import Space
from .steps import before_and_after, overview, point_parts, ranks, step_parts

# The lines of a plain text that fit a screen.
_LINES = 30


@singledispatch
def describe(shown: object) -> list[Part]:
    """An object with no layout of its own is shown by its text."""
    lines = str(shown).splitlines()
    return [say(Name(line, 600)) for line in lines[:_LINES] + ["…"] * (len(lines) > _LINES)]


describe.register(Certificate, summary)


@describe.register
def _problem(problem: Problem) -> list[Part]:
    return [say(Strong("Problem"), " ", *title(problem)), *_stated(problem)]


def _stated(problem: Problem) -> list[Part]:
    setting = Setting(problem, SCREEN)
    return setting.with_generator([*statement(setting), *reading(problem.source), internal_form(setting)])


@describe.register
def _cone(cone: Cone) -> list[Part]:
    return cones(Space([cone], Labels(), SCREEN))


@describe.register
def _face(face: Face) -> list[Part]:
    space = Space([block.cone for block in face], face.labels, SCREEN, _numerals(_weights(face)))
    opening = say(Strong("Face"), f" of ${space.product()}$, of rank ${ranks(face)}$:")
    patterns = [
        m
        for block in face.blocks[: SCREEN.blocks]
        if not block.relations
        for m in pattern(space, "F", block, block)
    ]
    blocks = with_generator(space.numerals, face_parts(space, face, range(len(face.blocks))))
    return [opening, *blocks, *[Display(patterns)] * bool(patterns)]


@describe.register
def _block_face(face: BlockFace) -> list[Part]:
    return _face(Face((replace(face, block=0),)))


@describe.register
def _vector(vector: Vector) -> list[Part]:
    space = _space(vector)
    return with_generator(space.numerals, space.vector("v", vector.entries))


@describe.register
def _point(point: Point) -> list[Part]:
    space = _space(point.s, (point.y or {}).values())
    opening = [] if point.tau == 1 else [say(f"A direction with ${space.numerals.equals('τ', point.tau)}$:")]
    return with_generator(space.numerals, [*opening, *point_parts(point, space)])


@describe.register
def _step(step: Step) -> list[Part]:
    space = _space(step.w, [*(step.y or {}).values(), *_weights(step.face)])
    greatest = [say("No valid $w$ has a greater rank.")] if step.maximal is not None else []
    return [*step_parts(step, space), *before_and_after(step, space), *greatest]


@describe.register
def _value(value: Value) -> list[Part]:
    return [Items([value_claim(value)])]


@describe.register
def _stepper(stepper: Stepper) -> list[Part]:
    certificate = stepper.certificate()
    if certificate.status != "partial":
        return summary(certificate)
    state = (
        f" after {count(len(stepper.steps), 'step')}: rank {certificate.rank:,} of {certificate.full_rank:,}"
        f"{lifted_note(certificate)}."
    )
    setting = Setting.of(certificate, SCREEN)
    steps = [overview(stepper.steps, setting.space)] if stepper.steps else []
    chain = setting.with_generator([*steps, *last_face(certificate, setting.space)])
    return [say(Strong("Stepper"), " for ", *title(stepper.problem), state), *chain]


@describe.register
def _diagnosis(diagnosis: Diagnosis) -> list[Part]:
    def row(side: Certificate) -> list[Line]:
        rank = "∅" if side.status == "infeasible" else f"{side.rank:,} of {side.full_rank:,}"
        return [
            [side.problem.source.side],
            [feasible_set(side.problem)],
            [side.status],
            [rank],
            [value_range(side.value)],
        ]

    is_lifted = lifted_note(diagnosis.primal) or lifted_note(diagnosis.dual)
    table = Table(
        ["side", "constraints", "face", "lifted rank" if is_lifted else "rank", "value"],
        [row(diagnosis.primal), row(diagnosis.dual)],
    )
    opening = say(Strong("Diagnosis"), " of ", Name(diagnosis.primal.problem.source.name))
    return [opening, table, Items([[Name(sentence, 1200)] for sentence in diagnosis.sentences()])]


@describe.register
def _reduced(reduced: Reduced) -> list[Part]:
    certificate = reduced.certificate
    change = (
        f": the rank{lifted_note(certificate)} falls from {certificate.full_rank:,} to {certificate.rank:,}."
    )
    return [
        say(Strong("Reduced problem"), " of ", *title(certificate.problem), change),
        *caveats(certificate.caveats),
        *_stated(reduced.problem),
    ]


def _space(vector: Vector, others: Iterable[object] = ()) -> Space:
    return Space(vector.cones, vector.labels, SCREEN, _numerals([*vector.entries.values(), *others]))


def _numerals(numbers: Iterable[object]) -> Numerals:
    return Numerals(common_field(numbers))


def _weights(face: Face) -> Iterator[object]:
    """The real numbers in the bases of a face."""
    rows = (row for block in face for row in block.relations.values())
    return (part for row in rows for weight in row.values() for part in parts(weight))
