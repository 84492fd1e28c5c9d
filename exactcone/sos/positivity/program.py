"""The semidefinite program whose points are the identities of one shape."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations_with_replacement

from ...budget import UNLIMITED, Budget
from ...checker.monomials import Monomial, TooMany
from ...cones import PSD, Product, ProductFace
from ...fields import ONE, ZERO, Scalar, field_of, sign
from ...linalg import Vector
from ...problem import ConeLP
from ..basis import symmetry_classes
from ..gram import MAX_ORDER, squares_of
from ..polynomial import (
    Terms,
    combination,
    graded,
    monomial_at,
    monomials_of,
    product,
    times,
    total_degree,
    value_at,
)
from .ideal import Ideal
from .landscape import clipped
from .proof import Identity, Summand
from .radial import cleared, radial_terms
from .region import OnRegion
from .shapes import Shape

# Beyond these, one step of the interior-point method takes many seconds.
_MOST_EQUATIONS = 3_000
_MOST_UNKNOWNS = 60_000


@dataclass(frozen=True)
class _Block:
    """A Gram matrix on the basis, times `factor`: the conditions, and in the denominator also u."""

    conditions: tuple[int, ...]
    in_denominator: bool
    factor: Terms
    basis: tuple[Monomial, ...]


class Program:
    """Without a `bound` the constant term is left free, and the objective is `offset` minus the bound.

    The equations of the region are divided out, so their multipliers are no unknowns. Raises TooMany.
    """

    def __init__(self, stated: OnRegion, shape: Shape, bound: Scalar | None, budget: Budget) -> None:
        self._stated, self._shape, self._bound, self._one = stated, shape, bound, stated.polynomial.one
        self._u = combination([(bound or ZERO, {self._one: ONE}), (-ONE, stated.polynomial.terms)])
        start = combination([(-ONE, radial_terms(stated.count, shape.radial))])
        self._left = reduce(times, [self._u] * shape.power, start)
        self._ideal = Ideal(stated, shape.degree, budget)
        self._right = self._ideal.normal_form(self._left)
        self.offset = self._right.get(self._one, ZERO) if bound is None else ZERO
        self._blocks = list(self._all_blocks())
        orders = [len(block.basis) for block in self._blocks]
        if max(orders, default=0) > MAX_ORDER or sum(n * (n + 1) // 2 for n in orders) > _MOST_UNKNOWNS:
            raise TooMany
        self._forms: list[dict[Monomial, Terms]] = []
        for block in self._blocks:
            budget.tick()
            pairs = {product(m, n) for m, n in combinations_with_replacement(block.basis, 2)}
            self._forms.append({m: self._ideal.normal_form(times({m: ONE}, block.factor)) for m in pairs})
        while self._prune(rows := self._rows()):
            budget.tick()
        self._cost = rows.pop(self._one, []) if bound is None else []
        self._equations = rows
        if len(rows) > _MOST_EQUATIONS:
            raise TooMany

    def _all_blocks(self) -> Iterator[_Block]:
        stated, shape = self._stated, self._shape
        # Sign changes must fix p and the inequalities, but may change the sign of an equation.
        fixed = [*stated.polynomial.terms]
        for g in stated.conditions:
            fixed += [product(m, min(g.terms)) if g.is_equation else m for m in g.terms]
        fixed = list({tuple(e % 2 for e in m) for m in fixed})
        is_form = shape.is_graded(stated) and self._bound == 0
        classes: dict[int, list[list[Monomial]]] = {}
        for chosen, _ in shape.products(stated):
            own = reduce(times, (stated.conditions[k].terms for k in chosen), {self._one: ONE})
            for in_denominator, factor in enumerate(
                [own, times(own, self._u)] if shape.has_denominator else [own]
            ):
                room = shape.degree - total_degree(factor)
                if room < 0 or (is_form and room % 2):
                    continue
                if (half := room // 2) not in classes:
                    listed = monomials_of(stated.count, [half] if is_form else range(half + 1))
                    basis = graded(m for m in listed if self._ideal.is_standard(m, half))
                    classes[half] = symmetry_classes(basis, fixed)
                yield from (_Block(chosen, bool(in_denominator), factor, tuple(c)) for c in classes[half])

    def _entries(self) -> Iterator[tuple[int, Monomial, Monomial]]:
        for k, block in enumerate(self._blocks):
            yield from ((k, m, n) for m, n in combinations_with_replacement(block.basis, 2))

    def _rows(self) -> dict[Monomial, list[tuple[int, Scalar]]]:
        rows: dict[Monomial, list[tuple[int, Scalar]]] = defaultdict(list, {m: [] for m in self._right})
        for index, (k, m, n) in enumerate(self._entries()):
            for monomial, a in self._forms[k][product(m, n)].items():
                rows[monomial].append((index, a))
        return rows

    def _prune(self, rows: dict[Monomial, list[tuple[int, Scalar]]]) -> bool:
        """Drop the monomials whose squares nothing can cancel. Returns whether there were any."""
        entries, useless = list(self._entries()), set()
        for monomial, row in rows.items():
            if monomial in self._right or (self._bound is None and monomial == self._one):
                continue
            if all(entries[j][1] == entries[j][2] for j, _ in row) and len({sign(a) for _, a in row}) == 1:
                useless |= {entries[j][:2] for j, _ in row}
        self._blocks = [
            replace(block, basis=tuple(m for m in block.basis if (k, m) not in useless))
            for k, block in enumerate(self._blocks)
        ]
        self._forms = [forms for forms, block in zip(self._forms, self._blocks) if block.basis]
        self._blocks = [block for block in self._blocks if block.basis]
        return bool(useless)

    @cached_property
    def lp(self) -> ConeLP:
        cone = Product.of([PSD(len(block.basis)) for block in self._blocks])
        b = tuple(self._right.get(m, ZERO) for m in self._equations)
        return ConeLP(cone, tuple(map(tuple, self._equations.values())), b, tuple(self._cost))

    def moments(self, y: Vector, degree: int) -> dict[Monomial, float]:
        """The values of a dual witness on the monomials up to this degree."""
        known = {m: -clipped(a) for m, a in zip(self._equations, y)} | {self._one: 1.0}
        forms = {
            m: self._ideal.normal_form({m: ONE}) for m in monomials_of(self._stated.count, range(degree + 1))
        }
        return {m: sum(clipped(a) * known.get(n, 0.0) for n, a in form.items()) for m, form in forms.items()}

    def face(self, zeros: Sequence[Vector], over_q: bool) -> ProductFace:
        """Where p equals the bound, a square vanishes unless its factor does.

        A square `over_q` vanishes at the conjugates of such a point as well.
        """
        faces = []
        for block in self._blocks:
            kernel: list[Vector] = []
            for z in (z for z in zeros if value_at(block.factor, z)):
                values = tuple(monomial_at(m, z) for m in block.basis)
                if over_q and (field := field_of(values)):
                    polys = list(map(field.coordinates, values))
                    kernel += [tuple(poly[k] for poly in polys) for k in range(field.degree)]
                else:
                    kernel.append(values)
            faces.append(PSD(len(block.basis)).face_spanned_by(kernel).conjugate())
        return ProductFace(self.lp.cone, tuple(faces))

    def identity(self, x: Vector) -> Identity:
        """From a feasible point of the program."""
        bound = self.offset - self.lp.objective(x) if self._bound is None else self._bound
        rest = [(ONE, self._left), (-bound if self._bound is None else ZERO, {self._one: ONE})]
        sums: tuple[dict[tuple[int, ...], Summand], ...] = ({}, {})
        for block, part in zip(self._blocks, self.lp.cone.split(x)):
            if squares := tuple(squares_of(block.basis, part, UNLIMITED)):
                known = sums[block.in_denominator].get(block.conditions, Summand((), ()))
                sums[block.in_denominator][block.conditions] = Summand(
                    block.conditions, known.squares + squares
                )
                pairs = zip(combinations_with_replacement(block.basis, 2), part)
                expanded = combination((a * (1 + (m != n)), {product(m, n): ONE}) for (m, n), a in pairs)
                rest.append((-ONE, times(expanded, block.factor)))
        products, denominator = (tuple(found.values()) for found in sums)
        multiples = self._ideal.multipliers(combination(rest))
        found = Identity(bound, self._shape.power, denominator, products, multiples)
        return cleared(found, self._u, self._shape.radial) if self._shape.radial else found
