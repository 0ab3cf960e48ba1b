"""Dense points of large blocks: how they are kept, where they stop, and how a chain is covered."""

import pickle
from fractions import Fraction
from random import Random

import pytest

import exactfra as ef
from exactfra.certificate import parts
from exactfra.certificate.packing import Packed
from exactfra.cones import Face
from exactfra.linalg.sparse import combine
from exactfra.scalars.rational import fast
from exactfra.search import combining


def cut_of_a_cycle(order):
    cost = {(0, i, i + 1): 1 for i in range(order - 1)} | {(0, 0, order - 1): 1}
    return ef.Problem([ef.PSD(order)], [{(0, i, i): 1} for i in range(order)], [1] * order, cost)


def test_a_packed_point_reads_and_pickles_as_the_one_in_the_file(monkeypatch, tmp_path):
    monkeypatch.setattr(parts, "LEAST_PACKED", 1)
    certificate = ef.solve(cut_of_a_cycle(71))
    x, saved = certificate.value.point.x, ef.load(certificate.save(tmp_path / "cycle.json")).value.point.x
    assert isinstance(vars(x)["_given"], Packed)
    assert pickle.loads(pickle.dumps(x)) == saved
    assert x == saved and len(x.entries) == 71 * 72 // 2
    assert pickle.loads(pickle.dumps(x)) == saved


@pytest.mark.parametrize("dual", [False, True])
def test_a_point_too_large_to_save_is_not_sought(dual):
    problem = cut_of_a_cycle(4500)
    certificate = ef.solve(problem.dual() if dual else problem)
    assert (certificate.status, certificate.value.status) == ("minimal", "partial")
    assert certificate.value.reason.startswith("size: close bounds need a point with 10,127,250 entries")


@pytest.mark.parametrize("size", [1, Fraction(1, 10**400), 10**400], ids=["one", "tiny", "huge"])
@pytest.mark.parametrize("dent", [3, 10**4, 10**30])
def test_a_large_dense_vector_covers_what_it_cuts(monkeypatch, size, dent):
    """The Laplacian of a path has the kernel (1, …, 1), on which the point is positive."""
    order, random, balls, exponent = 30, Random(0), [], combining._schur_exponent
    monkeypatch.setattr(combining, "DENSE_BALL_ORDER", 0)
    monkeypatch.setattr(combining, "_schur_exponent", lambda *a: balls.append(1) or exponent(*a))
    edges = [{(0, i, i): 1, (0, i, i + 1): -1, (0, i + 1, i + 1): 1} for i in range(order - 1)]
    laplacian = combine({i: random.randint(1, 9) for i in range(order - 1)}, edges)
    point = combine({0: fast(size), 1: -dent * fast(size)}, [{(0, i, i): 1 for i in range(order)}, edges[4]])
    whole = Face.whole([ef.PSD(order)])
    (weight,) = combining.covering_weights([whole, whole.after(whole.cuts(laplacian))], [laplacian], point)
    assert whole.after(whole.cuts(combine({0: 1, 1: weight}, [point, laplacian]))).rank == 0
    assert bool(balls) == (dent == 10**30)
