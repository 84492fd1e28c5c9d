"""The monomials that can occur in the squares of a decomposition (docs/certificate-sos.md)."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from operator import mul
from typing import TypeAlias

Monomial: TypeAlias = tuple[int, ...]

MAX_VARIABLES = 200
MAX_POWER = 1_000
# The conditions in one product, and the power of p, in a certificate of kind `positivity`.
MAX_FACTORS = 100
MAX_CUTS = 500
MAX_CANDIDATES = 4_000
# Counted in inequalities tested, since a search can also run into dead ends.
_MAX_WORK = 4_000_000
# Monomials add as integers. With this many bits an exponent, a square times those factors and p has no carry.
_BITS = ((MAX_FACTORS + 3) * MAX_POWER).bit_length()


class TooMany(Exception):
    """The candidates cannot be listed within the limits."""


def packed(monomial: Monomial) -> int:
    return sum(e << _BITS * k for k, e in enumerate(monomial) if e)


def candidates(support: Collection[Monomial], cuts: Sequence[Sequence[int]]) -> Iterator[Monomial]:
    """The m with 2 w.m <= max of w.s over the support, for w a cut, +-(1, ..., 1) or +-(a unit vector).

    The greatest w.m in the squares doubles in their sum, because leading forms cannot cancel. So any
    cuts are sound: a cut only chooses a direction, and its level is computed here.
    """
    ranges = [range((min(column) + 1) // 2, max(column) // 2 + 1) for column in zip(*support)]
    if not support or not all(ranges):
        return
    weights = [(1,) * len(ranges), (-1,) * len(ranges), *cuts]
    # Each inequality's room when the exponents not yet chosen are the most favourable.
    least = [[min(w[k] * r[0], w[k] * r[-1]) for w in weights] for k, r in enumerate(ranges)]
    room = [
        max(sum(map(mul, w, s)) for s in support) // 2 - sum(row[i] for row in least)
        for i, w in enumerate(weights)
    ]
    waiting: list[tuple[Monomial, list[int]]] = [((), room)] if min(room) >= 0 else []
    work = 0
    while waiting:
        start, room = waiting.pop()
        if (k := len(start)) == len(ranges):
            yield start
            continue
        if (work := work + len(ranges[k]) * len(weights)) > _MAX_WORK:
            raise TooMany
        for e in ranges[k]:
            left = [r + low - w[k] * e for r, low, w in zip(room, least[k], weights)]
            if min(left) >= 0:
                waiting.append(((*start, e), left))


def sufficient_basis(support: Collection[Monomial], cuts: Sequence[Sequence[int]]) -> list[Monomial]:
    """Every sum of squares with no terms outside the support is one of squares on these monomials.

    If m^2 is neither in the support nor the product of two other monomials of the basis, then its
    coefficient, 0, is the sum of the squared coefficients of m. So m does not occur.
    """
    basis = {packed(m): m for m in islice(candidates(support, cuts), MAX_CANDIDATES + 1)}
    if len(basis) > MAX_CANDIDATES:
        raise TooMany
    present = set(map(packed, support))
    waiting = [m for m in basis if 2 * m not in present]
    relying: dict[int, list[int]] = {}
    while waiting:
        if (m := waiting.pop()) not in basis:
            continue
        other = next((a for a in filter(basis.__contains__, map((2 * m).__sub__, basis)) if a != m), None)
        if other is None:
            del basis[m]
            waiting += relying.pop(m, [])
        else:
            for factor in (other, 2 * m - other):
                relying.setdefault(factor, []).append(m)
    return sorted(basis.values())
