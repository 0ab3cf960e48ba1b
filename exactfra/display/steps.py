"""Steps and points, written out."""

from collections.abc import Mapping, Sequence

from ..certificate import Point, Step
from ..cones import Face
from ..labels import sub
from ..scalars.rational import Real
from .document import DIES, Display, Items, Line, Matrix, Name, Part, Strong, Table, joined, say
from .faces import changed, face_parts, face_words, pattern
from .notation import ends, some
from .setting import with_generator
from .space import Space, adjoint, has_rows


def losses(step: Step, space: Space) -> Line:
    """What a step takes away, in a few words."""
    if step.strict:
        return ["everything: no point is feasible"]

    def loss(block: int) -> Line:
        before, after = step.before[block], step.face[block]
        if has_rows(before.cone):
            lost = before.live - after.live
            tied = sum(bool(after.relations.get(i)) for i in lost)
            note = f" ({'some ' * (tied < len(lost))}tied to the rows that live, not 0)" * bool(tied)
            return [*space.within(block, named=False), *space.rows(block, lost), note]
        return [*space.within(block, named=False), "all but ", *face_words(space, after)]

    blocks = changed(step.before, step.face)
    return some(map(loss, blocks), len(blocks), 3, "; ") or ["nothing"]


def ranks(face: Face) -> str:
    """The rank, by block if there are few."""
    return f"({', '.join(map(str, face.ranks))})" if 1 < len(face.blocks) <= 5 else str(face.rank)


def overview(steps: Sequence[Step], space: Space) -> Table:
    rows: list[Sequence[Line]] = []
    for k in ends(len(steps), min(space.detail.steps, 24)):
        if k is None:
            rows.append([["$⋮$"], [], []])
            continue
        step = steps[k]
        after = "∅" if step.strict else ranks(step.face)
        rows.append([[str(k + 1)], [f"${ranks(step.before)} → {after}$"], losses(step, space)])
    return Table(["step", "rank", "what dies"], rows)


def step_parts(step: Step, space: Space, position: int | None = None) -> list[Part]:
    """w, why it was tried, its three checks and the next face. `position` counts from 0."""
    return with_generator(space.numerals, _step_parts(step, space, position))


def _step_parts(step: Step, space: Space, position: int | None) -> list[Part]:
    old, new = ("F", "F′") if position is None else (f"F{sub(position)}", f"F{sub(position + 1)}")
    parts: list[Part] = [say(Strong("Found by:"), " ", Name(step.reason, 600))] if step.reason else []
    parts += space.vector("w", step.w.entries, (step.before, step.before if step.strict else step.face))
    parts.append(Items(_checks(step, space, old)))
    if step.strict:
        return [
            *parts,
            say(
                "A feasible point would have a product with $w$ that is negative, and also at least 0 "
                f"because it lies in ${old}$. So there is none."
            ),
        ]
    blocks = changed(step.before, step.face)
    if not blocks:
        return [*parts, say(f"$w$ is orthogonal to all of ${old}$, so ${new} = {old}$: the step is void.")]
    fall = f"The rank falls from {step.before.rank:,} to {step.rank:,}."
    dying: Line = []
    if any(has_rows(space.cones[block]) for block in blocks):
        items = (item for part in parts if isinstance(part, Display) for item in part.items)
        marked = any(isinstance(item, Matrix) and item.dying for item in items)
        dying = [" What dies" + f" (marked ${DIES}$)" * marked + ": ", *losses(step, space), "."]
    left = " What is left" + " of the blocks that change" * (len(space.cones) > 1) + ":"
    parts.append(say(f"So every feasible point lies in ${new} = {old} ∩ w⊥$. {fall}", *dying, left))
    return parts + face_parts(space, step.face, blocks)


def before_and_after(step: Step, space: Space) -> list[Part]:
    """The two faces as patterns of zeros, for the first small block that changes."""
    for block in [] if step.strict else changed(step.before, step.face)[: space.detail.blocks]:
        old, new = step.before[block], step.face[block]
        if patterns := pattern(space, "F", old, new) + pattern(space, "F′", new, new):
            key = [say("An entry $∘$ is determined by the entries $∗$.")] if new.relations else []
            return [Display(patterns), *key]
    return []


def _checks(step: Step, space: Space, face: str) -> list[Line]:
    orthogonality: Line = ["$Aw = 0$."]
    if step.y is not None:
        orthogonality = ["$w = Aᵀy$ with ", *multipliers(step.y, space), "."]
    sign = space.numerals.equals("⟨c, w⟩" if step.y is None else "bᵀy", -step.kappa) + " < 0" * step.strict
    reasons: dict[str, list[int]] = {}
    for block in sorted({key[0] for key in step.w.entries}):
        reasons.setdefault(_membership(step, block), []).append(block)

    def where(blocks: list[int]) -> Line:
        """A reason that holds for only some blocks of w names them."""
        numbers = some(([str(block + 1)] for block in blocks), len(blocks), space.detail.blocks)
        return [f" (block{'s' * (len(blocks) > 1)} ", *numbers, ")"] if len(reasons) > 1 else []

    because = joined([[reason, *where(blocks)] for reason, blocks in reasons.items()], "; ") or ["it is 0"]
    return [
        [Strong("Orthogonality:"), " ", *orthogonality],
        [Strong("Sign:"), f" ${sign}$."],
        [Strong("Dual membership:"), f" $w ∈ {face}*$, as ", *because, "."],
    ]


def _membership(step: Step, block: int) -> str:
    """Why one block of w is nonnegative on the face."""
    face = step.before[block]
    whole = len(face.live) == face.cone.size
    if not face.live:
        return "the face holds only 0"
    if face.cone.is_matrix:
        if face.relations:
            return f"$V{adjoint(face.cone)}WV ⪰ 0$"
        return "$W ⪰ 0$" if whole else "$W$ is semidefinite on the rows that still live"
    if has_rows(face.cone):
        return "no entry is negative" if whole else "no entry that still lives is negative"
    if not whole:
        return "its product with the ray is not negative"
    return f"it lies in the {face.cone.title} cone"


def multipliers(y: Mapping[int, Real], space: Space) -> Line:
    """The entries of y that are not 0, by their numbers."""
    rows = sorted(row for row, value in y.items() if value)
    lines = ([f"${space.numerals.equals(f'y{sub(row + 1)}', y[row])}$"] for row in rows)
    return some(lines, len(rows), space.detail.entries) or ["$y = 0$"]


def point_parts(point: Point, space: Space) -> list[Part]:
    """x, or else y and the vector that it gives."""
    if point.y is None:
        return space.vector("x", point.s.entries)
    c = "−" if point.tau == 0 else "c − " if point.tau == 1 else "τc − "
    opening = say(*multipliers(point.y, space), f", for which $s = {c}Aᵀy$ is:")
    return [opening, *space.vector("s", point.s.entries)]
