"""Linear programs whose data lie in a number field take the same exact route as rational ones."""

from random import Random

import pytest
import sympy
from planted_linear import certificate_from

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.scalars.literals import exact
from exactfra.search.lp import is_linear, linear_findings, linear_optimum


def planted(random: Random, size: int, form: str):
    """A program with a known optimal pair, in which x₁ + θ x₂ = 0 forces two entries of x to zero."""
    theta = exact(sympy.cbrt(2), "θ")

    def drawn(least=-3):
        return random.randint(least, 3) + random.randint(least, 3) * theta

    height = size // 3
    rows = [[1, theta] + [0] * (size - 2)]
    rows += [[drawn() if random.random() < 6 / size else 0 for _ in range(size)] for _ in range(height)]
    x = [drawn(1) if j >= 2 and j % 2 else 0 for j in range(size)]
    y = [drawn() for _ in rows]
    b = [sum(a * v for a, v in zip(row, x)) for row in rows]
    c = [sum(row[j] * u for row, u in zip(rows, y)) + (0 if x[j] else drawn(1)) for j in range(size)]

    def sparse(entries):
        return {(0, j, j): a for j, a in enumerate(entries) if a}

    problem = ef.Problem([ef.Nonnegative(size)], list(map(sparse, rows)), b, sparse(c), form)
    return problem, sum(a * v for a, v in zip(c, x))


@pytest.mark.parametrize("form", ["equality", "inequality"])
@pytest.mark.parametrize("size", [9, 45])
def test_the_planted_value_is_found_exactly(size, form):
    problem, value = planted(Random(size), size, form)
    assert is_linear(problem)
    certificate = certificate_from(problem, linear_findings(problem))
    assert certificate.status == "minimal"
    assert form == "inequality" or certificate.rank <= size - 2
    optimum, chain = linear_optimum(problem), Chain(problem)
    assert chain.value(chain.point(optimum.point)) == chain.value(chain.dual_point(optimum.dual)) == value
