"""Whether an answer hangs on the last digits of rounded data.

The evidence gives signs at little cost. Only if there is one is the problem solved again with other last
digits, since signs also come from scaling and from exact structure. None of this is proved.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from flint import fmpq

from ..budget import INTERRUPTED, NO_MEMORY, TIME_IS_UP, Budget, OutOfTime
from ..fields import Scalar
from ..linalg import SparseVector, Vector
from ..problem import Side, Statement
from ..problem.snapping import TOLERANCE, constant_scales, largest, size_of, snapped
from ..solver import Options, Outcome, solve
from .noise import Noise
from .summary import counted

# A value that moves by more than this power of the noise hangs on it: 1e-9 for doubles. A well-posed
# problem has the power 1, and one without interior points 1/2 or less.
_POWER = 0.64
# The further solves may take as long as the first, or so many seconds.
_LEAST_SECONDS = 10.0
# A sign is worth a further solve from this strength on, and stands without one from that.
_WEAK, _STRONG = 0.1, 100.0


class Wording(NamedTuple):
    """How one of the fronts asks for snapping."""

    default: str
    with_tolerance: str


COMMAND_LINE = Wording("--snap", "--snap-tolerance {:g}")
PYTHON = Wording("snap=True", "snap={:g}")


class _Sign(NamedTuple):
    strength: float
    text: str


def doubt_about(outcome: Outcome, seconds: float, wording: Wording, budget: Budget) -> str | None:
    """The warning, if one is due. The solve took so many `seconds`."""
    statement, proved = outcome.statement, outcome.certificate.proved
    if proved["kind"] != "solve" or (noise := Noise.of(statement.lp)) is None:
        return None
    exposure = _Exposure(statement, noise)
    sign = max(exposure.signs(outcome), default=_Sign(0, ""))
    is_stuck = proved["status"] == "undecided" and outcome.reason not in (TIME_IS_UP, INTERRUPTED, NO_MEMORY)
    if sign.strength < _WEAK and not is_stuck:
        return None
    simple = snapped(replace(statement, snap=None), noise.tolerance)
    assert simple.snap is not None
    changed = simple.snap.changed
    if proved["status"] == "undecided":
        finding = (
            sign.text if sign.strength >= _STRONG else "nothing was decided" * bool(is_stuck and changed)
        )
        verb = "may hang"
    else:
        deadline = min(time.monotonic() + max(seconds, _LEAST_SECONDS), budget.share(2).deadline or math.inf)
        others = [(simple, "the snapped numbers")] * bool(changed)
        others += [(noise.perturbed(statement, way), "other last digits") for way in (1, -1)]
        difference = _difference(outcome, others, exposure, replace(budget, deadline=deadline))
        if difference is None:
            finding, verb = sign.text * (sign.strength >= _STRONG), "may hang"
        else:
            finding, verb = difference and f"{sign.text}, and {difference}", "hangs"
    if not finding:
        return None
    return f"the data look rounded, and the answer {verb} on their last digits: {finding}. " + _advice(
        statement, changed, noise.tolerance, wording
    )


def _advice(statement: Statement, changed: int, tolerance: float, wording: Wording) -> str:
    if changed and not (statement.snap and statement.snap.tolerance >= max(tolerance, TOLERANCE)):
        flag = wording.default if tolerance == TOLERANCE else wording.with_tolerance.format(tolerance)
        return f"State the data exactly, or use {flag} to replace {counted(changed, 'number')} by simple ones"
    return (
        "Snapping does not help, so state the data exactly, as fractions or surds, "
        "or loosen the constraints until the problem has interior points"
    )


def _difference(
    outcome: Outcome, others: Sequence[tuple[Statement, str]], exposure: _Exposure, budget: Budget
) -> str | None:
    """How the answer to one of the other problems differs; empty if none does, None if that is unknown."""
    own, is_known = outcome.certificate.proved, True
    allowed = exposure.threshold * exposure.value_scale(outcome)
    digits = math.ceil(2 - math.log10(min(exposure.threshold, allowed or 1)))
    options = Options(digits=digits, may_name=False)
    with suppress(OutOfTime):
        budget.secure()
        budget.note("solving again with other last digits")
        for statement, name in others:
            budget.tick()
            other = solve(statement, options, budget).certificate.proved
            gap = max(_excess(own["lower"], other["upper"]), _excess(other["lower"], own["upper"]))
            statuses = {own["status"], other["status"]}
            if gap > allowed:
                return f"with {name} the value moves by {gap:.1g}"
            if "undecided" in statuses:
                is_known = False
            elif len(statuses - {"bracketed"}) > 1 or (
                len(statuses) > 1 and statuses & {"infeasible", "unbounded"}
            ):
                return f"with {name} the status is {other['status']}"
        return "" if is_known else None
    return None


def _excess(lower: str | None, upper: str | None) -> float:
    if lower is None or upper is None or fmpq(lower) <= fmpq(upper):
        return 0.0
    return size_of(fmpq(lower) - fmpq(upper))


def _typical(numbers: Sequence[Scalar]) -> float:
    """The median size, without zeros and what rounding has left of them."""
    sizes = list(map(size_of, numbers))
    floor = TOLERANCE * max(sizes, default=0)
    return median([size for size in sizes if size > floor] or [0.0])


class _Exposure:
    """How much the errors of the data can do to the witnesses, to first order and in floating point."""

    def __init__(self, statement: Statement, noise: Noise) -> None:
        self._statement, self._noise = statement, noise
        lp, self.threshold = statement.lp, noise.level**_POWER
        row_sizes = [largest(a for _, a in row) for row in lp.rows]
        self._rows = [self._errors(row, size) for row, size in zip(lp.rows, row_sizes)]
        self._cost = self._errors(lp.cost, largest(a for _, a in lp.cost))
        self._b = list(map(self._error, lp.b, constant_scales(lp.b, row_sizes)))
        entry = _typical([a for row in lp.rows for _, a in row]) or 1.0
        # The sizes that x, y and the value have in a problem that is well posed and evenly scaled.
        self._x, self._y = _typical(lp.b) / entry, _typical([a for _, a in lp.cost]) / entry
        self._value = self._x * self._y * entry

    def _error(self, number: Scalar, scale: float) -> float:
        """A number that is tiny beside its neighbours may be nothing but error."""
        error = self._noise.error(number)
        return size if error and (size := size_of(number)) <= TOLERANCE * scale else error

    def _errors(self, row: SparseVector, scale: float) -> list[tuple[int, float]]:
        return [(k, error) for k, a in row if (error := self._error(a, scale))]

    def value_scale(self, outcome: Outcome) -> float:
        end = outcome.certificate.proved["lower"] or outcome.certificate.proved["upper"]
        return max(self._value, 0 if end is None else size_of(fmpq(end) - self._statement.offset))

    def _between(self, x: Sequence[float], y: Sequence[float], on_b: float = 1, on_cost: float = 1) -> float:
        """The most by which the errors move <c, x> + y.(b - Ax)."""

        def paired(row: list[tuple[int, float]]) -> float:
            return sum(error * x[k] for k, error in row)

        rows = zip(self._rows, self._b, y)
        return on_cost * paired(self._cost) + sum(a * (paired(row) + on_b * b) for row, b, a in rows if a)

    def _along(self, side: Side, direction: Vector) -> float:
        """The same for a direction, against a point of the usual size on the other side."""
        lp, sizes = self._statement.lp, list(map(size_of, direction))
        if side is Side.PRIMAL:
            return self._between(sizes, [self._y or 1.0] * lp.m, on_b=0)
        return self._between([self._x or 1.0] * lp.cone.dim, sizes, on_cost=0)

    def _growth(self, side: Side, witness: Vector) -> float:
        """By what factor the terms of the constraints exceed their right-hand sides."""
        lp, sizes = self._statement.lp, list(map(size_of, witness))
        if side is Side.PRIMAL:
            terms, usual = (size_of(a) * sizes[k] for row in lp.rows for k, a in row), largest(lp.b)
        else:
            terms = (size * largest(a for _, a in row) for row, size in zip(lp.rows, sizes) if size)
            usual = largest(a for _, a in lp.cost)
        return max(terms, default=0.0) / usual if usual else 0.0

    def signs(self, outcome: Outcome) -> Iterator[_Sign]:
        """At strength 1, the errors are magnified just to the threshold."""
        evidence, lp, own = outcome.evidence, self._statement.lp, self._statement.side
        other, limit, ball = own.opposite, evidence.limit, evidence.ball
        steps = [(other, step) for step in (*evidence.reduction, *(step for step, _ in evidence.exclusion))]
        steps += [(own, step) for step in (limit.directions if limit else ())]
        if any(self._along(side, step) for side, step in steps):
            yield _Sign(_STRONG, "facial reduction rests on them")
        ray = evidence.ray or (limit.ray if limit else None)
        for side, direction, text in ((other, evidence.farkas, "infeasible"), (own, ray, "unbounded")):
            if direction is not None and (margin := size_of(lp.value(side, direction))):
                strength = self._along(side, direction) / margin / self.threshold
                yield _Sign(strength, f"the problem is {text} by a hair")
        point = evidence.point or (limit and (limit.point or limit.anchor)) or None
        pair = {Side.PRIMAL: ball.x, Side.DUAL: ball.y} if ball else {own: point, other: evidence.bound}
        for side, witness in pair.items():
            if witness is not None and (growth := self._growth(side, witness)):
                text = f"the {'point' if side is own else 'multiplier'} has entries of {largest(witness):.0e}"
                yield _Sign(growth * self._noise.level / self.threshold, text)
        x, y = pair[Side.PRIMAL], pair[Side.DUAL]
        if x is not None and y is not None and (scale := self.value_scale(outcome)):
            moved = self._between(list(map(size_of, x)), list(map(size_of, y)))
            yield _Sign(moved / scale / self.threshold, "the point and its multiplier magnify them")


def solve_and_doubt(
    statement: Statement, options: Options, wording: Wording, budget: Budget
) -> tuple[Outcome, str | None]:
    """The outcome, and the warning about it if one is due."""
    started = time.monotonic()
    outcome = solve(statement, options, budget)
    return outcome, doubt_about(outcome, time.monotonic() - started, wording, budget)
