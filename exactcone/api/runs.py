"""Whole runs as iterators: the paper's method, and the proximal one."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from .. import proximal
from ..budget import Budget, OutOfTime, stop_reason
from ..errors import InputError
from ..linalg import Vector
from ..problem import ConeLP, Statement
from ..problem.public import Problem
from ..results.storage import save_certificate
from ..simplex import Pivot
from ..simplex.limits import Limits, Stalled
from ..simplex.purification import lines_of
from ..solver import Options
from ..trace import Position, Run, Setting, by_hand
from ..trace.certificates import certify_run
from ..trace.choices import Landing, Optimal, Unbounded
from ..trace.start import cold_start
from ..worker import streamed, supervised
from .arguments import position_of
from .cold_start import INFEASIBLE, inner_point
from .iterates import Direction, DualSolution, Iterate


class Pivots(Iterator[Iterate]):
    """An iterator of iterates. Once it has ended, `stopped` is "optimal", "unbounded" or the reason."""

    def __init__(self, iterates: Generator[Iterate, None, str]) -> None:
        self._iterates = iterates
        self.stopped: str | None = None

    def __next__(self) -> Iterate:
        try:
            return next(self._iterates)
        except StopIteration as end:
            self.stopped = self.stopped or end.value
            raise

    def close(self) -> None:
        self._iterates.close()


class Trace(Pivots):
    """A run of the paper's method. `stopped` is "steps" once the pivots that were asked for are taken."""

    def __init__(self, run: Run, steps: int | None) -> None:
        super().__init__(_traced(run, steps))
        self._run = run

    @property
    def certificate(self) -> dict[str, Any]:
        """For the pivots so far. The checker has replayed it."""
        return certify_run(self._run, Options().digits).document

    def save(self, path: str | os.PathLike[str]) -> None:
        save_certificate(self.certificate, path)


def _traced(run: Run, steps: int | None) -> Generator[Iterate, None, str]:
    while (run.current is None or steps is None or len(run.steps) < steps) and run.advance():
        assert run.current is not None
        yield Iterate(run.current, True, _moved=run.steps[-1].landing if run.steps else None)
    return run.stopped or "steps"


def trace(
    problem: Problem,
    start: Any = None,
    *,
    steps: int | None = None,
    rule: str | Callable[[DualSolution], Direction] = "greatest",
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Trace:
    """The paper's method from `start`, or the problem's x, or a point that it finds itself.

    The first item is the purified start, and each further one follows a pivot and Algorithm 1. A rule of
    one's own gets the result of steps 1 and 2, and returns a `Direction`.

    >>> run = trace(Problem([("lorentz", 3)], c=[0, 3, 4], A=[[1, 0, 0]], b=[1]), [1, 1, 0])
    >>> [iterate.objective for iterate in run], run.stopped
    ([3, -5], 'optimal')
    """
    if steps is not None and (type(steps) is not int or steps < 0):
        raise InputError(f"steps must be an integer from 0 up, not {steps!r}")
    statement, budget = problem.statement, Budget.of(time_limit, progress)
    if start is not None or statement.x is not None:
        first = position_of(problem, start, "start")
    else:
        try:
            point = supervised(partial(cold_start, statement.lp), time_limit, progress).point
        except OutOfTime as stop:
            raise Stalled(f"no feasible point was found: {stop_reason(stop)}") from None
        if point is None:
            raise InputError(INFEASIBLE)
        first = Position(Setting(statement), point)
    return Trace(Run(first, _own_rule(rule) if callable(rule) else rule, seed, budget), steps)


def _own_rule(rule: Callable[[DualSolution], Direction]) -> Callable[[Position], Landing]:
    def landing(x: Position) -> Landing:
        dual = by_hand.check_optimality(by_hand.complementary_dual(x, None), None)
        if dual.optimal:
            raise Optimal(dual.proof)
        direction = rule(DualSolution(dual))
        if not isinstance(direction, Direction) or direction._x is not x:
            raise InputError("a rule must return a Direction from the point that it was given")
        if isinstance(direction._end, Unbounded):
            raise direction._end
        return direction._end

    return landing


def pivots(
    problem: Problem,
    start: Any = None,
    *,
    literal: bool = False,
    max_degree: int = 64,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Pivots:
    """Iterates that are all written out, from `start`, or the problem's x, or a point that it finds itself.

    On curved cones the steps are proximal ones, not the paper's. With `literal` they are the paper's, which
    soon outgrow `max_degree`, or the bound on height that goes with it: expect about four at order 3, and
    perhaps none at order 4. `trace` has no such limit. The first item is the purified start, and an x comes
    again if only its y has improved. Raises InputError for an infeasible problem, and `Stalled` if that is
    undecided.

    >>> [p.objective for p in pivots(Problem([("nonneg", 2)], c=[1, 0], A=[[1, 1]], b=[1]), [1, 0])]
    [1, 0]
    """
    cold = start is None and problem.statement.x is None
    point = None if cold else position_of(problem, start, "start").x
    if point is None and not cold:
        raise InputError("start: this iterate is held in balls, so only `trace` can go on from it")
    work = partial(_steps, problem.statement.lp, point, literal, Options(max_degree=max_degree).max_degree)
    return Pivots(_pivots(problem.statement, streamed(work, Budget.of(time_limit, progress))))


def _steps(
    lp: ConeLP, start: Vector | None, literal: bool, max_degree: int, budget: Budget
) -> Generator[Pivot, None, str | None]:
    try:
        found, is_interior = inner_point(lp, start, Limits(budget, max_degree))
    except Stalled:
        if start is None:
            raise
        found, is_interior = start, False
    first, interior = found if start is None else start, found if is_interior else None
    return (
        yield from proximal.pivots(
            lp, first, interior=interior, literal=literal, max_degree=max_degree, budget=budget
        )
    )


def _pivots(statement: Statement, steps: Generator[Pivot, None, str | None]) -> Generator[Iterate, None, str]:
    setting, last, pointed = Setting(statement), None, not lines_of(statement.lp)
    try:
        with closing(steps):
            while True:
                x = Position(setting, (last := next(steps)).x)
                basic = x.is_shown_basic if last.ray else last.basic and pointed
                yield Iterate(x, basic, last.optimal, last.y, last.ray)
    except StopIteration as end:
        proved = "optimal" if last and last.optimal else "unbounded" if last and last.ray else None
        return proved or end.value or "no step improves the last point, which is not proved optimal"
    except OutOfTime as stop:
        return stop_reason(stop)
