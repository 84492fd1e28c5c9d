"""The route from a problem with curved cones to evidence."""

from ..budget import Budget
from ..certify.rounding import HUGE_DIMENSION
from ..numeric.guide import Guide
from ..problem import Statement
from .incumbent import Incumbent
from .optimiser import Optimiser
from .options import Options
from .regulariser import Regulariser

# Before any facial reduction: doubles, and one higher precision if they saw interior points.
_HOPEFUL_EFFORTS = 2


class ConicSolve:
    """`guide` works on the problem itself, and `auxiliary` on those that facial reduction poses."""

    def __init__(
        self,
        statement: Statement,
        options: Options,
        guide: Guide,
        auxiliary: Guide,
        incumbent: Incumbent,
        budget: Budget,
    ) -> None:
        self._guide, self._incumbent = guide, incumbent
        self.regulariser = Regulariser(statement, auxiliary, incumbent, budget)
        self.optimiser = Optimiser(statement, options, guide, self.regulariser, incumbent, budget)

    def run(self) -> None:
        self._decide()
        self.optimiser.sharpen()

    def _decide(self) -> None:
        if self.regulariser.begin():
            return
        # Most problems need no reduction, so a guide that can start anywhere is given the first try.
        if self._can_optimise() and (self.regulariser.looks_regular or self._reduced_at_sight()):
            self._try_as_it_is()
        for effort in self._guide.efforts:
            if self._incumbent.satisfied or self.regulariser.advance(effort):
                return
            if self._can_optimise() and self.optimiser.advance(effort):
                return

    def _can_optimise(self) -> bool:
        has_start = self.regulariser.stage.is_regular or not self._guide.needs_start
        return has_start and self.regulariser.may_have_optimum

    def _reduced_at_sight(self) -> bool:
        """On a huge problem, to show that no reduction is left costs as much as to solve it."""
        is_huge = self.regulariser.stage.reformulation.lp.cone.dim > HUGE_DIMENSION
        return is_huge and self.regulariser.take_evident_steps(self._guide.efforts[0])

    def _try_as_it_is(self) -> None:
        for effort in self._guide.efforts[:_HOPEFUL_EFFORTS]:
            self.optimiser.advance(effort)
            if self._incumbent.satisfied or not self.optimiser.has_seen_interior:
                return
