"""Quadratic programs: convex ones, and nonconvex ones with few constraints, solved globally."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from ..budget import Budget
from ..certify.certificate import Encoder
from ..errors import InputError, placed
from ..fields import degree_of
from ..linalg import Vector
from ..problem import Side
from ..results.result import witness_of
from ..results.sensitivity import doubt_by_solving
from ..solver import Options, Outcome, solve
from .base import WORDING, Model, is_exact_optimum, sealed_as
from .expressions import Polynomial, Unknowns, exact, listed, relation, to_expression, to_rows
from .quadratic_points import escape, extreme_minimiser, rank_one_point, tight_bound
from .shor import Quadratic, QuadraticProgram
from .symbolic import SymbolResult

# A square root doubles the degree. Past this degree times the order, checking the dual there takes minutes.
_MOST_WORK = 200


def quadratic_program(objective: Any, constraints: Any = (), *, maximise: bool = False) -> QuadraticModel:
    """The global optimum of a polynomial of degree 2, under relations (<=, >=, Eq) of degree 2.

    >>> from sympy import symbols
    >>> x, y = symbols("x y")
    >>> quadratic_program(x * y, [x**2 + y**2 <= 1]).solve().value
    -1/2
    """
    return QuadraticModel(objective, constraints, maximise)


def trust_region(hessian: Any, gradient: Any, radius: Any = 1) -> QuadraticModel:
    """Minimise x^T H x / 2 + g^T x with |x| at most the radius. The symbols are called x0, x1, ..."""
    import sympy

    with placed("the Hessian"):
        rows = to_rows(hessian)
        if any(len(row) != len(rows) for row in rows):
            raise InputError("expected a square matrix")
    with placed("the gradient"):
        slopes = [a for row in to_rows(gradient) for a in row]
        if len(slopes) != len(rows):
            raise InputError(f"expected {len(rows)} entries, not {len(slopes)}")
    with placed("the radius"):
        if (radius := exact(to_expression(radius))).is_nonnegative is not True:
            raise InputError(f"{radius} is not a nonnegative number")
    H, g = exact(sympy.Matrix(rows)), exact(sympy.Matrix(slopes))
    if H.free_symbols or g.free_symbols or radius.free_symbols:
        raise InputError("the Hessian, the gradient and the radius must be numbers")
    x = sympy.Matrix(sympy.symbols(f"x:{len(rows)}"))
    ball = sympy.Le(x.dot(x), radius**2, evaluate=False)
    return QuadraticModel(x.dot(H * x) / 2 + g.dot(x), [ball], False, list(x))


class QuadraticModel(Model["QuadraticResult"]):
    def __init__(self, objective: Any, constraints: Any, maximise: bool, first: Iterable[Any] = ()) -> None:
        unknowns = Unknowns(2)
        for symbol in first:
            unknowns.polynomial(symbol)
        with placed("the objective"):
            cost = unknowns.polynomial((-1 if maximise else 1) * to_expression(objective))
        found: list[tuple[Polynomial, bool]] = []
        for k, constraint in enumerate(listed(constraints)):
            with placed(f"constraint {k}"):
                difference, is_equation = relation(constraint)
                found.append((unknowns.polynomial(-to_expression(difference)), is_equation))
        found += [(unknowns.polynomial(-sign), False) for sign in unknowns.signs()]
        if not (count := len(unknowns.positions)):
            raise InputError("the program has no symbols")
        functions = tuple(Quadratic.of(polynomial, count, is_equation) for polynomial, is_equation in found)
        self._symbols = tuple(unknowns.positions)
        self._program = QuadraticProgram(unknowns.names, Quadratic.of(cost, count), functions, bool(maximise))
        self.statement = self._program.statement

    def _doubt(self, outcome: Outcome, seconds: float, budget: Budget) -> str | None:
        return doubt_by_solving(self._program.unsquared, WORDING, budget)

    def answer(self, options: Options, budget: Budget) -> QuadraticResult:
        program, outcome = self._program, solve(self.statement, options, budget)
        evidence, reason, parts = outcome.evidence, outcome.reason, {}
        point = witness_of(outcome, Side.PRIMAL)
        x = None if point is None or evidence.ball else rank_one_point(program, point, budget)
        is_dear = x is not None and degree_of(x) > max(degree_of(point or ()), _MOST_WORK / program.cone.size)
        if is_dear and is_exact_optimum(outcome) and options.may_name and not options.exact:
            return self.answer(replace(options, may_name=False), budget)
        if x is not None and program.is_convex and is_exact_optimum(outcome):
            x, is_extreme = extreme_minimiser(program, x, budget)
            reason = reason if is_extreme else "purification was cut short, so the point may not be extreme"
        if x is not None:
            evidence = replace(evidence, point=program.lift(x))
        relaxed = outcome.certificate.proved["status"]
        if (
            relaxed == "unbounded"
            and not program.is_convex
            and (line := escape(program, evidence, x, budget))
        ):
            encoder = Encoder(chain(*line), program.field)
            start, direction = (list(map(encoder.number, v)) for v in line)
            parts = {"escape": {"field": encoder.field(), "x": start, "d": direction}}
        outcome = replace(outcome, evidence=evidence, reason=reason)
        outcome = sealed_as("quadratic", outcome, {"program": program.encoded()}, program.field, **parts)
        proved = outcome.certificate.proved
        if proved["status"] == "undecided" != relaxed:
            outcome = replace(
                outcome, reason=f"the relaxation is {relaxed}, but no point of rank one shows it"
            )
        if evidence.ball and point is not None and proved["status"] == "optimal":
            x = program.first_moments(point)
        return QuadraticResult(outcome, self._symbols, program, x)


class QuadraticResult(SymbolResult):
    def __init__(
        self, outcome: Outcome, symbols: Iterable[Any], program: QuadraticProgram, x: Vector | None
    ) -> None:
        super().__init__(outcome, symbols, x)
        self._program, proved = program, outcome.certificate.proved
        self.convex: bool = proved["convex"]
        self.tight_bound = tight_bound(program) if self.convex else None
        # The positions of the inequalities that hold with equality at the optimal point.
        self.tight: list[int] | None = None
        if proved["tight"] is not None:
            point, y = (witness_of(outcome, side) for side in Side)
            assert point is not None and y is not None
            slacks, prices = point[program.cone.dim :], program.statement.lp.slack(y)[program.cone.dim :]
            # In an isolating ball, the checker has shown which of the two is zero by which is smaller.
            flags = (s < p if self.proof == "isolated" else not s for s, p in zip(slacks, prices))
            self.tight = [k for k, is_tight in zip(program.inequalities, flags) if is_tight]

    def _facts(self) -> Iterator[tuple[str, str]]:
        yield "Program", "convex" if self.convex else "not convex"
        if self.tight is not None and self._program.inequalities:
            bound = (
                "" if self.tight_bound is None else f"; at least {self.tight_bound} at every extreme optimum"
            )
            yield "Tight", f"{len(self.tight)} of the inequalities, {self.tight}{bound}"
