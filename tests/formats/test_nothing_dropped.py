"""Whatever could be data is read, refused, or named in a notice."""

import numpy as np
import pytest
from format_samples import CBF, MOSEK, MPS, SDPA, SEDUMI, edited, matlab, read, written

import exactfra as ef

LP = {"A": np.array([[1.0, 1]]), "b": 4.0, "c": np.array([-1.0, 0])}


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"f": [1, 2], "A": LP["A"], "b": 4}, "f: SeDuMi"),
        ({**LP, "Aeq": LP["A"], "beq": 1, "lb": [0, 0]}, "Aeq, beq, lb: "),
        ({**SEDUMI, "UB": np.ones(6)}, "UB: "),
        (
            {"model": {"A": LP["A"], "obj": [1, 2], "rhs": 4, "sense": "<"}},
            "model.obj, model.rhs, model.sense",
        ),
        ({"Problem": {"A": LP["A"], "b": 4, "aux": {"c": [1, 2], "hi": [1, 1]}}}, "Problem.aux"),
        ({"data": LP, "cone": {"l": 1}}, "cone: "),
        ({"A": SEDUMI["A"], "K": SEDUMI["K"], "costs": SEDUMI["c"]}, "no c, but costs has the length"),
        ({**MOSEK, "qoval": 2}, "quadratic objective"),
        ({**MOSEK, "objsense": "largest"}, "'min' or 'max'"),
    ],
)
def test_the_data_of_another_program_are_refused_by_name(variables, message):
    with pytest.raises(ef.InputError, match=message):
        read(matlab(variables))


@pytest.mark.parametrize("variables", [SEDUMI, MOSEK])
def test_an_unknown_array_gets_a_notice_and_a_solution_or_a_text_none(variables):
    assert not read(matlab({**variables, "y": [1, 2], "note": "mine", "lb": []})).source.notices
    assert "weights: not read" in read(matlab({**variables, "weights": [1, 2]})).source.notices[0]


def test_a_capital_b_is_the_right_hand_side():
    assert read(matlab({"A": LP["A"], "B": 4, "K": {"l": 2}})).b == (4,)


@pytest.mark.parametrize("name", ["#1", "*1", "$1", "RHS"])
@pytest.mark.parametrize("old", ["LIM", "  X  "])
def test_an_mps_name_may_look_like_a_comment_or_a_header(old, name):
    text = MPS.replace("RHS       LIM", "          LIM")
    problem = read(text.replace(old, old.replace(old.strip(), name)))
    assert problem == read(MPS) and not problem.source.notices


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("    RHS       LIM                4.0   BAL", "RHS LIM 4.0 bal", "line 13: row 'bal'"),
        ("    RHS       LIM                4.0   BAL                0.5", "RHS 4.0", "line 13: row 'RHS'"),
        ("    Y         BAL               -1.0", " *Y BAL -1.O", "line 11: '-1.O'"),
        ("ROWS\n", "ROWS N COST\n", "line 3: ROWS is followed"),
        ("ROWS\n", "OBJSENSE\nROWS\n", "line 3: OBJSENSE has no value"),
        ("ROWS\n", "OBJSENSE MAX\n MIN\nROWS\n", "line 4: .*both MIN and MAX"),
    ],
)
def test_a_faulty_mps_line_is_refused_and_not_skipped(old, new, message):
    with pytest.raises(ef.InputError, match=message):
        read(edited(MPS, old, new))


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("ENDATA", "ENDATA\n UP BND X 1", "line 17 follows ENDATA"),
        ("RHS\n", "*Z LIM 1\nRHS\n", "line 12 is taken as a comment"),
        ("BAL                1.0", "BAL 1.0 *OTHER 2", "line 9 has a *"),
        ("NAME", "*SENSE:Maximize\nNAME", "MINIMISED"),
        ("BOUNDS", "RANGES\n W COST 1\nBOUNDS", "no effect"),
    ],
)
def test_what_is_passed_over_in_an_mps_file_gets_a_notice(old, new, notice):
    problem = read(edited(MPS, old, new))
    assert problem == read(MPS) and notice in problem.source.notices[0]


