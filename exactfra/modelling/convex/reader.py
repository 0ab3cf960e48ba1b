"""A CVXPY problem as a `Problem` in inequality form, whose y are the user's variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...cones import SecondOrder
from ...errors import InputError
from ...problem import Problem, Source
from ..affine import Affine, constant, difference, entry_of, real_coordinates, times
from ..builder import Builder
from .curvature import require_dcp
from .linear import Forms, each
from .refusals import advice
from .trees import Evaluator, kind, name_of
from .variables import declare, is_infinite, is_integral, read_limits, semidefinite


def from_cvxpy(problem: Any, relax_integers: bool) -> Problem:
    if kind(problem) != "problem":
        raise InputError(f"this is a CVXPY {name_of(problem)}; pass the whole cvxpy.Problem")
    try:
        return _read(problem, relax_integers)
    except RecursionError:
        raise InputError("an expression is nested too deeply for CVXPY to analyse; vectorise it") from None


def _read(problem: Any, relax_integers: bool) -> Problem:
    evaluate = Evaluator(Builder())
    variables = problem.variables()
    integral = ", ".join(variable.name() for variable in variables if is_integral(variable))
    if integral and not relax_integers:
        raise InputError(
            f"integer or boolean variables: {integral}; pass relax_integers=True to drop that restriction"
        )
    uses = Counter(variable.name() for variable in variables)
    for variable in variables:
        name = variable.name() if uses[variable.name()] == 1 else f"{variable.name()}#{variable.id}"
        with _reading(f"the variable {name}", evaluate):
            declare(variable, name, evaluate)
    for k, constraint in enumerate(problem.constraints, 1):
        label = getattr(constraint, "label", None)
        with _reading(name := f"constraint {k}" + (f" ({label})" if label else ""), evaluate):
            require_dcp(constraint, problem)
            _constrain(constraint, name, evaluate)
    with _reading("the objective", evaluate):
        require_dcp(problem.objective, problem)
        objective = evaluate(problem.objective.args[0]).item()

    notices = [f"integer restrictions were dropped from {integral}"] * bool(integral)
    if strict := [v.name() for v in variables if v.attributes["pos"] or v.attributes["neg"]]:
        notices.append(f"as in CVXPY's solvers, pos and neg allow the value 0 for {', '.join(strict)}")
    source = Source(relax_integers=bool(integral), notices=tuple(notices))
    return evaluate.builder.problem(objective, kind(problem.objective) == "maximize", source)


@contextmanager
def _reading(place: str, evaluate: Evaluator) -> Iterator[None]:
    """Name the part of the model in its auxiliary cones, and in any error."""
    evaluate.begin(place)
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _constrain(constraint: Any, name: str, evaluate: Evaluator) -> None:
    builder, sort = evaluate.builder, kind(constraint)
    if sort not in ("equality", "zero", "inequality", "nonneg", "nonpos", "soc", "psd"):
        raise InputError(f"the cone {name_of(constraint)} is not supported: {advice(sort)}")
    if sort == "inequality" and any(map(is_infinite, constraint.args)):
        _bound_partly(constraint, name, evaluate)
        return
    if sort == "inequality" and _is_plain_norm(constraint.args[0]) and constraint.size == 1:
        # ‖x‖ ≤ t is a cone as it stands, and a further variable would change the rank.
        norm, bound = constraint.args
        vector = real_coordinates(evaluate(norm.args[0]).flat)
        builder.within(name, SecondOrder, [evaluate(bound).item(), *vector])
        return
    sides = [evaluate(side) for side in constraint.args]
    if sort == "psd":
        semidefinite(builder, name, sides[0])
    elif sort == "soc":
        bounds, vectors = sides
        vectors = vectors.reshape(1, -1) if vectors.ndim < 2 else vectors if constraint.axis else vectors.T
        for k, (bound, vector) in enumerate(zip(bounds.flat, vectors)):
            place = entry_of(name, [k] if bounds.size > 1 else [])
            builder.within(place, SecondOrder, [bound, *real_coordinates(vector)])
    elif sort in ("equality", "zero"):
        builder.rounded_zeros(name, each(difference, *sides) if sort == "equality" else sides[0])
    elif sort == "inequality":
        _entrywise(builder.nonnegative, name, each(difference, *reversed(sides)))
    else:
        sign = 1 if sort == "nonneg" else -1
        _entrywise(builder.nonnegative, name, each(lambda form: times(sign, form), sides[0]))


def _bound_partly(constraint: Any, name: str, evaluate: Evaluator) -> None:
    """An entry that is bounded by infinity is not constrained."""
    lower, upper = constraint.args
    sign, bound, bounded = (1, lower, upper) if is_infinite(lower) else (-1, upper, lower)
    limits = read_limits(bound, sign, constraint.shape, evaluate)
    for index, form in np.ndenumerate(np.broadcast_to(evaluate(bounded), constraint.shape)):
        if limits[index] is not None:
            slack = times(sign, difference(form, constant(limits[index])))
            evaluate.builder.nonnegative(entry_of(name, index if limits.size > 1 else ()), slack)


def _is_plain_norm(node: Any) -> bool:
    return kind(node) == "pnorm" and node.original_p == 2 and node.size == 1


def _entrywise(add: Callable[[str, Affine], None], name: str, forms: Forms) -> None:
    for index, form in np.ndenumerate(forms):
        add(entry_of(name, index if forms.size > 1 else ()), form)
