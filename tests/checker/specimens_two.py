"""Certificates of version 2, worked out from docs/certificate-format.md. A list is a number of the field."""

import json

from specimens import PAGE_TEXTS, certificate, cut, edited, mat, minimal, mult, partial, point, step, vec

ROOT_TWO = {"polynomial": ["-2", "0", "1"], "interval": ["1", "2"]}
OTHER_ROOT = ["-2", "-1"]
THETA, MINUS_THETA = ["0", "1"], ["0", "-1"]


def over(field, data, **changes):
    return edited(data, {"version": 2, "field": field} | changes)


# The page's examples: an infimum of 0 that is not attained, the value √2, and a complex face.
NOT_ATTAINED, EXACT, HERMITIAN = map(json.loads, PAGE_TEXTS[1:])

# fmt: off
# Minimise t with [[t, 1], [1, x]] semidefinite.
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
# fmt: on


def exposing_over(field, kind, size, w, rank, cuts=()):
    """The claim that w cuts one block to the given rank."""
    data = certificate("inequality", [(kind, size)], [], [], [], [step(w, rank, cuts)], partial(rank))
    return over(field, data)
