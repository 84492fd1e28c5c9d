"""The answer to a solve, in SymPy objects."""

from __future__ import annotations

import html
import os
import warnings
from functools import cached_property, partial
from typing import Any, Self

from flint import fmpq

from ..errors import RoundedDataWarning
from ..fields import Scalar
from ..fields.symbolic import to_sympy, to_sympy_block
from ..geometry.findings import Finding
from ..geometry.unwritten import Unwritten
from ..linalg import Vector
from ..problem import Side
from ..problem.public import to_blocks
from ..solver import Outcome
from .numerals import root_between
from .storage import save_certificate
from .summary import describe_guess, describe_rounding, labelled, snap_record, summarise

__all__ = ["Result"]


def witness_of(outcome: Outcome, side: Side) -> Vector | None:
    """The side's point in the evidence: feasible, or the centre of an isolating ball.

    After facial reduction, the opposite side's point is feasible for the reduced problem only.
    """
    evidence = outcome.evidence
    if evidence.ball:
        return evidence.ball.x if side is Side.PRIMAL else evidence.ball.y
    if side is not outcome.statement.side:
        return evidence.bound
    return evidence.limit.anchor if evidence.point is None and evidence.limit else evidence.point


def named_values(outcome: Outcome, side: Side) -> dict[str, Scalar]:
    """That point by the author's names: the variables of the stated side, or the multipliers."""
    statement, witness = outcome.statement, witness_of(outcome, side)
    names = statement.variables if side is statement.side else statement.multipliers
    return {} if witness is None else {variable.name: variable.at(witness) for variable in names}


def exact_value(outcome: Outcome) -> Scalar | None:
    """The stated optimal value, where the checker has named it."""
    proved, statement, bound = outcome.certificate.proved, outcome.statement, outcome.evidence.bound
    if proved["minpoly"] is None:
        return None
    root = root_between(proved["minpoly"], proved["lower"], proved["upper"])
    if root is None and bound is not None:
        return statement.stated(-statement.lp.value(statement.side.opposite, bound))
    return root


def _isolated(test: str) -> Finding:
    """A direction that spoiled one of the tests would be a null vector of the Jacobian."""
    return Finding(
        True, f"the optimum in the box is {test}, since Krawczyk's test shows a regular root there"
    )


class Result:
    """Everything here that is a claim has passed the checker.

    The points are optimal when `proof` is "exact". When it is "isolated" they are the centre of a tiny
    ball round an optimal pair, for which they stand in the tests of Section 3. Otherwise they are feasible
    points, or None.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome, proved = outcome, outcome.certificate.proved
        self.status: str = proved["status"]
        self.proof: str | None = proved["proof"]
        self.ranks: list[int] | None = proved["ranks"]
        self.dual_ranks: list[int] | None = proved["dual_ranks"]
        self.pivots: int = outcome.pivots
        self.unpurified: int = outcome.unpurified
        self.found_by: str = outcome.found_by
        self.reason: str | None = outcome.reason
        self.certificate: dict[str, Any] = outcome.certificate.document
        self.snapped: dict[str, Any] | None = snap_record(outcome.statement.snap).get("snapped")
        self.warnings: list[str] = []

    def _doubted(self, doubt: str | None) -> Self:
        self.warnings += [doubt] if doubt else []
        return self

    def _warn(self, stacklevel: int = 3) -> Self:
        """For the caller's process, where the line of the user's own call is known."""
        for doubt in self.warnings:
            warnings.warn(doubt, RoundedDataWarning, stacklevel=stacklevel)
        return self

    def _bound(self, key: str) -> Any:
        text = self._outcome.certificate.proved[key]
        return None if text is None else to_sympy(fmpq(text))

    @property
    def lower(self) -> Any:
        return self._bound("lower")

    @property
    def upper(self) -> Any:
        return self._bound("upper")

    @cached_property
    def value(self) -> Any:
        """The exact optimal value; None where only `lower` and `upper` are known."""
        value = exact_value(self._outcome)
        return None if value is None else to_sympy(value)

    @property
    def guess(self) -> Any:
        """The value that the digits suggest, where `value` is None. It is not proved; try `exact=True`."""
        return None if self._outcome.guess is None else to_sympy(self._outcome.guess)

    @property
    def minpoly(self) -> Any:
        """The value's minimal polynomial in t, or None."""
        import sympy

        coefficients = self._outcome.certificate.proved["minpoly"]
        return coefficients and sympy.Poly(
            [to_sympy(fmpq(c)) for c in reversed(coefficients)], sympy.Symbol("t")
        )

    def _marked(self, side: Side, centre: Any) -> Any:
        """The tests of Section 3 take the centre of a box for the optimum in it."""
        statement, proved = self._outcome.statement, self._outcome.certificate.proved
        if self.proof != "isolated":
            return centre
        sign = 1 if (side is statement.side) != statement.maximise else -1
        low, high = sorted(sign * (fmpq(proved[key]) - statement.offset) for key in ("lower", "upper"))
        ranks = tuple(proved["ranks" if side is statement.side else "dual_ranks"])
        known = Unwritten(
            statement.lp, side, self._outcome.evidence, ranks, partial(tuple, (low, high)), _isolated
        )
        return known.rounded_to(centre)

    @cached_property
    def x(self) -> list[Any] | None:
        """The point of (P), one matrix for each cone."""
        x = witness_of(self._outcome, Side.PRIMAL)
        return None if x is None else self._marked(Side.PRIMAL, to_blocks(self._outcome.statement.lp.cone, x))

    @cached_property
    def y(self) -> Any:
        """The point of (D), as a column."""
        y = witness_of(self._outcome, Side.DUAL)
        return None if y is None else self._marked(Side.DUAL, to_sympy_block(list(y)))

    @cached_property
    def z(self) -> list[Any] | None:
        """The slack c - A^T y, one matrix for each cone."""
        y, lp = witness_of(self._outcome, Side.DUAL), self._outcome.statement.lp
        return None if y is None else to_blocks(lp.cone, lp.slack(y))

    def _named(self, side: Side) -> dict[str, Any]:
        return {name: to_sympy(a) for name, a in named_values(self._outcome, side).items()}

    @cached_property
    def variables(self) -> dict[str, Any]:
        """The point in the names of the file that the problem came from."""
        return self._named(self._outcome.statement.side)

    @cached_property
    def multipliers(self) -> dict[str, Any]:
        """The dual point, by the names of that file's constraints."""
        return self._named(self._outcome.statement.side.opposite)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        save_certificate(self.certificate, path)

    def __str__(self) -> str:
        lines = list(summarise(self._outcome.certificate.proved, self.certificate))
        lines += [*describe_guess(self._outcome.guess), labelled("Found by", self.found_by)]
        lines += [labelled("Reason", self.reason)] if self.reason else []
        return "\n".join([*lines, *describe_rounding(self._outcome.statement.snap, self.warnings)])

    def __repr__(self) -> str:
        return f"<Result: {self.status}{f' ({self.proof})' if self.proof else ''}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
