"""The Schur complement A H A^T, where H(d) is the triple product of x, d and w.

In each stack of blocks, dense rows go through matrix products. Sparse rows meet entry by entry: in small
blocks all at once, and in a block with many entries through a table of H on the coordinates that they use.
"""

import numpy as np

from .arithmetic import Array
from .data import Data, ScaledData
from .space import Stack

# The cost of one pair of entries, in coordinates of a dense row; and how much of each is held at once.
_PAIR_COST = 2
_CHUNK = 1_000_000
# A block with this many entries gets a table, which is filled in strips that fit the processor's cache.
_MANY_ENTRIES, _STRIP = 64, 50_000
# From so many coordinates in a table, SciPy's sparse products repay its import.
_MANY_COORDINATES = 1000
_SMALL_BLOCK = 28


class SchurComplement:
    def __init__(self, data: Data) -> None:
        self._data = data
        self._parts = [_StackPart(data, s) for s in data.space.stacks] if isinstance(data, ScaledData) else []

    def at(self, x: Array, w: Array) -> Array:
        data, space = self._data, self._data.space
        if not isinstance(data, ScaledData):
            return data.dense(0, data.m) @ (_images(data, x, w) * space.weights).T
        matrix = data.arithmetic.zeros(data.m, data.m)
        for part in self._parts:
            part.add_to(matrix, x[part.stack.positions], w[part.stack.positions])
        return matrix


def _images(data: Data, x: Array, w: Array) -> Array:
    """The triple product with each dense row. Small blocks get its matrix first, which is quicker."""
    space, rows = data.space, data.dense(0, data.m)
    if any(stack.algebra.dim > _SMALL_BLOCK for stack in space.stacks):
        return data.mapped(lambda some: space.triple(x, some, w))

    def part(_: int, stack: Stack) -> Array:
        units = np.repeat(np.eye(stack.algebra.dim)[:, None], len(stack.positions), 1)
        matrices = stack.algebra.triple(data.arithmetic, stack.of(x), units, stack.of(w))
        return (stack.of(rows).swapaxes(0, 1) @ matrices.swapaxes(0, 1)).swapaxes(0, 1)

    return space.assemble(part, rows)


