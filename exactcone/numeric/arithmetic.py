"""Two kinds of floating point behind one interface, so that each algorithm is written once.

Arrays are NumPy's: of doubles, or of FLINT's balls, whose radii are ignored.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from operator import mul
from typing import Any, TypeAlias

import numpy as np
from flint import acb_mat, arb, arb_mat, ctx, fmpq

from ..checker.precision import workprec
from ..fields import Algebraic, Scalar, to_dyadic
from ..linalg import Vector

Array: TypeAlias = np.ndarray[Any, Any]
Breakdown = np.linalg.LinAlgError
DOUBLE_BITS = 53
_LARGEST_UNBLOCKED = 20
# From this order on, the cheaper algorithm repays its overhead; from twice this, the import of SciPy.
LARGE_ORDER = 150
_LANCZOS_STEPS = 60

_midpoints = np.frompyfunc(lambda a: arb(a).mid(), 1, 1)


def log2(value: Any) -> float:
    """The binary logarithm of the absolute value, also far outside the range of doubles.

    NaN counts as infinitely large, so that `max` cannot lose it.
    """
    if isinstance(value, float) and not math.isnan(value):
        return math.log2(abs(value)) if value else -math.inf
    ball = value.ball() if isinstance(value, Algebraic) else arb(value)
    if not ball.mid().is_finite():
        return math.inf
    mantissa, exponent = ball.mid().man_exp()
    return math.log2(abs(int(mantissa))) + int(exponent) if mantissa else -math.inf


def log2_norm(array: Array) -> float:
    """`log2` of the largest entry."""
    if array.dtype != object:
        return log2(float(np.maximum(array.max(initial=0.0), -array.min(initial=0.0))))
    rough = float(np.abs(array.astype(float)).max(initial=0.0))
    return math.log2(rough) if 1e-300 < rough < 1e300 else max(map(log2, array.flat), default=-math.inf)


def logarithms(array: Array) -> Array:
    """`log2` of each entry, none of which is zero."""
    rough = np.abs(array.astype(float))
    in_range = ((rough > 1e-300) & (rough < 1e300)).all()
    return np.log2(rough) if in_range else np.array([log2(a) for a in array])


def exact(array: Array) -> Vector:
    return tuple(map(to_dyadic, array.tolist()))


def dyadics(whole: Array, exponents: Array) -> Vector:
    """Each integer times its own power of two."""
    listed = exponents.tolist()
    powers = {exponent: power_of_two(exponent) for exponent in set(listed)}
    return tuple(map(mul, map(powers.__getitem__, listed), whole.tolist()))


def power_of_two(exponent: float) -> fmpq:
    return fmpq(2) ** math.floor(exponent)


@dataclass(frozen=True)
class Doubles:
    bits: int = DOUBLE_BITS

    def active(self) -> AbstractContextManager[Any]:
        """The context in which all operations on this arithmetic's arrays must run."""
        return np.errstate(all="ignore")

    def cast(self, array: Array) -> Array:
        return array.astype(float)

    def array(self, scalars: Iterable[Scalar]) -> Array:
        balls = (a.ball(self.bits) if isinstance(a, Algebraic) else arb(a) for a in scalars)
        return self.cast(np.fromiter(balls, object))

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape)

    def power(self, exponent: float) -> Any:
        return np.exp2(np.float64(exponent))

    def matmul(self, left: Array, right: Array) -> Array:
        """`right` is a matrix or a stack of them; `left` may have more leading axes."""
        return left @ right

    def solve(self, matrix: Array, right: Array) -> Array:
        return np.linalg.solve(matrix, right)

    def solver(self, matrix: Array) -> Callable[[Array], Array]:
        """`solve` for several right-hand sides in turn, with a matrix that should be positive definite."""
        if matrix.dtype == object or len(matrix) < 2 * LARGE_ORDER:
            return partial(self.solve, matrix)
        from scipy.linalg import lapack

        factor, failed = lapack.dpotrf(matrix.T, clean=False)
        if not failed:
            return lambda right: lapack.dpotrs(factor, right)[0]
        factor, swaps, _ = lapack.dgetrf(matrix.T)
        return lambda right: lapack.dgetrs(factor, swaps, right)[0]

    def lowest(self, whitener: Array, matrices: Array) -> float:
        """About the least eigenvalue of W M W^T, over a stack of matrices."""
        if matrices.dtype != object and matrices.shape[-1] >= LARGE_ORDER:
            return min(map(_lanczos, whitener, matrices))
        whitened = self.matmul(self.matmul(whitener, matrices), whitener.swapaxes(1, 2))
        return float(np.linalg.eigvalsh(whitened.astype(float)).min())

    def sqrt(self, array: Array) -> Array:
        return np.sqrt(self.cast(array))

    def eigh(self, matrix: Array) -> tuple[Array, Array]:
        """The rising eigenvalues of a symmetric matrix, and orthonormal eigenvectors as columns."""
        return np.linalg.eigh(matrix)

    def whitener(self, matrices: Array) -> Array:
        """The inverses of the Cholesky factors of a stack of matrices."""
        return lower_inverse(np.linalg.cholesky(matrices))

    def sum_by(self, index: Array, values: Array, size: int) -> Array:
        return np.bincount(index, values, size).astype(float, copy=False)

    def positive(self, array: Array) -> Array:
        """The array, once its entries are seen to be positive."""
        array = self.cast(array)
        if not np.all(array > 0):
            raise Breakdown("a point has left its cone")
        return array


