"""Numbers that the checker reads many at a time mean what they mean one at a time."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactfra.checker.arithmetic import divided
from exactfra.checker.problem import Problem
from exactfra.checker.syntax import Invalid, number, ratio, ratios

NEAR_MISSES = [
    "",
    "-",
    "1/",
    "/1",
    "1/0",
    "1/00",
    "1/-2",
    "1/2/3",
    "--1",
    "1-2",
    "+1",
    " 1",
    "1_0",
    "١",
    "\ud800",
]
VALID = ["0", "-0", "007", "6/4", "-1/03", "9" * 601, "1/" + "7" * 700, "1/" + "3" * 50]
texts = st.sampled_from([*NEAR_MISSES, *VALID * 5, 1, None, ["1"]]) | st.text("0123456789-/", max_size=4)


def outcome(read):
    try:
        return read()
    except Invalid as error:
        return error.detail


@given(st.lists(texts, max_size=4))
def test_many_numbers_are_read_or_refused_as_each_alone(items):
    assert outcome(lambda: list(zip(*ratios(items)))) == outcome(lambda: list(map(ratio, items)))


def problem_with(rows):
    A = [[[1, i, i, text] for i, text in enumerate(row, 1)] for row in rows]
    cones = [{"type": "nonnegative", "size": 3}]
    fields = {"form": "equality", "cones": cones, "A": A, "b": ["0"] * len(A), "c": []}
    return Problem(fields | {"sign": 1, "offset": "0"})


@given(st.lists(st.lists(st.sampled_from([*VALID, "1/3", "5", "-2/7"]), max_size=3), max_size=4))
def test_rows_that_share_their_numbers_keep_their_values(rows):
    for row, (entries, denominator) in zip(rows, problem_with(rows).rows.values(), strict=True):
        found = {i: divided(a, denominator) for (_, i, _), a in entries.items()}
        assert found == {i: number(text) for i, text in enumerate(row, 1) if number(text)}


@pytest.mark.parametrize("text", [*NEAR_MISSES, 1, ["1"]])
def test_a_bad_number_is_refused_with_its_row(text):
    with pytest.raises(Invalid, match="is not a number") as caught:
        problem_with([["1"], ["1/2", text]])
    assert caught.value.places == ["row 2 of A"]
