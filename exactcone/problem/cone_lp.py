"""The paper's pair (P) and (D), and the view that treats both alike."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from ..cones import Face, Product
from ..fields import ONE, ZERO, NumberField, Scalar, field_of
from ..fields.orders import short_basis
from ..linalg import Matrix, SparseVector, Vector, densify, dot, sparsify


class Side(Enum):
    """One side of the pair, read as a minimisation over *witnesses*.

    A primal witness is x, with value <c, x>. A dual witness is y, with value -b.y, and its point
    of the cone is the slack z. Feasible points of opposite sides have <x, z> = the sum of their values.
    """

    PRIMAL = "primal"
    DUAL = "dual"

    @property
    def opposite(self) -> Side:
        return Side.DUAL if self is Side.PRIMAL else Side.PRIMAL


@dataclass(frozen=True)
class ConeLP:
    """(P) min <c, x> with <rows[i], x> = b[i], x in the cone; (D) max b.y with c - A^T y in its dual.

    `rows` and `cost` are points in the cone's coordinates; the cone's weights are not folded in.
    """

    cone: Product
    rows: tuple[SparseVector, ...]
    b: Vector
    cost: SparseVector

    @staticmethod
    def dense(cone: Product, rows: list[Vector] | tuple[Vector, ...], b: Vector, c: Vector) -> ConeLP:
        return ConeLP(cone, tuple(map(sparsify, rows)), tuple(b), sparsify(c))

    @property
    def m(self) -> int:
        return len(self.rows)

    @cached_property
    def c(self) -> Vector:
        return densify(self.cost, self.cone.dim)

    @cached_property
    def dense_rows(self) -> tuple[Vector, ...]:
        return tuple(densify(row, self.cone.dim) for row in self.rows)

    @cached_property
    def field(self) -> NumberField | None:
        """The field of the data; None for Q."""
        return field_of(self.numbers)

    @property
    def numbers(self) -> Vector:
        """The entries of b, and the nonzero ones of c and A."""
        return (*self.b, *(a for row in (self.cost, *self.rows) for _, a in row))

    @cached_property
    def field_basis(self) -> Vector:
        """A basis of the data's field in which the data are short; empty for Q."""
        return short_basis(self.field, self.numbers) if self.field else ()

    def _pair(self, row: SparseVector, x: Vector) -> Scalar:
        weights = self.cone.weights
        return sum((weights[k] * a * x[k] for k, a in row if x[k]), ZERO)

    def objective(self, x: Vector) -> Scalar:
        # Several stages ask about one point in turn. Points are slow to hash, so they are found by identity.
        for known, value in tuple(self._recent):
            if known is x:
                return value
        self._recent.append((tuple(x), value := self._pair(self.cost, x)))
        return value

    @cached_property
    def _recent(self) -> deque[tuple[Vector, Scalar]]:
        return deque(maxlen=2)

    def apply(self, x: Vector) -> Vector:
        """A x."""
        return tuple(self._pair(row, x) for row in self.rows)

    def slack(self, y: Vector, weight: Scalar = ONE) -> Vector:
        """weight * c - A^T y."""
        z = [ZERO] * self.cone.dim
        for factor, row in ((weight, self.cost), *zip((-a for a in y), self.rows)):
            for k, a in row if factor else ():
                z[k] += factor * a
        return tuple(z)

    def on_face(self, face: Face) -> Matrix:
        """The matrix of A on lin F, in the face's basis."""
        dim = face.dim
        return Matrix((densify(face.pair_sparse(row), dim) for row in self.rows), dim)

    def is_feasible(self, x: Vector) -> bool:
        return self.apply(x) == self.b and self.cone.contains(x)

    def cone_of(self, side: Side) -> Product:
        return self.cone if side is Side.PRIMAL else self.cone.dual()

    def point(self, side: Side, witness: Vector, weight: Scalar = ONE) -> Vector:
        """The witness in the space of the cone. Weight 1 makes it a point, weight 0 a direction."""
        return witness if side is Side.PRIMAL else self.slack(witness, weight)

    def value(self, side: Side, witness: Vector) -> Scalar:
        return self.objective(witness) if side is Side.PRIMAL else -dot(self.b, witness)
