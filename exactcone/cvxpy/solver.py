"""The solver class that CVXPY calls."""

from __future__ import annotations

import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy
from cvxpy import settings
from cvxpy.constraints import PSD, SOC
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from .. import __version__
from ..budget import Budget, OutOfTime
from ..errors import InputError
from ..problem.snapping import tolerance_of
from ..results.sensitivity import PYTHON, solve_and_doubt
from ..solver import Options
from ..worker import supervised
from .complex_parts import ComplexParts
from .doubles import double, overflows
from .misreading import doubt_about_value, doubt_about_zeros
from .points import Choice, choose
from .reading import READINGS, read
from .result import CvxpyResult
from .translation import translate

_DEFAULTS = {
    "method": "auto",
    "digits": 30,
    "exact": False,
    "basic": False,
    "time_limit": None,
    "floats": "short",
    "snap": False,
}
# CVXPY reads this option itself, and passes it on too.
_CVXPY_OWN = "use_quad_obj"
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "bracketed": settings.OPTIMAL,
    "unattained": settings.OPTIMAL_INACCURATE,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "undecided": settings.USER_LIMIT,
}
# For an answer that hangs on the last digits of the data.
_INACCURATE = {
    settings.OPTIMAL: settings.OPTIMAL_INACCURATE,
    settings.INFEASIBLE: settings.INFEASIBLE_INACCURATE,
    settings.UNBOUNDED: settings.UNBOUNDED_INACCURATE,
}


class ExactCone(ConicSolver):
    """LP, SOCP and SDP in exact arithmetic. `problem.solver_stats.extra_stats` is the exact result.

    The options are `method`, `digits`, `exact`, `basic`, `snap` and `time_limit` of `exactcone.solve`, and
    `floats`: "short" reads 0.1 and 0.1 * 3 as 1/10 and 3/10, and "binary" as their binary values.
    `problem.solve` also takes them, except for `method`, which is a keyword of CVXPY's own.
    """

    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD]

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = _merged(_DEFAULTS, options)

    def name(self) -> str:
        return "EXACTCONE"

    def import_solver(self) -> None:
        """This module is the solver, so there is nothing left to import."""

    def cite(self, data: Any) -> str:
        return f"@misc{{exactcone, title = {{exactcone}}, note = {{Version {__version__}}}}}"

    def supports_quad_obj(self) -> bool:
        """Otherwise CVXPY would take square roots of the form in floating point."""
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        return {**data, settings.OFFSET: inverse_data[settings.OFFSET]}, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Solution:
        asked = _merged(self._options, {k: v for k, v in (solver_opts or {}).items() if k != _CVXPY_OWN})
        options = Options(asked["method"], asked["digits"], asked["exact"], asked["basic"])
        started, compiled = time.perf_counter(), data[settings.PARAM_PROB]
        answer = supervised(
            partial(_answer, data, options, asked["floats"], tolerance_of(asked["snap"])),
            asked["time_limit"],
            (lambda line: print(line, file=sys.stderr)) if verbose else None,
            instead=_give_up,
            shared=[compiled],
        )
        statistics = {
            settings.SOLVE_TIME: time.perf_counter() - started,
            settings.NUM_ITERS: answer.result.pivots,
            settings.EXTRA_STATS: answer.result,
        }
        answer.result._warn(stacklevel=6)
        status = _INACCURATE.get(answer.status, answer.status) if answer.result.warnings else answer.status
        solution = failure_solution(status, statistics)
        if answer.point is not None:
            solution.opt_val, solution.primal_vars = answer.value, {compiled.x.id: numpy.array(answer.point)}
        if answer.duals is not None:
            solution.dual_vars = {c.id: _shaped(answer.duals[c.id], c) for c in compiled.constraints}
        solution.opt_val = _Value(solution.opt_val, statistics)
        return solution

    def invert(self, solution: Solution, inverse_data: Any) -> Solution:
        solution.attr[settings.EXTRA_STATS] = solution.attr[settings.EXTRA_STATS]._with_parts(
            ComplexParts.of_caller()
        )
        return solution


