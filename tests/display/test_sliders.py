"""What the player and the slider hold for each position. tests/browser moves them."""

import itertools

import numpy as np
import pytest
from picture_support import slides, vertices
from sympy import Matrix
from sympy.abc import x, y

import exactfra as ef
from exactfra import examples

DISC = Matrix([[1 + x, y], [y, 1 - x]])
VERDICTS = ["Strictly feasible", "Feasible, but not strictly", "Infeasible"]


def test_the_player_shows_the_faces_of_example_2_11_in_one_frame():
    start, first, second = (slide["shapes"] for slide in slides(ef.player(examples.example_2_11())))
    assert start["the cone K"] == second["the cone K"]
    assert first["the face F₁"]["points"] == second["the face F₁"]["points"]
    assert np.linalg.matrix_rank(vertices(second["the face F₂"]), 0.05) == 1
    assert "a feasible point" in second and "a feasible point" not in first


def test_in_a_long_chain_the_square_shrinks_by_a_row_at_each_step():
    played = slides(ef.player(examples.long_chain(4)))
    faces = [next(shape for name, shape in slide["shapes"].items() if "∩" in name) for slide in played[1:]]
    assert [np.ptp(vertices(face)[:, 0]) for face in faces] == [0.75, 0.5, 0.25]
    assert played[-1]["label"] == "step 3 of 3" and played[-1]["title"].endswith("rank 1 of 4")


@pytest.mark.parametrize(
    "family",
    [
        lambda t: ef.model([DISC, DISC.subs(x, x - 2 - t)]),
        lambda t: ef.model(A=[[[1, 0], [0, 0]]], b=[-t]),
        lambda t: ef.model(A=[{(0, 0, 0): 1}], b=[-t], cones=[ef.PSD(4)]),
    ],
    ids=["set", "cone", "blocks"],
)
def test_a_family_is_strictly_feasible_then_touches_and_then_is_infeasible(family):
    picture = ef.slider(family, [-1, 0, 1])
    shown = slides(picture)
    assert [slide["label"] for slide in shown] == ["t = -1", "t = 0", "t = 1"]
    assert all(slide["title"].startswith(verdict) for slide, verdict in zip(shown, VERDICTS))
    without_script = picture._repr_mimebundle_()[0]["text/html"].split("<img")[1].split("<script")[0]
    assert all(verdict in without_script for verdict in VERDICTS)


def test_a_name_is_never_read_as_markup():
    name = "<img src=x>'</script>"
    picture = ef.slider(lambda _: ef.model(DISC.subs(x, type(x)(name))), [name])
    assert name not in picture._repr_mimebundle_()[0]["text/html"]
    assert not any("<" in text for text in slides(picture)[0]["shapes"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ef.player(3), "player takes a certificate"),
        (lambda: ef.player(ef.Free(2)), "no faces"),
        (lambda: ef.slider(ef.model(DISC), [1]), "give a function"),
        (lambda: ef.slider(examples.long_chain, 3), "give a list"),
        (lambda: ef.slider(examples.long_chain, []), "no items"),
        (lambda: ef.slider(examples.long_chain, itertools.count(2)), "too many"),
        (lambda: ef.slider(examples.long_chain, [2, 1]), "at n = 1: n is 1"),
        (lambda: ef.slider(lambda t: DISC, [1]), "at t = 1: a Problem is needed"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ef.InputError, match=message):
        call()


def test_the_rank_of_a_sum_with_rays_is_called_lifted():
    assert slides(ef.player(ef.examples.example_2_11()))[-1]["title"].endswith("lifted rank 1 of 3")
