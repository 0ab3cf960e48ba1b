"""The equivalent problem on the minimal face."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..arguments import require_problem
from ..certificate import Certificate, Chain, Point, Vector, unknowns_of
from ..errors import InputError
from ..paper.proposals import summed
from ..problem import Problem
from ..reduction.restriction import Restriction
from ..rich import Displayed
from ..scalars.rational import Rational, fast_entries, plain, plain_entries, to_float
from .certify import certify


@dataclass(frozen=True, repr=False)
class Reduced(Displayed):
    """`problem` has the form and the optimal value of `certificate.problem`, and no redundant row.

    It is strictly feasible if the certificate's status is `minimal`.
    """

    problem: Problem
    certificate: Certificate
    _restriction: Restriction = field(compare=False)

    def __repr__(self) -> str:
        certificate = self.certificate
        return (
            f"<Reduced {certificate.problem.source.name!r}: rank {certificate.full_rank} → {certificate.rank}"
            f", {len(certificate.problem.A)} → {len(self.problem.A)} rows>"
        )

    def lift(self, solution: Any) -> Any:
        """A solution of the reduced problem, in the variables of the original.

        `solution` is a `Point`, which gives a `Point`. Or it is a solver's answer, which gives lists: the
        vector y in inequality form, and in equality form one vector or square matrix for each block. The
        result is exact unless the solution holds floats.
        """
        restriction, problem = self._restriction, self.problem
        equality = problem.form == "equality"
        if isinstance(solution, Point):
            return self._lift_point(solution)
        given: dict[Any, Any] = dict(
            _blocks(solution, problem) if equality else _entries(solution, len(problem.A), "y")
        )
        exact = {key: _exact(value) for key, value in given.items()}
        if equality:
            exact = {(k, i, j): Fraction(v + exact[k, j, i], 2) for (k, i, j), v in exact.items() if i <= j}
        lifted: Any = plain_entries(restriction.point(fast_entries(exact)))
        original = self.certificate.problem
        if equality:
            vector = Vector(original.cones, summed(original, lifted))
            result = [vector[k] for k in range(len(vector))]
        else:
            result = [lifted.get(i, 0) for i in range(len(original.A))]
        rounded = not all(isinstance(value, numbers.Rational | Decimal) for value in given.values())
        return _floats(result) if rounded else result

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
        raise InputError(
            f"{certificate.problem.source.name} is infeasible, so it has no reduced problem; "
            "certify gives the proof"
        )
    restriction = Restriction(Chain(certificate.problem, certificate.steps))
    return Reduced(restriction.problem, certificate, restriction)


def _entries(values: Any, count: int, place: str) -> Iterator[tuple[int, Any]]:
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, list | tuple) or len(values) != count:
        raise InputError(f"{place} must be a list or an array of length {count}, as in the reduced problem")
    return enumerate(values)


def _blocks(solution: Any, problem: Problem) -> Iterator[tuple[Any, Any]]:
    for k, block in _entries(solution, len(problem.cones), "the solution, with an item for each block,"):
        cone = problem.cones[k]
        for i, item in _entries(block, cone.size, f"block {k + 1}"):
            row = (
                _entries(item, cone.size, f"row {i + 1} of block {k + 1}") if cone.is_matrix else [(i, item)]
            )
            yield from (((k, i, j), value) for j, value in row)


def _exact(value: Any) -> Rational:
    try:
        if isinstance(value, numbers.Rational):
            return plain(Fraction(int(value.numerator), int(value.denominator)))
        return plain(Fraction(*value.as_integer_ratio()))
    except (AttributeError, ValueError, OverflowError):
        raise InputError(f"the solution holds {value!r}, which is not a finite number") from None


def _floats(item: Any) -> Any:
    return [_floats(part) for part in item] if isinstance(item, list) else to_float(item)
