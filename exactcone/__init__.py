"""Cone-LPs in exact arithmetic, with proofs that can be checked without the solver.

docs/api.md lists the public modules. All others are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.solving import diagnose, minimal_face, read, solve, verify, write
    from .checker import NotChecked, Rejected
    from .errors import InputError, InputWarning, RoundedDataWarning
    from .problem.public import Problem
    from .results.diagnosis import Diagnosis, MinimalFace
    from .results.result import Result

__version__ = "0.1.0"
__all__ = [
    "Diagnosis",
    "InputError",
    "InputWarning",
    "MinimalFace",
    "NotChecked",
    "Problem",
    "Rejected",
    "Result",
    "RoundedDataWarning",
    "diagnose",
    "minimal_face",
    "read",
    "solve",
    "verify",
    "write",
]

# Names load on first use, so that the command starts quickly and the checker runs without the solver.
_HOMES = {
    "errors": ("InputError", "InputWarning", "RoundedDataWarning"),
    "checker": ("NotChecked", "Rejected"),
    "problem.public": ("Problem",),
    "results.diagnosis": ("Diagnosis", "MinimalFace"),
    "results.result": ("Result",),
    "api.solving": ("diagnose", "minimal_face", "read", "solve", "verify", "write"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
