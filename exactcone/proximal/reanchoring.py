"""Keeping the exact pivots short on a cone that has no frames, such as a user's own.

After the paper's four steps, the point is mixed with an interior one, rounded and purified. The degree stays
bounded, but convergence is that of the paper's rule.
"""

from flint import fmpq

from ..fields import ONE, approximate
from ..linalg import Vector, add, subtract, zeros
from ..problem import ConeLP
from .scaling import binary_scale

MOST_BITS = 4096


def reanchored(lp: ConeLP, x: Vector, interior: Vector, worse: Vector) -> Vector:
    """A short feasible point in the field of the data, near x and better than `worse`; x if none is found."""
    whole, bound = lp.on_face(lp.cone.whole()), lp.objective(worse)
    for bits in (2**power for power in range(4, MOST_BITS.bit_length())):
        here, inside = (_rounded(point, 2 * bits) for point in (x, interior))
        near = _rounded(add(here, subtract(inside, here), ONE / 2 ** (bits // 2)), bits)
        correction = whole.solve(subtract(lp.b, lp.apply(near))) or zeros(whole.ncols)
        near = add(near, lp.cone.whole().embed(correction))
        kept_half = lp.objective(near) - (lp.objective(here) - lp.objective(near)) < bound
        if kept_half and lp.objective(near) < bound and lp.is_feasible(near):
            return near
    return x


def _rounded(x: Vector, bits: int) -> Vector:
    step = binary_scale(x) / 2**bits
    return tuple(fmpq((approximate(a, bits + 8) / step).round()) * step for a in x)
