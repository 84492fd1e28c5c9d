"""Facial reduction of both sides, which leaves a problem whose optimum is attained.

The stated side is reduced to its minimal face, and then the other side of what remains. After that both
have interior points (Lourenço, Muramatsu and Tsuchiya).
"""

from ..budget import Budget
from ..linalg import Vector
from ..numeric.guide import Guide
from ..problem import Evidence, Side, Statement
from ..reduction import FaceSearch, presolve
from ..reduction.attainment import improving_ray
from ..reduction.structural import evident_direction
from .incumbent import Incumbent
from .stage import Stage


class Regulariser:
    """`guide` solves the auxiliary problems."""

    def __init__(self, statement: Statement, guide: Guide, incumbent: Incumbent, budget: Budget) -> None:
        self.guide, self._side, self._incumbent, self._budget = guide, statement.side, incumbent, budget
        self._presolved = presolve(statement.lp)
        self._first = FaceSearch(self._presolved.reformulation.lp, self._side, budget)
        self._second: FaceSearch | None = None

    @property
    def stage(self) -> Stage:
        second = self._second.state if self._second else None
        return Stage(self._side, self._presolved, self._first.state, second)

    @property
    def obstacle(self) -> str:
        """Why the question is still open."""
        if self.stage.is_regular:
            return "both sides have interior points, but the bounds did not close"
        side = self._side.opposite if self._second else self._side
        return f"facial reduction could not decide whether the {side.value} side has an interior point"

    @property
    def may_have_optimum(self) -> bool:
        return not self._presolved.contradictions

    @property
    def looks_regular(self) -> bool:
        """Whether the pattern of the data gives no reason to go on with the reduction."""
        lp = self._first.reformulation.lp
        return not self._first.finished and evident_direction(lp, self._side.opposite) is None

    def begin(self) -> bool:
        """Take the steps that need no guide. Returns whether that settled the question."""
        if (farkas := self._presolved.contradictions.get(self._side)) is not None:
            self._incumbent.offer(Evidence(farkas=farkas))
            return True
        self._first.take_evident_steps()
        return False

    def take_evident_steps(self, effort: int) -> bool:
        """Finish the first reduction, and begin the second. Returns whether that may have been enough."""
        self._advance_first(effort)
        if self._second:
            self._second.take_evident_steps()
        return self._second is not None and not self._second.finished

    def _advance_first(self, effort: int) -> None:
        first = self._first
        first.advance(self.guide, effort)
        if first.interior is not None and self._second is None and self.may_have_optimum:
            self._incumbent.hold(self.stage.stated(Evidence(point=first.interior)))
            self._second = FaceSearch(first.reformulation.lp, self._side.opposite, self._budget)

    def advance(self, effort: int) -> bool:
        """Take the steps that this effort allows. Returns whether that settled the question."""
        first = self._first
        self._advance_first(effort)
        if self._second:
            self._second.advance(self.guide, effort)
        evidence = self.stage.without_optimum()
        if evidence is None or not self._incumbent.offer(evidence):
            return False
        if evidence.limit and first.interior is not None:
            # A plain ray is the simpler proof, and the reduction may have stepped past one.
            ray = improving_ray(first.reformulation.lp, self._side, self.guide, self._budget)
            if ray is not None:
                self._incumbent.offer(self.stage.stated(Evidence(point=first.interior, ray=ray)))
        return True

    def interior(self, side: Side) -> Vector | None:
        """A strictly feasible witness of the most reduced problem, once that is known to have some."""
        first, second = self._first, self._second
        if second is None or first.interior is None:
            return None
        if side is second.side or not second.chain:
            return second.interior if side is second.side else first.interior
        if side is Side.PRIMAL:
            return second.reformulation.lower_x(first.interior)
        again = FaceSearch(second.reformulation.lp, side, self._budget)
        for effort in self.guide.efforts:
            again.advance(self.guide, effort)
        return None if again.chain else again.interior
