"""Real number fields. A number is an `fmpq`, or an irrational `Element` of one field."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from flint import arb, arb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod, nmod_poly

from .limits import MAX_DEGREE
from .modular import primes, root_modulo
from .polynomials import descartes_bound, has_one_root, vanishing_polynomial
from .precision import workprec
from .reading import Node

ZERO = fmpq(0)
ONE = fmpq(1)
_GUARD_DIGITS = 5
_SMALL_DEGREE = 8
# The primes that are tried for a field, times its degree.
_SEARCH = 8192
_NOT_ISOLATING = "the interval does not hold exactly one root"


class Field:
    """Q if the node is null; otherwise Q(alpha), once the polynomial and interval are confirmed.

    It extends `base`. If that is not Q, `image` is its generator in this field.
    """

    def __init__(self, node: Node, base: Field | None = None) -> None:
        self.node, self.degree = node, 1
        base = base if base and base.degree > 1 else None
        if not node:
            node.require(not base, "a field is needed here, since the problem's data are irrational")
            return
        coefficients = node["polynomial"].items()
        node.require(3 <= len(coefficients) <= MAX_DEGREE + 1, f"the degree must be from 2 to {MAX_DEGREE}")
        self.modulus = fmpq_poly([c.rational() for c in coefficients])
        self.degree = self.modulus.degree()
        node.require(self.degree == len(coefficients) - 1, "the leading coefficient is zero")
        low, high = (end.rational() for end in node["interval"].items(2))
        node.require(low < high and self.modulus(low) * self.modulus(high) < 0, _NOT_ISOLATING)
        factors = self.modulus.factor()[1]
        node.require(len(factors) == 1 and factors[0][1] == 1, "the polynomial is not irreducible")
        node.require(has_one_root(self.modulus, low, high), _NOT_ISOLATING)
        self._interval, self._root = (low, high), arb(low).union(arb(high))
        self._factor: Number = ONE
        if node["divisor"]:
            divisor = self.number(node["divisor"])
            node.require(divisor, "the divisor is zero")
            self._factor = 1 / divisor
        if base:
            self.image = self._image_of(base)
        else:
            node["embedding"].require(not node["embedding"], "there is no field to embed")

    def number(self, node: Node) -> Number:
        if not isinstance(node.value, list):
            return node.rational()
        node.require(len(node.value) <= self.degree > 1, "more coefficients than the field allows")
        return self.element(fmpq_poly([c.rational() for c in node.items()])) * self._factor

    def element(self, poly: fmpq_poly) -> Number:
        poly %= self.modulus
        return Element(self, poly) if poly.degree() > 0 else poly[0]

    def root(self, bits: int) -> arb:
        """Alpha to this relative accuracy. An interval Newton step keeps the root of the old ball."""
        poly = self.modulus.numer()
        while (known := self._root.rel_accuracy_bits()) < bits:
            with workprec(2 * max(known, 32) + poly.height_bits() + 4 * self.degree):
                centre = self._root.mid()
                better = centre - arb_poly(poly)(centre) / arb_poly(poly.derivative())(self._root)
            if not better.is_finite() or better.rel_accuracy_bits() < known + 8:
                better = self._bisect()
            self._root = better
        return self._root

    def _bisect(self) -> arb:
        """Narrow the interval, in which the polynomial changes sign only at alpha."""
        low, high = self._interval
        rises = self.modulus(high) > 0
        for _ in range(32):
            middle = (low + high) / 2
            low, high = (low, middle) if (self.modulus(middle) > 0) == rises else (middle, high)
        self._interval = low, high
        with workprec(low.height_bits() + high.height_bits() + 32):
            return arb(low).union(arb(high))

    @cached_property
    def _found_root(self) -> nmod | None:
        """A root of the polynomial, modulo a prime that keeps its degree.

        As few as one prime in `degree` has one, and each costs more at a higher degree, so the search ends.
        """
        roots = (root_modulo(self.modulus.numer(), p) for p in islice(primes(), _SEARCH // self.degree))
        return next((root for root in roots if root is not None), None)

    @property
    def _modular_root(self) -> nmod:
        if self._found_root is None:
            raise ZeroDivisionError("no prime was found for this field")
        return self._found_root

    @property
    def prime(self) -> int:
        """Raises ZeroDivisionError if none is found; `residue` is then undefined everywhere."""
        return self._modular_root.modulus()

    def residue(self, number: Number) -> int:
        """A map to the integers modulo `prime` that keeps + and *; ZeroDivisionError where undefined."""
        poly = polynomial(number)
        return int(nmod_poly(poly.numer(), self.prime)(self._modular_root) / nmod(poly.denom(), self.prime))

    def _image_of(self, subfield: Field) -> Number:
        """This field's "embedding", confirmed to be the generator of `subfield`."""
        image = self.number(self.node["embedding"])
        low, high = (end.rational() for end in subfield.node["interval"].items(2))
        is_root = not evaluate(subfield.modulus, image)
        self.node.require(is_root and sign(image - low) > 0 > sign(image - high), "the embedding is wrong")
        return image


