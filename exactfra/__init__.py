"""The minimal face of a conic program (LP, SOCP, SDP), proved in exact arithmetic.

Names are imported when they are first used, so that the checker starts with the standard library alone.
"""

from . import rich as _rich

__version__ = "0.1.0"

TYPE_CHECKING = False  # importing `typing` would slow the start of every command
if TYPE_CHECKING:
    from . import examples
    from .certificate import Certificate, Step, load
    from .certificate.decoding import check
    from .checker import Verdict
    from .cones import PSD, Face, Free, Hermitian, Nonnegative, RotatedSecondOrder, SecondOrder, Zero
    from .display import explain, player, plot, slider
    from .errors import InputError, RefusedError, UndecidedError
    from .formats import read, write
    from .modelling import model
    from .modelling.lasserre import lasserre
    from .modelling.squares import lower_bound, sum_of_squares
    from .paper.expansion import conic_expansion
    from .paper.general import general_element
    from .paper.literal import algorithm_2_2
    from .paper.stepping import Stepper
    from .paper.sums import cone_sum, unlift
    from .problem import Problem
    from .scalars.algebraic import Algebraic
    from .tasks.certify import certify, certify_all, solve
    from .tasks.diagnose import diagnose
    from .tasks.reduce import reduce

_HOMES = {
    "InputError": "errors",
    "RefusedError": "errors",
    "check": "certificate.decoding",
    "Verdict": "checker",
    "Free": "cones",
    "Hermitian": "cones",
    "Algebraic": "scalars.algebraic",
    "Nonnegative": "cones",
    "PSD": "cones",
    "RotatedSecondOrder": "cones",
    "SecondOrder": "cones",
    "Zero": "cones",
    "Face": "cones",
    "Problem": "problem",
    "Certificate": "certificate",
    "Step": "certificate",
    "load": "certificate",
    "read": "formats",
    "write": "formats",
    "certify": "tasks.certify",
    "certify_all": "tasks.certify",
    "solve": "tasks.certify",
    "reduce": "tasks.reduce",
    "diagnose": "tasks.diagnose",
    "Stepper": "paper.stepping",
    "algorithm_2_2": "paper.literal",
    "conic_expansion": "paper.expansion",
    "general_element": "paper.general",
    "cone_sum": "paper.sums",
    "unlift": "paper.sums",
    "UndecidedError": "errors",
    "model": "modelling",
    "lasserre": "modelling.lasserre",
    "sum_of_squares": "modelling.squares",
    "lower_bound": "modelling.squares",
    "explain": "display",
    "plot": "display",
    "player": "display",
    "slider": "display",
}

__all__ = [
    "Algebraic",
    "Certificate",
    "Face",
    "Free",
    "Hermitian",
    "InputError",
    "Nonnegative",
    "PSD",
    "Problem",
    "RefusedError",
    "RotatedSecondOrder",
    "SecondOrder",
    "Step",
    "Stepper",
    "UndecidedError",
    "Verdict",
    "Zero",
    "algorithm_2_2",
    "certify",
    "certify_all",
    "check",
    "cone_sum",
    "conic_expansion",
    "diagnose",
    "examples",
    "explain",
    "general_element",
    "lasserre",
    "load",
    "lower_bound",
    "model",
    "player",
    "plot",
    "read",
    "reduce",
    "slider",
    "solve",
    "sum_of_squares",
    "unlift",
    "write",
]


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name == "examples":
        return import_module(".examples", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'exactfra' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)


def _views(shown: object) -> dict[str, str]:
    from .display import bundle

    return bundle(shown)


_rich.register(_views)
