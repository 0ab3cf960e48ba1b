"""Reading numbers: the rationals, a real field, and the problem's field inside the proof's (section 9)."""

from fractions import Fraction
from itertools import islice
from math import lcm
from typing import Any

from .arithmetic import Key, Number, Scaled, nonzero
from .element import FIRST_BITS, Element
from .polynomial import MAX_INTERVAL_BITS, MAX_POLYNOMIAL_BITS, RealRoot, interval_length, isolates, length
from .syntax import at, fields, number, numbers, ratio, require, whole_numbers

MAX_DEGREE = 128


class Rationals:
    def number(self, text: Any) -> Number:
        return number(text)

    def numbers(self, texts: dict[Key, Any]) -> Scaled[Key]:
        return numbers(texts)


class Field(Rationals):
    """ℚ(θ), in which a list is a number too."""

    def __init__(self, data: dict[str, Any]) -> None:
        f = whole_numbers(data["polynomial"], "polynomial")
        self.degree = len(f) - 1
        require(self.degree <= MAX_DEGREE, "syntax", f"the degree is beyond the limit of {MAX_DEGREE}")
        require(self.degree >= 2 and f[-1], "syntax", "polynomial needs 3 or more members, the last not 0")
        require(len(data["interval"]) == 2, "syntax", "interval must be two rational numbers")
        self.low, self.high = map(number, data["interval"])
        for what, bits, limit in (
            ("polynomial", length(f), MAX_POLYNOMIAL_BITS),
            ("interval", interval_length((self.low, self.high)), MAX_INTERVAL_BITS),
        ):
            most = limit // self.degree
            require(bits <= most, "syntax", f"{what} is beyond the limit of {most} bits a number")
        detail = "Descartes' rule does not show exactly one root inside the interval"
        require(isolates(f, self.low, self.high), "field", detail)
        self.theta = RealRoot(f, self.low, self.high)
        self.theta.enclose([], FIRST_BITS)  # so no reader is handed a root that is too hard to find
        self.images: list[Number] = []  # if embedded, the powers of θ as numbers of the larger field

    def embed(self, image: Element) -> None:
        """Check that a number of another field is θ, and read numbers into that field from now on."""
        powers: list[Number] = [1, *islice(image.powers(), self.degree)]
        value = sum(a * power for a, power in zip(self.theta.f, powers))
        require(not value, "embedding", "it is not a root of the problem's polynomial")
        require(self.low < image < self.high, "embedding", "it is outside the problem's interval")
        self.images = powers

    def number(self, text: Any) -> Number:
        if type(text) is not list:
            return number(text)
        require(len(text) <= self.degree, "syntax", f"a number has more than {self.degree} coefficients")
        if self.images:
            return sum((number(a) * power for a, power in zip(text, self.images)), Fraction(0))
        ratios = list(map(ratio, text))
        unit = lcm(*{bottom for _, bottom in ratios})
        return Element(self.theta, [top * (unit // bottom) for top, bottom in ratios], unit)

    def numbers(self, texts: dict[Key, Any]) -> Scaled[Key]:
        entries, denominator = numbers({key: text for key, text in texts.items() if type(text) is not list})
        lists = {key: self.number(text) * denominator for key, text in texts.items() if type(text) is list}
        return Scaled(entries | nonzero(lists), denominator)


def problem_field(problem: dict[str, Any]) -> Rationals:
    """The field in which a problem is written."""
    if "field" not in problem:
        return Rationals()
    with at("field"):
        fields(problem["field"], polynomial=list, interval=list)
        return Field(problem["field"])


def proof_field(data: Any, stated: Rationals) -> Rationals:
    """The field of a proof, in which the field of its problem is then embedded."""
    field = Rationals()
    if data != "Q":
        fields(data, "embedding", polynomial=list, interval=list, embedding=object)
        field = Field(data)
    embeds = data != "Q" and "embedding" in data
    detail = "embedding must be present exactly if the problem has a field"
    require(embeds == isinstance(stated, Field), "syntax", detail)
    if isinstance(stated, Field) and isinstance(field, Field):
        stated.embed(Element(field.theta, []) + field.number(data["embedding"]))
    return field