@dataclass(frozen=True)
class Multiprecision(Doubles):
    def active(self) -> AbstractContextManager[Any]:
        return workprec(self.bits)

    def cast(self, array: Array) -> Array:
        return _midpoints(array)

    def zeros(self, *shape: int) -> Array:
        return np.full(shape, arb(0), object)

    def power(self, exponent: float) -> Any:
        whole = math.floor(exponent)
        return arb(2) ** whole * 2 ** (exponent - whole)

    def matmul(self, left: Array, right: Array) -> Array:
        # A call of FLINT costs as much as a few dozen products in NumPy.
        if left.shape[-1] < 3 or left.size * right.shape[-1] <= 64 * len(right) ** (right.ndim == 3):
            return self.cast(left @ right)
        if right.ndim == 3:
            return np.stack([self.matmul(left[..., k, :, :], part) for k, part in enumerate(right)], -3)
        # All the matrices on the left are multiplied at once, one above another.
        product = _matrix(left.reshape(-1, left.shape[-1])) * _matrix(right)
        return _array(product).reshape(*left.shape[:-1], -1)

    def solve(self, matrix: Array, right: Array) -> Array:
        try:
            return _array(_matrix(matrix).solve(_matrix(right[:, None]), algorithm="approx"))[:, 0]
        except ZeroDivisionError:
            raise Breakdown("the matrix is singular") from None

    def eigh(self, matrix: Array) -> tuple[Array, Array]:
        order, size = len(matrix), log2_norm(matrix)
        if order < 2 or size == -math.inf:
            return self.cast(matrix.diagonal()), self.cast(np.eye(order))
        # FLINT's method is for general matrices. It needs distinct eigenvalues, and bits to tell them apart.
        with workprec(self.bits + 144):
            nudge = np.diag(np.sqrt(np.arange(2, order + 2))) * self.power(size - self.bits)
            unit = self.power(math.floor(size))
            values, vectors = acb_mat(_matrix((matrix + nudge) / unit)).eig(right=True, algorithm="approx")
            columns = np.array(vectors.tolist(), object).T
            rising = sorted(range(order), key=lambda k: values[k].real.mid())
            real = self.cast(np.array([_real_multiple(columns[k]) for k in rising]))
            return self.cast(np.array([values[k].real * unit for k in rising])), self.cast(real.T)

    def whitener(self, matrices: Array) -> Array:
        order = matrices.shape[-1]
        if order > _LARGEST_UNBLOCKED:
            return self._blocked_whitener(matrices)
        lower, inverse = self.zeros(*matrices.shape), self.zeros(*matrices.shape)
        for k in range(order):
            column = matrices[:, k:, k] - (lower[:, k:, :k] * lower[:, k, None, :k]).sum(-1)
            inverse[:, k, k] = self.cast(1 / np.sqrt(self.positive(column[:, 0])))
            lower[:, k:, k] = column * inverse[:, k, k, None]
        if order > 3:
            identity = arb_mat(order, order, 1)
            return np.stack([_array(_matrix(factor).solve(identity, algorithm="approx")) for factor in lower])
        for k in range(1, order):
            row = (lower[:, k, :k, None] * inverse[:, :k, :k]).sum(1)
            inverse[:, k, :k] = -row * inverse[:, k, k, None]
        return inverse

    def _blocked_whitener(self, matrices: Array) -> Array:
        """By halves, which leaves most of the work to FLINT's products."""
        half, inverse = matrices.shape[-1] // 2, self.zeros(*matrices.shape)
        first = inverse[:, :half, :half] = self.whitener(matrices[:, :half, :half])
        below = self.matmul(matrices[:, half:, :half], first.swapaxes(1, 2))
        second = self.whitener(matrices[:, half:, half:] - self.matmul(below, below.swapaxes(1, 2)))
        inverse[:, half:, half:], inverse[:, half:, :half] = (
            second,
            self.matmul(-second, self.matmul(below, first)),
        )
        return inverse

    def sum_by(self, index: Array, values: Array, size: int) -> Array:
        total = self.zeros(size)
        np.add.at(total, index, values)
        return total


