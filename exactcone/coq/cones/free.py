"""Free variables and the cone {0}. They have no proper face, so they need no pairs."""

from ...linalg import Vector, zeros
from ..script import Script
from .base import Pair, Shape


class Whole(Shape):
    name = "Free"

    def hint(self, x: Vector, script: Script) -> None:
        return None

    def pairs(self, exposing: Vector, z: Vector) -> list[Pair]:
        return []

    def products(self, pairs: list[Pair]) -> Vector:
        return zeros(self.cone.dim)


class Origin(Whole):
    name = "Zero"
