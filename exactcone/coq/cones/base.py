"""What the exporter needs of a cone. Each rule here has its twin in library/Products.v or Supports.v."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from ...linalg import Vector
from ..script import Script

Pair: TypeAlias = tuple[Vector, Vector]


@dataclass(frozen=True)
class Shape(ABC):
    cone: Any
    name: ClassVar[str]

    def place(self, index: int) -> tuple[int, int]:
        """The entry of its block at which a coordinate stands."""
        return index, index

    def rows(self, x: tuple[Any, ...]) -> list[tuple[Any, ...]] | None:
        """The rows of the upper triangle; None for a vector."""
        return None

    @abstractmethod
    def hint(self, x: Vector, script: Script) -> str | None:
        """Prepare the test that x is in the cone, and give the hint that it needs, if any."""

    @abstractmethod
    def pairs(self, exposing: Vector, z: Vector) -> list[Pair]:
        """Pairs (v, w) that leave of z a point of the cone, with each v.v in the face of `exposing`.

        z is nonnegative on the face of the dual cone that is orthogonal to `exposing`; if it vanishes there,
        nothing is left. A face whose span holds z and `exposing` holds each w.w.
        """

    @abstractmethod
    def products(self, pairs: list[Pair]) -> Vector:
        """The sum of the v.w, of which there is at least one."""
