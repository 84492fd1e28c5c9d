"""A quadratic program, its semidefinite relaxation, and the points of the one among those of the other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..certify.certificate import Encoder
from ..cones import PSD, Nonneg, Product
from ..cones.psd import outer, upper_triangle
from ..fields import ONE, ZERO, NumberField, Scalar, field_of
from ..linalg import Matrix, Vector, dot, is_semidefinite, scale, sparsify
from ..problem import ConeLP, Statement
from .expressions import Polynomial


@dataclass(frozen=True)
class Quadratic:
    """(1, x)^T matrix (1, x). As a constraint it is at most zero, or zero."""

    matrix: Matrix
    is_equation: bool = False

    @staticmethod
    def of(polynomial: Polynomial, count: int, is_equation: bool = False) -> Quadratic:
        rows = [[ZERO] * (count + 1) for _ in range(count + 1)]
        for monomial, a in polynomial.items():
            i, j = (0, 0, *(k + 1 for k in monomial))[-2:]
            rows[i][j] = rows[j][i] = a if i == j else a / 2
        return Quadratic(Matrix(rows), is_equation)

    @cached_property
    def curvature(self) -> Matrix:
        rest = range(1, self.matrix.nrows)
        return self.matrix.take(rest, rest)

    @property
    def is_linear(self) -> bool:
        return not any(map(any, self.curvature.rows))

    @property
    def is_convex(self) -> bool:
        return self.is_linear if self.is_equation else is_semidefinite(self.curvature)

    @property
    def gradients(self) -> tuple[Vector, ...]:
        """Rows whose null space is the directions along which the function is constant."""
        return tuple(row[1:] for row in self.matrix.rows)

    def at(self, x: Vector) -> Scalar:
        return dot((ONE, *x), self.matrix.apply((ONE, *x)))

    def along(self, x: Vector, d: Vector) -> list[Scalar]:
        """The function at x + t d, as a polynomial in t, constant term first."""
        image = self.matrix.apply((ZERO, *d))
        return [self.at(x), 2 * dot((ONE, *x), image), dot(d, image[1:])]

    def terms(self) -> list[tuple[int, int, Scalar]]:
        rows = enumerate(self.matrix.rows)
        return [(i, j, a if i == j else 2 * a) for i, row in rows for j, a in enumerate(row) if a and i <= j]


def lifted(cone: PSD, cost: Vector, rows: Sequence[tuple[Vector, Scalar, bool]]) -> ConeLP:
    """min <cost, X> with <row, X> equal to each level, or at most it; the flag says which."""
    slacks = [k for k, (*_, is_equation) in enumerate(rows) if not is_equation]
    slack = {k: ((cone.dim + position, ONE),) for position, k in enumerate(slacks)}
    sparse = tuple(sparsify(row) + slack.get(k, ()) for k, (row, *_) in enumerate(rows))
    product = Product.of([cone, Nonneg(len(slacks))] if slacks else [cone])
    return ConeLP(product, sparse, tuple(level for _, level, _ in rows), sparsify(cost))


@dataclass(frozen=True)
class QuadraticProgram:
    names: tuple[str, ...]
    # What is minimised: the objective, negated if that is maximised.
    cost: Quadratic
    constraints: tuple[Quadratic, ...]
    maximise: bool

    @property
    def cone(self) -> PSD:
        return PSD(len(self.names) + 1)

    @property
    def inequalities(self) -> dict[int, Quadratic]:
        return {k: f for k, f in enumerate(self.constraints) if not f.is_equation}

    @cached_property
    def is_convex(self) -> bool:
        return all(f.is_convex for f in (self.cost, *self.constraints))

    @cached_property
    def statement(self) -> Statement:
        """Shor's relaxation: X stands for (1, x) (1, x)^T."""
        # The square confines all of X to the hyperplane, and so does not count against rank one.
        return self._relaxation(lambda a: [outer(a)])

    @property
    def unsquared(self) -> Statement:
        """The same relaxation in the program's own numbers. With other last digits, a square is none."""

        def products(a: Vector) -> Iterator[Vector]:
            entries = [(i, j) for i in range(len(a)) for j in range(i, len(a))]
            for k in range(len(a)):
                yield tuple((a[j] if i == k else ZERO) + (a[i] if j == k else ZERO) for i, j in entries)

        return self._relaxation(products)

    def _relaxation(self, confining: Callable[[Vector], Iterable[Vector]]) -> Statement:
        """`confining` gives the rows which say that X a = 0, for a linear equation a.(1, x) = 0."""
        rows = [(outer((ONE, *[ZERO] * len(self.names))), ONE, True)]
        for f in self.constraints:
            if f.is_equation and f.is_linear and not self.is_convex:
                first = f.matrix.rows[0]
                rows += [(row, ZERO, True) for row in confining((first[0], *scale(2, first[1:])))]
            else:
                rows.append((upper_triangle(f.matrix), ZERO, f.is_equation))
        return Statement(lifted(self.cone, upper_triangle(self.cost.matrix), rows), maximise=self.maximise)

    @cached_property
    def field(self) -> NumberField | None:
        """Of the coefficients. Squaring an equation can leave the relaxation in a smaller one."""
        return field_of(a for f in (self.cost, *self.constraints) for row in f.matrix.rows for a in row)

    def lift(self, x: Vector) -> Vector:
        """The relaxation's point for x, slacks included."""
        return outer((ONE, *x)) + tuple(-f.at(x) for f in self.inequalities.values())

    def first_moments(self, point: Vector) -> Vector:
        return point[1 : self.cone.size]

    def encoded(self) -> dict[str, Any]:
        encoder = Encoder([self.field.generator] if self.field else [])

        def terms(f: Quadratic, sign: int = 1) -> list[list[Any]]:
            return [[i, j, encoder.number(sign * a)] for i, j, a in f.terms()]

        return {
            "field": encoder.field(),
            "variables": len(self.names),
            "names": list(self.names),
            "maximise": self.maximise,
            "objective": terms(self.cost, -1 if self.maximise else 1),
            "constraints": [
                {"relation": "==" if f.is_equation else "<=", "terms": terms(f)} for f in self.constraints
            ],
        }
