"""Minimal faces and diagnoses, for people and for programs."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..certify.certificate import Certificate
from ..cones import Face
from ..fields.symbolic import to_sympy_block
from ..problem import Side, Snap
from ..problem.public import Problem, to_blocks
from .numerals import bound, closed_form, decimal, root_between
from .storage import save_certificate
from .summary import counted, describe_rounding, labelled

if TYPE_CHECKING:
    from ..solver.diagnosis import FaceOutcome

__all__ = ["Diagnosis", "MinimalFace"]

_GAP = {
    "zero": "none: both sides have the same value",
    "positive": "positive: the values of the two sides differ",
    "infinite": "infinite",
    None: "undecided",
}


def _answer(truth: bool | None) -> str:
    return "undecided" if truth is None else "yes" if truth else "no"


def describe_face(proved: Mapping[str, Any]) -> Iterator[str]:
    steps = counted(proved["steps"], "step")
    if proved["feasible"] is False:
        yield labelled("Feasible", f"no; the proof takes {steps}")
        return
    yield labelled("Feasible", _answer(proved["feasible"]))
    after = f"; facial reduction took {steps}" if proved["steps"] else ""
    yield labelled("Interior", _answer(proved["interior"]) + after)
    if proved["face_ranks"] is not None and not proved["interior"]:
        yield labelled(
            "Face", f"the feasible points have ranks at most {proved['face_ranks']}, and some reach that"
        )


def _value(side: Mapping[str, Any]) -> str:
    lower, upper = side["lower"], side["upper"]
    if side["status"] == "unbounded":
        return "unbounded"
    root = root_between(side["minpoly"], lower, upper) if side["minpoly"] else None
    if root is not None:
        return closed_form(root) or f"≈ {decimal(root, 20)}, known exactly"
    ends = (("at least", lower, False), ("at most", upper, True))
    return " and ".join(f"{word} {bound(fmpq(end), up, 20)}" for word, end, up in ends if end) or "undecided"


def describe_diagnosis(proved: Mapping[str, Any]) -> Iterator[str]:
    for title, side in (("The problem", proved["stated"]), ("Its dual", proved["dual"])):
        yield title
        lines = list(describe_face(side))
        if side["feasible"] is not False:
            lines.append(labelled("Value", _value(side)))
        if side["feasible"] is not False and side["status"] != "unbounded":
            lines.append(labelled("Attained", _answer(side["attained"])))
        yield from ("  " + line for line in lines)
    yield labelled("Gap", _GAP[proved["gap"]])


class Diagnosis:
    """`stated` and `dual` hold the keys of `exactcone diagnose --json`; None means undecided."""

    def __init__(self, certificate: Certificate, snap: Snap | None = None, doubt: str | None = None) -> None:
        self.warnings: list[str] = [doubt] if doubt else []
        self._proved, self._snap = certificate.proved, snap
        self.certificate: dict[str, Any] = certificate.document
        self.stated: dict[str, Any] = self._proved["stated"]
        self.dual: dict[str, Any] = self._proved["dual"]
        self.gap: str | None = self._proved["gap"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        save_certificate(self.certificate, path)

    def __repr__(self) -> str:
        return "\n".join([*describe_diagnosis(self._proved), *describe_rounding(self._snap, self.warnings)])


class MinimalFace:
    """The smallest face of the cone that holds the feasible set. None means undecided, or infeasible."""

    def __init__(self, outcome: FaceOutcome) -> None:
        self._outcome, self._proved = outcome, outcome.certificate.proved
        self.certificate: dict[str, Any] = outcome.certificate.document
        self.feasible: bool | None = self._proved["feasible"]
        self.interior: bool | None = self._proved["interior"]
        self.ranks: list[int] | None = self._proved["face_ranks"]
        self.steps: int = self._proved["steps"]

    @cached_property
    def point(self) -> Any:
        """A relative-interior point: the blocks of x, or the column y if the problem is stated in y."""
        statement, witness = self._outcome.statement, self._outcome.evidence.point
        if witness is None:
            return None
        return (
            to_blocks(statement.lp.cone, witness)
            if statement.side is Side.PRIMAL
            else to_sympy_block(list(witness))
        )

    @cached_property
    def face(self) -> Face | None:
        statement, witness = self._outcome.statement, self._outcome.evidence.point
        if witness is None or self.ranks is None:
            return None
        return statement.lp.cone_of(statement.side).face_of(statement.lp.point(statement.side, witness))

    @cached_property
    def reduced(self) -> Problem | None:
        """The problem on that face. It has the same value, and an interior point."""
        from ..solver.diagnosis import reduced_statement

        statement = reduced_statement(self._outcome)
        return None if statement is None else Problem._of(statement)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        save_certificate(self.certificate, path)

    def __repr__(self) -> str:
        return "\n".join([*describe_face(self._proved), *describe_rounding(self._outcome.statement.snap)])
