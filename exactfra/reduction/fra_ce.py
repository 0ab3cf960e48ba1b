"""Algorithm 3.3 (FRA-CE), with each w proved to be of the greatest rank, and the singularity degree."""

from collections.abc import Iterator
from dataclasses import replace

from ..certificate import Certificate, Chain, Step, unknowns_of
from ..errors import RefusedError, UndecidedError
from ..problem import Problem
from ..search.finders import greatest
from ..search.findings import Greatest
from ..search.reasons import Rule, worded
from .fra import facial_reduction
from .hankel import Citations


def singularity_degree(problem: Problem) -> Iterator[Step | Certificate]:
    """A task: any chain first, then the shortest. The first stands if the second raises `UndecidedError`.

    The degree is the number of steps of FRA-CE. For an infeasible problem the strict step counts, and is
    taken as soon as there is one.
    """
    ordinary = None
    for ordinary in facial_reduction(problem):  # noqa: UP028
        yield ordinary
    if isinstance(ordinary, Certificate) and ordinary.status != "partial":
        yield shortest_chain(ordinary)


def shortest_chain(ordinary: Certificate) -> Certificate:
    """Run FRA-CE until it proves what this certificate, minimal or infeasible, does."""
    problem, point = ordinary.problem, ordinary.point
    chain, citations = Chain(problem), Citations(problem)
    while not _proves_as_much(chain, ordinary):
        best = _last_step(chain, ordinary) or greatest(problem, chain.face)
        step = chain.propose(best.unknowns, worded(Rule.GREATEST_RANK))
        if step.strict:
            step = replace(step, reason=worded(Rule.FIRST_STRICT))
        elif step.rank == step.before.rank:
            raise UndecidedError("the exposing vector of greatest rank cuts nothing")
        else:
            step = replace(step, maximal=tuple(chain.directions(best.directions, step.before)))
        chain.steps.append(citations.cite(step))
    result = chain.minimal(unknowns_of(point)) if point else chain.stop()
    return replace(result, singularity_degree=len(chain.steps))


def _proves_as_much(chain: Chain, ordinary: Certificate) -> bool:
    if ordinary.point:
        return chain.face.rank <= ordinary.rank
    return bool(chain.steps) and chain.steps[-1].strict


def _last_step(chain: Chain, ordinary: Certificate) -> Greatest | None:
    """The last w of the ordinary chain, if it ends this one too: then no w can do better."""
    last = ordinary.steps[-1]
    unknowns = last.w.entries if last.y is None else last.y
    try:
        step = chain.propose(unknowns, worded(Rule.GREATEST_RANK))
    except RefusedError:
        return None
    if ordinary.point is None:
        return Greatest(unknowns, ())
    return Greatest(unknowns, [(unknowns_of(ordinary.point), 1)]) if step.rank == ordinary.rank else None
