"""Small certificates worked out from docs/certificate-format.md, without any other part of the package."""

import copy
import json
import re
from pathlib import Path

from exactfra.checker import check_text

ROOT = Path(__file__).parents[2]
TINY = f"1/{10**60}"
DELETE = object()


def vec(*entries, block=1):
    return [[block, i, i, str(a)] for i, a in enumerate(entries, 1) if a]


def mat(*rows, block=1):
    return [
        [block, i, j, str(a)] for i, row in enumerate(rows, 1) for j, a in enumerate(row, 1) if a and i <= j
    ]


def mult(*entries):
    return [[i, str(a)] for i, a in enumerate(entries, 1) if a]


def cut(*rows, block=1, **more):
    return [{"block": block, "rows": list(rows), **more}]


def step(w, rank, cuts=(), **more):
    return {"w": w, "rank": rank, "cuts": list(cuts), "reason": "given", **more}


def point(cuts=(), **more):
    return {"cuts": list(cuts), **more}


def minimal(rank, cuts=(), **unknown):
    return {"status": "minimal", "rank": rank, "point": point(cuts, **unknown)}


def partial(rank):
    return {"status": "partial", "rank": rank, "reason": "stopped"}


def infeasible(rank):
    return {"status": "infeasible", "rank": rank}


def certificate(form, cones, rows, b, c, steps, conclusion, **claims):
    blocks = [cone if isinstance(cone, dict) else {"type": cone[0], "size": cone[1]} for cone in cones]
    problem = {"form": form, "cones": blocks, "A": rows, "b": [str(a) for a in b], "c": c}
    head = {"format": "exactfra-certificate", "version": 1, "field": "Q"}
    body = {"problem": problem | {"sign": 1, "offset": "0"}, "steps": steps, "conclusion": conclusion}
    return head | body | claims


def exposing(kind, size, w, rank, cuts=()):
    """The claim that w cuts one block to the given rank. Only its dual membership and next face can fail."""
    return certificate("inequality", [(kind, size)], [], [], [], [step(w, rank, cuts)], partial(rank))


def edited(original, changes):
    """A copy with new values at paths such as ``steps.0.rank``."""
    result = json.loads(json.dumps(original))
    for path, value in changes.items():
        *keys, last = (int(key) if key.isdigit() else key for key in path.split("."))
        parent = result
        for key in keys:
            parent = parent[key]
        if value is DELETE:
            del parent[last]
        else:
            parent[last] = copy.deepcopy(value)
    return result


def judged(data):
    return check_text(json.dumps(data))


PAGE_TEXTS = re.findall(r"```json\n(.*?)```", (ROOT / "docs/certificate-format.md").read_text("utf-8"), re.S)
PAGE_TEXT = PAGE_TEXTS[0]
PAGE = json.loads(PAGE_TEXT)

# fmt: off
LABELLED = PAGE | {
    "source": {
        "name": 'é "[[[[[[[[[[[[[[[[[[[[ \\', "side": "primal", "format": "python", "numbers": "exact",
        "relax_integers": False, "snap": {"tolerance": "1/10", "moved": 1, "largest": "1/20"},
        "notices": ["a"],
    },
    "labels": {"rows": ["first", "second"], "blocks": ["X"], "indices": [["u", "v"]]},
}

# X11 = 0, then X22 + 2 X13 = 0, and X33 = 1: two steps are needed.
CHAIN = certificate(
    "equality", [("psd", 3)], [vec(1), mat([0, 0, 1], [0, 1]), vec(0, 0, 1)], [0, 0, 1], [],
    [
        step(vec(1), 2, cut(1), y=mult(1), maximal=[
            point(cut(3), x=vec(0, 0, 1), tau="1"),
            point(cut(2), x=mat([0, 0, -1], [0, 2]), tau="0"),
        ]),
        step(mat([0, 0, 1], [0, 1]), 1, cut(2), y=mult(0, 1), maximal=[
            point(cut(3), x=vec(0, 0, 1), tau="1"),
        ]),
    ],
    minimal(1, cut(3), x=vec(0, 0, 1)), singularity_degree=2,
)

# The face is the ray through (2, 1, 1)(2, 1, 1)', reached by two kernels; the second w meets a dead row.
FIRST, SECOND = mat([1, -2], [-2, 4]), mat([1, 0, -2], [0, 0, 0], [-2, 0, 4])
TILTED = certificate(
    "equality", [("psd", 3)], [FIRST, SECOND], [0, 0], [],
    [
        step(FIRST, 2, cut(1, kernel=[[1, 2, "2"]]), y=mult(1)),
        step(SECOND, 1, cut(2, kernel=[[2, 3, "1"]]), y=mult(0, 1)),
    ],
    minimal(1, cut(3), x=mat([4, 2, 2], [2, 1, 1], [2, 1, 1])),
)

