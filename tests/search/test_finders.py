"""The route is one list, which every caller follows."""

import pytest

import exactfra as ef
from exactfra.search import finders
from exactfra.search.findings import Exposure, Interior

# X₂₂ = 0 and X₃₃ = 0, which the pattern would take together.
PROBLEM = ef.Problem([ef.PSD(3)], [{(0, 1, 1): 1}, {(0, 2, 2): 1}, {(0, 0, 0): 1, (0, 0, 1): 1}], [0, 0, 1])


@pytest.fixture
def add(monkeypatch):
    return lambda finder: monkeypatch.setattr(finders, "FINDERS", [finder, *finders.FINDERS])


def test_a_finder_that_is_added_is_used_by_certify_and_hint_and_the_others_go_on_from_it(add):
    def last_row(question):
        if 2 in question.face[0].live:
            yield Exposure({1: 1}, "a hunch")

    add(last_row)
    certificate = ef.certify(PROBLEM)
    assert [step.rank for step in certificate.steps] == [2, 1]
    assert certificate.steps[0].reason == ef.Stepper(PROBLEM).hint().step.reason == "a hunch"


def test_fra_ce_takes_the_step_of_an_added_finder_only_if_it_is_shown_to_be_the_greatest(add):
    def half(question):
        yield Exposure({1: 5}, "a hunch")

    def whole(question):
        yield Exposure({0: 3, 1: 7}, "a hunch")
        yield Interior({(0, 0, 0): 1})

    add(whole)
    add(half)
    assert finders.greatest(PROBLEM).unknowns == {0: 3, 1: 7}
