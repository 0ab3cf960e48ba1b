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
    new_names = (letters.G + sub(number) for number in range(1, len(directions) + 1))
    for k, direction in enumerate(directions[: space.detail.directions]):
        inside, after = cut_by(face, rest, direction)
        found, argument = use(k), vectors.direction(setting, direction)
        argument.append(say(found.product))
        if not direction.s.entries:
            argument.append(say(f"But ${d} = 0$, so the product is 0."))
        else:
            if letter == letters.m:
                argument.append(say(f"That is also $⟨{m}, {d}⟩$, as ${d}$ lies in the span of ${name}$."))
            reasons = nonnegative_on(space, letters.d, inside, rest, after, old)
            argument += because([f"The product with ${d}$ is nonnegative on ${old}$"], reasons)
        argument += [say(found.consequence)] * bool(found.consequence)
        if found.goes_on and changed(rest, after):
            new = next(new_names)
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
        how.append(f"where ${name}$ has a basis ${letters.V}$, put ${part}$ on the rows of ${letters.U}$")
    if any(block.cone.is_second_order and block.rank == 1 for block in face):
        how.append(
            f"for a ray, put the product of ${z}$ with its vector in a single entry, which is shown below"
        )
    if not how or not all(block.relations for block in face):
        how.append(f"{'elsewhere ' * bool(how)}keep the entries of ${z}$ that may be nonzero in ${name}$")
    definition = f"Make ${m}$ from ${z}$ as follows: {'; '.join(how)}; the rest is 0."
    parts: list[Part] = [say(f"{definition} The two have the same products with the span of ${name}$.")]
    if not any(block.relations for block in face):
        return letters.m, [*parts, say(f"So ${m}$ lies in ${start} = {name}$.")]
    subject: Line = [f"So ${m}$ lies in the cone ${start}$ that"]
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
        return Use(f"Thus ${product} = {value} ≤ 0$.", f"Hence ${kappa} = 0$.")

    return use


def weakness(setting: Setting, directions: Sequence[Point]) -> list[Part]:
    """No hyperplane separates the affine set strictly from the cone."""
    letters, z = setting.letters, setting.space.whole(setting.letters.z)
    K, L, kappa = letters.K, letters.L, letters.kappa
    opening = say(
        Strong("The distance is 0."),
        f" Otherwise a hyperplane would separate the convex sets ${K}$ and ${L}$ strictly. As one is a cone "
        f"and the other is affine, its normal ${z}$ would have a nonnegative product with all of ${K}$, and "
        f"a constant product $−{kappa} < 0$ with all of ${L}$.",
    )
    uses = _slack_uses(setting, directions, stops=True)
    return opened(opening, followed(setting, setting.lifted.whole_face, K, directions, uses))


def greatest_step(setting: Setting, step: Step, position: int) -> list[Part]:
    """No step from this face is strict, and none leaves less than this one."""
    space, letters = setting.space, setting.letters
    old, new = face_name(setting, position), face_name(setting, position + 1)
    z, w, kappa, small = space.whole(letters.z), space.whole(letters.w), letters.kappa, letters.epsilon
    opening = say(
        Strong(f"Step {position + 1} does the most that a step can."),
        f" Let ${z}$ be any step from ${old}$, with the product $−{kappa} ≤ 0$ on ${letters.L}$.",
    )
    directions = step.maximal or ()
    ending = (
        f"The last face that we have reached has rank {step.before.rank - step.rank:,}. The argument "
        f"applies also to the ${w}$ of step {position + 1}, which lowers the rank by just as much, and so "
        f"gives a relative interior point of that face. Hence the product with ${w} − {small}{z}$ is "
        f"nonnegative on ${old}$ for a small ${small} > 0$. On ${new}$ the product with ${w}$ is 0, and then "
        f"so is that with ${z}$. Thus every step from ${old}$ has ${kappa} = 0$ and leaves all of ${new}$."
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
    shown = steps[:-1][: setting.space.detail.steps]
    parts = [part for position, step in enumerate(shown) for part in greatest_step(setting, step, position)]
    if len(shown) < len(steps) - 1:
        parts.append(
            say(f"The certificate does the same for {count(len(steps) - 1 - len(shown), 'more step')}.")
        )
    return [*parts, say(title, " ", _no_shorter_chain(setting, len(steps), is_infeasible))]


def _no_shorter_chain(setting: Setting, length: int, is_infeasible: bool) -> str:
    """For a chain of which each step but the last does the most that a step can."""
    letters, before_last = setting.letters, face_name(setting, length - 1)
    k, kappa = letters.k, letters.kappa
    if length == 2:
        start = f"So the first step of any chain has ${kappa} = 0$, and leaves all of ${before_last}$."
    else:
        start = (
            f"Take any chain. A step from a face is also a step from each smaller face. So, by induction on "
            f"${k}$ up to {length - 1}, its step ${k}$ has ${kappa} = 0$ and leaves all that our step ${k}$ "
            "leaves."
        )
    why = (
        f"a step with ${kappa} > 0$ is still to come" if is_infeasible else f"${before_last}$ is not minimal"
    )
    return f"{start} As {why}, no chain is shorter than ours."


def opened(opening: Part, parts: list[Part]) -> list[Part]:
    """An argument, whose first paragraph goes on from its opening."""
    return [*flow([opening, parts[0]]), *parts[1:]]
