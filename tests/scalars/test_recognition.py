"""Numbers are recognised from their digits, and only if the digits are evidence."""

from random import Random

import pytest
import sympy as sp
from flint import fmpq

import exactfra as ef
from exactfra.scalars import joining
from exactfra.scalars.algebraic import common_field
from exactfra.scalars.rational import plain
from exactfra.scalars.recognition import Recogniser

X = sp.Symbol("x")


def root(polynomial):
    return ef.Algebraic(sp.CRootOf(polynomial, 0))


def recognised(recogniser, number, bits):
    return plain(recogniser(number.floor_times(bits), bits))


def test_a_fraction_is_recognised_as_one():
    assert Recogniser(None)((355 << 100) // 113, 100) == fmpq(355, 113)


@pytest.mark.parametrize("polynomial", [X**2 - 7, X**3 - X - 1, 3 * X**5 - 40 * X + 1, X**9 - X**4 - 1000])
def test_a_root_and_then_a_member_of_its_field_are_recognised(polynomial):
    theta, recogniser = root(polynomial), Recogniser(None)
    for number in (theta, (3 * theta**2 - theta + 1) / (theta + 9)):
        assert recognised(recogniser, number, 1500) == number
    assert recogniser.field.degree == sp.degree(polynomial)


def test_the_field_grows_with_a_number_from_outside_it():
    recogniser = Recogniser(root(X**2 - 2).field)
    assert recognised(recogniser, root(X**2 - 3), 800) == root(X**2 - 3)
    assert recogniser.field.degree == 4


@pytest.mark.parametrize("bits", [60, 200, 700])
def test_random_digits_are_no_number(bits):
    random = Random(bits)
    assert [Recogniser(None)(random.getrandbits(bits), bits) for _ in range(20)] == [None] * 20


def test_two_generators_of_one_large_field_are_brought_together():
    theta = root(X**24 - 3 * X**7 - 6 * X - 3)
    other = (theta**3 - 2 * theta).own_field()
    assert common_field([theta, other.generator]).degree == 24
    assert other.generator == theta**3 - 2 * theta


def test_a_square_root_is_not_sought_in_a_field_that_lacks_it(monkeypatch):
    monkeypatch.setattr(joining, "member_relation", None)
    total = sum(ef.Algebraic(sp.sqrt(prime)) for prime in (19, 23, 29, 31, 37, 41))
    assert total.field.degree == 64
