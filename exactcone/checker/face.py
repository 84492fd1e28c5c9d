"""Certificates of kind `face`: the smallest face of the cone that holds a side's feasible set."""

from typing import Any

from .evidence import read_evidence, reduced_face
from .problem import Problem, Side
from .reading import Node

CLAIMED = ("feasible", "interior", "face_ranks", "steps")


def establish(node: Node) -> dict[str, Any]:
    return establish_about(Problem.read(node["problem"]), node["evidence"])


def establish_about(stated: Problem, node: Node) -> dict[str, Any]:
    """The reduction gives a face that holds the feasible set. A feasible point of that rank is inside it.

    That is, it is in the relative interior, so no smaller face holds the feasible set.
    """
    problem = stated.over(node["field"])
    side, steps = Side(problem, problem.primal), node["reduction"].items()
    if node["farkas"]:
        infeasible = read_evidence(side, node).status == "infeasible"
        node.require(infeasible, "the evidence does not prove infeasibility")
        return {"feasible": False, "interior": False, "face_ranks": None, "steps": len(steps) + 1}
    ranks, full = side.cone.face_ranks(reduced_face(side, steps, {})), side.cone.face_ranks({})
    reached = side.read_feasible(node["point"])[2] if node["point"] else None
    return {
        "feasible": True if node["point"] else None,
        "interior": False if ranks != full else True if reached == full else None,
        "face_ranks": ranks if reached == ranks else None,
        "steps": len(steps),
    }
