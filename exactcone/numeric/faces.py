"""Guessing the exact face that an approximate point lies near."""

import math
from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

import numpy as np

from ..budget import Budget
from ..cones import Product, ProductFace, is_subspace
from ..fields import NumberField, approximate
from ..linalg import Vector, combine, subtract
from .arithmetic import Doubles
from .recognition import recognise
from .space import Space, blocks_of

# Eigenvalues this many bits apart may lie on opposite sides of zero.
_LEAST_GAP = 2.0


def _cuts(sizes: list[float], floor: float, most: int) -> list[tuple[float, float]]:
    """The widest gaps between the sizes, widest first, as (middle, width)."""
    # With the level 0 among them, a point that is small throughout can be taken for zero.
    levels = sorted([floor, max(*sizes, 0.0), *(max(size, floor) for size in sizes)])
    gaps = [((low + high) / 2, high - low) for low, high in pairwise(levels) if high - low > _LEAST_GAP]
    return sorted(gaps, key=lambda gap: -gap[1])[:most]


def _rational(point: Vector, bits: int) -> Vector:
    return tuple(approximate(a, bits + 32) for a in point)


def lattice_faces(
    cone: Product, point: Vector, bits: int, most: int, field: NumberField | None
) -> Iterator[ProductFace]:
    """Faces cut out by short vectors over the field on which the point is small.

    Lattice reduction undoes an integer change of basis, so a rough point is enough.
    """
    point = _rational(point, bits)
    flags = [(algebra.dim, algebra.flag(point[place], bits, field)) for algebra, place in blocks_of(cone)]
    sizes = [size for _, flag in flags for size, _ in flag]
    for cut, _ in _cuts(sizes, max(*sizes, -bits) - bits, most):
        small = (
            combine([size < cut for size, _ in flag], [ray for _, ray in flag], dim) for dim, flag in flags
        )
        yield cone.dual().face_of(tuple(chain.from_iterable(small))).conjugate()


def rank_guesses(cone: Product, point: Vector, bits: int) -> list[tuple[list[int], float]]:
    """The ranks of the simple blocks at the two widest gaps in the spectrum, each with the gap in bits."""
    point = _rational(point, bits)
    spectra = [algebra.spectrum(point[place], bits + 32) for algebra, place in blocks_of(cone)]
    sizes = list(chain.from_iterable(spectra))
    return [
        ([sum(size > cut for size in spectrum) for spectrum in spectra], width)
        for cut, width in _cuts(sizes, max(*sizes, -bits) - bits, 2)
    ]


def algebraic_faces(
    cone: Product,
    point: Vector,
    bits: int,
    degree: int,
    base: NumberField | None,
    budget: Budget,
    basis: Vector = (),
) -> Iterator[ProductFace]:
    """Faces over a number field, from the echelon form of the point's range."""
    point, blocks = _rational(point, bits), blocks_of(cone)
    for ranks, width in rank_guesses(cone, point, bits):
        faces = [a.parameters(point[place], rank, bits + 32) for (a, place), rank in zip(blocks, ranks)]
        numbers = tuple(chain.from_iterable(face.numbers for face in faces))
        spans = list(pairwise(accumulate((len(face.numbers) for face in faces), initial=0)))
        # Without strict complementarity, the range is known only to the square root of the gap.
        for accuracy in (math.floor(width) - 12, math.floor(width / 2) - 8):
            exact = recognise(numbers, accuracy, degree, base, budget, basis)
            if exact is not None:
                inside = tuple(a for face, (i, j) in zip(faces, spans) for a in face.point(exact[i:j]))
                if cone.contains(inside):
                    yield cone.face_of(inside)
                break


def likely_ranks(cone: Product, own: Vector, other: Vector) -> list[int] | None:
    """The ranks of the optimal point that `own` is near, from the signs of own - other; None if in doubt."""
    ranks = []
    for factor, a, b in zip(cone.factors, cone.split(own), cone.split(other)):
        if is_subspace(factor):
            ranks.append(factor.whole().rank)
            continue
        space = Space(Product.of([factor]), Doubles())
        (stack,), difference = space.stacks, space.arithmetic.array(subtract(a, b))
        if not np.abs(difference).max() < 1e12:
            return None
        frame, eigenvalues, _ = stack.algebra.frame(difference[stack.positions])
        on_diagonal = stack.algebra.into_frame(frame, space.identity[stack.positions] * 1.0) > 0.5
        ranks.append(int((eigenvalues[on_diagonal] > 1e-12 * np.abs(difference).max()).sum()))
    return ranks
