"""New coordinates for a region that doubles would see badly: a small or distant one, or a huge set."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import comb, prod

import numpy as np

from ...budget import Budget
from ...checker.monomials import Monomial
from ...fields import ONE, ZERO, Scalar, rational_between, to_dyadic
from ...linalg import Matrix, Vector, zeros
from ...numeric.arithmetic import log2, power_of_two
from ..polynomial import Terms, combination, derivative, total_degree
from .landscape import FAR, Landscape, largest
from .proof import Proof, Summand
from .region import Condition, OnRegion

# A range is recentred when it is so many times narrower than its distance from the origin, or than 1.
_NARROW = 4
# A fitted scale below 2 to this power is left alone.
_LEAST_EXPONENT = 8
_STARTS = 6
# A translation is tried only if it expands to at most so many terms.
_MOST_EXPANDED = 200_000


def _substituted(terms: Terms, centre: Vector, scale: Vector) -> Terms:
    """With centre + scale * x in place of x."""
    for k, (c, s) in enumerate(zip(centre, scale)):
        if c or s != 1:
            terms = combination(
                (a * comb(m[k], e) * s**e * c ** (m[k] - e), {(*m[:k], e, *m[k + 1 :]): ONE})
                for m, a in terms.items()
                for e in (range(m[k] + 1) if c else [m[k]])
            )
    return terms


@dataclass(frozen=True)
class Coordinates:
    """The stated variables are centre + scale * the new ones."""

    centre: Vector
    scale: Vector

    def restate(self, stated: OnRegion) -> OnRegion:
        p, *others = (_substituted(terms, self.centre, self.scale) for terms in stated.polynomials)
        conditions = (replace(g, terms=terms) for g, terms in zip(stated.conditions, others))
        return OnRegion(replace(stated.polynomial, terms=p), tuple(conditions))

    def lift(self, proof: Proof) -> Proof:
        """From a proof about the restated problem."""
        centre, scale = (
            tuple(-c / s for c, s in zip(self.centre, self.scale)),
            tuple(1 / s for s in self.scale),
        )

        def back(terms: Terms) -> Terms:
            return _substituted(terms, centre, scale)

        def lifted(summands: tuple[Summand, ...]) -> tuple[Summand, ...]:
            return tuple(
                replace(part, squares=tuple(replace(s, terms=back(s.terms)) for s in part.squares))
                for part in summands
            )

        if found := proof.identity:
            multiples = tuple((k, back(terms)) for k, terms in found.multiples)
            found = replace(
                found,
                denominator=lifted(found.denominator),
                products=lifted(found.products),
                multiples=multiples,
            )
        return Proof(
            found, proof.point and tuple(c + s * a for c, s, a in zip(self.centre, self.scale, proof.point))
        )


def convenient(stated: OnRegion, budget: Budget) -> Coordinates:
    """In nearly all cases, the stated ones."""
    ranges = [_range(stated, k) for k in range(stated.count)]
    boxed = Coordinates(tuple(c for c, _ in ranges), tuple(s for _, s in ranges))
    if not any(boxed.centre):
        boxed = replace(boxed, centre=_sparse_centre(stated, boxed.scale))
    restated = boxed.restate(stated)
    # The scale may be that of the region, or that of p's own critical points within it.
    weights = (0.01, 100.0) if stated.count and not restated.is_homogeneous else ()
    wide = [
        replace(boxed, scale=tuple(s * power_of_two(e) for s, e in zip(boxed.scale, exponents)))
        for exponents in dict.fromkeys(_fitted_exponents(restated, weight) for weight in weights)
        if max(exponents) >= _LEAST_EXPONENT
    ]
    if not wide:
        return boxed
    # One long coefficient can mislead the fit, so the local search judges it.
    best, least = boxed, _least_in_sight(restated, budget)
    for other in wide:
        found = _least_in_sight(other.restate(stated), budget)
        if found and (not least or found[1] < least[0]):
            best, least = other, found
    return best


def _sparse_centre(stated: OnRegion, scale: Vector) -> Vector:
    """The centre that clears the second-highest degree of p, if it saves a third of the terms. Else 0.

    This undoes a translation, which hides the symmetries and the sparsity that keep the programs small.
    """
    p, origin = stated.polynomial.terms, zeros(stated.count)
    degree = total_degree(p)
    if any(s != 1 for s in scale) or degree < 3 or not any(sum(m) == degree - 1 for m in p):
        return origin
    slopes = [derivative({m: a for m, a in p.items() if sum(m) == degree}, k) for k in range(stated.count)]
    rows = sorted({m for terms in (p, *slopes) for m in terms if sum(m) == degree - 1})
    if len(rows) * stated.count > _MOST_EXPANDED:
        return origin
    system = Matrix([slope.get(m, ZERO) for slope in slopes] for m in rows)
    centre = system.solve(tuple(-p.get(m, ZERO) for m in rows)) or origin
    before = [m for terms in stated.polynomials for m in terms]
    if sum(prod(e + 1 for e, c in zip(m, centre) if c) for m in before) > _MOST_EXPANDED:
        return origin
    after = sum(len(_substituted(terms, centre, scale)) for terms in stated.polynomials)
    return centre if 3 * after <= 2 * len(before) else origin


def _range(stated: OnRegion, k: int) -> tuple[Scalar, Scalar]:
    """A centre and a scale for one variable, from its own bounds."""
    ends = [end for g in stated.conditions for end in _ends(g, k, stated.polynomial.one)]
    low = max((end for is_lower, end in ends if is_lower), default=None)
    high = min((end for is_lower, end in ends if not is_lower), default=None)
    if low is None or high is None or not 0 < _NARROW * (high - low) < max(ONE, abs(low)):
        return ZERO, ONE
    return rational_between(low, high) if low * high > 0 else ZERO, power_of_two(log2(high - low) - 1)


def _ends(g: Condition, k: int, one: Monomial) -> Iterator[tuple[bool, Scalar]]:
    """Rough bounds on variable k, from a bound or an upright ellipsoid. Each says if it is a lower one."""

    def coefficient(j: int, power: int) -> Scalar:
        return g.terms.get((*one[:j], power, *one[j + 1 :]), ZERO)

    used = {j for m in g.terms for j, e in enumerate(m) if e}
    if k not in used or any(sum(m) > 2 or sum(m) > max(m) for m in g.terms):
        return
    leading = coefficient(k, 2)
    if used == {k} and not leading and not g.is_equation:
        yield coefficient(k, 1) > 0, -coefficient(k, 0) / coefficient(k, 1)
    elif (g.is_equation or leading < 0) and all(coefficient(j, 2) * leading > 0 for j in used):
        peak = coefficient(k, 0) - sum((coefficient(j, 1) ** 2 / (4 * coefficient(j, 2)) for j in used), ZERO)
        if peak * leading < 0:
            centre, radius = -coefficient(k, 1) / (2 * leading), power_of_two(log2(peak / leading) / 2)
            yield from ((True, centre - radius), (False, centre + radius))


def _fitted_exponents(stated: OnRegion, weight: float) -> tuple[int, ...]:
    """Powers of two for the variables that even out the coefficients within each polynomial.

    p has this weight, and each condition has 1.
    """
    conditions = [terms for terms in stated.polynomials[1:] if total_degree(terms)]
    tables = [
        np.array([[*m, -log2(a)] for m, a in terms.items()])
        for terms in (*conditions, stated.polynomial.terms)
        if terms
    ]
    weights = [1.0] * len(conditions) + [weight]
    rows = np.vstack(
        [np.zeros((1, stated.count + 1)), *(w * (t - t.mean(axis=0)) for w, t in zip(weights, tables))]
    )
    return tuple(max(0, round(e)) for e in np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=None)[0])


def _least_in_sight(stated: OnRegion, budget: Budget) -> tuple[Scalar, Scalar] | None:
    """The least value that a short local search finds, and the most that it may be, given the noise.

    None if the search finds no point, or runs off.
    """
    land = Landscape(stated)
    found = land.minima(land.random_starts(_STARTS), budget)
    if not found or abs(found[0]).max() >= FAR:
        return None
    value = stated.polynomial.at(tuple(map(to_dyadic, found[0])))
    return value, value + 100 * to_dyadic(land.noise(found[0])) * largest(stated.polynomial.terms)
