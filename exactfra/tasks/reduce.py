"""The equivalent problem on the minimal face."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..arguments import require_problem
from ..certificate import Certificate, Chain, Point, Vector, unknowns_of
from ..cones import Cone, Entries
from ..errors import InputError
from ..lifting.rays import summed
from ..linalg.sparse import add_multiple
from ..problem import Problem
from ..reduction.restriction import Restriction
from ..rich import Displayed
from ..scalars.algebraic import Algebraic
from ..scalars.rational import Number, divide, fast, fast_entries, plain, plain_entries, to_float
from ..scalars.symbolic import complex_parts
from .certify import certify


@dataclass(frozen=True, repr=False)
class Reduced(Displayed):
    """`problem` has the form and the optimal value of `certificate.problem`, and no redundant row.

    It is strictly feasible if the certificate's status is `minimal`.
    """

    problem: Problem
    certificate: Certificate
    _restriction: Restriction = field(compare=False)

    @property
    def caveats(self) -> tuple[str, ...]:
        """Warnings that round-off in the data could have decided the face."""
        return self.certificate.caveats

    def __repr__(self) -> str:
        certificate = self.certificate
        return (
            f"<Reduced {certificate.problem.source.name!r}: rank {certificate.full_rank} → {certificate.rank}"
            f", {len(certificate.problem.A)} → {len(self.problem.A)} rows>"
        )

    def lift(self, solution: Any) -> Any:
        """A solution of the reduced problem, in the variables of the original.

        `solution` is a `Point`, which gives a `Point`. Or it is a solver's answer, which gives lists: the
        vector y in inequality form, and in equality form one vector or square matrix for each block. Of a
        matrix the symmetric or Hermitian part counts. The result is exact unless the solution holds floats.
        """
        if isinstance(solution, Point):
            return self._lift_point(solution)
        if isinstance(solution, Certificate):
            raise InputError("lift takes a point, not a certificate; pass its .value.point or its .point")
        original, reader = self.certificate.problem, _SolutionReader()
        if original.form == "equality":
            lifted = self._restriction.point(reader.cone_vector(solution, self.problem.cones))
            vector = Vector(original.cones, summed(original.cones, plain_entries(lifted)))
            return [vector.in_floats(k) if reader.saw_float else vector[k] for k in range(len(vector))]
        y = self._restriction.point(reader.multipliers(solution, len(self.problem.A)))
        convert = to_float if reader.saw_float else plain
        return [convert(y.get(i, 0)) for i in range(len(original.A))]

    def _lift_point(self, point: Point) -> Point:
        chain = self._restriction.chain
        if tuple(point.s.cones) != self.problem.cones or (point.y is None) != chain.equality:
            raise InputError("this is not a point of the reduced problem; take one from its certificate")
        return chain.point(self._restriction.point(fast_entries(unknowns_of(point))))


def reduce(problem: Problem | Certificate, *, time_limit: float | None = None) -> Reduced:
    """Restrict a problem to its minimal face, or a certificate's problem to that certificate's face.

    If the time runs out, the face is the last one proved, and the result is still equivalent.

    >>> from exactfra import PSD, Problem
    >>> reduced = reduce(Problem([PSD(2)], A=[{(0, 0, 0): 1}, {(0, 1, 1): 1}], b=[3, 0]))
    >>> reduced.problem.cones, reduced.lift([[[3]]])
    ((PSD(1),), [[[3, 0], [0, 0]]])
    """
    if isinstance(problem, Certificate):
        certificate = problem
        if not (verdict := certificate.check()).valid:
            raise InputError(f"the certificate is not valid ({verdict.reason}); certify the problem again")
    else:
        certificate = certify(require_problem(problem, "a Problem or a Certificate"), time_limit=time_limit)
    if certificate.status == "infeasible":
        refusal = f"{certificate.problem.source.name} is infeasible, so it has no reduced problem"
        raise InputError(". ".join([f"{refusal}; certify gives the proof", *certificate.caveats]))
    restriction = Restriction(Chain(certificate.problem, certificate.steps))
    return Reduced(restriction.problem, certificate, restriction)


class _SolutionReader:
    """Reads a solver's answer. A float counts as its binary value, since it is only rounded again."""

    def __init__(self) -> None:
        self.saw_float = False

    def multipliers(self, solution: object, count: int) -> dict[int, Number]:
        return fast_entries({i: self._real(value, "y") for i, value in _items(solution, count, "y")})

    def cone_vector(self, solution: object, cones: Sequence[Cone]) -> Entries:
        x: Entries = {}
        if len(cones) == 1 and len(getattr(solution, "shape", ())) == 1 + cones[0].is_matrix:
            solution = [solution]
        for block, part in _items(solution, len(cones), "the solution, with an item for each block,"):
            cone, place = cones[block], f"block {block + 1}"
            for i, item in _items(part, cone.size, place):
                if not cone.is_matrix:
                    x[block, i, i] = self._real(item, place)
                    continue
                for j, value in _items(item, cone.size, f"row {i + 1} of {place}"):
                    real, imaginary = self._parts(value) if cone.is_complex else (self._real(value, place), 0)
                    add_multiple(x, 1, _share(block, i, j, real, imaginary))
        return fast_entries(x)

    def _real(self, value: object, place: str) -> Number:
        real, imaginary = self._parts(value)
        if imaginary:
            raise InputError(f"{place} of the solution holds {value}, but its entries are real")
        return real

    def _parts(self, value: Any) -> tuple[Number, Number]:
        if hasattr(value, "is_commutative"):  # of SymPy
            self.saw_float |= any(atom.is_Float for atom in value.atoms())
            real, imaginary = complex_parts(value, "the solution")
            return fast(real), fast(imaginary)
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            return self._number(value.real), self._number(value.imag)
        return self._number(value), 0

    def _number(self, value: Any) -> Number:
        if isinstance(value, Algebraic):
            return fast(value)
        if isinstance(value, numbers.Rational):
            return divide(int(value.numerator), int(value.denominator))
        self.saw_float |= not isinstance(value, Decimal)
        try:
            return divide(*value.as_integer_ratio())
        except (AttributeError, ValueError, OverflowError):
            raise InputError(f"the solution holds {value!r}, which is not a finite number") from None


def _share(block: int, i: int, j: int, real: Number, imaginary: Number) -> Entries:
    """What entry (i, j) of a matrix M adds to the coordinates of (M + M*)/2."""
    if i == j:
        return {(block, i, i): real}
    low, high = sorted((i, j))
    return {(block, low, high): divide(real, 2), (block, high, low): divide(imaginary, 2 if i < j else -2)}


def _items(values: Any, count: int, place: str) -> Iterator[tuple[int, Any]]:
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, list | tuple) or len(values) != count:
        raise InputError(f"{place} must be a list or an array of length {count}, as in the reduced problem")
    return enumerate(values)
