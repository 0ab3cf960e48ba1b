"""Flat pictures of a chain: the staircase of its faces, and their ranks step by step."""

from collections.abc import Sequence
from typing import Any

from ...certificate import Certificate
from ...cones import BlockFace, Face
from ...labels import sub
from ..claims import space_of
from ..document import Name
from ..notation import SCREEN, count
from ..space import Space, has_rows
from .shapes import GOLD, GREY, RED
from .still import WIDTH

# More blocks, or more labelled rows, than these cannot be read.
_PANELS, _LINES, _LABELLED = 4, 6, 24


def staircase(certificate: Certificate, figure: Any) -> None:
    """With the rows sorted by how long they live, each face is a square in the corner of the one before."""
    from matplotlib import cm, colormaps, colors, ticker

    space, faces = space_of(certificate, SCREEN), faces_of(certificate)
    blocks, cuts = most_cut(faces, _PANELS), len(faces) - 1
    shades = [colormaps["Blues"](0.15 + 0.7 * k / max(cuts - 1, 2)) for k in range(cuts)]
    shapes = [1.0 if space.cones[block].is_matrix else 0.4 for block in blocks]
    figure.set_size_inches(WIDTH, 4.8 if len(blocks) < 3 else 3.6)
    panels = figure.subplots(1, len(blocks), width_ratios=shapes, squeeze=False)[0]
    for axes, block in zip(panels, blocks):
        _stairs(axes, [face[block] for face in faces], [*shades, GOLD], space)
    if cuts:
        norm = colors.BoundaryNorm([k + 0.5 for k in range(cuts + 1)], cuts)
        key = cm.ScalarMappable(norm, colors.ListedColormap(shades))
        ticks = [
            k for k in ticker.MaxNLocator(6, integer=True).tick_values(1, cuts) if k in range(1, cuts + 1)
        ]
        figure.colorbar(
            key, ax=panels, ticks=ticks, label="dies at step", shrink=0.7, aspect=14, panchor=False
        ).minorticks_off()
    last = "minimal face" if certificate.status == "minimal" else "last face"
    notes = [f"Gold: the {last}."] * any(faces[-1][block].rank for block in blocks)
    if any(face[block].relations for block in blocks if space.cones[block].is_matrix for face in faces):
        notes.append("Some rows that die follow from the others.")
    if len(blocks) < len(space.cones):
        notes.append(f"{len(blocks)} of {len(space.cones):,} blocks.")
    figure.supxlabel(" ".join(notes), fontsize="medium")
    figure.suptitle(_title(certificate))


def orders(certificate: Certificate, figure: Any) -> None:
    """The rank of each block along the chain."""
    faces = faces_of(certificate)
    figure.set_size_inches(WIDTH, 4)
    axes, blocks = figure.subplots(), most_cut(faces, _LINES)
    few = len(faces) <= _LABELLED
    for k, block in enumerate(blocks):
        # Lines that coincide stay visible, as each is thinner than the one beneath.
        size = 1.2 + 0.9 * (len(blocks) - 1 - k)
        ranks = [face[block].rank for face in faces]
        label = f"block {block + 1}"
        axes.step(
            range(len(faces)), ranks, "o-" if few else "-", where="post", lw=size, ms=size + 3, label=label
        )
    if len(blocks) < sum(map(bool, faces[0].ranks)):
        ranks = [face.rank for face in faces]
        axes.step(range(len(faces)), ranks, "--", color=GREY, where="post", label="all blocks")
    if certificate.status == "infeasible":
        axes.axvline(len(faces), color=RED, linestyle=":", label="strict step")
    axes.set(xlabel="step", ylabel="rank of the face")
    axes.set_ylim(bottom=-0.04 * axes.get_ylim()[1])
    axes.locator_params(integer=True, min_n_ticks=1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", alpha=0.3)
    axes.legend(frameon=False)
    axes.set_title(_title(certificate))


def faces_of(certificate: Certificate) -> list[Face]:
    return [certificate.problem.whole_face, *(step.face for step in certificate.steps if not step.strict)]


def most_cut(faces: Sequence[Face], limit: int) -> list[int]:
    first, last = faces[0].ranks, faces[-1].ranks
    blocks = [block for block, rank in enumerate(first) if rank]
    return sorted(sorted(blocks, key=lambda block: last[block] - first[block])[:limit])


def longest_lived_first(chain: Sequence[BlockFace]) -> list[int]:
    return sorted(range(chain[0].cone.size), key=lambda i: -sum(i in face.live for face in chain))


def _title(certificate: Certificate) -> str:
    name, steps = Name(certificate.problem.source.name, 28).text, count(len(certificate.steps), "step")
    if certificate.status == "infeasible":
        return f"{name}: infeasible, in {steps}"
    return f"{name}: rank {certificate.full_rank:,} → {certificate.rank:,} in {steps}"


def _stairs(axes: Any, chain: Sequence[BlockFace], shades: Sequence[Any], space: Space) -> None:
    from matplotlib.patches import Rectangle

    cone, block, order = chain[0].cone, chain[0].block, chain[0].rank
    width, small = order if cone.is_matrix else 1, order <= _LABELLED
    for k, (face, shade) in enumerate(zip(chain, shades)):
        inner = chain[k + 1].rank if k + 1 < len(chain) else 0
        if face.rank == inner:
            continue
        across = face.rank if cone.is_matrix else 1
        axes.add_patch(Rectangle((0, 0), across, face.rank, fc=shade, ec="#223", lw=0.8 if small else 0))
        if len(chain) <= 8 and (face.rank - inner) * 10 >= order:
            place = across - min(face.rank - inner, order / 6) / 2 if cone.is_matrix else 0.5
            height = face.rank - min(face.rank - inner, order / 6) / 2
            dark = k + 1 < len(chain) and sum(shade[:3]) < 1.5
            axes.text(place, height, f"F{sub(k)}", ha="center", va="center", color="w" if dark else "k")
    axes.set(xlim=(0, width), ylim=(order, 0), xticks=[])
    axes.set_box_aspect(1 if cone.is_matrix else 5)
    if small and has_rows(cone):
        rows = longest_lived_first(chain)
        labels, middles = [space.label(block, i, 12).text for i in rows], [k + 0.5 for k in range(order)]
        style = {"fontsize": 12 if order <= 8 else 8, "parse_math": False}
        axes.set_yticks(middles, labels, **style)
        if cone.is_matrix:
            axes.set_xticks(middles, labels, rotation=90 * (max(map(len, labels)) * order > 24), **style)
            axes.vlines(range(1, order), 0, order, color="white", lw=0.4, alpha=0.6)
        axes.hlines(range(1, order), 0, width, color="white", lw=0.4, alpha=0.6)
        axes.tick_params(length=0)
    else:
        axes.locator_params(axis="y", integer=True)
    if len(space.cones) > 1:
        axes.set_title(f"block {block + 1}", fontsize="medium")
