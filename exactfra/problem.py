"""A conic program with exact, sparse data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias

from .cones import Cone, Coordinate, Face, Nonnegative, inner
from .errors import InputError
from .labels import Labels
from .rich import Displayed
from .scalars.rational import Rational, plain

Form: TypeAlias = Literal["equality", "inequality"]
Side: TypeAlias = Literal["primal", "dual"]
Sparse: TypeAlias = Mapping[Coordinate, Rational]

# The limits of the certificate format: nothing larger could be checked.
MAX_ORDER = 100_000
MAX_TOTAL_SIZE = 10_000_000


@dataclass(frozen=True)
class Snap:
    """What snapping did to the data: `moved` numbers changed, by `largest` at most."""

    tolerance: Rational
    moved: int
    largest: Rational
    #: The number of the rule that chose the new values; None for the first rule, which had no number.
    rule: int | None = None


@dataclass(frozen=True)
class Source:
    """Where a problem came from, and how its numbers were read."""

    name: str = "problem"
    side: Side = "primal"
    format: str = "python"
    numbers: str = "exact"
    relax_integers: bool = False
    snap: Snap | None = None
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Problem(Displayed):
    """min ⟨c, x⟩ with Ax = b, x ∈ K (equality form), or max bᵀy with c − Aᵀy ∈ K (inequality form).

    K is the product of `cones`. Each row of A, and c, maps (block, i, j) to an int or a Fraction; indices
    count from 0, with i ≤ j in a matrix block and i = j in any other. The value that is reported is
    `sign` × the optimum + `offset`. Two problems are equal if their mathematics is.

    >>> from exactfra import PSD
    >>> Problem([PSD(2)], A=[{(0, 1, 1): 1}], b=[0]).dual().formula
    'c − Aᵀy ∈ K'
    """

    cones: Sequence[Cone]
    A: Sequence[Sparse]
    b: Sequence[Rational]
    c: Sparse = field(default_factory=dict)
    form: Form = "equality"
    sign: int = field(default=1, kw_only=True)
    offset: Rational = field(default=0, kw_only=True)
    source: Source = field(default=Source(), kw_only=True, compare=False)
    labels: Labels = field(default=Labels(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        for name in ("cones", "A", "b"):
            given = getattr(self, name)
            if not isinstance(given, Iterable) or isinstance(given, Mapping | str):
                raise InputError(f"{name} must be a list, not an object of type {type(given).__name__}")
            self.__dict__[name] = tuple(given)
        for name, kind in (("source", Source), ("labels", Labels)):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be that of another problem; exactfra.model takes names")
        cones = tuple(self.cones)
        _require_cones(cones)
        if self.form not in ("equality", "inequality"):
            raise InputError(f"form is {self.form!r}; it must be 'equality' or 'inequality'")
        if self.sign not in (1, -1):
            raise InputError(f"sign is {self.sign!r}; it must be 1 or -1")
        if len(self.A) != len(self.b):
            raise InputError(f"A has {len(self.A)} rows but b has {len(self.b)} entries")
        _require_labels(self.labels, cones, len(self.A))
        exact = {
            "cones": cones,
            "A": tuple(_sparse(row, cones, f"A[{i}]") for i, row in enumerate(self.A)),
            "b": tuple(_exact(value, f"b[{i}]") for i, value in enumerate(self.b)),
            "c": _sparse(self.c, cones, "c"),
            "sign": int(self.sign),
            "offset": _exact(self.offset, "offset"),
        }
        self.__dict__.update(exact)

    def __repr__(self) -> str:
        cones = " × ".join(map(repr, self.cones[:6])) + (" × …" if len(self.cones) > 6 else "")
        return f"<Problem {self.source.name!r}: {self.formula}, {len(self.A)} rows, K = {cones or '{}'}>"

    @property
    def formula(self) -> str:
        """The feasible set, spelt out."""
        return "Ax = b, x ∈ K" if self.form == "equality" else "c − Aᵀy ∈ K"

    @property
    def minimises(self) -> bool:
        """Whether the reported value is an infimum."""
        return (self.form == "equality") == (self.sign == 1)

    @cached_property
    def whole_face(self) -> Face:
        """The cone of the lifted problem, as a face of itself."""
        return Face.whole(self.lifted().cones, self.labels)

    def dual(self) -> Problem:
        """The other form on the same data, over the dual cone."""
        return self._with(
            cones=tuple(cone.dual() for cone in self.cones),
            form="inequality" if self.form == "equality" else "equality",
            source=replace(self.source, side="dual" if self.source.side == "primal" else "primal"),
        )

    def lifted(self) -> Problem:
        """The same problem over standard cones: each sum with rays gets a block for their weights."""
        if not any(cone.rays for cone in self.cones):
            return self
        cones = [type(cone)(cone.size) for cone in self.cones]
        rows, b, c = [dict(row) for row in self.A], list(self.b), dict(self.c)
        for block, cone in enumerate(self.cones):
            for k, ray in enumerate(cone.rays):
                weight, g = (len(cones), k, k), {(block, i, j): value for (i, j), value in ray.items()}
                if self.form == "equality":
                    for row in (*rows, c):
                        row[weight] = inner(row, g)
                else:
                    rows.append({**g, weight: -1})
                    b.append(0)
            cones += [Nonnegative(len(cone.rays))] if cone.rays else []
        return replace(self, cones=cones, A=rows, b=b, c=c, labels=Labels())

    def _with(self, **changes: Any) -> Problem:
        """As `dataclasses.replace`, without validating the data again."""
        problem = object.__new__(Problem)
        problem.__dict__.update({name: getattr(self, name) for name in self.__dataclass_fields__}, **changes)
        return problem


def _exact(value: object, place: str) -> Rational:
    if not isinstance(value, int | Fraction):
        raise InputError(f"{place} is {value!r}; Problem takes ints and Fractions, and exactfra.model others")
    return plain(value)


def _sparse(vector: Sparse, cones: Sequence[Cone], place: str) -> dict[Coordinate, Rational]:
    if not isinstance(vector, Mapping):
        raise InputError(
            f"{place} must be a dict from (block, i, j) to numbers; for arrays use exactfra.model"
        )
    for key in vector:
        try:
            block, i, j = key
            cone = cones[block]
            valid = type(block) is type(i) is type(j) is int and block >= 0 and 0 <= i <= j < cone.size
        except (TypeError, ValueError, IndexError):
            valid = False
        if not valid or (i != j and not cone.is_matrix):
            raise InputError(
                f"{place} has an entry at {key!r}, which is no (block, i, j) of the cones; "
                "count from 0, with i ≤ j in a PSD block and i = j in any other"
            )
    return {k: v if type(v) is int else _exact(v, f"{place}[{k}]") for k, v in vector.items() if v != 0}


def _require_cones(cones: Sequence[Cone]) -> None:
    for block, cone in enumerate(cones):
        if not isinstance(cone, Cone):
            raise InputError(f"cones[{block}] is {cone!r}, not a cone such as PSD(3)")
        if cone.is_matrix and cone.size > MAX_ORDER:
            raise InputError(f"block {block + 1} has order {cone.size:,}; the limit is {MAX_ORDER:,}")
        if cone.rays and cone.is_subspace:
            raise InputError(f"cones[{block}]: a {cone.title} cone takes no rays")
        for ray in (*cone.rays, *([cone.closed] if cone.closed else [])):
            if not isinstance(ray, Mapping) or not all(isinstance(key, tuple) for key in ray):
                raise InputError(f"a ray of cones[{block}] is no dict by (i, j); cone_sum takes lists")
            _sparse({(block, *key): value for key, value in ray.items()}, cones, f"a ray of cones[{block}]")
    if (total := sum(cone.size for cone in cones)) > MAX_TOTAL_SIZE:
        raise InputError(f"the block sizes add up to {total:,}; the limit is {MAX_TOTAL_SIZE:,}")


def _require_labels(labels: Labels, cones: Sequence[Cone], rows: int) -> None:
    counts = [("rows", labels.rows, rows), ("blocks", labels.blocks, len(cones))]
    counts += [
        (f"indices[{k}]", names, cone.size) for k, (names, cone) in enumerate(zip(labels.indices, cones))
    ]
    for name, names, count in [*counts, ("indices", labels.indices, len(cones))]:
        if names and len(names) != count:
            raise InputError(f"labels.{name} has {len(names)} names for {count} things")
