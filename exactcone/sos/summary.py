"""What a certificate of kind `sos` proves, for people and for scripts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from ..fields import ZERO, Scalar, field_of
from ..fields.text import format_number
from ..linalg import Vector
from ..results.numerals import bound, closed_form, decimal, polynomial
from ..results.summary import counted, labelled
from .names import legend, mistakable, plain, unused
from .polynomial import (
    Polynomial,
    Terms,
    as_factor,
    graded,
    monomial_at,
    signed,
    written,
    written_monomial,
    written_term,
)
from .proof import Proof, Square, decode

_VERDICT = {True: "a sum of squares", False: "not a sum of squares", None: "undecided"}
_STATUS = {
    "optimal": "the greatest {g} such that {p} - {g} is a sum of squares is known exactly",
    "bracketed": "the greatest {g} such that {p} - {g} is a sum of squares lies between the bounds",
    "infeasible": "{p} - {g} is a sum of squares for no constant {g}",
    "undecided": "only what follows is proved about the {g} such that {p} - {g} is a sum of squares",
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


def letter_for(letter: str, variables: Sequence[str]) -> str:
    """What stands for this letter of the text beside these variables."""
    return unused(letter, plain(variables, len(variables)))


def equation(left: str, parts: Sequence[str]) -> list[str]:
    """A line for each part of a sum."""
    first, *others = parts or ["0"]
    return [f"{left} = {first}", *(f"{' ' * len(left)} {signed(part)}" for part in others)]


class Printer:
    """Lines about a polynomial and its proof, with one letter for the field of all their numbers."""

    def __init__(self, given: Polynomial, numbers: Iterable[Scalar], whole: bool, source: str) -> None:
        self._given, self._whole, self._source = given, whole, source
        self.names = plain(given.variables, len(given.variables))
        self._field = field_of(numbers)
        self.p, self._letter = unused("p", self.names), unused("a", self.names)
        # The letter stands for a positive number, so that a positive weight looks it.
        self._sign = -1 if self._field and self._field.generator < 0 else 1
        if self._field and (surd := format_number(self._field.generator)).startswith("sqrt"):
            self._letter = surd

    def clipped(self, text: str) -> str:
        return text if self._whole or len(text) <= _SHOWN else text[:_SHOWN] + " ..."

    def input(self) -> Iterator[str]:
        yield labelled("Input", f"{self.p} = {self.clipped(written(self._given.terms, self.names))}")
        if self.names != self._given.variables:
            yield labelled("Variables", legend(self.names, self._given.variables))
        yield from (labelled("Note", remark) for remark in mistakable(self.names))

    def field(self) -> Iterator[str]:
        field, letter = self._field, self._letter
        if field and not letter.startswith("sqrt"):
            lead = self._sign**field.degree
            coefficients = [lead * c * self._sign**k for k, c in enumerate(field.polynomial.coeffs())]
            index = field.index if self._sign > 0 else len(field.conjugates) - 1 - field.index
            root = f"root({self.clipped(polynomial(coefficients))}, {index})"
            yield labelled("Field", f"Q({letter}), {letter} = {root} ≈ {decimal(abs(field.generator), 15)}")

    def number(self, number: Scalar) -> str:
        if not self._field:
            return format_number(number)
        coordinates = self._field.coordinates(number).coeffs()
        return written({(k,): c * self._sign**k for k, c in enumerate(coordinates) if c}, [self._letter])

    def terms(self, terms: Terms) -> str:
        return written(terms, self.names, self.number)

    def product(self, terms: Terms, factors: Sequence[str]) -> str:
        """A polynomial times further factors."""
        if len(terms) != 1:
            return "*".join([as_factor(self.terms(terms)), *factors])
        ((m, a),) = terms.items()
        return written_term(a, [written_monomial(m, self.names)] * any(m) + [*factors], self.number)

    def squares(self, squares: Sequence[Square], factors: Sequence[str] = ()) -> list[str]:
        """The parts of their sum, each times the factors. Constants are added up, and come first."""
        constant, weighted = ZERO, []
        for square in squares:
            if any(map(any, square.terms)):
                base = self.terms(square.terms)
                weighted.append((square.weight, [f"{base}^2" if base in self.names else f"({base})^2"]))
            else:
                constant += square.weight * square.terms.get(self._given.one, ZERO) ** 2
        # A weight keeps its own sign inside its brackets, since no square is subtracted.
        return [
            "*".join([as_factor(self.number(weight))] * (weight != 1) + [*own, *factors]) or "1"
            for weight, own in [(constant, []), *weighted]
            if weight
        ]

    def value_at(self, point: Vector) -> str:
        place = ", ".join(f"{name} = {self.number(a)}" for name, a in zip(self.names, point))
        return f"{self.p} = {self.number(self._given.at(point))} {'at ' + place if place else 'everywhere'}"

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
        yield from _bounds(proved, proof, document["digits"] + 3, printer)
    yield from printer.field()
    for heading, lines in _evidence(stated, proof, printer):
        yield from printer.evidence(heading, lines)


def _bounds(proved: Mapping[str, Any], proof: Proof, places: int, printer: Printer) -> Iterator[str]:
    p, g = printer.p, unused("g", printer.names)
    yield labelled("Status", f"{proved['status']}: {_STATUS[proved['status']].format(p=p, g=g)}")
    form = closed_form(proof.bound) if proved["minpoly"] and proof.bound is not None else None
    if form:
        yield labelled("Bound", f"{p} >= {form} everywhere")
    elif proved["lower"] is not None:
        yield labelled("Bound", f"{p} >= {bound(fmpq(proved['lower']), False, places)} everywhere")
    if proved["minpoly"] and len(proved["minpoly"]) > 2:
        yield labelled("Root of", polynomial(proved["minpoly"]))
    if not form and proved["upper"] is not None:
        yield labelled("At most", f"{g} <= {bound(fmpq(proved['upper']), True, places)}")


def _evidence(stated: Polynomial, proof: Proof, printer: Printer) -> Iterator[tuple[str, list[str]]]:
    names, show = printer.names, printer.number
    if proof.squares is not None:
        parts = [*([show(proof.bound)] if proof.bound else []), *printer.squares(proof.squares)]
        yield f"an identity with {counted(len(proof.squares), 'square')}", equation(printer.p, parts)
    if proof.point is not None:
        yield "evaluation at a point", [printer.value_at(proof.point)]
    if (values := proof.functional) is not None:
        letter = unused("L", names)
        lines = [f"{letter}({written_monomial(m, names)}) = {show(values[m])}" for m in graded(values)]
        value = sum((a * values[m] for m, a in stated.terms.items() if m in values), fmpq(0))
        steps = f" after {counted(len(proof.reduction), 'step')} of facial reduction" * bool(proof.reduction)
        heading = f"a linear functional {letter} that is nonnegative on every square that can occur{steps}"
        yield (
            heading,
            [*lines, f"{letter} is 0 on all other monomials, and {letter}({printer.p}) = {show(value)}"],
        )
