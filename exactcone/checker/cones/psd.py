"""PSD matrices, as upper triangles row by row.

A proper face is its range, in the form that `sparse.solve` gives: some coordinates in terms of the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import pairwise
from math import isqrt

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from .. import sparse
from ..balls import Balls, beside, column, is_definite, pivots, solve, take
from ..limits import MAX_ORDER
from ..matrices import Rows, echelon, semidefinite_rank
from ..numbers import ONE, ZERO, enclose, field_of
from ..reading import Node
from ..sparse import Row, Sparse, independent_columns, multiply, substitute, transpose
from .base import BallFace, Cone, Entering, Face, Map, Placed, Span, Term, Vector, Wall, enclosed


class PSD(Cone):
    largest = MAX_ORDER

    @property
    def dim(self) -> int:
        return self.size * (self.size + 1) // 2

    def index(self, i: int, j: int) -> int:
        i, j = min(i, j), max(i, j)
        return i * self.size - i * (i + 1) // 2 + j

    def position(self, index: int) -> tuple[int, int]:
        i = self.size - 1 - (isqrt(8 * (self.dim - 1 - index) + 1) - 1) // 2
        return i, i + index - self.index(i, i)

    @cached_property
    def _diagonal(self) -> set[int]:
        return {self.index(i, i) for i in range(self.size)}

    def weight(self, index: int) -> int:
        return 1 if index in self._diagonal else 2

    def matrix(self, x: Vector) -> Rows:
        starts = [self.index(i, i) for i in range(self.size)]
        upper = [[x.get(start + j, ZERO) for j in range(self.size - k)] for k, start in enumerate(starts)]
        return [[upper[j][k - j] for j in range(k)] + row for k, row in enumerate(upper)]

    def _rows(self, x: Vector) -> Sparse:
        rows: Sparse = {}
        for index, a in x.items():
            i, j = self.position(index)
            rows.setdefault(i, {})[j] = rows.setdefault(j, {})[i] = a
        return rows

    def _compress(self, face: Sparse, z: Vector) -> Sparse:
        """The quadratic form of z on the face's range, in its free coordinates."""
        return substitute(transpose(substitute(self._rows(z), face)), face)

    def rank(self, x: Vector) -> int | None:
        if 2 * len(x) > self.dim:
            return semidefinite_rank(self.matrix(x))
        return sparse.semidefinite_rank(self._rows(x))

    def supports(self, face: Face, z: Vector) -> bool:
        return (sparse.semidefinite_rank(self._compress(face, z)) if face else self.rank(z)) is not None

    def cut(self, face: Face, z: Vector) -> Face:
        solved = sparse.solve(self._compress(face or {}, z))
        return substitute(face or {}, solved) | solved

    def face_rank(self, face: Face) -> int:
        return self.size - len(face or ())

    def span(self, x: Vector) -> Span:
        """With a basis U of the range of x and one N of its kernel, as columns: U^T v U, and v N."""
        rows, basis = self._rows(x), None
        kernel = cache(lambda: sparse.solve(rows))
        if field := field_of(x.values()):
            # Rows of x will do for U, and need no division, which is slow in a number field.
            with suppress(ZeroDivisionError):
                if len(lines := independent_columns(rows.values(), field)) == self.rank(x):
                    basis = {k: rows[k] for k in lines}
        if basis is None:
            basis = {k: {k: ONE} | {j: -a for j, a in row.items()} for k, row in kernel().items()}

        def inside(image: Map) -> Map:
            factor = transpose({k: image(row) for k, row in basis.items()})
            return lambda v: _upper(multiply(transpose(multiply(self._rows(v), factor)), factor))

        def outside(v: Vector) -> Row:
            product = substitute(self._rows(v), kernel())
            return {(i, j): a for i, row in product.items() for j, a in row.items()}

        return Span(PSD(len(basis)).dim, inside, outside)

    def product(self) -> Iterator[Term]:
        for index in range(self.dim):
            i, j = self.position(index)
            for k in range(self.size):
                yield index, self.index(i, k), self.index(k, j), fmpq(1, 2)
                yield index, self.index(k, j), self.index(i, k), fmpq(1, 2)

    def ranks_near(self, total: Vector, difference: Vector, error: fmpq) -> tuple[int, int] | None:
        shifted = self.matrix(total)
        for i in range(self.size):
            shifted[i][i] -= 3 * self.size * error
        if semidefinite_rank(shifted) != self.size:
            return None
        # Descartes' rule counts positive roots exactly when all roots are real.
        signs = [c > 0 for c in fmpq_mat(self.matrix(difference)).charpoly().coeffs() if c]
        positive = sum(a != b for a, b in pairwise(signs))
        return positive, self.size - positive

    def in_balls(self, x: Vector) -> Placed:
        basis = echelon(self.matrix(x))
        leads = sorted(basis)
        rows = arb_mat(len(leads), self.size, [enclose(a, ctx.prec) for k in leads for a in basis[k]])
        corner = [self.index(i, j) for k, i in enumerate(leads) for j in leads[k:]]
        return Range(rows.transpose()), enclosed(x, corner)


