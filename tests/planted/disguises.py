"""Real rational problems in disguise. A congruence keeps every answer, so the plain problem is the oracle."""

from random import Random

import sympy as sp

import exactfra as ef
from exactfra.certificate import Vector

#: What the entries of a congruence are multiples of.
UNITS = {
    "complex": (sp.I, 1 + sp.I),
    "root-2": (sp.sqrt(2), 1),
    "cubic": (sp.cbrt(2), 1),
    "complex-algebraic": (sp.I, sp.sqrt(3) * sp.I + 1),
}


class Disguise:
    """`problem` has the cone vectors T S T* in the place of the S of `plain`, with one T for each PSD block.

    If a unit is complex, those blocks become Hermitian and each gets a purely imaginary row with b = 0.
    The real part of a solution on either side is then a solution too, so no answer changes.
    """

    def __init__(self, plain, units, seed=0):
        random = Random(seed)
        self.plain, self.is_complex = plain, not all(sp.sympify(unit).is_real for unit in units)
        matrices = [k for k, cone in enumerate(plain.cones) if cone.is_matrix and not cone.rays]
        self._changes = {k: _congruence(random, plain.cones[k].size, units) for k in matrices}
        cones = [
            ef.Hermitian(cone.size) if k in matrices and self.is_complex else cone
            for k, cone in enumerate(plain.cones)
        ]
        move = self.functional if plain.form == "equality" else self.vector
        rows, b = [move(row) for row in plain.A], list(plain.b)
        for k in matrices:
            if self.is_complex and cones[k].size > 1:
                i, j = sorted(random.sample(range(cones[k].size), 2))
                rows.append(move({(k, i, j): sp.I}))
                b.append(0)
        self.problem = ef.Problem(
            cones, rows, b, move(plain.c), plain.form, sign=plain.sign, offset=plain.offset
        )

    def vector(self, entries):
        return self._moved(entries, {k: change for k, (change, _) in self._changes.items()})

    def functional(self, entries):
        return self._moved(entries, {k: inverse.H for k, (_, inverse) in self._changes.items()})

    def has_face(self, found, plain_face):
        """Whether a face of `problem` is this face of `plain`. Each holds the centre of the other."""
        centre = Vector(self.plain.lifted().cones, plain_face.push(plain_face.identity())).entries
        numbers = {key: sp.Rational(str(value)) for key, value in centre.items()}
        moved = ef.Problem([block.cone for block in found], [], [], self.vector(numbers)).data.c
        return found.ranks == plain_face.ranks and not found.normal(moved)

    def _moved(self, entries, factors):
        moved = {key: value for key, value in entries.items() if key[0] not in factors}
        for block, factor in factors.items():
            matrix = sp.zeros(factor.rows)
            for (k, i, j), value in entries.items():
                if k == block:
                    matrix[i, j], matrix[j, i] = value, sp.conjugate(value)
            if not matrix.is_zero_matrix:
                image = ((factor * matrix).expand() * factor.H).expand()
                moved |= {(block, i, j): value for (i, j), value in image.todok().items() if i <= j}
        return moved


def _congruence(random, order, units):
    """A product of row additions, and its inverse."""
    change, inverse = sp.eye(order), sp.eye(order)
    for step in range(order if order > 1 else 0):
        i, j = random.sample(range(order), 2)
        weight = random.choice((-1, 1)) * units[step % len(units)]
        change[i, :] = (change[i, :] + weight * change[j, :]).expand()
        inverse[:, j] = (inverse[:, j] - weight * inverse[:, i]).expand()
    return change, inverse
