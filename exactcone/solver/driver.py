"""`solve`: choose the route, stop in time, and return what the checker accepted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..budget import UNLIMITED, Budget, OutOfTime, stop_reason
from ..certify.certificate import Certificate, certify, require_known_cones
from ..errors import InputError
from ..fields import Scalar
from ..linalg import Vector
from ..problem import Evidence, Side, Statement
from .incumbent import Incumbent
from .options import Options
from .symmetric import by_symmetry

if TYPE_CHECKING:
    from ..reduction import Reformulation
    from .conic import ConicSolve


@dataclass(frozen=True)
class Outcome:
    statement: Statement
    evidence: Evidence
    certificate: Certificate
    pivots: int
    # With `record_pivots`: the basic solutions of (P) that the certificate carries.
    iterates: tuple[Vector, ...]
    # Why less was proved than was asked for, or None.
    reason: str | None
    # The steps of the simplex method that ended on a point too costly to make basic. They are not pivots.
    unpurified: int = 0
    # What found the answer, in words.
    found_by: str = ""
    # The stated value up to its sign, if its digits were recognised.
    recognised: Scalar | None = None

    @property
    def guess(self) -> Scalar | None:
        """That value, if the certificate does not name one, and its bounds allow this one."""
        found, proved = self.recognised, self.certificate.proved
        if found is None or proved["minpoly"] or proved["lower"] is None or proved["upper"] is None:
            return None
        return next((a for a in (found, -found) if fmpq(proved["lower"]) <= a <= fmpq(proved["upper"])), None)


@dataclass
class _Run:
    pivots: int = 0
    iterates: tuple[Vector, ...] = ()
    reason: str | None = None
    unpurified: int = 0
    found_by: str = "nothing, as no method had started"
    # The stated value up to its sign, if it was recognised.
    guess: Scalar | None = None
    # Encodes the run of the paper's method, where that takes the place of the iterates.
    traced: Callable[[int], dict[str, Any] | None] = lambda digits: None


def solve(statement: Statement, options: Options | None = None, budget: Budget = UNLIMITED) -> Outcome:
    """A time limit or Ctrl-C ends the work early; the outcome then holds what was proved by then."""
    options = options or Options()
    if options.start is not None and not statement.lp.is_feasible(options.start):
        raise InputError("the starting point x is not feasible")
    if options.record_pivots and options.method == "auto" and not statement.lp.cone.polyhedral:
        raise InputError("on curved cones, only the methods simplex and paper have pivots to record")
    require_known_cones(statement.lp)
    incumbent, run = Incumbent(statement, options, budget), _Run()
    try:
        budget.tick()
        if not _solve_symmetric(statement, options, incumbent, run, budget):
            _solve_as_stated(statement, options, incumbent, run, budget)
        if options.basic:
            budget.secure()
            _make_basic(statement, options, incumbent, run, budget)
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.reason = stop_reason(stop)
    budget.note("checking what has been found")
    evidence, certificate = incumbent.close()
    iterates = run.iterates if options.record_pivots else ()
    traced = run.traced(options.digits) if options.record_pivots else None
    if iterates or traced:
        certificate = certify(statement, evidence, options.digits, iterates, traced)
    needs_basic = options.basic and certificate.proved["status"] in ("optimal", "bracketed")
    reason = (
        run.reason if not incumbent.satisfied or (needs_basic and not certificate.proved["basic"]) else None
    )
    return Outcome(
        statement,
        evidence,
        certificate,
        run.pivots,
        iterates,
        reason,
        run.unpurified,
        run.found_by,
        run.guess,
    )


def _solve_as_stated(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> None:
    route = _solve_linear if statement.lp.cone.polyhedral and options.method != "paper" else _solve_conic
    route(statement, options, incumbent, run, budget)


def _solve_symmetric(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> bool:
    """Solve what symmetry leaves of the problem, if it has any. Returns whether that decided the question."""
    reduced = by_symmetry(statement, options, budget)
    if reduced is None:
        return False
    # A ball round an optimum of the reduced problem says nothing of the other coordinates.
    options = replace(options, may_isolate=False)
    inner, found = Incumbent(reduced.statement, options, budget), _Run()
    try:
        _solve_as_stated(reduced.statement, options, inner, found, budget)
    finally:
        incumbent.offer(reduced.lifted(inner.close()[0]))
        run.found_by = f"{reduced.in_words}, then {found.found_by}"
    if incumbent.decided:
        run.pivots, run.reason, run.guess = found.pivots, found.reason, found.guess
    return incumbent.decided


def _make_basic(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> None:
    from ..simplex import Stalled
    from .basic import basic_witness

    evidence = incumbent.close()[0] if incumbent.decided else Evidence()
    if evidence.ray is not None or evidence.point is None:
        run.reason = "there is no optimal point to make basic" if evidence.limit else run.reason
        return
    # The point is often basic already, and the checker tells that more cheaply than Algorithm 1.
    if incumbent.offer(replace(evidence, basic=True)):
        return
    try:
        point = basic_witness(statement.lp, statement.side, evidence.point, options.max_degree, budget)
    except Stalled as stalled:
        run.reason = f"no basic solution was reached: {stalled}"
        return
    if point is None:
        run.reason = "the feasible set holds a line, so no solution is basic"
    elif not incumbent.offer(replace(evidence, point=point, basic=True)):
        run.reason = "the purified point could not be proved basic"


def _solve_linear(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> None:
    from ..lp import solve_lp

    result = solve_lp(
        statement.lp,
        statement.side,
        guided=options.method == "auto",
        budget=budget,
        start=options.start,
        record=options.record_pivots,
    )
    run.pivots, run.iterates, run.reason = result.pivots, result.iterates, result.stopped
    pivots = f"{result.pivots} exact pivot{'s' * (result.pivots != 1)} of the revised simplex method"
    run.found_by = f"HiGHS, then {pivots}" if result.was_guided else pivots
    incumbent.hold(result.evidence)
    incumbent.offer(result.evidence)


def _solve_conic(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> None:
    from ..numeric.guide import InteriorPointGuide
    from .conic import ConicSolve

    if options.method == "auto":
        guide = InteriorPointGuide(options.bits, budget)
        route = ConicSolve(statement, options, guide, guide, incumbent, budget)
        try:
            route.run()
        finally:
            _credit(run, route, incumbent, "an interior-point method")
    else:
        route = _pivot(statement, options, incumbent, run, budget)
    run.reason = (
        "the optimum could not be named exactly"
        if incumbent.decided
        else run.reason or route.regulariser.obstacle
    )


def _pivot(
    statement: Statement, options: Options, incumbent: Incumbent, run: _Run, budget: Budget
) -> ConicSolve:
    """Facial reduction takes proximal steps, whichever method is asked for."""
    from ..simplex.purification import lines_of
    from .conic import ConicSolve
    from .paper import PaperGuide
    from .pivoting import PivotGuide

    def presolved() -> Reformulation | None:
        is_cut = any(map(route.regulariser.stage.chain_of, Side)) or lines_of(statement.lp)
        return None if is_cut else route.regulariser.stage.reformulation

    auxiliary = PivotGuide(options.max_degree, budget)
    main: PivotGuide
    if options.method == "paper":
        main = paper = PaperGuide(statement, presolved, options.max_degree, budget)
        run.traced = paper.encoded_run
    else:
        main = PivotGuide(options.max_degree, budget)
    route = ConicSolve(statement, options, main, auxiliary, incumbent, budget)
    try:
        route.run()
    finally:
        counted = (main,) if options.method == "paper" else (main, auxiliary)
        run.pivots, run.unpurified = sum(g.count for g in counted), sum(g.unpurified for g in counted)
        centring = ", then proximal steps inside the optimal face" * main.is_centring
        _credit(run, route, incumbent, main.in_words + centring)
        if auxiliary.count or auxiliary.unpurified:
            run.found_by += f"; {auxiliary.in_words} looked for interior points"
        # These are basic solutions of the stated (P) unless it was relaxed, or has none.
        if (
            options.record_pivots
            and not route.regulariser.stage.chain_of(Side.DUAL)
            and not lines_of(statement.lp)
        ):
            run.iterates = tuple(
                route.regulariser.stage.reformulation.lift(Side.PRIMAL, x) for x in main.iterates
            )
    run.reason = main.stall and f"the pivots stopped: {main.stall}"
    return route


def _credit(run: _Run, route: ConicSolve, incumbent: Incumbent, guide: str) -> None:
    """Record what found the answer, and any value that was recognised on the way."""
    if (winner := route.optimiser.winner) is None:
        run.found_by = "facial reduction" if incumbent.decided else f"{guide}, without Newton's method"
        return
    method = f"{guide}, {'then' if winner.by_newton else 'without'} Newton's method"
    if winner.by_lp:
        method = "the revised simplex method, on the linear program that was left"
    run.found_by = "facial reduction, then " * any(map(route.regulariser.stage.chain_of, Side)) + method
    run.guess = winner.guess()
