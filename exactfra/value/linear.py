"""The value of a linear program, from its exact optimum."""

from ..certificate import Chain, Point, Value
from ..reduction.restriction import Restriction
from ..scalars.rational import fast_entries, is_rational, plain
from ..search.lp import Optimum
from .bounds import bounds


def vertex_value(chain: Chain, outer: Restriction | None, optimum: Optimum, digits: int) -> Value:
    """`optimum` is that of the chain's problem, or of its restriction `outer`."""
    if outer:
        point, dual = outer.point(fast_entries(optimum.point)), outer.dual_point(fast_entries(optimum.dual))
        return bounds(chain, chain.point(point), chain.dual_point(dual), digits)
    problem = chain.problem
    value = plain(problem.sign * plain(optimum.objective) + problem.offset)
    if is_rational(value) and all(cone.is_polyhedral for cone in chain.lifted.cones):
        return Value("optimal", value, value, *_points(chain, optimum))
    return bounds(chain, chain.point(optimum.point), chain.dual_point(optimum.dual), digits)


def _points(chain: Chain, optimum: Optimum) -> tuple[Point, Point]:
    """Polyhedral blocks need no cuts, so nothing is left to work out. Only the checker tests these points."""
    equality, inequality = (
        chain.describe(optimum.x, 1, multipliers=False),
        chain.describe(optimum.y, 1, multipliers=True),
    )
    return (equality, inequality) if chain.equality else (inequality, equality)
