"""Whether a polynomial is a sum of squares: a Gram matrix, or a functional that separates."""

from collections.abc import Iterator

from ..budget import Budget
from ..certify.on_face import point_on_face
from ..cones import Nonneg, Product
from ..fields import ONE, NumberField, degree_of
from ..linalg import Vector
from ..numeric.guide import InteriorPointGuide
from ..problem import ConeLP, Side
from ..reduction import FaceSearch, Reformulation
from .faces import guessed_faces
from .gram import Gram
from .polynomial import Polynomial, times
from .proof import Proof, Square
from .shortcuts import evident_squares, negative_point, square_factor

GUIDE_BITS = 100
# The efforts that go into a better proof, or a shortcut, as opposed to the only one.
_MODEST = 2
# Up to this dimension a point is rounded afresh, to the shortest numbers that will do.
_SHORTENED = 120


def decide(polynomial: Polynomial, budget: Budget, efforts: int | None = None) -> Iterator[Proof]:
    """Proofs, each better than the one before; none if the question resists."""
    if found := evident_squares(polynomial) or negative_point(polynomial, budget):
        yield found
        return
    if split := square_factor(polynomial):
        root, rest = split
        *_, inner = Proof(), *decide(rest, budget, _MODEST)
        if inner.squares is not None:
            yield Proof(tuple(Square(s.weight, times(root, s.terms)) for s in inner.squares))
            return
    gram = Gram(polynomial, False, budget)
    if stray := gram.stray_functional:
        yield Proof(functional=stray, cuts=gram.cuts)
        return
    guide, search = InteriorPointGuide(GUIDE_BITS, budget), FaceSearch(gram.lp, Side.PRIMAL, budget)
    for effort in guide.efforts[:efforts]:
        search.advance(guide, effort)
        if search.farkas is not None:
            yield from _functionals(gram, search, budget)
            return
        if (x := short_point(search)) is not None:
            yield Proof(tuple(gram.squares(x, budget)))
            if _within(gram.lp.field, x):
                return
        # Doubles are too coarse for lattice reduction. A proof in the data's field is worth one more try.
        if x is not None or effort != guide.efforts[0]:
            for better in _in_own_field(gram, search, guide, max(effort, guide.efforts[1]), budget):
                if x is None or _within(gram.lp.field, better):
                    yield Proof(tuple(gram.squares(x := better, budget)))
                if _within(gram.lp.field, better):
                    return
        if x is not None:
            return


def _within(field: NumberField | None, numbers: Vector) -> bool:
    return degree_of((*numbers, field.generator if field else ONE)) == (field.degree if field else 1)


def _in_own_field(
    gram: Gram, search: FaceSearch, guide: InteriorPointGuide, effort: int, budget: Budget
) -> Iterator[Vector]:
    stayed = _within(gram.lp.field, sum(search.chain, ()))
    start = search.reformulation if stayed else Reformulation(gram.lp)
    for reduced, inner in guessed_faces(start, guide, effort, budget):
        if (x := short_point(inner)) is not None:
            yield reduced.lift(Side.PRIMAL, x)


def _functionals(gram: Gram, search: FaceSearch, budget: Budget) -> Iterator[Proof]:
    """The search's own proof; then one functional alone, which exists as the sums of squares are closed."""
    assert search.farkas is not None
    chain, lp = tuple(map(gram.functional, search.chain)), gram.lp
    yield Proof(functional=gram.functional(search.farkas), reduction=chain, cuts=gram.cuts)
    if chain or lp.cone.dim <= _SHORTENED:
        last = lp.cone.dim
        rows = tuple(row + (((last, -b),) if b else ()) for row, b in zip(lp.rows, lp.b))
        # The slack is the moment matrix, and then -1 minus the value on p.
        strict = ConeLP(Product.of((*lp.cone.factors, Nonneg(1))), rows, lp.b, ((last, -ONE),))
        if (y := short_point(_searched(strict, Side.DUAL, budget))) is not None:
            yield Proof(functional=gram.functional(y), cuts=gram.cuts)


def _searched(lp: ConeLP, side: Side, budget: Budget) -> FaceSearch:
    guide, search = InteriorPointGuide(GUIDE_BITS, budget), FaceSearch(lp, side, budget)
    for effort in guide.efforts:
        search.advance(guide, effort)
    return search


def _shortened(lp: ConeLP, side: Side, witness: Vector) -> Vector:
    if not 0 < lp.cone.dim <= _SHORTENED:
        return witness
    return point_on_face(lp, side, lp.cone.whole(), witness, 32) or witness


def short_point(search: FaceSearch) -> Vector | None:
    if search.interior is None:
        return None
    reduced = search.reformulation
    return reduced.lift(search.side, _shortened(reduced.lp, search.side, search.interior))
