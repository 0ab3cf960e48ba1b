"""MOSEK's `prob` structure in a MATLAB file.

It stands for min cᵀx + Σ⟨C̄ⱼ, X̄ⱼ⟩ + cfix with blc ≤ ax + Σ⟨Āᵢⱼ, X̄ⱼ⟩ ≤ buc, blx ≤ x ≤ bux, X̄ⱼ ⪰ 0 and some
of x, or of fx + Σ⟨F̄ᵢⱼ, X̄ⱼ⟩ + g, in cones. It is read in equality form, with a slack for each inequality other
than x ≥ 0 and for each entry of an affine conic constraint.
"""

from collections.abc import Sequence
from itertools import islice
from math import inf
from typing import Any

from ..cones import PSD, Cone, Coordinate, Free, Nonnegative
from ..errors import InputError
from ..problem import Labels
from ..scalars.rational import Rational, plain
from .limits import MAX_ROWS, require_blocks, require_within
from .matfile import Array, Struct
from .matlab_extras import judged, unused
from .mosek_cones import affine_domains, variable_cones
from .parsed import Parsed, Vector, assemble

_INFINITE = 10**16  # the default of MSK_DPAR_DATA_TOL_BOUND_INF
_BOUNDS = ("blc", "buc", "blx", "bux")
_FIELDS = (
    *("a", "c", "cfix", *_BOUNDS, "bardim", "bara", "barc", "ints", "cones", "f", "barf", "g", "accs"),
    "objsense",
)
_UNSUPPORTED = {
    **dict.fromkeys(("qosubi", "qosubj", "qoval"), "a quadratic objective"),
    **dict.fromkeys(("qcsubk", "qcsubi", "qcsubj", "qcval"), "quadratic constraints"),
    "djcs": "disjunctive constraints",
}


def holds_problem(data: Struct) -> bool:
    return "bardim" in data or ("a" in data and any(name in data for name in (*_BOUNDS, "f")))


def read(data: Struct, around: Struct | None) -> Parsed:
    for name, what in _UNSUPPORTED.items():
        if data.has(name):
            raise InputError(f"{data.prefix}{name} gives {what}, which this reader lacks; write a CBF file")
    a, costs = data.array("a"), data.array("c")
    m = max(a.shape[0], data.array("blc").size, data.array("buc").size)
    n = max(a.shape[1], costs.size) or max(
        data.array("blx").size, data.array("bux").size, data.array("f").shape[1]
    )
    require_within(max(m, n), MAX_ROWS, f"{a.name}: the number of constraints or variables")
    if a.size and a.shape != (m, n):
        raise InputError(f"{a.name} is {a.shape[0]} × {a.shape[1]}, but the bounds and c call for {m} × {n}")
    notices = dict.fromkeys(judged(unused(data, _FIELDS, around), "MOSEK's", sure=True, missing={}))
    blc, buc, blx, bux = (
        _limits(data, name, length, end, notices)
        for name, length, end in zip(_BOUNDS, (m, m, n, n), (-inf, inf) * 2)
    )
    row_bounds, bounds = list(zip(blc, buc)), list(zip(blx, bux))

    cones, members = _scalar_blocks(data, bounds)
    place = {j: (block, i, i) for block, group in enumerate(members) for i, j in enumerate(group)}
    first = len(cones)
    orders = data.array("bardim").naturals()
    if 0 in orders:
        raise InputError(f"{data.prefix}bardim has a block of order 0; leave it out")
    cones += map(PSD, orders)
    require_blocks(cones, f"{data.prefix}bardim")

    def functions(matrix: Array, bar: str, count: int) -> list[Vector]:
        rows: list[Vector] = [{} for _ in range(count)]
        for i, j, value in matrix.entries():
            rows[i][place[j]] = plain(rows[i].get(place[j], 0) + value)
        _add_triplets(data.struct(bar), rows, orders, first, by_row=True)
        return rows

    rows = functions(a, "bara", m)
    c = {place[j]: value for j, value in enumerate(_sized(data, "c", n, 0)) if value}
    _add_triplets(data.struct("barc"), [c], orders, first, by_row=False)

    constraints = [(f"constraint {i + 1}", row, *pair) for i, (row, pair) in enumerate(zip(rows, row_bounds))]
    for j, (lower, upper) in enumerate(bounds):
        implied = lower == 0 and cones[place[j][0]].kind == "nonnegative"
        constraints.append((f"x{j + 1}", {place[j]: 1}, -inf if implied else lower, upper))
    A, b, row_names, slacks = _equations(constraints, len(cones))
    names = [tuple(f"x{j + 1}" for j in group) for group in members] + [()] * len(orders)
    if slacks:
        cones.append(Nonnegative(len(slacks)))
        names.append(tuple(slacks))

    domains, f = affine_domains(data), data.array("f")
    require_within(count := sum(cone.size for cone, _ in domains), MAX_ROWS, f"{f.name}: the number of rows")
    if f.size and f.shape != (count, n):
        raise InputError(
            f"{f.name} is {f.shape[0]} × {f.shape[1]}, but the cones and variables call for {count} × {n}"
        )
    expressions = enumerate(zip(functions(f, "barf", count), _sized(data, "g", count, 0)), 1)
    for cone, direction in domains:
        for i, (k, (row, shift)) in enumerate(islice(expressions, cone.size)):
            A.append({**row, (len(cones), i, i): -direction})
            b.append(-shift)
            row_names.append(f"affine expression {k}")
        cones.append(cone)
        names.append(tuple(f"{'−' * (direction < 0)}{name}" for name in row_names[-cone.size :]))

    sign = -1 if _maximises(data) else 1
    problem = assemble(
        cones,
        A,
        b,
        c if sign == 1 else {key: -value for key, value in c.items()},
        sign=sign,
        offset=_sized(data, "cfix", 1, 0)[0],
        labels=Labels(tuple(row_names), (), tuple(names)) if n or slacks or domains else Labels(),
    )
    return Parsed(problem, [f"x{j}" for j in _integer_variables(data)], notices=list(notices))


