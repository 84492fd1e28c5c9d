"""From approximate points to exactly feasible ones in the interior of the cone."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

from ..fields import Algebraic, Scalar, approximate
from ..linalg import Vector, add, scale, subtract
from ..numeric.arithmetic import log2, power_of_two
from ..numeric.space import depth
from ..problem import ConeLP, Side
from .correction import Correction

# Rounding stays this many bits below a point's least eigenvalue, for the correction to amplify.
GUARD_BITS = 40
# Above this dimension any work in multiprecision takes seconds, and is done only where it must be.
HUGE_DIMENSION = 20_000


def size_of(vector: Vector) -> float:
    """`log2` of the largest entry."""
    return log2(max(map(abs, vector), default=0.0))


def on_grid(vector: Vector, exponent: float) -> Vector:
    """The nearest multiples of 2^exponent."""
    step = power_of_two(exponent)
    halves = 2 / step

    def nearest(a: Scalar) -> Scalar:
        if isinstance(a, Algebraic):
            a = approximate(a, max(8, math.ceil(log2(a) - exponent) + 8))
        # FLINT's `round` takes several times as long.
        return a and step * ((a * halves).floor() + 1 >> 1)

    return tuple(map(nearest, vector))


@dataclass(frozen=True)
class InteriorWitness:
    """A witness that is interior and (nearly) feasible, with `log2` of its point's extreme eigenvalues."""

    witness: Vector
    depth: float
    size: float


class Rounder:
    """For a problem with independent rows and no free cone."""

    def __init__(self, lp: ConeLP) -> None:
        self.lp, self._centre = lp, lp.cone.interior_point()

    def anchor(self, side: Side, witness: Vector, bits: int) -> InteriorWitness | None:
        """None unless the witness looks interior at this precision."""
        point = self.lp.point(side, witness)
        found = depth(self.lp.cone, point, bits)
        return None if found is None else InteriorWitness(witness, found, max(found, self.size(point)))

    def size(self, point: Vector) -> float:
        """`size_of` a point near the cone, whose largest entries are where the cone's centre is not zero."""
        return size_of(tuple(compress(point, self._centre)))

    def feasible(self, side: Side, witness: Vector, exponent: float) -> Vector:
        """A short witness that meets the linear equations, its point rounded at about 2^exponent."""
        lp = self.lp
        if side is Side.DUAL:
            return tuple(on_grid((a,), exponent - size)[0] for a, size in zip(witness, self._row_sizes))
        x = list(on_grid(witness, exponent))
        for k, change in self._correction.solve(subtract(lp.b, lp.apply(tuple(x)))).items():
            x[k] += change
        return tuple(x)

    def interior(self, side: Side, witness: Vector, bits: int) -> InteriorWitness | None:
        """An exactly feasible witness near this one, if both look interior."""
        rough, spare = self.anchor(side, witness, bits), 8 if self.lp.cone.dim > HUGE_DIMENSION else 24
        for guard in (8, GUARD_BITS) if rough else ():
            assert rough is not None
            needed = max(bits, math.ceil(rough.size - rough.depth) + spare)
            if found := self.anchor(side, self.feasible(side, witness, rough.depth - guard), needed):
                return found
        return None

    def share(self, side: Side, anchor: InteriorWitness, value: Scalar, allowance: Scalar) -> int:
        """`log2` of how much of the anchor a point of this value can take in, for this rise in value."""
        rise = abs(self.lp.value(side, anchor.witness) - value)
        return math.floor(min(-1.0, log2(allowance) - log2(rise)))

    def mixed(self, side: Side, witness: Vector, anchor: InteriorWitness, share: int, guard: int) -> Vector:
        """A feasible witness between a nearly feasible one and the anchor, which gives the room to round."""
        between = add(scale(1 - power_of_two(share), witness), anchor.witness, power_of_two(share))
        return self.feasible(side, between, anchor.depth + share - guard)

    def least_mixed(self, side: Side, witness: Vector, anchor: InteriorWitness, bits: int) -> Vector:
        """`mixed` with about the least share that looks interior, by bisection on its exponent."""
        enough, too_little, guard = 0, -bits, GUARD_BITS // 2
        near, inside = (
            self.feasible(side, v, anchor.depth - e - guard)
            for v, e in ((witness, bits), (anchor.witness, 0))
        )
        while enough - too_little > 1:
            share = (enough + too_little) // 2
            trial = add(near, subtract(inside, near), power_of_two(share))
            if self.anchor(side, trial, 32 + math.ceil(anchor.size - anchor.depth) - share):
                enough = share
            else:
                too_little = share
        return self.mixed(side, near, anchor, min(0, enough + 1), GUARD_BITS)

    @cached_property
    def _row_sizes(self) -> list[float]:
        return [size_of(tuple(a for _, a in row)) for row in self.lp.rows]

    @cached_property
    def _correction(self) -> Correction:
        return Correction.of(self.lp)