def _upper(symmetric: Sparse) -> Row:
    return {(i, j): a for i, row in symmetric.items() for j, a in row.items() if i <= j}


def _square(s: Balls, order: int) -> arb_mat:
    index = PSD(order).index
    return arb_mat(order, order, [s[index(i, j)] for i in range(order) for j in range(order)])


def _triangle(matrix: arb_mat) -> Balls:
    return [a for i, row in enumerate(matrix.tolist()) for a in row[i:]]


def _identity(order: int) -> arb_mat:
    return arb_mat(order, order, [int(i == j) for i in range(order) for j in range(order)])


def _columns(node: Node, height: int, count: int | None = None) -> arb_mat:
    vectors = node.items(count)
    return arb_mat(len(vectors), height, [a.rational() for v in vectors for a in v.items(height)]).transpose()


class Range(BallFace):
    """The matrices U S U^T, where U has independent columns. Coordinates are the upper triangle of S."""

    def __init__(self, factor: arb_mat) -> None:
        self.factor, self.cone, self.rank = factor, PSD(factor.nrows()), factor.ncols()
        self.dim, self.support = PSD(self.rank).dim, range(self.cone.dim if self.rank else 0)

    def basis(self, indices: Sequence[int]) -> arb_mat:
        rows = self.factor.tolist()
        entries = [
            u[p] * v[q] + u[q] * v[p] if p < q else u[p] * v[p]
            for u, v in ((rows[i], rows[j]) for i, j in map(self.cone.position, indices))
            for p in range(self.rank)
            for q in range(p, self.rank)
        ]
        return arb_mat(len(indices), self.dim, entries)

    def tangent(self, indices: Sequence[int]) -> arb_mat:
        order = self.cone.size
        others = [k for k, _ in pivots((self.factor * self.factor.transpose()).mid())][self.rank :]
        completed = Range(beside([self.factor, take(_identity(order), range(order), others)], order))
        count = self.cone.dim - PSD(len(others)).dim
        return take(completed.basis(indices), range(len(indices)), range(count))

    def embed(self, s: Balls) -> Balls:
        return _triangle(self.factor * _square(s, self.rank) * self.factor.transpose())

    def is_interior(self, s: Balls) -> bool:
        return is_definite(_square(s, self.rank))

    def whole(self) -> Range:
        return Range(_identity(self.cone.size))

    def chosen(self, s: Balls, node: Node) -> tuple[BallFace, Balls, Entering]:
        order = self.cone.size
        new = _columns(node["enter"], order)
        node["enter"].require(self.rank + new.ncols() <= order, "there are too many vectors")
        view = beside([_columns(node["view"], order, self.rank), new], order).transpose()
        both = beside([self.factor, new], order)
        change, lines = view * both, range(both.ncols())
        # This inverse also shows that the new vectors are independent of the range of x.
        inverse = solve(change, _identity(len(lines)))
        face, old = Range(both * inverse), take(change, lines, range(self.rank))
        normals = take(inverse, lines[self.rank :], lines)

        def entering(d: Balls) -> Placed:
            images = _square(d, face.rank) * normals.transpose()
            return Range(face.factor * images), _triangle(solve(normals * images, _identity(new.ncols())))

        return (
            face,
            _triangle(old * _square(s, self.rank) * old.transpose()),
            entering if new.ncols() else None,
        )

    def wall(self, near: Balls) -> Wall:
        *kept, last = (k for k, _ in pivots(_square(near, self.rank).mid()))
        lines = range(self.cone.size)

        def parts(s: Balls) -> tuple[arb_mat, arb_mat]:
            """S on the kept lines, and the combination of them that matches the last line there."""
            matrix = _square(s, self.rank)
            corner = take(matrix, kept, kept)
            return corner, solve(corner, take(matrix, kept, [last]))

        def margin(s: Balls, d: Balls) -> tuple[arb, arb]:
            """The Schur complement of the kept lines."""
            weights = dict(zip(kept, parts(s)[1].entries()))
            v = column([-weights[k] if k in weights else arb(1) for k in range(self.rank)])
            return (_square(s, self.rank) * v)[last, 0], (v.transpose() * _square(d, self.rank) * v)[0, 0]

        def face(s: Balls) -> Placed:
            corner, weights = parts(s)
            rest = take(self.factor, lines, [last]) * weights.transpose()
            return Range(take(self.factor, lines, kept) + rest), _triangle(corner)

        return Wall(margin, face)

    def without(self, s: Balls, zeros: set[int]) -> Placed:
        return (Range(arb_mat(self.cone.size, 0)), []) if zeros.issuperset(self.support) else (self, s)
