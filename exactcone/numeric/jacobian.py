"""The derivative of A x = b, x o z = 0 at a complementary pair, factorised in doubles."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .arithmetic import DOUBLES, LARGE_ORDER, Array, Breakdown, log2_norm
from .data import Data, ScaledData
from .space import Space

# In a block of this many coordinates, sparse rows are turned entry by entry, so many numbers at a time.
_LARGE_BLOCK, _STRIP = 2_000, 100_000
# Cholesky stands in for the SVD while the condition numbers of its matrices stay below 2 to this power.
_WELL_CONDITIONED = 30
# The entries of an m by m matrix that cost as much as a coordinate, or an entry of A, in multiprecision.
_DEAR = 64
# From (p, r) to the (u, dy) with B^T dy = p and C C^T dy + B u = r, for B = `on_face` and C = `curvature`.
_Solver = Callable[[Array, Array], tuple[Array, Array]]


def separating_ratio(space: Space, x: Array, z: Array) -> float:
    """The middle of the widest gap among the quotients of x's eigenvalues by z's; 1 if that lies in it."""
    quotients = []
    for stack in space.stacks:
        frame = stack.algebra.frame(stack.of(x - z))[0]
        own, other, unit = (
            stack.algebra.into_frame(frame, stack.of(v)) for v in (x, z, space.identity * 1.0)
        )
        quotients += np.log2(abs(own / other)[unit > 0.5]).tolist()
    levels = np.sort(np.nan_to_num(quotients).clip(-200, 200))
    gaps, at_one = np.diff(levels), int(np.searchsorted(levels, 0)) - 1
    if not 0 <= at_one < len(gaps) or (widest := int(gaps.argmax())) == at_one:
        return 1.0
    return float(2 ** np.round(levels[widest : widest + 2].mean()))


class Jacobian:
    """The derivative at the complementary pair whose difference is x - ratio z, in that pair's eigenvectors.

    There, x o dz + z o dx acts on each coordinate alone. That fixes dx outside lin F, and dz inside it.
    """

    def __init__(self, data: Data, x: Array, z: Array, cutoff: float, ratio: float = 1) -> None:
        self.data, self.cutoff, self.ratio, space = data, cutoff, ratio, data.space
        frames = [s.algebra.frame(s.of(x - ratio * z)) for s in space.stacks]
        self.frames = [frame for frame, _, _ in frames]
        first, second = (space.assemble(lambda k, _, i=i: frames[k][i], x) for i in (1, 2))  # type: ignore[misc]
        self.by_x = (np.maximum(first, 0) + np.maximum(second, 0)) / 2
        self.by_z = (np.maximum(-first, 0) + np.maximum(-second, 0)) / (2 * ratio)
        self.inside = self.by_z == 0
        self.mixed = ~self.inside & (self.by_x > 0)
        seen = self.inside | self.mixed
        rows = self._turned_rows(seen)
        self.on_face = rows.compress(self.inside[seen], 1)
        self.curvature = rows.compress(self.mixed[seen], 1)
        self.curvature *= np.sqrt(self.by_x[self.mixed] / self.by_z[self.mixed])
        cheap = self._factorised() if data.m >= max(LARGE_ORDER, self.inside.sum()) else None
        self.is_well_conditioned = cheap is not None
        # Whether it costs as much as many rounds of Newton's method.
        entries = len(data.rows) if isinstance(data, ScaledData) else data.m * space.dim
        self.is_dear = self.is_well_conditioned and data.m**2 > _DEAR * (space.dim + entries)
        self._solve, self.regular = cheap or self._decomposed()

    def _factorised(self) -> tuple[_Solver, bool] | None:
        """The cheap way, through C C^T + B B^T, which needs a unique and well-conditioned y."""
        matrix = self.curvature @ self.curvature.T
        # B is weighed up to the size of C, so that neither is lost in the sum.
        weight = np.sqrt(max(1.0, matrix.trace() / max(1.0, np.square(self.on_face).sum())))
        face = weight * self.on_face
        matrix += face @ face.T
        with suppress(Breakdown):
            divide, trial = DOUBLES.solver(matrix), np.random.default_rng(0).uniform(-1, 1, len(matrix))
            if log2_norm(divide(trial)) + log2_norm(matrix) > _WELL_CONDITIONED:
                return None
            images = divide(face) if face.size else face
            values, turn = np.linalg.eigh(face.T @ images)
            kept = values > 2.0**-_WELL_CONDITIONED
            if np.abs(self.on_face @ turn[:, ~kept]).max(initial=0) > self.cutoff:
                return None
            root = turn[:, kept] / np.sqrt(values[kept])

            def solve(p: Array, r: Array) -> tuple[Array, Array]:
                v = root @ (root.T @ (images.T @ r - weight * p))
                dy = divide(r) - images @ v
                return weight * (v + face.T @ dy), dy

            return solve, bool(kept.all())
        return None

    def _decomposed(self) -> tuple[_Solver, bool]:
        m, cutoff, curvature = self.data.m, self.cutoff, self.curvature
        face, is_wide = self.on_face, self.on_face.shape[1] > 4 * m >= 4 * LARGE_ORDER
        # A wide matrix has the left singular vectors of its triangular factor, which is far smaller.
        small = np.asarray(np.linalg.qr(face.T, mode="r")).T if is_wide else face
        left, values, right = np.linalg.svd(small, full_matrices=small.shape[1] < m)
        rank = int((values > cutoff * max(1.0, values.max(initial=0))).sum())
        scaled = left[:, :rank] / values[:rank]
        right = scaled.T @ face if is_wide else right[:rank]
        # In the directions of y that lin F does not see, the curvature of the cone decides.
        rest = left[:, rank:].T @ curvature
        turn, values, _ = np.linalg.svd(np.asarray(np.linalg.qr(rest.T, mode="r")).T, full_matrices=False)
        kept = values > cutoff * max(1.0, np.abs(curvature).max(initial=0))
        root = left[:, rank:] @ turn[:, kept] / values[kept]

        def solve(p: Array, r: Array) -> tuple[Array, Array]:
            dy = scaled @ (right @ p)
            dy += root @ (root.T @ (r - curvature @ (curvature.T @ dy)))
            return (r - curvature @ (curvature.T @ dy)) @ scaled @ right, dy

        return solve, rank == self.on_face.shape[1] and rank + kept.sum() == m

    def _turned_rows(self, seen: Array) -> Array:
        """These coordinates of the rows, in the frames."""
        data, space = self.data, self.data.space
        is_one_large_block = space.dim >= _LARGE_BLOCK and space.stacks[0].algebra.dim == space.dim
        if (
            is_one_large_block
            and isinstance(data, ScaledData)
            and len(data.rows) * seen.sum() < 2 * data.m * space.dim
        ):
            return self._turned_entries(data, np.flatnonzero(seen))

        def turned(rows: Array) -> Array:
            whole = space.assemble(lambda k, s: s.algebra.into_frame_of_x(self.frames[k], s.of(rows)), rows)
            return whole.compress(seen, 1)

        return data.mapped(turned)

    def _turned_entries(self, data: ScaledData, seen: Array) -> Array:
        (stack,), rows = data.space.stacks, np.zeros((data.m, len(seen)))
        for strip in np.array_split(np.arange(len(data.rows)), 1 + len(data.rows) * len(seen) // _STRIP):
            units = stack.algebra.units_in_frame(self.frames[0], data.columns[strip], seen)
            touched, places = np.unique(data.rows[strip], return_inverse=True)
            rows[touched] += (places == np.arange(len(touched))[:, None]) * data.values[strip] @ units
        return rows

    def _into(self, v: Array) -> Array:
        return self.data.space.assemble(lambda k, s: s.algebra.into_frame(self.frames[k], s.of(v)), v)

    def _from(self, v: Array) -> Array:
        return self.data.space.assemble(lambda k, s: s.algebra.from_frame(self.frames[k], s.of(v)), v)

    def correction(self, infeasibility: Array, product: Array) -> tuple[Array, Array]:
        """The (dx, dy) that cancels b - A x and x o z."""
        product, outside = self._into(product), ~self.inside
        dx = np.zeros_like(product)
        dx[outside] = -product[outside] / self.by_z[outside]
        right = infeasibility - self.data.apply(self._from(dx))
        dx[self.inside], dy = self._solve(product[self.inside] / self.by_x[self.inside], right)
        dx[self.mixed] += self.curvature.T @ dy * np.sqrt(self.by_x[self.mixed] / self.by_z[self.mixed])
        return self._from(dx), dy
