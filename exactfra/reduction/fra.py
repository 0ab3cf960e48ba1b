"""Facial reduction (Algorithm 2.2), stopped by an interior point (Lemma 2.6)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from ..certificate import Certificate, Chain, Step
from ..errors import UndecidedError
from ..problem import Problem
from ..search.engine import findings
from ..search.findings import Finding, Interior
from ..search.socp import conic_findings
from .exchange import Exchange
from .hankel import cite

CONTRADICTION = "w vanishes on the face, so there the linear constraints alone contradict each other"


def facial_reduction(
    problem: Problem, steps: Iterable[Step] = (), *, stages: int | None = None
) -> Iterator[Step | Certificate]:
    """Yield each step that follows these as it is found, and last the certificate."""
    chain = Chain(problem, steps)
    if not chain.steps and (exchange := Exchange.of(problem)):
        yield from exchange.back(facial_reduction(exchange.problem, stages=stages))
        return
    try:
        for finding in _findings(chain, stages):
            if isinstance(finding, Interior):
                yield chain.minimal(finding.unknowns)
                return
            step = chain.propose(finding.unknowns, finding.reason)
            if step.strict and step.rank == step.before.rank:
                step = replace(step, reason=CONTRADICTION)
            chain.steps.append(cite(problem, step))
            yield chain.steps[-1]
    except UndecidedError as error:
        yield chain.stop(str(error))
    else:
        yield chain.stop()


def minimal_face(problem: Problem, steps: Iterable[Step] = (), *, stages: int | None = None) -> Certificate:
    """The certificate alone, not yet checked."""
    *_, certificate = facial_reduction(problem, steps, stages=stages)
    assert isinstance(certificate, Certificate)
    return certificate


def _findings(chain: Chain, stages: int | None) -> Iterator[Finding]:
    """Each finder goes on from the face that the one before has reached."""
    for finder in (conic_findings, partial(findings, stages=stages)):
        if not (chain.steps and chain.steps[-1].strict):
            yield from finder(chain.problem, chain.face)
