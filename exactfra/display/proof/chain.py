"""The steps of a chain, each as a short argument, and the point that ends it."""

from collections.abc import Sequence

from ...certificate import Certificate, Step
from ...labels import sub
from ...wording.numerals import ROUNDED
from ..document import Part, Strong, flow, say
from ..faces import changed, described
from ..notation import ends
from ..setting import Setting
from . import vectors
from .evidence import because, cut_by, nonnegative_on


def face_name(setting: Setting, position: int) -> str:
    """The face after so many steps."""
    return setting.letters.F + sub(position) if position else setting.letters.K


def steps_argued(
    setting: Setting, steps: Sequence[Step], start: int = 0, which: str = "feasible"
) -> list[Part]:
    """Each step, given that every point of this kind lies in the face with the number `start`."""
    shown = ends(len(steps), setting.space.detail.steps)
    parts: list[Part] = []
    for place, k in enumerate(shown):
        if k is None:
            first, last = start + place + 1, start + place + len(steps) - len(shown) + 1
            skipped = f" These are of the same kind, and lead to ${face_name(setting, last)}$."
            parts.append(say(Strong(f"Steps {first} to {last}."), f"{skipped} They are in the certificate."))
        else:
            is_last = k == len(steps) - 1
            parts += _step(setting, steps[k], start + k, which, is_stated=is_last and which == "feasible")
    return parts


def _step(setting: Setting, step: Step, position: int, which: str, is_stated: bool) -> list[Part]:
    """`is_stated` says that the theorem has described the face which this step leaves."""
    space, letters, s = setting.space, setting.letters, setting.vector
    old, new = face_name(setting, position), face_name(setting, position + 1)
    title = Strong(f"Step {position + 1}." if which == "feasible" else "A further step.")
    constant = setting.numerals.number(-step.kappa)
    if not step.w.entries:
        if step.y is None or not step.strict:
            return [say(title, f" The vector of this step is 0, so we put ${new} = {old}$.")]
        reading = f" reads $0 = {constant}$, so the equations contradict each other."
        return [say(title, " Here ", *vectors.combination(setting, step.y), reading)]
    product = f"${vectors.product(setting, letters.w, step.w.entries)} = {constant}$"
    product = product.replace(f"= {ROUNDED}", f"{ROUNDED} ")
    if step.y is None:
        identity = say(
            f"When the entries of ${s}$ are substituted, the unknowns cancel: {product} on ${letters.L}$."
        )
    else:
        identity = say(
            "Then ", *vectors.combination(setting, step.y), f" says that {product} on ${letters.L}$."
        )
    reasons = nonnegative_on(space, letters.w, step.w.entries, step.before, step.face, old)
    parts = [
        *vectors.let(setting, letters.w, step.w.entries, title, " Let"),
        identity,
        *because([f"On ${old}$ this product is nonnegative"], reasons),
    ]
    if step.strict:
        ending = f"But ${constant} < 0$. So ${letters.L}$ does not meet ${old}$, and no ${s}$ is {which}."
        return flow([*parts, say(ending)])
    if not changed(step.before, step.face):
        return flow([*parts, say(f"It is 0 on all of ${old}$, so we put ${new} = {old}$.")])
    cut = f"So every {which} ${s}$ lies in the face ${new}$ of ${old}$ on which it is 0."
    if is_stated:
        return flow([*parts, say(f"{cut} That is the face of the theorem.")])
    return flow([*parts, say(cut), *described(space, ["That face"], step.before, step.face, old)])


def interior(setting: Setting, certificate: Certificate) -> list[Part]:
    """The point which shows that the last face is the minimal one."""
    assert certificate.point is not None
    name, face = face_name(setting, len(certificate.steps)), certificate.face
    start = face.standard()
    entries, apex = cut_by(face, start, certificate.point)
    reasons = nonnegative_on(setting.space, setting.letter, entries, start, apex, name)
    claim = f"It lies in the relative interior of ${name}$"
    if face.twisted:
        claim = f"It lies in the span of ${name}$, and indeed in the relative interior of ${name}$"
    ending = f"So it is feasible, and no smaller face contains it: ${name}$ is the minimal face."
    return flow(
        [
            say(Strong("A point inside.")),
            *vectors.point(setting, certificate.point, setting.letter),
            *because([claim], reasons),
            say(ending if certificate.rank < certificate.full_rank else "So it is strictly feasible."),
        ]
    )
