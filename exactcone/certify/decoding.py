"""Reading the problem and the witnesses back out of a certificate that the checker has accepted."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq, fmpq_poly

from ..cones import BY_NAME, Product
from ..fields import ONE, Algebraic, Scalar, real_roots
from ..linalg import SparseVector, Vector, densify
from ..problem import ConeLP, Evidence, Limit, Side, Statement


class Decoder:
    """Reads numbers of the field that a certificate describes.

    Given the problem's field as `base`, it records the embedding, which would be dear to find again.
    """

    def __init__(self, field: Mapping[str, Any] | None, base: Mapping[str, Any] | None = None) -> None:
        self._factor: Scalar = ONE
        if field is not None:
            low, high = map(fmpq, field["interval"])
            root = next(r for r in real_roots(list(map(fmpq, field["polynomial"]))) if low < r < high)
            assert isinstance(root, Algebraic)
            self._field = root.field
            if field.get("divisor") is not None:
                self._factor = 1 / self.number(field["divisor"])
            if base is not None:
                image = self._field.coordinates(self.number(field["embedding"]))
                self._field.register(Decoder(base)._field, image)

    def number(self, text: str | list[str]) -> Scalar:
        if isinstance(text, str):
            return fmpq(text)
        return self._field.element(fmpq_poly(list(map(fmpq, text)))) * self._factor

    def sparse(self, pairs: list[list[Any]]) -> SparseVector:
        return tuple((k, a) for k, text in pairs if (a := self.number(text)))

    def vector(self, pairs: list[list[Any]], size: int) -> Vector:
        return densify(self.sparse(pairs), size)


def decode_problem(problem: Mapping[str, Any]) -> Statement:
    decoder = Decoder(problem.get("field"))
    cone = Product.of(BY_NAME[name](size) for name, size in problem.get("cones") or ())
    rows = tuple(map(decoder.sparse, problem.get("A") or ()))
    lp = ConeLP(cone, rows, decoder.vector(problem["b"], len(rows)), decoder.sparse(problem["c"]))
    return Statement(lp, Side(problem["side"]), problem["maximise"], decoder.number(problem["offset"]))


def decode_evidence(
    evidence: Mapping[str, Any], statement: Statement, base: Mapping[str, Any] | None
) -> Evidence:
    """The witnesses, without a ball. `base` is the problem's field as the certificate has it."""
    decoder, lp = Decoder(evidence.get("field"), base), statement.lp
    own, other = (lp.cone.dim, lp.m) if statement.side is Side.PRIMAL else (lp.m, lp.cone.dim)

    def optional(holder: Mapping[str, Any], key: str, size: int) -> Vector | None:
        return None if holder.get(key) is None else decoder.vector(holder[key], size)

    limit = evidence.get("limit")
    return Evidence(
        point=optional(evidence, "point", own),
        ray=optional(evidence, "ray", own),
        limit=limit
        and Limit(
            decoder.vector(limit["anchor"], own),
            tuple(decoder.vector(step, own) for step in limit.get("directions") or ()),
            optional(limit, "point", own),
            optional(limit, "ray", own),
        ),
        reduction=tuple(decoder.vector(step, other) for step in evidence.get("reduction") or ()),
        bound=optional(evidence, "bound", other),
        farkas=optional(evidence, "farkas", other),
        exclusion=tuple(
            (decoder.vector(step["witness"], other), decoder.number(step["weight"]))
            for step in evidence.get("exclusion") or ()
        ),
    )
