"""The evidence about a polynomial on a region, and its certificate of kind `positivity`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...certify.certificate import Certificate, Encoder, seal
from ...certify.decoding import Decoder
from ...fields import ONE, Scalar
from ...linalg import Vector
from ..polynomial import Polynomial, Terms, combination
from ..proof import Square, decoded_squares, decoded_terms, encoded_squares, encoded_terms
from .region import Condition, OnRegion


@dataclass(frozen=True)
class Summand:
    """A sum of squares, times the conditions at these positions."""

    conditions: tuple[int, ...]
    squares: tuple[Square, ...]


@dataclass(frozen=True)
class Identity:
    """u^power + u * denominator + products + multiples = 0, for u = bound - p."""

    bound: Scalar
    power: int
    denominator: tuple[Summand, ...]
    products: tuple[Summand, ...]
    # The position of an equation, and its multiplier.
    multiples: tuple[tuple[int, Terms], ...]

    @property
    def is_contradiction(self) -> bool:
        return not self.power and not self.denominator

    @property
    def multipliers(self) -> dict[int, Terms]:
        """One for each equation, though a certificate may list several."""
        total: dict[int, Terms] = {}
        for k, terms in self.multiples:
            total[k] = combination([(ONE, total.get(k, {})), (ONE, terms)])
        return total

    def numbers(self) -> Iterator[Scalar]:
        yield self.bound
        for summand in (*self.denominator, *self.products):
            for square in summand.squares:
                yield from (square.weight, *square.terms.values())
        for _, terms in self.multiples:
            yield from terms.values()


@dataclass(frozen=True)
class Proof:
    identity: Identity | None = None
    point: Vector | None = None

    def numbers(self) -> Iterator[Scalar]:
        yield from self.point or ()
        yield from self.identity.numbers() if self.identity else ()


def certify(stated: OnRegion, proof: Proof, digits: int | None = None) -> Certificate:
    """With `digits`, the question is the bound. Raises checker.Rejected if the proof is faulty."""
    base = stated.field
    own, encoder = Encoder([base.generator] if base else []), Encoder(proof.numbers(), base)

    def summands(parts: tuple[Summand, ...]) -> list[Any]:
        return [
            {"conditions": list(s.conditions), "squares": encoded_squares(s.squares, encoder)} for s in parts
        ]

    evidence: dict[str, Any] = {"field": encoder.field()}
    if identity := proof.identity:
        evidence["identity"] = {
            "bound": encoder.number(identity.bound),
            "power": identity.power,
            "denominator": summands(identity.denominator),
            "products": summands(identity.products),
            "multiples": [
                {"condition": k, "terms": encoded_terms(t, encoder)} for k, t in identity.multiples
            ],
        }
    if proof.point is not None:
        evidence["point"] = list(map(encoder.number, proof.point))
    question = {"question": "nonnegative"} if digits is None else {"question": "bound", "digits": digits}
    body = {
        "variables": list(stated.polynomial.variables),
        "polynomial": {"field": own.field(), "terms": encoded_terms(stated.polynomial.terms, own)},
        "conditions": [
            {"relation": g.relation, "terms": encoded_terms(g.terms, own)} for g in stated.conditions
        ],
        "evidence": evidence,
    }
    return seal("positivity", {**question, **body})


def decode(document: Mapping[str, Any]) -> tuple[OnRegion, Proof]:
    """The content of a certificate that the checker has accepted."""
    evidence = document["evidence"]
    own, decoder = Decoder(document["polynomial"].get("field")), Decoder(evidence.get("field"))
    terms = decoded_terms(document["polynomial"]["terms"], own)
    conditions = (
        Condition(decoded_terms(g["terms"], own), g["relation"] == "=")
        for g in document.get("conditions") or ()
    )
    stated = OnRegion(Polynomial(tuple(document.get("variables") or ()), terms), tuple(conditions))

    def summands(parts: list[Any] | None) -> tuple[Summand, ...]:
        return tuple(
            Summand(tuple(s.get("conditions") or ()), decoded_squares(s.get("squares") or [], decoder))
            for s in parts or ()
        )

    identity, point = evidence.get("identity"), evidence.get("point")
    return stated, Proof(
        identity
        and Identity(
            decoder.number(identity["bound"]),
            identity["power"],
            summands(identity.get("denominator")),
            summands(identity.get("products")),
            tuple(
                (m["condition"], decoded_terms(m["terms"], decoder)) for m in identity.get("multiples") or ()
            ),
        ),
        None if point is None else tuple(map(decoder.number, point)),
    )
