"""Exact problems as they come out of a computation in floats."""

import numpy as np

import exactfra as ef


def rotated(problem, seed):
    """The problem after an orthogonal change of basis in each curved block, worked out in floats.

    In exact arithmetic that would keep the status, the rank and the value.
    """
    random = np.random.default_rng(seed)
    turns = [_turn(random, cone) for cone in problem.cones]

    def turned(entries):
        return [_block(entries, k, cone, turns[k]) for k, cone in enumerate(problem.cones)]

    A, b = [turned(row) for row in problem.A], [float(value) for value in problem.b]
    return ef.model(A=A, b=b, c=turned(problem.c), cones=list(problem.cones), form=problem.form)


def _turn(random, cone):
    """An orthogonal or unitary matrix that maps the cone onto itself."""
    fixed = {"psd": 0, "hermitian": 0, "soc": 1, "rotated": 2}.get(cone.kind, cone.size)
    shape = (cone.size - fixed,) * 2
    turn = np.eye(cone.size, dtype=complex if cone.is_complex else float)
    if fixed < cone.size:
        draw = random.normal(size=shape) + (1j * random.normal(size=shape) if cone.is_complex else 0)
        turn[fixed:, fixed:] = np.linalg.qr(draw)[0]
    return turn


def _block(entries, block, cone, turn):
    matrix = np.zeros_like(turn)
    for (k, i, j), value in entries.items():
        if k == block:
            entry = float(value) * (1 if i <= j else -1j)
            matrix[i, j] += entry
            matrix[j, i] += np.conj(entry) * (i != j)
    if not cone.is_matrix:
        return turn @ matrix.diagonal()
    image = turn @ matrix @ turn.conj().T
    return (image + image.conj().T) / 2


def well_posed(random, form, feasible):
    """Random floats over random cones, with both sides strictly feasible, or a strictly separating w."""
    kinds = (ef.PSD, ef.Hermitian, ef.SecondOrder, ef.RotatedSecondOrder, ef.Nonnegative)
    cones = [kinds[k](int(random.integers(3, 5))) for k in random.choice(5, random.integers(1, 3))]
    rows = [[_drawn(random, cone) for cone in cones] for _ in range(2)]
    x, s = ([_inside(random, cone) for cone in cones] for _ in range(2))
    if not feasible and form == "equality":
        return ef.model(A=[s, *rows], b=[-random.uniform(1, 2), *random.normal(size=2)], cones=cones)
    if not feasible:
        rows = [_combined(row, -_inner(row, x) / _inner(x, x), x) for row in rows]
        s = [-block for block in s]
    c = _combined(s, random.normal(), rows[0])
    return ef.model(A=rows, b=[_inner(row, x) for row in rows], c=c, cones=cones, form=form)


def _drawn(random, cone):
    if not cone.is_matrix:
        return random.normal(size=cone.size)
    real, imaginary = random.normal(size=(2, cone.size, cone.size))
    return real + real.T + (1j * (imaginary - imaginary.T) if cone.is_complex else 0)


def _inside(random, cone):
    block = _drawn(random, cone)
    if cone.is_matrix:
        return block + 2 * np.linalg.norm(block) * np.eye(cone.size)
    heads = {"soc": 1, "rotated": 2}.get(cone.kind, cone.size)
    return block + 3 * np.linalg.norm(block) * (np.arange(cone.size) < heads)


def _inner(first, second):
    return sum(np.vdot(u, v).real for u, v in zip(first, second))


def _combined(first, weight, second):
    return [u + weight * v for u, v in zip(first, second)]
