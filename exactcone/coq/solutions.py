"""Theorems about the status and the value of a cone-LP."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from ..certify.certificate import scalars_of
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar, field_of, sign
from ..linalg import Vector, scale
from ..linalg.vectors import negated
from ..problem import ConeLP, Evidence, Limit, Side, Statement
from ..solver import Options, solve
from .constants import Constants
from .formulas import Formula, rational
from .points import Points
from .problems import Data
from .script import Script
from .theorem import Claim, Theorem, conjunction

# The digits, beyond those of an isolated optimum, at which feasible points are sought inside its bounds.
_FURTHER_DIGITS = (12, 60, 300)


@dataclass(frozen=True)
class Answer:
    """One side of a problem, with evidence and what the checker made of it."""

    statement: Statement
    evidence: Evidence
    proved: Mapping[str, Any]


def theorem(subject: str, answers: Sequence[Answer], omitted: Sequence[str] = ()) -> Theorem:
    """The answers are about one problem, or about it and its dual."""
    notes = [*omitted, *(note for answer in answers for note in _omitted(answer.proved))]
    answers = [_bracketed(answer) if answer.proved["proof"] == "isolated" else answer for answer in answers]
    stated = answers[0].statement
    numbers = (*stated.lp.numbers, stated.offset)
    script = Script(field_of((*numbers, *(a for answer in answers for a in scalars_of(answer.evidence)))))
    constants = Constants(numbers)
    lp, factor = _as_stated(stated)
    data = Data(lp, stated.offset, constants, script)
    claims = [c for answer in answers for c in _Prover(answer, factor, data, constants, script).claims()]
    if not claims:
        raise InputError("the certificate proves no bound, so there is no theorem to export")
    is_primal = all(answer.statement.side is Side.PRIMAL for answer in answers)
    definitions = ("Problems",) if is_primal else ("Duals",)
    return Theorem(
        subject,
        conjunction(claims),
        constants,
        script,
        definitions,
        ("Claims",),
        data,
        tuple(dict.fromkeys(notes)),
    )


def _omitted(proved: Mapping[str, Any]) -> Iterator[str]:
    if proved["proof"] == "isolated":
        yield "that the optimum is attained, and only once: an isolated optimum is exported as two bounds"
    elif proved.get("basic"):
        yield "that the point is a basic solution"
    if proved.get("iterates"):
        yield "the pivots that led to the answer"


def _bracketed(answer: Answer) -> Answer:
    """A ball holds no point that is written out, so the solver makes two, inside the same bounds."""
    proved = answer.proved
    lower, upper = fmpq(proved["lower"]), fmpq(proved["upper"])
    for more in _FURTHER_DIGITS:
        options = Options(digits=proved["digits"] + more, may_isolate=False, may_name=False)
        outcome = solve(answer.statement, options)
        found = outcome.certificate.proved
        if (
            found["lower"]
            and found["upper"]
            and lower <= fmpq(found["lower"])
            and fmpq(found["upper"]) <= upper
        ):
            return Answer(
                answer.statement, outcome.evidence, {**proved, "status": "bracketed", "proof": None}
            )
    raise InputError(
        "no feasible points were found inside the bounds of this isolated optimum; solve with --exact"
    )


def _as_stated(statement: Statement) -> tuple[ConeLP, Scalar]:
    """The data with the author's signs, and the factor that a dual witness takes on."""
    lp = statement.lp
    if (statement.side is Side.PRIMAL) != statement.maximise:
        return lp, ONE
    # The equations of a maximum may have either sign. The author's, as in an SDPA file, has fewer minuses.
    entries = (*lp.b, *(a for row in lp.rows for _, a in row))
    if statement.side is Side.PRIMAL and sum(map(sign, entries)) >= 0:
        return replace(lp, cost=negated(lp.cost)), -ONE
    return ConeLP(lp.cone, tuple(map(negated, lp.rows)), scale(-ONE, lp.b), negated(lp.cost)), ONE