class _Value(float):
    """CVXPY hands every solver a minimisation, and for Maximize negates the value afterwards.

    That is the only sign of the user's sense that reaches a solver, so the exact result turns with it.
    """

    _statistics: dict[str, Any]

    def __new__(cls, value: float, statistics: dict[str, Any]) -> _Value:
        number = super().__new__(cls, value)
        number._statistics = statistics
        return number

    def __neg__(self) -> float:
        self._statistics[settings.EXTRA_STATS] = self._statistics[settings.EXTRA_STATS].negated()
        return -float(self)

    def __reduce__(self) -> tuple[type, tuple[float]]:
        return float, (float(self),)


def _shaped(entries: list[float], constraint: Any) -> Any:
    array = numpy.array(entries)
    # CVXPY restores the shape of every dual value but that of a batch of matrices.
    if isinstance(constraint, PSD):
        return array.reshape(constraint.args[0].shape, order="F")
    return array.item() if array.size == 1 else array


def _merged(defaults: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := sorted(given.keys() - _DEFAULTS.keys()):
        raise InputError(f"ExactCone has no option {unknown[0]!r}; it has {', '.join(_DEFAULTS)}")
    merged = {**defaults, **given}
    if merged["floats"] not in READINGS:
        raise InputError(f"floats must be one of {', '.join(READINGS)}, not {merged['floats']!r}")
    tolerance_of(merged["snap"])
    return merged


class _Answer(NamedTuple):
    status: str
    result: CvxpyResult
    point: list[float] | None
    value: float | None
    duals: dict[int, list[float]] | None


def _answer(
    data: Mapping[str, Any], options: Options, floats: str, tolerance: float | None, budget: Budget
) -> _Answer:
    """All the work that the limits apply to."""
    try:
        reading = read(data, floats, tolerance)
        translation = translate(data, reading.arrays)
    except InputError as error:
        raise SolverError(f"exactcone: {error}") from None
    program, started = translation.program, time.monotonic()
    outcome, doubt = solve_and_doubt(replace(program.statement, snap=reading.snap), options, PYTHON, budget)
    doubt = doubt or doubt_about_zeros(
        data, reading, translation, outcome, time.monotonic() - started, budget
    )
    with suppress(OutOfTime):
        budget.secure()
    status = _STATUSES[outcome.certificate.proved["status"]]
    # The dual of a limit can take a solve of its own, so it gets only a part of the time.
    multipliers = program.multipliers(outcome, options, budget.share(2))
    duals = None if multipliers is None else translation.duals(multipliers)
    rounded = None if duals is None else {key: list(map(double, own)) for key, own in duals.items()}
    compiled = data[settings.PARAM_PROB]
    if status in settings.INF_OR_UNB:
        return _Answer(
            status, CvxpyResult(outcome, compiled, None, duals)._doubted(doubt), None, None, rounded
        )
    choice = None if status == settings.USER_LIMIT else choose(program, outcome, multipliers, budget)
    if choice is None:
        if (point := program.values(outcome)) is None:
            _give_up("; ".join(filter(None, (outcome.reason, doubt))))
        status, choice = settings.USER_LIMIT, Choice(point, point, False)
    elif not choice.is_accurate or any(overflows(a) for own in multipliers or () for a in own):
        status = settings.OPTIMAL_INACCURATE
    value = program.objective.at(choice.doubles)
    # Without interior points a multiplier may be huge, and then the last digits are rightly forgiven.
    is_priced = outcome.certificate.proved["status"] == "optimal" and not outcome.evidence.reduction
    doubt = doubt or doubt_about_value(reading, choice.doubles, duals if duals and is_priced else {}, value)
    result = CvxpyResult(outcome, compiled, choice.point, duals)._doubted(doubt)
    doubles = list(map(double, choice.doubles[: translation.width]))
    return _Answer(status, result, doubles, double(value), rounded)


def _give_up(reason: str | None) -> NoReturn:
    raise SolverError(f"exactcone decided nothing and found no feasible point: {reason}")
