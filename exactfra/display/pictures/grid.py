"""One step of a chain in a space of any size: the face as a square in each block, and the entries of w."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...certificate import Certificate
from ...cones import BlockFace
from ...labels import sub
from ..claims import space_of
from ..notation import SCREEN
from ..space import Space, has_rows
from .charts import faces_of, longest_lived_first, most_cut
from .shapes import GOLD, GREY, RED, VIOLET, Array, Scene, Shape, Tag

# More blocks than these cannot be read, nor more rows told apart.
_PANELS, _LABELLED, _DOTTED = 3, 12, 40
# Each block is 1 high. This is the width of a vector, and the room for labels between blocks.
_COLUMN, _GAP = 0.2, 0.3


def grid_scene(certificate: Certificate, position: int | None) -> Scene:
    """The step at this position, or the whole cone. The rows that live longest come first."""
    space, faces = space_of(certificate, SCREEN), faces_of(certificate)
    panels, left = [], 0.0
    for block in most_cut(faces, _PANELS):
        panels.append(_Panel([face[block] for face in faces], left))
        left += panels[-1].width + _GAP
    rules = [line for panel in panels for line in panel.rules()]
    frame = Shape(GREY, lines=rules, tags=[tag for panel in panels for tag in panel.tags(space)], width=0.6)
    if position is None:
        whole = [panel.square(faces[0][panel.block]) for panel in panels]
        return Scene([Shape(GOLD, "the cone K", whole, opacity=0.8), frame])
    step, name = certificate.steps[position], sub(position + 1)
    before = [panel.square(step.before[panel.block]) for panel in panels]
    shapes = [Shape(VIOLET, f"the face F{sub(position)}", before, opacity=0.35)]
    if not step.strict:
        after = [panel.square(step.face[panel.block]) for panel in panels]
        shapes.append(Shape(GOLD, f"the face F{name} = F{sub(position)} ∩ w{name}⊥", after, opacity=0.8))
    cells = {(block, *pair) for block, i, j in step.w.entries for pair in ((i, j), (j, i))}
    dots = [p.cell(i, j) for block, i, j in sorted(cells) for p in panels if p.block == block and p.has_cells]
    shapes.append(frame)
    if dots:
        shapes.append(Shape(RED, f"where w{name} is not 0", dots=dots, width=2))
    return Scene(shapes)


class _Panel:
    """Where one block is drawn. A second-order cone has no rows, and is a bar as high as its rank."""

    def __init__(self, chain: Sequence[BlockFace], left: float) -> None:
        self.cone, self.block, self.order, self.left = chain[0].cone, chain[0].block, chain[0].rank, left
        self.width = 1 if self.cone.is_matrix else _COLUMN
        self.has_cells = has_rows(self.cone) and self.order <= _DOTTED
        self.places = {i: k for k, i in enumerate(longest_lived_first(chain))} if self.has_cells else {}

    def cell(self, i: int, j: int) -> Array:
        across = (self.places[j] + 0.5) / self.order if self.cone.is_matrix else _COLUMN / 2
        return np.array([self.left + across, -(self.places[i] + 0.5) / self.order])

    def square(self, face: BlockFace) -> Array:
        height = face.rank / self.order
        return self._rectangle(height if self.cone.is_matrix else _COLUMN, height)

    def rules(self) -> Iterator[Array]:
        yield self._rectangle(self.width, 1)
        for k in range(1, self.order if self.order <= _LABELLED else 0):
            at = k / self.order
            yield np.array([[self.left, -at], [self.left + self.width, -at]])
            if self.cone.is_matrix:
                yield np.array([[self.left + at, 0], [self.left + at, -1]])

    def tags(self, space: Space) -> Iterator[Tag]:
        yield Tag(np.array([self.left + self.width / 2, 0.1]), f"block {self.block + 1}")
        for i in self.places if self.order <= _LABELLED else ():
            yield Tag(np.array([self.left - 0.11, self.cell(i, i)[1]]), space.label(self.block, i, 5).text)

    def _rectangle(self, width: float, height: float) -> Array:
        return np.array([[0, 0], [width, 0], [width, -height], [0, -height], [0, 0]]) + [self.left, 0]
