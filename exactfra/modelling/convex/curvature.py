"""Hold a part of a CVXPY problem to the DCP rules, and find the cause if it breaks them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...errors import InputError
from .refusals import GEOMETRIC, NOT_DCP, QUASICONVEX, why_no_curvature
from .trees import kind


def require_dcp(part: Any, problem: Any) -> None:
    """`part` is a constraint or the objective of `problem`."""
    if _holds(part.is_dcp):
        return
    if _holds(problem.is_dgp):
        raise InputError(GEOMETRIC)
    for node in _nodes(part):
        if kind(node) == "quadform" and not (_holds(node.is_atom_convex) or _holds(node.is_atom_concave)):
            if (matrix := node.args[1].value) is None:
                raise InputError("the matrix of quad_form has a parameter without a value; set one")
            if node.args[1].parameters():
                raise InputError("the matrix of quad_form has a parameter; declare that with PSD=True")
            if not np.isfinite(abs(matrix).max()):
                raise InputError("the matrix of quad_form has an entry that is not a finite number")
            raise InputError(why_no_curvature(matrix))
    raise InputError(QUASICONVEX if _holds(problem.is_dqcp) else NOT_DCP)


def _holds(test: Callable[[], bool]) -> bool:
    """CVXPY tests a matrix with an iterative eigensolver, which can break down if the matrix is singular."""
    try:
        return bool(test())
    except RecursionError:
        raise
    except (ValueError, RuntimeError):
        return False


def _nodes(root: Any) -> Iterator[Any]:
    pending, seen = [root], {id(root)}
    while pending:
        yield (node := pending.pop())
        children = [child for child in getattr(node, "args", ()) if id(child) not in seen]
        seen.update(map(id, children))
        pending += children
