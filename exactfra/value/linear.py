"""The value of a linear program, from its exact optimum."""

from ..certificate import Chain, Point, Value, Vector
from ..cones import Entries
from ..reduction.restriction import Restriction
from ..scalars.rational import is_rational, plain, plain_entries
from ..search.lp import Optimum
from .bounds import bounds


def vertex_value(chain: Chain, outer: Restriction | None, optimum: Optimum, digits: int) -> Value:
    """`optimum` is that of the chain's problem, or of its restriction `outer`."""
    if outer:
        point, dual = outer.point(optimum.point), outer.dual_point(optimum.dual)
        return bounds(chain, chain.point(point), chain.dual_point(dual), digits)
    problem = chain.problem
    value = plain(problem.sign * plain(optimum.objective) + problem.offset)
    if is_rational(value) and all(cone.is_polyhedral for cone in chain.lifted.cones):
        return Value("optimal", value, value, *_points(chain, optimum))
    return bounds(chain, chain.point(optimum.point), chain.dual_point(optimum.dual), digits)


def _points(chain: Chain, optimum: Optimum) -> tuple[Point, Point]:
    """Polyhedral blocks need no cuts, so nothing is left to work out. Only the checker tests these points."""

    def vector(entries: Entries) -> Vector:
        return Vector(chain.lifted.cones, plain_entries(entries), chain.problem.labels)

    x, y = vector(optimum.x), plain_entries(optimum.y)
    equality, inequality = Point(x, None, x), Point(None, y, vector(optimum.s))
    return (equality, inequality) if chain.equality else (inequality, equality)
