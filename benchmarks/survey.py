"""How many small random programs get their exact value: `python -m benchmarks.survey`."""

import argparse
import time
from collections import Counter
from random import Random
from statistics import median
from typing import Literal, NamedTuple

import exactfra as ef
from exactfra.certificate import Value

FORMS: tuple[Literal["equality", "inequality"], ...] = ("equality", "inequality")
ORDERS, UNKNOWNS, LARGEST_ENTRY = (2, 3, 4), (1, 2, 3), 3
# Sparse data give proper faces and values that are not attained; dense data give values of high degree.
DENSITIES = (0.3, 0.6, 1.0)


class Outcome(NamedTuple):
    seed: int
    value: Value
    seconds: float

    @property
    def decided(self) -> bool:
        return self.value.attained is not None

    @property
    def degree(self) -> int:
        exact = self.value.exact
        return len(exact.minimal_polynomial()) - 1 if isinstance(exact, ef.Algebraic) else 1


def random_program(seed: int) -> ef.Problem:
    random = Random(seed)
    order, unknowns, density = (random.choice(options) for options in (ORDERS, UNKNOWNS, DENSITIES))

    def number() -> int:
        return random.randint(-LARGEST_ENTRY, LARGEST_ENTRY)

    def matrix() -> dict[tuple[int, int, int], int]:
        places = [(0, i, j) for j in range(order) for i in range(j + 1)]
        return {place: number() for place in places if random.random() < density}

    rows, right, cost = [matrix() for _ in range(unknowns)], [number() for _ in range(unknowns)], matrix()
    if random.random() < 0.5:  # or few of the larger programs would have a finite value
        cost |= {(0, i, i): random.randint(order, 2 * order) for i in range(order)}
    return ef.Problem([ef.PSD(order)], rows, right, cost, FORMS[seed % 2])


def finite_values(count: int, first_seed: int, limit: float) -> list[Outcome]:
    """Programs are drawn until so many are not proved infeasible or unbounded."""
    outcomes: list[Outcome] = []
    seed = first_seed
    while len(outcomes) < count:
        start = time.perf_counter()
        value = ef.solve(random_program(seed), exact=True, time_limit=limit).value
        assert value is not None
        if value.status not in ("infeasible", "unbounded"):
            outcomes.append(Outcome(seed, value, time.perf_counter() - start))
        seed += 1
    return outcomes


def report(outcomes: list[Outcome]) -> str:
    decided = [outcome for outcome in outcomes if outcome.decided]
    degrees = Counter(outcome.degree for outcome in decided)
    slowest = max(outcomes, key=lambda outcome: outcome.seconds)
    lines = [
        f"{len(decided)} of {len(outcomes)} finite values are exact, with attainment decided",
        f"not attained: {sum(not outcome.value.attained for outcome in decided)}",
        "degrees: " + ", ".join(f"{degree} ({count})" for degree, count in sorted(degrees.items())),
        f"seconds: median {median(outcome.seconds for outcome in outcomes):.2f}, "
        f"most {slowest.seconds:.1f} (seed {slowest.seed})",
    ]
    missed = [f"seed {outcome.seed}: {outcome.value.reason}" for outcome in outcomes if not outcome.decided]
    return "\n".join(lines + missed)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.survey", description=__doc__)
    parser.add_argument("--count", type=int, default=300, help="of programs with a finite value")
    parser.add_argument("--seed", type=int, default=0, help="of the first program")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each program")
    options = parser.parse_args()
    print(report(finite_values(options.count, options.seed, options.limit)))


if __name__ == "__main__":
    main()
