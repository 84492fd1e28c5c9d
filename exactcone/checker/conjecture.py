"""Certificates of kind `conjecture`: steps along rays of D_F, and whether they end at basic solutions.

docs/certificate-conjecture.md is the specification.
"""

from dataclasses import replace
from typing import Any

from .cones import Vector
from .numbers import ONE, ZERO, sign
from .problem import Problem, Side
from .reading import Node
from .sparse import combine, dot
from .trace import replay
from .written import is_extreme

CLAIMED = (
    "verdict",
    "reason",
    "ranks",
    "ray_ranks",
    "new_ranks",
    "nondegenerate",
    "improving",
    "strictly_feasible",
    "bounded",
    "steps",
)

NOT_BASIC = "x is not a basic feasible solution"
NOT_EXTREME = "the pair is not an extreme ray"
TRIVIAL = "the ray is trivial"
INFINITE = "the step is infinite"


def establish(node: Node) -> dict[str, Any]:
    """The verdict is that of the first step; any further ones must end at basic solutions."""
    stated, steps = Problem.read(node["problem"]), node["steps"].items()
    if node["run"]:
        node.require(not node["steps"], 'there cannot be both "steps" and a "run"')
        return _judge_run(stated, node)
    node["steps"].require(steps, "expected at least one step")
    for step in steps[1:]:
        step.require(_judge(stated, step)["verdict"] == "holds", "a further step must hold")
    return dict.fromkeys(CLAIMED) | _judge(stated, steps[0]) | {"steps": len(steps)}


def _judge_run(stated: Problem, node: Node) -> dict[str, Any]:
    """The verdict is that of the first pivot that lands on a point that is not basic, or else of all."""
    cost = node["cost"]
    steps = replay(replace(stated, c=stated.read_point(cost)) if cost else stated, node["run"], 0)["steps"]
    node["run"].require(steps, "expected at least one pivot")
    judged = next((step for step in steps if not step["landed_basic"]), steps[0])
    problem = stated.over(node["field"])
    return {
        "verdict": "holds" if judged["landed_basic"] else "counterexample",
        "reason": None,
        **{key: judged[key] for key in ("ranks", "ray_ranks", "new_ranks", "nondegenerate")},
        "improving": None if cost else True,
        "strictly_feasible": _is_strictly_feasible(problem, node["interior"]),
        "bounded": _is_bounded(problem, node["enclosure"]),
        "steps": len(steps) if judged["landed_basic"] else 1,
    }


def _judge(stated: Problem, node: Node) -> dict[str, Any]:
    problem = stated.over(node["field"])
    cone = problem.cone
    x, f, g = (problem.read_point(node[key]) for key in "xfg")
    ranks, direction = cone.ranks(x), combine((ONE, f), (ONE, g))
    if ranks is None or problem.apply(x) != problem.b or not problem.is_basic(x):
        return {"verdict": "not_applicable", "reason": NOT_BASIC}
    facts = {
        "ranks": ranks,
        "ray_ranks": cone.ranks(g),
        "nondegenerate": _is_nondegenerate(problem, x, node["complement"]),
        "improving": sign(problem.objective(direction)) < 0,
        "strictly_feasible": _is_strictly_feasible(problem, node["interior"]),
        "bounded": _is_bounded(problem, node["enclosure"]),
    }
    if facts["ray_ranks"] is None or not is_extreme(problem, x, f, g):
        return facts | {"verdict": "not_applicable", "reason": NOT_EXTREME}
    # A closed convex cone holds x + t d for all t > 0 just when it holds d.
    if cone.ranks(direction) is not None:
        return facts | {"verdict": "not_applicable", "reason": INFINITE if direction else TRIVIAL}

    length = problem.field.number(node["length"])
    new = combine((ONE, x), (length, direction))
    facts["new_ranks"] = cone.ranks(new)
    node["length"].require(sign(length) > 0 and facts["new_ranks"] is not None, "not a feasible step")
    if not node["ends"]:
        # A basic point is inside no feasible segment, so this step is also the longest.
        node.require(problem.is_basic(new), "the new point is not basic, so two ends are needed")
        return facts | {"verdict": "holds"}
    # The segment goes on beyond the new point just when its direction is in that point's lin F.
    node["length"].require(not cone.spans(new, direction), "a longer step is feasible")
    first, second = (Side(problem, True).read_feasible(end)[0] for end in node["ends"].items(2))
    node["ends"].require(first != second, "the two points are equal")
    is_midpoint = not combine((ONE, first), (ONE, second), (-2 * ONE, new))
    node["ends"].require(is_midpoint, "their midpoint is not the new point")
    return facts | {"verdict": "counterexample"}


def _is_nondegenerate(problem: Problem, x: Vector, node: Node) -> bool:
    """Definition 3.6, from a point z in the relative interior of the conjugate face.

    A z of the dual cone that is orthogonal to x is in that face. In these cones x + z is interior only if
    z is in its relative interior, so lin(z) is its span.
    """
    cone, z = problem.cone, problem.read_point(node)
    node.require(cone.dual().ranks(z) is not None, "not in the dual cone")
    node.require(not dot(cone.weighted(x), z), "not orthogonal to x")
    node.require(cone.span(combine((ONE, x), (ONE, z))).dim == cone.dim, "not strictly complementary to x")
    return Side(problem, False).is_basic(z)


def _is_strictly_feasible(problem: Problem, node: Node) -> bool | None:
    if not node:
        return None
    point = Side(problem, True).read_feasible(node)[0]
    node.require(problem.cone.span(point).dim == problem.cone.dim, "not in the interior of the cone")
    return True


def _is_bounded(problem: Problem, node: Node) -> bool | None:
    """-A^T y is constant on the feasible set, and grows along every ray of the cone that is no line.

    So a direction of recession lies in lin(0) and in N(A), and it is zero because x is basic.
    """
    if not node:
        return None
    cone, z = problem.cone, Side(problem, False).read_feasible(node, ZERO)[0]
    inside = cone.dual().span(z).dim + cone.span({}).dim == cone.dim
    node.require(inside, "not in the relative interior of the dual cone")
    return True
