"""Arguments by directions: that no vector with a certain property exists.

Each supposes a z that is nonnegative on a face. Its products with the directions confine it to smaller and
smaller faces, just as the steps confine the feasible points.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...certificate import Certificate, Point, Step
from ...cones import Face
from ...labels import sub
from ..document import Line, Part, Strong, flow, say
from ..faces import changed, described
from ..notation import count
from ..setting import Setting
from . import vectors
from .chain import face_name
from .evidence import because, cut_by, nonnegative_on


@dataclass(frozen=True)
class Use:
    """What the product of z with one direction is, and what follows once that is seen to be nonnegative."""

    product: str
    consequence: str = ""
    #: Whether the argument goes on, in the face that the direction leaves.
    goes_on: bool = True


def followed(
    setting: Setting, face: Face, name: str, directions: Sequence[Point], use: Callable[[int], Use]
) -> list[Part]:
    """The directions in order, for a z that is nonnegative on the face with this name."""
    space, letters, rest = setting.space, setting.letters, face.standard()
    letter, opening = _restricted(setting, face, name)
    m, d = space.whole(letter), space.whole(letters.d)
    parts, old = flow(opening), letters.G + sub(0) if letter == letters.m else name
    for k, direction in enumerate(directions[: space.detail.directions]):
        inside, after = cut_by(face, rest, direction)
        found, new = use(k), letters.G + sub(k + 1)
        same = f" That is also $⟨{m}, {d}⟩$, as ${d}$ lies in the span of ${name}$." * (letter == letters.m)
        reasons = nonnegative_on(space, letters.d, inside, rest, after, old)
        argument = [
            *vectors.direction(setting, direction),
            say(found.product, same),
            *because([f"The product with ${d}$ is nonnegative on ${old}$"], reasons),
            *[say(found.consequence)] * bool(found.consequence),
        ]
        if found.goes_on and changed(rest, after):
            argument.append(say(f"So ${m}$ lies in the face ${new}$ of ${old}$ that is orthogonal to ${d}$."))
            argument += described(space, ["That face"], rest, after, old)
            old = new
        parts += flow(argument)
        if not found.goes_on:
            return parts
        rest = after
    if len(directions) > space.detail.directions:
        more = count(len(directions) - space.detail.directions, "more direction")
        parts.append(say(f"The certificate holds {more}, to be used in the same way."))
    return parts


def _restricted(setting: Setting, face: Face, name: str) -> tuple[str, list[Part]]:
    """The letter of the vector that stands for z on a face, and the sentences that place it in a cone."""
    space, letters = setting.space, setting.letters
    z, m, start = space.whole(letters.z), space.whole(letters.m), letters.G + sub(0)
    blocks = changed(setting.lifted.whole_face, face)
    if not blocks and not any(cone.is_subspace for cone in space.cones):
        return letters.z, [say(f"As ${name}$ is self-dual, ${z}$ lies in ${name}$.")]
    how = []
    if any(block.relations and block.cone.is_matrix for block in face):
        star = "*" if any(cone.is_complex for cone in space.cones) else "ᵀ"
        part = f"{letters.V}{star}{letters.z.upper()}{letters.V}"
        how.append(f"in a block with a basis ${letters.V}$, put ${part}$ on the rows of ${letters.U}$")
    if any(block.cone.is_second_order and block.rank == 1 for block in face):
        how.append(
            f"for a ray, put the product of ${z}$ with its vector in the one entry that ${start}$ leaves free"
        )
    how.append(f"{'elsewhere ' * bool(how)}keep the entries of ${z}$ that may be nonzero in ${name}$")
    meaning = f"Let ${m}$ be the vector with the same products as ${z}$ on the span of ${name}$ that is got"
    parts: list[Part] = [say(f"{meaning} as follows: {'; '.join(how)}; the rest is 0.")]
    if not any(block.relations for block in face):
        return letters.m, [*parts, say(f"Then ${m}$ lies in ${start} = {name}$.")]
    subject: Line = [f"Then ${m}$ lies in the cone ${start}$ that"]
    return letters.m, parts + described(space, subject, setting.lifted.whole_face, face.standard(), letters.K)


def _slack_uses(setting: Setting, directions: Sequence[Point], stops: bool) -> Callable[[int], Use]:
    """For a z that is −κ ≤ 0 on the affine set. The first direction with τ > 0 shows that κ = 0."""
    space, letters = setting.space, setting.letters
    product, kappa = f"⟨{space.whole(letters.z)}, {space.whole(letters.d)}⟩", letters.kappa
    decisive = next(k for k, direction in enumerate(directions) if direction.tau > 0)

    def use(k: int) -> Use:
        if k != decisive:
            return Use(f"Thus ${product} = 0$.")
        value = setting.numerals.linear([(-directions[k].tau, kappa)])
        if stops:
            return Use(f"Thus ${product} = {value} < 0$.", "This is a contradiction.", goes_on=False)
        return Use(f"Thus ${product} = {value} ≤ 0$.", f"Hence ${kappa} = 0$, and the product is 0.")

    return use


def weakness(setting: Setting, directions: Sequence[Point]) -> list[Part]:
    """No hyperplane separates the affine set strictly from the cone."""
    letters, z = setting.letters, setting.space.whole(setting.letters.z)
    K, L, kappa = letters.K, letters.L, letters.kappa
    opening = say(
        Strong("The distance is 0."),
        f" Otherwise a hyperplane would separate ${L}$ strictly from ${K}$: some ${z}$ would have a "
        f"nonnegative product with all of ${K}$, and a constant product $−{kappa} < 0$ with all of ${L}$.",
    )
    uses = _slack_uses(setting, directions, stops=True)
    return opened(opening, followed(setting, setting.lifted.whole_face, K, directions, uses))


def greatest_step(setting: Setting, step: Step, position: int) -> list[Part]:
    """No step from this face is strict, and none leaves less than this one."""
    space, letters = setting.space, setting.letters
    old, new = face_name(setting, position), face_name(setting, position + 1)
    z, w, kappa = space.whole(letters.z), space.whole(letters.w), letters.kappa
    opening = say(
        Strong(f"Step {position + 1} does the most that a step can."),
        f" Let ${z}$ be any step from ${old}$, with the product $−{kappa} ≤ 0$ on ${letters.L}$.",
    )
    directions = step.maximal or ()
    ending = (
        f"This last face has rank {step.before.rank - step.rank:,}, and all of this holds also for the "
        f"${w}$ of step {position + 1} in the place of ${z}$. As ${w}$ lowers the rank by just as much, it "
        f"gives a relative interior point of that face, and so stays nonnegative on ${old}$ when a small "
        f"multiple of ${z}$ is subtracted. Hence ${z}$ is orthogonal to ${new}$, as ${w}$ is."
    )
    uses = _slack_uses(setting, directions, stops=False)
    return [*opened(opening, followed(setting, step.before, old, directions, uses)), say(ending)]


def singularity_degree(setting: Setting, certificate: Certificate) -> list[Part]:
    """No chain is shorter. That needs no more of the last step than that it is needed."""
    steps, letters = certificate.steps, setting.letters
    title, is_infeasible = Strong("The singularity degree."), certificate.status == "infeasible"
    if not steps:
        return [say(title, f" As ${letters.K}$ is itself the minimal face, no step is needed.")]
    if len(steps) == 1:
        why = (
            "a proof of infeasibility has a step"
            if is_infeasible
            else f"the minimal face is not ${letters.K}$"
        )
        return [say(title, f" One step is enough, and no fewer will do, as {why}.")]
    shown, k = steps[:-1][: setting.space.detail.steps], letters.k
    parts = [part for position, step in enumerate(shown) for part in greatest_step(setting, step, position)]
    if len(shown) < len(steps) - 1:
        parts.append(
            say(f"The certificate does the same for {count(len(steps) - 1 - len(shown), 'more step')}.")
        )
    before_last, fewer = face_name(setting, len(steps) - 1), count(len(steps) - 1, "step")
    outcome = (
        f"none of its first {fewer} has ${letters.kappa} > 0$"
        if is_infeasible
        else f"after {fewer} it holds ${before_last}$, which is larger than the minimal face"
    )
    induction = (
        f" Take any chain of steps from ${letters.K}$. A step from a face is also a step from each smaller "
        f"face. So by induction on ${k} ≤ {len(steps) - 1}$, its step ${k}$ has ${letters.kappa} = 0$ and "
        f"leaves a face that holds the one left by our step ${k}$. Thus {outcome}, and no chain is shorter "
        "than ours."
    )
    return [*parts, say(title, induction)]


def opened(opening: Part, parts: list[Part]) -> list[Part]:
    """An argument, whose first paragraph goes on from its opening."""
    return [*flow([opening, parts[0]]), *parts[1:]]
