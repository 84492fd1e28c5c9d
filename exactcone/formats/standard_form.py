"""From a model to one side of a cone-LP.

Certificates are compared with this translation, so it must never change; docs/formats.md specifies it.
"""

from collections.abc import Iterable
from typing import TypeAlias

from ..cones import PSD, Cone, Free, Lorentz, Nonneg, Product
from ..fields import ONE, ZERO, Scalar
from ..linalg import SparseVector
from ..linalg.vectors import negated
from ..problem import ConeLP, Side, Statement, Variable
from .lines import sparse
from .model import Domain, Kind, Model, Terms, spans

Affine: TypeAlias = tuple[SparseVector, Scalar]

_HALF = ONE / 2
_MINUS = -ONE


def smaller_side(model: Model) -> Side:
    """The side with fewer equations and free variables; the two differ by just these counts."""

    def conic(domains: list[Domain]) -> int:
        return sum(domain.dim for domain in domains if not (domain.is_free or domain.is_fixed))

    return Side.DUAL if conic(model.columns) < conic(model.constraints) else Side.PRIMAL


def standard_form(model: Model, side: Side) -> Statement:
    return _primal(model) if side is Side.PRIMAL else _dual(model)


class _Layout:
    """Hands out the coordinates of a product: one orthant, one free factor, then the other cones."""

    def __init__(self, domains: list[Domain], nonneg: int, free: int) -> None:
        curved: list[Cone] = [
            PSD(domain.size) if domain.kind is Kind.PSD else Lorentz(domain.size)
            for domain in domains
            if domain.kind is not Kind.INTERVAL and domain.size
        ]
        # A cone-LP needs a cone: one idle coordinate of cost 1 changes neither side's answer.
        self.idle = not (nonneg or free or curved)
        self.cone = Product.of([k for k in (Nonneg(nonneg + self.idle), Free(free)) if k.size] + curved)
        self.nonneg, self.free = iter(range(nonneg)), iter(range(nonneg, nonneg + free))
        self.curved = iter(range(nonneg + free, self.cone.dim))


def _ends(domain: Domain) -> int:
    """How many inequalities each member of an interval must meet."""
    return 0 if domain.is_fixed else (domain.lower is not None) + (domain.upper is not None)


def _combination(parts: Iterable[tuple[Scalar, Affine]], constant: Scalar = ZERO) -> tuple[Terms, Scalar]:
    total: Terms = {}
    for factor, (terms, shift) in parts:
        for k, a in terms:
            product = factor if a is ONE else factor * a
            total[k] = total[k] + product if k in total else product
        if shift is not ZERO:
            constant += factor * shift
    return total, constant


def _parametrise(domain: Domain, layout: _Layout, widths: list[tuple[int, Scalar]]) -> list[Affine]:
    """The members of a domain as functions of new coordinates; `widths` gets their upper bounds."""
    lower, upper, members = domain.lower, domain.upper, range(domain.dim)
    if domain.kind is not Kind.INTERVAL:
        own = [next(layout.curved) for _ in members]
        images: list[Affine] = [(((k, ONE),), ZERO) for k in own]
        if domain.kind is Kind.ROTATED and own:
            # (s0, s1) = (a + b/2, a - b/2) turns 2ab into s0^2 - s1^2.
            images[0] = ((own[0], _HALF), (own[1], _HALF)), ZERO
            images[1] = ((own[0], ONE), (own[1], _MINUS)), ZERO
        return images
    if domain.is_fixed:
        return [((), lower)] * domain.size
    if domain.is_free:
        return [(((next(layout.free), ONE),), ZERO) for _ in members]
    own = [next(layout.nonneg) for _ in members]
    if lower is None:
        return [(((k, _MINUS),), upper) for k in own]
    if upper is not None:
        widths += [(k, upper - lower) for k in own]
    return [(((k, ONE),), lower) for k in own]


