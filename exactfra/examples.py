"""The problems of Waki and Muramatsu, and a few classics. Each function returns a `Problem`.

>>> ill_posed(3).cones
(PSD(4), PSD(3), PSD(3))
>>> names()[:3]
('example_2_11', 'example_3_7', 'ill_posed')
"""

from dataclasses import replace
from numbers import Integral

from .cones import PSD, Nonnegative, SecondOrder
from .errors import InputError
from .problem import Problem, Source

__all__ = [
    "example_2_11", "example_3_7", "ill_posed", "duality_gap", "weakly_infeasible", "strongly_infeasible",
    "long_chain", "degenerate_lp", "socp_origin", "socp_ray", "socp_whole", "socp_chain", "pendulum",
    "pentagon",
]  # fmt: skip


def names() -> tuple[str, ...]:
    """The names of the examples. Each is a function of this module, and needs no argument."""
    return tuple(__all__)


def example_2_11() -> Problem:
    """Example 2.11: the line through (1, 0, 1) meets the second-order cone plus the ray (0, 1, 0).

    That sum is not nice. Its minimal face, the ray (1, 0, 1), takes two steps.
    """
    cone = SecondOrder(3, rays=({(1, 1): 1},), closed={(0, 0): 2, (1, 1): 1})
    return Problem([cone], [_vector(1, 0, 1)], [0], {}, "inequality", source=Source("Example 2.11"))


def example_3_7() -> Problem:
    """Example 3.7, problem (18): the greatest η for which x²y² − η is a sum of squares.

    The Gram matrix is indexed by (1, x, y, x², xy, y²), and its minimal face is that on (1, xy).
    """
    from sympy.abc import x, y

    from .modelling.lasserre import lasserre

    return replace(lasserre(x**2 * y**2, order=2), source=Source("Example 3.7"))


def ill_posed(r: int = 10) -> Problem:
    """Problem (28): the relaxation of order r of inf x subject to x ≥ 0 and x² ≥ 1.

    Its value is 0, where floating-point solvers report 1. Its singularity degree is 2r − 1 (Theorem 4.7).
    """
    from sympy.abc import x

    from .modelling.lasserre import lasserre

    r = _at_least(1, "r", r)
    return replace(lasserre(x, inequalities=[x, x**2 - 1], order=r), source=Source(f"(28) at r = {r}"))


def duality_gap() -> Problem:
    """min X₃₃ subject to X₂₂ = 0 and 2X₁₂ + X₃₃ = 1. The value is 1, and that of the dual is 0."""
    rows = [{(0, 1, 1): 1}, {(0, 0, 1): 1, (0, 2, 2): 1}]
    return Problem([PSD(3)], rows, [0, 1], {(0, 2, 2): 1}, source=Source("duality gap"))


def weakly_infeasible() -> Problem:
    """X₁₁ = 0 and X₁₂ = 1: no X ⪰ 0 satisfies both, yet some come as near as one likes."""
    return Problem([PSD(2)], [{(0, 0, 0): 1}, {(0, 0, 1): 1}], [0, 2], source=Source("weakly infeasible"))


def strongly_infeasible() -> Problem:
    """X₁₁ + X₂₂ = 1 and X₁₂ = 1: one hyperplane separates these equations from the cone."""
    rows = [{(0, 0, 0): 1, (0, 1, 1): 1}, {(0, 0, 1): 1}]
    return Problem([PSD(2)], rows, [1, 2], source=Source("strongly infeasible"))


def long_chain(n: int = 5) -> Problem:
    """X₁₁ = 1, X₂₂ = 0 and X_{k+1,k+1} = 2X_{1,k} for 1 < k < n, in order n.

    A row can die only after the one before it, so the singularity degree is n − 1, the most for this order.
    """
    n = _at_least(2, "n", n)
    links = [{(0, k + 1, k + 1): 1, (0, 0, k): -1} for k in range(1, n - 1)]
    rows = [{(0, 0, 0): 1}, {(0, 1, 1): 1}, *links]
    return Problem([PSD(n)], rows, [1] + [0] * (n - 1), source=Source(f"long chain of order {n}"))


