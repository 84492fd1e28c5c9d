"""Polynomials with exact coefficients."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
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


def written_factor(number: Scalar, show: Callable[[Scalar], str] = format_number) -> str:
    """The number as it can stand in a product."""
    text = show(number)
    return f"({text})" if " " in text or text.startswith("-") else text


def written(terms: Terms, names: Sequence[str], show: Callable[[Scalar], str] = format_number) -> str:
    """Text that the parser reads back."""
    parts = []
    for m in graded(terms):
        size = abs(terms[m])
        factors = [written_factor(size, show)] * (size != 1) + [written_monomial(m, names)] * any(m)
        parts.append(f"{'-' if terms[m] < 0 else '+'} {'*'.join(factors) or 1}")
    text = " ".join(parts) or "0"
    return "-" + text[2:] if text.startswith("-") else text.removeprefix("+ ")
