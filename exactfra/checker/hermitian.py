"""Faces of ``hermitian`` blocks (section 10), kept in real form: a + ib is [[a, -b], [b, a]], in place.

The real form respects sums, products and adjoints, so the rules of ``psd`` blocks apply to it as they are.
"""

from collections import defaultdict
from math import lcm
from typing import Any

from .arithmetic import Matrix, Number, Vector
from .semidefinite import Semidefinite


def real_form(i: int, j: int, a: Number, imaginary: bool) -> list[tuple[int, int, Number]]:
    """The two entries that stand for a, or for a times the imaginary unit, at (i, j)."""
    if imaginary:
        return [(2 * i - 1, 2 * j, -a), (2 * i, 2 * j - 1, a)]
    return [(2 * i - 1, 2 * j - 1, a), (2 * i, 2 * j, a)]


class Hermitian(Semidefinite):
    width = 2

    def _matrix(self, w: Vector) -> Matrix:
        matrix: Matrix = defaultdict(dict)
        for (_, i, j), a in w.entries.items():
            for r, s, part in real_form(min(i, j), max(i, j), a, imaginary=i > j):
                matrix[r][s] = matrix[s][r] = part
        return dict(matrix)

    def _read_kernel(self, rows: list[Any], items: list[Any]) -> tuple[Matrix, int]:
        real_items, imaginary_items = [], []
        for item in items:
            if type(item) is list and len(item) == 4:
                imaginary_items.append(item[:2] + item[3:])
                item = item[:3]
            real_items.append(item)
        parts = {
            False: super()._read_kernel(rows, real_items),
            True: super()._read_kernel(rows, imaginary_items),
        }
        unit = lcm(*(denominator for _, denominator in parts.values()))
        kernel: Matrix = {r: {} for q in rows for r in (2 * q - 1, 2 * q)}
        for imaginary, (part, denominator) in parts.items():
            for q, row in part.items():
                for p, a in row.items():
                    for r, s, b in real_form(q, p, a * (unit // denominator), imaginary):
                        kernel[r][s] = b
        return kernel, unit
