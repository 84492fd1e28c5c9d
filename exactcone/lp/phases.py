"""The two phases of the simplex method on (P), and a running record of what they have proved."""

from functools import cached_property

from ..budget import Budget
from ..fields import ZERO, Scalar
from ..linalg import Vector, densify, dot
from ..problem import ConeLP
from .bounded import BoundedLP
from .dual import DualSimplex, drive_out_artificials
from .primal import PrimalSimplex
from .tableau import Tableau

# With fewer entries in A, pivoting is over before HiGHS is loaded.
GUIDE_FROM_ENTRIES = 300


class Phases:
    """At whatever instant `run` is interrupted, each of x, y, ray and farkas is valid or None."""

    def __init__(self, lp: ConeLP, budget: Budget, record: bool, basic_y: bool = True) -> None:
        self._original, self._budget, self._record, self._basic_y = lp, budget, record, basic_y
        self.pivots = 0
        self.was_guided = False
        # The directions that show (D) and (P) to be infeasible.
        self.ray: Vector | None = None
        self.farkas: Vector | None = None
        # In the terms of the bounded problem; y is held as its reduced costs.
        self._x: list[Scalar] | None = None
        self._reduced: list[Scalar] | None = None
        self._iterates: list[list[Scalar]] = []

    @cached_property
    def _lp(self) -> BoundedLP:
        return BoundedLP(self._original)

    @property
    def x(self) -> Vector | None:
        """The latest feasible point of (P)."""
        return None if self._x is None else self._lp.primal(self._x)

    @property
    def y(self) -> Vector | None:
        """The latest feasible point of (D)."""
        return None if self._reduced is None else self._lp.dual(self._reduced)

    @property
    def iterates(self) -> tuple[Vector, ...]:
        return tuple(self._lp.primal(x) for x in self._iterates)

    def run(self, guided: bool, start: Vector | None, is_feasible: bool = False) -> None:
        if start is not None:
            self._phase_two(self._tableau_at(start))
            return
        proposed = None
        if guided and self._lp.rows and sum(map(len, self._lp.rows)) >= GUIDE_FROM_ENTRIES:
            from .guide import Guide

            guide, self.was_guided = Guide(self._lp, self._budget, is_feasible), True
            if guide.is_doubtful and not is_feasible and self._refute():
                return
            proposed = guide.tableau()
        tableau = proposed or self._cold_tableau()
        if self._phase_one(tableau, near_optimum=proposed is not None):
            self._phase_two(tableau)

    def _tableau_at(self, start: Vector) -> Tableau:
        x = self._x = self._lp.restrict(start)
        tableau = Tableau(self._lp, self._lp.off_bounds(x), self._budget)
        tableau.x = x
        return tableau

    def _refute(self) -> bool:
        """Whether (P) is infeasible, by its elastic form.

        Dual pivots in doubles can get lost on their way to infinity, and in that form the dual is bounded.
        """
        elastic = Phases(self._lp.elastic(), self._budget, record=False, basic_y=False)
        try:
            elastic.run(True, None, is_feasible=True)
        finally:
            self.pivots += elastic.pivots
        if (y := elastic.y) is not None and dot(self._original.b, y) > 0:
            self.farkas = y
        return self.farkas is not None

    def _cold_tableau(self) -> Tableau:
        tableau = Tableau(self._lp, sorted(self._lp.free), self._budget)
        tableau.place(())
        return tableau

    def _count(self, stage: str) -> None:
        self.pivots += 1
        self._budget.tick(f"{stage}, pivot {self.pivots}")

    def _phase_one(self, tableau: Tableau, near_optimum: bool) -> bool:
        """Make x feasible by dual pivots, and say whether that can be done.

        They work for an objective that the first basis is optimal for: near the optimum, the true one
        with the reduced costs of wrong sign taken off; otherwise zero.
        """
        if not tableau.violations(tableau.basic):
            return True
        variables = range(len(tableau.x))
        wrong = tableau.improving(variables)
        if wrong.keys() <= self._lp.upper.keys():
            self._reduced = tableau.reduced
        dropped = wrong if near_optimum else variables
        tableau.reduced = [ZERO if j in dropped else a for j, a in enumerate(tableau.reduced)]

        def pivoted() -> None:
            if not dropped:
                self._reduced = tableau.reduced
            self._count("phase 1")

        if (farkas := DualSimplex(tableau, pivoted).reach_feasibility()) is not None:
            self.farkas = self._lp.farkas(farkas)
            return False
        self._x = tableau.x
        if dropped:
            tableau.price()
        return True

    def _phase_two(self, tableau: Tableau) -> None:
        lp, recording = self._lp, False

        def keep_point() -> None:
            self._x = tableau.x
            if recording and not (self._iterates and self._iterates[-1] is tableau.x):
                self._iterates.append(tableau.x)

        def pivoted() -> None:
            keep_point()
            self._count("phase 2")

        keep_point()
        method = PrimalSimplex(tableau, pivoted)
        if (ray := method.purify()) is None:
            recording = self._record and all(j in tableau.basic for j in lp.free)
            keep_point()
            ray = method.optimise()
        if ray is not None:
            self.ray = lp.primal(densify(ray.items(), len(lp.cost)), ZERO)
            return
        self._reduced = tableau.reduced
        if self._basic_y:
            drive_out_artificials(tableau, pivoted)
            self._reduced = tableau.reduced
