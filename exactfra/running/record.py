"""What a task has produced so far, and the best certificate in that which the checker accepts."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol, TypeAlias

from ..certificate import Certificate, Step, Value
from ..checker.verdict import STEP_CHECKS
from ..errors import InputError, UndecidedError
from ..problem import Problem
from ..scalars.field import DegreeError
from .processes import DEBUG_VARIABLE

Task: TypeAlias = Callable[..., Iterator[Step | Certificate]]


class Reviewer(Protocol):
    """Gives a certificate its caveats. If it `may_search`, it may return a better proof of the same."""

    def __call__(self, certificate: Certificate, may_search: bool) -> Certificate: ...


@dataclass(frozen=True)
class Reviewed:
    """The task's last certificate, after its review."""

    certificate: Certificate


@dataclass(frozen=True)
class Stopped:
    """The task did not reach its end."""

    reason: str


Event: TypeAlias = Step | Certificate | Reviewed | Stopped


@dataclass(frozen=True)
class Job:
    """A task with its arguments. If it is `valued`, its certificate says something about the value.

    Jobs with the same `origin`, other than None, are about the two sides of one problem.
    """

    task: Task
    problem: Problem
    options: dict[str, object] = field(default_factory=dict)
    valued: bool = False
    review: Reviewer | None = None
    origin: int | None = None

    def events(self, started: Callable[[], object] = lambda: None) -> Generator[Event, None, None]:
        """Run the task. A failure is an event too, unless the input is to blame."""
        try:
            items = self.task(self.problem, **self.options)
            started()
            item = None
            for item in items:
                yield item
            if self.review and isinstance(item, Certificate):  # here, so that its search is within the limit
                yield Reviewed(self.reviewed(item, may_search=True))
        except DegreeError as error:  # the problem's own numbers were within the limit
            yield Stopped(str(error))
        except InputError:
            raise
        except UndecidedError as error:
            yield Stopped(str(error))
        except Exception as error:
            yield Stopped(_failure(error))

    def reviewed(self, certificate: Certificate, may_search: bool) -> Certificate:
        """A review that fails costs no proof, but does not pass for one that found nothing."""
        try:
            return self.review(certificate, may_search) if self.review else certificate
        except Exception as error:
            return replace(certificate, caveats=(f"The effect of round-off is unknown: {_failure(error)}.",))


def _failure(error: Exception) -> str:
    if os.environ.get(DEBUG_VARIABLE):
        raise error
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error ({type(error).__name__}: {error}); set {DEBUG_VARIABLE}=1 to see where"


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
        self.reviewed: Certificate | None = None
        self.stopped: str | None = None

    def add(self, event: Event) -> None:
        if isinstance(event, Step):
            # A task may abandon its chain and go on from an earlier face.
            while self.steps and self.steps[-1].face != event.before:
                self.steps.pop()
            self.steps.append(event)
        elif isinstance(event, Certificate):
            self.certificates.append(event)
        elif isinstance(event, Reviewed):
            self.reviewed = event.certificate
            if event.certificate is not self.certificates[-1]:
                self.certificates.append(event.certificate)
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
        """Give a certificate its caveats, and whatever is partial in it its reason."""
        if certificate is not self.reviewed:
            certificate = self.job.reviewed(certificate, may_search=False)
        if stopped and certificate.status == "partial":
            certificate = replace(certificate, reason=stopped)
        value = certificate.value
        if value is None and self.job.valued:
            reason = stopped or certificate.reason or "no bound was found"
            infeasible = certificate.status == "infeasible"
            value = Value("infeasible") if infeasible else Value("partial", reason=reason)
        elif value and stopped and value.status == "bounded" and value.attained is None:
            missing = "the exact value" if value.exact is None else "whether the value is attained"
            value = replace(value, reason=f"the bounds are proved, but not {missing}: {stopped}")
        elif value and stopped and (value.reason or value.status == "partial"):
            value = replace(value, reason=stopped)
        return certificate if value is certificate.value else replace(certificate, value=value)


def _outrun(certificate: Certificate, steps: Sequence[Step]) -> bool:
    """Whether the steps prove more than a certificate does."""
    if certificate.status != "partial" or not steps:
        return False
    return steps[-1].strict or steps[-1].rank < certificate.rank
