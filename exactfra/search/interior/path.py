"""The auxiliary problem: a central path on which x tends to the kernel and s to the span.

The path is x ∘ s = μe with x − μe in the kernel and s − μe in the span. It starts at x = s = e whatever
the input. Its limit is a point in the relative interior of each subspace's intersection with the cone.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .batch import Array
from .layout import Layout, Scaling
from .projection import Projector, Rows

MAX_ITERATIONS = 60
# The share of the way to the boundary that a step takes. Staying central keeps eigenvectors accurate.
STEP_SHARE = 0.9
# A shorter step than this means that the projections have lost their accuracy.
LEAST_STEP = 0.02


@dataclass(frozen=True)
class Station:
    """A point of the path. `spanned` is the `probe`, a scaled vector, projected onto the span.

    `margins` say how far inside the cone that is, and the projection onto the kernel.
    """

    scaling: Scaling
    projector: Projector
    probe: Array
    spanned: Array
    margins: Array


def follow(layout: Layout, rows: Rows) -> Iterator[Station]:
    """Mehrotra's predictor and corrector, until doubles give out."""
    x = s = layout.identity
    for _ in range(MAX_ITERATIONS):
        try:
            scaling = Scaling(layout, x, s)
            projector, lam = rows.projector(scaling), scaling.lam
            spanned = projector.project(lam)
            margins = scaling.least(np.stack([spanned, lam - spanned]))
        except np.linalg.LinAlgError:
            return
        if not np.isfinite(margins).all():
            return
        yield Station(scaling, projector, lam, spanned, margins)
        if scaling.mu < rows.reach:
            return
        # The predictor moves x by −spanned and s by spanned − λ, so the margins give its length too.
        sigma = max((1 - 1 / (1 - min(margins.min(), 0))) ** 3, 1e-3)
        centring = sigma * scaling.mu * layout.identity - scaling.product(spanned, lam - spanned)
        v = scaling.quotient(centring) + (1 - 2 * sigma) * lam
        part = projector.project(v)
        ds, dx = part - (1 - sigma) * lam, v - part - (1 - sigma) * lam
        least = scaling.least(np.stack([ds, dx]))
        if least.max() > sigma - 1:  # the corrector often projects into the cone an iteration before λ does
            yield Station(scaling, projector, v, part, least + 1 - sigma)
        lengths = STEP_SHARE / np.maximum(-least, STEP_SHARE)
        if not lengths.min() > LEAST_STEP:
            return
        x, s = _stepped(lam, dx, ds, lengths, sigma)
        x, s = scaling.primal(x), scaling.dual(s)


def _stepped(lam: Array, dx: Array, ds: Array, lengths: Array, sigma: float) -> tuple[Array, Array]:
    """Each side takes its own length, s first, if that lowers μ more than the shorter one for both.

    The sides are then off their subspaces by different multiples of e, and are scaled to make both μ.
    """
    s, x = lam + lengths[0] * ds, lam + lengths[1] * dx
    s_offset, x_offset = 1 - (1 - sigma) * lengths
    gap = (x @ s) / (lam @ lam)
    if gap > min(s_offset, x_offset):
        return x * (s_offset / gap), s * (x_offset / gap)
    return lam + lengths.min() * dx, lam + lengths.min() * ds
