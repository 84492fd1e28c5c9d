"""Exact solutions of A x = r, on a few coordinates that are chosen to keep x small and short."""

from __future__ import annotations

import numpy as np

from ..fields import ZERO, Scalar
from ..linalg import Matrix, Vector
from ..linalg.vectors import sum_of_products
from ..numeric.arithmetic import DOUBLE_BITS
from ..numeric.data import scaled_data
from ..problem import ConeLP

# So many rows are eliminated from the later ones by one product of matrices.
_PANEL = 32


class Correction:
    """A on as many coordinates as it has rows: a triangular part, and a dense core that is solved first."""

    def __init__(self, lp: ConeLP, columns: list[int]) -> None:
        chosen, weights = set(columns), lp.cone.weights
        self._rows = [{k: weights[k] * a for k, a in row if k in chosen} for row in lp.rows]
        holders: dict[int, set[int]] = {k: set() for k in columns}
        for i, row in enumerate(self._rows):
            for k in row:
                holders[k].add(i)
        # Each of these coordinates is in its own row, and in none that comes later.
        self._triangle: dict[int, int] = {}
        private = [k for k in columns if len(holders[k]) == 1]
        for k in private:
            if len(holders[k]) == 1:
                i = self._triangle[k] = holders[k].pop()
                for other in self._rows[i]:
                    holders[other].discard(i)
                    private += [other] * (len(holders[other]) == 1)
        self._core_rows = sorted(set(range(lp.m)) - set(self._triangle.values()))
        self._core_columns = [k for k in columns if k not in self._triangle]
        entries = ([self._rows[i].get(k, ZERO) for k in self._core_columns] for i in self._core_rows)
        self._core = Matrix(entries, len(self._core_columns))

    @staticmethod
    def of(lp: ConeLP) -> Correction:
        """The rows must be independent."""
        if (columns := _well_conditioned_columns(lp)) is not None:
            found = Correction(lp, columns)
            # Rounding errors can pass for a pivot.
            if found._core.rank == found._core.nrows:
                return found
        return Correction(lp, list(Matrix(lp.dense_rows, lp.cone.dim).echelon[1]))

    def solve(self, right: Vector) -> dict[int, Scalar]:
        core = self._core.divide(Matrix(([right[i]] for i in self._core_rows), 1))
        x = {k: a for k, (a,) in zip(self._core_columns, core.rows)}
        for k, i in reversed(self._triangle.items()):
            row = self._rows[i]
            x[k] = (right[i] - sum_of_products((a, x[j]) for j, a in row.items() if j != k)) / row[k]
        return x


def _well_conditioned_columns(lp: ConeLP) -> list[int] | None:
    """Pivot columns by elimination in doubles; None where doubles cannot tell."""
    data = scaled_data(lp, DOUBLE_BITS)
    used = np.flatnonzero(np.bincount(data.columns))
    place = np.searchsorted(used, data.columns)
    matrix = np.zeros((lp.m, len(used)))
    matrix[data.rows, place] = data.weighted
    # Among pivots of like size, sparse columns keep the exact solution short.
    preference = 1 / np.sqrt(np.count_nonzero(matrix, axis=0).clip(1))
    pivots: list[int] = []
    for first in range(0, lp.m, _PANEL):
        panel, rest = np.split(matrix[first:], [_PANEL])
        for i, row in enumerate(panel):
            pivots.append(pivot := int(np.argmax(np.abs(row) * preference)))
            if abs(row[pivot]) < 1e-9:
                return None
            others = [k for k in np.flatnonzero(panel[:, pivot]) if k != i]
            row /= row[pivot]
            panel[others] -= np.outer(panel[others, pivot], row)
        factors = rest[:, pivots[first:]]
        touched = np.flatnonzero(factors.any(1))
        rest[touched] -= factors[touched] @ panel
    return [int(used[pivot]) for pivot in pivots]
