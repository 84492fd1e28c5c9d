"""Minimising the sum of the k largest eigenvalues, and the multiplicity that this forces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..budget import Budget
from ..certify.certificate import certify
from ..cones import PSD, Product
from ..cones.psd import largest_rank, triangular, upper_triangle
from ..errors import InputError, placed
from ..fields import ONE, ZERO, real_roots
from ..linalg import Matrix, Vector, add, scale, sparsify, step_to_boundary, zeros
from ..problem import ConeLP, Side, Statement, Variable
from ..results.result import witness_of
from ..solver import Options, Outcome, solve
from .base import Model, is_exact_optimum
from .constraints import affine_matrix
from .expressions import Unknowns
from .extreme import limits_from, low_optimum, until_stopped
from .symbolic import SymbolResult


def minimise_eigenvalues(matrix: Any, k: int = 1) -> EigenvalueModel:
    """The least sum of the k largest eigenvalues of a symmetric matrix that is linear in its symbols.

    >>> from sympy import Matrix, symbols
    >>> x = symbols("x")
    >>> minimise_eigenvalues(Matrix([[x, 1], [1, 1 - x]])).solve().value
    3/2
    """
    return EigenvalueModel(matrix, k)


def multiplicity_bound(order: int, k: int, parameters: int) -> int:
    """The least multiplicity of the k-th eigenvalue at an extreme minimiser.

    With i eigenvalues above it and j below, Theorem 3.3 gives t(i) + t(j) <= t(n) - m - 1. When m > k (n - k)
    there is no room for a gap after the k-th, so j < n - k.
    """
    if parameters <= k * (order - k) or k == order:
        return 1
    room = triangular(order) - parameters - 1
    above = range(min(k - 1, largest_rank(room)) + 1)
    return order - max(i + min(order - k - 1, largest_rank(room - triangular(i))) for i in above)


class EigenvalueModel(Model["EigenvalueResult"]):
    """Minimise k z + trace V with V and z I + V - A(x) PSD. For k = 1, V is 0. A witness is (x, z, V)."""

    def __init__(self, matrix: Any, k: int) -> None:
        unknowns = Unknowns(1)
        with placed("the matrix"):
            entries = affine_matrix(unknowns, matrix)
        order, count = len(entries), len(unknowns.positions)
        if type(k) is not int or not 1 <= k <= order:
            raise InputError(f"k must be an integer from 1 to {order}, not {k!r}")
        if signs := unknowns.signs():
            raise InputError(f"the symbols must be free, but {signs[0]} is declared nonnegative")
        self._entries, self._k, self._symbols = entries, k, tuple(unknowns.positions)
        cone, upper = PSD(order), [a for i, row in enumerate(entries) for a in row[i:]]
        identity = cone.interior_point()
        rows = [sparsify(a.terms.get(j, ZERO) for a in upper) for j in range(count)]
        directions = Matrix(([a.terms.get(j, ZERO) for a in upper] for j in range(count)), cone.dim)
        self._bound = multiplicity_bound(order, k, directions.rank)
        rows.append(sparsify(-a for a in identity))
        b = [*zeros(count), -k * ONE]
        if k > 1:
            rows += [((j, -ONE), (cone.dim + j, -ONE)) for j in range(cone.dim)]
            b += [-a for a in identity]
        cost = sparsify(-a.constant for a in upper)
        lp = ConeLP(Product.of([cone] * min(k, 2)), tuple(rows), tuple(b), cost)
        variables = tuple(Variable(name, ((j, ONE),)) for j, name in enumerate(unknowns.names))
        self.statement = Statement(lp, Side.DUAL, variables=variables)

    def answer(self, options: Options, budget: Budget) -> EigenvalueResult:
        outcome, order = solve(self.statement, options, budget), len(self._entries)
        evidence, found = outcome.evidence, None
        if evidence.point is not None and evidence.bound is not None and is_exact_optimum(outcome):
            point, is_closed = evidence.point, True
            below, above = (*outcome.certificate.proved["ranks"], 0)[:2]
            if min(self._k, self._bound) > 1 and (above == self._k or below == order - self._k):
                is_closed = False
                with until_stopped():
                    point, is_closed = self._close_gap(point, evidence.bound, budget), True
            point, is_basic = low_optimum(self.statement.lp, Side.DUAL, point, 0, budget)
            if point != evidence.point:
                evidence = replace(evidence, point=point, basic=options.basic and is_basic)
                certificate = certify(self.statement, evidence, options.digits)
                outcome = replace(outcome, evidence=evidence, certificate=certificate)
            if not (is_basic and is_closed):
                outcome = replace(outcome, reason="purification was cut short: the point may not be extreme")
            found = self._at(point)
        return EigenvalueResult(outcome, self._symbols, self._k, order, self._bound, found)

    def _at(self, x: Vector) -> Matrix:
        return Matrix([a.at(x) for a in row] for row in self._entries)

    def _close_gap(self, point: Vector, dual: Vector, budget: Budget) -> Vector:
        """Move among the minimisers until eigenvalues k and k + 1 meet. Algorithm 1 alone would only move z.

        Across a gap, the dual's first block projects on the top eigenvectors. With more than k (n - k)
        parameters some direction keeps those invariant, and so keeps the sum.
        """
        count, cone = len(self._symbols), PSD(len(self._entries))
        projector, x = cone.matrix(dual[: cone.dim]), point[:count]
        top, rest = Matrix(projector.range()), Matrix(projector.nullspace())
        slopes = [Matrix([a.terms.get(j, ZERO) for a in row] for row in self._entries) for j in range(count)]
        crossings = Matrix(sum((top @ slope @ rest.T).rows, ()) for slope in slopes).T
        start, origin = self._at(x), self._at(zeros(count))
        d = next(d for d in crossings.nullspace() if self._at(d) != origin)

        def differences(matrix: Matrix) -> Matrix:
            """Its eigenvalues have the signs of each top eigenvalue less each other one."""
            upper = _kronecker(top @ matrix @ top.T, rest @ rest.T)
            return upper.plus(_kronecker(top @ top.T, rest @ matrix @ rest.T), -ONE)

        ways = (d, scale(-ONE, d))
        steps = (
            step_to_boundary(differences(start), differences(self._at(w).plus(origin, -ONE))) for w in ways
        )
        x = next(add(x, way, step) for way, step in zip(ways, steps) if step is not None)
        limits_from(point, budget).check(x)
        matrix = self._at(x)
        z = real_roots(((top @ top.T).inverse() @ top @ matrix @ top.T).characteristic_polynomial())[0]
        return (*x, z, *upper_triangle(projector @ matrix.plus(Matrix.identity(cone.size), -z)))


def _kronecker(left: Matrix, right: Matrix) -> Matrix:
    return Matrix([a * b for a in upper for b in lower] for upper in left.rows for lower in right.rows)


class EigenvalueResult(SymbolResult):
    def __init__(
        self, outcome: Outcome, symbols: Iterable[Any], k: int, order: int, bound: int, matrix: Matrix | None
    ) -> None:
        super().__init__(outcome, symbols, witness_of(outcome, Side.DUAL))
        self._k, self._order, self._matrix = k, order, matrix
        self.multiplicity_bound = bound

    @cached_property
    def multiplicity(self) -> int | None:
        """Of the k-th largest eigenvalue at the optimal point; None unless the optimum is proved attained."""
        if self.ranks is None:
            return None
        # At an optimum the two blocks are the parts of A(x) - z I below and above zero.
        below, above = (*self.ranks, 0)[:2]
        if above < self._k <= self._order - below:
            return self._order - above - below
        return None if self._matrix is None else _multiplicity(self._matrix, self._k)

    def _facts(self) -> Iterator[tuple[str, str]]:
        if self.multiplicity is not None:
            yield "Eigenvalue", f"number {self._k} has multiplicity {self.multiplicity}"
        if self.status != "unbounded":
            yield "Bound", f"multiplicity at least {self.multiplicity_bound} at every extreme minimiser"


def _multiplicity(matrix: Matrix, k: int) -> int:
    identity = Matrix.identity(matrix.nrows)
    for eigenvalue in reversed(real_roots(matrix.characteristic_polynomial())):
        multiplicity = matrix.nrows - matrix.plus(identity, -eigenvalue).rank
        if (k := k - multiplicity) <= 0:
            break
    return multiplicity
