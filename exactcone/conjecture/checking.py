"""The certified verdict on one step, or on the steps that a problem offers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import Any

from ..budget import Budget, OutOfTime
from ..certify.certificate import require_known_cones
from ..errors import InputError
from ..geometry.directions import lineality
from ..linalg import Vector, zeros
from ..problem import ConeLP, Statement
from ..problem.public import Problem
from ..simplex.limits import Stalled
from ..simplex.purification import lines_of
from ..trace.start import cold_start
from ..worker import supervised
from . import region, runs
from .certificates import certify
from .family import NO_FILTERS, Filters, passes
from .generators import require_integer
from .instance import Instance, trial_of
from .polyhedra import all_trials, first_vertex
from .rays import Allowance, is_enumerable, sample_rays
from .small_faces import short_basic_point
from .trial import COUNTEREXAMPLE, NOT_APPLICABLE, Origin, Trial

_SAMPLED_STEPS, _ENUMERATED_STEPS, _ROUNDS_PER_POINT = 50, 10_000, 3
# Above this dimension of a curved cone, basic points are too long to write out, and a run is sampled.
_LARGEST_WRITTEN, _SAMPLED_PIVOTS = 15, 20


@dataclass(frozen=True)
class Judgement:
    """`verdict` is "holds", "counterexample", "not_applicable" or, at a limit, "undecided".

    `scope` says what it is about: the one "step" given or found, a "sample" of steps, or "all" of them.
    The checker has accepted `certificate`, a JSON document about `steps` steps, the first being `instance`.
    A problem with no step at all is "not_applicable", and has no certificate.
    """

    verdict: str
    reason: str | None
    scope: str
    steps: int = 0
    instance: Instance | None = None
    certificate: dict[str, Any] | None = None

    def __repr__(self) -> str:
        return f"Judgement({self.verdict}: {self.reason or f'scope {self.scope}, steps {self.steps}'})"


def check(
    problem: Problem | Instance,
    *,
    samples: int | None = None,
    seed: int = 0,
    filters: Filters = NO_FILTERS,
    time_limit: float | None = 30,
    progress: Callable[[str], None] | None = None,
) -> Judgement:
    """Judge the conjecture on the problem's x, f and g.

    Without f and g, up to `samples` steps from x are tried; without x, from basic points that are found
    here. For LP they are enumerated. `filters` picks among those steps, and puts the proofs of
    boundedness and strict feasibility, where these hold, into the certificate.
    """
    if isinstance(problem, Instance) and not problem.written_out:
        raise InputError("this instance is a pivot of a run, which is certified with that run")
    stated = (problem.problem if isinstance(problem, Instance) else problem).statement
    return supervised(
        partial(judge, stated, samples, seed, filters),
        time_limit,
        progress,
        instead=lambda reason: Judgement("undecided", reason, "sample"),
    )


def judge(
    stated: Statement,
    samples: int | None,
    seed: int,
    filters: Filters,
    budget: Budget,
    written_out: bool = False,
) -> Judgement:
    """A step that is given, and steps that hold, are certified without a look at the clock.

    With `written_out`, steps in number fields are tried first whatever the size.
    """
    if (stated.f is None) != (stated.g is None) or (stated.f is not None and stated.x is None):
        raise InputError('"f" and "g" need each other, and "x"')
    if samples is not None:
        require_integer("samples", samples, 1)
    require_known_cones(stated.lp)
    if stated.f is not None:
        return _certified(stated, [trial_of(Instance(Problem._of(stated)))], "step", filters)
    cone = stated.lp.cone
    ways = [_explore] if is_enumerable(cone) or filters.rational else [_explore, _along_run]
    if stated.x is None and cone.dim > _LARGEST_WRITTEN and not written_out:
        ways.reverse()
    for way in ways:
        try:
            judgement = way(stated, samples, seed, filters, budget)
        except OutOfTime:
            return Judgement("undecided", "no step was found within the limits", "sample")
        except Stalled as error:
            judgement = Judgement("undecided", str(error), "sample")
        if judgement.verdict != "undecided":
            break
    return judgement


def _along_run(
    stated: Statement, samples: int | None, seed: int, filters: Filters, budget: Budget
) -> Judgement:
    """From the file's x, only the first pivot is about the question."""
    budget.tick()
    start, most = (
        (stated.x, 1) if stated.x else (cold_start(stated.lp, budget).point, samples or _SAMPLED_PIVOTS)
    )
    if start is None or not (pivots := runs.sampled(stated, start, most, seed, filters, budget)):
        raise Stalled(f"no step{_among(filters)} was found within the limits")
    return _certified_run(pivots, filters)


