"""What the guides ask of a cone: its Jordan algebra, and its faces in factored form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from flint import arb, ctx, fmpq

from ...cones import Cone
from ...fields import ZERO, NumberField, Scalar, ball, to_dyadic
from ...linalg import Vector
from ..arithmetic import DOUBLES, Array, Doubles


@dataclass(frozen=True)
class FaceParameters:
    """Real numbers that fix a face, and a point inside that face as a function of their exact values."""

    numbers: Vector
    point: Callable[[Vector], Vector]


@dataclass(frozen=True)
class Algebra(ABC):
    """A Euclidean Jordan algebra. Arrays end in two axes: a stack of blocks, and their coordinates."""

    size: int

    @classmethod
    def of(cls, cone: Cone) -> Algebra:
        """The algebra of which the cone's points are one block or several."""
        return cls(cone.size)

    @property
    def dim(self) -> int:
        return self.size

    def lines(self) -> tuple[Array, ...]:
        """Two indices i and j for each coordinate, such that multiplying by d[i] d[j] keeps the cone."""
        return np.zeros(self.dim, int), np.zeros(self.dim, int)

    @abstractmethod
    def product(self, arithmetic: Doubles, x: Array, z: Array) -> Array: ...

    def convolution(self, xs: Array, zs: Array) -> Iterator[Array]:
        """In doubles, for k = 0, 1, ...: the sum of the products of xs[i] and zs[k - i]."""
        for k in range(len(xs)):
            yield np.sum([self.product(DOUBLES, x, z) for x, z in zip(xs, zs[k::-1])], 0)

    @abstractmethod
    def triple(self, arithmetic: Doubles, x: Array, d: Array, w: Array) -> Array:
        """The symmetric part of x d w. Only d may have leading axes."""

    def quotient(self, arithmetic: Doubles, x: Array, d: Array, factor: Any) -> Array:
        """`triple` with the inverse of a factored point, which an algebra may compute with less error."""
        return self.triple(arithmetic, x, d, self.inverse(arithmetic, factor))

    @abstractmethod
    def triple_entries(self, x: Array, w: Array, block: Array, p: Array, q: Array) -> Array:
        """Coordinate p of `triple` at the unit vector q, over the weight of q, in the given blocks."""

    def triple_tables(self, x: Array, w: Array, strips: list[Array], q: Array) -> Iterator[Array]:
        """`triple_entries` of one block: for each strip, a table with its p as rows and q as columns."""
        for p in strips:
            rows, columns = np.repeat(p, len(q)), np.tile(q, len(p))
            yield self.triple_entries(x[None], w[None], 0 * rows, rows, columns).reshape(len(p), len(q))

    @abstractmethod
    def factor(self, arithmetic: Doubles, x: Array) -> Any:
        """What `inverse`, `whiten` and `lowest` need of x. Raises Breakdown unless x is interior."""

    @abstractmethod
    def inverse(self, arithmetic: Doubles, factor: Any) -> Array: ...

    @abstractmethod
    def whiten(self, arithmetic: Doubles, factor: Any, v: Array, adjoint: bool) -> Array:
        """An automorphism of the cone that takes x to the identity, or its adjoint."""

    @abstractmethod
    def lowest(self, arithmetic: Doubles, factor: Any, d: Array) -> float:
        """The least eigenvalue of d relative to x, over all blocks."""

    @abstractmethod
    def frame(self, w: Array) -> tuple[Any, Array, Array]:
        """In doubles: w's orthonormal Peirce basis, and the two eigenvalues of each basis vector."""

    @abstractmethod
    def into_frame(self, frame: Any, v: Array) -> Array: ...

    def into_frame_of_x(self, frame: Any, v: Array) -> Array:
        """`into_frame`, but it may leave out the coordinates that have no positive eigenvalue."""
        return self.into_frame(frame, v)

    def units_in_frame(self, frame: Any, p: Array, q: Array) -> Array:
        """For a stack of one block: coordinates q of `into_frame`, with a row for each unit vector p."""
        return self.into_frame(frame, 1.0 * (p[:, None, None] == np.arange(self.dim)))[:, 0, q]

    @abstractmethod
    def from_frame(self, frame: Any, v: Array) -> Array: ...

    @abstractmethod
    def flag(self, block: Vector, bits: int, field: NumberField | None) -> list[tuple[float, Vector]]:
        """For one block, near the cone: short extreme rays over the field on which it is small.

        They come with `log2` of that size, in order, and the faces that they span make a full chain.
        """

    @abstractmethod
    def spectrum(self, block: Vector, bits: int) -> list[float]:
        """Roughly `log2` of the absolute eigenvalues of one block that is near the cone."""

    @abstractmethod
    def parameters(self, block: Vector, rank: int, bits: int) -> FaceParameters:
        """The face of this rank that the block is near."""


