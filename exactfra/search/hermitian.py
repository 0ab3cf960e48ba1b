"""Hermitian blocks: ask the question of the real form, and fold each answer back."""

from collections.abc import Iterable, Iterator

from ..certificate import Unknowns
from ..cones import Face
from ..lifting.hermitian import RealForm
from ..linalg.sparse import combine, primitive
from ..scalars.rational import fast_entries
from .findings import Exposure, Finding, Greatest, Interior


def folded_findings(form: RealForm, face: Face, found: Iterable[Finding]) -> Iterator[Finding]:
    """Findings on the real form of a face, as findings on the face.

    A folded w may cut more than the real one did. A later w that then cuts nothing is dropped.
    """
    problem = form.original
    for finding in found:
        if isinstance(finding, Interior):
            yield Interior(_point(form, finding.unknowns))
            return
        unknowns = _step(form, finding.unknowns)
        w = combine(unknowns, problem.data.rows) if problem.form == "equality" else dict(unknowns)
        cuts = face.require_cuts(face.pull(w), "dual membership")
        exposure = Exposure(unknowns, finding.reason, cuts)
        if any(cut.rows for cut in cuts) or exposure.is_strict(problem):
            yield exposure
        face = face.after(cuts)


def folded_greatest(form: RealForm, found: Greatest) -> Greatest:
    directions = [(_point(form, unknowns), tau) for unknowns, tau in found.directions]
    return Greatest(_step(form, found.unknowns), directions)


def _step(form: RealForm, unknowns: Unknowns) -> Unknowns:
    given = fast_entries(unknowns)
    return given if form.original.form == "equality" else primitive(form.folded(given))[0]


def _point(form: RealForm, unknowns: Unknowns) -> Unknowns:
    given = fast_entries(unknowns)
    return form.folded(given) if form.original.form == "equality" else given
