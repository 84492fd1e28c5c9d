"""Positive semidefinite matrices. A face is a subspace: the range of its matrices.

The coordinates are the upper triangle, row by row, unscaled; the inner product weighs the
off-diagonal ones by 2, so it is the trace product and stays rational.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from math import isqrt
from typing import Any

from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..linalg import (
    Matrix,
    SparseVector,
    Vector,
    add,
    is_semidefinite,
    negative_direction,
    sparsify,
    step_to_boundary,
    unit,
    zeros,
)
from .base import Cone, Face
from .nonneg import Nonneg
from .pieces import Array, Piece


def triangular(order: int) -> int:
    """The paper's t(r)."""
    return order * (order + 1) // 2


def largest_rank(dimension: int) -> int:
    """The largest r with t(r) at most the dimension (Corollary 3.4)."""
    return (isqrt(8 * max(dimension, 0) + 1) - 1) // 2


def outer(v: Vector) -> Vector:
    """The coordinates of v v^T."""
    return tuple(a * b for i, a in enumerate(v) for b in v[i:])


def upper_triangle(matrix: Matrix) -> Vector:
    return tuple(chain.from_iterable(row[i:] for i, row in enumerate(matrix.rows)))


@dataclass(frozen=True)
class PSD(Cone):
    name = "psd"

    @property
    def dim(self) -> int:
        return triangular(self.size)

    @cached_property
    def weights(self) -> tuple[int, ...]:
        return tuple(chain.from_iterable((1,) + (2,) * k for k in reversed(range(self.size))))

    def index(self, i: int, j: int) -> int:
        """The coordinate of entry (i, j), counted from 0, in either triangle."""
        i, j = min(i, j), max(i, j)
        return i * self.size - triangular(i) + j

    def position(self, index: int) -> tuple[int, int]:
        """The entry (i, j), with i <= j, that has this coordinate."""
        i = self.size - 1 - (isqrt(8 * (self.dim - 1 - index) + 1) - 1) // 2
        return i, i + index - self.index(i, i)

    def matrix(self, x: Vector) -> Matrix:
        rows: list[Vector] = []
        for i in range(self.size):
            start = self.index(i, i)
            rows.append(tuple(row[i] for row in rows) + x[start : start + self.size - i])
        return Matrix(rows)

    def dual(self) -> PSD:
        return self

    def contains(self, x: Vector) -> bool:
        return is_semidefinite(self.matrix(x))

    def face_of(self, x: Vector) -> Range:
        return self.face_spanned_by(self.matrix(x).rows)

    def face_spanned_by(self, vectors: Sequence[Vector]) -> Range:
        return Range(self, Matrix(vectors, self.size).echelon[0])

    def separate(self, z: Vector) -> Vector | None:
        v = negative_direction(self.matrix(z))
        return v and outer(v)

    def step(self, x: Vector, direction: Vector) -> Scalar | None:
        return step_to_boundary(self.matrix(x), self.matrix(direction))

    def interior_point(self) -> Vector:
        return tuple(chain.from_iterable((ONE, *zeros(k)) for k in reversed(range(self.size))))

    def face_types(self) -> list[tuple[int, int, int]]:
        return [(rank, triangular(rank), triangular(self.size - rank)) for rank in range(self.size + 1)]

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        """The coordinate of each entry of the matrix, and a mask for the upper triangle."""
        import numpy as np

        upper, places = ~np.tri(self.size, k=-1, dtype=bool), np.zeros((self.size, self.size), dtype=np.int32)
        places[upper] = places.T[upper] = np.arange(self.dim)
        return places, upper

    def square(self, x: Array) -> Array:
        places, upper = self._places
        matrix = x[places]
        square = (matrix @ matrix.T)[upper]
        square[places.diagonal()] += 1
        return square

    def pieces(self, labels: Array, generic: Array) -> Iterator[Piece]:
        from .psd_blocks import diagonal_blocks

        order = 0
        for key, forms in diagonal_blocks(labels[self._places[0]], generic):
            order = next(iter(forms.values())).nrows()
            uppers = {k: sparsify(upper_triangle(Matrix(form.tolist()))) for k, form in forms.items()}
            images = {k: tuple((j, ONE * a) for j, a in upper) for k, upper in uppers.items()}
            yield Piece(key, PSD(order) if order > 1 else Nonneg(1), images)
        if not order:
            yield from super().pieces(labels, generic)

    def flatten(self, block: Sequence[Any]) -> Vector:
        if len(block) != self.size or any(
            not isinstance(row, list | tuple)
            or len(row) != self.size
            or any(isinstance(entry, list | tuple) for entry in row)
            for row in block
        ):
            raise InputError(f"expected a {self.size} by {self.size} matrix")
        for i in range(self.size):
            for j in range(i):
                if block[i][j] != block[j][i]:
                    raise InputError(f"the matrix is not symmetric: entries [{i}][{j}] and [{j}][{i}] differ")
        return upper_triangle(Matrix(block))

    def unflatten(self, x: Vector) -> list[Any]:
        return [list(row) for row in self.matrix(x).rows]


