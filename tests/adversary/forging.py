"""Random edits of a true certificate, made to get as far into the checker as they can."""

import copy
import json
import re
from fractions import Fraction
from random import Random

from exactfra.checker import Verdict, check_text

TINY = Fraction(1, 10**60)
CLAIMS = ("steps", "conclusion", "singularity_degree", "infeasibility", "value")
FIELD = ("polynomial", "interval")
WORDS = ("minimal", "infeasible", "partial", "optimal", "bounded", "unbounded", "weak", "strong")
ODD_VALUES = (None, True, 0, -1, 10**17, "", "0", "-0", "1/0", "\ud800", [], [[]], {}, [1, 1, 1, "1"])


def places(node, keys=None):
    """Each (container, key) below a node."""
    for key in keys if keys is not None else list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def changed(random: Random, value):
    """Another value of the same type."""
    if isinstance(value, int):
        return value + random.choice((-1, 1))
    if isinstance(value, list) and value:
        k = random.randrange(len(value))
        edits = value[:k], value[k:], value[:k] + value[k + 1 :], value[: k + 1] + value[k:], value[::-1]
        return copy.deepcopy(random.choice(edits))
    if isinstance(value, dict) and value:
        dropped = random.choice(list(value))
        return {key: member for key, member in value.items() if key != dropped}
    if isinstance(value, str) and re.fullmatch(r"-?\d+(/[1-9]\d*)?", value):
        x = Fraction(value)
        return str(random.choice((-x, 0, 2 * x, x + 1, x - 1, x + TINY, x - TINY)))
    return random.choice(WORDS) if isinstance(value, str) else "0"


def edit(random: Random, data: dict) -> None:
    """Change one thing in the proof, and nothing in the problem."""
    depth = random.randint(1, 6)  # a walk down, so that the many entries do not crowd out the few claims
    node, key = data, random.choice([key for key in CLAIMS if key in data])
    while (depth := depth - 1) and isinstance(node[key], dict | list) and node[key]:
        node = node[key]
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
    node[key] = changed(random, node[key])


def borrow(random: Random, data: dict, donor: dict) -> None:
    """Take a claim, or a field of the value, from another certificate."""
    if "value" in data and "value" in donor and random.random() < 0.5:
        data, donor = data["value"], donor["value"]
        keys = sorted(data.keys() | donor.keys())
    else:
        keys = [key for key in CLAIMS if key in data or key in donor]
    if (key := random.choice(keys)) in donor:
        data[key] = copy.deepcopy(donor[key])
    else:
        del data[key]


def transplanted(data: dict, problem: dict) -> dict:
    """The same proof for another problem. All their numbers lie in one field."""
    field = data["field"] if data["field"] == "Q" else {key: data["field"][key] for key in FIELD}
    if "field" in problem:
        field = problem["field"] | {"embedding": ["0", "1"]}
    return data | {"version": 2, "field": field, "problem": problem}


def conjugate(data: dict) -> None:
    """Read the proof at −√2 in the place of √2, and the problem as before."""
    assert data["field"]["polynomial"] == ["-2", "0", "1"]
    data["field"] |= {"interval": ["-2", "-1"], "embedding": ["0", "-1"]}


def damage(random: Random, data: dict) -> None:
    """Put a value of any type anywhere."""
    node, key = random.choice(list(places(data)))
    node[key] = copy.deepcopy(random.choice(ODD_VALUES))


def judged(data: dict) -> Verdict:
    """The verdict, after correcting each count that the checker objects to."""
    while True:
        verdict = check_text(json.dumps(data))
        reason = verdict.reason or ""
        if found := re.fullmatch(r"step (\d+): next face: its rank is (\d+),.*", reason):
            data["steps"][int(found[1]) - 1]["rank"] = int(found[2])
        elif found := re.fullmatch(r"conclusion: rank: the last face has rank (\d+),.*", reason):
            data["conclusion"]["rank"] = int(found[1])
        elif found := re.fullmatch(r"singularity_degree: it must be the number of steps, (\d+)", reason):
            data["singularity_degree"] = int(found[1])
        else:
            return verdict