class _StackPart:
    def __init__(self, data: ScaledData, stack: Stack) -> None:
        self.data, self.stack = data, stack
        place = np.full(data.space.dim, -1)
        place[stack.positions.ravel()] = np.arange(stack.positions.size)
        entries = np.flatnonzero(place[data.columns] >= 0)
        rows, places = data.rows[entries], place[data.columns[entries]]
        blocks = places // stack.algebra.dim

        def pairs_among(counted: Array) -> Array:
            count = np.bincount(blocks, counted, 1)
            used = np.bincount(np.unique(places[counted]) // stack.algebra.dim, minlength=len(count))
            cost = np.where(count < _MANY_ENTRIES, count, used * (used / count.clip(1) + 0.2) / 2)
            return np.bincount(rows, cost[blocks], data.m)

        pairs = pairs_among(rows >= 0)
        own = np.bincount(rows, minlength=data.m)
        # A row is dense when pairing its entries with all others costs more than a dense product.
        is_dense = (pairs * _PAIR_COST > 8 * stack.positions.size) & (own > 2)
        if is_dense.any():
            pairs = pairs_among(~(own > stack.positions.size // 8)[rows])
            is_dense &= (pairs * _PAIR_COST > 8 * stack.positions.size) | (own > stack.positions.size // 8)
        self.dense_rows = np.flatnonzero(is_dense)
        dense = is_dense[rows]
        self.dense = data.arithmetic.zeros(len(self.dense_rows), stack.positions.size)
        self.dense[np.searchsorted(self.dense_rows, rows[dense]), places[dense]] = data.values[entries[dense]]
        self.weighted = self.dense * data.space.weights[stack.positions.ravel()]
        order = np.flatnonzero(~dense)[np.argsort(blocks[~dense], kind="stable")]
        self.rows, self.places, self.values = rows[order], places[order], data.weighted[entries[order]]
        self.blocks = blocks[order]
        # Entry e pairs with itself and the later entries of its block.
        self.partners = np.searchsorted(self.blocks, self.blocks, side="right") - np.arange(len(order))
        is_tabled = np.bincount(self.blocks, minlength=1) >= _MANY_ENTRIES
        self.paired = np.flatnonzero(~is_tabled[self.blocks])
        self.tables = [_Table(self, block) for block in np.flatnonzero(is_tabled).tolist()]

    def add_to(self, matrix: Array, x: Array, w: Array) -> None:
        chunk = np.cumsum(self.partners[self.paired]) // _CHUNK
        for number in sorted(set(chunk.tolist())):
            self._add_pairs(matrix, x, w, self.paired[chunk == number])
        for table in self.tables:
            table.add_to(matrix, x, w)
        step = max(1, _CHUNK // x.size)
        for first in range(0, len(self.dense_rows), step):
            self._add_dense(matrix, x, w, slice(first, first + step))

    def _add_pairs(self, matrix: Array, x: Array, w: Array, entries: Array) -> None:
        counts, algebra, m = self.partners[entries], self.stack.algebra, self.data.m
        left = np.repeat(entries, counts)
        right = left + np.arange(len(left)) - np.repeat(np.cumsum(counts) - counts, counts)
        p, q = self.places[left] % algebra.dim, self.places[right] % algebra.dim
        terms = algebra.triple_entries(x, w, self.blocks[left], p, q) * self.values[left] * self.values[right]
        terms[left == right] /= 2
        half = self.data.arithmetic.sum_by(self.rows[left] * m + self.rows[right], terms, m * m).reshape(m, m)
        matrix += half + half.T

    def _add_dense(self, matrix: Array, x: Array, w: Array, chosen: slice) -> None:
        arithmetic, rows = self.data.arithmetic, self.dense_rows[chosen]
        images = self.stack.algebra.triple(arithmetic, x, self.dense[chosen].reshape(-1, *x.shape), w)
        images = images.reshape(len(rows), -1)
        matrix[np.ix_(self.dense_rows, rows)] += arithmetic.matmul(self.weighted, images.T)
        for row, image in zip(rows, images) if len(self.rows) else ():
            mixed = arithmetic.sum_by(self.rows, self.values * image[self.places], self.data.m)
            matrix[row] += mixed
            matrix[:, row] += mixed


class _Table:
    """The sparse rows of one block."""

    def __init__(self, part: _StackPart, block: int) -> None:
        self.algebra, self.block, own = part.stack.algebra, block, part.blocks == block
        self.used, self.columns = np.unique(part.places[own] % self.algebra.dim, return_inverse=True)
        self.rows, self.starts = np.unique(part.rows[own], return_index=True)
        self.values, self.sparse = part.values[own], None
        if self.values.dtype != object and len(self.used) >= _MANY_COORDINATES:
            from scipy.sparse import csr_array

            self.sparse = csr_array((self.values, self.columns, [*self.starts, len(self.values)]))

    def add_to(self, matrix: Array, x: Array, w: Array) -> None:
        strips = np.array_split(self.used, 1 + len(self.used) ** 2 // _STRIP)
        tables = self.algebra.triple_tables(x[self.block], w[self.block], strips, self.used)
        half = np.concatenate([self._combined(table) for table in tables]).T
        whole = np.concatenate([self._combined(strip) for strip in np.array_split(half, len(strips))])
        matrix[np.ix_(self.rows, self.rows) if len(self.rows) < len(matrix) else ...] += whole

    def _combined(self, table: Array) -> Array:
        """From a column for each coordinate to one for each row."""
        if self.sparse is not None:
            return (self.sparse @ table.T).T
        return np.add.reduceat(table.take(self.columns, 1) * self.values, self.starts, 1)
