"""Singularity degrees, weak and strong infeasibility, and saved certificates, on planted problems."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_problems import EPSILON, FORMS, planted, spans_of

import exactfra as ef
from exactfra.certificate import Chain
from exactfra.reduction.fra_ce import singularity_degree
from exactfra.search.finders import greatest
from exactfra.value.optimal import optimal_value

pytestmark = pytest.mark.parametrize("form", FORMS)


def result(task, problem):
    *_, certificate = task(problem)
    assert certificate.check(), certificate.check().reason
    return certificate


@settings(max_examples=10)
@given(data=st.data())
def test_exposing_vectors_of_greatest_rank_retrace_the_planted_chain(form, data):
    plant = data.draw(planted(form, feasible=True, depths=range(7)))
    chain = Chain(plant.problem())
    for k in range(1, plant.depth + 2):  # one more, which must cut nothing
        step = chain.add(greatest(chain.problem, chain.face).unknowns, "of greatest rank")
        assert not step.strict
        assert spans_of(step.face) == plant.spans(k)


@settings(max_examples=12)
@given(data=st.data(), feasible=st.booleans())
def test_the_singularity_degree_is_the_planted_depth(form, data, feasible):
    plant = data.draw(planted(form, feasible=feasible, depths=range(1, 7)))
    verdict = result(singularity_degree, plant.problem()).check()
    assert verdict.status == ("minimal" if feasible else "infeasible")
    assert verdict.singularity_degree == plant.depth


@settings(max_examples=6)
@given(data=st.data())
def test_infeasibility_at_depth_one_is_strong(form, data):
    plant = data.draw(planted(form, feasible=False, depths=[1]))
    assert result(optimal_value, plant.problem()).check().infeasibility == "strong"


@settings(max_examples=8)
@given(data=st.data())
def test_deeper_infeasibility_is_weak_and_becomes_strong_when_moved_by_1e_40(form, data):
    plant = data.draw(planted(form, feasible=False, depths=range(2, 7)))
    assert result(optimal_value, plant.problem()).check().infeasibility == "weak"
    assert result(optimal_value, plant.problem(-EPSILON)).check().infeasibility == "strong"


@settings(max_examples=8)
@given(data=st.data(), feasible=st.booleans(), shift=st.sampled_from([0, EPSILON]))
def test_a_saved_certificate_loads_as_it_was(form, tmp_path_factory, data, feasible, shift):
    plant = data.draw(planted(form, feasible=feasible, depths=range(1, 7)))
    problem = plant.problem(shift, plant.depth)
    certificate = result(singularity_degree, problem)
    path = certificate.save(tmp_path_factory.mktemp("saved") / "proof.json")
    loaded = ef.load(path)
    assert loaded.problem == problem
    assert [spans_of(step.face) for step in loaded.steps] == [spans_of(s.face) for s in certificate.steps]
    assert loaded.to_json() == certificate.to_json()
    assert ef.check(path) == certificate.check()
