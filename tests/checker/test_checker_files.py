"""Syntax, limits, encodings and the command line."""

import ast
import gzip
import json
import random
import subprocess
import sys
import tracemalloc

import pytest
from specimens import DELETE, LABELLED, OPTIMAL, PAGE, PAGE_TEXT, ROOT, VALID, edited, judged, partial
from specimens_two import EMBEDDED, EXACT, HERMITIAN, NOT_ATTAINED

from exactfra.checker import check, check_text, report, syntax
from exactfra.checker.__main__ import main

SPECIMENS = {name: data for name, (data, _) in VALID.items()}
SPECIMENS |= {"embedded": EMBEDDED, "exact": EXACT, "hermitian": HERMITIAN, "not attained": NOT_ATTAINED}
NOT_NUMBERS = ["1e999999999", "0.5", "", "-", "+1", " 1", "1\n", "1_0", "1/0", "1/-2", "1/", "/2", "1/2/3"]


def traced(function, argument):
    """The result, and the most bytes that were held on the way."""
    tracemalloc.start()
    try:
        return function(argument), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def paths(data, prefix=()):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield ".".join(map(str, (*prefix, key))), item
        if isinstance(item, dict | list):
            yield from paths(item, (*prefix, key))


@pytest.mark.parametrize("text", [*NOT_NUMBERS, "--1", "١", "²", "nan", 1, True, None, ["1"], {}])
def test_only_strings_of_ascii_digits_are_numbers(text):
    assert judged(edited(PAGE, {"problem.b.1": text})).reason.startswith("problem, b: syntax")
    assert judged(edited(PAGE, {"steps.0.w.0.3": text})).reason.startswith("step 1, w: syntax")


def test_numbers_need_not_be_in_lowest_terms():
    assert judged(edited(PAGE, {"problem.b": ["-0/7", "002/2"]}))


@pytest.mark.parametrize("text", ["1e999999999", "1.0", "NaN", "-Infinity", "true", "null", '"1"'])
def test_only_json_integers_are_integers(text):
    for field in ("version", "sign", "rank", "block"):
        assert check_text(PAGE_TEXT.replace(f'"{field}": 1', f'"{field}": {text}')).check == "syntax"


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        ("field", "R", "syntax"),
        ("steps", DELETE, "syntax"),
        ("value", None, "syntax"),
        ("problem.b", ["0"], "problem: syntax"),
        ("problem.cones.0", {"type": "soc", "size": 1}, "problem, block 1: syntax"),
        ("problem.cones.0.size", 0, "problem, block 1: syntax"),
        ("problem.c", [[1, 2, 1, "1"]], "problem: syntax"),
        ("problem.c", [[1, 0, 1, "1"]], "problem: syntax"),
        ("problem.c", [[1, 1, 3, "1"]], "problem: syntax"),
        ("problem.c", [[-1, 1, 1, "1"]], "problem: syntax"),
        ("problem.c", [[True, 1, 1, "1"]], "problem: syntax"),
        ("problem.c", [[1, 1, 1, "0"]] * 2, "problem: syntax"),
        ("steps.0.y", [[3, "1"]], "step 1: syntax"),
        ("steps.0.y", [[0, "1"]], "step 1: syntax"),
        ("steps.0.y", [[True, "1"]], "step 1: syntax"),
        ("steps.0.y", [[1, "1"]] * 2, "step 1: syntax"),
        ("steps.0.cuts.0.rows", [3], "step 1: syntax"),
        ("source.relax_integers", 0, "source: syntax"),
        ("source.snap.largest", "0.1", "source: syntax"),
        ("labels.rows", ["one"], "labels: syntax"),
        ("labels.indices", [["u", 2]], "labels: syntax"),
    ],
)
def test_a_malformed_field_is_refused_in_its_place(path, value, place):
    assert judged(edited(LABELLED, {path: value})).reason.startswith(place)


def test_only_psd_blocks_have_entries_off_the_diagonal():
    assert judged(edited(OPTIMAL, {"problem.c": [[1, 1, 2, "1"]]})).check == "syntax"


@pytest.mark.parametrize("name", SPECIMENS)
def test_no_object_takes_an_unknown_field(name):
    data = SPECIMENS[name]
    for prefix in ["", *(path + "." for path, item in paths(data) if isinstance(item, dict))]:
        assert 'syntax: unknown field "proved"' in judged(edited(data, {prefix + "proved": True})).reason


def test_a_later_version_is_refused_for_its_version():
    assert "version must be 1 or 2" in judged({"roots": []} | PAGE | {"version": 3}).reason


@pytest.mark.parametrize("key", ["rank", "r\\u0061nk"])
def test_a_repeated_key_is_refused(key):
    assert '"rank" is repeated' in check_text(PAGE_TEXT.replace('"rank"', f'"{key}": 1, "rank"')).reason