def degenerate_lp() -> Problem:
    """max y₁ subject to y₁ ≤ y₂ ≤ y₃ ≤ y₁ and 0 ≤ y₁ ≤ 1. One step finds the three hidden equations."""
    rows = [_vector(1, 0, -1, -1, 1), _vector(-1, 1, 0, 0, 0), _vector(0, -1, 1, 0, 0)]
    c = _vector(0, 0, 0, 0, 1)
    return Problem([Nonnegative(5)], rows, [1, 0, 0], c, "inequality", source=Source("degenerate LP"))


def socp_origin() -> Problem:
    """Theorem 4.4 (i): the line of the (y, 2y, 0) meets the second-order cone in the origin alone."""
    return _one_cone("origin", _vector(-1, -2, 0), {})


def socp_ray() -> Problem:
    """Theorem 4.4 (ii): the line of the (5, 3 − 4y, 4 + 3y) touches the second-order cone at (5, 3, 4)."""
    return _one_cone("ray", _vector(0, 4, -3), _vector(5, 3, 4))


def socp_whole() -> Problem:
    """Theorem 4.4 (iii): the line of the (1, y, 0) passes through the inside of the second-order cone."""
    return _one_cone("whole cone", _vector(0, -1, 0), _vector(1, 0, 0))


def socp_chain(q: int = 3) -> Problem:
    """q second-order cones with x₁ = x₂ in the first, and x₁ − x₂ in each equal to x₃ in the one before.

    They fall to rays one after the other: q steps, within the 2q − 1 of Corollary 4.5.
    """
    q = _at_least(1, "q", q)
    rows = [{(k, 0, 0): 1, (k, 1, 1): -1} | ({(k - 1, 2, 2): -1} if k else {}) for k in range(q)]
    return Problem([SecondOrder(3)] * q, rows, [0] * q, source=Source(f"chain of {q} second-order cones"))


def pendulum() -> Problem:
    """A Lyapunov function for the inverted pendulum θ″ = 9.81 θ: P ⪰ I with AᵀP + PA ⪯ −I.

    There is none. Every proof lies along the unstable mode (1, √9.81), so none is rational.
    """
    from sympy import Matrix, Rational, eye, symbols

    from .modelling import model

    p, q, r = symbols("p q r")
    P, A = Matrix([[p, q], [q, r]]), Matrix([[0, 1], [Rational(981, 100), 0]])
    return replace(model([P - eye(2), -(A.T * P + P * A) - eye(2)]), source=Source("inverted pendulum"))


def pentagon() -> Problem:
    """Lovász's θ of the 5-cycle: the greatest sum of entries of an X ⪰ 0 of trace 1 that is 0 on the edges.

    The data are whole numbers, and the value is √5.
    """
    trace = {(0, i, i): 1 for i in range(5)}
    edges = [{(0, i, j): 1} for i, j in ((0, 1), (1, 2), (2, 3), (3, 4), (0, 4))]
    c = {(0, i, j): -1 for i in range(5) for j in range(i, 5)}
    return Problem([PSD(5)], [trace, *edges], [1, 0, 0, 0, 0, 0], c, sign=-1, source=Source("pentagon"))


def _one_cone(face: str, row: dict[tuple[int, int, int], int], c: dict[tuple[int, int, int], int]) -> Problem:
    return Problem([SecondOrder(3)], [row], [1], c, "inequality", source=Source(f"SOCP on the {face}"))


def _vector(*entries: int) -> dict[tuple[int, int, int], int]:
    return {(0, i, i): value for i, value in enumerate(entries)}


def _at_least(least: int, name: str, value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} is {value!r}; it must be an integer, at least {least}")
    return int(value)
