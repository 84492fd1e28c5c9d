"""Conic programs stated in SymPy."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..budget import Budget
from ..errors import InputError, placed
from ..fields.symbolic import to_sympy
from ..linalg import Vector
from ..solver import Options, Outcome, solve
from .base import Model, ModelResult
from .constraints import Part, affine, part_of
from .display import Quantity
from .expressions import Auxiliary, Unknowns, listed, to_expression
from .identities import Identity, PolynomialConstraint
from .program import Constraint, Program


def minimise(objective: Any, constraints: Any = ()) -> ConicModel:
    """The least value of an expression that is linear in its symbols, as the constraints are.

    A constraint is a <= b, a >= b, Eq(a, b), `norm_at_most(v, t)`, a symmetric or Hermitian matrix, which
    must be PSD, `sum_of_squares(p, x)` or `equal_polynomials(p, q, x)`. Strict inequalities are refused.
    A symbol declared nonnegative or nonpositive gets that constraint, whose multiplier is not listed.

    >>> from sympy import Matrix, sqrt, symbols
    >>> x = symbols("x")
    >>> minimise(x, [Matrix([[x, sqrt(3)], [sqrt(3), x]])]).solve()[x]
    sqrt(3)
    """
    return ConicModel(objective, constraints, False)


def maximise(objective: Any, constraints: Any = ()) -> ConicModel:
    """As `minimise`, for the greatest value."""
    return ConicModel(objective, constraints, True)


class ConicModel(Model["ConicResult"]):
    def __init__(self, objective: Any, constraints: Any, maximise: bool) -> None:
        unknowns = Unknowns(1)
        with placed("the objective"):
            goal = affine(unknowns, to_expression(objective))
        self._parts: list[Part] = []
        self._identities: dict[PolynomialConstraint, Identity] = {}
        for k, constraint in enumerate(listed(constraints)):
            with placed(f"constraint {k}"):
                if isinstance(constraint, PolynomialConstraint):
                    identity = self._identities[constraint] = Identity(constraint, unknowns, f"c{k}")
                    self._parts.append(identity.part)
                else:
                    self._parts.append(part_of(unknowns, constraint))
        variables = {x.name for constraint in self._identities for x in constraint.variables}
        if both := variables.intersection(unknowns.names):
            raise InputError(f"{min(both)} is both a variable of a polynomial and an unknown")
        cones = [constraint for part in self._parts for constraint in part.constraints]
        cones += [Constraint.nonneg(affine(unknowns, sign)) for sign in unknowns.signs()]
        self._symbols = tuple(unknowns.positions)
        self._program = Program(unknowns.names, goal, tuple(cones), maximise)
        self.statement = self._program.statement

    def answer(self, options: Options, budget: Budget) -> ConicResult:
        # An identity needs a point that is written out, which an isolated optimum is not.
        options = replace(options, may_isolate=options.may_isolate and not self._identities)
        outcome = solve(self.statement, options, budget)
        points, values = self._program.multipliers(outcome, options, budget), self._program.values(outcome)
        return ConicResult(outcome, self._symbols, values, self._parts, points, self._identities)


class SymbolResult(ModelResult):
    """A result with a value for each symbol."""

    # Symbols that keep no value: those in which the model's polynomials are written.
    _indeterminates: frozenset[Any] = frozenset()

    def __init__(self, outcome: Outcome, symbols: Iterable[Any], point: Vector | None) -> None:
        super().__init__(outcome)
        own = ((s, a) for s, a in zip(symbols, point or ()) if not isinstance(s, Auxiliary))
        self._point = None if point is None else dict(own)

    @cached_property
    def values(self) -> dict[Any, Any] | None:
        """The value of each symbol, on the terms of `Result`'s points; None if there is no point."""
        return None if self._point is None else {symbol: to_sympy(a) for symbol, a in self._point.items()}

    @cached_property
    def variables(self) -> dict[str, Any]:
        return {symbol.name: value for symbol, value in (self.values or {}).items()}

    def __getitem__(self, expression: Any) -> Any:
        """A symbol, an expression or a matrix at the point."""
        if self.values is None:
            raise KeyError(f"there is no point: the status is {self.status}")
        if not hasattr(expression, "free_symbols"):
            raise KeyError(f"{expression!r} is not a SymPy symbol, expression or matrix")
        if unknown := expression.free_symbols - self.values.keys() - self._indeterminates:
            raise KeyError(f"{min(map(str, unknown))} is not a symbol of the model")
        return expression.xreplace(self.values).expand()

    def _quantities(self) -> Iterable[Quantity]:
        exact = self.proof != "isolated"
        return (Quantity(symbol.name, a, exact) for symbol, a in (self._point or {}).items())


class ConicResult(SymbolResult):
    def __init__(
        self,
        outcome: Outcome,
        symbols: Iterable[Any],
        point: Vector | None,
        parts: list[Part],
        multipliers: list[Vector] | None,
        identities: Mapping[PolynomialConstraint, Identity],
    ) -> None:
        super().__init__(outcome, symbols, point)
        self._parts, self._multipliers = parts, multipliers
        self._whole_point, self._identities = point, identities
        self._indeterminates = frozenset(x for constraint in identities for x in constraint.variables)

    def identity(self, constraint: PolynomialConstraint) -> list[tuple[Any, Any]]:
        """Pairs (s, g) whose products add up to the polynomial of a `sum_of_squares` at the point.

        g is 1 or comes from the conditions, and s is written as a sum of squares unless g = 0 is one of them.
        """
        if not isinstance(constraint, PolynomialConstraint) or constraint not in self._identities:
            raise KeyError("this is no polynomial constraint of the model")
        if self._whole_point is None:
            raise KeyError(f"there is no point: the status is {self.status}")
        return self._identities[constraint].multipliers(self._whole_point)

    @cached_property
    def duals(self) -> list[Any] | None:
        """A multiplier for each constraint, in its shape; for an infeasible model, a Farkas certificate.

        Complex ones pair with their constraint g as Re tr(multiplier^H g). That of a polynomial constraint
        maps monomials to moments.
        """
        if self._multipliers is None:
            return None
        points = iter(self._multipliers)
        return [show(tuple(a for _ in own for a in next(points))) for own, show in self._parts]
