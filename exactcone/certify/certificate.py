"""Writing certificates. Nothing leaves this module until the checker has accepted it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass
from itertools import chain
from typing import Any

from flint import fmpq, fmpq_poly

from .. import checker
from ..cones import is_built_in
from ..errors import InputError
from ..fields import Algebraic, NumberField, Scalar, field_of, rational_between
from ..fields.algebraic import real_root_balls
from ..fields.scalars import to_dyadic
from ..linalg import Vector
from ..problem import ConeLP, Evidence, Statement

# From this degree on, q(alpha) / p'(alpha) is often far shorter than a polynomial in alpha.
_DIVISOR_DEGREE = 5


@dataclass(frozen=True)
class Certificate:
    """A JSON document, and what the checker established from it."""

    document: dict[str, Any]
    proved: dict[str, Any]


class Encoder:
    """Writes some numbers in one field, which holds them all and extends `base`."""

    def __init__(self, numbers: Iterable[Scalar], base: NumberField | None = None) -> None:
        irrational = [a for a in numbers if isinstance(a, Algebraic)]
        self._base = base
        self._field = field = field_of(irrational + ([base.generator] if base else []))
        self._divisor: fmpq_poly | None = None
        if field and field.degree >= _DIVISOR_DEGREE and irrational:
            sample, derivative = field.coordinates(irrational[-1]), field.modulus.derivative()
            if len(str(sample * derivative % field.modulus)) < len(str(sample)):
                self._divisor = derivative

    def field(self) -> dict[str, Any] | None:
        field = self._field
        if field is None:
            return None
        described: dict[str, Any] = {
            "polynomial": [str(c) for c in field.polynomial.coeffs()],
            "interval": [str(end) for end in _isolating_interval(field)],
        }
        if self._divisor is not None:
            described["divisor"] = [str(c) for c in self._divisor.coeffs()]
        if self._base:
            described["embedding"] = self.number(self._base.generator)
        return described

    def number(self, a: Scalar) -> str | list[str]:
        if isinstance(a, fmpq) and (denominator := a.denom().str()) != "1":
            # This is `str(a)`, in half the time.
            return f"{a.numer().str()}/{denominator}"
        if not isinstance(a, Algebraic):
            return str(a)
        assert self._field is not None
        poly = self._field.coordinates(a)
        if self._divisor is not None:
            poly = poly * self._divisor % self._field.modulus
        return [str(c) for c in poly.coeffs()]

    def sparse(self, entries: Iterable[tuple[int, Scalar]]) -> list[list[Any]]:
        return [[k, self.number(a)] for k, a in entries if a]

    def vector(self, v: Vector) -> list[list[Any]]:
        return self.sparse(enumerate(v))


def _isolating_interval(field: NumberField) -> tuple[fmpq, fmpq]:
    roots = real_root_balls(field.polynomial)
    lows = [to_dyadic(root) - to_dyadic(root.rad()) for root in roots]
    highs = [to_dyadic(root) + to_dyadic(root.rad()) for root in roots]
    k = field.index
    below = highs[k - 1] if k else lows[k] - 2
    above = lows[k + 1] if k + 1 < len(roots) else highs[k] + 2
    return rational_between(below, lows[k]), rational_between(highs[k], above)


def data_field(statement: Statement) -> NumberField | None:
    field = statement.lp.field
    return field_of([field.generator, statement.offset] if field else [statement.offset])


def require_known_cones(lp: ConeLP) -> None:
    for cone in lp.cone.factors:
        if not is_built_in(cone):
            raise InputError(
                f"the checker does not know the cone {type(cone).__name__}, so nothing can be certified"
            )


def encode_problem(statement: Statement) -> dict[str, Any]:
    lp, field = statement.lp, data_field(statement)
    require_known_cones(lp)
    encoder = Encoder([field.generator] if field else [])
    # The checker does not read this note.
    note = {"snapped": asdict(statement.snap)} if statement.snap and statement.snap.changed else {}
    return {
        **note,
        "field": encoder.field(),
        "cones": [[cone.name, cone.size] for cone in lp.cone.factors],
        "c": encoder.sparse(lp.cost),
        "A": [encoder.sparse(row) for row in lp.rows],
        "b": encoder.vector(lp.b),
        "side": statement.side.value,
        "maximise": statement.maximise,
        "offset": encoder.number(statement.offset),
    }


def scalars_of(part: Any) -> Iterable[Scalar]:
    """The irrational numbers in some evidence."""
    if is_dataclass(part):
        part = tuple(getattr(part, field.name) for field in fields(part))
    if not isinstance(part, tuple):
        return [part] if isinstance(part, Algebraic) else []
    return chain.from_iterable(scalars_of(a) for a in part if not isinstance(a, fmpq))


def encode_evidence(evidence: Evidence, base: NumberField | None) -> dict[str, Any]:
    encoder = Encoder(scalars_of(evidence), base)

    def witnesses(holder: object, *names: str) -> dict[str, Any]:
        return {name: encoder.vector(v) for name in names if (v := getattr(holder, name)) is not None}

    encoded = {"field": encoder.field(), **witnesses(evidence, "point", "ray", "bound", "farkas")}
    if evidence.basic:
        encoded["basic"] = True
    if evidence.reduction:
        encoded["reduction"] = [encoder.vector(step) for step in evidence.reduction]
    if limit := evidence.limit:
        directions = [encoder.vector(step) for step in limit.directions]
        encoded["limit"] = {"directions": directions, **witnesses(limit, "anchor", "point", "ray")}
    if evidence.exclusion:
        encoded["exclusion"] = [
            {"witness": encoder.vector(v), "weight": encoder.number(weight)}
            for v, weight in evidence.exclusion
        ]
    if ball := evidence.ball:
        encoded["ball"] = {"radius": str(ball.radius), "rows": list(ball.rows), **witnesses(ball, "x", "y")}
    return encoded


def seal(kind: str, body: Mapping[str, Any]) -> Certificate:
    """Run the checker on a certificate's body, and claim just what it establishes."""
    envelope = {"format": checker.FORMAT, "version": checker.VERSION, "kind": kind}
    proved, claimed = checker.establish({**envelope, **body})
    return Certificate({**envelope, "claim": {key: proved[key] for key in claimed}, **body}, proved)


def certify(
    statement: Statement,
    evidence: Evidence,
    digits: int,
    iterates: Sequence[Vector] = (),
    run: Mapping[str, Any] | None = None,
) -> Certificate:
    """The `solve` certificate; raises checker.Rejected if the evidence is faulty.

    It may carry iterates that are written out, or else an encoded run of the paper's method.
    """
    base = data_field(statement)
    body = {
        "digits": digits,
        "problem": encode_problem(statement),
        "evidence": encode_evidence(evidence, base),
    }
    if run:
        body["run"] = run
    elif iterates:
        encoders = [Encoder(x, base) for x in iterates]
        body["pivots"] = [{"field": e.field(), "x": e.vector(x)} for e, x in zip(encoders, iterates)]
    return seal("solve", body)