class Element:
    def __init__(self, field: Field, poly: fmpq_poly) -> None:
        self.field, self.poly = field, poly

    def _operand(self, other: Any) -> Any:
        if not isinstance(other, Element):
            return other
        if other.field is not self.field:
            raise TypeError("numbers of different fields cannot be combined")
        return other.poly

    def __add__(self, other: Any) -> Number:
        return self.field.element(self.poly + self._operand(other))

    def __mul__(self, other: Any) -> Number:
        return self.field.element(self.poly * self._operand(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return Element(self.field, -self.poly)

    def __sub__(self, other: Any) -> Number:
        return self + -other

    def __rsub__(self, other: Any) -> Number:
        return -self + other

    def __truediv__(self, other: Any) -> Number:
        return self * (ONE / other)

    def __rtruediv__(self, other: Any) -> Number:
        return self._inverse * other

    @cached_property
    def _inverse(self) -> Number:
        field = self.field
        if field.degree > _SMALL_DEGREE:
            return field.element(self.poly.xgcd(field.modulus)[1])
        # With long coefficients a linear system is far quicker than Euclid's algorithm.
        lines = range(field.degree)
        multiples = [self.poly.left_shift(k) % field.modulus for k in lines]
        matrix = fmpq_mat([[multiple[i] for multiple in multiples] for i in lines])
        return field.element(fmpq_poly(matrix.solve(fmpq_mat([[int(not i)] for i in lines])).entries()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and self.poly == self._operand(other)


Number: TypeAlias = fmpq | Element


def evaluate(poly: fmpq_poly, at: Number) -> Number:
    value: Number = ZERO
    for coefficient in reversed(poly.coeffs()):
        value = value * at + coefficient
    return value


def mapped(number: Number, image: Number) -> Number:
    """The number in another field, where its own field's generator is `image`."""
    return evaluate(number.poly, image) if isinstance(number, Element) else number


def field_of(numbers: Iterable[Number]) -> Field | None:
    return next((a.field for a in numbers if isinstance(a, Element)), None)


def polynomial(number: Number) -> fmpq_poly:
    return number.poly if isinstance(number, Element) else fmpq_poly([number])


def height(number: Number) -> int:
    """Roughly the bits of the number's inverse."""
    if not isinstance(number, Element):
        return number.height_bits()
    parts = number.poly.numer(), number.field.modulus.numer(), fmpz_poly([number.poly.denom()])
    return number.field.degree * sum(part.height_bits() for part in parts)


def enclose(number: Number, bits: int) -> arb:
    """A ball round the number, with this relative accuracy."""
    working = bits + 32
    while True:
        with workprec(working):
            if not isinstance(number, Element):
                return arb(number)
            ball = arb_poly(number.poly.numer())(+number.field.root(working)) / number.poly.denom()
        if ball.rel_accuracy_bits() >= bits:
            return ball
        working *= 2


def sign(number: Number) -> int:
    """The polynomial is irreducible, so an `Element` is not zero, and a small enough ball shows its sign."""
    if isinstance(number, Element):
        return 1 if enclose(number, 4) > 0 else -1
    return (number > 0) - (number < 0)


def midpoint(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** exponent


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    return midpoint(ball) - midpoint(ball.rad()), midpoint(ball) + midpoint(ball.rad())


def round_down(number: Number, digits: int, keep_rational: bool = False) -> fmpq:
    """A bound on the grid that serves this many digits."""
    grid = fmpz(10) ** (digits + _GUARD_DIGITS)
    if not isinstance(number, Element):
        return number if keep_rational or number.q <= grid else fmpq((number * grid).floor(), grid)
    bits = 64
    while True:
        low, high = ((end * grid).floor() for end in ends(enclose(number, bits)))
        if low == high:
            return fmpq(low, grid)
        bits *= 2


def minimal_polynomial(number: Number) -> fmpz_poly:
    """Primitive, with a positive leading coefficient."""
    if not isinstance(number, Element):
        return fmpq_poly([-number, 1]).numer()
    return vanishing_polynomial(number.poly, number.field.modulus)


def compare(a: Number, b: Number) -> int:
    """The sign of a - b, also for numbers of different fields.

    Their balls shrink until they are disjoint, or until a common minimal polynomial has just one root in
    the hull of both, which makes the numbers equal.
    """
    if not isinstance(a, Element) or not isinstance(b, Element) or a.field is b.field:
        return sign(a - b)
    bits = 256
    while (first := enclose(a, bits)).overlaps(second := enclose(b, bits)):
        poly, hull = minimal_polynomial(a), ends(first) + ends(second)
        if poly == minimal_polynomial(b) and descartes_bound(fmpq_poly(poly), min(hull), max(hull)) == 1:
            return 0
        bits *= 2
    return 1 if first > second else -1
