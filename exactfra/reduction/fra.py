"""Facial reduction (Algorithm 2.2), stopped by an interior point (Lemma 2.6)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..certificate import Certificate, Chain, Step
from ..errors import UndecidedError
from ..problem import Problem
from ..search.finders import findings
from ..search.findings import Exposure, Interior
from ..search.reasons import Rule, worded
from .exchange import Exchange, is_exchanged
from .hankel import Citations


def facial_reduction(
    problem: Problem, steps: Iterable[Step] = (), *, stages: int | None = None
) -> Iterator[Step | Certificate]:
    """Yield each step that follows these as it is found, and last the certificate."""
    chain = Chain(problem, steps)
    if not chain.steps and (exchange := Exchange.of(problem)):
        return exchange.back(facial_reduction(exchange.problem, stages=stages))
    return _extended(chain, stages)


def _extended(chain: Chain, stages: int | None) -> Iterator[Step | Certificate]:
    """Cut the face down until a feasible point is interior to it (Lemma 2.5), or a step is strict."""
    citations = Citations(chain.problem)
    try:
        for finding in () if _ends_strictly(chain) else findings(chain.problem, chain.face, stages=stages):
            if isinstance(finding, Interior):
                yield Certificate(
                    chain.problem,
                    tuple(chain.steps),
                    "minimal",
                    chain.repaired_point(finding.point, interior=True),
                )
                return
            chain.steps.append(citations.cite(_step(chain, finding)))
            yield chain.steps[-1]
        yield chain.stop()
    except UndecidedError as error:
        yield chain.stop(str(error))


def minimal_face(problem: Problem, steps: Iterable[Step] = (), *, stages: int | None = None) -> Certificate:
    """The certificate alone, not yet checked."""
    *_, certificate = facial_reduction(problem, steps, stages=stages)
    assert isinstance(certificate, Certificate)
    return certificate


def _ends_strictly(chain: Chain) -> bool:
    return bool(chain.steps) and chain.steps[-1].strict


def _step(chain: Chain, exposure: Exposure) -> Step:
    step = chain.propose(exposure.unknowns, "", exposure.cuts)
    cuts_nothing = step.rank == step.before.rank
    rule = Rule.CONTRADICTION if step.strict and cuts_nothing else exposure.reason
    return replace(step, reason=worded(rule, None if is_exchanged(chain.problem) else step.y))
