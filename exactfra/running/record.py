"""What a task has produced so far, and the best certificate in that which the checker accepts."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from ..certificate import Certificate, Step, Value
from ..checker.verdict import STEP_CHECKS
from ..errors import InputError, UndecidedError
from ..problem import Problem
from ..scalars.field import DegreeError
from .processes import DEBUG_VARIABLE

Task: TypeAlias = Callable[..., Iterator[Step | Certificate]]


@dataclass(frozen=True)
class Stopped:
    """The task did not reach its end."""

    reason: str


Event: TypeAlias = Step | Certificate | Stopped


@dataclass(frozen=True)
class Job:
    """A task with its arguments. If it is `valued`, its certificate says something about the value."""

    task: Task
    problem: Problem
    options: dict[str, object] = field(default_factory=dict)
    valued: bool = False

    def events(self, started: Callable[[], object] = lambda: None) -> Generator[Event, None, None]:
        """Run the task. A failure is an event too, unless the input is to blame."""
        try:
            items = self.task(self.problem, **self.options)
            started()
            yield from items
        except DegreeError as error:  # the problem's own numbers were within the limit
            yield Stopped(str(error))
        except InputError:
            raise
        except UndecidedError as error:
            yield Stopped(str(error))
        except Exception as error:
            if os.environ.get(DEBUG_VARIABLE):
                raise
            bug = f"internal error ({type(error).__name__}: {error}); set {DEBUG_VARIABLE}=1 to see where"
            yield Stopped("out of memory" if isinstance(error, MemoryError) else bug)


@dataclass(frozen=True)
class Outcome:
    """A checked certificate, and why the task fell short of its end if it did."""

    certificate: Certificate
    stopped: str | None = None


class Record:
    """The events of one job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.steps: list[Step] = []
        self.certificates: list[Certificate] = []
        self.stopped: str | None = None

    def add(self, event: Event) -> None:
        if isinstance(event, Step):
            # A task may abandon its chain and go on from an earlier face.
            while self.steps and self.steps[-1].face != event.before:
                self.steps.pop()
            self.steps.append(event)
        elif isinstance(event, Certificate):
            self.certificates.append(event)
        else:
            self.stopped = event.reason

    def outcome(self) -> Outcome:
        """The last certificate that the checker accepts, or else the longest chain that it accepts."""
        stopped, steps = self.stopped, self.steps
        for certificate in reversed(self.certificates):
            if stopped and _outrun(certificate, steps):
                break
            if verdict := (certificate := self._annotated(certificate, stopped)).check():
                return Outcome(certificate, stopped)
            stopped = f"the checker rejected a proposal ({verdict.reason})"
            steps = max(steps, list(certificate.steps), key=len)
        return self._accepted_prefix(steps, stopped or "the search ended without a conclusion")

    def _accepted_prefix(self, steps: Sequence[Step], stopped: str) -> Outcome:
        steps = tuple(replace(step, maximal=None) for step in steps)
        while True:
            status: Literal["infeasible", "partial"] = (
                "infeasible" if steps and steps[-1].strict else "partial"
            )
            certificate = self._annotated(Certificate(self.job.problem, steps, status), stopped)
            if verdict := certificate.check():
                return Outcome(certificate, stopped)
            if not steps:
                name = self.job.problem.source.name
                raise InputError(f"{name}: no certificate can be made of this problem: {verdict.reason}")
            stopped = f"the checker rejected a proposal ({verdict.reason})"
            steps = steps[: min(verdict.log.count(STEP_CHECKS), len(steps) - 1)]

    def _annotated(self, certificate: Certificate, stopped: str | None) -> Certificate:
        """Give whatever is partial in a certificate its reason."""
        if stopped and certificate.status == "partial":
            certificate = replace(certificate, reason=stopped)
        value = certificate.value
        if value is None and self.job.valued:
            reason = stopped or certificate.reason or "no bound was found"
            infeasible = certificate.status == "infeasible"
            value = Value("infeasible") if infeasible else Value("partial", reason=reason)
        elif value and value.status == "partial" and stopped:
            value = replace(value, reason=stopped)
        return certificate if value is certificate.value else replace(certificate, value=value)


def _outrun(certificate: Certificate, steps: Sequence[Step]) -> bool:
    """Whether the steps prove more than a certificate does."""
    if certificate.status != "partial" or not steps:
        return False
    return steps[-1].strict or steps[-1].rank < certificate.rank
