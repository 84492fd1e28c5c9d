"""Polynomials modulo the multiples of the equations, up to a degree."""

from collections import defaultdict
from typing import NamedTuple

from ...budget import Budget
from ...checker.monomials import Monomial
from ...fields import ONE, ZERO
from ..polynomial import Terms, combination, monomials_of, times, total_degree
from .region import OnRegion


class _Relation(NamedTuple):
    """A monomial, minus its `tail` of lower ones, is the sum of multiplier * equation."""

    tail: Terms
    multipliers: dict[int, Terms]
    # The degree of the products that it takes.
    degree: int


def _leading(terms: Terms) -> Monomial:
    return max(terms, key=lambda m: (sum(m), m))


class Ideal:
    """The span of the products monomial * equation of at most this degree, in echelon form."""

    def __init__(self, stated: OnRegion, degree: int, budget: Budget) -> None:
        self._relations: dict[Monomial, _Relation] = {}
        self._normal: dict[Monomial, Terms] = {}
        for level in range(degree + 1):
            for k, h in enumerate(stated.conditions):
                for m in monomials_of(stated.count, [level - total_degree(h.terms)]) if h.is_equation else ():
                    budget.tick()
                    self._include(k, m, h.terms, level)
        for m in sorted(self._relations, key=lambda m: (sum(m), m)):
            budget.tick()
            self._normal[m] = self.normal_form(self._relations[m].tail)

    def _include(self, k: int, factor: Monomial, equation: Terms, degree: int) -> None:
        rest, taken = self._divided(times({factor: ONE}, equation))
        if rest:
            unit = 1 / rest.pop(lead := _leading(rest))
            taken[k] = combination([(ONE, taken[k]), (-ONE, {factor: ONE})])
            multipliers = {j: combination([(-unit, terms)]) for j, terms in taken.items()}
            self._relations[lead] = _Relation(combination([(-unit, rest)]), multipliers, degree)

    def _divided(self, terms: Terms) -> tuple[Terms, dict[int, Terms]]:
        """A rest whose leading monomial is standard, and the multipliers of what was taken away."""
        rest, taken = dict(terms), defaultdict(list)
        while rest and (relation := self._relations.get(lead := _leading(rest))):
            a = rest.pop(lead)
            for m, b in relation.tail.items():
                rest[m] = rest.get(m, ZERO) + a * b
                if not rest[m]:
                    del rest[m]
            for k, multiplier in relation.multipliers.items():
                taken[k].append((a, multiplier))
        return rest, defaultdict(dict, {k: combination(parts) for k, parts in taken.items()})

    def is_standard(self, monomial: Monomial, degree: int) -> bool:
        """Whether products of at most this degree cannot replace it by lower monomials."""
        return monomial not in self._relations or self._relations[monomial].degree > degree

    def normal_form(self, terms: Terms) -> Terms:
        if not self._normal:
            return terms
        return combination((a, self._normal.get(m, {m: ONE})) for m, a in terms.items())

    def multipliers(self, member: Terms) -> tuple[tuple[int, Terms], ...]:
        """By the position of the equation, for a polynomial whose normal form is zero."""
        return tuple((k, terms) for k, terms in sorted(self._divided(member)[1].items()) if terms)
