"""Real number fields Q[t]/(p) with one chosen real root, and their elements."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..checker.modular import primes, root_modulo
from ..checker.polynomials import vanishing_polynomial
from ..checker.precision import workprec
from .isolation import is_clustered, isolate

ZERO = fmpq(0)
ONE = fmpq(1)
RATIONAL_TYPES = (fmpq, int, fmpz)
# A long-lived field remembers only its latest composita, so that memory stays flat.
_COMPOSITA_KEPT = 16


def primitive(poly: fmpq_poly | fmpz_poly | list[fmpz]) -> fmpz_poly:
    """The multiple of `poly` with coprime integer coefficients and a positive leading one."""
    integral = fmpq_poly(poly).numer()
    integral //= integral.content()
    return -integral if integral.leading_coefficient() < 0 else integral


def real_root_balls(poly: fmpz_poly, bits: int = 64) -> list[arb]:
    """Disjoint balls round the distinct real roots, ascending."""
    if poly.degree() > 1 and is_clustered(poly) and [power for _, power in poly.factor()[1]] == [1]:
        return isolate(poly, bits)
    with workprec(bits):
        return sorted((z.real for z, _ in poly.complex_roots() if z.imag == 0), key=lambda root: root.mid())


class NumberField:
    """Q(alpha), where alpha is the `index`-th real root of an irreducible polynomial.

    Make one with `NumberField.of`, so that equal fields are one object.
    """

    _known: WeakValueDictionary[tuple[Any, ...], NumberField] = WeakValueDictionary()

    def __init__(self, polynomial: fmpz_poly, index: int, root: arb) -> None:
        self.polynomial = polynomial
        self.modulus = fmpq_poly(polynomial)
        self.degree: int = polynomial.degree()
        self.index = index
        self._root = root
        # Where the generators of known subfields lie in this field.
        self._images: dict[NumberField, fmpq_poly] = {}
        self._powers: dict[NumberField, list[fmpq_poly]] = {}
        self._composita: dict[NumberField, NumberField] = {}

    @staticmethod
    def of(polynomial: fmpz_poly | list[fmpz], index: int, root: arb | None = None) -> NumberField:
        """The field of an irreducible `polynomial`; `root` saves isolating its root again."""
        polynomial = primitive(polynomial)
        key = (index, *polynomial.coeffs())
        field = NumberField._known.get(key)
        if field is None:
            root = real_root_balls(polynomial)[index] if root is None else root
            field = NumberField._known[key] = NumberField(polynomial, index, root)
        return field

    def __reduce__(self) -> tuple[Any, ...]:
        return NumberField.of, (self.polynomial.coeffs(), self.index)

    def __repr__(self) -> str:
        return f"Q({self.generator})"

    @property
    def generator(self) -> Algebraic:
        return Algebraic(self, fmpq_poly([0, 1]))

    @cached_property
    def conjugates(self) -> list[arb]:
        """Disjoint balls round the real roots of the polynomial, ascending."""
        return real_root_balls(self.polynomial)

    @cached_property
    def residue(self) -> tuple[int, int]:
        """A prime p and a root of the polynomial modulo p: sending the generator there is a ring map."""
        # A root exists modulo one prime in `degree` at least (Chebotarev).
        roots = (root for p in primes() if (root := root_modulo(self.polynomial, p)) is not None)
        return (root := next(roots)).modulus(), int(root)

    def element(self, poly: fmpq_poly) -> Scalar:
        """The value of `poly` at the generator."""
        if poly.degree() >= self.degree:
            poly = poly % self.modulus
        return Algebraic(self, poly) if poly.degree() > 0 else poly[0]

    def root(self, bits: int) -> arb:
        """The generator, to at least this relative accuracy, by interval Newton steps."""
        while (known := self._root.rel_accuracy_bits()) < bits:
            with workprec(2 * max(known, 32) + self.polynomial.height_bits() + 4 * self.degree):
                poly, centre = arb_poly(self.polynomial), self._root.mid()
                better = centre - poly(centre) / poly.derivative()(self._root)
            if not better.is_finite() or better.rel_accuracy_bits() < known + 8:
                better = real_root_balls(self.polynomial, 2 * max(known, 32))[self.index]
            self._root = better
        return self._root

    def register(self, subfield: NumberField, image: fmpq_poly) -> None:
        """Record that `image` at this generator is the generator of `subfield`."""
        if subfield is not self:
            self._images.setdefault(subfield, image)

    def is_known_to_hold(self, other: NumberField) -> bool:
        """Whether `other` is on record as a subfield, so that joining the two costs nothing."""
        return other is self or self._image(other) is not None

    def _image(
        self, subfield: NumberField, visited: frozenset[NumberField] = frozenset()
    ) -> fmpq_poly | None:
        if subfield in self._images:
            return self._images[subfield]
        for middle in list(self._images):
            if middle not in visited and middle.degree % subfield.degree == 0:
                inner = middle._image(subfield, visited | {self})
                if inner is not None:
                    self._images[subfield] = self._compose(inner, middle)
                    return self._images[subfield]
        return None

    def _compose(self, outer: fmpq_poly, subfield: NumberField) -> fmpq_poly:
        """The polynomial at the generator of a subfield whose image is known."""
        powers = self._powers.setdefault(subfield, [fmpq_poly([1])])
        while len(powers) <= outer.degree():
            powers.append(powers[-1] * self._images[subfield] % self.modulus)
        return sum((c * power for c, power in zip(outer.coeffs(), powers) if c), fmpq_poly())

    def join(self, other: NumberField) -> NumberField:
        """The smallest field that holds both."""
        if self.is_known_to_hold(other):
            return self
        if other.is_known_to_hold(self):
            return other
        if other not in self._composita:
            from .roots import compositum

            large, small = (self, other) if self.degree >= other.degree else (other, self)
            joined = compositum(large, small)
            if joined is large:
                return large
            for field, partner in ((self, other), (other, self)):
                field._composita[partner] = joined
                if len(field._composita) > _COMPOSITA_KEPT:
                    del field._composita[next(iter(field._composita))]
        return self._composita[other]

    def coordinates(self, number: Scalar) -> fmpq_poly:
        """`number`, which lies in this field, as a polynomial in the generator."""
        if not isinstance(number, Algebraic):
            return fmpq_poly([number])
        if number.field is self:
            return number.poly
        if self._image(number.field) is None:
            from .roots import compositum

            if compositum(self, number.field) is not self:
                raise ArithmeticError(f"{number.field} is not a subfield of {self}")
        return self._compose(number.poly, number.field)


class Algebraic:
    """An irrational element of a number field. Rational results are always `fmpq`.

    Operands from different fields meet in their compositum.
    """

    def __init__(self, field: NumberField, poly: fmpq_poly) -> None:
        self.field = field
        self.poly = poly

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.field, self.poly.coeffs())

    def _combine(self, other: Any, operation: Callable[[Any, Any], fmpq_poly]) -> Any:
        if isinstance(other, Algebraic) and other.field is self.field:
            return self.field.element(operation(self.poly, other.poly))
        if isinstance(other, RATIONAL_TYPES):
            return self.field.element(operation(self.poly, other))
        if not isinstance(other, Algebraic):
            return NotImplemented
        field = self.field.join(other.field)
        return field.element(operation(field.coordinates(self), field.coordinates(other)))

    def __add__(self, other: Any) -> Scalar:
        return self._combine(other, lambda a, b: a + b)

    def __sub__(self, other: Any) -> Scalar:
        return self._combine(other, lambda a, b: a - b)

    def __rsub__(self, other: Any) -> Scalar:
        return self._combine(other, lambda a, b: b - a)

    def __mul__(self, other: Any) -> Scalar:
        return self._combine(other, lambda a, b: a * b)

    __radd__ = __add__
    __rmul__ = __mul__

    @cached_property
    def inverse(self) -> Algebraic:
        _, inverse, _ = self.poly.xgcd(self.field.modulus)
        return Algebraic(self.field, inverse)

    def __truediv__(self, other: Any) -> Scalar:
        if isinstance(other, RATIONAL_TYPES):
            return self * (ONE / other)
        return self * other.inverse if isinstance(other, Algebraic) else NotImplemented

    def __rtruediv__(self, other: Any) -> Scalar:
        return self.inverse * other

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return self.inverse**-exponent
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.poly)

    def __pos__(self) -> Algebraic:
        return self

    def __abs__(self) -> Algebraic:
        return self if self.sign > 0 else -self

    def ball(self, bits: int = 64) -> arb:
        """An enclosure with at least this relative accuracy."""
        working = bits + 32
        while True:
            root = self.field.root(working)
            with workprec(working):
                value = arb_poly(self.poly.numer())(+root) / self.poly.denom()
            if value.rel_accuracy_bits() >= bits:
                return value
            working *= 2

    @cached_property
    def sign(self) -> int:
        return 1 if self.ball(4) > 0 else -1

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        constant, slope = self.poly[0], self.poly[1]
        if self.poly.degree() == 1:
            return primitive(self.field.modulus(fmpq_poly([-constant, 1]) / slope))
        return vanishing_polynomial(self.poly, self.field.modulus)

    @cached_property
    def root_index(self) -> int:
        """Which real root of its minimal polynomial this is, counted upward from 0."""
        roots, bits = real_root_balls(self.minimal_polynomial), 64
        while True:
            enclosure = self.ball(bits)
            near = [k for k, root in enumerate(roots) if root.overlaps(enclosure)]
            if len(near) == 1:
                return near[0]
            bits *= 2

    def _compare(self, other: Any) -> int:
        if not isinstance(other, Algebraic) or other.field is self.field:
            difference = self - other
            if isinstance(difference, Algebraic):
                return difference.sign
            return (difference > 0) - (difference < 0)
        # Numbers from different fields are ordered without building the compositum.
        bits = 64
        while (mine := self.ball(bits)).overlaps(theirs := other.ball(bits)):
            if bits == 256 and self._key() == other._key():
                return 0
            bits *= 2
        return 1 if mine > theirs else -1

    def _key(self) -> tuple[Any, ...]:
        return (self.root_index, *self.minimal_polynomial.coeffs())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return False
        return self.poly == other.poly if other.field is self.field else self._compare(other) == 0

    def __hash__(self) -> int:
        return hash(self._key())

    def __lt__(self, other: Any) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compare(other) >= 0

    def __float__(self) -> float:
        return float(self.ball())

    def __repr__(self) -> str:
        """The number in the syntax of problem files."""
        generator = f"root({self.field.polynomial.str(var='t')}, {self.field.index})"
        return self.poly.str(var=generator)


def _restored(field: NumberField, coefficients: list[fmpq]) -> Algebraic:
    return Algebraic(field, fmpq_poly(coefficients))


Scalar: TypeAlias = fmpq | Algebraic
