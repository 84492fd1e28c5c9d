"""Lets a guide work on the most reduced problem, and offers what comes of it to the checker."""

from dataclasses import replace

from ..budget import Budget
from ..numeric.guide import Guide, Start
from ..problem import Side, Statement
from ..reduction.attainment import approach, attainment
from .finish import Candidate, Finisher, Target
from .incumbent import Incumbent
from .options import Options
from .regulariser import Regulariser
from .stage import Stage

# Without `exact`, whether the optimum is attained gets so many of the guide's efforts.
_ATTAINMENT_EFFORTS = 3


class Optimiser:
    def __init__(
        self,
        statement: Statement,
        options: Options,
        guide: Guide,
        regulariser: Regulariser,
        incumbent: Incumbent,
        budget: Budget,
    ) -> None:
        self._statement, self._options, self._guide = statement, options, guide
        self._regulariser, self._incumbent, self._budget = regulariser, incumbent, budget
        self._finisher: Finisher | None = None
        # The efforts that have been spent on the finisher's problem.
        self._spent: set[int] = set()
        # The candidate that gave the strongest answer, if one did.
        self.winner: Candidate | None = None

    @property
    def has_seen_interior(self) -> bool:
        return self._finisher is not None and self._finisher.has_seen_interior

    def advance(self, most_effort: int) -> bool:
        """Spend the efforts up to this one. Returns whether to stop."""
        stage, method = self._regulariser.stage, self._options.method
        lp = stage.reformulation.lp
        if lp.cone.polyhedral and (method != "paper" or not lp.cone.dim):
            return self._solve_linear(stage)
        finisher = self._finisher if self._finisher and self._finisher.lp is lp else self._new_finisher(stage)
        efforts = sorted({e for e in self._guide.efforts if e <= most_effort} - self._spent)
        return any(self._follow(finisher, effort) for effort in efforts)

    def sharpen(self) -> None:
        """After bounds that Newton's method had no part in, follow the guide further for a name."""
        finisher, winner = self._finisher, self.winner
        if finisher is None or winner is None or winner.by_newton or self._guide.needs_start:
            return
        for effort in sorted(set(self._guide.efforts) - self._spent):
            estimates = (estimate for estimate, _ in self._guide.estimates(finisher.lp, effort, None))
            if self._incumbent.is_final or any(map(self._submit, finisher.sharper_names(estimates, effort))):
                return

    def _solve_linear(self, stage: Stage) -> bool:
        from ..lp import solve_lp

        guided = self._options.method == "auto"
        found = solve_lp(stage.reformulation.lp, Side.PRIMAL, guided=guided, budget=self._budget).evidence
        self._budget.tick()
        if found.point is None or found.bound is None:
            return False
        pair = {Side.PRIMAL: found.point, Side.DUAL: found.bound}
        return self._submit(Candidate(pair, is_exact=True, by_lp=True))

    def _new_finisher(self, stage: Stage) -> Finisher:
        lp, incumbent = stage.reformulation.lp, self._incumbent
        finisher = Finisher(
            lp, self._target(stage), self._regulariser.interior, lambda: incumbent.decided, self._budget
        )
        incumbent.hold_later(lambda: (stage.stated(stage.on_first_face(p)) for p in finisher.partial()))
        self._finisher, self._spent = finisher, set()
        return finisher

    def _follow(self, finisher: Finisher, effort: int) -> bool:
        self._spent.add(effort)
        start, own = None, self._options.start
        if self._guide.needs_start:
            if (interior := self._regulariser.interior(Side.PRIMAL)) is None:
                return False
            start = Start(
                interior, None if own is None else self._regulariser.stage.reformulation.lower_x(own)
            )
        for estimate, refinable in self._guide.estimates(finisher.lp, effort, start):
            finisher.note(estimate)
            if any(map(self._submit, finisher.candidates(estimate, refinable))) or self._incumbent.satisfied:
                return True
        return False

    def _target(self, stage: Stage) -> Target:
        statement = self._statement
        along = (statement.side is Side.PRIMAL) != statement.maximise
        shift = stage.reformulation.offset + (statement.offset if along else -statement.offset)
        may_isolate = self._options.may_isolate and not any(map(stage.chain_of, Side))
        return Target(self._options.digits, self._options.exact, shift, may_isolate, self._options.may_name)

    def _submit(self, candidate: Candidate) -> bool:
        """Offer a candidate about the most reduced problem. Returns whether nothing stronger can follow."""
        before, finished = self._incumbent.strength, self._offered(candidate)
        if self._incumbent.strength > before:
            self.winner = candidate
            if not finished:
                self._budget.secure()
        return finished

    def _offered(self, candidate: Candidate) -> bool:
        stage, side, offer = self._regulariser.stage, self._statement.side, self._incumbent.offer
        lp, evidence = stage.first.reformulation.lp, stage.on_first_face(candidate)
        limit = evidence.limit
        if limit is None or limit.point is None:
            offer(stage.stated(evidence))
        elif not candidate.is_exact:
            point = approach(lp, side, limit, self._options.bits)
            if point is None or not offer(stage.stated(replace(evidence, point=point, limit=None))):
                offer(stage.stated(evidence))
        elif offer(stage.stated(evidence)):
            self._budget.secure()
            efforts = self._regulariser.guide.efforts[: None if self._options.exact else _ATTAINMENT_EFFORTS]
            assert evidence.bound is not None
            if found := attainment(lp, side, evidence.bound, self._regulariser.guide, efforts, self._budget):
                offer(
                    stage.stated(
                        replace(found, bound=evidence.bound, limit=limit if found.exclusion else None)
                    )
                )
            return True
        return self._incumbent.is_final
