"""The phrases that introduce a point, a direction or a combination of the equations."""

from collections.abc import Mapping
from typing import Any

from ...certificate import Point
from ...cones import Coordinate
from ...labels import sub
from ..document import Line, Part, say
from ..problems import assignment
from ..setting import Setting


def let(setting: Setting, letter: str, entries: Mapping[Coordinate, Any], *opening: Any) -> list[Part]:
    """Some words, and the vector that ends their sentence."""
    return [say(*opening), *setting.space.vector(letter, entries)]


def product(setting: Setting, letter: str, entries: Mapping[Coordinate, Any]) -> str:
    """The inner product with the cone vector, and its terms."""
    terms = setting.linear(setting.functional(entries, lifted=True))
    return f"⟨{setting.space.whole(letter)}, {setting.vector}⟩ = {terms}"


def combination(setting: Setting, y: Mapping[int, Any], sign: int = 1) -> Line:
    """Such as "the equation E₁" or "the combination E₁ − 2E₂ of the equations"."""
    terms = [(sign * y[row], setting.letters.E + sub(row + 1)) for row in sorted(y) if y[row]]
    if len(terms) == 1 and terms[0][0] == 1:
        return [f"the equation ${terms[0][1]}$"]
    return [f"the combination ${setting.linear(terms)}$ of the equations"]


def point(setting: Setting, shown: Point, letter: str) -> list[Part]:
    """A point of the affine set."""
    if shown.y is not None:
        return let(setting, letter, shown.s.entries, "Taking ", *assignment(setting, shown.y), " gives")
    return let(setting, letter, shown.s.entries, "The equations hold at" if setting.lifted.A else "Take")


def direction(setting: Setting, shown: Point) -> list[Part]:
    """A vector d that is τ times a point of the affine set, or is parallel to that set if τ = 0."""
    letters, tau = setting.letters, setting.numerals.number(shown.tau)
    if shown.tau == 1:
        opening: Line = [f"The set ${letters.L}$ contains"]
        if shown.y is not None:
            opening = ["Taking ", *assignment(setting, shown.y), f" shows that ${letters.L}$ contains"]
    elif shown.y is None and not shown.tau:
        opening = [f"As it makes the left side of each equation 0, this vector is parallel to ${letters.L}$:"]
    elif shown.y is None:
        opening = [f"With their right sides multiplied by ${tau}$, the equations hold at"]
    else:
        constants = (
            f"multiplying the constant terms by ${tau}$" if shown.tau else "dropping the constant terms"
        )
        result = "gives" if shown.tau else f"shows that ${letters.L}$ is parallel to"
        opening = [
            "Taking ",
            *assignment(setting, shown.y),
            f" and {constants} of ${setting.vector}$ {result}",
        ]
    return let(setting, letters.d, shown.s.entries, *opening)
