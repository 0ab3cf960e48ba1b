"""`exactfra certify`."""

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
    places = Places(
        options.output_dir, options.files, tags(options) + ["degree"] * options.singularity_degree
    )
    start_worker(options, "reduction.fra")
    from ..tasks.certify import face_job
    from .batch import Batch

    return Batch(
        options,
        places,
        lambda problem: face_job(problem, options.singularity_degree),
        lambda results: _report(results, options),
    ).run()


def _report(results: Sequence["Result"], options: Namespace) -> int:
    (result,) = results
    degree = result.certificate.singularity_degree
    if options.json:
        console.say_json(
            result.as_json() | ({"singularity_degree": degree} if options.singularity_degree else {})
        )
    else:
        from .report import report

        console.say(*report(result), "")
    return PARTIAL if result.partial else DECIDED
