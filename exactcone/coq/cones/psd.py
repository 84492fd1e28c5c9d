"""The semidefinite cone, with v.w = v w^T + w v^T."""

from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any

from flint import arb_mat

from ...checker.precision import workprec
from ...cones.psd import upper_triangle
from ...fields import ONE, ball, to_dyadic
from ...linalg import Matrix, Vector, densify
from ..script import Script, bits_above
from .base import Pair, Shape


class Semidefinite(Shape):
    name = "PSD"

    def place(self, index: int) -> tuple[int, int]:
        return self.cone.position(index)

    def rows(self, x: tuple[Any, ...]) -> list[tuple[Any, ...]]:
        return [x[a:b] for a, b in pairwise(accumulate(range(self.cone.size, 0, -1), initial=0))]

    def hint(self, x: Vector, script: Script) -> str | None:
        whole = self.cone.matrix(x)
        used = [i for i, row in enumerate(whole.rows) if any(row)]
        if not used:
            return None
        matrix, kernel = whole.take(used, used), []
        if matrix.rank < len(used):
            pivots = matrix.echelon[1]
            for free, vector in zip(sorted(set(range(len(used))) - set(pivots)), matrix.nullspace()):
                kernel.append(
                    f"({used[free]}%N, {script.vector(densify(zip(used, vector), self.cone.size))})"
                )
            matrix = matrix.take(pivots, pivots)
        bits = _magnifying_bits(matrix)
        for entry in upper_triangle(matrix):
            script.enclose(entry, bits + 2)
        return script.argument(f"Hint {script.list_of(kernel)} (2 ^ {bits})")

    def pairs(self, exposing: Vector, z: Vector) -> list[Pair]:
        # With the echelon rows U and their pivots J, this leaves (I - U^T E_J) Z (I - U^T E_J)^T.
        (span, pivots), matrix = self.cone.matrix(exposing).echelon, self.cone.matrix(z)
        partners = matrix.take(pivots, range(self.cone.size)).plus(
            matrix.take(pivots, pivots) @ span, -ONE / 2
        )
        return [(v, w) for v, w in zip(span.rows, partners.rows) if any(w)]

    def products(self, pairs: list[Pair]) -> Vector:
        half = Matrix(v for v, _ in pairs).T @ Matrix(w for _, w in pairs)
        return upper_triangle(half.plus(half.T))


def _magnifying_bits(matrix: Matrix) -> int:
    """Times 2^bits, a positive definite matrix passes the test of library/Cholesky.v.

    That test loses at most 4n times the root of the greatest entry, which the least eigenvalue must exceed.
    """
    order, precision = matrix.nrows, 128
    while True:
        with workprec(precision), suppress(ZeroDivisionError):
            inverse = arb_mat([[ball(a, precision) for a in row] for row in matrix.rows]).inv()
            if (trace := inverse.trace()).rel_accuracy_bits() > 2:
                break
        precision *= 2
    # The least eigenvalue is at least 1 over the trace of the inverse.
    greatest = max(bits_above(matrix[k, k]) for k in range(order))
    return max(0, 2 * (bits_above(to_dyadic(trace)) + (16 * order).bit_length()) + greatest)
