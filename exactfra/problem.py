"""A conic program with exact, sparse data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar, cast

from .cones import Cone, Coordinate, Entries, Face, doubled
from .errors import InputError
from .labels import Labels
from .lifting.rays import lifted_cones, rays_of, with_weights
from .linalg.scaled import Scaled
from .linalg.sparse import mapped, transposed
from .rich import Displayed
from .scalars.algebraic import Algebraic, common_field
from .scalars.field import MAX_DEGREE, DegreeError, Field
from .scalars.origins import Origins
from .scalars.rational import Number, Rational, Real, fast, fast_entries, plain_entries
from .validation import MAX_ORDER, MAX_TOTAL_SIZE, exact_cones, exact_number, exact_vector, require_labels  # noqa: F401

Form: TypeAlias = Literal["equality", "inequality"]
Side: TypeAlias = Literal["primal", "dual"]
Sparse: TypeAlias = Mapping[Coordinate, Real]
Result = TypeVar("Result")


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
    #: Which numbers were floats, if that is known. It is not saved.
    origins: Origins | None = field(default=None, compare=False, repr=False)


class Data:
    """The rows, b and c of a problem over standard cones, ready for computation. They are shared: copy
    before you change them."""

    def __init__(self, problem: Problem) -> None:
        self._rows = problem.A
        self.b: Sequence[Number] = [fast(value) for value in problem.b]
        self.c: Entries = fast_entries(problem.c)
        self._results: dict[object, Any] = {}

    def once(self, function: Callable[[Problem], Result], problem: Problem) -> Result:
        """Call a function that gives the same for both sides of a problem, unless one of them has."""
        if function not in self._results:
            self._results[function] = function(problem)
        return cast(Result, self._results[function])

    @cached_property
    def rows(self) -> Sequence[Entries]:
        return mapped(fast, self._rows)

    @cached_property
    def whole_rows(self) -> Sequence[Scaled[Coordinate]]:
        """Each over one denominator, as sums of integers are several times faster than those of fractions."""
        return [Scaled.whole(row) for row in self._rows]

    @cached_property
    def columns(self) -> dict[Coordinate, dict[int, Number]]:
        """What each coordinate of x contributes to each entry of Ax."""
        return transposed(map(doubled, self.rows))


@dataclass(frozen=True, repr=False)
class Problem(Displayed):
    """min ⟨c, x⟩ with Ax = b, x ∈ K (equality form), or max bᵀy with c − Aᵀy ∈ K (inequality form).

    K is the product of `cones`. Each row of A, and c, maps (block, i, j) to an int, a Fraction, an
    `Algebraic` or an exact number of SymPy; indices count from 0, with i ≤ j in a matrix block and i = j in
    any other. In a Hermitian block an entry with i < j may be complex; its imaginary part is then kept at
    (block, j, i). The value that is reported is `sign` × the optimum + `offset`. Two problems are equal if
    their mathematics is.

    >>> from exactfra import PSD
    >>> Problem([PSD(2)], A=[{(0, 1, 1): 1}], b=[0]).dual().formula
    'c − Aᵀy ∈ K'
    """

    cones: Sequence[Cone]
    A: Sequence[Sparse]
    b: Sequence[Real]
    c: Sparse = field(default_factory=dict)
    form: Form = "equality"
    sign: int = field(default=1, kw_only=True)
    offset: Real = field(default=0, kw_only=True)
    source: Source = field(default=Source(), kw_only=True, compare=False)
    labels: Labels = field(default=Labels(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        for name in ("cones", "A", "b"):
            given = getattr(self, name)
            if not isinstance(given, Iterable) or isinstance(given, Mapping | str):
                raise InputError(f"{name} must be a list, not an object of type {type(given).__name__}")
            self._initialise(**{name: tuple(given)})
        for name, kind in (("source", Source), ("labels", Labels)):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be that of another problem; exactfra.model takes names")
        cones = exact_cones(self.cones)
        if self.form not in ("equality", "inequality"):
            raise InputError(f"form is {self.form!r}; it must be 'equality' or 'inequality'")
        if self.sign not in (1, -1):
            raise InputError(f"sign is {self.sign!r}; it must be 1 or -1")
        if len(self.A) != len(self.b):
            raise InputError(f"A has {len(self.A)} rows but b has {len(self.b)} entries")
        require_labels(self.labels, cones, len(self.A))
        self._initialise(
            cones=cones,
            A=tuple(exact_vector(row, cones, f"A[{i}]") for i, row in enumerate(self.A)),
            b=tuple(exact_number(value, f"b[{i}]") for i, value in enumerate(self.b)),
            c=exact_vector(self.c, cones, "c"),
            sign=int(self.sign),
            offset=exact_number(self.offset, "offset"),
        )
        if self.number_field is not None:
            self._bring_into(self.number_field)

    def _initialise(self, **values: Any) -> None:
        """Only for a problem that is still being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _bring_into(self, common: Field) -> None:
        """Numbers of one field combine fastest."""

        def moved(value: Real) -> Real:
            return Algebraic(common, common.written(value)) if isinstance(value, Algebraic) else value

        self._initialise(
            A=tuple({key: moved(value) for key, value in row.items()} for row in self.A),
            b=tuple(map(moved, self.b)),
            c={key: moved(value) for key, value in self.c.items()},
        )

    def __getstate__(self) -> dict[str, object]:
        """Without what is cached."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    def __repr__(self) -> str:
        cones = " × ".join(map(repr, self.cones[:6])) + (" × …" if len(self.cones) > 6 else "")
        return f"<Problem {self.source.name!r}: {self.formula}, {len(self.A)} rows, K = {cones or '{}'}>"

    def __str__(self) -> str:
        """The problem as it was written. `repr` gives its internal form."""
        return self._repr_mimebundle_()["text/plain"]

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

    @cached_property
    def number_field(self) -> Field | None:
        """A real number field that holds all the data; None if they are rational."""
        try:
            return common_field(self._irrationals())
        except DegreeError:
            raise DegreeError(
                f"{self.source.name}: its numbers together need a field of degree above {MAX_DEGREE}, "
                "which is the limit; put fractions in the place of some of them"
            ) from None

    def _irrationals(self) -> Iterator[Algebraic]:
        sums = [vector for cone in self.cones if cone.rays for vector in (*cone.rays, cone.closed or {})]
        vectors: list[Mapping[Any, Real]] = [*self.A, self.c, *sums]
        for numbers in (self.b, [self.offset], *(vector.values() for vector in vectors)):
            if Algebraic in set(map(type, numbers)):
                yield from (value for value in numbers if isinstance(value, Algebraic))

    @cached_property
    def data(self) -> Data:
        """The data of the lifted problem, converted once for all who compute with them."""
        return Data(self) if self._lifted is None else self._lifted.data

    def dual(self) -> Problem:
        """The other form on the same data, over the dual cone."""
        dual = self._with(
            cones=tuple(cone.dual() for cone in self.cones),
            form="inequality" if self.form == "equality" else "equality",
            source=replace(self.source, side="dual" if self.source.side == "primal" else "primal"),
        )
        if "data" in vars(self):
            dual._initialise(data=copy(self.data))
        return dual

    def lifted(self) -> Problem:
        """The same problem over standard cones: each sum with rays gets a block for their weights."""
        return self._lifted or self

    @cached_property
    def _lifted(self) -> Problem | None:
        rays = rays_of(self.cones)
        if not rays:
            return None
        rows, b, c = list(self.A), list(self.b), self.c
        if self.form == "equality":
            rows = [plain_entries(with_weights(rays, fast_entries(row))) for row in rows]
            c = plain_entries(with_weights(rays, fast_entries(c)))
        else:
            rows += [{**ray.vector, ray.weight: -1} for ray in rays]
            b += [0] * len(rays)
        return replace(self, cones=lifted_cones(self.cones), A=rows, b=b, c=c, labels=Labels())

    def _with_rows(self, rows: Sequence[Entries], **changes: Any) -> Problem:
        """As `_with`, for a problem over standard cones, and rows that come from computation."""
        known = {id(row): stated for row, stated in zip(self.data.rows, self.A)}
        problem = self._with(A=tuple(known.get(id(row)) or plain_entries(row) for row in rows), **changes)
        if problem.number_field is None:
            problem.data.rows = rows
        else:
            problem._bring_into(problem.number_field)
        return problem

    def _with(self, **changes: Any) -> Problem:
        """As `dataclasses.replace`, without validating the data again."""
        problem = object.__new__(Problem)
        problem._initialise(**(self.__getstate__() | changes))
        return problem
