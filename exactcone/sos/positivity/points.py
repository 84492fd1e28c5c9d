"""Exact points of the region, from low points in doubles."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq

from ...budget import Budget
from ...certify.rounding import on_grid
from ...fields import ONE, Algebraic, NumberField, Scalar, degree_of, field_of, to_dyadic
from ...linalg import Vector, add
from ...numeric.arithmetic import Array
from ..polynomial import Terms, combination, derivative
from .landscape import FAR, Landscape, clipped, largest
from .region import OnRegion
from .roots import Root, loose_coordinates

_DENOMINATORS = (1, 2, 4, 12, 100, 10_000)
# The bits and the degree at which a minimiser is looked for: by default, and when its name is asked for.
_REACH = ((160, 4), (640, 8), (2048, 20))
_FAR_REACH = (*_REACH, (6144, 32), (24_576, 64))
_MOST_MINIMISERS = 256


def _fraction(a: float, denominator: int) -> fmpq:
    near = Fraction(a).limit_denominator(denominator)
    return fmpq(near.numerator, near.denominator)


def _moves(count: int) -> Iterator[tuple[list[int], list[int]]]:
    """Some signed permutations of the coordinates, which generate the usual symmetries."""
    same, plus = list(range(count)), [1] * count
    yield from ((same, [-1] * count), (same[1:] + same[:1], plus), (same[::-1], plus))
    for k in same:
        yield same, [*plus[:k], -1, *plus[k + 1 :]]
        yield [*same[:k], *same[k : k + 2][::-1], *same[k + 2 :]], plus


class Points:
    """The lowest exact point so far. If it seems to be a minimiser, `minimisers` has all that were found."""

    def __init__(self, stated: OnRegion, bits: int | None, insist: bool) -> None:
        """`bits` is the accuracy that the minimum is wanted to, or None if only its sign matters."""
        self._stated, self._bits, self._reach = stated, bits, _FAR_REACH if insist else _REACH
        self.landscape = Landscape(stated)
        self._seen = np.zeros((0, stated.count))
        self.best: Vector | None = None
        self.value: Scalar | None = None
        self.minimisers: list[Vector] = []

    @property
    def looks_inhabited(self) -> bool:
        return self.best is not None or len(self._seen) > 0

    @property
    def is_negative(self) -> bool:
        return self.value is not None and self.value < 0

    @property
    def is_far(self) -> bool:
        """Whether the search for low points has run off towards infinity."""
        return any(abs(a) > FAR for a in self.best or ())

    def offer(self, point: Vector | None, is_minimiser: bool = False) -> bool:
        """Returns whether the point is in the region."""
        if point is None or not self._stated.contains(point):
            return False
        value = self._stated.polynomial.at(point)
        if self.value is None or value < self.value:
            self.best, self.value, self.minimisers = point, value, []
        if is_minimiser and value == self.value and point not in self.minimisers:
            self.minimisers.append(point)
            self.best = self.minimisers[0]
        return True

    def explore(self, starts: Iterator[Array], budget: Budget) -> None:
        land, is_nameable = self.landscape, True
        for x in land.minima(starts, budget):
            value, noise = land.value(x), 10 * land.noise(x)
            if not self._is_new(x):
                continue
            if self._bits is None and self.is_negative:
                return
            if self._bits is None and value > noise:
                self._round(x, False)
            elif self._bits is None and value < -noise:
                self._refute(x, budget)
            elif self.value is None or value < self._scaled(self.value) + noise:
                is_new = self.value is None or value < self._scaled(self.value) - noise
                if len(self.minimisers) < _MOST_MINIMISERS or is_new:
                    known = len(self.minimisers) * (not is_new)
                    is_nameable = self._settle(x, is_nameable or is_new, budget)
                    self._add_images(known, budget)

    def _add_images(self, known: int, budget: Budget) -> None:
        """Symmetry moves minimisers to others in the same field. The first `known` have been tried."""
        land = self.landscape
        while known < len(self.minimisers) < _MOST_MINIMISERS:
            budget.tick()
            point, known = self.minimisers[known], known + 1
            x = np.array(list(map(float, point)))
            level, noise = land.value(x), land.noise(x)
            for places, signs in _moves(len(point)):
                image = x[places] * signs
                if land.value(image) < level + noise and land.contains(image) and self._is_new(image):
                    self.offer(tuple(point[k] * s for k, s in zip(places, signs)), True)

    def _is_new(self, x: Array) -> bool:
        """Whether x is met for the first time."""
        if is_new := not (abs(self._seen - x).max(axis=1) < 1e-4 * abs(x).max() + 1e-9).any():
            self._seen = np.vstack([self._seen, x])
        return is_new

    def _scaled(self, value: Scalar) -> float:
        return clipped(value / largest(self._stated.polynomial.terms))

    def _round(self, x: Array, is_minimiser: bool) -> Vector | None:
        """A short rational point of the region where p is as low as at x."""
        land = self.landscape
        for point in dict.fromkeys(tuple(_fraction(a, d) for a in x) for d in _DENOMINATORS):
            near = np.array(list(map(float, point)))
            is_low = land.value(near) < land.value(x) + land.noise(x)
            is_inside = land.contains(near) and self.offer(point, is_minimiser and is_low)
            if is_inside and (is_low or (self._bits is None and self.is_negative)):
                return point
        return None

    def _refute(self, x: Array, budget: Budget) -> None:
        self._round(x, False)
        for bits in (2, 5, 12, 24):
            if not self.is_negative:
                self._approach(x, tuple(map(to_dyadic, x)), bits, budget)
        if not self.is_negative:
            self._settle(x, True, budget)

    def _settle(self, x: Array, may_name: bool, budget: Budget) -> bool:
        """Find the minimiser near x, or else a point close to it. Returns whether it could be named."""
        stated, is_far = self._stated, abs(x).max() > FAR
        rounded = self._round(x, not is_far)
        if self._bits is None and self.is_negative:
            return True
        bits, refined = (self._bits or 100) + 32, None
        for root, is_regular in () if is_far else self._critical(x):
            if (near := root.at(bits + 32, budget)) is None or not self._is_low(near, x):
                continue
            value = stated.polynomial.at(near) + largest(stated.polynomial.terms) / fmpq(2) ** bits
            if rounded is not None and stated.polynomial.at(rounded) <= value:
                return True
            for reach, degree in (self._reach if is_regular else _REACH[:2]) if may_name else ():
                point = root.exactly(reach, degree, self._base(), budget)
                if point is None or degree_of(point) > self._reach[-1][1] * degree_of(stated.numbers()):
                    continue
                if stated.polynomial.at(point) <= value and self.offer(point, True):
                    return True
            refined = refined or near
            if is_regular:
                break
        if refined is None and rounded is not None:
            return True
        if may_name:
            self._approach(x, refined or tuple(map(to_dyadic, x)), bits if refined else 20, budget)
        return False

    def _is_low(self, near: Vector, x: Array) -> bool:
        land, point = (
            self.landscape,
            np.array(list(map(clipped, near))),
        )
        return land.contains(point) and land.value(point) < land.value(x) + 1e4 * land.noise(x)

    def _base(self) -> NumberField | None:
        """Minimisers with an irrational value will be needed in one field."""
        own = self._stated.field
        if not self.minimisers or not isinstance(self.value, Algebraic):
            return own
        return field_of([*(a for point in self.minimisers for a in point), *([own.generator] if own else [])])

    def _tight(self, x: Array) -> tuple[list[int], list[int]]:
        equations = [k for k, g in enumerate(self._stated.conditions) if g.is_equation and g.terms]
        return equations, self.landscape.active(x)

    def _critical(self, x: Array) -> Iterator[tuple[Root, bool]]:
        """Systems that may define the minimiser near x, each with whether it looks regular."""
        stated, count = self._stated, self._stated.count
        rows = [0, *(k + 1 for part in self._tight(x) for k in part)]
        p, *tight = (combination([(1 / largest(stated.polynomials[k]), stated.polynomials[k])]) for k in rows)
        gradients = self.landscape.table.at(x)[rows, 1:]
        start = np.concatenate([x, np.linalg.lstsq(gradients[1:].T, gradients[0], rcond=1e-6)[0]])

        def padded(terms: Terms, multiplier: int | None = None) -> Terms:
            return {(*m, *(int(k == multiplier) for k in range(len(tight)))): a for m, a in terms.items()}

        lagrangian = combination([(ONE, padded(p)), *((-ONE, padded(g, k)) for k, g in enumerate(tight))])
        system = list(filter(None, (derivative(lagrangian, k) for k in range(len(start)))))
        loose = loose_coordinates(system, start, count)
        for choice in dict.fromkeys(tuple(_fraction(x[k], d) for k in loose) for d in (1, 4, 100)):
            yield Root(system, start, dict(zip(loose, choice)), count), True
        if loose:
            yield Root(system, start, {}, count), False
        if tight:
            # At a singular point of the region there may be no multipliers.
            yield Root(tight, x, {}, count), False

    def _approach(self, x: Array, near: Vector, bits: int, budget: Budget) -> None:
        """A point about 2^-bits from `near`: inside the tight inequalities, or failing that on them."""
        equations, active = self._tight(x)
        gradients = self.landscape.table.at(x)[[k + 1 for k in equations + active], 1:]
        rises = np.array([0.0] * len(equations) + list(np.linalg.norm(gradients[len(equations) :], axis=1)))
        inward = tuple(map(to_dyadic, np.linalg.lstsq(gradients, rises, rcond=1e-6)[0]))
        inside = add(near, inward, fmpq(2) ** -bits)
        for centre, kept, guard in (
            (inside, equations, 2),
            (inside, equations, 16),
            (near, equations + active, 2),
        ):
            if self.offer(self._solved(kept, x, on_grid(centre, -bits - guard), bits + guard, budget)):
                return

    def _solved(
        self, kept: Sequence[int], x: Array, centre: Vector, bits: int, budget: Budget
    ) -> Vector | None:
        """The centre, with as few coordinates changed as these conditions need to be zero."""
        system, count = [self._stated.conditions[k].terms for k in kept], self._stated.count
        root = Root(system, x, {k: centre[k] for k in loose_coordinates(system, x, count)}, count)
        for factor, degree in ((8, 4), (48, 8), (160, 16)) if bits < 64 else ((8, 2), (48, 8)):
            point = root.exactly(factor * bits + 160, degree, self._stated.field, budget)
            if point is not None:
                return point
        return None
