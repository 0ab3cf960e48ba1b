"""What was learned about a problem, in sentences."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from ..cones import BlockFace, Face
from ..problem import Labels, Problem
from ..scalars.complex import Complex, from_parts
from ..scalars.rational import Number
from .bases import Column, column, dense, kernel_vector, tidy
from .hull import Equation, Hull, quick_hull
from .names import (
    AUXILIARY,
    IMAGINARY,
    REAL,
    Unknown,
    Unknowns,
    block_name,
    complex_name,
    gathered,
    index_labels,
    index_name,
    owners,
    readable,
    series,
)
from .numerals import Numerals, field_of
from .verified import require_valid

if TYPE_CHECKING:
    from ..certificate import Certificate

EVERYWHERE = " at every feasible point"
# A vector of the kernel is written out up to this size.
_LONGEST_VECTOR = 12

# What is said of one thing, and of several.
_TIGHT = ("{} holds with equality", "{} hold with equality")
_ZERO = ("{} is 0", "{} are 0")
_NO_MULTIPLIER = ("the multiplier of {} is 0", "the multipliers of {} are 0")
_DUAL_TIGHT = (
    "the dual constraint of {} holds with equality",
    "the dual constraints of {} hold with equality",
)
_RAY = ("{} lies on one boundary ray of its cone", "{} each lie on one boundary ray of their cone")
_APEX = ("{} is at the apex of its cone", "{} are at the apexes of their cones")
_TIGHT_RAY = tuple(f"{phrase}, on one ray of the cone," for phrase in _TIGHT)
_TIGHT_APEX = tuple(f"{phrase}, with both sides 0," for phrase in _TIGHT)
_HIDDEN = ("an auxiliary cone of {} is on its boundary", "auxiliary cones of {} are on their boundaries")
_SCALAR = {
    ("inequality", "primal"): _TIGHT,
    ("equality", "primal"): _ZERO,
    ("equality", "dual"): _NO_MULTIPLIER,
    ("inequality", "dual"): _DUAL_TIGHT,
}


def facts(certificate: Certificate, *, limit: int | None = 10) -> list[str]:
    """The hidden equations, the tight inequalities and the kernels; or what a proof of infeasibility uses.

    Each sentence lists at most `limit` things. A problem whose cone was not cut has no facts.
    """
    require_valid(certificate)
    if certificate.status == "infeasible":
        return conflict(certificate, limit)
    if certificate.rank == certificate.full_rank:
        return []
    unknowns = Unknowns(certificate.problem)
    is_taken = any("θ" in name for name in certificate.problem.labels.rows)
    numerals = Numerals(field_of(certificate), "ϑ" if is_taken else "θ")
    sentences = _equation_facts(certificate, unknowns, numerals, limit)
    sentences += tight_facts(certificate, limit) + _matrix_facts(certificate, numerals, limit)
    first_use = next((k for k, sentence in enumerate(sentences) if numerals.generator in sentence), None)
    if numerals.field and first_use is not None:
        sentences[first_use] += f", where {numerals.definition()}"
    return sentences


def hidden_equations(certificate: Certificate) -> Hull | None:
    """The hull, if it has equations that are worth a sentence; it then lists only those as hidden."""
    problem = certificate.problem
    if not (Unknowns(problem).named or problem.labels == Labels()):
        return None
    found = quick_hull(certificate)
    if found is None or not found.hidden:
        return None
    if found.is_point and certificate.status == "minimal":
        return found
    worth = [equation for equation in found.hidden if not _is_dead_entry(problem, certificate.face, equation)]
    return Hull(found.equations, worth, is_empty=False, is_point=False) if worth else None


def _is_dead_entry(problem: Problem, face: Face, equation: Equation) -> bool:
    """Whether the equation says no more than that a row is 0, which has a sentence of its own."""
    if problem.form != "equality" or equation.others or equation.constant:
        return False
    block, row, column = equation.unknown
    return not problem.cones[block].rays and not face[block].live.issuperset((row, column))


def _equation_facts(
    certificate: Certificate, unknowns: Unknowns, numerals: Numerals, limit: int | None
) -> list[str]:
    found = hidden_equations(certificate)
    if found is None:
        return []

    def name(key: Unknown) -> str:
        written = unknowns.written(key)
        return (
            written
            if re.fullmatch(r"(Re |Im )?[^\W\d][\w⁽⁾#.]*(\[.*\]|,[₀-₉]+)?", written)
            else f"({written})"
        )

    written = _written(found.equations if found.is_point else found.hidden, name, numerals, limit)
    texts, nonzero = [text for text, _ in written], [text for text, constant in written if constant]
    if not found.is_point:
        return [_counted(texts, "equation", limit) + EVERYWHERE]
    if limit is not None and len(texts) > limit and 0 < len(nonzero) < len(texts):
        values = _counted(nonzero, "nonzero value", limit) + ", and is 0 otherwise"
    else:
        values = _counted(texts, "value", limit)
    return [f"the only feasible point has {values}"]


def _written(
    equations: Sequence[Equation], name: Callable[[Unknown], str], numerals: Numerals, limit: int | None
) -> list[tuple[str, Number | Complex]]:
    """Each equation's text and constant. Two that fix the parts of a complex unknown become one."""
    fixed = {name(equation.unknown): equation.constant for equation in equations if not equation.others}
    written: list[tuple[str, Number | Complex]] = []
    for equation in equations:
        left = name(equation.unknown)
        whole = complex_name(left, fixed)
        if whole is None or REAL + whole not in fixed:
            written.append((equation.text(name, numerals, limit), equation.constant))
        elif left == REAL + whole:
            value = from_parts(fixed[left], fixed[IMAGINARY + whole])
            written.append((numerals.equals(whole, value), value))
    return written


