"""The evidence about a polynomial, and its certificate. docs/certificate-sos.md says what it proves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..certify.certificate import Certificate, Encoder, seal
from ..certify.decoding import Decoder
from ..fields import Scalar, field_of
from ..linalg import Vector
from .polynomial import Polynomial, Terms, graded


@dataclass(frozen=True)
class Square:
    weight: Scalar
    terms: Terms


@dataclass(frozen=True)
class Proof:
    # The identity p = bound + the sum of the weighted squares.
    squares: tuple[Square, ...] | None = None
    bound: Scalar | None = None
    # Against it: evaluation at a point, or a functional that is nonnegative on the squares that can occur.
    point: Vector | None = None
    functional: Terms | None = None
    reduction: tuple[Terms, ...] = ()
    cuts: tuple[tuple[int, ...], ...] = ()

    def numbers(self) -> Iterator[Scalar]:
        for terms in (*self.reduction, self.functional or {}):
            yield from terms.values()
        yield from self.point or ()
        yield from [] if self.bound is None else [self.bound]
        for square in self.squares or ():
            yield from (square.weight, *square.terms.values())


def encoded_terms(terms: Terms, encoder: Encoder) -> list[Any]:
    return [[list(m), encoder.number(terms[m])] for m in graded(terms)]


def decoded_terms(pairs: list[Any], decoder: Decoder) -> Terms:
    return {tuple(m or ()): a for m, text in pairs if (a := decoder.number(text))}


def encoded_squares(squares: tuple[Square, ...], encoder: Encoder) -> list[Any]:
    return [{"weight": encoder.number(s.weight), "terms": encoded_terms(s.terms, encoder)} for s in squares]


def decoded_squares(squares: list[Any], decoder: Decoder) -> tuple[Square, ...]:
    return tuple(Square(decoder.number(s["weight"]), decoded_terms(s["terms"], decoder)) for s in squares)


def certify(polynomial: Polynomial, proof: Proof, digits: int | None = None) -> Certificate:
    """With `digits`, the question is the bound. Raises checker.Rejected if the proof is faulty."""
    base = field_of(polynomial.terms.values())
    own, encoder = Encoder([base.generator] if base else []), Encoder(proof.numbers(), base)
    evidence: dict[str, Any] = {"field": encoder.field()}
    if proof.bound is not None:
        evidence["bound"] = encoder.number(proof.bound)
    if proof.squares is not None:
        evidence["squares"] = encoded_squares(proof.squares, encoder)
    if proof.point is not None:
        evidence["point"] = list(map(encoder.number, proof.point))
    if proof.functional is not None:
        evidence["cuts"] = list(map(list, proof.cuts))
        evidence["reduction"] = [encoded_terms(step, encoder) for step in proof.reduction]
        evidence["functional"] = encoded_terms(proof.functional, encoder)
    question = {"question": "sos"} if digits is None else {"question": "bound", "digits": digits}
    stated = {"field": own.field(), "terms": encoded_terms(polynomial.terms, own)}
    body = {"variables": list(polynomial.variables), "polynomial": stated, "evidence": evidence}
    return seal("sos", {**question, **body})


def decode(document: Mapping[str, Any]) -> tuple[Polynomial, Proof]:
    """The content of a certificate that the checker has accepted."""
    stated, evidence = document["polynomial"], document["evidence"]
    terms = decoded_terms(stated["terms"], Decoder(stated.get("field")))
    decoder = Decoder(evidence.get("field"))
    squares, bound, point, functional = map(evidence.get, ("squares", "bound", "point", "functional"))
    proof = Proof(
        None if squares is None else decoded_squares(squares, decoder),
        None if squares is None or bound is None else decoder.number(bound),
        None if point is None else tuple(map(decoder.number, point)),
        None if functional is None else decoded_terms(functional, decoder),
        ()
        if functional is None
        else tuple(decoded_terms(s, decoder) for s in evidence.get("reduction") or ()),
        () if functional is None else tuple(tuple(cut or ()) for cut in evidence.get("cuts") or ()),
    )
    return Polynomial(tuple(document.get("variables") or ()), terms), proof
