"""Following the central path in doubles to any accuracy, by changing coordinates in multiprecision.

Each round moves the current point to the centre of the cone and makes the rows orthonormal there. That
costs about as much as one multiprecision step, and doubles then gain some 25 bits in place of 4.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem import ConeLP
from .arithmetic import DOUBLES, Array, Breakdown, log2, log2_norm
from .data import Data, DenseData
from .interior_point import PathPoint, central_path
from .newton import Lens, Refinement, converge
from .space import Space, blocks_of

# The rows become dense. Turning them in doubles is cheap, but multiprecision ("wide") lasts longer.
_FEW_ENTRIES, _MOST_WIDE_ENTRIES, _MOST_ENTRIES = 20_000, 1_000_000, 25_000_000
# Below this share of pairs of a row and a block that it touches, only those pairs are worked on.
_SPARSE = 0.1
# In bits.
_LEAST_GAIN, _FAIR_GAIN, _ENOUGH_GAIN, _ERROR_MARGIN = 6, 24, 32, 4


@dataclass(frozen=True)
class _Zoom(Lens):
    """Coordinates in which the origin's z is the identity and its y is zero.

    x is measured in `unit`, and `turn` has acted on the rows.
    """

    factors: list[Any]
    y: Array
    unit: Any
    turn: Array

    def infeasibility(self, data: Data, x: Array) -> Array:
        return self.turn @ (data.b - data.apply(x)) / self.unit

    def slack(self, data: Data, y: Array) -> Array:
        return data.space.whiten(self.factors, data.c - data.adjoint(y))

    def residuals(self, data: Data, x: Array, y: Array) -> tuple[Array, Array]:
        own_x, own_y = self.restore(data, x, y)
        return self.infeasibility(data, own_x), data.space.product(x, self.slack(data, own_y))

    def restore(self, data: Data, x: Array, y: Array) -> tuple[Array, Array]:
        x, y = map(data.arithmetic.cast, (x, y))
        return data.space.whiten(self.factors, x * self.unit, adjoint=True), self.y + self.turn.T @ y


@dataclass(frozen=True)
class ZoomedPoint(PathPoint):
    """It remembers the coordinates that it was found in, where Newton's method is well conditioned too."""

    zoom: _Zoom
    # The best point found in those coordinates.
    local: PathPoint

    def refinement(self, lp: ConeLP) -> Refinement | None:
        found = converge(self.local.data, self.local.x, self.local.y)
        return found and Refinement(lp, self.zoom, found[0], *map(self.data.arithmetic.cast, found[1:]))


def zooms(point: PathPoint, rough: Data) -> Iterator[PathPoint]:
    """Ever better points after a nearly feasible one in multiprecision, while the rounds make progress.

    `rough` is the same data in doubles.
    """
    entries = point.data.m * point.data.space.dim
    if _FEW_ENTRIES < entries <= _MOST_ENTRIES:
        for better in _rounds(point, rough, is_wide=False):
            gain, point = point.gap - better.gap, better
            yield point
            if gain < _FAIR_GAIN and entries <= _MOST_WIDE_ENTRIES:
                break
    if 0 < entries <= _MOST_WIDE_ENTRIES:
        yield from _rounds(point, rough, is_wide=True)


def _rounds(point: PathPoint, rough: Data, is_wide: bool) -> Iterator[PathPoint]:
    while point.accuracy < 0.7 * point.bits:
        try:
            with point.data.arithmetic.active(), DOUBLES.active():
                better = _zoom(point, rough, is_wide)
                if better is None or not better.gap < point.gap - _LEAST_GAIN:
                    return
                _ = better.inverses
        except Breakdown:
            return
        yield (point := better)


def _in_doubles(factors: list[Any]) -> list[Any]:
    return [tuple(map(DOUBLES.cast, f)) if isinstance(f, tuple) else DOUBLES.cast(f) for f in factors]


def _orthonormal_rows(point: PathPoint, rough: Data, is_wide: bool) -> tuple[Array, Array]:
    """An orthonormal basis, in doubles, of the rows where z is the identity; and what turns them into it."""
    data, factors = point.data, point.factors[1]
    space, arithmetic = data.space, data.arithmetic
    if is_wide:
        return _wide_orthonormal_rows(data, factors, rough.dense(0, data.m) != 0)
    factors, roots = _in_doubles(factors), np.sqrt(space.weights)
    rows = rough.mapped(lambda rows: rough.space.whiten(factors, rows) * roots)
    # With the largest coordinates first, each is disturbed only in proportion to its own size.
    falling = np.argsort(-np.abs(rows).max(0))
    basis, triangle = np.linalg.qr(rows.take(falling, 1).T)
    return basis.T.take(np.argsort(falling), 1) / roots, arithmetic.cast(np.linalg.inv(triangle).T)


