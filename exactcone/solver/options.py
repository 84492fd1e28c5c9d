"""What the user asks of a solve."""

import math
from dataclasses import dataclass
from numbers import Integral

from ..checker.limits import MAX_DIGITS
from ..errors import InputError
from ..fields import height
from ..linalg import Vector
from ..problem import ConeLP

METHODS = ("auto", "simplex", "paper")
# The most coordinates, rows, digits and bits of a datum in a light solve.
_LIGHT = 128


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    digits: int = 30
    exact: bool = False
    basic: bool = False
    max_degree: int = 64
    record_pivots: bool = False
    # Without this, an optimum that is not named exactly is bracketed by points that are written out.
    may_isolate: bool = True
    # A feasible x of (P) for the pivots to begin at.
    start: Vector | None = None
    # Without this, an irrational value is only guessed.
    may_name: bool = True

    @property
    def bits(self) -> int:
        return math.ceil(self.digits * math.log2(10))

    def is_light_for(self, lp: ConeLP) -> bool:
        """Whether all calls into FLINT and HiGHS will be short."""
        is_plain = self.method == "auto" and not (self.exact or self.basic)
        is_small = max(lp.cone.dim, lp.m, self.digits) <= _LIGHT and lp.field is None
        return is_plain and is_small and all(height(a) <= _LIGHT for a in lp.numbers)

    def __post_init__(self) -> None:
        for name in ("digits", "max_degree"):
            # NumPy's and SymPy's integers are as good as Python's.
            if isinstance(value := getattr(self, name), Integral) and not isinstance(value, bool):
                object.__setattr__(self, name, int(value))
        if self.method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {self.method!r}")
        if type(self.digits) is not int or not 0 <= self.digits <= MAX_DIGITS:
            raise InputError(f"digits must be an integer from 0 to {MAX_DIGITS}, not {self.digits!r}")
        if type(self.max_degree) is not int or self.max_degree < 1:
            raise InputError(f"the largest degree must be a positive integer, not {self.max_degree!r}")
        if self.start is not None and self.method == "auto":
            raise InputError("a starting point needs the method simplex or paper")
