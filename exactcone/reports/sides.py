"""The signs and symbols of a problem and its dual, as a report prints them."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..linalg.vectors import negated
from ..problem import ConeLP, Side, Statement
from .markup import Block, display


@dataclass(frozen=True)
class Pair:
    """A problem and its dual, with the signs that make the objectives <c, x> and b.y in either sense.

    A certificate always minimises over x. If its author maximises over x, or minimises over y, then c is
    negated, the slack is A*y - c, and the author's own variable keeps its sign.
    """

    stated: Statement

    def maximises(self, side: Side) -> bool:
        return self.stated.maximise == (side is self.stated.side)

    @property
    def is_turned(self) -> bool:
        return self.maximises(Side.PRIMAL)

    @property
    def negates_y(self) -> bool:
        return self.is_turned and self.stated.side is Side.PRIMAL

    @cached_property
    def lp(self) -> ConeLP:
        lp = self.stated.lp
        if self.is_turned and not self.negates_y:
            lp = replace(lp, rows=tuple(map(negated, lp.rows)), b=tuple(-a for a in lp.b))
        return replace(lp, cost=negated(lp.cost)) if self.is_turned else lp

    def slack(self, y: str, weight: str = "") -> str:
        return f"A^\\ast {y} - {weight}c" if self.is_turned else f"{weight}c - A^\\ast {y}"

    def value(self, side: Side, symbol: str) -> str:
        return f"\\langle c, {symbol} \\rangle" if side is Side.PRIMAL else f"b^{{T}} {symbol}"

    def objective(self, side: Side, symbol: str) -> str:
        return "\\omega + " * bool(self.stated.offset) + self.value(side, symbol)

    def sense(self, side: Side) -> str:
        return f"\\text{{{'maximise' if self.maximises(side) else 'minimise'}}}\\quad"

    def program(self, side: Side) -> Block:
        primal = side is Side.PRIMAL
        subject = "Ax = b,\\ x \\in K" if primal else f"{self.slack('y')} \\in K^\\ast"
        objective = self.objective(side, "x" if primal else "y")
        return display(f"{self.sense(side)} {objective} \\quad \\text{{subject to}}\\quad {subject}.")


@dataclass(frozen=True)
class Words:
    """How the points and directions of one side are written."""

    pair: Pair
    side: Side

    @property
    def is_primal(self) -> bool:
        return self.side is Side.PRIMAL

    @property
    def letter(self) -> str:
        return "x" if self.is_primal else "y"

    @property
    def cone(self) -> str:
        return "K" if self.is_primal else "K^\\ast"

    @property
    def maximises(self) -> bool:
        return self.pair.maximises(self.side)

    @property
    def best(self) -> str:
        return "supremum" if self.maximises else "infimum"

    def point(self, u: str, weight: str = "") -> str:
        """What must lie in the cone."""
        return u if self.is_primal else self.pair.slack(u, weight)

    def direction(self, d: str) -> str:
        return d if self.is_primal else f"{'' if self.pair.is_turned else '-'}A^\\ast {d}"

    def point_in(self, u: str, cone: str, weight: str = "", slack: str = "") -> str:
        lead = f"$A {u} = {weight}b$ and $" if self.is_primal else f"${slack} = " if slack else "$"
        return f"{lead}{self.point(u, weight)} \\in {cone}$"

    def direction_in(self, d: str, cone: str) -> str:
        return f"$A {d} = 0$, " * self.is_primal + f"${self.direction(d)} \\in {cone}$"

    def value(self, u: str) -> str:
        return self.pair.value(self.side, u)

    def cost(self, d: str) -> str:
        """The product of a direction with any point of the other side; negative if the direction improves."""
        return "-" * self.maximises + self.value(d)
