"""One line of a valid file is damaged. No line is then ignored in silence."""

import json
import random
import re
from fractions import Fraction

import pytest
from format_samples import read

import exactfra as ef

FILES, DAMAGES = 12, 40  # for each format, and for each file


def numbers(rng):
    """No two are alike, so one that is lost is missed."""
    return iter(rng.sample(range(2, 200), 150))


def mps(rng):
    number = numbers(rng)
    rows = rng.sample(["R1", "LIM", "#1", "*R", "$R", "RHS", "7"], 3)
    columns = rng.sample(["X", "Y2", "#C", "*C", "RANGES", "NAME"], 3)
    fixed, set_name = rng.random() < 0.5, rng.choice(["RHS", "B", ""])

    def card(kind, first, *pairs):
        if not fixed:
            return " " + " ".join(filter(None, map(str, [kind, first, *pairs])))
        halves = [f"{name:8}  {value:>12}" for name, value in zip(pairs[::2], pairs[1::2])]
        return f" {kind:2} {first:8}  {'   '.join(halves)}".rstrip()

    lines = ["NAME T", "OBJSENSE", " MAX", "ROWS", card("N", "COST")]
    lines += [card(rng.choice("LG"), row) for row in rows] + ["COLUMNS"]
    for column in columns:
        lines.append(card("", column, "COST", next(number), rows[0], next(number)))
        lines += [card("", column, row, next(number)) for row in rows[1:]]
    lines += ["RHS", card("", set_name, rows[0], next(number), rows[1], next(number))]
    lines += [card("", set_name, rows[2], next(number)), "RANGES", card("", "W", rows[0], next(number))]
    lines += ["BOUNDS", card("UP", "BND", columns[0], next(number)), card("LO", "BND", columns[1], -1)]
    return "\n".join([*lines, card("FR", "BND", columns[2], ""), "ENDATA", ""])


def semidefinite_program(rng, cones):
    number = numbers(rng)

    def vector():
        keys = [(0, 0, 0), (0, 0, 1), (0, 1, 1), (1, 0, 0), (1, 1, 1)]
        return {key: Fraction(next(number), 4) for key in rng.sample(keys, 3)}

    rows = [vector() for _ in range(rng.choice([1, 2, 5, 6]))]
    return ef.Problem(cones, rows, [next(number) for _ in rows], vector(), sign=-1)


def text_of(format, rng, folder):
    if format == "mps":
        return mps(rng)
    problem = semidefinite_program(rng, [ef.PSD(2), ef.Nonnegative(2)])
    if format in ("cbf", "json") and rng.random() < 0.5:
        problem = problem.dual()
    ef.write(problem, folder / "file", format=format)
    text = (folder / "file").read_text()
    if format == "json":
        return json.dumps(json.loads(text), indent=1)
    return text + "*INTEGER\n*1\n" if format == "sdpa" and rng.random() < 0.5 else text


def damaged(line, rng):
    """The line with a field dropped, without its indent, or with a name or a number misspelt."""
    word = rng.choice(list(re.finditer(r"[^\s{},]+", line)) or [re.match("", line)])
    at = rng.randrange(word.start(), max(word.end(), 1))
    return rng.choice(
        [
            line[: word.start()] + line[word.end() :],
            line[: word.start()] + " " * len(word[0]) + line[word.end() :],
            line.lstrip(),
            line[:at] + rng.choice("OZI") + line[at + 1 :],
            line[: word.end()] + "x" + line[word.end() :],
        ]
    )


def coefficients(problem):
    """The sizes of the numbers of the rows and the objective, apart from the ±1 of bounds."""
    values = [*problem.b, *(value for row in problem.A for value in row.values())]
    return sorted(abs(value) for value in values if abs(value) > 1)


@pytest.mark.parametrize("format", ["mps", "sdpa", "sdpa-dense", "cbf", "json"])
def test_a_damaged_line_is_harmless_refused_or_noticed(format, tmp_path):
    rng, name = random.Random(format), {"sdpa": "a.dat-s", "sdpa-dense": "a.dat"}.get(format, f"a.{format}")
    for _ in range(FILES):
        lines = text_of(format, rng, tmp_path).split("\n")
        original = read("\n".join(lines), name, relax_integers=True)
        for k in rng.choices(range(len(lines)), k=DAMAGES):
            line = damaged(lines[k], rng)
            try:
                found = read("\n".join([*lines[:k], line, *lines[k + 1 :]]), name, relax_integers=True)
            except ef.InputError:
                continue
            if set(found.source.notices) - set(original.source.notices):
                continue
            if found == original and found.source == original.source:
                continue
            assert format == "mps", (lines[k], line)
            if lines[k] == "RHS" and not line.strip():  # its lines then give one more column
                assert len(found.A) == len(original.A) + 1
                continue
            # By the rules of MPS, a column is whatever is named first, or else that of the line before.
            assert lines.index("COLUMNS") < k < lines.index("RHS"), (lines[k], line)
            assert line.split()[-2:] == lines[k].split()[-2:], (lines[k], line)
            assert coefficients(found) == coefficients(original), (lines[k], line)
