"""CVXPY's arrays of doubles as exact numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from cvxpy import settings
from cvxpy.constraints import PSD, SOC

from ..errors import InputError
from ..fields import ZERO, Scalar
from ..fields.symbolic import to_scalar
from ..formats.model import Terms
from ..formats.snapping import changed_together
from ..problem import Snap
from ..problem.magnitudes import constant_scales, largest, significant_bits, size_of
from ..problem.snapping import Change, changed_offset, snap_numbers

# A double that is not meant as one of these rounds from one with a chance of about 1 in 10,000 or less.
_SHORT_DIGITS, _SHORT_DENOMINATOR, _CHANCE = 12, 10**5, 1e-4
# About ten units in the last place, but those of a large number may be meant, as in 1e15 + 0.5.
_FORGIVEN, _MOST_FORGIVEN = 2e-15, 1e-9
# Surds slow the solver down, so unasked they are taken only for few variables and a field of low degree.
_FEW_VARIABLES, _LOW_DEGREE = 200, 4


def _is_short(value: float) -> bool:
    return float(f"{value:.{_SHORT_DIGITS}g}") == value


def short_number(value: float) -> Scalar:
    """A short decimal or a small fraction that rounds to this double; failing that, its binary value."""
    if _is_short(value):
        return to_scalar(f"{value:.{_SHORT_DIGITS}g}")
    fraction = Fraction(value).limit_denominator(_SHORT_DENOMINATOR)
    # Every large double is near some fraction.
    is_meant = float(fraction) == value and fraction.denominator**2 * math.ulp(value) <= _CHANCE
    return to_scalar(fraction if is_meant else value)


READINGS: dict[str, Callable[[float], Scalar]] = {"short": short_number, "binary": to_scalar}


class Arrays(NamedTuple):
    """Minimise x^T P x / 2 + c.x + offset, with b - A x in the cones."""

    rows: list[Terms]
    b: list[Scalar]
    costs: Terms
    # The rows of P / 2.
    form: list[Terms]
    offset: Scalar


class Reading(NamedTuple):
    arrays: Arrays
    snap: Snap | None = None
    # The numbers before they were changed unasked, if any were.
    given: Arrays | None = None


def read(data: Mapping[str, Any], floats: str, tolerance: float | None) -> Reading:
    arrays, groups = _as_given(data, floats), list(_groups(data[settings.PARAM_PROB].constraints))
    if tolerance is not None:
        return Reading(*snap_numbers(partial(_with_numbers, arrays, groups), tolerance))
    if floats == "binary":
        return Reading(arrays)

    def forgiven(given: Arrays, most_degree: int) -> tuple[Arrays, Snap]:
        return snap_numbers(partial(_with_numbers, given, groups), _FORGIVEN, most_degree, _MOST_FORGIVEN)

    simple, snap = forgiven(arrays, 1)
    if snap.left and len(data[settings.C]) <= _FEW_VARIABLES:
        # Surds and zeros are bolder guesses, so they are made only if they explain every long number.
        cleared, dropped = _without_residues(arrays, groups)
        bolder, further = forgiven(cleared, _LOW_DEGREE)
        if not further.left:
            simple, snap = bolder, further.after(dropped)
    return Reading(simple, snap, arrays) if snap.changed else Reading(simple)


def _without_residues(arrays: Arrays, groups: list[slice]) -> tuple[Arrays, Snap]:
    """Without coefficients such as cos(pi/2), which are below the last place of their neighbours and of 1."""
    dropped: list[float] = []

    def clear(numbers: Sequence[Scalar], scales: Sequence[float] | None = None) -> list[Scalar]:
        # A tiny right-hand side or power of two may be meant, as the margin of a strict inequality.
        floor, new = 0 if numbers is arrays.b else _FORGIVEN * min(largest(numbers), 1), list(numbers)
        for k, size in enumerate(map(size_of, numbers)):
            if 0 < size < floor and significant_bits(size) > 1 and not _is_short(size):
                dropped.append(size)
                new[k] = ZERO
        return new

    cleared = _with_numbers(arrays, groups, clear)
    return cleared, Snap(_FORGIVEN, len(dropped), max(dropped, default=0.0), 0, len(dropped))


def _as_given(data: Mapping[str, Any], floats: str) -> Arrays:
    reading = cache(READINGS[floats])

    def number(value: Any) -> Scalar:
        if not math.isfinite(value := float(value)):
            raise InputError(f"the problem's data holds {value}")
        return reading(value)

    def terms(matrix: Any) -> list[Terms]:
        matrix = matrix.tocsr()
        matrix.sum_duplicates()
        ends, columns, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        spans = map(slice, ends, ends[1:])
        return [{j: number(a) for j, a in zip(columns[span], values[span]) if a} for span in spans]

    hessian = data.get(settings.P)
    return Arrays(
        terms(data[settings.A]),
        # The translation deals with an infinite bound.
        [ZERO if a == math.inf else number(a) for a in data[settings.B]],
        {j: number(a) for j, a in enumerate(data[settings.C]) if a},
        [] if hessian is None else terms(hessian / 2),
        number(data[settings.OFFSET]),
    )


def _groups(constraints: Sequence[Any]) -> Iterator[slice]:
    """The rows that share a scale."""
    start = 0
    for constraint in constraints:
        step = max(1, constraint.size) if isinstance(constraint, PSD | SOC) else 1
        yield from (slice(i, i + step) for i in range(start, start + constraint.size, step))
        start += constraint.size


def _with_numbers(arrays: Arrays, groups: list[slice], change: Change) -> Arrays:
    rows: list[Terms] = []
    sizes: list[float] = []
    for group in groups:
        new, size = changed_together(arrays.rows[group], change, arrays.b[group])
        rows += new
        sizes += [size] * len(new)
    return Arrays(
        rows,
        change(arrays.b, constant_scales(arrays.b, sizes)),
        changed_together([arrays.costs], change)[0][0],
        changed_together(arrays.form, change)[0],
        changed_offset(arrays.offset, change),
    )
