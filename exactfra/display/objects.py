"""Each object of the library as a document that fits one screen."""

from dataclasses import replace
from functools import singledispatch

from ..certificate import Certificate, Point, Step, Value, Vector
from ..cones import BlockFace, Cone, Face
from ..paper.stepping import Stepper
from ..problem import Labels, Problem
from ..tasks.reduce import Reduced
from ..value.diagnosis import Diagnosis
from .claims import last_face, space_of, summary, value_claim, value_range
from .document import Items, Line, Matrices, Name, Part, Strong, Table, say
from .notation import SCREEN, count, equals
from .problems import cones, feasible_set, statement, title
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
    return [say(Strong("Problem"), " ", *title(problem)), *statement(problem, SCREEN)]


@describe.register
def _cone(cone: Cone) -> list[Part]:
    return cones(Space([cone], Labels(), SCREEN))


@describe.register
def _face(face: Face) -> list[Part]:
    space = Space([block.cone for block in face], face.labels, SCREEN)
    opening = say(Strong("Face"), f" of ${space.product()}$, of rank ${ranks(face)}$:")
    patterns = [
        m
        for block in face.blocks[: SCREEN.blocks]
        if not block.relations
        for m in space.pattern("F", block, block)
    ]
    return [opening, *space.face(face, range(len(face.blocks))), *[Matrices(patterns)] * bool(patterns)]


@describe.register
def _block_face(face: BlockFace) -> list[Part]:
    return _face(Face((replace(face, block=0),)))


@describe.register
def _vector(vector: Vector) -> list[Part]:
    return _space(vector).vector("v", vector.entries)


@describe.register
def _point(point: Point) -> list[Part]:
    opening = [] if point.tau == 1 else [say(f"A direction with ${equals('τ', point.tau)}$:")]
    return [*opening, *point_parts(point, _space(point.s))]


@describe.register
def _step(step: Step) -> list[Part]:
    space = _space(step.w)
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
        f" after {count(len(stepper.steps), 'step')}: rank {certificate.rank:,} of {certificate.full_rank:,}."
    )
    steps = [overview(stepper.steps, space_of(certificate, SCREEN))] if stepper.steps else []
    return [say(Strong("Stepper"), " for ", *title(stepper.problem), state), *steps, *last_face(certificate)]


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

    table = Table(
        ["side", "constraints", "face", "rank", "value"], [row(diagnosis.primal), row(diagnosis.dual)]
    )
    opening = say(Strong("Diagnosis"), " of ", Name(diagnosis.primal.problem.source.name))
    return [opening, table, Items([[Name(sentence, 600)] for sentence in diagnosis.sentences()])]


@describe.register
def _reduced(reduced: Reduced) -> list[Part]:
    certificate = reduced.certificate
    change = f": the rank falls from {certificate.full_rank:,} to {certificate.rank:,}."
    return [
        say(Strong("Reduced problem"), " of ", *title(certificate.problem), change),
        *statement(reduced.problem, SCREEN),
    ]


def _space(vector: Vector) -> Space:
    return Space(vector.cones, vector.labels, SCREEN)
