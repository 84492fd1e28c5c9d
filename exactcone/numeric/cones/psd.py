"""Symmetric matrices in floating point, as upper triangles."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from operator import iadd
from typing import Any

import numpy as np
from flint import arb, arb_mat

from ...cones.psd import PSD, outer, triangular, upper_triangle
from ...fields import ONE, ZERO, NumberField, Scalar, real_roots
from ...linalg import Matrix, Vector, scale, zeros
from ..arithmetic import (
    DOUBLES,
    LARGE_ORDER,
    Array,
    Doubles,
    Multiprecision,
    arithmetic_for,
    exact,
    log2,
    log2_norm,
    product,
)
from ..lattices import reduced_basis
from .base import Algebra, Chart, FaceParameters, Frame, MoveBlock, balls, rounded, spelled

# Up to this share of nonzero entries, a sparse product beats BLAS.
_SPARSE = 0.05


class _Layout:
    """Where the coordinates lie in a symmetric matrix of one order."""

    def __init__(self, order: int) -> None:
        self.upper = rows, columns = np.triu_indices(order)
        self.index = np.empty((order, order), int)
        self.index[rows, columns] = self.index[columns, rows] = np.arange(len(rows))
        self.above, self.below = rows * order + columns, columns * order + rows
        self.root_weights = np.where(rows == columns, 1, 2**0.5)

    def scales(self, like: Array) -> Array:
        """`root_weights`, in the arithmetic of an array."""
        return (
            np.where(self.root_weights == 1, 1, arb(2).sqrt()) if like.dtype == object else self.root_weights
        )

    def square(self, x: Array) -> Array:
        return x.take(self.index, -1)

    def triangle(self, matrices: Array) -> Array:
        return matrices[..., self.upper[0], self.upper[1]]


_layout = cache(_Layout)


def _matrices(vectors: Array, order: int) -> Array:
    """From the coordinates that frames use."""
    layout = _layout(order)
    return layout.square(vectors / layout.scales(vectors))


def _vectors(matrices: Array) -> Array:
    layout = _layout(matrices.shape[-1])
    return layout.triangle(matrices) * layout.scales(matrices)


def _congruent(vectors: Array, factor: Array) -> Array:
    """V^T M V, for each matrix M."""
    arithmetic = arithmetic_for(vectors, factor)
    matrices = _matrices(vectors if vectors.dtype == object else arithmetic.cast(vectors), len(factor))
    if arithmetic is DOUBLES:
        return _vectors(factor.T @ matrices @ factor)
    return _vectors(arithmetic.matmul(arithmetic.matmul(matrices, factor).swapaxes(-1, -2), factor))


class SymmetricMatrices(Algebra):
    @property
    def dim(self) -> int:
        return triangular(self.size)

    @cached_property
    def _layout(self) -> _Layout:
        return _layout(self.size)

    def lines(self) -> tuple[Array, ...]:
        return self._layout.upper

    def _symmetric_part(self, matrices: Array) -> Array:
        flat, layout = matrices.reshape(*matrices.shape[:-2], -1), self._layout
        return (flat.take(layout.above, -1) + flat.take(layout.below, -1)) / 2

    def product(self, arithmetic: Doubles, x: Array, z: Array) -> Array:
        return self._symmetric_part(arithmetic.matmul(self._layout.square(x), self._layout.square(z)))

    def convolution(self, xs: Array, zs: Array) -> Iterator[Array]:
        """Each sum is one product: of the z side by side, and the x one above another."""
        if xs.shape[1] > 1:
            yield from super().convolution(xs, zs)
            return
        layout, shape, used = self._layout, (self.size, self.size), np.asarray(zs.any((0, 1)))
        beside: Callable[[list[Any]], Any] = np.hstack
        if self.size >= 2 * LARGE_ORDER and used.mean() < _SPARSE:
            from scipy.sparse import csr_array, hstack

            places, beside = np.nonzero(layout.square(used)), hstack
            lefts = [csr_array((z[layout.index[places]], places), shape) for z in zs[:, 0]]
            for left in lefts:
                left.eliminate_zeros()
        else:
            lefts = list(layout.square(zs[:, 0]))
        rights = np.empty((len(xs), *shape))
        for k, x in enumerate(xs[:, 0]):
            rights[k] = layout.square(x)
            yield self._symmetric_part(beside(lefts[k::-1]) @ rights[: k + 1].reshape(-1, self.size))[None]

    def triple(self, arithmetic: Doubles, x: Array, d: Array, w: Array) -> Array:
        half = arithmetic.matmul(self._layout.square(d), self._layout.square(w))
        return self._symmetric_part(arithmetic.matmul(half.swapaxes(-1, -2), self._layout.square(x)))

    def quotient(self, arithmetic: Doubles, x: Array, d: Array, factor: Any) -> Array:
        half = arithmetic.matmul(factor, self._layout.square(d))
        half = arithmetic.matmul(half, self._layout.square(x))
        return self._symmetric_part(arithmetic.matmul(half.swapaxes(-1, -2), factor))

    def triple_entries(self, x: Array, w: Array, block: Array, p: Array, q: Array) -> Array:
        (i, j), (k, h) = ([line[at] for line in self._layout.upper] for at in (p, q))
        ik, ih, jk, jh = (block * self.dim + self._layout.index[a, b] for a in (i, j) for b in (k, h))
        x, w = x.ravel() / 4, w.ravel()
        return x[ik] * w[jh] + x[ih] * w[jk] + x[jk] * w[ih] + x[jh] * w[ik]

    def triple_tables(self, x: Array, w: Array, strips: list[Array], q: Array) -> Iterator[Array]:
        x, w = self._layout.square(x / 4), self._layout.square(w)
        k, h = (line[q] for line in self._layout.upper)
        factors = (x.take(k, 1), w.take(h, 1)), (x.take(h, 1), w.take(k, 1))
        for i, j in ([line[p] for line in self._layout.upper] for p in strips):
            yield reduce(iadd, (u[a] * v[b] for u, v in factors for a, b in ((i, j), (j, i))))

    def factor(self, arithmetic: Doubles, x: Array) -> Any:
        return arithmetic.whitener(self._layout.square(x))

    def inverse(self, arithmetic: Doubles, factor: Any) -> Array:
        return self._symmetric_part(arithmetic.matmul(factor.swapaxes(1, 2), factor))

    def whiten(self, arithmetic: Doubles, factor: Any, v: Array, adjoint: bool) -> Array:
        right = factor if adjoint else factor.swapaxes(1, 2)
        half = arithmetic.matmul(self._layout.square(v), right)
        return self._layout.triangle(arithmetic.matmul(half.swapaxes(-1, -2), right))

    def lowest(self, arithmetic: Doubles, factor: Any, d: Array) -> float:
        return arithmetic.lowest(factor, self._layout.square(d))

    def frame(self, w: Array) -> tuple[Any, Array, Array]:
        values, vectors = np.linalg.eigh(self._layout.square(w))
        return (
            (vectors, int((values <= 0).sum(1).min())),
            values[:, self._layout.upper[0]],
            values[:, self._layout.upper[1]],
        )

    def into_frame(self, frame: Any, v: Array) -> Array:
        return self.into_frame_of_x((frame[0], 0), v)

    def into_frame_of_x(self, frame: Any, v: Array) -> Array:
        (vectors, skipped), (i, j) = frame, self._layout.upper
        turned = vectors.swapaxes(1, 2) @ (self._layout.square(v) @ vectors[:, :, skipped:])
        result, kept = np.zeros_like(v), np.flatnonzero(j >= skipped)
        result[..., kept] = turned[..., i[kept], j[kept] - skipped] * self._layout.root_weights[kept]
        return result

    def units_in_frame(self, frame: Any, p: Array, q: Array) -> Array:
        (i, j), (k, h) = ([line[at] for line in self._layout.upper] for at in (p, q))
        u, v = frame[0][0, i] / np.where(i == j, 2, 1)[:, None], frame[0][0, j]
        return (u.take(k, 1) * v.take(h, 1) + v.take(k, 1) * u.take(h, 1)) * self._layout.root_weights[q]

    def from_frame(self, frame: Any, v: Array) -> Array:
        return self._symmetric_part(frame[0] @ _matrices(v, self.size) @ frame[0].swapaxes(1, 2))

    def flag(self, block: Vector, bits: int, field: NumberField | None) -> list[tuple[float, Vector]]:
        with Multiprecision(bits + 32).active():
            sizes, rows, _ = self._eliminate(block, bits + 32, self.size)
            top = max(sizes, default=0.0)
            roots = [
                row * Multiprecision().power(size / 2) for size, row in zip(sizes, rows) if size > top - bits
            ]
            found = reduced_basis([exact(row) for row in roots], self.size, (top - bits) / 2, field)
        return [(2 * size, outer(v)) for size, v in found]

    def spectrum(self, block: Vector, bits: int) -> list[float]:
        with Multiprecision(bits).active():
            sizes = self._eliminate(block, bits, self.size)[0]
        return sizes + [-np.inf] * (self.size - len(sizes))

    def parameters(self, block: Vector, rank: int, bits: int) -> FaceParameters:
        if rank in (0, self.size):
            return FaceParameters((), lambda _: PSD(self.size).interior_point() if rank else zeros(self.dim))
        with Multiprecision(bits).active():
            _, rows, pivots = self._eliminate(block, bits, rank)
            for k in reversed(range(len(rows))):
                rows[:k] = [row - rows[k] * row[pivots[k]] for row in rows[:k]]
        others = [j for j in range(self.size) if j not in pivots]

        def point(numbers: Vector) -> Vector:
            entries = iter(numbers)
            lines = range(self.size)
            span = Matrix(
                ([ONE if j == p else ZERO if j in pivots else next(entries) for j in lines] for p in pivots),
                self.size,
            )
            return upper_triangle(span.T @ span)

        return FaceParameters(tuple(a for row in rows for a in exact(row[others])), point)

    def _eliminate(self, block: Vector, bits: int, steps: int) -> tuple[list[float], list[Array], list[int]]:
        """LDL^T with the largest pivot first: `log2` of D, the columns of L, and the pivots."""
        arithmetic = Multiprecision(bits)
        matrix = self._layout.square(arithmetic.array(block))
        diagonal: Any = matrix.diagonal().copy()
        floor = log2_norm(matrix) - bits
        sizes: list[float] = []
        rows: list[Array] = []
        pivots: list[int] = []
        weights: list[Any] = []
        for _ in range(steps):
            pivot = max((k for k in range(self.size) if k not in pivots), key=lambda k: diagonal[k].mid())
            weight = diagonal[pivot].mid()
            if not weight > 0 or log2(weight) < floor:
                break
            row = matrix[pivot]
            for earlier, factor in zip(rows, weights):
                row = row - earlier * (factor * earlier[pivot])
            rows.append(arithmetic.cast(row / weight))
            diagonal -= rows[-1] * row
            sizes.append(log2(weight))
            weights.append(weight)
            pivots.append(pivot)
        return sizes, rows, pivots


@dataclass(frozen=True)
class Congruence(Chart):
    """S -> U^T S U."""

    span: Matrix

    @property
    def model(self) -> PSD:
        return PSD(self.span.nrows)

    @cached_property
    def _factor(self) -> Matrix:
        return self.span.T

    def push(self, s: Vector) -> Vector:
        if not s:
            return zeros(triangular(self.span.ncols))
        return upper_triangle(self._factor @ self.model.matrix(s) @ self.span)

    def pull(self, z: Vector) -> Vector:
        if not self.span.nrows or not any(z):
            return zeros(self.model.dim)
        return upper_triangle(self.span @ PSD(self.span.ncols).matrix(z) @ self._factor)

    def coordinates(self, x: Vector) -> Vector:
        return Congruence(self.span.inverse()).push(x)


@dataclass(frozen=True, eq=False)
class PSDFrame(Frame):
    """The factor V of x = V V^T."""

    factor: Array

    @classmethod
    def standard(cls, size: int, arithmetic: Doubles = DOUBLES) -> PSDFrame:
        return PSDFrame(np.eye(size))

    @classmethod
    def step(cls, cone: PSD, interior: Vector, direction: Vector) -> Scalar | None:
        """The least positive root of det(interior + t direction), which then generates its own field."""
        pencil = cone.matrix(interior).inverse() @ cone.matrix(scale(-ONE, direction))
        return next((t for t in real_roots(pencil.characteristic_polynomial()[::-1]) if t > 0), None)

    @classmethod
    def normal_parts(cls, cone: PSD, x: Vector, directions: Sequence[Vector]) -> list[list[arb]] | None:
        """Products with the kernel vector of x, if there is only one."""
        order, entries = cone.size, cone.matrix(tuple(balls(x))).rows
        last = int(np.argmax(abs(np.linalg.eigh(np.array(entries, float))[1][:, 0])))
        system = [
            [int(j == last) for j in range(order)] if i == last else row for i, row in enumerate(entries)
        ]
        try:
            kernel = arb_mat(system).solve(arb_mat([[int(i == last)] for i in range(order)]))
        except ZeroDivisionError:
            return None
        return [(arb_mat(cone.matrix(tuple(balls(f))).rows) * kernel).entries() for f in directions]

    @property
    def dim(self) -> int:
        return triangular(len(self.factor))

    @property
    def rank(self) -> int:
        return int(self.factor.shape[1])

    @property
    def pairs(self) -> tuple[Array, Array]:
        return _layout(self.rank).upper

    def push(self, s: Array) -> Array:
        return _congruent(s, self.factor.T)

    def pull(self, z: Array) -> Array:
        return _congruent(z, self.factor)

    def identity(self) -> PSDFrame:
        return self.standard(self.rank)

    def diagonalised(self, s: Array) -> tuple[Array, PSDFrame]:
        values, rotation = arithmetic_for(s).eigh(_matrices(s, self.rank))
        return values, self.then(PSDFrame(rotation))

    def scaled(self, values: Array) -> PSDFrame:
        kept = values > 0
        return PSDFrame(self.factor[:, kept] * arithmetic_for(values).sqrt(values[kept]))

    def then(self, inner: PSDFrame) -> PSDFrame:
        return PSDFrame(product(self.factor, inner.factor))

    def chart(self, bits: int) -> Congruence:
        # Orthogonal columns stay independent when each is rounded at its own scale.
        left, lengths, _ = np.linalg.svd(self.factor, full_matrices=False)
        return Congruence(Matrix((rounded(column, bits) for column in (left * lengths).T), len(self.factor)))

    def in_move(self, entering: Array, s: Array, rows: Array, bits: int) -> MoveBlock:
        # Eigenvalues rise, so the entering lines are the last, as the certificate needs.
        lines = [spelled(column / (column @ column), bits) for column in self.factor.T]
        held = self.rank - int(entering.sum())
        face = {key: part for key, part in (("view", lines[:held]), ("enter", lines[held:])) if part}
        return MoveBlock(face, s / _layout(self.rank).scales(s), self.pull(rows))
