"""Linear and second-order problems that are built around a known answer."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from exactfra import Free, Nonnegative, Problem, Zero
from exactfra.certificate import Certificate, Chain
from exactfra.search.findings import Interior

FORMS = ("equality", "inequality")
NUDGE = Fraction(1, 10**40)


def certificate_from(problem, findings, steps=()) -> Certificate:
    """What the findings prove, once the chain and the checker have accepted them."""
    chain, certificate = Chain(problem, steps), None
    for finding in findings:
        if isinstance(finding, Interior):
            certificate = chain.minimal(finding.unknowns)
        else:
            chain.add(finding.unknowns, finding.reason)
    certificate = certificate or chain.stop()
    assert certificate.check().valid, certificate.check()
    return certificate


def inner(u, v):
    return sum(value * v.get(key, 0) for key, value in u.items())


def moved(vector, direction, amount):
    return {key: vector.get(key, 0) + amount * direction.get(key, 0) for key in vector | direction}


def sparse_rows(random, keys, count):
    return [
        {key: random.choice([-3, -2, -1, 1, 2, 3]) for key in random.sample(keys, min(len(keys), 3))}
        for _ in range(count)
    ]


def around(random: Random, form, cones, s, w, rows, kappa=0) -> Problem:
    """A problem with the exposing vector w, whose product with each cone vector is −κ.

    With κ = 0 the vector s, which must be orthogonal to w, is feasible.
    """
    keys = [(block, i, i) for block, cone in enumerate(cones) for i in range(cone.size)]
    A = sparse_rows(random, keys, rows)
    pivot = next(key for key in w if w[key])
    shifted = moved(s, {pivot: 1}, Fraction(-kappa) / w[pivot])
    if form == "equality":
        for row in random.sample(A, min(3, rows)):
            w = moved(w, row, random.randint(1, 2))
        return Problem(cones, [*A, w], [inner(row, shifted) for row in (*A, w)])
    A = [moved(row, {pivot: 1}, Fraction(-inner(row, w)) / w[pivot]) for row in A]
    for row in A:
        shifted = moved(shifted, row, random.randint(-2, 2))
    return Problem(cones, A, [0] * rows, shifted, form)


@dataclass(frozen=True)
class Partition:
    """An LP whose minimal face is `live`: a feasible point is positive there, and w on the rest."""

    seed: int
    size: int
    form: str

    @property
    def live(self):
        return frozenset(Random(self.seed).sample(range(self.size), self.size // 2))

    def problem(self, kappa=0) -> Problem:
        random = Random(self.seed)
        s = {(0, i, i): random.randint(1, 9) for i in sorted(self.live)} | {(1, 0, 0): -4}
        w = {(0, i, i): random.randint(1, 9) for i in range(self.size) if i not in self.live} | {
            (2, 0, 0): -5
        }
        cones = [Nonnegative(self.size), Free(2), Zero(1)]
        return around(random, self.form, cones, s, w, self.size // 2 + 1, kappa)
