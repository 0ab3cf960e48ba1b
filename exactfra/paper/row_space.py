"""The multipliers y of a vector w = Aᵀy that was proposed without them."""

from ..cones import Coordinate, Entries
from ..errors import RefusedError
from ..linalg.elimination import Elimination
from ..linalg.sparse import dot, primitive, scaled, transposed
from ..problem import Problem
from ..scalars.rational import Number, brief, fast_entries, is_rational

# A relation with more terms than this is cut short in a message.
SHOWN_TERMS = 6


class RowSpace:
    """The vectors Aᵀy of a problem in equality form."""

    def __init__(self, problem: Problem) -> None:
        columns = transposed(problem.data.rows)
        self._problem = problem
        self._keys = sorted(columns)
        self._places = {key: k for k, key in enumerate(self._keys)}
        self._columns = [columns[key] for key in self._keys]
        self._system = Elimination(self._columns)
        self._b = fast_entries(dict(enumerate(problem.data.b)))

    def multipliers(self, w: Entries) -> dict[int, Number]:
        """A y with Aᵀy = w. If there is none, the refusal gives a linear relation that w breaks."""
        if unused := w.keys() - self._places.keys():
            raise self._refusal({min(unused): 1}, w)
        right = {self._places[key]: value for key, value in w.items()}
        y = self._system.solve(right)
        if y is None:
            raise self._refusal(self._broken_relation(right), w)
        if dot(y, self._b) > 0:
            # With contradictory equations, another y gives the same w and the right sign.
            return Elimination([*self._columns, self._b]).solve(right) or y
        return y

    def _broken_relation(self, right: dict[int, Number]) -> Entries:
        broken = min((weights for weights in self._system.left_kernel() if dot(weights, right)), key=len)
        relation = primitive({self._keys[k]: weight for k, weight in broken.items()})[0]
        return relation if relation[min(relation)] > 0 else scaled(relation, -1)

    def _refusal(self, relation: Entries, w: Entries) -> RefusedError:
        terms = [_term(weight, self._name(key)) for key, weight in sorted(relation.items())]
        if len(terms) > SHOWN_TERMS:
            terms[SHOWN_TERMS:] = ["…"]
        left, found = " ".join(terms).removeprefix("+ "), brief(dot(relation, w))
        return RefusedError("orthogonality", f"w is no Aᵀy: {left} is 0 in all of those, but {found} here")

    def _name(self, key: Coordinate) -> str:
        block, i, j = key
        name = f"w({min(i, j) + 1},{max(i, j) + 1})"
        if i != j and self._problem.lifted().cones[block].is_complex:
            name = f"{'Re' if i < j else 'Im'} {name}"
        return f"{name} of block {block + 1}" if len(self._problem.cones) > 1 else name


def _term(weight: Number, name: str) -> str:
    sign, size = "−" if weight < 0 else "+", abs(weight)
    if size == 1:
        return f"{sign} {name}"
    return f"{sign} {brief(size)}·{name}" if is_rational(size) else f"{sign} ({brief(size)})·{name}"