# The slacks are (y, -y, 1 - y).
LINEAR = certificate(
    "inequality", [("nonnegative", 3)], [vec(-1, 1, 1)], [1], vec(0, 0, 1),
    [step(vec(1, 1), 1, maximal=[point(y=[], tau="1")])], minimal(1, y=[]), singularity_degree=1,
)

# x1 = x2 = 0 and x3 = 1. The first w is valid, but not of greatest rank.
SLOW = certificate(
    "equality", [("nonnegative", 3)], [vec(1), vec(0, 1), vec(0, 0, 1)], [0, 0, 1], [],
    [step(vec(1), 2, y=mult(1)), step(vec(0, 1), 1, y=mult(0, 1))], minimal(1, x=vec(0, 0, 1)),
)

SOC = certificate(
    "equality", [("soc", 3)], [vec(5, -3, -4)], [0], [],
    [step(vec(5, -3, -4), 1, y=mult(1), maximal=[point(x=vec(5, 3, 4), tau="1")])],
    minimal(1, x=vec(1, "3/5", "4/5")),
)
ROTATED = certificate(
    "equality", [("rotated", 3)], [vec(1, 2, 2)], [0], [],
    [step(vec(1, 2, 2), 1, y=mult(1))], minimal(1, x=vec(2, 1, -2)),
)

# x + z = 0 for x >= 0 and z = 0, and a free variable equal to -5.
FREE_AND_ZERO = certificate(
    "equality", [("nonnegative", 1), ("zero", 1), ("free", 1)],
    [vec(1) + vec(-1, block=2), vec(1, block=3)], [0, -5], [],
    [step(vec(1) + vec(-1, block=2), 0, y=mult(1))], minimal(0, x=vec(-5, block=3)),
)

# The quadrant plus the ray through (-1/2, 1). With x1 = -1 the ray's weight is at least 2.
SUM = {"type": "nonnegative", "size": 2, "rays": [vec("-1/2", 1)], "closed": {"w": vec(1, 1), "cuts": []}}
RAYS = certificate("equality", [SUM], [vec(1)], [-1], [], [], minimal(3, x=vec(1, 1) + vec(4, block=2)))

# (-1, 2) lies on the added ray, which (2, 1) exposes.
RAYS_INEQUALITY = certificate(
    "inequality", [SUM], [], [], vec(-1, 2), [step(vec(2, 1), 1)], minimal(1, y=mult(2)),
)

# The ray [[0, 1], [1, 0]] counts twice in the equation 2 X12 = 6.
RAYS_PSD = certificate(
    "equality", [{"type": "psd", "size": 2, "rays": [mat([0, 1])],
                  "closed": {"w": mat([2, 1], [1, 2]), "cuts": cut(1, 2)}}],
    [mat([0, 1])], [6], [], [], minimal(3, cut(1, 2), x=vec(1, 1) + vec(3, block=2)),
)

# In the order 2, 1 and scaled by 10 and 20, the matrix is [[500, 400], [400, 400]].
WITNESS = certificate(
    "equality", [("psd", 2)], [], [], [], [],
    minimal(2, cut(2, 1, scale=["10", "20"], factor=[["22"], ["18", "8"]]), x=mat([1, 2], [2, 5])),
)

STRONG = certificate(
    "equality", [("nonnegative", 1)], [vec(1)], [-1], [], [step(vec(1), 0, y=mult(1))], infeasible(0),
    infeasibility={"kind": "strong"}, value={"status": "infeasible", "lower": None, "upper": None},
    singularity_degree=1,
)

# X11 = 0 and X12 = 1.
WEAK_DIRECTIONS = [point(cut(2), x=vec(0, 1), tau="0"), point(x=mat([0, 1]), tau="1")]
WEAK = certificate(
    "equality", [("psd", 2)], [vec(1), mat([0, 1])], [0, 2], [],
    [step(vec(1), 1, cut(1), y=mult(1), maximal=WEAK_DIRECTIONS), step(mat([0, -1]), 1, y=mult(0, -1))],
    infeasible(1), infeasibility={"kind": "weak", "directions": WEAK_DIRECTIONS}, singularity_degree=2,
)

# The slack (y, y, 1) comes arbitrarily close to the second-order cone.
WEAK_INEQUALITY = certificate(
    "inequality", [("soc", 3)], [vec(-1, -1)], [0], vec(0, 0, 1),
    [step(vec(1, -1), 1), step(vec(0, 0, -1), 1)], infeasible(1),
    infeasibility={"kind": "weak", "directions": [point(y=mult(1), tau="0"), point(y=[], tau="1")]},
)

