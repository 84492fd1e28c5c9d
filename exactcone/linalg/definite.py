"""Semidefiniteness with a witness either way, and the step to the boundary of the PSD cone."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ..checker.definite import definite_order, negative_vector
from ..checker.matrices import semidefinite_rank
from ..fields import ONE, ZERO, Scalar, ball, height, rational_between, real_roots, to_dyadic
from .matrix import Matrix
from .vectors import Vector, add, dot, scale, unit

# Beyond this order, mpmath's eigenvectors cost more than they are worth.
_MPMATH_ORDER = 24


@dataclass(frozen=True)
class Factorisation:
    """M = sum of weights[k] * columns[k] columns[k]^T with positive weights, unless `negative` is set.

    Then M is not PSD, and v = `negative` has v^T M v < 0. Column k is 1 at pivots[k] and 0 at the
    earlier pivots, so the columns are those of a unit triangular L with its rows permuted.
    """

    weights: Vector
    columns: tuple[Vector, ...]
    pivots: tuple[int, ...]
    negative: Vector | None


def ldl(matrix: Matrix) -> Factorisation:
    """Pivoted LDL^T of a symmetric matrix, which decides whether it is PSD."""
    rest, order = list(matrix.rows), matrix.nrows
    weights: list[Scalar] = []
    columns: list[Vector] = []
    pivots: list[int] = []
    while (negative := _evident_negative(rest)) is None:
        pivot = next((k for k in range(order) if rest[k][k]), None)
        if pivot is None:
            break
        weights.append(rest[pivot][pivot])
        columns.append(scale(ONE / weights[-1], rest[pivot]))
        pivots.append(pivot)
        rest = [add(row, columns[-1], -row[pivot]) if row[pivot] else row for row in rest]
    if negative is not None:
        for pivot, column in zip(reversed(pivots), reversed(columns)):
            negative = add(negative, unit(order, pivot), -dot(column, negative))
    return Factorisation(tuple(weights), tuple(columns), tuple(pivots), negative)


def _evident_negative(rows: list[Vector]) -> Vector | None:
    """A witness from a negative diagonal entry, or from a zero one in a nonzero row."""
    order = len(rows)
    for i, row in enumerate(rows):
        if row[i] < 0:
            return unit(order, i)
        if not row[i] and any(row):
            j = next(k for k in range(order) if row[k])
            return add(unit(order, j), unit(order, i), -(abs(rows[j][j]) + 1) / row[j])
    return None


def is_semidefinite(matrix: Matrix) -> bool:
    """The verdict of `ldl` without its witness, which is far quicker on large matrices."""
    if all(isinstance(entry, fmpq) for row in matrix.rows for entry in row):
        return semidefinite_rank([list(row) for row in matrix.rows]) is not None
    definite = definite_order(matrix.rows, ball, 160) == matrix.nrows
    if definite or negative_vector(matrix.rows, ball, 160):
        return definite
    # A symmetric matrix is congruent to its principal submatrix on a basis of its columns, plus zeros.
    basis = matrix.echelon[1]
    return (
        is_semidefinite(matrix.take(basis, basis)) if len(basis) < matrix.nrows else not ldl(matrix).negative
    )


def negative_direction(matrix: Matrix) -> Vector | None:
    """A vector v with v^T M v < 0, near the lowest eigenvector where that can be found; None if M is PSD."""
    if is_semidefinite(matrix):
        return None
    for guess in _low_eigenvectors(matrix):
        for bits in (4, 12, None):
            short = guess if bits is None else tuple(fmpq((a * 2**bits).round(), 2**bits) for a in guess)
            if dot(short, matrix.apply(short)) < 0:
                return short
    bits = 160
    while (negative := negative_vector(matrix.rows, ball, bits)) is None:
        bits *= 2
    return tuple(negative)


def _low_eigenvectors(matrix: Matrix) -> Iterator[Vector]:
    """Rounded lowest eigenvectors: in doubles, then from mpmath at rising precision."""
    import numpy

    balls = [[ball(entry) for entry in row] for row in matrix.rows]
    largest = max(abs(entry).mid() for row in balls for entry in row)
    lowest = numpy.linalg.eigh([[float(entry / largest) for entry in row] for row in balls])[1][:, 0]
    yield tuple(to_dyadic(float(a)) for a in lowest)

    import mpmath

    bits, enough = 128, 8 * max(height(entry) for row in matrix.rows for entry in row) + 256
    while bits <= enough and matrix.nrows <= _MPMATH_ORDER:
        with mpmath.workprec(bits):
            rounded = [[mpmath.mpf(ball(entry, bits).mid()) for entry in row] for row in matrix.rows]
            lowest = mpmath.eigsy(mpmath.matrix(rounded))[1][:, 0]
            guess = tuple(fmpq(int(mpmath.ldexp(a, bits)), 2**bits) for a in lowest)
        yield guess
        bits *= 2


def step_to_boundary(start: Matrix, direction: Matrix) -> Scalar | None:
    """The largest a with start + a * direction PSD, for a PSD start; None if there is no largest."""
    span = start.beside(direction).T.echelon[1]
    start, direction = start.take(span, span), direction.take(span, span)
    # On this span, every point strictly inside the feasible segment is positive definite.
    for base in map(fmpq, range(len(span) + 1)):
        anchor = start.plus(direction, base)
        if anchor.rank == len(span):
            break
    else:
        return ZERO
    eigenvalues = real_roots((anchor.inverse() @ direction).characteristic_polynomial())
    if not base:
        return -1 / eigenvalues[0] if eigenvalues and eigenvalues[0] < 0 else None
    first = min((step for e in eigenvalues if e and (step := base - 1 / e) > 0), default=None)
    inside = ONE if first is None else rational_between(ZERO, first)
    return first if is_semidefinite(start.plus(direction, inside)) else ZERO
