"""The checker's field arithmetic and complex faces against SymPy, on random input."""

from fractions import Fraction
from random import Random

import pytest
import sympy
from specimens import certificate, cut, edited, judged, minimal, step
from specimens_two import ROOT_TWO, exposing_over, over

from exactfra.checker.field import Field
from exactfra.checker.polynomial import isolates, product

X = sympy.Symbol("x")


def as_poly(coefficients):
    return sympy.Poly([sympy.Rational(a) for a in reversed(coefficients)] or [0], X, domain="QQ")


def texts(poly):
    return [str(a) for a in reversed(poly.all_coeffs())]


def random_field(random, degree):
    """A field with a polynomial that is not monic, and SymPy's interval of width 1e-90 around its root."""
    while True:
        f = sympy.Poly([random.choice([-6, 2, 5]), *(random.randint(-30, 30) for _ in range(degree))], X)
        if f.is_irreducible and (roots := f.intervals(eps=sympy.Rational(1, 1000))):
            (low, high), _ = random.choice(roots)
            field = Field({"polynomial": texts(f), "interval": [str(low), str(high)]})
            return field, f, f.refine_root(low, high, eps=sympy.Rational(1, 10**90))[0]


def random_poly(random, degree):
    return as_poly([Fraction(random.randint(-99, 99), random.randint(1, 9)) for _ in range(degree)])


@pytest.mark.parametrize("degree", range(2, 9))
def test_arithmetic_and_signs_agree_with_sympy(degree):
    random = Random(degree)
    field, f, theta = random_field(random, degree)
    for _ in range(10):
        p, q, r = (random_poly(random, degree) for _ in range(3))
        a, b, c = (field.number(texts(each)) for each in (p, q, r))
        found, expected = (a * b - c) * a + Fraction(2, 3) * b - 1, ((p * q - r) * p + q * 2 / 3 - 1)
        expected = sympy.Poly(expected, X).rem(f)
        assert found == field.number(texts(expected))
        below = Fraction(int(sympy.floor(expected.eval(theta) * 10**50)), 10**50)
        assert below < found < below + Fraction(1, 10**50)
        assert (a < b) == bool(p.eval(theta) < q.eval(theta))


@pytest.mark.parametrize("degree", range(2, 7))
def test_the_reported_polynomial_is_the_minimal_one(degree):
    random = Random(degree)
    field, f, theta = random_field(random, degree)
    p, y = random_poly(random, degree), sympy.Symbol("y")
    expected = sympy.Poly(sympy.resultant(f.as_expr(), y - p.as_expr(), X), y).sqf_part().monic()
    polynomial, (low, high) = field.number(texts(p)).identify()
    assert as_poly(polynomial).monic().all_coeffs() == expected.all_coeffs()
    assert polynomial[-1] > 0 and sympy.igcd(*polynomial) == 1
    assert low < p.eval(theta) < high and expected.count_roots(low, high) == 1


@pytest.mark.parametrize(("power", "expected"), [(2, (-2, 0, 0, 3)), (3, (-2, 0, 3)), (4, (-4, 0, 0, 9))])
def test_a_number_of_a_subfield_has_a_polynomial_of_lower_degree(power, expected):
    field = Field({"polynomial": ["-2", "0", "0", "0", "0", "0", "3"], "interval": ["0", "1"]})
    assert field.number(["0"] * power + ["1"]).identify().polynomial == expected


def test_an_interval_passes_only_if_it_has_one_root():
    random, passed = Random(0), 0
    for _ in range(200):
        f = [random.randint(-4, 4) for _ in range(4)] + [1]
        low, high = sorted(Fraction(random.randint(-8, 8), 2) for _ in range(2))
        if isolates(f, low, high):
            passed += 1
            assert as_poly(f).count_roots(low, high) == 1 and as_poly(f).eval(low) * as_poly(f).eval(high) < 0
    assert passed >= 20


