"""Faces in words, with their bases and their patterns of zeros."""

from collections.abc import Sequence
from dataclasses import replace

from ..cones import BlockFace, Face
from ..labels import sub, sup
from ..wording.bases import column, dense, kernel_vector
from .document import Items, Line, Matrix, Part, led, say, series
from .notation import count, some
from .space import ORDER, SMALL, WIDTH, Space, adjoint, cone_symbol, has_rows

# The kernel of a face is written out if it takes this many characters.
_LONGEST_KERNEL = 150


def changed(before: Face, after: Face) -> list[int]:
    return [old.block for old, new in zip(before, after) if len(old.live) != len(new.live)]


def ray(space: Space, face: BlockFace) -> str:
    """The vector that spans a face of rank 1 of a second-order cone."""
    (live,) = face.live
    entries = [
        space.numerals.number(value) for value in dense(column(face, live), face.cone.size)[: ORDER + 1]
    ]
    return f"({', '.join(entries[:ORDER] + ['…'] * (len(entries) > ORDER))})"


def rows_in_words(space: Space, block: int, indices: frozenset[int]) -> Line:
    """Such as "rows 1, 2" or "the rows (1, xy)". In prose, a vector's entries go by their numbers."""
    is_matrix = space.cones[block].is_matrix
    if space.in_prose and not is_matrix:
        space = replace(space, labels=replace(space.labels, indices=()))
    if space.names(block):
        return [f"the {'rows' if is_matrix else 'entries'} (", *space.listed(block, indices), ")"]
    return space.rows(block, indices)


def face_words(space: Space, face: BlockFace) -> Line:
    """What a face of one block holds."""
    cone = face.cone
    if not face.live:
        return ["the origin"]
    if len(face.live) == cone.size:
        return [f"all of ${cone_symbol(cone)}$"]
    if not has_rows(cone):
        return [f"the ray through ${ray(space, face)}$"]
    live = rows_in_words(space, face.block, face.live)
    if not face.relations:
        what = "semidefinite matrices" if cone.is_matrix else "nonnegative vectors"
        return [f"the {what} that are 0 outside ", *live]
    basis, inner = basis_symbol(space, face.block), space.letters.U
    formula = f"the matrices ${basis}{inner}{transposed(basis, face)}$ with ${inner} ⪰ 0$"
    return [*_kernel_words(space, face), formula, f", where ${inner}$ is their part on ", *live]


def basis_symbol(space: Space, block: int) -> str:
    return space.symbol(space.letters.V, block)


def transposed(symbol: str, face: BlockFace) -> str:
    return (f"({symbol})" if symbol.endswith("⁾") else symbol) + adjoint(face.cone)


def _kernel_words(space: Space, face: BlockFace) -> Line:
    size = face.cone.size
    if size > ORDER:
        return []
    vectors = [
        space.numerals.vector(dense(kernel_vector(face, q), size)) for q in range(size) if q not in face.live
    ]
    if sum(map(len, vectors)) > _LONGEST_KERNEL:
        return []
    listed = series([[f"${vector}$"] for vector in vectors])
    return ["the semidefinite matrices with ", *listed, " in their kernel, that is, "]


def face_parts(space: Space, face: Face, blocks: Sequence[int]) -> list[Part]:
    """These blocks of a face, in words, and with V where rows depend on others."""
    shown = [face[block] for block in blocks[: space.detail.blocks]]
    lines: list[Line] = [[*space.within(part.block), *face_words(space, part)] for part in shown]
    if len(blocks) > len(shown):
        lines.append([f"and {count(len(blocks) - len(shown), 'more block')}"])
    bases = []
    for part in shown:
        if part.relations and part.cone.is_matrix:
            basis = _basis(space, part)
            bases += [basis] if basis else []
            lines += [] if basis else [_relations(space, part)]
    displays: list[Part] = [space.display(bases)] if bases else []
    if space.in_prose and len(lines) == 1:
        return [say(*lines[0], " and" if bases else "."), *displays]
    return [Items(lines), *displays] if lines else []


def described(space: Space, subject: Line, before: Face, after: Face, old_name: str) -> list[Part]:
    """A sentence that begins with `subject`, and says what the face `after` is."""
    blocks = changed(before, after)
    if len(space.cones) == 1:
        verb = "is" if not after[0].live or not has_rows(space.cones[0]) else "consists of"
        return led([*subject, f" {verb}"], face_parts(space, after, blocks))
    if len(blocks) == len(space.cones):
        return led([*subject, " has these blocks:"], face_parts(space, after, blocks))
    colon = ":" * (len(blocks) > 1)
    return led([*subject, f" differs from ${old_name}$ only in{colon}"], face_parts(space, after, blocks))


def pattern(space: Space, symbol: str, face: BlockFace, after: BlockFace) -> list[Matrix]:
    """A star for each entry that may be nonzero on a face, if the block is small and has rows."""
    cone, rows = face.cone, range(face.cone.size)
    if cone.size > SMALL or not has_rows(cone):
        return []
    used = face.live | set(face.relations)

    def at(i: int, j: int) -> str:
        return "∗" if {i, j} <= face.live else "∘" if {i, j} <= used else "0"

    cells = [[at(i, j) for j in (rows if cone.is_matrix else [i])] for i in rows]
    symbol += sup(f"({face.block + 1})") if len(space.cones) > 1 else ""
    return [space.marked(symbol, cells, face.block, rows, (face, after))]


def _basis(space: Space, face: BlockFace) -> Matrix | None:
    size = face.cone.size
    if size > ORDER:
        return None
    columns = [column(face, live) for live in sorted(face.live)]
    cells = [[space.numerals.number(entries.get(i, 0)) for entries in columns] for i in range(size)]
    matrix = replace(
        space.marked(basis_symbol(space, face.block), cells, face.block, range(size)), symmetric=False
    )
    return matrix if matrix.breadth <= WIDTH else None


def _relations(space: Space, face: BlockFace) -> Line:
    """V by its rows: the live ones are the identity, and those that are not listed are 0."""
    basis, limit = basis_symbol(space, face.block), space.detail.entries // 2

    def relation(q: int) -> Line:
        terms = [(weight, basis + sub(p + 1)) for p, weight in sorted(face.relations[q].items())]
        return [f"${basis}{sub(q + 1)} = {space.numerals.linear(terms, limit)}$"]

    shown = some(map(relation, sorted(face.relations)), len(face.relations), limit, "; ")
    return [f"${basis}$ is the identity on those rows; its other nonzero rows are ", *shown]
