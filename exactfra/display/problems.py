"""A problem, written out as the user wrote it: its objective, its constraints and how they were read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..cones import Cone, Coordinate, by_block
from ..labels import sub
from ..problem import Labels, Problem, Source
from ..roundoff.review import notices_beside
from ..wording.names import AUXILIARY, IMAGINARY, REAL, owners, readable
from ..wording.numerals import Numerals
from .document import Details, Display, Items, Line, Name, Part, Strong, say, series
from .notation import count, sentence, some
from .setting import Setting, Terms
from .space import LEFT_OUT, Space, cone_symbol, cone_words

# A SymPy relation is named by its place and its text. Where it is written out, its place is enough.
_QUOTED_RELATION = re.compile(r"(\w+ [0-9]+) \((?:Eq\(.*|.*(?:[<>]=?|[≤≥=]) .*)\)")
# The name of a constraint stands beside its display if it is as short and plain as this.
_TAG = re.compile("[A-Za-z0-9 ]{1,16}")


def title(problem: Problem) -> Line:
    return [Name(readable(problem.source.name)), f", {problem.source.side} side"]


def feasible_set(problem: Problem) -> str:
    return "$Ax = b$, $x ∈ K$" if problem.form == "equality" else "$s = c − Aᵀy ∈ K$"


def cone_letter(problem: Problem) -> str:
    """The letter for the vector that must lie in the cone."""
    return "x" if problem.form == "equality" else "s"


def statement(setting: Setting) -> list[Part]:
    """The objective and the constraints. In prose they get the symbols that a proof needs."""
    problem, objective = setting.problem, setting.objective()
    named = setting.space.in_prose and not setting.rays
    unknowns = _cone_unknown(setting) if setting.equality else _real_unknowns(setting)
    if objective:
        function = f"{setting.letters.f} = " * setting.space.in_prose + setting.linear(objective)
        goal = [f"{'Minimise' if problem.minimises else 'Maximise'} ${function}$ over ", *unknowns]
    else:
        goal = ["Find ", *unknowns]
    constraints = (
        _equations(setting, lifted=False) if setting.equality else _constraints(setting, False, named)
    )
    opening = say(*goal, " subject to" if constraints else ".")
    return [opening, *constraints, *_legend(setting), *_cones(setting), *_rays(setting)]


def lifted_constraints(setting: Setting) -> list[Part]:
    return _equations(setting, lifted=True) if setting.equality else _constraints(setting, True, named=True)


def internal_form(setting: Setting) -> Details:
    problem, space = setting.problem, setting.own_space
    inner = "minimise $⟨c, x⟩$" if setting.equality else "maximise $bᵀy$"
    value = setting.numerals.linear([(problem.sign, "p"), (problem.offset, "")])
    size = count(len(problem.A), "equation" if setting.equality else "unknown")
    form = f"In {problem.form} form, with {size}: {inner} subject to {feasible_set(problem)}"
    parts: list[Part] = [
        say(f"{form}, for $K = {_product(setting)}$. If that gives $p$, the problem's value is ${value}$."),
        *cones(space),
    ]
    if not setting.equality:
        generic = Setting(problem._with(labels=Labels()), space.detail)
        names: Iterable[Line] = (
            [f"$y{sub(i + 1)}$ is ", Name(name)] for i, name in enumerate(problem.labels.rows)
        )
        parts += [say("The constraints are"), *_constraints(generic, False, named=True)]
        if problem.labels.rows:
            parts.append(say("Here ", *some(names, len(problem.A), space.detail.equations, "; "), "."))
    return Details("Internal form", parts)


def cones(space: Space) -> list[Part]:
    """What each block is."""
    limit, lines = space.detail.blocks, []
    for block, cone in enumerate(space.cones[:limit]):
        names = [", indexed by (", *space.listed(block, range(cone.size)), ")"] if space.names(block) else []
        rays = f", plus {count(len(cone.rays), 'ray')}" * bool(cone.rays)
        lines.append(
            [*space.within(block), f"${cone_symbol(cone)}$ consists of {cone_words(cone)}{rays}", *names]
        )
    if len(space.cones) > limit:
        lines.append([f"and {count(len(space.cones) - limit, 'more block')}"])
    if len(lines) == 1 and space.in_prose:
        return [say("Here ", *lines[0], ".")]
    return [Items(lines)] if lines else []


def glossary(some_cones: Iterable[Cone], limit: int) -> Line:
    """What the symbols of these cones mean."""
    words = {cone_symbol(cone): cone_words(cone) for cone in some_cones}
    return some(
        ([f"${symbol}$ consists of {held}"] for symbol, held in words.items()), len(words), limit, "; "
    )


def reading(source: Source, caveats: Sequence[str] = ()) -> list[Part]:
    """Whatever makes the problem differ from its file, or might: that is part of the theorem."""
    notices = notices_beside(caveats, source.notices)
    notes: list[Line] = [[Name(sentence(notice), 600)] for notice in notices[:5]]
    if source.relax_integers:
        notes.insert(0, ["Integer restrictions were dropped."])
    if (snap := source.snap) and snap.moved:
        moved, largest = count(snap.moved, "number"), Numerals().number(snap.largest)
        notes.insert(0, [f"Snapping moved {moved} of the data, by at most ${largest}$."])
    return [say(Strong("Note."), " ", *note) for note in notes]


def assignment(setting: Setting, y: Mapping[int, Any]) -> Line:
    """The unknowns of the inequality form. Among many, only those that are not 0."""
    total, limit = len(setting.lifted.A), setting.space.detail.entries
    rows = range(total) if total <= 4 else sorted(row for row, value in y.items() if value)
    if not rows:
        return ["every unknown 0"]
    lines = [[f"${setting.numerals.equals(setting.unknown(row), y.get(row, 0))}$"] for row in rows[:limit]]
    lines += [[f"{len(rows) - limit:,} more that are not shown"]] * (len(rows) > limit)
    return series(lines + [["the others 0"]] * (len(rows) < total))


def _sum_symbol(setting: Setting, block: int) -> str:
    """The cone of a block of the problem, with its rays."""
    rays = [setting.letters.g + sub(k + 1) for k, ray in enumerate(setting.rays) if ray.block == block]
    symbol = cone_symbol(setting.problem.cones[block])
    return (
        f"({symbol} + cone({', '.join(rays if len(rays) < 4 else [rays[0], '…', rays[-1]])}))"
        if rays
        else symbol
    )


def _product(setting: Setting) -> str:
    return setting.own_space.product(
        [_sum_symbol(setting, block) for block in range(len(setting.problem.cones))]
    )


def blockwise(space: Space, letter: str) -> str:
    """A vector as the list of its blocks."""
    if len(space.cones) < 2:
        return space.whole(letter)
    blocks = [space.symbol(letter, block) for block in range(len(space.cones))]
    return (
        f"{space.whole(letter)} = ({', '.join(blocks if len(blocks) < 6 else [blocks[0], '…', blocks[-1]])})"
    )


def _cone_unknown(setting: Setting) -> Line:
    return [f"${blockwise(setting.own_space, setting.letters.x)}$ in ${_product(setting)}$"]


def _real_unknowns(setting: Setting) -> Line:
    symbols = [setting.unknown(row) for row in range(len(setting.problem.A))]
    if not symbols:
        return ["a point with no unknowns"]
    shown = symbols if len(symbols) <= 12 else [*symbols[:3], "…", symbols[-1]]
    return [f"real ${', '.join(shown)}$", f" ({len(symbols):,} unknowns)" * (len(shown) < len(symbols))]


def _equations(setting: Setting, lifted: bool) -> list[Part]:
    problem, limit = setting.lifted if lifted else setting.problem, setting.space.detail.equations
    names = setting.problem.labels.rows
    is_gram = any(
        cone.is_matrix and setting.own_space.names(k) for k, cone in enumerate(setting.problem.cones)
    )
    lines: list[Line] = []
    for i, (row, right) in enumerate(zip(problem.A[:limit], problem.b)):
        tag = f"${setting.letters.E}{sub(i + 1)}$:" if setting.space.in_prose else f"({i + 1})"
        left = setting.linear(setting.functional(row, lifted))
        name: Line = (
            [" (", "the coefficient of " * is_gram, Name(readable(names[i]), 60, is_gram), ")"]
            if names
            else []
        )
        lines.append([f"{tag} ${setting.numerals.equals(left, right)}$", *name])
    if len(problem.A) > limit:
        lines.append([f"and {count(len(problem.A) - limit, 'more equation')}"])
    return [Items(lines)] if lines else []


def _constraints(setting: Setting, lifted: bool, named: bool) -> list[Part]:
    """c − Aᵀy ∈ K: the scalar constraints as a list, then each other block."""
    space = setting.space if lifted else setting.own_space
    pencil = setting.pencil(lifted)
    nonzero = defaultdict(dict, by_block(pencil))
    scalar = [k for k, cone in enumerate(space.cones) if cone.is_polyhedral and not cone.rays]
    others = [k for k, cone in enumerate(space.cones) if not cone.is_polyhedral or cone.rays]
    keys = [(block, i, i) for block in scalar for i in range(space.cones[block].size)]
    lines = [
        _scalar(setting, space, key, pencil.get(key, []), named) for key in keys[: space.detail.equations]
    ]
    if len(keys) > len(lines):
        lines.append([f"and {count(len(keys) - len(lines), 'more linear constraint')}"])
    parts: list[Part] = [Items(lines)] if lines else []

    def cell(key: Coordinate) -> str:
        return setting.pencil_entry(pencil, key)

    for block in others[: space.detail.blocks]:
        cone, symbol = space.cones[block], space.symbol(setting.letter, block)
        relation = f" ∈ {_sum_symbol(setting, block) if cone.rays else cone_symbol(cone)}"
        relation = " ⪰ 0" if cone.is_matrix and not cone.rays else relation
        item = space.item(symbol * named, block, nonzero[block], cell)
        name = space.block_name(block) if len(space.cones) > 1 else ""
        tag = name if item is not None and _TAG.fullmatch(name) else ""
        # A block that is too wide to write out is listed by its entries, under its name.
        if name and not tag and item is not None:
            parts.append(say("and " * bool(parts), "(", *_name(name), ")"))
        elif parts and not isinstance(parts[-1], Display):
            parts.append(say("and"))
        relation += ("." if block == others[-1] else ",") * (space.in_prose and item is not None)
        if item is None:
            parts += [
                say(f"${symbol}{relation}$, where"),
                Items([space.entries(setting.letter, block, nonzero[block], cell)]),
            ]
        elif isinstance(item, str):
            parts.append(Display([item + relation], tag))
        else:
            parts.append(Display([replace(item, suffix=relation)], tag))
            parts += [say(LEFT_OUT)] * (len(item.cells) < cone.size)
    if len(others) > space.detail.blocks:
        parts.append(say(f"and {count(len(others) - space.detail.blocks, 'more block')}."))
    return parts


def _scalar(setting: Setting, space: Space, key: Coordinate, terms: Terms, named: bool) -> Line:
    """A linear constraint with its constant on the right, then its name and its slack."""
    block, index, _ = key
    cone, labels = space.cones[block], space.names(block)
    linear = [(value, symbol) for value, symbol in terms if symbol]
    constant = sum(value for value, symbol in terms if not symbol)
    sign = -1 if linear and linear[0][0] < 0 else 1
    relation = "=" if cone.is_zero else "≥" if sign > 0 else "≤"
    left = setting.linear([(sign * value, symbol) for value, symbol in linear])
    line: list[Any] = [f"${left} {relation} {setting.numerals.number(-sign * constant)}$"]
    if cone.is_free:
        line = [f"no condition on ${setting.linear(terms)}$"]
    if labels:
        line += [" (", *_name(labels[index]), ")"]
    return (
        [*line, f", with slack ${space.entry(setting.letter, key)} = {setting.linear(terms)}$"]
        if named
        else line
    )


def _name(label: str) -> Line:
    relation = _QUOTED_RELATION.fullmatch(label)
    name = Name(readable(relation[1] if relation else label.removeprefix(AUXILIARY)), 100)
    return ["auxiliary, for ", name] if label.startswith(AUXILIARY) else [name]


def _legend(setting: Setting) -> list[Part]:
    """What the unknowns without a symbol of their own stand for."""
    if setting.equality:
        return []
    labels, limit = setting.problem.labels.rows, setting.space.detail.equations
    sentences: list[Any] = []
    unfit = [row for row in range(len(labels)) if row not in setting.own and row not in setting.auxiliary]
    if unfit:
        legend: Iterable[Line] = (
            [f"${setting.unknown(row)}$ to ", Name(readable(labels[row]))] for row in unfit
        )
        sentences += ["Of the unknowns, ", *_belongs(some(legend, len(unfit), limit)), ". "]
    if setting.auxiliary:
        symbols = some(
            ([f"${setting.unknown(row)}$"] for row in setting.auxiliary), len(setting.auxiliary), 6
        )
        served = owners(labels[row] for row in setting.auxiliary)
        sentences += ["Auxiliary unknowns (", *symbols, ") serve to write "]
        sentences += [*some(([Name(name)] for name in served), len(served), 6), " with cones. "]
    if any(symbol.startswith((REAL, IMAGINARY)) for symbol in setting.own.values()):
        sentences.append(
            "A complex unknown counts as its real and its imaginary part, and a star conjugates it."
        )
    return [say(*sentences)] if sentences else []


def _belongs(legend: Line) -> Line:
    first, *rest = legend
    return [str(first).replace("$ to ", "$ belongs to "), *rest]


def _cones(setting: Setting) -> list[Part]:
    """The symbols of cones that the statement has used."""
    space = setting.own_space
    if setting.equality and (space.labels.blocks or space.labels.indices):
        parts = cones(space)
        return [say("The cone is as follows."), *parts] if parts and isinstance(parts[0], Items) else parts
    used = [cone for cone in space.cones if setting.equality or cone.is_second_order or cone.rays]
    return [say("Here ", *glossary(used, space.detail.blocks), ".")] if used else []


def _rays(setting: Setting) -> list[Part]:
    if not setting.rays:
        return []
    space = setting.own_space
    shown: Sequence[Any] = [
        space.item(setting.letters.g + sub(k + 1), ray.block, ray.vector, space.cell(ray.vector))
        for k, ray in enumerate(setting.rays[: space.detail.blocks])
    ]
    opening = "A term $cone(…)$ adds all nonnegative multiples of the vectors in it"
    if len(shown) < len(setting.rays) or None in shown:
        return [say(f"{opening}, which are too many or too long to show.")]
    return [say(f"{opening}:"), space.display(shown)]