def test_roots_that_nearly_coincide_are_told_apart():
    # x⁸ − 2(10⁶x − 1)² has a root on each side of 1e-6, at a distance of about 7e-31.
    polynomial = [str(a) for a in (-2, 4 * 10**6, -2 * 10**12, 0, 0, 0, 0, 0, 1)]
    field = Field({"polynomial": polynomial, "interval": ["1/1000000", "1"]})
    assert Fraction(7, 10**31) < field.number(["-1/1000000", "1"]) < Fraction(8, 10**31)


@pytest.mark.parametrize(("m", "n"), [(2, 2), (5, 9), (13, 12), (7, 3), (4, 8)])
def test_products_of_long_polynomials_agree_with_sympy(m, n):
    random = Random(m)
    p, q = ([random.getrandbits(1200) - 2**1199 for _ in range(size)] for size in (m, n))
    assert as_poly(product(p, q)) == as_poly(p) * as_poly(q)


def parts(z):
    """The real and imaginary parts of a number of ℚ(√2, i)."""
    halves = sympy.expand(z).as_real_imag()
    return [[str(half.coeff(sympy.sqrt(2), k)) for k in (0, 1)] for half in halves]


def entries(matrix):
    n = matrix.rows
    return [[1, i + 1, j + 1, *parts(matrix[i, j])[: 1 + (i < j)]] for j in range(n) for i in range(j + 1)]


def drawn(random, height, width):
    def entry(i, j):
        a, b, c = (random.randint(-2, 2) for _ in range(3))
        return a + b * sympy.I + c * sympy.sqrt(2) * sympy.I ** (i + j) / 3

    return sympy.Matrix(height, width, entry)


@pytest.mark.parametrize("seed", range(3))
def test_a_chain_of_complex_irrational_kernels_reaches_the_planted_face(seed):
    random, n, steps, v, normals = Random(seed), 4, [], sympy.eye(4), []
    for k in range(2):
        t = drawn(random, 1, n - k - 1)
        normal = sympy.Matrix([[0] * k + [1, *-t]])
        w = normal.H * normal
        for earlier in normals:  # terms that vanish on the face, and make w indefinite
            extra = earlier.H * drawn(random, 1, n)
            w += extra + extra.H
        kernel = [[k + 1, k + 2 + p, *parts(a)] for p, a in enumerate(t)]
        steps.append(step(entries(w), n - k - 1, cut(k + 1, kernel=kernel)))
        v, normals = v * t.col_join(sympy.eye(n - k - 1)), [normal]
    c = entries(v * sympy.Matrix([[1, 1 + sympy.I], [1 - sympy.I, 1 + sympy.sqrt(2)]]) * v.H)
    data = certificate("inequality", [("hermitian", n)], [], [], c, steps, minimal(2, cut(3, 4), y=[]))
    data = over(ROOT_TWO | {"embedding": ["0", "1"]}, data, **{"problem.field": ROOT_TWO})
    assert judged(data).rank == 2
    assert judged(edited(data, {"steps.1.cuts.0.kernel.0.3": "7"})).check == "next face"


def test_irrational_elimination_agrees_with_the_leading_minors():
    random, seen = Random(0), set()
    for _ in range(15):
        b = drawn(random, 3, 3)
        m = (b * b.H - sympy.eye(3)).expand()
        definite = all(sympy.re(m[:k, :k].evalf(30).det().expand()) > 1e-20 for k in (1, 2, 3))
        assert judged(exposing_over(ROOT_TWO, "hermitian", 3, entries(m), 0, cut(1, 2, 3))).valid == definite
        seen.add(definite)
    assert seen == {True, False}


def test_a_large_irrational_matrix_needs_a_witness():
    rows = range(1, 8)
    w = [[1, i, j, ["0", "1"] if i == j else "1"] for j in rows for i in rows if i <= j]
    assert judged(exposing_over(ROOT_TWO, "psd", 7, w, 0, cut(*rows))).check == "witness"
    witness = {"scale": ["1"] * 7, "factor": [["1"] + ["0"] * (k - 1) for k in rows]}
    assert judged(exposing_over(ROOT_TWO, "psd", 7, w, 0, cut(*rows, **witness)))
