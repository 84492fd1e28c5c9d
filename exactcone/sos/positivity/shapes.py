"""The forms of identity that are tried, from the smallest to the largest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import merge
from itertools import count, islice, takewhile
from math import comb

from ...checker.monomials import MAX_FACTORS, MAX_POWER
from ..polynomial import total_degree
from .region import OnRegion

# Beyond so many products of conditions, or monomials of the identity, nothing is tried.
_MOST_PRODUCTS = 3_000
_MOST_MONOMIALS = 25_000
# Without a stated order, the degree rises by at most so much.
_MOST_RISE = 16
# In the order of trial, a shape with a denominator counts as so many times its size.
_DENOMINATOR_WEIGHT = 2


@dataclass(frozen=True)
class Shape:
    """-|x|^(2 radial) u^power = u D + S + M, for u = bound - p, with products of at most this degree."""

    degree: int
    # The most conditions in one product.
    factors: int = 1
    has_denominator: bool = False
    power: int = 1
    radial: int = 0

    def __str__(self) -> str:
        extras = ["products of conditions"] * (self.factors > 1) + ["a denominator"] * self.has_denominator
        return f"degree {self.degree}" + f" with {' and '.join(extras)}" * bool(extras)

    def is_graded(self, stated: OnRegion) -> bool:
        """Whether the squares can be forms, if the bound is 0."""
        if self.factors or not self.radial or any(g.is_equation for g in stated.conditions):
            return stated.is_homogeneous
        return OnRegion(stated.polynomial, ()).is_homogeneous

    def products(self, stated: OnRegion) -> Iterator[tuple[tuple[int, ...], int]]:
        """The positions of distinct inequalities, and the degree of their product."""
        level: list[tuple[tuple[int, ...], int]] = [((), 0)]
        degrees = {k: total_degree(stated.conditions[k].terms) for k in stated.inequalities}
        yield from level
        for _ in range(self.factors):
            shorter, level = level, []
            for chosen, degree in shorter:
                for k, own in degrees.items():
                    if (not chosen or k > chosen[-1]) and degree + own <= self.degree:
                        level.append(((*chosen, k), degree + own))
                        yield level[-1]


def shapes(stated: OnRegion, order: int | None) -> Iterator[Shape]:
    """Those for p itself. Each family ends at the order, or where it grows too large."""
    own = total_degree(stated.polynomial.terms)
    families = [_family(stated, Shape(own, factors), order) for factors in _factor_counts(stated)]
    # A polynomial that needs a denominator is often nonnegative without the inequalities.
    for factors in [0, *_factor_counts(stated)] if own else ():
        firsts = [Shape(power * own, factors, True, power) for power in (2, 3)]
        firsts += [Shape(own + 1, factors, True)] * (not stated.is_homogeneous)
        families += [_family(stated, first, order) for first in firsts]
        # Clearing |x|^2 out of such an identity brings it to three times the degree of p.
        radial = [Shape(own + 2 * k, factors, True, 1, k) for k in range(1, min(own, _MOST_RISE // 2) + 1)]
        families.append(
            _sized(
                stated,
                (s for s in radial if 3 * own <= (MAX_POWER if order is None else min(MAX_POWER, 2 * order))),
            )
        )
    # The plain shape of least degree is the likeliest, so it comes first whatever its size.
    return _distinct(stated, [iter([(0, shape) for _, shape in islice(families[0], 1)]), *families])


def contradictions(stated: OnRegion, order: int | None) -> Iterator[Shape]:
    """Those that show the region to be empty."""
    return _distinct(stated, [_family(stated, Shape(0, k, power=0), order) for k in _factor_counts(stated)])


def _factor_counts(stated: OnRegion) -> list[int]:
    most = min(MAX_FACTORS, max(1, len(stated.inequalities)))
    return sorted({1, min(2, most), most})


def _distinct(stated: OnRegion, families: list[Iterator[tuple[int, Shape]]]) -> Iterator[Shape]:
    seen = set()
    for _, shape in merge(*families, key=lambda sized: sized[0]):
        shape = replace(shape, factors=max(len(chosen) for chosen, _ in shape.products(stated)))
        if shape not in seen:
            seen.add(shape)
            yield shape


def _family(stated: OnRegion, first: Shape, order: int | None) -> Iterator[tuple[int, Shape]]:
    degrees = list(map(total_degree, stated.polynomials[1:]))
    last = min(MAX_POWER, max([first.degree, *degrees]) + _MOST_RISE if order is None else 2 * order)
    if stated.is_homogeneous and first.power:
        # Only one degree can hold the forms.
        chosen = [first.degree] * (first.degree <= last)
    else:
        # At an odd degree, the leading terms can come only from conditions of odd degree.
        has_odd = (
            any(d % 2 for d in degrees)
            and first.factors
            and (first.factors > 1 or first.degree % 2 or not first.power)
        )
        chosen = [d for d in takewhile(last.__ge__, count(first.degree)) if has_odd or not d % 2]
    return _sized(stated, (replace(first, degree=d) for d in chosen))


def _sized(stated: OnRegion, rising: Iterator[Shape]) -> Iterator[tuple[int, Shape]]:
    """Each with about the number of its unknowns and equations."""

    def monomials(degree: int) -> int:
        free = stated.count - is_graded
        return comb(free + degree, free) if degree >= 0 else 0

    for shape in rising:
        is_graded = shape.is_graded(stated)
        if (size := monomials(shape.degree)) > _MOST_MONOMIALS:
            return
        shifts = [0] + [total_degree(stated.polynomial.terms)] * shape.has_denominator
        for k, (_, degree) in enumerate(shape.products(stated)):
            if k > _MOST_PRODUCTS:
                return
            rooms = (shape.degree - degree - shift for shift in shifts)
            size += sum(comb(monomials(r // 2) + 1, 2) for r in rooms if not (is_graded and r % 2))
        yield size * (_DENOMINATOR_WEIGHT if shape.has_denominator else 1), shape
