"""Algorithm 2.2 to the letter: it goes on until no w is left outside the span of the earlier ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..certificate import Certificate, Chain, Step
from ..errors import InputError, RefusedError
from ..linalg.sparse import add_multiple, combine
from ..problem import Problem
from ..scalars.rational import divide, fast_entries
from .kernel import Kernel
from .stepping import Stepper, checked

VOID = "void: w vanishes on the face, but is not in the span of the earlier vectors"


@dataclass(frozen=True, repr=False)
class Run:
    """A run of Algorithm 2.2. `certificate` has a step for each w, void ones too.

    `dimension` is that of ker A ∩ ker cᵀ, which bounds the iterations (Theorem 2.7, Corollary 2.8).
    `stop` says why the run ended.
    """

    certificate: Certificate
    dimension: int
    stop: str

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self.certificate.steps)

    @property
    def valid(self) -> int:
        """The number of iterations that made the face smaller. A strict one is neither valid nor void."""
        return sum(not step.strict and step.rank < step.before.rank for step in self.steps)

    @property
    def void(self) -> int:
        """The number of iterations that left the face as it was."""
        return sum(not step.strict for step in self.steps) - self.valid

    def __repr__(self) -> str:
        count = len(self.steps)
        return (
            f"Algorithm 2.2 took {count} vector{'s' * (count != 1)} ({self.valid} valid, {self.void} void), "
            f"and dim(ker A ∩ ker cᵀ) = {self.dimension}.\n{self.stop}"
        )


def algorithm_2_2(problem: Problem, *, vectors: Iterable[Any] = (), lemma_2_6: bool = False) -> Run:
    """Run the facial reduction algorithm as printed, or with the earlier stop of Lemma 2.6.

    `vectors` are your choices for the first w, in any shape that `Stepper.propose` takes; steps will do.
    After them the search supplies valid vectors while there are any, and linear algebra the void ones.

    >>> from exactfra.examples import example_3_7
    >>> run = algorithm_2_2(example_3_7())
    >>> len(run.steps), run.dimension, algorithm_2_2(example_3_7(), lemma_2_6=True).void
    (12, 13, 0)
    """
    stepper, span = Stepper(problem), _Span()
    chain = Chain(problem)
    kernel = Kernel(chain)
    if not isinstance(vectors, Iterable):
        raise InputError(f"vectors is {vectors!r}; it must be a list with one w for each iteration")
    for k, w in enumerate(vectors, 1):
        try:
            step = stepper.propose(w)
            if not step.strict and not span.extend(step):
                raise RefusedError("span", "w is a linear combination of the earlier vectors (Step 3)")
        except RefusedError as error:
            raise RefusedError(error.check, f"vector {k}: {error.detail}") from None
    chosen = len(stepper.steps)

    # A w that cuts F or is strict lies outside the span, on which F and κ vanish. So Step 2 cannot stop yet.
    certificate = stepper.finish()
    if certificate.status == "infeasible":
        return Run(
            certificate, kernel.dimension, "Step 4: the last w is strict, so the problem is infeasible."
        )
    if certificate.status == "partial":
        return Run(certificate, kernel.dimension, f"Step 2 could not be decided: {certificate.reason}.")
    if lemma_2_6:
        return Run(certificate, kernel.dimension, "Lemma 2.6: every w that is left vanishes on the face.")

    chain.steps += certificate.steps
    for step in chain.steps[chosen:]:
        span.extend(step)
    chain.steps += [step for step in _void_steps(chain, kernel) if span.extend(step)]
    certificate = checked(replace(certificate, steps=tuple(chain.steps)))
    return Run(certificate, kernel.dimension, "Step 2: every w that is left is in the span of those taken.")


def _void_steps(chain: Chain, kernel: Kernel) -> Iterator[Step]:
    """On the minimal face F, the solutions of the paper's (12) are the subspace B ∩ F⊥ (Lemma 2.6)."""
    for weights in kernel.vanishing_on(chain.face):
        yield chain.propose(combine(weights, kernel.unknowns), VOID)


class _Span:
    """The span of the vectors so far, in echelon form."""

    def __init__(self) -> None:
        self._rows: list[tuple[Any, dict]] = []

    def extend(self, step: Step) -> bool:
        """Add w, and tell whether it was outside the span."""
        rest = fast_entries(step.w.entries)
        for pivot, row in self._rows:
            if pivot in rest:
                add_multiple(rest, divide(-rest[pivot], row[pivot]), row)
        if rest:
            self._rows.append((min(rest), rest))
        return bool(rest)
