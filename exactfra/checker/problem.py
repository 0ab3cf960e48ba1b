"""The problem, lifted to standard cones (section 2), and its labels (section 11)."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

from .arithmetic import (
    Number,
    Position,
    Row,
    Scaled,
    Vector,
    combine,
    divided,
    dot,
    nonzero,
    over_one_denominator,
)
from .face import CONES, Face
from .field import Rationals, problem_field
from .polyhedral import BlockFace
from .syntax import Invalid, at, fields, numbers, quoted, require, shown, sparse, typed

MAX_PSD_SIZE = 100_000
MAX_TOTAL_SIZE = 10_000_000
SHARED_BITS = 128  # a longer denominator, shared by all rows, would slow their arithmetic
SCANS_BEFORE_INDEX = 3  # indexing A by position costs about as much as so many passes over it


def doubled(v: Vector) -> dict[Position, Number]:
    """The entries as the inner product counts them."""
    return {p: a if p[1] == p[2] else 2 * a for p, a in v.entries.items()}


def inner(u: Vector, v: Vector) -> Number:
    if len(u.entries) > len(v.entries):
        u, v = v, u
    return divided(dot(doubled(u), v.entries), u.denominator * v.denominator)


def _number_table(rows: list[Any]) -> Scaled[str] | None:
    """The numbers of all these vectors by their texts, if they are nonzero and share a short denominator."""
    with suppress(
        Invalid, TypeError, LookupError
    ):  # each vector is then read by itself, and says what is wrong
        texts = {item[-1]: item[-1] for row in rows for item in row}
        table = numbers(texts)
        whole = set(map(type, table.entries.values())) <= {int} and len(table.entries) == len(texts)
        return table if whole and table.denominator.bit_length() <= SHARED_BITS else None
    return None


class Problem:
    def __init__(self, data: Any, version: int = 1, field: Rationals | None = None) -> None:
        """``field`` reads the numbers; by default it is the problem's own."""
        forms, later = ("equality", "inequality"), {"field": dict} if version > 1 else {}
        fields(
            data,
            "field",
            form=forms,
            cones=list,
            A=list,
            b=list,
            c=list,
            sign=(1, -1),
            offset=object,
            **later,
        )
        kinds = tuple(kind for kind in CONES if kind != "hermitian" or version > 1)
        self.version, self.field = version, field or problem_field(data)
        self.equality = data["form"] == "equality"
        self.sign, self.offset = data["sign"], self.field.number(data["offset"])
        self.types: dict[int, str] = {}
        self.sizes: dict[int, int] = {}
        self.matrices: set[int] = set()
        self.total_size = self.rank = self.scans = 0
        self.columns: dict[Position, Row] | None = None
        for block, cone in enumerate(data["cones"], 1):
            with at(f"block {block}"):
                fields(cone, "rays closed", type=kinds, size=int, rays=list, closed=dict)
                self._append_block(cone["type"], cone["size"])
        require(len(data["A"]) == len(data["b"]), "syntax", "A and b must have the same length")
        table = _number_table(data["A"])
        self.rows = {i: self.vector(row, f"row {i} of A", table=table) for i, row in enumerate(data["A"], 1)}
        with at("b"):
            self.b = self.field.numbers(dict(enumerate(data["b"], 1)))
        self.c = self.vector(data["c"], "c")
        for block, cone in enumerate(data["cones"], 1):
            if "rays" in cone or "closed" in cone:
                with at(f"block {block}"):
                    self._lift(block, cone)
        self.columns = None  # lifting has changed A

    def _append_block(self, kind: str, size: int) -> int:
        block = len(self.sizes) + 1
        self.types[block], self.sizes[block] = kind, size
        self.total_size += size
        require(size >= CONES[kind][0], "syntax", f"the size must be at least {CONES[kind][0]}")
        require(self.total_size <= MAX_TOTAL_SIZE, "syntax", f"sizes sum over the limit {MAX_TOTAL_SIZE}")
        if kind in ("psd", "hermitian"):
            require(size <= MAX_PSD_SIZE, "syntax", f"the size is beyond the limit of {MAX_PSD_SIZE}")
            self.matrices.add(block)
        self.rank += self._whole_block(block).rank
        return block

    def _whole_block(self, block: int) -> BlockFace:
        return CONES[self.types[block]][1](block, self.sizes[block], self.field)

    def whole(self) -> Face:
        return Face(self._whole_block, self.rank, self.matrices)

    def _lift(self, block: int, cone: dict[str, Any]) -> None:
        whole = self._whole_block(block)
        allowed = whole.rank and self.types[block] != "hermitian"
        require(cone.get("rays") and allowed, "syntax", "rays are missing, or the block can have none")
        rays = [self.vector(ray, "a ray", only=block) for ray in cone["rays"]]
        if "closed" in cone:
            with at("closed"):
                fields(cone["closed"], w=list, cuts=list)
                w = self.vector(cone["closed"]["w"], "w", only=block)
                face = Face(self._whole_block, whole.rank, self.matrices & {block})
                face.cut(w, cone["closed"]["cuts"])
            require(face.rank == 0, "closed", "w is not interior to the cone")
            for j, ray in enumerate(rays, 1):
                require(inner(w, ray) > 0, "closed", f"w is not positive on ray {j}")
        weights = self._append_block("nonnegative", len(rays))
        for j, ray in enumerate(rays, 1):
            if self.equality:
                products = [(self.rows[i], a) for i, a in self._products(ray).items()]
                for row, a in [*products, (self.c, dot(doubled(ray), self.c.entries))]:
                    if a:
                        row.entries[weights, j, j] = (
                            a if ray.denominator == 1 else divided(a, ray.denominator)
                        )
            else:
                ray.entries[weights, j, j] = -ray.denominator
                self.rows[len(self.rows) + 1] = ray

    def vector(
        self, items: Any, what: str, only: int | None = None, table: Scaled[str] | None = None
    ) -> Vector:
        sizes = self.sizes if only is None else {only: self.sizes[only]}
        matrices, texts, imaginary = self.matrices, {}, {}
        for item in typed(items, list, what):
            try:
                if len(item) == 5 and self.types[item[0]] == "hermitian" and item[1] < item[2]:
                    block, i, j, text, imaginary_text = item
                    imaginary[block, j, i] = imaginary_text
                else:
                    block, i, j, text = item
                integers = type(block) is type(i) is type(j) is int
                if integers and 0 < i <= j <= sizes[block] and (i == j or block in matrices):
                    texts[block, i, j] = text
                    continue
            except (TypeError, ValueError, KeyError):
                pass
            raise Invalid("syntax", f"{quoted(item)} in {what} is malformed or has an index out of range")
        if len(texts) < len(items):
            sparse([item[:4] for item in items], 3, what)  # names the repeated position
        del items  # those of a dense point take most of the memory
        if table and not imaginary:
            return Scaled(dict(zip(texts, map(table.entries.__getitem__, texts.values()))), table.denominator)
        texts.update(imaginary)
        with at(what):
            return self.field.numbers(texts)

    def multipliers(self, items: Any) -> Scaled[int]:
        texts = {i: text for (i,), text in sparse(items, 1, "y").items()}
        for i in texts:
            if i not in self.rows:
                raise Invalid("syntax", f"row {quoted(i)} in y is out of range")
        return self.field.numbers(texts)

    def outer(self, objective: Number) -> Number:
        """An inner objective, in the terms of the value."""
        return self.sign * objective + self.offset

    def b_times(self, y: Scaled[int]) -> Number:
        return divided(dot(self.b.entries, y.entries), self.b.denominator * y.denominator)

    def slack(self, v: Vector, y: Scaled[int], tau: Number = 1) -> Vector:
        """τv - Aᵀy."""
        terms = [(-a * tau.denominator, self.rows[i]) for i, a in y.entries.items()]
        if tau:
            terms.append((tau.numerator * y.denominator, v))
        weights, denominator = over_one_denominator([a for a, _ in terms], [u.denominator for _, u in terms])
        entries = combine([(a, u.entries) for a, (_, u) in zip(weights, terms)])
        return Scaled(entries, denominator * y.denominator * tau.denominator)

    def _products(self, x: Vector) -> Row:
        """The nonzero entries of Ax, each times the denominators of its row and of x."""
        weights = doubled(x)
        self.scans += 1
        if self.scans <= SCANS_BEFORE_INDEX:
            return nonzero({i: dot(row.entries, weights) for i, row in self.rows.items()})
        if self.columns is None:
            self.columns = defaultdict(dict)
            for i, row in self.rows.items():
                for position, a in row.entries.items():
                    self.columns[position][i] = a
        return combine([(a, self.columns[p]) for p, a in weights.items() if p in self.columns])

    def check_equations(self, x: Vector, tau: Number, check: str) -> None:
        """Check Ax = τb."""
        products, (b, b_denominator) = self._products(x), self.b
        for i in sorted(products.keys() | b.keys() if tau else products):
            left, left_denominator = products.get(i, 0), self.rows[i].denominator * x.denominator
            right, right_denominator = tau.numerator * b.get(i, 0), tau.denominator * b_denominator
            if left * right_denominator != right * left_denominator:
                found, wanted = shown(left, left_denominator), shown(right, right_denominator)
                raise Invalid(check, f"row {i} of A gives {found}, not {wanted}")


def check_source(source: Any, version: int = 1) -> None:
    fields(
        source,
        name=str,
        side=("primal", "dual"),
        format=str,
        numbers=str,
        relax_integers=bool,
        snap=object,
        notices=list,
    )
    _check_names(source["notices"], len(source["notices"]), "notices")
    if (snap := source["snap"]) is not None:
        later = {"rule": int} if version > 1 else {}
        fields(snap, "rule", tolerance=str, moved=int, largest=str, **later)
        numbers({name: snap[name] for name in ("tolerance", "largest")})


def check_labels(labels: Any, problem: dict[str, Any]) -> None:
    fields(labels, rows=list, blocks=list, indices=list)
    _check_names(labels["rows"], len(problem["A"]), "rows")
    _check_names(labels["blocks"], len(problem["cones"]), "blocks")
    _check_names(labels["indices"], len(problem["cones"]), "indices", list)
    for names, cone in zip(labels["indices"], problem["cones"]):
        _check_names(names, cone["size"], "a list in indices")


def _check_names(names: list[Any], count: int, what: str, kind: type = str) -> None:
    require(len(names) in (0, count), "syntax", f"{what} must be empty or have {count} members")
    for name in names:
        typed(name, kind, "each of " + what)
