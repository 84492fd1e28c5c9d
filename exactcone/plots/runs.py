"""What a picture shows: exact iterates on a feasible set, and how far each is from the optimum."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from flint import fmpq

from ..budget import Budget, OutOfTime
from ..certify.certificate import Certificate, certify
from ..certify.decoding import Decoder, decode_problem
from ..cones import Free, Product, is_subspace
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..linalg import Vector
from ..linalg.vectors import negated
from ..numeric.guide import InteriorPointGuide
from ..problem import ConeLP, Side, Statement, Variable
from ..proximal import pivots, purify
from ..reduction import find_point
from ..results.numerals import root_between
from ..results.result import witness_of
from ..results.storage import checked
from ..simplex import Stalled
from ..simplex.purification import lines_of
from ..solver import Options, Outcome, solve
from ..trace import Position, Setting
from ..trace import Run as PaperRun
from ..trace.certificates import decode_run, encode_run

DEFAULT_PIVOTS = 20
DEFAULT_SECONDS = 30.0
_START_DEGREE = 4
_BITS = 192


@dataclass(frozen=True)
class Run:
    # Always about (P), so that the iterates are its points.
    statement: Statement
    iterates: tuple[Vector, ...]
    # A relative-interior point and an optimal one, where known.
    interior: Vector | None
    optimum: Vector | None
    certificate: Certificate
    # Set if the iterates are points of the certificate's problem, and not yet in the certificate.
    outcome: Outcome | None = None
    # The last point of a run of the paper's method. Iterates that are held in balls are then rounded.
    last: Position | None = None
    is_proximal: bool = False

    def certificate_with_pivots(self) -> Certificate:
        if self.outcome is None or not self.iterates or lines_of(self.statement.lp):
            return self.certificate
        digits = self.certificate.proved["digits"]
        run = encode_run(self.last, True, None, digits) if self.last and self.last.x is None else None
        return certify(self.statement, self.outcome.evidence, digits, self.iterates, run)

    @property
    def values(self) -> list[Scalar]:
        return [self.statement.stated(self.statement.lp.objective(x)) for x in self.iterates]

    @cached_property
    def gaps(self) -> list[Scalar] | None:
        """The distances to the proved bound on the optimal value; 0 only at that value itself."""
        proved = self.certificate.proved
        if (far := proved["upper" if self.statement.maximise else "lower"]) is None:
            return None
        best = proved["minpoly"] and root_between(proved["minpoly"], proved["lower"], proved["upper"])
        return [ZERO if value == best else abs(value - fmpq(far)) for value in self.values]


def _as_primal(statement: Statement) -> Statement:
    """A problem over y as one over (y, z), with z + A^T y = c; the dual of a free cone has no z."""
    lp, m = statement.lp, statement.lp.m
    conic = [not is_subspace(cone) for cone in lp.cone.factors]
    cone = Product.of([Free(m)] * bool(m) + [k.dual() for k, keep in zip(lp.cone.factors, conic) if keep])
    kept = [k for keep, a, b in zip(conic, lp.cone.offsets, lp.cone.offsets[1:]) if keep for k in range(a, b)]
    rows: list[list[tuple[int, Scalar]]] = [[] for _ in range(lp.cone.dim)]
    for i, row in enumerate(lp.rows):
        for k, a in row:
            rows[k].append((i, a))
    for place, k in enumerate(kept, m):
        rows[k].append((place, ONE / cone.weights[place]))
    cost = tuple((i, -b) for i, b in enumerate(lp.b) if b)
    names = statement.variables or tuple(Variable(f"y[{i}]", ((i, ONE),)) for i in range(m))
    primal = ConeLP(cone, tuple(map(tuple, rows)), lp.c, cost)
    return Statement(primal, Side.PRIMAL, statement.maximise, statement.offset, names)


def _with_slack(lp: ConeLP, y: Vector) -> Vector:
    parts = zip(lp.cone.factors, lp.cone.split(lp.slack(y)))
    return y + tuple(a for cone, part in parts if not is_subspace(cone) for a in part)


def _interior(lp: ConeLP, budget: Budget) -> Vector | None:
    guide = InteriorPointGuide(64, budget)
    return find_point(lp, Side.PRIMAL, guide, guide.efforts[:3], budget).point


def _far_start(lp: ConeLP, interior: Vector, budget: Budget) -> Vector:
    """A poor basic solution. Purifying downhill would land so near the optimum that no path showed."""
    with suppress(Stalled):
        uphill = replace(lp, cost=negated(lp.cost))
        return purify(uphill, interior, max_degree=_START_DEGREE, budget=budget).x
    return interior


def _is_unresolved(value: Scalar, proved: Mapping[str, Any]) -> bool:
    """Whether the proved bounds are too coarse to show any further progress."""
    if proved["status"] not in ("optimal", "bracketed"):
        return False
    lower, upper = fmpq(proved["lower"]), fmpq(proved["upper"])
    return 2 * lower - upper <= value <= 2 * upper - lower


def _path(
    statement: Statement, start: Vector, interior: Vector | None, literal: bool, budget: Budget
) -> Iterator[tuple[Vector, Position | None]]:
    """The basic solutions, each with its place in a run of the paper's method."""
    if literal and not lines_of(statement.lp):
        run = PaperRun(Position(Setting(statement), start), budget=budget)
        while run.advance() and run.current:
            yield run.current.vector(_BITS), run.current
    else:
        path = pivots(statement.lp, start, interior=interior, literal=literal, budget=budget)
        yield from ((pivot.x, None) for pivot in path if pivot.basic and not pivot.ray)


