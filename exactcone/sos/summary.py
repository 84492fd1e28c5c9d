"""What a certificate of kind `sos` proves, for people and for scripts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from flint import fmpq

from ..fields import Scalar, field_of
from ..fields.text import format_number
from ..linalg import Vector
from ..results.numerals import bound, closed_form, decimal, polynomial
from ..results.summary import counted, labelled
from .polynomial import Polynomial, Terms, graded, monomial_at, written, written_factor, written_monomial
from .proof import Proof, Square, decode

_VERDICT = {True: "a sum of squares", False: "not a sum of squares", None: "undecided"}
_STATUS = {
    "optimal": "the greatest g such that p - g is a sum of squares is known exactly",
    "bracketed": "the greatest g such that p - g is a sum of squares lies between the bounds",
    "infeasible": "p - g is a sum of squares for no constant g",
    "undecided": "only what follows is proved about the g such that p - g is a sum of squares",
}
# Unless all is asked for, a proof is printed only up to so many characters.
_SHOWN = 2400


def functional_of(stated: Polynomial, proof: Proof) -> Terms | None:
    """The functional; for evaluation at a point, its values on 1 and on the monomials of p."""
    if proof.point is None:
        return proof.functional
    return {m: monomial_at(m, proof.point) for m in (*stated.terms, stated.one)}


def record(stated: Polynomial, proof: Proof) -> dict[str, Any]:
    """The polynomial and the evidence, as text that the parser reads back."""
    names, functional = stated.variables, functional_of(stated, proof)

    def table(values: Terms) -> dict[str, str]:
        return {written_monomial(m, names): format_number(values[m]) for m in graded(values)}

    field = field_of(proof.numbers())
    return {
        "polynomial": str(stated),
        "variables": list(names),
        "bound": None if proof.bound is None else format_number(proof.bound),
        "squares": None
        if proof.squares is None
        else [
            {"weight": format_number(s.weight), "polynomial": written(s.terms, names)} for s in proof.squares
        ],
        "functional": None if functional is None else table(functional),
        "point": None if proof.point is None else dict(zip(names, map(format_number, proof.point))),
        "reduction": [] if proof.functional is None else list(map(table, proof.reduction)),
        "field": field and format_number(field.generator),
    }


def plain(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    """The names, or else x1, x2, ...: a variable named "1 - y" would make a formula say something else."""
    if names and len(set(names)) == count and all(map(str.isidentifier, names)):
        return tuple(names)
    return tuple(f"x{k + 1}" for k in range(count))


class Printer:
    """Lines about a polynomial and its proof, with one letter for the field of all their numbers."""

    def __init__(self, given: Polynomial, numbers: Iterable[Scalar], whole: bool, source: str) -> None:
        self._given, self._whole, self._source = given, whole, source
        self.names = plain(given.variables, len(given.variables))
        self._field = field_of(numbers)
        self._letter = format_number(self._field.generator) if self._field else ""
        if not self._letter.startswith("sqrt"):
            self._letter = next(name for k in count() if (name := "a" + "_" * k) not in self.names)

    def clipped(self, text: str) -> str:
        return text if self._whole or len(text) <= _SHOWN else text[:_SHOWN] + " ..."

    def input(self) -> Iterator[str]:
        yield labelled("Input", f"p = {self.clipped(written(self._given.terms, self.names))}")
        if self.names != self._given.variables:
            pairs = zip(self.names, self._given.variables)
            yield labelled("Variables", ", ".join(f"{a} is {b!r}" for a, b in pairs))

    def field(self) -> Iterator[str]:
        field, letter = self._field, self._letter
        if field and not letter.startswith("sqrt"):
            root = f"root({self.clipped(polynomial(field.polynomial.coeffs()))}, {field.index})"
            yield labelled("Field", f"Q({letter}), {letter} = {root} ≈ {decimal(field.generator, 15)}")

    def number(self, number: Scalar) -> str:
        if not self._field:
            return format_number(number)
        coordinates = self._field.coordinates(number).coeffs()
        return written({(k,): c for k, c in enumerate(coordinates) if c}, [self._letter])

    def terms(self, terms: Terms) -> str:
        return written(terms, self.names, self.number)

    def square(self, square: Square) -> str:
        weight = "" if square.weight == 1 else written_factor(square.weight, self.number) + "*"
        return f"{weight}({self.terms(square.terms)})^2"

    def value_at(self, point: Vector) -> str:
        place = ", ".join(f"{name} = {self.number(a)}" for name, a in zip(self.names, point))
        return f"p = {self.number(self._given.at(point))} {'at ' + place if place else 'everywhere'}"

    def evidence(self, heading: str, lines: list[str]) -> Iterator[str]:
        yield labelled("Proved by", heading)
        if self._whole or sum(map(len, lines)) <= _SHOWN:
            yield from ("  " + line for line in lines)
        else:
            yield f"  (too long to show: {self._source} it)"


def summarise(
    proved: Mapping[str, Any],
    document: Mapping[str, Any],
    whole: bool = False,
    source: str = "--solution prints",
) -> Iterator[str]:
    """`source` says where a proof can be had that is too long to show."""
    stated, proof = decode(document)
    printer = Printer(stated, (*proof.numbers(), *stated.terms.values()), whole, source)
    yield from printer.input()
    if proved["question"] == "sos":
        yield labelled("Answer", _VERDICT[proved["sos"]])
    else:
        yield from _bounds(proved, proof, document["digits"] + 3)
    yield from printer.field()
    for heading, lines in _evidence(stated, proof, printer):
        yield from printer.evidence(heading, lines)


def _bounds(proved: Mapping[str, Any], proof: Proof, places: int) -> Iterator[str]:
    yield labelled("Status", f"{proved['status']}: {_STATUS[proved['status']]}")
    form = closed_form(proof.bound) if proved["minpoly"] and proof.bound is not None else None
    if form:
        yield labelled("Bound", f"p >= {form} everywhere")
    elif proved["lower"] is not None:
        yield labelled("Bound", f"p >= {bound(fmpq(proved['lower']), False, places)} everywhere")
    if proved["minpoly"] and len(proved["minpoly"]) > 2:
        yield labelled("Root of", polynomial(proved["minpoly"]))
    if not form and proved["upper"] is not None:
        yield labelled("At most", f"g <= {bound(fmpq(proved['upper']), True, places)}")


def _evidence(stated: Polynomial, proof: Proof, printer: Printer) -> Iterator[tuple[str, list[str]]]:
    names, show = printer.names, printer.number
    if proof.squares is not None:
        parts = [*([show(proof.bound)] if proof.bound else []), *map(printer.square, proof.squares)]
        lines = [f"{'  +' if k else 'p ='} {part}" for k, part in enumerate(parts or ["0"])]
        yield f"an identity with {counted(len(proof.squares), 'square')}", lines
    if proof.point is not None:
        yield "evaluation at a point", [printer.value_at(proof.point)]
    if (values := proof.functional) is not None:
        lines = [f"L({written_monomial(m, names)}) = {show(values[m])}" for m in graded(values)]
        value = sum((a * values[m] for m, a in stated.terms.items() if m in values), fmpq(0))
        steps = f" after {counted(len(proof.reduction), 'step')} of facial reduction" * bool(proof.reduction)
        heading = f"a linear functional L that is nonnegative on every square that can occur{steps}"
        yield heading, [*lines, f"L is 0 on all other monomials, and L(p) = {show(value)}"]
