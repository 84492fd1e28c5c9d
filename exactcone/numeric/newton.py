"""Newton's method on A x = b, x o z = 0, to any precision.

Residuals are computed in multiprecision and corrections in doubles, so each round costs one product
of matrices and gains some 40 bits. Least-squares steps cope with optima that are not unique; only
strict complementarity is needed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..budget import UNLIMITED, Budget
from ..linalg import Vector
from ..problem import ConeLP
from . import slices
from .arithmetic import DOUBLE_BITS, LARGE_ORDER, Array, Breakdown, Doubles, Multiprecision, log2_norm
from .data import Data, ScaledData, scaled_data
from .jacobian import Jacobian, separating_ratio
from .space import Space

_MAX_STEPS = 16
_FINE_CUTOFF, _COARSE_CUTOFF = 1e-11, 1e-6
# A point that is smaller than 2 to minus this power may be nothing but error.
_MOST_BALANCE = 10
# A step 2 to this power times as long as the point has left the basin.
_LONGEST_STEP = 2
# The last steps in doubles, as powers of two: in general, and where the derivative is well conditioned.
_LAST_STEP, _LAST_SOUND_STEP = -42, -30
# The bits that a round should gain: in general, and with a derivative that is dear to renew.
_FAIR_GAIN, _MODEST_GAIN = 28, 9
# Beyond these, the many rounds repay any derivative.
_FEW_BITS = 200


class Lens:
    """The coordinates in which the pair is held. Here they are the problem's own."""

    def residuals(self, data: Data, x: Array, y: Array) -> tuple[Array, Array]:
        return data.b - data.apply(x), data.space.product(x, data.c - data.adjoint(y))

    def restore(self, data: Data, x: Array, y: Array) -> tuple[Array, Array]:
        """The pair in the problem's coordinates."""
        return x, y


class _Pair:
    """(x, y) in multiprecision."""

    def __init__(self, data: ScaledData, lens: Lens, x: Array, y: Array) -> None:
        self.data, self.lens, self.x, self.y = data, lens, x, y

    def residuals(self) -> tuple[Array, Array]:
        return self.lens.residuals(self.data, self.x, self.y)

    def move(self, dx: Array, dy: Array, exponent: int) -> None:
        shift = self.data.arithmetic.power(exponent)
        self.x, self.y = self.x + dx.astype(object) * shift, self.y + dy.astype(object) * shift

    def in_doubles(self) -> tuple[Array, Array]:
        return self.x.astype(float), self.y.astype(float)

    def resumed(self) -> tuple[Array, Array]:
        """Where to go on from at a higher precision."""
        return self.x, self.y

    def exact(self) -> tuple[Vector, Vector]:
        x, y = self.lens.restore(self.data, self.x, self.y)
        return self.data.exact_x(x), self.data.exact_y(y)


class _SlicedPair(_Pair):
    """For large blocks. The whole of x is in slices, and only the entries that A reads are balls."""

    def __init__(self, data: ScaledData, in_doubles: Space, x: Array, y: Array) -> None:
        self._read, arithmetic = np.unique(data.columns), data.arithmetic
        self._support = np.union1d(self._read, np.flatnonzero(data.c.astype(float)))
        self._terms, self._bits = [*np.atleast_2d(x)], arithmetic.bits - 16
        super().__init__(data, Lens(), arithmetic.zeros(data.space.dim), arithmetic.cast(y))
        self._slices = slices.Slices(in_doubles, log2_norm(x) + 1, self._bits)
        for term in self._terms:
            self._add(term)

    def _add(self, term: Array) -> None:
        self._slices.add(term)
        self.x[self._read] += term[self._read]

    def residuals(self) -> tuple[Array, Array]:
        data, support = self.data, self._support
        values = data.c[support] - data.adjoint(self.y)[support]
        z = slices.Slices(self._slices.space, log2_norm(values) + 1, self._bits)
        z.add(values, support)
        return (data.b - data.apply(self.x)).astype(float), self._slices.product(z, -_LAST_STEP)

    def move(self, dx: Array, dy: Array, exponent: int) -> None:
        self._terms.append(np.ldexp(dx, exponent))
        self._add(self._terms[-1])
        self.y = self.y + np.ldexp(dy, exponent)

    def in_doubles(self) -> tuple[Array, Array]:
        return np.sum(self._terms[::-1], 0), self.y.astype(float)

    def resumed(self) -> tuple[Array, Array]:
        return np.array(self._terms), self.y

    def exact(self) -> tuple[Vector, Vector]:
        return self._slices.exact(self.data.x_exponents), self.data.exact_y(self.y)


