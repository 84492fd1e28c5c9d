"""Solving the program of one shape: roughly, exactly for a given bound, or for the best bound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...budget import INTERRUPTED, Budget
from ...checker.monomials import Monomial
from ...fields import Scalar, degree_of, field_of
from ...linalg import Vector, zeros
from ...numeric.guide import InteriorPointGuide
from ...problem import ConeLP, Side, Statement
from ...reduction import FaceSearch, Reformulation, presolve
from ...reduction.restriction import restrict
from ...results.result import witness_of
from ...solver import Options, solve
from ..decision import GUIDE_BITS, short_point
from ..faces import guessed_faces
from .program import Program
from .proof import Identity

# An estimate with fewer bits than this says nothing of the value.
_LEAST_BITS = 14
# Zeros are imposed while their common field has at most this degree.
_MOST_DEGREE = 32


@dataclass(frozen=True)
class Estimate:
    """What doubles make of the best bound. It is right to `bits`, relative to the data."""

    value: Scalar | None
    bits: float
    moments: dict[Monomial, float]


def estimate(program: Program, degree: int, budget: Budget) -> Estimate | None:
    """None if the linear equations alone exclude every bound."""
    presolved = presolve(program.lp)
    if presolved.contradictions:
        return None
    reduced, guide = presolved.reformulation, InteriorPointGuide(GUIDE_BITS, budget)
    points = guide.estimates(reduced.lp, guide.efforts[0], None) if reduced.lp.m else ()
    best = max((point for point, _ in points), key=lambda point: point.accuracy, default=None)
    if best is None or best.accuracy < 0:
        return Estimate(None, 0, {})
    moments = program.moments(reduced.lift(Side.DUAL, best.witness(Side.DUAL)), degree)
    value = program.offset + max(best.value(Side.DUAL), -best.value(Side.PRIMAL))
    return Estimate(value if best.accuracy >= _LEAST_BITS else None, best.accuracy, moments)


def best_identity(program: Program, digits: int, budget: Budget) -> Identity | None:
    """For a program without a bound. What was found by the end of the budget is still written out."""
    statement = Statement(program.lp, maximise=True, offset=program.offset)
    outcome = solve(statement, Options(digits=digits, may_isolate=False, may_name=False), budget)
    if outcome.reason == INTERRUPTED:
        raise KeyboardInterrupt
    x = witness_of(outcome, Side.PRIMAL)
    return None if x is None else program.identity(x)


def exact_identity(
    program: Program, touching: Sequence[Vector], efforts: int, budget: Budget
) -> Identity | None:
    """For a program with a bound, which p takes at the points `touching` of the region."""
    if not any(program.lp.b):
        return program.identity(zeros(program.lp.cone.dim))
    if not all(program.lp.rows):
        return None
    for start in _restrictions(program, touching):
        presolved = presolve(start.lp)
        if not presolved.contradictions:
            reduced = start.then(presolved.reformulation)
            if (x := _feasible_point(reduced.lp, efforts, budget)) is not None:
                return program.identity(reduced.lift(Side.PRIMAL, x))
    return None


def _restrictions(program: Program, touching: Sequence[Vector]) -> Iterator[Reformulation]:
    """The program on the face that the points leave: first over Q, and then over their field."""
    lp, faces = program.lp, []
    if lp.field is None:
        faces.append(program.face(touching, True))
        yield restrict(lp, Side.PRIMAL, faces[0])
    kept: list[Vector] = []
    field = lp.field
    for point in touching:
        own = field_of(point)
        if (
            not field
            or not own
            or own.is_known_to_hold(field)
            or field.is_known_to_hold(own)
            or (field.degree * degree_of(point) <= _MOST_DEGREE)
        ):
            field = field_of((*point, field.generator) if field else point)
            kept.append(point)
    if field and (face := program.face(kept, False)) not in faces:
        yield restrict(lp, Side.PRIMAL, face)


def _feasible_point(lp: ConeLP, efforts: int, budget: Budget) -> Vector | None:
    guide, search = InteriorPointGuide(GUIDE_BITS, budget), FaceSearch(lp, Side.PRIMAL, budget)
    for effort in guide.efforts[:efforts]:
        search.advance(guide, effort)
        if search.finished:
            return short_point(search)
        # Doubles are too coarse for lattice reduction.
        for reduced, inner in (
            guessed_faces(search.reformulation, guide, effort, budget) if effort > guide.efforts[0] else ()
        ):
            if (x := short_point(inner)) is not None:
                return reduced.lift(Side.PRIMAL, x)
    return None
