"""Whether the rounding of the input's floats could explain a "no". None of this is proved.

The evidence shows its "no" by some margin. That is compared with what the coefficients' errors can move.
"""

from collections.abc import Iterable, Mapping
from math import prod
from typing import Any

from ..budget import UNLIMITED
from ..fields import ONE, ZERO, Scalar, to_dyadic
from ..linalg import Vector
from .polynomial import Polynomial, Terms, derivative, monomial_at, value_at
from .positivity import proof as positivity
from .positivity.region import OnRegion
from .proof import Proof

# A condition is tight where its value is below this share of its terms.
_TIGHT = ONE / 2**40
# A value in doubles is clearly negative beyond so many times its noise.
_CLEAR = 1e4
_STARTS = 12


def doubt_about_squares(p: Polynomial, proof: Proof, proved: Mapping[str, Any]) -> str | None:
    """The warning, if one is due."""
    if not p.errors or proved["sos"] is not False:
        return None
    if proof.point is not None:
        is_narrow = _is_barely_negative(OnRegion(p, ()), proof.point)
    else:
        # A step of facial reduction has no margin at all.
        steps = proof.reduction if proved["status"] == "infeasible" else ()
        is_narrow = any(_is_barely_separated(p, values) for values in (proof.functional or {}, *steps))
    finding = "no bound exists" if proved["status"] == "infeasible" else "the polynomial is no sum of squares"
    return _warning(finding) if is_narrow else None


def doubt_about_region(stated: OnRegion, proof: positivity.Proof, proved: Mapping[str, Any]) -> str | None:
    """The warning, if one is due."""
    if not stated.polynomial.errors and not any(g.errors for g in stated.conditions):
        return None
    if proved["empty"] and proof.identity and _error_of_contradiction(stated, proof.identity) >= 1:
        return _warning("the region is empty")
    if proved["nonnegative"] is False and _is_barely_negative(stated, proof.point or ()):
        return _warning("the polynomial is negative at a point")
    return None


def _warning(finding: str) -> str:
    return (
        f"the floats look rounded, and the answer may hang on their last digits: {finding}, by a margin "
        "that rounding could explain. A float stands for its binary value, so state the data exactly, "
        'as text such as "x - 0.1" or with sympy.Rational(1, 10)'
    )


def _size_at(terms: Terms, point: Vector) -> Scalar:
    """The value without cancellation."""
    return sum((abs(a * monomial_at(m, point)) for m, a in terms.items()), ZERO)


def _is_barely_separated(p: Polynomial, functional: Terms) -> bool:
    value = sum((a * functional.get(m, ZERO) for m, a in p.terms.items()), ZERO)
    return abs(value) < sum((a * abs(functional.get(m, ZERO)) for m, a in p.errors.items()), ZERO)


def _is_barely_negative(stated: OnRegion, point: Vector) -> bool:
    p = stated.polynomial
    if -p.at(point) > _size_at(p.errors, point) + _error_from_conditions(stated, point):
        return False
    # The proof's point need not be the lowest.
    from .positivity.landscape import Landscape

    land = Landscape(stated)
    lows = land.minima(land.random_starts(_STARTS), UNLIMITED) if point else []
    return not any(land.value(x) < -_CLEAR * land.noise(x) for x in lows)


def _error_from_conditions(stated: OnRegion, point: Vector) -> Scalar:
    """How far p moves, to first order, if the point follows the tight conditions as they shift."""
    import numpy as np

    def gradient(terms: Terms) -> tuple[Scalar, list[float]]:
        """Its size, and its direction."""
        parts = [value_at(derivative(terms, k), point) for k in range(len(point))]
        size = max(map(abs, parts), default=ZERO)
        return size, [float(a / (size or ONE)) for a in parts]

    corner = (max(map(abs, point), default=ZERO),) * len(point)
    tight = [
        (*slope, _size_at(g.errors, point))
        for g in stated.conditions
        if abs(value_at(g.terms, point)) <= _size_at(g.errors, corner) + _TIGHT * _size_at(g.terms, corner)
        and (slope := gradient(g.terms))[0]
    ]
    if not tight:
        return ZERO
    steepness, direction = gradient(stated.polynomial.terms)
    weights = np.linalg.lstsq(np.array([row for _, row, _ in tight]).T, direction, rcond=None)[0]
    shifts = (to_dyadic(abs(w)) * error / size for w, (size, _, error) in zip(weights, tight))
    return steepness * sum(shifts, ZERO)


def _error_of_contradiction(stated: OnRegion, identity: positivity.Identity) -> Scalar:
    """How far the errors can move the coefficients of -1 = S + M, in all."""

    def norm(terms: Terms) -> Scalar:
        return sum(map(abs, terms.values()), ZERO)

    def error(positions: Iterable[int]) -> Scalar:
        pairs = [(norm(stated.conditions[k].terms), norm(stated.conditions[k].errors)) for k in positions]
        return prod((a + e for a, e in pairs), start=ONE) - prod((a for a, _ in pairs), start=ONE)

    squares = (
        s.weight * norm(s.terms) ** 2 * error(part.conditions)
        for part in identity.products
        for s in part.squares
    )
    return sum(squares, ZERO) + sum((norm(terms) * error([k]) for k, terms in identity.multiples), ZERO)
