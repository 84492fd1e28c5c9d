"""Immutable dense matrices. Rational ones stay inside FLINT from one operation to the next."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from flint import fmpq_mat, fmpq_poly, nmod_mat

from ..checker.modular import PRIME
from ..fields import ONE, ZERO, Algebraic, NumberField, Scalar, field_of, height
from .modular import leading_independent
from .vectors import Vector, add, densify, dot, scale, sparsify, unit

# Up to this rank, elimination over a number field is quicker than setting up a rational system.
_FEW_PIVOTS = 6


class Matrix:
    def __init__(self, rows: Iterable[Sequence[Scalar]], ncols: int | None = None) -> None:
        """`ncols` is needed only when there may be no rows."""
        self.rows: tuple[Vector, ...] = tuple(map(tuple, rows))
        self.nrows = len(self.rows)
        self.ncols = len(self.rows[0]) if self.rows else ncols or 0

    @staticmethod
    def from_columns(columns: Iterable[Sequence[Scalar]], nrows: int) -> Matrix:
        return Matrix(columns, nrows).T

    @staticmethod
    def identity(order: int) -> Matrix:
        return Matrix(unit(order, k) for k in range(order))

    @cached_property
    def field(self) -> NumberField | None:
        return field_of(a for row in self.rows if Algebraic in map(type, row) for a in row)

    @cached_property
    def flint(self) -> fmpq_mat:
        """The matrix in FLINT; it must be rational."""
        return fmpq_mat(self.nrows, self.ncols, [entry for row in self.rows for entry in row])

    @property
    def T(self) -> Matrix:
        return Matrix(zip(*self.rows) if self.rows else [()] * self.ncols, self.nrows)

    @property
    def columns(self) -> tuple[Vector, ...]:
        return self.T.rows

    def __getitem__(self, position: tuple[int, int]) -> Scalar:
        return self.rows[position[0]][position[1]]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self.ncols == other.ncols and self.rows == other.rows

    def __hash__(self) -> int:
        return hash((self.ncols, self.rows))

    def __reduce__(self) -> tuple[type[Matrix], tuple[tuple[Vector, ...], int]]:
        return Matrix, (self.rows, self.ncols)

    def __repr__(self) -> str:
        return f"Matrix({[list(row) for row in self.rows]})"

    def take(self, rows: Iterable[int], columns: Iterable[int]) -> Matrix:
        kept = list(columns)
        return Matrix(([self.rows[i][j] for j in kept] for i in rows), len(kept))

    def beside(self, other: Matrix) -> Matrix:
        if self.nrows != other.nrows:
            raise ValueError(f"a matrix of {self.nrows} rows cannot stand beside one of {other.nrows}")
        return Matrix((a + b for a, b in zip(self.rows, other.rows)), self.ncols + other.ncols)

    def plus(self, other: Matrix, factor: Scalar = ONE) -> Matrix:
        """self + factor * other."""
        return Matrix((add(a, b, factor) for a, b in zip(self.rows, other.rows)), self.ncols)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.ncols != other.nrows:
            raise ValueError(f"a matrix of {self.ncols} columns cannot multiply one of {other.nrows} rows")
        field = field_of(m.field.generator for m in (self, other) if m.field)
        if field is None:
            return _Rational(self.flint * other.flint)
        if self.field and other.field and field.degree**2 > self.nrows * self.ncols * other.ncols:
            columns = other.columns
            return Matrix(([dot(row, column) for column in columns] for row in self.rows), other.ncols)
        left, right = self._parts(field), other._parts(field)
        sums = [fmpq_mat(self.nrows, other.ncols) for _ in range(len(left) + len(right) - 1)]
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                sums[i + j] += a * b
        return _from_parts(field, [part.tolist() for part in sums], other.ncols)

    def _parts(self, field: NumberField, least: int = 1) -> list[fmpq_mat]:
        """At least so many rational matrices M_k, with self = sum of M_k alpha^k."""
        if self.field is None:
            return [self.flint] + [fmpq_mat(self.nrows, self.ncols)] * (least - 1)
        polys = [field.coordinates(entry) for row in self.rows for entry in row]
        return [fmpq_mat(self.nrows, self.ncols, [p[k] for p in polys]) for k in range(field.degree)]

    def apply(self, vector: Vector) -> Vector:
        return (self @ Matrix(([entry] for entry in vector), 1)).columns[0]

    @cached_property
    def echelon(self) -> tuple[Matrix, tuple[int, ...]]:
        """The nonzero rows of the reduced row echelon form, and their pivot columns."""
        if self.field is None:
            reduced, rank = self.flint.rref()
            rows = reduced.tolist()[:rank]
        else:
            rows = self._guessed_echelon() or _reduce_rows(list(self.rows), self.ncols)
        return Matrix(rows, self.ncols), tuple(next(k for k, a in enumerate(row) if a) for row in rows)

    @cached_property
    def _likely_pivots(self) -> list[int]:
        return leading_independent([sparsify(column) for column in self.columns])

    def _guessed_echelon(self) -> Sequence[Vector] | None:
        """A prime proposes the pivots, and one product confirms them. None if it does not, or cannot pay."""
        pivots = self._likely_pivots
        if len(pivots) == self.ncols:
            return Matrix.identity(self.ncols).rows
        if len(pivots) <= _FEW_PIVOTS:
            return None
        everything, others = range(self.nrows), sorted(set(range(self.ncols)) - set(pivots))
        basis = leading_independent([sparsify(row) for row in self.take(everything, pivots).rows])
        if len(basis) < len(pivots):
            return None
        relations, rest = (
            self.take(basis, pivots).divide(self.take(basis, others)),
            set(everything) - set(basis),
        )
        rows = [
            densify(((pivot, ONE), *zip(others, row)), self.ncols)
            for pivot, row in zip(pivots, relations.rows)
        ]
        is_echelon = not any(any(row[:pivot]) for pivot, row in zip(pivots, rows))
        return rows if is_echelon and self.take(rest, pivots) @ relations == self.take(rest, others) else None

    def divide(self, right: Matrix) -> Matrix:
        """The X with self X = right, for a regular square matrix, by one rational solve in FLINT."""
        field = field_of(m.field.generator for m in (self, right) if m.field)
        if field is None:
            return _Rational(self.flint.solve(right.flint))
        order, degree = self.nrows, field.degree
        if order <= _FEW_PIVOTS:
            return Matrix(row[order:] for row in _reduce_rows(list(self.beside(right).rows), order))
        if self.field is None:
            parts = [self.flint.solve(part).tolist() for part in right._parts(field)]
        else:
            stacked = fmpq_mat([row for part in right._parts(field, degree) for row in part.tolist()])
            solved = self._over_rationals(field).solve(stacked, algorithm="dixon").tolist()
            parts = [solved[k * order : (k + 1) * order] for k in range(degree)]
        return _from_parts(field, parts, right.ncols)

    def _over_rationals(self, field: NumberField) -> fmpq_mat:
        """The same linear map, on the coefficients of 1, then those of alpha, and so on."""
        large = fmpq_mat(self.nrows * field.degree, self.ncols * field.degree)
        for i, row in enumerate(self.rows):
            for j, entry in sparsify(row):
                poly = field.coordinates(entry)
                for column in range(j, large.ncols(), self.ncols):
                    for k, c in enumerate(poly.coeffs()):
                        large[k * self.nrows + i, column] = c
                    poly = poly.left_shift(1) % field.modulus
        return large

    @property
    def rank(self) -> int:
        full = min(self.nrows, self.ncols)
        if self.field:
            return full if len(self._likely_pivots) == full else len(self.echelon[1])
        # Modulo a prime, rank can only fall.
        is_full = full >= 12 and nmod_mat(self.flint.numer_denom()[0], PRIME).rank() == full
        return full if is_full else self.flint.rank()

    def nullspace(self) -> tuple[Vector, ...]:
        """A basis of the vectors v with self v = 0."""
        reduced, pivots = self.echelon
        basis = []
        for free in sorted(set(range(self.ncols)) - set(pivots)):
            vector = list(unit(self.ncols, free))
            for row, pivot in zip(reduced.rows, pivots):
                vector[pivot] = -row[free]
            basis.append(tuple(vector))
        return tuple(basis)

    def range(self) -> tuple[Vector, ...]:
        """The basis of the column space that is in echelon form, so equal spaces give equal bases."""
        return self.T.echelon[0].rows

    def solve(self, right: Vector) -> Vector | None:
        """One solution of self v = right, zero outside the pivot columns; None if there is none."""
        reduced, pivots = self.beside(Matrix(([entry] for entry in right), 1)).echelon
        if self.ncols in pivots:
            return None
        solution = [ZERO] * self.ncols
        for row, pivot in zip(reduced.rows, pivots):
            solution[pivot] = row[-1]
        return tuple(solution)

    def inverse(self) -> Matrix:
        if self.nrows != self.ncols:
            raise ValueError("only a square matrix has an inverse")
        if self.field is None:
            return _Rational(self.flint.inv())
        order = self.nrows
        reduced, pivots = self.beside(Matrix.identity(order)).echelon
        if pivots[-1] >= order:
            raise ZeroDivisionError("the matrix is singular")
        return Matrix(row[order:] for row in reduced.rows)

    def characteristic_polynomial(self) -> list[Scalar]:
        """det(t I - self), constant term first."""
        if self.field is None:
            return self.flint.charpoly().coeffs()
        # Faddeev and LeVerrier's recurrence divides by integers only.
        identity = Matrix.identity(self.nrows)
        coefficients, adjugate = [ONE], identity
        for k in range(1, self.nrows + 1):
            product = self @ adjugate
            coefficients.append(-sum((product[i, i] for i in range(self.nrows)), ZERO) / k)
            adjugate = product.plus(identity, coefficients[-1])
        return coefficients[::-1]


class _Rational(Matrix):
    """A matrix that FLINT produced; its rows are unpacked only on demand."""

    field = None

    def __init__(self, matrix: fmpq_mat) -> None:
        self.flint, self.nrows, self.ncols = matrix, matrix.nrows(), matrix.ncols()

    @cached_property
    def rows(self) -> tuple[Vector, ...]:  # type: ignore[override]
        return tuple(map(tuple, self.flint.tolist()))

    @property
    def T(self) -> Matrix:
        return _Rational(self.flint.transpose())


def _from_parts(field: NumberField, parts: list[list[list[Scalar]]], ncols: int) -> Matrix:
    return Matrix(([field.element(fmpq_poly(list(c))) for c in zip(*row)] for row in zip(*parts)), ncols)


def _reduce_rows(waiting: list[Vector], ncols: int) -> list[Vector]:
    done: list[Vector] = []
    for column in range(ncols):
        candidates = [k for k, row in enumerate(waiting) if row[column]]
        if candidates:
            # Short pivots have cheap inverses.
            pivot = waiting.pop(min(candidates, key=lambda k: height(waiting[k][column])))
            pivot = scale(ONE / pivot[column], pivot)
            waiting = [add(row, pivot, -row[column]) if row[column] else row for row in waiting]
            done = [add(row, pivot, -row[column]) if row[column] else row for row in done] + [pivot]
    return done
