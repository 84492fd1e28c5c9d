"""How much to spend on naming an optimum. The value alone is cheap to test, so it gates all the rest.

Costs are forecast from the problem and never read from a clock, so that answers do not depend on the machine.
"""

import math
from collections.abc import Callable, Iterator

from ..budget import Budget
from ..certify.exact import Pair, Reach, guess_value, name_optimum
from ..certify.rounding import HUGE_DIMENSION
from ..fields import Scalar, approximate, degree_of, height
from ..problem import ConeLP, Side

# Gives the optimal pair to so many bits, or None.
Refine = Callable[[int], Pair | None]

# Up to this dimension of the cone, exact linear algebra over a number field takes a fraction of a second.
_SMALL = 100
# The first look at a small problem, which names most of those in textbooks.
_GLANCE = Reach(8, 640)
# An estimate with fewer bits shows no face.
_LEAST_BITS = 24
# Digits that showed no value are tried again once there are this many times as many.
_GROWTH = 1.05
# By default: the precisions that may follow, and the highest degree over the data's field.
_RUNGS, _DEGREE = (640, 1536, 4096), 16
_MOST_BITS, _MOST_BITS_BY_DEFAULT = 2**19, 2**14
# A polynomial of degree d and height h shows in about d h bits, and h is seldom below this.
_LEAST_HEIGHT = 16
# A bit of Newton's method costs a unit for each coordinate, a quarter for each entry of A, and this overhead.
_OVERHEAD = 100
# A bit of the guide's precision costs so many times as much.
_GUIDE_COST = 12
# Rational data are short up to this many bits.
_SHORT_DATA = 16
# The units, of about 0.4 microseconds, to spend on an optimum that looks generic, on one that shows
# structure, and on one whose value has been recognised.
_ON_GENERIC, _ON_STRUCTURED, _ON_RECOGNISED = 200_000, 1_500_000, 25_000_000
# With more unknowns on both sides, a generic optimum nearly always has a degree that is out of reach.
_FEW_UNKNOWNS = 4
# Past this many rational coefficients in a point, the proof over a number field takes minutes.
_MOST_COEFFICIENTS = 40_000
# With `exact`. The common generic degrees are among these (Nie, Ranestad and Sturmfels).
_DEGREES = (8, 14, 20, 30, 42, 56, 72)


class Namer:
    """With `insist` the effort rises without regard to cost. `value` is the last guess at <c, x>."""

    def __init__(self, lp: ConeLP, insist: bool, may_name: bool, budget: Budget) -> None:
        self._lp, self._insist, self._budget = lp, insist, budget
        self._most_coefficients = math.inf if insist else _MOST_COEFFICIENTS * may_name
        self.value: Scalar | None = None
        self._glanced = self._tried = 0
        self._cost = _OVERHEAD + lp.cone.dim + sum(map(len, lp.rows)) // 4
        self._longest = max(map(height, lp.numbers), default=0)
        # Measured or rounded data give a long value, which a few more bits cannot show.
        self._has_long_data = lp.field is None and self._longest > _SHORT_DATA
        # Whether a first try is so cheap that it may come before the bounds.
        self.is_quick = lp.cone.dim <= _SMALL and lp.field is None

    def at_a_glance(self, refine: Refine, unique: bool) -> Iterator[Pair]:
        if self.is_quick and (near := refine(bits := self._first_bits())):
            self._glanced = bits
            yield from self._named(near, self._reach(_GLANCE.degree, bits), unique)

    def rising(self, refine: Refine, known: int, unique: bool) -> Iterator[Pair]:
        """From a pair that is known to so many bits, through the precisions that are worth their cost."""
        lp, bits = self._lp, min(known, _MOST_BITS_BY_DEFAULT)
        bits = max(bits, self._first_bits()) if lp.cone.dim <= _SMALL else bits
        if (near := refine(bits)) is None:
            return
        hope = self._hope(near, unique)
        if hope or bits > self._glanced:
            yield from self._named(near, self._reach(_DEGREE if hope else _GLANCE.degree, bits), unique)
        for rung in _RUNGS:
            # A rational value says little of the field of the points, so it earns the first rung alone.
            is_earned = self.value is not None and (rung == _RUNGS[0] or degree_of([self.value]) > 1)
            allowed = _ON_RECOGNISED if is_earned else hope if rung < _RUNGS[-1] else 0
            if rung > bits and rung * self._cost <= allowed and (near := refine(rung)):
                yield from self._named(near, self._reach(_DEGREE, rung), unique)
        # Heights grow with the degree and with the data.
        for level in range(8) if self._insist else ():
            for degree in _DEGREES[: 5 + level]:
                if (bits := 16 * degree**2 << level) <= _MOST_BITS and (near := refine(bits)):
                    yield from self._named(near, self._reach(degree, bits), unique)

    def is_worth_trying(self, bits: float) -> bool:
        """Whether to look for faces at an estimate that is too rough for the bounds."""
        return bits > _LEAST_BITS and self._lp.cone.dim <= _SMALL

    def is_worth_reaching(self, bits: int) -> bool:
        """Whether the guide should go on in this precision. That Newton's method failed shows structure."""
        # The numbers of the data's field need more bits, and are likely to hold the value.
        allowed = _ON_STRUCTURED * min(self._lp.field.degree if self._lp.field else 1, 4)
        return not self._has_long_data and bits * _GUIDE_COST * self._cost <= allowed

    def from_estimate(self, near: Pair, bits: int) -> Iterator[Pair]:
        """Where Newton's method fails, the guide's own accuracy sets the degree."""
        if self.value is not None or bits > self._tried * _GROWTH:
            self._tried = bits
            yield from self._named(near, self._reach(_DEGREES[-1] if self._insist else _DEGREE, bits), False)

    def _hope(self, near: Pair, unique: bool) -> int:
        """The units to spend before any value has shown."""
        lp = self._lp
        if self._has_long_data and lp.cone.dim > _SMALL:
            return 0
        if not unique or (lp.cone.dim <= HUGE_DIMENSION and _repeats_itself(near)):
            return _ON_STRUCTURED
        return _ON_GENERIC if min(lp.m, lp.cone.dim - lp.m) <= _FEW_UNKNOWNS else 0

    def _first_bits(self) -> int:
        return max(_GLANCE.bits, min(_GLANCE.degree * self._longest, _MOST_BITS_BY_DEFAULT))

    def _reach(self, degree: int, bits: int) -> Reach:
        """This degree over the data's field, as far as the bits can show it."""
        over_q = degree * (self._lp.field.degree if self._lp.field else 1)
        return Reach(min(over_q, max(_GLANCE.degree, bits // _LEAST_HEIGHT)), bits)

    def _named(self, near: Pair, reach: Reach, unique: bool) -> Iterator[Pair]:
        lp = self._lp
        if (value := guess_value(lp, near, reach, self._budget)) is None:
            return
        self.value, degree = value, degree_of([value])
        if degree > 1 and degree * lp.cone.dim > self._most_coefficients:
            return
        if pair := name_optimum(lp, near, value, reach, unique, self._budget):
            yield pair


def _repeats_itself(near: Pair) -> bool:
    """Whether most coordinates of x share their size with another, as symmetry makes them."""
    sizes = [size for a in near[Side.PRIMAL] if (size := (abs(approximate(a, 96)) * 2**64).round())]
    return 2 * len(set(sizes)) <= len(sizes)
