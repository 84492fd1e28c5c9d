"""Naming an optimal pair exactly, in Q or a number field.

Over irrational data, numbers are sought in a reduced basis of the data's ring, where they need far fewer bits
than in powers of the generator.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain

from ..budget import Budget
from ..cones import ProductFace
from ..fields import Scalar, degree_of
from ..linalg import Vector
from ..numeric.faces import algebraic_faces, lattice_faces, rank_guesses
from ..numeric.recognition import recognise
from ..problem import ConeLP, Side
from .on_face import point_on_face

Pair = dict[Side, Vector]
# Over larger fields, the lattice of a face has too many dimensions.
_LATTICE_DEGREE = 4
# Up to this dimension every guessed face is tried.
_MOST_UNSIFTED = 1000
# The last bits of an approximation are noise.
_NOISE = 16


@dataclass(frozen=True)
class Reach:
    """How far to look: the degree over Q, and the bits of the approximation."""

    degree: int
    bits: int


def guess_value(lp: ConeLP, near: Pair, reach: Reach, budget: Budget) -> Scalar | None:
    """The value of <c, x> that the digits suggest. This is cheap, and no pair is named without it."""
    value = lp.value(Side.PRIMAL, near[Side.PRIMAL])
    found = recognise((value,), reach.bits - _NOISE, reach.degree, lp.field, budget, lp.field_basis)
    return None if found is None else found[0]


def name_optimum(
    lp: ConeLP, near: Pair, value: Scalar, reach: Reach, unique: bool, budget: Budget
) -> Pair | None:
    """An exactly optimal pair near one that is right to `reach.bits` bits and seems to have this value."""
    if unique:
        x, y = near[Side.PRIMAL], near[Side.DUAL]
        numbers = (lp.objective(x), *x, *y)
        found = recognise(numbers, reach.bits - _NOISE, reach.degree, lp.field, budget, lp.field_basis)
        pair = found and {Side.PRIMAL: found[1 : 1 + len(x)], Side.DUAL: found[1 + len(x) :]}
        if pair and _has_no_gap(lp, pair) and lp.apply(pair[Side.PRIMAL]) == lp.b:
            return pair
    # An optimal face over the data's field would put the value in that field.
    by_lattice = degree_of([value]) <= (lp.field.degree if lp.field else 1)

    def on_own_face(side: Side) -> Iterator[Vector]:
        point, guesses = lp.point(side, near[side]), 2 * by_lattice
        return points_on_faces(lp, side, near[side], point, reach.bits, reach.degree, guesses, budget)

    for side in Side:
        for own in on_own_face(side):
            other = side.opposite
            conjugate = lp.cone.face_of(lp.point(side, own)).conjugate()
            first = point_on_face(lp, other, conjugate, near[other], reach.bits)
            for partner in on_own_face(other) if first is None else [first]:
                if _has_no_gap(lp, pair := {side: own, other: partner}):
                    return pair
    return None


def _has_no_gap(lp: ConeLP, pair: Pair) -> bool:
    return not lp.value(Side.PRIMAL, pair[Side.PRIMAL]) + lp.value(Side.DUAL, pair[Side.DUAL])


def points_on_faces(
    lp: ConeLP, side: Side, near: Vector, point: Vector, bits: int, degree: int, guesses: int, budget: Budget
) -> Iterator[Vector]:
    """Feasible witnesses close to `near`, on the faces that `point` seems to lie on."""
    tried: list[ProductFace] = []
    likely = cache(lambda: {sum(ranks) for ranks, _ in rank_guesses(lp.cone, point, bits)})
    short = (
        lattice_faces(lp.cone, point, bits, guesses, field)
        for field in ((None, lp.field) if lp.field and lp.field.degree <= _LATTICE_DEGREE else (None,))
        if guesses
    )
    long = algebraic_faces(lp.cone, point, bits, degree, lp.field, budget, lp.field_basis)
    # Lattices over a number field are the dearest. So is a large wrong face, which its rank betrays.
    for face in chain(next(short, ()), long, chain.from_iterable(short)):
        budget.tick()
        if face not in tried and (lp.cone.dim <= _MOST_UNSIFTED or sum(face.ranks) in likely()):
            tried.append(face)
            if (found := point_on_face(lp, side, face, near, bits)) is not None:
                yield found
