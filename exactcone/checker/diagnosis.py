"""Certificates of kind `diagnosis`: a solution and a minimal face for each side, and the gap between them."""

from dataclasses import replace
from typing import Any

from flint import fmpq, fmpq_poly

from . import face, solution
from .polynomials import has_one_root
from .problem import Problem
from .reading import Node

CLAIMED = ("stated", "dual", "gap")


def establish(node: Node) -> dict[str, Any]:
    problem = Problem.read(node["problem"])
    opposite = replace(problem, primal=not problem.primal, maximise=not problem.maximise)
    stated, dual = _side(problem, node["stated"]), _side(opposite, node["dual"])
    for own, other in ((stated, dual), (dual, stated)):
        # Slater's theorem: facing a strictly feasible side, a feasible side attains its value.
        if own["feasible"] and other["interior"]:
            own["attained"] = True
    low, high = (stated, dual) if problem.maximise else (dual, stated)
    return {"stated": stated, "dual": dual, "gap": _gap(low, high)}


def _side(problem: Problem, node: Node) -> dict[str, Any]:
    solved, found = solution.establish_about(problem, node), face.establish_about(problem, node["face"])
    status = solved["status"]
    if status == "infeasible" and found["feasible"] is None:
        found = face.establish_about(problem, node["evidence"])
    elif status == "unbounded" or solved["lower" if problem.maximise else "upper"] is not None:
        found["feasible"] = True
    attained = {"optimal": True, "unattained": False}.get(status)
    return {**{key: solved[key] for key in solution.CLAIMED}, **found, "attained": attained}


def _gap(low: dict[str, Any], high: dict[str, Any]) -> str | None:
    """ "zero", "positive" or "infinite", between the side that is maximised and the one that is minimised.

    An interior point closes the gap by Slater's theorem. An unbounded side faces an infeasible one, so
    both values are the same infinity. A ball holds a complementary feasible pair. The gap is infinite if
    one side is infeasible and the other's value is shown not to be that same infinity.
    """
    sides = (low, high)
    if any(
        side["interior"] or side["status"] == "unbounded" or side["proof"] == "isolated" for side in sides
    ):
        return "zero"
    if low["feasible"] is False and (high["feasible"] is False or high["lower"] is not None):
        return "infinite"
    if high["feasible"] is False and low["upper"] is not None:
        return "infinite"
    if low["upper"] is not None and high["lower"] is not None and fmpq(low["upper"]) < fmpq(high["lower"]):
        return "positive"
    return "zero" if _one_root_between(low, high) else None


def _one_root_between(low: dict[str, Any], high: dict[str, Any]) -> bool:
    """Whether both values are roots of one polynomial, which has only one between their outer bounds."""
    if low["minpoly"] is None or low["minpoly"] != high["minpoly"]:
        return False
    poly = fmpq_poly([fmpq(c) for c in low["minpoly"]])
    return poly.degree() == 1 or has_one_root(poly, fmpq(low["lower"]), fmpq(high["upper"]))