def _counted(texts: Sequence[str], noun: str, limit: int | None) -> str:
    rest = 0 if limit is None else len(texts) - limit
    return series(texts, limit) + f" {noun}{'s' * (rest > 1)}" * (rest > 0)


def _cut_blocks(certificate: Certificate) -> list[BlockFace]:
    """The face of one summand says nothing about a sum with rays, so those blocks are left out."""
    problem = certificate.problem
    blocks = zip(certificate.face, problem.cones, problem.whole_face)
    return [face for face, cone, whole in blocks if not cone.rays and face.rank < whole.rank]


def tight_facts(certificate: Certificate, limit: int | None) -> list[str]:
    """The constraints that hold with equality, and the variables that are 0."""
    problem = certificate.problem
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for face in _cut_blocks(certificate):
        cone, name = face.cone, block_name(problem, face.block)
        if cone.is_nonnegative:
            named = index_labels(problem, face.block)
            phrases = _SCALAR[problem.form, problem.source.side] if named else _ZERO
            for i in sorted(set(range(cone.size)) - face.live):
                label = index_name(problem, face.block, i)
                groups[_HIDDEN if label.startswith(AUXILIARY) else phrases].append(label)
        elif name.startswith(AUXILIARY):
            groups[_HIDDEN].append(name)
        elif cone.is_matrix:
            continue
        elif problem.labels.blocks and (problem.form, problem.source.side) == ("inequality", "primal"):
            groups[_TIGHT_RAY if face.rank else _TIGHT_APEX].append(name)
        else:
            groups[_RAY if face.rank else _APEX].append(_cone_vector(problem, face.block))
    return [
        phrases[len(owners(names)) > 1].format(series(owners(names), limit)) + EVERYWHERE
        for phrases, names in groups.items()
    ]


def _matrix_facts(certificate: Certificate, numerals: Numerals, limit: int | None) -> list[str]:
    problem = certificate.problem
    matrices = [
        face
        for face in _cut_blocks(certificate)
        if face.cone.is_matrix and not block_name(problem, face.block).startswith(AUXILIARY)
    ]
    sentences = [_matrix_fact(problem, face, numerals, limit) for face in matrices[:limit]]
    if limit is not None and len(matrices) > limit:
        sentences.append(f"{len(matrices) - limit} more of the matrices are singular{EVERYWHERE}")
    return sentences


