"""The optimal value: its bounds, whether it is exact, and whether it is attained."""

from collections.abc import Sequence

from ...certificate import Certificate, Chain, Point, Value
from ...scalars.rational import Real, plain
from ...wording.numerals import ROUNDED, VALUE_DIGITS, bounds, decimal
from ..document import Line, Name, Part, Strong, flow, say
from ..faces import changed, described
from ..setting import Setting, exact_number
from . import vectors
from .chain import face_name, steps_argued
from .directions import Use, followed, opened
from .evidence import because, cut_by, nonnegative_on

# A shortened number has more digits than the bounds that it is compared with usually have.
_SHOWN_DIGITS = 2 * VALUE_DIGITS


def has_value(setting: Setting, certificate: Certificate) -> bool:
    """Whether there is an objective, and something to say of it."""
    return bool(certificate.value and certificate.status != "infeasible" and setting.objective())


def claim(setting: Setting, value: Value) -> Line:
    letters, minimises = setting.letters, setting.problem.minimises
    v, f = letters.v, letters.f
    subject = f"The optimal value ${v}$, the {'infimum' if minimises else 'supremum'} of ${f}$,"
    if value.status == "unbounded":
        return [f"The problem is unbounded: ${f}$ has no {'lower' if minimises else 'upper'} bound."]
    if value.exact is not None:
        attained = {True: "It is attained.", False: "It is not attained.", None: ""}[value.attained]
        return [f"{subject} is ", *exact_number(value.exact, setting.numerals, v), f". {attained}".rstrip()]
    if value.lower is None and value.upper is None:
        return ["Nothing is claimed of the optimal value (", Name(value.reason or "", 300), ")."]
    lower, upper = bounds(value.lower, value.upper)
    between = f"{lower} ≤ " * (value.lower is not None) + v + f" ≤ {upper}" * (value.upper is not None)
    return [f"{subject} satisfies ${between}$."]


def argument(setting: Setting, certificate: Certificate, value: Value) -> list[Part]:
    if value.status == "unbounded":
        return _unbounded(setting, certificate, value.directions or ())
    parts: list[Part] = []
    if value.dual and (value.exact is not None or _bound_from_dual(setting, value) is not None):
        parts += _bound(setting, certificate, value.dual)
    if value.approach and not value.attained:
        parts += _approach(setting, certificate, value, value.approach)
    elif value.point:
        parts += _point(setting, certificate, value, value.point)
    if value.steps and value.dual:
        parts += _not_attained(setting, certificate, value, value.dual)
    return parts


def _bound_from_dual(setting: Setting, value: Value) -> Real | None:
    return value.lower if setting.problem.minimises else value.upper


def _signs(setting: Setting) -> tuple[str, str, str]:
    """How the objective takes the product with a dual vector, and how it and v compare with their bounds."""
    return ("+", "≥", "≤") if setting.problem.minimises else ("−", "≤", "≥")


def _named(setting: Setting, number: Real) -> tuple[str, str]:
    """A number for a formula; if it is shortened, a letter, with the words that say what it stands for."""
    text, beta = setting.numerals.number(number, VALUE_DIGITS), setting.letters.bound
    if not text.startswith(ROUNDED):
        return text, ""
    return beta, f", where ${beta} {ROUNDED} {decimal(number, _SHOWN_DIGITS)}$"


def _bound(setting: Setting, certificate: Certificate, dual: Point) -> list[Part]:
    """The objective is a constant plus a product that has a sign on the last face."""
    space, letters, s = setting.space, setting.letters, setting.vector
    chain, name = Chain(certificate.problem, certificate.steps), face_name(setting, len(certificate.steps))
    (sign, relation, _), (number, meaning) = _signs(setting), _named(setting, chain.value(dual))
    title = Strong(f"{'A lower' if setting.problem.minimises else 'An upper'} bound.")
    product = f"⟨{space.whole(letters.w)}, {s}⟩"
    right = f"{number} {sign} {product}" if number != "0" else "−" * (sign == "−") + product
    identity = f"${letters.f} = {right if dual.s.entries else number}$ on ${letters.L}${meaning}."
    if dual.y is None:
        how: Line = [f"Substituting the entries of ${s}$ shows that "]
    elif any(dual.y.values()):
        used = vectors.combination(setting, dual.y, setting.problem.sign)
        how = ["Subtracting ", *used, f" from ${letters.f}$ shows that "]
    else:
        how = ["Then "]
    ending = say(f"So ${letters.f} {relation} {number}$ at every feasible point.")
    if not dual.s.entries:
        return [say(title, " The objective is constant: ", identity)]
    reasons = nonnegative_on(space, letters.w, dual.s.entries, chain.face, chain.beyond(dual).face, name)
    return flow(
        [
            *vectors.let(setting, letters.w, dual.s.entries, title, " Let"),
            say(*how, identity),
            *because([f"On ${name}$ the product is nonnegative"], reasons),
            ending,
        ]
    )