def _maximises(data: Struct) -> bool:
    sense = data["objsense"] if data.has("objsense") else "min"
    if isinstance(sense, Array) and sense.vector() in ([0], [1]):  # MSK_OBJECTIVE_SENSE_…
        return sense.vector() == [1]
    words = [word for word in ("min", "max") if isinstance(sense, str) and word in sense.lower()]
    if len(words) != 1:
        raise InputError(f"{data.prefix}objsense must be 'min' or 'max'")
    return words == ["max"]


def _limits(data: Struct, name: str, length: int, end: float, notices: dict[str, None]) -> list[Any]:
    """Bounds, of which a huge one stands for none."""
    given = _sized(data, name, length, end)
    limits = [end if (value if end > 0 else -value) >= _INFINITE else value for value in given]
    if limits != given:
        notices[f"bounds of size {_INFINITE:.0e} or more are taken as infinite"] = None
    return limits


def _integer_variables(data: Struct) -> list[int]:
    if data.has("ints") and not data.is_struct("ints"):
        return data.array("ints").naturals()
    return data.struct("ints").array("sub").naturals()


def _sized(data: Struct, name: str, length: int, default: float) -> list[Any]:
    """A vector, or `default` throughout if it is empty. Only a bound may be infinite, and only outwards."""
    array = data.array(name)
    if array.size not in (0, length):
        raise InputError(f"{array.name} has {array.size} entries, where {length} are needed")
    values = array.vector(infinite=bool(default)) or [default] * length
    if default and -default in values:
        raise InputError(
            f"{array.name}({values.index(-default) + 1}) is {-default}, which no number satisfies"
        )
    return values


def _scalar_blocks(data: Struct, bounds: Sequence[tuple[Any, Any]]) -> tuple[list[Cone], list[list[int]]]:
    """The blocks of the scalar variables, and the variables in each."""
    quadratic, taken = [], set()
    for name, cone, sub in variable_cones(data):
        for j in sub:
            if not 1 <= j <= len(bounds) or j - 1 in taken:
                raise InputError(f"{name} has variable {j}, which does not exist or is in a cone already")
            taken.add(j - 1)
        quadratic.append((cone, [j - 1 for j in sub]))
    # A variable that is fixed at 0 is an equation, and no inequality that could fail to be strict.
    signed = {j for j, (lower, upper) in enumerate(bounds) if lower == 0 != upper}
    rest = [j for j in range(len(bounds)) if j not in taken]
    linear = [(Free, [j for j in rest if j not in signed]), (Nonnegative, [j for j in rest if j in signed])]
    groups = [*((kind(len(group)), group) for kind, group in linear if group), *quadratic]
    return [cone for cone, _ in groups], [group for _, group in groups]


def _add_triplets(bar: Struct, rows: list[Vector], orders: list[int], first: int, by_row: bool) -> None:
    """Add the entries of bara or barc. Each stands for itself and its mirror image."""
    values, name = bar.array("val").vector(), bar.prefix[:-1]
    columns = [bar.array(field).naturals() for field in ("subi", "subj", "subk", "subl")[not by_row :]]
    if any(len(column) != len(values) for column in columns):
        raise InputError(f"the fields of {name} differ in length")
    if not by_row:
        columns.insert(0, [1] * len(values))
    for number, (i, j, k, h, value) in enumerate(zip(*columns, values), 1):
        if k > h:
            k, h = h, k
        if not (0 < i <= len(rows) and 0 < j <= len(orders) and k > 0 and h <= orders[j - 1]):
            raise InputError(f"entry {number} of {name} has an index outside the constraints or bardim")
        key: Coordinate = first + j - 1, k - 1, h - 1
        if key in rows[i - 1]:
            same = ((i, j, k, h), (i, j, h, k))
            earlier = next(count for count, other in enumerate(zip(*columns), 1) if other in same)
            raise InputError(
                f"entries {earlier} and {number} of {name} both give position ({h},{k}) of block {j}; "
                "give one triangle only, and merge repeated entries"
            )
        rows[i - 1][key] = value


def _equations(
    constraints: Sequence[tuple[str, Vector, Any, Any]], block: int
) -> tuple[list[Vector], list[Rational], list[str], list[str]]:
    """Two-sided constraints as equations: their rows, right sides and names, and the slacks' names."""
    A, b, names = [], [], []
    slacks: list[str] = []
    for name, row, lower, upper in constraints:
        if lower == upper:
            A.append(row)
            b.append(lower)
            names.append(name)
            continue
        for bound, sign, side in ((lower, -1, "lower"), (upper, 1, "upper")):
            if bound != sign * inf:
                A.append({**row, (block, len(slacks), len(slacks)): sign})
                b.append(bound)
                slacks.append(f"the {side} bound of {name}")
                names.append(slacks[-1])
    return A, b, names, slacks
