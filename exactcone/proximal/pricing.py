"""Steps 1 to 3 in doubles: the proximal pricing rule, which proposes y and the better point x_1.

x_1 is the projection of x - sigma z onto K, so the negative part of z enters with whatever rank it needs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy
from numpy.linalg import norm

from ..linalg import Vector
from ..numeric.arithmetic import Array
from ..numeric.cones import ProductFrame, floats
from ..problem import ConeLP
from .projection import project
from .scaling import FloatLP, eigenvalues, round_centre

# sigma is the reach over the length of the cost.
FIRST_REACH = 1e3
GROWTH = 10
LONGEST_REACH = 1e6
SHORTEST_REACH = 1e-3
# A projection that needs more Newton steps than this was asked to reach far enough.
HARD_PROJECTION = 100
# The Newton steps spent on a projection onto a set that may well be empty.
HOPEFUL_STEPS = 40
# The share of a pivot's gain that is spent on moving inside the cone, to make room for rounding.
ROOM = 1e-4
LEAST_ROOM = 1e-8
# The reference point closes in faster than by halves when it is this far behind, in units of the gain.
LAG = 1e4
MEMORY, LEAST_MEMORY = 0.5, 1e-4


@dataclass(frozen=True)
class ProximalStep:
    """`frame` stands for an interior point close to x_1; None if x_1 is no better than x."""

    frame: ProductFrame | None
    y: Array
    reach: float
    # Whether x_1 is a fair part of the reach away, as it would be along a ray.
    is_long: bool = False


@dataclass(frozen=True)
class Pricing:
    """The problem in the coordinates in which a running mean of the iterates is the identity.

    That mean only sets the norm, as the reference weights of Devex pricing do in LP.
    """

    problem: FloatLP
    x: Array
    # The multipliers of the last proposal, from which the next one starts.
    y: Array
    reach: float = FIRST_REACH

    @staticmethod
    def at(lp: ConeLP, x: Vector, reach: float = FIRST_REACH) -> Pricing:
        """The first state, for a problem that is rescaled round an interior point."""
        values, frame = eigenvalues(lp.cone, lp.cone.interior_point())
        inside = frame.scaled(1 / values).pull(floats(lp.cone, x))
        return Pricing(round_centre(lp), inside, numpy.zeros(lp.m), reach)

    def propose(self) -> ProximalStep | None:
        """x_1 is the feasible point nearest to x - sigma c; None if it cannot be found."""
        problem, reach = self.problem, self.reach
        identity, slope = problem.frame.identity(), float(norm(problem.cost))
        if not slope:
            return None
        z = problem.cost - self.y @ problem.rows
        while (near := project(identity, problem.rows, problem.b, self.x - reach / slope * z)) is None:
            if (reach := reach / GROWTH) < SHORTEST_REACH:
                return None
        y = self.y + near.multipliers * slope / reach
        if near.steps < HARD_PROJECTION:
            reach = min(GROWTH * reach, LONGEST_REACH)
        x1, reference = problem.nearest(near.x), problem.nearest(identity.unit)
        gain, behind = problem.cost @ (self.x - x1), problem.cost @ (reference - x1)
        if gain <= 0:
            return ProximalStep(None, y, reach)
        share = min(max(ROOM * gain / max(behind, gain), LEAST_ROOM * max(1, near.values.max())), 0.5)
        values, frame = identity.diagonalised(x1 + share * (reference - x1))
        usable = values.min() > 0 and gain > 2 * share * behind
        return ProximalStep(
            frame.scaled(values) if usable else None, y, reach, bool(norm(x1 - self.x) > self.reach / 1000)
        )

    def after(self, proposal: ProximalStep, x: Array) -> Pricing:
        """The state after a pivot to x, which may be the same point."""
        problem = self.problem
        identity = problem.frame.identity()
        reference = problem.nearest(identity.unit)
        gain, behind = problem.cost @ (self.x - x), problem.cost @ (reference - x)
        settled = behind > 0 and proposal.reach == LONGEST_REACH
        memory = min(max(LAG * gain / behind, LEAST_MEMORY), MEMORY) if settled else MEMORY
        values, frame = identity.diagonalised(x + memory * (reference - x))
        values = numpy.maximum(values, memory / 4)
        moved = problem.through(frame.scaled(values))
        y = -moved.rows @ frame.scaled(values).pull(problem.cost - proposal.y @ problem.rows)
        return Pricing(moved, frame.scaled(1 / values).pull(x), y, proposal.reach)


def interior_frame(problem: FloatLP) -> ProductFrame | None:
    """A feasible point well inside the cone, if doubles can see one."""
    identity = problem.frame.identity()
    for power in range(14):
        margin = (float(norm(problem.b)) or 1.0) / 4**power * identity.unit
        near = project(identity, problem.rows, problem.b - problem.rows @ margin, 0 * margin, HOPEFUL_STEPS)
        if near is not None:
            values, frame = identity.diagonalised(problem.nearest(near.x + margin))
            if values.min() > margin.max() / 2:
                return frame.scaled(values)
    return None


def ray_frame(problem: FloatLP) -> ProductFrame | None:
    """An improving direction of N(A) inside the cone, if doubles can see one."""
    identity = problem.frame.identity()
    pull = -FIRST_REACH / (float(norm(problem.cost)) or 1.0) * problem.cost
    near = project(identity, problem.rows, -problem.rows @ identity.unit, pull, HOPEFUL_STEPS)
    if near is None or problem.cost @ (near.x + identity.unit) >= 0:
        return None
    return near.frame.scaled(numpy.maximum(near.values, 0) + 1)