class Chart(ABC):
    """An exact linear bijection from the cone `model` onto a face."""

    @property
    @abstractmethod
    def model(self) -> Cone: ...

    @abstractmethod
    def push(self, s: Vector) -> Vector:
        """The image of a vector of the model."""

    @abstractmethod
    def pull(self, z: Vector) -> Vector:
        """The adjoint of `push`."""

    @abstractmethod
    def coordinates(self, x: Vector) -> Vector:
        """The inverse of `push`, for a chart of the whole cone."""


@dataclass(frozen=True)
class MoveBlock:
    """One cone's part of a move, as docs/certificate-trace.md has it."""

    face: dict[str, Any]
    coordinates: Array
    # For each coordinate, what a change of it that is large for this frame does to the rows.
    columns: Array


class Frame(ABC):
    """A linear map, in floating point, from a smaller cone of the same kind (the model) onto a face.

    For PSD it is S -> V S V^T. It stands for the point `push(unit)` as well, here V V^T. A point of the
    model has `rank` eigenvalues, and coordinate k is like the entry of a matrix in row `pairs[0][k]` and
    column `pairs[1][k]`. All coordinates are scaled so that inner products are plain dot products.
    """

    @classmethod
    def standard(cls, size: int, arithmetic: Doubles = DOUBLES) -> Self:
        """An orthogonal frame of the whole cone of this size."""
        raise NotImplementedError

    @classmethod
    def step(cls, cone: Any, interior: Vector, direction: Vector) -> Scalar | None:
        """`Cone.step` from an interior point, where there may be a faster way."""
        return cone.step(interior, direction)

    @classmethod
    def normal_parts(cls, cone: Any, x: Vector, directions: Sequence[Vector]) -> list[list[arb]] | None:
        """Enclosures of the directions' images under a linear map that vanishes on the face of x.

        x is on the boundary. This spares finding an irrational face exactly; None if it cannot be done.
        """
        return None

    @property
    @abstractmethod
    def dim(self) -> int:
        """The number of coordinates of the cone."""

    @property
    @abstractmethod
    def rank(self) -> int: ...

    @property
    @abstractmethod
    def pairs(self) -> tuple[Array, Array]: ...

    @abstractmethod
    def push(self, s: Array) -> Array: ...

    @abstractmethod
    def pull(self, z: Array) -> Array:
        """The adjoint of `push`, on a vector or on each row of a matrix."""

    @abstractmethod
    def identity(self) -> Self:
        """The frame that maps the model to itself."""

    @abstractmethod
    def diagonalised(self, s: Array) -> tuple[Array, Self]:
        """The eigenvalues of s, and this frame rotated so that their `diagonal` stands for s."""

    @abstractmethod
    def scaled(self, values: Array) -> Self:
        """The frame of the point `push(diagonal(values))`. A zero value lowers the rank."""

    @abstractmethod
    def then(self, inner: Self) -> Self:
        """The composition with a frame of this one's model."""

    @abstractmethod
    def chart(self, bits: int) -> Chart:
        """A rounding, which takes its model's `interior_point` near to `push(unit)`."""

    @abstractmethod
    def in_move(self, entering: Array, s: Array, rows: Array, bits: int) -> MoveBlock:
        """This frame's face and its vector s, for a trace certificate. The frame's lines are orthogonal.

        `entering` marks the eigenvalues that are zero in x, and `rows` are in the cone's coordinates.
        """

    def diagonal(self, values: Array) -> Array:
        rows, columns = self.pairs
        return np.where(rows == columns, values[rows], 0.0)

    @cached_property
    def unit(self) -> Array:
        return self.diagonal(np.ones(self.rank))


def balls(x: Vector) -> list[arb]:
    """Enclosures at the working precision."""
    return [ball(a, ctx.prec) for a in x]


def floats(cone: Cone, x: Vector, arithmetic: Doubles = DOUBLES) -> Array:
    """A vector in the coordinates that frames use."""
    entries = np.array([ball(a, arithmetic.bits + 11) if a else arb(0) for a in x], object)
    return arithmetic.cast(entries) * arithmetic.sqrt(np.array(cone.weights))


def rounded(values: Array, bits: int) -> Vector:
    """Multiples of one power of two, of which the largest has this many bits."""
    exact = [to_dyadic(a) for a in values.tolist()]
    largest = max(map(abs, exact), default=ZERO)
    step = fmpq(2) ** (largest.p.bit_length() - largest.q.bit_length() + 1 - bits)
    return tuple((a / step).round() * step if a else ZERO for a in exact)


def spelled(values: Array, bits: int) -> list[str]:
    return [str(a) for a in rounded(values, bits)]
