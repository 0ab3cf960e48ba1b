"""Why a part of a CVXPY problem cannot be taken, and what its author can do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...scalars.rational import Real, magnitude, to_float

# An eigenvalue is round-off if it is smaller than this share of the largest, as CVXPY judges it too.
ROUND_OFF = 1e-10
# Up to this share it may come from single precision, or from printing a singular matrix to a few digits.
COARSE_ROUND_OFF = 1e-3

_WITHOUT = "to study the feasible set, which an objective does not change, leave it out of the objective"
_EXPONENTIAL = (
    "it needs the exponential cone, whose points no algebraic proof describes; only linear, second-order "
    f"and semidefinite cones are supported. Bound it by those, or, {_WITHOUT}"
)
_POWER = "write it with power or geo_mean, which are supported for rational exponents"
_LOGARITHMS = {
    "exp", "log", "log1p", "logsumexp", "logistic", "entr", "kldiv", "relentr", "xexp", "vonneumannentr",
    "quantumrelentr", "expcone", "relentrconequad", "oprelentrconequad",
}  # fmt: skip
_ADVICE = {
    **dict.fromkeys(_LOGARITHMS, _EXPONENTIAL),
    "log": f"{_EXPONENTIAL}. A sum of logarithms has the same maximisers as geo_mean",
    "logdet": (
        f"{_EXPONENTIAL}. log_det(X) has the same maximisers as geo_mean(diag(L)), "
        "for a lower triangular L with bmat([[X, L], [L.T, diag(diag(L))]]) >> 0"
    ),
    "powcone3d": _POWER,
    "powconend": _POWER,
    "finiteset": "it is an integer restriction; bound the expression by the least and the greatest value",
    "indicator": "list its constraints among those of the problem",
    "partialproblem": "make its variables and constraints part of the problem",
    "perspective": "write it out, as quad_over_lin(x, s) is the perspective of sum_squares(x)",
}

NOT_DCP = "it does not follow CVXPY's DCP rules, so it may be nonlinear in a way that is not convex"
GEOMETRIC = (
    "the problem is a geometric program, which is convex only in the logarithms of its variables and then "
    "needs the exponential cone; only linear, second-order and semidefinite cones are supported. If it is "
    "also convex as it stands, write it by the DCP rules, with geo_mean, inv_prod and power"
)
QUASICONVEX = (
    "it does not follow CVXPY's DCP rules: the problem is only quasiconvex, which CVXPY solves by bisection. "
    "Fix the level, and state that feasibility problem by the DCP rules"
)
CONSTANT_ADVICE = "its argument is constant, so put a number in its place, such as its .value"
_BY_FACTOR = (
    "Give it by a factor: for P = F.T @ F write sum_squares(F @ x). For the covariance of n samples in "
    "the rows of R, that is sum_squares((R - R.mean(axis=0)) @ x) / (n - 1). Or add a small multiple "
    "of the identity, which makes it another problem"
)


def advice(sort: str) -> str:
    """The way out for an atom or a cone that is not supported."""
    return _ADVICE.get(sort, "write it with linear, second-order and semidefinite constraints, if it can be")


def why_not_semidefinite(matrix: Sequence[Sequence[Real]]) -> str:
    """For the matrix of quad_form, which CVXPY has taken for semidefinite and which is not."""
    scale = max(magnitude(value) for row in matrix for value in row if value)
    eigenvalues = np.linalg.eigvalsh([[to_float(value, -scale) for value in row] for row in matrix])
    if eigenvalues[0] < -ROUND_OFF * eigenvalues[-1]:
        return _indefinite(eigenvalues)
    return (
        "the matrix of quad_form is singular up to round-off, and as stored it is not exactly semidefinite. "
        + _BY_FACTOR
    )


def why_no_curvature(matrix: Any) -> str:
    """For the matrix of quad_form, in floats, which CVXPY could not show to be semidefinite."""
    eigenvalues = np.linalg.eigvalsh(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    noise = ROUND_OFF * abs(eigenvalues).max()
    if eigenvalues[0] < -noise and eigenvalues[-1] > noise:
        return _indefinite(eigenvalues)
    check = "If it is exactly semidefinite, pass assume_PSD=True, and that will be checked"
    if abs(eigenvalues).min() > noise:
        return f"CVXPY cannot tell whether the matrix of quad_form is semidefinite. {check}"
    return (
        "the matrix of quad_form is singular up to round-off, so CVXPY cannot tell whether it is "
        f"semidefinite. {_BY_FACTOR}. {check}"
    )


def _indefinite(eigenvalues: Any) -> str:
    fault = "the matrix of quad_form has eigenvalues of both signs, so the form is not convex"
    smaller, larger = sorted([-eigenvalues[0], eigenvalues[-1]])
    if smaller > COARSE_ROUND_OFF * larger:
        return fault
    return (
        f"{fault}. Those of one sign are only {smaller / larger:.0e} of the largest, so it may be "
        f"singular up to round-off. {_BY_FACTOR}"
    )
