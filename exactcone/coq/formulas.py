"""The numbers and polynomials of a statement, written twice: over the reals, and as data for the tests."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from ..fields.decimals import places_after_point
from .script import Script, numeral


class Formula(NamedTuple):
    real: str
    data: str


class Term(NamedTuple):
    is_negative: bool
    factors: tuple[Formula, ...]


def filled(template: str, *parts: Formula) -> Formula:
    return Formula(template.format(*(p.real for p in parts)), template.format(*(p.data for p in parts)))


def joined(separator: str, parts: Iterable[Formula]) -> Formula:
    parts = list(parts)
    return Formula(separator.join(p.real for p in parts), separator.join(p.data for p in parts))


def rational(number: fmpq | fmpz | int) -> Formula:
    """A fraction, or a decimal if that is shorter."""
    number = fmpq(number)
    fraction = str(number)
    if places := places_after_point(number):
        scaled = number * fmpz(10) ** places
        digits = str(abs(scaled)).zfill(places + 1)
        decimal = f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:]}"
        if len(decimal) < len(fraction):
            # Coq reads a decimal as a fraction over a power of ten, which it does not reduce.
            return Formula(decimal, f"{numeral(scaled.p)}/{numeral(10**places)}")
    return Formula(fraction, numeral(number.p) + f"/{numeral(number.q)}" * (number.q != 1))


def term(coefficient: fmpq | fmpz, factors: Sequence[Formula]) -> Term:
    size = [rational(abs(coefficient))] if abs(coefficient) != 1 or not factors else []
    return Term(coefficient < 0, (*size, *factors))


def added(terms: Sequence[Term]) -> Formula:
    """A positive term comes first, if there is one."""
    if not terms:
        return rational(0)
    first = next((k for k, t in enumerate(terms) if not t.is_negative), 0)
    head, rest = terms[first], [*terms[:first], *terms[first + 1 :]]
    parts = [filled("-{}" if head.is_negative else "{}", joined("*", head.factors))]
    parts += [filled("- {}" if t.is_negative else "+ {}", joined("*", t.factors)) for t in rest]
    return joined(" ", parts)


def comparison(script: Script, relation: str, left: Formula, right: Formula, unknowns: str = "[]") -> str:
    """The proof that one formula is Equal to, Less than or AtMost another, at these exact unknowns."""
    sides = f"(exact_at {unknowns} ({left.data})) (exact_at {unknowns} ({right.data}))"
    return f"(by_arithmetic _ named _ _ _ _ {script.passed(f'is_related {relation} {sides}')})"
