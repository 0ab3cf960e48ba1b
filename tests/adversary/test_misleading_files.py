"""Valid certificates whose spelling or names are chosen to make the library say something false."""

import gzip
import json
from pathlib import Path

import pytest
import sympy
from checker.specimens import certificate, minimal, mult, vec
from cli.command_support import command_fixture  # noqa: F401

from exactfra.certificate.decoding import decode

UNALTERED = b'"relax_integers":false,"snap":null,"notices":[]'
SOURCE = {"name": "sum", "side": "primal", "format": "python", "numbers": "exact"} | json.loads(
    b"{" + UNALTERED + b"}"
)
HALF_PLANE = {"type": "nonnegative", "size": 2, "rays": [vec(-1, 0)]}
SUM = certificate("equality", [HALF_PLANE], [], [], [], [], minimal(3, x=vec(1, 1) + vec(1, block=2)))


def compact(data):
    return json.dumps(data, separators=(",", ":")).encode()


def in_utf_16(data):
    """With a name whose bytes spell the record of unaltered data."""
    name = (UNALTERED + b" " * (len(UNALTERED) % 2)).decode("utf-16-le")
    return json.dumps(data | {"source": SOURCE | {"name": name}}, ensure_ascii=False).encode("utf-16-le")


def in_gzip(data):
    """With that record as the comment of the gzip header."""
    packed = gzip.compress(compact(data))
    return packed[:3] + b"\x10" + packed[4:10] + UNALTERED + b"\0" + packed[10:]


def with_an_escape(data):
    return compact(data | {"source": SOURCE}).replace(b"rays", rb"r\u0061ys")


@pytest.mark.parametrize("spelt", [in_utf_16, in_gzip, with_an_escape])
def test_no_spelling_hides_that_ranks_are_those_of_the_lifted_problem(command, spelt):
    Path("sum.json").write_bytes(spelt(SUM))
    (line,) = command("check sum.json --json").lines
    assert line["rank"] == 3 and "lifted problem" in line["notices"][0]


def test_the_dual_side_cannot_pass_for_the_primal_under_its_names(command):
    """Without a source, sentences would call the multiplier of a row by the name of a variable."""
    path = Path(command("certify integer.mps --relax-integers --side dual --json").lines[0]["certificate"])
    data = json.loads(path.read_text())
    del data["source"]
    path.write_text(json.dumps(data))
    command("convert integer.mps relaxed.json --relax-integers")
    run = command(f"check {path} --problem relaxed.json --json")
    assert run.code == 1 and "does not record" in run.lines[0]["reason"]
    del data["labels"]
    path.write_text(json.dumps(data))
    assert command(f"check {path} --problem relaxed.json --json").lines[0]["side"] == "dual"


@pytest.mark.parametrize(
    "names", [["x", "x", "x #2"], ["x #3", "x", "x"], ["y[1]", "", "t"], ["z", "Re z", "Im z"]]
)
def test_different_unknowns_never_share_a_name(names):
    labels = {"rows": names, "blocks": [], "indices": []}
    rows, only_point = [vec(1), vec(0, 1), vec(0, 0, 1)], minimal(0, y=mult(1, 2, 3))
    data = certificate(
        "inequality", [("zero", 3)], rows, [0] * 3, vec(1, 2, 3), [], only_point, labels=labels
    )
    loaded = decode(json.dumps(data))
    values, equations = loaded.values(), loaded.equations()
    assert list(values.values()) == [1, 2, 3]
    assert [values[equation.lhs] for equation in equations] == [equation.rhs for equation in equations]
    assert len({equation.lhs for equation in equations if isinstance(equation.lhs, sympy.Symbol)}) == 3
