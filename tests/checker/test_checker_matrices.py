"""The sparse, scaled arithmetic of psd blocks against plain dense formulas on random matrices."""

import random
from fractions import Fraction
from itertools import combinations

import pytest
from specimens import certificate, cut, edited, exposing, judged, mat, minimal, step

from exactfra.checker import arithmetic


@pytest.fixture(params=["common denominator", "fractions"], autouse=True)
def representation(request, monkeypatch):
    if request.param == "fractions":
        monkeypatch.setattr(arithmetic, "GROWTH", 0)
        monkeypatch.setattr(arithmetic, "SPARE_BITS", 0)


def transposed(a):
    return [list(column) for column in zip(*a)]


def product(a, b):
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*b)] for row in a]


def determinant(a):
    minors = ([row[:j] + row[j + 1 :] for row in a[1:]] for j in range(len(a)))
    return sum((-1) ** j * a[0][j] * determinant(minor) for j, minor in enumerate(minors)) if a else 1


def drawn(generator, height, width):
    return [
        [Fraction(generator.randint(-2, 2), generator.randint(1, 3)) for _ in range(width)]
        for _ in range(height)
    ]


def test_elimination_agrees_with_the_principal_minors():
    generator, seen = random.Random(1), set()
    for _ in range(200):
        b = drawn(generator, 4, generator.randint(2, 5))
        m, k = product(b, transposed(b)), generator.randrange(4)
        m[k][k] += Fraction(generator.randint(-1, 1), 7)
        subsets = [rows for size in range(1, 5) for rows in combinations(range(4), size)]
        least = min(determinant([[m[i][j] for j in rows] for i in rows]) for rows in subsets)
        check = judged(exposing("psd", 4, mat(*m), 0, cut(1, 2, 3, 4))).check
        assert (check is None) == (least > 0)
        assert check != "dual membership" or least < 0
        seen.add(check)
    assert len(seen) == 3


def test_a_witness_passes_exactly_if_its_residual_is_dominant():
    generator, seen, n = random.Random(2), set(), 5
    for _ in range(200):
        factor = [[generator.randint(-9, 9) for _ in range(generator.randint(0, k + 1))] for k in range(n)]
        lower = [[0] * (k + 1 - len(row)) + row + [0] * (n - k - 1) for k, row in enumerate(factor)]
        gram, noise = product(lower, transposed(lower)), drawn(generator, n, n)
        r = [[5 if i == j else noise[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)]
        d = [Fraction(generator.randint(1, 5), generator.randint(1, 5)) for _ in range(n)]
        m = [[(gram[i][j] + r[i][j]) / d[i] / d[j] for j in range(n)] for i in range(n)]
        witness = {"scale": list(map(str, d)), "factor": [list(map(str, row)) for row in factor]}
        expected = None if all(sum(map(abs, row)) < 10 for row in r) else "witness"
        assert judged(exposing("psd", n, mat(*m), 0, cut(*range(1, n + 1), **witness))).check == expected
        seen.add(expected)
    assert len(seen) == 2


@pytest.mark.parametrize(("seed", "n", "drop"), [*((seed, 6, 2) for seed in range(10)), (0, 30, 10)])
def test_a_chain_of_dense_kernels_reaches_the_face_that_was_planted(seed, n, drop):
    generator, steps = random.Random(seed), []
    v, killed = [[int(i == j) for j in range(n)] for i in range(n)], []
    for dead in (0, drop):
        t, live = drawn(generator, drop, n - dead - drop), range(dead + drop, n)
        normals = [[int(j == dead + q) for j in range(dead + drop)] + [-a for a in t[q]] for q in range(drop)]
        w = product(transposed(normals), normals)
        if killed:  # terms that vanish on the face, and make w indefinite
            extra = product(transposed(killed), drawn(generator, drop, n))
            w = [[w[i][j] + extra[i][j] + extra[j][i] for j in range(n)] for i in range(n)]
        kernel = [[dead + q + 1, p + 1, str(a)] for q in range(drop) for p, a in zip(live, t[q])]
        steps.append(step(mat(*w), len(live), cut(*range(dead + 1, dead + drop + 1), kernel=kernel)))
        v, killed = product(v, t + [[int(i == j) for j in live] for i in live]), normals
    c = product(v, transposed(v))
    conclusion = minimal(len(live), cut(*(p + 1 for p in live)), y=[])
    data = certificate("inequality", [("psd", n)], [], [], mat(*c), steps, conclusion)
    assert judged(data).rank == len(live)
    wrong = Fraction(kernel[0][2]) + Fraction(1, 10**30)
    assert judged(edited(data, {"steps.1.cuts.0.kernel.0.2": str(wrong)})).check == "next face"
    # A zero block keeps every w orthogonal to c, so that only the span can refuse the moved point.
    c[0][-1] += 1
    w_entries = [{(i, j): Fraction(a) for _, i, j, a in each["w"]} for each in steps]
    changes = {"problem.cones": [*data["problem"]["cones"], {"type": "zero", "size": 1}]}
    changes["problem.c"] = [*mat(*c), [2, 1, 1, "1"]]
    for k, w in enumerate(w_entries):
        changes[f"steps.{k}.w"] = [*steps[k]["w"], [2, 1, 1, str(-2 * w.get((1, n), 0))]]
    reason = judged(edited(data, changes)).reason
    assert reason.startswith("conclusion, point: span") and "block 1" in reason


@pytest.mark.parametrize("seed", range(20))
def test_w_may_meet_rows_that_died_many_steps_before(seed):
    """Step k proves that row k is t times row k + 1, but says it of some earlier row."""
    generator, n, steps = random.Random(seed), 8, []
    u = [Fraction(generator.randint(1, 9), generator.randint(1, 9)) for _ in range(n)]
    for k in range(n - 1):
        earlier, normal = generator.choice([k, generator.randint(0, k)]), [0] * n
        normal[earlier], normal[k + 1] = u[k + 1], -u[earlier]
        cuts = cut(k + 1, kernel=[[k + 1, k + 2, str(u[k] / u[k + 1])]])
        steps.append(step(mat(*product(transposed([normal]), [normal])), n - k - 1, cuts))
    c = mat(*product(transposed([u]), [u]))
    data = certificate("inequality", [("psd", n)], [], [], c, steps, minimal(1, cut(n), y=[]))
    assert judged(data).rank == 1
    for k in range(n - 1):
        reason = judged(edited(data, {f"steps.{k}.cuts.0.kernel.0.2": "10"})).reason
        assert reason.startswith(f"step {k + 1}: next face")
