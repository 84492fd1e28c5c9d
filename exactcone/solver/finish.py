"""From a guide's estimates to proposed proofs, exact, isolated or bracketed.

Naming an optimum exactly is the strongest proof, and can be by far the dearest. So it comes first only where
it is sure to be quick. Otherwise bounds are proved first, and survive if the naming is cut short.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from ..budget import Budget, OutOfTime
from ..certify import isolation
from ..certify.exact import Pair
from ..certify.rounding import GUARD_BITS, HUGE_DIMENSION, InteriorWitness, Rounder, size_of
from ..fields import Scalar
from ..linalg import Vector
from ..numeric.arithmetic import log2
from ..numeric.guide import Estimate, refine_estimate
from ..numeric.newton import Refinement
from ..problem import Ball, ConeLP, Side
from .naming import Namer

# A point whose margin is this many bits survives the exact correction of its equations.
_SAFE_MARGIN = 4
# Mixing an infeasible estimate with an anchor takes time, so it must promise this many bits.
_WORTH_MIXING = 8


@dataclass(frozen=True)
class Candidate:
    """Feasible witnesses for one side or both, or a ball."""

    witnesses: Pair
    ball: Ball | None = None
    is_exact: bool = False
    # What made it from the guide's estimate, or in the guide's place.
    by_newton: bool = False
    by_lp: bool = False
    # Bounds come before naming, so this tells what value has been recognised since.
    guess: Callable[[], Scalar | None] = lambda: None


@dataclass(frozen=True)
class Target:
    digits: int
    exact: bool
    # The stated value is plus or minus (<c, x> + shift).
    shift: Scalar
    may_isolate: bool
    may_name: bool

    def allowance(self, objective: Scalar) -> Scalar:
        """How far each bound may be from the value."""
        return max(abs(objective + self.shift), fmpq(1)) / (8 * fmpq(10) ** self.digits)


def _exact(pairs: Iterator[Pair]) -> Iterator[Candidate]:
    return (Candidate(pair, is_exact=True) for pair in pairs)


def _pair_of(estimate: Estimate) -> Pair:
    return {side: estimate.witness(side) for side in Side}


class Finisher:
    """For a presolved problem. `interior` finds a strictly feasible witness, at some cost, or None.

    `is_decided` tells whether a candidate has been accepted as an answer.
    """

    def __init__(
        self,
        lp: ConeLP,
        target: Target,
        interior: Callable[[Side], Vector | None],
        is_decided: Callable[[], bool],
        budget: Budget,
    ) -> None:
        self._is_decided = is_decided
        self.lp, self._target, self._interior, self._budget = lp, target, interior, budget
        self._rounder, self._namer = Rounder(lp), Namer(lp, target.exact, target.may_name, budget)
        self._safest: dict[Side, Estimate] = {}
        self._best_feasible: dict[Side, Estimate] = {}
        self._most_accurate: Estimate | None = None
        self._anchors: dict[Side, InteriorWitness] = {}

    @property
    def has_seen_interior(self) -> bool:
        """Whether the estimates suggest that both sides have interior points."""
        return len(self._safest) == len(Side)

    def note(self, estimate: Estimate) -> None:
        """Remember the estimate for what it does best."""
        if self._most_accurate is None or estimate.accuracy >= self._most_accurate.accuracy:
            self._most_accurate = estimate
        for side in Side:
            margin, safest, best = (
                estimate.margin(side),
                self._safest.get(side),
                self._best_feasible.get(side),
            )
            if margin > _SAFE_MARGIN and (best is None or estimate.value(side) < best.value(side)):
                self._best_feasible[side] = estimate
            if _SAFE_MARGIN < margin < math.inf and (safest is None or safest.margin(side) < min(margin, 24)):
                self._safest[side] = estimate

    def candidates(self, estimate: Estimate, refinable: bool) -> Iterator[Candidate]:
        return (replace(c, guess=self._guess) for c in self._candidates(estimate, refinable))

    def _guess(self) -> Scalar | None:
        """The stated value up to its sign, if it was recognised."""
        return None if self._namer.value is None else self._namer.value + self._target.shift

    def _candidates(self, estimate: Estimate, refinable: bool) -> Iterator[Candidate]:
        lp = self.lp
        objective = estimate.value(Side.PRIMAL)
        allowance = self._target.allowance(objective)
        needed = max(log2(objective), 0) - log2(allowance)
        if not refinable and estimate.accuracy < needed + 2:
            return
        if estimate.accuracy == math.inf:
            yield Candidate(_pair_of(estimate), is_exact=True)
            return
        refinement = refine_estimate(lp, estimate) if refinable else None
        if refinement:
            yield from (replace(c, by_newton=True) for c in self._from_newton(refinement, math.ceil(needed)))
        if self._is_decided() and not self._target.exact:
            return
        is_close = estimate.accuracy >= needed + 2
        if not (is_close or self._namer.is_worth_trying(estimate.accuracy)):
            return
        near = _pair_of(estimate)
        names = _exact(self._namer.from_estimate(near, int(estimate.accuracy)))
        if self._namer.is_quick:
            yield from names
        if is_close and self._has_anchors():
            yield from self._bracket(near, GUARD_BITS)
        yield from names

    def sharper_names(self, estimates: Iterator[Estimate], bits: int) -> Iterator[Candidate]:
        """Exact pairs from the best estimate in this precision, if that is worth its cost."""
        worthwhile = estimates if self._namer.is_worth_reaching(bits) else ()
        if best := max(worthwhile, key=lambda estimate: estimate.accuracy, default=None):
            yield from _exact(self._namer.from_estimate(_pair_of(best), int(best.accuracy)))

    def _refined(self, refinement: Refinement, bits: float) -> Pair | None:
        pair = refinement.at(math.ceil(bits), self._budget)
        return pair and {Side.PRIMAL: pair[0], Side.DUAL: pair[1]}

    def _from_newton(self, refinement: Refinement, needed: int) -> Iterator[Candidate]:
        bits = max(needed, 100) + GUARD_BITS * (1 if self.lp.cone.dim > HUGE_DIMENSION else 2)
        at = partial(self._refined, refinement)
        yield from _exact(self._namer.at_a_glance(at, refinement.unique))
        if (near := at(bits)) is None:
            return
        for candidate in self._bounds(refinement, near, bits):
            yield candidate
            if self._is_decided():
                break
        yield from _exact(self._namer.rising(at, bits, refinement.unique))

    def _bounds(self, refinement: Refinement, near: Pair, known: int) -> Iterator[Candidate]:
        """A ball, then brackets, from a pair that is right to `known` bits."""
        lp, at = self.lp, partial(self._refined, refinement)
        value = lp.objective(near[Side.PRIMAL])
        allowance = self._target.allowance(value)
        if refinement.unique and self._target.may_isolate and lp.cone.dim + lp.m <= isolation.MOST_UNKNOWNS:
            exponent = isolation.radius_exponent(lp, allowance)
            if centre := at(isolation.CENTRE_BITS - exponent + max(0, *map(size_of, near.values())) + 16):
                yield Candidate(
                    {}, isolation.ball_round(lp, centre[Side.PRIMAL], centre[Side.DUAL], exponent)
                )
        for guard in (GUARD_BITS // 2, 2 * GUARD_BITS) if self._has_anchors() else ():
            floors = [
                anchor.depth + self._rounder.share(side, anchor, lp.value(side, near[side]), allowance)
                for side, anchor in self._anchors.items()
            ]
            bits = guard + max(
                self._rounder.size(lp.point(side, near[side])) - f for side, f in zip(self._anchors, floors)
            )
            if sharp := near if bits <= known else at(bits):
                yield from self._bracket(sharp, guard)

    def _anchor(self, side: Side) -> InteriorWitness | None:
        if side not in self._anchors:
            safest = self._safest.get(side)
            anchor = None if safest is None else self._rounder.anchor(side, safest.witness(side), safest.bits)
            if anchor is None and (witness := self._interior(side)) is not None:
                tries = (self._rounder.anchor(side, witness, bits) for bits in (53, 256, 1024, 8192))
                anchor = next(
                    (a for a, bits in zip(tries, (24, 200, 960, 8100)) if a and a.size - a.depth < bits), None
                )
            if anchor is not None:
                self._anchors[side] = anchor
        return self._anchors.get(side)

    def _has_anchors(self) -> bool:
        return all(self._anchor(side) for side in Side)

    def _bracket(self, near: Pair, guard: int) -> Iterator[Candidate]:
        allowance, witnesses = self._target.allowance(self.lp.objective(near[Side.PRIMAL])), {}
        for side, anchor in self._anchors.items():
            share = self._rounder.share(side, anchor, self.lp.value(side, near[side]), allowance)
            witnesses[side] = self._rounder.mixed(side, near[side], anchor, share, guard)
        yield Candidate(witnesses)

    def partial(self) -> Iterator[Candidate]:
        """One-sided bounds from the estimates seen so far."""
        latest = self._most_accurate
        for side in Side:
            best, found = self._best_feasible.get(side), None
            if best and best.margin(side) == math.inf:
                yield Candidate({side: best.witness(side)})
            elif best and (found := self._rounder.interior(side, best.witness(side), best.bits)):
                yield Candidate({side: found.witness})
            worth = _WORTH_MIXING if self.lp.cone.dim <= HUGE_DIMENSION else math.inf
            if latest is None or (found and best and best.accuracy > latest.accuracy - worth):
                continue
            with suppress(OutOfTime):
                if anchor := self._anchor(side):
                    yield Candidate(
                        {side: self._rounder.least_mixed(side, latest.witness(side), anchor, latest.bits)}
                    )