def _primal(model: Model) -> Statement:
    domains = model.columns + model.constraints
    free = sum(domain.size for domain in model.columns if domain.is_free)
    layout = _Layout(domains, sum(domain.size * _ends(domain) for domain in domains), free)
    weights, sign = layout.cone.weights, _MINUS if model.maximise else ONE
    widths: list[tuple[int, Scalar]] = []
    images = [image for domain in model.columns for image in _parametrise(domain, layout, widths)]

    def as_point(terms: Terms) -> SparseVector:
        return tuple([(k, a if weights[k] == 1 else a / weights[k]) for k, a in sparse(terms)])

    rows: list[SparseVector] = []
    b, multipliers = [], []
    for domain, span in spans(model.constraints):
        if domain.is_free:
            multipliers += [Variable(model.row_names[i], ()) for i in span]
            continue
        for i, slack in zip(span, _parametrise(domain, layout, widths)):
            parts = [(a, images[j]) for j, a in model.rows.get(i, {}).items()]
            terms, constant = _combination([*parts, (_MINUS, slack)], model.constants.get(i, ZERO))
            weight = weights[slack[0][0][0]] if domain.kind is Kind.PSD else 1
            multipliers.append(Variable(model.row_names[i], ((len(rows), sign / weight),)))
            rows.append(as_point(terms))
            b.append(-constant)
    for (k, width), slack_coordinate in zip(widths, layout.nonneg):
        rows.append(((k, ONE), (slack_coordinate, ONE)))
        b.append(width)
    terms, constant = _combination((sign * a, images[j]) for j, a in model.objective.items())
    lp = ConeLP(layout.cone, tuple(rows), tuple(b), ((0, ONE),) if layout.idle else as_point(terms))
    variables = tuple(Variable(name, *image) for name, image in zip(model.column_names, images))
    offset = model.offset + sign * constant
    return Statement(lp, Side.PRIMAL, model.maximise, offset, variables, tuple(multipliers))


def _embed(domain: Domain, layout: _Layout, constants: Terms) -> list[SparseVector]:
    """What each member of a domain adds to the slack's coordinates; `constants` gets the rest."""
    if domain.kind is not Kind.INTERVAL:
        own = [next(layout.curved) for _ in range(domain.dim)]
        shares: list[SparseVector] = [((k, ONE),) for k in own]
        if domain.kind is Kind.ROTATED and own:
            shares[:2] = ((own[0], ONE), (own[1], ONE)), ((own[0], _HALF), (own[1], -_HALF))
        return shares
    ends = [(end, sign) for end, sign in ((domain.lower, ONE), (domain.upper, _MINUS)) if end is not None]
    ends, source = (ends[:1], layout.free) if domain.is_fixed else (ends, layout.nonneg)
    shares = []
    for _ in range(domain.size):
        share = tuple((next(source), sign) for _, sign in ends)
        constants.update((k, -sign * end) for (k, sign), (end, _) in zip(share, ends))
        shares.append(share)
    return shares


def _dual(model: Model) -> Statement:
    domains = model.columns + model.constraints
    fixed = sum(domain.size for domain in domains if domain.is_fixed)
    layout = _Layout(domains, sum(domain.size * _ends(domain) for domain in domains), fixed)
    sign = _MINUS if model.maximise else ONE
    ends: Terms = {0: ONE} if layout.idle else {}
    own = [share for domain in model.columns for share in _embed(domain, layout, ends)]
    shares = [share for domain in model.constraints for share in _embed(domain, layout, ends)]

    by_column: dict[int, list[tuple[Scalar, Affine]]] = {}
    for i, row in model.rows.items():
        for j, a in row.items():
            by_column.setdefault(j, []).append((-a, (shares[i], ZERO)))
    rows = tuple(
        sparse(_combination([(_MINUS, (share, ZERO)), *by_column.pop(j, ())])[0])
        for j, share in enumerate(own)
    )
    parts = [(a, (shares[i], ZERO)) for i, a in model.constants.items()]
    cost = sparse(_combination([*parts, (ONE, (sparse(ends), ZERO))])[0])
    b = tuple(-sign * model.objective[j] if j in model.objective else ZERO for j in range(len(own)))
    variables = tuple(Variable(name, ((j, ONE),)) for j, name in enumerate(model.column_names))
    if model.maximise:
        shares = [negated(share) for share in shares]
    multipliers = tuple(map(Variable, model.row_names, shares))
    lp = ConeLP(layout.cone, rows, b, cost)
    return Statement(lp, Side.DUAL, model.maximise, model.offset, variables, multipliers)