def _wide_orthonormal_rows(data: Data, factors: list[Any], pattern: Array) -> tuple[Array, Array]:
    """The same in multiprecision. A row stays zero in the blocks that it does not touch."""
    space, arithmetic, given = data.space, data.arithmetic, data.dense(0, data.m)
    rows, gram = arithmetic.zeros(*given.shape), arithmetic.zeros(data.m, data.m)
    for stack, factor in zip(space.stacks, factors):
        touched = stack.of(pattern).any(-1)
        if touched.mean() > _SPARSE:
            rows[:, stack.positions] = stack.algebra.whiten(arithmetic, factor, stack.of(given), False)
            continue
        row, block = np.nonzero(touched)
        places = row[:, None], stack.positions[block]
        own = tuple(part[block] for part in factor) if isinstance(factor, tuple) else factor[block]
        rows[places] = stack.algebra.whiten(arithmetic, own, given[places], False) if len(row) else 0
    strips, basis = list(_strips(space, pattern)), np.zeros(given.shape)
    for used, columns in strips:
        part = rows[used, columns]
        gram[np.ix_(used, used)] += arithmetic.matmul(part * space.weights[columns], part.T)
    turn = arithmetic.whitener(gram[None])[0]
    for used, columns in strips:
        basis[:, columns] = arithmetic.matmul(turn[:, used], rows[used, columns]).astype(float)
    return basis, turn


def _strips(space: Space, pattern: Array) -> Iterator[tuple[Array, slice]]:
    """Runs of whole blocks, each with the rows that touch it, and wide enough to repay handling those."""
    start, touched = 0, np.zeros(len(pattern), bool)
    for _, place in blocks_of(space.cone):
        touched |= pattern[:, place].any(1)
        if place.stop == space.dim or place.stop - start > 2 * touched.sum():
            if touched.any():
                yield np.flatnonzero(touched), slice(start, place.stop)
            start, touched = place.stop, np.zeros(len(pattern), bool)


def _zoom(point: PathPoint, rough: Data, is_wide: bool) -> ZoomedPoint | None:
    data = point.data
    space, arithmetic = data.space, data.arithmetic
    rows, turn = _orthonormal_rows(point, rough, is_wide)
    unit = arithmetic.power(round(point.gap - log2(float(space.degree))))
    zoom = _Zoom(point.factors[1], point.y, unit, turn)
    x = (space.whiten(zoom.factors, space.triple(point.z, point.x, point.z)) / unit).astype(float)
    c = zoom.slack(data, point.y).astype(float)
    b = rows @ (x * space.weights) + zoom.infeasibility(data, point.x).astype(float)
    local = DenseData(rough.space, rows, b, c)
    safe: list[PathPoint] = []
    for iterate in central_path(PathPoint(local, x, np.zeros(data.m), space.identity * 1.0)):
        if iterate.is_safe and not (safe and safe[-1].gap <= iterate.gap):
            safe.append(iterate)
        if safe and (safe[-1].accuracy > _ENOUGH_GAIN or not iterate.is_safe):
            break
    usable = safe
    while usable:
        (x, y), error = _restored(data, zoom, usable[-1])
        # The error of the rows in doubles must not take z out of the cone.
        deep = [p for p in usable if error + log2_norm(p.inverses[1]) < -_ERROR_MARGIN]
        if deep and deep[-1] is usable[-1]:
            return ZoomedPoint(data, x, y, arithmetic.cast(data.c - data.adjoint(y)), zoom, safe[-1])
        usable = deep
    return None


def _restored(data: Data, zoom: _Zoom, point: PathPoint) -> tuple[tuple[Array, Array], float]:
    """A point in the problem's own coordinates, and `log2` of how far its z is from the one intended."""
    local, cast = point.data, data.arithmetic.cast
    x, y = zoom.restore(data, point.x, point.y)
    # Doubles left errors in both sides' equations. The least changes in these coordinates remove them.
    error = zoom.slack(data, y).astype(float) - point.z
    dy, near = local.apply(error), cast(point.x)
    enough, size = point.gap + log2(zoom.unit) - _FAIR_GAIN, math.inf
    while True:
        near = near + local.adjoint(zoom.infeasibility(data, x).astype(float))
        x, y = zoom.restore(data, near, cast(point.y) + dy)
        before, size = size, log2_norm(data.b - data.apply(x))
        if not enough < size < before - _LEAST_GAIN:
            return (cast(x), cast(y)), log2_norm(error - local.adjoint(dy))
