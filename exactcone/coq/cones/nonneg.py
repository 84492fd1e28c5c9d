"""The nonnegative orthant, with v.w twice the entrywise product."""

from functools import reduce

from ...fields import ONE, ZERO
from ...linalg import Vector, add
from ..script import Script
from .base import Pair, Shape


class Orthant(Shape):
    name = "Nonneg"

    def hint(self, x: Vector, script: Script) -> None:
        for entry in x:
            script.decide(entry)

    def pairs(self, exposing: Vector, z: Vector) -> list[Pair]:
        support = tuple(ONE if a else ZERO for a in exposing)
        return [(support, tuple(a * b / 2 for a, b in zip(support, z)))]

    def products(self, pairs: list[Pair]) -> Vector:
        return reduce(add, (tuple(2 * a * b for a, b in zip(v, w)) for v, w in pairs))
