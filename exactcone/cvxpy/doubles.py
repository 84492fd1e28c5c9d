"""Exact points as doubles, from which CVXPY computes the objective again in floating point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from ..fields import ONE, ZERO, Algebraic, Scalar, approximate
from ..linalg import Vector
from ..lp.scaling import exponent
from ..models.program import Affine, Program

# The accuracy that is promised, relative to numbers above 1.
TOLERANCE = fmpq(1, 10**9)
ROUNDOFF = fmpq(1, 2**53)
# What stands for a number beyond the doubles. It leaves CVXPY room to add and to scale.
_HUGE = 1e300
_BITS = 128


def rational(number: Scalar) -> fmpq:
    return approximate(number, _BITS) if isinstance(number, Algebraic) else number


def allowance(number: fmpq) -> fmpq:
    return TOLERANCE * max(ONE, abs(number))


def overflows(number: Scalar) -> bool:
    return abs(rational(number)) >= 2**1024 - 2**970


def double(number: Scalar) -> float:
    """The nearest double, and always a finite one."""
    number = rational(number)
    return float(number) if not overflows(number) else _HUGE if number > 0 else -_HUGE


def _stored(number: Scalar) -> fmpq:
    return fmpq(*double(number).as_integer_ratio())


class Rounded(NamedTuple):
    """Doubles, with the objective's exact value there, and about how far floating point may stray from it."""

    entries: Vector
    value: fmpq
    noise: fmpq

    @staticmethod
    def of(objective: Affine, point: Vector) -> Rounded:
        entries = tuple(map(_stored, point))
        terms = _terms(objective, entries)
        total = sum(map(abs, terms), ZERO)
        spacing = _spacing(total)
        # Such sums are exact in any order.
        is_exact = all((a / spacing).q == 1 for a in terms) and all(
            map(_is_dyadic, map(rational, objective.terms.values()))
        )
        noise = ZERO if is_exact else total * ROUNDOFF * (2 + math.isqrt(len(terms)) // 2)
        return Rounded(entries, sum(terms, ZERO), noise)

    def error(self, value: fmpq) -> fmpq:
        return abs(self.value - value) + self.noise


def aimed(objective: Affine, point: Vector, value: fmpq) -> Rounded | None:
    """Doubles within the tolerance of the point, at which the objective is `value` or a little more.

    Where large terms cancel, the nearest doubles lose the value. So the terms go on one grid, which makes
    their sum exact, and the largest of them makes up the difference.
    """
    costs, entries = {j: rational(a) for j, a in objective.terms.items()}, list(map(_stored, point))
    if not costs:
        return None
    spacing = 2 * _spacing(sum(map(abs, _terms(objective, entries)), ZERO))
    steps = {j: spacing * a.q / (a.p & -a.p) for j, a in costs.items() if _is_dyadic(a)}
    for j, step in steps.items():
        if step <= allowance(entries[j]):
            entries[j] = (entries[j] / step).round() * step
    largest = max(costs, key=lambda j: abs(costs[j] * entries[j]))
    now = Rounded.of(objective, tuple(entries))
    change = (value + 2 * now.noise - now.value) / costs[largest]
    if not now.noise and largest in steps:
        step = steps[largest] if costs[largest] > 0 else -steps[largest]
        change = (change / step).ceil() * step
    entries[largest] += change
    is_near = abs(entries[largest] - rational(point[largest])) <= allowance(entries[largest])
    return Rounded.of(objective, tuple(entries)) if is_near else None


def drift(program: Program, point: Vector, multipliers: Sequence[Vector]) -> fmpq:
    """What rounding the point does to the constraints, priced by their multipliers.

    An atom of CVXPY's objective arrives as constraints, so cancellation inside it shows only here.
    """
    errors = tuple(_stored(a) - rational(a) for a in point)
    total = ZERO
    for constraint, multiplier in zip(program.constraints, multipliers):
        rows = zip(constraint.weights, multiplier, constraint.rows)
        total += abs(
            sum((w * rational(a) * rational(Affine(row.terms).at(errors)) for w, a, row in rows if a), ZERO)
        )
    return total


def _terms(objective: Affine, entries: Sequence[fmpq]) -> list[fmpq]:
    return [rational(objective.constant), *(rational(a) * entries[j] for j, a in objective.terms.items())]


def _spacing(size: fmpq) -> fmpq:
    """A power of two whose multiples up to this size are doubles."""
    return fmpq(2) ** (exponent(size) - 52) if size else ONE


def _is_dyadic(number: fmpq) -> bool:
    return not number.q & (number.q - 1)
