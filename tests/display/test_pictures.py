"""The pictures show the geometry that the certificate proves."""

import base64
import io
import sys

import numpy as np
import pytest
import sympy
from picture_support import slides, vertices
from PIL import Image

import exactfra as ef
from exactfra import examples
from exactfra.certificate import Chain
from exactfra.problem import Labels, Source
from exactfra.reduction.fra import minimal_face

# The coordinates in a page are rounded to three decimals.
CLOSE = 5e-3


def shapes(shown, **options):
    return slides(ef.plot(shown, **options))[0]["shapes"]


ORTHANT = ef.Problem([ef.Nonnegative(3)], [{(0, 2, 2): 1}, {(0, 0, 0): 1, (0, 1, 1): 10**400}], [0, 1])
SLANTED = ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): -2, (0, 1, 1): 4}, {(0, 0, 1): 1}], [0, 1])
ROTATED = ef.Problem([ef.RotatedSecondOrder(3)], [{(0, 0, 0): 1, (0, 1, 1): 2, (0, 2, 2): 2}], [0])


@pytest.mark.parametrize(
    ("problem", "span"),
    [(examples.socp_ray(), 1), (examples.example_2_11(), 2), (ORTHANT, 2), (SLANTED, 1), (ROTATED, 1)],
)
def test_the_hyperplane_supports_the_cone_and_holds_the_face_and_the_affine_set(problem, span):
    drawn = shapes(minimal_face(problem), step=0)
    w = vertices(drawn["w₁"])[1]
    assert min(vertices(drawn["the cone K"]) @ w) > -CLOSE and max(vertices(drawn["the cone K"]) @ w) > 0.1
    for name in ("the hyperplane w₁⊥", "the face F₁", "the affine set", "a feasible point"):
        assert max(abs(vertices(drawn[name]) @ w)) < CLOSE
    assert np.linalg.matrix_rank(vertices(drawn["the face F₁"]), 0.05) == span


def test_a_strict_step_separates_the_affine_set_from_the_cone():
    chain = Chain(examples.strongly_infeasible())
    chain.add({0: 1, 1: -1}, "")
    drawn = shapes(chain.stop())
    assert max(vertices(drawn["the affine set"]) @ vertices(drawn["w₁"])[1]) < -0.01


@pytest.mark.parametrize(
    "cones",
    [[ef.Free(3)], [ef.Zero(3)], [ef.SecondOrder(2), ef.Free(1)], [ef.RotatedSecondOrder(2), ef.PSD(1)]],
)
def test_any_product_in_three_dimensions_is_drawn_with_its_dimension(cones):
    face = ef.Face.whole(cones)
    assert np.linalg.matrix_rank(vertices(shapes(face)["the cone K"]), 0.05) == face.dimension


def test_the_staircase_of_example_3_7_has_squares_of_orders_6_4_2():
    stepper = ef.Stepper(examples.example_3_7())
    stepper.propose({(0, 3, 3): 1, (0, 5, 5): 1})
    stepper.propose({(0, 1, 1): 1, (0, 2, 2): 1, (0, 0, 3): 1, (0, 0, 5): 1})
    axes = ef.plot(stepper).figure().axes[0]
    assert [square.get_width() for square in axes.patches] == [6, 4, 2]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["1", "xy", "x", "y", "x²", "y²"]


def test_the_orders_fall_as_theorem_4_7_says():
    axes = ef.plot(minimal_face(examples.ill_posed(2)), kind="orders").figure().axes[0]
    assert list(zip(*(line.get_ydata() for line in axes.lines))) == [
        (3, 2, 2),
        (2, 2, 1),
        (2, 1, 1),
        (1, 1, 0),
    ]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF"), ("html", b"<!DOC")]
)
def test_a_picture_is_saved_whatever_its_names(suffix, start, tmp_path):
    name = "$_{\\x$<script>语"
    problem = ef.Problem([ef.PSD(1)], [], [], source=Source(name), labels=Labels(indices=((name,),)))
    content = ef.plot(minimal_face(problem)).save(tmp_path / f"picture.{suffix}").read_bytes()
    assert content.startswith(start) and b"<script>" not in content


@pytest.mark.parametrize(
    ("shown", "options", "message"),
    [
        (ef.PSD(3), {}, "this one has 6"),
        (ef.PSD(2), {"kind": "cone", "variables": ["x"]}, "goes with kind='set'"),
        (ef.PSD(2), {"kind": "pie"}, "staircase, orders, cone"),
        (ef.PSD(2), {"step": 0}, "there are 0 steps"),
        (ef.PSD(2), {"kind": "orders", "step": 0}, "shows all steps"),
        (ef.Free(2), {"kind": "orders"}, "no faces"),
        (3, {}, "takes a certificate"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_reason(shown, options, message):
    with pytest.raises(ef.InputError, match=message):
        ef.plot(shown, **options)


def test_without_matplotlib_there_is_a_hint_of_one_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"\A.*pip install matplotlib\Z"):
        ef.plot(ef.PSD(2))


def test_only_a_matrix_has_rows_that_follow_from_the_others():
    def note(problem):
        return ef.plot(minimal_face(problem), kind="staircase").figure().get_supxlabel()

    assert "follow" in note(ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): -1, (0, 1, 1): 1}], [0]))
    assert "follow" not in note(examples.socp_ray())


def test_a_stored_picture_is_as_wide_as_a_cell_and_has_no_background():
    data, metadata = ef.plot(minimal_face(examples.long_chain(3)))._repr_mimebundle_()
    image = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGBA")
    assert metadata["image/png"]["width"] >= 1000 and image.getpixel((0, 0))[3] == 0


def test_an_irrational_face_is_drawn_where_it_is():
    root = sympy.sqrt(2)
    drawn = shapes(ef.certify(ef.model(A=[[[2, -root], [-root, 1]], [[1, 0], [0, 0]]], b=[0, 1])))
    assert max(abs(vertices(drawn["the face F₁"]) @ vertices(drawn["w₁"])[1])) < CLOSE
