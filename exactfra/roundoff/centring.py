"""A proof with room to spare, where the one that was found first has none.

Any point of the problem with its cone moved inwards is well inside the true cone. Any step of the problem
with its cone moved outwards has a large κ in the true one.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..certificate import Certificate, Chain, Infeasibility, Step
from ..cones import inner
from ..errors import RefusedError
from ..linalg.sparse import add_multiple
from ..reduction.fra import facial_reduction
from ..scalars.rational import Number, fast_entries, magnitude, plain, plain_entries, power_of_two
from .redundancy import redundant_equations

# The cone moves by 2 to the minus this, times the size of the data: far more than any round-off, and still
# within reach of a search in doubles.
ROOM_BITS = 24
# Up to so many rows times coordinates the search may go beyond doubles once. In a larger problem that step
# alone can take ten times as long as the first proof.
SMALL_ENTRIES = 1_000_000


def with_deeper_point(certificate: Certificate) -> Certificate | None:
    """The same certificate with a point that is well inside its face, if a short search finds one."""
    chain = Chain(certificate.problem, certificate.steps)
    inwards = _displacement(chain, 1)
    found = _first_finding(chain, inwards)
    if not isinstance(found, Certificate) or found.point is None:
        return None
    if found.point.y is None:
        unknowns = fast_entries(found.point.s.entries)
        add_multiple(unknowns, 1, inwards)
        return replace(certificate, point=chain.point(unknowns, interior=True))
    return replace(certificate, point=chain.point(found.point.y, interior=True))


def with_wider_separation(certificate: Certificate, steps: Sequence[Step]) -> Certificate | None:
    """A proof of infeasibility by these steps and one with a large κ, if a short search finds it."""
    chain = Chain(certificate.problem, steps)
    left_out = redundant_equations(chain)
    found = _first_finding(chain, _displacement(chain, -1), left_out)
    if not isinstance(found, Step):
        return None
    try:
        step = chain.add(_without(found.w.entries if found.y is None else found.y, left_out), found.reason)
    except RefusedError:
        return None
    if not step.strict:
        return None
    infeasibility = (
        certificate.infeasibility if steps else certificate.infeasibility and Infeasibility("strong")
    )
    return replace(certificate, steps=tuple(chain.steps), infeasibility=infeasibility)


def _displacement(chain: Chain, sign: int) -> dict[tuple[int, int, int], Number]:
    """A small multiple of the centre of the face."""

    def exponent(values: Sequence[Number]) -> int:
        return max((magnitude(value) for value in values if value), default=0)

    if chain.equality:
        size = exponent(chain.b) - exponent([value for row in chain.rows for value in row.values()])
    else:
        size = exponent(list(chain.c.values()))
    length = sign * power_of_two(size - ROOM_BITS)
    return chain.face.push({key: length * value for key, value in chain.face.identity().items()})


def _without(entries: Mapping[Any, Any], keys: Collection[Any]) -> dict[Any, Any]:
    return {key: value for key, value in entries.items() if key not in keys}


def _first_finding(
    chain: Chain, displacement: dict[tuple[int, int, int], Number], left_out: Collection[Any] = ()
) -> Step | Certificate:
    """For the problem whose cone vectors are the true ones less the displacement. It has the same steps.

    The equations that are `left_out` become 0 = 0.
    """
    if chain.equality:
        rights = (plain(right - inner(row, displacement)) for row, right in zip(chain.rows, chain.b))
        b = tuple(0 if i in left_out else right for i, right in enumerate(rights))
        A = tuple({} if i in left_out else row for i, row in enumerate(chain.lifted.A))
        moved = chain.lifted._with(A=A, b=b)
    else:
        c = dict(chain.c)
        add_multiple(c, -1, displacement)
        A = tuple(_without(row, left_out) for row in chain.lifted.A)
        moved = chain.lifted._with(A=A, c=_without(plain_entries(c), left_out))
    is_small = len(moved.A) * chain.face.dimension <= SMALL_ENTRIES
    return next(facial_reduction(moved, chain.steps, stages=1 if is_small else 0))
