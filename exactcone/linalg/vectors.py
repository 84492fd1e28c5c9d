"""Vectors are tuples of scalars; sparse ones are tuples of (index, nonzero value), by index."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from ..fields import ONE, ZERO, Algebraic, Scalar, approximate

Vector: TypeAlias = tuple[Scalar, ...]
SparseVector: TypeAlias = tuple[tuple[int, Scalar], ...]


def zeros(size: int) -> Vector:
    return (ZERO,) * size


def unit(size: int, index: int) -> Vector:
    return zeros(index) + (ONE,) + zeros(size - index - 1)


def add(u: Vector, v: Vector, factor: Scalar = ONE) -> Vector:
    """u + factor * v."""
    return tuple(a + factor * b if b else a for a, b in zip(u, v))


def subtract(u: Vector, v: Vector) -> Vector:
    return tuple(a - b for a, b in zip(u, v))


def scale(factor: Scalar, v: Vector) -> Vector:
    return tuple(factor * a if a else a for a in v)


def sum_of_products(pairs: Iterable[tuple[Scalar, Scalar]]) -> Scalar:
    """Products in the first field that appears are summed as polynomials, and reduced once."""
    total, poly, field = ZERO, fmpq_poly(), None
    for a, b in pairs:
        if isinstance(b, Algebraic):
            a, b = b, a
        if not isinstance(a, Algebraic):
            total = total + a * b if a and b else total
        elif a.field is not (field := field or a.field) or getattr(b, "field", field) is not field:
            total += a * b
        else:
            poly += a.poly * getattr(b, "poly", b)
    return total + field.element(poly) if field else total


def dot(u: Iterable[Scalar], v: Iterable[Scalar]) -> Scalar:
    """The plain sum of products; points of a cone pair through `Cone.inner` instead."""
    return sum_of_products(zip(u, v))


def combine(coefficients: Iterable[Scalar], vectors: Sequence[Vector], size: int) -> Vector:
    total = zeros(size)
    for coefficient, vector in zip(coefficients, vectors):
        if coefficient:
            total = add(total, vector, coefficient)
    return total


def content(numbers: Iterable[Scalar]) -> fmpq:
    """The positive number that divides these to coprime integers; 1 if some are irrational or all are 0."""
    numerator, denominator = fmpz(0), fmpz(1)
    for a in numbers:
        if isinstance(a, Algebraic):
            return ONE
        numerator, denominator = numerator.gcd(a.numerator), denominator.lcm(a.denominator)
    return fmpq(numerator or 1, denominator)


def integral(v: Vector) -> Vector:
    """The positive multiple with coprime integer entries; an irrational vector is brought to size 1."""
    if not any(isinstance(a, Algebraic) for a in v):
        return scale(ONE / content(v), v)
    largest = max(abs(approximate(a, 8)) for a in v)
    return scale(fmpq(2) ** (largest.q.bit_length() - largest.p.bit_length()), v)


def negated(v: SparseVector) -> SparseVector:
    return tuple((k, -a) for k, a in v)


def sparsify(v: Iterable[Scalar]) -> SparseVector:
    return tuple((k, a) for k, a in enumerate(v) if a)


def appended(v: SparseVector, index: int, value: Scalar) -> SparseVector:
    """The vector with one more coordinate, which comes after all of its own."""
    return (*v, (index, value)) if value else v


def densify(v: Iterable[tuple[int, Scalar]], size: int) -> Vector:
    dense = [ZERO] * size
    for k, a in v:
        dense[k] = a
    return tuple(dense)
