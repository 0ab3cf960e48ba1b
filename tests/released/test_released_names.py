"""A program that was written for a release keeps working."""

import dataclasses
import inspect
from functools import reduce
from pathlib import Path

import pytest

import exactfra as ef

LINES = (Path(__file__).parent / "python.txt").read_text(encoding="utf-8").splitlines()
RELEASED = [line for line in LINES if not line.startswith("#")]


def has(owner, name):
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    return hasattr(owner, name) or name in [field.name for field in fields]


def test_every_released_name_still_exists():
    paths = [line.partition("(")[0].split(".") for line in RELEASED]
    assert [path for path in paths if not has(reduce(getattr, path[:-1], ef), path[-1])] == []


@pytest.mark.parametrize("line", [line for line in RELEASED if "(" in line])
def test_every_released_call_still_binds_to_the_same_names(line):
    name, _, listed = line.removesuffix(")").partition("(")
    signature = inspect.signature(reduce(getattr, name.split("."), ef))
    signature = signature.replace(parameters=[p for p in signature.parameters.values() if p.name != "self"])
    before, _, after = listed.partition("*")
    positional, keywords = ([word for word in part.split(", ") if word] for part in (before, after))
    given = {word.removesuffix("="): word for word in positional + keywords}
    by_keyword = {word.removesuffix("="): word for word in keywords}
    assert signature.bind(*positional, **by_keyword).arguments == given
    required = {word: word for word in given.values() if not word.endswith("=")}
    assert signature.bind(**required).arguments == required
