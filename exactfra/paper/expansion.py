"""The conic expansion Γ(P) = cl(P + span(B ∩ P)) of Luo, Sturm and Zhang, with B = ker A ∩ ker cᵀ.

Γ is computed from its definition, not from FRA-CE, so that comparing the two tests Theorems 3.2 and 3.4.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, Literal, TypeAlias

from ..arguments import require_face, require_problem
from ..certificate import Certificate, Chain, Step, Vector
from ..cones import BlockFace, Face
from ..cones.renumbering import Renumbering
from ..errors import InputError, UndecidedError
from ..labels import sup
from ..lifting.rays import rays_of
from ..linalg.sparse import combine, primitive, scaled
from ..problem import Problem, Source
from ..reduction.fra import minimal_face
from ..scalars.rational import fast_entries, plain_entries
from .kernel import Kernel, null_combinations
from .proposals import read_functional
from .stepping import checked

Relation: TypeAlias = Literal["=", "⊂", "⊃", "incomparable"]
REASON = "w lies in the relative interior of ker A ∩ ker cᵀ ∩ F* (conic expansion)"
# More blocks or indices than this are counted, not listed.
SHOWN = 8


@dataclass(frozen=True, repr=False, eq=False)
class DualCone:
    """The dual F* of a face of the problem's cone, as every iterate of Γ is.

    `w in cone` tests membership, for a w as `Stepper.propose` takes it. `==`, `<=` and `<` compare as sets.
    """

    problem: Problem
    face: Face

    def __contains__(self, w: Any) -> bool:
        return self.face.cuts(self.face.pull(read_functional(self.problem, w))) is not None

    def __le__(self, other: DualCone) -> bool:
        if not isinstance(other, DualCone):
            return NotImplemented
        if self.problem.cones != other.problem.cones:
            raise InputError("these cones belong to problems over different cones, and cannot be compared")
        # F* ⊆ G* means G ⊆ F, and a face holds another as soon as it holds a relative interior point.
        return not self.face.normal(other.face.push(other.face.identity()))

    def __lt__(self, other: DualCone) -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DualCone) or self.problem.cones != other.problem.cones:
            return False
        return self <= other <= self

    def __repr__(self) -> str:
        conditions = [text for block in self.face if (text := _condition(self.problem, block))]
        if len(conditions) > SHOWN:
            conditions[SHOWN:] = [f"and conditions on {len(conditions) - SHOWN} more blocks"]
        return "{w : " + "; ".join(conditions) + "}" if conditions else "{every w}"

    @cached_property
    def expansion(self) -> ExpandedCone:
        """Γ of this cone. Raises `UndecidedError` if the search cannot find the span of B ∩ F*."""
        chain = Chain(self.problem)
        kernel, face = Kernel(chain), self.face
        standard = Renumbering(face)
        rows = [scaled(standard.forward(face.pull(w)), -1) for w in kernel.vectors]
        auxiliary = Problem(
            [cone.dual() for cone in standard.cones],
            [plain_entries(row) for row in rows],
            [0] * len(rows),
            form="inequality",
            source=Source("ker A ∩ ker cᵀ ∩ F*"),
        )
        proof = checked(minimal_face(auxiliary))
        if proof.point is None or proof.point.y is None:
            raise UndecidedError(f"the span of ker A ∩ ker cᵀ ∩ F* was not found: {proof.reason}")
        # B meets the relative interior of that minimal face G, so span(B ∩ G) = B ∩ span G.
        within = null_combinations([proof.face.normal(row) for row in rows])
        span = [combine(weights, kernel.vectors) for weights in within]
        weights = primitive(fast_entries(proof.point.y))[0]
        w = combine(weights, kernel.vectors)
        smaller = face.after(face.require_cuts(face.pull(w), "dual membership"))
        # Γ(F*) is the dual of F ∩ span⊥, by (10) and (11). That set lies in F ∩ w⊥, and here is the converse.
        if any(smaller.pull(vector) for vector in span):
            raise UndecidedError("the span of ker A ∩ ker cᵀ ∩ F* does not vanish on F ∩ w⊥")
        vectors = tuple(Vector(chain.lifted.cones, plain_entries(primitive(v)[0])) for v in span)
        return ExpandedCone(self.problem, smaller, vectors, proof, combine(weights, kernel.unknowns))


@dataclass(frozen=True, repr=False, eq=False)
class ExpandedCone(DualCone):
    """Γ(P) for some P. `span` is a basis of span(B ∩ P), and `proof` certifies the minimal face of B ∩ P."""

    span: Sequence[Vector]
    proof: Certificate
    _unknowns: dict[Any, Any]


@dataclass(frozen=True, repr=False)
class Expansion:
    """K*, Γ(K*), Γ²(K*) … up to the first cone that Γ leaves as it is. `expansion[k]` is Γᵏ(K*), for any k.

    `certificate` is the run of Algorithm 3.3 with these cones, less its void iterations.
    """

    cones: Sequence[DualCone]
    certificate: Certificate

    def __getitem__(self, k: int) -> DualCone:
        if not isinstance(k, Integral) or k < -len(self.cones):
            raise InputError(f"the index is {k!r}; it must be the number of times that Γ is applied")
        return self.cones[min(k, len(self.cones) - 1)]

    def __iter__(self) -> Iterator[DualCone]:
        return iter(self.cones)

    def __len__(self) -> int:
        return len(self.cones)

    def __repr__(self) -> str:
        last = len(self.cones) - 1
        lines = [f"Γ{sup(k)}(K*) = {cone}" for k, cone in enumerate(self.cones)]
        if last > 2 * SHOWN:
            lines[SHOWN:-SHOWN] = ["…"]
        return "\n".join([*lines, f"Γ{sup(last + 1)}(K*) = Γ{sup(last)}(K*)"])

    def dual_of(self, face: Face) -> DualCone:
        """F*, for a face of the same cone."""
        problem = self.certificate.problem
        require_face(face, problem)
        return next((cone for cone in self.cones if cone.face == face), DualCone(problem, face))

    def theorem_3_2(self, steps: Iterable[Step]) -> tuple[Relation, ...]:
        """For each step but a strict one, how (F ∩ w⊥)* lies to Γ(F*). The theorem allows "⊂" and "="."""
        return tuple(_relation(self.dual_of(s.face), self.dual_of(s.before).expansion) for s in _cuts(steps))

    def theorem_3_4(self, steps: Iterable[Step]) -> tuple[Relation, ...]:
        """For each step but a strict one, how Fᵢ* lies to Γⁱ(K*). For FRA-CE the theorem says "="."""
        return tuple(_relation(self.dual_of(s.face), self[i]) for i, s in enumerate(_cuts(steps), 1))


def conic_expansion(problem: Problem) -> Expansion:
    """Apply Γ to K* until nothing changes. Each span that is added has a checked certificate.

    >>> from exactfra.examples import example_3_7
    >>> expansion = conic_expansion(example_3_7())
    >>> expansion[2]
    {w : block 1 ⪰ 0 on (1, xy)}
    >>> expansion[0] < expansion[1] < expansion[2] == expansion[3]
    True
    """
    chain = Chain(require_problem(problem))
    cones = [DualCone(problem, problem.whole_face)]
    while (larger := cones[-1].expansion) != cones[-1]:
        cones.append(larger)
        chain.add(larger._unknowns, REASON)
    return Expansion(tuple(cones), checked(minimal_face(problem, chain.steps)))


def _cuts(steps: Any) -> list[Step]:
    """The steps that are not strict, of a list or of anything that has `steps`."""
    steps = getattr(steps, "steps", steps)
    steps = list(steps) if isinstance(steps, Iterable) else [None]
    if not all(isinstance(step, Step) for step in steps):
        raise InputError("give a certificate, a Stepper or a list of steps")
    return [step for step in steps if not step.strict]


def _relation(first: DualCone, second: DualCone) -> Relation:
    if first <= second:
        return "=" if second <= first else "⊂"
    return "⊃" if second <= first else "incomparable"


def _condition(problem: Problem, face: BlockFace) -> str:
    """What F* asks of one block, in words; empty if it asks nothing."""
    block, cone = face.block, face.cone
    numbers = [i + 1 for i in sorted(face.live)]
    if not numbers:
        return ""
    owners = {ray.weight_block: ray.block for ray in rays_of(problem.cones)}
    if block in owners:
        return f"block {owners[block] + 1} ≥ 0 on its ray{'s' * (len(numbers) > 1)} {_listed(numbers)}"
    name = f"block {block + 1}"
    if face.rank == 0:
        return f"{name} = 0"
    if not face.matrix_like:
        return f"{name} in the {cone.title} cone"
    inequality = f"{name} ⪰ 0" if cone.is_matrix else f"{name} ≥ 0"
    if face.relations or cone.is_second_order:
        columns = _listed([f"({_listed(column)})" for column in zip(*face.basis())])
        return f"{inequality} on the span of {columns}" if cone.is_matrix else f"{inequality} on {columns}"
    if len(numbers) == cone.size:
        return inequality
    if problem.labels.indices and (labels := problem.labels.indices[block]):
        return f"{inequality} on ({_listed([labels[i] for i in sorted(face.live)])})"
    return f"{inequality} on indices {_listed(numbers)}"


def _listed(items: Sequence[object]) -> str:
    first = ", ".join(map(str, items[:SHOWN]))
    return first if len(items) <= SHOWN else f"{first}, … {len(items)} in all"
