"""A wrong kind of argument gets an InputError that names it."""

import pytest

import exactfra as ef

PROBLEM = ef.examples.long_chain(2)


@pytest.mark.parametrize("path", [None, 77, PROBLEM, "a\0b.json"])
def test_whatever_takes_a_path_refuses_anything_else(path):
    certificate = ef.certify(PROBLEM)
    picture = ef.plot(certificate)
    for call in (ef.read, ef.load, ef.check, certificate.save, picture.save, lambda p: ef.write(PROBLEM, p)):
        with pytest.raises(ef.InputError, match="path"):
            call(path)


def test_check_takes_a_certificate_and_names_a_missing_file(tmp_path):
    assert ef.check(ef.certify(PROBLEM)).rank == 1
    with pytest.raises(ef.InputError, match="absent.json: cannot be read"):
        ef.check(tmp_path / "absent.json")


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("cones must be a list", lambda: ef.Problem(ef.PSD(2), [], [])),
        ("A must be a list", lambda: ef.Problem([ef.PSD(2)], {(0, 0, 0): 1}, [1])),
        ("b must be a list", lambda: ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1}], 1)),
        ("labels must be", lambda: ef.Problem([], [], [], labels=["x"])),
        ("source must be", lambda: ef.Problem([], [], [], source="mine")),
        ("cone_sum takes lists", lambda: ef.Problem([ef.SecondOrder(3, rays=([0, 1, 0],))], [], [])),
        ("limit is 0", lambda: ef.certify(PROBLEM).facts(limit=0)),
    ],
)
def test_a_wrong_container_is_named(message, call):
    with pytest.raises(ef.InputError, match=message):
        call()


def test_a_result_in_the_place_of_its_part_names_that_part():
    problem = ef.examples.duality_gap()
    diagnosis, reduced = ef.diagnose(problem), ef.reduce(problem)
    for call in (ef.check, ef.player):
        with pytest.raises(ef.InputError, match=r"pass its \.primal or its \.dual"):
            call(diagnosis)
    with pytest.raises(ef.InputError, match=r"pass its \.certificate$"):
        ef.check(reduced)
    with pytest.raises(ef.InputError, match=r"pass its \.value\.point"):
        reduced.lift(ef.solve(reduced.problem))
