"""Whether the changes that the default reading makes unasked are more than last digits to the answer."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from flint import fmpq

from ..budget import Budget, OutOfTime
from ..errors import InputError
from ..fields import ZERO, Scalar
from ..formats.model import Terms
from ..linalg import Vector
from ..problem.magnitudes import size_of
from ..results.sensitivity import probing
from ..solver import Options, Outcome, solve
from .doubles import double
from .reading import Arrays, Reading
from .translation import Translation, translate

# As far as CVXPY's value is promised to be right.
_NEGLIGIBLE = 1e-9
_ROUGHLY = Options(digits=10, may_name=False)
_ADVICE = 'Scale the data to sizes near 1, or use floats="binary", which changes no number'


def doubt_about_value(
    reading: Reading, point: Vector, duals: Mapping[int, Sequence[Scalar]], value: Scalar
) -> str | None:
    """The warning, if the changes move the value at this point and these multipliers, to first order."""
    if (given := reading.given) is None:
        return None
    own, x = reading.arrays, list(map(size_of, point))
    prices = (size_of(a) for multiplier in duals.values() for a in multiplier)
    rows = zip(prices, given.rows, own.rows, given.b, own.b)
    moved = sum(y * (_moved(old, new, x) + size_of(a - b)) for y, old, new, a, b in rows if y)
    moved += _moved(given.costs, own.costs, x)
    moved += sum(size * _moved(old, new, x) for size, old, new in zip(x, given.form, own.form))
    if moved <= _NEGLIGIBLE * max(1, size_of(value)):
        return None
    return f"the data were read as simpler numbers, and that may move the value by {moved:.1g}. {_ADVICE}"


def _moved(old: Terms, new: Terms, x: Sequence[float]) -> float:
    return sum(size_of(a - new.get(j, ZERO)) * x[j] for j, a in old.items())


def doubt_about_zeros(
    data: Mapping[str, Any],
    reading: Reading,
    translation: Translation,
    outcome: Outcome,
    seconds: float,
    budget: Budget,
) -> str | None:
    """The warning, if a coefficient that was read as 0 belongs to a variable that can be huge.

    The point in hand cannot tell, since without its coefficient the variable may have no reason to grow.
    """
    if reading.given is None or not (dropped := _dropped(reading.given, reading.arrays)):
        return None
    with suppress(OutOfTime, InputError):
        budget.secure()
        program = translate(data, reading.given).program
        other = solve(program.statement, _ROUGHLY, probing(seconds, budget))
        points = filter(None, (translation.program.values(outcome), program.values(other)))
        terms = (size * size_of(point[j]) for point in points for j, size in dropped)
        own, kept = outcome.certificate.proved, other.certificate.proved
        statuses = {own["status"], kept["status"]}
        is_far = "unbounded" in statuses or max(terms, default=0) > _NEGLIGIBLE
        if is_far and "undecided" not in statuses and not _agree(own, kept):
            size = max(size for _, size in dropped)
            return f"coefficients of up to {size:.1g} were read as 0, and the answer hangs on them. {_ADVICE}"
    return None


def _dropped(given: Arrays, own: Arrays) -> list[tuple[int, float]]:
    """The variable and the size of each coefficient that became 0."""
    pairs = zip((given.costs, *given.rows, *given.form), (own.costs, *own.rows, *own.form))
    return [(j, size_of(a)) for old, new in pairs for j, a in old.items() if j not in new]


def _agree(own: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    if own["upper"] is None or other["upper"] is None or "unbounded" in (own["status"], other["status"]):
        return bool(own["status"] == other["status"])
    first, second = (double(fmpq(proved["upper"])) for proved in (own, other))
    return math.isclose(first, second, rel_tol=_NEGLIGIBLE, abs_tol=_NEGLIGIBLE)
