"""The compiled part of highspy, without the modelling layer around it.

That layer imports NumPy, which takes as long as solving a linear program with a thousand rows.
"""

import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import TYPE_CHECKING, Any

_NAME = "highspy._core"


def _load() -> Any:
    """In the ordinary way if that costs nothing more, or if the package is laid out differently."""
    package = None if "numpy" in sys.modules else find_spec("highspy")
    spec = package and PathFinder.find_spec(_NAME, package.submodule_search_locations)
    if spec and spec.loader:
        with suppress(ImportError):
            module = module_from_spec(spec)
            spec.loader.exec_module(module)
            return module
    return import_module(_NAME)


if TYPE_CHECKING:
    from highspy import _core as core
else:
    core = _load()

__all__ = ["core"]
