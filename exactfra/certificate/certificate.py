"""A certificate: a problem, a chain of steps and what they prove."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ..checker import Verdict, check_text
from ..cones import Face
from ..errors import InputError, RefusedError
from ..files import write_atomically
from ..problem import Problem
from ..rich import Displayed
from ..scalars.field import DegreeError
from .parts import Infeasibility, Point, Step, Value, pack

if TYPE_CHECKING:
    from sympy import Eq, Symbol

    from ..wording import Values


@dataclass(frozen=True, repr=False)
class Certificate(Displayed):
    """What is proved about one problem.

    `minimal`: `point` is feasible and interior to `face`. `infeasible`: the last step is strict.
    `partial`: `face` holds every feasible point, and `reason` says why no more is claimed.
    """

    problem: Problem
    steps: Sequence[Step]
    status: Literal["minimal", "infeasible", "partial"]
    point: Point | None = None
    reason: str | None = None
    singularity_degree: int | None = None
    infeasibility: Infeasibility | None = None
    value: Value | None = None
    #: Sentences on round-off in the data that could overturn the result. They are advice, and not checked.
    caveats: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<Certificate for {self.problem.source.name!r}: {self.status}, "
            f"rank {self.rank} of {self.full_rank}, {len(self.steps)} step{'s' * (len(self.steps) != 1)}>"
        )

    def __str__(self) -> str:
        from ..wording import summary

        return summary(self)

    @property
    def face(self) -> Face:
        """The last face of the chain."""
        return self.steps[-1].face if self.steps else self.problem.whole_face

    @property
    def rank(self) -> int:
        return self.face.rank

    @property
    def full_rank(self) -> int:
        return self.problem.whole_face.rank

    def facts(self, *, limit: int | None = 10) -> list[str]:
        """What the chain shows, in the names of the user's constraints; at most `limit` names a sentence."""
        from ..wording import facts

        if limit is not None and (type(limit) is not int or limit < 1):
            raise InputError(f"limit is {limit!r}; it must be a positive integer, or None for all names")
        return facts(self._proved(), limit=limit)

    def values(self) -> Values:
        """The feasible point, by the names of the user's variables."""
        from ..wording import values

        return values(self._proved())

    def equations(self, variables: Iterable[Symbol] = ()) -> list[Eq]:
        """SymPy equations in the user's variables that hold at every feasible point, stated or hidden.

        For `minimal` they give the affine hull of the feasible set. A loaded certificate has only the names
        of the symbols, so pass as `variables` any that have assumptions.
        """
        from ..wording import equations

        return equations(self._proved(), variables)

    def to_json(self) -> str:
        return self._text

    def check(self) -> Verdict:
        """What the independent checker makes of this certificate."""
        return self._verdict

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the certificate, atomically."""
        return write_atomically(path, self._text)

    def _proved(self) -> Certificate:
        """Nothing is stated on the word of a certificate that the checker rejects."""
        if not self._verdict:
            raise RefusedError("invalid certificate", f"it proves nothing: {self._verdict.reason}")
        return self

    @cached_property
    def _text(self) -> str:
        from .encoding import encode

        return encode(self)

    @cached_property
    def _verdict(self) -> Verdict:
        try:
            text = self._text
        except DegreeError as error:
            return Verdict(False, f"syntax: {error}", "syntax")
        for point in (self.value.point, self.value.dual) if self.value else ():
            if point and point.x is not None:
                pack(point.x)  # the checker needs the room for its own copy
        return check_text(text)
