"""Facial reduction by hand, one proposed w at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..arguments import require_problem
from ..certificate import Certificate, Chain, Step, Unknowns
from ..cones import Entries, Face
from ..errors import InputError, RefusedError, UndecidedError
from ..lifting.rays import rays_of, with_weights
from ..linalg.sparse import combine
from ..problem import Problem
from ..reduction.fra import facial_reduction
from ..reduction.hankel import cite
from ..rich import Displayed
from ..roundoff import Review
from ..running.jobs import run
from ..scalars.rational import brief, fast_entries
from ..search.finders import findings
from ..search.findings import Interior
from ..search.reasons import worded
from .completion import completed
from .proposals import Proposal, read_multipliers, read_proposal
from .row_space import RowSpace

BY_HAND = "proposed by hand"
# A message names at most this many blocks.
SHOWN_BLOCKS = 6


@dataclass(frozen=True, repr=False)
class Hint:
    """Advice in words, and the step that the search would take, if any. `Stepper.propose` accepts it."""

    text: str
    step: Step | None = None

    def __repr__(self) -> str:
        return self.text


class Stepper(Displayed):
    """A chain of faces that you extend yourself. A refused proposal changes nothing.

    >>> from exactfra.examples import weakly_infeasible
    >>> stepper = Stepper(weakly_infeasible())
    >>> stepper.propose([[1, 0], [0, 0]]).rank
    1
    >>> stepper.propose([[0, 1], [1, 0]])
    Traceback (most recent call last):
    exactfra.errors.RefusedError: sign: bᵀy is 2, which is positive
    >>> stepper.propose(y=[0, -1]).strict, stepper.certificate().status
    (True, 'infeasible')
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = require_problem(problem)
        self._chain = Chain(problem)
        self._rays = rays_of(problem.cones)
        self._finished: Certificate | None = None

    def __repr__(self) -> str:
        count = len(self.steps)
        return (
            f"<Stepper for {self.problem.source.name!r}: {self.certificate().status}, "
            f"rank {self.face.rank} of {self.problem.whole_face.rank}, {count} step{'s' * (count != 1)}>"
        )

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._chain.steps)

    @property
    def face(self) -> Face:
        return self._chain.face

    def propose(self, w: Any = None, *, y: Any = None) -> Step:
        """Take the step by w, or in equality form by w = Aᵀy; or raise `RefusedError`, which says why not.

        w is a list with a matrix or a vector for each block, or the only block itself. A block given as None
        is found: it is 0 if that makes w a step, and else a value that cuts the most. A matrix alone stands
        for the one block of its order, with None for the others. Lists, NumPy arrays and SymPy matrices will
        do, as will a dict by (block, i, j), a step or a hint.
        """
        if self._infeasible:
            raise RefusedError("sign", "the last step proved the problem infeasible; no step can follow it")
        equality = self._chain.equality
        if (w is None) == (y is None):
            raise InputError("give either w or y" if equality else "give w")
        if y is not None and not equality:
            raise InputError("in inequality form a step has no multipliers y; give w, with Aw = 0")
        if y is not None:
            step = self._step(read_multipliers(self.problem, y))
        elif not isinstance(w, Hint):
            step = self._step_by_vector(w)
        elif w.step is None:
            raise InputError(f"this hint has no step to take. {w.text}")
        else:
            step = replace(self._step_by_vector(w.step), reason=w.step.reason)
        self._chain.steps.append(step)
        self._finished = None
        return step

    def hint(self) -> Hint:
        """What the search would do on the current face. No step is taken."""
        if self._infeasible:
            return Hint("Nothing is left to do: the last step proves the problem infeasible.")
        try:
            finding = next(findings(self.problem, self.face))
        except UndecidedError as error:
            return Hint(f"The search finds neither a step nor an interior point: {error}.")
        if isinstance(finding, Interior):
            return Hint("No w cuts this face: a feasible point lies in its relative interior. Call finish().")
        step = self._chain.propose(finding.unknowns, "", finding.cuts)
        step = cite(self.problem, replace(step, reason=worded(finding.reason, step.y)))
        lowers = f"lowers the rank from {step.before.rank} to {step.rank}"
        return Hint(f"One w {'proves infeasibility' if step.strict else lowers}: {step.reason}.", step)

    def undo(self) -> Step:
        """Take back the last step, and return it."""
        if not self.steps:
            raise InputError("there is no step to undo")
        self._finished = None
        return self._chain.steps.pop()

    def finish(self, *, time_limit: float | None = None) -> Certificate:
        """Let the search take the remaining steps, and return the checked certificate, as `certify` would."""
        if self._finished is None or self._finished.status == "partial":
            review = Review(keep_steps=True)
            self._finished = run(
                _continued, self.problem, time_limit=time_limit, review=review, steps=self.steps
            )
            self._chain.steps[:] = self._finished.steps
        return self._finished

    def certificate(self) -> Certificate:
        """What the steps so far prove. It is `partial` until a step is strict or `finish` has been called."""
        return self._finished or self._chain.stop("stepping by hand was not finished")

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Check the certificate of the steps so far, and write it."""
        return checked(self.certificate()).save(path)

    @property
    def _infeasible(self) -> bool:
        return any(step.strict for step in self._chain.steps[-1:])

    def _step_by_vector(self, w: object) -> Step:
        proposal = read_proposal(self.problem, w)
        try:
            return self._step(self._unknowns(with_weights(self._rays, proposal.entries), w))
        except RefusedError as refusal:
            if not proposal.open_blocks:
                raise
            return self._completed_step(proposal, refusal)

    def _completed_step(self, proposal: Proposal, refusal: RefusedError) -> Step:
        """`refusal` is that of w with 0 in its open blocks."""
        try:
            self.face.require_cuts(self.face.pull(proposal.entries), "dual membership")
        except RefusedError as of_given_blocks:
            raise of_given_blocks from None
        if (unknowns := completed(self._chain, proposal)) is not None:
            return self._step(unknowns)
        numbers = [str(block + 1) for block in sorted(proposal.open_blocks)]
        blocks = f"block{'s' * (len(numbers) > 1)} {', '.join(_first_few(numbers))}"
        detail = f"no value of {blocks} makes w a step; with 0 there, {refusal.detail}"
        raise RefusedError(refusal.check, detail) from None

    def _unknowns(self, vector: Entries, given: object) -> Unknowns:
        if not self._chain.equality:
            return vector
        if isinstance(given, Step) and given.y and max(given.y) < len(self.problem.A):
            own = fast_entries(given.y)  # if the equations contradict each other, w alone does not fix bᵀy
            if combine(own, self._chain.rows) == vector:
                return own
        return self._row_space.multipliers(vector)

    def _step(self, unknowns: Unknowns) -> Step:
        try:
            step = self._chain.propose(unknowns, BY_HAND)
        except RefusedError as refusal:
            if refusal.check == "dual membership":
                self._require_rays(combine(unknowns, self._chain.rows) if self._chain.equality else unknowns)
            raise
        if not step.w.entries and not step.strict:
            raise RefusedError("nonzero", "w is 0, which exposes nothing")
        return step

    def _require_rays(self, w: Unknowns) -> None:
        """The user never wrote the weight of a ray, so a refusal there speaks of the ray."""
        for ray in self._rays:
            product = w.get(ray.weight, 0)
            if product < 0 and ray.is_in(self.face):
                detail = f"its product with ray {ray.number + 1} is {brief(product)}, which is negative"
                raise RefusedError("dual membership", f"block {ray.block + 1}: {detail}") from None

    @cached_property
    def _row_space(self) -> RowSpace:
        return RowSpace(self.problem)


def _first_few(items: list[str]) -> list[str]:
    return items if len(items) <= SHOWN_BLOCKS else [*items[:SHOWN_BLOCKS], "…"]


def _continued(problem: Problem, steps: Sequence[Step]) -> Iterator[Step | Certificate]:
    yield from steps  # so that they are in the certificate if time runs out
    yield from facial_reduction(problem, steps)


def checked(certificate: Certificate) -> Certificate:
    """The certificate, once the independent checker has accepted it."""
    if not (verdict := certificate.check()):
        raise RefusedError(verdict.check or "syntax", f"the checker rejects the result: {verdict.reason}")
    return certificate
