"""Fill in the blocks of w that were left open. The values that make w a step are a feasible set too."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..certificate import Chain, Unknowns
from ..cones import Coordinate, Entries, Nonnegative, Zero, inner
from ..cones.renumbering import Renumbering
from ..errors import UndecidedError
from ..linalg.sparse import add_multiple, combine, scaled
from ..problem import Problem, Source
from ..reduction.fra import minimal_face
from ..scalars.rational import Number, fast_entries, plain_entries
from .proposals import Proposal


@dataclass(frozen=True)
class _Term:
    """What one unknown, or the constant, adds to w, to κ, and to each sum that must come to zero."""

    w: Entries
    kappa: Number
    #: By coordinate of w in equality form, and by row of Aw in inequality form.
    residual: Mapping[Coordinate, Number] | Mapping[int, Number]


def completed(chain: Chain, proposal: Proposal) -> Unknowns | None:
    """The unknowns of a step whose w has the given blocks, or None if there is no such step.

    Of all such steps it cuts the most, and it is strict if any is. The given blocks must lie in the dual of
    the face. May raise `UndecidedError`.
    """
    weight_blocks = range(len(chain.problem.cones), len(chain.lifted.cones))
    open_blocks = sorted({*proposal.open_blocks, *weight_blocks})
    given = proposal.entries
    if chain.equality:
        constant = _Term({}, 0, {key: -value for key, value in given.items()})
        terms = [
            _Term(row, -right, {key: value for key, value in row.items() if key[0] not in open_blocks})
            for row, right in zip(chain.rows, chain.b)
        ]
        return _interior_weights(chain, open_blocks, constant, terms)
    units: list[Entries] = [{key: 1} for k in open_blocks for key in chain.lifted.cones[k].coordinates(k)]
    constant, *terms = (_Term(w, -inner(chain.c, w), chain.products(w)) for w in (given, *units))
    weights = _interior_weights(chain, open_blocks, constant, terms)
    return None if weights is None else given | combine(weights, units)


def _interior_weights(
    chain: Chain, open_blocks: Sequence[int], constant: _Term, terms: Sequence[_Term]
) -> dict[int, Number] | None:
    """Weights on the terms, from the relative interior of those that give a step."""
    standard = Renumbering(chain.face[block] for block in open_blocks)
    kappa_block, residual_block = len(standard.cones), len(standard.cones) + 1
    sums = dict.fromkeys(name for term in (constant, *terms) for name in term.residual)
    places = {name: (residual_block, k, k) for k, name in enumerate(sums)}

    def cone_vector(term: _Term) -> Entries:
        vector = standard.forward(chain.face.pull(term.w))
        add_multiple(vector, term.kappa, {(kappa_block, 0, 0): 1})
        return vector | {places[name]: value for name, value in term.residual.items()}

    auxiliary = Problem(
        [*(cone.dual() for cone in standard.cones), Nonnegative(1), Zero(max(len(places), 1))],
        [plain_entries(scaled(cone_vector(term), -1)) for term in terms],
        [0] * len(terms),
        plain_entries(cone_vector(constant)),
        "inequality",
        source=Source("the open blocks of w"),
    )
    found = minimal_face(auxiliary)
    if found.status == "partial":
        raise UndecidedError(f"no value for the open blocks of w was found or ruled out: {found.reason}")
    return None if found.point is None else fast_entries(found.point.y or {})
