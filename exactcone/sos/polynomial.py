"""Polynomials with exact coefficients."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from math import prod
from operator import add
from typing import TypeAlias

from ..checker.monomials import Monomial
from ..fields import ONE, ZERO, Algebraic, Scalar
from ..fields.text import format_number

# The nonzero coefficients of a polynomial, or the nonzero values of a linear functional.
Terms: TypeAlias = dict[Monomial, Scalar]


@dataclass(frozen=True)
class Polynomial:
    variables: tuple[str, ...]
    terms: Terms
    # In a user's input: how far each coefficient may be off through the rounding of floats.
    errors: Terms = field(default_factory=dict, compare=False)

    @property
    def one(self) -> Monomial:
        return (0,) * len(self.variables)

    @property
    def is_rational(self) -> bool:
        return is_rational(self.terms.values())

    def at(self, point: Sequence[Scalar]) -> Scalar:
        return value_at(self.terms, point)

    def __str__(self) -> str:
        return written(self.terms, self.variables)


def is_rational(numbers: Iterable[Scalar]) -> bool:
    return not any(isinstance(a, Algebraic) for a in numbers)


def monomial_at(monomial: Monomial, point: Sequence[Scalar]) -> Scalar:
    return prod((a**e for a, e in zip(point, monomial) if e), start=ONE)


def value_at(terms: Terms, point: Sequence[Scalar]) -> Scalar:
    return sum((a * monomial_at(m, point) for m, a in terms.items()), ZERO)


def total_degree(terms: Terms) -> int:
    return max(map(sum, terms), default=0)


def monomials_of(count: int, degrees: Iterable[int]) -> list[Monomial]:
    choices = (c for d in degrees if d >= 0 for c in combinations_with_replacement(range(count), d))
    return [tuple(map(choice.count, range(count))) for choice in choices]


def combination(parts: Iterable[tuple[Scalar, Terms]]) -> Terms:
    """The sum of factor * terms."""
    total: Terms = {}
    for factor, terms in parts:
        for m, a in terms.items():
            total[m] = total.get(m, ZERO) + factor * a
    return {m: a for m, a in total.items() if a}


def derivative(terms: Terms, k: int) -> Terms:
    return {(*m[:k], m[k] - 1, *m[k + 1 :]): m[k] * a for m, a in terms.items() if m[k]}


def product(m: Monomial, n: Monomial) -> Monomial:
    return tuple(map(add, m, n))


def times(left: Terms, right: Terms) -> Terms:
    total: Terms = {}
    for m, a in left.items():
        for n, b in right.items():
            key = product(m, n)
            total[key] = total.get(key, ZERO) + a * b
    return {m: a for m, a in total.items() if a}


def graded(monomials: Iterable[Monomial]) -> list[Monomial]:
    """Highest degree first."""
    return sorted(monomials, key=lambda m: (sum(m), m), reverse=True)


def written_monomial(monomial: Monomial, names: Sequence[str]) -> str:
    return "*".join(name + f"^{e}" * (e > 1) for name, e in zip(names, monomial) if e) or "1"


def written_number(number: Scalar) -> str:
    """As `format_number`, but with -sqrt(2) for (-1)*sqrt(2)."""
    if not isinstance(number, Algebraic):
        return format_number(number)
    powers: Terms = {(k,): c for k, c in enumerate(number.poly.coeffs()) if c}
    return written(powers, [format_number(number.field.generator)])


def as_factor(text: str) -> str:
    """A formula as it can stand in a product."""
    outer, found = text, 1
    while found:
        outer, found = re.subn(r"\([^()]*\)", "", outer)
    return f"({text})" if " " in outer or text.startswith("-") else text


def signed(part: str) -> str:
    """A formula as it continues a sum."""
    return f"- {part[1:]}" if part.startswith("-") else f"+ {part}"


def written_term(number: Scalar, factors: Sequence[str], show: Callable[[Scalar], str]) -> str:
    """The number times the factors. A sign that it is written with comes first, outside any brackets."""
    text = show(number)
    if not factors:
        return text
    sign, text = ("-", show(-number)) if text.startswith("-") else ("", text)
    return sign + "*".join([as_factor(text)] * (text != "1") + [*factors])


def written(terms: Terms, names: Sequence[str], show: Callable[[Scalar], str] = written_number) -> str:
    """Text that the parser reads back."""
    parts = [written_term(terms[m], [written_monomial(m, names)] * any(m), show) for m in graded(terms)]
    return " ".join([*parts[:1], *map(signed, parts[1:])]) or "0"
