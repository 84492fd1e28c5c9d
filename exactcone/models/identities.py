"""Constraints on polynomials whose coefficients are linear in the unknowns."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from operator import add
from typing import Any, NamedTuple

from ..checker.monomials import MAX_POWER, Monomial, TooMany, sufficient_basis
from ..cones import PSD
from ..errors import InputError, placed
from ..fields import ONE, Scalar
from ..fields.symbolic import to_scalar, to_sympy
from ..linalg import Vector, ldl
from .constraints import Part, affine
from .expressions import Unknowns, exact, listed, relation, to_expression
from .program import Affine, Constraint, mix

# Beyond this many monomials in one multiplier, the solver would run out of memory or take days.
_MOST_MONOMIALS = 400


@dataclass(frozen=True)
class PolynomialConstraint:
    polynomial: Any
    variables: tuple[Any, ...]
    # None says that the polynomial is zero.
    given: tuple[Any, ...] | None
    order: int | None = None


def sum_of_squares(
    polynomial: Any, variables: Any, *, given: Any = (), order: int | None = None
) -> PolynomialConstraint:
    """The constraint that a polynomial in these variables is a sum of squares.

    Its other symbols are unknowns. `given` has conditions g >= 0 and Eq(h, 0) on the variables. Then the
    polynomial is s + sum of s_g g + sum of q_h h with sums of squares s and s_g, and each product has a
    degree of at most twice the `order`, which by default is the least that holds the polynomial and the
    conditions. Two linear bounds on one variable also bring their product.

    >>> from sympy import symbols
    >>> from exactcone.models import maximise
    >>> x, t = symbols("x t")
    >>> maximise(t, sum_of_squares(x**3 - x - t, x, given=[x >= 0])).solve().value
    -2*sqrt(3)/9
    """
    if order is not None and (type(order) is not int or order < 0):
        raise InputError(f"the order must be a nonnegative integer, not {order!r}")
    return PolynomialConstraint(to_expression(polynomial), _variables(variables), tuple(listed(given)), order)


def equal_polynomials(left: Any, right: Any, variables: Any) -> PolynomialConstraint:
    """The constraint that two polynomials in these variables have the same coefficients."""
    return PolynomialConstraint(
        exact(to_expression(left)) - exact(to_expression(right)), _variables(variables), None
    )


def polynomial(name: str, variables: Any, degree: int, *, lowest: int = 0) -> Any:
    """A polynomial with unknown coefficients, called name[exponents], at the degrees from `lowest` up."""
    import sympy

    variables = _variables(variables)
    if type(degree) is not int or type(lowest) is not int or not 0 <= lowest <= degree:
        raise InputError(
            f"the degrees must be integers with 0 <= lowest <= degree, not {lowest!r} and {degree!r}"
        )
    monomials = (m for m in _monomials(len(variables), degree, _MOST_MONOMIALS**2) if sum(m) >= lowest)
    named = ((sympy.Symbol(f"{name}[{','.join(map(str, m))}]", real=True), m) for m in monomials)
    return sympy.Add(*(a * _power(variables, m) for a, m in named))


def _variables(given: Any) -> tuple[Any, ...]:
    variables = tuple(given) if isinstance(given, Iterable) or hasattr(given, "tolist") else (given,)
    if not variables or not all(getattr(x, "is_Symbol", False) for x in variables):
        raise InputError(f"the variables must be one or more SymPy symbols, not {given!r}")
    return tuple(dict.fromkeys(variables))


def _monomials(count: int, degree: int, most: int) -> list[Monomial]:
    if degree >= 0 and math.comb(count + degree, count) > most:
        raise InputError(f"there are more than {most} monomials of degree up to {degree}")
    choices = (c for d in range(degree + 1) for c in combinations_with_replacement(range(count), d))
    return [tuple(map(choice.count, range(count))) for choice in choices]


def _power(variables: tuple[Any, ...], monomial: Monomial) -> Any:
    import sympy

    return sympy.Mul(*(x**e for x, e in zip(variables, monomial)))


def _coefficients(expression: Any, variables: tuple[Any, ...]) -> dict[Monomial, Any]:
    import sympy

    found = defaultdict(list)
    for term in sympy.Add.make_args(exact(expression).expand()):
        coefficient, rest = term.as_independent(*variables, as_Add=False)
        powers = [rest.as_powers_dict()[x] for x in variables]
        if not all(
            e == int(e) and 0 <= e <= MAX_POWER if sympy.S(e).is_Rational else False for e in powers
        ) or (term and _power(variables, tuple(powers)) != rest):
            raise InputError(f"the term {term} is no monomial in {', '.join(map(str, variables))}")
        found[tuple(map(int, powers))].append(coefficient)
    return {m: total for m, terms in found.items() if (total := sympy.Add(*terms)) != 0}


class _Condition(NamedTuple):
    expression: Any
    is_equation: bool
    terms: dict[Monomial, Scalar]

    @staticmethod
    def of(expression: Any, is_equation: bool, variables: tuple[Any, ...]) -> _Condition:
        if strangers := expression.free_symbols - set(variables):
            raise InputError(f"{min(map(str, strangers))} is not one of the variables")
        terms = {m: to_scalar(a) for m, a in _coefficients(expression, variables).items()}
        return _Condition(expression, is_equation, terms)

    @property
    def degree(self) -> int:
        return max(map(sum, self.terms), default=0)


def _conditions(stated: PolynomialConstraint) -> Iterator[_Condition]:
    own, variables = Unknowns(1), stated.variables
    for x in variables:
        own.polynomial(x)
    found = [_Condition.of(g, False, variables) for g in own.signs()]
    for k, condition in enumerate(stated.given or ()):
        with placed(f"condition {k}"):
            found.append(_Condition.of(*relation(condition), variables))
    yield from (g for g in found if g.terms)
    # With the product of its two bounds, every polynomial that is nonnegative on an interval qualifies.
    for g, h in combinations((g for g in found if g.degree == 1 and not g.is_equation), 2):
        if len((both := g.expression * h.expression).free_symbols) == 1:
            yield _Condition.of(both, False, variables)


class _Multiplier(NamedTuple):
    """Of an equation, with an unknown for each monomial; or a Gram matrix, with one for each pair."""

    condition: _Condition
    basis: list[Monomial]
    unknowns: list[int]

    def terms(self) -> Iterator[tuple[Monomial, int]]:
        """The monomial of each unknown, and its factor."""
        if self.condition.is_equation:
            return ((m, 1) for m in self.basis)
        return (
            (tuple(map(add, m, n)), 1 + (m != n)) for m, n in combinations_with_replacement(self.basis, 2)
        )

    def at(self, point: Vector, variables: tuple[Any, ...]) -> Any:
        import sympy

        def combined(numbers: Vector) -> Any:
            return sympy.Add(*(to_sympy(a) * _power(variables, m) for a, m in zip(numbers, self.basis)))

        own = tuple(point[j] for j in self.unknowns)
        if self.condition.is_equation:
            return combined(own)
        factors = ldl(PSD(len(self.basis)).matrix(own))
        return sympy.Add(*(to_sympy(w) * combined(v) ** 2 for w, v in zip(factors.weights, factors.columns)))


class Identity:
    """A polynomial constraint, as equations between coefficients and as Gram matrices."""

    def __init__(self, stated: PolynomialConstraint, unknowns: Unknowns, label: str) -> None:
        self.variables = stated.variables
        coefficients = _coefficients(stated.polynomial, self.variables)
        sides = defaultdict(list, {m: [(ONE, affine(unknowns, a))] for m, a in coefficients.items()})
        self._multipliers: list[_Multiplier] = []
        self._grams: list[Constraint] = []
        for k, (condition, basis) in enumerate(_bases(stated, coefficients)):
            terms = list(_Multiplier(condition, basis, []).terms())
            places = [unknowns.auxiliary(f"{label} multiplier {k}[{i}]") for i in range(len(terms))]
            self._multipliers.append(_Multiplier(condition, basis, places))
            for (m, factor), j in zip(terms, places):
                for n, a in condition.terms.items():
                    sides[tuple(map(add, m, n))].append((-factor * a, Affine({j: ONE})))
            if not condition.is_equation:
                entries = tuple(Affine({j: ONE}) for j in places)
                self._grams.append(Constraint.psd(PSD(len(basis)).unflatten(entries)))
        self._equations = {m: Constraint.zero(mix(parts)) for m, parts in sides.items()}

    @property
    def part(self) -> Part:
        def functional(point: Vector) -> dict[Any, Any]:
            return {_power(self.variables, m): to_sympy(a) for m, a in zip(self._equations, point)}

        return Part([*self._equations.values(), *self._grams], functional)

    def multipliers(self, point: Vector) -> list[tuple[Any, Any]]:
        found = ((s.at(point, self.variables), s.condition.expression) for s in self._multipliers)
        return [pair for pair in found if pair[0] != 0]


def _bases(
    stated: PolynomialConstraint, support: dict[Monomial, Any]
) -> list[tuple[_Condition, list[Monomial]]]:
    """The monomials of each multiplier, beginning with that of the condition 1 >= 0."""
    import sympy

    if stated.given is None:
        return []
    one, count = _Condition.of(sympy.S.One, False, stated.variables), len(stated.variables)
    conditions, degree = list(_conditions(stated)), max(map(sum, support), default=0)
    if stated.order is not None and 2 * stated.order < degree:
        raise InputError(f"the order {stated.order} is less than half the degree {degree}")
    if not conditions:
        try:
            if len(basis := sufficient_basis(support, ())) > _MOST_MONOMIALS:
                raise TooMany
        except TooMany:
            raise InputError(f"the squares need more than {_MOST_MONOMIALS} monomials") from None
        return [(one, basis)] if basis else []
    order = (max(degree, *(g.degree for g in conditions)) + 1) // 2 if stated.order is None else stated.order
    bases = (
        _monomials(count, 2 * order - g.degree, _MOST_MONOMIALS**2)
        if g.is_equation
        else _monomials(count, (2 * order - g.degree) // 2, _MOST_MONOMIALS)
        for g in (one, *conditions)
    )
    return [(g, basis) for g, basis in zip((one, *conditions), bases) if basis]
