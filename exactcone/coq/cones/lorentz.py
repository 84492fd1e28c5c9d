"""The second-order cone, with its Jordan product."""

from functools import reduce

from ...cones.lorentz import minkowski, reflect
from ...linalg import Vector, add, dot, scale
from ..script import Script
from .base import Pair, Shape


class SecondOrder(Shape):
    name = "Lorentz"

    def hint(self, x: Vector, script: Script) -> None:
        script.decide(x[0])
        script.decide(minkowski(x, x))

    def pairs(self, exposing: Vector, z: Vector) -> list[Pair]:
        if minkowski(exposing, exposing):
            return [(self.cone.interior_point(), z)]
        # Peirce's decomposition: multiplying by the idempotent keeps, halves and kills the three parts of z.
        idempotent = scale(1 / (2 * exposing[0]), exposing)
        other = reflect(idempotent)
        rest = add(z, other, -2 * dot(z, other))
        return [(idempotent, add(scale(2, rest), idempotent, -2 * dot(z, idempotent)))]

    def products(self, pairs: list[Pair]) -> Vector:
        return reduce(add, ((dot(v, w), *add(scale(v[0], w[1:]), v[1:], w[0])) for v, w in pairs))
