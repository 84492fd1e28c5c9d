"""The point that CVXPY gets: the solver's own, or a smaller one where doubles would not do for that.

If the proof's point is huge or its doubles lose the value, a further solve finds about the smallest point
that is nearly optimal. `value_of` gives that point too, unless the status is "optimal".
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from ..budget import Budget, OutOfTime
from ..fields import ONE, ZERO
from ..formats.model import Kind
from ..linalg import Vector
from ..lp.scaling import exponent
from ..models.program import Program
from ..reduction.attainment import within
from ..results.result import exact_value
from ..solver import Options, Outcome, solve
from .doubles import ROUNDOFF, Rounded, aimed, allowance, drift, overflows, rational

# A point with larger entries may be on its way to infinity, so a smaller one is looked for.
_MODERATE = 10**9
# Accuracy is not given up for a point that is smaller by less than this factor.
_SLIGHTLY = 100
_MOST_SEARCHES = 4
# Only the size of the point is being optimised, so few digits will do.
_SEARCH = Options(digits=12, may_isolate=False)


class Choice(NamedTuple):
    # A feasible point, or the centre of an isolating box.
    point: Vector
    doubles: Vector
    # Whether the doubles stand for an optimum, and give its value within the tolerance.
    is_accurate: bool


def choose(
    program: Program, outcome: Outcome, multipliers: Sequence[Vector] | None, budget: Budget
) -> Choice | None:
    """For a problem whose value is decided. None if the value is a limit, and no point near it is found."""
    proved, evidence = outcome.certificate.proved, outcome.evidence
    known = exact_value(outcome)
    low, value = (fmpq(proved[key]) if known is None else rational(known) for key in ("lower", "upper"))
    tolerance, is_optimal = allowance(value), proved["status"] == "optimal"

    def error(point: Vector) -> fmpq:
        hidden = drift(program, point, multipliers) if multipliers else ZERO
        return max(Rounded.of(program.objective, point).error(value), hidden)

    def serves(point: Vector) -> bool:
        return not any(map(overflows, point)) and error(point) <= tolerance / 2

    is_sharp = value - low <= tolerance / 2
    own = None if evidence.limit and evidence.point is None else program.values(outcome)
    if own is not None and serves(own) and (is_optimal or _is_moderate(own)):
        return Choice(own, own, is_sharp)
    if proved["status"] != "unattained":
        # If an optimum is moderate, so is the smallest point whose value agrees with it in doubles.
        slack = ROUNDOFF * max(ONE, abs(value)) / 4
        point = _smallest(program, value + slack, budget)
        if point is not None and serves(point) and (is_optimal or _is_moderate(point)):
            return Choice(own if is_optimal and own else point, point, is_sharp)
        if own is not None and serves(own) and (point is None or _size(own) <= _SLIGHTLY * _size(point)):
            return Choice(own, own, is_sharp)
    found = [] if own is None else [(own, Rounded.of(program.objective, own))]
    if not is_optimal:
        found += _near_limit(program, outcome, value, budget)
    if not found:
        return None

    def rank(pair: tuple[Vector, Rounded]) -> tuple[bool, fmpq, fmpq]:
        return any(map(overflows, pair[0])), max(_miss(pair[1], value), tolerance), _size(pair[0])

    point, rounded = min(found, key=rank)
    is_plain = rounded == Rounded.of(program.objective, point)
    return Choice(point, rounded.entries, own is not None and is_sharp and is_plain and serves(point))


def _near_limit(
    program: Program, outcome: Outcome, value: fmpq, budget: Budget
) -> Iterator[tuple[Vector, Rounded]]:
    """Ever smaller points with their doubles, until those give the value within the tolerance."""
    tolerance = allowance(value)
    slack = tolerance / 16
    # Points grow as a power of 1 / slack. The first estimate of it takes the data to be of size 1.
    last_slack, last_miss = max(ONE, abs(value)), ROUNDOFF * max(ONE, abs(value))
    for _ in range(_MOST_SEARCHES):
        point = _along_limit(outcome, slack, budget) or _smallest(program, value + slack, budget)
        if point is None:
            return
        plain = Rounded.of(program.objective, point)
        ways = (
            [plain] if _miss(plain, value) <= tolerance else [plain, aimed(program.objective, point, value)]
        )
        rounded = min(filter(None, ways), key=lambda way: _miss(way, value))
        yield point, rounded
        miss = _miss(rounded, value)
        # More slack means less noise, which helps while the noise is the larger or the slack is made up for.
        if miss <= tolerance or (plain.noise <= slack and rounded is plain) or _has_norm(program):
            return
        power = max(1.0, exponent(miss / last_miss) / exponent(last_slack / slack))
        last_slack, last_miss = slack, miss
        slack *= 2 ** math.ceil((exponent(miss / tolerance) + 3) / power)


def _has_norm(program: Program) -> bool:
    """CVXPY computes a norm in the objective itself, so moving its variable makes up for no slack."""
    heads = (c.rows[0].terms for c in program.constraints if c.domain.kind is Kind.LORENTZ)
    return any(len(head) == 1 and head.keys() <= program.objective.terms.keys() for head in heads)


def _miss(rounded: Rounded, value: fmpq) -> fmpq:
    """The error, but more than the tolerance if CVXPY could report a value beyond the infimum."""
    is_beyond = rounded.value - rounded.noise < value
    return rounded.error(value) + (allowance(value) if is_beyond else ZERO)


def _along_limit(outcome: Outcome, slack: fmpq, budget: Budget) -> Vector | None:
    """A point within about `slack` of the limit, where the evidence leads to one with no further solve."""
    statement, limit = outcome.statement, outcome.evidence.limit
    with suppress(OutOfTime):
        if limit and (witness := within(statement.lp, statement.side, limit, slack, budget)):
            return tuple(variable.at(witness) for variable in statement.variables)
    return None


def _smallest(program: Program, level: fmpq, budget: Budget) -> Vector | None:
    """About the smallest feasible point whose objective is at most `level`."""
    with suppress(OutOfTime):
        budget.secure()
        search = program.smallest_within(level)
        point = search.values(solve(search.statement, _SEARCH, budget))
        return None if point is None else point[: len(program.names)]
    return None


def _size(point: Vector) -> fmpq:
    return max((abs(rational(a)) for a in point), default=ZERO)


def _is_moderate(point: Vector) -> bool:
    return _size(point) <= _MODERATE