@pytest.mark.parametrize("content", [PAGE_TEXT.strip().encode(), gzip.compress(PAGE_TEXT.encode())])
def test_a_file_cut_off_anywhere_is_refused(content):
    assert {check_text(content[:end]).check for end in range(len(content))} == {"syntax"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_certificate_saved_another_way_still_passes(encoding, pack, tmp_path):
    text = json.dumps(LABELLED, indent="\t", ensure_ascii=False, sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "proof").write_bytes(pack(text.encode(encoding)))
    assert check(tmp_path / "proof") == judged(PAGE)


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000,
        "[" * 17 + "]" * 17,
        '{"a":' * 5000 + "1" + "}" * 5000,
        "[[]," * 5000,
        PAGE_TEXT.replace('"size": 2', f'"size": {10**18}'),
        PAGE_TEXT.replace('"size": 2', '"size": ' + "9" * 100_000),
        PAGE_TEXT.replace('"size": 2', '"size": 100001'),
        PAGE_TEXT.replace('"psd", "size": 2', '"nonnegative", "size": 10000001'),
        PAGE_TEXT.replace('"offset": "0"', f'"offset": "{"9" * 200_001}"'),
        PAGE_TEXT.replace('"offset": "0"', f'"offset": "1/\\u0039{"9" * 200_000}"'),
    ],
    ids=lambda text: str(len(text)),
)
def test_content_beyond_a_limit_is_refused_in_little_memory(text):
    verdict, peak = traced(check_text, text)
    assert verdict.check == "syntax" and "limit" in verdict.reason
    assert peak < 4 << 20


def test_blocks_at_the_limits_pass_in_little_memory():
    cones = [{"type": "psd", "size": 100_000}, {"type": "nonnegative", "size": 9_900_000}]
    changes = {"problem.cones": cones, "steps.0.rank": 9_999_999, "conclusion": partial(9_999_999)}
    verdict, peak = traced(judged, edited(PAGE, changes))
    assert verdict and peak < 1 << 20


def test_a_number_at_the_limit_is_read_and_written_in_full():
    longest = "1234567890" * 20_000
    changes = {"value.status": "bounded", "value.upper": longest}
    assert judged(edited(OPTIMAL, changes)).as_json()["upper"] == longest


def test_one_long_denominator_does_not_inflate_the_other_entries():
    c = [[1, i, i, str(i)] for i in range(2, 5000)] + [[1, 1, 1, "1/" + "7" * 50_000]]
    changes = {"problem.cones.0.size": 5000, "problem.c": c, "conclusion": partial(5000), "value": DELETE}
    verdict, peak = traced(judged, edited(OPTIMAL, changes))
    assert verdict and peak < 10 << 20


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate((512 << 20) + 1)
    verdict, peak = traced(check, tmp_path / "huge")
    assert "512 MiB" in verdict.reason and peak < 1 << 20


def test_a_file_that_unpacks_beyond_the_limit_is_refused_unkept(monkeypatch):
    monkeypatch.setattr(syntax, "MAX_BYTES", 32 << 20)
    monkeypatch.setattr(syntax, "MAX_PACKING", 10**4)
    verdict, peak = traced(check_text, gzip.compress(b" " * (1 << 20)) * 33)
    assert "limit" in verdict.reason and peak < 8 << 20


@pytest.mark.parametrize("name", SPECIMENS)
def test_random_edits_never_raise(name):
    data, generator = SPECIMENS[name], random.Random(name)
    places, parts = zip(*paths(data))
    odd = [DELETE, None, True, 0, -1, 3, 10**17, 10**30, "0", "-1/3", "\ud800\x1b", [], {}, [[]], [{}]]
    text = json.dumps(data).encode()
    for _ in range(150):
        value = generator.choice(generator.choice([odd, parts]))
        verdicts = [judged(edited(data, {generator.choice(places): value}))]
        for content in map(bytearray, (text, gzip.compress(text, mtime=0))):
            content[generator.randrange(len(content))] = generator.randrange(256)
            verdicts.append(check_text(bytes(content)))
        for verdict in verdicts:
            assert verdict or verdict.check in verdict.reason
            assert report("file", verdict).replace("\n", "").isprintable()


def test_the_checker_runs_without_site_packages(tmp_path):
    (tmp_path / "proof.json").write_text(PAGE_TEXT, "utf-8")
    command = [sys.executable, "-S", "-m", "exactfra.checker", tmp_path / "proof.json"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "valid: minimal" in result.stdout
    assert "step 1 passed: orthogonality, sign, dual membership, next face" in result.stdout


def test_the_exit_code_is_the_worst_of_the_files(tmp_path, capsys):
    good, bad, absent = (str(tmp_path / name) for name in ("good", "bad", "absent"))
    (tmp_path / "good").write_text(PAGE_TEXT, "utf-8")
    (tmp_path / "bad").write_text("{}")
    runs = [good], ["--help"], [bad, good], [absent, bad], [], [good, "--fast"]
    assert [main(arguments) for arguments in runs] == [0, 0, 1, 2, 2, 2]
    capsys.readouterr()
    main([good, bad, absent, "--json"])
    lines = capsys.readouterr().out.splitlines()
    assert [json.loads(line)["valid"] for line in lines] == [True, False, False]


@pytest.mark.parametrize("path", sorted((ROOT / "exactfra/checker").glob("*.py")), ids=lambda path: path.name)
def test_the_source_uses_the_standard_library_alone_and_no_float(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= sys.stdlib_module_names
        if isinstance(node, ast.ImportFrom):
            assert node.level == 1 or node.level == 0 and node.module.split(".")[0] in sys.stdlib_module_names
        assert not isinstance(node, ast.Div)
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
        assert not (isinstance(node, ast.Name) and node.id == "float")