# Minimise x1 + 2 x2 with x1 + x2 = 1.
OPTIMAL = certificate(
    "equality", [("nonnegative", 2)], [vec(1, 1)], [1], vec(1, 2), [], minimal(2, x=vec("1/2", "1/2")),
    value={"status": "optimal", "lower": "1", "upper": "1",
           "point": point(x=vec(1)), "dual": point(y=mult(1))},
)

# Maximise y with [[1, y], [y, 2]] semidefinite: the value is the square root of 2.
BOUNDED = certificate(
    "inequality", [("psd", 2)], [mat([0, -1])], [1], vec(1, 2), [], minimal(2, cut(1, 2), y=[]),
    value={"status": "bounded", "lower": "7/5", "upper": "3/2", "point": point(cut(1, 2), y=mult("7/5")),
           "dual": point(cut(1, kernel=[[1, 2, "1"]]), x=mat(["1/2", "-1/2"], [0, "1/2"]))},
)

# Minimise 2 X12 with X22 = 0: the dual point is feasible on the face, and none is on the whole cone.
REDUCED_DUAL = edited(PAGE, {
    "problem.c": mat([0, 1]),
    "value": {"status": "optimal", "lower": "0", "upper": "0",
              "point": point(cut(1), x=vec(1)), "dual": point(y=[])},
})

# Minimise -2 X12 with X11 = 1: unbounded along a parabola, with no improving ray.
UNBOUNDED = certificate(
    "equality", [("psd", 2)], [vec(1)], [1], mat([0, -1]), [], minimal(2, cut(1, 2), x=vec(1, 1)),
    value={"status": "unbounded", "lower": None, "upper": None,
           "directions": [point(cut(2), x=vec(0, 1), tau="0"), point(x=mat([0, 1]), tau="0")]},
)

# Maximise y with y >= 0.
UNBOUNDED_INEQUALITY = certificate(
    "inequality", [("nonnegative", 1)], [vec(-1)], [1], [], [], minimal(1, y=mult(1)),
    value={"status": "unbounded", "lower": None, "upper": None, "directions": [point(y=mult(1), tau="0")]},
)

VALID = {
    "page": (PAGE, {"status": "minimal", "rank": 1, "full_rank": 2, "steps": 1}),
    "source and labels": (LABELLED, {"rank": 1}),
    "chain": (CHAIN, {"rank": 1, "singularity_degree": 2}),
    "kernels": (TILTED, {"rank": 1, "singularity_degree": None}),
    "inequality form": (LINEAR, {"rank": 1, "singularity_degree": 1}),
    "steps need not be maximal": (SLOW, {"steps": 2}),
    "soc": (SOC, {"rank": 1, "full_rank": 2}),
    "rotated": (ROTATED, {"rank": 1, "full_rank": 2}),
    "free and zero": (FREE_AND_ZERO, {"rank": 0, "full_rank": 1}),
    "rays": (RAYS, {"rank": 3}),
    "rays in inequality form": (RAYS_INEQUALITY, {"rank": 1, "full_rank": 3}),
    "rays off the diagonal": (RAYS_PSD, {"rank": 3}),
    "witness": (WITNESS, {"rank": 2}),
    "no blocks": (certificate("equality", [], [], [], [], [], minimal(0, x=[])), {"full_rank": 0}),
    "partial": (edited(PAGE, {"conclusion": partial(1)}), {"status": "partial"}),
    "strong": (STRONG, {"status": "infeasible", "infeasibility": "strong"}),
    "weak": (WEAK, {"infeasibility": "weak", "singularity_degree": 2}),
    "weak in inequality form": (WEAK_INEQUALITY, {"infeasibility": "weak"}),
    "optimal": (OPTIMAL, {"status": "optimal", "face_status": "minimal", "lower": 1, "upper": 1}),
    "bounded": (BOUNDED, {"status": "bounded", "upper": 1.5}),
    "dual point on the face": (REDUCED_DUAL, {"status": "optimal", "lower": 0}),
    "unbounded": (UNBOUNDED, {"status": "unbounded", "lower": None}),
    "unbounded in inequality form": (UNBOUNDED_INEQUALITY, {"status": "unbounded"}),
    "one bound": (
        edited(OPTIMAL, {"value.status": "partial", "value.reason": "time", "value.lower": None}),
        {"status": "partial", "face_status": "minimal", "lower": None, "upper": 1},
    ),
}
# fmt: on
