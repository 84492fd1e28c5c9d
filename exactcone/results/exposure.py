"""What the errors of rounded data can do to a problem's witnesses, to first order and in floating point."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from flint import fmpq

from ..cones import Nonneg, Product
from ..fields import ONE, Scalar
from ..linalg import SparseVector, Vector, sparsify, zeros
from ..problem import ConeLP, Evidence, Side, Statement
from ..problem.magnitudes import constant_scales, largest, may_be_zero, size_of
from ..problem.snapping import TOLERANCE
from .noise import Noise

# A value that moves by more than this power of the noise hangs on it: 1e-9 for doubles. A well-posed
# problem has the power 1, and one without interior points 1/2 or less.
_POWER = 0.64
# A sign is worth a further solve from this strength on, and stands without one from that.
WEAK, STRONG = 0.1, 100.0
# A point is moderate if it is at most this much larger than the data suggest.
_MODERATE = 10**3


class Sign(NamedTuple):
    """At strength 1, the errors are magnified just to the threshold."""

    strength: float
    text: str


def _typical(numbers: Sequence[Scalar]) -> float:
    """The median size, without zeros and what rounding has left of them."""
    sizes = list(map(size_of, numbers))
    floor = TOLERANCE * max(sizes, default=0)
    return median([size for size in sizes if size > floor] or [0.0])


def _size(row: SparseVector) -> float:
    return largest(a for _, a in row)


def _power_above(size: float) -> fmpq:
    return fmpq(2) ** math.frexp(size)[1]


class Exposure:
    def __init__(self, statement: Statement, noise: Noise) -> None:
        self._statement, self._lp, self._side, self._noise = statement, statement.lp, statement.side, noise
        lp, self.threshold = statement.lp, noise.level**_POWER
        self._sizes = list(map(_size, lp.rows))
        self._rows = [self._errors(row, size) for row, size in zip(lp.rows, self._sizes)]
        self._cost = self._errors(lp.cost, _size(lp.cost))
        self._b = list(map(self._error, lp.b, constant_scales(lp.b, self._sizes)))
        entry = _typical([a for row in lp.rows for _, a in row]) or 1.0
        # The sizes that x, y and the value have in a problem that is well posed and evenly scaled.
        self._x, self._y = _typical(lp.b) / entry, _typical([a for _, a in lp.cost]) / entry
        self.usual_value = self._x * self._y * entry

    def _error(self, number: Scalar, scale: float) -> float:
        """A number that is tiny beside its neighbours may be nothing but error."""
        if not (error := self._noise.error(number)):
            return 0.0
        size = size_of(number)
        is_tiny = size <= TOLERANCE * scale and may_be_zero(size, TOLERANCE)
        return size if is_tiny or size in self._noise.residues else error

    def _errors(self, row: SparseVector, scale: float) -> list[tuple[int, float]]:
        return [(k, error) for k, a in row if (error := self._error(a, scale))]

    def _between(self, x: Sequence[float], y: Sequence[float], on_b: float = 1, on_cost: float = 1) -> float:
        """The most by which the errors move <c, x> + y.(b - Ax)."""

        def paired(row: list[tuple[int, float]]) -> float:
            return sum(error * x[k] for k, error in row)

        rows = zip(self._rows, self._b, y)
        return on_cost * paired(self._cost) + sum(a * (paired(row) + on_b * b) for row, b, a in rows if a)

    def _along(self, side: Side, direction: Vector) -> float:
        """The same for a direction, against a point of the usual size on the other side."""
        sizes = list(map(size_of, direction))
        if side is Side.PRIMAL:
            return self._between(sizes, [self._y or 1.0] * self._lp.m, on_b=0)
        return self._between([self._x or 1.0] * self._lp.cone.dim, sizes, on_cost=0)

    def _growth(self, side: Side, witness: Vector) -> float:
        """By what factor the terms of the constraints exceed their right-hand sides."""
        lp, sizes = self._lp, list(map(size_of, witness))
        if side is Side.PRIMAL:
            terms, usual = (size_of(a) * sizes[k] for row in lp.rows for k, a in row), largest(lp.b)
        else:
            terms, usual = (a * row for a, row in zip(sizes, self._sizes)), _size(lp.cost)
        return max(terms, default=0.0) / usual if usual else 0.0

    def signs(self, evidence: Evidence, value_scale: float) -> Iterator[Sign]:
        own, other, limit, ball = self._side, self._side.opposite, evidence.limit, evidence.ball
        steps = [(other, step) for step in (*evidence.reduction, *(step for step, _ in evidence.exclusion))]
        steps += [(own, step) for step in (limit.directions if limit else ())]
        if any(self._along(side, step) for side, step in steps):
            yield Sign(STRONG, "facial reduction rests on them")
        ray = evidence.ray or (limit.ray if limit else None)
        for side, direction, text in ((other, evidence.farkas, "infeasible"), (own, ray, "unbounded")):
            if direction is not None and (margin := size_of(self._lp.value(side, direction))):
                strength = self._along(side, direction) / margin / self.threshold
                yield Sign(strength, f"the problem is {text} by a hair")
        point = evidence.point or (limit and (limit.point or limit.anchor)) or None
        pair = {Side.PRIMAL: ball.x, Side.DUAL: ball.y} if ball else {own: point, other: evidence.bound}
        for side, witness in pair.items():
            name = "point" if side is own else "multiplier"
            if witness is not None and (growth := self._growth(side, witness)) > _MODERATE:
                text = f"the {name} has entries of {largest(witness):.0e}"
                yield Sign(growth * self._noise.level / self.threshold, text)
            if witness is not None:
                # The other witness may be 0 only because of the errors. Uneven scaling gives this sign too.
                strength = self._along(side, witness) / (value_scale or 1) / self.threshold
                yield Sign(min(strength, WEAK), f"the {name} magnifies them")
        x, y = pair[Side.PRIMAL], pair[Side.DUAL]
        if x is not None and y is not None and value_scale:
            moved = self._between(list(map(size_of, x)), list(map(size_of, y)))
            yield Sign(moved / value_scale / self.threshold, "the point and its multiplier magnify them")

    def loosened(self, side: Side, has_objective: bool, near: Vector | None = None) -> Statement:
        """This side for moderate points, with its constraints to be met only to within their errors.

        Other last digits do not tell that: where equations depend on each other, almost none keep them so.
        The errors are those at a point of the usual size, or at the witness `near`.
        """
        sizes = None if near is None else list(map(size_of, near))
        if side is Side.PRIMAL:
            lp = self._loosened_primal(sizes)
            lp = lp if has_objective else replace(lp, cost=())
        else:
            lp = self._loosened_dual(sizes)
            lp = lp if has_objective else replace(lp, b=zeros(lp.m))
        stated = self._statement if side is self._side else self._statement.dual()
        return Statement(lp, side, stated.maximise, stated.offset)

    def _loosened_primal(self, x: Sequence[float] | None) -> ConeLP:
        lp, new = self._lp, self._lp.cone.dim
        point = max((size_of(b) / size for b, size in zip(lp.b, self._sizes) if size), default=0.0) or 1.0
        rows, b = list(lp.rows), list(lp.b)
        for i, (row, own) in enumerate(zip(self._rows, self._b)):
            if error := own + sum(a * (x[k] if x else point) for k, a in row):
                # The row gains error * (s - 1), with s + t = 2.
                rows[i], b[i] = (*rows[i], (new, _power_above(error))), b[i] + _power_above(error)
                rows.append(((new, ONE), (new + 1, ONE)))
                b.append(2 * ONE)
                new += 2
        if not lp.cone.polyhedral:
            rows.append((*sparsify(lp.cone.dual().interior_point()), (new, ONE)))
            b.append(_power_above(_MODERATE * lp.cone.dim * point))
        return ConeLP(_extended(lp.cone, new + 1), tuple(rows), tuple(b), lp.cost)

    def _loosened_dual(self, y: Sequence[float] | None) -> ConeLP:
        lp, new, scale = self._lp, self._lp.cone.dim, _size(self._lp.cost) or 1.0
        errors = defaultdict(float, self._cost)
        for i, (row, size) in enumerate(zip(self._rows, self._sizes)):
            for k, error in row:
                errors[k] += error * (y[i] if y else scale / size)
        rows, cost = list(lp.rows), list(lp.cost)
        for k, error in sorted(item for item in errors.items() if item[1]):
            # The slack's coordinate gains error * u, with u between -1 and 1.
            rows.append(((k, _power_above(error)), (new, ONE), (new + 1, -ONE)))
            cost += [(new, ONE), (new + 1, ONE)]
            new += 2
        if not lp.cone.polyhedral:
            inner = lp.cone.interior_point()
            for i, trace in enumerate(lp.apply(inner)):
                rows[i] = (*rows[i], (new, -trace)) if trace else rows[i]
            cost.append((new, _power_above(_MODERATE * lp.cone.dim * scale) - lp.objective(inner)))
        return ConeLP(
            _extended(lp.cone, new + 1), tuple(rows), (*lp.b, *zeros(len(rows) - lp.m)), tuple(cost)
        )


def _extended(cone: Product, dim: int) -> Product:
    return Product.of([*cone.factors, Nonneg(dim - cone.dim)])
