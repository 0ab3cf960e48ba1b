"""The parts of a certificate, as values. docs/certificate-format.md says what each must satisfy."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias, cast

from ..cones import Cone, Coordinate, Cut, Face
from ..cones.hermitian import entry
from ..labels import Labels
from ..linalg.scaled import Scaled
from ..rich import Displayed
from ..scalars.complex import public
from ..scalars.rational import Rational, Real, fast_entries, to_float
from .packing import LEAST_PACKED, Packed

Stored: TypeAlias = Mapping[Coordinate, Real] | Scaled[Coordinate]


class _Entries:
    """The field of a `Vector`. It may be given as a `Scaled`, or as a function that computes one.

    Most vectors are only written to a file, or not even that. So the fractions are made when they are read.
    """

    def __set__(self, vector: Vector, given: Stored | Callable[[], Scaled[Coordinate]]) -> None:
        vars(vector)["entries" if isinstance(given, Mapping) else "_given"] = given

    def __get__(self, vector: Vector | None, owner: type) -> Mapping[Coordinate, Real]:
        if vector is None:
            raise AttributeError("the field has no default")
        fields = vars(vector)
        if "entries" not in fields:
            fields["entries"] = cast("Scaled[Coordinate]", stored(vector)).plain()
        return cast("Mapping[Coordinate, Real]", fields["entries"])


@dataclass(frozen=True, repr=False)
class Vector(Displayed):
    """A sparse element of the space of a product cone.

    `vector[k]` is block k written out: a list, or a list of rows for a matrix block. An entry that is
    not real is a number of SymPy.
    """

    cones: Sequence[Cone]
    entries: _Entries = _Entries()
    labels: Labels = field(default=Labels(), compare=False)

    def __len__(self) -> int:
        return len(self.cones)

    def __getitem__(self, block: int) -> list[Any]:
        return self._written_out(range(len(self.cones))[block], public)

    def in_floats(self, block: int) -> list[Any]:
        """`vector[block]`, rounded to `float`, or to `complex` in a Hermitian block."""
        if self.cones[block].is_complex:
            return self._written_out(block, lambda *parts: complex(*map(to_float, parts)))
        return self._written_out(block, lambda real, _: to_float(real))

    def _written_out(self, block: int, number: Callable[[Real, Real], object]) -> list[Any]:
        """`number` makes an entry of its real and its imaginary part."""
        cone = self.cones[block]
        indices = range(cone.size)
        if cone.is_matrix:
            return [[number(*entry(self.entries, block, i, j)) for j in indices] for i in indices]
        return [number(*entry(self.entries, block, i, i)) for i in indices]

    def __getstate__(self) -> dict[str, Any]:
        """A large vector is pickled packed, and stays so until it is read."""
        if self._packed:
            return {"cones": self.cones, "labels": self.labels, "_given": self._packed}
        return vars(self)

    @cached_property
    def _packed(self) -> Packed | None:
        given = vars(self).get("_given")
        return Packed(given) if isinstance(given, Scaled) and len(given.entries) >= LEAST_PACKED else None

    def __repr__(self) -> str:
        return f"<Vector with {len(self.entries)} nonzero entries in {len(self.cones)} blocks>"


def stored(vector: Vector) -> Stored:
    """Its entries, in the form that they were given in."""
    fields = vars(vector)
    if callable(fields.get("_given")):
        fields["_given"] = fields["_given"]()
    return fields.get("_given") or vector.entries


def pack(vector: Vector) -> None:
    """Free most of the memory of a large vector, until it is next read."""
    if vector._packed:
        vars(vector)["_given"] = vector._packed


def numerators(vector: Vector) -> Scaled[Coordinate]:
    """Its entries for computation, which must not change them."""
    given = stored(vector)
    return given if isinstance(given, Scaled) else Scaled(fast_entries(given))


@dataclass(frozen=True)
class Point(Displayed):
    """A point, a dual point or a direction: `x` or else the multipliers `y`, by row.

    `s` is its vector in the cone or in the dual face: x itself, or τc − Aᵀy.
    """

    x: Vector | None
    y: Mapping[int, Real] | None
    s: Vector = field(repr=False)
    cuts: Sequence[Cut] = field(default=(), repr=False)
    tau: Real = 1


@dataclass(frozen=True)
class Step(Displayed):
    """One reduction: w exposes `face` within `before`, or proves infeasibility if `kappa` is positive.

    In equality form w = Aᵀy and κ = −bᵀy. In inequality form Aw = 0, κ = −⟨c, w⟩ and y is None.
    """

    w: Vector
    y: Mapping[int, Real] | None
    kappa: Real
    before: Face
    face: Face
    reason: str
    cuts: Sequence[Cut] = field(default=(), repr=False)
    #: Directions that show w to be of the greatest rank, if that is claimed.
    maximal: Sequence[Point] | None = field(default=None, repr=False)

    @property
    def rank(self) -> int:
        return self.face.rank

    @property
    def strict(self) -> bool:
        return self.kappa > 0


@dataclass(frozen=True)
class Infeasibility:
    """Strong: a hyperplane separates the affine set from the cone. Weak: the directions show none does."""

    kind: Literal["strong", "weak"]
    directions: Sequence[Point] = field(default=(), repr=False)


@dataclass(frozen=True)
class Value(Displayed):
    """Bounds on the optimal value, with the feasible point and the dual point that prove them.

    `exact` is the value itself and `attained` says whether a feasible point has it; each is None unless it
    is proved. The status `optimal` implies both.
    """

    status: Literal["optimal", "bounded", "unbounded", "infeasible", "partial"]
    lower: Rational | None = None
    upper: Rational | None = None
    point: Point | None = field(default=None, repr=False)
    dual: Point | None = field(default=None, repr=False)
    directions: Sequence[Point] | None = field(default=None, repr=False)
    reason: str | None = None
    exact: Real | None = None
    attained: bool | None = None
    #: Directions on the minimal face which show that no dual point proves more than `exact`.
    approach: Sequence[Point] | None = field(default=None, repr=False)
    #: A chain from F ∩ w⊥, for the dual point's w, to a strict step: no feasible point attains `exact`.
    steps: Sequence[Step] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.status == "optimal":
            object.__setattr__(self, "exact", self.lower)
            object.__setattr__(self, "attained", True)
