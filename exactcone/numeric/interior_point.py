"""An infeasible primal-dual interior-point method, in doubles or at any precision.

It takes the HKM direction with Mehrotra's corrector. The rows must be independent, and no cone free.
Near the boundary the Schur complement only preconditions conjugate residual steps, and 1 / z is applied
through its factor. That keeps x feasible in doubles until its least eigenvalue is near their rounding error.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..fields import Scalar, to_dyadic
from ..linalg import Vector
from ..problem import Side
from .arithmetic import Array, Breakdown, log2, log2_norm, power_of_two
from .data import Data, ScaledData
from .schur import SchurComplement

# A run ends when this many steps have gained less than one bit between them.
_PATIENCE = 12
# The bits by which the error of a direction should stay below x's least eigenvalue.
_CLEARANCE, _PREDICTOR_CLEARANCE = 24, 4
# Conjugate residual steps for one direction: in all, and without a gain of one bit.
_MOST_STEPS, _STUCK = 24, 6


@dataclass(frozen=True)
class PathPoint:
    """An iterate, scaled as its `Data` are. Sizes are binary logarithms."""

    data: Data
    x: Array
    y: Array
    z: Array

    @cached_property
    def factors(self) -> tuple[list[Any], list[Any]]:
        return self.data.space.factor(self.x), self.data.space.factor(self.z)

    @cached_property
    def inverses(self) -> tuple[Array, Array]:
        return self.data.space.inverse(self.factors[0]), self.data.space.inverse(self.factors[1])

    @cached_property
    def residuals(self) -> tuple[Array, Array]:
        return self.data.b - self.data.apply(self.x), self.data.c - self.data.adjoint(self.y) - self.z

    @cached_property
    def gap(self) -> float:
        return log2(self.data.space.inner(self.x, self.z))

    @cached_property
    def accuracy(self) -> float:
        """The bits to which this is feasible and optimal."""
        with self.data.arithmetic.active():
            unit = -self.data.x_exponent - self.data.z_exponent
            value = max(min(unit, 0), log2(self.data.space.inner(self.data.c, self.x)))
            return -max(self.gap - value, *map(log2_norm, self.residuals))

    def margin(self, side: Side) -> float:
        """The bits by which this side's least eigenvalue exceeds its error of feasibility."""
        k = side is Side.DUAL
        with self.data.arithmetic.active():
            noise = max(map(log2_norm, (self.z, self.y) if k else (self.x,))) - self.data.arithmetic.bits
            return -log2_norm(self.inverses[k]) - max(log2_norm(self.residuals[k]), noise)

    @property
    def is_safe(self) -> bool:
        """Whether both sides are far enough inside the cone to go on from."""
        return min(map(self.margin, Side)) > 4

    @property
    def is_lost(self) -> bool:
        """Whether the errors on both sides exceed the least eigenvalues."""
        return max(map(self.margin, Side)) < 0

    @property
    def bits(self) -> int:
        return self.data.arithmetic.bits

    def value(self, side: Side) -> Scalar:
        data = self.data
        with data.arithmetic.active():
            value = data.space.inner(data.c, self.x) if side is Side.PRIMAL else -(data.b * self.y).sum()
            return to_dyadic(value) * power_of_two(data.x_exponent + data.z_exponent)

    def witness(self, side: Side) -> Vector:
        assert isinstance(self.data, ScaledData)
        return self.data.exact_x(self.x) if side is Side.PRIMAL else self.data.exact_y(self.y)


def cold_start(data: Data, exponent: float) -> PathPoint:
    """x and z are 2^exponent times the identity."""
    arithmetic = data.arithmetic
    with arithmetic.active():
        centre = arithmetic.cast(data.space.identity * 1.0) * arithmetic.power(exponent)
    return PathPoint(data, centre, arithmetic.zeros(data.m), centre)


