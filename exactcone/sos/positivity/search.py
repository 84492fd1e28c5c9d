"""The search through the shapes of identities, beside the search for low points."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice, takewhile, zip_longest

from flint import fmpq

from ...budget import Budget, OutOfTime
from ...certify.rounding import on_grid
from ...checker.monomials import TooMany
from ...fields import ONE, ZERO, Scalar, short_fractions
from ...linalg import zeros
from ...numeric.arithmetic import log2
from ...solver import Options
from .identities import Estimate, best_identity, estimate, exact_identity
from .landscape import largest
from .points import Points
from .program import Program
from .proof import Identity, Proof
from .region import OnRegion
from .shapes import Shape, contradictions, shapes

_STARTS = 24
# A degenerate program can take very long to refuse. So each has at first these seconds and precisions, and
# those that ran out of time have a second turn with most of what is left.
_FIRST_SECONDS, _FIRST_EFFORTS, _ALL_EFFORTS = 4.0, 2, 4
# Once the minimum is bracketed, an identity that reaches it gets so many more seconds.
_MORE_SECONDS = 5.0
# An exact solution may take so many times as long as one in doubles.
_SLOWER = 10
# What the local search speaks against is put off by so many shapes, or given up after them.
_FEW_SHAPES = 4
# The relative width of a bracket that doubles can find.
_ROUGH = fmpq(1, 2**16)


@dataclass(frozen=True)
class Goal:
    # The accuracy of the minimum, or None if the question is its sign.
    bound: Options | None = None
    order: int | None = None


def _left(budget: Budget) -> float:
    return math.inf if budget.deadline is None else budget.deadline - time.monotonic()


class Search:
    """`proof` holds the best that has been found, whenever the work ends."""

    def __init__(self, stated: OnRegion, goal: Goal, budget: Budget) -> None:
        self._stated, self._goal, self._budget = stated, goal, budget
        self._points = Points(
            stated, goal.bound.bits if goal.bound else None, bool(goal.bound and goal.bound.exact)
        )
        self._identity: Identity | None = None
        self._unit = largest(stated.polynomial.terms)
        self._unfinished: list[Shape] = []
        # The shape whose estimate is the highest, until its bound has been worked out in full.
        self._leader: tuple[Scalar, Program] | None = None
        # The last shape whose estimate reached the target.
        self._tight: Shape | None = None
        self.highest_degree: int | None = None

    @property
    def proof(self) -> Proof:
        is_needed = self._goal.bound or self._points.is_negative
        return Proof(self._identity, self._points.best if is_needed else None)

    @property
    def looks_unbounded(self) -> bool:
        points = self._points
        return (
            self._identity is None and points.is_negative and (points.is_far or self._stated.is_homogeneous)
        )

    @property
    def looks_unattained(self) -> bool:
        return self._points.is_far and self._is_roughly_closed

    @property
    def _is_roughly_closed(self) -> bool:
        found, value = self._identity, self._points.value
        if found is None or value is None:
            return False
        return value - found.bound < 4 * _ROUGH * max(self._unit, abs(value))

    @property
    def _is_settled(self) -> bool:
        found = self._identity
        if not self._goal.bound:
            return found is not None or self._points.is_negative
        return found is not None and (found.is_contradiction or found.bound == self._points.value)

    @property
    def _is_bracketed(self) -> bool:
        found, value = self._identity, self._points.value
        return found is not None and value is not None and value - found.bound <= 2 * self._width(value)

    def _width(self, value: Scalar) -> Scalar:
        assert self._goal.bound
        return max(ONE, abs(value)) / (4 * fmpq(10) ** self._goal.bound.digits)

    def run(self) -> None:
        stated, points, goal = self._stated, self._points, self._goal
        points.offer(zeros(stated.count), stated.is_homogeneous or not stated.count)
        if stated.count and not self._is_settled:
            points.explore(points.landscape.random_starts(_STARTS), self._budget)
        self._budget.secure()
        insists, remaining = goal.bound and goal.bound.exact, enumerate(self._shapes())
        total = _left(self._budget)
        for tried, shape in remaining:
            if self._is_settled or (self._looks_hopeless and tried >= _FEW_SHAPES):
                break
            seconds = max(_FIRST_SECONDS * (1 + tried / 8), total / 10 if total < math.inf else 0)
            self._try(shape, seconds, _FIRST_EFFORTS, self._budget)
            if goal.bound and self._is_bracketed and not (insists and points.minimisers):
                self._briefly(later for _, later in (remaining if points.minimisers else ()))
                return
            if _left(self._budget) < total / 2:
                self._resume()
        if self._identity and not goal.bound and not points.looks_inhabited:
            # The inequality may hold only because no point meets the conditions, which the user should know.
            self._briefly(contradictions(stated, goal.order))
        self._sharpen(self._budget.share(2))
        self._resume()

    @property
    def _looks_hopeless(self) -> bool:
        return self.looks_unbounded or self.looks_unattained

    def _resume(self) -> None:
        """The second turn of the shapes that ran out of time."""
        for shape in dict.fromkeys(self._unfinished):
            if not (self._is_settled or self._looks_hopeless):
                self._try(shape, _left(self._budget) / 1.5, _ALL_EFFORTS, self._budget)
        self._unfinished.clear()

    def _briefly(self, others: Iterator[Shape]) -> None:
        """Look for a better identity than one that answers the question."""
        with self._turn(_MORE_SECONDS) as budget:
            for shape in islice(others, 4 * _FEW_SHAPES):
                if self._identity and (
                    self._identity.is_contradiction or self._identity.bound == self._points.value
                ):
                    return
                self._try(shape, _FIRST_SECONDS, _FIRST_EFFORTS, budget)

    def _shapes(self) -> Iterator[Shape]:
        """While no point of the region is known, contradictions take turns with the others."""
        stated, order, delay = self._stated, self._goal.order, [None] * _FEW_SHAPES
        empty = takewhile(lambda _: self._points.best is None, contradictions(stated, order))
        first, second = (shapes(stated, order), empty)[:: 1 if self._points.looks_inhabited else -1]
        return filter(None, chain.from_iterable(zip_longest(first, chain(delay, second))))

    @contextmanager
    def _turn(self, seconds: float, shape: Shape | None = None) -> Iterator[Budget]:
        """A part of the budget. If only that runs out, the search goes on, and may return to the shape."""
        try:
            yield self._budget.within(seconds)
        except OutOfTime:
            self._budget.tick()
            self._unfinished += [shape] if shape else []

    def _try(self, shape: Shape, seconds: float, efforts: int, budget: Budget) -> None:
        budget.tick()
        budget.note(f"trying {shape}" + " for a contradiction" * (not shape.power))
        started = time.monotonic()
        with suppress(TooMany):
            if self._screen(shape, budget):
                seconds += _SLOWER * (time.monotonic() - started)
                if self._is_worth_bracketing(shape):
                    seconds = max(seconds, _left(budget) / 2)
                with self._turn(min(seconds, _left(budget)), shape) as part:
                    self._attempt(shape, efforts, part)
            self.highest_degree = max(shape.degree, self.highest_degree or 0)

    def _is_worth_bracketing(self, shape: Shape) -> bool:
        """Whether this shape looks tight at a minimiser with no name. No later one would do better."""
        points = self._points
        is_unnamed = points.value is not None and not points.minimisers and not points.is_far
        return is_unnamed and self._tight == shape and self._goal.bound is not None

    def _screen(self, shape: Shape, budget: Budget) -> bool:
        """Learn what doubles can tell from this shape. Returns whether it may reach the target."""
        stated, points = self._stated, self._points
        if shape.has_denominator or not shape.power or stated.is_homogeneous or not stated.count:
            return True
        started, program = time.monotonic(), Program(stated, shape, None, budget)
        if (rough := estimate(program, shape.degree, budget)) is None:
            return False
        seconds = _SLOWER * (time.monotonic() - started)
        points.explore(points.landscape.starts_from(rough.moments), budget)
        if self._is_settled or rough.value is None:
            return not self._is_settled
        margin, target = self._margin(rough), points.value if self._goal.bound else ZERO
        if self._goal.bound and (self._leader is None or rough.value > self._leader[0] + margin):
            self._leader = rough.value, program
        if target is not None and rough.value > target - margin:
            self._tight = shape
            return True
        if self._goal.bound and (self._identity is None or rough.value > self._identity.bound + 32 * margin):
            # A rough bound now is something to show if the time runs out.
            lows = (
                *(short_fractions([rough.value]) or ()),
                *on_grid((rough.value - 8 * margin,), log2(margin) + 2),
            )
            for low in lows:
                with self._turn(_FIRST_SECONDS / 2 + seconds) as part:
                    if self._reach(shape, low, 1, part):
                        break
        return False

    def _margin(self, rough: Estimate) -> Scalar:
        return max(self._unit, abs(rough.value or ZERO)) / 2 ** min(22, int(rough.bits) - 6)

    def _attempt(self, shape: Shape, efforts: int, budget: Budget) -> None:
        points, accuracy = self._points, self._goal.bound
        if not accuracy or not shape.power or self._stated.is_homogeneous:
            if not points.is_negative:
                self._reach(shape, ZERO, efforts, budget)
            return
        if points.minimisers and points.value is not None:
            with self._turn(_left(budget) / 1.5, shape) as part:
                if self._reach(shape, points.value, efforts, part):
                    return
                # A later shape is likely to reach this minimum, so bounds that only approach it can wait.
                if efforts == _FIRST_EFFORTS:
                    if self._is_roughly_closed:
                        self._unfinished += [shape] * (not shape.has_denominator)
                        return
                    budget = budget.share(4)
        if self._is_bracketed:
            return
        if not shape.has_denominator:
            self._keep(best_identity(Program(self._stated, shape, None, budget), accuracy.digits + 1, budget))
            budget.tick()
        # Where no identity attains the best bound, the solver's own point may be far below it.
        is_promising = not points.minimisers if shape.has_denominator else self._tight == shape
        if is_promising and (value := points.value) is not None and not self._is_bracketed:
            for width in (_ROUGH * max(self._unit, abs(value)), self._width(value)):
                (low,) = on_grid((value - width,), log2(width) - 2)
                is_known = self._identity is not None and self._identity.bound >= low
                if not is_known and not self._reach(shape, low, efforts, budget):
                    return

    def _reach(self, shape: Shape, bound: Scalar, efforts: int, budget: Budget) -> bool:
        stated = self._stated
        shifted = stated.polynomial.terms | {
            stated.polynomial.one: stated.polynomial.at(zeros(stated.count)) - bound
        }
        if shape.radial and min((sum(m) for m, a in shifted.items() if a), default=0) < shape.radial:
            return False
        touching = self._points.minimisers if shape.power and bound == self._points.value else []
        return self._keep(exact_identity(Program(stated, shape, bound, budget), touching, efforts, budget))

    def _keep(self, found: Identity | None) -> bool:
        if found and (not self._identity or found.is_contradiction or found.bound > self._identity.bound):
            self._identity = found
            self._budget.secure()
        return found is not None

    def _sharpen(self, budget: Budget) -> None:
        """Work out the bound of the most promising shape to all the digits."""
        if self._leader and self._goal.bound and not (self._is_settled or self._is_bracketed):
            self._keep(best_identity(self._leader[1], self._goal.bound.digits + 1, budget))
