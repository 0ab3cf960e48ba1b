"""What a certificate proves, in the names that the user gave. Only `Labels` supply those names.

In inequality form the rows are variables, and the blocks and their indices are constraints. In equality form
it is the other way round. The dual side keeps the labels of the primal.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .linalg.sparse import primitive
from .scalars.rational import Rational, brief, plain

if TYPE_CHECKING:
    from .certificate import Certificate, Point
    from .cones import BlockFace
    from .problem import Problem

#: Starts the label of a variable or a cone that the user did not write. The rest names what it serves.
AUXILIARY = "auxiliary: "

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
    """Sentences on how the last face differs from the cone, or on what a proof of infeasibility uses.

    Each lists at most `limit` names. A problem whose cone was not cut has no facts.
    """
    if certificate.status == "infeasible":
        return _conflict(certificate, limit)
    problem = certificate.problem
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    matrices = []
    # The face of one summand says nothing about a sum with rays.
    for face in (face for face, cone in zip(certificate.face, problem.cones) if not cone.rays):
        if face.rank == problem.whole_face[face.block].rank:
            continue
        name = _block_name(problem, face.block)
        if face.cone.kind == "nonnegative":
            named = _index_labels(problem, face.block)
            phrases = _SCALAR[problem.form, problem.source.side] if named else _ZERO
            for i in sorted(set(range(face.cone.size)) - face.live):
                label = _index_name(problem, face.block, i)
                groups[_HIDDEN if label.startswith(AUXILIARY) else phrases].append(label)
        elif name.startswith(AUXILIARY):
            groups[_HIDDEN].append(name)
        elif face.cone.is_matrix:
            matrices.append(_matrix_fact(problem, face, limit))
        elif problem.labels.blocks and (problem.form, problem.source.side) == ("inequality", "primal"):
            groups[_TIGHT_RAY if face.rank else _TIGHT_APEX].append(name)
        else:
            groups[_RAY if face.rank else _APEX].append(_cone_vector(problem, face.block))
    sentences = [
        phrases[len(_owners(names)) > 1].format(_series(_owners(names), limit)) + " at every feasible point"
        for phrases, names in groups.items()
    ]
    if limit is not None and len(matrices) > limit:
        matrices[limit:] = [
            f"{len(matrices) - limit} more of the matrices are singular at every feasible point"
        ]
    return sentences + matrices


def span(problem: Problem, face: BlockFace, *, limit: int | None = 10) -> str | None:
    """The basis of a face of a matrix block, such as "(1, xy)"; None if its rows have no names."""
    names = _index_labels(problem, face.block)
    if not names or not face.cone.is_matrix:
        return None
    columns: dict[int, dict[int, Rational]] = {p: {p: 1} for p in sorted(face.live)[:limit]}
    for q, row in face.relations.items():
        for p in columns.keys() & row.keys():
            columns[p][q] = plain(row[p])
    shown = [_combination(column, names) for column in columns.values()]
    return f"({', '.join(shown + ['…'] * (len(shown) < face.rank))})"


def _combination(weights: dict[int, Rational], names: Sequence[str]) -> str:
    """A multiple of the weighted sum of these names, with whole weights and no sign in front."""
    sign, parts = 1 if weights[min(weights)] > 0 else -1, []
    for i, weight in sorted(primitive(weights)[0].items()):
        size = brief(abs(weight))
        term = size if names[i] == "1" else names[i] if size == "1" else f"{size} {names[i]}"
        parts += ["+" if sign * weight > 0 else "−", term]
    return " ".join(parts[1:])


def _matrix_fact(problem: Problem, face: BlockFace, limit: int | None) -> str:
    name = _cone_vector(problem, face.block)
    if not face.rank:
        return f"{name} is 0 at every feasible point"
    if basis := span(problem, face, limit=limit):
        return f"{name} lies in the face on {basis} at every feasible point"
    fact = f"{name} has rank at most {face.rank}, of {face.cone.size}, at every feasible point"
    if zero := [str(i + 1) for i in range(face.cone.size) if i not in face.live and i not in face.relations]:
        return f"{fact}, and is 0 in row{'s' * (len(zero) > 1)} {_series(zero, limit)}"
    return fact


def _conflict(certificate: Certificate, limit: int | None) -> list[str]:
    """The chain is also a proof for the part of the problem on which its vectors are not zero."""
    problem = certificate.problem
    entries = {key[:2] for step in certificate.steps for key in step.w.entries if key[0] < len(problem.cones)}
    cones = _owners(
        _index_name(problem, block, i)
        if problem.cones[block].kind in ("nonnegative", "zero")
        else _block_name(problem, block)
        for block, i in sorted(entries)
    )
    dual = "dual " if problem.source.side == "dual" and problem.labels.blocks + problem.labels.rows else ""
    start = "the proof of infeasibility uses only"
    if problem.form == "inequality":
        return [f"{start} {'the dual constraints of ' * bool(dual)}{_series(cones, limit)}"]
    used = sorted({row for step in certificate.steps for row in step.y or ()})
    rows = _owners(problem.labels.rows[row] if problem.labels.rows else str(row + 1) for row in used)
    sentences = [f"{start} these {dual}equations: {_series(rows, limit)}"]
    if cones and (len(problem.cones) > 1 or not problem.cones[0].is_matrix):
        sentences.append(f"it needs the {dual}cone constraints only on {_series(cones, limit)}")
    return sentences


def _block_name(problem: Problem, block: int) -> str:
    return problem.labels.blocks[block] if problem.labels.blocks else f"block {block + 1}"


def _cone_vector(problem: Problem, block: int) -> str:
    """What lies in the cone of this block."""
    name = _block_name(problem, block)
    if problem.labels.blocks and problem.source.side == "dual":
        return f"the dual {'matrix' if problem.cones[block].is_matrix else 'vector'} of {name}"
    return name


def _index_labels(problem: Problem, block: int) -> Sequence[str]:
    return problem.labels.indices[block] if block < len(problem.labels.indices) else ()


def _index_name(problem: Problem, block: int, i: int) -> str:
    labels = _index_labels(problem, block)
    return labels[i] if labels else f"entry {i + 1} of {_block_name(problem, block)}"


def _owners(names: Iterable[str]) -> list[str]:
    """The distinct names, with what it serves in the place of each auxiliary."""
    return list(dict.fromkeys(name.removeprefix(AUXILIARY) for name in names))


def _series(names: Sequence[str], limit: int | None) -> str:
    if limit is not None and len(names) > limit:
        names = [*names[:limit], f"{len(names) - limit:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


class Values(dict[str, Any]):
    """The coordinates of a point, by name. A key may also be a SymPy symbol or a CVXPY variable.

    The name of an array gives its entries as nested lists.

    >>> Values({"t": 5, "X[0,0]": 1, "X[0,1]": 2, "X[1,1]": 3})["X"]
    [[1, 2], [2, 3]]
    """

    def __missing__(self, key: Any) -> Any:
        # CVXPY variables that share a name are told apart by their ids.
        for name in (f"{key}#{getattr(key, 'id', '')}", str(key)):
            if name in self:
                return self[name]
            pattern = re.compile(re.escape(name) + r"\[([0-9]+(?:, ?[0-9]+)*)\]")
            matches = filter(None, map(pattern.fullmatch, self))
            if entries := {tuple(map(int, match[1].split(","))): self[match[0]] for match in matches}:
                return _nested(entries, [max(axis) + 1 for axis in zip(*entries)], ())
        raise KeyError(key)


def _nested(entries: dict[tuple[int, ...], Rational], shape: Sequence[int], start: tuple[int, ...]) -> Any:
    if len(start) < len(shape):
        return [_nested(entries, shape, (*start, i)) for i in range(shape[len(start)])]
    # A symmetric matrix has variables in one triangle, and a diagonal matrix on its diagonal.
    return entries.get(start, entries.get((*start[:-2], *reversed(start[-2:])), 0))


def values(certificate: Certificate) -> Values:
    """The feasible point of a certificate: the best one if it bounds the value, else the interior one."""
    problem = certificate.problem
    point = (certificate.value and certificate.value.point) or certificate.point
    if point is None:
        raise InputError(f"this certificate has no feasible point: its status is {certificate.status}")
    if point.y is None:
        pairs = _coordinates(problem, point)
    else:
        names = problem.labels.rows or [f"y[{i}]" for i in range(len(problem.A))]
        pairs = [(name, point.y.get(i, 0)) for i, name in enumerate(names)]
    found = Values()
    for position, (name, value) in enumerate(pairs, 1):
        if not name.startswith(AUXILIARY):
            found[f"{name} #{position}" if name in found else name] = value
    return found


def _coordinates(problem: Problem, point: Point) -> list[tuple[str, Rational]]:
    """The entries of x with their names. The weights of rays are added back into their blocks."""
    x, pairs, weights = dict(point.s.entries), [], len(problem.cones)
    for block, cone in enumerate(problem.cones):
        for k, ray in enumerate(cone.rays):
            for (i, j), value in ray.items():
                x[block, i, j] = plain(x.get((block, i, j), 0) + x.get((weights, k, k), 0) * value)
        weights += bool(cone.rays)
        name, labels = _block_name(problem, block), _index_labels(problem, block)
        for i in range(cone.size):
            if cone.is_matrix:
                pairs += [(f"{name}[{i},{j}]", x.get((block, i, j), 0)) for j in range(i, cone.size)]
            else:
                pairs.append((labels[i] if labels else f"{name}[{i}]", x.get((block, i, i), 0)))
    return pairs
