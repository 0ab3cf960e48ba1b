import struct
from fractions import Fraction as F

import numpy as np
import pytest
from format_samples import MOSEK, SEDUMI, matlab, read
from scipy.sparse import csc_matrix

import exactfra as ef

SAMPLE = ef.Problem(
    [ef.Nonnegative(2), ef.PSD(2)],
    [{(1, 0, 0): 1, (0, 0, 0): 1}, {(1, 0, 1): F(1, 4), (0, 1, 1): -1}],
    [F(3, 2), F(1, 4)],
    {(1, 0, 1): 3},
)
A, b, c = SEDUMI["A"], SEDUMI["b"], SEDUMI["c"]


def changed(variables, **changes):
    return {name: value for name, value in {**variables, **changes}.items() if value is not None}


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        SEDUMI,
        changed(SEDUMI, A=None, At=csc_matrix(A.T)),
        changed(SEDUMI, A=A.T),
        changed(SEDUMI, At=A.T),
        changed(SEDUMI, A=A.astype(np.float32), b=csc_matrix(b.T), c=c.T.astype(np.uint8)),
        changed(SEDUMI, A=A.astype(complex)),
        changed(SEDUMI, c=np.array([0, 0, 0, 6, 0, 0])),
        changed(SEDUMI, K={"f": 0, "l": np.int16(2), "q": [], "r": [0], "s": [0, 2], "scomplex": []}),
        changed(SEDUMI, y=np.ones((2, 2, 2)), note="made by hand", parts=np.array([1, "a"], object)),
        {"problem": SEDUMI},
        MOSEK,
        {"prob": changed(MOSEK, a=csc_matrix(MOSEK["a"]), c=[], bux=[np.inf, np.inf])},
    ],
)
def test_every_way_of_saving_gives_the_same_problem(variables, compress):
    assert read(matlab(variables, do_compression=compress)) == SAMPLE


def test_a_big_endian_file_is_read():
    def matrix(name, value):
        body = struct.pack(">8I", 6, 8, 6, 0, 5, 8, 1, 1) + struct.pack(">HH4sIId", 1, 1, name, 9, 8, value)
        return struct.pack(">II", 14, len(body)) + body

    data = b"MATLAB 5.0".ljust(124) + b"\x01\x00MI" + matrix(b"A", 0.1) + matrix(b"b", 3)
    assert read(data) == ef.Problem([ef.Nonnegative(1)], [{(0, 0, 0): F(1, 10)}], [3])


def test_a_dense_matrix_that_claims_to_be_sparse_is_damaged():
    data = bytearray(matlab({"A": np.ones((1, 1), np.int32)}))
    data[144] = 5  # the class of the first variable
    with pytest.raises(ef.InputError, match="A: .*damaged"):
        read(bytes(data))


def test_missing_b_and_c_are_zero():
    problem = read(matlab(changed(SEDUMI, b=None, c=0)))
    assert (problem.A, problem.b, problem.c) == (SAMPLE.A, (0, 0), {})


def test_sedumi_orders_its_cones_f_l_q_r_s():
    problem = read(matlab({"A": np.ones((1, 13)), "K": {"s": 2, "r": 3, "q": [1, 2], "l": 1, "f": 2}}))
    assert list(map(repr, problem.cones)) == [
        *("Free(2)", "Nonnegative(1)", "Nonnegative(1)", "SecondOrder(2)", "RotatedSecondOrder(3)", "PSD(2)")
    ]


def test_the_name_orients_a_square_matrix():
    square = np.array([[1, 2], [0, 3]])
    by_rows, by_columns = (read(matlab({name: square, "K": {"l": 2}})) for name in ("A", "At"))
    assert (by_rows.A[0], by_columns.A[0]) == ({(0, 0, 0): 1, (0, 1, 1): 2}, {(0, 0, 0): 1})
    assert "square" in by_rows.source.notices[0]


def test_round_off_is_kept_and_noticed_unless_snapping_is_asked_for():
    data = matlab(changed(SEDUMI, A=A + 6.7e-16 * (A == 0)))
    assert read(data) != SAMPLE and "--snap" in read(data).source.notices[0]
    assert read(data, snap=True) == SAMPLE


@pytest.mark.parametrize(
    "cones",
    [
        np.array([{"type": "MSK_CT_QUAD", "sub": [3, 1]}], object),
        {"type": [0], "sub": [3, 1], "subptr": [1]},
    ],
)
def test_mosek_bounds_get_slacks_and_cones_gather_their_variables(cones):
    # min x2 + 5 with 1 ≤ x1 + 2 x2 + 3 x3 ≤ 4, x2 ≤ 7 and x3 ≥ |x1|
    prob = {"a": [[1, 2, 3]], "c": [0, 1, 0], "cfix": 5, "blc": 1, "buc": 4, "bux": [np.inf, 7, np.inf]}
    row = {(1, 1, 1): 1, (0, 0, 0): 2, (1, 0, 0): 3}
    assert read(matlab({"prob": {**prob, "cones": cones}})) == ef.Problem(
        [ef.Free(1), ef.SecondOrder(2), ef.Nonnegative(3)],
        [{**row, (2, 0, 0): -1}, {**row, (2, 1, 1): 1}, {(0, 0, 0): 1, (2, 2, 2): 1}],
        [1, 4, 7],
        {(0, 0, 0): 1},
        offset=5,
    )


