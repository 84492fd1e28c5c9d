"""Long numbers cut into short integers, which doubles multiply exactly in BLAS (after Ozaki)."""

import math

import numpy as np

from ..linalg import Vector
from .arithmetic import DOUBLE_BITS, Array, dyadics, log2_norm
from .space import Space

# Beyond this the lowest slice would leave the range of doubles, and FLINT's products are as fast.
MOST_BITS = 500
# A sum of products is this many bits longer than its terms, besides those for their number in one product.
_HEADROOM = 5


class Slices:
    """A vector whose entries stay below 2^top, as the sum of `levels[k]` times 2^(top - (k + 1) width)."""

    def __init__(self, space: Space, top: float, bits: int) -> None:
        self.space, self.top = space, math.ceil(max(top, -bits))
        longest = max(stack.algebra.size for stack in space.stacks)
        self.width = (DOUBLE_BITS - _HEADROOM - longest.bit_length()) // 2
        self.levels = np.zeros((-(-bits // self.width), space.dim))

    def add(self, values: Array, places: Array | slice = slice(None)) -> None:
        """Add doubles or balls to some entries, up to the last level."""
        floor = self.top - len(self.levels) * self.width
        while (size := log2_norm(rough := values.astype(float))) > floor:
            values = values - rough
            first = max(0, int(self.top - size) // self.width)
            rough *= 2.0 ** ((first + 1) * self.width - self.top)
            for level in self.levels[first:]:
                whole = np.rint(rough)
                level[places] += whole
                rough = (rough - whole) * 2.0**self.width

    def product(self, other: "Slices", bits: float) -> Array:
        """The Jordan product in doubles, right to so many bits of its largest entry however much cancels."""
        space, total = self.space, np.zeros(self.space.dim)
        sums = [s.algebra.convolution(s.of(self.levels), s.of(other.levels)) for s in space.stacks]
        for level in range(len(self.levels)):  # noqa: B007
            total *= 2.0**self.width
            total += space.assemble(lambda k, _: next(sums[k]), total)
            if log2_norm(total) > DOUBLE_BITS - _HEADROOM - self.width + bits:
                break
        return total * 2.0 ** (self.top + other.top - (level + 2) * self.width)

    def exact(self, exponents: Array) -> Vector:
        """Each entry times its own power of two."""
        whole, count = np.zeros(self.space.dim, object), (63 - _HEADROOM) // self.width
        for first in range(0, len(self.levels), count):
            group = self.levels[first : first + count].astype(np.int64)
            joined = (1 << self.width * np.arange(len(group)))[::-1] @ group
            whole = (whole << self.width * len(group)) + joined.astype(object)
        return dyadics(whole, exponents + self.top - len(self.levels) * self.width)
