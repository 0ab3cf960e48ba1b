"""A problem, written out: its form, its cone, its data and how they were read."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..cones import Coordinate
from ..labels import sub
from ..problem import Labels, Problem, Source
from ..scalars.rational import Rational
from .document import Items, Line, Name, Part, Strong, say
from .notation import Detail, count, equals, linear, number, some
from .space import Space, cone_symbol, cone_words

Terms = list[tuple[Rational, str]]


def title(problem: Problem) -> Line:
    return [Name(problem.source.name), f", {problem.source.side} side"]


def feasible_set(problem: Problem) -> str:
    return "$Ax = b$, $x ∈ K$" if problem.form == "equality" else "$s = c − Aᵀy ∈ K$"


def cone_letter(problem: Problem) -> str:
    """The letter for the vector that must lie in the cone."""
    return "x" if problem.form == "equality" else "s"


def statement(problem: Problem, detail: Detail) -> list[Part]:
    space, equality = Space(problem.cones, problem.labels, detail), problem.form == "equality"
    objective = _functional(space, problem.c) if equality else _unknowns(dict(enumerate(problem.b)))
    goal = "Find a point with"
    if any(coefficient for coefficient, _ in objective) or problem.offset:
        terms = [(problem.offset, ""), *((problem.sign * value, symbol) for value, symbol in objective)]
        goal = (
            f"{'Minimise' if problem.minimises else 'Maximise'} ${linear(terms, detail.entries)}$ subject to"
        )
    size = count(len(problem.A), "equation" if equality else "unknown")
    opening = say(f"{goal} {feasible_set(problem)}, with {size} and $K = {space.product()}$.")
    data = _equations(problem, space) if equality else _pencil(problem, space)
    return [opening, *cones(space), *data, *reading(problem.source)]


def cones(space: Space) -> list[Part]:
    """What each block is, with its rays."""
    limit, lines = space.detail.blocks, []
    for block, cone in enumerate(space.cones[:limit]):
        names = [", indexed by (", *space.listed(block, range(cone.size)), ")"] if space.names(block) else []
        lines.append([*space.within(block), f"${cone_symbol(cone)}$ holds {cone_words(cone)}", *names])
    if len(space.cones) > limit:
        lines.append([f"and {count(len(space.cones) - limit, 'more block')}"])
    parts: list[Part] = [Items(lines)] if lines else []
    rays = [(block, k, ray) for block, cone in enumerate(space.cones) for k, ray in enumerate(cone.rays)]
    for block, k, ray in rays[:limit]:
        alone = Space([space.cones[block]], Labels(), space.detail)
        parts.append(say(*space.within(block), f"Ray {k + 1} is spanned by $g{sub(k + 1)}$:"))
        parts += alone.vector("g", {(0, *key): value for key, value in ray.items()})
    return parts


def reading(source: Source) -> list[Part]:
    """Whatever makes the problem differ from its file, or might: that is part of the theorem."""
    notes: list[Line] = [[Name(notice, 600)] for notice in source.notices[:5]]
    if source.relax_integers:
        notes.insert(0, ["Integer restrictions were dropped."])
    if (snap := source.snap) and snap.moved:
        moved = count(snap.moved, "number")
        notes.insert(0, [f"Snapping moved {moved} of the file, by at most ${number(snap.largest)}$."])
    return [say(Strong("Note."), " ", *note) for note in notes]


def multipliers(y: Mapping[int, Rational], detail: Detail) -> Line:
    nonzero = sorted(i for i, value in y.items() if value)
    shown = ([f"${equals('y' + sub(i + 1), y[i])}$"] for i in nonzero)
    return some(shown, len(nonzero), detail.entries) if nonzero else ["$y = 0$"]


def _functional(space: Space, row: Mapping[Coordinate, Rational]) -> Terms:
    """⟨row, x⟩, or enough of its terms to show that there are more."""
    keys = sorted(row)[: space.detail.entries + 1]
    return [(row[key] * (1 if key[1] == key[2] else 2), space.entry("x", key)) for key in keys]


def _unknowns(coefficients: Mapping[int, Rational]) -> Terms:
    return [(value, f"y{sub(i + 1)}") for i, value in coefficients.items() if value]


def _equations(problem: Problem, space: Space) -> list[Part]:
    limit, names = space.detail.equations, problem.labels.rows
    lines: list[Line] = []
    for i, (row, right) in enumerate(zip(problem.A[:limit], problem.b)):
        name: Line = [" ", Name(names[i])] if names else []
        left = linear(_functional(space, row), space.detail.entries)
        lines.append([f"({i + 1})", *name, ":" * bool(name) + f" ${equals(left, right)}$"])
    if len(problem.A) > limit:
        lines.append([f"and {count(len(problem.A) - limit, 'more equation')}"])
    return [say("The equations $⟨Aᵢ, x⟩ = bᵢ$ are:"), Items(lines)] if lines else []


def _pencil(problem: Problem, space: Space) -> list[Part]:
    """c − Aᵀy, entry by entry."""
    entries: dict[Coordinate, Terms] = defaultdict(list, {k: [(v, "")] for k, v in problem.c.items()})
    for i, row in enumerate(problem.A):
        symbol = f"y{sub(i + 1)}"
        for key, value in row.items():
            entries[key].append((-value, symbol))

    def cell(terms: Terms) -> str:
        return linear(terms, space.detail.entries)

    parts: list[Part] = [say("Written out, $s$ is:")]
    parts += space.written("s", entries, cell, lambda left, terms: f"{left} = {cell(terms)}")
    if names := problem.labels.rows:
        legend: Iterable[Line] = ([f"$y{sub(i + 1)}$: ", Name(name)] for i, name in enumerate(names))
        parts.append(
            say("The unknowns stand for ", *some(legend, len(names), space.detail.equations, "; "), ".")
        )
    return parts