def _certified_run(pivots: list[runs.RunInstance], filters: Filters) -> Judgement:
    certificate = runs.certify_pivots(pivots, filters)
    verdict, steps = certificate.proved["verdict"], certificate.proved["steps"]
    scope, judged = ("step", -1) if verdict == COUNTEREXAMPLE else ("sample", 0)
    return Judgement(verdict, None, scope, steps, pivots[judged], certificate.document)


def _among(filters: Filters) -> str:
    return "" if filters == NO_FILTERS else " that passes the filters"


def _certified(stated: Statement, trials: list[Trial], scope: str, filters: Filters) -> Judgement:
    origin = trials[0].origin
    certificate = certify(
        stated,
        trials,
        strictly_feasible=filters.strictly_feasible and origin.is_basic and origin.strictly_feasible,
        bounded=filters.bounded and origin.is_basic,
    )
    proved, instance = certificate.proved, Instance._of(trials[0], stated)
    return Judgement(proved["verdict"], proved["reason"], scope, len(trials), instance, certificate.document)


def _explore(
    stated: Statement, samples: int | None, seed: int, filters: Filters, budget: Budget
) -> Judgement:
    lp, enumerable, rng = stated.lp, is_enumerable(stated.lp.cone), Random(seed)
    most = samples or (_ENUMERATED_STEPS if enumerable else _SAMPLED_STEPS)
    if stated.x is not None:
        origin = Origin(lp, stated.x)
        if not origin.is_basic:
            return _certified(
                stated, [Trial(origin, zeros(lp.cone.dim), zeros(lp.cone.dim))], "step", filters
            )
        if not enumerable and not origin.nondegenerate:
            origin = Origin(lp, stated.x, region.relative_interior(lp, budget))
        point, trials = origin.centre, sample_rays(origin, rng, most, Allowance(), budget)
    else:
        point = first_vertex(lp, budget) if enumerable else region.relative_interior(lp, budget)
        if point is None or lines_of(lp):
            cause = "is empty" if point is None else "holds a line"
            return Judgement(NOT_APPLICABLE, f"there is no basic solution: the feasible set {cause}", "all")
        trials = (
            all_trials(Origin(lp, point), budget) if enumerable else _sampled(lp, point, rng, most, budget)
        )
    if not enumerable and point is not None and Origin(lp, point).is_basic:
        return Judgement(NOT_APPLICABLE, "there is no step: the feasible set is one point", "all")

    kept, exhausted = _collect(trials, most, filters, budget)
    scope = "all" if exhausted and enumerable else "sample"
    if kept and kept[0].verdict == COUNTEREXAMPLE:
        try:
            return _certified(stated, kept, "step", filters)
        except OutOfTime:
            return Judgement(
                "undecided", "a step seems to fail, but certifying it needs a longer time limit", scope
            )
    if kept:
        return _certified(stated, kept, scope, filters)
    if scope == "all":
        return Judgement(NOT_APPLICABLE, f"there is no step{_among(filters)}", scope)
    return Judgement("undecided", f"no step{_among(filters)} was found within the limits", scope)


def _collect(
    trials: Iterator[Trial], most: int, filters: Filters, budget: Budget
) -> tuple[list[Trial], bool]:
    """A counterexample, or else the steps that hold, or else an infinite one; and whether all were seen."""
    held: list[Trial] = []
    infinite: list[Trial] = []
    all_infinite = True
    with suppress(OutOfTime):
        for trial in trials:
            if len(held) == most and not trial.reason:
                break
            if passes(trial, filters):
                if trial.verdict == COUNTEREXAMPLE:
                    return [trial], False
                held.append(trial)
            all_infinite = all_infinite and bool(trial.reason)
            infinite = [trial] if all_infinite else []
            budget.tick(f"the conjecture holds on {len(held)} steps")
        else:
            return held or infinite, True
    return held or infinite, False


def _sampled(lp: ConeLP, centre: Vector, rng: Random, points: int, budget: Budget) -> Iterator[Trial]:
    """A few rays at each of several random basic points."""
    allowance = Allowance()
    for origin in _origins(lp, centre, rng, points, budget):
        yield from sample_rays(origin, rng, _ROUNDS_PER_POINT, allowance, budget)
        if allowance.exhausted:
            return


def _origins(lp: ConeLP, centre: Vector, rng: Random, points: int, budget: Budget) -> Iterator[Origin]:
    """Points on extreme rays of the cone come last, since the conjecture is a theorem there."""
    seen: list[Origin] = []
    ray = lineality(lp.cone).dim + 1
    for _ in range(points):
        x = short_basic_point(replace(lp, cost=()), rng, budget)
        x = x or region.random_basic_point(lp, centre, rng, budget)
        if x is not None and all(x != origin.x for origin in seen):
            seen.append(Origin(lp, x, centre))
            if seen[-1].face.dim > ray:
                yield seen[-1]
    yield from (origin for origin in seen if origin.face.dim <= ray)
