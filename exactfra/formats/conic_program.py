"""A program whose variables and constraints both lie in cones, and the form that suits it best."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..cones import Cone, Coordinate, coordinates, dimension
from ..problem import Labels, Problem
from ..scalars.rational import Rational, plain
from .limits import MAX_ROWS, require_blocks, require_within
from .parsed import Vector, assemble

#: By the coordinate of a variable. The key None holds the constant term.
Affine = Mapping[Any, Rational]


@dataclass(frozen=True)
class Block:
    """Variables or constraints in a cone, or in its negative. Their names count from `index`."""

    cone: Cone
    index: int = 0
    negated: bool = False


@dataclass(frozen=True)
class ConicProgram:
    """`functions` gives each coordinate of the constraints. A coefficient off a diagonal counts twice."""

    variables: Sequence[Block]
    constraints: Sequence[Block]
    functions: Mapping[Coordinate, Affine]
    objective: Affine
    maximise: bool

    def problem(self) -> Problem:
        """The form that adds less: a slack for each inequality, or a constraint for each conic variable."""
        slacks = sum(dimension(block.cone) for block in self.constraints if block.cone.kind != "zero")
        restricted = sum(dimension(block.cone) for block in self.variables if block.cone.kind != "free")
        return self.equality_form() if slacks <= restricted else self.inequality_form()

    def equality_form(self) -> Problem:
        count = sum(dimension(block.cone) for block in self.constraints)
        require_within(count, MAX_ROWS, "the number of scalar constraints")
        blocks = [(block, True) for block in self.variables]
        negated = {k for k, block in enumerate(self.variables) if block.negated}

        def linear(function: Affine) -> Vector:
            return {key: -a if key[0] in negated else a for key, a in function.items() if key}

        A, b, names = [], [], []
        for k, block in enumerate(self.constraints):
            slack, sign = len(blocks), 1 if block.negated else -1
            blocks += [(block, False)] * (block.cone.kind != "zero")
            for key in coordinates(block.cone, k):
                function, (_, i, j) = self.functions.get(key, {}), key
                A.append(row := linear(function))
                if slack < len(blocks):
                    row[slack, i, j] = sign if i == j else Fraction(sign, 2)
                b.append(-function.get(None, 0))
                names.append(_constraint_name(block, i, j))
        sign = -1 if self.maximise else 1
        c = {key: sign * a for key, a in linear(self.objective).items()}
        return self._assemble(blocks, A, b, c, "equality", sign, names)

    def inequality_form(self) -> Problem:
        count = sum(dimension(block.cone) for block in self.variables)
        require_within(count, MAX_ROWS, "the number of scalar variables")
        blocks = [(block, False) for block in self.constraints]
        rows: dict[Any, Vector] = {None: {}}
        names = []
        for k, block in enumerate(self.variables):
            own = len(blocks)
            blocks += [(block, True)] * (block.cone.kind != "free")
            for key in coordinates(block.cone, k):
                rows[key] = {(own, *key[1:]): 1 if block.negated else -1} if own < len(blocks) else {}
                names.append(_variable_name(block, *key[1:]))
        for place, function in self.functions.items():
            negated = self.constraints[place[0]].negated
            for key, a in function.items():
                if key and key[1] != key[2]:
                    a = plain(2 * a)
                rows[key][place] = a if negated == bool(key) else -a
        c, sign = rows.pop(None), 1 if self.maximise else -1
        b = [self.objective.get(key, 0) * (sign if key[1] == key[2] else 2 * sign) for key in rows]
        return self._assemble(blocks, list(rows.values()), b, c, "inequality", sign, names)

    def _assemble(
        self,
        blocks: list[tuple[Block, bool]],
        A: list[Vector],
        b: list[Rational],
        c: Vector,
        form: Any,
        sign: int,
        names: list[str],
    ) -> Problem:
        cones = [block.cone for block, _ in blocks]
        require_blocks(cones, "the variables and constraints")
        labels = Labels(
            tuple(names),
            tuple(_block_name(block, is_variable) for block, is_variable in blocks),
            tuple(_index_names(block, is_variable, form == "equality") for block, is_variable in blocks),
        )
        return assemble(cones, A, b, c, form, sign=sign, offset=self.objective.get(None, 0), labels=labels)


def _variable_name(block: Block, i: int, j: int) -> str:
    return f"X{block.index}[{i},{j}]" if block.cone.is_matrix else f"x[{block.index + i}]"


def _constraint_name(block: Block, i: int, j: int) -> str:
    if block.cone.is_matrix:
        return f"entry ({i},{j}) of PSD constraint {block.index}"
    return f"constraint {block.index + i}"


def _block_name(block: Block, is_variable: bool) -> str:
    first, last = block.index, block.index + block.cone.size - 1
    if block.cone.is_matrix:
        return f"X{first}" if is_variable else f"PSD constraint {first}"
    return f"(x[{first}] … x[{last}])" if is_variable else f"the block of constraints {first} to {last}"


def _index_names(block: Block, is_variable: bool, as_variables: bool) -> tuple[str, ...]:
    if block.cone.is_matrix:
        return ()
    if not is_variable:
        pattern = "the slack of constraint {}" if as_variables else "constraint {}"
    elif as_variables or block.cone.kind not in ("nonnegative", "zero"):
        pattern = "−x[{}]" if block.negated else "x[{}]"
    else:
        pattern = f"the bound x[{{}}] {'=' if block.cone.kind == 'zero' else '≤' if block.negated else '≥'} 0"
    return tuple(map(pattern.format, range(block.index, block.index + block.cone.size)))
