"""How many threads BLAS gets. It reads the number once, when NumPy is first imported."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..problem import ConeLP

_VARIABLE = "OPENBLAS_NUM_THREADS"
_IS_CHOSEN_BY_USER = _VARIABLE in os.environ
# From this many rows or coordinates, more threads save more than they cost.
_MANY_ROWS, _MANY_COORDINATES = 500, 40_000


def use_one_thread() -> None:
    os.environ.setdefault(_VARIABLE, "1")


def use_threads_for(lp: ConeLP) -> None:
    is_large = not lp.cone.polyhedral and (lp.m >= _MANY_ROWS or lp.cone.dim >= _MANY_COORDINATES)
    if is_large and not _IS_CHOSEN_BY_USER:
        os.environ.pop(_VARIABLE, None)
