"""A polynomial identity as the record of library/Positivity.v."""

from collections.abc import Iterable, Iterator

from ..checker.monomials import Monomial
from ..cones.psd import PSD, upper_triangle
from ..fields import ZERO
from ..linalg import Matrix, scale
from ..sos.polynomial import graded
from ..sos.positivity.proof import Identity, Summand
from ..sos.proof import Square
from .cones import shape_of
from .script import Script, bracketed


def written_identity(identity: Identity, script: Script) -> str:
    multiples = [
        f"({k}%nat, from_terms {_monomials(terms, script)} {script.numbers(tuple(terms.values()))})"
        for k, terms in identity.multiples
    ]
    denominator, products = (
        script.list_of([product for summand in part for product in _products(summand, script)])
        for part in (identity.denominator, identity.products)
    )
    return script.define(f"Identity {identity.power} {denominator} {products} {script.list_of(multiples)}")


def _products(summand: Summand, script: Script) -> Iterator[str]:
    """A Gram matrix for each group of squares that share monomials: its entries are far shorter."""
    for group in _connected([s for s in summand.squares if s.weight and s.terms]):
        basis = graded({m for square in group for m in square.terms})
        rows = Matrix(tuple(square.terms.get(m, ZERO) for m in basis) for square in group)
        gram = upper_triangle(rows.T @ Matrix(scale(s.weight, row) for s, row in zip(group, rows.rows)))
        shape = shape_of(PSD(len(basis)))
        written = script.list_of([script.vector(row) for row in shape.rows(gram) or ()])
        yield script.argument(
            f"Product {bracketed(summand.conditions)}%nat {len(basis)} "
            f"(monomials {_monomials(basis, script)}) (upper zero {written}) {shape.hint(gram, script)}"
        )


def _monomials(monomials: Iterable[Monomial], script: Script) -> str:
    return script.list_of([f"{bracketed(m)}%nat" for m in monomials])


def _connected(squares: list[Square]) -> list[list[Square]]:
    groups: list[tuple[set[Monomial], list[Square]]] = []
    for square in squares:
        met = [group for group in groups if not group[0].isdisjoint(square.terms)]
        groups = [group for group in groups if group[0].isdisjoint(square.terms)]
        monomials = set(square.terms).union(*(used for used, _ in met))
        groups.append((monomials, [*(other for _, part in met for other in part), square]))
    return [part for _, part in groups]
