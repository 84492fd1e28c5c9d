"""The search for the smallest face that holds one side's feasible set."""

from contextlib import suppress
from dataclasses import dataclass, replace

from ..budget import Budget, OutOfTime
from ..certify.rounding import HUGE_DIMENSION
from ..fields import ZERO
from ..linalg import Vector
from ..numeric.guide import Guide
from ..problem import ConeLP, Evidence, Side
from .alternative import Alternative
from .presolve import presolve
from .reformulation import Reformulation
from .restriction import restrict
from .structural import evident_direction, evident_slack


@dataclass(frozen=True)
class Reduction:
    """The state of a `FaceSearch`, whose attributes these are, at one moment."""

    reformulation: Reformulation
    chain: tuple[Vector, ...]
    farkas: Vector | None
    interior: Vector | None


class FaceSearch:
    """Facial reduction of a presolved problem. It can be resumed with more effort."""

    def __init__(self, lp: ConeLP, side: Side, budget: Budget) -> None:
        self.side, self._budget = side, budget
        # The problem with the side confined to the face found so far, presolved.
        self.reformulation = Reformulation(lp)
        # Directions of the other side, in the given problem.
        self.chain: tuple[Vector, ...] = ()
        self.farkas: Vector | None = None
        # A strictly feasible witness of the reduced problem.
        self.interior: Vector | None = None
        self._alternative: Alternative | None = None

    @property
    def state(self) -> Reduction:
        return Reduction(self.reformulation, self.chain, self.farkas, self.interior)

    @property
    def finished(self) -> bool:
        return self.interior is not None or self.farkas is not None

    @property
    def infeasibility(self) -> Evidence | None:
        return None if self.farkas is None else Evidence(reduction=self.chain, farkas=self.farkas)

    @property
    def feasibility(self) -> Evidence:
        """A relative-interior point in the given problem, once one is found."""
        return self.reformulation.lift_evidence(self.side, Evidence(point=self.interior))

    def advance(self, guide: Guide, effort: int) -> None:
        """Take all the steps that this effort allows."""
        if self._alternative is None:
            self.take_evident_steps()
        while not self.finished:
            lp = self.reformulation.lp
            # Elsewhere the auxiliary problem is cheap, and its point is better centred.
            if self.side is Side.DUAL and lp.cone.dim > HUGE_DIMENSION and (y := evident_slack(lp)):
                self.interior = y
                return
            self._alternative = self._alternative or Alternative(lp, self.side, self._budget)
            # After one step, more are likely, and a linear program is cheaper than the auxiliary problem.
            found = (self.chain and self._alternative.structural) or self._alternative.decide(guide, effort)
            if found is None:
                return
            if found.is_interior:
                self.interior = found.witness
            else:
                self._step(found.witness)
                self.take_evident_steps()

    def take_evident_steps(self) -> None:
        while (
            not self.finished and (found := evident_direction(self.reformulation.lp, self.side)) is not None
        ):
            self._step(found)

    def _step(self, direction: Vector) -> None:
        self._budget.tick(f"facial reduction of the {self.side.value} side: step {len(self.chain) + 1}")
        lp, other = self.reformulation.lp, self.side.opposite
        lifted = self.reformulation.lift(other, direction, ZERO)
        if lp.value(other, direction) < 0:
            self.farkas = lifted
            return
        face = lp.cone.face_of(lp.point(other, direction, ZERO)).conjugate()
        restricted = self.reformulation.then(restrict(lp, self.side, face))
        presolved = presolve(restricted.lp)
        self.reformulation, self.chain = restricted.then(presolved.reformulation), (*self.chain, lifted)
        self._alternative = None
        if self.side in presolved.contradictions:
            self.farkas = restricted.lift(other, presolved.contradictions[self.side], ZERO)


def find_point(
    lp: ConeLP, side: Side, guide: Guide, efforts: tuple[int, ...], budget: Budget, keep_steps: bool = False
) -> Evidence:
    """Reducing directions of any problem, and then a relative-interior point or a Farkas direction.

    Both are missing if the efforts do not suffice or, with `keep_steps`, if the work is stopped.
    """
    presolved = presolve(lp)
    if side in presolved.contradictions:
        return Evidence(farkas=presolved.contradictions[side])
    search = FaceSearch(presolved.reformulation.lp, side, budget)
    with suppress(*(OutOfTime, KeyboardInterrupt) if keep_steps else ()):
        for effort in efforts:
            search.advance(guide, effort)
    found = search.infeasibility or replace(search.feasibility, reduction=search.chain)
    return presolved.reformulation.lift_evidence(side, found)
