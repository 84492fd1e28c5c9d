"""Independence, read from images modulo a prime. What is independent there is so in truth."""

from collections.abc import Sequence

from flint import nmod_mat, nmod_poly

from ..checker.modular import PRIME, leads
from ..fields import field_of
from .vectors import SparseVector

_SURPLUS = 4


def leading_independent(vectors: Sequence[SparseVector]) -> list[int]:
    """The indices of the vectors that are not combinations of earlier ones; fewer if the prime is unlucky."""
    if not any(vectors):
        return []
    field = field_of(a for vector in vectors for _, a in vector)
    prime, root = field.residue if field else (PRIME, 0)
    place = {k: i for i, k in enumerate(sorted({k for vector in vectors for k, _ in vector}))}
    # Where a few of the vectors already span all, the others need no image.
    if len(vectors) > (enough := _SURPLUS * len(place)) and len(
        first := leading_independent(vectors[:enough])
    ) == len(place):
        return first
    image = nmod_mat(len(place), len(vectors), prime)
    for j, vector in enumerate(vectors):
        try:
            for k, a in vector:
                if field:
                    poly = field.coordinates(a)
                    image[place[k], j] = nmod_poly(poly.numer(), prime)(root) / poly.denom()
                else:
                    image[place[k], j] = a
        except ZeroDivisionError:
            # The prime divides a denominator, so this vector has no image.
            for k, _ in vector:
                image[place[k], j] = 0
    return leads(*image.rref())
