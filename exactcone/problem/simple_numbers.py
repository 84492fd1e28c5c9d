"""The simple numbers near a double, each with the chance that a random number would match as well.

A chance is the width of the miss times the density of numbers that are no more complex, times the square of
the complexity's length, so that the chances of all complexities have a finite sum.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz, fmpz_mat

from ..fields import ZERO
from ..fields.decimals import parse_decimal

# The sum of r * sqrt(d) over pairs (d, r), where d is square-free.
Surd: TypeAlias = tuple[tuple[int, fmpq], ...]

# A match with a greater chance is of no use to anyone.
_HOPELESS = 0.1
_BITS = 128


class Datum(NamedTuple):
    """A number that may have been rounded."""

    value: float
    # How far it may be moved, and half a unit in its last place.
    window: float
    resolution: float

    @property
    def exact(self) -> fmpq:
        return fmpq(*self.value.as_integer_ratio())


class Match(NamedTuple):
    chance: float
    number: Surd

    @property
    def radicands(self) -> list[int]:
        return [d for d, _ in self.number if d > 1]


def fractions(datum: Datum) -> Iterator[Match]:
    """Fractions with a small denominator, and short decimals."""
    for p, q in _convergents(datum.value, datum.resolution):
        if abs(p / q - datum.value) <= datum.window:
            yield from _match(datum, ((1, fmpq(p, q)),), (q * q.bit_length()) ** 2)
    for digits in (12, 9, 6, 4, 2):
        text = f"{datum.value:.{digits - 1}e}"
        mantissa, exponent = text.lstrip("-").split("e")
        density = 16 * 10.0 ** (len(mantissa.rstrip("0")) - 2 - int(exponent))
        if (miss := abs(float(text) - datum.value)) > datum.window:
            return
        if miss * density < _HOPELESS:
            yield from _match(datum, ((1, parse_decimal(text)),), density)


def multiples(datum: Datum, denominator: int) -> Iterator[Match]:
    """Fractions whose denominator is a small multiple of one that is known from other data."""
    for p, q in _convergents(datum.value * denominator, datum.resolution * denominator):
        if abs(p / (q * denominator) - datum.value) <= 2 * datum.window:
            density = 2 * denominator * (q * (q.bit_length() + 1)) ** 2
            yield from _match(datum, ((1, fmpq(p, q * denominator)),), density)


def square_roots(datum: Datum) -> Iterator[Match]:
    """Square roots of fractions."""
    size = abs(datum.value)
    for p, q in _convergents(size * size, 2 * size * datum.resolution):
        if abs(math.sqrt(p / q) - size) <= 2 * datum.window and (root := _root(p * q)):
            number = ((root[0], fmpq(root[1] if datum.value > 0 else -root[1], q)),)
            yield from _match(datum, number, 2 * size * (q * (q.bit_length() + 1)) ** 2)


def quadratics(datum: Datum) -> Iterator[Match]:
    """Roots of quadratic polynomials with small coefficients."""
    whole = datum.exact.round()
    rest = datum.exact - whole
    for a, b, c in _relations(datum, [rest * rest, rest, fmpq(1)]):
        if a and (root := _root(b * b - 4 * a * c)):
            slope, height = 2 * a * rest + b, max(map(abs, (a, b, c)))
            number = ((1, whole - fmpq(b, 2 * a)), (root[0], fmpq(root[1] if slope > 0 else -root[1], 2 * a)))
            yield from _match(datum, number, abs(float(slope)) * (2 * height * height.bit_length()) ** 2)


def combinations(datum: Datum, radicands: Sequence[int]) -> Iterator[Match]:
    """Rational combinations of 1 and some square roots that are known from other data."""
    basis = (1, *radicands)
    for q, *parts in _relations(datum, [-datum.exact, *map(_approximate_root, basis)]):
        if q:
            height = max(map(abs, (q, *parts)))
            density = abs(q) * (2 * height) ** len(basis) * height.bit_length() ** 2
            yield from _match(datum, tuple((d, fmpq(p, q)) for d, p in zip(basis, parts) if p), density)


def approximation(number: Surd) -> fmpq:
    return sum((r * _approximate_root(d) for d, r in number), ZERO)


def _match(datum: Datum, number: Surd, density: float) -> Iterator[Match]:
    near = approximation(number)
    miss = abs(float(near - datum.exact))
    if near and miss <= datum.window and (chance := max(miss, datum.resolution) * density) < _HOPELESS:
        yield Match(chance, number)


def _convergents(value: float, resolution: float) -> Iterator[tuple[int, int]]:
    """Those of the continued fraction whose denominators are small for the resolution."""
    (top, bottom), (p, q), (last_p, last_q) = value.as_integer_ratio(), (1, 0), (0, 1)
    most = math.sqrt(_HOPELESS / resolution)
    while bottom:
        whole, rest = divmod(top, bottom)
        top, bottom, p, q, last_p, last_q = bottom, rest, whole * p + last_p, whole * q + last_q, p, q
        if q > most:
            return
        yield p, q


def _relations(datum: Datum, numbers: Sequence[fmpq]) -> Iterator[list[int]]:
    """Short integer vectors that are nearly orthogonal to the numbers, for errors of several sizes."""
    for error in (datum.resolution, math.sqrt(datum.resolution * datum.window), datum.window):
        weight = fmpq(2) ** (8 - math.frexp(error)[1])
        rows = [
            [(i == j) << 8 for j in range(len(numbers))] + [(a * weight).round()]
            for i, a in enumerate(numbers)
        ]
        yield [int(a) >> 8 for a in fmpz_mat(rows).lll().tolist()[0][:-1]]


def _root(square: int) -> tuple[int, int] | None:
    """(d, k) with square = d k^2 and d square-free; None unless the root is irrational, real and short."""
    if not 0 < square < 2**62:
        return None
    radicand = math.prod(int(prime) for prime, power in fmpz(square).factor() if power % 2)
    return (radicand, math.isqrt(square // radicand)) if radicand > 1 else None


@lru_cache(maxsize=256)
def _approximate_root(radicand: int) -> fmpq:
    return fmpq(math.isqrt(radicand << 2 * _BITS), 1 << _BITS)