def span(
    problem: Problem, face: BlockFace, numerals: Numerals | None = None, *, limit: int | None = 10
) -> str | None:
    """The basis of a face of a matrix block, such as "(1, xy)"; None if its rows have no names."""
    names = index_labels(problem, face.block)
    if not names or not face.cone.is_matrix:
        return None
    numerals = numerals or Numerals()
    shown = [_combination(column(face, p), names, numerals) for p in sorted(face.live)[:limit]]
    return f"({', '.join(shown + ['…'] * (len(shown) < face.rank))})"


def _combination(weights: Column, names: Sequence[str], numerals: Numerals) -> str:
    whole = tidy(weights)
    return numerals.linear([(whole[i], "" if names[i] == "1" else names[i]) for i in sorted(whole)])


def _matrix_fact(problem: Problem, face: BlockFace, numerals: Numerals, limit: int | None) -> str:
    name, size = readable(_cone_vector(problem, face.block)), face.cone.size
    if not face.rank:
        return f"{name} is 0{EVERYWHERE}"
    if basis := span(problem, face, numerals, limit=limit):
        return f"{name} lies in the face on {basis}{EVERYWHERE}"
    fact, tied = f"{name} has rank at most {face.rank}, of {size},{EVERYWHERE}", face.relations
    if zero := [str(i + 1) for i in range(size) if i not in face.live and i not in tied]:
        fact += f", and is 0 in row{'s' * (len(zero) > 1)} {series(zero, limit)}"
    if tied and size <= _LONGEST_VECTOR:
        vectors = [numerals.vector(dense(kernel_vector(face, q), size)) for q in sorted(tied)]
        fact += f", with {series(vectors, limit)} in its kernel"
    return fact


def conflict(certificate: Certificate, limit: int | None) -> list[str]:
    """The chain is also a proof for the part of the problem on which its vectors are not zero."""
    problem = certificate.problem
    entries = {key[:2] for step in certificate.steps for key in step.w.entries if key[0] < len(problem.cones)}
    used = _constraints(problem, sorted(entries))
    everything = ((block, i) for block, cone in enumerate(problem.cones) for i in range(cone.size))
    uses_all, cones = len(used) == len(_constraints(problem, everything)), gathered(used, limit)
    dual = "dual " if problem.source.side == "dual" and problem.labels.blocks + problem.labels.rows else ""
    start = "the proof of infeasibility uses"
    if problem.form == "inequality":
        listed = "the dual constraints of " * bool(dual) + series(cones, limit)
        if not uses_all or len(used) == 1:
            return [f"{start} {'only ' * (not uses_all)}{listed}"]
        are_only_numbered = all(re.fullmatch("(constraint|block) [0-9]+", name) for name in used)
        return [f"{start} every {dual}constraint" + f": {listed}" * (not are_only_numbered)]
    names = problem.labels.rows or [str(row + 1) for row in range(len(problem.A))]
    rows = owners(names[row] for row in sorted({row for step in certificate.steps for row in step.y or ()}))
    which = f"every {dual}equation" if len(rows) == len(owners(names)) else f"only these {dual}equations"
    sentences = [f"{start} {which}: {series(gathered(rows, limit), limit)}"]
    if cones and not uses_all:
        sentences.append(f"it needs the {dual}cone constraints only on {series(cones, limit)}")
    return sentences


def _constraints(problem: Problem, places: Iterable[tuple[int, int]]) -> list[str]:
    """The distinct names of the constraints to which these rows of blocks belong."""
    return owners(
        index_name(problem, block, i) if problem.cones[block].is_polyhedral else block_name(problem, block)
        for block, i in places
    )


def _cone_vector(problem: Problem, block: int) -> str:
    """What lies in the cone of this block."""
    name = block_name(problem, block)
    if problem.labels.blocks and problem.source.side == "dual":
        return f"the dual {'matrix' if problem.cones[block].is_matrix else 'vector'} of {name}"
    return name