def _point(setting: Setting, certificate: Certificate, value: Value, point: Point) -> list[Part]:
    letters, face = setting.letters, certificate.face
    reached = Chain(certificate.problem).value(point)
    number, meaning = _named(setting, reached)
    is_optimal = reached == value.exact
    outcome = f"${letters.v} {_signs(setting)[2]} {number}$"
    if is_optimal:
        outcome = f"${letters.v} = {number}$" + ", and it is attained" * bool(value.attained)
    title = Strong("An optimal point." if is_optimal else "A feasible point.")
    ending = f" has ${letters.f} = {number}${meaning}. So {outcome}."
    if certificate.point is not None and point.s == certificate.point.s and point.y == certificate.point.y:
        return [say(title, " The point inside, given above,", ending)]
    start, name = face.standard(), face_name(setting, len(certificate.steps))
    inside, after = cut_by(face, start, point)
    reasons = nonnegative_on(setting.space, setting.letter, inside, start, after, name)
    claimed = (
        f"It lies in the span of ${name}$, and indeed in ${name}$" if face.twisted else f"It lies in ${name}$"
    )
    return flow(
        [
            say(title),
            *vectors.point(setting, point, setting.letter),
            *because([claimed], reasons),
            say("This feasible point", ending),
        ]
    )


def _duality(setting: Setting, certificate: Certificate) -> str:
    """Strong duality on the minimal face, for a finite value."""
    letters, z = setting.letters, setting.space.whole(setting.letters.z)
    name = face_name(setting, len(certificate.steps))
    return (
        f"A feasible point lies in the relative interior of ${name}$, so strong duality holds over ${name}$ "
        f"(Waki and Muramatsu, Theorem 3.6): some ${z}$ has a nonnegative product with all of ${name}$, and "
        f"${letters.f} = {letters.v} {_signs(setting)[0]} ⟨{z}, {setting.vector}⟩$ on ${letters.L}$."
    )


def _level(setting: Setting) -> Use:
    """For a direction along which the objective stays the same."""
    space, letters = setting.space, setting.letters
    d = space.whole(letters.d)
    return Use(f"A move by ${d}$ leaves ${letters.f}$ as it is, so $⟨{space.whole(letters.z)}, {d}⟩ = 0$.")


def _approach(
    setting: Setting, certificate: Certificate, value: Value, approach: Sequence[Point]
) -> list[Part]:
    assert value.exact is not None
    space, letters = setting.space, setting.letters
    (number, _), v = _named(setting, value.exact), letters.v
    term = f"({number})" if " " in number or number.startswith("−") else number
    difference = f"{number} − {v}" if setting.problem.minimises else f"{v} − {term}"
    if not value.exact:
        difference = "−" * setting.problem.minimises + v
    product = f"⟨{space.whole(letters.z)}, {space.whole(letters.d)}⟩"
    last = Use(
        f"There ${letters.f} = {number}$, so ${product} = {difference}$.",
        f"Hence ${v} {_signs(setting)[2]} {number}$, and with the bound above ${v} = {number}$.",
        goes_on=False,
    )
    opening = say(
        Strong("The bound is sharp."), f" By the bound, ${v}$ is finite. {_duality(setting, certificate)}"
    )
    name = face_name(setting, len(certificate.steps))

    def use(k: int) -> Use:
        return last if k == len(approach) - 1 else _level(setting)

    return opened(opening, followed(setting, certificate.face, name, approach, use))


def _not_attained(setting: Setting, certificate: Certificate, value: Value, dual: Point) -> list[Part]:
    space, position = setting.space, len(certificate.steps)
    old, new, s = face_name(setting, position), face_name(setting, position + 1), setting.vector
    after = Chain(certificate.problem, certificate.steps).beyond(dual).face
    parts: list[Part] = [
        say(
            Strong("It is not attained."),
            f" By the identity in the bound, an optimal ${s}$ would lie in the face ${new}$ of ${old}$ that "
            f"is orthogonal to the ${space.whole(setting.letters.w)}$ used there.",
        )
    ]
    if changed(certificate.face, after):
        parts += described(space, ["That face"], certificate.face, after, old)
    else:
        parts.append(say(f"That is all of ${old}$."))
    return flow(parts) + steps_argued(setting, value.steps or (), position + 1, "optimal")


def _unbounded(setting: Setting, certificate: Certificate, directions: Sequence[Point]) -> list[Part]:
    space, letters, problem = setting.space, setting.letters, setting.problem
    chain, name = Chain(problem), face_name(setting, len(certificate.steps))
    changes = [plain(chain.value(direction) - problem.offset) for direction in directions]
    decisive = next(k for k, change in enumerate(changes) if change)
    d, gain = space.whole(letters.d), abs(changes[decisive])
    moves = f"A move by ${d}$ {'lowers' if problem.minimises else 'raises'} ${letters.f}$ by "
    moves += f"${setting.numerals.number(gain)}$"
    title = Strong("There is no bound.")
    if not decisive:
        start = certificate.face.standard()
        inside, after = cut_by(certificate.face, start, directions[0])
        reasons = nonnegative_on(space, letters.d, inside, start, after, name)
        ending = f"{moves}, and takes a feasible point to a feasible point. It can be repeated at will."
        ray = vectors.direction(setting, directions[0])
        return flow([say(title), *ray, *because([f"It lies in ${name}$"], reasons), say(ending)])
    product = setting.numerals.equals(f"⟨{space.whole(letters.z)}, {d}⟩", -gain)
    last = Use(f"{moves}, so ${product}$.", "This is a contradiction.", goes_on=False)
    opening = say(
        title, f" Suppose that the optimal value ${letters.v}$ is finite. {_duality(setting, certificate)}"
    )

    def use(k: int) -> Use:
        return last if k == decisive else _level(setting)

    return opened(opening, followed(setting, certificate.face, name, directions, use))