DOUBLES = Doubles()


def arithmetic_of(bits: int) -> Doubles:
    return DOUBLES if bits <= DOUBLE_BITS else Multiprecision(bits)


def arithmetic_for(*arrays: Array) -> Doubles:
    """The arithmetic that the arrays are in, at the working precision."""
    return Multiprecision(ctx.prec) if any(array.dtype == object for array in arrays) else DOUBLES


def product(left: Array, right: Array) -> Array:
    """The product with a matrix, in the arithmetic of either."""
    return arithmetic_for(left, right).matmul(left, right)


def lower_inverse(lower: Array) -> Array:
    """Of a stack of lower triangular matrices in doubles."""
    if (half := lower.shape[-1] // 2) < _LARGEST_UNBLOCKED:
        return np.linalg.inv(lower)
    inverse = np.zeros_like(lower)
    first = inverse[:, :half, :half] = lower_inverse(lower[:, :half, :half])
    second = inverse[:, half:, half:] = lower_inverse(lower[:, half:, half:])
    inverse[:, half:, :half] = -second @ (lower[:, half:, :half] @ first)
    return inverse


def _lanczos(whitener: Array, matrix: Array) -> float:
    """The least Ritz value of W M W^T less its residual, to 1% or until it is seen to exceed -1."""
    basis, images = np.zeros((2, _LANCZOS_STEPS, len(matrix)))
    rest = np.random.default_rng(0).standard_normal(len(matrix))
    for k in range(1, _LANCZOS_STEPS + 1):
        basis[k - 1] = rest / np.linalg.norm(rest)
        rest = images[k - 1] = whitener @ (matrix @ (basis[k - 1] @ whitener))
        for _ in range(2):
            rest = rest - basis[:k] @ rest @ basis[:k]
        is_spent = not np.linalg.norm(rest) > 1e-9 * np.linalg.norm(images[k - 1])
        if k % 10 == 0 or is_spent:
            values, vectors = np.linalg.eigh(basis[:k] @ images[:k].T)
            error = abs(vectors[-1, 0]) * np.linalg.norm(rest)
            if is_spent or error < 0.005 * max(-values[0], 1):
                break
    return float(values[0] - error)


def _real_multiple(vector: Array) -> Array:
    """The real unit vector of which a complex one is a multiple."""
    largest = max(vector, key=lambda a: abs(a.mid()).mid()).mid()
    real = np.array([(a.mid() / largest).real for a in vector])
    return real / (real @ real).sqrt()


def _matrix(array: Array) -> arb_mat:
    return arb_mat(*array.shape, array.ravel().tolist()).mid()


def _array(matrix: arb_mat) -> Array:
    shape = matrix.nrows(), matrix.ncols()
    return np.fromiter(matrix.mid().entries(), object, shape[0] * shape[1]).reshape(shape)