@dataclass(frozen=True)
class Range(Face):
    """The matrices U^T S U with S PSD, where the rows of U = `span` are in reduced echelon form."""

    cone: PSD
    span: Matrix

    @property
    def rank(self) -> int:
        return self.span.nrows

    @property
    def dim(self) -> int:
        return triangular(self.rank)

    def basis(self) -> tuple[Vector, ...]:
        return tuple(self.embed(unit(self.dim, k)) for k in range(self.dim))

    @cached_property
    def _kernel(self) -> Matrix:
        return Matrix(self.span.nullspace(), self.cone.size)

    def conjugate(self) -> Range:
        return self.cone.face_spanned_by(self._kernel.rows)

    def join(self, other: Face) -> Range:
        assert isinstance(other, Range)
        return self.cone.face_spanned_by(self.span.rows + other.span.rows)

    def interior_point(self) -> Vector:
        return upper_triangle(self.span.T @ self.span)

    def embed(self, coordinates: Vector) -> Vector:
        leading, others, rest = self._parts
        corner = self.model().matrix(coordinates)
        side = corner @ rest
        rows = corner.beside(side).rows + side.T.beside(rest.T @ side).rows
        order = sorted(range(self.cone.size), key=(leading + others).__getitem__)
        return tuple(rows[i][j] for k, i in enumerate(order) for j in order[k:])

    @cached_property
    def _parts(self) -> tuple[list[int], list[int], Matrix]:
        """U is the identity on its leading columns, so only the others, R, need any arithmetic."""
        leading = [next(k for k, a in enumerate(row) if a) for row in self.span.rows]
        others = sorted(set(range(self.cone.size)).difference(leading))
        return leading, others, self.span.take(range(self.rank), others)

    def coordinates(self, vector: Vector) -> Vector | None:
        corner = tuple(vector[k] for k in self.pivots())
        return corner if self.embed(corner) == vector else None

    def outside(self, vector: Vector) -> Vector:
        return tuple(entry for row in (self._kernel @ self.cone.matrix(vector)).rows for entry in row)

    @cached_property
    def equations(self) -> tuple[SparseVector, ...]:
        """Each kernel vector ends in a place of its own, where symmetry makes the later ones redundant."""
        kernel, index = [sparsify(v) for v in self._kernel.rows], self.cone.index
        ends = {v[-1][0] for v in kernel}
        return tuple(
            tuple((index(i, j), a) for i, a in v)
            for v in kernel
            for j in range(self.cone.size)
            if j not in ends or j >= v[-1][0]
        )

    def pair(self, z: Vector) -> Vector:
        (leading, others, rest), matrix = self._parts, self.cone.matrix(z)
        # U Z U^T is the leading part of Z, plus R H^T and its transpose.
        half = matrix.take(leading, others).plus(rest @ matrix.take(others, others), ONE / 2)
        update = upper_triangle(rest.beside(half) @ half.beside(rest).T)
        compressed = add(update, tuple(z[k] for k in self.pivots()))
        return tuple(a + a if a and w == 2 else a for w, a in zip(self.model().weights, compressed))

    def pair_sparse(self, z: SparseVector) -> SparseVector:
        columns, model = self._sparse_columns, self.model()
        if 2 * len(z) > self.cone.dim:
            return super().pair_sparse(z)
        places = [(*self.cone.position(k), a) for k, a in z]
        if sum(len(columns[i]) * len(columns[j]) for i, j, _ in places) > self.cone.dim:
            return super().pair_sparse(z)
        paired: dict[int, Scalar] = {}
        for i, j, a in places:
            for (p, u), (q, v) in product(columns[i], columns[j]):
                index = model.index(p, q)
                paired[index] = paired.get(index, ZERO) + (a if i == j else 2 * a) * u * v
        return tuple((k, paired[k]) for k in sorted(paired) if paired[k])

    @cached_property
    def _sparse_columns(self) -> list[SparseVector]:
        return [sparsify(column) for column in self.span.columns]

    def pivots(self) -> tuple[int, ...]:
        leading = self._parts[0]
        starts = [self.cone.index(i, i) - i for i in leading]
        return tuple(start + j for k, start in enumerate(starts) for j in leading[k:])

    def model(self) -> PSD:
        return self._model

    @cached_property
    def _model(self) -> PSD:
        return PSD(self.rank)
