"""The sizes and lengths of numbers, and the scales against which their rounding errors are measured."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..fields import Algebraic, Scalar
from ..fields.decimals import places_after_point

# Numbers beyond 2^300 and below its inverse are left alone, so that floats hold their squares.
_RANGE = 300
# What cancellation leaves of two doubles has no more significant bits than this.
RESIDUE_BITS = 16
# The sizes of what rounding makes of 0 among numbers near 1, as in 0.1 + 0.2 - 0.3 and cos(pi/2).
_LEAST_DUST, _MOST_DUST = 1e-18, 1e-15


def size_of(number: Scalar) -> float:
    """The absolute value, held within the range that is worked in."""
    try:
        return min(abs(float(number)), 2.0**_RANGE)
    except OverflowError:
        return 2.0**_RANGE


def largest(numbers: Iterable[Scalar]) -> float:
    return max(map(size_of, numbers), default=0.0)


def decimal_places(number: Scalar) -> int:
    """How many digits follow the point. 0 for what is taken to be exact: integers, 1/3 and surds."""
    if isinstance(number, Algebraic) or (q := number.q) == 1:
        return 0
    is_in_range = abs(number.p.bit_length() - q.bit_length()) < _RANGE
    return (places_after_point(number) or 0) if is_in_range else 0


def significant_digits(size: float, places: int) -> int:
    return places + 1 + int(f"{size:.15e}".partition("e")[2])


def significant_bits(value: float) -> int:
    numerator = abs(value.as_integer_ratio()[0])
    return (numerator // (numerator & -numerator)).bit_length()


def is_dust(size: float) -> bool:
    return _LEAST_DUST <= size <= _MOST_DUST


def may_be_zero(size: float, tolerance: float) -> bool:
    """Whether it is small in itself. Beside a big M, a coefficient of 0.7 is tiny and still meant."""
    most = math.sqrt(tolerance)
    return size <= (most if significant_bits(size) <= RESIDUE_BITS else min(most, 1000 * tolerance))


def row_scale(numbers: Sequence[Scalar], constants: Iterable[Scalar | None] = ()) -> float:
    """The largest number, but 1 for mere dust. With a right-hand side, dust may be a row in small units."""
    size = largest(numbers)
    return 1.0 if is_dust(size) and not any(constants) else size


def constant_scales(constants: Sequence[Scalar], rows: Sequence[float], is_cost: bool = False) -> list[float]:
    """A right-hand side has the scale of its row, times the size of a point that meets all the rows."""
    if is_dust(whole := largest(constants)) and not is_cost:
        return [row or 1.0 for row in rows]
    point = max((size_of(b) / row for b, row in zip(constants, rows) if row), default=0.0)
    return [min(row * point, max(row, whole)) if row else whole for row in rows]