def central_path(point: PathPoint) -> Iterator[PathPoint]:
    """The iterates after this one, until precision or progress runs out."""
    arithmetic = point.data.arithmetic
    with arithmetic.active():
        schur = SchurComplement(point.data)
    history: list[float] = []
    while len(history) <= _PATIENCE or min(history[-_PATIENCE:]) < min(history[:-_PATIENCE]) - 1:
        try:
            with arithmetic.active():
                point = _step(point, schur)
                # A point that has left the cone breaks down here, before anyone sees it.
                _ = point.inverses
                history.append(max(point.gap, *map(log2_norm, point.residuals)))
        except Breakdown:
            return
        if not math.isfinite(history[-1]) or history[-1] > min(history) + 30:
            return
        yield point
        if point.accuracy > 0.8 * arithmetic.bits:
            return


class _Equations:
    """The linearised equations at a point. In doubles the Schur complement only preconditions them."""

    def __init__(self, point: PathPoint, schur: SchurComplement) -> None:
        self._point, arithmetic = point, point.data.arithmetic
        self._solve = arithmetic.solver(schur.at(point.x, point.inverses[1]))
        x, z, over_x, over_z = map(log2_norm, (point.x, point.z, *point.inverses))
        self._is_delicate = x + over_x + (z + over_z) / 2 > arithmetic.bits - _CLEARANCE
        self._noise, self._depth = x - arithmetic.bits + 3, -over_x

    def over_z(self, left: Array, d: Array) -> Array:
        """The symmetric part of left d / z."""
        point, space = self._point, self._point.data.space
        if self._is_delicate:
            return space.quotient(left, d, point.factors[1])
        return space.triple(left, d, point.inverses[1])

    def direction(self, dx: Array, clearance: int) -> tuple[Array, Array, Array]:
        """Moves dx until its error of feasibility is so many bits below x's least eigenvalue.

        After the first move these are conjugate residual steps, each a triple (dy, dx, A dx).
        """
        point, data = self._point, self._point.data
        steps: list[list[Array]] = []
        dy, sizes = data.arithmetic.zeros(data.m), []
        for count in range(_MOST_STEPS if data.m else 0):
            missing = point.residuals[0] - data.apply(dx)
            sizes.append(log2_norm(missing))
            is_stuck = count > _STUCK and not min(sizes[-_STUCK:]) < min(sizes[1:-_STUCK] or sizes[:2]) - 1
            if count and (is_stuck or sizes[-1] < max(self._noise, self._depth - clearance)):
                break
            change = self._solve(missing)
            move = self.over_z(point.x, data.adjoint(change))
            if count:
                steps.append(_orthonormalised((change, move, data.apply(move)), steps))
                change, move = (part * (steps[-1][2] @ missing) for part in steps[-1][:2])
            dx, dy = dx + move, dy + change
            if dx.dtype == object:
                break
        return dx, dy, point.residuals[1] - data.adjoint(dy)


def _orthonormalised(step: Sequence[Array], earlier: list[list[Array]]) -> list[Array]:
    """In the inner product of their last parts."""
    for other in earlier:
        overlap = other[-1] @ step[-1]
        step = [a - overlap * b for a, b in zip(step, other)]
    return [part / math.sqrt(step[-1] @ step[-1]) for part in step]


def _step(point: PathPoint, schur: SchurComplement) -> PathPoint:
    x, z, space, arithmetic = point.x, point.z, point.data.space, point.data.arithmetic
    equations = _Equations(point, schur)
    drift = -x - equations.over_z(x, point.residuals[1])

    def lengths(dx: Array, dz: Array, fraction: float) -> list[float]:
        return [min(1.0, fraction * space.longest_step(f, d)) for f, d in zip(point.factors, (dx, dz))]

    dx, _, dz = equations.direction(drift, _PREDICTOR_CLEARANCE)
    primal, dual = lengths(dx, dz, 1.0)
    shortest = min(primal, dual)
    gain = min(0.0, max(-30.0, log2(space.inner(x + primal * dx, z + dual * dz)) - point.gap))
    target = arithmetic.power(point.gap + gain * max(1.0, 3 * shortest**2)) / space.degree
    dx, dy, dz = equations.direction(
        drift + point.inverses[1] * target - equations.over_z(dx, dz), _CLEARANCE
    )
    primal, dual = lengths(dx, dz, 0.9 + 0.09 * shortest)
    return PathPoint(point.data, *map(arithmetic.cast, (x + primal * dx, point.y + dual * dy, z + dual * dz)))
