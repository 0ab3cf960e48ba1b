"""Certificates of version 2, worked out from docs/certificate-format.md. A list is a number of the field."""

from specimens import BOUNDED, certificate, cut, edited, mat, minimal, mult, partial, point, step, vec

ROOT_TWO = {"polynomial": ["-2", "0", "1"], "interval": ["1", "2"]}
OTHER_ROOT = ["-2", "-1"]
THETA, MINUS_THETA = ["0", "1"], ["0", "-1"]


def over(field, data, **changes):
    return edited(data, {"version": 2, "field": field} | changes)


# fmt: off
# Maximise y with [[1, y], [y, 2]] semidefinite. The point y = θ and the dual point both give θ.
EXACT = over(ROOT_TWO, BOUNDED, value={
    "status": "bounded", "lower": "7/5", "upper": "3/2", "exact": THETA, "attained": True,
    "point": point(cut(1, kernel=[[1, 2, MINUS_THETA]]), y=[[1, THETA]]),
    "dual": point(cut(1, kernel=[[1, 2, ["0", "1/2"]]]),
                  x=[[1, 1, 1, ["0", "1/2"]], [1, 1, 2, "-1/2"], [1, 2, 2, ["0", "1/4"]]]),
})

# Minimise X11 with X12 = 1: the value 0 is not attained.
NOT_ATTAINED = over("Q", certificate(
    "equality", [("psd", 2)], [mat([0, 1])], [2], vec(1), [], minimal(2, cut(1, 2), x=mat([2, 1], [1, 2])),
    value={
        "status": "bounded", "lower": "0", "upper": "1/100", "exact": "0", "attained": False,
        "point": point(cut(1, kernel=[[1, 2, "-100"]]), x=mat(["1/100", 1], [1, 100])),
        "dual": point(cut(1), y=[]),
        "approach": [point(cut(2), x=vec(0, 1), tau="0"), point(x=mat([0, 1]), tau="1")],
        "steps": [step(mat([0, -1]), 1, y=mult(-1))],
    },
))

# The same in inequality form: minimise t with [[t, 1], [1, x]] semidefinite.
NOT_ATTAINED_INEQUALITY = over("Q", certificate(
    "inequality", [("psd", 2)], [vec(-1), vec(0, -1)], [-1, 0], mat([0, 1]), [],
    minimal(2, cut(1, 2), y=mult(2, 2)),
    value={
        "status": "bounded", "lower": "-2", "upper": "0", "exact": "0", "attained": False,
        "point": point(cut(1, 2), y=mult(2, 2)), "dual": point(cut(1), x=vec(1)),
        "approach": [point(cut(2), y=mult(0, 1), tau="0"), point(y=[], tau="1")],
        "steps": [step(mat([0, -1]), 1)],
    },
))

# x1 = √2 x2 has data in ℚ(√2), and a point in ℚ(θ) with θ⁴ = 2.
FOURTH_ROOT = {"polynomial": ["-2", "0", "0", "0", "1"], "interval": ["1", "2"], "embedding": ["0", "0", "1"]}
EMBEDDED = over(FOURTH_ROOT, certificate(
    "equality", [("nonnegative", 2)], [[[1, 1, 1, "1"], [1, 2, 2, MINUS_THETA]]], [0], [], [],
    minimal(2, x=[[1, 1, 1, ["0", "0", "0", "1"]], [1, 2, 2, THETA]]),
), **{"problem.field": ROOT_TWO})

# W = [[1, i], [-i, 1]] has the kernel (-i, 1), and X is the matrix of that vector.
COMPLEX_W = [[1, 1, 1, "1"], [1, 1, 2, "0", "1"], [1, 2, 2, "1"]]
HERMITIAN = over("Q", certificate(
    "equality", [("hermitian", 2)], [COMPLEX_W, vec(1, 1)], [0, 2], [],
    [step(COMPLEX_W, 1, cut(1, kernel=[[1, 2, "0", "-1"]]), y=mult(1))],
    minimal(1, cut(2), x=[[1, 1, 1, "1"], [1, 1, 2, "0", "-1"], [1, 2, 2, "1"]]),
))
# fmt: on


def exposing_over(field, kind, size, w, rank, cuts=()):
    """The claim that w cuts one block to the given rank."""
    data = certificate("inequality", [(kind, size)], [], [], [], [step(w, rank, cuts)], partial(rank))
    return over(field, data)
