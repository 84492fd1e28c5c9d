"""What the provers need from a method that approaches the optimum, and the interior-point guide."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from ..budget import Budget
from ..fields import Scalar
from ..linalg import Vector
from ..problem import ConeLP, Side
from .arithmetic import DOUBLE_BITS, LARGE_ORDER, log2_norm
from .data import Data, scaled_data
from .interior_point import PathPoint, central_path, cold_start
from .newton import Refinement, refine
from .zoom import ZoomedPoint, zooms

# In bits: the size of the first start, and the accuracy from which a point is worth going on from.
_START, _GOOD = 6.0, 12
# So many steps without a gain of one bit.
_CRAWL = 3


class Estimate(Protocol):
    """An approximately optimal pair."""

    @property
    def bits(self) -> int:
        """The precision in which it was computed."""

    @property
    def accuracy(self) -> float:
        """The bits to which it is feasible and optimal; infinite if it is exactly so."""

    def witness(self, side: Side) -> Vector: ...

    def value(self, side: Side) -> Scalar: ...

    def margin(self, side: Side) -> float:
        """The bits by which this side's least eigenvalue exceeds its error of feasibility.

        Infinite if the witness is exactly feasible, interior or not.
        """


@dataclass(frozen=True)
class Start:
    """A strictly feasible x, and perhaps another feasible x to begin at."""

    interior: Vector
    point: Vector | None = None


class Guide(Protocol):
    # Whether `estimates` must be given a start.
    needs_start: bool

    @property
    def efforts(self) -> tuple[int, ...]:
        """The levels at which `estimates` can work, cheapest first."""

    def estimates(self, lp: ConeLP, effort: int, start: Start | None) -> Iterator[tuple[Estimate, bool]]:
        """Estimates, each with whether it is refinable, by Newton's method or by guessing faces.

        The rows are independent and no cone is free.
        """


def refine_estimate(lp: ConeLP, estimate: Estimate) -> Refinement | None:
    """Newton's method from an estimate, in the best coordinates that it knows."""
    if isinstance(estimate, ZoomedPoint):
        return estimate.refinement(lp)
    if isinstance(estimate, PathPoint) and estimate.bits == DOUBLE_BITS:
        return refine(lp, estimate.x, estimate.y)
    return refine(lp, *scaled_data(lp, DOUBLE_BITS).scaled(*map(estimate.witness, Side)))


class InteriorPointGuide:
    """Its efforts are precisions in bits. A run goes on from the last one's best point, if that was good."""

    needs_start = False

    def __init__(self, target_bits: int, budget: Budget) -> None:
        first = max(192, 64 * (3 * target_bits // 128 + 1))
        self.efforts = (DOUBLE_BITS, *(first << k for k in range(5)))
        self._budget = budget
        self._resume: dict[int, tuple[ConeLP, PathPoint]] = {}

    def estimates(self, lp: ConeLP, effort: int, start: Start | None) -> Iterator[tuple[Estimate, bool]]:
        _, resume = self._resume.pop(id(lp), (lp, None))
        recent: list[float] = []
        safest: float = _GOOD
        best, tried, due = None, None, max(28.0, resume.accuracy * 1.5 if resume else 0)
        for step, point in enumerate(_iterates(lp, effort, resume), 1):
            self._budget.tick(
                f"interior point, {effort} bits: step {step}, {max(0, point.accuracy):.0f} bits right"
            )
            if best is None or point.accuracy > best.accuracy:
                best = point
            if point.accuracy > safest and point.is_safe:
                safest, self._resume[id(lp)] = point.accuracy, (lp, point)
            if refinable := point.accuracy >= due:
                tried, due = point, point.accuracy * (1.5 if effort > DOUBLE_BITS else 1.25)
            yield point, refinable
            # Doubles crawl at their end, where a change of coordinates is far quicker.
            recent = [*recent[-_CRAWL:], point.accuracy]
            crawls = len(recent) > _CRAWL and max(recent) < recent[0] + 1
            if effort == DOUBLE_BITS and id(lp) in self._resume and (crawls or point.is_lost):
                break
        if best is not None and best is not tried:
            yield best, True
        if resume and self._resume.get(id(lp), (lp, resume))[1].accuracy < resume.accuracy + 8:
            self._resume.pop(id(lp), None)


def _from_cold(data: Data) -> Iterator[PathPoint]:
    """A start that is smaller than the solution never becomes feasible enough, so a second one may follow."""
    was_safe = False
    for point in central_path(cold_start(data, _START)):
        yield point
        was_safe |= point.accuracy > _GOOD and point.is_safe
        size = max(log2_norm(point.x), log2_norm(point.z))
        if point.accuracy > _GOOD and size > _START + 8 and not was_safe and data.m >= LARGE_ORDER:
            # With so many rows, a start in multiprecision would be far dearer.
            yield from central_path(cold_start(data, size))
            return


def _iterates(lp: ConeLP, bits: int, resume: PathPoint | None) -> Iterator[PathPoint]:
    data = scaled_data(lp, bits)
    if resume is None:
        # More precision is wanted where solutions are huge, so the start grows with it.
        yield from _from_cold(data) if bits <= DOUBLE_BITS else central_path(cold_start(data, bits / 4))
        return
    point = start = PathPoint(data, *map(data.arithmetic.cast, (resume.x, resume.y, resume.z)))
    for point in zooms(start, scaled_data(lp, DOUBLE_BITS)):
        yield point
    if point is start or point.accuracy < bits / 2:
        yield from central_path(point)
