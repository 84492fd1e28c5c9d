"""The semidefinite program whose points are the Gram matrices of a polynomial."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from ..budget import Budget
from ..checker.monomials import Monomial, TooMany, sufficient_basis
from ..cones import PSD, Product
from ..fields import ONE, ZERO, Scalar
from ..linalg import Vector, content, ldl
from ..problem import ConeLP
from .basis import newton_cuts, symmetry_classes
from .polynomial import Polynomial, Terms, graded, product
from .proof import Square

# Beyond these, the solver would run out of memory or take days.
MAX_ORDER = 400
MAX_EQUATIONS = 8_000


class Gram:
    """p = v^T X v for the vector v of monomials; if `shifted`, up to the constant term, which is minimised.

    A dual witness y is the functional -y on monomials, and its slack is that functional's moment matrix.
    Raises TooMany if the monomials cannot be listed.
    """

    def __init__(self, polynomial: Polynomial, shifted: bool, budget: Budget) -> None:
        self.polynomial, self.shifted = polynomial, shifted
        support = sorted({*polynomial.terms, *[polynomial.one] * shifted})
        self.cuts = newton_cuts(support, budget)
        self.blocks = symmetry_classes(graded(sufficient_basis(support, self.cuts)), support)
        self.cones = [PSD(len(block)) for block in self.blocks]
        self._places: dict[Monomial, list[tuple[int, Scalar]]] = defaultdict(list)
        pairs = (product(m, n) for block in self.blocks for k, m in enumerate(block) for n in block[k:])
        for index, m in enumerate(pairs):
            self._places[m].append((index, ONE))
        self._cost = self._places.pop(polynomial.one) if shifted else []

    @property
    def stray_functional(self) -> Terms | None:
        """One that separates by a term which is no product of two monomials of the basis."""
        terms, free = self.polynomial.terms, [self.polynomial.one] * self.shifted
        stray = graded(terms.keys() - self._places.keys() - set(free))
        return {stray[0]: ONE if terms[stray[0]] < 0 else -ONE} if stray else None

    @cached_property
    def lp(self) -> ConeLP:
        if max(map(len, self.blocks)) > MAX_ORDER or len(self._places) > MAX_EQUATIONS:
            raise TooMany
        b = tuple(self.polynomial.terms.get(m, ZERO) for m in self._places)
        return ConeLP(Product.of(self.cones), tuple(map(tuple, self._places.values())), b, tuple(self._cost))

    def functional(self, y: Vector, weight: Scalar = ZERO) -> Terms:
        values = {m: -a for m, a in zip(self._places, y) if a}
        if weight:
            return values | {self.polynomial.one: weight}
        unit = content(values.values())
        return {m: a / unit for m, a in values.items()}

    def squares(self, x: Vector, budget: Budget) -> Iterator[Square]:
        for block, part in zip(self.blocks, self.lp.cone.split(x)):
            yield from squares_of(block, part, budget)


def squares_of(basis: Sequence[Monomial], gram: Vector, budget: Budget) -> Iterator[Square]:
    """From the LDL^T factors of a Gram matrix; rational squares get coprime integer coefficients."""
    budget.tick("factoring the Gram matrix")
    factors = ldl(PSD(len(basis)).matrix(gram))
    for weight, column in zip(factors.weights, factors.columns):
        unit = content(column)
        yield Square(weight * unit**2, {m: a / unit for m, a in zip(basis, column) if a})
