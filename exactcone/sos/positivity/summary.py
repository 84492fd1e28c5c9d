"""What a certificate of kind `positivity` proves, for people and for scripts."""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from ...fields import ONE, Algebraic, field_of
from ...fields.text import format_number
from ...results.numerals import bound, brief, closed_form, decimal, polynomial
from ...results.summary import counted, labelled
from ..names import unused
from ..polynomial import as_factor, signed, written
from ..proof import Square
from ..summary import Printer, equation
from .proof import Identity, Proof, Summand, decode
from .region import OnRegion

_STATUS = {
    "optimal": "the minimum of {p} is known exactly, and a point attains it",
    "bracketed": "the infimum of {p} lies between the bounds",
    "empty": "no point meets the conditions",
    "undecided": "only what follows is proved about the infimum of {p}",
}


def _is_sum_of_squares(stated: OnRegion, proof: Proof) -> bool | None:
    """What the evidence says in passing about p itself."""
    if proof.point is not None and stated.polynomial.at(proof.point) < 0:
        return False
    found = proof.identity
    if not found or found.power != 1 or found.denominator or found.multiples or found.bound < 0:
        return None
    return None if any(summand.conditions for summand in found.products) else True


def record(stated: OnRegion, proof: Proof) -> dict[str, Any]:
    """The question and the evidence, as text that the parser reads back."""
    names, identity, field = stated.polynomial.variables, proof.identity, field_of(proof.numbers())

    def squares(summands: tuple[Summand, ...]) -> list[dict[str, Any]]:
        return [
            {
                "weight": format_number(s.weight),
                "polynomial": written(s.terms, names),
                "conditions": list(part.conditions),
            }
            for part in summands
            for s in part.squares
        ]

    return {
        "sos": _is_sum_of_squares(stated, proof),
        "polynomial": str(stated.polynomial),
        "variables": list(names),
        "conditions": [f"{written(g.terms, names)} {g.relation} 0" for g in stated.conditions],
        "bound": format_number(identity.bound) if identity and not identity.is_contradiction else None,
        "power": identity and identity.power,
        "denominator": identity and squares(identity.denominator),
        "squares": identity and squares(identity.products),
        "multiples": identity
        and [{"condition": k, "polynomial": written(t, names)} for k, t in identity.multiples],
        "point": None if proof.point is None else dict(zip(names, map(format_number, proof.point))),
        "functional": None,
        "reduction": [],
        "field": field and format_number(field.generator),
    }


def summarise(
    proved: Mapping[str, Any],
    document: Mapping[str, Any],
    whole: bool = False,
    source: str = "--solution prints",
) -> Iterator[str]:
    """`source` says where a proof can be had that is too long to show."""
    stated, proof = decode(document)
    printer = Printer(stated.polynomial, (*proof.numbers(), *stated.numbers()), whole, source)
    yield from printer.input()
    for g in stated.conditions:
        yield labelled("Given", f"{printer.clipped(written(g.terms, printer.names))} {g.relation} 0")
    p, where = printer.p, "where the conditions hold" if stated.conditions else "everywhere"
    if proved["question"] == "bound":
        yield from _bounds(proved, proof, document["digits"] + 3, p, where)
    elif proved["empty"]:
        yield labelled(
            "Answer", f"the region is empty: no point meets the conditions, so {p} is negative at none"
        )
    else:
        false = f"{p} is negative at a point" + " that meets the conditions" * bool(stated.conditions)
        yield labelled(
            "Answer", {True: f"{p} >= 0 {where}", False: false, None: "undecided"}[proved["nonnegative"]]
        )
    point = list(zip(printer.names, proof.point or ()))
    if proved["minpoly"] and point:
        yield labelled("Minimiser", ", ".join(f"{x} {_equals(brief(a, True))}" for x, a in point))
    yield from printer.field()
    if proof.identity:
        yield from printer.evidence(*_identity(stated, proof.identity, printer))
    if proof.point is not None:
        lines = [printer.value_at(proof.point)]
        if not proved["minpoly"] and any(isinstance(a, Algebraic) or a.q > 10**6 for _, a in point):
            yield labelled("Point", ", ".join(f"{x} ≈ {decimal(a, 15)}" for x, a in point))
        yield from printer.evidence(
            "evaluation at a point" + " of the region" * bool(stated.conditions), lines
        )


def _equals(text: str) -> str:
    return text if text.startswith("≈") else f"= {text}"


def _bounds(proved: Mapping[str, Any], proof: Proof, places: int, p: str, where: str) -> Iterator[str]:
    yield labelled("Status", f"{proved['status']}: {_STATUS[proved['status']].format(p=p)}")
    form = closed_form(proof.identity.bound) if proved["minpoly"] and proof.identity else None
    if proved["lower"] is not None:
        yield labelled("Bound", f"{p} >= {form or bound(fmpq(proved['lower']), False, places)} {where}")
    if proved["minpoly"] and len(proved["minpoly"]) > 2:
        yield labelled("Root of", polynomial(proved["minpoly"]))
    if not form and proved["upper"] is not None:
        yield labelled("At most", f"inf {p} <= {bound(fmpq(proved['upper']), True, places)}")


def _identity(stated: OnRegion, identity: Identity, printer: Printer) -> tuple[str, list[str]]:
    factors = [as_factor(printer.terms(g.terms)) for g in stated.conditions]
    one = (Summand((), (Square(ONE, {stated.polynomial.one: ONE}),)),)

    def parts(summands: tuple[Summand, ...]) -> list[str]:
        grouped: dict[tuple[int, ...], list[Square]] = {}
        for part in summands:
            grouped.setdefault(part.conditions, []).extend(part.squares)
        return [
            text
            for chosen, squares in grouped.items()
            for text in printer.squares(squares, [factors[k] for k in chosen])
        ]

    power, products, denominator = identity.power, identity.products, identity.denominator
    heading = f"an identity with {counted(sum(len(s.squares) for s in (*products, *denominator)), 'square')}"
    right = parts(one * (not power and not identity.is_contradiction) + products)
    right += [printer.product(terms, [factors[k]]) for k, terms in identity.multipliers.items()]
    if identity.is_contradiction:
        return heading, equation("-1", right)
    if power == 1 and not denominator:
        return heading, equation(printer.p, [printer.number(identity.bound)] * bool(identity.bound) + right)
    f, q = unused("f", printer.names) if identity.bound else printer.p, unused("q", printer.names)
    named = [f"{f} = {printer.p} {signed(printer.number(-identity.bound))}"] * bool(identity.bound)
    if power % 2:
        below = [f"{f}^{power - 1}", *parts(denominator)] if power > 1 else parts(one + denominator)
    else:
        right, below = [f"{f}^{power}"] * bool(power) + right, parts(denominator)
    lines = named + equation(f"{q}*{f}", right) + equation(q, below)
    return f"{heading}, whose sides would differ in sign where {f} < 0", lines
