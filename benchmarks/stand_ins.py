"""Write random problems with the shapes of the largest families of SDPLIB, into the folder that is named."""

import sys
from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement, product
from pathlib import Path
from random import Random

from exactfra.files import write_atomically

#: By block, row and column, counted from 0.
Matrix = dict[tuple[int, int, int], float]
Edges = list[tuple[int, int]]
#: The orders of the blocks, the matrix whose product with X is maximised, and each row with its right side.
Program = tuple[list[int], Matrix, list[tuple[Matrix, int]]]


def random_graph(order: int, count: int) -> Edges:
    random, edges = Random(order), set[tuple[int, int]]()
    while len(edges) < count:
        i, j = sorted(random.sample(range(order), 2))
        edges.add((i, j))
    return sorted(edges)


def torus(height: int, width: int) -> Edges:
    steps = product(range(height), range(width), ((1, 0), (0, 1)))
    ends = (
        (i * width + j, (i + down) % height * width + (j + right) % width) for i, j, (down, right) in steps
    )
    return [(min(pair), max(pair)) for pair in ends]


def laplacian(edges: Edges, weights: tuple[float, ...]) -> Matrix:
    random, matrix = Random(len(edges)), Matrix()
    for i, j in edges:
        weight = random.choice(weights)
        matrix[0, i, j] = -weight
        for k in (i, j):
            matrix[0, k, k] = matrix.get((0, k, k), 0) + weight
    return matrix


def ones(indices: Iterable[int]) -> Matrix:
    return {(0, i, j): 1 for i, j in combinations_with_replacement(indices, 2)}


def unit_diagonal(order: int) -> list[tuple[Matrix, int]]:
    return [(ones([i]), 1) for i in range(order)]


def cut(order: int, edges: Edges, weights: tuple[float, ...] = (0.25,)) -> Program:
    return [order], laplacian(edges, weights), unit_diagonal(order)


def partition(order: int, edges: Edges) -> Program:
    return [order], laplacian(edges, (-0.25,)), [(ones(range(order)), 0), *unit_diagonal(order)]


def box(order: int, edges: Edges) -> Program:
    """A quadratic form on a cube. The slacks lie in the same block."""
    rows = [(ones([i]) | ones([order + i]), 1) for i in range(order)]
    return [2 * order], {(0, i, j): 0.25 for i, j in edges}, rows


def theta(order: int, edges: Edges) -> Program:
    trace: Matrix = {(0, i, i): 1 for i in range(order)}
    return [order], ones(range(order)), [(trace, 1), *(({(0, i, j): 0.5}, 0) for i, j in edges)]


def theta_with_hub(order: int, edges: Edges) -> Program:
    """The same number, from unit vectors and one more."""
    cost = {(0, i, i): 0.5 for i in range(order)} | {(0, i, order): 0.25 for i in range(order)}
    return [order + 1], cost, [*unit_diagonal(order + 1), *((ones([*edge, order]), 1) for edge in edges)]


def control(order: int) -> Program:
    """The greatest λ with [[−PA − AᵀP − CᵀDC, −PB], [−BᵀP, D]] ⪰ λI and P ⪰ I, for a diagonal D."""
    random, indices = Random(order), range(order)
    a, b, c = ([[round(random.uniform(-1, 1), 4) for _ in indices] for _ in indices] for _ in "ABC")
    rows: list[tuple[Matrix, int]] = []
    for i, j in combinations_with_replacement(indices, 2):
        row: Matrix = {(1, i, j): 1}
        for (p, q), k in product({(i, j), (j, i)}, indices):
            place = (0, min(p, k), max(p, k))
            row[place] = row.get(place, 0) - a[q][k] * (2 if p == k else 1)
            row[0, p, order + k] = -b[q][k]
        rows.append((row, 0))
    for k in indices:
        square = {(0, i, j): -c[k][i] * c[k][j] for i, j in combinations_with_replacement(indices, 2)}
        rows.append((square | ones([order + k]), 0))
    rows.append(({(0, i, i): -1 for i in range(2 * order)}, -1))
    return [2 * order, order], {(1, i, i): 1 for i in indices}, rows


#: Each under the name of the file of SDPLIB whose sizes it has, or nearly.
PROGRAMS: dict[str, Callable[[], Program]] = {
    "control11": lambda: control(55),
    "equalG11": lambda: partition(801, torus(100, 8)),
    "equalG51": lambda: partition(1001, random_graph(1000, 5909)),
    "gpp500": lambda: partition(500, random_graph(500, 1200)),
    "maxG32": lambda: cut(2000, torus(100, 20), (0.25, -0.25)),
    "maxG51": lambda: cut(1000, random_graph(1000, 5909)),
    "maxG55": lambda: cut(5000, random_graph(5000, 12498)),
    "maxG60": lambda: cut(7000, random_graph(7000, 17148)),
    "qpG51": lambda: box(1000, random_graph(1000, 5909)),
    "theta6": lambda: theta(300, random_graph(300, 4374)),
    "thetaG11": lambda: theta_with_hub(800, torus(100, 8)),
    "thetaG51": lambda: theta_with_hub(1000, random_graph(1000, 5909)),
}


def sdpa_text(program: Program) -> str:
    orders, cost, rows = program
    lines = [len(rows), len(orders), " ".join(map(str, orders)), " ".join(str(right) for _, right in rows)]
    for number, matrix in enumerate([cost, *(row for row, _ in rows)]):
        for (block, i, j), value in sorted(matrix.items()):
            if rounded := round(value, 8):
                lines.append(f"{number} {block + 1} {i + 1} {j + 1} {rounded}")
    return "".join(f"{line}\n" for line in lines)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: python -m benchmarks.stand_ins FOLDER")
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, make in PROGRAMS.items():
        write_atomically(folder / f"like-{name}.dat-s", sdpa_text(make()))


if __name__ == "__main__":
    main()
