"""The derivative of A x = b, x o z = 0 at a complementary pair, factorised in doubles."""

from contextlib import suppress

import numpy as np

from .arithmetic import DOUBLES, LARGE_ORDER, Array, Breakdown, log2_norm, lower_inverse
from .data import Data, ScaledData
from .space import Space

# In a block of this many coordinates, sparse rows are turned entry by entry, so many numbers at a time.
_LARGE_BLOCK, _STRIP = 2_000, 100_000
# QR and Cholesky stand in for the SVD while the inverse stays below 2 to this power.
_WELL_CONDITIONED = 14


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
        self.is_well_conditioned = self.regular = (
            data.m >= max(LARGE_ORDER, self.inside.sum()) and self._factorise()
        )
        if not self.regular:
            self._decompose(cutoff)

    def _factorise(self) -> bool:
        """The cheap way, which needs a unique and well-conditioned optimum. Returns whether it served."""
        rank = self.on_face.shape[1]
        with suppress(Breakdown):
            basis, triangle = np.linalg.qr(self.on_face, mode="complete")
            self.face_inverse = lower_inverse(triangle[:rank].T[None])[0].T @ basis[:, :rank].T
            rest = basis[:, rank:].T @ self.curvature
            self.rest_root = basis[:, rank:] @ DOUBLES.whitener((rest @ rest.T)[None])[0].T
            pairs = (self.face_inverse, self.on_face), (self.rest_root, self.curvature)
            return all(log2_norm(a) + max(0, log2_norm(b)) < _WELL_CONDITIONED for a, b in pairs)
        return False

    def _decompose(self, cutoff: float) -> None:
        m = self.data.m
        left, values, right = np.linalg.svd(self.on_face, full_matrices=self.on_face.shape[1] < m)
        rank = int((values > cutoff * max(1.0, values.max(initial=0))).sum())
        self.face_inverse = right[:rank].T / values[:rank] @ left[:, :rank].T
        # In the directions of y that lin F does not see, the curvature of the cone decides.
        rest = left[:, rank:].T @ self.curvature
        turn, values, _ = np.linalg.svd(np.asarray(np.linalg.qr(rest.T, mode="r")).T, full_matrices=False)
        kept = values > cutoff * max(1.0, np.abs(self.curvature).max(initial=0))
        self.rest_root = left[:, rank:] @ turn[:, kept] / values[kept]
        self.regular = rank == self.on_face.shape[1] and rank + kept.sum() == m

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
        dy = self.face_inverse.T @ (product[self.inside] / self.by_x[self.inside])
        dy += self.rest_root @ (self.rest_root.T @ (right - self.curvature @ (self.curvature.T @ dy)))
        turned = self.curvature.T @ dy
        dx[self.mixed] += turned * np.sqrt(self.by_x[self.mixed] / self.by_z[self.mixed])
        dx[self.inside] = self.face_inverse @ (right - self.curvature @ turned)
        return self._from(dx), dy
