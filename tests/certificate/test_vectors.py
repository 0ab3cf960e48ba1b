"""A vector over one denominator is the same as its fractions: in Python, in a pickle and in the file."""

import json
import pickle
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq

import exactfra as ef
from exactfra.certificate import Chain, Vector
from exactfra.certificate.text import dumped, written_vector
from exactfra.linalg.scaled import Scaled


@pytest.mark.parametrize("denominator", [1, 12, 3**100, 3**1000, 3**10_000], ids=lambda d: d.bit_length())
@pytest.mark.parametrize("shared", [False, True])
def test_the_text_and_the_entries_are_the_quotients(denominator, shared):
    random, factor = Random(0), denominator if shared else 1
    tops = [random.randrange(1, denominator + 9) for _ in range(40)] if not shared else range(-20, 0)
    entries = {(0, i, i): factor * (top if i % 7 else fmpq(top, 10)) for i, top in enumerate(tops)}
    expected = {
        key: Fraction(int(v.numerator), int(v.denominator) * denominator) for key, v in entries.items()
    }
    vector = Vector([ef.Nonnegative(40)], Scaled(entries, denominator))
    assert pickle.loads(pickle.dumps(vector)) == vector == replace(vector, entries=expected)
    assert type(vector.entries) is dict
    items = json.loads(dumped(written_vector(Scaled(entries, denominator))))
    read = {(k - 1, i - 1, j - 1): fmpq(text) for k, i, j, text in items}
    assert read == {key: fmpq(value.numerator, value.denominator) for key, value in expected.items()}
    if shared:
        assert max(len(text) for *_, text in items) < 8


def test_the_slack_of_multipliers_is_there_when_it_is_read():
    rows = [{(0, 0, 0): Fraction(1, 3), (0, 1, 1): 1}, {(0, 1, 1): Fraction(-2, 7)}]
    problem = ef.Problem([ef.Nonnegative(2)], rows, [0, 0], {(0, 0, 0): 1}, "inequality")
    point = Chain(problem).repaired_point({0: Fraction(1, 2), 1: 7})
    assert pickle.loads(pickle.dumps(point)).s[0] == point.s[0] == [Fraction(5, 6), Fraction(3, 2)]


def test_a_refusal_quotes_the_entry_and_not_its_numerator():
    chain = Chain(ef.Problem([ef.PSD(2)], [], []))
    with pytest.raises(ef.RefusedError, match=r"entry \(2,2\) is -3/2"):
        chain.point(Scaled({(0, 0, 0): 1, (0, 1, 1): -9}, 6))
