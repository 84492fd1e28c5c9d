"""A product of symmetric cones in floating point, with equal blocks stacked."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cones import Product
from ..linalg import Vector
from .arithmetic import DOUBLE_BITS, Array, Breakdown, Doubles, arithmetic_of, log2, log2_norm
from .cones import Algebra, algebra_of


@dataclass(frozen=True)
class Stack:
    algebra: Algebra
    # One row of coordinate indices for each block.
    positions: Array

    def of(self, v: Array) -> Array:
        """The blocks of a vector, or of each row of a matrix."""
        first, size = self.positions[0, 0], self.positions.size
        if self.positions[-1, -1] - first < size:
            return v[..., first : first + size].reshape(*v.shape[:-1], *self.positions.shape)
        return v.take(self.positions, -1)


def blocks_of(cone: Product) -> list[tuple[Algebra, slice]]:
    """The simple blocks of the cone, in order."""
    return [
        (algebra, slice(start, start + algebra.dim))
        for factor, offset in zip(cone.factors, cone.offsets)
        for algebra in [algebra_of(factor)]
        for start in range(offset, offset + factor.dim, algebra.dim)
    ]


class Space:
    def __init__(self, cone: Product, arithmetic: Doubles) -> None:
        starts = defaultdict(list)
        for algebra, place in blocks_of(cone):
            starts[algebra].append(place.start)
        self.stacks = [Stack(a, np.add.outer(first, np.arange(a.dim))) for a, first in starts.items()]
        self.cone, self.arithmetic, self.dim = cone, arithmetic, cone.dim
        self.weights = np.array(cone.weights)
        self.identity = np.array([int(bool(a)) for a in cone.interior_point()])
        self.degree = int(self.identity.sum())
        stacked = np.concatenate([np.zeros(0, int), *(s.positions.ravel() for s in self.stacks)])
        self._order = np.argsort(stacked) if (np.diff(stacked) < 0).any() else None

    def assemble(self, parts: Callable[[int, Stack], Array], like: Array) -> Array:
        """The array whose blocks in each stack are `parts` of that stack and its number."""
        flat = [parts(k, s).reshape(*like.shape[:-1], s.positions.size) for k, s in enumerate(self.stacks)]
        whole = flat[0] if len(flat) == 1 else np.concatenate(flat or [like], -1)
        return whole if self._order is None else whole.take(self._order, -1)

    def inner(self, u: Array, v: Array) -> Any:
        return (u * v * self.weights).sum()

    def product(self, x: Array, z: Array) -> Array:
        return self.assemble(lambda _, s: s.algebra.product(self.arithmetic, s.of(x), s.of(z)), x)

    def triple(self, x: Array, d: Array, w: Array) -> Array:
        return self.assemble(lambda _, s: s.algebra.triple(self.arithmetic, *(s.of(v) for v in (x, d, w))), d)

    def quotient(self, x: Array, d: Array, factors: list[Any]) -> Array:
        return self.assemble(
            lambda k, s: s.algebra.quotient(self.arithmetic, s.of(x), s.of(d), factors[k]), d
        )

    def factor(self, x: Array) -> list[Any]:
        return [s.algebra.factor(self.arithmetic, s.of(x)) for s in self.stacks]

    def inverse(self, factors: list[Any]) -> Array:
        like = self.arithmetic.zeros(self.dim)
        return self.assemble(lambda k, s: s.algebra.inverse(self.arithmetic, factors[k]), like)

    def whiten(self, factors: list[Any], v: Array, adjoint: bool = False) -> Array:
        return self.assemble(lambda k, s: s.algebra.whiten(self.arithmetic, factors[k], s.of(v), adjoint), v)

    def longest_step(self, factors: list[Any], d: Array) -> float:
        lowest = np.min([s.algebra.lowest(self.arithmetic, f, s.of(d)) for s, f in zip(self.stacks, factors)])
        if np.isnan(lowest):
            raise Breakdown("the direction is not finite")
        return float(-1 / lowest) if lowest < 0 else np.inf


def depth(cone: Product, point: Vector, bits: int) -> float | None:
    """Roughly `log2` of the point's least eigenvalue; None unless it looks interior at this precision."""
    if bits <= DOUBLE_BITS and any(
        abs(log2(a)) > 300 for a, e in zip(point, cone.interior_point()) if a and e
    ):
        # Products of such entries leave the range of doubles.
        bits = DOUBLE_BITS + 1
    space = Space(cone, arithmetic_of(bits))
    with space.arithmetic.active():
        try:
            found = -log2_norm(space.inverse(space.factor(space.arithmetic.array(point))))
        except Breakdown:
            return None
    return found if np.isfinite(found) else None if cone.dim else 0.0
