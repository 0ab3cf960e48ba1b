"""A feasible point, by the names of the user's variables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..labels import find_label
from ..lifting.rays import summed
from ..problem import Problem
from ..scalars.complex import public
from .names import IMAGINARY, REAL, Unknown, Unknowns, complex_name, mirror_name, part_and_whole
from .verified import require_valid

if TYPE_CHECKING:
    from ..certificate import Certificate, Point


class Values(dict[str, Any]):
    """The coordinates of a point, by name. A key may also be a SymPy symbol or a CVXPY variable.

    Either triangle of a symmetric matrix may be asked for, and either part of a complex number.
    The name of an array gives its entries as nested lists. A number that is not real is a SymPy number.

    >>> Values({"t": 5, "X[0,0]": 1, "X[0,1]": 2, "X[1,1]": 3})["X"]
    [[1, 2], [2, 3]]
    """

    #: The same point under the names that `equations()` uses, where those differ.
    by_symbol: Values | None = None

    def __missing__(self, key: Any) -> Any:
        # CVXPY variables that share a name are told apart by their ids.
        for name in (f"{key}#{getattr(key, 'id', '')}", str(key)):
            if name in self:
                return self[name]
            pattern = re.compile(re.escape(name) + r"\[([0-9]+(?:, ?[0-9]+)*)\]")
            matches = filter(None, map(pattern.fullmatch, self))
            if entries := {tuple(map(int, match[1].split(","))): self[match[0]] for match in matches}:
                return _nested(entries, [max(axis) + 1 for axis in zip(*entries)], ())
        if monomial := find_label(self, key):
            return self[monomial]
        part, whole = part_and_whole(key)
        if entry := whole if whole in self else mirror_name(whole, self):
            return _part(self[entry] if entry == whole else _conjugate(self[entry]), part)
        if self.by_symbol is None:
            raise KeyError(key)
        return self.by_symbol[key]


def _nested(entries: dict[tuple[int, ...], Any], shape: Sequence[int], start: tuple[int, ...]) -> Any:
    if len(start) < len(shape):
        return [_nested(entries, shape, (*start, i)) for i in range(shape[len(start)])]
    if start in entries:
        return entries[start]
    # A symmetric or Hermitian matrix has variables in one triangle, and a diagonal matrix on its diagonal.
    return _conjugate(entries.get((*start[:-2], *reversed(start[-2:])), 0))


def _is_complex(value: Any) -> bool:
    return hasattr(value, "as_real_imag")


def _conjugate(value: Any) -> Any:
    return value.conjugate() if _is_complex(value) else value


def _part(value: Any, part: str) -> Any:
    """The `REAL` or the `IMAGINARY` part of a number, or else all of it."""
    if not part or not _is_complex(value):
        return 0 if part == IMAGINARY else value
    from ..scalars.symbolic import complex_parts  # it loads SymPy

    real, imaginary = complex_parts(value, "a value")
    return real if part == REAL else imaginary


def values(certificate: Certificate) -> Values:
    """The feasible point of a certificate: the best one if it bounds the value, else the interior one."""
    require_valid(certificate)
    point = (certificate.value and certificate.value.point) or certificate.point
    if point is None:
        raise InputError(f"this certificate has no feasible point: its status is {certificate.status}")
    unknowns, given = Unknowns(certificate.problem), coordinates_of(certificate.problem, point)
    found = _joined({label: given.get(key, 0) for key, label in unknowns.labels.items()})
    if unknowns.names != unknowns.labels:
        found.by_symbol = _joined({name: given.get(key, 0) for key, name in unknowns.names.items()})
    return found


def coordinates_of(problem: Problem, point: Point) -> Mapping[Unknown, Any]:
    """The unknowns of a point. In equality form the rays are added back into their blocks."""
    return summed(problem.cones, point.s.entries) if point.y is None else point.y


def _joined(parts: Mapping[str, Any]) -> Values:
    """Each real part and imaginary part make one number."""
    found = Values()
    for name, value in parts.items():
        whole = complex_name(name, parts)
        if whole is None:
            found[name] = value
        elif whole not in found:
            found[whole] = public(parts.get(REAL + whole, 0), parts[IMAGINARY + whole])
    return found
