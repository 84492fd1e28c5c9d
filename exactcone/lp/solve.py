"""From a polyhedral cone-LP to evidence about either of its sides."""

from dataclasses import dataclass, replace

from flint import fmpq

from ..budget import UNLIMITED, Budget, OutOfTime, stop_reason
from ..errors import InputError
from ..linalg import Vector
from ..problem import ConeLP, Evidence, Side
from .phases import Phases


@dataclass(frozen=True)
class LPResult:
    evidence: Evidence
    # Exact pivots only; those of HiGHS are not counted.
    pivots: int
    # The basic feasible solutions of (P) that phase 2 visits, if they were asked for.
    iterates: tuple[Vector, ...] = ()
    # Why the work ended early, in words for the user.
    stopped: str | None = None
    # Whether HiGHS ran. Small problems do without it.
    was_guided: bool = False


def solve_lp(
    lp: ConeLP,
    side: Side,
    *,
    guided: bool,
    budget: Budget = UNLIMITED,
    start: Vector | None = None,
    record: bool = False,
) -> LPResult:
    """Solve one side of an LP exactly; when stopped, return what is proved by then.

    The pivots begin at `start`, a feasible point of (P), if there is one; otherwise at HiGHS's basis
    if `guided`. An optimal x or y is basic whenever its side has a basic solution.
    """
    if start is not None and not (len(start) == lp.cone.dim and lp.is_feasible(start)):
        raise InputError("the starting point x is not feasible")
    runs = [own := Phases(lp, budget, record)]
    try:
        own.run(guided, start)
        if side is Side.DUAL and own.farkas is not None and own.y is None:
            # (D) is unbounded unless it is infeasible, which does not depend on b: take one that (P) meets.
            inner = tuple(fmpq(1 + j % 97) for j in range(lp.cone.dim))
            runs.append(Phases(replace(lp, b=lp.apply(inner)), budget, record=False))
            runs[-1].run(guided, None, is_feasible=True)
        return _result(side, runs, None)
    except (OutOfTime, KeyboardInterrupt) as stop:
        return _result(side, runs, stop_reason(stop))


def _result(side: Side, runs: list[Phases], stopped: str | None) -> LPResult:
    """The first run is of the problem itself; the last has the same A and c, so its y and ray serve too."""
    x, farkas, y, ray = runs[0].x, runs[0].farkas, runs[-1].y, runs[-1].ray
    if side is Side.PRIMAL:
        evidence = Evidence(x, ray, bound=y) if farkas is None else Evidence(farkas=farkas)
    elif ray is None:
        evidence = Evidence(y, None if y is None else farkas, bound=x)
    else:
        evidence = Evidence(farkas=ray)
    pivots, was_guided = sum(run.pivots for run in runs), any(run.was_guided for run in runs)
    return LPResult(evidence, pivots, runs[0].iterates, stopped, was_guided)
