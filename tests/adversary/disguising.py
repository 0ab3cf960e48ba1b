"""Rewrite a true certificate in ways that the format allows and exactfra never uses. It means the same."""

from fractions import Fraction
from random import Random

from flint import fmpq, fmpq_poly

UNUSED_FIELD = {"polynomial": ["-3", "0", "1"], "interval": ["1", "2"]}
#: Without real roots, so they leave an interval isolating. They make a polynomial reducible or negative.
FACTORS = ([-1], [6], [1000, 0, 1], [-1000, 1, -1])
ENTRIES = {"w": 3, "x": 3, "c": 3, "y": 1, "kernel": 2}  # how many indices come before the numbers
SHIFTS, SLOPES = (0, 1, fmpq(-2, 3)), (1, -1, fmpq(1, 7), -5)


class Generator:
    """Writes the numbers of ℚ(θ) in φ, where θ = shift + slope·φ."""

    def __init__(self, random: Random, field: dict) -> None:
        self.random, self.shift, self.slope = random, random.choice(SHIFTS), random.choice(SLOPES)
        self.theta = fmpq_poly([self.shift, self.slope])
        polynomial = _polynomial(field["polynomial"])(self.theta).numer() * _polynomial(
            random.choice(FACTORS)
        )
        ends = sorted((fmpq(end) - self.shift) / self.slope for end in field["interval"])
        self.field = {"polynomial": _texts(polynomial), "interval": list(map(str, ends))}

    def number(self, item: str | list) -> str | list:
        if isinstance(item, list):
            return _texts(_polynomial(item)(self.theta))
        x = Fraction(item)
        return self.random.choice([[item], [item, "-0"], f"{3 * x.numerator}/0{3 * x.denominator}"])

    def entries(self, items: list, indices: int) -> list:
        rewritten = [[*item[:indices], *map(self.number, item[indices:])] for item in items]
        return self.random.sample(rewritten, len(rewritten))

    def rewritten(self, node: object, key: str = "") -> object:
        if key in ENTRIES:
            return self.entries(node, ENTRIES[key])
        if key in ("A", "rays"):
            return [self.entries(vector, 3) for vector in node]
        if key in ("offset", "tau", "exact"):
            return self.number(node)
        if key == "b":
            return list(map(self.number, node))
        if isinstance(node, dict):
            return {name: self.rewritten(member, name) for name, member in node.items()}
        return [self.rewritten(member) for member in node] if isinstance(node, list) else node


def disguised(random: Random, data: dict) -> dict:
    """With other generators and polynomials, entries in any order, written zeros and a void step."""
    _pad(data)
    field = UNUSED_FIELD if data["field"] == "Q" else data["field"]
    generator = Generator(random, field)
    proof = {key: data[key] for key in ("steps", "conclusion", "infeasibility", "value") if key in data}
    result = data | generator.rewritten(proof) | {"version": 2, "field": generator.field}
    if "field" in data["problem"]:
        own = Generator(random, data["problem"]["field"])
        result["problem"] = own.rewritten(data["problem"]) | {"field": own.field}
        image = (_polynomial(field["embedding"]) - own.shift) / own.slope
        result["field"]["embedding"] = generator.number(_texts(image))
    return result


def _pad(data: dict) -> None:
    problem, steps = data["problem"], data["steps"]
    holders = [*steps, data["conclusion"].get("point"), *map(data.get("value", {}).get, ("point", "dual"))]
    for holder in filter(None, holders):
        for key in holder.keys() & {"w", "x"}:
            holder[key] += [[1, 1, 1, "0"]] * all(entry[:3] != [1, 1, 1] for entry in holder[key])
        if "y" in holder:
            used = {row for row, _ in holder["y"]}
            holder["y"] += [[row, "0"] for row in range(1, len(problem["A"]) + 1) if row not in used]
        for block, cone in enumerate(problem["cones"], 1):
            if cone["type"] in ("psd", "hermitian") and all(cut["block"] != block for cut in holder["cuts"]):
                holder["cuts"].append({"block": block, "rows": [], "kernel": []})
    if data["conclusion"]["status"] == "minimal" and "singularity_degree" not in data:
        void = {"w": [], "cuts": [], "rank": data["conclusion"]["rank"], "reason": ""}
        steps.append(void | ({"y": []} if problem["form"] == "equality" else {}))


def _polynomial(coefficients: list) -> fmpq_poly:
    return fmpq_poly(list(map(fmpq, coefficients)))


def _texts(polynomial: fmpq_poly) -> list[str]:
    return list(map(str, polynomial.coeffs()))
