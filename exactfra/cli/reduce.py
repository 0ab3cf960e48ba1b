"""`exactfra reduce`."""

import os
from argparse import Namespace

from ..errors import InputError
from ..running.supervision import INTERRUPTED
from ..tasks.certify import face_job
from ..tasks.reduce import reduce
from . import console
from .batch import Batch
from .console import BAD_INPUT, DECIDED, PARTIAL
from .places import Places, require_fresh, tags
from .reading import output_format, write
from .report import labelled, report, size
from .result import Result


def run(options: Namespace) -> int:
    require_fresh(options.output, options.file)
    options.to = output_format(options.output, options.to)
    folder = options.output_dir or os.path.dirname(options.output)
    places = Places(folder, [options.file, options.output], tags(options))
    single = Namespace(**vars(options), files=[options.file], jobs=1)
    return Batch(
        single, places, lambda problem: face_job(problem, False), lambda results: _finish(results[0], options)
    ).run()


def _finish(result: Result, options: Namespace) -> int:
    """Write the reduced problem. The certificate is reported even where that cannot be done."""
    code = PARTIAL if result.partial else DECIDED
    fields: dict[str, object] = {"output": None}
    summary = "not written"
    if result.stopped != INTERRUPTED:
        try:
            problem = reduce(result.certificate).problem
            fields = {"output": options.output, "warnings": write(problem, options.output, options.to)}
            summary = f"{options.output} ({size(problem)})"
        except InputError as error:
            code, fields["error"] = BAD_INPUT, console.complain(error)
    if options.json:
        console.say_json(result.as_json() | fields)
    else:
        console.say(*report(result), *labelled("reduced", [summary]))
    return code