@pytest.mark.parametrize("cones", [{"accs": [4, 2, 1, 1]}, {"cones": [0, 2, 6, 1]}])
def test_mosek_affine_expressions_lie_in_their_cones(cones):
    # min x1 with x1 + 1 ≥ |2 x2| and x2 − 3 = 0
    prob = {"a": csc_matrix((0, 2)), "c": [1, 0], "f": [[1, 0], [0, 2], [0, 1]], "g": [1, 0, -3], **cones}
    assert ef.solve(read(matlab({"prob": prob}))).value.lower == 5


def test_a_mosek_affine_expression_may_hold_matrices_and_be_nonpositive():
    # max X11 with 2 X11 − 3 ≤ 0
    entry = {"subi": 1, "subj": 1, "subk": 1, "subl": 1}
    prob = {"bardim": 1, "barc": {**entry, "val": 1}, "barf": {**entry, "val": 2}, "g": -3, "accs": [3, 1]}
    assert ef.solve(read(matlab({**prob, "objsense": 1}))).value.upper == F(3, 2)


def test_a_mosek_variable_fixed_at_zero_or_bounded_hugely_adds_no_inequality():
    problem = read(matlab({"a": [[1, 1]], "blc": 1, "buc": 1, "blx": [0, -1e30], "bux": [0, 1e20]}))
    assert problem.cones == (ef.Free(2),) and "infinite" in problem.source.notices[0]


TWICE = {"subj": [1, 1], "subk": [2, 1], "subl": [1, 2], "val": [3, 3]}


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (changed(SEDUMI, b=[1, np.nan]), r"b\(1,2\): nan is not a finite number"),
        (changed(SEDUMI, A=A * 1j), "A is complex"),
        (changed(SEDUMI, K={"l": 2, "s": 2, "scomplex": 2}), "K.scomplex lists 2"),
        (changed(SEDUMI, K={"l": 1, "s": 2}), "A is 2 × 6, but .* 5 variables"),
        (changed(SEDUMI, K={"l": 2.5}), r"K.l\(1\) must be"),
        (changed(SEDUMI, K={"s": 1e9}), "limit is 100,000"),
        (changed(SEDUMI, K=2), "K must be a single structure"),
        (changed(SEDUMI, b=[1, 2, 3]), "b has 3 entries, but A has 2 constraints"),
        (changed(SEDUMI, At=2 * A.T), "both A and At"),
        (changed(SEDUMI, A="text"), "A must be a numeric array"),
        ({"X": A}, r"variables \(X\)"),
        (changed(MOSEK, barc=TWICE), "entries 1 and 2 of barc"),
        (changed(MOSEK, bardim=[1]), "entry 2 of bara"),
        (changed(MOSEK, blx=[np.inf, 0]), r"blx\(1\) is inf"),
        (changed(MOSEK, f=np.eye(2), accs=[12, 3]), "SVEC_PSD"),
        (changed(MOSEK, f=np.eye(2), accs=[8, 2, 2, 0.5, 0.5]), "cone 1 of accs has the type 8"),
        (changed(MOSEK, f=np.eye(2), accs=[2]), "has the size 0"),
        (changed(MOSEK, f=np.eye(2)), "f is 2 × 2, but .* 0 × 2"),
        (changed(SEDUMI, K=None, blk=np.array(["s", 2], object)), "SDPT3"),
        (changed(MOSEK, qosubi=[1]), "quadratic objective"),
        (changed(MOSEK, ints={"sub": [2]}), r"\(x2\).*--relax-integers"),
        (changed(MOSEK, cones={"type": "MSK_CT_PEXP", "sub": [1, 2]}), "MSK_CT_PEXP"),
    ],
)
def test_unusable_data_are_refused_by_field(variables, message):
    with pytest.raises(ef.InputError, match=message):
        read(matlab(variables))


@pytest.mark.parametrize(
    "data",
    [
        b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + bytes(400),
        b"# Created by Octave 8\n# name: A\n",
        matlab({"A": A}, format="4"),
    ],
    ids=["hdf5", "octave", "version 4"],
)
def test_other_versions_are_refused_with_the_way_to_save_them(data):
    with pytest.raises(ef.InputError, match="'-v7'"):
        read(data, "a.mat")
