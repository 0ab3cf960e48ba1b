"""Whether a certificate is about the problem in a file."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from .. import formats
from ..certificate.decoding import certified_problem
from ..errors import InputError
from ..formats.reading import as_stored
from ..formats.snapping import DEFAULT_TOLERANCE, ROOTS_RULE, noticed, snapped
from ..problem import Labels, Problem, Source, Sparse
from ..scalars.literals import exact
from ..scalars.rational import brief


class Comparison(NamedTuple):
    """The side of the file that a certificate names, the first difference, and the reader's notices."""

    side: str
    difference: str | None
    notices: tuple[str, ...] = ()


def compare(data: dict[str, Any], path: str, format: str | None, tolerance: str | None) -> Comparison:
    """Read the file as a checked certificate says that it was read, and compare numbers and names."""
    certified = certified_problem(data)
    source = certified.source
    # The certificate must not choose how far from the file it may be.
    allowed = exact(tolerance, "--snap-tolerance") if tolerance else DEFAULT_TOLERANCE
    if source.snap and not 0 <= source.snap.tolerance <= allowed:
        claimed = brief(source.snap.tolerance)
        return Comparison(
            source.side,
            f"its data were snapped with the tolerance {claimed}; --snap-tolerance accepts that",
        )
    if source.snap and source.snap.rule not in (None, ROOTS_RULE):
        return Comparison(source.side, f"its data were snapped by rule {source.snap.rule}, which is unknown")
    stored = _read_again(path, source, format)
    if source.snap:  # a record without a rule is of moves to rational numbers alone
        stored = snapped(stored, source.snap.tolerance, roots=source.snap.rule == ROOTS_RULE)
    else:
        stored = noticed(stored)
    side = source.side if "source" in data else "primal" if stored.form == certified.form else "dual"
    if (
        side != source.side and certified.labels != Labels()
    ):  # its sentences would be about the primal's names
        return Comparison(side, "it has names, but does not record that it is about the dual side")
    if side == "dual":
        stored = stored.lifted().dual()
    if stored != certified:
        return Comparison(side, _difference(certified, stored))
    moved, claimed_moved = (snap.moved if snap else 0 for snap in (stored.source.snap, source.snap))
    if moved and stored.source.snap != source.snap:
        return Comparison(
            side,
            f"snapping moves {moved} of its numbers, not {claimed_moved} by what the certificate records",
        )
    return Comparison(side, next(_false_names(certified, stored), None), stored.source.notices)


def _false_names(certified: Problem, stored: Problem) -> Iterator[str]:
    """Findings are worded in the certificate's names. It may have none, but no others than the file's."""
    claimed, given = certified.labels, stored.labels
    lists: list[tuple[str, Sequence[str], Sequence[str]]] = [
        ("row {} of A", claimed.rows, given.rows),
        ("block {}", claimed.blocks, given.blocks),
    ]
    for block, pair in enumerate(zip_longest(claimed.indices, given.indices, fillvalue=()), 1):
        lists.append((f"index {{}} of block {block}", *pair))
    for place, names, true_names in lists:
        for k, (name, true_name) in enumerate(zip_longest(names, true_names), 1):
            if name is not None and name != true_name:
                in_file = "has no name" if true_name is None else repr(true_name)
                yield f"{place.format(k)} is called {name!r} in the certificate, and {in_file} in the file"


def _read_again(path: str, source: Source, format: str | None) -> Problem:
    try:
        return as_stored(path, source.relax_integers, format)
    except InputError as error:
        if format or source.format not in formats.FORMATS:
            raise
        try:  # the format may have been named by hand when the certificate was made
            return as_stored(path, source.relax_integers, source.format)
        except InputError:
            raise error from None


def _difference(certified: Problem, stored: Problem) -> str:
    def contrast(what: str, first: object, second: object) -> str:
        return f"{what} is {first} in the certificate and {second} in the file"

    def of_vectors(name: str, first: Sparse, second: Sparse) -> str:
        key = min(key for key in first.keys() | second.keys() if first.get(key) != second.get(key))
        block, i, j = (index + 1 for index in key)
        entry = (
            "the imaginary part of " * (i > j) + f"entry ({min(i, j)},{max(i, j)}) of block {block} of {name}"
        )
        return of_numbers(entry, first.get(key, 0), second.get(key, 0))

    def of_numbers(what: str, first: Any, second: Any) -> str:
        if brief(first) == brief(second):
            return f"{what} differs by {brief(abs(first - second))}"
        return contrast(what, brief(first), brief(second))

    for what, first, second in (
        ("the form", certified.form, stored.form),
        ("the number of blocks", len(certified.cones), len(stored.cones)),
        *((f"block {k}", *pair) for k, pair in enumerate(zip(certified.cones, stored.cones), 1)),
        ("the number of rows", len(certified.A), len(stored.A)),
        ("the sign of the objective", certified.sign, stored.sign),
    ):
        if first != second:
            return contrast(what, first, second)
    for k, (row, other, right, other_right) in enumerate(
        zip(certified.A, stored.A, certified.b, stored.b), 1
    ):
        if row != other:
            return of_vectors(f"row {k} of A", row, other)
        if right != other_right:
            return of_numbers(f"entry {k} of b", right, other_right)
    if certified.c != stored.c:
        return of_vectors("c", certified.c, stored.c)
    return of_numbers("the offset", certified.offset, stored.offset)
