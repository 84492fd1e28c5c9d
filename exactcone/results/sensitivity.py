"""Whether an answer hangs on the last digits of rounded data.

The evidence gives signs at little cost. Only if there is one are problems with other last digits solved,
since signs also come from scaling and from exact structure. None of this is proved.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from flint import fmpq

from ..budget import INTERRUPTED, NO_MEMORY, TIME_IS_UP, Budget, OutOfTime
from ..errors import RoundedDataWarning
from ..problem import Side, Statement
from ..problem.magnitudes import size_of
from ..problem.snapping import TOLERANCE, snapped
from ..solver import Options, Outcome, solve
from .exposure import STRONG, WEAK, Exposure, Sign
from .noise import Noise
from .result import witness_of
from .summary import counted

# The further solves may take as long as the first, or so many seconds.
_LEAST_SECONDS = 10.0
_ROUGHLY = Options(digits=15, may_name=False)
_WITHOUT_VALUE = ("infeasible", "unbounded")
# Loosening puts every error at its worst, so it must move the value this much further to count.
_AT_WORST = 100
_CLEARED = "0 for the tiniest numbers"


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
    if doubt := doubt_by_solving(statement, wording, budget):
        warnings.warn(doubt, RoundedDataWarning, stacklevel=2)
    return doubt


def doubt_by_solving(statement: Statement, wording: Wording, budget: Budget) -> str | None:
    """The warning that a solve would give."""
    if Noise.of(statement) is None:
        return None
    with suppress(OutOfTime):
        budget.secure()
    return solve_and_doubt(statement, _ROUGHLY, wording, budget.share(2))[1]


def probing(seconds: float, budget: Budget) -> Budget:
    """The budget of the further solves, after one that took so many `seconds`."""
    return budget.share(2).within(max(seconds, _LEAST_SECONDS))


def doubt_about(outcome: Outcome, seconds: float, wording: Wording, budget: Budget) -> str | None:
    """The warning, if one is due. The solve took so many `seconds`."""
    statement = outcome.statement
    if outcome.certificate.proved["kind"] != "solve" or (least := Noise.of(statement)) is None:
        return None
    # Larger errors raise the threshold, and would hide what the smaller ones do. So each has its turn.
    noises = list(filter(None, (least, least.with_lost_bits())))
    simple, budget = cache(partial(snapped, replace(statement, snap=None))), probing(seconds, budget)
    for noise in noises:
        if finding := _finding(outcome, noise, simple, budget):
            tolerance = max((each.tolerance for each in noises), key=lambda t: _changed(simple(t)))
            advice = _advice(finding, _changed(simple(tolerance)), tolerance, wording)
            return f"the data look rounded, and the answer {finding}. {advice}"
    return None


def _changed(statement: Statement) -> int:
    return statement.snap.changed if statement.snap else 0


def _finding(
    outcome: Outcome, noise: Noise, simple: Callable[[float], Statement], budget: Budget
) -> str | None:
    """`simple` snaps the problem to a tolerance."""
    statement, proved = outcome.statement, outcome.certificate.proved
    exposure, end = Exposure(statement, noise), proved["lower"] or proved["upper"]
    scale = max(exposure.usual_value, 0 if end is None else size_of(fmpq(end) - statement.offset))
    sign = max(exposure.signs(outcome.evidence, scale), default=Sign(0, ""))
    is_stuck = proved["status"] == "undecided" and outcome.reason not in (TIME_IS_UP, INTERRUPTED, NO_MEMORY)
    if sign.strength < WEAK and not is_stuck:
        return None
    nearby, difference = simple(noise.tolerance), None
    if proved["status"] != "undecided":
        difference = _Probes(outcome, exposure, scale or 1, budget).first_difference(nearby, noise, sign)
    if difference:
        return f"hangs on their last digits: {sign.text}, and {difference}"
    if difference is None and sign.strength >= STRONG:
        return f"may hang on their last digits: {sign.text}"
    return "may hang on their last digits: nothing was decided" if is_stuck and _changed(nearby) else None


def _advice(finding: str, changed: int, tolerance: float, wording: Wording) -> str:
    if _CLEARED in finding:
        return "Write 0 where they stand for 0, and otherwise scale them up"
    if changed:
        flag = wording.default if tolerance == TOLERANCE else wording.with_tolerance.format(tolerance)
        return f"State the data exactly, or use {flag}, which makes {counted(changed, 'number')} simple"
    return (
        "Snapping finds nothing to change, so state the data exactly, as fractions or surds, "
        "drop redundant equations, or loosen the constraints until the problem has interior points"
    )


class _Probes:
    """Solves of nearby problems. Each gives a difference in words, "" for none, or None if undecided."""

    def __init__(self, outcome: Outcome, exposure: Exposure, scale: float, budget: Budget) -> None:
        self._statement, self._proved = outcome.statement, outcome.certificate.proved
        self._exposure, self._allowed, self._budget = exposure, exposure.threshold * scale, budget

    def first_difference(self, simple: Statement, noise: Noise, sign: Sign) -> str | None:
        is_known = True
        with suppress(OutOfTime):
            self._budget.secure()
            self._budget.note("solving again with other last digits")
            for difference in self._differences(simple, noise, sign):
                if difference:
                    return difference
                is_known &= difference is not None
                self._budget.tick()
            return "" if is_known else None
        return None

    def _differences(self, simple: Statement, noise: Noise, sign: Sign) -> Iterator[str | None]:
        statement, status = self._statement, self._proved["status"]
        # Residues are left by numbers near 1, so a value that is as tiny as they are is as good as 0.
        allowed = max(self._allowed, self._exposure.threshold if noise.residues else 0)
        if _changed(simple):
            yield self._compared(simple, "the snapped numbers", allowed)
        if noise.residues:
            yield self._compared(noise.cleared(statement), _CLEARED, allowed)
        if status == "infeasible":
            yield self._feasible(statement.side, "it")
        if status == "unbounded":
            yield self._feasible(statement.side.opposite, "its dual")
        for way in (1, -1):
            yield self._compared(noise.perturbed(statement, way), "other last digits", self._allowed)
        if status not in _WITHOUT_VALUE and sign.strength >= _AT_WORST:
            yield self._improved(statement.side, "its", allowed)
            yield self._improved(statement.side.opposite, "its dual's", allowed)

    def _solved(self, statement: Statement) -> Outcome:
        # Bounds are relative to a value above 1, so they must be narrow beside that and beside `allowed`.
        end = self._proved["lower"]
        width = self._allowed / max(1, 0 if end is None else size_of(fmpq(end)))
        options = Options(digits=max(3, math.ceil(2 - math.log10(width))), may_name=False)
        return solve(statement, options, self._budget)

    def _feasible(self, side: Side, who: str) -> str | None:
        loosened = self._exposure.loosened(side, has_objective=False)
        other = self._solved(loosened).certificate.proved
        if other["status"] == "infeasible":
            return ""
        is_feasible = other["lower" if loosened.maximise else "upper"] is not None
        return f"{who} is feasible to within their errors" if is_feasible else None

    def _improved(self, side: Side, whose: str, allowed: float) -> str | None:
        """Whether loosening gives a better value, as it does if rounding has made equations independent."""
        own, near = self._proved, None
        # The second round takes the errors at the first one's point, so that pi x = 0 still means x = 0.
        for _ in range(2):
            outcome = self._solved(loosened := self._exposure.loosened(side, True, near))
            other, near = outcome.certificate.proved, witness_of(outcome, side)
            high, low = (other, own) if loosened.maximise else (own, other)
            if (gain := _excess(high["lower"], low["upper"])) <= _AT_WORST * allowed:
                return None if other["status"] == "undecided" else ""
        return f"with {whose} constraints met only to within their errors the value moves by {gain:.1g}"

    def _compared(self, statement: Statement, name: str, allowed: float) -> str | None:
        own, other = self._proved, self._solved(statement).certificate.proved
        gap = max(_excess(own["lower"], other["upper"]), _excess(other["lower"], own["upper"]))
        if gap > allowed:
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
