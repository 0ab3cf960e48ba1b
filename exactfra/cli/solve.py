"""`exactfra solve`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import console
from .console import DECIDED, PARTIAL
from .places import Places, tags
from .starting import start_worker

if TYPE_CHECKING:
    from .result import Result


def run(options: Namespace) -> int:
    places = Places(options.output_dir, options.files, [*tags(options), "value"])
    start_worker(options, "value.optimal")
    from ..tasks.certify import value_job
    from .batch import Batch

    return Batch(
        options,
        places,
        lambda problem: value_job(problem, options.digits, options.exact),
        lambda results: _report(results, options),
        together=True,
    ).run()


def _report(results: Sequence["Result"], options: Namespace) -> int:
    from .result import exact_json, text

    diagnosis = None
    if len(results) == 2:
        from ..value.diagnosis import Diagnosis

        diagnosis = Diagnosis(results[0].certificate, results[1].certificate)
    if options.json:
        gap = diagnosis.gap if diagnosis else None
        for result in results:
            console.say_json(result.as_json() | {"gap": text(gap), "exact_gap": exact_json(gap)})
    else:
        from .report import report

        for result in results:
            console.say(*report(result, options.digits), "")
        if diagnosis:
            heading = f"{results[0].file}: diagnosis" + " (mind the CAVEAT above)" * bool(diagnosis.caveats)
            sentences = diagnosis.sentences(caveats=False)
            lines = (line for text in sentences for line in console.folded(text, "  ", "    "))
            console.say(*console.folded(heading), *lines, "")
    return PARTIAL if any(result.partial for result in results) else DECIDED
