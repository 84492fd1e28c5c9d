"""From the witnesses of a `solve` certificate to what they prove about the stated side."""

from dataclasses import dataclass, replace

from .cones.base import Face
from .isolated import read_ball
from .numbers import ONE, ZERO, Number, sign
from .problem import Side
from .reading import Node


@dataclass(frozen=True)
class Facts:
    """Bounds are on the infimum of the side's value."""

    status: str | None = None
    proof: str | None = None
    lower: Number | None = None
    upper: Number | None = None
    # Of the stated side's optimal point, and of the opposite side's.
    ranks: tuple[list[int] | None, list[int] | None] = (None, None)
    # True if the point, or the one in the ball, is shown to be an extreme point of the feasible set.
    basic: bool | None = None


def read_evidence(side: Side, node: Node) -> Facts:
    """Check every part that is present; then draw the strongest conclusion."""
    face = reduced_face(side, node["reduction"].items(), {})
    lower, bound_ranks = _lower_bound(side, node["bound"], face)
    point, value, ranks = side.read_feasible(node["point"]) if node["point"] else (None, None, None)
    if basic := node["basic"].choice(None, True):
        node["basic"].require(point is not None and side.is_basic(point), "the point is not a basic solution")
    upper, unbounded = _limit(side, node["limit"]) if node["limit"] else (None, False)
    if upper is None or (value is not None and sign(value - upper) < 0):
        upper = value
    if node["ray"]:
        node["ray"].require(upper is not None, "a ray needs a feasible point")
        node["ray"].require(sign(side.read_feasible(node["ray"], ZERO)[1]) < 0, "the ray does not improve")
        unbounded = True
    if node["farkas"]:
        point, margin = side.opposite.read(node["farkas"], ZERO)
        node["farkas"].require(side.cone.supports(face, point), "not in the dual of the face")
        node["farkas"].require(sign(margin) < 0, "its value is not negative")
    if node["exclusion"]:
        if lower is None:
            node["exclusion"].reject("there is no bound to exclude")
        _exclude(side, node["exclusion"], face, lower)
    ball = read_ball(side, node["ball"]) if node["ball"] else None

    if node["farkas"] or unbounded:
        return Facts("unbounded" if unbounded else "infeasible")
    facts = Facts(lower=lower, upper=upper, basic=basic)
    if lower is not None and value == lower:
        return replace(facts, status="optimal", proof="exact", ranks=(ranks, bound_ranks))
    if node["exclusion"] and upper == lower:
        return replace(facts, status="unattained", proof="exact")
    return Facts("optimal", "isolated", *ball, basic=None if node["point"] else True) if ball else facts


def reduced_face(side: Side, chain: list[Node], face: dict[int, Face]) -> dict[int, Face]:
    """Each direction of the opposite side with value 0 is orthogonal to every feasible point.

    So a feasible u lies in the last face. If w supports that face, the identity of `Side` gives
    0 <= value(u) + value(w) for a bound, and 0 <= value(w) for a direction, which a Farkas ray contradicts.
    """
    for step in chain:
        point, value = side.opposite.read(step, ZERO)
        step.require(not value, "its value is not zero")
        step.require(side.cone.supports(face, point), "not in the dual of the face")
        face = side.cone.cut(face, point)
    return face


def _lower_bound(side: Side, node: Node, face: dict[int, Face]) -> tuple[Number | None, list[int] | None]:
    if not node:
        return None, None
    if not face:
        _, value, ranks = side.opposite.read_feasible(node)
        return -value, ranks
    point, value = side.opposite.read(node)
    node.require(side.cone.supports(face, point), "not in the dual of the face")
    return -value, None


def _limit(side: Side, node: Node) -> tuple[Number, bool]:
    """An upper bound on the infimum, and whether that is minus infinity.

    Restricted to the face of its anchor, the side is strictly feasible, so its infimum is the
    supremum of that restriction's dual. The directions are a facial reduction of that dual.

    In detail, let L be the span of the face. The infimum is the supremum of -value(w) over the opposite
    witnesses w whose point is in the face's dual, and minus infinity if there is none. For these cones
    such a point is k + e, with k in the opposite cone and e orthogonal to L. Each direction is orthogonal
    to point(w), hence to k, so k is in the last face. Then value("point") + value(w) = <"point", k> >= 0.
    Likewise value("ray") >= 0, so with a ray there is no w.
    """
    anchor, upper, _ = side.read_feasible(node["anchor"])
    face = reduced_face(side.opposite, node["directions"].items(), {})
    for step in node["directions"].items():
        step.require(
            side.cone.spans(anchor, side.read(step, ZERO)[0]), "not in the span of the anchor's face"
        )
    unbounded = False
    for key, weight in (("point", ONE), ("ray", ZERO)):
        if end := node[key]:
            point, value = side.read(end, weight)
            end.require(side.cone.spans(anchor, point), "not in the span of the anchor's face")
            end.require(side.opposite.cone.supports(face, point), "not in the dual of the face")
            if weight:
                upper = value if sign(value - upper) < 0 else upper
            else:
                end.require(sign(value) < 0, "the ray does not improve")
                unbounded = True
    return upper, unbounded


def _exclude(side: Side, node: Node, face: dict[int, Face], value: Number) -> None:
    """Facial reduction of the feasible points of this value, which ends in a contradiction.

    Such a point has the product value(w) + weight * value with a step w. While that is 0 the point
    survives the cut, and it cannot be negative, since w supports the face.
    """
    steps = node.items()
    for step in steps:
        weight = side.problem.field.number(step["weight"])
        point, own = side.opposite.read(step["witness"], weight)
        step.require(side.cone.supports(face, point), "not in the dual of the face")
        product = sign(own + weight * value)
        step.require(product <= 0, "its product with the points of that value is positive")
        if product < 0:
            step.require(step is steps[-1], "the chain goes on after its contradiction")
            return
        face = side.cone.cut(face, point)
    node.reject("the chain ends without a contradiction")