def run_of(statement: Statement, count: int, literal: bool, budget: Budget) -> Run:
    """Solve the problem, and take so many pivots from its own point or from a poor one."""
    if type(count) is not int or count < 0:
        raise InputError(f"the number of pivots must be an integer from 0 up, not {count!r}")
    outcome, primal, start = solve(statement, Options(), budget), statement, statement.x
    if (status := outcome.certificate.proved["status"]) == "infeasible":
        raise InputError("the problem is infeasible, so there is nothing to draw")
    optimum = witness_of(outcome, statement.side) if status in ("optimal", "bracketed") else None
    if statement.side is Side.DUAL:
        primal = _as_primal(statement)
        start, optimum = (None if y is None else _with_slack(statement.lp, y) for y in (statement.y, optimum))
    if start is not None and not primal.lp.is_feasible(start):
        raise InputError("the problem's own point is not feasible, so the path cannot start there")
    iterates: list[Vector] = []
    interior = last = None
    with suppress(OutOfTime):
        interior = _interior(primal.lp, budget)
        if start is None and interior is not None:
            start = _far_start(primal.lp, interior, budget)
        for x, position in islice(
            _path(primal, start, interior, literal, budget) if start else (), count + 1
        ):
            iterates.append(x)
            last = position
            if _is_unresolved(primal.stated(primal.lp.objective(x)), outcome.certificate.proved):
                break
    return Run(
        primal,
        tuple(iterates),
        interior,
        optimum,
        outcome.certificate,
        outcome if statement is primal else None,
        last,
        not (literal or primal.lp.cone.polyhedral),
    )


def run_in(document: Mapping[str, Any], budget: Budget, allowance: float = 1) -> Run:
    """The pivots that a certificate carries, once it is verified."""
    proved = checked(document, allowance)
    if proved["kind"] not in ("solve", "trace") or not (
        proved.get("iterates") or proved.get("ranks") and "steps" in proved
    ):
        raise InputError("the certificate carries no pivots: make one with trace, or with solve --pivots")
    statement = decode_problem(document["problem"])
    size = statement.lp.cone.dim
    if document.get("run") is None:
        iterates = tuple(Decoder(step.get("field")).vector(step["x"], size) for step in document["pivots"])
    else:
        iterates = tuple(x.vector(_BITS) for x in decode_run(statement, document["run"]))
    if proved["kind"] == "trace":
        # A run proves no bound on the optimum, and the gaps need one.
        solved = solve(statement, Options(), budget).certificate
        document, proved = solved.document, solved.proved
    evidence = document["evidence"]
    optimum = None
    if statement.side is Side.DUAL:
        # The pivots are on the other side, where the stated side's feasible points give the bound.
        statement = statement.dual()
    elif proved["status"] in ("optimal", "bracketed"):
        pairs = evidence["ball"]["x"] if proved["proof"] == "isolated" else evidence.get("point")
        optimum = None if pairs is None else Decoder(evidence.get("field")).vector(pairs, size)
    interior = None
    with suppress(OutOfTime):
        interior = _interior(statement.lp, budget)
    return Run(statement, iterates, interior, optimum, Certificate(dict(document), proved))
