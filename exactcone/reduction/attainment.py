"""Whether a known infimum is attained, and feasible points that come close to a limit."""

from bisect import bisect_left
from dataclasses import replace

from ..budget import Budget
from ..certify.rounding import HUGE_DIMENSION, size_of
from ..cones import Free, Product, ProductFace
from ..fields import ONE, ZERO, Scalar
from ..linalg import Vector, add, appended, combine, scale, zeros
from ..numeric.arithmetic import log2, power_of_two
from ..numeric.guide import Guide
from ..numeric.space import depth
from ..problem import ConeLP, Evidence, Limit, Side
from .minimal_face import find_point
from .restriction import restrict

# How many sizes are on offer for the coefficient of a direction.
_SIZES = 31
# A coefficient of more bits is better replaced by a search for the smallest point.
_MODERATE_BITS = 63
# The bits by which a coefficient that is not tried out exceeds its forecast.
_AMPLE = 24


def level_set(lp: ConeLP, side: Side, value: Scalar) -> ConeLP:
    """The problem with the side's value fixed. The other side gets one more entry, the last."""
    if side is Side.PRIMAL:
        return ConeLP(lp.cone, (*lp.rows, lp.cost), (*lp.b, value), lp.cost)
    last = lp.cone.dim
    rows = tuple(appended(row, last, -b) for row, b in zip(lp.rows, lp.b))
    return ConeLP(Product.of((*lp.cone.factors, Free(1))), rows, lp.b, appended(lp.cost, last, value))


def attainment(
    lp: ConeLP, side: Side, bound: Vector, guide: Guide, efforts: tuple[int, ...], budget: Budget
) -> Evidence | None:
    """A feasible point that attains the bound, or the proof that there is none; None if neither is found."""
    other, weight = side.opposite, -ONE if side is Side.PRIMAL else ONE
    level, first = level_set(lp, side, -lp.value(other, bound)), (*bound, weight)
    # Such a point is complementary to the bound, which is therefore the first step.
    face = level.cone_of(other).face_of(level.point(other, first, ZERO)).conjugate()
    restricted = restrict(level, side, face)
    found = restricted.lift_evidence(side, find_point(restricted.lp, side, guide, efforts, budget))
    if found.farkas is None:
        return None if found.point is None else Evidence(point=found.point)
    steps = (first, *found.reduction, found.farkas)
    return Evidence(exclusion=tuple((step[:-1], weight * step[-1]) for step in steps))


def improving_ray(lp: ConeLP, side: Side, guide: Guide, budget: Budget) -> Vector | None:
    """A direction in the side's cone with value -1, if the guide's least effort finds one."""
    directions = replace(lp, b=zeros(lp.m)) if side is Side.PRIMAL else replace(lp, cost=())
    return find_point(level_set(directions, side, -ONE), side, guide, guide.efforts[:1], budget).point


def approach(lp: ConeLP, side: Side, limit: Limit, bits: int) -> Vector | None:
    """A feasible point with the value of a limit point that is interior to its relaxed cone.

    The directions are added from the last to the first, each with about the least coefficient that will do.
    That can be the square of the next one's, so long chains are left as they are.
    """
    if limit.point is None or len(limit.directions) > 3:
        return None
    # The faces of the opposite cone that the directions cut. Their duals relax this side's cone.
    faces = [lp.cone_of(side.opposite).whole()]
    for direction in limit.directions[:-1]:
        faces.append(_cut(faces[-1], lp.point(side, direction, ZERO)))
    witness, exponent = limit.point, 0
    for face, direction in zip(reversed(faces), reversed(limit.directions)):
        point, step = (_compressed(face, lp.point(side, *own)) for own in ((witness,), (direction, ZERO)))
        unit = 1 / max(map(abs, step))
        # The point has about 2^-bits of room, so cross terms that do not vanish need the inverse of that.
        if lp.cone.dim > HUGE_DIMENSION and len(faces) == 1:
            # Each trial would cost more than the checker's own.
            return add(witness, direction, unit * power_of_two(bits + _AMPLE + max(0, size_of(point))))
        least = _least_exponent(face.model(), point, scale(unit, step), bits, 3 * exponent + 4 * bits + 128)
        if least is None:
            return None
        witness, exponent = add(witness, direction, unit * power_of_two(least)), max(exponent, least)
    return witness


def within(lp: ConeLP, side: Side, limit: Limit, slack: Scalar, budget: Budget) -> Vector | None:
    """A feasible point of moderate size whose value is at most `slack` above the limit point's, or None.

    A share of the anchor makes room, and then the directions get the least common coefficient that will do.
    """
    if limit.point is None or not limit.directions:
        return None
    gap = lp.value(side, limit.anchor) - lp.value(side, limit.point)
    share = power_of_two(log2(slack) - log2(gap)) if gap > slack else ONE
    start = add(scale(1 - share, limit.point), limit.anchor, share)
    units = [power_of_two(-max(map(log2, lp.point(side, own, ZERO)))) for own in limit.directions]
    direction = combine(tuple(units), limit.directions, len(start))

    def is_feasible(exponent: int) -> bool:
        budget.tick()
        return lp.cone_of(side).contains(lp.point(side, add(start, direction, power_of_two(exponent))))

    exponent = bisect_left(range(_MODERATE_BITS), True, key=is_feasible)
    return add(start, direction, power_of_two(exponent)) if exponent < _MODERATE_BITS else None


def _compressed(face: ProductFace, point: Vector) -> Vector:
    """The point in the face's model, where it is in the cone just if it was in the dual of the face."""
    if face.model() == face.cone:
        return point
    return tuple(a / w for a, w in zip(face.pair(point), face.model().weights))


def _cut(face: ProductFace, direction: Vector) -> ProductFace:
    """The part of the face that is orthogonal to a point of its dual."""
    part = face.model().dual().face_of(_compressed(face, direction)).conjugate()
    return face.cone.face_of(face.embed(part.interior_point()))


def _least_exponent(cone: Product, point: Vector, step: Vector, bits: int, most: int) -> int | None:
    """About the least e up to `most` for which point + 2^e step is well inside the cone."""

    def is_inside(exponent: int) -> bool:
        precision = exponent + most - 2 * bits
        return depth(cone, add(point, step, power_of_two(exponent)), precision) is not None

    # Squares, so that small exponents are told apart finely.
    exponents = [most * k**2 // (_SIZES - 1) ** 2 for k in range(_SIZES)]
    place = bisect_left(exponents, True, key=is_inside)
    return exponents[place] + 1 if place < _SIZES else None
