"""In floats, a planted face gives the planted answer or a caveat, and a well-posed problem no caveat."""

import numpy as np
import pytest
from disguises import UNITS, Disguise
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_problems import FORMS, Planted, planted
from rounding import rotated, well_posed

import exactfra as ef

each_form = pytest.mark.parametrize("form", FORMS)


def assert_right_or_warned(plant, certificate):
    if certificate.caveats:
        assert certificate.caveats[0].startswith("Round-off may have decided")
    elif plant.feasible:
        assert (certificate.status, certificate.rank) == ("minimal", plant.rank(plant.depth))
    else:
        assert certificate.status == "infeasible"


@each_form
@pytest.mark.parametrize("feasible", [True, False])
@settings(max_examples=12)
@given(data=st.data(), seed=st.integers(0, 10**6))
def test_a_rotated_face_gives_the_planted_answer_or_a_caveat(form, feasible, data, seed):
    plant = data.draw(planted(form, feasible=feasible, depths=(1, 2)))
    assert_right_or_warned(plant, ef.certify(rotated(plant.problem(), seed)))


@each_form
@pytest.mark.parametrize("seed", range(2))
def test_so_does_a_face_of_hermitian_matrices(form, seed):
    plant = Planted(seed, ("psd",), form, 1, feasible=True)
    problem = Disguise(plant.problem(), UNITS["complex"], seed).problem
    assert_right_or_warned(plant, ef.certify(rotated(problem, seed)))


@each_form
def test_a_hundred_well_posed_problems_get_no_caveat(form):
    for seed in range(50):
        feasible = seed % 4 > 0
        certificate = ef.solve(well_posed(np.random.default_rng(seed), form, feasible), digits=6)
        assert certificate.status == ("minimal" if feasible else "infeasible"), seed
        assert certificate.caveats == (), seed