class _Prover:
    """The sentences of library/Claims.v about one side."""

    def __init__(
        self, answer: Answer, factor: Scalar, data: Data, constants: Constants, script: Script
    ) -> None:
        self._statement, self._evidence, self._proved = answer.statement, answer.evidence, answer.proved
        self._factor, self._data, self._constants, self._script = factor, data, constants, script
        self._lp, self._side, maximise = answer.statement.lp, answer.statement.side, answer.statement.maximise
        self._points = {side: Points(self._lp.cone_of(side), script) for side in Side}
        is_primal = self._side is Side.PRIMAL
        self._unknown = "x" if is_primal else "y"
        feasible = "primal" if is_primal else "dual" if maximise else "lmi"
        self._feasible = f"{feasible}_feasible {data.problem} {self._unknown}"
        self._objective = f"{self._side.value}_objective {data.problem} {self._unknown}"
        self._flags = f"{str(is_primal).lower()} {str(maximise).lower()}"

    def claims(self) -> Iterator[Claim]:
        evidence, status, own = self._evidence, self._proved["status"], self._side
        limit = evidence.limit
        if status == "infeasible":
            assert evidence.farkas is not None
            self._script.decide(self._lp.value(own.opposite, evidence.farkas))
            chain = self._reduction((evidence.farkas, ZERO))
            yield self._claim(f"forall {self._unknown}, ~ {self._feasible}", f"Infeasible {chain}")
        elif status == "unbounded":
            yield self._unbounded(limit if limit and limit.ray is not None else None)
        elif self._proved["minpoly"]:
            assert evidence.bound is not None
            exact = self._statement.stated(-self._lp.value(own.opposite, evidence.bound))
            value = self._constants.value(exact)
            yield self._bounded(value, exact)
            if status == "optimal":
                assert evidence.point is not None
                text = self._exists(f"{self._objective} = {value.real}")
                yield self._claim(text, f"Attained ({value.data}) {self._point(evidence.point)}")
                return
            if status == "unattained":
                chain = self._excluding(exact)
                yield self._claim(
                    self._forall(f"{self._objective} <> {value.real}"), f"Excluded ({value.data}) {chain}"
                )
            yield self._reached(value, exact)
        else:
            ends = [self._proved["lower"], self._proved["upper"]]
            best, worst = reversed(ends) if self._statement.maximise else ends
            if best is not None:
                yield self._bounded(rational(fmpq(best)), fmpq(best))
            if worst is not None:
                yield self._reached(rational(fmpq(worst)), fmpq(worst))

    def _bounded(self, bound: Formula, exact: Scalar) -> Claim:
        witness = self._evidence.bound
        assert witness is not None
        self._script.decide(self._level(exact) + self._lp.value(self._side.opposite, witness))
        text = self._forall(self._no_worse(bound.real, self._objective))
        return self._claim(text, f"Bounded ({bound.data}) {self._reduction((witness, ONE))}")

    def _reached(self, bound: Formula, exact: Scalar) -> Claim:
        limit, level = self._evidence.limit, self._level(exact)
        for point in (self._evidence.point, limit.anchor if limit else None):
            if point is not None and (value := self._lp.value(self._side, point)) <= level:
                self._script.decide(value - level)
                text = self._exists(self._no_worse(self._objective, bound.real))
                return self._claim(text, f"Reached ({bound.data}) {self._point(point)}")
        assert limit and limit.point is not None
        self._script.decide(self._lp.value(self._side, limit.point) - level)
        near = f"{bound.real} {'-' if self._statement.maximise else '+'} eps"
        text = f"forall eps, 0 < eps -> {self._exists(self._no_worse(self._objective, near))}"
        return self._claim(text, f"Approached ({bound.data}) {self._limit(limit, limit.point, ONE)}")

    def _unbounded(self, limit: Limit | None) -> Claim:
        evidence = self._evidence
        if limit is None:
            anchor = evidence.limit.anchor if evidence.limit else evidence.point
            assert anchor is not None
            limit = Limit(anchor, (), ray=evidence.ray)
        assert limit.ray is not None
        self._script.decide(self._lp.value(self._side, limit.ray))
        text = f"forall M, {self._exists(self._no_worse(self._objective, 'M'))}"
        return self._claim(text, f"Unbounded {self._limit(limit, limit.ray, ZERO)}")

    def _excluding(self, exact: Scalar) -> str:
        witness, weight = self._evidence.exclusion[-1]
        self._script.decide(self._lp.value(self._side.opposite, witness) + weight * self._level(exact))
        return self._reduction(*self._evidence.exclusion)

    def _reduction(self, *ends: tuple[Vector, Scalar]) -> str:
        return self._chain(self._side.opposite, [*((step, ZERO) for step in self._evidence.reduction), *ends])

    def _limit(self, limit: Limit, end: Vector, weight: Scalar) -> str:
        steps = [*((step, ZERO) for step in limit.directions), (end, weight)]
        chain = self._chain(self._side, steps, self._lp.point(self._side, limit.anchor))
        return f"{self._point(limit.anchor)} {chain}"

    def _chain(self, side: Side, steps: list[tuple[Vector, Scalar]], anchor: Vector | None = None) -> str:
        script = self._script
        supports = self._points[side].supports(
            [self._lp.point(side, w, weight) for w, weight in steps], anchor
        )
        *first, last = (
            script.argument(f"Step {script.number(weight)} {self._witness(side, w)} {support}")
            for (w, weight), support in zip(steps, supports)
        )
        return script.argument(f"Chain {script.list_of(first)} {last}")

    def _point(self, witness: Vector) -> str:
        hints = self._points[self._side].hints(self._lp.point(self._side, witness))
        return self._script.argument(f"Feasible {self._witness(self._side, witness)} {hints}")

    def _witness(self, side: Side, witness: Vector) -> str:
        if side is Side.PRIMAL:
            return self._points[side].point(witness)
        return f"(blocks zero [diagonal zero {self._script.vector(scale(self._factor, witness))}])"

    def _level(self, stated: Scalar) -> Scalar:
        """The value of a witness at which the author's objective is this."""
        offset = self._statement.offset
        return offset - stated if self._statement.maximise else stated - offset

    def _no_worse(self, first: str, second: str) -> str:
        return f"{second} <= {first}" if self._statement.maximise else f"{first} <= {second}"

    def _forall(self, text: str) -> str:
        return f"forall {self._unknown}, {self._feasible} -> {text}"

    def _exists(self, text: str) -> str:
        return f"exists {self._unknown}, {self._feasible} /\\ {text}"

    def _claim(self, text: str, sentence: str) -> Claim:
        test = self._script.passed(f"is_proved {self._data.tested} {self._flags} ({sentence})")
        return Claim(text, f"exact (is_proved_sound _ _ _ _ named _ _ same_data {test})")
