"""Time problems with a Hermitian block beside their real embeddings, and print a Markdown table.

Run `python -m benchmarks.hermitian`. A time is that of the processor, for the search and the check together.
"""

import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import exactfra as ef
from exactfra.cones import Coordinate
from exactfra.problem import Form

Matrix = NDArray[np.complex128]
ROWS = 40


@dataclass(frozen=True)
class Instance:
    """Dense Hermitian data with small Gaussian integers, so that floats hold them exactly."""

    form: Form
    rows: list[Matrix]
    b: list[int]
    c: Matrix

    @staticmethod
    def planted(form: Form, order: int, rank: int) -> "Instance":
        """Its minimal face has this rank, behind a complex congruence. Its value is finite."""
        random = np.random.default_rng(order + rank)
        inside = np.diag([1.0 + 0j] * rank + [0j] * (order - rank))
        outside, identity = np.eye(order) - inside, np.eye(order, dtype=complex)
        rows = [_hermitian(random, order) for _ in range(ROWS)]
        if form == "equality":
            rows[0] = outside if rank < order else rows[0]
            point, c = inside, identity
        else:
            for row in rows:
                row[-1, -1] -= np.trace(outside @ row)
            point, c = identity, inside
        for k in range(ROWS):
            rows[k] = rows[k] + rows[(k + 1) % ROWS] * (k < ROWS - 1)
        change = identity.copy()
        for _ in range(order):
            i, j = random.choice(order, 2, replace=False)
            change[i] += random.choice([1, -1, 1j, -1j]) * change[j]
        b = [round(np.trace(row @ point).real) for row in rows]
        *rows, c = (change @ matrix @ change.conj().T for matrix in (*rows, c))
        return Instance(form, rows, b, c)

    def as_complex(self) -> ef.Problem:
        *rows, c = map(_upper, (*self.rows, self.c))
        return ef.Problem([ef.Hermitian(len(self.c))], rows, self.b, c, self.form)

    def as_real(self) -> ef.Problem:
        """X + iY as [[X, −Y], [Y, X]], which is how one embeds it by hand."""
        *rows, c = (_upper(np.block([[m.real, -m.imag], [m.imag, m.real]])) for m in (*self.rows, self.c))
        return ef.Problem([ef.PSD(2 * len(self.c))], rows, self.b, c, self.form)


def _hermitian(random: np.random.Generator, order: int) -> Matrix:
    matrix = random.integers(-2, 3, (order, order)) + 1j * random.integers(-2, 3, (order, order))
    return np.asarray(matrix + matrix.conj().T, dtype=complex)


def _upper(matrix: Matrix) -> dict[Coordinate, int]:
    """A Hermitian block keeps the imaginary part of entry (i, j) at (j, i)."""
    table = np.triu(matrix.real) + np.triu(matrix.imag).T
    return {(0, int(i), int(j)): int(table[i, j]) for i, j in zip(*np.nonzero(table))}


def _timed(
    task: Callable[[ef.Problem], ef.Certificate], make: Callable[[], ef.Problem], repeats: int
) -> tuple[float, ef.Certificate]:
    times = []
    for _ in range(repeats):
        problem, started = make(), time.process_time()
        certificate = task(problem)
        times.append(time.process_time() - started)
    return min(times), certificate


def table(order: int, repeats: int) -> Iterator[str]:
    yield "| task | form | rank | result | complex s | real s | ratio |"
    yield "| --- | --- | --- | --- | --- | --- | --- |"
    forms: tuple[Form, ...] = ("equality", "inequality")
    tasks: tuple[Callable[[ef.Problem], ef.Certificate], ...] = (ef.certify, ef.solve)
    for task in tasks:
        for form in forms:
            for rank in (order, 3 * order // 4):
                instance = Instance.planted(form, order, rank)
                ours, found = _timed(task, instance.as_complex, repeats)
                theirs, embedded = _timed(task, instance.as_real, repeats)
                if (found.rank, embedded.rank) != (rank, 2 * rank):
                    raise SystemExit(f"the planted face of rank {rank} was missed: {found}, {embedded}")
                result = found.value.status if found.value else found.status
                cells = (
                    task.__name__,
                    form,
                    rank,
                    result,
                    f"{ours:.2f}",
                    f"{theirs:.2f}",
                    f"{ours / theirs:.2f}",
                )
                yield f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.hermitian", description=__doc__)
    parser.add_argument("--order", type=int, default=32, help="of the Hermitian block (default: 32)")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of so many runs (default: 3)")
    options = parser.parse_args()
    for line in table(options.order, options.repeats):
        print(line, flush=True)


if __name__ == "__main__":
    main()
