import math
import random
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactfra as ef
from exactfra.formats.snapping import noticed, snapped
from exactfra.scalars.literals import decimal_text, exact, long_doubles


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        ("0.1", F(1, 10)),
        ("+.5E+1", 5),
        ("5.", 5),
        ("1.0D+00", 1),
        ("0.5-100", F(1, 2 * 10**100)),
        ("\N{MINUS SIGN}2", -2),
        (" -1 / 3 ", F(-1, 3)),
        ("1e-400", F(1, 10**400)),
        ("0.3333333333333333", F(3333333333333333, 10**16)),
        (0.1, F(1, 10)),
        (-22 / 7, F(-22, 7)),
        (1e23, 10**23),
        (2.0**70, 2**70),
        (2.0**-60, F(1, 2**60)),
        (math.pi, F(3141592653589793, 10**15)),
        (np.float32(0.1), F(1, 10)),
        (np.float32(1 / 3), F(1, 3)),
        (np.uint8(200), 200),
        (np.array(0.2), F(1, 5)),
        (np.True_, 1),
        (2 + 0j, 2),
        (Decimal("1.10"), F(11, 10)),
        (F(4, 2), 2),
        (sympy.Rational(2, 6), F(1, 3)),
        (sympy.Float(0.1), F(1, 10)),
    ],
)
def test_a_number_means_what_its_author_wrote(value, meant):
    assert (result := exact(value, "x")) == meant
    assert type(result) is type(meant)


def test_more_digits_than_python_converts_are_read():
    assert exact("9" * 5000, "x") == 10**5000 - 1


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,5", "comma"),
        ("NaN", "finite"),
        (math.inf, "finite"),
        (np.float32("nan"), "finite"),
        (Decimal("NaN"), "finite"),
        (1j, "complex"),
        ("1/0", "zero"),
        ("1_000", "not a number"),
        ("1.5e", "not a number"),
        ("", "not a number"),
        ("1e999999999", "limit"),
        pytest.param("1" * 10_001, "limit", id="long"),
        (sympy.pi, "algebraic"),
        (None, "not a number"),
    ],
)
def test_what_is_no_number_is_refused_with_its_place(value, cause):
    with pytest.raises(ef.InputError, match=rf"b\[3\]: .*{cause}"):
        exact(value, "b[3]")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_the_meaning_of_a_double_rounds_to_it(value):
    assert float(exact(value, "x")) == value


@given(st.integers(-(10**5), 10**5), st.integers(1, 10**5))
def test_a_short_fraction_survives_division_in_doubles(p, q):
    assert exact(p / q, "x") == F(p, q)


@given(st.integers(), st.integers(0, 80), st.integers(0, 80))
def test_decimal_text_is_exact(top, twos, fives):
    value = F(top, 2**twos * 5**fives)
    assert F(decimal_text(value)) == value


def with_right_sides(*values):
    return ef.Problem([ef.Nonnegative(1)], [{(0, 0, 0): 1}] * len(values), [exact(v, "b") for v in values])


def test_snapping_moves_round_off_and_records_it():
    problem = snapped(with_right_sides("6.7e-16", 0.1 + 0.2, "0.333333333333", "12345.000000000002", 0.25))
    assert problem.b == (0, F(3, 10), F(1, 3), 12345, F(1, 4))
    assert (problem.source.snap.moved, problem.source.snap.largest) == (4, F(2, 10**12))


def test_an_entry_that_snaps_to_zero_is_gone():
    assert snapped(ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): F(1, 10**16)}], [1])).A == (
        {(0, 0, 0): 1},
    )


def test_the_tolerance_can_be_widened():
    problem = with_right_sides("0.3333333", "0.9999")
    assert snapped(problem).b == problem.b
    assert snapped(problem, "1e-6").b == (F(1, 3), F(9999, 10000))
    assert snapped(problem, 1e-3).b == (F(1, 3), 1)
    with pytest.raises(ef.InputError, match="tolerance"):
        snapped(problem, -1)


@pytest.mark.parametrize("tolerance", [True, "1e-10"])
def test_matches_by_chance_are_left_alone(tolerance):
    generator = random.Random(1)
    problem = with_right_sides(*(generator.uniform(-50, 50) for _ in range(3000)))
    assert snapped(problem, tolerance).source.snap.moved == 0
    assert noticed(problem).source.notices == ()


def test_data_that_are_small_throughout_are_not_noise():
    problem = ef.Problem([ef.Nonnegative(1)], [{(0, 0, 0): F(3, 10**15)}], [F(1, 10**14)])
    assert snapped(problem) == problem


def test_round_off_is_noticed_by_example_and_nothing_is_changed():
    problem = with_right_sides(1, "6.7e-16")
    assert noticed(problem) == problem
    (notice,) = noticed(problem).source.notices
    assert "entry 2 of b is 6.7e-16" in notice and "--snap" in notice


def test_a_difference_beyond_any_floating_point_was_meant():
    assert noticed(with_right_sides(1, "1e-400")).source.notices == ()


def test_many_doubles_at_once_mean_what_each_means_alone():
    rng = np.random.default_rng(0)
    fractions = rng.integers(-(10**6), 10**6, 9000) / rng.integers(1, 10 ** rng.integers(1, 8, 9000))
    measured = rng.normal(size=9000) * 10.0 ** rng.integers(-30, 30, 9000)
    binary = np.ldexp(rng.integers(1, 2**41, 2000), rng.integers(-80, 30, 2000))
    values = np.concatenate([fractions, measured, binary, np.round(measured, 5), [5e-324, 1.7e308, 0.0]])
    found = long_doubles(np.append(values, [np.nan, np.inf, -np.inf]))
    assert len(found) > 5000 and all(exact(value, "x") == number for value, number in found.items())
    assert ef.model(b=values, A=[{}] * len(values), cones=ef.Free(1)).b[::9] == tuple(
        exact(value, "x") for value in values[::9]
    )


@given(st.from_regex(r"-?[0-9]{1,18}\.[0-9]{1,18}([eE][+-]?[0-9]{1,3})?", fullmatch=True))
def test_a_decimal_in_any_notation_is_the_fraction_that_it_spells(text):
    assert exact(text, "x") == F(text)
