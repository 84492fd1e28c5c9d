"""Whether an answer hangs on the last digits of rounded data.

The evidence gives signs at little cost. Only if there is one are problems with other last digits solved,
since signs also come from scaling and from exact structure. None of this is proved.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from flint import fmpq

from ..budget import INTERRUPTED, NO_MEMORY, TIME_IS_UP, Budget, OutOfTime
from ..errors import RoundedDataWarning
from ..problem import Statement
from ..problem.snapping import TOLERANCE, size_of, snapped
from ..solver import Options, Outcome, solve
from .exposure import STRONG, WEAK, Exposure, Sign
from .noise import Noise
from .summary import counted

# The further solves may take as long as the first, or so many seconds.
_LEAST_SECONDS = 10.0
_ROUGHLY = Options(digits=15, may_name=False)
_WITHOUT_VALUE = ("infeasible", "unbounded")


class Wording(NamedTuple):
    """How one of the fronts asks for snapping."""

    default: str
    with_tolerance: str


COMMAND_LINE = Wording("--snap", "--snap-tolerance {:g}")
PYTHON = Wording("snap=True", "snap={:g}")


def solve_and_doubt(
    statement: Statement, options: Options, wording: Wording, budget: Budget
) -> tuple[Outcome, str | None]:
    """The outcome, and the warning about it if one is due."""
    started = time.monotonic()
    outcome = solve(statement, options, budget)
    return outcome, doubt_about(outcome, time.monotonic() - started, wording, budget)


def warn_about(statement: Statement, wording: Wording, budget: Budget) -> str | None:
    """Warn as a solve would, after work that leaves no evidence about the optimum."""
    if Noise.of(statement.lp) is None:
        return None
    with suppress(OutOfTime):
        budget.secure()
    if doubt := solve_and_doubt(statement, _ROUGHLY, wording, budget.share(2))[1]:
        warnings.warn(doubt, RoundedDataWarning, stacklevel=2)
    return doubt


def doubt_about(outcome: Outcome, seconds: float, wording: Wording, budget: Budget) -> str | None:
    """The warning, if one is due. The solve took so many `seconds`."""
    statement, proved = outcome.statement, outcome.certificate.proved
    if proved["kind"] != "solve" or (noise := Noise.of(statement.lp)) is None:
        return None
    exposure, end = Exposure(statement, noise), proved["lower"] or proved["upper"]
    scale = max(exposure.usual_value, 0 if end is None else size_of(fmpq(end) - statement.offset))
    sign = max(exposure.signs(outcome.evidence, scale), default=Sign(0, ""))
    is_stuck = proved["status"] == "undecided" and outcome.reason not in (TIME_IS_UP, INTERRUPTED, NO_MEMORY)
    if sign.strength < WEAK and not is_stuck:
        return None
    simple = snapped(replace(statement, snap=None), noise.tolerance)
    changed = simple.snap.changed if simple.snap else 0
    difference = None
    if proved["status"] != "undecided":
        deadline = min(time.monotonic() + max(seconds, _LEAST_SECONDS), budget.share(2).deadline or math.inf)
        probes = _Probes(proved, exposure.threshold * (scale or 1), replace(budget, deadline=deadline))
        difference = probes.first_difference(statement, simple if changed else None, noise, exposure)
    if difference:
        finding = f"hangs on their last digits: {sign.text}, and {difference}"
    elif difference is None and sign.strength >= STRONG:
        finding = f"may hang on their last digits: {sign.text}"
    elif is_stuck and changed:
        finding = "may hang on their last digits: nothing was decided"
    else:
        return None
    return f"the data look rounded, and the answer {finding}. {_advice(changed, noise, wording)}"


def _advice(changed: int, noise: Noise, wording: Wording) -> str:
    if changed:
        flag = (
            wording.default
            if noise.tolerance == TOLERANCE
            else wording.with_tolerance.format(noise.tolerance)
        )
        return f"State the data exactly, or use {flag}, which makes {counted(changed, 'number')} simple"
    return (
        "Snapping finds nothing to change, so state the data exactly, as fractions or surds, "
        "or loosen the constraints until the problem has interior points"
    )


class _Probes:
    """Solves of nearby problems. Each gives a difference in words, "" for none, or None if undecided."""

    def __init__(self, proved: Mapping[str, Any], allowed: float, budget: Budget) -> None:
        self._proved, self._allowed, self._budget = proved, allowed, budget

    def first_difference(
        self, statement: Statement, simple: Statement | None, noise: Noise, exposure: Exposure
    ) -> str | None:
        def probes() -> Iterator[str | None]:
            if simple:
                yield self._compared(simple, "the snapped numbers")
            if self._proved["status"] == "infeasible":
                yield self._feasible(exposure.loosened(statement.side), "it")
            if self._proved["status"] == "unbounded":
                yield self._feasible(exposure.loosened(statement.side.opposite), "its dual")
            for way in (1, -1):
                yield self._compared(noise.perturbed(statement, way), "other last digits")

        is_known = True
        with suppress(OutOfTime):
            self._budget.secure()
            self._budget.note("solving again with other last digits")
            for difference in probes():
                if difference:
                    return difference
                is_known &= difference is not None
                self._budget.tick()
            return "" if is_known else None
        return None

    def _solved(self, statement: Statement) -> Mapping[str, Any]:
        # Bounds are relative to a value above 1, so they must be narrow beside that and beside `allowed`.
        end = self._proved["lower"]
        width = self._allowed / max(1, 0 if end is None else size_of(fmpq(end)))
        options = Options(digits=max(3, math.ceil(2 - math.log10(width))), may_name=False)
        return solve(statement, options, self._budget).certificate.proved

    def _feasible(self, loosened: Statement, who: str) -> str | None:
        other = self._solved(loosened)
        if other["status"] == "infeasible":
            return ""
        return None if other["upper"] is None else f"{who} is feasible to within their errors"

    def _compared(self, statement: Statement, name: str) -> str | None:
        own, other = self._proved, self._solved(statement)
        gap = max(_excess(own["lower"], other["upper"]), _excess(other["lower"], own["upper"]))
        if gap > self._allowed:
            return f"with {name} the value moves by {gap:.1g}"
        if other["status"] == "undecided":
            return None
        # A bracket leaves open whether the value is attained.
        statuses = {own["status"], other["status"]}
        is_same = len(statuses) == 1 or ("bracketed" in statuses and statuses.isdisjoint(_WITHOUT_VALUE))
        return "" if is_same else f"with {name} the status is {other['status']}"


def _excess(lower: str | None, upper: str | None) -> float:
    if lower is None or upper is None or fmpq(lower) <= fmpq(upper):
        return 0.0
    return size_of(fmpq(lower) - fmpq(upper))