def test_a_column_may_appear_in_bounds_alone():
    problem = read(edited(MPS, "ENDATA", " UP BND U 2\nENDATA"))
    assert problem.labels.rows == ("X", "Y", "U") and "the bound U ≤ 2" in problem.labels.indices[0]
    assert "'U'" in problem.source.notices[0]


def test_a_semi_integer_variable_relaxes_to_an_interval_from_zero():
    text = edited(MPS, " UP BND       Y ", " LO BND Y 2\n SI BND       Y ")
    assert read(text, relax_integers=True) == read(MPS)


def diagonal(right_side, count):
    entries = "".join(f"{k} 1 {k} {k} 1\n" for k in range(1, count + 1))
    return f"{count}\n1\n-{count}\n{right_side}\n0 1 1 1 -7\n{entries}"


@pytest.mark.parametrize(("given", "count"), [(1, 6), (7, 12), (2, 12)])
def test_a_short_right_side_does_not_swallow_entries(given, count):
    with pytest.raises(ef.InputError, match=f"line 5: .* only {given} of its {count}"):
        read(diagonal("3 " * given, count))


def test_a_right_side_that_is_missing_or_wrapped_in_fives_is_told_apart_where_it_can_be():
    assert "line 5 looks like an entry" in read(diagonal("", 5)).source.notices[0]
    ones = read(diagonal("1 1 1 1 1\n1 1 1 1 1", 10))
    assert ones.b == (1,) * 10 and not ones.source.notices


@pytest.mark.parametrize("heading", ["*INTEGER", "*INTEGERS*", "* integers", "*INTEGER section"])
def test_each_spelling_of_the_list_of_integers_is_seen(heading):
    with pytest.raises(ef.InputError, match=r"\(y1, y2\)"):
        read(f"{SDPA}{heading}\n*1 * the first\n* a remark\n*2\n")


@pytest.mark.parametrize("heading", ["*RANK1", "*RANK1*", "* rank 1"])
def test_each_spelling_of_the_list_of_rank_constraints_is_seen(heading):
    with pytest.raises(ef.InputError, match="line 11: rank constraints"):
        read(f"{SDPA}{heading}\n*1\n")


def test_a_file_that_is_both_sparse_and_dense_gets_a_notice_unless_its_format_is_named():
    text = "1\n1\n-5\n1\n0 1 1 1 -7\n1 1 1 1 1\n"
    assert "DENSE" in read(text, "a.dat").source.notices[0]
    assert not read(text, "a.dat", format="sdpa-dense").source.notices
    assert read(text, "a.dat-s").c == {(0, 0, 0): 7}


@pytest.mark.parametrize("section", ["PSDVAR", "VAR\n2", "CON", "OBJFCOORD", "\nFCOORD", "ACOORD", "BCOORD"])
def test_a_cbf_file_that_ends_between_sections_gets_a_notice(section):
    assert "cut off" in read(CBF[: CBF.index(section)]).source.notices[0]


def test_a_cbf_file_that_we_write_shows_that_it_is_whole():
    problem = ef.Problem([ef.PSD(2)], [{(0, 0, 1): 1}], [0])
    assert not any(written(side, "a.cbf")[0].source.notices for side in (problem, problem.dual()))


def test_a_set_may_have_any_name_unless_that_could_be_half_of_a_row_and_its_value():
    text = "ROWS\n N C\n L A\n L B\nCOLUMNS\n X A 1 B 1\nRHS\n{}ENDATA\n"
    for lines in (" 7 A 2 B 3\n", " 7 A 2\n 7 B 3\n"):
        assert not read(text.format(lines)).source.notices
    for lines in (" 2 B 3\n", " A B 3\n"):
        assert "line 8 begins with a number or a row" in read(text.format(lines)).source.notices[0]


def test_a_row_without_its_value_is_not_taken_for_the_header_of_the_same_name():
    text = "ROWS\n N C\n L RHS\nCOLUMNS\n X RHS 1\nRHS\n RHS{}\nENDATA\n"
    assert read(text.format(" 6")) == read(text.format(" 6").replace("\n", "\n  "))
    with pytest.raises(ef.InputError, match="line 7"):
        read(text.format(""))


@pytest.mark.parametrize("variables", [SEDUMI, MOSEK])
def test_a_text_that_says_to_maximise_gets_a_notice(variables):
    assert "direction: not read" in read(matlab({**variables, "direction": "Maximize"})).source.notices[0]
