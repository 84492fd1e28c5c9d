"""A polynomial, and the region on which it is studied."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...fields import NumberField, Scalar, field_of
from ...linalg import zeros
from ..polynomial import Polynomial, Terms, value_at


@dataclass(frozen=True)
class Condition:
    """g = 0, or g >= 0."""

    terms: Terms
    is_equation: bool
    # As for a Polynomial.
    errors: Terms = field(default_factory=dict, compare=False)

    @property
    def relation(self) -> str:
        return "=" if self.is_equation else ">="

    def holds_at(self, point: Sequence[Scalar]) -> bool:
        value = value_at(self.terms, point)
        return not value if self.is_equation else value >= 0


@dataclass(frozen=True)
class OnRegion:
    """The conditions are in the polynomial's variables."""

    polynomial: Polynomial
    conditions: tuple[Condition, ...]

    @property
    def count(self) -> int:
        return len(self.polynomial.variables)

    @property
    def polynomials(self) -> tuple[Terms, ...]:
        """p, and then the conditions."""
        return (self.polynomial.terms, *(g.terms for g in self.conditions))

    def numbers(self) -> Iterator[Scalar]:
        for terms in self.polynomials:
            yield from terms.values()

    @cached_property
    def field(self) -> NumberField | None:
        return field_of(self.numbers())

    @cached_property
    def is_homogeneous(self) -> bool:
        """Whether the region is a cone, and p a form of positive degree."""
        forms = all(len(set(map(sum, terms))) <= 1 for terms in self.polynomials)
        return forms and any(map(any, self.polynomial.terms)) and self.contains(zeros(self.count))

    @cached_property
    def inequalities(self) -> tuple[int, ...]:
        """The positions of those that are neither repeated nor true of a constant."""
        return tuple(
            k
            for k, g in enumerate(self.conditions)
            if not g.is_equation
            and g not in self.conditions[:k]
            and (any(map(any, g.terms)) or not g.holds_at(zeros(self.count)))
        )

    def contains(self, point: Sequence[Scalar]) -> bool:
        return all(condition.holds_at(point) for condition in self.conditions)
