"""Let SciPy load in half the time. This changes how imports work, so only a worker process may ask for it."""

import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

# SciPy copies every name of NumPy, and so loads these parts of it, though it does not use them.
_UNUSED_PARTS = ("f2py", "testing", "polynomial", "ctypeslib", "ma")


def defer_unused_parts() -> None:
    """From now on SciPy finds stand-ins for those parts, which load when they are first used."""
    sys.meta_path.insert(0, _BeforeSciPy())


class _BeforeSciPy:
    """A finder that finds no module, but is asked for each."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "scipy":
            for part in _UNUSED_PARTS:
                _defer("numpy", part)


def _defer(package: str, part: str) -> None:
    name = f"{package}.{part}"
    if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(sys.modules[package], part, module)
