"""Facial reduction by hand, one proposed w at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..arguments import require_problem
from ..certificate import Certificate, Chain, Step
from ..cones import Entries, Face
from ..errors import InputError, RefusedError, UndecidedError
from ..linalg.elimination import Elimination
from ..linalg.sparse import combine, dot, primitive, transposed
from ..problem import Problem
from ..rich import Displayed
from ..roundoff import Review
from ..running.jobs import run
from ..scalars.rational import Number, brief, fast_entries
from ..search.findings import Interior
from .proposals import rays_of, read_functional, read_multipliers

BY_HAND = "proposed by hand"
# A relation with more terms than this is cut short in a message.
SHOWN_TERMS = 6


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

        w is a list with a matrix or a vector for each block (None for a zero one), or the only block itself.
        Lists, NumPy arrays and SymPy matrices will do, as will a dict by (block, i, j), a step or a hint.
        """
        if self._infeasible:
            raise RefusedError("sign", "the last step proved the problem infeasible; no step can follow it")
        reason = BY_HAND
        if isinstance(w, Hint):
            if w.step is None:
                raise InputError(f"this hint has no step to take. {w.text}")
            w, reason = w.step, w.step.reason
        try:
            step = self._chain.propose(self._unknowns(w, y), reason)
        except RefusedError as error:
            raise self._about_rays(error) from None
        if not step.w.entries and not step.strict:
            raise RefusedError("nonzero", "w is 0, which exposes nothing")
        self._chain.steps.append(step)
        self._finished = None
        return step

    def hint(self) -> Hint:
        """What the search would do on the current face. No step is taken."""
        from ..reduction.hankel import cite
        from ..search.engine import findings

        if self._infeasible:
            return Hint("Nothing is left to do: the last step proves the problem infeasible.")
        try:
            finding = next(findings(self.problem, self.face))
        except UndecidedError as error:
            return Hint(f"The search finds neither a step nor an interior point: {error}.")
        if isinstance(finding, Interior):
            return Hint("No w cuts this face: a feasible point lies in its relative interior. Call finish().")
        step = cite(self.problem, self._chain.propose(finding.unknowns, finding.reason))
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

    def _unknowns(self, w: Any, y: Any) -> dict[Any, Number]:
        equality = self._chain.equality
        if (w is None) == (y is None):
            raise InputError("give either w or y" if equality else "give w")
        if y is not None and not equality:
            raise InputError("in inequality form a step has no multipliers y; give w, with Aw = 0")
        if y is not None:
            return read_multipliers(self.problem, y)
        vector = read_functional(self.problem, w)
        if equality and isinstance(w, Step) and w.y and max(w.y) < len(self.problem.A):
            own = fast_entries(w.y)  # if the equations contradict each other, w alone does not fix bᵀy
            if combine(own, self._chain.rows) == vector:
                return own
        return self._row_space.multipliers(vector) if equality else vector

    def _about_rays(self, error: RefusedError) -> RefusedError:
        """A refusal at the weight of a ray, which the user never wrote, in terms of the ray."""
        detail = error.detail
        for (weights, k), ray in rays_of(self.problem):
            owner = next(iter(ray), (weights,))[0]
            wording = f"block {owner + 1}: its product with ray {k + 1} is"
            detail = detail.replace(f"block {weights + 1}: entry {k + 1} is", wording)
        return RefusedError(error.check, detail)

    @cached_property
    def _row_space(self) -> RowSpace:
        return RowSpace(self._chain)


class RowSpace:
    """The vectors Aᵀy of a problem in equality form."""

    def __init__(self, chain: Chain) -> None:
        columns = transposed(chain.rows)
        self._keys = sorted(columns)
        self._places = {key: k for k, key in enumerate(self._keys)}
        self._columns = [columns[key] for key in self._keys]
        self._system = Elimination(self._columns)
        self._b = fast_entries(dict(enumerate(chain.b)))
        self._blocks = len(chain.problem.cones)

    def multipliers(self, w: Entries) -> dict[int, Number]:
        """A y with Aᵀy = w. If there is none, the refusal gives a linear relation that w breaks."""
        for key in sorted(w.keys() - self._places.keys())[:1]:
            raise self._refusal({key: 1}, w)
        right = {self._places[key]: value for key, value in w.items()}
        if (y := self._system.solve(right)) is not None:
            # With contradictory equations, another y gives the same w and the right sign.
            other = Elimination([*self._columns, self._b]).solve(right) if dot(y, self._b) > 0 else None
            return other or y
        broken = min((weights for weights in self._system.left_kernel() if dot(weights, right)), key=len)
        relation = primitive({self._keys[k]: weight for k, weight in broken.items()})[0]
        sign = 1 if relation[min(relation)] > 0 else -1
        raise self._refusal({key: sign * weight for key, weight in relation.items()}, w)

    def _refusal(self, relation: Entries, w: Entries) -> RefusedError:
        terms = [
            f"{'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else brief(abs(weight)) + '·'}"
            f"w({i + 1},{j + 1}){f' of block {block + 1}' if self._blocks > 1 else ''}"
            for (block, i, j), weight in sorted(relation.items())
        ]
        left = " ".join(terms[:SHOWN_TERMS] + ["…"] * (len(terms) > SHOWN_TERMS)).removeprefix("+ ")
        found = brief(dot(relation, w))
        return RefusedError("orthogonality", f"w is no Aᵀy: {left} is 0 in all of those, but {found} here")


def _continued(problem: Problem, steps: Sequence[Step]) -> Iterator[Step | Certificate]:
    from ..reduction.fra import facial_reduction

    yield from steps  # so that they are in the certificate if time runs out
    yield from facial_reduction(problem, steps)


def checked(certificate: Certificate) -> Certificate:
    """The certificate, once the independent checker has accepted it."""
    if not (verdict := certificate.check()):
        raise RefusedError(verdict.check or "syntax", f"the checker rejects the result: {verdict.reason}")
    return certificate
