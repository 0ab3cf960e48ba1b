"""A family of neighbouring problems whose every property is known in closed form.

Minimise 2b·z + e·v over the matrices [[u, z], [z, v]] ⪰ 0 with u = r unless r is None, and z = 1 if it is
`pinned`. The cone is written as a real or complex matrix or as either second-order cone, the problem in
either form and with either sign.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import inf

import sympy

import exactfra as ef

HALF = Fraction(1, 2)
OFFSET = 3
ROOT_TWO = ef.Algebraic(sympy.sqrt(2))
#: Values of r. The irrational ones are conjugate, and only one of them is feasible.
RATIONAL, IRRATIONAL = (-1, 0, 1), (1 - ROOT_TWO, 0, 1 + ROOT_TWO, None)
PHASE = {(0, 0, 1): Fraction(3, 5), (0, 1, 0): Fraction(4, 5)}  # (3 + 4i)/5
#: Each cone with its vectors for u, z and v, which are orthogonal.
WRITINGS = {
    "psd": (ef.PSD(2), {(0, 0, 0): 1}, {(0, 0, 1): 1}, {(0, 1, 1): 1}),
    "hermitian": (ef.Hermitian(2), {(0, 0, 0): 1}, PHASE, {(0, 1, 1): 1}),
    "rotated": (ef.RotatedSecondOrder(3), {(0, 0, 0): 1}, {(0, 2, 2): 1}, {(0, 1, 1): HALF}),
    "soc": (ef.SecondOrder(3), {(0, 0, 0): 1, (0, 1, 1): 1}, {(0, 2, 2): 2}, {(0, 0, 0): 1, (0, 1, 1): -1}),
}


@dataclass(frozen=True)
class Known:
    kind: str
    form: str
    sign: int
    r: int | ef.Algebraic | None
    pinned: bool
    b: int
    e: int

    def problem(self):
        cone, u, z, v = WRITINGS[self.kind]
        if self.form == "equality":
            u, z, v = map(_coefficient, (u, z, v))
            rows, right = ([u, z], [self.r, 1]) if self.pinned else ([u, {}], [self.r, 0])
            if self.r is None:
                rows, right = rows[1:], right[1:]
            c = _sum((2 * self.b, z), (self.e, v))
            offset = OFFSET
        else:  # y = −(z, v), and the greatest bᵀy is minus the least objective
            rows, right = ([{}, v], [0, self.e]) if self.pinned else ([z, v], [2 * self.b, self.e])
            if self.r is None:
                rows, right = [*rows, u], [*right, 0]
            c = _sum((self.r or 0, u), (self.pinned, z))
            offset = OFFSET + self.direction * 2 * self.b * self.pinned
        return ef.Problem([cone], rows, right, c, self.form, sign=self.sign, offset=offset)

    @property
    def direction(self):
        return self.sign if self.form == "equality" else -self.sign

    @property
    def infeasibility(self):
        if self.r is None:
            return None
        return "strong" if self.r < 0 else "weak" if self.r == 0 and self.pinned else None

    @property
    def least(self):
        if self.infeasibility:
            return inf
        z_runs_off = self.r is None or (self.r and not self.e)
        if self.e < 0 or (self.b and z_runs_off and not self.pinned):
            return -inf
        if self.r is None:
            return 2 * self.b * self.pinned
        if self.pinned:
            return 2 * self.b + self.e * Fraction(1) / self.r
        return -self.b * self.r  # here b and e are 0 or 1, and z = −br

    @property
    def attained(self):
        """Whether a finite value is. If z = 1, then v can only tend to 0."""
        return not (self.r is None and self.pinned and self.e)

    def confirm(self, verdict):
        """Assert that everything in a verdict is true."""
        value = self.direction * self.least + OFFSET
        assert verdict.lower is None or verdict.lower <= value
        assert verdict.upper is None or value <= verdict.upper
        assert verdict.infeasibility in (None, self.infeasibility)
        assert verdict.exact is None or is_number(verdict.exact, value)
        assert verdict.attained in (None, self.attained)
        rank = 1 if self.r == 0 else 2
        degree = {"strong": 1, "weak": 2, None: 2 - rank}[self.infeasibility]
        assert verdict.singularity_degree in (None, degree)
        if self.infeasibility:
            assert {verdict.status, verdict.face_status} <= {"infeasible", "partial"}
        else:
            assert verdict.status != "infeasible"
            assert verdict.status != "unbounded" or self.least == -inf
            assert verdict.status not in ("optimal", "bounded") or self.least > -inf
            assert verdict.rank == rank or (verdict.face_status == "partial" and verdict.rank == 2)


def family(kind, form, sign, corners=RATIONAL):
    return [Known(kind, form, sign, *rest) for rest in product(corners, (False, True), (0, 1), (-1, 0, 1))]


def is_number(exact, value):
    """Whether the checker's exact value, a fraction or a root in an interval, is this number."""
    if isinstance(exact, Fraction):
        return exact == value
    low, high = exact.interval
    return low < value < high and sum(a * value**k for k, a in enumerate(exact.polynomial)) == 0


def _coefficient(vector):
    """The functional that gives a vector's coefficient in an orthogonal basis."""
    norm = sum(a * a * (1 if i == j else 2) for (_, i, j), a in vector.items())
    return _sum((Fraction(1) / norm, vector))


def _sum(*terms):
    return {key: sum(a * v.get(key, 0) for a, v in terms) for _, vector in terms for key in vector}