class Refinement:
    """A strictly complementary optimal pair, known to as many bits as are asked for."""

    def __init__(self, lp: ConeLP, lens: Lens, jacobian: Jacobian, x: Array, y: Array) -> None:
        # In doubles, x may be a stack of terms to be summed.
        self._lp, self._lens, self._jacobian, self._start = lp, lens, jacobian, (x, y)
        self._known: tuple[int, tuple[Vector, Vector]] | None = None
        self._is_renewed = False
        # Whether the optimal pair seems to be unique.
        self.unique = jacobian.regular

    def at(self, bits: int, budget: Budget = UNLIMITED) -> tuple[Vector, Vector] | None:
        """The pair (x, y), right to about this many bits of the largest entry; None if the rounds stall."""
        if self._known and self._known[0] == bits:
            return self._known[1]
        arithmetic, sizes = Multiprecision(bits + 64), [math.inf] * 2
        fair = _MODEST_GAIN if self._jacobian.is_dear and bits <= _FEW_BITS else _FAIR_GAIN
        with arithmetic.active(), Doubles().active():
            pair = self._pair(scaled_data(self._lp, arithmetic.bits))
            while (right := self._bits_right(sizes)) < bits:
                budget.tick(f"Newton's method: {max(0, right):.0f} of {bits} bits")
                residuals = pair.residuals()
                size = max(map(log2_norm, residuals))
                if size == -math.inf:
                    break
                if size == math.inf:
                    return None
                exponent = math.floor(size)
                dx, dy = self._jacobian.correction(*(_shifted(r, -exponent) for r in residuals))
                sizes.append(size + max(log2_norm(dx), log2_norm(dy), 0))
                if not sizes[-1] < sizes[-3] - 4:
                    return None
                pair.move(dx, dy, exponent)
                if not self._is_renewed and sizes[-1] < _LAST_STEP and sizes[-2] - sizes[-1] < fair:
                    self._renew(*pair.in_doubles())
            self._start, self._known = pair.resumed(), (bits, pair.exact())
            return self._known[1]

    def _renew(self, x: Array, y: Array) -> None:
        """Doubles find an ill-conditioned pair inexactly, and the derivative there slows the rounds."""
        data, self._is_renewed = self._jacobian.data, True
        with suppress(Breakdown):
            self._jacobian = Jacobian(
                data, x, data.c - data.adjoint(y), self._jacobian.cutoff, self._jacobian.ratio
            )

    def _bits_right(self, sizes: list[float]) -> float:
        """Those of the last step, and most of what it gained if the gains can be relied on."""
        is_steady = self._jacobian.is_well_conditioned and sizes[-2] < math.inf
        return -sizes[-1] + (min(sizes[-2] - sizes[-1], -_LAST_STEP) - 4 if is_steady else 0)

    def _pair(self, data: ScaledData) -> _Pair:
        (x, y), arithmetic = self._start, data.arithmetic
        if x.dtype != object:
            is_large = any(stack.algebra.dim > LARGE_ORDER**2 // 8 for stack in data.space.stacks)
            if is_large and arithmetic.bits <= slices.MOST_BITS:
                return _SlicedPair(data, self._jacobian.data.space, x, y)
            x, y = arithmetic.cast(np.atleast_2d(x)).sum(0), arithmetic.cast(y)
        return _Pair(data, self._lens, x, y)


def _shifted(array: Array, exponent: int) -> Array:
    """In doubles, times a power of two."""
    if array.dtype != object:
        return np.ldexp(array, exponent)
    return (array * Multiprecision().power(exponent)).astype(float)


def refine(lp: ConeLP, x: Array, y: Array) -> Refinement | None:
    """Run Newton's method from a rough pair in doubles, scaled as `scaled_data` are.

    The rows must be independent, and no cone free.
    """
    found = converge(scaled_data(lp, DOUBLE_BITS), x, y)
    return found and Refinement(lp, Lens(), *found)


def converge(data: Data, x: Array, y: Array) -> tuple[Jacobian, Array, Array] | None:
    """The steps in doubles: the optimal pair to their accuracy, and the derivative there."""
    with Doubles().active():
        z = data.c - data.adjoint(y)
        for cutoff, ratio in (attempts := list(_attempts(data, x, z))):
            with suppress(Breakdown):
                first = Jacobian(data, x, z, cutoff, ratio)
                # Where it is well conditioned, another cutoff would repeat the same steps.
                is_last = first.is_well_conditioned and ratio == attempts[-1][1]
                if (found := _converge(first, x, y)) or is_last:
                    return found
    return None


def _attempts(data: Data, x: Array, z: Array) -> Iterator[tuple[float, float]]:
    """Singular values below the cutoff count as zero, as do eigenvalues of x below the ratio times z's."""
    # Brought to one size, neither drowns the small eigenvalues of the other in its own error.
    sizes = np.clip([log2_norm(x), log2_norm(z)], -_MOST_BALANCE, _MOST_BALANCE)
    even = 2.0 ** round(sizes[0] - sizes[1]) if data.m >= LARGE_ORDER else 1.0
    with suppress(Breakdown):
        if (ratio := separating_ratio(data.space, x, even * z)) != 1:
            yield _FINE_CUTOFF, even * ratio
    yield from ((_FINE_CUTOFF, even), (_COARSE_CUTOFF, even))


def _converge(jacobian: Jacobian, x: Array, y: Array) -> tuple[Jacobian, Array, Array] | None:
    data, ratio, sizes = jacobian.data, jacobian.ratio, [math.inf] * 3

    def step() -> tuple[Array, Array, float]:
        dx, dy = jacobian.correction(data.b - data.apply(x), data.space.product(x, z))
        return dx, dy, max(log2_norm(dx) - max(log2_norm(x), 0), log2_norm(dy) - max(log2_norm(y), 0))

    for count in range(_MAX_STEPS):
        z = data.c - data.adjoint(y)
        taken = step() if not count or jacobian.is_dear else None
        if taken is None or (count and not taken[2] < sizes[-1] - _MODEST_GAIN):
            jacobian = Jacobian(data, x, z, jacobian.cutoff, ratio)
            taken = step()
        dx, dy, size = taken
        sizes.append(size)
        stalled = not sizes[-1] < sizes[-2] - 2
        last = _LAST_SOUND_STEP if jacobian.is_well_conditioned else _LAST_STEP
        if sizes[-1] < last or (stalled and sizes[-1] < -24):
            # A root of x o z is optimal only if x + z is interior; otherwise this breaks down.
            data.space.factor(x + ratio * z)
            return jacobian, x + dx, y + dy
        if not sizes[-1] < min(max(sizes[-4:-1]), _LONGEST_STEP):
            return None
        x, y = x + dx, y + dy
    return None
