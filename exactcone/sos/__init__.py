"""Sums of squares and nonnegativity of real polynomials, decided exactly and with a certificate."""

from .positivity.result import PositivityResult, minimum, nonnegative
from .result import SOSResult, decompose, lower_bound

__all__ = ["PositivityResult", "SOSResult", "decompose", "lower_bound", "minimum", "nonnegative"]
