"""Certificates of kind `trace`: a run of the paper's method.

docs/certificate-trace.md is the specification.
"""

from __future__ import annotations

from typing import Any

from .balls import require
from .cones import Vector
from .limits import MAX_DIGITS, MAX_TRACE_BITS
from .moves import Mover, Point, in_balls
from .numbers import ONE, ZERO, ends, round_down, sign
from .problem import Problem, Side
from .reading import Imprecise, Node
from .sparse import combine, dot
from .written import is_extreme, longest_step

CLAIMED = ("status", "pivots", "not_basic", "ranks")


def establish(node: Node) -> dict[str, Any]:
    problem = Problem.read(node["problem"])
    node["problem"]["side"].require(problem.primal, "a run is on the primal side")
    return replay(problem, node["run"], node["digits"].integer(0, MAX_DIGITS))


def replay(stated: Problem, node: Node, digits: int) -> dict[str, Any]:
    """The run's "bits" are advice. Another build of FLINT may lose a few more, so twice as many are tried."""
    problem, bits = stated.over(node["field"]), node["bits"].integer(64, MAX_TRACE_BITS)
    try:
        return _Run(problem, bits, digits).facts(node)
    except Imprecise:
        return _Run(problem, 2 * bits, digits).facts(node)


class _Run:
    """The current point is written out until the first move in balls, and is held in balls from then on."""

    x: Vector | Point

    def __init__(self, problem: Problem, bits: int, digits: int) -> None:
        self.problem, self.mover, self.digits = problem, Mover(problem, bits), digits

    def facts(self, node: Node) -> dict[str, Any]:
        self.x = Side(self.problem, True).read_feasible(node["start"])[0]
        steps, last = [], {"ranks": None, "lower": None, "upper": None}
        if node["purification"]:
            self._purify(node["purification"])
            last = self._described()
        node["pivots"].require(node["purification"] or not node["pivots"].items(), "they need a basic start")
        for pivot in node["pivots"].items():
            nondegenerate, ray_ranks = self._is_nondegenerate(pivot["nondegenerate"]), self._pivot(pivot)
            landing = {"new_ranks": self._ranks(), "landed_basic": not pivot["purification"].items()}
            steps.append({**last, "nondegenerate": nondegenerate, "ray_ranks": ray_ranks, **landing})
            self._purify(pivot["purification"])
            last = self._described()
        return {
            "status": self._status(node),
            "pivots": len(steps),
            "not_basic": sum(not step["landed_basic"] for step in steps),
            **last,
            "steps": steps,
            "digits": self.digits,
        }

    def _ranks(self) -> list[int] | None:
        return self.x.ranks if isinstance(self.x, Point) else self.problem.cone.ranks(self.x)

    def _described(self) -> dict[str, Any]:
        problem, low, high = self.problem, ZERO, ZERO
        if isinstance(self.x, Point):
            with self.mover.precision(self.x):
                value = self.mover.objective(self.x)
            require(value.is_finite(), "the objective is not enclosed")
            low, high = ends(value)
        else:
            low = high = problem.objective(self.x)
        low, high = (problem.offset + a for a in ((-high, -low) if problem.maximise else (low, high)))
        exact = not isinstance(self.x, Point)
        lower, upper = round_down(low, self.digits, exact), -round_down(-high, self.digits, exact)
        return {"ranks": self._ranks(), "lower": str(lower), "upper": str(upper)}

    def _in_balls(self) -> Point:
        return self.x if isinstance(self.x, Point) else in_balls(self.problem, self.x, self.mover.bits)

    def _written(self, node: Node) -> Vector:
        if isinstance(self.x, Point):
            node.reject("a move cannot be written out after one in balls")
        return self.x

    def _purify(self, node: Node) -> None:
        """Algorithm 1, to its end.

        A round has a nonzero direction in lin F and in N(A), so the point from which it starts is not basic.
        """
        problem = self.problem
        for move in node.items():
            if move["faces"]:
                with move.placed(), self.mover.precision(x := self._in_balls()):
                    self.x = self.mover.purification(x, move).end
                continue
            start, f = self._written(move), Side(problem, True).read(move["f"], ZERO)[0]
            move["f"].require(problem.cone.spans(start, f), "not in lin F")
            move["f"].require(sign(problem.objective(f)) <= 0, "the objective rises")
            self.x = longest_step(problem, start, f, move["step"])
        if isinstance(self.x, Point):
            with node.placed(), self.mover.precision(self.x):
                require(self.mover.is_basic(self.x), "its end is not shown to be basic")
        else:
            node.require(problem.is_basic(self.x), "its end is not basic")

    def _is_nondegenerate(self, node: Node) -> bool | None:
        if node.choice(None, True):
            with node.placed(), self.mover.precision(x := self._in_balls()):
                require(self.mover.is_nondegenerate(x), "x is not shown to be nondegenerate")
        return node.value

    def _pivot(self, node: Node) -> list[int]:
        """Steps 3 and 4. Returns the ranks of h."""
        problem = self.problem
        if node["faces"]:
            with node.placed(), self.mover.precision(x := self._in_balls()):
                move = self.mover.pivot(x, node)
            self.x, least = move.end, problem.cone.ranks({}) or []
            return [part[0].rank if part else rank for part, rank in zip(move.entering, least)]
        start, f, h = self._written(node), problem.read_point(node["f"]), problem.read_point(node["h"])
        direction, ranks = combine((ONE, f), (ONE, h)), problem.cone.ranks(h)
        if ranks is None or not is_extreme(problem, start, f, h):
            node.reject("the pair is not an extreme ray")
        node.require(sign(problem.objective(direction)) < 0, "the ray does not improve")
        self.x = longest_step(problem, start, direction, node["step"])
        return ranks

    def _status(self, node: Node) -> str | None:
        problem, x = self.problem, self.x
        if ray := node["ray"]:
            ray.require(sign(Side(problem, True).read_feasible(ray, ZERO)[1]) < 0, "the ray does not improve")
        if y := node["y"]:
            z = Side(problem, False).read_feasible(y)[0]
            if isinstance(x, Point):
                y.require(
                    z.keys().isdisjoint(self.mover.support(x.faces)), "z is not zero on the support of x"
                )
            else:
                y.require(not dot(problem.cone.weighted(x), z), "<x, z> is not 0")
        if vertex := node["vertex"].choice(None, True):
            with node["vertex"].placed(), self.mover.precision(x := self._in_balls()):
                require(self.mover.is_optimal_vertex(x), "the last point is not shown to be optimal")
        return "unbounded" if ray else "optimal" if y or vertex else None
