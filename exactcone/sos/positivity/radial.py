"""The denominator |x|^(2k), which forms need, though it vanishes at the origin."""

from itertools import combinations
from operator import ge, sub

from ...fields import ONE
from ..polynomial import Terms, combination, monomials_of, product, times
from ..proof import Square
from .proof import Identity, Summand


def radial_terms(count: int, k: int) -> Terms:
    """The sum of the squares of all monomials of degree k."""
    return {product(m, m): ONE for m in monomials_of(count, [k])}


def cleared(found: Identity, u: Terms, k: int) -> Identity:
    """From R u + u D + S + M = 0, with R = `radial_terms`, to an identity that begins with u^3.

    No term of u may have a degree below k. Then u = sum of m u_m over the monomials m of degree k. With
    T = sum of u_m^2, Lagrange's identity says that T R = u^2 + sum of (m u_n - n u_m)^2. Multiply by T.
    """
    cofactors: dict[tuple[int, ...], Terms] = {m: {} for m in monomials_of(len(next(iter(u))), [k])}
    for term, a in u.items():
        m = next(m for m in cofactors if all(map(ge, term, m)))
        cofactors[m][tuple(map(sub, term, m))] = a
    roots = [terms for terms in cofactors.values() if terms]
    crossed = (
        combination([(ONE, times({m: ONE}, cofactors[n])), (-ONE, times({n: ONE}, cofactors[m]))])
        for m, n in combinations(cofactors, 2)
    )
    lagrange = Summand((), tuple(Square(ONE, terms) for terms in crossed if terms))
    total = combination((ONE, times(root, root)) for root in roots)

    def multiplied(summands: tuple[Summand, ...]) -> tuple[Summand, ...]:
        return tuple(
            Summand(
                part.conditions,
                tuple(Square(s.weight, times(s.terms, r)) for s in part.squares for r in roots),
            )
            for part in summands
        )

    multiples = tuple((j, times(terms, total)) for j, terms in found.multiples)
    return Identity(
        found.bound, 3, (lagrange, *multiplied(found.denominator)), multiplied(found.products), multiples
    )
